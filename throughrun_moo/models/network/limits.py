"""The limits of the network model, as numbers for searches."""

from collections.abc import Mapping

import numpy as np

from throughrun_moo.compiled.compiling import whole, writable
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.capacities import station_limits, station_use
from throughrun_moo.domain.track.stops import half_stop_h
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.gains import add_gains
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.models.network.scoring import NetworkScores
from throughrun_moo.scoring.spread import required_loads

SHARED_LIMITS = 5
"""The columns of `NetworkLimits.excess` that follow the services' loads."""


class NetworkLimits:
    """The limits that services must keep together. The ranges of each are in `RouteTable`.

    Args:
        scenario: Sets the limits.
        table: The routes that plans may take.
        fixed: The frequency and cars that each locked or fixed line keeps, by its number.
        served: Whether each section has trains in the baseline. A closure exempts the others.
    """

    def __init__(
        self,
        scenario: Scenario,
        table: RouteTable,
        fixed: Mapping[int, tuple[int, int]],
        served: Bools,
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
            elif not scenario.closures.sections.isdisjoint(sections):
                kept = self.section_min[list(sections)]
                self.section_min[list(sections)] = kept.clip(min(least, operation.min_frequency))
        if scenario.closed:
            self.section_min *= served
        passed = np.flatnonzero(table.skips.any(axis=0)).tolist() if table.has_express else []
        self.passed = [network.names[number] for number in passed]
        """The stations that some route of the table skips."""
        self.calls: Bools = table.calls[:, passed] if self.passed else table.uses[:, :0]
        """(route, one of `passed`)."""
        around = (list(network.sections_at[name]) for name in self.passed)
        self.calls_min = np.array([self.section_min[own].max(initial=1) for own in around], int)
        """For each of those, the fewest trains an hour that must stop."""
        self.stations = station_limits(scenario)
        self._station_use = station_use(self.stations, table.routes)

    def section_trains(self, plans: Plans) -> Ints:
        """(plan, section): trains an hour each way."""
        trains = np.zeros((len(plans.routes), len(self.section_min)), dtype=np.int64)
        for routes, frequencies in zip(plans.routes.T, plans.frequencies.T, strict=True):
            trains += self.table.uses[routes] * frequencies[:, None]
        return trains

    def track_use(self, plans: Plans) -> Floats:
        """(plan, section): `track_seconds` as a share of the hour. Above 1 it breaks the limit."""
        table = self.table
        use = self.section_trains(plans) / table.section_max
        if table.has_express:
            gains = np.zeros(use.shape, dtype=np.int64)
            routes, frequencies, _ = map(whole, plans)
            is_express = np.ascontiguousarray(table.runs_express(plans))
            tables = writable(table.paths), writable(table.ends_passed)
            add_gains(*tables, routes, frequencies, is_express, gains)
            use += half_stop_h(self.scenario) * gains
        return np.asarray(use)

    def stopping_trains(self, plans: Plans) -> Ints:
        """(plan, one of `passed`): the trains an hour that stop there."""
        return np.asarray((self.calls[plans.routes] * plans.frequencies[..., None]).sum(axis=1))

    def station_trains(self, plans: Plans) -> Ints:
        """(plan, one of `stations`): the trains an hour that count against it."""
        use = self._station_use[plans.routes]
        return np.asarray((use * plans.frequencies[..., None]).sum(axis=1))

    def excess(self, plans: Plans, scores: NetworkScores) -> Floats:
        """(plan, limit): the share by which each limit is exceeded. At most 0 means within.

        The limits are each service's load; the most and the fewest trains on the track; the
        stations' capacities; the cars; and the trains. One that is not set has -1.
        """
        operation = self.scenario.operation
        loads = required_loads(scores.by_value, self.scenario.demand.excused).T
        trains = self.section_trains(plans)
        kept = self.section_min > 0
        capacities = np.array([limit.most for limit in self.stations])
        of_most = _worst(trains / self.table.section_max - 1)
        of_least = _worst(1 - trains[:, kept] / self.section_min[kept])
        if self.table.has_express:
            of_most = _worst(self.track_use(plans) - 1 - TOLERANCE)
            of_least = np.maximum(
                of_least, _worst(1 - self.stopping_trains(plans) / self.calls_min)
            )
            of_least[scores.stranded_trips > 0] = 1
        return np.column_stack(
            [
                loads / (operation.max_load_factor + TOLERANCE) - 1,
                of_most,
                of_least,
                _worst((self.station_trains(plans) - capacities) / np.maximum(capacities, 1)),
                scores.fleet_cars / (operation.max_fleet_cars or np.inf) - 1,
                scores.fleet_trains / (operation.max_trains or np.inf) - 1,
            ]
        )


def _worst(excess: Floats) -> Floats:
    return np.asarray(excess.max(axis=1, initial=-1))
