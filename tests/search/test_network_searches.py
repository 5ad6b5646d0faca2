import pickle
from dataclasses import replace
from itertools import product
from multiprocessing.pool import ThreadPool

import numba
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import RankAndCrowding
from pymoo.core.mixed import MixedVariableGA
from pymoo.optimize import minimize
from pymoo.parallelization import StarmapParallelization

from tests.cases import FIXTURES, tiny, with_operation
from tests.models.drawn import line
from tests.plain_model import plain_front
from tests.search.small_networks import one_line
from throughrun_moo import (
    Demand,
    Evolution,
    Extra,
    InputError,
    Line,
    Network,
    NoFeasiblePlanError,
    Operation,
    Overrides,
    Restriction,
    Scenario,
    Service,
    Station,
    ThroughRunProblem,
    evaluate,
    load_scenario,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.compiled import threads
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.archive import OutlineArchive
from throughrun_moo.models.network.space.moves import Moves
from throughrun_moo.study.evaluate import assess

SHORT = Evolution(population=20, generations=6, evaluations=1200)
SEARCHES = [(solve_weighted, "ga"), (solve_weighted, "paper"), (solve_pareto, "nsga2")]


@pytest.fixture(scope="module")
def trunk():
    return load_scenario(FIXTURES / "trunk")


def test_a_short_turn_serves_the_busy_section():
    result = solve_weighted(one_line(), evolution=SHORT)
    assert [service.stations for service in result.best.extra_services] == [("B", "C")]
    assert (result.proof.status, result.independent_proven) == ("proven optimal", True)
    assert result.search_space == 14 * (1 + 5 * 14)
    assert result.evaluations <= 7 + 5 * 15  # all the outlines that fit the track
    assert solve_pareto(one_line(), evolution=SHORT).proof.status == "proven optimal"


def test_the_ga_finds_the_optimum_of_the_trunk_example(trunk):
    result = solve_weighted(trunk, evolution=Evolution(evaluations=3000), check=False)
    assert result.best.score == pytest.approx(0.8688014947961087)
    assert solve_weighted(trunk, "exact").best == result.best


def test_the_papers_case_gains_from_the_network_model():
    scenario = replace(load_scenario("beijing-peak"), model="network")
    best = solve_weighted(scenario, evolution=Evolution(generations=12)).best
    assert best.score <= 0.77
    assert evaluate(scenario, best.plan).max_load_factor <= 1.2


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_a_seed_repeats_exactly(trunk, solve, method):
    first, again, other = (
        solve(trunk, method, seed, evolution=SHORT, check=False) for seed in (4, 4, 5)
    )
    assert (first.plans, first.history) == (again.plans, again.history)
    assert first.history != other.history


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_the_answer_is_the_best_of_all_formations_of_all_that_was_assigned_once(
    trunk, solve, method, monkeypatch
):
    assigned, score = [], OutlineArchive._score
    monkeypatch.setattr(
        OutlineArchive, "_score", lambda self, new: (assigned.extend(new), score(self, new))
    )
    result = solve(trunk, method, evolution=replace(SHORT, evaluations=400), check=False)
    routes, frequencies, _ = Plans.of(np.array(assigned))
    outlines = np.hstack([routes, frequencies])
    assert result.evaluations == len(outlines) == len(np.unique(outlines, axis=0)) <= 400

    evaluator = evaluator_for(trunk)
    formations = product((3, 6), repeat=routes.shape[1])
    rows = np.vstack([np.hstack([outlines, cars * (frequencies > 0)]) for cars in formations])
    rows = np.unique(rows[evaluator.score(rows).excess.max(axis=1) <= 0], axis=0)
    own = (result.best_independent, *result.independent_plans)  # these are searched apart
    feasible = list({*evaluator.evaluate_feasible(rows), *own})
    assert result.best.score == min(one.score for one in feasible)
    if method == "nsga2":
        assert set(result.plans) == set(plain_front(feasible))


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_the_number_of_threads_changes_nothing(trunk, solve, method, monkeypatch):
    monkeypatch.setattr(threads, "_LEAST_WORK", 1)
    found = []
    for count in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", count)
        result = solve(trunk, method, evolution=SHORT, check=False)
        found.append((result.plans, result.history))
    assert found[0] == found[1]


def test_the_best_of_a_front_is_as_good_as_the_weighted_searchs():
    scenario = load_scenario("demo-network")
    budget = Evolution(evaluations=12_000, generations=10)
    best = solve_weighted(scenario, evolution=budget).best
    assert solve_pareto(scenario, evolution=budget).best.score == pytest.approx(best.score)


def test_each_plan_of_a_front_scores_the_same_when_it_is_given(trunk):
    result = solve_pareto(trunk, evolution=SHORT)
    assert len(result.plans) > 20
    for plan in result.plans[::4]:
        for services in (plan.plan, plan.services):
            again = evaluate(trunk, services)
            assert again.feasible
            assert again.objectives == pytest.approx(plan.objectives)
    frame = result.to_dataframe()
    assert frame["frequency_Red"].tolist() == [plan.services[0].frequency for plan in result.plans]


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
@pytest.mark.parametrize("after", [0, 0.15])
def test_ctrl_c_gives_the_best_so_far(trunk, solve, method, after):
    shares = []

    def interrupt(share):
        shares.append(share)
        if share > after:
            raise KeyboardInterrupt

    result = solve(trunk, method, evolution=Evolution(generations=20), progress=interrupt)
    assert result.interrupted
    assert result.best.score == pytest.approx(result.history[-1][1])
    assert evaluate(trunk, result.best.plan).feasible
    assert shares == sorted(shares)


@pytest.mark.parametrize(("solve", "method"), SEARCHES)
def test_the_smallest_budget_still_gives_a_feasible_plan(solve, method):
    scenario = replace(one_line(), baseline=[Service("Only", 2, 2)])
    best = solve(scenario, method, evolution=Evolution(evaluations=1)).best
    assert evaluate(scenario, best.plan).feasible


def test_a_small_space_without_extra_services_is_proven():
    result = solve_weighted(replace(one_line(), extra=Extra(most=0)))
    assert (result.proof.status, result.evaluations) == ("proven optimal", 7)
    assert result.best == result.best_independent


def test_a_search_keeps_fixed_lines_formations_and_caps(trunk):
    quieter = replace(trunk, demand=Demand(0.7 * trunk.demand.trips))
    scenario = with_operation(quieter, lines=(Overrides(fixed=True),), max_trains=20)
    result = solve_pareto(scenario, restriction=Restriction(formations=[3]), evolution=SHORT)
    kept = result.baseline.services[0].frequency
    for plan in result.plans:
        red, *others = plan.services
        assert (red.frequency, red.cars, {one.cars for one in others}) == (kept, 6, {3})
    assert max(plan.fleet_trains for plan in result.plans) == 20


def test_a_line_may_lose_its_own_service():
    # Most ride from A to C. The one service that spares them a change covers both lines.
    west = Line("West", [Station("A", 0), Station("B", 6)])
    east = Line("East", [Station("B", 0), Station("C", 6)])
    trips = np.array([[0, 300, 900], [0, 0, 0], [900, 0, 0]])
    optional = [Overrides(min_frequency=0)] * 2
    operation = Operation(min_frequency=2, max_frequency=8, transfer_min=3, lines=optional)
    scenario = Scenario("Two", Network([west, east]), Demand(trips), operation, model="network")
    best = solve_weighted(scenario, weights=(1, 0, 1, 1), evolution=SHORT).best
    assert [service.stations for service in best.services] == [("A", "B", "C")]
    assert evaluate(scenario, best.plan).feasible


def test_what_only_the_papers_model_has_is_refused(trunk):
    with pytest.raises(InputError, match=r"cannot fix 'frequency_a'.*fixed = true"):
        solve_weighted(trunk, restriction=Restriction(frequency_a=5))
    with pytest.raises(InputError, match=r"Choose from \[3, 6\]"):
        solve_weighted(trunk, restriction=Restriction(formations=[4]))


def test_a_section_that_no_plan_can_carry_is_proven_so():
    # 8 trains of 4 cars hold 3,840 at 120%.
    assert solve_weighted(one_line(busy=3640), evolution=SHORT).best.feasible
    with pytest.raises(NoFeasiblePlanError, match=r"is proven.\n.*from B to C must carry 3,841"):
        solve_weighted(one_line(busy=3641))


def test_a_proof_under_a_restriction_says_so():
    with pytest.raises(NoFeasiblePlanError, match="that the options allow is feasible"):
        solve_weighted(one_line(), restriction=Restriction(formations=[2]))


def test_a_cap_below_the_least_service_is_proven_so():
    # Two trains an hour need three of them, each of two cars.
    with pytest.raises(NoFeasiblePlanError, match=r"is proven(.|\n)*6 cars is 1 above the cap"):
        solve_weighted(one_line(max_fleet_cars=5))


def test_a_search_that_finds_nothing_does_not_call_that_proven():
    ring = replace(one_line(busy=30_000, stations="ABCDEFA", max_frequency=24), extra=Extra(most=4))
    with pytest.raises(NoFeasiblePlanError, match=r"not proven(.|\n)*B to C: load"):
        solve_weighted(ring, evolution=SHORT)


def test_extra_services_may_be_the_only_way():
    scenario = one_line(max_fleet_cars=24)
    result = solve_weighted(scenario, evolution=SHORT)
    assert (result.best_independent, result.independent_proven) == (None, True)
    assert evaluate(scenario, result.best.plan).feasible
    assert assess(scenario, result.best.plan).best_independent is None


@pytest.mark.parametrize("weights", [None, (3, 2, 3, 2)])
def test_the_problem_works_with_stock_pymoo(trunk, weights):
    scenario = with_operation(trunk, lines=(Overrides(fixed=True),))
    problem = pickle.loads(pickle.dumps(ThroughRunProblem(scenario, weights)))
    options = {} if weights else {"survival": RankAndCrowding()}
    found = minimize(problem, MixedVariableGA(pop_size=20, **options), ("n_gen", 5), seed=1)
    assert {one.feas for one in found.pop} != {False}
    for one in found.pop:
        again = evaluate(scenario, problem.plan(one.X))
        assert one.F.tolist() == pytest.approx([again.score] if weights else again.objectives)
        assert one.feas == again.feasible


@pytest.mark.parametrize("model", ["paper", "network"])
def test_the_problem_passes_pymoos_keywords_on(model):
    scenario = replace(tiny(), model=model)
    batches = []

    def solved(**keywords):
        problem = ThroughRunProblem(scenario, scenario.weights, **keywords)
        return minimize(problem, MixedVariableGA(pop_size=10), ("n_gen", 3), seed=1).pop.get("F")

    with ThreadPool(2) as pool:
        runner = StarmapParallelization(lambda *job: batches.append(job) or pool.starmap(*job))
        assert (solved(elementwise_runner=runner) == solved()).all()
    assert len(batches) == 3


def with_an_idle_line():
    network = Network([line("Long", "A B C D"), line("Idle", "B C")])
    operation = Operation(lines=[Overrides(), Overrides(fixed=True, min_frequency=0)])
    trips = Demand(np.arange(16).reshape(4, 4))
    return Scenario("Idle", network, trips, operation, [Service("Long", 6, 6)])


def test_a_line_that_is_fixed_without_a_service_stays_so():
    assert "Idle" not in [one.name for one in solve_weighted(with_an_idle_line()).best.services]


def test_a_search_stops_moving_where_moves_find_nothing_new(monkeypatch):
    """The space is far smaller than the budget, and the best plans are far from some of it."""
    drawn = []
    at_random = Moves.at_random

    def counting(self, rows, *others, **options):
        drawn.append(len(rows))
        return at_random(self, rows, *others, **options)

    monkeypatch.setattr(Moves, "at_random", counting)
    result = solve_weighted(with_an_idle_line(), check=False)
    assert result.evaluations < 860
    assert 0 < sum(drawn) < 20 * result.settings["evaluations"]
