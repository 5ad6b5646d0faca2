"""The searches choose the stops: against enumeration, and against the same search without."""

import json
import re
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from tests.cases import with_periods
from tests.networks import crowded, generated_network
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
    Scenario,
    Service,
    Station,
    evaluate,
    improve,
    load_scenario,
    solve_day,
    solve_pareto,
    solve_weighted,
    worth,
)
from throughrun_moo.domain.track.stops import plain_stations
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.models.network import expresses
from throughrun_moo.scoring.ranking import non_dominated

NAMES = "ABCDEFGH"
SETS = [skips for size in range(1, 7) for skips in combinations(NAMES[1:-1], size)]
BRIEF = Evolution(evaluations=1_500, generations=8)


def eight_stations(seed, **operation):
    """One line with busy ends, on which trains turn nowhere else."""
    random = np.random.default_rng(seed)
    sizes = random.lognormal(0, 1.2, 8) + np.array([12, 0, 0, 0, 0, 0, 0, 12])
    trips = np.outer(sizes, sizes) * random.lognormal(0, 0.3, (8, 8)) * (1 - np.eye(8))
    line = Line("L", [Station(name, 4 * n) for n, name in enumerate(NAMES)])
    keys = {"min_frequency": 2, "max_frequency": 12, "formations": (6,), "stop_min": 2}
    return Scenario(
        "Eight stations",
        Network([line]),
        Demand(9_000 * trips / trips.sum()),
        Operation(**keys | operation, speed_kmh=60, lines=()),
        baseline=[Service("L", 7, 6)],
        extra=Extra(most=1, express=True),
    )


@pytest.fixture(scope="module", params=[1, 2, 3])
def enumerated(request):
    """A scenario, and each feasible plan over all sets of stops, scored one at a time."""
    scenario = eight_stations(request.param)
    evaluator = evaluator_for(scenario)
    plans = [[Service("L", trains, 6)] for trains in range(2, 13)]
    plans += [
        [Service("L", trains, 6), Service("Fast", fast, 6, line="L", skips=skips)]
        for trains, fast, skips in product(range(2, 11), range(2, 9), SETS)
        if 300 * (trains + fast) + 120 * fast * len(skips) <= 3600
    ]
    return scenario, [plan for plan in map(evaluator.evaluate, plans) if plan.feasible]


@pytest.fixture(params=["every set", "nested sets"])
def lists_every_set(request, monkeypatch):
    """With nested sets, the search must reach the others by adding and dropping stops."""
    if request.param == "nested sets":
        monkeypatch.setattr(expresses, "MOST_STARTS", 6)
    return request.param == "every set"


def test_weighted_equals_enumeration(enumerated, lists_every_set):
    scenario, plans = enumerated
    best = min(plans, key=lambda plan: plan.score)
    result = solve_weighted(scenario, evolution=BRIEF)
    assert best.has_express
    assert result.best.score == pytest.approx(best.score)
    assert result.best.services[-1].skips == best.services[-1].skips
    assert result.best.services[-1].name == "A to H express"
    assert result.proof.proven == lists_every_set
    without = min(plan.score for plan in plans if not plan.has_express)
    assert result.express_rivals[0].score == pytest.approx(without)


def test_exact_search_gives_the_enumerated_front(enumerated):
    scenario, plans = enumerated
    objectives = np.array([plan.objectives for plan in plans])
    front = solve_pareto(scenario, "exact")
    found = sorted(plan.objectives for plan in front.plans)
    np.testing.assert_allclose(found, sorted(objectives[non_dominated(objectives)].tolist()))
    names = {route.name: route.skips for plan in front.plans for route in plan.routes}
    assert all(names[route.name] == route.skips for plan in front.plans for route in plan.routes)


def test_improve_equals_enumeration(enumerated, lists_every_set):
    scenario, plans = enumerated
    answer = improve(scenario, changes=2, evaluations=600)
    today = answer.baseline
    best = min(plan.journey_h for plan in plans if plan.fleet_trains <= today.fleet_trains)
    assert answer.plans[-1].journey_h == pytest.approx(best)
    assert answer.plans[-1].proven == lists_every_set


def test_exact_search_proves_nothing_of_stops_that_it_did_not_list():
    with pytest.raises(InputError, match=r"at most 600 expresses.*extra\.candidates"):
        solve_weighted(load_scenario("demo-express"), "exact")


def test_a_new_set_of_stops_is_one_change():
    scenario = eight_stations(0)
    busiest = NAMES[1 + scenario.demand.trips.sum(axis=0)[1:-1].argmax()]
    today = [Service("L", 4, 6), Service("Fast", 4, 6, line="L", skips=[busiest])]
    scenario = replace(scenario, baseline=today)
    answer = improve(scenario, changes=1)
    (rung,) = answer.plans
    assert "Have Fast skip " in json.loads(answer.to_json())["verdict"]
    (change,) = rung.to_record()["changes"]
    assert (change["kind"], change["before"]["skips"]) == ("stops", [busiest])
    assert change["after"]["skips"] != [busiest]
    assert change["after"]["name"] == "Fast"
    assert rung.proven


def test_improve_finds_a_zone_that_no_single_stop_leads_to():
    """Enumeration of all sets of stops gives this too, beside Coast at 4 to 6 an hour."""
    answer = improve(load_scenario("demo-express"), changes=2)
    (express,) = answer.recommended.extra_services
    assert express.skips[:6] == (
        "Heath",
        "Birchwood",
        "Fairfield",
        "Quarry",
        "Waterworks",
        "Allotments",
    )
    assert answer.saved_min(answer.recommended) == pytest.approx(3.471, abs=0.001)


@pytest.mark.parametrize("seed", range(4))
def test_allowing_expresses_never_scores_worse_and_keeps_the_stops_at_junctions(seed):
    plain = generated_network(seed, extra=Extra(most=2))
    plain = crowded(plain) if seed == 3 else plain
    scenario = replace(
        plain, operation=replace(plain.operation, stop_min=0.6), extra=Extra(most=2, express=True)
    )
    brief = Evolution(evaluations=400, generations=3)
    without = solve_weighted(plain, evolution=brief, check=False)
    result = solve_weighted(scenario, evolution=brief, check=False)
    assert result.history[: len(without.history)] == without.history
    assert result.best.score <= without.best.score
    for plan in result.express_rivals:
        again = evaluate(scenario, plan.plan)
        assert again.feasible
        assert again.objectives == pytest.approx(plan.objectives)
    skipped = {name for route in result.express_rivals[-1].routes for name in route.skips}
    assert skipped
    assert skipped <= plain_stations(scenario.network)


def test_a_line_that_may_lose_its_own_trains_leaves_no_station_without_any():
    scenario = eight_stations(0)
    optional = replace(scenario.operation, lines=[Overrides(min_frequency=0)])
    scenario = replace(scenario, operation=optional)
    found = [*solve_pareto(scenario, "exact").plans, *improve(scenario, changes=2).plans]
    assert any(plan.has_express for plan in found)
    for plan, name in product(found, NAMES):
        assert sum(one.frequency for one in plan.services if name not in one.skips) >= 2


def test_improve_refuses_a_cap_that_no_express_keeps(lists_every_set):
    with pytest.raises(NoFeasiblePlanError, match="on 1 train"):
        improve(eight_stations(0).with_caps({"max_trains": 1}), changes=2)


def test_a_listed_express_is_the_only_one_without_the_key():
    listed = Service("Mine", 0, 0, line="L", skips=["C", "D"])
    scenario = replace(eight_stations(0), extra=Extra(most=1, candidates=[listed]))
    front = solve_pareto(scenario, "exact")
    assert {one.name for plan in front.plans for one in plan.extra_services} == {"Mine"}


def test_t_below_zero_still_ranks(visit):
    """Nearly all ride from end to end, and save more by the express than they wait."""
    scenario = eight_stations(0, stop_min=3, max_frequency=60)
    trips = np.full((8, 8), 0.1) * (1 - np.eye(8))
    trips[0, 7] = trips[7, 0] = 900
    scenario = replace(scenario, demand=Demand(trips)).with_weights([1, 0, 0, 0])
    scenario = replace(scenario, extra=Extra(most=1, candidates=[], express=True))
    result = solve_weighted(scenario, evolution=BRIEF)
    assert result.best.score < 0
    assert result.proof.proven
    assert re.search(
        r"Expresses pay.* scores [\d.]+% worse", json.loads(result.to_json())["verdict"]
    )
    front = solve_pareto(scenario, evolution=BRIEF)
    page = visit(front.to_html(), as_it_opens=True)
    assert page.evaluate("bestPlan(allPlans).score") == pytest.approx(front.best.score)
    assert front.best.score < 0


def test_a_day_chooses_stops(lists_every_set):
    day = solve_day(with_periods(eight_stations(1), [1, 0.8]), evaluations=2_000)
    assert any(route.skips for route in day.best.extra_routes)
    assert day.proven == lists_every_set
    assert day.best.score < day.best_independent.score


def test_worth_keeps_the_expresses_of_the_plan_without_investment(lists_every_set):
    answer = worth(eight_stations(0), changes=2, evaluations=300)
    assert answer.without.has_express
    assert any(one.plan.has_express and one.saved_h > 0 for one in answer.investments)


def test_an_express_pays_on_the_bundled_suburban_line():
    scenario = load_scenario("demo-express")
    result = solve_weighted(scenario)
    without, best = result.express_rivals
    assert best.score == result.best.score < 0.95 * without.score
    assert best.extra_services[0].route.kind == "through"
