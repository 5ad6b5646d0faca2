"""How the routes of a search lie to one another."""

from functools import cache, cached_property

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.network.search.ranges import Ranges

NEARBY = 12
"""The most routes that are listed as near to one, for each of its ends."""


class RouteMap:
    """Arrays are by route, as in `Ranges`, and end with one more row for `NO_ROUTE`."""

    def __init__(self, ranges: Ranges) -> None:
        network = ranges.limits.scenario.network
        self._ranges = ranges
        self._section_km = network.section_km
        self._stations = len(network.names)
        self._uses: Bools = np.pad(ranges.table.uses, [(0, 1), (0, 0)])
        self.track = np.packbits(self._uses, axis=1)
        """(route, byte): a bit for each section that it uses."""
        ends = [[network.numbers[name] for name in route.ends] for route in ranges.table.routes]
        self.ends: Ints = np.array([*ends, [self._stations] * 2])
        """(route, 2): its first and its last station."""
        self._usable = np.append(np.arange(ranges.lines), ranges.candidates)
        self._remainder = cache(self._longest_part)

    @cached_property
    def lines_under(self) -> Bools:
        """(route, line): a few lines that together cover it, found by taking the longest first."""
        line_km = self._uses[: self._ranges.lines] * self._section_km
        under = np.zeros((len(self._uses), self._ranges.lines), dtype=bool)
        uncovered = self._uses.copy()
        while len(routes := np.flatnonzero(uncovered.any(axis=1))):
            lines = (uncovered[routes] @ line_km.T).round(6).argmax(axis=1)
            under[routes, lines] = True
            uncovered[routes] &= ~self._uses[lines]
        return under

    @cached_property
    def nearby(self) -> Ints:
        """(route, end that stays, rank): the routes that differ in the least track, or none."""
        nearby = np.full((len(self._uses), 2, NEARBY), NO_ROUTE)
        for station in np.unique(self.ends[self._usable]):
            places, ends = np.nonzero(self.ends[self._usable] == station)
            routes = self._usable[places]
            shared_km = (self._uses[routes] * self._section_km) @ self._uses[routes].T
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
        """(station, station): the shortest route with those ends, or none."""
        between = np.full((self._stations + 1,) * 2, NO_ROUTE)
        length_km = self._ranges.table.length_km[self._usable]
        for route in self._usable[np.argsort(-length_km, kind="stable")].tolist():
            first, last = self.ends[route]
            between[first, last] = between[last, first] = route
        return between
