"""Timetables with trains that skip stops: headways at both ends of a section, and no overtaking."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.cases import with_periods
from tests.models.test_expresses import TRUNK_PLAN, one_line, trunk, with_operation  # noqa: F401
from tests.networks import generated_network, random_expresses
from tests.plain_timetable import hour_exists
from tests.timetable.cases import HOUR, timetable_of
from throughrun_moo import NoFeasiblePlanError, Service, evaluate
from throughrun_moo.timetable.checker import faults

pytestmark = pytest.mark.usefixtures("brief_spacing")


def filled(scenario, random):
    """A plan with expresses, and with trains added at random for as long as the track has room."""

    def fits(plan):
        return all(one.limit != "max_frequency" for one in evaluate(scenario, plan).violations)

    plan = [replace(service, frequency=1) for service in random_expresses(scenario, random)]
    assert fits(plan)
    for number in random.integers(len(plan), size=50):
        more = plan.copy()
        more[number] = replace(plan[number], frequency=plan[number].frequency + 1)
        plan = more if fits(more) else plan
    return plan


@pytest.mark.parametrize("seed", range(15))
def test_a_plan_within_the_track_limit_passes_the_checker_or_is_proven_impossible(seed):
    keys = {"stop_min": 1.1, "max_frequency": 10, "max_hold_min": 10 * (seed % 2)}
    scenario = generated_network(seed, own_values=False, **keys)
    plan = filled(scenario, np.random.default_rng(seed))
    refusal = ""
    try:
        timetable = timetable_of(scenario, [plan], 0, 2 * HOUR)
    except NoFeasiblePlanError as error:
        refusal = str(error)
    if refusal:
        assert "it is proven" in refusal
        assert not hour_exists(scenario, evaluate(scenario, plan))
    else:
        assert faults(timetable) == []
        assert len(timetable.trips) == 4 * sum(service.frequency for service in plan)


def test_an_express_calls_only_at_its_stops_and_saves_its_minutes():
    plan = [Service("L", 6, 6), Service("Fast", 2, 6, line="L", skips=["B", "C", "E"])]
    trips = timetable_of(one_line(), [plan], 0, HOUR).trips
    trip = next(
        one for one in trips if (one.course.service, one.course.direction) == ("Fast", "up")
    )
    calls = [(call.station, call.arrival_s - trip.departure_s) for call in trip.calls]
    assert calls == [("A", 0), ("D", 300 - 120), ("F", 500 - 180)]


def test_the_timetable_decides_for_itself_beyond_the_cautious_limit(trunk):  # noqa: F811
    """Expresses that follow each other need only one gap between them."""
    assert not evaluate(trunk, TRUNK_PLAN).feasible
    assert faults(timetable_of(trunk, [TRUNK_PLAN], 0, HOUR)) == []


def test_a_full_hour_has_no_gap_for_an_express():
    scenario = one_line(max_frequency=6)
    plan = [Service("L", 5, 6), Service("Fast", 1, 6, line="L", skips=["C"])]
    with pytest.raises(NoFeasiblePlanError, match="it is proven"):
        timetable_of(scenario, [plan], 0, HOUR)
    assert not hour_exists(scenario, evaluate(scenario, plan))


@cache
def slow_timetable():
    """An express gains 5 min on a section, which is five headways."""
    scenario = with_operation(one_line(max_frequency=60, speed_kmh=6), stop_min=5)
    plan = [Service("L", 12, 6), Service("Fast", 3, 6, line="L", skips=["C", "D"])]
    return timetable_of(scenario, [plan], 0, 2 * HOUR)


def test_no_train_overtakes_within_a_section():
    assert faults(slow_timetable()) == []


def with_express_behind(timetable, gap_s):
    """With only one local, and an express that leaves so long after it."""
    local, fast = (
        next(one for one in timetable.trips if (one.course.service, one.course.direction) == key)
        for key in (("L", "up"), ("Fast", "up"))
    )
    return replace(timetable, trips=[local, replace(fast, departure_s=local.departure_s + gap_s)])


@pytest.mark.parametrize(
    ("gap_s", "words"),
    [(200, "From B to C at.*50 s apart"), (300, "From C to D at.*overtakes"), (660, None)],
)
def test_the_checker_sees_a_passed_station_and_overtaking(gap_s, words):
    timetable = with_express_behind(slow_timetable(), gap_s)
    found = [fault for fault in faults(replace(timetable, workings=[])) if fault.startswith("From")]
    assert any(re.match(words, fault) for fault in found) if words else not found


def test_the_checker_sees_a_train_pass_one_that_is_held():
    timetable = with_express_behind(slow_timetable(), 60)
    local, fast = timetable.trips
    held = replace(local, holds_s=(0, 120, 0, 0, 0, 0))
    found = faults(replace(timetable, trips=[held, fast], workings=[]))
    assert any(fault.startswith("At B") and "overtakes" in fault for fault in found)


@pytest.mark.parametrize("seed", range(4))
def test_a_day_joins_periods_with_expresses(seed):
    random = np.random.default_rng(seed)
    scenario = generated_network(seed, own_values=False, stop_min=1.1)
    first = filled(scenario, random)
    second = [replace(one, frequency=max(one.frequency - n % 2, 1)) for n, one in enumerate(first)]
    day = with_periods(scenario, [1, 1, 1])
    start_s, end_s = day.periods[0].start_s, day.periods[-1].end_s
    assert faults(timetable_of(day, [first, second, first], start_s, end_s)) == []
