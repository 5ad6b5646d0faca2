"""A feed's stations: which places make one, their names and aliases, and an account of it."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations, product

from throughrun_moo.domain.errors import listing
from throughrun_moo.domain.names import name_key, name_outside, plain_name
from throughrun_moo.domain.track.geography import Point, km_between, pairs_within
from throughrun_moo.domain.track.lines import Station
from throughrun_moo.inputs.gtfs.feed.stops import Stop, Stops, Transfers
from throughrun_moo.inputs.gtfs.feed.trips import FeedTrip

_NEAR_KM = 0.2
_NAMESAKES_KM = 0.4
WIDEST_STATION_KM = 0.6


class JoinReason(IntEnum):
    """Why two places may be one station. The surest comes first."""

    PLATFORMS = 1
    """They have one name, and one route calls at both."""
    TRANSFER = 2
    NAME = 3
    DISTANCE = 4


_REASONS = {
    JoinReason.TRANSFER: "by transfers.txt",
    JoinReason.NAME: "by name and distance",
    JoinReason.DISTANCE: "by distance alone",
}


@dataclass(frozen=True)
class PlaceJoin:
    """Two places that may be one station."""

    reason: JoinReason
    km: float
    one: Stop
    other: Stop


class Stations:
    """The stations at which some trips call.

    Args:
        stops: Their stops.
        trips: An interchange of several names takes the one on the route that comes first here.
        transfers: The feed's own rules.
    """

    def __init__(self, stops: Stops, trips: Sequence[FeedTrip], transfers: Transfers) -> None:
        self.stops = stops
        self._joins = Interchanges(stops, trips, transfers)
        self.points: dict[str, Point] = {}
        """By name."""
        self._names: dict[str, str] = {}
        """The station of each place."""
        self._namesakes: list[tuple[str, str]] = []
        self._name_all(list(dict.fromkeys(trip.route for trip in trips)))
        self._aliases, self._shared_codes = self._find_aliases()

    def name_of(self, stop: str) -> str:
        """The station of a stop that is called at."""
        return self._names[self.stops.place_ids[stop]]

    def km(self, one: str, other: str) -> float:
        """In a straight line."""
        return km_between(self.points[one], self.points[other])

    def station(self, name: str, km: float, turnback: bool) -> Station:
        """As a line lists it."""
        lat, lon = self.points[name]
        return Station(name, round(km, 3), turnback, lat, lon, aliases=self._aliases[name])

    def account(self, written: Container[str]) -> list[str]:
        """Sentences on every join, and on what was kept apart, for the stations that are used."""
        return [*self._parents(written), *self._joined(written), *self._apart(written)]

    def _name_all(self, routes: list[str]) -> None:
        def first_route(place: Stop) -> int:
            return min(map(routes.index, self._joins.routes_at(place.id)))

        stations: dict[frozenset[str], list[Stop]] = defaultdict(list)
        for place in self.stops.places.values():
            stations[self._joins.members[place.id]].append(place)
        taken: dict[str, str] = {}
        for ids, places in stations.items():
            key = name_key(min(places, key=first_route).name)
            chief = next(place for place in places if name_key(place.name) == key)
            name = chief.name
            if key in taken:
                name = name_outside(plain_name(f"{name} ({chief.id})"), taken)
                self._namesakes.append((taken[key], name))
            taken[name_key(name)] = name
            self.points[name] = chief.point
            self._names.update(dict.fromkeys(ids, name))

    def _find_aliases(self) -> tuple[dict[str, tuple[str, ...]], list[str]]:
        """Each station's other names, IDs and codes; and the codes that fit several stations."""
        stops = [*self.stops.places.values(), *self.stops.called.values()]
        spellings = [(stop.name, stop) for stop in stops]
        codes = [(plain_name(code), stop) for stop in stops for code in (stop.code, stop.id)]
        meanings: dict[str, set[str]] = defaultdict(set)
        for name in self.points:
            meanings[name_key(name)].add(name)
        for text, stop in spellings + codes:
            meanings[name_key(text)].add(self._names.get(stop.id) or self.name_of(stop.id))

        aliases: dict[str, list[str]] = {name: [] for name in self.points}
        listed = {"", *map(name_key, self.points)}
        for text, _ in spellings + codes:
            station, *others = meanings[name_key(text)]
            if not others and name_key(text) not in listed and not {";", "；"} & set(text):
                aliases[station].append(text)
                listed.add(name_key(text))
        unlike_names = (code for code, stop in codes if code not in ("", stop.name))
        shared = (code for code in unlike_names if len(meanings[name_key(code)]) > 1)
        return {name: tuple(own) for name, own in aliases.items()}, list(dict.fromkeys(shared))

    def _parents(self, written: Container[str]) -> Iterator[str]:
        """Where only a parent station says that routes meet."""
        platforms: dict[str, list[Stop]] = defaultdict(list)
        for stop in self.stops.called.values():
            platforms[self.stops.place_ids[stop.id]].append(stop)
        routes = self._joins.stop_routes
        found = []
        for place, stops in platforms.items():
            walks = [
                km_between(one.point, other.point)
                for one, other in combinations(stops, 2)
                if routes[one.id].isdisjoint(routes[other.id])
            ]
            if walks and self._names[place] in written:
                found.append(f"{self._names[place]} ({_distance(max(walks))})")
        if found:
            yield f"Platforms of different routes, joined by a parent station: {'; '.join(found)}."

    def _joined(self, written: Container[str]) -> Iterator[str]:
        made = [join for join in self._joins.made if self._names[join.one.id] in written]
        platforms = [
            f"{self._names[join.one.id]} ({_distance(join.km)})"
            for join in made
            if join.reason is JoinReason.PLATFORMS
        ]
        if platforms:
            yield f"Stops of one name on one route, joined: {'; '.join(platforms)}."
        for join in made:
            if join.reason is not JoinReason.PLATFORMS:
                yield (
                    f"{_titled(join.one)} and {_titled(join.other)}, {_distance(join.km)} apart, "
                    f"are joined {_REASONS[join.reason]}, as {self._names[join.one.id]}."
                )

    def _apart(self, written: Container[str]) -> Iterator[str]:
        for first, second in self._namesakes:
            if second in written:
                yield (
                    f"Two stations {_distance(self.km(first, second))} apart are both called "
                    f"{first!r}. They are not joined, and one is now {second!r}. Demand must "
                    "give that name for it, or its ID."
                )
        for join in self._joins.declined:
            if self._names[join.one.id] in written and self._names[join.other.id] in written:
                is_far = join.km > WIDEST_STATION_KM
                why = "that is too far" if is_far else "their lines would call at it twice"
                yield (
                    f"transfers.txt links {_titled(join.one)} and {_titled(join.other)}, "
                    f"{_distance(join.km)} apart. They are not one station, since {why}."
                )
        if self._shared_codes:
            yield (
                "These IDs or codes fit several stations, so they are no aliases: "
                f"{listing(self._shared_codes)}."
            )


class Interchanges:
    """The places, gathered into stations.

    Apart from a station's own platforms, no join makes a trip call twice at one station, widens
    a station beyond `WIDEST_STATION_KM`, or overrules a transfer that the feed bars.

    Args:
        stops: The places.
        trips: Those that call there.
        transfers: The feed's own rules.
    """

    def __init__(self, stops: Stops, trips: Sequence[FeedTrip], transfers: Transfers) -> None:
        self._places = stops.places
        self._transfers = transfers
        self.stop_routes: dict[str, set[str]] = defaultdict(set)
        """The names of those that call at each stop."""
        self._routes: dict[str, set[str]] = defaultdict(set)
        self._call_lists: dict[str, set[int]] = defaultdict(set)
        for number, (route, called) in enumerate({(trip.route, trip.stops) for trip in trips}):
            for stop in called:
                self.stop_routes[stop].add(route)
                self._routes[stops.place_ids[stop]].add(route)
                self._call_lists[stops.place_ids[stop]].add(number)

        self.members = {place: frozenset([place]) for place in self._places}
        """For each place, all those of its station."""
        self.made: list[PlaceJoin] = []
        self.declined: list[PlaceJoin] = []
        """Transfers of the feed that are not taken as one station."""
        for join in sorted(self._candidates(), key=lambda join: (join.reason, join.km)):
            here = self.members[join.one.id]
            there = self.members[join.other.id]
            if here == there:
                continue
            if join.reason is JoinReason.PLATFORMS or self._can_join(here, there):
                self.members.update(dict.fromkeys(here | there, here | there))
                self.made.append(join)
            elif join.reason is JoinReason.TRANSFER:
                self.declined.append(join)

    def routes_at(self, place: str) -> set[str]:
        """The names of those that call at a place."""
        return self._routes[place]

    def _candidates(self) -> Iterator[PlaceJoin]:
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
            if reason := self._reason(one, other, km):
                yield PlaceJoin(reason, km, one, other)

    def _reason(self, one: Stop, other: Stop, km: float) -> JoinReason | None:
        are_namesakes = name_key(one.name) == name_key(other.name) and km <= _NAMESAKES_KM
        if are_namesakes and self._routes[one.id] & self._routes[other.id]:
            return JoinReason.PLATFORMS
        if frozenset([one.id, other.id]) in self._transfers.linked:
            return JoinReason.TRANSFER
        # A feed that lists its interchanges would have listed so long a walk.
        if are_namesakes and (km <= _NEAR_KM or not self._transfers.linked):
            return JoinReason.NAME
        return JoinReason.DISTANCE if km <= _NEAR_KM else None

    def _can_join(self, here: frozenset[str], there: frozenset[str]) -> bool:
        for one, other in product(here, there):
            km = km_between(self._places[one].point, self._places[other].point)
            is_barred = frozenset([one, other]) in self._transfers.barred
            if (
                km > WIDEST_STATION_KM
                or is_barred
                or self._call_lists[one] & self._call_lists[other]
            ):
                return False
        return True


def _titled(stop: Stop) -> str:
    return repr(stop.name) if stop.id == stop.name else f"{stop.name!r} (stop {stop.id})"


def _distance(km: float) -> str:
    return f"{1000 * km:.0f} m" if km < 1 else f"{km:,.1f} km"
