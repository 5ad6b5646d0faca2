"""Whether routes between the same two stations are on the same track."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import pairwise, product

from throughrun_moo.inputs.gtfs.legs import Leg
from throughrun_moo.inputs.gtfs.paths import Section
from throughrun_moo.inputs.gtfs.shapes import Shapes
from throughrun_moo.inputs.gtfs.trips import Trip

_SAME_STOPS = "the same stops"
_SAME_SHAPE = "the same shape"
_SAME_ROUTE = "being one route"


class Evidence:
    """What a feed shows of the track that its routes use.

    Args:
        legs: Of every route.
        shapes: Those of their trips.
    """

    def __init__(self, legs: Iterable[Leg], shapes: Shapes) -> None:
        self._shapes = shapes
        self._stops: dict[tuple[str, str], set[str]] = defaultdict(set)
        """Where each route calls in each station."""
        self._neighbours: dict[tuple[str, str], set[str]] = defaultdict(set)
        self._samples: dict[tuple[str, Section], dict[str, tuple[Trip, int]]] = defaultdict(dict)
        """For each route and section: by shape, a trip and its call before the section."""
        for leg in {(g.trip.route, g.trip.stops, g.trip.shape): g for g in legs}.values():
            route = leg.trip.route
            for stop, position in zip(leg.trip.stops, leg.calls, strict=True):
                self._stops[route, leg.path[position]].add(stop)
            for call, (start, end) in enumerate(pairwise(leg.calls)):
                for here, there in pairwise(leg.path[start : end + 1]):
                    self._neighbours[route, here].add(there)
                    self._neighbours[route, there].add(here)
                    self._samples[route, frozenset((here, there))][leg.trip.shape] = leg.trip, call
        self.same_track = cache(self._same_track)
        """Why two routes are on one track over a section, or None if nothing shows it."""

    def _same_track(self, one: str, other: str, section: Section) -> str | None:
        if one == other:
            return _SAME_ROUTE

        def share_a_stop(station: str) -> bool:
            return bool(self._stops[one, station] & self._stops[other, station])

        for here, there in (sorted(section), sorted(section, reverse=True)):
            # Where a trunk divides, each line may have a platform of its own.
            trunk = self._neighbours[one, here] & self._neighbours[other, here]
            if share_a_stop(here) and any(map(share_a_stop, trunk | {there})):
                return _SAME_STOPS
        samples = (self._samples[route, section].values() for route in (one, other))
        for (trip, call), (their_trip, their_call) in product(*samples):
            if self._shapes.coincide(trip, call, their_trip) or self._shapes.coincide(
                their_trip, their_call, trip
            ):
                return _SAME_SHAPE
        return None
