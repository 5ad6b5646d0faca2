"""Reload, Back, links, touch and the brief, tried as a reader would."""

import re
from functools import cache
from pathlib import Path

import pytest

from tests.browser import PHONE, go_to, wait_for_scripts
from tests.cases import FIXTURES
from tests.reports.page_reading import key_of, on_page, selected
from throughrun_moo import load_scenario, solve_day, solve_pareto, solve_weighted

VIEW = """() => [
  state.weights, state.plans.length, planKey(state.selected), table.order,
  byId("scatter").layout.xaxis.title.text, byId("selection").innerText,
  [...byId("compare").options].map(({ text, selected }) => [text, selected]),
  [...document.querySelectorAll("[data-fold][open]")].map(({ dataset }) => dataset.fold),
  [...document.querySelectorAll("[aria-pressed=true]")].map(({ textContent }) => textContent),
]"""


@cache
def front():
    return solve_pareto(load_scenario(FIXTURES / "crossing"), "exact")


@cache
def front_page():
    return front().to_html()


def reload(page):
    page.reload()
    wait_for_scripts(page)


def row(page, number):
    return page.locator("#plans tbody tr").nth(number)


def test_a_reload_and_a_link_show_the_same_view(visit):
    page = visit(front_page(), as_it_opens=True)
    assert "#" not in page.url
    opening = page.evaluate(VIEW)
    page.fill("#weight-0", "12.5")
    page.fill("#filter-fleet_cars", "90")
    page.select_option("#filter-to", "Q03")
    page.select_option("#axis-x", "fleet_trains")
    page.click("#pin")
    page.click("#pin")
    page.locator("#plans").get_by_role("button", name="Load imbalance").click()
    row(page, 4).click()
    page.get_by_text("All four at once").click()
    page.wait_for_function("() => location.hash.includes('parallel')")
    page.evaluate("scrollTo(0, 1234)")
    page.wait_for_function("() => history.state.scrolled === 1234")
    view = page.evaluate(VIEW)
    kept = [
        text for text, _ in view[6] if re.fullmatch(r"(.*: )?\d+ trains, \d+ cars, .* min", text)
    ]
    assert len(kept) == 1

    link = page.url
    reload(page)
    assert (page.evaluate(VIEW), page.url, page.evaluate("scrollY")) == (view, link, 1234)
    go_to(page, link)
    assert page.evaluate(VIEW) == view

    # The address moves on with the view, so the link's plan does not come back.
    page.get_by_role("button", name="Fewest cars with no more").click()
    later = page.evaluate(VIEW)
    reload(page)
    assert page.evaluate(VIEW) == later != view

    # A link that is pasted into the open page adds no copy of its kept plan.
    page.goto(link.partition("#")[0] + "#")
    page.wait_for_function("() => !comparison.kept.length")
    assert page.evaluate(VIEW) == opening
    page.goto(link)
    page.wait_for_function("() => state.picked")
    assert page.evaluate(VIEW) == view
    page.goto(link.replace("plan=", "plan=x"))
    assert "may be from another run" in page.inner_text("#link-warning")


def test_a_picked_plan_stays_while_it_passes_the_filters(visit):
    page = visit(front_page())
    row(page, 5).click()
    plan = on_page(front())[5]
    page.locator("#filter-fleet_cars").press_sequentially(str(plan.fleet_cars))
    assert selected(page) == key_of(front().scenario, plan)
    page.fill("#filter-fleet_cars", str(plan.fleet_cars - 1))
    assert page.evaluate("state.selected === state.best && state.selected !== state.picked")


@pytest.mark.parametrize(
    "way_out", ["Back", "Escape", "button", "Back after a reload", "Back from a link"]
)
def test_every_way_out_leaves_the_brief_and_not_the_report(visit, way_out):
    page = visit(front_page(), as_it_opens=True)
    row(page, 3).click()
    opener = page.locator("#selection .primary")
    opener.scroll_into_view_if_needed()
    before = page.url, page.evaluate(VIEW)
    scrolled = page.evaluate("scrollY")
    opener.click()
    lead = page.inner_text("#brief .lead")
    if "reload" in way_out:
        reload(page)
    elif "link" in way_out:
        go_to(page, page.url)
    assert (page.inner_text("#brief .lead"), page.is_visible("#answer")) == (lead, False)

    if way_out == "Escape":
        page.keyboard.press("Escape")
    elif way_out == "button":
        page.get_by_role("button", name="Back to the report").click()
    else:
        page.go_back()
    page.wait_for_selector("#answer")
    assert (page.url, page.evaluate(VIEW), page.is_visible(".brief-sheet")) == (*before, False)
    if " " not in way_out:
        assert page.evaluate("scrollY") == scrolled
        assert opener.evaluate("(node) => node === document.activeElement")


def test_a_phone_may_be_turned_while_the_brief_is_open(visit):
    page = visit(front_page(), {"width": 800, "height": 390})
    page.select_option("#compare", "Derived baseline")
    page.locator(".card .primary").last.click()
    assert "It is shown for comparison." in page.inner_text("#brief")
    page.set_viewport_size(PHONE)
    page.keyboard.press("Escape")
    page.wait_for_selector("#answer")
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")


def test_a_phone_has_the_answer_once_and_all_else_a_tap_away(visit):
    page = visit(front_page(), PHONE, as_it_opens=True, touch=True)
    assert page.inner_text("main").count(page.inner_text(".lead")) == 1
    assert page.evaluate("document.documentElement.scrollHeight") < 6000
    for button in page.locator("#take-away button").all():
        assert button.bounding_box()["y"] < PHONE["height"] / 2

    named = page.locator("#named button").last
    title = named.inner_text()
    named.tap()
    page.get_by_role("button", name="See it in detail").tap()
    assert page.evaluate("document.activeElement.id") == "detail-title"
    assert page.inner_text(".card h3").startswith(f"{title}: ")
    assert page.locator(".card .map svg").count() == 1
    page.get_by_text("How full the trains are").tap()
    assert "Fullest, " in page.text_content("[data-fold=loads] svg .fullest")
    page.get_by_text("All four at once").tap()
    page.wait_for_function(
        "() => byId('parallel')._fullLayout.width === byId('parallel').clientWidth"
    )


def test_plotly_runs_only_once_a_plot_is_unfolded(visit):
    page = visit(solve_weighted(front().scenario, "exact").to_html(), as_it_opens=True)
    assert page.evaluate("typeof Plotly") == "undefined"
    page.get_by_text("Demand", exact=True).click()
    page.wait_for_selector("#demand-map .heatmaplayer image")


def test_a_days_page_keeps_its_period_and_has_a_brief(visit):
    page = visit(solve_day(load_scenario("beijing-day")).to_html())
    page.select_option("#period", index=1)
    reload(page)
    assert page.inner_text(".card h3") == "offpeak 09:00-22:00"
    page.locator("#take-away .primary").click()
    assert page.inner_text("#brief .lead").startswith("Over the day")


@pytest.mark.parametrize(
    "command",
    [
        ("weighted", "--period", 9, "--across", "Date", "--hold", 0.6),
        ("pareto", "--period", 8, "--objectives", "time,trains", "--formations", 6),
        ("day", "--across", "Date"),
    ],
    ids=lambda command: command[0],
)
def test_a_brief_has_no_commands_paths_keys_or_terms_of_the_search(run, visit, study, command):
    assert run(*command, study.toml, "--report", "page.html").status == 0
    page = visit(Path("page.html"))
    assert "--" in page.inner_text("main")
    page.locator("#take-away .primary").click()
    text = page.inner_text("#brief .brief-sheet")
    assert "min a trip" in text
    jargon = (
        r"--|throughrun-moo [a-z]|\.toml|\.csv|\[\w+\]|\w_\w|\d/\d+/|seed|scor|front|search|weight"
    )
    assert re.findall(jargon, text) == []
