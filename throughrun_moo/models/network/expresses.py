"""The sets of stops that a search tries, and the names of the expresses that it shows.

A route that may pass n stations has 2ⁿ − 1 expresses. Where all routes together have few, a search
gets them all. Otherwise it starts from nested sets of the quietest stations, with *zones* where
there is room, and asks for the `neighbours` of those that do well.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple, TypeVar

import numpy as np

from throughrun_moo.domain.checks import MAX_FREQUENCY
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.names import name_key, name_outside
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route, extra_route
from throughrun_moo.domain.track.stops import plain_stations, too_short_sections
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.route_table import Plans, RouteTable

MOST_STARTS = 600  # each is tried beside a few plans, within a part of one search's budget
_LEAST_SIZES = 2  # of nested sets on one route. Past that, the shortest routes are left out.
_MOST_WIDE = 150  # of each kind of wide neighbour
_Item = TypeVar("_Item")


class Starts(NamedTuple):
    """The expresses that a search begins with. They have no names yet."""

    routes: list[Route]
    has_every_express: bool


class Expresses:
    """Those that `extra.express` allows in one scenario.

    Args:
        scenario: Its demand says which stations are quiet.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        trips = scenario.demand.trips
        self._trips_at = dict(zip(scenario.network.names, trips.sum(0) + trips.sum(1), strict=True))
        self._plain = plain_stations(scenario.network)
        self._is_too_short = too_short_sections(scenario)

    def starts(self, routes: Iterable[Route]) -> Starts:
        """Those on the track of some routes. The lines' own get every size of nested set."""
        scenario = self._scenario
        bases: dict[frozenset[int], Route] = {}
        for route in sorted(routes, key=lambda one: one.kind != "own"):
            bases.setdefault(route.track, self.stopping(route))
        passable = {
            base: stations
            for base in bases.values()
            if (stations := self._passable(base))
            and not scenario.closures.cuts(base)
            and not scenario.locks.bars(replace(base, skips=frozenset(stations)))
        }
        if sum(2 ** len(stations) - 1 for stations in passable.values()) <= MOST_STARTS:
            every = [
                replace(base, skips=frozenset(skips))
                for base, stations in passable.items()
                for size in range(1, len(stations) + 1)
                for skips in combinations(stations, size)
            ]
            return Starts(every, has_every_express=True)

        found: list[Route] = []
        in_turn = sorted(passable, key=lambda one: (one.kind != "whole-line", -len(passable[one])))
        for done, base in enumerate(in_turn):
            room = MOST_STARTS - len(found)
            share = room if base.kind == "whole-line" else room // (len(in_turn) - done)
            found += self._nested(base, max(share, _LEAST_SIZES)) if room > 0 else []
        if (room := MOST_STARTS - len(found)) > 0:
            found += _spread([zone for base in in_turn for zone in self._zones(base)], room)
        return Starts(found, has_every_express=False)

    def neighbours(self, route: Route, *, widely: bool = False) -> list[Route]:
        """An extra service's route with one stop more, or one fewer.

        One that stops everywhere has its nested sets instead, which `starts` may have left out.

        Args:
            route: With any stops.
            widely: Whether to add those with one stop moved, and the zones.
                Under a limit on track or loads, single stops often lead to neither.
        """
        base = self.stopping(route)
        stations = self._passable(base)
        if not route.skips:
            return self._nested(base, len(stations))
        sets = [route.skips ^ {station} for station in stations]
        zones: Sequence[Route] = ()
        if widely:
            pairs = (set(pair) for pair in combinations(stations, 2))
            moved = [route.skips ^ pair for pair in pairs if len(pair & route.skips) == 1]
            sets += _spread(moved, _MOST_WIDE)
            zones = _spread(self._zones(base), _MOST_WIDE)
        return [*(replace(base, skips=skips) for skips in sets if skips), *zones]

    def stopping(self, route: Route) -> Route:
        """The route of an unnamed extra service on the same track, which stops everywhere."""
        if route.is_ring:
            return replace(route, name="", kind="whole-line", skips=frozenset())
        return extra_route(self._scenario.network, "", route.stations[0], route.sections)

    def _passable(self, route: Route) -> list[str]:
        """The stations that it may skip, from the quietest."""
        is_short = self._is_too_short[list(route.sections)]
        between = zip(route.stations[1:-1], is_short[:-1] | is_short[1:], strict=True)
        stations = [name for name, is_barred in between if name in self._plain and not is_barred]
        return sorted(stations, key=self._trips_at.__getitem__)

    def _nested(self, base: Route, most: int) -> list[Route]:
        """At most so many, of sizes that are evenly spread."""
        stations = self._passable(base)
        count = min(most, len(stations))
        sizes = np.ceil((np.arange(count) + 0.5) * len(stations) / max(count, 1)).astype(int)
        return [replace(base, skips=frozenset(stations[:size])) for size in sizes]

    def _zones(self, base: Route) -> list[Route]:
        """Each that skips all it may along one stretch, and stops everywhere else."""
        stations = sorted(self._passable(base), key=base.stations.index)
        bounds = combinations(range(len(stations) + 1), 2)
        return [replace(base, skips=frozenset(stations[first:last])) for first, last in bounds]


def _spread(items: Sequence[_Item], most: int) -> Sequence[_Item]:
    """At most so many, evenly spread."""
    return items[:: max(math.ceil(len(items) / most), 1)]


def firsts_of_kinds(table: RouteTable, plans: Plans) -> Ints:
    """The position of the first plan of each *kind*: the tracks and frequencies of its expresses.

    A cap may allow one more express only once they skip much, so each kind needs its own search.
    """
    numbers: dict[frozenset[int], int] = {}
    tracks = np.array([numbers.setdefault(route.track, len(numbers)) for route in table.routes])
    codes = tracks[plans.routes] * (MAX_FREQUENCY + 1) + plans.frequencies
    kinds = np.sort(table.runs_express(plans) * codes, axis=1)
    _, firsts = np.unique(kinds, axis=0, return_index=True)
    return np.sort(firsts)


def require_passable_station(scenario: Scenario) -> None:
    """Refuse `extra.express` where `stop_min` is too long for every station that may be skipped."""
    network = scenario.network
    stations = plain_stations(network)
    is_too_short = too_short_sections(scenario)
    if stations and all(is_too_short[list(network.sections_at[name])].any() for name in stations):
        raise InputError(
            f"{scenario.place}: operation.stop_min is {scenario.operation.stop_min:g}, and each "
            "station that an express could skip has a section beside it that takes no longer. "
            "Lower stop_min, or remove extra.express."
        )


class ExpressNames:
    """Names a route only when it is first shown, so that few names need a number.

    Args:
        scenario: No name is that of one of its lines or services.
    """

    def __init__(self, scenario: Scenario) -> None:
        listed = scenario.extra_allowed.candidates or ()
        known: Sequence[str] = [
            *(line.name for line in scenario.network.lines),
            *(piece.route.name for piece in scenario.stated_services),
            *(service.name for service in listed),
        ]
        self._taken = set(map(name_key, known))
        self._names: dict[Hashable, str] = {}
        self._today = [one for _, one, _ in scenario.stated_services if one.kind != "own"]

    def named(self, route: Route) -> Route:
        """The route, with a name such as `Coast to Central express` if it has none."""
        return self._named(route, route.identity)

    def of_changes(self, routes: Sequence[Route]) -> list[Route]:
        """Those of one plan of `improve`, in which a name does not stand for one set of stops.

        So a service of the baseline keeps its name with other stops, and rungs share a new one.
        """
        gone = {one.track: one for one in self._today if one not in routes}
        found = []
        for number, route in enumerate(routes):
            alike = sum(not one.name and one.track == route.track for one in routes[:number])
            if not route.name and route.track in gone:
                found.append(replace(gone.pop(route.track), skips=route.skips))
            else:
                found.append(self._named(route, (route.track, bool(route.skips), alike)))
        return found

    def _named(self, route: Route, key: Hashable) -> Route:
        if route.name:
            return route
        if key not in self._names:
            where = route.line if route.is_ring else " to ".join(route.ends)
            name = name_outside(f"{where}{' express' * bool(route.skips)}", self._taken)
            self._taken.add(name_key(name))
            self._names[key] = name
        return replace(route, name=self._names[key])
