"""The first hour of a network plan: as even as the solver finds, and without holds if it can be."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.errors import NoFeasiblePlanError, argument, listing
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.timetable.courses import Course, headways_s
from throughrun_moo.timetable.hour import Hour, Parts, evenly
from throughrun_moo.timetable.periodic.program import Program
from throughrun_moo.timetable.sharing import bottlenecks, least_longest_gaps_s, meetings, systems


class _Try(NamedTuple):
    """One problem for the solver. A bound on the gaps gives a better hour, and mostly sooner."""

    holds: bool
    spare_headways: int | None
    """By which a gap may exceed the least longest that the track allows."""
    limit: float


_TRIES = (
    _Try(False, 0, 0.05),
    _Try(False, 1, 0.15),
    _Try(False, 2, 0.15),
    _Try(False, None, 0.15),
    _Try(True, 0, 0.1),
    _Try(True, 1, 0.15),
    _Try(True, None, math.inf),
)
_LEAST_HOLDING_LIMIT = 0.1


def first_hour(
    scenario: Scenario,
    courses: Sequence[Course],
    frequencies: Sequence[int],
    passengers: Sequence[Floats],
    time_limit: float,
) -> Hour:
    """An hour that keeps every headway.

    Args:
        scenario: The track and the limits.
        courses: Of a plan's runs.
        frequencies: Of the same, within the sections' limits.
        passengers: Of the same, on each section in an hour.
        time_limit: For each set of runs that meet, in the solver's own seconds.

    Raises:
        NoFeasiblePlanError: If none exists, or none was found in time.
    """
    unheld = Parts(courses)
    most_s = scenario.operation.hold_limit_s
    held = Parts(courses, [_dividing(scenario.network, one) if most_s else [] for one in courses])
    hour = Hour.unheld(courses, [evenly(trains) for trains in frequencies])
    system = systems(meetings(unheld, bottlenecks(unheld, headways_s(scenario))))
    for number in np.flatnonzero(np.bincount(system) > 1):
        runs = {run: frequencies[run] for run in np.flatnonzero(system == number).tolist()}
        parts, found = _solve(scenario, (unheld, held), runs, held.at_holds(passengers), time_limit)
        for run in runs:
            own = np.array([found[part] for part in range(parts.first[run], parts.first[run + 1])])
            hour.departures[run][:] = own[0]
            hour.holds[run][:, parts.hold_stops[run]] = np.diff(own, axis=0).T
    return hour


def _dividing(network: Network, course: Course) -> list[int]:
    """The stops on a course's way at which track joins it or leaves it."""
    sections = course.route.sections
    return [
        stop
        for stop, station in enumerate(course.stations[1:-1], start=1)
        if any(
            len(network.onward[section, station]) > 1 for section in sections[stop - 1 : stop + 1]
        )
    ]


def _solve(
    scenario: Scenario,
    cuts: tuple[Parts, Parts],
    runs: dict[int, int],
    passengers: Floats,
    time_limit: float,
) -> tuple[Parts, dict[int, Ints]]:
    """The times of some runs that meet, on the parts of one of two cuts: without holds, or with."""
    left = time_limit
    for one in _TRIES:
        parts = cuts[one.holds]
        shared = bottlenecks(parts, headways_s(scenario))
        program = Program(parts, shared, runs, scenario.operation.hold_limit_s)
        if one.spare_headways is not None:
            for run, gap_s in least_longest_gaps_s(parts, shared, runs, one.spare_headways).items():
                program.limit_gaps(parts.first[run], gap_s)
        found = program.solve(min(one.limit, left))
        left = max(left - program.used, 0)
        if found and one.holds:
            program.hold_least(found, passengers)
            found = program.solve(min(_LEAST_HOLDING_LIMIT, left)) or found
        if found:
            return parts, found
    services = listing(dict.fromkeys(parts.courses[run].service for run in runs))
    raise NoFeasiblePlanError(_refusal(scenario, services, program.is_impossible, time_limit))


def _refusal(scenario: Scenario, services: str, is_proven: bool, time_limit: float) -> str:
    most_s = scenario.operation.hold_limit_s
    holds = f"holds of at most {most_s} s" if most_s else "no holds"
    remedy = "operation.max_hold_min, or take a train off one of these services."
    if is_proven:
        return (
            f"No timetable exists: it is proven that {services} cannot all keep the headways on "
            f"the track that they share, with {holds} where it divides. Raise {remedy}"
        )
    return (
        f"No timetable was found in time, though one may exist: the solver reached its limit of "
        f"{time_limit:g} s on {services}, with {holds}. Raise {argument('time_limit')} or {remedy}"
    )
