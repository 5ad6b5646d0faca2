"""Seeded metros of any size, with the shape and the demand of a city's.

Places are complex numbers, in km from the centre.
"""

from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from tests.networks import _fullest_share
from throughrun_moo import Demand, Extra, Line, Link, Network, Operation, Scenario, Station

_SPACING_KM = 1.4
_SHORTEST_KM = 0.5
_RING_FROM_LINES = 6
_TWO_BRANCHES_FROM_LINES = 8
_INTERCHANGE_SHARE = 0.15  # of the stations, at most
_TURNBACK_SHARE = 0.15  # of the stations, besides the termini
_LINK_SHARE = 0.25  # of the interchanges
_LOAD = 0.55


class _Map:
    """Lines as lists of places. Those that list the same place share a station there."""

    def __init__(self, random, radius_km):
        self.random = random
        self.radius_km = radius_km
        self.lines = []
        self.interchanges = {}  # the numbers of the two lines that cross at each
        self.branch_starts = set()

    def lay_radials(self, count):
        """Straight across the city, each a little off its centre."""
        for number in range(count):
            heading = np.exp(1j * np.pi * (number + self.random.uniform(-0.2, 0.2)) / count)
            offset = 1j * self.random.uniform(-0.25, 0.25)
            reaches = self.random.uniform(0.7, 1.2, 2) * [-1, 1]
            self.lines.append((self.radius_km * heading * (reaches + offset)).tolist())

    def lay_ring(self):
        corners = (0.45 * self.radius_km * np.exp(2j * np.pi * np.arange(6) / 6)).tolist()
        self.lines.append([*corners, corners[0]])

    def add_interchanges(self, most):
        """At the crossings that join the lines up, and then at others that are not too close."""
        crossings = [
            (place, one, other)
            for one, other in combinations(range(len(self.lines)), 2)
            for place in _crossings(self.lines[one], self.lines[other])
        ]
        self.random.shuffle(crossings)
        groups = list(range(len(self.lines)))
        for place, one, other in crossings:
            if groups[one] != groups[other]:
                groups = [groups[one] if group == groups[other] else group for group in groups]
                self.join(place, one, other)
        for place, one, other in crossings:
            nearest_km = min(abs(place - stop) for stop in self.lines[one] + self.lines[other])
            if len(self.interchanges) < most and nearest_km > _SHORTEST_KM:
                self.join(place, one, other)

    def join(self, place, *numbers):
        self.interchanges[place] = numbers
        for line in (self.lines[number] for number in numbers):
            detours = [abs(a - place) + abs(place - b) - abs(a - b) for a, b in pairwise(line)]
            line.insert(np.argmin(detours) + 1, place)

    def fill(self, stations):
        """Divide the longest gaps until there are so many. They stay longer in the suburbs."""
        while len(set().union(*self.lines)) < stations:
            gaps = [
                (abs(a - b) / (1 + abs(a + b) / 2 / self.radius_km), number, step)
                for number, line in enumerate(self.lines)
                for step, (a, b) in enumerate(pairwise(line))
            ]
            _, number, step = max(gaps)
            a, b = self.lines[number][step : step + 2]
            self.lines[number].insert(step + 1, a + (b - a) * self.random.uniform(0.4, 0.6))

    def lay_branch(self, host, stations):
        """On a radial's track through the centre, and then away over stations of its own."""
        line = self.lines[host]
        trunk = line[len(line) // 4 : 3 * len(line) // 4]
        heading = np.exp(1j * (np.angle(line[-1] - line[0]) + self.random.choice([-0.7, 0.7])))
        distances = np.cumsum(self.random.uniform(0.8, 1.3, stations) * _SPACING_KM)
        self.lines.append([*trunk, *(trunk[-1] + heading * distances).tolist()])
        self.branch_starts.add(trunk[0])


def _crossings(line, other):
    for a, b in pairwise(line):
        for c, d in pairwise(other):
            along = ((c - a) / (d - c)).imag / ((b - a) / (d - c)).imag
            place = a + along * (b - a)
            if 0 < along < 1 and 0 < ((place - c) / (d - c)).real < 1:
                yield place


def _drawn_map(random, lines, stations):
    branches = 1 + (lines >= _TWO_BRANCHES_FROM_LINES)
    has_ring = lines >= _RING_FROM_LINES
    radials = lines - branches - has_ring
    branch_stations = max(stations // lines // 3, 2)
    drawn = _Map(random, _SPACING_KM * stations / lines / 2)
    drawn.lay_radials(radials)
    if has_ring:
        drawn.lay_ring()
    drawn.add_interchanges(int(_INTERCHANGE_SHARE * stations))
    drawn.fill(stations - branches * branch_stations)
    for host in random.choice(radials, branches, replace=False):
        drawn.lay_branch(host, branch_stations)
    return drawn


def _network(drawn, places, random):
    names = {place: f"S{number}" for number, place in enumerate(places)}
    turns = {p: bool(random.random() < _TURNBACK_SHARE) or p in drawn.branch_starts for p in places}
    lines = []
    for number, line in enumerate(drawn.lines, start=1):
        positions = np.cumsum([0, *np.maximum(np.abs(np.diff(line)), _SHORTEST_KM)]).tolist()
        stops = [Station(names[p], km, turns[p]) for p, km in zip(line, positions, strict=True)]
        lines.append(Line(f"L{number}", stops))
    possible = [
        Link(names[place], (lines[one].name, lines[other].name))
        for place, (one, other) in drawn.interchanges.items()
    ]
    chosen = random.permutation(len(possible))[: max(round(_LINK_SHARE * len(possible)), 1)]
    return Network(lines, [possible[number] for number in sorted(chosen)])


def _gravity_trips(places, radius_km, random):
    """One in all, of a morning: homes lie everywhere, and jobs mostly in the centre."""
    places = np.array(places) / radius_km
    homes, jobs = random.lognormal(0, 0.5, (2, len(places)))
    jobs *= 1 + 5 * np.exp(-((np.abs(places) / 0.3) ** 2))
    trips = np.outer(homes, jobs) * np.exp(-1.5 * np.abs(places[:, None] - places))
    np.fill_diagonal(trips, 0)
    return trips / trips.sum()


def generated_metro(seed, lines, stations, extra=4):
    """Radial lines, a branch or two on shared track and perhaps a ring, with a derived baseline.

    Args:
        seed: The same arguments give the same scenario.
        lines: From 3 to 30, with the branches and the ring.
        stations: Exactly so many. Give at least ten for each line.
        extra: The most extra services.
    """
    random = np.random.default_rng(seed)
    drawn = _drawn_map(random, lines, stations)
    places = list(dict.fromkeys(place for line in drawn.lines for place in line))
    operation = Operation(
        min_frequency=4,
        max_frequency=int(random.integers(24, 31)),
        formations=((3, 6), (4, 6, 8))[random.integers(2)],
        speed_kmh=35,
        transfer_min=int(random.integers(2, 5)),
        change_penalty_min=int(random.integers(1, 4)),
    )
    scenario = Scenario(
        f"Metro {seed}, {lines} lines, {stations} stations",
        _network(drawn, places, random),
        Demand(_gravity_trips(places, drawn.radius_km, random), "invented"),
        operation,
        model="network",
        extra=Extra(most=extra),
    )
    for _ in range(2):  # the baseline grows with the demand, and that moves riders between lines
        trips = scenario.demand.trips * _LOAD / _fullest_share(scenario)
        scenario = replace(scenario, demand=Demand(trips, "invented"))
    return scenario


def write_metro(scenario, folder, *, everywhere=False, hours=0):
    """A generated metro as the files that a planner would have. Returns the folder.

    Args:
        scenario: Of `generated_metro`.
        folder: It is made if need be.
        everywhere: Whether every station is a turn-back, and every interchange has links.
        hours: So many periods of an hour, whose demand falls from one to the next.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    network, operation = scenario.network, scenario.operation
    stops = [
        (line.name, stop.name, stop.km, "yes" if everywhere or stop.turnback else "no")
        for line in network.lines
        for stop in line.stations
    ]
    columns = ["line", "station", "km", "turnback"]
    pd.DataFrame(stops, columns=columns).to_csv(folder / "stations.csv", index=False)
    pd.DataFrame(scenario.demand.trips, network.names, network.names).to_csv(folder / "od.csv")
    links = ", ".join(f'{{ at = "{one.at}", lines = {list(one.lines)} }}' for one in network.links)
    keys = ("min_frequency", "max_frequency", "speed_kmh", "transfer_min", "change_penalty_min")
    text = [
        'stations = "stations.csv"',
        'links = "all"' if everywhere else f"links = [{links}]",
        '[demand]\nfile = "od.csv"',
        f"[extra]\nmost = {scenario.extra.most}",
        f"[operation]\nformations = {list(operation.formations)}",
        *(f"{key} = {getattr(operation, key)}" for key in keys),
    ]
    for hour in range(hours):
        text.append(f'[[periods]]\nname = "h{hour}"\ndemand = {{ hours = {1 + hour / 10} }}')
        text.append(f'start = "{5 + hour:02}:00"\nend = "{6 + hour:02}:00"')
    (folder / "scenario.toml").write_text("\n".join(text) + "\n", encoding="utf-8")
    return folder
