"""Fronts on any objectives, and a weight for trains, against enumeration in both models."""

import json
import pickle
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from tests.cases import with_dates, with_periods
from tests.plain_model import dominates
from tests.search.brute_force import KEYS, EveryDay, tried_plans
from tests.search.test_many_days import CASES, line, pair
from throughrun_moo import (
    Evolution,
    InputError,
    Plan,
    Restriction,
    ThroughRunProblem,
    evaluate,
    load_scenario,
    solve_day,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.models.model import solver_for
from throughrun_moo.models.paper.search import exact as paper_exact
from throughrun_moo.reports.words.measures import cost_words
from throughrun_moo.search import exact

KEY_OF = dict(zip(("time", "imbalance", "car_km", "fleet", "trains"), KEYS, strict=True))
EVERY_CHOICE = [names for size in range(2, 6) for names in combinations(KEY_OF, size)]
ALL_NAMED = "'time', 'imbalance', 'car_km', 'fleet', 'trains'"


@pytest.fixture
def eager_pruning(monkeypatch):
    """Small batches and early merges, so that the grid prunes as in a large space."""
    monkeypatch.setattr(paper_exact, "BLOCK_TRIPLES", 4)
    monkeypatch.setattr(exact, "_MERGE_EVERY", (5, 20))
    monkeypatch.setattr("throughrun_moo.models.network.search.exact._BATCH_WORK", 5_000)


def with_many_trains(model, seed):
    """Slow trains on a track that takes six an hour, so that fleets differ widely."""
    if model == "paper":
        return pair(seed, max_frequency=6, speed_kmh=10)
    return line(seed, most=1, max_frequency=6, speed_kmh=20)


def searched_plans(scenario):
    """Every feasible plan of a search. The paper's model searches those with through trains."""
    plans = [one.on_mean for one in tried_plans(scenario)[1]]
    return [plan for plan in plans if plan.has_extras or scenario.model == "network"]


def point(plan, names):
    return tuple(round(getattr(plan, KEY_OF[name]), 8) for name in names)


def plain_curve(plans, names):
    """Each point that no other dominates, with the least score of the plans that reach it."""
    scores = {}
    for plan in sorted(plans, key=lambda plan: plan.score):
        scores.setdefault(point(plan, names), plan.score)
    kept = []
    for one in sorted(scores):  # so no point is dominated by a later one
        if not any(dominates(other, one) for other in kept):
            kept.append(one)
    return {one: scores[one] for one in kept}


@pytest.mark.usefixtures("eager_pruning")
@pytest.mark.parametrize("method", ["exact", "nsga2"])
@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("model", CASES)
def test_the_front_of_time_against_trains_equals_enumeration(model, seed, method):
    scenario = with_many_trains(model, seed)
    names = ("time", "trains")
    plans = searched_plans(scenario)
    true = plain_curve(plans, names)
    evolution = Evolution(generations=5, evaluations=20_000) if method == "nsga2" else None
    result = solve_pareto(scenario, method, objectives="time,trains", evolution=evolution)
    assert sorted(point(plan, names) for plan in result.plans) == sorted(true)
    assert [plan.score for plan in result.plans] == pytest.approx(sorted(true.values()))
    assert result.proof.proven
    assert 4 < len(true) < sum(point(plan, names) in true for plan in plans)  # so plans do tie


@pytest.mark.usefixtures("eager_pruning")
@pytest.mark.parametrize("model", CASES)
def test_a_front_on_any_objectives_equals_enumeration(model):
    scenario = with_many_trains(model, 4)
    plans = searched_plans(scenario)
    own_plans = [one.on_mean for one in tried_plans(scenario)[1] if not one.on_mean.has_extras]
    for names in [*EVERY_CHOICE, ("trains", "fleet", "time"), ("imbalance", "time")]:
        result = solve_pareto(scenario, "exact", objectives=names)
        for found, everything in ((result.plans, plans), (result.independent_plans, own_plans)):
            scores = {point(plan, names): plan.score for plan in found}
            assert scores == pytest.approx(plain_curve(everything, names)), names


@pytest.mark.parametrize("model", CASES)
def test_the_usual_objectives_by_name_give_the_usual_answer(model):
    scenario = CASES[model](1)
    named = solve_pareto(scenario, "exact", objectives="time, imbalance, car_km, fleet")
    assert named.to_json() == solve_pareto(scenario, "exact").to_json()


@pytest.mark.parametrize("model", CASES)
def test_a_front_across_dates_says_what_binds_only_if_it_holds_the_best_score(model):
    scenario = with_dates(CASES[model](6), 5, 1, 6, noise=0.6)
    curve = solve_pareto(scenario, "exact", objectives="time,trains")
    assert (curve.holding.grid.overloaded, curve.holding.cost) == ([], None)
    assert "For what binds, and what that costs, run weighted." in curve.to_html()

    on_its_own = scenario.with_weights((1, 0, 0, 0, 1))
    curve = solve_pareto(on_its_own, "exact", objectives="time,trains")
    assert curve.holding.cost == pytest.approx(solve_weighted(on_its_own, "exact").holding.cost)


def test_the_cost_of_a_rule_names_the_trains():
    scenario = load_scenario("beijing-peak").with_weights((1, 1, 1, 1, 1))
    plan = evaluate(scenario, Plan.independent(19, 25, 6, 6))
    assert (plan.baseline.fleet_trains, plan.fleet_trains) == (51, 54)
    assert "-0.14 min a trip, 3 more trains and 18 more cars" in cost_words(plan, plan.baseline)


def test_no_better_move_is_claimed_off_the_front(monkeypatch):
    monkeypatch.setattr("throughrun_moo.models.network.search.exact._QUICK_WORK", 0)
    scenario = line(1)
    evolution = Evolution(generations=5, evaluations=20_000)
    result = solve_pareto(scenario, objectives=["time", "imbalance"], evolution=evolution)
    assert result.proof.moves_tried
    assert result.proof.better_move is None


@pytest.mark.parametrize("method", ["exact", "ga"])
@pytest.mark.parametrize("model", CASES)
def test_a_weight_for_trains_gives_the_least_score_of_all(model, method):
    weights = np.array([4, 1, 1, 1, 8]) / 15
    fewer = 0
    for seed in (1, 2, 3):
        scenario = CASES[model](seed)
        baseline, tried = tried_plans(scenario)
        figures = np.array([[getattr(one.on_mean, key) for key in KEYS] for one in tried])
        scores = figures / [getattr(baseline, key) for key in KEYS] @ weights
        result = solve_weighted(scenario, method, weights=weights)
        assert result.recommended.score == pytest.approx(scores.min())
        assert evaluate(result.scenario, result.best.plan).score == result.best.score
        without = solve_weighted(scenario, "exact", weights=weights[:4])
        fewer += result.recommended.fleet_trains < without.recommended.fleet_trains
    assert fewer


@pytest.mark.parametrize("model", CASES)
def test_a_day_weighs_its_most_trains(model):
    fewer = 0
    for seed in (2, 3):
        hour = CASES[model](seed, max_frequency=3)
        if model == "network":
            hour = line(seed + 2, 250, 1, max_frequency=3)
        scenario = with_periods(hour, (1, 0.8, 0.6), seed=seed).with_weights((6, 1, 1, 1, 5))
        every = EveryDay(scenario)
        for same in (False, True):
            result = solve_day(scenario, same_formations=same)
            assert result.best.score == pytest.approx(every.least(same_formations=same))
            assert result.steady.score == pytest.approx(every.least(1, same))
            assert result.proven
        without = solve_day(scenario, (6, 1, 1, 1), same_formations=True)
        fewer += result.best.fleet_trains < without.best.fleet_trains
    assert fewer


def test_weights_stay_four_until_trains_have_one():
    scenario = load_scenario("beijing-peak")
    assert scenario.with_weights((3, 2, 3, 2, 0)).weights == (0.3, 0.2, 0.3, 0.2)
    assert scenario.weights.trains == 0
    assert repr(scenario.weights) == "Weights(time=0.3, imbalance=0.2, car_km=0.3, fleet=0.2)"
    weights = replace(scenario, weights=scenario.weights._replace(trains=1)).weights
    assert (weights.time, weights.trains, len(weights)) == (0.15, 0.5, 5)
    assert pickle.loads(pickle.dumps(weights)).trains == 0.5
    with pytest.raises(InputError, match="A weight for trains may follow"):
        scenario.with_weights([1] * 6)


def test_a_scenario_file_and_the_option_weigh_trains_alike(run, example):
    by_option = run("weighted", example.toml, "--weights", "1,1,1,1,4", "--json").json
    example.append("[weights]\ntime = 1\nimbalance = 1\ncar_km = 1\nfleet = 1\ntrains = 4")
    by_key = run("weighted", example.toml, "--json").json
    assert by_key["weights"]["trains"] == 0.5
    assert by_key["plans"] == by_option["plans"]


@pytest.mark.parametrize(
    ("names", "fault"),
    [
        ("time", "names 'time', and a trade-off needs two"),
        ("time,time", "names 'time' twice"),
        ("time,train", "names 'train', which is no objective. Did you mean 'trains'?"),
        ("", "names '', which is no objective"),
    ],
)
def test_bad_objectives_are_refused_with_the_list(run, names, fault):
    refused = run("pareto", "--objectives", names)
    assert refused.status == 2
    assert f"--objectives {fault}" in refused.err
    assert ALL_NAMED in refused.err
    for ask in (solve_pareto, ThroughRunProblem):
        with pytest.raises(InputError, match=ALL_NAMED) as caught:
            ask(line(1), objectives=names)
        assert f"`objectives` {fault}" in str(caught.value)


def test_a_cap_cuts_only_a_front_that_has_its_objective():
    scenario = line(1)
    whole = solve_pareto(scenario, "exact", objectives="time,trains").plans
    cap = float(np.median([plan.time_h for plan in whole]))
    cut = solve_pareto(
        scenario, "exact", objectives="time,trains", restriction=Restriction(max_time_h=cap)
    )
    assert cut.plans == tuple(plan for plan in whole if plan.time_h <= cap)
    with pytest.raises(InputError, match="Add car_km to `objectives`"):
        solve_pareto(scenario, objectives="time,trains", restriction=Restriction(max_car_km=1e6))


def test_the_command_saves_a_front_that_evaluate_reads(run, tmp_path):
    found = run("pareto", "--objectives", "time,trains", "--method", "exact", "--json").json
    curve = sorted((plan["fleet_trains"], plan["time_h"]) for plan in found["plans"])
    trains, hours = np.transpose(curve)
    assert found["objectives"] == ["time", "trains"]
    assert (np.diff(trains) > 0).all()
    assert (np.diff(hours) < 0).all()
    (tmp_path / "front.json").write_text(json.dumps(found), encoding="utf-8")
    again = run("evaluate", "--result", "front.json", "--plan", 3, "--json").json
    assert again["plans"][0] == found["plans"][2]


@pytest.mark.parametrize("model", CASES)
def test_the_pymoo_problem_gives_its_objectives_in_their_order(model):
    scenario = CASES[model](1)
    problem = ThroughRunProblem(scenario, objectives=["trains", "time"])
    variables = solver_for(problem._evaluator).variables()
    x = {name: values[0] for name, values in variables.items()}
    plan = evaluate(scenario, problem.plan(x))
    values, _ = problem.evaluate(np.array([x]))
    assert values.tolist() == [[plan.fleet_trains, pytest.approx(plan.time_h)]]
    with pytest.raises(InputError, match="Leave one out"):
        ThroughRunProblem(scenario, (1, 1, 1, 1), objectives="time,trains")


def test_a_front_that_leaves_out_a_weighed_objective_claims_no_best_of_all(run):
    options = ("--method", "exact", "--no-report")
    best = run("weighted", *options, "--json").json["recommended"]["score"]
    curve = ("pareto", *options, "--objectives", "time,trains")
    assert run(*curve, "--json").json["recommended"]["score"] > best
    words = run(*curve).words
    assert "without regard to imbalance, car-km and fleet" in words
    assert "Through trains pay" not in words
    assert "do not pay" not in run(*curve, "beijing-offpeak").words  # where they do
    assert "Proven optimal" not in words

    on_its_own = ("--weights", "1,0,0,0,1")
    best = run("weighted", *options, *on_its_own, "--json").json["recommended"]["score"]
    assert run(*curve, *on_its_own, "--json").json["recommended"]["score"] == best
    assert "without regard" not in run(*curve, *on_its_own).words
    assert "without regard to trains" in run("pareto", *options, *on_its_own).words
