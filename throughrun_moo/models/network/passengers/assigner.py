"""Sends a scenario's passengers along the services of a batch of plans."""

import math
from itertools import pairwise, permutations

import numpy as np

from throughrun_moo.compiled.compiling import whole, writable
from throughrun_moo.compiled.lanes import WIDTH
from throughrun_moo.compiled.threads import in_parts
from throughrun_moo.domain.clock import at_least_s
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.passengers import kernel
from throughrun_moo.models.network.passengers.kernel import Flows
from throughrun_moo.models.network.route_table import RouteTable
from throughrun_moo.scoring.evaluator import Journeys
from throughrun_moo.scoring.strategies import Strategies

_OVERHEAD_PAIRS = 150
_LOADING_SHARE = 0.3  # of an assignment, for each further demand
_NO_LOADS = np.zeros((0, 0))
_NO_TABLE = np.zeros((0, WIDTH))


class Assigner:
    """A scenario's track and demand, prepared for the kernel."""

    def __init__(self, scenario: Scenario) -> None:
        network = scenario.network
        self._track = _track(scenario)
        self._walk_s = at_least_s(scenario.operation.transfer_min)
        self._arc_km = np.repeat(network.section_km, 2)
        self.up_ways: Ints = np.zeros(len(network.sections), dtype=np.int64)
        """For each section, the way that counts as up. Only U depends on it."""
        loading = _LOADING_SHARE * len(scenario.demand.spread_trips)
        self.work = int((scenario.demand.trips.size + _OVERHEAD_PAIRS) * (1 + loading))
        """What one assignment costs, in pairs of stations. A core does some 40 million a second."""

    def flows(self, table: RouteTable, routes: Ints, frequencies: Ints) -> Flows:
        """One assignment for each plan, on every core.

        Args:
            table: Numbers the routes.
            routes: (plan, service).
            frequencies: (plan, service). A service with 0 does not run.
        """
        flows = self._no_flows(*routes.shape)

        def assign(part: slice) -> None:
            own_flows = Flows(*(array[part] for array in flows))
            self._assign(table, routes[part], frequencies[part], own_flows)

        in_parts(assign, len(routes), self.work)
        return flows

    def passengers(self, table: RouteTable, routes: Ints, frequencies: Ints) -> list[Floats]:
        """(way, section of its route), for each service of one plan. All of them must run."""
        return [own[0] for own in self.passengers_by_demand(table, routes, frequencies)]

    def passengers_by_demand(
        self, table: RouteTable, routes: Ints, frequencies: Ints
    ) -> list[Floats]:
        """The same with a first axis: the scenario's own demand, and each value of its spread."""
        legs = 2 * np.diff(table.paths.first_arc)[routes]
        loads = np.zeros((len(self._track.trips), legs.sum()))
        self._assign(table, routes[None], frequencies[None], self._no_flows(1, len(routes)), loads)
        ways = (np.hsplit(own, 2) for own in np.hsplit(loads, legs.cumsum()[:-1]))
        return [np.stack([out, back[:, ::-1]], axis=1) for out, back in ways]

    def journeys(self, table: RouteTable, routes: Ints, frequencies: Ints) -> Journeys:
        """Those of one plan."""
        flows = self._no_flows(1, len(routes))
        in_blocks = np.zeros(self._track.trips.shape[1:])
        self._assign(table, routes[None], frequencies[None], flows, journey_minutes=in_blocks)
        stations = len(self._track.first_platform) - 1
        minutes = np.zeros((stations, stations))
        minutes[:, self._track.destinations] = self._by_destination(in_blocks, stations)
        return Journeys(minutes, float(flows.changes[0]))

    def strategies(self, table: RouteTable, routes: Ints, frequencies: Ints) -> Strategies:
        """Those of one plan, all of whose services must run."""
        from throughrun_moo.models.network.passengers import strategies  # it loads pandas

        track = self._track
        paths = table.paths
        ways_out = [paths.arcs[paths.first_arc[n] : paths.first_arc[n + 1]] for n in routes]
        runs = [arcs for out in ways_out for arcs in (out, out[::-1] ^ 1)]
        legs = sum(map(len, runs))
        platforms = track.first_platform[-1]
        *starts, rows = np.cumsum([legs, legs, platforms, len(track.walks), platforms])

        in_blocks = np.zeros((math.ceil(len(track.destinations) / WIDTH) * rows, WIDTH))
        flows = self._no_flows(1, len(routes))
        self._assign(table, routes[None], frequencies[None], flows, choices=in_blocks)
        choices = strategies.Choices(*np.split(self._by_destination(in_blocks, rows), starts))
        return strategies.strategies_of(track, runs, choices, self._walk_s)

    def _by_destination(self, in_blocks: Floats, rows: int) -> Floats:
        """(block and row, lane) as (row, destination)."""
        padded = in_blocks.reshape(-1, rows, WIDTH).swapaxes(0, 1).reshape(rows, -1)
        return padded[:, : len(self._track.destinations)]

    def _assign(
        self,
        table: RouteTable,
        routes: Ints,
        frequencies: Ints,
        flows: Flows,
        leg_loads: Floats = _NO_LOADS,
        journey_minutes: Floats = _NO_TABLE,
        choices: Floats = _NO_TABLE,
    ) -> None:
        kernel.assign_plans(
            writable(self._track),
            writable(table.paths),
            whole(routes),
            whole(frequencies),
            writable(self._arc_km),
            np.column_stack([self.up_ways, 1 - self.up_ways]).ravel(),
            flows,
            leg_loads,
            journey_minutes,
            choices,
        )

    def _no_flows(self, plans: int, services: int) -> Flows:
        return Flows(
            minutes=np.zeros((plans, 3)),
            changes=np.zeros(plans),
            stranded=np.zeros(plans),
            passenger_km=np.zeros((plans, services, 2)),
            squared_km=np.zeros((plans, services)),
            busiest=np.zeros((plans, services, len(self._track.trips))),
        )


def _track(scenario: Scenario) -> kernel.Track:
    network = scenario.network
    operation = scenario.operation
    platforms = network.platforms
    if operation.transfer_min == 0:
        platforms = {end: network.numbers[end[1]] for end in platforms}
    ends = np.array([[platforms[n, name] for name in at] for n, at in enumerate(network.sections)])
    first_platform = [platforms[network.sections_at[name][0], name] for name in network.names]
    first_platform.append(ends.max() + 1)
    walks = [walk for own in pairwise(first_platform) for walk in permutations(range(*own), 2)]
    destinations = np.flatnonzero(scenario.demand.trips.any(axis=0))
    demands = [scenario.demand.trips, *scenario.demand.spread_trips]
    return kernel.Track(
        leaves=whole(ends.ravel()),
        reaches=whole(ends[:, ::-1].ravel()),
        minutes=np.repeat(60 * scenario.section_hours, 2),
        first_platform=whole(np.array(first_platform)),
        walks=whole(np.reshape(walks, (-1, 2))),
        destinations=whole(destinations),
        trips=np.array([_in_blocks(trips[:, destinations]) for trips in demands]),
        walk_min=float(operation.transfer_min),
        penalty_min=float(operation.change_penalty_min or 0),
    )


def _in_blocks(trips: Floats) -> Floats:
    """(origin, destination) as (block and origin, lane). Spare lanes have no trips."""
    origins, destinations = trips.shape
    padded = np.pad(trips, [(0, 0), (0, -destinations % WIDTH)])
    blocks = padded.reshape(origins, -1, WIDTH).swapaxes(0, 1)
    return np.array(blocks.reshape(-1, WIDTH), dtype=float, order="C")
