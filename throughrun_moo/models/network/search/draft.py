"""Plans in the middle of a change."""

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.route_map import RouteMap

_SPARE_PLACES = 2


class Draft:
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
        """Give a service more trains an hour, or fewer."""
        self.frequencies[self._each, place] += trains

    def add_under(self, route: Ints, trains: Ints) -> None:
        """The same for each of the lines that a route runs on."""
        self.frequencies[:, : self._lines] += trains[:, None] * self._map.lines_under[route]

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

        Returns:
            Their rows, and their `favoured` routes.
        """
        is_gone = self.frequencies <= 0
        is_gone[:, : self._lines] = False
        self.require(is_gone.sum(axis=1) >= _SPARE_PLACES)
        self.routes[is_gone] = NO_ROUTE
        kept = np.flatnonzero(self._makes_sense)
        places = np.argsort(is_gone[kept], axis=1, kind="stable")[:, : self._services]
        parts = (self.routes, self.frequencies, self.cars)
        return np.hstack([part[kept[:, None], places] for part in parts]), self.favoured[kept]
