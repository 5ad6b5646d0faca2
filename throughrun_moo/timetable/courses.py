"""Where each service's trains go, and how long they take."""

import math
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.network import DIRECTIONS
from throughrun_moo.domain.scenario import Scenario

Track = tuple[int, int]
"""A line (0 for A) and a direction on it (0 for up)."""


@dataclass(frozen=True)
class Course:
    """One service in one direction."""

    service: int
    direction: str
    """A through train is up from N0 to N1."""
    stations: tuple[str, ...]
    seconds: tuple[int, ...]
    """At each station, after leaving the first. Stops are part of the running time."""
    tracks: tuple[Track, ...]
    """For each section."""
    lead_s: int
    """From the first station to the junction."""
    turnback_s: int
    """At the last station."""


def headways_s(scenario: Scenario) -> tuple[int, int]:
    """The least gap between trains on each line, rounded down so that the maximum can run."""
    a, b = (HOUR_S // rules.max_frequency for rules in scenario.operation.rules[:2])
    return a, b


def courses_of(scenario: Scenario, through: tuple[str, str] | None) -> list[tuple[Course, Course]]:
    """For each service that can run, its forward course and its course back.

    *Forward* courses share their track with the through trains from N0 to N1.
    """
    network, operation = scenario.pair, scenario.operation
    clocks = []
    for line, speed in zip(network.lines, operation.speeds_kmh, strict=True):
        at = np.round(np.cumsum(line.section_hours(speed)) * HOUR_S)
        clocks.append(np.maximum(np.diff(at, prepend=0), 1).astype(int).tolist())

    def course(service: int, legs: list[tuple[int, int, int]], back: bool) -> Course:
        """Each leg is a line, and the positions on it from and to which the train runs."""
        legs = [(side, last, first) for side, first, last in legs[::-1]] if back else legs
        stations, seconds, tracks = [network.lines[legs[0][0]].names[legs[0][1]]], [0], []
        for side, first, last in legs:
            step = 1 if last > first else -1
            for n in range(first, last, step):
                stations.append(network.lines[side].names[n + step])
                seconds.append(seconds[-1] + clocks[side][min(n, n + step)])
                tracks.append((side, int(step < 0)))
        return Course(
            service,
            DIRECTIONS[back],
            tuple(stations),
            tuple(seconds),
            tuple(tracks),
            lead_s=seconds[stations.index(network.junction)],
            turnback_s=math.ceil(60 * operation.rules[service].turnback_min[not back] - 1e-9),
        )

    found, downward = [], [False, False]
    if through:
        n0, n1 = (line.names.index(end) for line, end in zip(network.lines, through, strict=True))
        on_a, on_b = (line.names.index(network.junction) for line in network.lines)
        legs, downward = [(0, n0, on_a), (1, on_b, n1)], [n0 > on_a, n1 < on_b]
        found.append((course(2, legs, False), course(2, legs, True)))
    for side in (1, 0):
        legs, down = [(side, 0, len(clocks[side]))], downward[side]
        found.insert(0, (course(side, legs, down), course(side, legs, not down)))
    return found
