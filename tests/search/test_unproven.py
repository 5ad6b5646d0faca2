"""What a search says where it proves nothing, and how a time limit ends it. In both models."""

from itertools import count
from time import monotonic

import pytest

from tests.cases import FIXTURES, generated, with_operation
from throughrun_moo import (
    Evolution,
    InputError,
    NoFeasiblePlanError,
    evaluate,
    load_scenario,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.models.network.search.solver import NetworkSolver
from throughrun_moo.reports.words.proof import proof_sentence
from throughrun_moo.search import stopping as deadline

SEARCHES = [(solve_weighted, "ga"), (solve_weighted, "paper"), (solve_pareto, "nsga2")]
EXACT = [(solve_weighted, "exact"), (solve_pareto, "exact")]


@pytest.fixture(params=["paper", "network"])
def large(request):
    """Too large for the exact check."""
    if request.param == "network":
        return load_scenario("demo-network")
    return generated(1, "end to end", 0.3, (16, 14), max_frequency=64, formations=(2, 3, 4, 5, 6))


@pytest.fixture
def ticking(monkeypatch):
    """A clock that moves on by a second whenever a deadline looks at it."""
    monkeypatch.setattr(deadline, "monotonic", count(monotonic()).__next__)


def test_a_finished_search_says_when_it_last_improved_and_that_no_move_helps(large):
    result = solve_weighted(large, evolution=Evolution(evaluations=15_000, generations=15))
    proof = result.proof
    assert (proof.status, proof.better_move) == ("not proven", None)
    assert proof.moves_tried > 20
    reached = [score <= result.best.score * (1 + 1e-9) for _, score in result.history]
    before, after = [0, *(done for done, _ in result.history)][reached.index(True) :][:2]
    assert before < result.last_improved <= after
    sentence = proof_sentence(result).whole
    assert f"{result.last_improved:,} of {result.evaluations:,}." in sentence
    assert f"No single move improves it, of {proof.moves_tried:,}" in sentence


def test_last_improved_is_the_evaluation_that_found_the_answer(large):
    def solved(evaluations):
        return solve_weighted(large, "paper", evolution=Evolution(evaluations=evaluations))

    result = solved(1_500)
    assert 1 <= result.last_improved <= result.evaluations
    assert min(score for done, score in result.history if done >= result.last_improved) == (
        pytest.approx(result.best.score)
    )
    assert all(s > result.best.score for done, s in result.history if done < result.last_improved)


@pytest.mark.parametrize("solve", [solve_weighted, solve_pareto])
def test_a_move_that_improves_the_answer_is_named_but_does_not_replace_it(large, solve):
    short = Evolution(evaluations=60, local_search=False)
    result = solve(large, evolution=short)
    better = result.proof.better_move
    assert better.score < result.best.score
    again = evaluate(large, better.plan)
    assert (again.feasible, again.score) == (True, pytest.approx(better.score))
    it = "it" if result.recommended is result.best else "the search's best plan"
    assert f"A single move improves {it}, to {better.score:.4f}" in proof_sentence(result).whole

    unchecked = solve(large, evolution=short, check=False)
    assert (unchecked.plans, unchecked.evaluations) == (result.plans, result.evaluations)
    assert unchecked.proof.moves_tried is None
    assert "single move" not in proof_sentence(unchecked).whole


@pytest.mark.usefixtures("ticking")
@pytest.mark.parametrize("seconds", [0.5, 40])
@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_the_time_limit_gives_the_best_so_far(large, solve, method, seconds):
    result = solve(large, method, time_limit=seconds)
    assert (result.timed_out, result.interrupted) == (True, True)
    assert result.evaluations < 15_000
    assert result.best.score == pytest.approx(result.history[-1][1])
    assert evaluate(large, result.best.plan).feasible
    assert proof_sentence(result).text.startswith("Not proven: the time limit ended the search")


@pytest.mark.usefixtures("ticking")
@pytest.mark.parametrize("name", ["beijing-peak", FIXTURES / "trunk"])
@pytest.mark.parametrize(("solve", "method"), EXACT)
def test_exact_search_that_runs_out_of_time_proves_nothing(name, solve, method):
    scenario = load_scenario(name)
    result = solve(scenario, method, time_limit=2)
    assert (result.timed_out, result.proof.status) == (True, "not proven")
    assert evaluate(scenario, result.best.plan).feasible


@pytest.mark.parametrize("name", ["beijing-peak", FIXTURES / "trunk"])
def test_a_time_limit_that_is_not_reached_changes_nothing(name):
    short = Evolution(evaluations=1_000, generations=5)
    free, limited = (
        solve_weighted(load_scenario(name), evolution=short, check=False, time_limit=seconds)
        for seconds in (None, 10**6)
    )
    assert (limited.plans, limited.history) == (free.plans, free.history)
    assert (limited.timed_out, limited.interrupted) == (False, False)


@pytest.mark.usefixtures("ticking")
def test_a_refusal_after_the_time_limit_names_it():
    scenario = with_operation(load_scenario("demo-network"), max_trains=22)
    with pytest.raises(NoFeasiblePlanError, match=r"not proven(.|\n)*A longer `time_limit`"):
        solve_weighted(scenario, time_limit=5)


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "5"])
def test_a_bad_time_limit_is_refused(seconds):
    with pytest.raises(InputError, match="the time limit in seconds is"):
        solve_weighted(load_scenario("beijing-peak"), time_limit=seconds)


def test_the_command_line_gives_the_same_facts(run):
    options = ("demo-network", "--evaluations", "60", "--no-local-search", "--no-report")
    document = run("weighted", *options, "--json").json
    better = document["proof"]["better_move"]
    assert better["score"] < document["plans"][0]["score"]
    assert {service["name"] for service in better["services"]} <= document["routes"].keys()
    assert (document["evaluations"], document["timed_out"]) == (60, False)
    assert f"at assignment {document['last_improved']} of 60" in " ".join(
        run("weighted", *options, "--details").out.split()
    )

    document = run("pareto", "demo-network", "--time-limit", "0.001", "--no-report", "--json").json
    assert (document["timed_out"], document["settings"]["time_limit"]) == (True, 0.001)


@pytest.mark.parametrize("method", ["exact", "ga"])
def test_the_comparison_of_a_stopped_search_is_the_best_that_it_met(method):
    result = solve_weighted(load_scenario("demo-network", extra=0), method, time_limit=0.001)
    assert result.timed_out
    assert (result.best_independent, result.independent_proven) == (result.best, False)


@pytest.mark.parametrize("step", ["neighbours", "independent"])
def test_ctrl_c_after_the_search_keeps_its_answer(step, monkeypatch):
    scenario = load_scenario("demo-network")
    short = Evolution(evaluations=300, generations=2)
    real = getattr(NetworkSolver, step)

    def interrupted(self, *arguments):
        monkeypatch.setattr(NetworkSolver, step, real)
        raise KeyboardInterrupt

    monkeypatch.setattr(NetworkSolver, step, interrupted)
    result = solve_weighted(scenario, evolution=short)
    assert (result.interrupted, result.independent_proven) == (True, step == "neighbours")
    whole = solve_weighted(scenario, evolution=short)
    assert result.history == whole.history
    if step == "neighbours":
        assert result.best == whole.best
    else:  # the plans without extra services had not yet joined the answer
        assert result.best.score == whole.history[-1][1]
