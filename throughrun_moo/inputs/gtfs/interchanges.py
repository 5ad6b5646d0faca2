"""Which places of a feed are one station."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import product

from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.track.geography import km_between, pairs_within
from throughrun_moo.inputs.gtfs.stops import Stop, Stops
from throughrun_moo.inputs.gtfs.transfers import Transfers
from throughrun_moo.inputs.gtfs.trips import Trip

_NEAR_KM = 0.2
_NAMESAKES_KM = 0.4
WIDEST_STATION_KM = 0.6


class Ground(IntEnum):
    """Why two places may be one station. The surest comes first."""

    PLATFORMS = 1
    """They have one name, and one route calls at both."""
    TRANSFER = 2
    NAME = 3
    DISTANCE = 4


@dataclass(frozen=True)
class Join:
    """Two places that may be one station."""

    ground: Ground
    km: float
    one: Stop
    other: Stop


class Interchanges:
    """The places, gathered into stations.

    Apart from a station's own platforms, no join makes a trip call twice at one station, widens
    a station beyond `WIDEST_STATION_KM`, or overrules a transfer that the feed bars.

    Args:
        stops: The places.
        trips: Those that call there.
        transfers: The feed's own rules.
    """

    def __init__(self, stops: Stops, trips: Sequence[Trip], transfers: Transfers) -> None:
        self._places = stops.places
        self._transfers = transfers
        self.stop_routes: dict[str, set[str]] = defaultdict(set)
        """The names of those that call at each stop."""
        self._routes: dict[str, set[str]] = defaultdict(set)
        self._patterns: dict[str, set[int]] = defaultdict(set)
        for number, (route, called) in enumerate({(trip.route, trip.stops) for trip in trips}):
            for stop in called:
                self.stop_routes[stop].add(route)
                self._routes[stops.place_ids[stop]].add(route)
                self._patterns[stops.place_ids[stop]].add(number)

        self.members = {place: frozenset([place]) for place in self._places}
        """For each place, all those of its station."""
        self.made: list[Join] = []
        self.declined: list[Join] = []
        """Transfers of the feed that are not taken as one station."""
        for join in sorted(self._candidates(), key=lambda join: (join.ground, join.km)):
            here = self.members[join.one.id]
            there = self.members[join.other.id]
            if here == there:
                continue
            if join.ground is Ground.PLATFORMS or self._can_join(here, there):
                self.members.update(dict.fromkeys(here | there, here | there))
                self.made.append(join)
            elif join.ground is Ground.TRANSFER:
                self.declined.append(join)

    def routes_at(self, place: str) -> set[str]:
        """The names of those that call at a place."""
        return self._routes[place]

    def _candidates(self) -> Iterator[Join]:
        places = list(self._places.values())
        numbers = {place.id: number for number, place in enumerate(places)}
        pairs = pairs_within([place.point for place in places], _NAMESAKES_KM)
        for linked in self._transfers.linked:
            first, second = sorted(numbers[place] for place in linked)
            pairs.add((first, second))
        for first, second in sorted(pairs):
            one = places[first]
            other = places[second]
            km = km_between(one.point, other.point)
            if ground := self._ground(one, other, km):
                yield Join(ground, km, one, other)

    def _ground(self, one: Stop, other: Stop, km: float) -> Ground | None:
        are_namesakes = name_key(one.name) == name_key(other.name) and km <= _NAMESAKES_KM
        if are_namesakes and self._routes[one.id] & self._routes[other.id]:
            return Ground.PLATFORMS
        if frozenset([one.id, other.id]) in self._transfers.linked:
            return Ground.TRANSFER
        # A feed that lists its interchanges would have listed so long a walk.
        if are_namesakes and (km <= _NEAR_KM or not self._transfers.linked):
            return Ground.NAME
        return Ground.DISTANCE if km <= _NEAR_KM else None

    def _can_join(self, here: frozenset[str], there: frozenset[str]) -> bool:
        for one, other in product(here, there):
            km = km_between(self._places[one].point, self._places[other].point)
            is_barred = frozenset([one, other]) in self._transfers.barred
            if km > WIDEST_STATION_KM or is_barred or self._patterns[one] & self._patterns[other]:
                return False
        return True
