import numpy as np
import pytest
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.algorithms.moo.nsga2 import RankAndCrowding
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.population import Population
from pymoo.core.variable import Choice, Integer
from pymoo.optimize import minimize

from tests.cases import FIXTURES, tiny
from tests.plain_model import plain_front
from throughrun_moo import (
    Evolution,
    InputError,
    Plan,
    Restriction,
    ThroughRunProblem,
    evaluate,
    load_scenario,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.search.evolution.algorithms import PaperGA
from throughrun_moo.search.evolution.archive import Allowance, Archive
from throughrun_moo.search.evolution.operators import ChromosomeProblem
from throughrun_moo.search.evolution.parameters import parameters_for
from throughrun_moo.search.settings import SearchSettings

CROSSING = load_scenario(FIXTURES / "crossing")
SHORT = Evolution(population=20, generations=6, evaluations=1500)
SEARCHES = [(solve_weighted, "ga"), (solve_weighted, "paper"), (solve_pareto, "nsga2")]


def crossing_problem(budget=10**6):
    archive = Archive(PaperEvaluator.of(CROSSING), PaperSpace(CROSSING), Allowance(budget))
    return ChromosomeProblem(archive, "weighted", rescue=None)


@pytest.fixture
def scored(monkeypatch):
    """Every plan that a search has the model score."""
    rows, score = [], Archive._score
    monkeypatch.setattr(Archive, "_score", lambda self, new: (rows.extend(new), score(self, new)))
    return rows


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_a_seed_repeats_exactly(solve, method):
    first, again, other = (solve(CROSSING, method, seed, evolution=SHORT) for seed in (4, 4, 5))
    assert (first.plans, first.history) == (again.plans, again.history)
    assert first.history != other.history


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_the_answer_is_the_best_of_all_that_was_scored_once(solve, method, scored):
    result, evaluator = solve(CROSSING, method, evolution=SHORT), PaperEvaluator.of(CROSSING)
    assert result.evaluations == len(scored) == len(np.unique(scored, axis=0)) <= 1500
    feasible = [one for one in map(evaluator.evaluate_row, scored) if one.feasible]
    assert result.best.score == min(one.score for one in feasible)
    if method == "nsga2":
        assert set(result.plans) == set(plain_front(feasible))


def test_the_papers_ga_has_its_parameters_and_only_feasible_generations():
    settings = parameters_for(SearchSettings(method="paper"))
    assert (settings.population, settings.generations) == (50, 500)
    assert (settings.crossover, settings.mutation, settings.local_search) == (0.3, 0.2, False)
    problem = crossing_problem()
    evaluator, space = problem.archive.evaluator, problem.archive.space
    algorithm = PaperGA(problem, settings, None).setup(problem, seed=1, termination=("n_gen", 20))
    algorithm.next()
    first = problem.archive.count
    while algorithm.has_next():
        algorithm.next()
        rows = problem.encoding.decode(algorithm.generation().get("X"))
        assert len(rows) == 50
        assert space.contains(rows).all()
        assert evaluator.score(rows).excess.max() <= 0
    assert not problem.archive.feasible[first:].all()  # so some children were turned away


class PlainPaperGA(GeneticAlgorithm):
    """The paper's GA through pymoo's own operator calls, evaluator and populations."""

    def _infill(self):
        mating, size, random = self.mating, self.pop_size, self.random_state
        pairs = mating.selection.do(self.problem, self.pop, (size + 1) // 2, 2, random_state=random)
        self.parents = pairs.T.ravel()[:size]
        children = mating.crossover.do(self.problem, pairs, random_state=random)[:size]
        return mating.mutation.do(self.problem, children, random_state=random)

    def _advance(self, infills, **_):
        self.pop = np.where(infills.get("FEAS")[:, 0], infills, self.parents).view(Population)


@pytest.mark.parametrize(
    ("asked", "budget"),
    [
        (Evolution(), 10**6),
        (Evolution(population=7, crossover=0.1, mutation=1), 10**6),
        (Evolution(population=10, crossover=1, mutation=1), 150),
    ],
)
def test_the_papers_ga_on_arrays_equals_the_one_on_pymoos_populations(asked, budget):
    settings = parameters_for(SearchSettings(method="paper", evolution=asked))
    problems = crossing_problem(budget), crossing_problem(budget)
    fast = PaperGA(problems[0], settings, None)
    plain = PlainPaperGA(
        settings.population,
        fast.initialization.sampling,
        mating=fast.mating,
        eliminate_duplicates=False,
    )
    found, expected = (
        minimize(problem, algorithm, ("n_gen", 30), seed=3)
        for problem, algorithm in zip(problems, (fast, plain), strict=True)
    )
    assert np.array_equal(problems[0].archive.rows, problems[1].archive.rows)
    for key in ("X", "F", "G"):
        assert np.array_equal(found.pop.get(key), expected.pop.get(key))
    assert np.array_equal(found.X, expected.X)
    assert found.algorithm.evaluator.n_eval == expected.algorithm.evaluator.n_eval


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_ctrl_c_gives_the_best_so_far(solve, method):
    def interrupt(share):
        if share > 0.05:
            raise KeyboardInterrupt

    result = solve(CROSSING, method, progress=interrupt)
    assert result.interrupted
    assert result.best.score == result.history[-1][1]
    assert evaluate(CROSSING, result.best.plan).feasible
    assert result.proof.status == "not proven"


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
@pytest.mark.parametrize(
    "evolution",
    [Evolution(evaluations=1), Evolution(population=3, generations=3, crossover=0, mutation=0)],
)
def test_extreme_settings_still_give_a_feasible_plan(solve, method, evolution):
    scenario = load_scenario("beijing-peak")
    assert evaluate(scenario, solve(scenario, method, evolution=evolution).best.plan).feasible


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_a_space_of_one_plan(solve, method):
    only = Restriction(
        formations=[2], through=("V", "E"), frequency_a=5, frequency_b=4, frequency_through=3
    )
    result = solve(tiny(), method, restriction=only)
    assert [one.plan for one in result.plans] == [Plan(5, 4, 3, "V", "E", 2, 2, 2)]
    assert result.evaluations == 1


def test_narrowing_the_formations_leaves_the_baseline_alone():
    result = solve_weighted(CROSSING, restriction=Restriction(formations=[3]), evolution=SHORT)
    assert (result.best.plan.cars, result.best_independent.plan.cars) == ((3, 3, 3), (3, 3, 0))
    assert result.baseline.plan.cars == (6, 6, 0)
    with pytest.raises(InputError, match=r"Choose from \[3, 6\]"):
        solve_weighted(CROSSING, restriction=Restriction(formations=[4]))


def test_a_result_converts_to_a_dataframe():
    result = solve_pareto(CROSSING, evolution=SHORT)
    frame = result.to_dataframe()
    assert frame.to_dict("records") == [plan.to_record() for plan in result.plans]
    assert frame["score"].is_monotonic_increasing


@pytest.mark.parametrize("weights", [None, (3, 2, 3, 2)])
def test_the_problem_works_with_stock_pymoo(weights):
    problem = ThroughRunProblem(CROSSING, weights)
    assert [type(v) for v in problem.vars.values()] == [Integer] * 3 + [Choice] * 5
    options = {} if weights else {"survival": RankAndCrowding()}
    found = minimize(problem, MixedVariableGA(pop_size=20, **options), ("n_gen", 8), seed=1)
    for one in found.pop:
        again = evaluate(CROSSING, problem.plan(one.X))
        assert one.F.tolist() == pytest.approx([again.score] if weights else again.objectives)
        assert one.feas == again.feasible


def test_constraint_values_say_how_far_a_limit_is_exceeded():
    x = vars(Plan(4, 3, 2, "V", "E", 2, 1, 2))
    excess = ThroughRunProblem(tiny()).evaluate([x])[1][0]
    assert excess == pytest.approx([0.9 / 1.2 - 1, 0, 1.55 / 1.2 - 1, -6 / 12, -7 / 12], abs=1e-8)
