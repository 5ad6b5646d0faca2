"""A second, deliberately naive reading of track. It takes only lines and links from the first."""

import math
from functools import cached_property
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple


class Section(NamedTuple):
    ends: frozenset
    owner: str | None  # the line, if its track is separate


class Path(NamedTuple):
    stations: tuple
    sections: tuple

    @property
    def is_ring(self):
        return self.stations[0] == self.stations[-1]

    @property
    def ends(self):
        """The first and the last section, each with the station where trains turn."""
        if self.is_ring:
            return []
        return [(self.sections[0], self.stations[0]), (self.sections[-1], self.stations[-1])]

    def backward(self):
        return Path(self.stations[::-1], self.sections[::-1])


def whole_line(line):
    names = tuple(station.name for station in line.stations)
    owner = line.name if line.separate_track else None
    return Path(names, tuple(Section(frozenset(ends), owner) for ends in pairwise(names)))


def sides(line, station):
    """A line's sections at a station."""
    return [section for section in whole_line(line).sections if station in section.ends]


def stretches(line):
    """Every path along a line, in both directions. On a ring they may pass the listed start."""
    whole = whole_line(line)
    for path in (whole, whole.backward()):
        stations = path.stations + path.stations[1:] * path.is_ring
        sections = path.sections * 2
        for i, j in combinations(range(len(stations)), 2):
            if i < len(path.sections) and len(set(stations[i : j + 1])) == j + 1 - i:
                yield Path(stations[i : j + 1], sections[i:j])


class PlainTrack:
    def __init__(self, scenario):
        self.scenario = scenario
        self.lines = {line.name: line for line in scenario.network.lines}
        self.stations = list(dict.fromkeys(s.name for n in self.lines.values() for s in n.stations))
        self.listed_by = {}
        self.listed_from = {}
        self.km = {}
        self.minutes = {}
        for line in self.lines.values():
            for n, section in enumerate(whole_line(line).sections):
                km = abs(line.stations[n + 1].km - line.stations[n].km)
                by_speed = 60 * km / self.value(line, "speed_kmh")
                self.listed_by.setdefault(section, []).append(line)
                self.listed_from.setdefault(section, line.stations[n].name)
                self.km.setdefault(section, km)
                self.minutes.setdefault(section, line.run_min[n] if line.run_min else by_speed)
        self.movements = set(self.line_movements()) | set(self.link_movements())

    def value(self, line, key):
        """A line's own value, or else the common one."""
        operation = self.scenario.operation
        own = dict(zip(self.lines, operation.lines, strict=False)).get(line.name)
        value = getattr(own, key, None)
        return getattr(operation, key, None) if value is None else value

    def formations(self, section):
        return {cars for line in self.listed_by[section] for cars in self.value(line, "formations")}

    def length(self, path):
        return sum(self.km[section] for section in path.sections)

    def line_movements(self):
        for line, station in product(self.lines.values(), self.stations):
            yield from ((a, station, b) for a, b in permutations(sides(line, station), 2))

    def link_movements(self):
        for at, lines, toward in self.links():
            joined = [self.linked_sides(n, at, to) for n, to in zip(lines, toward, strict=True)]
            for a, b in product(*joined):
                yield from [(a, at, b), (b, at, a)]

    def links(self):
        stated = self.scenario.network.links
        if stated not in (None, "all"):
            return [
                (link.at, [self.lines[name] for name in link.lines], link.toward or (None, None))
                for link in stated
            ]
        possible = [
            (station, pair, (None, None))
            for pair, station in product(combinations(self.lines.values(), 2), self.stations)
            if all(sides(line, station) for line in pair)
        ]
        is_assumed = len(self.lines) == 2 and len(possible) == 1
        return possible if stated or is_assumed else []

    def linked_sides(self, line, at, toward):
        if toward is None:
            return sides(line, at)
        ways = [p for p in stretches(line) if (p.stations[0], p.stations[-1]) == (at, toward)]
        return [min(ways, key=lambda way: (len(way.sections) > 1, self.length(way))).sections[0]]

    def platform(self, section, station):
        """A station, and the sections that share this one's platform there."""
        if self.scenario.operation.transfer_min == 0:
            return station, None
        group = {section}
        for _ in self.lines:
            group |= {s for one in group for n in self.listed_by[one] for s in sides(n, station)}
        return station, frozenset(group)

    def turning_lines(self, section, station):
        """The lines that can turn a train which ends here."""
        found = []
        for line in self.listed_by[section]:
            termini = [name for _, name in whole_line(line).ends]
            if station in termini or any(s.turnback for s in line.stations if s.name == station):
                found.append(line)
        return found

    def may_end(self, path):
        return all(self.turning_lines(*end) for end in path.ends)

    @cached_property
    def runnable(self):
        """Every path that a train can run and end, without reversing or passing a station twice."""
        paths = [
            Path(ends, (section,)) for section in self.km for ends in permutations(section.ends)
        ]
        for path in paths:  # which grows
            here = path.stations[-1]
            for section in self.km:
                if (path.sections[-1], here, section) in self.movements:
                    (there,) = section.ends - {here}
                    if there not in path.stations:
                        paths.append(Path((*path.stations, there), (*path.sections, section)))
        return [path for path in paths if self.may_end(path)]

    def shortest(self, paths):
        """All that tie."""
        least = min(map(self.length, paths), default=0)
        return [path for path in paths if math.isclose(self.length(path), least)]

    def routes_through(self, stops, line=None):
        """The shortest paths that start and end as `stops` do, and pass the rest in order."""
        paths = filter(self.may_end, stretches(self.lines[line])) if line else self.runnable
        fitting = [
            path
            for path in paths
            if (path.stations[0], path.stations[-1]) == (stops[0], stops[-1])
            and [name for name in path.stations if name in stops] == list(stops)
        ]
        return self.shortest(fitting)

    def route(self, service):
        if not service.stations or service.name in self.lines:
            return whole_line(self.lines[service.line or service.name])
        (only,) = self.routes_through(service.stations, service.line)
        return only

    def short_turns(self):
        """As sets of sections, like all candidates."""
        paths = [path for line in self.lines.values() for path in stretches(line)]
        return {frozenset(p.sections) for p in paths if self.may_end(p)} - self.whole_lines()

    def shortest_between_pairs(self):
        """For each pair of stations that a train can run between, the routes that tie."""
        by_pair = {}
        for path in self.runnable:
            if path.stations[0] < path.stations[-1]:
                by_pair.setdefault((path.stations[0], path.stations[-1]), []).append(path)
        return [{frozenset(p.sections) for p in self.shortest(paths)} for paths in by_pair.values()]

    def whole_lines(self):
        return {frozenset(whole_line(line).sections) for line in self.lines.values()}

    def quickest_minutes(self, rides=()):
        """Between each two stations, over the track and some rides, by Floyd and Warshall."""
        least = {(a, b): 0 if a == b else math.inf for a, b in product(self.stations, repeat=2)}
        for section, minutes in self.minutes.items():
            for pair in permutations(section.ends):
                least[pair] = min(least[pair], minutes)
        for a, b, minutes in rides:
            least[a, b] = min(least[a, b], minutes)
        for via, a, b in product(self.stations, repeat=3):
            least[a, b] = min(least[a, b], least[a, via] + least[via, b])
        return least
