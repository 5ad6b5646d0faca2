"""Timetables on trunks, cycles and rings."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import CASES
from tests.plain_timetable import hour_exists
from tests.timetable.cases import HOUR, parting_lines, random_plan, random_timetable, timetable_of
from tests.timetable.test_loads import assert_as_followed
from tests.timetable.test_timetable import least_gap, passings
from throughrun_moo import (
    Demand,
    Line,
    Network,
    NoFeasiblePlanError,
    Operation,
    Scenario,
    Service,
    Station,
    evaluate,
    load_scenario,
    make_timetable,
)
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.timetable import call_rows
from throughrun_moo.timetable.checker import faults
from throughrun_moo.timetable.warnings import timetable_warnings

pytestmark = pytest.mark.usefixtures("brief_spacing")


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("shape", ["trunk", "cycle", "ring", "mixed"])
def test_a_random_plan_passes_the_checker(shape, seed):
    scenario, plan = random_plan(seed, shape, more=8 * seed, max_frequency=15)
    timetable = timetable_of(scenario, [plan], 0, 5 * HOUR)
    assert not faults(timetable)
    wanted = {service.name: service.frequency for service in plan}
    for trains in passings(timetable).values():
        counts = Counter(service for second, service in trains if 2 * HOUR <= second < 3 * HOUR)
        assert all(count == wanted[service] for service, count in counts.items())
    (pattern,) = timetable.patterns
    used = Counter(timetable.trips[working[0]].course.service for working in timetable.workings)
    assert used == pattern.trains
    assert timetable.most_cars_at_once == pattern.fleet_cars


def test_a_random_plan_is_called_impossible_only_if_a_plain_model_agrees():
    """The track is full and no train may be held, so that some plans do not fit."""
    verdicts = []
    for seed in range(4, 12):
        scenario, plan = random_plan(seed, "ring", more=60, max_frequency=6, max_hold_min=0)
        try:
            exists = bool(timetable_of(scenario, [plan], 0, HOUR).trips)
        except NoFeasiblePlanError as error:
            exists = "No timetable exists: it is proven" not in str(error)
        assert exists == hour_exists(scenario, evaluate(scenario, plan))
        verdicts.append(exists)
    assert set(verdicts) == {True, False}


def build(detour_s):
    scenario, plan = parting_lines(detour_s)
    return timetable_of(scenario, [plan], 0, 3 * HOUR)


def held(timetable):
    """The seconds that the held trips of each service stand in all."""
    return {(t.course.service, sum(t.holds_s)) for t in timetable.trips if any(t.holds_s)}


def test_trains_are_held_only_where_the_running_times_do_not_fit():
    assert held(build(0)) == held(build(1200)) == set()
    timetable = build(90)
    assert held(timetable) == {("A", 90)}
    assert least_gap(timetable) == 600
    stands = [call for trip in timetable.trips for call in trip.calls if call[1] < call[2]]
    assert {call.station for call in stands} <= {"Q", "R"}
    assert timetable.patterns[0].standing_h > 0
    assert_as_followed(timetable)


def test_none_found_in_time_is_not_called_impossible():
    scenario, plan = random_plan(1, "trunk", more=60, max_frequency=24)
    with pytest.raises(
        NoFeasiblePlanError, match=r"found in time, though one may exist.*time_limit"
    ):
        timetable_of(scenario, [plan], 0, HOUR, time_limit=0.001)
    assert timetable_of(scenario, [plan], 0, HOUR).trips


def test_a_run_repeats_exactly():
    assert csv_text(call_rows(random_timetable(4))) == csv_text(call_rows(random_timetable(4)))


def test_the_checker_knows_holds_and_rings():
    sound = build(90)
    stricter, _ = parting_lines(90, max_hold_min=0.5)
    assert "and at most 30 s are allowed" in faults(replace(sound, scenario=stricter))[0]

    timetable = random_timetable(0, "ring")
    ring = [(n, trip) for n, trip in enumerate(timetable.trips) if trip.course.route.is_ring]
    up = next(n for n, trip in ring if trip.course.direction == "up")
    down = [n for n, trip in ring if trip.course.direction == "down"][-1]
    rest = [[n] for n in range(len(timetable.trips)) if n not in (up, down)]
    (fault,) = faults(replace(timetable, workings=[[up, down], *rest]))
    assert "cannot run its next trip" in fault


def test_the_checker_knows_the_headway_on_arrival():
    """Two trains leave a headway apart, and the quicker catches the other up by a second."""
    sound = build(0)
    first = sound.trips[0]
    slow = replace(first.course, seconds=(*first.course.seconds[:-1], first.course.seconds[-1] + 1))
    found = faults(replace(sound, trips=[replace(first, course=slow), *sound.trips[1:]]))
    assert any("trains are 599 s apart, and need 600 s" in fault for fault in found)


@pytest.mark.parametrize(
    ("case", "stand_s"), [("ring-stand-in-gap", 100), ("ring-warning-missed", 360)]
)
def test_a_stand_on_a_ring_counts_in_every_period_and_not_between_them(case, stand_s):
    answer = make_timetable(load_scenario(CASES / case))
    assert max(answer.timetable.stands_on_rings_s.values()) == stand_s
    warned = [re.search(r"up to (\d+) s at A in later", one)[1] for one in answer.warnings]
    assert warned == [str(stand_s)] * (stand_s > 120)


def test_a_long_stand_on_a_ring_is_a_warning_that_names_a_quieter_station():
    stations = [Station(name, float(km), True) for km, name in enumerate("ABCDEA")]
    trips = np.zeros((5, 5))
    trips[4, 1] = 100  # from E to B, past A
    network = Network([Line("Ring", stations, [3, 3, 3, 3, 3.5])])
    scenario = Scenario("Ring", network, Demand(trips), Operation(min_frequency=1))
    slow, quick = (
        timetable_of(scenario, [[Service("Ring", trains, 6)]], 0, 2 * HOUR) for trains in (4, 15)
    )
    (warning,) = timetable_warnings(slow)
    # Two trains each way, each with half an hour for a lap of 15.5 minutes.
    assert int(re.search(r"up to (\d+) s at A", warning).group(1)) >= 870
    assert "a quieter station, such as B" in warning
    assert slow.patterns[0].standing_h > 0
    assert timetable_warnings(quick) == []
