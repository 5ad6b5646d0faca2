"""Track that is closed, and the pieces into which that cuts a service."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from throughrun_moo.domain.errors import InputError, Problems, listing
from throughrun_moo.domain.names import name_key, name_outside
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.track.lines import Line
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route, extra_route


class Stretch(NamedTuple):
    """The track of one line between two of its stations."""

    start: str
    end: str
    line: str
    sections: tuple[int, ...]


class Piece(NamedTuple):
    """What a closure leaves of a service: all of it, or a part with the same trains."""

    service: Service
    route: Route
    whole: Route
    """That of the service which it comes from."""


class Closures:
    """A scenario's `closed`, as sections. A section is closed to every line that lists it.

    Args:
        network: The track.
        closed: For each closure, two stations, and perhaps the line between them that is meant.
    """

    def __init__(self, network: Network, closed: Sequence[Sequence[str]]) -> None:
        self._network = network
        self.stretches: list[Stretch] = []
        problems = Problems()
        for number, names in enumerate(closed, start=1):
            with problems.gather(f"closed[{number}]: "):
                self.stretches.append(find_stretch(network, names))
        problems.raise_any()
        self.sections = frozenset(n for stretch in self.stretches for n in stretch.sections)

    def cuts(self, route: Route) -> bool:
        """Whether a route runs over closed track."""
        return not self.sections.isdisjoint(route.sections)

    def cut_back(self, running: Sequence[tuple[Service, Route]]) -> list[Piece]:
        """Each service, up to the nearest places where it can turn on either side of a closure."""
        taken = {name_key(line.name) for line in self._network.lines}
        taken |= {name_key(route.name) for _, route in running}
        pieces = []
        for service, whole in running:
            if not self.cuts(whole):
                pieces.append(Piece(service, whole, whole))
                continue
            for steps in self._open_parts(whole):
                name = name_outside(self._name_of(steps, whole), taken)
                taken.add(name_key(name))
                sections, (start, *_) = zip(*steps, strict=True)
                route = extra_route(self._network, name, start, sections)
                route = replace(route, skips=whole.skips.intersection(route.stations[1:-1]))
                part = Service.on(route, service.frequency, service.cars)
                pieces.append(Piece(part, route, whole))
        return pieces

    def _open_parts(self, route: Route) -> Iterator[list[tuple[int, str]]]:
        """The `Route.steps` of each part that is open, between its outermost places to turn."""
        network = self._network
        steps = route.steps
        if route.is_ring:
            first = next(n for n, (section, _) in enumerate(steps) if section in self.sections)
            steps = steps[first:] + steps[:first]
        for is_closed, group in groupby(steps, lambda step: step[0] in self.sections):
            part = [] if is_closed else list(group)
            while part and part[0] not in network.turning_lines:
                del part[0]
            while part and (part[-1][0], network.far_end(*part[-1])) not in network.turning_lines:
                del part[-1]
            if part:
                yield part

    def _name_of(self, steps: Sequence[tuple[int, str]], whole: Route) -> str:
        ends = f"{steps[0][1]} to {self._network.far_end(*steps[-1])}"
        return ends if whole.is_named_by_ends else f"{ends} ({self._network.label(whole.name)})"


def find_stretch(network: Network, names: Sequence[str], lines: Sequence[Line] = ()) -> Stretch:
    """The shortest track between two stations of a line. Of equal ones, it is the first listed.

    Args:
        network: The track.
        names: The two stations, and perhaps their line.
        lines: Those to look on first.
    """
    is_list = isinstance(names, Sequence) and not isinstance(names, str)
    if not (is_list and len(names) in (2, 3) and all(isinstance(name, str) for name in names)):
        raise InputError(f"it is {names!r}. Give two stations, and perhaps their line.")
    start, end = map(network.require_station, names[:2])
    if start == end:
        raise InputError(f"it names {start!r} twice. Give the stations at the two ends.")
    choices = [[network.require_line(names[2])]] if names[2:] else [lines, network.lines]
    for some in choices:
        if found := [one for line in some for one in _stretches(network, line, start, end)]:
            return min(found, key=lambda one: round(network.section_km[[*one.sections]].sum(), 9))
    of_start, of_end = (
        listing(line.name for line in network.lines if name in line.names) for name in (start, end)
    )
    line = f"line {names[2]!r}" if names[2:] else "a line"
    raise InputError(
        f"{start!r} to {end!r} is no stretch of {line}: the first is on {of_start}, and the second "
        f"on {of_end}. Give two stations of one line, and a closure of its own for each line."
    )


def _stretches(network: Network, line: Line, start: str, end: str) -> Iterator[Stretch]:
    """A ring has one each way round."""
    if start in line.names and end in line.names:
        own = network.line_sections[network.lines.index(line)]
        first, last = sorted(map(line.names.index, (start, end)))
        yield Stretch(start, end, line.name, own[first:last])
        if line.is_ring:
            yield Stretch(start, end, line.name, own[last:] + own[:first])
