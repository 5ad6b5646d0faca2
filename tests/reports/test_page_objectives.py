"""Fronts on two, three and five objectives, in a real browser."""

import pickle
from itertools import pairwise

import pytest

from tests.browser import PHONE, go_to
from tests.cases import FIXTURES
from tests.reports.page_reading import command_of, data_of, key_of, on_page, selected
from throughrun_moo import load_scenario, solve_pareto, solve_weighted

CROSSING = load_scenario(FIXTURES / "crossing")
NETWORK = load_scenario(FIXTURES / "format-2")
QUIET = ("--json", "--no-report")
SIDES = """(nodes) => nodes.map((node) => node.getBoundingClientRect())
  .map(({ left, right }) => [left, right])"""


def option(page, verb, name):
    command = command_of(page, verb)
    return command[command.index(name) + 1]


def axes(page):
    return [page.input_value(f"#axis-{axis}") for axis in ("x", "y", "colour")]


@pytest.mark.parametrize("scenario", [CROSSING, NETWORK], ids=["paper", "network"])
def test_two_objectives_are_a_curve(visit, scenario):
    result = solve_pareto(scenario, "exact", objectives="trains,time")
    page = visit(result.to_html())
    assert selected(page) == key_of(scenario, result.recommended)
    assert axes(page) == ["fleet_trains", "time_h", "none"]
    assert page.locator("#parallel, #scatter .colorbar").count() == 0
    for trace, has_extras in enumerate((True, False)):
        drawn = page.evaluate(f"byId('scatter').data[{trace}]")
        plans = [plan for plan in on_page(result) if plan.has_extras == has_extras]
        points = list(zip(drawn["x"], drawn["y"], strict=True))
        assert points == sorted((plan.fleet_trains, plan.time_h) for plan in plans)
        assert drawn["mode"] == "lines+markers"

    page.select_option("#axis-x", "car_km")  # on which the plans are no curve
    assert page.evaluate("byId('scatter').data[0].mode") == "markers"
    page.select_option("#axis-colour", "imbalance")
    go_to(page, page.url)
    assert axes(page) == ["car_km", "time_h", "imbalance"]
    assert page.locator("#scatter .colorbar").count() == 1


def test_a_front_claims_the_best_plan_only_for_weights_on_its_objectives(visit, run):
    result = solve_pareto(CROSSING, "exact", objectives="time,trains")
    page = visit(result.to_html())
    assert "not searched on imbalance, car-km and fleet" in page.inner_text("#unsearched")
    assert "best on this page" in page.text_content("#selection .eyebrow")
    assert "whether through trains pay, run weighted" in page.inner_text("#answer")
    assert option(page, "evaluate", "--weights") == "0.3,0.2,0.3,0.2"
    assert page.locator("#questions button").count() == 4
    page.fill("#weight-1", "50")
    assert "cannot say whether through trains pay" in page.inner_text("#selection")

    page.get_by_role("button", name="Fewest trains with no more passenger time").click()
    allowed = [plan for plan in on_page(result) if plan.time_h <= result.baseline.time_h]
    fewest = min(plan.fleet_trains for plan in allowed)
    assert page.text_content("#selection .eyebrow").startswith("Selected: best for")
    assert page.is_hidden("#beyond")
    assert "cannot say" not in page.inner_text("#selection")
    assert option(page, "evaluate", "--weights") == "0,0,0,0,1"
    (again,) = run(*command_of(page), *QUIET).json["plans"]
    assert again["fleet_trains"] == fewest
    assert again["score"] == pytest.approx(page.evaluate("state.selected.score"))


def test_three_objectives_stay_in_the_command_for_a_new_search(visit, run):
    result = solve_pareto(CROSSING, "exact", objectives="time,fleet,trains")
    page = visit(result.to_html())
    assert axes(page) == ["fleet_cars", "time_h", "fleet_trains"]
    assert "All three at once" in page.inner_text("#explore")
    assert page.locator("#parallel .xtick").count() == 3
    page.fill("#filter-fleet_trains", "14")
    assert page.is_hidden("#beyond")
    page.fill("#filter-max_load_factor", "110")
    assert option(page, "pareto", "--objectives") == "time,fleet,trains"

    page.fill("#filter-car_km", "1200")
    assert '"Car-km an hour, at most"' in page.inner_text("#beyond")
    assert option(page, "pareto", "--objectives") == "time,fleet,trains,car_km"
    assert "No plan of the front passes" in page.inner_text("#selection")
    found = run(*command_of(page, "pareto"), "--method", "exact", *QUIET).json["recommended"]
    assert found["car_km"] <= 1200
    assert found["fleet_trains"] <= 14
    assert found["max_load_factor"] <= 1.1


def test_five_sliders_pick_the_plan_that_python_picks(visit):
    every = "time,imbalance,car_km,fleet,trains"
    result = solve_pareto(CROSSING, "exact", weights=(3, 2, 2, 1, 2), objectives=every)
    page = visit(result.to_html(), PHONE)
    assert page.locator("#unsearched").count() == 0
    assert option(page, "evaluate", "--weights") == "0.3,0.2,0.2,0.1,0.2"
    assert page.get_attribute("#sweep .pointer", "style").startswith("left:50")
    labels = page.locator("#parallel .xtick").evaluate_all(SIDES)
    assert len(labels) == 5
    assert all(one[1] <= other[0] for one, other in pairwise(labels))

    for weights in [(10, 0, 0, 0, 90), (40, 5, 30, 5, 20), (30, 20, 30, 20, 0)]:
        for k, weight in enumerate(weights):
            page.fill(f"#weight-{k}", str(weight))
        best = solve_weighted(CROSSING, "exact", weights=weights).recommended
        assert selected(page) == key_of(CROSSING, best)
        assert page.evaluate("state.selected.score") == pytest.approx(best.score, rel=1e-12)
    page.locator("#selection .primary").click()
    assert "car-km an hour (30%) and fleet (20%)." in page.inner_text("#brief")


def test_one_plan_with_a_weight_on_trains_is_scored_alike_by_its_command(visit, run):
    result = solve_weighted(CROSSING, "exact", weights=(3, 2, 2, 1, 2))
    page = visit(result.to_html())
    (again,) = run(*command_of(page), *QUIET).json["plans"]
    assert again["score"] == pytest.approx(result.recommended.score)


def test_a_front_keeps_its_objectives_through_a_pickle():
    result = solve_pareto(CROSSING, "exact", objectives="time,trains")
    restored = pickle.loads(pickle.dumps(result))
    assert data_of(restored.to_html()) == data_of(result.to_html())
