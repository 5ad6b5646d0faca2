"""Plans that survive their timetable."""

import json
import math
from pathlib import Path

import pytest

from tests.cases import FIXTURES, tiny, with_operation
from tests.timetable.cases import timetable_of
from throughrun_moo import Evolution, NoFeasiblePlanError, evaluate, load_scenario, solve_weighted
from throughrun_moo.models.model import evaluator_for, solver_for
from throughrun_moo.reports.words.verdict import verdict
from throughrun_moo.study.searching import timetabled as trials

pytestmark = pytest.mark.usefixtures("brief_spacing")

EXAMPLE = FIXTURES / "end-to-end"
SEARCH = {"paper": {"method": "exact"}, "network": {"evolution": Evolution(evaluations=500)}}
QUIET = ("--json", "--no-report")


def three_hours_of(scenario, evaluation):
    return timetable_of(scenario, [evaluation.plan], 0, 3 * 3600)


def fullest(scenario, evaluation):
    return max(trip.max_load_factor for trip in three_hours_of(scenario, evaluation).trips)


def test_it_is_the_first_plan_in_the_order_of_scores_that_survives(monkeypatch):
    monkeypatch.setattr(trials, "_MARKS", {math.inf: ()})
    scenario = load_scenario(EXAMPLE)
    result = solve_weighted(scenario, "exact", timetabled=True)
    found = result.timetabled
    assert found.model_best == solve_weighted(scenario, "exact").best
    assert found.max_train_load_factor == fullest(scenario, result.best) <= 1.2
    assert fullest(scenario, result.best_independent) <= 1.2
    assert result.best == evaluate(scenario, result.best.plan)
    assert result.proof.status == "not proven"

    ranked = solver_for(evaluator_for(scenario)).leading(with_extras=True)
    assert ranked[0] == found.model_best
    better = [plan for plan in ranked if plan.beats(result.best)]
    assert min(fullest(scenario, plan) for plan in better) > 1.2


def test_an_optimum_that_survives_is_proven():
    scenario = with_operation(load_scenario(EXAMPLE), max_train_load_factor=2)
    result = solve_weighted(scenario, timetabled=True)
    assert result.best == solve_weighted(scenario, "exact").best == result.timetabled.model_best
    assert result.proof.proven
    assert 1.2 < result.timetabled.max_train_load_factor <= 2


@pytest.mark.parametrize("model", ["paper", "network"])
def test_the_fleet_cap_holds_in_real_cars(model):
    roomy = with_operation(load_scenario(EXAMPLE, model=model), max_train_load_factor=5)
    optimum = solve_weighted(roomy, **SEARCH[model]).best
    cap = three_hours_of(roomy, optimum).fleet_cars - 1
    assert cap >= optimum.fleet_cars
    scenario = with_operation(roomy, max_fleet_cars=cap)
    result = solve_weighted(scenario, **SEARCH[model], timetabled=True)
    assert result.timetabled.fleet_cars == three_hours_of(scenario, result.best).fleet_cars <= cap


def test_the_refusal_claims_no_proof_and_gives_the_nearest():
    scenario = tiny(max_train_load_factor=0.05, max_frequency=7)
    with pytest.raises(NoFeasiblePlanError, match=r"one may exist.*a train \d.*max_train_load"):
        solve_weighted(scenario, "exact", timetabled=True)


def test_the_time_limit_and_ctrl_c_keep_what_has_passed():
    scenario = load_scenario(EXAMPLE)
    with pytest.raises(NoFeasiblePlanError, match=r"found in time.*Raise `time_limit`.$"):
        solve_weighted(scenario, "exact", timetabled=True, time_limit=0.001)

    heard = []
    whole = solve_weighted(scenario, "exact", timetabled=True, progress=heard.append)

    def interrupt_last(share):
        if share == heard[-1]:
            raise KeyboardInterrupt

    cut = solve_weighted(scenario, "exact", timetabled=True, progress=interrupt_last)
    assert (cut.interrupted, whole.interrupted) == (True, False)
    assert cut.best == whole.best_independent
    assert "would pay in the model, but no better plan with them was found" in verdict(cut)


@pytest.mark.parametrize("source", [EXAMPLE, FIXTURES / "trunk"], ids=["paper", "network"])
def test_the_saved_plan_gets_the_timetable_that_passed(run, source):
    done = run("weighted", source, "--timetabled", "--max-load-factor", 1.1, *QUIET)
    Path("saved.json").write_text(done.out, encoding="utf-8")
    found = json.loads(done.out)
    (plan,) = found["plans"]
    account = found["timetabled"]
    assert account["cost"] == pytest.approx(plan["score"] - account["model_best"]["score"])
    assert account["cost"] > 0
    timetable = run("timetable", "--result", "saved.json", *QUIET).json
    assert timetable["max_train_load_factor"] == account["max_train_load_factor"] <= 1.1
    assert (timetable["fleet_cars"], timetable["warnings"]) == (
        account["fleet_cars"],
        found["warnings"],
    )


def test_the_terminal_and_the_page_say_what_it_costs(run, visit):
    words = run("weighted", EXAMPLE, "--timetabled", "--details", "--report", "a.html").words
    page = visit(Path("a.html"))
    for text in (words, page.inner_text("#answer")):
        assert "Against the model's proven optimum" in text
        assert "Not proven: of the" in text
    page.select_option("#compare", label="Best without a timetable")
    assert run("pareto", EXAMPLE, "--timetabled").status == 2
