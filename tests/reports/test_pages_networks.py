"""The pages of networks, driven in a real browser."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from tests.browser import PHONE
from tests.networks import SHAPES, generated_network, plain_line, random_services, scenario_of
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
from throughrun_moo import (
    Evolution,
    Network,
    Service,
    evaluate,
    load_scenario,
    solve_pareto,
)
from throughrun_moo.reports.colours import line_colours
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.tables import plan_rows, service_rows
from throughrun_moo.reports.words.changes import change_rows, headline
from throughrun_moo.reports.words.impact import fullest_sentence, impact_sentence
from throughrun_moo.study.evaluate import assess

SERVICES_BUTTON = "#selection >> text=Download services"
OWN_SERVICES_BUTTON = "#take-away >> text=Download services"
BRIEF = Evolution(evaluations=250, population=20)


@cache
def demo_front():
    return solve_pareto(load_scenario("demo-network"), evolution=BRIEF)


def key(evaluation):
    return key_of(demo_front().scenario, evaluation)


def notes_at(strip, station):
    stop = strip.locator(".stop", has=strip.page.get_by_text(station, exact=True)).first
    return stop.locator("small > span").all_inner_texts()


def test_the_front_is_worded_weighed_and_downloaded_as_in_python(visit):
    result = demo_front()
    page = visit(result.to_html())
    assert "invented" in page.inner_text("header")
    assert "Not proven" in page.inner_text("#answer")
    assert selected(page) == key(result.best)
    assert downloaded(page) == csv_text(plan_rows(replace(result, plans=on_page(result))))
    shown = page.evaluate("table.plans.map(setting.wordsOf)")
    for words, plan in zip(shown, on_page(result), strict=True):
        effect = result.effect_of(plan)
        assert words["changes"] == list(map(list, change_rows(effect)))
        expected = [write(effect) for write in (headline, fullest_sentence, impact_sentence)]
        assert [words[part] for part in ("headline", "fullest", "impact")] == expected
    page.get_by_role("button", name="Least passenger time with no more cars", exact=True).click()
    allowed = [one for one in on_page(result) if one.fleet_cars <= result.baseline.fleet_cars]
    quickest = min(allowed, key=lambda one: one.time_h)
    assert selected(page) == key(quickest)
    assert_shows_loads(page.locator(".card"), result.scenario, quickest)


def test_filters_find_an_extra_service_by_either_end_and_a_line_by_its_trains(visit):
    result = demo_front()
    page = visit(result.to_html(), PHONE)
    plan = next(one for one in result.plans if len(one.extra_services) == 2)
    first, last = plan.extra_services[1].route.ends
    least = plan.services[3].frequency
    page.select_option("#filter-from", last)
    page.select_option("#filter-to", first)
    page.select_option("#filter-frequency-3", str(least))
    kept = [
        one
        for one in result.plans
        if any({first, last} == set(extra.route.ends) for extra in one.extra_services)
        and one.services[3].frequency >= least
    ]
    assert 0 < len(kept) < len(result.plans)
    assert downloaded(page) == csv_text(plan_rows(replace(result, plans=kept)))


def test_a_chosen_plan_comes_back_from_its_table_and_its_command(visit, run):
    result = demo_front()
    page = visit(result.to_html())
    for extras in (1, 2):
        row, plan = next(
            (n, one) for n, one in enumerate(on_page(result)) if len(one.extra_services) == extras
        )
        page.evaluate("(row) => select(table.plans[row])", row)
        table = downloaded(page, SERVICES_BUTTON)
        assert table == csv_text(service_rows(result.scenario.network, plan.services))
        name = page.get_attribute(SERVICES_BUTTON, "title")
        assert name.startswith(f"demo-network-{plan.fleet_trains}-trains-{plan.fleet_cars}-cars-")
        Path(name).write_text(table, encoding="utf-8-sig")
        (again,) = run(*command_of(page), "--json", "--no-report").json["plans"]
        assert [one["name"] for one in again["services"]] == [one.name for one in plan.services]
        assert (again["score"], again["time_h"]) == pytest.approx((plan.score, plan.time_h))


def test_the_command_keeps_the_model_and_lists_the_lines_in_order(visit, run, example):
    Path("plan.csv").write_text("service,frequency,cars\nB,12,6\nA,9,3\n", encoding="utf-8")
    given = ["evaluate", example.toml, "--model", "network", "--services", "plan.csv"]
    (plan,) = run(*given, "--json", "--report", "page.html").json["plans"]
    command = command_of(visit(Path("page.html")))
    assert command[2:8] == ["--model", "network", "--frequencies", "9,12", "--cars", "3,6"]
    (again,) = run(*command, "--json", "--no-report").json["plans"]
    assert again["score"] == pytest.approx(plan["score"])


@pytest.mark.parametrize(("shape", "extras"), list(zip(SHAPES, (0, 2, 3, 4, 8), strict=True)))
def test_any_plan_shows_pythons_loads_and_words(visit, shape, extras):
    scenario = generated_network(extras, shape, load=0.8)
    services = random_services(scenario, np.random.default_rng(extras), extras)
    result = assess(scenario, services)
    page = visit(result.to_html(), PHONE)
    page.select_option("#compare", index=1)
    cards = page.locator(".card").all()
    for card, plan in zip(cards, (result.best, result.baseline), strict=True):
        assert card.locator(".sentence").inner_text() == headline_of(result, plan)
        assert_shows_loads(card, scenario, plan)
    table = downloaded(page, OWN_SERVICES_BUTTON)
    assert table == csv_text(service_rows(scenario.network, result.best.services))


def test_the_diagram_says_where_trains_turn_branch_and_run_through(visit):
    scenario = load_scenario("demo-network")
    services = [Service(name, 6, 6) for name in ("Red", "Blue", "Green", "Circle")]
    services.append(Service("Link", 4, 6, ["University", "Stadium"]))
    page = visit(assess(scenario, services).to_html())
    red, _, green, circle = page.locator(".strip").all()
    assert notes_at(red, "Westgate") == ["Blue branches off", "change for Circle"]
    assert notes_at(red, "Central") == ["run on along Green", "change for Green"]
    assert notes_at(red, "Stadium") == ["turn back"]
    assert notes_at(green, "Central") == ["run on along Red", "change for Red and Blue"]
    assert "turn back" not in circle.inner_text()


def test_one_line_and_names_that_stay_text(visit):
    scenario = scenario_of(plain_line("<u>Ring</u>", [*NASTY, "E", NASTY[0]]))
    long_way = Service("=<u>x</u>", 3, 3, [NASTY[0], "E", NASTY[2]])
    result = assess(scenario, [Service("<u>Ring</u>", 4, 6), long_way])
    page = visit(result.to_html(), PHONE)
    assert all(name in page.inner_text("#plan-view") for name in [*NASTY, "=<u>x</u>"])
    assert page.locator("u").count() == 0
    assert_shows_loads(page.locator(".card"), scenario, result.best)
    assert downloaded(page, OWN_SERVICES_BUTTON) == csv_text(
        service_rows(scenario.network, result.best.services)
    )


def test_a_line_without_its_own_service(visit):
    scenario = scenario_of(plain_line("Long", "ABCD"), plain_line("Inner", "BC"))
    services = [Service("Long", 4, 6)]
    page = visit(assess(scenario, services).to_html())
    page.select_option("#compare", label="Derived baseline")
    card = page.locator(".card").first
    assert "Inner\t1 an hour\twithdrawn" in card.inner_text()
    assert "--services" in command_of(card)
    assert_shows_loads(card, scenario, evaluate(scenario, services))


def test_a_front_of_thirty_lines_fits_a_phone(visit):
    lines = [plain_line(f"Line {n}", [f"Hub {n}", f"Stop {n}", f"Hub {n + 1}"]) for n in range(30)]
    scenario = scenario_of(*lines)
    result = solve_pareto(scenario, evolution=Evolution(evaluations=60, population=10))
    page = visit(result.to_html(), PHONE)
    assert selected(page) == key_of(scenario, result.best)
    assert page.locator("#plans th").first.inner_text().startswith("Mean journey")
    assert_shows_loads(page.locator(".card"), scenario, result.best)


def test_lines_get_the_colours_of_their_names_and_differ_on_shared_track():
    demo = load_scenario("demo-network").network
    for channel, name in enumerate(("Red", "Green", "Blue")):
        colour = line_colours(demo)[demo.lines.index(demo.require_line(name))]
        assert np.argmax(list(bytes.fromhex(colour[1:]))) == channel
    lines = [plain_line(f"Line {n}", [f"Hub {n}", f"Hub {n + 1}"]) for n in range(10)]
    colours = line_colours(Network([*lines, plain_line("Branch", ["Hub 0", "Hub 1", "End"])]))
    assert len(set(colours[:10])) == 10
    assert colours[10] != colours[0]


def test_a_front_too_large_for_its_page_keeps_the_loads_of_the_plans_most_wanted(
    visit, monkeypatch
):
    result = demo_front()
    whole = result.to_html()
    monkeypatch.setattr("throughrun_moo.reports.html.plan_data.MOST_DETAIL_BYTES", 1)
    third = len(result.choices) // 3
    monkeypatch.setattr("throughrun_moo.reports.html.plan_data._LEAST_IN_DETAIL", third)
    html = result.to_html()
    assert len(html) < len(whole)
    page = visit(html)
    assert_shows_loads(page.locator(".card"), result.scenario, result.subject)
    assert page.evaluate("DATA.front.named.every(([, n]) => setting.hasDetail(allPlans[n]))")
    for key in ("time_h", "imbalance", "car_km"):
        page.evaluate("(key) => (resetControls(onlyWeight(key)), onSlider())", key)
        assert page.evaluate("setting.hasDetail(state.selected)")
    page.evaluate("pick(allPlans.find((plan) => !setting.hasDetail(plan)))")
    assert page.inner_text(".card").count("too large for the page") == 3
    assert page.locator(".card .loads").count() == 0
    assert "Fullest: " in page.inner_text("#selected-changes")
