"""Searches across the values of a column, and steady days, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from tests.cases import SHAPES, generated, with_dates, with_operation, with_periods
from tests.plain_model import plain_front
from tests.search.brute_force import EveryDay, tried_plans
from tests.search.small_networks import one_line
from throughrun_moo import (
    Demand,
    Extra,
    NoFeasiblePlanError,
    evaluate,
    solve_day,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.domain.demand import Spread
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.models.network.day import search
from throughrun_moo.models.paper.search.feasibility import find_feasible
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.study.many_days import on_mean_alone


def pair(seed, load=0.3, **limits):
    limits = {"min_frequency": 1, "max_frequency": 4, "transfer_min": 15} | limits
    scenario = generated(seed, SHAPES[seed % 3], load, (3, 3), **limits)
    return scenario.with_weights((0.15, 0.05, 0.5, 0.3))


def line(seed, load=500, most=2, stations="ABCD", **limits):
    """One line, on which four stations give five short-turns."""
    scenario = one_line(stations=stations, **{"min_frequency": 1, "max_frequency": 4} | limits)
    trips = load / 6 * np.random.default_rng(seed).lognormal(0, 0.8, (len(stations),) * 2)
    return replace(scenario, demand=Demand(trips), extra=Extra(most=most)).with_weights(
        (1, 1, 4, 2)
    )


CASES = {"paper": pair, "network": line}


@pytest.mark.parametrize("hold", [1, 0.6])
@pytest.mark.parametrize("model", CASES)
def test_an_hour_across_dates_equals_brute_force(model, hold):
    binding = 0
    for seed in (6, 7, 8):
        scenario = with_dates(CASES[model](seed), 5, hold, seed, noise=0.6)
        baseline, tried = tried_plans(scenario)
        plans = [one.on_mean for one in tried]
        least = min(plan.score for plan in plans)
        result = solve_weighted(scenario, "exact")
        assert result.baseline.plan == baseline.plan
        assert result.recommended.score == pytest.approx(least)
        assert result.proof.proven

        searched = [plan for plan in plans if plan.has_extras or model == "network"]
        front = solve_pareto(scenario, "exact").plans
        true = plain_front(searched)
        assert np.allclose(
            *(sorted(np.round([p.objectives for p in one], 7).tolist()) for one in (front, true))
        )

        holding = result.holding
        for_mean = min(one.on_mean.score for one in tried_plans(on_mean_alone(scenario))[1])
        assert holding.cost == pytest.approx(least - for_mean, abs=1e-12)
        assert holding.is_proven
        chosen = next(one for one in tried if one.on_mean.plan == result.subject.plan)
        assert set(holding.grid.overloaded) == chosen.missed
        binding += len(holding.binding)
    assert binding


@pytest.mark.parametrize("model", CASES)
def test_the_evolutionary_search_holds_too(model):
    scenario = with_dates(CASES[model](1), 5, 0.8, 1, noise=0.6)
    result = solve_weighted(scenario, "ga")
    assert result.best.score == pytest.approx(solve_weighted(scenario, "exact").best.score)
    assert len(result.holding.grid.overloaded) <= 1


@pytest.mark.parametrize("model", CASES)
def test_loads_on_each_value_are_those_of_that_value_alone(model):
    scenario = with_dates(CASES[model](2), 4, 0.75, noise=0.8)
    evaluator = evaluator_for(scenario)
    plan = evaluator.baseline()
    alone = [
        evaluate(replace(scenario, demand=one), plan.plan)
        for one in scenario.spread.demands.values()
    ]
    loads = [one.max_load_factor for one in alone]
    assert evaluator.highest_loads(plan) == pytest.approx(loads)
    second = int(np.argsort(loads)[-2])
    assert plan.held_load_factor == pytest.approx(loads[second])
    assert plan.max_load_factor == evaluate(on_mean_alone(scenario), plan.plan).max_load_factor

    tight = evaluate(with_operation(scenario, max_load_factor=0.99 * loads[second]), plan.plan)
    assert max(one.value for one in tight.violations) == pytest.approx(loads[second])
    assert all(f" on d{second} " in one.message for one in tight.violations)
    assert evaluate(
        with_operation(scenario, max_load_factor=1.01 * loads[second]), plan.plan
    ).feasible


def test_the_second_opinion_is_of_the_fullest_value():
    scenario = with_dates(pair(1), 4)
    result = solve_weighted(scenario, "exact")
    network = replace(scenario, model="network")
    loads = {
        value: evaluate(replace(network, demand=demand), result.best.plan).max_load_factor
        for value, demand in scenario.spread.demands.items()
    }
    assert result.best_route.value == max(loads, key=loads.get)
    assert result.best_route.max_load_factor == pytest.approx(max(loads.values()))
    assert result.best_route.time_h == pytest.approx(evaluate(network, result.best.plan).time_h)


def test_feasibility_across_dates_is_proven_rightly():
    answers = []
    for seed in range(4):
        scenario = with_dates(pair(seed), 5, 0.6, seed, noise=0.9)
        least = min(
            one.on_mean.fleet_cars for one in tried_plans(scenario)[1] if one.on_mean.has_extras
        )
        for cap in (least - 1, least):
            capped = with_operation(scenario, max_fleet_cars=cap)
            answers.append(
                find_feasible(evaluator_for(capped).scorer, PaperSpace(capped))[0] is not None
            )
    assert answers == [False, True] * 4


@pytest.mark.parametrize("model", CASES)
def test_one_impossible_date_is_named_or_excused(model):
    scenario = CASES[model](0)
    demands = {"usual": scenario.demand, "festival": Demand(30 * scenario.demand.trips)}
    spread = replace(Demand.mean(list(demands.values())), spread=Spread("Date", demands))
    scenario = replace(scenario, demand=spread)
    with pytest.raises(NoFeasiblePlanError, match="passengers an hour on festival"):
        solve_weighted(scenario, "exact")
    result = solve_weighted(scenario, "exact", hold=0.5)
    assert result.holding.grid.overloaded == ["festival"]
    assert result.holding.for_mean is None


@pytest.mark.parametrize("hold", [1, 0.75])
@pytest.mark.parametrize("model", CASES)
def test_a_day_across_dates_equals_brute_force(model, hold):
    binding = 0
    for seed in (2, 3):
        hour = (
            CASES[model](seed, max_frequency=3)
            if model == "paper"
            else line(seed + 2, 250, 1, max_frequency=3)
        )
        scenario = with_dates(with_periods(hour, (1, 0.8, 0.6), seed=seed), 4, hold, seed)
        every = EveryDay(scenario)
        for same in (False, True):
            result = solve_day(scenario, same_formations=same)
            assert result.best.score == pytest.approx(every.least(same_formations=same))
            assert result.steady.score == pytest.approx(every.least(1, same))
            assert result.proven
            assert len(result.holding.grid.overloaded) <= 4 - 4 * hold
            binding += len(result.holding.binding)
    assert binding


def wavering(model, seed):
    """Five periods, in every other of which an extra service is of more use."""
    limits = {"max_frequency": 3, "formations": (4,)}
    if model == "paper":
        hour = pair(seed, 0.3, **limits).with_weights((0.3, 0.3, 0.4, 0))
    else:
        hour = line(seed, 700, stations="ABC", **limits)
    return with_periods(hour, (1, 0.2, 1, 0.2, 1), hours=(1, 2, 1, 1, 2), seed=seed)


@pytest.mark.parametrize(("model", "seeds"), [("paper", (1, 5, 12)), ("network", (2, 7, 14))])
def test_a_steady_day_equals_brute_force(model, seeds):
    different = []
    for seed in seeds:
        scenario = wavering(model, seed)
        every = EveryDay(scenario)
        results = {spans: solve_day(scenario, spans=spans) for spans in (None, 1, 2)}
        for spans, result in results.items():
            assert result.best.score == pytest.approx(every.least(spans))
            assert all(len(result.best.spans(r)) <= (spans or 3) for r in result.best.extra_routes)
            assert result.unsteady == results[None].best
        assert results[None].steady == results[1].best == solve_day(scenario, unbroken=True).best
        different.append(len({round(result.best.score, 9) for result in results.values()}))
    assert max(different) == 3


@pytest.mark.parametrize(
    "options", [{}, {"unbroken": True}, {"same_formations": True}, {"hold": 0.75}]
)
def test_the_search_of_a_large_day_finds_a_small_days_optimum(options, monkeypatch):
    hour = line(1, 700, max_frequency=6)
    scenario = with_dates(with_periods(hour, (1, 0.2, 0.9), seed=1), 4)
    exact = solve_day(scenario, **options)
    monkeypatch.setattr(search, "_MOST_EXACT_WORK", 0)
    found = solve_day(scenario, evaluations=3000, **options)
    assert (exact.proven, found.proven) == (True, False)
    assert found.best.score == pytest.approx(exact.best.score)
    assert all(plan.feasible for plan in found.best.plans)


@pytest.mark.parametrize(("work", "words"), [(np.inf, "this is proven"), (0, "not proven")])
def test_a_network_day_that_no_routes_can_carry_is_refused(work, words, monkeypatch):
    monkeypatch.setattr(search, "_MOST_EXACT_WORK", work)
    scenario = with_periods(one_line(max_fleet_cars=12), (0.1, 1))
    scenario = replace(
        scenario,
        periods=(scenario.periods[0], replace(scenario.periods[1], demand=scenario.demand)),
    )
    with pytest.raises(NoFeasiblePlanError, match=f"(?s){words}.*At fault: 'p1'"):
        solve_day(scenario, evaluations=500)
