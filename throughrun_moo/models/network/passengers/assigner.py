"""Sends a scenario's passengers along the services of a batch of plans."""

import math
from copy import copy
from itertools import pairwise, permutations
from typing import Self

import numpy as np

from throughrun_moo.compiled.compiling import whole, writable
from throughrun_moo.compiled.lanes import WIDTH
from throughrun_moo.compiled.threads import in_parts
from throughrun_moo.domain.clock import at_least_s
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.stops import half_stop_h
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.passengers import kernel
from throughrun_moo.models.network.passengers.kernel import Flows
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.scoring.evaluator import Journeys
from throughrun_moo.scoring.strategies import Strategies

_OVERHEAD_PAIRS = 150
_LOADING_SHARE = 0.3  # of an assignment, for each further demand
_CLOCK_MINUTES = np.zeros(0)
_NO_LOADS = np.zeros((0, 0, 0))
_NO_TABLE = np.zeros((0, WIDTH))


class Assigner:
    """A scenario's track and demand, prepared for the kernel. Its passengers never mind a crowd.

    Wherever a method takes one `plan`, that is a batch of one, and all its services must run.
    """

    def __init__(self, scenario: Scenario) -> None:
        network = scenario.network
        self._track = _track(scenario)
        self._walk_s = at_least_s(scenario.operation.transfer_min)
        self._stations = len(network.names)
        self._arc_km = np.resize(np.repeat(network.section_km, 2), len(self._track.minutes))
        self.up_ways: Ints = np.zeros(len(network.sections), dtype=np.int64)
        """For each section, the way that counts as up. Only U depends on it."""
        self._pairs = scenario.demand.trips.size + _OVERHEAD_PAIRS
        loading = _LOADING_SHARE * len(scenario.demand.spread_trips)
        self.work = self._uncrowded_work = int(self._pairs * (1 + loading))
        """What one plan's `flows` cost, in pairs of stations. A core does 40 million a second."""
        self.screening_work = self.work
        """The same for `screened_flows`."""

    def with_change_penalty(self, minutes: float) -> Self:
        """The same, where each change of train costs so much."""
        return self._on(self._track._replace(penalty_min=float(minutes)))

    def with_trips_times(self, factor: float) -> Self:
        """The same, with so many times the trips."""
        return self._on(self._track._replace(trips=factor * self._track.trips))

    def flows(self, table: RouteTable, plans: Plans) -> Flows:
        """Those of a batch, on every core. Plans that differ only in their cars share the work.

        Args:
            table: Numbers the routes.
            plans: A service with a frequency of 0 does not run.
        """
        outlines, shared = _outlines_of(plans)
        return self.screened_flows(table, outlines).take(shared)

    def flows_and_loads(
        self, table: RouteTable, plans: Plans, *, screened: bool = False
    ) -> tuple[Flows, Floats]:
        """`flows` or `screened_flows`, and the passengers of (plan, demand, leg)."""
        outlines, shared = _outlines_of(plans)
        flows = self._no_flows(outlines)
        legs = table.legs(outlines).sum(axis=1).max()
        loads = np.zeros((len(outlines.routes), len(self._track.trips), legs))

        def assign(part: slice) -> None:
            self._assign(table, outlines.take(part), flows.take(part), leg_loads=loads[part])

        in_parts(assign, len(loads), self._uncrowded_work)
        return flows.take(shared), loads[shared]

    def screened_flows(self, table: RouteTable, plans: Plans) -> Flows:
        """As `flows`, for a search. Only under crowding are they rougher."""
        flows = self._no_flows(plans)

        def assign(part: slice) -> None:
            self._assign(table, plans.take(part), flows.take(part))

        in_parts(assign, len(plans.routes), self._uncrowded_work)
        return flows

    def passengers(self, table: RouteTable, plan: Plans) -> list[Floats]:
        """(way, section of its route), for each service."""
        return [own[0] for own in self.passengers_by_demand(table, plan)]

    def passengers_by_demand(self, table: RouteTable, plan: Plans) -> list[Floats]:
        """The same with a first axis: the scenario's own demand, and each value of its spread."""
        _, loads = self.flows_and_loads(table, plan)
        return by_service(table, plan, loads[0])

    def journeys(self, table: RouteTable, plan: Plans) -> Journeys:
        """Those of one plan."""
        return self._journeys(table, plan, _CLOCK_MINUTES)

    def strategies(self, table: RouteTable, plan: Plans) -> Strategies:
        """Those of one plan."""
        from throughrun_moo.models.network.passengers import strategies  # it loads pandas

        track = self._track
        runs = arcs_of_runs(table, plan)
        legs = sum(map(len, runs))
        platforms = track.first_platform[-1]
        *starts, rows = np.cumsum([legs, legs, platforms, len(track.walks), platforms])

        def choices_under(felt_minutes: Floats) -> strategies.Choices:
            in_blocks = np.zeros((math.ceil(len(track.destinations) / WIDTH) * rows, WIDTH))
            self._assign(table, plan, self._no_flows(plan), felt_minutes, choices=in_blocks)
            return strategies.Choices(*np.split(self._by_destination(in_blocks, rows), starts))

        groups = ((share, choices_under(felt)) for share, felt in self._groups(table, plan))
        return strategies.strategies_of(track, runs, strategies.together(groups), self._walk_s)

    def _on(self, track: kernel.Track) -> Self:
        other = copy(self)
        other._track = track
        return other

    def _groups(self, table: RouteTable, plan: Plans) -> list[tuple[float, Floats]]:
        """Each share of the trips that chooses alike, with the legs' minutes that it goes by."""
        return [(1, _CLOCK_MINUTES)]

    def _journeys(self, table: RouteTable, plan: Plans, felt_minutes: Floats) -> Journeys:
        flows = self._no_flows(plan)
        in_blocks = np.zeros(self._track.trips.shape[1:])
        self._assign(table, plan, flows, felt_minutes, journey_minutes=in_blocks)
        stations = len(self._track.first_platform) - 1
        by_destination = self._by_destination(in_blocks, stations)
        minutes = np.zeros((self._stations, self._stations))
        minutes[:, self._track.destinations] = by_destination[: self._stations]
        return Journeys(minutes, float(flows.changes[0]))

    def _by_destination(self, in_blocks: Floats, rows: int) -> Floats:
        """(block and row, lane) as (row, destination)."""
        padded = in_blocks.reshape(-1, rows, WIDTH).swapaxes(0, 1).reshape(rows, -1)
        return padded[:, : len(self._track.destinations)]

    def _assign(
        self,
        table: RouteTable,
        plans: Plans,
        flows: Flows,
        felt_minutes: Floats = _CLOCK_MINUTES,
        leg_loads: Floats = _NO_LOADS,
        journey_minutes: Floats = _NO_TABLE,
        choices: Floats = _NO_TABLE,
    ) -> None:
        outputs = leg_loads, journey_minutes, choices
        kernel.assign_plans(self._batch(table, plans), flows, felt_minutes, *outputs)

    def _batch(self, table: RouteTable, plans: Plans) -> kernel.Batch:
        directions = np.column_stack([self.up_ways, 1 - self.up_ways])
        return kernel.Batch(
            track=writable(self._track),
            paths=writable(table.ridden_paths),
            routes=whole(plans.routes),
            frequencies=whole(plans.frequencies),
            arc_km=writable(self._arc_km),
            arc_direction=np.resize(directions, len(self._arc_km)),
        )

    def _no_flows(self, plans: Plans) -> Flows:
        count, services = plans.routes.shape
        return Flows(
            minutes=np.zeros((count, 4)),
            gaps=np.zeros(count),
            changes=np.zeros(count),
            stranded=np.zeros(count),
            passenger_km=np.zeros((count, services, 2)),
            squared_km=np.zeros((count, services)),
            busiest=np.zeros((count, services, len(self._track.trips))),
        )


def _outlines_of(plans: Plans) -> tuple[Plans, list[int]]:
    """One plan for each set of routes and frequencies, and for every plan the number of its own."""
    both = np.hstack([plans.routes, plans.frequencies])
    numbers: dict[bytes, int] = {}
    shared = [numbers.setdefault(row.tobytes(), len(numbers)) for row in both]
    distinct = np.empty(len(numbers), dtype=np.int64)
    distinct[shared] = np.arange(len(both))
    return plans.take(distinct), shared


def arcs_of_runs(table: RouteTable, plan: Plans) -> list[Ints]:
    """For each service of one plan, the kernel's arcs out and then those back."""
    paths = table.ridden_paths
    ways_out = [paths.arcs[paths.first_arc[n] : paths.first_arc[n + 1]] for n in plan.routes[0]]
    return [arcs for out in ways_out for arcs in (out, out[::-1] ^ 1)]


def by_service(table: RouteTable, plan: Plans, loads: Floats) -> list[Floats]:
    """The loads of one plan's (demand, leg), as (demand, way, section) for each service."""
    ways = (np.hsplit(own, 2) for own in np.hsplit(loads, table.legs(plan).cumsum()[:-1]))
    return [np.stack([out, back[:, ::-1]], axis=1) for out, back in ways]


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
    leaving = reaching = ends
    hours = scenario.section_hours
    if operation.stop_min:
        passes = np.repeat([[0, 0], [1, 0], [0, 1], [1, 1]], len(ends), axis=0)
        nowhere = first_platform[-1]
        first_platform.append(nowhere + 2)
        leaving = np.where(passes, nowhere, np.tile(ends, (4, 1)))
        reaching = np.where(passes, nowhere + 1, leaving)
        hours = np.tile(hours, 4) - half_stop_h(scenario) * passes.sum(axis=1)
        demands = [np.pad(trips, [(0, 1), (0, 0)]) for trips in demands]
    return kernel.Track(
        leaves=whole(leaving.ravel()),
        reaches=whole(reaching[:, ::-1].ravel()),
        minutes=np.repeat(60 * hours, 2),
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
