"""--across, --hold and --growth on the commands, and a saved day on other dates."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from tests.browser import PHONE
from tests.inputs.samples import DATES, dated, text
from throughrun_moo import (
    Demand,
    InputError,
    load_scenario,
    solve_day,
    solve_pareto,
    solve_weighted,
)

QUIET = ("--json", "--no-report")
ACROSS = ("--across", "Date")


def save(run, *arguments):
    done = run(*arguments, *QUIET)
    Path("saved.json").write_text(done.out, encoding="utf-8")
    return done.json


@pytest.mark.parametrize("model", ["paper", "network"])
def test_a_search_says_what_binds_and_what_it_costs(run, study, model):
    options = [study.toml, "--period", 9, "--model", model, *ACROSS]
    options += ["--extra", 0] if model == "network" else []
    found = run("weighted", *options, "--method", "exact", *QUIET).json
    (plan,) = found["plans"]
    assert plan["held_load_factor"] == pytest.approx(plan["max_load_factor"] * 6 / 4)
    assert plan["held_load_factor"] <= 1.2
    holding = found["holding"]
    assert (holding["binding"], holding["proven"]) == (DATES[2:], True)
    assert holding["for_mean_load_factors"][DATES[2]] > 1.2
    assert holding["cost"] == pytest.approx(
        found["recommended"]["score"] - holding["for_mean"]["score"]
    )
    assert found["across"]["overloaded"] == []
    words = run("weighted", *options, "--method", "exact", "--details", "--no-report").words
    assert "mean of 3 dates" in words
    assert f"full on {DATES[2]}, which binds. Holding costs +" in words


def test_the_mean_and_growth_equal_a_date_that_has_those_trips(run, study):
    """Hour 9 holds 2, 4 and 6 times the example, so the second date is the mean."""

    def figures(*options):
        found = run(
            "weighted", study.toml, "--period", 9, "--method", "exact", *options, *QUIET
        ).json
        return [
            found[key][name] for key in ("baseline", "recommended") for name in ("time_h", "car_km")
        ]

    second = figures(*ACROSS, "--values", DATES[1])
    assert figures("--growth", "100%") == pytest.approx(second)
    assert figures(*ACROSS, "--hold", 0.6) == pytest.approx(second)
    assert figures(*ACROSS)[:2] == pytest.approx(second[:2])


def test_python_takes_the_same_keywords(run, study):
    scenario = load_scenario(study.toml)
    keywords = {"across": "Date", "values": DATES[1:], "hold": 0.5, "growth": 0.1}
    options = (*ACROSS, "--values", f"{DATES[1]}..{DATES[2]}", "--hold", "50%", "--growth", 0.1)
    assert (
        solve_day(scenario, **keywords).best.score
        == run("day", study.toml, *options, *QUIET).json["score"]
    )
    for command, solve in (("weighted", solve_weighted), ("pareto", solve_pareto)):
        found = run(command, study.toml, "--period", 8, "--method", "exact", *options, *QUIET).json
        result = solve(scenario.for_period("8"), "exact", **keywords)
        assert [plan.to_record() for plan in result.plans] == found["plans"]
    changed = replace(scenario.for_period("8"), demand=Demand(scenario.demand.trips))
    with pytest.raises(InputError, match="not as it was loaded"):
        solve_weighted(changed, across="Date")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--hold", 0.9], "Add --across COLUMN"),
        (["--values", "x"], "--across names no column"),
        ([*ACROSS, "--hold", 90], "--hold is '90'"),
        ([*ACROSS, "--hold", 0], "--hold, as a share, is 0"),
        ([*ACROSS, "--values", "2025-09-01"], "The values are '2025-08-12'"),
        (["--across", "Dat"], "Dat"),
        (["--across", "Ridership"], "which holds the counts"),
        (["--growth", 10], "Give a percentage with %"),
        (["--growth", "-100%"], "--growth, as a share, is -1"),
        (["--growth", "nan"], "--growth, as a share, is nan"),
        (["--growth", "much"], "--growth is 'much'"),
        (["--spans", 0], "spans is 0"),
    ],
)
def test_bad_options(run, study, options, words):
    done = run("day", study.toml, *options)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_a_saved_day_is_tried_on_every_date(run, study, visit):
    day = save(run, "day", study.toml)
    found = run("evaluate", "--result", "saved.json", *ACROSS, *QUIET).json["across"]
    first, second = (period["plan"]["max_load_factor"] for period in day["periods"])
    expected = [{"08:00": first * (2 * n + 1), "09:00": second * (n + 1)} for n in range(3)]
    assert [one["load_factors"] for one in found["values"]] == list(map(pytest.approx, expected))
    over = [[name for name, load in one.items() if load > 1.2] for one in expected]
    assert [one["overloaded"] for one in found["values"]] == over
    assert over[0] == [] != over[2]

    done = run("evaluate", "--result", "saved.json", *ACROSS, "--report", "page.html")
    assert (
        f"{DATES[2]} *{100 * expected[2]['08:00']:.0f} *{100 * expected[2]['09:00']:.0f}"
        in done.words
    )
    assert visit(Path("page.html"), PHONE).locator("td.over").count() == sum(map(len, over))

    one = run("evaluate", "--result", "saved.json", "--period", 9, *QUIET).json
    assert one["plans"] == [day["periods"][1]["plan"]]
    assert "--across Date" in run("evaluate", "--result", "saved.json").err


def test_an_hour_without_rows_has_no_trips_on_that_date(run, study):
    study.write("long.csv", text([row for row in dated(DATES) if row[:2] != (DATES[0], 8)]))
    found = save(run, "day", study.toml, *ACROSS)
    assert f"'08:00 on {DATES[0]}'" in " ".join(found["notes"])
    assert found["across"]["values"][0]["load_factors"]["08:00"] == 0
    tried = run("evaluate", "--result", "saved.json", *ACROSS, "--values", DATES[0], *QUIET).json
    assert [period["name"] for period in tried["periods"]] == ["09:00"]
    assert "'08:00', so those are left out" in tried["warnings"][0]


def test_a_timetable_is_on_the_demand_that_its_result_was_planned_for(run, study, brief_spacing):
    day = save(run, "day", study.toml, *ACROSS, "--hold", 0.6, "--growth", "10%")
    for scenario in ([], [study.toml]):
        found = run("timetable", *scenario, "--result", "saved.json", *QUIET).json
        assert [one["plan"] for one in found["patterns"]] == [one["plan"] for one in day["periods"]]
    again = run("evaluate", "--result", "saved.json", "--period", 9, *QUIET)
    assert "planned with --across Date --growth 0.1, and this run is without" in again.err
    day["demand"]["across"]["values"] = "all"
    Path("saved.json").write_text(json.dumps(day))
    assert "saved.json, demand: across is" in run("timetable", "--result", "saved.json").err


@pytest.mark.parametrize("command", [["day"], ["pareto", "--period", 9, "--method", "exact"]])
def test_pages_say_where_a_plan_holds(run, study, visit, command):
    run(*command, study.toml, *ACROSS, "--report", "page.html")
    page = visit(Path("page.html"), PHONE)
    assert "on all 3 dates" in page.inner_text("#answer")
    assert DATES[0] in page.inner_text("[data-fold=across]")
