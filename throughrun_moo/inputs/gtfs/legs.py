"""A route's trips as legs: stretches that a service of the model could run."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from throughrun_moo.domain.errors import listing
from throughrun_moo.inputs.gtfs.paths import Path, is_ring
from throughrun_moo.inputs.gtfs.patterns import Neighbour, with_every_call
from throughrun_moo.inputs.gtfs.stations import Stations
from throughrun_moo.inputs.gtfs.trips import StopHops, Trip, stop_hops

_NAMES_SHOWN = 30


@dataclass(frozen=True, eq=False)
class Leg:
    """A trip, or a part of one, that neither reverses nor passes a station twice.

    It may go once round a ring.
    """

    trip: Trip
    path: Path
    """Every station that it passes."""
    calls: tuple[int, ...]
    """For each stop of the trip, its position in `path`."""

    def second_at(self, position: int) -> float:
        """When the trip leaves or passes the station at this position in `path`."""
        return float(np.interp(position, self.calls, self.trip.seconds))


@dataclass
class RouteLegs:
    """All that a route's trips run, and what had to give way."""

    legs: list[Leg] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    looped: set[str] = field(default_factory=set)
    """The stations that only a one-way loop reaches."""


def legs_of(
    name: str, trips: Sequence[Trip], stations: Stations, others: Sequence[StopHops] = ()
) -> RouteLegs:
    """The legs of one route.

    Args:
        name: The route's, for the notes.
        trips: Its trips.
        stations: Those of the feed.
        others: The hops of each other route, whose track its trains may borrow.
    """
    found = RouteLegs()
    pieces = [piece for trip in trips for piece in _pieces(trip, stations)]
    patterns: Counter[Path] = Counter()
    for trip, pattern in pieces:
        patterns[pattern] += trip.runs
    paths = with_every_call(patterns, stations, list(_neighbours(trips, others, stations)))
    loops = _one_way_loops(list(paths.values()))
    calls = {pattern: _positions(pattern, path) for pattern, path in paths.items()}
    for trip, pattern in pieces:
        found.legs += _off_loops(Leg(trip, paths[pattern], calls[pattern]), loops)

    kept = {station for path in {leg.path for leg in found.legs} for station in path}
    passed = [
        station
        for pattern, path in paths.items()
        for station in path
        if station in kept and station not in pattern
    ]
    if passed:
        found.notes.append(
            f"Some trains of {name} pass {listing(dict.fromkeys(passed), _NAMES_SHOWN)} without "
            "calling, or call in one direction only. They are folded into the line, where every "
            "train stops everywhere."
        )
    if loops:
        on_loops = dict.fromkeys(start for start, _ in loops)
        found.looped = on_loops.keys() - kept
        lost = [station for station in on_loops if station in found.looped] or on_loops
        what = f"The loop of {name}" if found.legs else f"Route {name}"
        found.left_out.append(
            f"{what}, through {listing(lost, _NAMES_SHOWN)}: it is a one-way loop, and every "
            "service of a plan runs both ways. To keep its stations, add them to stations.csv."
        )
    rings = {leg.trip.id for leg in found.legs if is_ring(leg.path)}
    if any(leg.trip.id in rings and not is_ring(leg.path) for leg in found.legs):
        found.notes.append(
            f"Some trains of {name} pass a station twice. Their lap of the ring and the rest of "
            "their trip count as separate services, between which riders change."
        )
    return found


def _neighbours(
    trips: Sequence[Trip], others: Sequence[StopHops], stations: Stations
) -> Iterator[Neighbour]:
    own = stop_hops(trips)
    for theirs in others:
        called = {stations.name_of(stop) for hop in theirs for stop in hop}
        yield Neighbour(called, {frozenset(map(stations.name_of, hop)) for hop in own & theirs})


def _pieces(trip: Trip, stations: Stations) -> Iterator[tuple[Trip, Path]]:
    """A trip cut where it reverses, and where a lap starts and ends; each with its stations."""
    names = list(map(stations.name_of, trip.stops))
    firsts = [next(same) for _, same in groupby(range(len(names)), names.__getitem__)]
    cuts = [0]
    seen: dict[str, int] = {}
    for position, call in enumerate(firsts):
        earlier = seen.get(names[call], -1)
        if earlier >= cuts[-1]:
            reverses = position - earlier == 2
            cuts += [position - 1] if reverses else [earlier, position]
        seen[names[call]] = position
    for start, end in pairwise([*cuts, len(firsts) - 1]):
        if start < end:
            calls = firsts[start : end + 1]
            yield trip.only(calls), tuple(names[call] for call in calls)


def _positions(pattern: Path, path: Path) -> tuple[int, ...]:
    positions = [0]
    for station in pattern[1:]:
        positions.append(path.index(station, positions[-1] + 1))
    return tuple(positions)


def _one_way_loops(paths: list[Path]) -> dict[tuple[str, str], None]:
    """The hops that no train runs back, and that lead round to their own start."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    hops = dict.fromkeys(hop for path in paths for hop in pairwise(path))
    one_way = [hop for hop in hops if hop[::-1] not in hops]
    if not one_way:
        return {}
    names, ends = np.unique(np.array(one_way, dtype=object), return_inverse=True)
    starts, finishes = ends.reshape(-1, 2).T.astype(np.int32)
    graph = coo_array((np.ones(len(one_way)), (starts, finishes)), shape=(len(names),) * 2)
    _, parts = connected_components(graph, connection="strong")
    is_looped = parts[starts] == parts[finishes]
    return dict.fromkeys(hop for hop, looped in zip(one_way, is_looped, strict=True) if looped)


def _off_loops(leg: Leg, loops: dict[tuple[str, str], None]) -> Iterator[Leg]:
    """The stretches of a leg that keep off the loops, each from call to call."""
    if not loops:
        yield leg
        return

    def is_looped(call: int) -> bool:
        stretch = leg.path[leg.calls[call] : leg.calls[call + 1] + 1]
        return any(hop in loops for hop in pairwise(stretch))

    for looped, steps in groupby(range(len(leg.calls) - 1), is_looped):
        if not looped:
            kept = list(steps)
            kept.append(kept[-1] + 1)
            start = leg.calls[kept[0]]
            yield replace(
                leg,
                trip=leg.trip.only(kept),
                path=leg.path[start : leg.calls[kept[-1]] + 1],
                calls=tuple(leg.calls[call] - start for call in kept),
            )
