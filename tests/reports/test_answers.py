"""Answers give all that reports show, whatever they were searched on."""

import json
import pickle
from dataclasses import replace

import pytest

from tests.cases import FIXTURES, with_operation
from throughrun_moo import Demand, check, load_scenario, solve_day, solve_pareto, solve_weighted
from throughrun_moo.reports.answers import notebook_table, report_of
from throughrun_moo.reports.tables.named_plans import curve_plans, named_plans
from throughrun_moo.reports.terminal import print_report
from throughrun_moo.study.answers.warnings import input_warnings


@pytest.fixture(params=["paper", "network"])
def scenario(request):
    if request.param == "paper":
        return load_scenario(FIXTURES / "crossing")
    return with_operation(load_scenario(FIXTURES / "crossing", extra=1), max_frequency=12)


def words_of(answer, capsys):
    print_report(report_of(answer), details=True)
    return " ".join(capsys.readouterr().out.split())


def point(plan):
    return plan.fleet_trains, round(plan.time_h, 6)


def test_a_result_without_its_evaluator_builds_one(scenario):
    result = solve_pareto(scenario, "exact")
    assert "evaluator" not in repr(result).lower()
    for copy in (replace(result, evaluator=None), pickle.loads(pickle.dumps(result))):
        assert copy.evaluator is None
        assert copy.to_json() == result.to_json()
        assert copy.to_html() == result.to_html()


def test_a_day_without_its_evaluator_builds_them():
    day = solve_day(load_scenario("beijing-day"))
    for copy in (replace(day, evaluator=None), pickle.loads(pickle.dumps(day))):
        assert copy.evaluator is None
        assert copy.to_html() == day.to_html()


def test_a_replaced_scenario_is_not_scored_by_the_old_evaluator(scenario):
    result = solve_weighted(scenario, "exact")
    doubled = replace(result, scenario=replace(scenario, demand=Demand(2 * scenario.demand.trips)))
    assert doubled.loads[0].passengers == pytest.approx(2 * result.loads[0].passengers)


def test_the_fullest_train_is_the_highest_of_the_loads(scenario):
    result = solve_weighted(scenario, "exact")
    highest = max(loads.load_factors.max() for loads in result.loads)
    assert result.effect.fullest.fullest.load_factor == pytest.approx(highest)
    assert result.fullest_track.trains <= result.fullest_track.limit


def test_python_gets_the_warnings_that_a_command_writes(scenario):
    crushed = with_operation(replace(scenario, baseline=None), car_capacity=10)
    (warning,) = input_warnings(crushed)
    answer = check(crushed)
    assert answer.warnings[0] == warning
    assert json.loads(answer.to_json())["warnings"] == list(answer.warnings)
    assert "looks daily" in notebook_table(answer)


def test_a_check_has_a_page_with_its_tables(scenario, visit):
    text = visit(check(scenario).to_html()).inner_text("#answer")
    for part in ("Trips/h", "Busiest section", "No problem found."):
        assert part in text


def test_a_notebook_shows_a_short_table_under_the_caveat():
    peak = load_scenario("beijing-peak")
    day = load_scenario("beijing-day")
    for answer in (solve_weighted(peak), solve_pareto(peak, "exact"), solve_day(day), check(day)):
        html = notebook_table(answer)
        assert f"Demand is {answer.scenario.demand.basis}" in html
        assert 2 <= html.count("<tr>") <= 13
        assert "<script" not in html


def test_the_usual_objectives_are_not_listed(scenario, capsys):
    result = solve_pareto(scenario, "exact")
    assert "objectives" not in json.loads(result.to_json())
    words = words_of(result, capsys)
    assert "in time, imbalance, car-km and fleet at once" in words
    assert "curve" not in words


def test_other_objectives_are_named_and_no_others(scenario, capsys):
    result = solve_pareto(scenario, "exact", objectives="trains,imbalance,time")
    assert json.loads(result.to_json())["objectives"] == ["trains", "imbalance", "time"]
    assert "in trains, imbalance and time at once" in words_of(result, capsys)
    assert not any("car-km" in title or "Fewer cars" in title for title in named_plans(result))


def test_a_weight_on_trains_is_told(scenario, capsys):
    result = solve_weighted(scenario, "exact", weights=(1, 0, 0, 0, 1))
    assert "time 0.5, imbalance 0, car-km 0, fleet 0, trains 0.5." in words_of(result, capsys)


def test_the_curve_has_each_point_that_no_plan_of_either_front_beats(scenario):
    result = solve_pareto(scenario, "exact", objectives="time,trains")
    unbeaten = []
    for trains, time_h in sorted(set(map(point, result.both_fronts))):
        if not unbeaten or time_h < unbeaten[-1][1]:
            unbeaten.append((trains, time_h))
    assert list(map(point, result.curve)) == unbeaten


@pytest.mark.parametrize("weights", [None, (1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 0, 0, 1)])
@pytest.mark.parametrize("objectives", ["time,trains", "car_km,time"])
def test_a_curve_is_shown_by_a_dozen_plans(scenario, objectives, weights, capsys):
    result = solve_pareto(scenario, "exact", weights=weights, objectives=objectives)
    curve = result.curve
    titles, plans = zip(*curve_plans(result), strict=True)
    assert min(len(curve), 12) <= len(plans) <= 12
    assert all(plan in plans for plan in (curve[0], curve[-1], result.subject))
    assert "Recommended" in titles[plans.index(result.subject)]
    along = [getattr(plan, result.objectives[1].key) for plan in plans]
    assert along == sorted(along)
    words = words_of(result, capsys)
    assert all(f"{plan.journey_min:.2f} {plan.fleet_trains} " in words for plan in plans)
    assert ("lies off the curve" in words) == (result.subject not in curve)
