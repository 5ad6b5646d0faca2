"""The lines that cover the track of an hour's trains."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from throughrun_moo.domain.names import unused_name
from throughrun_moo.inputs.gtfs.evidence import Evidence
from throughrun_moo.inputs.gtfs.journeys import Journey
from throughrun_moo.inputs.gtfs.paths import Path, Section, is_ring, one_path, sections_of
from throughrun_moo.inputs.gtfs.routes import FeedRoute


@dataclass(eq=False)
class Outline:
    """A line, before it is measured."""

    route: FeedRoute
    path: Path
    name: str = field(default="", init=False)

    @property
    def sections(self) -> tuple[Section, ...]:
        """In running order."""
        return sections_of(self.path)


def outlines(
    routes: Sequence[FeedRoute], trains: Mapping[Journey, int], evidence: Evidence
) -> list[Outline]:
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
        Outline(route, max(own, key=lambda way: (own[way], len(way))))
        for route, own in ways.items()
        if own
    ]
    others = [
        (count * len(way), route, way) for route in routes for way, count in ways[route].items()
    ]
    for _, route, way in sorted(others, key=lambda other: -other[0]):
        if not _is_covered(route, way, lines, evidence):
            _add(route, way, lines)

    found: list[Outline] = []
    for route in routes:
        own = [line for line in lines if line.route is route]
        for line in own:
            if not any(set(line.sections) < set(other.sections) for other in own):
                _name(line, [other for other in found if other.route is route], found, routes)
                found.append(line)
    return found


def line_notes(lines: Sequence[Outline], evidence: Evidence) -> Iterator[str]:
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


def _ways(route: str, trains: Mapping[Journey, int]) -> Counter[Path]:
    """The trains of a route on each way, which is listed as its direction 0 runs."""
    listed: dict[frozenset[Section], Path] = {}
    ways: Counter[Path] = Counter()
    for journey in sorted(trains, key=lambda journey: not journey.legs[0].trip.forward):
        own = [leg.path for leg in journey.legs if leg.trip.route == route]
        for path in [journey.path] if len(own) == len(journey.legs) else own:
            ways[listed.setdefault(frozenset(sections_of(path)), path)] += trains[journey]
    return ways


def _is_covered(route: FeedRoute, way: Path, lines: Sequence[Outline], evidence: Evidence) -> bool:
    """Only a ring of its own route covers a ring, since no other service can circle."""
    sections = set(sections_of(way))
    if is_ring(way):
        return any(line.route is route and set(line.sections) == sections for line in lines)
    for line in lines:
        common = sections.intersection(line.sections)
        sections -= {s for s in common if evidence.same_track(route.name, line.route.name, s)}
    return not sections


def _add(route: FeedRoute, way: Path, lines: list[Outline]) -> None:
    for line in lines:
        if line.route is route:
            longer = one_path({*line.sections, *sections_of(way)}, line.path)
            if longer:
                line.path = longer
                return
    lines.append(Outline(route, way))


def _name(
    line: Outline, kin: Sequence[Outline], earlier: Sequence[Outline], routes: Sequence[FeedRoute]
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
