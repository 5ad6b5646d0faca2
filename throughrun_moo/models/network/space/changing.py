"""What moves work with: how routes lie to one another, and plans in the middle of a change."""

from functools import cache, cached_property

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.space.ranges import Ranges

NEARBY = 12
"""The most routes that are listed as near to one, for each of its ends."""
_SPARE_PLACES = 2


class RouteMap:
    """Arrays are by route, as in `Ranges`, and end with one more row for `NO_ROUTE`."""

    def __init__(self, ranges: Ranges) -> None:
        network = ranges.limits.scenario.network
        self._ranges = ranges
        self._section_km = network.section_km
        self._stations = len(network.names)
        self.steps = ranges.table.steps
        self._uses: Bools = np.pad(ranges.table.uses, [(0, 1), (0, 0)])
        self.track = np.packbits(self._uses, axis=1)
        """(route, byte): a bit for each section that it uses."""
        ends = [[network.numbers[name] for name in route.ends] for route in ranges.table.routes]
        self.ends: Ints = np.array([*ends, [self._stations] * 2])
        """(route, 2): its first and its last station."""
        self._usable = np.append(np.arange(ranges.permanent), ranges.candidates)
        self._remainder = cache(self._longest_part)

    @cached_property
    def lines_under(self) -> Bools:
        """(route, line): a few lines that together cover it, found by taking the longest first."""
        line_km = self._uses[: self._ranges.permanent] * self._section_km
        under = np.zeros((len(self._uses), self._ranges.permanent), dtype=bool)
        uncovered = self._uses.copy()
        while len(routes := np.flatnonzero(uncovered.any(axis=1))):
            lines = (uncovered[routes] @ line_km.T).round(6).argmax(axis=1)
            under[routes, lines] = True
            uncovered[routes] &= ~self._uses[lines]
        return under

    @cached_property
    def nearby(self) -> Ints:
        """(route, end that stays, rank): the routes that differ least, or none.

        A stop counts for as much as a section of the mean length.
        """
        table = self._ranges.table
        nearby = np.full((len(self._uses), 2, NEARBY), NO_ROUTE)
        for station in np.unique(self.ends[self._usable]):
            places, ends = np.nonzero(self.ends[self._usable] == station)
            routes = self._usable[places]
            shared_km = (self._uses[routes] * self._section_km) @ self._uses[routes].T
            if table.has_express:
                shared_km += (table.skips[routes] * self._section_km.mean()) @ table.skips[routes].T
            length_km = shared_km.diagonal()
            differing_km = (length_km[:, None] + length_km - 2 * shared_km).round(6)
            others = np.argsort(differing_km, axis=1, kind="stable")[:, 1 : NEARBY + 1]
            nearby[routes, ends, : others.shape[1]] = routes[others]
        return nearby

    def remainders(self, routes: Ints, ends: Ints, others: Ints) -> Ints:
        """The longest part of each route, from one end, that keeps off another route; or none."""
        cuts = zip(routes.tolist(), ends.tolist(), others.tolist(), strict=True)
        return np.array([self._remainder(*cut) for cut in cuts], dtype=np.int64)

    def _longest_part(self, route: int, end: int, other: int) -> int:
        parts = self.between[self.ends[route, end]]
        parts = parts[parts != NO_ROUTE]
        allowed = self.track[route] & ~self.track[other]
        parts = parts[~(self.track[parts] & ~allowed).any(axis=1)]
        if not len(parts):
            return NO_ROUTE
        return int(parts[self._ranges.table.length_km[parts].argmax()])

    @cached_property
    def between(self) -> Ints:
        """(station, station): the shortest route with those ends and the most stops, or none."""
        between = np.full((self._stations + 1,) * 2, NO_ROUTE)
        table = self._ranges.table
        order = np.lexsort([-table.length_km[self._usable], -table.skip_counts[self._usable]])
        for route in self._usable[order].tolist():
            first, last = self.ends[route]
            between[first, last] = between[last, first] = route
        return between


class PlansInChange:
    """A batch of plans with spare places for services, whose frequencies may leave their ranges.

    Every argument of a method has one value for each plan. A *place* is a service's column.

    Args:
        rows: The plans as they were.
        route_map: Of their routes.
    """

    def __init__(self, rows: Ints, route_map: RouteMap) -> None:
        plans = Plans.of(rows)
        self._map = route_map
        self._services = plans.routes.shape[1]
        self._lines = route_map.lines_under.shape[1]
        self._each = np.arange(len(rows))
        self._next_spare = self._services
        wide = np.zeros((3, len(rows), self._services + _SPARE_PLACES), dtype=np.int64)
        wide[0] = NO_ROUTE
        wide[:, :, : self._services] = plans
        self.routes, self.frequencies, self.cars = wide
        self.favoured: Ints = np.full(len(rows), NO_ROUTE)
        """The route that is to keep its trains where the track is full."""
        self._freed_cars = self.cars.max(axis=1)  # the length that a new service gets
        self._makes_sense = np.ones(len(rows), dtype=bool)

    def service(self, place: Ints) -> tuple[Ints, Ints, Ints]:
        """The route, frequency and cars in a place. A plan that has none there is dropped."""
        at = self._each, place
        self.require(self.routes[at] != NO_ROUTE)
        return self.routes[at], self.frequencies[at], self.cars[at]

    def overlapping(self, place: Ints) -> Bools:
        """(plan, place): the services that share track with one, itself included."""
        track = self._map.track[self.routes]
        return np.asarray((track & track[self._each, place, None]).any(axis=2))

    def partner(self, place: Ints, number: Ints) -> Ints:
        """The place of another service on the same track. Their count goes round and round."""
        others = self.overlapping(place)
        others[self._each, place] = False
        so_far = others.cumsum(axis=1)
        self.require(so_far[:, -1] > 0)
        wanted = number % np.maximum(so_far[:, -1], 1)
        return np.asarray((so_far > wanted[:, None]).argmax(axis=1))

    def require(self, condition: Bools) -> None:
        """Drop the plans for which a change makes no sense."""
        self._makes_sense &= condition

    def add(self, place: Ints, trains: Ints) -> None:
        """Give a service more trains an hour, or fewer: at least so many, as its rules allow."""
        at = self._each, place
        wanted = self.frequencies[at] + trains
        self.frequencies[at] = self._map.steps.rounded(self.routes[at], wanted, trains > 0)
        self._freed_cars = np.where(trains < 0, self.cars[self._each, place], self._freed_cars)

    def resize(self, place: Ints, cars: Ints) -> None:
        """Give a service trains of another length. It counts only where outlines have cars."""
        self.cars[self._each, place] = cars

    def add_under(self, route: Ints, trains: Ints) -> None:
        """The same for each of the lines that a route runs on."""
        own = np.s_[:, : self._lines]
        more = trains[:, None] * self._map.lines_under[route]
        wanted = self.frequencies[own] + more
        self.frequencies[own] = self._map.steps.rounded(self.routes[own], wanted, more > 0)

    def run(self, route: Ints, trains: Ints) -> None:
        """Add trains on a route: to the service that has it, or as a new service."""
        self.require(route != NO_ROUTE)
        has_it = self.routes == route[:, None]
        place = np.where(has_it.any(axis=1), has_it.argmax(axis=1), self._next_spare)
        self._next_spare += 1
        self.routes[self._each, place] = route
        self.add(place, trains)

    def finished(self) -> tuple[Ints, Ints]:
        """The plans that make sense and have no service too many. An extra one at 0 is gone.

        A new service has the length of the last trains that another gave up, or else the longest.

        Returns:
            Their rows, and their `favoured` routes.
        """
        is_gone = self.frequencies <= 0
        is_gone[:, : self._lines] = False
        self.require(is_gone.sum(axis=1) >= _SPARE_PLACES)
        self.routes[is_gone] = NO_ROUTE
        kept = np.flatnonzero(self._makes_sense)
        places = np.argsort(is_gone[kept], axis=1, kind="stable")[:, : self._services]
        cars = np.where(self.cars > 0, self.cars, self._freed_cars[:, None])
        parts = (self.routes, self.frequencies, cars)
        return np.hstack([part[kept[:, None], places] for part in parts]), self.favoured[kept]
