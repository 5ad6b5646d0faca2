"""Where a service's trains run."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

from throughrun_moo.domain.track.lines import Line
from throughrun_moo.domain.track.network import Network

RouteKind = Literal["own", "whole-line", "short-turn", "through"]
RouteIdentity = tuple[frozenset[int], frozenset[str]]
NO_ROUTE = -1
"""Where routes are numbered: that of an extra service which does not run."""


@dataclass(frozen=True)
class Route:
    """The track and the stops of one service. Its trains run it both ways."""

    name: str
    """Of the service."""
    stations: tuple[str, ...]
    """In order, with those that it skips. A ring ends with its first station."""
    sections: tuple[int, ...]
    """The number of the section between each two stations."""
    kind: RouteKind
    """A line's own, another over a whole line, one over a stretch of a line, or none of these."""
    line: str | None
    """The line that it keeps to, unless it runs through."""
    skips: frozenset[str] = frozenset()
    """The stations that its trains pass without stopping. With any, it is an *express*."""

    @property
    def is_ring(self) -> bool:
        """Whether its trains circle and never turn."""
        return self.stations[0] == self.stations[-1]

    @property
    def ends(self) -> tuple[str, str]:
        """Its first station and its last."""
        return self.stations[0], self.stations[-1]

    @property
    def is_named_by_ends(self) -> bool:
        """Whether its name is such as `West to East`, as those of a search's routes are."""
        return self.name.startswith((" to ".join(self.ends), " to ".join(self.ends[::-1])))

    @property
    def toward(self) -> str:
        """The station that names its direction: the last, or on a ring the second."""
        return self.stations[1 if self.is_ring else -1]

    @cached_property
    def track(self) -> frozenset[int]:
        """Its sections, in no order."""
        return frozenset(self.sections)

    @property
    def identity(self) -> RouteIdentity:
        """What two routes have in common if they are the same but for name and direction."""
        return self.track, self.skips

    @property
    def skipped(self) -> tuple[str, ...]:
        """`skips`, in order."""
        return tuple(station for station in self.stations if station in self.skips)

    @cached_property
    def ends_passed(self) -> tuple[int, ...]:
        """For each section, how many of its two ends are among `skips`."""
        is_passed = [station in self.skips for station in self.stations]
        return tuple(start + end for start, end in pairwise(is_passed))

    @property
    def steps(self) -> list[tuple[int, str]]:
        """Each section, with the station from which it is run."""
        return list(zip(self.sections, self.stations, strict=False))

    def ways(self, network: Network) -> list[int]:
        """For each section, 0 if the route runs it as `network.sections` lists it, or else 1."""
        return [int(network.sections[section][0] != start) for section, start in self.steps]

    def can_run_on(self, network: Network) -> bool:
        """Whether a network with the same sections has the links and the turn-backs for it."""
        onward = zip(self.sections, self.steps[1:], strict=False)
        ends = [(self.sections[end], self.stations[end]) for end in (0, -1) if not self.is_ring]
        is_joined = all(ahead in network.onward[behind, at] for behind, (ahead, at) in onward)
        return is_joined and all(end in network.turning_lines for end in ends)

    def label(self, network: Network) -> str:
        """What people call its service. A name that is made of stations takes their labels."""
        for ends in (self.ends, self.ends[::-1]):
            if (rest := self.name.removeprefix(" to ".join(ends))) != self.name:
                before, via, station = rest.partition(" via ")
                return " to ".join(map(network.shown, ends)) + before + via + network.shown(station)
        return network.label(self.name)

    def heading(self, network: Network) -> str:
        """What people call the trains that run it as it is listed, such as `Red toward Quay`."""
        start = f" from {network.shown(self.stations[0])}" if self.is_ring else ""
        return f"{self.label(network)}{start} toward {network.shown(self.toward)}"

    def reversed(self) -> "Route":
        """The same route, listed from its other end."""
        return replace(self, stations=self.stations[::-1], sections=self.sections[::-1])


def own_route(network: Network, line: Line) -> Route:
    """The route of a line's own service."""
    sections = network.line_sections[network.lines.index(line)]
    return Route(line.name, line.names, sections, "own", line.name)


def extra_route(network: Network, name: str, start: str, sections: Sequence[int]) -> Route:
    """The route of a service that is no line's own.

    Args:
        network: The track.
        name: The service's name.
        start: Its first station.
        sections: Those that it runs over, in order.
    """
    stations = [start]
    for section in sections:
        stations.append(network.far_end(section, stations[-1]))
    kind: RouteKind = "through"
    line = None
    keeps_to = set.intersection(*(set(network.section_lines[section]) for section in sections))
    if keeps_to:
        shortest = min(keeps_to, key=lambda n: (len(network.line_sections[n]), n))
        is_whole = len(network.line_sections[shortest]) == len(sections)
        kind = "whole-line" if is_whole else "short-turn"
        line = network.lines[shortest].name
    return Route(name, tuple(stations), tuple(sections), kind, line)
