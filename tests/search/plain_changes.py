"""Every plan of one or two changes, each given to the evaluator as a list of services."""

import math
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tests.networks import generated_network
from throughrun_moo import Demand, Extra, Service
from throughrun_moo.domain.track.rules import turnback_minutes
from throughrun_moo.models.model import model_for
from throughrun_moo.models.network.candidates import candidate_routes
from throughrun_moo.scoring.violations import AssumedPlatforms

_OF_ONE_SERVICE = ("cycle_min", "allowed_frequencies", "lock", "fixed")


class Rank(NamedTuple):
    stranded_trips: float
    overload_h: float
    aim: float
    changes: int
    trains: int
    cars: int


def small_case(seed, fullest=0.9, candidates=4, **operation):
    """Three or four lines, with one extra service today, at this share of the load limit."""
    settings = {"max_frequency": 7, "own_values": False, "turnback_share": 0.5}
    scenario = generated_network(seed, **settings | operation)
    network = scenario.network
    random = np.random.default_rng(seed)
    routes = candidate_routes(network, Extra()).routes
    first, *others = (routes[n] for n in random.permutation(len(routes)))
    others.sort(key=lambda route: set(route.ends).isdisjoint(first.ends))  # so that an end can move
    ideas = [*others[: candidates // 2], *others[candidates // 2 :][-(candidates // 2) :]]
    baseline = [Service(line.name, 2 + n % 2, 6) for n, line in enumerate(network.lines)]
    baseline.append(Service("Extra", 2, 3, first.stations, first.line))
    extra = Extra(candidates=[Service(r.name, 1, 1, r.stations, r.line) for r in ideas])
    scenario = replace(scenario, baseline=baseline, extra=extra)
    load = model_for(scenario).evaluator(scenario).baseline().max_load_factor
    factor = fullest * scenario.operation.max_load_factor / load
    return replace(scenario, demand=Demand(factor * scenario.demand.trips))


def rank_of(evaluator, plan, changes):
    scenario = evaluator.scenario
    overload_h = 0
    for route, loads in zip(plan.routes, evaluator.loads(plan), strict=True):
        beyond = loads.passengers - scenario.operation.max_load_factor * loads.places
        overload_h += (beyond.clip(min=0) * scenario.section_hours[list(route.sections)]).sum()
    aim = plan.journey_h
    if scenario.least_cost:
        aim = plan.operating_cost + scenario.costs.passenger_hour * plan.journey_h
    gains = round(plan.stranded_trips, 4), round(overload_h, 4), round(aim, 5)
    return Rank(*gains, changes, plan.fleet_trains, plan.fleet_cars)


def best_ranks(scenario, most=2):
    """For at most 1 to `most` changes, the best rank; or None where no plan keeps the limits."""
    evaluator = model_for(scenario).evaluator(scenario)
    baseline = evaluator.baseline()
    today = dict(zip(baseline.routes, baseline.sizes, strict=True))
    operation = scenario.operation
    most_trains = operation.max_trains or baseline.fleet_trains
    most_cars = operation.max_fleet_cars or baseline.fleet_cars
    platforms = AssumedPlatforms(scenario)
    broken_today = _broken(baseline, platforms)
    singles = list(_single_changes(scenario, today))
    ranks = []
    for count in range(most + 1):
        for changes in combinations(singles, count):
            touched = [route for change in changes for route in change]
            sizes = today | {route: size for change in changes for route, size in change.items()}
            if len(set(touched)) < len(touched) or _trains(scenario, sizes) > most_trains:
                continue
            if not _served(sizes) >= _served(today):
                continue
            plan = evaluator.evaluate([_service(route, *size) for route, size in sizes.items()])
            broken = _broken(plan, platforms)
            is_worse = any(amount > broken_today.get(key, 0) for key, amount in broken.items())
            is_off_rule = any(one.limit in _OF_ONE_SERVICE for one in plan.violations)
            if plan.fleet_cars <= most_cars and not (is_worse or is_off_rule):
                ranks.append(rank_of(evaluator, plan, count))
    return [min((r for r in ranks if r.changes <= n), default=None) for n in range(1, most + 1)]


def _single_changes(scenario, today):
    """Each is the routes that it touches, with their new frequencies and cars."""
    network = scenario.network
    operation = scenario.operation
    frequencies = range(operation.min_frequency, operation.max_frequency + 1)
    sizes = [(frequency, cars) for frequency in frequencies for cars in operation.formations]
    extras = [route for route in today if route.kind != "own"]
    for route in today:
        yield from ({route: size} for size in sizes if size != today[route])
    yield from ({route: (0, 0)} for route in extras)
    for new in candidate_routes(network, scenario.extra).routes:
        is_run = any(new.track == route.track for route in today)
        for size in () if is_run or scenario.closures.cuts(new) else sizes:
            yield {new: size}
            for old in extras:
                if set(old.ends) & set(new.ends):
                    yield {old: (0, 0), new: size}


def _served(sizes):
    return {section for route, (trains, _) in sizes.items() if trains for section in route.sections}


def _trains(scenario, sizes):
    trains = 0
    for route, (frequency, _) in sizes.items():
        one_way_h = scenario.section_hours[list(route.sections)].sum()
        round_trip_h = 2 * one_way_h + sum(turnback_minutes(scenario, route)) / 60
        sets = 2 if route.is_ring else 1
        trains += sets * math.ceil(round_trip_h / sets * frequency - 1e-9)
    return trains


def _service(route, frequency, cars):
    return Service(
        route.name, frequency, cars, () if route.kind == "own" else route.stations, route.line
    )


def _broken(plan, platforms):
    """How far each limit on track and stations is exceeded, by its key and its place."""
    network = platforms._network
    trains = np.zeros(len(network.sections), dtype=int)
    for route, (frequency, _) in zip(plan.routes, plan.sizes, strict=True):
        trains[list(route.sections)] += frequency
    found = {}
    for one in [*plan.violations, *platforms.exceeded_by(plan)]:
        if one.station:
            found[one.limit, one.station] = one.amount
        elif one.limit == "max_frequency":
            found |= {
                n: count - one.allowed for n, count in enumerate(trains) if count > one.allowed
            }
    return found
