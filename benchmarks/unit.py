"""The unit of time on networks: one assignment by AequilibraE, on one thread, its graph built."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import count, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.measure import median_seconds, timed
from throughrun_moo import Evolution, Result, Scenario
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.models.model import evaluator_for


class _Edge(NamedTuple):
    tail: Hashable
    head: Hashable
    trav_time: float
    """Minutes."""
    freq: float = np.inf
    """Per minute."""


class Hyperpaths:
    """A plan as the smallest graph that keeps the model's rules, with the demand.

    A train has one node for each section. A station with one platform is one node, where trips
    also start and end. For that, every boarding pays the change penalty, and the first is refunded.
    """

    def __init__(self, scenario: Scenario, plan: Evaluation) -> None:
        import pandas as pd
        from aequilibrae.paths import HyperpathGenerating

        self._scenario = scenario
        self._penalty_min = scenario.operation.change_penalty_min or 0
        edges = list(self._station_edges())
        for service in plan.services:
            for route in (service.route, service.route.reversed()):
                edges += self._train_edges(route, service.frequency)
        nodes = defaultdict(count().__next__)
        numbered = [edge._replace(tail=nodes[edge.tail], head=nodes[edge.head]) for edge in edges]

        names = scenario.network.names
        starts = np.array([nodes[self._gate("origin", name)] for name in names])
        ends = np.array([nodes[self._gate("destination", name)] for name in names])
        origins, destinations = np.nonzero(scenario.demand.trips)
        trips = scenario.demand.trips[origins, destinations]
        self._demand = starts[origins], ends[destinations], trips
        self._graph = partial(
            HyperpathGenerating,
            pd.DataFrame(numbered),
            o_vert_ids=starts,
            d_vert_ids=ends,
            nodes_to_indices=np.arange(len(nodes)),
        )

    def seconds(self, runs: int = 7) -> float:
        """The median time to assign every trip, without skims."""
        return median_seconds(partial(self._graph().assign, threads=1), *self._demand, runs=runs)

    def passenger_minutes(self) -> float:
        """Of all whole journeys."""
        graph = self._graph(skim_cols=["trav_time"])
        graph.assign(*self._demand, threads=1)
        minutes = graph.skim_matrix.matrix["trav_time"] - self._penalty_min
        return float((self._scenario.demand.trips * minutes).sum())

    def _platform(self, section: int, station: str) -> Hashable:
        if self._scenario.operation.transfer_min == 0:
            return "platform", station
        return "platform", self._scenario.network.platforms[section, station]

    def _platforms(self, station: str) -> list[Hashable]:
        sections = self._scenario.network.sections_at[station]
        return list(dict.fromkeys(self._platform(section, station) for section in sections))

    def _gate(self, kind: str, station: str) -> Hashable:
        """The node where a station's trips start, or end."""
        first, *others = self._platforms(station)
        return (kind, station) if others else first

    def _station_edges(self) -> Iterator[_Edge]:
        """Those who change platforms walk by way of the origin node."""
        walk_min = self._scenario.operation.transfer_min
        for station in self._scenario.network.names:
            if len(platforms := self._platforms(station)) > 1:
                for platform in platforms:
                    yield _Edge(("origin", station), platform, 0)
                    yield _Edge(platform, ("origin", station), walk_min)
                    yield _Edge(platform, ("destination", station), 0)

    def _train_edges(self, route: Route, frequency: int) -> Iterator[_Edge]:
        per_min = 2 * frequency / 60  # AequilibraE waits a whole headway, and the model half
        aboard = [("aboard", route.name, *ends) for ends in pairwise(route.stations)]
        for step, section in enumerate(route.sections):
            start, end = route.stations[step : step + 2]
            ride_min = 60 * self._scenario.section_hours[section]
            boarding_min = self._penalty_min + ride_min
            yield _Edge(self._platform(section, start), aboard[step], boarding_min, per_min)
            yield _Edge(aboard[step], self._platform(section, end), 0)
            if step or route.is_ring:
                yield _Edge(aboard[step - 1], aboard[step], ride_min)


def unit_seconds(scenario: Scenario, runs: int = 25) -> float:
    """A network's unit, which is that of its baseline plan."""
    return Hyperpaths(scenario, evaluator_for(scenario).baseline()).seconds(runs)


def timed_seeds(
    solve: Callable[..., Result], scenario: Scenario, seeds: int
) -> tuple[list[tuple[Result, float]], float]:
    """Each seed's default search with its seconds, and the unit as timed between them."""
    solve(scenario, evolution=Evolution(evaluations=1_000), check=False)  # compiles the kernel
    units = [unit_seconds(scenario)]
    runs = []
    for seed in range(1, seeds + 1):
        runs.append(timed(solve, scenario, seed=seed))
        units.append(unit_seconds(scenario))
    return runs, median(units)
