"""What `evaluate` returns is an answer, and still behaves as a plain evaluation."""

import copy
import gc
import json
import pickle
import weakref
from dataclasses import FrozenInstanceError, asdict, fields, replace
from html import escape

import pytest

from tests.cases import FIXTURES, tiny
from throughrun_moo import (
    InputError,
    Plan,
    ThroughRunProblem,
    check,
    evaluate,
    load_scenario,
    solve_day,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.study import evaluate as study

SCENARIOS = {"paper": tiny, "network": lambda: load_scenario(FIXTURES / "format-2")}


@pytest.fixture(params=SCENARIOS, scope="module")
def result(request):
    return solve_weighted(SCENARIOS[request.param](), "exact")


@pytest.fixture
def given(result):
    return evaluate(result.scenario, result.best.plan)


def test_it_equals_hashes_and_prints_as_the_searchs_own(result, given):
    assert isinstance(given, Evaluation)
    assert given == result.best
    assert result.best == given
    assert given == evaluate(result.scenario, given.plan)
    assert given != result.baseline
    assert given != evaluate(result.scenario, result.baseline.plan)
    assert given != "a plan"
    assert len({given, result.best}) == 1
    assert repr(given) == repr(result.best)


def test_it_has_no_further_field_and_is_frozen(result, given):
    assert fields(given) == fields(Evaluation)
    assert asdict(given).keys() == asdict(result.best).keys()
    with pytest.raises(FrozenInstanceError):
        given.score = 0


def test_a_copy_is_a_plain_evaluation(result, given):
    given.to_json()
    for other in (pickle.loads(pickle.dumps(given)), copy.deepcopy(given), replace(given)):
        assert type(other) is Evaluation
        assert other == result.best
    assert replace(given, score=7) == replace(result.best, score=7)


def test_only_the_json_and_the_page_search_and_they_do_so_once(result, monkeypatch):
    solvers = []
    solver_for = study.solver_for

    def counted(evaluator):
        solvers.append(evaluator)
        return solver_for(evaluator)

    monkeypatch.setattr(study, "solver_for", counted)
    given = evaluate(result.scenario, result.best.plan)
    assert "<table" in given._repr_html_()
    assert given.warnings == result.warnings
    assert not solvers
    assert json.loads(given.to_json())["best_independent"] == result.best_independent.to_record()
    given.to_html()
    assert len(solvers) == 1


def test_the_notebook_table_sets_it_beside_the_baseline_and_names_a_broken_limit():
    given = evaluate(tiny(), Plan.independent(3, 6, 2, 2))
    table = given._repr_html_()
    assert f"<td>{given.baseline.journey_min:.1f}</td><td>{given.journey_min:.1f}</td>" in table
    assert escape(given.violations[0].message) in table


def test_a_loop_shares_one_evaluator_and_no_evaluation_keeps_it():
    scenario = tiny()
    first = evaluate(scenario, Plan.independent(2, 4, 2, 2))
    evaluator = weakref.ref(study.shared_evaluator(scenario))
    evaluate(scenario, Plan.independent(3, 4, 2, 2))
    assert study.shared_evaluator(scenario) is evaluator()

    evaluate(replace(scenario), first.plan)
    gc.collect()
    assert evaluator() is None
    assert json.loads(first.to_json())["plans"][0]["score"] == first.score


def test_a_copy_whose_trips_are_changed_in_place_is_scored_on_the_new_ones():
    scenario = copy.deepcopy(tiny())
    before = evaluate(scenario, Plan.independent(2, 4, 2, 2))
    scenario.demand.trips[:] *= 2
    assert evaluate(scenario, before.plan).time_h == pytest.approx(2 * before.time_h)


def test_a_name_is_no_scenario():
    with pytest.raises(InputError, match="load_scenario"):
        evaluate("beijing-peak", Plan.independent(19, 22, 6, 6))
    for ask in (check, solve_weighted, solve_pareto, solve_day, ThroughRunProblem):
        with pytest.raises(InputError, match="load_scenario"):
            ask("beijing-peak")
