"""Sentences that are easily false: whose figures they are, and why a plan is missing."""

import re
from itertools import pairwise
from pathlib import Path

import pytest

from tests.cases import CASES, FIXTURES
from tests.cli.test_other_days import ACROSS, save
from tests.inputs.samples import DATES

QUIET = ("--json", "--no-report")
EXAMPLE = FIXTURES / "end-to-end"
PLAN = ("--frequencies", "5,4,6", "--through", "P02", "Q03", "--cars", "6,6,6")

pytestmark = pytest.mark.usefixtures("brief_spacing")


def test_a_plan_tried_on_dates_leads_with_them_and_dates_its_other_figures(run, study, visit):
    trial = ("evaluate", study.toml, "--period", 9, *PLAN, *ACROSS, "--values", DATES[2])
    found = run(*trial, *QUIET).json
    own_load = found["plans"][0]["max_load_factor"]
    own_opinion = found["best_route"]["max_load_factor"]
    # Hour 9 holds twice the example on the scenario's date, and six times on the one asked for.
    assert found["across"]["best_route"]["max_load_factor"] == pytest.approx(3 * own_opinion)
    assert f"are for Date {DATES[0]}" in found["demand"]["note"]
    in_order = [
        f"over the load limit of 120% on Date {DATES[2]}. There it is {3 * own_load:.1%} full",
        rf"{3 * own_opinion:.1%} full from \w+ to \w+ on {DATES[2]}, above the limit",
        f"On Date {DATES[0]}",
        r"Through: P02 to Q03\s+none\s+6 an hour",
        rf"{own_opinion:.1%} full from \w+ to \w+ on Date {DATES[0]}, within the limit",
        f"feasible on Date {DATES[0]}, but not on {DATES[2]}",
    ]
    words = run(*trial, "--report", "page.html").words
    page = visit(Path("page.html"))
    on_page = page.inner_text("main")
    assert f"in detail, on Date {DATES[0]}" in on_page
    page.locator("#take-away .primary").click()
    for text in (words, on_page, page.inner_text("#brief")):
        assert re.search(".*".join(in_order), text, re.S)


def test_a_day_tried_on_dates_calls_no_load_a_mean(run, study):
    save(run, "day", study.toml)
    words = run("evaluate", "--result", "saved.json", *ACROSS, "--growth", "10%").words
    assert "All trips are scaled by +10%. Each load is that of one Date alone." in words
    assert "mean" not in words


def test_only_the_trips_of_the_time_asked_for_are_called_too_full(run):
    noon = run("timetable", "beijing-day", "--start", "12:00", "--end", "13:00", "--no-report")
    assert "over the load limit" not in noon.words
    assert "outside the time asked for" in noon.words
    assert "Warning" not in noon.err
    peak = ("timetable", "beijing-day", "--start", "07:00", "--end", "08:00")
    over = sum(one["max_load_factor"] > 1.2 for one in run(*peak, *QUIET).json["train_loads"])
    assert over > 1
    assert f"{over} of them are over the load limit." in run(*peak, "--no-report").words


def test_a_cap_that_excludes_the_plans_without_through_trains_is_named(run, visit):
    front = ("pareto", "--method", "exact", "--max-time-h", 2500)
    excluded = "Every plan without through trains is excluded by --max-time-h 2500."
    words = run(*front, "--report", "page.html").words
    assert (excluded in words, "is feasible" in words) == (True, False)
    page = visit(Path("page.html"))
    assert excluded in page.inner_text("#answer")
    page.fill("#weight-0", "50")
    assert page.inner_text("#selection .reasons") == excluded


def test_so_are_formations_that_leave_no_such_plan(run, example):
    # Short trains carry line A's passengers only with through trains, whose cars hold more.
    example.append("[through]\ncar_capacity = 900")
    example.edit("scenario.toml", "car_capacity = 240", "car_capacity = 170")
    search = ("weighted", example.toml, "--method", "exact", *QUIET)
    assert run(*search).json["best_independent"]
    verdict = run(*search, "--formations", 3).json["verdict"]
    assert verdict.endswith("With --formations 3, no plan without through trains keeps the limits.")


@pytest.mark.parametrize("seed", range(1, 6))
def test_own_services_are_found_where_the_baseline_has_none(run, seed):
    search = ("weighted", CASES / "own-services-not-found", "--evaluations", 1500, "--seed", seed)
    found = run(*search, "--no-check", *QUIET).json
    assert found["best_independent"]["feasible"]
    assert "No feasible plan" not in found["verdict"]


def test_a_search_that_is_cut_short_does_not_say_that_extra_services_do_not_pay(run):
    verdict = run("weighted", "demo-network", "--time-limit", 0.001, *QUIET).json["verdict"]
    assert "cut short" in verdict
    assert "do not pay" not in verdict


def test_a_timetabled_plan_leads_with_its_real_fleet(run, visit):
    search = ("weighted", FIXTURES / "trunk", "--method", "exact", "--timetabled")
    found = run(*search, "--json", "--report", "page.html").json
    real = found["timetabled"]["fleet_cars"]
    assert real > found["plans"][0]["fleet_cars"]
    page = visit(Path("page.html"))
    for text in (found["verdict"], page.inner_text("#answer .lead")):
        assert re.search(r"(\d+)(?: more| fewer)? cars", text)[1] == str(real)
    assert page.inner_text("#answer tr:has(td:text-is('Cars'))").split()[-1] == str(real)


@pytest.mark.parametrize("model", ["paper", "network"])
@pytest.mark.parametrize("ends", [("P01", "Q00"), ("P04", "Q04")])
def test_an_overload_names_where_its_trains_go_in_the_timetable(run, model, ends):
    plan = ("--frequencies", "1,1,1", "--through", *ends, "--cars", "3,3,3", "--model", model)
    command = ("timetable", FIXTURES / "crossing", *plan, "--csv", "calls.csv", *QUIET)
    violations = run(*command).json["patterns"][0]["plan"]["violations"]
    stations = {}
    for row in Path("calls.csv").read_text().splitlines()[1:]:
        _, service, direction, station, _ = row.split(",")
        stations.setdefault((service, direction), {})[station] = None
    overloads = [one for one in violations if one["limit"] == "max_load_factor"]
    assert {one["direction"] for one in overloads} == {"up", "down"}
    for one in overloads:
        both_ways = (list(stations[one["service"], way]) for way in ("up", "down"))
        (order,) = (way for way in both_ways if tuple(one["section"]) in pairwise(way))
        assert one["toward"] == order[-1]
        assert f" toward {order[-1]}, " in one["message"]
        assert not re.search(r"\b(up|down)\b", one["message"])


def test_an_option_that_is_given_twice_keeps_the_last_with_a_warning(run):
    once = ("evaluate", EXAMPLE, "--frequencies", "9,9", "--cars", "6,6", *QUIET)
    done = run("evaluate", "--frequencies", "5,5", "--json", *once[1:])
    assert done.json == run(*once).json
    assert done.err == "Warning: --frequencies is given 2 times, and only the last counts: '9,9'.\n"


@pytest.mark.parametrize("selection", ["Hour = 9 }", '}\nwindow = ["09:00", "10:00"]'])
def test_a_timetable_says_whose_demand_it_carries(run, study, selection):
    study.edit("scenario.toml", "[hourly]", "")
    study.edit("scenario.toml", " }", f", {selection}".replace(", }", " }"))
    timetable = ("timetable", study.toml, *PLAN, "--no-report")
    early = run(*timetable)
    assert "Every train carries the demand of 09:00 to 10:00." in early.words
    assert "give --start 09:00 --end 10:00." in early.err
    assert "--start" not in run(*timetable, "--start", "09:00").err


def test_or_else_that_its_hour_is_not_known(run):
    words = run("timetable", EXAMPLE, *PLAN, "--no-report").words
    assert "names no time of day. If that is not from 07:00, set --start to match." in words
