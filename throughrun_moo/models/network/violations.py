"""Each limit of the network model that one plan breaks, in words for people."""

from collections.abc import Iterator, Sequence

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.lines import stretches
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import frequency_rule
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.limits import NetworkLimits
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.scoring.evaluator import ServiceLoads
from throughrun_moo.scoring.violations import (
    ServiceNames,
    crowded_platform,
    crowded_turnback,
    of_fleet,
    off_rule,
    overload,
    too_few,
    too_many,
    wrong_formation,
)

_WHY_KEPT = {"fixed": "the line is fixed", "lock": "the service is locked"}


def violations(
    limits: NetworkLimits,
    plan: Plans,
    evaluation: Evaluation,
    loads: Sequence[ServiceLoads],
    value: str | None,
    up: Ints,
) -> tuple[Violation, ...]:
    """Every limit that a plan breaks.

    Args:
        limits: Their table numbers the plan's routes.
        plan: A batch of one, with a service for every line whether it runs or not.
        evaluation: Its figures.
        loads: The passengers on each service that runs. They may be left out if none is too full.
        value: Whose passengers those are, where the demand is a mean.
        up: For each section, the way that counts as up.
    """
    return (
        *_of_services(limits, plan),
        *_of_sections(limits, plan),
        *_of_passed_stations(limits, plan),
        *_of_stations(limits, plan),
        *of_fleet(evaluation, limits.scenario.operation),
        *(_of_loads(limits, evaluation, loads, value, up) if loads else ()),
    )


def _of_services(limits: NetworkLimits, plan: Plans) -> Iterator[Violation]:
    scenario = limits.scenario
    locks = scenario.locks
    unmet = dict(locks.extras)
    for place, (number, frequency, cars) in enumerate(np.vstack(plan).T.tolist()):
        if place >= len(scenario.network.lines) and not frequency:
            continue
        route = limits.table.routes[number]
        if scenario.closures.cuts(route):  # a line's own, whose pieces stand in for it
            continue
        names = _names(scenario, route)
        size = frequency, cars
        on_its_track = [
            one for one in unmet if one.identity == route.identity and route.kind != "own"
        ]
        if place in locks.lines:
            yield from _of_locked(names, locks.lines[place], size, limits.fixed[place])
            yield from _of_locked_stops(scenario, names, locks.lines[place], route)
        elif on_its_track:
            locked = max(on_its_track, key=lambda one: unmet[one] == size)
            yield from _of_locked(names, "lock", size, unmet.pop(locked))
        else:
            yield from _of_unlocked(limits, names, number, frequency, cars)
    for route, kept in unmet.items():
        yield from _of_locked(_names(scenario, route), "lock", (0, 0), kept)


def _names(scenario: Scenario, route: Route) -> ServiceNames:
    return ServiceNames(route.name, route.name, route.label(scenario.network))


def _of_locked(
    names: ServiceNames, key: str, service: tuple[int, int], baseline: tuple[int, int]
) -> Iterator[Violation]:
    """Each service is its frequency and its cars, and `key` is the one that keeps them."""
    for value, kept, unit in zip(service, baseline, ("trains/h", "cars"), strict=True):
        if value != kept and (unit != "cars" or (value and kept)):
            text = f"{value} {unit} differs from the baseline's {kept}, and {_WHY_KEPT[key]}"
            yield names.breaks(key, value, kept, f"{names.label}: {text}")


def _of_locked_stops(
    scenario: Scenario, names: ServiceNames, key: str, route: Route
) -> Iterator[Violation]:
    """Of a line's own service, which `key` keeps."""
    today = {piece.route.name: piece.route.skips for piece in scenario.stated_services}
    if route.skips != (kept := today.get(route.name, frozenset())):
        text = f"{names.label}: its stops differ from the baseline's, and {_WHY_KEPT[key]}"
        yield names.breaks(key, len(route.skips), len(kept), text)


def _of_unlocked(
    limits: NetworkLimits, names: ServiceNames, number: int, frequency: int, cars: int
) -> Iterator[Violation]:
    """Of the service on the route with this number."""
    scenario = limits.scenario
    table = limits.table
    route = table.routes[number]
    extra_most = scenario.operation.through.max_frequency
    if frequency < (least := int(table.min_frequency[number])):
        yield too_few(names, frequency, least)
    if route.kind != "own" and extra_most and frequency > extra_most:
        yield too_many(names, frequency, extra_most)
    if frequency and cars not in (allowed := table.formations_of(number)):
        yield wrong_formation(names, cars, allowed)
    if not (rule := frequency_rule(scenario, route)).allows(frequency):
        yield off_rule(names, frequency, rule)
    if scenario.locks.bars(route):
        text = f"{names.label}: it is a new service on track that only locked lines list"
        yield names.breaks("lock", frequency, 0, text)


def _of_sections(limits: NetworkLimits, plan: Plans) -> Iterator[Violation]:
    """One violation for each stretch of a line whose sections break a limit alike."""
    network = limits.scenario.network
    trains = limits.section_trains(plan)[0]
    bounds = np.clip(trains, limits.section_min, limits.table.section_max)
    use = limits.track_use(plan)[0]
    overuse = np.where((trains == bounds) & (use > 1 + TOLERANCE), use.round(12), 0)
    bounds = np.where(overuse, limits.table.section_max, bounds)
    states = list(zip(trains.tolist(), bounds.tolist(), overuse.tolist(), strict=True))
    for number, (line, sections) in enumerate(
        zip(network.lines, network.line_sections, strict=True)
    ):
        own = [states[n] if network.section_lines[n][0] == number else None for n in sections]
        for state, start, end in stretches(line.names, own):
            place = f"{network.label(line.name)}, {network.shown(start)} to {network.shown(end)}"
            yield from _of_stretch(place, (start, end), *state) if state else ()


def _of_stretch(
    place: str, ends: tuple[str, str], trains: int, bound: int, overuse: float
) -> Iterator[Violation]:
    """With `overuse`, the `bound` is the maximum. Otherwise it is the nearest allowed count."""
    if overuse:
        text = (
            f"{place}: {trains} trains/h and the gaps ahead of the expresses take "
            f"{max(round(HOUR_S * overuse), HOUR_S + 1):,} s, and an hour has {HOUR_S:,}"
        )
        worth = overuse * bound
        yield Violation("max_frequency", worth, bound, text, section=ends, is_cautious=True)
    elif trains != bound:
        limit = "max_frequency" if trains > bound else "min_frequency"
        side = "above the maximum" if trains > bound else "below the minimum"
        text = f"{place}: {trains} trains/h in all is {abs(trains - bound)} {side} of {bound}"
        yield Violation(limit, trains, bound, text, section=ends)


def _of_passed_stations(limits: NetworkLimits, plan: Plans) -> Iterator[Violation]:
    shown = limits.scenario.network.shown
    skipped = {name for route in limits.table.running(plan) for name in route.skips}
    stopping = limits.stopping_trains(plan)[0].tolist()
    for name, trains, least in zip(limits.passed, stopping, limits.calls_min.tolist(), strict=True):
        if name in skipped and trains < least:
            text = (
                f"{shown(name)}: {trains} trains/h stop, {least - trains} below the minimum of "
                f"{least}"
            )
            yield Violation("min_frequency", trains, least, text, station=name)


def _of_stations(limits: NetworkLimits, plan: Plans) -> Iterator[Violation]:
    network = limits.scenario.network
    for limit, trains in zip(limits.stations, limits.station_trains(plan)[0].tolist(), strict=True):
        if trains > limit.most and limit.key == "max_turnbacks":
            yield crowded_turnback(network, limit.station, trains, limit.most)
        elif trains > limit.most:
            yield crowded_platform(network, limit, trains)


def _of_loads(
    limits: NetworkLimits,
    evaluation: Evaluation,
    loads: Sequence[ServiceLoads],
    value: str | None,
    up: Ints,
) -> Iterator[Violation]:
    network = limits.scenario.network
    limit = limits.scenario.operation.max_load_factor
    for service, own in zip(evaluation.services, loads, strict=True):
        names = _names(limits.scenario, service.route)
        ways = service.route.ways(network)
        for is_back, step in np.argwhere(own.load_factors > limit + TOLERANCE).tolist():
            section = service.route.sections[step]
            way = ways[step] ^ is_back
            load = float(own.load_factors[is_back, step])
            ends = network.as_travelled(way, section)
            direction = DIRECTIONS[way ^ up[section]]
            yield overload(network, names, service.route, ends, direction, load, limit, value)
