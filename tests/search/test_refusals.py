"""Where nothing is feasible: the verdict is exact, it comes first, and the advice holds."""

import pickle
import re
from collections import Counter

import numpy as np
import pytest

from tests.cases import (
    FIXTURES,
    SHAPES,
    generated,
    tiny,
    with_operation,
    with_periods,
    with_stations,
)
from throughrun_moo import (
    Evolution,
    InputError,
    NoFeasiblePlanError,
    Restriction,
    evaluate,
    load_scenario,
    solve_day,
    solve_weighted,
)
from throughrun_moo.cli.streams import tell
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.scoring import PaperScorer
from throughrun_moo.models.paper.search import refusals as diagnosis
from throughrun_moo.models.paper.search.exact import Sweep
from throughrun_moo.models.paper.search.feasibility import find_feasible, find_on_one_route
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.reports.words.proof import proof_sentence
from throughrun_moo.search.stopping import WorkBudget

LOW_CAP = FIXTURES / "low-fleet-cap"
CAP_ADVICE = "raise operation.max_fleet_cars from 50 to 72"
WEAK = Evolution(population=4, generations=2, evaluations=40)


def feasible_routes(model, space):
    """By scoring every plan, as exact search does."""
    sweep = Sweep(model, space)
    return {route for route in space.routes.tolist() if list(sweep.blocks(route))}


def tight(seed):
    """A small scenario whose load, fleet cap and turn-back capacity all come near to binding."""
    random = np.random.default_rng(seed)
    scenario = generated(
        seed,
        SHAPES[seed % 3],
        load=random.uniform(0.2, 1),
        formations=(2, 3, 6),
        min_frequency=int(random.integers(2, 6)),
        max_fleet_cars=int(random.integers(20, 80)),
        max_trains=5 + seed % 7 if seed % 4 == 0 else None,
    )
    station = str(random.choice(scenario.network.turnbacks[0]))
    return with_stations(scenario, 0, **{station: {"max_turnbacks": int(random.integers(1, 9))}})


def day_at_its_least_fleet(seed):
    """Three unrelated demands, each of which just has a plan under the cap, on a few routes."""
    scenario = generated(seed, SHAPES[seed % 3], load=0.3, turnback_share=1, max_frequency=12)
    day = with_periods(scenario, scales=(1, 1, 1), seed=seed)
    hours = [day.for_period(period.name) for period in day.periods]
    fleets = [solve_weighted(hour, "exact", weights=(0, 0, 0, 1)).best.fleet_cars for hour in hours]
    return with_operation(day, max_fleet_cars=max(fleets))


def huge(**operation):
    return generated(1, "X", stations=(30, 30), turnback_share=1, max_frequency=120, **operation)


def refusal(solve, *arguments, **options):
    with pytest.raises(NoFeasiblePlanError) as caught:
        solve(*arguments, **options)
    return caught.value


@pytest.mark.parametrize("through", [True, False])
def test_the_verdict_is_that_of_scoring_every_plan(through):
    verdicts = Counter()
    for seed in range(150):
        scenario = tight(seed)
        model = PaperScorer(scenario)
        space = PaperSpace(scenario, through=through)
        row, _ = find_feasible(model, space)
        assert (row is not None) == bool(feasible_routes(model, space)), seed
        if row is not None:
            assert space.contains(row[None]).all()
            assert PaperEvaluator(model.scenario).evaluate_row(row).violations == ()
        verdicts[row is None] += 1
    assert min(verdicts[True], verdicts[False]) > 30


def test_periods_get_one_route_exactly_when_they_have_one_in_common():
    outcomes = Counter()
    for seed in range(40):
        day = day_at_its_least_fleet(seed)
        models = [PaperScorer(day.for_period(period.name)) for period in day.periods]
        space = PaperSpace(day)
        common = set.intersection(*(feasible_routes(model, space) for model in models))
        rows = find_on_one_route(models, space, None)
        assert (rows is not None) == bool(common), seed
        if rows:
            (route,) = set(models[0].routes(np.array(rows)).tolist())
            assert route in common
        outcomes[bool(common)] += 1
    assert min(outcomes[True], outcomes[False]) > 3


def test_each_advised_value_is_the_nearest_that_works():
    keys = set()
    for seed in range(60):
        scenario = tight(seed)
        model = PaperScorer(scenario)
        space = PaperSpace(scenario)
        if feasible_routes(model, space):
            continue
        advice = diagnosis.no_feasible_plan(model, space).advice
        for verb, key, text in re.findall(r"(\w+) operation\.(\w+) from \S+ to (\S+)", advice):
            value, step = (float(text), 0.01) if key == "max_load_factor" else (int(text), 1)
            short = value - step if verb == "raise" else value + step
            for tried, works in ((value, True), (short, False)):
                changed = with_operation(scenario, **{key: tried})
                assert bool(feasible_routes(PaperScorer(changed), PaperSpace(changed))) == works, (
                    seed,
                    key,
                )
            keys.add(key)
    caps = {"max_fleet_cars", "max_trains", "max_load_factor"}
    assert keys == caps | {"max_frequency", "min_frequency"}


@pytest.mark.parametrize("command", ["weighted", "pareto", "timetable", "check"])
def test_a_low_fleet_cap_is_status_3_with_the_cap_named(run, command):
    done = run(command, LOW_CAP)
    assert done.status == 3
    assert CAP_ADVICE in done.err


def test_the_advised_cap_is_the_least_fleet_of_any_plan():
    free = with_operation(load_scenario(LOW_CAP), max_fleet_cars=None)
    smallest = solve_weighted(free, "exact", weights=(0, 0, 0, 1)).best
    assert smallest.fleet_cars == 72
    assert evaluate(with_operation(free, max_fleet_cars=72), smallest.plan).feasible


@pytest.mark.parametrize("command", ["weighted", "check"])
def test_the_verdict_is_printed_before_work_on_the_advice(run, monkeypatch, command):
    find_remedies = diagnosis.find_remedies

    def announcing(*arguments):
        tell("advice begins")
        return find_remedies(*arguments)

    monkeypatch.setattr(diagnosis, "find_remedies", announcing)
    before, _ = run(command, LOW_CAP).err.split("advice begins")
    assert re.search("no feasible plan|no plan with through trains", before)


def test_ctrl_c_during_the_advice_keeps_the_verdict(run, monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(diagnosis, "find_remedies", interrupted)
    done = run("weighted", LOW_CAP)
    assert done.status == 3
    assert "no plan with through trains is feasible" in done.err


def test_check_passes_lines_that_can_only_run_apart(run, example):
    example.append("[through]\nmin_frequency = 13")  # with 4 of their own, above the lines' 16
    (warning,) = run("check", example.toml, "--json").json["warnings"]
    assert "can run independently" in warning


def test_advice_that_runs_out_of_work_claims_nothing_unchecked():
    scenario = load_scenario(LOW_CAP)
    model = PaperScorer(scenario)
    space = PaperSpace(scenario)
    kinds = set()
    for work in (0, 10**5, 3 * 10**5, 10**6, 10**7):
        advice = diagnosis.no_feasible_plan(model, space, WorkBudget(work)).advice
        assert "No change to a single limit" not in advice
        if found := re.search(r"max_fleet_cars from 50 to (\d+)( \(a smaller change)?", advice):
            assert int(found[1]) >= 72 if found[2] else int(found[1]) == 72
            kinds.add("rough" if found[2] else "least")
        else:
            assert "would take long to check: 'operation.max_fleet_cars'" in advice
            kinds.add("unchecked")
    assert kinds == {"unchecked", "rough", "least"}


def test_a_fixed_frequency_is_named():
    error = refusal(solve_weighted, tiny(), restriction=Restriction(frequency_through=12))
    assert "stop fixing frequency_through at 12" in str(error)


def test_a_refusal_reaches_another_process_with_its_advice():
    copy = pickle.loads(pickle.dumps(refusal(solve_weighted, load_scenario(LOW_CAP))))
    assert isinstance(copy, NoFeasiblePlanError)
    assert CAP_ADVICE in str(copy)


def test_evolution_is_not_advised_where_it_would_find_nothing():
    error = refusal(solve_weighted, huge(max_fleet_cars=50), "exact")
    assert "method" not in str(error)
    assert "raise operation.max_fleet_cars" in str(error)


def test_exact_search_is_advised_only_within_its_reach():
    beyond = solve_weighted(huge(), evolution=WEAK)
    within = solve_weighted(tiny(), evolution=WEAK, check=False)
    assert "--method exact" not in proof_sentence(beyond).whole
    assert "--method exact" in proof_sentence(within).whole


def test_a_day_that_is_too_large_is_narrowed_only_to_a_formation_that_works(monkeypatch):
    day = with_periods(generated(1, "X", load=0.7, formations=(2, 6)), scales=(0.5, 0.5))
    monkeypatch.setattr("throughrun_moo.models.paper.search.day.MAX_PLANS", PaperSpace(day).size)
    with pytest.raises(InputError, match=r"Restriction\(formations=\[6\]\)"):
        solve_day(day)
    assert solve_day(day, restriction=Restriction(formations=[6])).best.plans

    monkeypatch.setattr("throughrun_moo.models.paper.search.day.MAX_PLANS", 10)
    with pytest.raises(InputError, match="Use fewer periods"):
        solve_day(day)
