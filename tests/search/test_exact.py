import json
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import FIXTURES, SHAPES, generated, tiny
from tests.plain_model import every_plan, plain_figures, plain_front
from throughrun_moo import (
    Evolution,
    InputError,
    NoFeasiblePlanError,
    load_scenario,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.domain.demand import Demand
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.search import exact as sweep
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.search import exact as best_plans

CROSSING = load_scenario(FIXTURES / "crossing")
WEAK = Evolution(population=4, generations=2, evaluations=40)


def enumerated(scenario, **options):
    """The feasible plans, by the trip-by-trip model, which nothing prunes."""
    evaluator = PaperEvaluator.of(scenario)
    plans = [p for p in every_plan(scenario, **options) if plain_figures(scenario, p)["feasible"]]
    return evaluator.evaluate_feasible(np.array([evaluator.scorer.row(plan) for plan in plans]))


@pytest.fixture
def eager_pruning(monkeypatch):
    """Small blocks, early merges and threads, as a large space would have."""
    monkeypatch.setattr(sweep, "BLOCK_TRIPLES", 16)
    monkeypatch.setattr(sweep, "PARALLEL_FROM_PLANS", 0)
    monkeypatch.setattr(best_plans, "_MERGE_EVERY", (5, 20))


@pytest.mark.usefixtures("eager_pruning")
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("seed", "load"), [(1, 0.1), (2, 0.3), (3, 0.55), (4, 0.75)])
def test_exact_search_equals_enumeration(seed, load, shape):
    scenario = generated(seed, shape, load, stations=(4, 3), max_frequency=7)
    everything = enumerated(scenario)
    front = plain_front(everything)
    found = solve_pareto(scenario, "exact")
    assert {p.plan for p in found.plans} == {p.plan for p in front}
    own = enumerated(scenario, through=False)
    assert {p.plan for p in found.independent_plans} == {p.plan for p in plain_front(own)}
    result = solve_weighted(scenario, "exact")
    assert result.best.score == pytest.approx(min(p.score for p in everything), rel=1e-12)
    assert result.search_space == len(every_plan(scenario))
    apart = min(p.score for p in own)
    assert result.best_independent.score == pytest.approx(apart, rel=1e-12)
    for k, weights in enumerate(np.eye(4)):
        best = solve_weighted(scenario, "exact", weights=weights).best
        assert best.objectives[k] == pytest.approx(min(p.objectives[k] for p in everything))
        assert best.plan in {p.plan for p in front}


@pytest.mark.parametrize("shape", SHAPES)
def test_pruning_loses_nothing_in_a_larger_space(shape, monkeypatch):
    scenario = generated(5, shape, 0.2, stations=(9, 8), max_frequency=20, formations=(2, 4, 6))
    pruned = solve_pareto(scenario, "exact")
    monkeypatch.setattr(best_plans.DominanceGrid, "spares", lambda self, *_: True)
    assert len(pruned.plans) > 500
    assert pruned.plans == solve_pareto(scenario, "exact").plans


@pytest.mark.parametrize("name", ["end-to-end", "crossing"])
def test_the_examples_optimum_front_and_feasible_count(name):
    scenario = load_scenario(FIXTURES / name)
    expected = json.loads((FIXTURES / name / "expected.json").read_text())
    assert vars(solve_weighted(scenario, "exact").best.plan).items() <= expected["best"].items()
    assert len(solve_pareto(scenario, "exact").plans) == expected["distinct_front_points"]
    counts = sweep.Sweep(PaperEvaluator.of(scenario).scorer, PaperSpace(scenario)).map(
        lambda b: b.feasible.sum()
    )
    assert sum(counts) == expected["feasible_plans"]


@pytest.mark.usefixtures("eager_pruning")
def test_plans_that_tie_share_the_front_and_the_lowest_wins():
    # Line B is a mirror of line A, and so is its demand.
    network = tiny().network
    a = replace(network.a, stations=network.a.stations[1:])
    b = replace(network.b, stations=(network.b.stations[0], replace(network.b.stations[1], km=3)))
    trips = np.array([[0, 700, 100], [200, 0, 200], [100, 700, 0]])
    scenario = replace(tiny(), network=type(network)(a, b), demand=Demand(trips))
    plans = {one.plan for one in solve_pareto(scenario, "exact").plans}
    mirrors = {
        replace(
            p,
            frequency_a=p.frequency_b,
            frequency_b=p.frequency_a,
            cars_a=p.cars_b,
            cars_b=p.cars_a,
        )
        for p in plans
    }
    assert plans == mirrors
    assert any(p.frequency_a != p.frequency_b for p in plans)
    for weights in np.eye(4):
        best = solve_weighted(scenario, "exact", weights=weights).best.plan
        assert best.frequency_a <= best.frequency_b


def test_a_space_past_the_limit_is_refused():
    huge = generated(1, "X", stations=(30, 30), turnback_share=1, max_frequency=120)
    with pytest.raises(InputError, match=r"at most 2,000,000,000 plans.*method nsga2"):
        solve_pareto(huge, "exact")
    assert solve_weighted(huge, evolution=WEAK).proof.status == "not proven"


@pytest.mark.parametrize("method", ["exact", "ga", "paper"])
def test_infeasibility_that_only_a_search_reveals(method):
    # 1,140 ride V-J and five trains could take 1,200, but no split between the services works.
    with pytest.raises(NoFeasiblePlanError, match=r"(?s)binds from.*can run independently"):
        solve_weighted(tiny(max_frequency=5, min_frequency=4), method)


def test_a_missed_optimum_is_reported_and_not_replaced():
    checked = solve_weighted(CROSSING, evolution=WEAK)
    unchecked = solve_weighted(CROSSING, evolution=WEAK, check=False)
    assert (checked.plans, checked.evaluations) == (unchecked.plans, unchecked.evaluations)
    assert (checked.proof.status, unchecked.proof.status) == ("not optimal", "not proven")
    assert checked.proof.optimum.score == pytest.approx(0.7901739861348271)
    assert checked.proof.gap == pytest.approx(checked.best.score - 0.7901739861348271)


def test_the_share_of_the_front_is_counted():
    result = solve_pareto(CROSSING, evolution=Evolution(evaluations=1500, generations=5))
    true = set(solve_pareto(CROSSING, "exact").plans)
    assert result.proof.front_size == len(true)
    assert 0 < result.proof.front_found == len(true & set(result.plans)) < len(true)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_default_searches_reach_the_exact_answers(shape):
    scenario = generated(11, shape, 0.35, stations=(9, 8), min_frequency=5, max_frequency=24)
    assert solve_weighted(scenario).proof.status == "proven optimal"
    proof = solve_pareto(scenario).proof
    assert proof.front_found >= 0.99 * proof.front_size


def test_ctrl_c_during_exact_search_proves_nothing():
    def interrupt(share):
        if share > 0.3:
            raise KeyboardInterrupt

    result = solve_pareto(CROSSING, "exact", progress=interrupt)
    assert (result.interrupted, result.proof.status) == (True, "not proven")
    assert 0 < result.evaluations < result.search_space


def test_the_terminal_and_json_say_how_good_the_answer_is(run):
    weak = (FIXTURES / "crossing", "--evaluations", 40, "--no-report")
    assert "Not optimal: a better plan exists." in run("weighted", *weak).words
    assert (
        "Add through trains between P01 and Q03 (6 an hour, 3 cars)"
        in run("weighted", *weak, "--details").words
    )
    assert "of the true front's 327 plans" in run("pareto", *weak).words
    assert "Not proven" in run("weighted", *weak, "--no-check").words
    proof = run("weighted", weak[0], "--method", "exact", "--json").json["proof"]
    assert (proof["status"], proof["gap"]) == ("proven optimal", 0)
