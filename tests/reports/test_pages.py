"""The pages, driven in a real browser."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.browser import PHONE
from tests.cases import FIXTURES, SHAPES, generated
from tests.reports.page_reading import (
    NASTY,
    assert_shows_loads,
    command_of,
    downloaded,
    headline_of,
    key_of,
    on_page,
    selected,
)
from throughrun_moo import Evolution, Plan, evaluate, load_scenario, solve_pareto, solve_weighted
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.tables import plan_rows

CROSSING = load_scenario(FIXTURES / "crossing")
FRONT = solve_pareto(CROSSING, "exact")
PLANS = on_page(FRONT)


@pytest.fixture
def front(visit):
    return visit(FRONT.to_html())


def key(evaluation):
    return key_of(CROSSING, evaluation)


def plan_of(record):
    return Plan(*list(record.values())[:8])


def download(page):
    return list(csv.reader(downloaded(page).splitlines()))


def point_at(page, plot, trace, index):
    """Move the mouse onto one point of a plot."""
    page.locator(plot).scroll_into_view_if_needed()
    x, y = page.evaluate(
        """([plot, trace, index]) => {
          const node = document.querySelector(plot), { xaxis, yaxis } = node._fullLayout;
          const box = node.getBoundingClientRect(), { x, y } = node.data[trace];
          return [box.x + xaxis._offset + xaxis.l2p(x[index]),
                  box.y + yaxis._offset + yaxis.l2p(y[index])];
        }""",
        [plot, trace, index],
    )
    page.mouse.move(x, y)
    return " ".join(page.wait_for_selector(f"{plot} .hovertext").text_content().split()), (x, y)


def test_the_same_result_gives_the_same_bytes():
    assert FRONT.to_html() == solve_pareto(CROSSING, "exact").to_html()


def test_the_answer_comes_first(front):
    assert selected(front) == key(FRONT.best)
    assert front.inner_text(".lead") == headline_of(FRONT, FRONT.best)
    assert front.inner_text("main").count(front.inner_text(".lead")) == 1
    assert "complete front" in front.inner_text("#answer")
    assert front.evaluate("document.createElement('canvas').getContext('webgl')") is None
    assert front.locator("#scatter .scatterlayer .point").count() == 327 + 88 + 1


def test_the_sliders_pick_the_plan_that_python_picks(front):
    random = np.random.default_rng(1)
    for weights in [*np.eye(4, dtype=int), [0, 0, 5, 5], *random.integers(0, 100, (10, 4))]:
        for k, weight in enumerate(weights):
            front.fill(f"#weight-{k}", str(weight))
        best = solve_weighted(CROSSING, "exact", weights=weights).recommended
        assert selected(front) == key(best)
        assert front.evaluate("state.selected.score") == pytest.approx(best.score, rel=1e-12)
    front.locator("#plan-view").get_by_text(
        f"{best.fleet_cars} cars, {best.journey_min:.2f}"
    ).wait_for()


def test_the_sweep_changes_plan_where_python_does(front):
    stretches = front.evaluate("state.stretches")
    assert (stretches[0]["from"], stretches[-1]["to"]) == (0, 1)
    assert [s["to"] for s in stretches[:-1]] == [s["from"] for s in stretches[1:]]
    for stretch in stretches:
        for share in (stretch["from"] + 1e-6, stretch["to"] - 1e-6):
            weights = [0.6 * (1 - share), 0.4 * (1 - share), 0.6 * share, 0.4 * share]
            best = solve_weighted(CROSSING, "exact", weights=weights).recommended
            assert best.plan == plan_of(stretch["plan"])
    own = next(s for s in stretches if plan_of(s["plan"]) == FRONT.best.plan)
    assert f"from {own['from']:.1%} to {own['to']:.1%}" in front.inner_text("#sweep-range")
    front.locator("#sweep button").first.click()
    assert selected(front) == key(evaluate(CROSSING, plan_of(stretches[0]["plan"])))
    swept = {plan_of(s["plan"]) for s in stretches}
    never = next(n for n, one in enumerate(PLANS) if one.plan not in swept)
    front.get_by_role("button", name="Recommended plan").click()
    front.locator("#plans tbody tr").nth(never).click()
    assert "No weight on this sweep" in front.inner_text("#sweep-range")


@pytest.mark.parametrize("capped", [["fleet_cars"], ["fleet_trains", "fleet_cars"]])
def test_one_click_finds_the_least_time_within_todays_fleet(visit, capped):
    result = solve_pareto(load_scenario("beijing-peak"), "exact")
    front = visit(result.to_html())
    within = " and ".join(f"no more {key.removeprefix('fleet_')}" for key in capped)
    front.get_by_role("button", name=f"Least passenger time with {within}", exact=True).click()
    today = result.baseline
    allowed = [
        one for one in on_page(result) if all(getattr(one, k) <= getattr(today, k) for k in capped)
    ]
    quickest = min(allowed, key=lambda one: one.time_h)
    assert selected(front) == key_of(result.scenario, quickest)
    assert front.inner_text("#selection .sentence") == headline_of(result, quickest)
    assert "What changes" in front.inner_text("#selected-changes")


def test_filters_act_on_plots_table_and_download_together(front):
    front.fill("#filter-fleet_cars", "72")
    front.fill("#filter-max_load_factor", "100")
    front.select_option("#filter-to", "Q03")
    front.select_option("#filter-cars-0", "3")
    kept = [
        one
        for one in PLANS
        if one.fleet_cars <= 72
        and one.max_load_factor <= 1
        and (one.plan.to_station, one.plan.cars_a) == ("Q03", 3)
    ]
    assert 1 < len(kept) < 100
    assert front.inner_text("#count") == f"{len(kept)} of 415 plans"
    assert front.evaluate("byId('scatter').data[0].x.length") == len(kept)
    assert front.evaluate("byId('parallel').data[0].x.length") == 5 * len(kept)
    assert downloaded(front) == csv_text(plan_rows(replace(FRONT, plans=kept)))

    front.fill("#filter-fleet_cars", "1")
    assert "No plan of the front passes" in front.inner_text("#selection")
    front.get_by_role("button", name="Recommended plan").click()
    assert selected(front) == key(FRONT.best)


def test_the_table_sorts_and_selects(front):
    for pick in (min, max):
        front.locator("#plans").get_by_role("button", name="Load imbalance").click()
        front.locator("#plans tbody tr").first.click()
        assert selected(front) == key(pick(PLANS, key=lambda one: one.imbalance))


def test_hovering_identifies_a_plan_and_clicking_selects_it(front):
    front.select_option("#axis-y", "imbalance")
    heights = front.evaluate("byId('scatter').data[0].y")
    top = max(FRONT.plans, key=lambda one: one.imbalance)
    words, position = point_at(front, "#scatter", 0, heights.index(top.imbalance))
    assert f"{top.plan.frequency_through} an hour, {top.plan.cars_through} cars" in words
    front.mouse.click(*position)
    front.wait_for_selector("text=Selected by you")
    assert selected(front) == key(top)
    ring = front.locator("#scatter .selection .stroke").bounding_box()
    centre = ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2
    assert centre == pytest.approx(position, abs=1)


def test_two_plans_stand_side_by_side_with_commands_that_work(front, run):
    front.click("#pin")
    front.locator("#plans tbody tr").nth(3).click()
    cards = front.locator(".card").all()
    assert cards[0].bounding_box()["y"] == cards[1].bounding_box()["y"]
    for card, expected in zip(cards, (PLANS[3], FRONT.best), strict=True):
        assert run(*command_of(card), "--json", "--no-report").json["plans"] == [
            expected.to_record()
        ]
        assert f"{expected.time_h:,.1f}" in card.inner_text()
    Path("plan.csv").write_text(
        downloaded(front, ".card >> text=Download services >> nth=0"), encoding="utf-8-sig"
    )
    again = run("evaluate", CROSSING.source, "--services", "plan.csv", "--json", "--no-report")
    assert again.json["plans"] == [PLANS[3].to_record()]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_browsers_loads_are_pythons(visit, shape):
    scenario = generated(3, shape, 0.3, stations=(6, 5))
    result = solve_pareto(scenario, "exact")
    page = visit(result.to_html())
    found = page.evaluate("[baseline, ...allPlans].map((p) => [p, setting.loadFactors(p)])")
    evaluator = evaluator_for(scenario)
    for record, factors in found:
        expected = evaluator.loads(evaluator.evaluate(plan_of(record)))
        for shown, loads in zip(factors, expected, strict=True):
            assert np.array(shown) == pytest.approx(loads.load_factors, abs=1e-9)
    assert_shows_loads(page.locator(".card"), scenario, result.best)


def test_names_stay_text(visit, example):
    for old, new in zip(("P00", "Q03", "P02", "Q02"), NASTY, strict=True):
        example.rename(old, new)
    example.edit("scenario.toml", "Small", "<i>Small</i>").edit("stations.csv", "A,", "<u>A</u>,")
    result = solve_pareto(load_scenario(example.toml), "exact")
    page = visit(result.to_html())
    assert page.inner_text("h1").startswith("<i>Small</i>")
    assert selected(page) == key_of(result.scenario, result.best)
    assert all(name in page.inner_text("#plan-view") for name in NASTY)
    assert page.locator("u").count() == 0
    page.select_option("#filter-from", NASTY[0])
    assert NASTY[0] in point_at(page, "#scatter", 0, 0)[0]
    page.select_option("#filter-from", NASTY[2])
    page.select_option("#filter-to", NASTY[3])
    assert download(page)[1][3:5] == ["'=1+1", NASTY[3]]
    assert command_of(page)[5:7] == NASTY[2:]


def test_the_plan_report_marks_the_proven_optimum(visit):
    result = solve_weighted(CROSSING, evolution=Evolution(evaluations=60, population=4))
    page = visit(result.to_html(), PHONE)
    assert page.evaluate("byId('convergence').data[1].y[0]") == result.proof.optimum.score
    assert "Not optimal" in page.inner_text("#answer")
    page.select_option("#compare", label="Proven optimum")
    assert page.locator(".card .sentence").last.inner_text() == headline_of(
        result, result.proof.optimum
    )


def test_an_infeasible_plan_shows_what_it_breaks(visit, run):
    run("evaluate", "--frequencies", "9,22", "--cars", "6,6", "--report", "page.html")
    page = visit(Path("page.html"))
    assert "reconstructed" in page.inner_text("header")
    assert "above the limit of 120%" in page.inner_text("#answer .faults")


def test_a_very_large_front_is_thinned_in_the_plots_alone(visit):
    random = np.random.default_rng(1)
    plans = tuple(
        replace(
            one, time_h=one.time_h * random.uniform(1, 2), car_km=one.car_km * random.uniform(1, 2)
        )
        for one in FRONT.plans * 62
    )
    page = visit(replace(FRONT, plans=plans).to_html(), PHONE)
    assert 1000 < page.evaluate("byId('scatter').data[0].x.length") <= 4000
    assert len(download(page)) == 1 + 327 * 62 + 88
