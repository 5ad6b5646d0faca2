"""Where a day's trains show that a route can turn back."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from throughrun_moo.inputs.gtfs.journeys import Journey
from throughrun_moo.inputs.gtfs.paths import is_ring

RARE_SHARE = 0.005
"""With less than this share of a route's starts and ends, trains may only stand overnight."""


class Turnbacks:
    """A day's first trains start, and its last end, at many stations where none can reverse."""

    def __init__(self, journeys: Iterable[Journey]) -> None:
        self._starts: dict[str, Counter[str]] = defaultdict(Counter)
        self._ends: dict[str, Counter[str]] = defaultdict(Counter)
        for journey in journeys:
            if is_ring(journey.path):
                continue
            for end, counts in ((0, self._starts), (-1, self._ends)):
                trip = journey.legs[end].trip
                if trip.turns[end]:
                    counts[trip.route][journey.path[end]] += trip.runs

    def used(self, route: str) -> set[str]:
        """The stations where a train of the route starts or ends."""
        return {*self._starts[route], *self._ends[route]}

    def sure(self, route: str) -> set[str]:
        """Those where some end and some start, and not rarely."""
        uses = self._starts[route] + self._ends[route]
        both = self._starts[route] & self._ends[route]
        return {station for station in both if uses[station] >= RARE_SHARE * uses.total()}
