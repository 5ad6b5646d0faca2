"""Where each service's trains go, and how long they take."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from throughrun_moo.domain.clock import HOUR_S, at_least_s
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import section_max_frequencies, turnback_minutes

RouteStep = tuple[int, str]
"""A section, and the station from which a train enters it."""


@dataclass(frozen=True, eq=False)
class Course:
    """One service in one direction."""

    route: Route
    """In the order of travel."""
    direction: str
    """Up follows the service's route as its evaluation lists it, and down comes back."""
    seconds: tuple[int, ...]
    """At each station, after leaving the first. Stops are part of the running time."""
    lead_s: int
    """From the first station to the *timing point*, where a pattern's times are taken."""
    turnback_s: int
    """At the last station."""

    @property
    def service(self) -> str:
        """The name of its service."""
        return self.route.name

    @property
    def stations(self) -> tuple[str, ...]:
        """In the order of travel, with those that it skips."""
        return self.route.stations


def headways_s(scenario: Scenario) -> list[int]:
    """The least gap between trains on each section, rounded down so that the maximum can run."""
    return [HOUR_S // most for most in section_max_frequencies(scenario)]


def courses_of(scenario: Scenario, routes: Iterable[Route]) -> list[Course]:
    """For each service, its course up and its course down.

    Their timing point is the first station, until a `Scheduler` moves it.

    Args:
        scenario: The track, the speeds and the turn-back times.
        routes: Of the services.
    """
    running_s = _running_s(scenario)

    def course(travelled: Route, direction: str) -> Course:
        steps = zip(travelled.sections, _saved_s(scenario, travelled), strict=True)
        seconds = (0, *accumulate(max(running_s[n] - saved_s, 1) for n, saved_s in steps))
        _, turnback_min = turnback_minutes(scenario, travelled)
        return Course(
            route=travelled,
            direction=direction,
            seconds=seconds,
            lead_s=0,
            turnback_s=at_least_s(turnback_min),
        )

    up, down = DIRECTIONS
    courses = []
    for route in routes:
        courses += [course(route, up), course(route.reversed(), down)]
    return courses


def hold_limit_s(scenario: Scenario) -> int:
    """The longest hold. Beside expresses it is under two headways, so that none can overtake."""
    stated_s = scenario.operation.hold_limit_s
    if scenario.operation.stop_min is None:
        return stated_s
    return min(stated_s, 2 * min(headways_s(scenario)) - 1)


def _saved_s(scenario: Scenario, route: Route) -> Iterator[int]:
    """On each section, what a train saves by passing its ends, in whole seconds."""
    stop_s = round(60 * (scenario.operation.stop_min or 0))
    for start, end in pairwise(route.stations):
        yield (start in route.skips) * (stop_s - stop_s // 2) + (end in route.skips) * (stop_s // 2)


def _running_s(scenario: Scenario) -> dict[int, int]:
    """Whole seconds for each section, from the first line that lists it.

    Times are rounded from the line's start, so that the errors do not add up along it.
    """
    network = scenario.network
    operation = scenario.operation
    found: dict[int, int] = {}
    for number, line in enumerate(network.lines):
        speed_kmh = operation.line_speed_kmh(number)
        arrivals_s = np.round(np.cumsum(line.section_hours(speed_kmh)) * HOUR_S)
        running_s = np.diff(arrivals_s, prepend=0).tolist()
        for section, seconds in zip(network.line_sections[number], running_s, strict=True):
            found.setdefault(section, max(int(seconds), 1))
    return found
