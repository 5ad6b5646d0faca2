"""The limits of the network model, as numbers for searches."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.models.network.scoring import Scores
from throughrun_moo.scoring.spread import held_loads

SHARED_LIMITS = 5
"""The columns of `Limits.excess` that follow the services' loads."""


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


class Limits:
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

    def excess(self, plans: Plans, scores: Scores) -> Floats:
        """(plan, limit): the share by which each limit is exceeded. At most 0 means within.

        The limits are each service's load; the most and the fewest trains on the sections; the
        turn-backs' capacities; the cars; and the trains. One that is not set has -1.
        """
        operation = self.scenario.operation
        loads = held_loads(scores.by_value, self.scenario.demand.excused).T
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
