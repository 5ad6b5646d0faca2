"""Lines and links as a graph of track, and the parts that no track joins."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Literal

import numpy as np

from throughrun_moo.domain.checks import MAX_LINES, MAX_STATIONS, tuple_of
from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.track.lines import Line, Link, every_link, link_sides, spelt_link
from throughrun_moo.domain.types import Bools, Floats, Ints

DIRECTIONS = ("up", "down")
_MOST_DISAGREEMENT = 0.1

SectionEnd = tuple[int, str]
"""A section's number, and the station at one of its ends."""
SectionKey = tuple[frozenset[str], str]
"""What makes a section the same on any network: its two ends, and its track's `name_key`."""
Hop = tuple[str, str, float]
"""A ride without a stop: its two ends, and its cost."""


@dataclass(frozen=True)
class Network:
    """Lines that may share stations and track.

    Args:
        lines: Those that list the same two stations in succession share that section, unless
            they name its track differently.
        links: Where trains can pass between lines, or "all" for every interchange. By default
            there are none, unless the network is two lines that share exactly one station.
    """

    lines: tuple[Line, ...]
    links: Sequence[Link] | Literal["all"] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "lines", tuple_of("lines", self.lines, Line))
        self._require_size()
        problems = Problems()
        for name, count in Counter(name_key(line.name) for line in self.lines).items():
            if count > 1:
                problems.add(f"{count} lines are named {name!r}. Give each its own name.")
        for name in self.names:
            if (other := self._spellings[name_key(name)]) != name:
                problems.add(f"the stations {name!r} and {other!r} are one name. Spell them alike.")
        with problems.gather():
            self.shared_values([line.section_km for line in self.lines], "km")
        problems.raise_any()
        if self.links is not None and self.links != "all":
            object.__setattr__(self, "links", self._spelt_links(self.links))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every station once, in the order listed. This is the order of a demand matrix."""
        return tuple(dict.fromkeys(name for line in self.lines for name in line.names))

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each station's position in `names`."""
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def aliases(self) -> dict[str, str]:
        """The name of the station that each alias means."""
        stations = (station for line in self.lines for station in line.stations)
        return {alias: station.name for station in stations for alias in station.aliases}

    @cached_property
    def station_labels(self) -> dict[str, str]:
        """The label of each station that has one: the first that a line gives it.

        A label that could also mean another station is left out.
        """
        stated: dict[str, str] = {}
        for station in (station for line in self.lines for station in line.stations):
            if station.label and name_key(station.label):
                stated.setdefault(station.name, station.label)
        meanings = defaultdict(set)
        spellings = ((name, name) for name in self.names)
        labels = ((label, name) for name, label in stated.items())
        for text, name in chain(spellings, self.aliases.items(), labels):
            meanings[name_key(text)].add(name)
        return {n: label for n, label in stated.items() if len(meanings[name_key(label)]) == 1}

    @cached_property
    def other_names(self) -> dict[str, str]:
        """The name of the station that each alias and each label means."""
        return {label: name for name, label in self.station_labels.items()} | self.aliases

    def shown(self, station: str) -> str:
        """What results call a station: its label, or else its name."""
        return self.station_labels.get(station, station)

    def shown_in_full(self, station: str) -> str:
        """A station's label with its name in brackets, or only its name."""
        label = self.shown(station)
        return station if label == station else f"{label} ({station})"

    def station_named(self, text: str) -> str | None:
        """The station that a name, an alias or a label means, however it is spelt."""
        return text if text in self.numbers else self._spellings.get(name_key(text))

    def station_typed(self, text: str) -> str | None:
        """As `station_named`, or failing that by the number that results print, from 1.

        It is not for demand, whose stations are never matched by position.
        """
        return self.station_named(text) or self._by_printed_number.get(name_key(text))

    def line_named(self, text: str) -> Line | None:
        """The line that a name means, however it is spelt."""
        return next((line for line in self.lines if name_key(line.name) == name_key(text)), None)

    def require_station(self, text: str) -> str:
        """As `station_typed`, where none is an error."""
        if name := self.station_typed(text):
            return name
        raise InputError(
            f"{text!r} is no station of these lines.{self.suggested_station(text)} Spell it as in "
            f"the list of stations, or give its number from 1 to {len(self.names)}."
        )

    def suggested_station(self, text: str) -> str:
        """A sentence that offers the nearest name or label, if one is near."""
        return suggestion(text, [*self.names, *self.station_labels.values()])

    def require_line(self, text: str) -> Line:
        """As `line_named`, where none is an error."""
        if line := self.line_named(text):
            return line
        names = [line.name for line in self.lines]
        raise InputError(
            f"{text!r} is no line.{suggestion(text, names)} The lines are {listing(names, 30)}."
        )

    def label(self, name: str) -> str:
        """What people call a line or a service: `Line 1` for the line `1`."""
        names = [line.name for line in self.lines]
        return f"Line {name}" if name in names and min(map(len, names)) == 1 else name

    @cached_property
    def line_sections(self) -> tuple[tuple[int, ...], ...]:
        """For each line, the numbers of its sections in running order."""
        numbers = {key: number for number, key in enumerate(self.section_keys)}
        return tuple(tuple(numbers[key] for key in _section_keys(line)) for line in self.lines)

    @cached_property
    def section_keys(self) -> tuple[SectionKey, ...]:
        """For each section."""
        return tuple(dict.fromkeys(key for line in self.lines for key in _section_keys(line)))

    @cached_property
    def sections(self) -> tuple[tuple[str, str], ...]:
        """The two ends of each section, as first listed. This is the order of every load array."""
        ends: dict[int, tuple[str, str]] = {}
        for line, numbers in zip(self.lines, self.line_sections, strict=True):
            for number, pair in zip(numbers, pairwise(line.names), strict=True):
                ends.setdefault(number, pair)
        return tuple(ends.values())

    @cached_property
    def section_lines(self) -> tuple[tuple[int, ...], ...]:
        """For each section, the numbers of the lines that list it."""
        lines: list[list[int]] = [[] for _ in self.sections]
        for line, numbers in enumerate(self.line_sections):
            for number in numbers:
                lines[number].append(line)
        return tuple(map(tuple, lines))

    @cached_property
    def parallel_sections(self) -> frozenset[int]:
        """Those beside which a separate track joins the same two stations."""
        counts = Counter(frozenset(ends) for ends in self.sections)
        return frozenset(n for n, ends in enumerate(self.sections) if counts[frozenset(ends)] > 1)

    @cached_property
    def section_km(self) -> Floats:
        """The length of each section."""
        return self.shared_values([line.section_km for line in self.lines], "km")

    def shared_values(self, by_line: Sequence[Floats], unit: str) -> Floats:
        """A value for each section, from the first line that lists it.

        Args:
            by_line: For each line, a value for each of its sections.
            unit: What the values are counted in, for the error where lines disagree.
        """
        problems = Problems()
        values = np.zeros(len(self.sections))
        for line, (numbers, own) in enumerate(zip(self.line_sections, by_line, strict=True)):
            for number, value in zip(numbers, own.tolist(), strict=True):
                first = self.section_lines[number][0]
                if first == line:
                    values[number] = value
                elif abs(value / values[number] - 1) > _MOST_DISAGREEMENT + 1e-9:
                    start, end = self.sections[number]
                    name = self.lines[line].name
                    problems.add(
                        f"the section from {start!r} to {end!r} is {values[number]:.4g} {unit} on "
                        f"line {self.lines[first].name!r} and {value:.4g} {unit} on line {name!r}. "
                        "Lines that share a section must agree within 10%. Correct one, or if the "
                        "tracks differ, give one a track_name in the station list, or for the "
                        f'whole line set separate_track = true under [lines."{name}"].'
                    )
        problems.raise_any()
        return values

    def as_travelled(self, direction: int, section: int) -> tuple[str, str]:
        """A section's two ends, in the order that a train meets them. Direction 0 is as listed."""
        first, second = self.sections[section]
        return (second, first) if direction else (first, second)

    def far_end(self, section: int, station: str) -> str:
        """The other end of a section."""
        first, second = self.sections[section]
        return second if station == first else first

    @cached_property
    def sections_at(self) -> dict[str, tuple[int, ...]]:
        """The sections that meet at each station."""
        found = defaultdict(list)
        for number, ends in enumerate(self.sections):
            for station in ends:
                found[station].append(number)
        return {station: tuple(numbers) for station, numbers in found.items()}

    @cached_property
    def links_in_force(self) -> tuple[Link, ...]:
        """The links, with "all" and the default spelt out."""
        if self.links == "all":
            return every_link(self.lines)
        if self.links is not None:
            return tuple(self.links)
        possible = every_link(self.lines) if len(self.lines) == 2 else ()
        return possible if len(possible) == 1 else ()

    @cached_property
    def onward(self) -> dict[SectionEnd, tuple[int, ...]]:
        """The sections that a train can go on to, when it reaches the end of one."""
        found: dict[SectionEnd, set[int]] = {end: set() for end in self._section_ends()}
        for station, one, other in (*self._line_joins(), *self._link_joins()):
            found[one, station].add(other)
            found[other, station].add(one)
        return {end: tuple(sorted(numbers - {end[0]})) for end, numbers in found.items()}

    @cached_property
    def platforms(self) -> dict[SectionEnd, int]:
        """The platform at each end of each section. Sections that a line joins share one."""
        groups = {end: frozenset([end]) for end in self._section_ends()}
        for station, one, other in self._line_joins():
            merged = groups[one, station] | groups[other, station]
            groups.update(dict.fromkeys(merged, merged))
        numbers: dict[frozenset[SectionEnd], int] = {}
        return {end: numbers.setdefault(group, len(numbers)) for end, group in groups.items()}

    @cached_property
    def turning_lines(self) -> dict[SectionEnd, tuple[int, ...]]:
        """Where a train may end, and the numbers of the lines that can turn it there."""
        found = {}
        for section, station in self._section_ends():
            listed = self.section_lines[section]
            if lines := tuple(n for n in listed if self.lines[n].can_turn_at(station)):
                found[section, station] = lines
        return found

    @cached_property
    def distances_km(self) -> Floats:
        """(station, station): along the track; infinite where none joins them."""
        return self.least_sums(self.section_km)

    def least_sums(self, costs: Floats, hops: Sequence[Hop] = ()) -> Floats:
        """(station, station): the least sum of the sections' finite `costs` over any way.

        A way may also take some `hops`.
        """
        return self._searched_sums(costs, hops)

    def joined_by(self, sections: Bools, hops: Sequence[Hop] = ()) -> Bools:
        """(station, station): whether the marked sections and some `hops` join the two."""
        return np.isfinite(self._searched_sums(np.where(sections, 1, np.inf), hops))

    def sections_joined(self, link: Link) -> list[tuple[int, int]]:
        """Each two sections that a link joins, or would join: one of each of its lines."""
        lines = {line.name: n for n, line in enumerate(self.lines)}
        sides = []
        for name, toward in zip(link.lines, link.toward or (None, None), strict=True):
            steps = link_sides(self.lines[lines[name]], link.at, toward)
            sides.append([self.line_sections[lines[name]][step] for step in steps])
        return [(one, other) for one in sides[0] for other in sides[1]]

    def _searched_sums(self, costs: Floats, hops: Sequence[Hop]) -> Floats:
        from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

        direct = np.full((len(self.names),) * 2, np.inf)
        ends = np.array([[self.numbers[name] for name in pair] for pair in self.sections])
        np.minimum.at(direct, tuple(ends.T), costs)
        for start, end, cost in hops:
            np.minimum.at(direct, (self.numbers[start], self.numbers[end]), cost)
        return np.asarray(dijkstra(csgraph_from_dense(direct, null_value=np.inf), directed=False))

    @cached_property
    def _spellings(self) -> dict[str, str]:
        known = {name_key(alias): name for alias, name in self.other_names.items()}
        return known | {name_key(name): name for name in self.names}

    @cached_property
    def _by_printed_number(self) -> dict[str, str]:
        return {str(number): name for number, name in enumerate(self.names, start=1)}

    def _section_ends(self) -> Iterator[SectionEnd]:
        for station in self.names:
            yield from ((section, station) for section in self.sections_at[station])

    def _line_joins(self) -> Iterator[tuple[str, int, int]]:
        """A station and two sections, wherever a line passes from one to the next."""
        for line, sections in zip(self.lines, self.line_sections, strict=True):
            for station, (one, other) in zip(line.names[1:], pairwise(sections), strict=False):
                yield station, one, other
            if line.is_ring:
                yield line.names[0], sections[-1], sections[0]

    def _link_joins(self) -> Iterator[tuple[str, int, int]]:
        for link in self.links_in_force:
            yield from ((link.at, *pair) for pair in self.sections_joined(link))

    def _spelt_links(self, links: Sequence[Link]) -> tuple[Link, ...]:
        if isinstance(links, str):
            raise InputError(f'links is {links!r}. Give a list of links, or "all".')
        problems = Problems()
        spelt = []
        for number, link in enumerate(tuple_of("links", links, Link), start=1):
            with problems.gather(f"links[{number}]: "):
                lines = [self.require_line(name) for name in link.lines]
                toward = link.toward and [self.require_station(name) for name in link.toward]
                spelt.append(spelt_link(self.require_station(link.at), lines, toward))
        problems.raise_any()
        return tuple(spelt)

    def _require_size(self) -> None:
        if not 1 <= len(self.lines) <= MAX_LINES:
            raise InputError(
                f"the network has {len(self.lines):,} lines. List from 1 to {MAX_LINES}."
            )
        if len(self.names) > MAX_STATIONS:
            raise InputError(
                f"the network has {len(self.names):,} stations, and the most is {MAX_STATIONS}. "
                "Leave out some lines, and bring their trips in through demand.gateways."
            )


def _section_keys(line: Line) -> list[SectionKey]:
    sections = zip(pairwise(line.names), line.tracks, strict=True)
    return [(frozenset(ends), name_key(track)) for ends, track in sections]


def part_of_stations(network: Network) -> Ints:
    """For each station, the number of the first station of its part."""
    return np.asarray(np.isfinite(network.distances_km).argmax(axis=1))


def lines_by_part(network: Network) -> list[list[Line]]:
    """The lines of each part, in the order listed."""
    part_of = part_of_stations(network).tolist()
    found: dict[int, list[Line]] = {}
    for line in network.lines:
        found.setdefault(part_of[network.numbers[line.names[0]]], []).append(line)
    return list(found.values())
