"""Each trip's time, who gains and loses, and the second opinion on the paper's rule."""

from dataclasses import replace

import numpy as np
import pytest

from tests.cases import FIXTURES, SHAPES, generated, random_plan, tiny
from tests.networks import SHAPES as NETWORK_SHAPES
from tests.networks import generated_network, random_services
from throughrun_moo import Demand, Plan, evaluate, load_scenario, solve_weighted
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.models.paper.second_opinion import second_opinion
from throughrun_moo.study.answers.impact import TripComparer


def journeys_in(scenario, *plans):
    return list(evaluator_for(scenario).journeys(plans))


def impact_of(scenario, baseline, plan):
    before, after = journeys_in(scenario, baseline, plan)
    return TripComparer(scenario, before).impact(after)


def assert_add_up_to_t(scenario, evaluation):
    (journeys,) = journeys_in(scenario, evaluation)
    trips = scenario.demand.trips
    riding_h = scenario.network.least_sums(scenario.section_hours)
    beyond_h = journeys.minutes[trips > 0] / 60 - riding_h[trips > 0]
    assert trips[trips > 0] @ beyond_h == pytest.approx(evaluation.time_h)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_papers_journeys_add_up_to_t(shape):
    for seed in range(6):
        scenario = generated(seed, shape, stations=(6, 5))
        for plan in (
            random_plan(scenario, np.random.default_rng(seed)),
            Plan.independent(3, 5, 6, 6),
        ):
            assert_add_up_to_t(scenario, evaluate(scenario, plan))


@pytest.mark.parametrize("shape", NETWORK_SHAPES)
def test_a_networks_journeys_add_up_to_t(shape):
    scenario = generated_network(1, shape)
    trips = scenario.demand.trips.copy()
    trips[:, 2] = 0  # the kernel leaves this destination out
    scenario = replace(scenario, demand=Demand(trips))
    services = random_services(scenario, np.random.default_rng(1), 2)
    assert_add_up_to_t(scenario, evaluate(scenario, services))


def test_the_trip_of_spiess_and_florian():
    """Half ride one train all the way, and the other half change once."""
    scenario = load_scenario(FIXTURES / "four-lines")
    (journeys,) = journeys_in(scenario, evaluator_for(scenario).baseline())
    assert journeys.minutes[scenario.demand.trips > 0] == pytest.approx([27.75])
    assert journeys.changes == pytest.approx(30)


@pytest.mark.parametrize("model", ["paper", "network"])
def test_who_gains_and_loses_by_hand(model):
    """A wait is 30 / f minutes."""
    scenario = replace(tiny(), model=model)
    baseline = evaluate(scenario, Plan.independent(6, 6, 2, 2))
    fewer = evaluate(scenario, Plan.independent(3, 10, 2, 2))
    impact = impact_of(scenario, baseline, fewer)
    # Line A's wait rises by 5 min, and B's falls by 2. So trips on both lose 3.
    assert (impact.faster_trips, impact.slower_trips, impact.changes_saved) == (0, 1440, 0)
    assert impact.worst_loss == ("V", "J", pytest.approx(5), 240)
    from_w = -(120 * 5 + 600 * 3) / 720
    from_v = -(240 * 5 + 300 * 3) / 540
    assert impact.station_saved_min == pytest.approx([from_w, from_v, 0, -3])

    through = evaluate(scenario, Plan(3, 1, 10, "W", "E", 2, 2, 2))
    impact = impact_of(scenario, baseline, through)
    assert (impact.faster_trips, impact.slower_trips, impact.worst_loss) == (1440, 0, None)
    assert impact.changes_saved == pytest.approx(600 + 300 + 180)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("transfer_min", [0, 2, 9])
def test_the_second_opinion_is_the_network_models(shape, transfer_min):
    for seed in range(8):
        scenario = generated(seed, shape, stations=(7, 6), transfer_min=transfer_min)
        plan = random_plan(scenario, np.random.default_rng(seed))
        opinion = second_opinion(scenario, evaluate(scenario, plan))
        expected = evaluate(replace(scenario, model="network"), plan)
        assert opinion.time_h == pytest.approx(expected.time_h)
        assert opinion.max_load_factor == pytest.approx(expected.max_load_factor)
        over = [one for one in expected.violations if one.is_overload]
        assert opinion.overloaded == bool(over)
        if over:
            worst = max(over, key=lambda one: one.value)
            assert (opinion.service, opinion.section) == (worst.service_name, worst.section)


def test_the_default_beijing_plan_overloads_if_passengers_choose():
    result = solve_weighted(load_scenario("beijing-peak"), "exact")
    assert result.best.feasible
    assert result.best_route.overloaded
    assert result.best_route.max_load_factor == pytest.approx(1.378, abs=5e-4)
