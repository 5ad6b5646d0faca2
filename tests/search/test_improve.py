"""`improve` against enumeration, and each of its rules on a line that can be thought through."""

from dataclasses import replace

import numpy as np
import pytest

from tests.cases import with_dates, with_operation, with_periods
from tests.models.drawn import line
from tests.networks import crowded
from tests.search.plain_changes import best_ranks, rank_of, small_case
from tests.search.test_least_cost import PRICES
from throughrun_moo import (
    Demand,
    Extra,
    InputError,
    Network,
    NoFeasiblePlanError,
    Operation,
    Overrides,
    Scenario,
    Service,
    evaluate,
    improve,
    load_scenario,
    make_timetable,
)
from throughrun_moo.models.model import model_for
from throughrun_moo.models.network.changes import improver
from throughrun_moo.study.answers.improvement import recommended_of

CASES = {
    "plain": lambda: small_case(1),
    "a ring, overloaded": lambda: small_case(6, fullest=1.3),
    "locks": lambda: with_operation(small_case(2), lock=("A", "Extra")),
    "a cycle": lambda: small_case(0, cycle_min=30),
    "listed frequencies": lambda: small_case(8, allowed_frequencies=(2, 4, 5), max_turnbacks=2),
    "track that is too full": lambda: small_case(5, max_frequency=6),
    "crowding": lambda: crowded(small_case(7, fullest=1.1, candidates=2)),
    "money": lambda: replace(small_case(3, candidates=2), costs=PRICES, least_cost=True),
}


def ranks_of(answer):
    evaluator = model_for(answer.scenario).evaluator(answer.scenario)
    ranks = {
        rung.most_changes: rank_of(evaluator, rung, len(rung.changes)) for rung in answer.plans
    }
    for rung in answer.plans:
        assert rung.overload_h == pytest.approx(ranks[rung.most_changes].overload_h, abs=1e-4)
    return [ranks.get(most) for most in range(1, answer.plans[-1].most_changes + 1)]


@pytest.mark.parametrize("case", CASES)
def test_one_and_two_changes_equal_enumeration(case, monkeypatch):
    scenario = CASES[case]()
    expected = best_ranks(scenario)
    answer = improve(scenario, 2, least_cost=scenario.least_cost)
    assert expected[-1].changes > 0
    assert ranks_of(answer) == expected
    assert all(rung.proven for rung in answer.plans)

    monkeypatch.setattr(improver, "_MOST_LISTED", -1)
    searched = improve(scenario, 2, least_cost=scenario.least_cost, evaluations=1_000)
    assert ranks_of(searched) == expected
    assert not any(rung.proven for rung in searched.plans)


def test_a_bound_spares_assignments_and_keeps_the_optimum(monkeypatch):
    scenario = with_operation(small_case(1, max_frequency=12), max_trains=25, max_fleet_cars=150)
    whole = improve(scenario, 2)
    monkeypatch.setattr(improver, "_QUICK_WORK", 300 * whole.evaluations)
    pruned = improve(scenario, 2)
    assert pruned.plans == whole.plans
    assert pruned.plans[-1].proven
    assert pruned.evaluations < whole.evaluations / 2


def two_lines(busy=600, quiet=60, baseline=None, **operation):
    """Two lines apart. A round trip takes half an hour, so two trains an hour need one train."""
    network = Network([line("Busy", "A B* C"), line("Quiet", "X Y Z")], links=[])
    trips = np.zeros((6, 6))
    trips[0, 2], trips[3, 5] = busy, quiet
    settings = {"min_frequency": 2, "max_frequency": 12, "car_capacity": 100, "formations": (2,)}
    baseline = baseline or [Service("Busy", 4, 2), Service("Quiet", 6, 2)]
    return Scenario("Two", network, Demand(trips), Operation(**settings | operation), baseline)


def frequencies(plan):
    return {service.name: service.frequency for service in plan.services}


def test_trains_move_to_where_they_save_most():
    answer = improve(two_lines())
    one, two, three = answer.plans
    assert (one.changes, frequencies(two), three.plan) == ((), {"Busy": 8, "Quiet": 2}, two.plan)
    # The wait is half a headway: 600 × (1/8 - 1/16) h are saved, and 60 × (1/4 - 1/12) h lost.
    assert answer.baseline.journey_h - two.journey_h == pytest.approx(37.5 - 10)
    assert answer.recommended is two
    assert [(cap.most, cap.is_given, cap.binds) for cap in answer.fleet_caps] == [
        (5, False, True),
        (10, False, True),
    ]
    assert answer.to_dataframe()["changes"].tolist() == [0, 2, 2]
    assert evaluate(answer.scenario, two.plan).journey_h == two.journey_h


def test_a_cap_that_is_given_replaces_only_its_own_default():
    assert improve(two_lines(max_trains=7), 1).recommended.changes == ()
    answer = improve(two_lines(max_trains=7, max_fleet_cars=100), 1)
    assert frequencies(answer.recommended) == {"Busy": 8, "Quiet": 6}
    assert [(cap.is_given, cap.binds) for cap in answer.fleet_caps] == [(True, True), (True, False)]


def test_overload_ranks_before_time():
    # Quiet's 1,200 fill five trains an hour at 120%. Busy's cars are larger, and never full.
    lines = (Overrides(car_capacity=10_000), Overrides())
    baseline = [Service("Busy", 6, 2), Service("Quiet", 4, 2)]
    answer = improve(two_lines(9_000, 1_200, baseline, lines=lines), 2)
    assert answer.baseline.overload_h == pytest.approx((1_200 - 960) * 10 / 60)
    best = answer.recommended
    assert (frequencies(best), best.overload_h) == ({"Busy": 4, "Quiet": 6}, 0)
    assert best.journey_h > answer.baseline.journey_h


def test_a_service_under_its_minimum_may_stay_but_not_change_to_less():
    baseline = [Service("Busy", 4, 2), Service("Quiet", 4, 2)]
    scenario = two_lines(baseline=baseline, lines=(Overrides(), Overrides(min_frequency=6)))
    assert improve(scenario).recommended.changes == ()
    more = improve(with_operation(scenario, max_trains=5, max_fleet_cars=10))
    assert frequencies(more.recommended) == {"Busy": 6, "Quiet": 4}


def test_extra_most_does_not_bound_new_services():
    scenario = replace(two_lines(max_trains=9, max_fleet_cars=18), extra=Extra(most=0))
    trips = np.zeros((6, 6))
    trips[0, 1] = 600  # and a short-turn needs fewer trains than the line's own service
    scenario = with_operation(replace(scenario, demand=Demand(trips)), max_trains=6)
    (change,) = improve(scenario, 1).recommended.changes
    assert (change.kind, change.route.ends) == ("new", ("A", "B"))


def test_a_service_off_the_cycle_must_change_unless_it_is_locked():
    baseline = [Service("Busy", 5, 2), Service("Quiet", 7, 2)]
    scenario = two_lines(baseline=baseline, cycle_min=30)
    answer = improve(scenario, 3)
    assert [rung.most_changes for rung in answer.plans] == [2, 3]
    assert frequencies(answer.recommended) == {"Busy": 10, "Quiet": 4}
    with pytest.raises(NoFeasiblePlanError, match=r"'Busy', 'Quiet' must all.*`changes=2`"):
        improve(scenario, 1)
    locked = improve(with_operation(scenario, lock=("Quiet",)), 1)
    assert frequencies(locked.recommended) == {"Busy": 6, "Quiet": 7}


def test_caps_that_no_plan_keeps_give_the_least_that_would_do():
    with pytest.raises(
        NoFeasiblePlanError, match=r"least that would do is operation.max_trains = 3"
    ):
        improve(two_lines(max_trains=2), 1)
    answer = improve(two_lines(max_trains=3), 1)
    assert frequencies(answer.recommended) == {"Busy": 4, "Quiet": 2}


@pytest.mark.parametrize(
    ("overloads", "saved", "advised"),
    [
        ((0, 0, 0, 0), (0, 89, 90, 100), 2),
        ((0, 0, 0, 0), (0, 0, 0, 0), 0),
        ((50, 30, 13, 10), (0, 0, 0, 500), 2),  # overload remains, so only its removal counts
        ((50, 1, 0, 0), (0, 500, 10, 100), 3),  # it can be ended, and then hours count
        ((50, 50, 50, 50), (0, 95, 99, 100), 1),  # none can be removed
        ((50, 0, 0, 0), (0, -105, -101, -100), 1),
    ],
)
def test_the_fewest_changes_with_nine_tenths_of_the_gain_are_recommended(overloads, saved, advised):
    today = improve(two_lines(), 1).baseline
    rungs = [
        replace(today, most_changes=n, overload_h=overloads[n], saved_h=saved[n]) for n in range(4)
    ]
    assert recommended_of(rungs, rungs[0], least_cost=False).most_changes == advised
    closed = [replace(one, stranded_trips=5 if n else 90) for n, one in enumerate(rungs)]
    assert recommended_of(closed, closed[0], least_cost=False).most_changes == max(advised, 1)


@pytest.mark.parametrize("has_crowding", [False, True])
def test_across_dates_the_overload_is_the_mean_of_the_required(has_crowding, monkeypatch):
    scenario = with_dates(small_case(6, fullest=1.5, candidates=2), 4, hold=0.75)
    scenario = crowded(scenario) if has_crowding else scenario
    answer = improve(scenario, 2)
    for rung in (answer.baseline, *answer.plans):
        by_date = []
        for demand in scenario.spread.demands.values():
            evaluator = model_for(scenario).evaluator(replace(scenario, demand=demand))
            plan = evaluator.evaluate(rung.plan)
            by_date.append((plan.max_load_factor, rank_of(evaluator, plan, 0).overload_h))
        required = [hours for _, hours in sorted(by_date)[:3]]
        assert rung.overload_h == pytest.approx(np.mean(required), abs=1e-3)
    assert answer.plans[-1].overload_h < answer.baseline.overload_h
    monkeypatch.setattr(improver, "_MOST_LISTED", -1)
    assert improve(scenario, 2, evaluations=600).plans[-1].plan == answer.plans[-1].plan


@pytest.mark.usefixtures("brief_spacing")
def test_timetabled_plans_need_no_more_than_todays_timetable():
    scenario = load_scenario("demo-network")
    answer = improve(scenario, 2, timetabled=True)
    today = make_timetable(scenario, answer.baseline)
    assert answer.baseline.timetabled[:2] == (today.fleet_trains, today.fleet_cars)
    assert answer.recommended.changes
    again = make_timetable(answer.scenario, answer)
    figures = again.fleet_trains, again.fleet_cars, again.fullest_train.max_load_factor
    assert answer.recommended.timetabled == figures
    assert again.fleet_trains <= today.fleet_trains
    assert again.fleet_cars <= today.fleet_cars


def test_a_time_limit_and_ctrl_c_keep_the_best_so_far():
    scenario = load_scenario("demo-network")
    late = improve(scenario, time_limit=0.001)
    assert (late.timed_out, late.plans[-1].proven, len(late.plans)) == (True, False, 3)

    shares = []

    def interrupt(share):
        shares.append(share)
        if share > 0.7:
            raise KeyboardInterrupt

    stopped = improve(scenario, progress=interrupt)
    assert (stopped.interrupted, stopped.timed_out) == (True, False)
    assert [rung.proven for rung in stopped.plans] == [True, True, False]
    assert shares == sorted(shares)


def test_a_pair_of_lines_is_searched_in_the_network_model():
    answer = improve(load_scenario("beijing-peak"), 1)
    assert (answer.scenario.model, answer.format) == ("network", 2)
    assert answer.scenario.load_options == ("--model", "network")


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match=r"`changes` is 0\. Give a whole number from 1 to 10"):
        improve(two_lines(), 0)
    with pytest.raises(InputError, match="the least cost needs prices"):
        improve(two_lines(), least_cost=True)
    with pytest.raises(InputError, match="'p0', 'p1'"):
        improve(with_periods(two_lines(), [1, 2]))
    with pytest.raises(InputError, match="no trips"):
        improve(two_lines(0, 0))


def test_bart_gives_the_two_expected_plans(real_data):
    one, two = improve(load_scenario(real_data / "bart"), 2).plans
    assert [one.journey_h, two.journey_h] == pytest.approx([42_988.7, 42_690.6], abs=0.05)
    assert (one.proven, two.proven) == (True, True)
    (moved,) = one.changes
    assert "Pittsburg/Bay Point" in moved.after.route.ends
    assert (moved.kind, moved.after.frequency) == ("moved", 5)
    assert frequencies(two) == {"Yellow": 9, "Red": 4, "Orange": 4, "Green": 4, "Blue": 4}
