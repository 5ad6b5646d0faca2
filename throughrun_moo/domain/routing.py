"""The shortest ways that a train can run, without reversing or passing a station twice."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from throughrun_moo.domain.network import Network

_STEPS_PER_KM = 10**9  # whole numbers add up alike in any order, so equal lengths tie


class Way(NamedTuple):
    """Ways compare by length, and then by names, so the order of listing never decides."""

    length: int
    stations: tuple[str, ...]
    tracks: tuple[str, ...]
    """For each section, the first by name of its lines."""
    sections: tuple[int, ...]

    @property
    def repeated(self) -> set[str]:
        """The stations that it passes twice."""
        return {name for name, count in Counter(self.stations).items() if count > 1}


class Router:
    """Finds ways over a network, or over some of its sections.

    Args:
        network: The track.
        usable: The sections to keep to. By default, all.
        must_turn: Whether a way's two ends must be places where a train may end.
    """

    def __init__(
        self, network: Network, usable: Collection[int] | None = None, *, must_turn: bool = True
    ) -> None:
        self._network = network
        self._usable = set(range(len(network.sections)) if usable is None else usable)
        self._must_turn = must_turn
        self._lengths = [round(km * _STEPS_PER_KM) for km in network.section_km.tolist()]
        self._tracks = [min(network.lines[n].name for n in ns) for ns in network.section_lines]

    def shortest(
        self, start: str, ends: Collection[str], via: Sequence[str] = ()
    ) -> dict[str, Way]:
        """The shortest way to each end that a train can reach.

        The search first lets ways loop, which is quick. Where the best way to an end passes
        stations twice, it searches again with those barred from a second visit, until none is.

        Args:
            start: The first station.
            ends: The last stations that are wanted.
            via: Stations to pass, in this order.
        """
        found = self._first_arrivals(start, set(ends), via, set())
        for end in list(found):
            watched: set[str] = set()
            while end in found and (repeated := found[end].repeated):
                watched |= repeated
                del found[end]
                found |= self._first_arrivals(start, {end}, via, watched | {end})
        return found

    def reach(self, start: str, via: Sequence[str]) -> Iterator[Way]:
        """Ways from `start` that have passed all of `via`, the shortest first. They may loop."""
        return self._ways(start, via, set())

    def _first_arrivals(
        self, start: str, ends: set[str], via: Sequence[str], watched: set[str]
    ) -> dict[str, Way]:
        found: dict[str, Way] = {}
        for way in self._ways(start, via, watched):
            station = way.stations[-1]
            if station in ends and self._may_end(way.sections[-1], station):
                found.setdefault(station, way)
                if len(found) == len(ends):
                    break
        return found

    def _ways(self, start: str, via: Sequence[str], watched: set[str]) -> Iterator[Way]:
        """Dijkstra's search over sections. No way returns to `start` or to a `watched` station."""
        network = self._network
        origin = Way(0, (start,), (), ())
        first = (section for section in network.sections_at[start] if self._may_end(section, start))
        none: frozenset[str] = frozenset()
        queue = sorted((self._longer(origin, n), 0, none) for n in first if n in self._usable)
        settled: dict[tuple[int, str, int], list[frozenset[str]]] = defaultdict(list)
        while queue:
            way, passed, seen = heapq.heappop(queue)
            section = way.sections[-1]
            station = way.stations[-1]
            if station == start or station in seen:
                continue
            if station in watched:
                seen = seen | {station}
            if passed < len(via) and station == via[passed]:
                passed += 1
            shorter = settled[section, station, passed]
            if any(theirs <= seen for theirs in shorter):
                continue
            shorter.append(seen)
            if passed == len(via):
                yield way
            for onward in network.onward[section, station]:
                if onward in self._usable:
                    heapq.heappush(queue, (self._longer(way, onward), passed, seen))

    def _longer(self, way: Way, section: int) -> Way:
        return Way(
            way.length + self._lengths[section],
            (*way.stations, self._network.far_end(section, way.stations[-1])),
            (*way.tracks, self._tracks[section]),
            (*way.sections, section),
        )

    def _may_end(self, section: int, station: str) -> bool:
        return not self._must_turn or (section, station) in self._network.turning_lines
