"""An hour that keeps every headway on any track, by periodic event scheduling on CP-SAT.

It is as even as the solver finds, and without holds if it can be.

An event is a train's time on a part of its run. The trains that enter a bottleneck must be a
headway apart round the clock face. Runs that never meet are solved apart.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from throughrun_moo.compiled.threads import Threads
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import NoFeasiblePlanError, argument, listing
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.rules import trains_in_cycle
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.timetable.bottlenecks import (
    Bottleneck,
    bottlenecks,
    least_longest_gaps_s,
    meetings,
    systems,
)
from throughrun_moo.timetable.courses import Course, headways_s, hold_limit_s
from throughrun_moo.timetable.hour import Hour, RunParts, evenly


class _Attempt(NamedTuple):
    """One problem for the solver. A bound on the gaps gives a better hour, and mostly sooner."""

    holds: bool
    spare_headways: int | None
    """By which a gap may exceed the least longest that the track allows."""
    limit: float


_ATTEMPTS = (
    _Attempt(False, 0, 0.05),
    _Attempt(False, 1, 0.15),
    _Attempt(False, 2, 0.15),
    _Attempt(False, None, 0.15),
    _Attempt(True, 0, 0.1),
    _Attempt(True, 1, 0.15),
    _Attempt(True, None, math.inf),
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
    unheld = RunParts(courses)
    held = unheld
    if hold_limit_s(scenario):
        held = RunParts(courses, [_dividing(scenario.network, course) for course in courses])
    held_riders = held.at_holds(passengers)
    shared = bottlenecks(unheld, headways_s(scenario))
    system = systems(meetings(unheld, shared))

    hour = Hour.unheld(courses, [evenly(trains) for trains in frequencies])
    for number in np.flatnonzero(np.bincount(system) > 1):
        members = np.flatnonzero(system == number).tolist()
        runs = {run: frequencies[run] for run in members}
        parts, found = _solve(scenario, unheld, held, runs, held_riders, time_limit)
        for run in runs:
            own = np.array([found[part] for part in parts.of_run(run)])
            hour.departures[run][:] = own[0]
            hour.holds[run][:, parts.hold_stops[run]] = np.diff(own, axis=0).T
    return hour


def _dividing(network: Network, course: Course) -> list[int]:
    """The stops on a course's way at which track joins it or leaves it."""
    sections = course.route.sections
    stops = []
    for stop, station in enumerate(course.stations[1:-1], start=1):
        either_side = sections[stop - 1 : stop + 1]
        divides = any(len(network.onward[section, station]) > 1 for section in either_side)
        if divides and station not in course.route.skips:
            stops.append(stop)
    return stops


def _solve(
    scenario: Scenario,
    unheld: RunParts,
    held: RunParts,
    runs: dict[int, int],
    passengers: Floats,
    time_limit: float,
) -> tuple[RunParts, dict[int, Ints]]:
    """The times of some runs that meet, with the parts that they are of: `unheld` or `held`."""
    left = time_limit
    for attempt in _ATTEMPTS:
        parts = held if attempt.holds else unheld
        shared = bottlenecks(parts, headways_s(scenario))
        program = _EventProgram(parts, shared, runs, hold_limit_s(scenario))
        for run, trains in runs.items():
            in_cycle = trains_in_cycle(scenario, parts.courses[run].route, trains)
            program.repeat(parts.of_run(run), in_cycle)
        if attempt.spare_headways is not None:
            longest_s = least_longest_gaps_s(parts, shared, runs, attempt.spare_headways)
            for run, gap_s in longest_s.items():
                program.limit_gaps(parts.first[run], gap_s)
        found = program.solve(min(attempt.limit, left))
        left = max(left - program.used, 0)
        if found and attempt.holds:
            program.hold_least(found, passengers)
            found = program.solve(min(_LEAST_HOLDING_LIMIT, left)) or found
        if found:
            return parts, found
    services = listing(dict.fromkeys(parts.courses[run].service for run in runs))
    raise NoFeasiblePlanError(_refusal(scenario, services, program.is_impossible, time_limit))


def _refusal(scenario: Scenario, services: str, is_proven: bool, time_limit: float) -> str:
    most_s = hold_limit_s(scenario)
    holds = f"holds of at most {most_s} s" if most_s else "no holds"
    if cycle_min := scenario.operation.cycle_min:
        holds = f"a cycle of {cycle_min} min and {holds}"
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


class _EventProgram:
    """The events of some runs.

    Args:
        parts: Of all the plan's runs.
        shared: The bottlenecks of those parts.
        frequencies: For each run to schedule, by its number. They meet no other run.
        most_hold_s: Between two parts of a run.
    """

    def __init__(
        self,
        parts: RunParts,
        shared: Sequence[Bottleneck],
        frequencies: dict[int, int],
        most_hold_s: int,
    ) -> None:
        self._model = cp_model.CpModel()
        self._events: dict[int, list[cp_model.IntVar]] = {}
        self._holds: dict[int, list[cp_model.LinearExpr]] = defaultdict(list)
        """By the part that follows them."""
        for run, trains in frequencies.items():
            self._add_run(parts.of_run(run), trains, most_hold_s)
        for one in shared:
            if one.entries_s.keys() <= self._events.keys():
                self._keep_apart(one)
        first_part = next(iter(self._events))
        self._model.add(self._events[first_part][0] == 0)  # any hour can be turned so
        self.used = 0.0
        """Of the solver's own seconds, in the last `solve`."""
        self.is_impossible = False
        """Whether the last `solve` proved that there is no solution."""

    def repeat(self, parts: range, in_cycle: int) -> None:
        """Have the times of a run's parts repeat after so many trains."""
        for part in parts:
            events = self._events[part]
            for earlier, later in zip(events, events[in_cycle:], strict=False):
                self._model.add(later - earlier == HOUR_S * in_cycle // len(events))

    def limit_gaps(self, part: int, longest_s: int) -> None:
        """Allow no longer gap between the trains of a part."""
        for earlier, later in self._successive(part):
            self._model.add(later - earlier <= longest_s)

    def hold_least(self, start: dict[int, Ints], passengers: Floats) -> None:
        """Seek the holds that delay riders least.

        Args:
            start: The times of a solution.
            passengers: For each part, those who are on board in an hour as it begins.
        """
        costs = []
        for part, holds in self._holds.items():
            on_board = round(passengers[part] / len(holds))
            costs.append((1 + on_board) * sum(holds))
        self._model.minimize(sum(costs))
        for part, events in self._events.items():
            for event, second in zip(events, start[part].tolist(), strict=True):
                self._model.add_hint(event, second)

    def solve(self, limit: float) -> dict[int, Ints] | None:
        """The times of each part's trains, or None if none were found.

        Args:
            limit: In CP-SAT's deterministic seconds, which count work, so that a run repeats.
        """
        solver = cp_model.CpSolver()
        solver.parameters.max_deterministic_time = limit
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 0
        solver.parameters.catch_sigint_signal = False  # it would pass Ctrl-C off as a time limit
        with Threads(1) as pool:
            try:
                status = pool.submit(solver.solve, self._model).result()
            finally:
                solver.stop_search()
        self.used = solver.response_proto.deterministic_time
        self.is_impossible = status == cp_model.INFEASIBLE
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        times = {}
        for part, events in self._events.items():
            times[part] = np.array([solver.value(event) for event in events])
        return times

    def _successive(self, part: int) -> Iterator[tuple[cp_model.LinearExpr, cp_model.LinearExpr]]:
        """Each event of a part with the next. After the last comes the first, an hour later."""
        events = self._events[part]
        return pairwise([*events, events[0] + HOUR_S])

    def _add_run(self, parts: range, trains: int, most_hold_s: int) -> None:
        """Its trains leave within one hour, and keep their order."""
        model = self._model
        for holds, part in enumerate(parts):
            latest_s = HOUR_S - 1 + holds * most_hold_s
            self._events[part] = [model.new_int_var(0, latest_s, "") for _ in range(trains)]
            for earlier, later in self._successive(part):
                model.add(earlier < later)
        for before, after in pairwise(parts):
            for arrives, leaves in zip(self._events[before], self._events[after], strict=True):
                self._holds[after].append(leaves - arrives)
                model.add_linear_constraint(leaves - arrives, 0, most_hold_s)

    def _keep_apart(self, bottleneck: Bottleneck) -> None:
        """Each train takes up a headway of the clock face, which is laid out twice to close it."""
        model = self._model
        headway_s = bottleneck.headway_s
        spans = []
        for part, enters_s in bottleneck.entries_s.items():
            for earlier, later in self._successive(part):
                model.add(later - earlier >= headway_s)
            for event in self._events[part]:
                past_s = model.new_int_var(0, HOUR_S - 1, "")
                hours = model.new_int_var(0, 24, "")
                model.add(past_s == event + enters_s % HOUR_S - HOUR_S * hours)
                for start in (past_s, past_s + HOUR_S):
                    spans.append(model.new_fixed_size_interval_var(start, headway_s, ""))
        model.add_no_overlap(spans)
