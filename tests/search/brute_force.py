"""Every plan and every day of a small scenario, each scored on one demand at a time."""

from dataclasses import replace
from functools import reduce
from itertools import combinations, compress, product
from typing import NamedTuple

import numpy as np

from tests.plain_model import every_plan
from throughrun_moo import Demand
from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.models.model import model_for

KEYS = ("time_h", "imbalance", "car_km", "fleet_cars", "fleet_trains")


class Tried(NamedTuple):
    """A plan that keeps every limit, unless it be that on loads."""

    on_mean: object
    missed: frozenset
    """The values on which it is overloaded."""


def every_network_row(evaluator):
    """Any routes, trains and cars, whether or not they fit. Lines have the operation's values."""
    scenario = evaluator.scenario
    operation = scenario.operation
    lines = len(scenario.network.lines)
    most = scenario.extra.most
    trains = range(operation.min_frequency, operation.max_frequency + 1)
    for count in range(most + 1):
        unused = [0] * (most - count)
        for extras in combinations(range(lines, len(evaluator.table.routes)), count):
            routes = [*range(lines), *extras, *[NO_ROUTE] * len(unused)]
            for frequencies in product(trains, repeat=lines + count):
                for cars in product(operation.formations, repeat=lines + count):
                    yield [*routes, *frequencies, *unused, *cars, *unused]


def tried_plans(scenario):
    """The baseline, and the plans that miss no more values than they may."""

    def evaluator(demand):
        own = replace(scenario, demand=Demand(demand.trips))  # so it has no spread
        return model_for(own).evaluator(own)

    mean = evaluator(scenario.demand)
    if scenario.model == "paper":
        plans = every_plan(scenario) + every_plan(scenario, through=False)
        rows = np.array([mean.row(plan) for plan in plans])
    else:
        rows = np.array(list(every_network_row(mean)))
    services = len(scenario.network.lines) + scenario.extra_allowed.most
    rows = rows[(mean.score(rows).excess[:, services:] <= 0).all(axis=1)]

    spread = scenario.spread
    demands = spread.demands if spread else {"": scenario.demand}
    is_over = [(evaluator(one).score(rows).excess > 0).any(axis=1) for one in demands.values()]
    misses = [frozenset(compress(demands, own)) for own in np.transpose(is_over)]
    least_held = (spread.hold if spread else 1) * len(demands)
    tried = map(Tried, mean.evaluate_feasible(rows), misses)
    return mean.baseline(), [one for one in tried if len(demands) - len(one.missed) >= least_held]


class EveryDay:
    """Arrays with an axis for each period, and a cell for each combination of their plans."""

    def __init__(self, scenario):
        self.scenario = scenario
        periods = (tried_plans(scenario.for_period(one.name)) for one in scenario.periods)
        baselines, self.plans = zip(*periods, strict=True)
        hours = [period.hours for period in scenario.periods]

        def totals(of):
            sums = [sum(h * own for h, own in zip(hours, of(k), strict=True)) for k in range(3)]
            peaks = [reduce(np.maximum, of(k)) for k in range(3, len(scenario.weights))]
            return [*sums, *peaks]

        days = totals(lambda k: self._axes(lambda one: getattr(one.on_mean, KEYS[k])))
        base = totals(lambda k: [getattr(one, KEYS[k]) for one in baselines])
        self.scores = sum(w * d / b for w, d, b in zip(scenario.weights, days, base, strict=True))
        self._routes = {r for own in self.plans for one in own for r in one.on_mean.routes}
        self._extras = {route for route in self._routes if route.kind != "own"}

    def least(self, spans=None, same_formations=False):
        """The least score of a day that keeps the rules."""
        is_allowed = np.ones(self.scores.shape, dtype=bool)
        routes_run = 0
        for route in self._extras:
            runs = self._axes(lambda one, route=route: int(route in one.on_mean.routes))
            starts = sum(now > before for before, now in zip([0, *runs], runs, strict=False))
            routes_run = routes_run + (starts > 0)
            is_allowed &= starts <= (spans or np.inf)
        is_allowed &= routes_run <= self.scenario.extra_allowed.most
        for route in self._routes if same_formations else ():
            cars = self._axes(lambda one, route=route: _cars(one.on_mean, route))
            for one, other in combinations(cars, 2):
                is_allowed &= (one == other) | (one * other == 0)
        if spread := self.scenario.spread:
            misses = (self._axes(lambda one, v=value: v in one.missed) for value in spread.values)
            held = sum(~reduce(np.logical_or, own) for own in misses)
            is_allowed &= held >= spread.hold * len(spread.values)
        return self.scores[is_allowed].min(initial=np.inf)

    def _axes(self, value):
        count = len(self.plans)
        return [
            np.reshape(
                [value(one) for one in own], [-1 if axis == n else 1 for axis in range(count)]
            )
            for n, own in enumerate(self.plans)
        ]


def _cars(evaluation, route):
    return next((one.cars for one in evaluation.services if one.route == route), 0)
