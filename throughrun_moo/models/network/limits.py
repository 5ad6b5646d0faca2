"""The limits of the network model: as numbers for searches, and in words for people."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import DIRECTIONS, Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.models.network.scoring import NetworkScores
from throughrun_moo.scoring.evaluator import ServiceLoads
from throughrun_moo.scoring.spread import required_loads
from throughrun_moo.scoring.violations import (
    ServiceNames,
    crowded_turnback,
    of_fleet,
    overload,
    too_few,
    too_many,
    wrong_formation,
)

SHARED_LIMITS = 5
"""The columns of `NetworkLimits.excess` that follow the services' loads."""


class Turnback(NamedTuple):
    """A station's cap on the trains that turn there, from one line's sections."""

    station: str
    sections: frozenset[int]
    most: int

    def turns(self, route: Route) -> bool:
        """Whether a route's trains count against this cap."""
        ends = () if route.is_ring else (0, -1)
        return any(
            route.stations[end] == self.station and route.sections[end] in self.sections
            for end in ends
        )


class NetworkLimits:
    """The limits that services must keep together. The ranges of each are in `RouteTable`.

    Args:
        scenario: Sets the limits.
        table: The routes that plans may take.
        fixed: The frequency and cars that each fixed line keeps, by its number.
    """

    def __init__(
        self, scenario: Scenario, table: RouteTable, fixed: Mapping[int, tuple[int, int]]
    ) -> None:
        self.scenario = scenario
        self.table = table
        self.fixed = fixed
        network = scenario.network
        operation = scenario.operation
        self.section_min: Ints = np.zeros(len(network.sections), dtype=np.int64)
        """(section): the fewest trains an hour, where a line may be without its own service."""
        for line, sections in enumerate(network.line_sections):
            least = fixed[line][0] if line in fixed else operation.line_rules(line).min_frequency
            if least == 0:
                self.section_min[list(sections)] = operation.min_frequency
        self.turnbacks = _turnbacks(network)
        turns = [[place.turns(route) for place in self.turnbacks] for route in table.routes]
        self._turns = np.array(turns, dtype=bool)

    def section_trains(self, plans: Plans) -> Ints:
        """(plan, section): trains an hour each way."""
        trains = np.zeros((len(plans.routes), len(self.section_min)), dtype=np.int64)
        for routes, frequencies in zip(plans.routes.T, plans.frequencies.T, strict=True):
            trains += self.table.uses[routes] * frequencies[:, None]
        return trains

    def turning_trains(self, plans: Plans) -> Ints:
        """(plan, turn-back): trains an hour."""
        return np.asarray((self._turns[plans.routes] * plans.frequencies[..., None]).sum(axis=1))

    def excess(self, plans: Plans, scores: NetworkScores) -> Floats:
        """(plan, limit): the share by which each limit is exceeded. At most 0 means within.

        The limits are each service's load; the most and the fewest trains on the sections; the
        turn-backs' capacities; the cars; and the trains. One that is not set has -1.
        """
        operation = self.scenario.operation
        loads = required_loads(scores.by_value, self.scenario.demand.excused).T
        trains = self.section_trains(plans)
        kept = self.section_min > 0
        capacities = np.array([turnback.most for turnback in self.turnbacks])
        return np.column_stack(
            [
                loads / (operation.max_load_factor + TOLERANCE) - 1,
                _worst(trains / self.table.section_max - 1),
                _worst(1 - trains[:, kept] / self.section_min[kept]),
                _worst((self.turning_trains(plans) - capacities) / np.maximum(capacities, 1)),
                scores.fleet_cars / (operation.max_fleet_cars or np.inf) - 1,
                scores.fleet_trains / (operation.max_trains or np.inf) - 1,
            ]
        )


def _worst(excess: Floats) -> Floats:
    return np.asarray(excess.max(axis=1, initial=-1))


def _turnbacks(network: Network) -> list[Turnback]:
    """Where lines on the same track both state a capacity, the lower holds."""
    caps: dict[tuple[str, frozenset[int]], int] = {}
    for line, sections in zip(network.lines, network.line_sections, strict=True):
        for station in line.stations:
            if station.max_turnbacks is not None:
                place = station.name, frozenset(network.sections_at[station.name]) & set(sections)
                caps[place] = min(caps.get(place, station.max_turnbacks), station.max_turnbacks)
    return [Turnback(*place, most) for place, most in caps.items()]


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
        *_of_turnbacks(limits, plan),
        *of_fleet(evaluation, limits.scenario.operation),
        *(_of_loads(limits, evaluation, loads, value, up) if loads else ()),
    )


def _of_services(limits: NetworkLimits, plan: Plans) -> Iterator[Violation]:
    table = limits.table
    extra_most = limits.scenario.operation.through.max_frequency
    for number, (route, frequency, cars) in enumerate(np.vstack(plan).T.tolist()):
        is_own = number < len(limits.scenario.network.lines)
        if not (is_own or frequency):
            continue
        name = table.routes[route].name
        names = ServiceNames(name, name, table.routes[route].label(limits.scenario.network))
        if number in limits.fixed:
            yield from _of_fixed(names, (frequency, cars), limits.fixed[number])
            continue
        if frequency < (least := int(table.min_frequency[route])):
            yield too_few(names, frequency, least)
        if not is_own and extra_most and frequency > extra_most:
            yield too_many(names, frequency, extra_most)
        if frequency and cars not in (allowed := table.formations_of(route)):
            yield wrong_formation(names, cars, allowed)


def _of_fixed(
    names: ServiceNames, service: tuple[int, int], baseline: tuple[int, int]
) -> Iterator[Violation]:
    """Each service is its frequency and its cars."""
    for value, kept, unit in zip(service, baseline, ("trains/h", "cars"), strict=True):
        if value != kept and (unit != "cars" or (value and kept)):
            text = f"{value} {unit} differs from the baseline's {kept}, and the line is fixed"
            yield names.breaks("fixed", value, kept, f"{names.label}: {text}")


def _of_sections(limits: NetworkLimits, plan: Plans) -> Iterator[Violation]:
    """One violation for each stretch of a line whose sections break a limit alike."""
    network = limits.scenario.network
    trains = limits.section_trains(plan)[0]
    bounds = np.clip(trains, limits.section_min, limits.table.section_max)
    for number, (line, sections) in enumerate(
        zip(network.lines, network.line_sections, strict=True)
    ):
        states = [
            (int(trains[n]), int(bounds[n])) if network.section_lines[n][0] == number else (0, 0)
            for n in sections
        ]
        start = 0
        for (count, bound), alike in groupby(states):
            end = start + len(list(alike))
            ends = line.names[start], line.names[end]
            start = end
            if count != bound:
                limit = "max_frequency" if count > bound else "min_frequency"
                side = "above the maximum" if count > bound else "below the minimum"
                text = (
                    f"{network.label(line.name)}, {' to '.join(map(network.shown, ends))}: "
                    f"{count} trains/h in all is {abs(count - bound)} {side} of {bound}"
                )
                yield Violation(limit, count, bound, text, section=ends)


def _of_turnbacks(limits: NetworkLimits, plan: Plans) -> Iterator[Violation]:
    turning = limits.turning_trains(plan)[0].tolist()
    for turnback, trains in zip(limits.turnbacks, turning, strict=True):
        if trains > turnback.most:
            yield crowded_turnback(limits.scenario.network, turnback.station, trains, turnback.most)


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
        names = ServiceNames(service.name, service.name, service.route.label(network))
        ways = service.route.ways(network)
        for is_back, step in np.argwhere(own.load_factors > limit + TOLERANCE).tolist():
            section = service.route.sections[step]
            way = ways[step] ^ is_back
            load = float(own.load_factors[is_back, step])
            ends = network.as_travelled(way, section)
            direction = DIRECTIONS[way ^ up[section]]
            yield overload(network, names, service.route, ends, direction, load, limit, value)
