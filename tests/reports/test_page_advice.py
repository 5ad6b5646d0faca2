"""The verdict, the filters that both fronts share, the brief and the link, in a real browser."""

import re
from dataclasses import replace
from functools import cache

import pytest

from tests.browser import PHONE
from tests.cases import FIXTURES
from tests.reports.page_reading import command_of, headline_of, key_of, on_page, selected
from tests.search.small_networks import one_line
from tests.search.test_least_cost import PRICES
from throughrun_moo import Service, load_scenario, solve_pareto, solve_weighted
from throughrun_moo.reports.words.changes import headline
from throughrun_moo.reports.words.impact import impact_sentence
from throughrun_moo.reports.words.verdict import extras_sentence
from throughrun_moo.study.evaluate import assess

CROSSING = load_scenario(FIXTURES / "crossing")
QUIET = ("--method", "exact", "--json", "--no-report")
TOPS = "(nodes) => nodes.map((node) => Math.round(node.getBoundingClientRect().top))"


@cache
def front():
    return solve_pareto(CROSSING, "exact")


@cache
def front_page():
    return front().to_html()


def weigh(page, weights):
    page.evaluate(
        """(weights) => {
          weights.forEach((weight, k) => { byId(`weight-${k}`).value = weight; });
          onWeights({ dragging: true });
        }""",
        list(weights),
    )


def said(page):
    return page.inner_text("#selection .reasons")


def pages_of(pdf):
    """The width and height of each, in points."""
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    return [(round(float(width)), round(float(height))) for width, height in boxes]


@pytest.mark.parametrize("scenario", [CROSSING, one_line()], ids=["paper", "network"])
def test_the_verdict_goes_both_ways_as_pythons_does(visit, scenario):
    page = visit(solve_pareto(scenario, "exact").to_html())
    endings = set()
    for weights in [(share, 0, 100 - share, 0) for share in range(0, 101, 10)]:
        weigh(page, weights)
        result = solve_weighted(scenario, "exact", weights=weights)
        assert selected(page) == key_of(scenario, result.recommended)
        assert said(page) == extras_sentence(result).text
        endings.add("do not pay" in said(page))
    assert endings == {True, False}


def test_a_page_recommends_no_through_trains_where_they_do_not_pay(visit):
    result = solve_weighted(CROSSING, "exact", weights=[1, 0, 0, 0])
    page = visit(result.to_html())
    assert "Through:" not in page.inner_text("#answer")
    assert "Through trains do not pay" in page.inner_text("#answer")
    assert "--through" not in command_of(page, "timetable")
    page.select_option("#compare", label="Best with through trains")
    first, second = page.locator(".card").all()
    for rows in ("details tbody tr", ".loads .cell"):
        assert first.locator(rows).evaluate_all(TOPS) == second.locator(rows).evaluate_all(TOPS)
    second.get_by_role("button", name="One-page brief").click()
    assert page.inner_text("#brief .lead") == headline_of(result, result.best)
    assert "some trains may be fuller" in page.inner_text("#brief")


def test_both_fronts_share_the_filters_and_the_axes_follow(visit):
    page = visit(front_page())
    whole_range = page.evaluate("byId('scatter').layout.xaxis.range")
    assert page.is_hidden("#beyond")
    page.get_by_role("button", name="Least passenger time with no more cars", exact=True).click()
    page.fill("#filter-fleet_trains", "15")
    most_cars = front().baseline.fleet_cars
    kept = [p for p in on_page(front()) if p.fleet_trains <= 15 and p.fleet_cars <= most_cars]
    through, own = ([p for p in kept if p.has_extras == has] for has in (True, False))
    assert through and own  # noqa: PT018
    for trace, plans in enumerate((through, own)):
        drawn = page.evaluate(f"byId('scatter').data[{trace}].y")
        assert sorted(drawn) == sorted(plan.time_h for plan in plans)
    assert page.evaluate("byId('scatter').layout.xaxis.range")[1] < 0.7 * whole_range[1]
    page.select_option("#compare", label="Best without through trains")
    rival = headline_of(front(), min(own, key=lambda plan: plan.time_h))
    assert page.locator(".card .sentence").last.inner_text() == rival

    row = page.locator("#plans tbody tr").nth(2)
    row.press("Enter")
    assert "Selected by you" in page.text_content("#selection")
    assert row.evaluate("(row) => row === document.activeElement")


def test_a_filter_off_the_objectives_gives_a_search_that_finds_better(visit, run):
    page = visit(front_page())
    weigh(page, (0, 0, 0, 100))
    page.select_option("#filter-cars-all", "6")
    page.fill("#filter-max_load_factor", "110")
    page.fill("#filter-fleet_trains", "30.5")
    assert "Better plans may exist" in page.inner_text("#beyond")
    found = run(*command_of(page, "weighted"), *QUIET).json
    assert found["restriction"] == {"formations": [6]}
    assert found["caps"] == {"max_trains": 30, "max_load_factor": 1.1}
    assert found["recommended"]["fleet_cars"] < page.evaluate("state.best.fleet_cars")
    for verb in ("evaluate", "timetable"):
        assert run(*command_of(page, verb), *QUIET[2:]).json["caps"] == found["caps"]

    page.fill("#filter-time_h", "3000")
    page.select_option("#filter-frequency-1", "8")
    assert run(*command_of(page, "pareto"), *QUIET).json["restriction"]["max_time_h"] == 3000
    assert 'set min_frequency = 8 under [lines."B"]' in page.inner_text("#beyond")


def test_a_filter_that_hides_all_through_trains_does_not_condemn_them(visit):
    page = visit(solve_pareto(load_scenario("beijing-peak"), "exact").to_html())
    page.select_option("#filter-frequency-0", "20")
    assert "No plan with through trains on this page passes the filters" in said(page)
    assert "best on this page" in page.text_content("#selection .eyebrow")
    page.locator("#selection").get_by_role("button", name="One-page brief").click()
    assert "a better one may exist" in page.inner_text("#brief")
    assert "proven" not in page.inner_text("#brief")


def test_the_page_is_plain_about_what_its_filters_and_commands_hold(visit):
    page = visit(front_page())
    page.fill("#filter-max_load_factor", "150")
    assert page.is_hidden("#beyond")
    for box in page.locator("#filters input").all():
        box.fill(box.get_attribute("placeholder").replace(",", ""))
    page.select_option("#filter-extras", "0")
    assert page.evaluate("filters.apply([baseline]).passing.length") == 1
    assert 'does not hold "Through services, at most"' in page.inner_text("#beyond")


def test_the_brief_prints_the_selected_plan_on_one_sheet(visit):
    page = visit(front_page(), PHONE)
    page.locator("#plans tbody tr").nth(3).click()
    plan = on_page(front())[3]
    assert page.evaluate("byId('plans').parentElement.scrollWidth") <= PHONE["width"]
    page.locator("#selection").get_by_role("button", name="One-page brief").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.emulate_media(media="print")
    assert page.locator(":is(button, select, input, a):visible").count() == 0
    text = page.inner_text("body")
    effect = front().effect_of(plan)
    for part in (
        headline(effect),
        impact_sentence(effect),
        "derived from the demand",
        "one of the plans",
    ):
        assert part in text
    assert pages_of(page.pdf(prefer_css_page_size=True)) == [(595, 842)]
    page.emulate_media(media="screen")
    page.get_by_role("button", name="Back to the report").click()
    page.wait_for_selector("#answer")


def test_the_map_and_the_stations_of_a_network_and_its_long_brief(visit):
    scenario = replace(load_scenario("demo-network"), costs=replace(PRICES, currency="<u>€</u>"))
    services = [Service(name, 4, 4) for name in ("Red", "Blue", "Green", "Circle")]
    services.append(Service("Link", 8, 6, ["University", "Stadium"]))
    result = assess(replace(scenario, name="A long name. " * 40), services)
    page = visit(result.to_html())
    services_map, impact_map, load_map = page.locator(".card .map").all()
    red, *_, link = services_map.locator(".service-lanes").all()
    widths = [
        float(one.locator("polyline").first.get_attribute("stroke-width")) for one in (red, link)
    ]
    assert widths[1] == pytest.approx(2 * widths[0], abs=0.02)

    def marked(mark):
        titles = services_map.locator(f".station:has(.{mark}) > title").all_text_contents()
        return {title.partition(":")[0] for title in titles}

    assert (marked("turn"), marked("link")) == ({"University", "Stadium"}, {"Central"})
    named = set(services_map.locator(".name text").all_text_contents())
    assert {"University", "Stadium", "Central"} <= named
    assert len(set(scenario.network.names) - named) <= 2
    overloads = {(v.service, frozenset(v.section)) for v in result.best.violations if v.is_overload}
    assert 0 < load_map.locator('[stroke="#e4350b"]').count() == len(overloads)

    impact = result.impact
    assert impact_sentence(result.effect) in page.inner_text("#answer")
    changes = page.locator(".by-station td:last-child").all_inner_texts()
    losses_first = sorted(-impact.station_saved_min, reverse=True)
    assert list(map(float, changes)) == pytest.approx(losses_first, abs=0.0501)
    assert impact_map.locator('[fill="#d55e00"]').count() == sum("+" in one for one in changes)
    assert page.locator("u").count() == 0
    assert "timetable demo-network --services" in page.inner_text("code.timetable")

    page.locator("#take-away .primary").click()
    assert "<u>€</u>/h" in page.inner_text("#brief")
    assert page.evaluate("document.querySelector('.brief-sheet').style.width")  # it had to shrink
    assert len(pages_of(page.pdf(prefer_css_page_size=True))) == 1
