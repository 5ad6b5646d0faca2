"""A network's timetable through the changes of period."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import with_periods
from tests.timetable.cases import HOUR, parting_lines, random_plan, timetable_of
from throughrun_moo import Service
from throughrun_moo.domain.clock import clock
from throughrun_moo.reports.questions.timetable import findings
from throughrun_moo.timetable.checker import faults
from throughrun_moo.timetable.joining import bridged, fitted
from throughrun_moo.timetable.values import Handover, Hole
from throughrun_moo.timetable.warnings import timetable_warnings

pytestmark = pytest.mark.usefixtures("brief_spacing")


def random_day(seed):
    """A full plan, one with fewer trains and no extra services, and the full one again."""
    scenario, plan = random_plan(seed, more=30, max_frequency=12)
    lines = [line.name for line in scenario.network.lines]
    own = {one.name: one for one in plan if one.name in lines}
    quiet = [
        Service(name, 1 + (own[name].frequency if name in own else 0) // 3, 6) for name in lines
    ]
    day = with_periods(scenario, (1, 0.5, 1), hours=(2, 0.5, 2))
    return timetable_of(day, [plan, quiet, plan], 6 * HOUR, 11 * HOUR)


@pytest.mark.parametrize("seed", range(5))
def test_a_day_keeps_every_headway_and_runs_its_plans(seed):
    timetable = random_day(seed)
    entering = {}
    for trip in timetable.trips:
        for step, call in zip(trip.course.route.steps, trip.calls, strict=False):
            entering.setdefault(step, []).append(call.departure_s)
    assert min(np.diff(sorted(times)).min(initial=HOUR) for times in entering.values()) >= 300

    planned = [trip for trip in (*timetable.trips, *timetable.left_out) if not trip.is_added]
    passing = [
        trip for trip in planned if 0 <= trip.planned_s + trip.course.lead_s - 7 * HOUR < HOUR
    ]
    wanted = {one.name: 2 * one.frequency for one in timetable.patterns[0].evaluation.services}
    assert Counter(trip.course.service for trip in passing) == wanted
    assert not timetable.holes
    assert len(timetable.left_out) <= 0.02 * len(planned)


def test_a_long_gap_at_a_change_gets_a_trip_or_else_a_warning():
    timetable = full_track()
    before, after = timetable.patterns
    course = timetable.courses[0]
    own = [trip for trip in timetable.trips if trip.course is course]
    last = max(n for n, trip in enumerate(own) if trip.departure_s + course.lead_s < 8 * HOUR)
    start_s, end_s = own[last].departure_s, own[last + 3].departure_s
    trips = [trip for trip in timetable.trips if trip not in own[last + 1 : last + 3]]
    handover = Handover(before, 8 * HOUR, {course: start_s + course.lead_s}, trips)

    added, holes = bridged(after, handover, trips, [60] * 6)
    leaving = [start_s, *(trip.departure_s for trip in added), end_s]
    assert (max(np.diff(leaving)) < 2400, holes) == (True, [])
    assert all(trip.is_added and trip.course is course for trip in added)

    none, holes = bridged(after, handover, trips, [1000] * 6)
    assert (none, holes) == ([], [Hole(course, start_s, end_s)])
    (warning,) = timetable_warnings(replace(timetable, holes=holes))
    assert f"leaves P between {clock(start_s)} and {clock(end_s)}" in warning


def full_track():
    scenario, plan = parting_lines(0)
    return timetable_of(
        with_periods(scenario, (1, 1), hours=(2, 2)), [plan, plan], 6 * HOUR, 10 * HOUR
    )


def test_a_full_track_is_joined_with_one_longer_gap():
    timetable = full_track()
    leaving = sorted(trip.departure_s for trip in timetable.trips if trip.course.stations[0] == "P")
    *usual, longest = sorted(np.diff(leaving))
    assert set(usual) == {600}
    assert longest < 2 * 600
    assert not timetable.left_out


def test_a_trip_in_the_way_is_moved_or_left_out_and_that_is_told():
    timetable = full_track()
    first = timetable.trips[0]
    headways = [600] * 6

    def after(seconds):
        return replace(first, departure_s=first.departure_s + seconds)

    (moved,), none = fitted([after(500)], [first], headways)
    assert (moved.departure_s, moved.moved_s, none) == (first.departure_s + 600, 100, [])
    assert fitted([after(500), after(1100)], [first], headways) == ([after(1100)], [after(500)])
    told = replace(timetable, trips=[moved, *timetable.trips], left_out=[after(500)])
    assert "moves 1 trip, by up to 100 s, and leaves out 1 trip" in findings(told)[-1]


def test_the_checker_allows_no_trip_to_be_left_out_far_from_a_change():
    timetable = full_track()
    first, *rest = timetable.trips
    workings = [[n] for n in range(len(rest))]
    (fault,) = faults(replace(timetable, trips=rest, workings=workings, left_out=[first]))
    assert "does not run as planned" in fault


def test_the_fleet_counts_the_cars_at_a_change_of_period():
    """At 08:00 the lines swap lengths, so new trains enter while the old are on their way."""
    scenario, plan = parting_lines(1200)
    a, b = plan
    before = [replace(a, cars=3), b]
    after = [replace(a, cars=9), replace(b, cars=3)]
    day = with_periods(scenario, (1, 1), hours=(2, 2))
    timetable = timetable_of(day, [before, after], 6 * HOUR, 10 * HOUR)
    trains = [[timetable.trips[n] for n in working] for working in timetable.workings]
    in_service = [
        sum(own[0].cars for own in trains if own[0].departure_s <= second < own[-1].ready_s)
        for second in (own[0].departure_s for own in trains)
    ]
    steady = max(pattern.fleet_cars for pattern in timetable.patterns)
    assert timetable.fleet_cars == max(in_service) > steady
