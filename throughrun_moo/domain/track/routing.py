"""The shortest ways that a train can run, without reversing or passing a station twice."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from throughrun_moo.domain.track.network import Network, SectionEnd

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
        self._to_go: dict[str, dict[SectionEnd, int]] = {}

    def shortest(
        self, start: str, ends: Collection[str], via: Sequence[str] = ()
    ) -> dict[str, Way]:
        """The shortest way to each end that a train can reach.

        One search that lets ways loop settles most ends. The others get a search of their own.

        Args:
            start: The first station.
            ends: The last stations that are wanted.
            via: Stations to pass, in this order.
        """
        wanted = set(ends)
        first: dict[str, Way] = {}
        for way, has_arrived in self._search(start, via):
            if has_arrived and way.stations[-1] in wanted:
                first.setdefault(way.stations[-1], way)
            if len(first) == len(wanted):
                break
        found = {}
        for end, way in first.items():
            if not way.repeated:
                found[end] = way
            elif longer := self._without_loop(start, end, via):
                found[end] = longer
        return found

    def _without_loop(self, start: str, end: str, via: Sequence[str]) -> Way | None:
        """The shortest way that passes no station twice, if there is one.

        Where there is none, the obstacle is mostly near one end, and slow to meet from the other.
        So both ends search in step, and either can run out first.
        """
        forward = self._attempts(start, end, via)
        backward = self._attempts(end, start, via[::-1])
        return next((way for way, _ in zip(forward, backward, strict=False) if way), None)

    def _attempts(self, start: str, end: str, via: Sequence[str]) -> Iterator[Way | None]:
        """None for each step of work, and then for ever the shortest way that has no loop.

        Each attempt bars a second visit to the stations that earlier ones passed twice.
        """
        watched: frozenset[str] = frozenset()
        while True:
            for way, has_arrived in self._search(start, via, watched, end):
                if has_arrived and way.stations[-1] == end:
                    break
                yield None
            else:
                return
            if not way.repeated:
                yield from repeat(way)
            watched |= way.repeated

    def _search(
        self,
        start: str,
        via: Sequence[str],
        watched: frozenset[str] = frozenset(),
        end: str | None = None,
    ) -> Iterator[tuple[Way, bool]]:
        """Ways from `start`, each with whether it has passed `via` and may end where it is.

        This is Dijkstra's search over sections, or A* if there is one `end`. No way returns to
        `start` or to a `watched` station, or goes past `end`.
        """
        network = self._network
        to_go = None if end is None else self._lengths_to(end)
        queue: list[tuple[int, Way, int, frozenset[str]]] = []

        def push(way: Way, sections: Iterable[int], passed: int, seen: frozenset[str]) -> None:
            for section in self._usable.intersection(sections):
                station = network.far_end(section, way.stations[-1])
                left = 0 if to_go is None else to_go.get((section, station))
                if left is not None and station != start and station not in seen:
                    longer = self._longer(way, section, station)
                    heapq.heappush(queue, (longer.length + left, longer, passed, seen))

        push(Way(0, (start,), (), ()), self._last_sections(start), 0, frozenset())
        settled: dict[tuple[int, str, int], list[frozenset[str]]] = defaultdict(list)
        while queue:
            _, way, passed, seen = heapq.heappop(queue)
            section = way.sections[-1]
            station = way.stations[-1]
            if station in watched:
                seen = seen | {station}
            if passed < len(via) and station == via[passed]:
                passed += 1
            shorter = settled[section, station, passed]
            if any(theirs <= seen for theirs in shorter):
                continue
            shorter.append(seen)
            yield way, passed == len(via) and self._may_end(section, station)
            if station != end:
                push(way, network.onward[section, station], passed, seen)

    def _lengths_to(self, end: str) -> dict[SectionEnd, int]:
        """The least length from the end of each section to `end`, if ways may loop."""
        if end in self._to_go:
            return self._to_go[end]
        found: dict[SectionEnd, int] = {}
        queue = sorted((0, section, end) for section in self._last_sections(end))
        while queue:
            length, section, station = heapq.heappop(queue)
            if (section, station) in found or section not in self._usable:
                continue
            found[section, station] = length
            behind = self._network.far_end(section, station)
            for earlier in self._network.onward[section, behind] if behind != end else ():
                heapq.heappush(queue, (length + self._lengths[section], earlier, behind))
        self._to_go[end] = found
        return found

    def _longer(self, way: Way, section: int, station: str) -> Way:
        return Way(
            way.length + self._lengths[section],
            (*way.stations, station),
            (*way.tracks, self._tracks[section]),
            (*way.sections, section),
        )

    def _last_sections(self, station: str) -> list[int]:
        sections = self._network.sections_at[station]
        return [section for section in sections if self._may_end(section, station)]

    def _may_end(self, section: int, station: str) -> bool:
        return not self._must_turn or (section, station) in self._network.turning_lines
