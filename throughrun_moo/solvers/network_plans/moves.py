"""The neighbours of one network plan. Each is a changed copy of its row, not yet in range."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.model.best_route.route_table import NO_ROUTE
from throughrun_moo.solvers.network_plans.ranges import Ranges

_SIMILAR_ROUTES = 6
_NEW_ROUTES = 6
_ROUTE, _FREQUENCY, _CARS = range(3)


class Moves:
    """In here a plan has the shape (3, service): its routes, its frequencies and its cars."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._section_km = ranges.limits.scenario.network.section_km
        self._similar: dict[int, list[int]] = {}

    def steps(self, plan: Ints, wide: bool) -> Iterator[Ints]:
        """A train more or fewer on one service, or moved to one that overlaps it.

        If `wide`, also a train more or fewer on both of two that overlap.
        """
        services = np.flatnonzero(plan[_ROUTE] != NO_ROUTE).tolist()
        for service in services:
            yield _with_trains(plan, {service: 1})
            yield _with_trains(plan, {service: -1})
        uses = self._ranges.table.uses[plan[_ROUTE]]
        overlaps = uses @ uses.T
        pairs = [(1, -1), (-1, 1), (1, 1), (-1, -1)] if wide else [(1, -1), (-1, 1)]
        for one, other in combinations(services, 2):
            if overlaps[one, other]:
                yield from (_with_trains(plan, {one: x, other: y}) for x, y in pairs)

    def jumps(self, plan: Ints, random: Generator) -> Iterator[Ints]:
        """Another formation; or an extra service moved, removed, or put on a new route."""
        yield from self._other_formations(plan)
        ranges = self._ranges
        if not len(ranges.candidates):
            return
        places = range(ranges.lines, ranges.services)
        running = [place for place in places if plan[_ROUTE, place] != NO_ROUTE]
        for place in running:
            for route in self._similar_to(int(plan[_ROUTE, place])):
                yield _with_service(plan, place, route, *plan[_FREQUENCY:, place])
            yield _with_service(plan, place, NO_ROUTE, 0, 0)
            yield self._handed_back(plan, place)
        for route in random.choice(ranges.candidates, _NEW_ROUTES).tolist():
            if len(running) < len(places):
                yield from self._added(plan, places[-1], route, random)
            else:
                place = int(random.choice(running))
                yield from self._added(self._handed_back(plan, place), place, route, random)

    def _other_formations(self, plan: Ints) -> Iterator[Ints]:
        """As often as before, or with the same capacity."""
        for service, (route, frequency, cars) in enumerate(plan.T.tolist()):
            if not frequency:
                continue
            for other in self._ranges.formations_of(route).tolist():
                if other != cars:
                    same = frequency * cars / other
                    for trains in sorted({frequency, math.floor(same), math.ceil(same)}):
                        yield _with_service(plan, service, route, trains, other)

    def _added(self, plan: Ints, place: int, route: int, random: Generator) -> Iterator[Ints]:
        """A new service at its minimum: on top of the others, or in place of some trains."""
        cars = int(random.choice(self._ranges.formations_of(route)))
        added = _with_service(plan, place, route, int(self._ranges.low[route]), cars)
        yield added
        yield _with_trains(
            added, {line: -n for line, n in self._equal_trains(added, place).items()}
        )

    def _handed_back(self, plan: Ints, place: int) -> Ints:
        """Without an extra service, whose cars go to the lines that it ran on."""
        stronger = _with_trains(plan, self._equal_trains(plan, place))
        return _with_service(stronger, place, NO_ROUTE, 0, 0)

    def _equal_trains(self, plan: Ints, place: int) -> dict[int, int]:
        """For the fewest lines that cover an extra service, their trains with as many cars."""
        route, frequency, cars = plan[:, place].tolist()
        uses = self._ranges.table.uses
        uncovered = uses[route].copy()
        trains = {}
        while uncovered.any():
            line = int((uses[: self._ranges.lines] @ (uncovered * self._section_km)).argmax())
            trains[line] = round(frequency * cars / (plan[_CARS, line] or cars))
            uncovered &= ~uses[line]
        return trains

    def _similar_to(self, route: int) -> list[int]:
        """The candidates that differ from a route in the least track."""
        if route not in self._similar:
            uses = self._ranges.table.uses
            others = self._ranges.candidates[self._ranges.candidates != route]
            differing_km: Floats = (uses[others] != uses[route]) @ self._section_km
            nearest = np.argsort(differing_km.round(6), kind="stable")[:_SIMILAR_ROUTES]
            self._similar[route] = others[nearest].tolist()
        return self._similar[route]


def _with_trains(plan: Ints, more: dict[int, int]) -> Ints:
    changed = plan.copy()
    for service, trains in more.items():
        changed[_FREQUENCY, service] += trains
    return changed


def _with_service(plan: Ints, service: int, route: int, frequency: int, cars: int) -> Ints:
    changed = plan.copy()
    changed[:, service] = route, frequency, cars
    return changed
