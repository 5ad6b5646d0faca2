"""The lines that cover the track of an hour's trains, and which of them share that track."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import combinations, groupby, pairwise, product

from throughrun_moo.domain.names import unused_name
from throughrun_moo.inputs.gtfs.feed.routes import FeedRoute
from throughrun_moo.inputs.gtfs.feed.shapes import Shapes
from throughrun_moo.inputs.gtfs.feed.trips import FeedTrip
from throughrun_moo.inputs.gtfs.trains.journeys import Journey
from throughrun_moo.inputs.gtfs.trains.legs import Leg
from throughrun_moo.inputs.gtfs.trains.paths import (
    Section,
    StationPath,
    is_ring,
    one_path,
    sections_of,
)

_SAME_STOPS = "the same stops"
_SAME_SHAPE = "the same shape"
_SAME_ROUTE = "being one route"


@dataclass(eq=False)
class DraftLine:
    """A line, before it is measured."""

    route: FeedRoute
    path: StationPath
    name: str = field(default="", init=False)

    @property
    def sections(self) -> tuple[Section, ...]:
        """In running order."""
        return sections_of(self.path)


_TwoLines = tuple[DraftLine, DraftLine]


class TrackEvidence:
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
        self._samples: dict[tuple[str, Section], dict[str, tuple[FeedTrip, int]]] = defaultdict(
            dict
        )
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


def draft_lines(
    routes: Sequence[FeedRoute], trains: Mapping[Journey, int], evidence: TrackEvidence
) -> list[DraftLine]:
    """The lines of each route in turn.

    A route's first line is the way that most of its trains take. Trains that need more track
    lengthen a line of their route, or make another. The rest will be extra services.

    Args:
        routes: Those without trains get no line.
        trains: How many run each journey.
        evidence: Says whether a train is on the track of another route's line.
    """
    ways = {route: _ways(route.name, trains) for route in routes}
    lines = [
        DraftLine(route, max(own, key=lambda way: (own[way], len(way))))
        for route, own in ways.items()
        if own
    ]
    others = [
        (count * len(way), route, way) for route in routes for way, count in ways[route].items()
    ]
    for _, route, way in sorted(others, key=lambda other: -other[0]):
        if not _is_covered(route, way, lines, evidence):
            _add_way(route, way, lines)

    found: list[DraftLine] = []
    for route in routes:
        own = [line for line in lines if line.route is route]
        for line in own:
            if not any(set(line.sections) < set(other.sections) for other in own):
                _name_line(line, [other for other in found if other.route is route], found, routes)
                found.append(line)
    return found


def line_notes(lines: Sequence[DraftLine], evidence: TrackEvidence) -> Iterator[str]:
    """On each route that is not one plain line, and on each line that may be no line."""
    for route in dict.fromkeys(line.route for line in lines):
        own = [line for line in lines if line.route is route]
        if len(own) > 1:
            meets = any(set(own[0].path) & set(line.path) for line in own[1:])
            why = "branches" if meets else "is in separate parts"
            names = "; ".join(line.name for line in own)
            yield f"Route {route.name!r} {why}, so it is {len(own)} lines: {names}."
    for line in lines:
        if is_ring(line.path):
            yield f"{line.name} is a ring."
        hosts = (
            other
            for other in lines
            if other.route is not line.route
            and len(other.path) > len(line.path)
            and _is_covered(line.route, line.path, [other], evidence)
        )
        if host := next(hosts, None):
            yield (
                f"{line.name} runs only on a stretch of {host.name}. It is a line of its own, so "
                "plans keep it. If it is that line's short-turn, choose the routes with --route, "
                f"and give these as {host.route.typed}+{line.route.typed}."
            )


class SharedTrack:
    """Lines that list the same section share it only if the feed shows one track.

    Args:
        lines: In the order listed.
        evidence: On their routes.
    """

    def __init__(self, lines: Sequence[DraftLine], evidence: TrackEvidence) -> None:
        self._lines = lines
        self._reasons: dict[_TwoLines, dict[Section, str | None]] = {}
        """For each two lines, and each section that both list, why it is one track."""
        for one, other in combinations(lines, 2):
            routes = one.route.name, other.route.name
            if common := set(one.sections).intersection(other.sections):
                self._reasons[one, other] = {s: evidence.same_track(*routes, s) for s in common}

        # The key holds for a whole line, so it goes to the one that loses least by it.
        self.separate: set[DraftLine] = set()
        while clashes := [pair for pair in self._sharing() if None in self._reasons[pair].values()]:
            involved = [line for pair in clashes for line in pair]
            chosen = min(involved[::-1], key=lambda line: (self._loss(line), -involved.count(line)))
            self.separate.add(chosen)

    def users(self, line: DraftLine, section: Section) -> list[DraftLine]:
        """The lines on the track that a line has for a section, itself among them."""
        if line in self.separate:
            return [line]
        return [one for one in self._lines if one not in self.separate and section in one.sections]

    def account(self) -> list[str]:
        """A sentence on each shared stretch, and on each two lines that are kept apart."""
        return [*self._shared_stretches(), *self._kept_apart()]

    def _shared_stretches(self) -> Iterator[str]:
        for line in self._lines:
            start = 0
            for users, same in groupby(line.sections, partial(self.users, line)):
                sections = list(same)
                if users[0] is line and len(users) > 1:
                    reasons = {self._reasons[line, one][s] for one in users[1:] for s in sections}
                    yield (
                        f"{line.path[start]} to {line.path[start + len(sections)]} is shared "
                        f"track, by {' or '.join(sorted(filter(None, reasons)))}: "
                        f"{'; '.join(one.name for one in users)}."
                    )
                start += len(sections)

    def _kept_apart(self) -> Iterator[str]:
        for pair, reasons in self._reasons.items():
            both = " and ".join(line.name for line in pair)
            separate = " and ".join(line.name for line in pair if line in self.separate)
            if unshown := sum(reason is None for reason in reasons.values()):
                yield (
                    f"{both} run side by side over {unshown} section(s), where neither stops nor "
                    f"shapes show one track. So separate_track is set for {separate}."
                )
            if separate and unshown < len(reasons):
                yield (
                    f"{both} do share {len(reasons) - unshown} section(s), but separate_track "
                    f"holds for the whole of {separate}, so the model has them apart there too."
                )

    def _sharing(self) -> list[_TwoLines]:
        return [pair for pair in self._reasons if self.separate.isdisjoint(pair)]

    def _loss(self, line: DraftLine) -> int:
        pairs = (pair for pair in self._sharing() if line in pair)
        return sum(reason is not None for pair in pairs for reason in self._reasons[pair].values())


def _ways(route: str, trains: Mapping[Journey, int]) -> Counter[StationPath]:
    """The trains of a route on each way, which is listed as its direction 0 runs."""
    listed: dict[frozenset[Section], StationPath] = {}
    ways: Counter[StationPath] = Counter()
    for journey in sorted(trains, key=lambda journey: not journey.legs[0].trip.forward):
        own = [leg.path for leg in journey.legs if leg.trip.route == route]
        for path in [journey.path] if len(own) == len(journey.legs) else own:
            ways[listed.setdefault(frozenset(sections_of(path)), path)] += trains[journey]
    return ways


def _is_covered(
    route: FeedRoute, way: StationPath, lines: Sequence[DraftLine], evidence: TrackEvidence
) -> bool:
    """Only a ring of its own route covers a ring, since no other service can circle."""
    sections = set(sections_of(way))
    if is_ring(way):
        return any(line.route is route and set(line.sections) == sections for line in lines)
    for line in lines:
        common = sections.intersection(line.sections)
        sections -= {s for s in common if evidence.same_track(route.name, line.route.name, s)}
    return not sections


def _add_way(route: FeedRoute, way: StationPath, lines: list[DraftLine]) -> None:
    for line in lines:
        if line.route is route:
            longer = one_path({*line.sections, *sections_of(way)}, line.path)
            if longer:
                line.path = longer
                return
    lines.append(DraftLine(route, way))


def _name_line(
    line: DraftLine,
    kin: Sequence[DraftLine],
    earlier: Sequence[DraftLine],
    routes: Sequence[FeedRoute],
) -> None:
    """Name a branch after a station that only it has, at an end if it can be."""
    if any(other.path == line.path[::-1] for other in earlier):
        line.path = line.path[::-1]  # or it would look like the other's way back
    line.name = line.route.name
    if kin:
        theirs = {station for other in kin for station in other.path}
        ends_first = (line.path[-1], *line.path)
        station = next((name for name in ends_first if name not in theirs), line.path[-1])
        taken = [*(route.name for route in routes), *(other.name for other in earlier)]
        line.name = unused_name(f"{line.name} ({station})", taken)
