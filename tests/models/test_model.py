import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.cases import FIXTURES, SHAPES, generated, random_plan, tiny
from tests.plain_model import plain_figures, plain_trips, ride
from throughrun_moo import InputError, Plan, evaluate, load_scenario
from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.passengers import load_profile
from throughrun_moo.models.paper.scoring import PaperScorer
from throughrun_moo.scoring.ranking import non_dominated

seeds, shapes = st.integers(0, 10**6), st.sampled_from(SHAPES)


def test_a_plan_worked_by_hand():
    # With f = 4, 3, 2 and through trains from V to E, a = 1/3 and b = 2/5.
    found = evaluate(tiny(), Plan(4, 3, 2, "V", "E", 2, 1, 2))
    # W-V waits for A; W-E and E-W wait for A and for either on B; V-J for either; V-E for through.
    assert found.wait_h == pytest.approx(120 / 8 + 780 * (1 / 8 + 1 / 10) + 240 / 12 + 300 / 4)
    assert found.transfer_h == pytest.approx(780 * 0.6 * 2 / 60)
    # The through trains carry 80 + 240 + 300 up to J and 240 + 300 beyond it, and 72 down.
    km = np.array([6, 3, 6, 3, 6]) / 24
    up = np.array([720 / 800, 520 / 800, 360 / 300, 620 / 400, 540 / 400])
    down = np.array([180 / 800, 108 / 800, 108 / 300, 72 / 400, 72 / 400])
    assert found.imbalance == pytest.approx(sum(km @ (x - km @ x) ** 2 for x in (up, down)))
    assert found.car_km == 2 * (9 * 4 * 2 + 6 * 3 * 1 + 9 * 2 * 2)
    assert found.trains == (3, 2, 2)  # round trips of 40, 30 and 40 minutes
    assert found.fleet_cars == 12
    assert found.max_load_factor == pytest.approx(1.55)
    # Line B's own service is exactly at the limit, which is allowed.
    broken = [(v.service, v.section, v.direction, round(v.amount, 9)) for v in found.violations]
    assert broken == [("through", ("V", "J"), "up", 0.35), ("through", ("J", "E"), "up", 0.15)]


def test_the_derived_baseline_is_the_least_service_that_carries_the_load():
    # 1,140 ride V-J and 900 ride J-E, and a 2-car train takes 240.
    baseline = PaperEvaluator.of(tiny()).baseline()
    assert (baseline.plan, baseline.score) == (Plan.independent(5, 4, 2, 2), pytest.approx(1))
    assert PaperEvaluator.of(tiny(min_frequency=5)).baseline().plan.frequencies == (5, 5, 0)


@pytest.mark.parametrize(("more_min", "trains"), [(0, 12), (1e-9, 12), (1e-6, 13)])
def test_a_whole_number_of_trains_is_not_rounded_up(more_min, trains):
    # A's round trip takes 80 minutes. In floating point, 9 trains an hour make 12.000000000000002.
    scenario = tiny(turnback_min=25 + more_min)
    assert evaluate(scenario, Plan.independent(9, 6, 2, 2)).trains[0] == trains


def test_each_broken_limit_is_named():
    found = evaluate(tiny(max_load_factor=9), Plan(1, 9, 5, "W", "E", 2, 3, 2))
    assert [(v.limit, v.service, v.amount) for v in found.violations] == [
        ("min_frequency", "a", 1),
        ("max_frequency", "b", 2),
        ("formations", "b", 1),
    ]


@pytest.mark.parametrize("name", ["end-to-end", "crossing"])
def test_the_examples_from_a_separate_implementation(name):
    scenario = load_scenario(FIXTURES / name)
    expected = json.loads((FIXTURES / name / "expected.json").read_text())
    assert PaperEvaluator.of(scenario).baseline().plan == Plan(
        *list(expected["baseline"].values())[:8]
    )
    for record in (expected["baseline"], expected["best"], *expected["plans"]):
        found = evaluate(scenario, Plan(*list(record.values())[:8])).to_record()
        figures = dict(list(record.items())[8:])
        assert {key: found[key] for key in figures} == pytest.approx(figures, rel=1e-9, abs=1e-9)


@given(seeds, shapes)
def test_the_model_agrees_with_following_each_trip(seed, shape):
    scenario, random = generated(seed, shape, stations=(6, 5)), np.random.default_rng(seed)
    assert scenario.network.shape == shape
    evaluator = PaperEvaluator.of(scenario)
    for plan in (Plan.independent(3, 5, 6, 3), *(random_plan(scenario, random) for _ in range(4))):
        expected, found = plain_figures(scenario, plan), evaluator.evaluate(plan).to_record()
        assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-9, abs=1e-9)


@given(seeds, shapes)
def test_no_passenger_is_lost_or_made(seed, shape):
    scenario = generated(seed, shape)
    network = scenario.network
    model = PaperScorer(scenario)
    plan = random_plan(scenario, np.random.default_rng(seed))
    profile = load_profile(model, model.row(plan))
    expected = np.zeros((2, len(network.sections)))
    for (o, d), trips in np.ndenumerate(scenario.demand.trips):
        for line, offset in zip(network.lines, (0, len(network.a.section_km)), strict=True):
            ends = (network.names[s] for s in (o, d))
            for _, n, way in ride(line, *(s if s in line.names else "Hub" for s in ends)):
                expected[way, offset + n] += trips
    assert profile.passengers.sum(axis=0) == pytest.approx(expected)
    assert not profile.passengers.swapaxes(0, 1)[:, ~profile.served].any()

    # The lines' own trains carry whoever the through trains do not, so the sums above would hold
    # with empty through trains. Each service must have its own riders.
    on_board = plain_trips(scenario, plan).on_board
    steps = [(line.name, n) for line in network.lines for n in range(len(line.section_km))]
    for (service, way, section), passengers in np.ndenumerate(profile.passengers):
        assert passengers == pytest.approx(on_board[service, (*steps[section], way)], abs=1e-6)


def test_an_array_scores_exactly_as_its_plans_do_alone():
    scenario, random = generated(1, "X"), np.random.default_rng(1)
    model = PaperScorer(scenario)
    rows = np.array([model.row(random_plan(scenario, random)) for _ in range(50)])
    alone = [model.score(row[None]) for row in rows]
    for objective in OBJECTIVES:
        together = getattr(model.score(rows), objective.key).tolist()
        assert together == [getattr(scores, objective.key).item() for scores in alone]


def test_lines_that_end_at_the_junction_may_be_listed_either_way():
    network = tiny().network
    assert LinePair(network.a.reversed(), network.b.reversed()) == network


def test_values_that_agree_to_a_billionth_count_as_equal():
    points = np.array([[1, 5, 1, 1], [1 + 1e-12, 4, 1, 1], [1 + 1e-6, 3, 1, 1], [1, 4, 1, 1]])
    assert non_dominated(points).tolist() == [False, True, True, True]


def test_a_baseline_without_imbalance_needs_a_zero_weight():
    trips = np.zeros((4, 4))
    trips[0, 3] = trips[3, 0] = 500
    even, plan = replace(tiny(), demand=Demand(trips)), Plan(2, 2, 3, "W", "E", 1, 1, 2)
    with pytest.raises(InputError, match="imbalance is 0"):
        evaluate(even, plan)
    assert evaluate(even.with_weights([1, 0, 0, 0]), plan).score == pytest.approx(
        1000 / 6 / 366.667, 1e-5
    )


@pytest.mark.parametrize(
    "values",
    [(0, 2, 1, "V", "E", 1, 1, 1), (2, 2, 1, None, None, 1, 1, 0), (2.5, 2, 1, "V", "E", 1, 1, 1)],
)
def test_what_is_no_plan_is_refused(values):
    with pytest.raises(InputError):
        Plan(*values)
