import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.core.population import Population

from tests.cases import SHAPES, generated
from throughrun_moo import Plan, load_scenario
from throughrun_moo.models.model import solver_for
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.search.exact import Sweep
from throughrun_moo.search.evolution import operators
from throughrun_moo.search.evolution.archive import Allowance, Archive


def problem_for(scenario):
    evaluator = PaperEvaluator.of(scenario)
    solver = solver_for(evaluator)
    archive = Archive(evaluator, solver.space, Allowance(10**6))
    return operators.ChromosomeProblem(
        archive, "weighted", lambda random: solver.rescue(archive, random)
    )


@pytest.fixture
def problem():
    return problem_for(load_scenario("beijing-peak"))


@pytest.fixture
def random():
    return np.random.default_rng(1)


def test_the_papers_chromosome_has_28_positions(problem):
    row = problem.archive.evaluator.scorer.row(Plan(10, 18, 11, "篱笆房", "北京西站", 6, 3, 6))
    genes = "".join(map(str, problem.encoding.encode(row[None])[0]))
    assert genes == "".join(f"{value:05b}" for value in (10, 18, 11, 7, 19)) + "636"


@given(st.integers(0, 999), st.sampled_from(SHAPES), st.integers(4, 70))
def test_encoding_round_trips_and_genes_widen(seed, shape, most):
    problem = problem_for(generated(seed, shape, stations=(30, 8), max_frequency=most))
    encoding, rows = problem.encoding, problem.archive.space.draw(40, np.random.default_rng(seed))
    assert (encoding.decode(encoding.encode(rows)) == rows).all()
    assert encoding.widths[0] == max(5, (most - 1).bit_length())
    assert encoding.widths[4] == 6


def test_repair_brings_any_chromosome_into_the_space(problem, random):
    noise = np.hstack([random.integers(2, size=(500, 25)), random.choice([3, 6], (500, 3))])
    space = problem.archive.space
    assert space.contains(problem.encoding.decode(noise)).mean() < 0.1
    assert space.contains(problem.encoding.decode(noise, repair=True)).all()


def test_crossover_cuts_once_at_its_rate(problem, random):
    parents = Population.new(X=np.array([[0] * 28, [1] * 28]))[np.tile([0, 1], (4000, 1))]
    children = operators.OnePointCrossover(0.3).do(problem, parents, random_state=random).get("X")
    first, second = children[:4000], children[4000:]
    assert (first + second == 1).all()
    assert (np.diff(first) >= 0).all()
    assert first.any(axis=1).mean() == pytest.approx(0.3, abs=0.025)
    assert set(first.sum(axis=1)) == set(range(28))


@pytest.mark.parametrize("rate", [0, 0.2, 1])
def test_mutation_changes_one_position_at_its_rate(problem, random, rate):
    before = problem.encoding.encode(problem.archive.space.draw(5000, random))
    mutation = operators.OnePositionMutation(rate)
    after = mutation.do(problem, Population.new(X=before), random_state=random).get("X")
    changed = before != after
    assert changed.sum(axis=1).max() <= 1
    assert changed.any(axis=1).mean() == pytest.approx(rate, abs=0.02)
    assert changed.mean(axis=0) == pytest.approx(rate / 28, abs=0.01)
    assert set(after[:, 25:].ravel()) == {3, 6}


@pytest.mark.parametrize(
    ("scores", "chances"), [([0.5, 1, 2], [4 / 7, 2 / 7, 1 / 7]), ([1, 1, 1], [1 / 3] * 3)]
)
def test_roulette_draws_in_proportion_to_one_over_the_score(problem, random, scores, chances):
    population = Population.new(F=np.array(scores)[:, None], G=np.zeros((3, 1)))
    drawn = operators.RouletteSelection().do(
        problem, population, 5000, 2, False, random_state=random
    )
    assert np.bincount(drawn.ravel()) / 10_000 == pytest.approx(chances, abs=0.015)


def test_sampling_copes_when_almost_nothing_is_feasible(random):
    problem = problem_for(generated(2, "X", load=0.985, stations=(9, 9), max_frequency=30))
    evaluator, space = problem.archive.evaluator, problem.archive.space
    feasible = sum(Sweep(evaluator.scorer, space).map(lambda block: block.feasible.sum()))
    assert 0 < feasible / space.size < 1e-3
    sample = operators.FeasibleSampling().do(problem, 50, random_state=random).get("X")
    assert len(sample) == 50
    assert all(evaluator.evaluate_row(row).feasible for row in problem.encoding.decode(sample))
