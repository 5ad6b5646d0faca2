"""Exact search of networks, against plain enumeration and as the check of other searches."""

from collections import Counter
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from tests.cases import with_operation
from tests.metros import generated_metro
from tests.networks import generated_network
from tests.plain_model import plain_front
from tests.search.small_networks import one_line
from throughrun_moo import (
    Evolution,
    Extra,
    InputError,
    NoFeasiblePlanError,
    Overrides,
    Restriction,
    Service,
    load_scenario,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.models.model import evaluator_for, solver_for
from throughrun_moo.models.network.candidates import candidate_routes
from throughrun_moo.models.network.space.outlines import Outlines
from throughrun_moo.reports.words.proof import proof_sentence
from throughrun_moo.search import exact as best_plans

FEW_FREQUENCIES = {"min_frequency": 1, "max_frequency": 4, "own_values": False, "load": 0.3}
LIMITS = [
    {},
    {"max_fleet_cars": 30},
    {"max_trains": 8},
    {"lines": (Overrides(min_frequency=0), Overrides(fixed=True))},
    {"lines": (Overrides(formations=(6,)), Overrides(car_capacity=150, min_frequency=2))},
]


def small(seed):
    """Each shape and each kind of limit, with a few of the network's candidate routes."""
    scenario = generated_network(seed, round_numbers=seed % 3 == 2, **FEW_FREQUENCIES)
    routes = candidate_routes(scenario.network, Extra()).routes
    picked = np.random.default_rng(seed).permutation(len(routes))[: 2 if seed > 6 else 3]
    ideas = [Service(f"X{n}", 1, 3, routes[n].stations, routes[n].line) for n in picked]
    scenario = replace(scenario, extra=Extra(most=2, candidates=ideas))
    return with_operation(scenario, **LIMITS[(seed + seed // 5) % len(LIMITS)])


def plain_enumeration(scenario):
    """Every feasible plan. Each list of services is given to the evaluator, as a user's would be.

    Only frequencies that overfill a section or leave it bare are passed over.
    """
    evaluator = evaluator_for(scenario)
    own = [Service(line.name, 1, 3) for line in scenario.network.lines]
    sections = dict(zip((s.name for s in own), scenario.network.line_sections, strict=True))
    ideas = scenario.extra.candidates
    routes = candidate_routes(scenario.network, scenario.extra).routes
    sections |= {route.name: route.sections for route in routes}
    feasible = []
    for extras in (one for count in range(3) for one in combinations(ideas, count)):
        services = [*own, *extras]
        lowest = [int(scenario.operation.overrides(n).min_frequency != 0) for n in range(len(own))]
        for frequencies in product(*(range(low, 5) for low in lowest + [1] * len(extras))):
            running = [
                replace(s, frequency=f) for s, f in zip(services, frequencies, strict=True) if f
            ]
            trains = Counter(n for s in running for n in sections[s.name] * s.frequency)
            if max(trains.values()) > 4 or len(trains) < len(scenario.network.sections):
                continue
            for cars in product((3, 6), repeat=len(running)):
                plan = [replace(s, cars=m) for s, m in zip(running, cars, strict=True)]
                if (found := evaluator.evaluate(plan)).feasible:
                    feasible.append(found)
    return feasible


def described(plans):
    return sorted(sorted((s.name, s.frequency, s.cars) for s in plan.services) for plan in plans)


@pytest.mark.parametrize("seed", [0, 1, 4, 5, 6, 7, 8])
def test_exact_search_equals_plain_enumeration(seed, monkeypatch):
    monkeypatch.setattr(best_plans, "_MERGE_EVERY", (1, 1))  # so that pruning starts at once
    scenario = small(seed)
    feasible = plain_enumeration(scenario)
    assert len(feasible) > 20
    front = solve_pareto(scenario, "exact")
    assert described(front.plans) == described(plain_front(feasible))
    assert front.proof.status == "proven optimal"
    own_front = plain_front([plan for plan in feasible if not plan.extra_services])
    assert described(front.independent_plans) == described(own_front)

    best = solve_weighted(scenario, "exact")
    assert best.best.score == pytest.approx(min(plan.score for plan in feasible), rel=1e-12)
    assert best.proof.status == "proven optimal"
    own = min((plan.score for plan in feasible if not plan.extra_services), default=None)
    assert (best.best_independent and best.best_independent.score) == pytest.approx(own)
    assert best.independent_proven


@pytest.mark.parametrize("weights", [(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, 0, 1), (1, 5, 0, 1)])
def test_a_zero_weight_never_picks_a_dominated_plan(weights):
    scenario = small(0).with_weights(weights)
    assert solve_weighted(scenario, "exact").best == solve_pareto(scenario, "exact").best


@pytest.mark.parametrize("seed", range(5))
def test_the_outlines_are_counted_as_they_are_listed(seed):
    scenario = generated_network(seed, min_frequency=1, max_frequency=4, own_values=False)
    space = solver_for(evaluator_for(scenario)).space
    outlines = Outlines(space.ranges)
    batches = list(outlines.batches(10))
    assert max(map(len, batches)) == 10
    keys = space.keys(np.vstack(batches))
    assert len(set(keys)) == len(keys)
    assert outlines.count() == (len(keys), True)
    assert set(space.keys(space.draw(500, np.random.default_rng(seed)))) <= set(keys)


@pytest.mark.parametrize("seed", range(3))
def test_many_outlines_are_counted_from_a_sample(seed):
    scenario = generated_network(seed, max_frequency=12, own_values=False)
    outlines = Outlines(solver_for(evaluator_for(scenario)).space.ranges)
    listed = sum(map(len, outlines.batches(10**6)))
    assert outlines.count() == (pytest.approx(listed, rel=0.1), False)


def test_exact_search_counts_assignments_and_keeps_a_restriction():
    # Own trains alone: 2 to 8. With one of five short-turns: two from 2 up, and 8 at most.
    result = solve_weighted(one_line(), "exact", restriction=Restriction(formations=[4]))
    assert (result.evaluations, result.counted) == (7 + 5 * 15, "assignments")
    assert {service.cars for service in result.best.services} == {4}
    assert proof_sentence(result).text.endswith("that the options allow.")


def test_the_check_shows_up_a_search_that_was_too_short():
    scenario = generated_network(0, max_frequency=8)
    optimum = solve_weighted(scenario, "exact").best
    short = Evolution(evaluations=20)
    result = solve_weighted(scenario, evolution=short)
    assert (result.proof.status, result.proof.optimum) == ("not optimal", optimum)
    assert result.proof.gap == pytest.approx(result.best.score - optimum.score)
    assert result.best == solve_weighted(scenario, evolution=short, check=False).best

    front = solve_pareto(scenario, evolution=Evolution(evaluations=200))
    true = set(solve_pareto(scenario, "exact").plans)
    assert front.proof.front_size == len(true)
    assert 0 < front.proof.front_found == len(true & set(front.plans)) < len(true)


@pytest.mark.parametrize("method", ["exact", "ga"])
def test_that_no_plan_is_feasible_is_proven_where_the_space_is_small(method):
    ring = one_line(busy=9000, stations="ABCDA")
    with pytest.raises(NoFeasiblePlanError, match=r"proven by exact search(.|\n)*B to C: load"):
        solve_weighted(ring, method)


def test_a_large_space_is_refused_with_the_remedies():
    with pytest.raises(InputError, match=r"at most [\d,]+ assignments.*`extra`.*method nsga2"):
        solve_pareto(load_scenario("demo-network", extra=4), "exact")
    with pytest.raises(InputError, match=r"combinations of train lengths.*`formations`.*method ga"):
        solve_weighted(with_operation(generated_metro(1, 8, 80), formations=(4, 6, 8)), "exact")
