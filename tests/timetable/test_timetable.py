"""Timetables, read back from their CSV wherever that is possible."""

import csv
import itertools
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.cases import SHAPES, generated, tiny, with_operation, with_periods
from tests.timetable.cases import timetable_of
from throughrun_moo import NoFeasiblePlanError, Plan
from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.operation import Overrides
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.timetable import call_rows
from throughrun_moo.timetable.checker import faults
from throughrun_moo.timetable.values import gaps_s
from throughrun_moo.timetable.warnings import timetable_warnings

HOUR = 3600


def passings(timetable):
    """For each section and direction, the (second, service) of each train that enters it."""
    found = defaultdict(list)
    for here, there in itertools.pairwise(
        csv.DictReader(csv_text(call_rows(timetable)).splitlines())
    ):
        if here["trip"] == there["trip"]:
            second = np.dot([int(part) for part in here["time"].split(":")], [HOUR, 60, 1])
            found[here["station"], there["station"]].append((second, here["service"]))
    return {section: sorted(trains) for section, trains in found.items()}


def least_gap(timetable):
    gaps = (np.diff([second for second, _ in trains]) for trains in passings(timetable).values())
    return min(gap.min(initial=HOUR) for gap in gaps)


@st.composite
def frequencies(draw, most):
    f3 = draw(st.sampled_from([0, 1, most - 1]) | st.integers(1, most - 1))
    own = st.just(most - f3) | st.integers(1, most - f3)
    return draw(own), draw(own), f3


def plan_with(frequencies, route, cars):
    return (
        Plan.of(frequencies, route, cars)
        if frequencies[2]
        else Plan.of(frequencies[:2], None, cars[:2])
    )


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(seed=st.integers(0, 10**6), most=st.integers(2, 45), data=st.data())
def test_any_plan_within_the_limits_can_run(shape, seed, most, data):
    scenario = generated(seed, shape, min_frequency=1, max_frequency=most, turnback_min=seed % 7)
    route = [data.draw(st.sampled_from(names)) for names in scenario.network.turnbacks]
    plan = plan_with(data.draw(frequencies(most)), route, (6, 3, 6))
    timetable = timetable_of(scenario, [plan], 6 * HOUR, 11 * HOUR)
    assert least_gap(timetable) >= HOUR // most

    wanted = dict(zip(("a", "b", "through"), plan.frequencies, strict=True))
    assert len(passings(timetable)) == 2 * len(scenario.network.sections)
    for trains in passings(timetable).values():
        hour = [(second, service) for second, service in trains if 8 * HOUR <= second < 9 * HOUR]
        assert all(
            count == wanted[service] for service, count in Counter(s for _, s in hour).items()
        )
        assert {(second + HOUR, service) for second, service in hour} <= set(trains)

    (pattern,) = timetable.patterns
    used = Counter(timetable.trips[working[0]].course.service for working in timetable.workings)
    assert used == pattern.trains
    assert timetable.most_cars_at_once == pattern.fleet_cars


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    seed=st.integers(0, 10**6),
    hours=st.lists(st.sampled_from([0.2, 1, 1.37, 2]), min_size=2, max_size=4),
    data=st.data(),
)
def test_periods_join_without_breaking_the_headway(shape, seed, hours, data):
    scenario = with_periods(generated(seed, shape, max_frequency=14), [1] * 4, hours)
    if len(hours) == 4:  # leave a break
        scenario = replace(scenario, periods=scenario.periods[:2] + scenario.periods[3:])
    route = [data.draw(st.sampled_from(names)) for names in scenario.network.turnbacks]
    cars = st.tuples(*[st.sampled_from([3, 6])] * 3)
    plans = [
        plan_with(data.draw(frequencies(14)), route, data.draw(cars)) for _ in scenario.periods
    ]
    assert least_gap(timetable_of(scenario, plans, 0, 24 * HOUR)) >= HOUR // 14


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES)
def test_two_full_lines_change_period_with_every_trip_as_planned(shape, seed):
    scenario = with_periods(generated(seed, shape, max_frequency=20), [1] * 3, (2, 1.37, 2))
    route = [names[0] for names in scenario.network.turnbacks]
    plans = [plan_with((20 - f3, 20 - f3, f3), route, (6, 3, 6)) for f3 in (7, 13, 4)]
    timetable = timetable_of(scenario, plans, 0, 24 * HOUR)
    assert least_gap(timetable) == HOUR // 20
    assert timetable.moved == timetable.added == timetable.left_out == timetable.holes == []


@pytest.mark.parametrize("shape", SHAPES)
def test_a_change_of_period_leaves_no_hole(shape):
    scenario = with_periods(generated(1, shape, max_frequency=24), [1] * 4, [1] * 4)
    route = [names[0] for names in scenario.network.turnbacks]
    plans = [
        plan_with(f, route, (3, 3, 3)) for f in ((12, 4, 2), (14, 4, 0), (12, 4, 3), (12, 4, 3))
    ]
    timetable = timetable_of(scenario, plans, 0, 24 * HOUR)
    regular = max(
        gaps_s([times]).max()
        for pattern in timetable.patterns
        for course, times in pattern.times.items()
        if course.service == "B"
    )
    for trains in passings(timetable).values():
        gaps = np.diff([second for second, service in trains if service == "b"])
        assert gaps.max(initial=0) <= regular


@pytest.mark.usefixtures("brief_spacing")
def test_trains_that_overlap_at_a_change_of_period_count_like_their_cars():
    plans = [Plan.independent(12, 2, 2, 2), Plan.independent(2, 12, 2, 2)]
    timetable = timetable_of(with_periods(tiny(), [1, 1], (2, 2)), plans, 0, 24 * HOUR)
    assert timetable.fleet_cars > timetable.steady_fleet_cars
    assert 2 * timetable.fleet_trains == timetable.fleet_cars


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize(("later_cars", "is_offered"), [(2, False), (1, True)])
def test_one_length_all_day_is_offered_only_where_lengths_change(later_cars, is_offered):
    plans = [Plan.independent(12, 2, 2, 2), Plan.independent(2, 12, later_cars, 2)]
    day = with_periods(tiny(max_trains=5), [1, 1], (2, 2))
    warnings = timetable_warnings(timetable_of(day, plans, 0, 24 * HOUR))
    (warning,) = (one for one in warnings if "trains in service, and operation.max_trains" in one)
    assert ("--same-formations" in warning) == is_offered


def test_the_days_waiting_is_that_of_its_departures():
    trips = np.zeros((4, 4))
    trips[0, 1] = trips[1, 0] = 100  # on line A, in the two middle periods only
    scenario = with_periods(replace(tiny(), demand=Demand(trips)), (0, 1, 2, 0), (1, 2, 1, 1))
    plans = [Plan.independent(f, 5, 2, 2) for f in (4, 7, 3, 11)]
    timetable = timetable_of(scenario, plans, 0, 24 * HOUR)
    waited = 0
    for course, period in itertools.product(timetable.courses[:2], scenario.periods[1:3]):
        passes = np.array(
            [t.departure_s + course.lead_s for t in timetable.trips if t.course == course]
        )
        comes = np.arange(period.start_s, period.end_s) + 0.5
        waits = passes[np.searchsorted(passes, comes)] - comes
        riders = period.demand.trips[(0, 1) if course.direction == "up" else (1, 0)]
        waited += riders * waits.sum() / HOUR**2
    own = sum(pattern.period.hours * pattern.wait_h for pattern in timetable.patterns)
    assert own != pytest.approx(waited)
    assert own + timetable.join_wait_h == pytest.approx(waited)


def test_trains_leave_service_between_the_peaks():
    plans = [Plan.independent(f, f, m, m) for f, m in ((12, 2), (3, 1), (12, 2))]
    timetable = timetable_of(with_periods(tiny(), [1] * 3, (2, 3, 2)), plans, 0, 24 * HOUR)
    spans = [(timetable.trips[w[0]], timetable.trips[w[-1]]) for w in timetable.workings]
    at_half_past_nine = [
        first.cars for first, last in spans if first.departure_s < 9.5 * HOUR < last.ready_s
    ]
    assert at_half_past_nine == [1] * timetable.patterns[1].fleet_cars


def test_trains_are_even_where_they_can_be():
    (even,) = timetable_of(
        tiny(car_capacity=900), [Plan(6, 6, 6, "V", "E", 1, 1, 1)], 0, HOUR
    ).patterns
    assert {gap for times in even.times.values() for gap in gaps_s([times])} == {600}
    # Apart, the lines need the model's trains: 40 and 30 minutes round, every 10 and 12.
    (apart,) = timetable_of(
        tiny(car_capacity=900), [Plan.independent(6, 5, 1, 1)], 0, HOUR
    ).patterns
    assert apart.trains == {"A": 4, "B": 3}
    assert apart.trains == {service.name: service.trains for service in apart.evaluation.services}


@pytest.mark.parametrize("limits", [(5, 6), (4, 7), (6, 8), (7, 5)])
def test_unequal_limits_are_refused_only_where_no_order_fits(limits):
    scenario = with_operation(
        tiny(min_frequency=1), lines=tuple(Overrides(max_frequency=n) for n in limits)
    )
    headways, outcomes = [HOUR // most for most in limits], set()
    for f3, spare in itertools.product((1, 2, 3), (0, 1)):
        own = [limits[0] - f3, limits[1] - f3 - spare]
        shares = (
            [s for s in itertools.product(range(n + 1), repeat=f3) if sum(s) == n] for n in own
        )
        fits = any(
            sum(
                max((x + 1) * headways[0], (y + 1) * headways[1]) for x, y in zip(a, b, strict=True)
            )
            <= HOUR
            for a, b in itertools.product(*shares)
        )
        plans = [Plan(*own, f3, "V", "E", 2, 2, 2)]
        outcomes.add(fits)
        if fits:
            assert not faults(timetable_of(scenario, plans, 0, 3 * HOUR))
        else:
            with pytest.raises(NoFeasiblePlanError, match="do not mesh"):
                timetable_of(scenario, plans, 0, 3 * HOUR)
    assert outcomes == {True, False}


def test_the_checker_finds_each_kind_of_fault():
    sound = timetable_of(tiny(), [Plan(7, 7, 5, "V", "E", 2, 2, 2)], 0, 3 * HOUR)
    trip = sound.trips[50]

    def found(**change):
        return " ".join(faults(replace(sound, **change)))

    def with_trip(**change):
        return found(trips=[*sound.trips[:50], replace(trip, **change), *sound.trips[51:]])

    ahead = next(one for one in sound.trips[49::-1] if one.course is trip.course)
    assert "299 s apart" in with_trip(departure_s=ahead.departure_s + 299)
    assert "held for 5 s, and at most 0 s" in with_trip(holds_s=(0, 5, 0)[: len(trip.holds_s)])
    assert "other than 2 cars" in with_trip(cars=1)
    leap = replace(trip.course.route, stations=("W", "E"), sections=(0,))
    assert "do not follow" in with_trip(
        course=replace(trip.course, route=leap, seconds=(0, 9)), holds_s=(0, 0)
    )
    assert "trains from" in found(trips=sound.trips[:-1], workings=[])
    assert "exactly one train" in found(workings=sound.workings[1:])
    assert "cannot run its next trip" in found(workings=[w[::2] for w in sound.workings])
    assert "to turn back" in found(scenario=tiny(turnback_min=9))
