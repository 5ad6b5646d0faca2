"""What could be built or bought: a link, a turn-back, or more trains."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from throughrun_moo.domain.track.lines import Line, Link, every_link
from throughrun_moo.domain.track.network import Network

MORE_TRAINS = (1, 5)


class Idea(NamedTuple):
    """One investment, before anyone knows what it is worth."""

    kind: Literal["link", "turnback", "trains"]
    at: str | int
    """A station; or for trains, how many."""
    lines: tuple[str, ...] = ()
    """The two that a link joins, or those that get a turn-back."""

    @property
    def trains(self) -> int:
        """Those that it buys."""
        return int(self.at) if self.kind == "trains" else 0

    def built_on(self, network: Network) -> Network:
        """The network with it. Its stations and sections keep their numbers."""
        links = network.links_in_force
        if self.kind == "link":
            return Network(network.lines, (*links, Link(str(self.at), self.lines)))
        if self.kind == "turnback":
            return Network(tuple(map(self._turning, network.lines)), links)
        return network

    def _turning(self, line: Line) -> Line:
        if line.name not in self.lines:
            return line
        stations = (
            replace(one, turnback=True) if one.name == self.at else one for one in line.stations
        )
        return replace(line, stations=tuple(stations))


def ideas_for(network: Network) -> list[Idea]:
    """More trains, each link that is missing, and a turn-back wherever some train cannot turn."""
    trains = [Idea("trains", count) for count in MORE_TRAINS]
    return [*trains, *_links(network), *_turnbacks(network)]


def _links(network: Network) -> Iterator[Idea]:
    """Lines on the same track need the same link, which is given once, under the first of them."""
    known = set()
    for link in every_link(network.lines):
        missing = frozenset(
            frozenset([first, second])
            for first, second in network.sections_joined(link)
            if first != second and second not in network.onward[first, link.at]
        )
        if missing and (link.at, missing) not in known:
            known.add((link.at, missing))
            yield Idea("link", link.at, tuple(link.lines))


def _turnbacks(network: Network) -> Iterator[Idea]:
    for station in network.names:
        lacking = [
            n for n in network.sections_at[station] if (n, station) not in network.turning_lines
        ]
        lines = sorted({line for section in lacking for line in network.section_lines[section]})
        if lines:
            yield Idea("turnback", station, tuple(network.lines[line].name for line in lines))
