"""Warnings about the input go with every result."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from markupsafe import escape

from tests.cases import FIXTURES
from throughrun_moo.inputs import scenario as loader
from throughrun_moo.inputs.scenario import loading

STORED = FIXTURES / "format-1"
DAY = STORED / "scenario.toml"
WARNING = (
    "trips.csv: the column '<b>[red]ticket[/]</b>' splits pairs into several rows, which are added "
    'up. If that is right, set demand.add_up = ["ticket  type", "<script>alert(1)</script>"].'
)
PLAN = ["--period", "08:00", "--frequencies", "3,2", "--cars", "1,2"]
RESULTS = {
    "weighted": ["weighted", DAY, "--period", "late", "--method", "exact"],
    "pareto": ["pareto", DAY, "--period", "late", "--method", "exact"],
    "evaluate": ["evaluate", DAY, *PLAN],
    "across": ["evaluate", DAY, *PLAN, "--across", "date"],
    "day": ["day", DAY],
    "timetable": ["timetable", DAY, *PLAN],
    "timetable of a day": ["timetable", DAY],
    "saved plan": ["timetable", "--result", STORED / "weighted.json"],
    "saved day": ["timetable", "--result", STORED / "day.json"],
}


@pytest.fixture
def warn(monkeypatch):
    """Make every scenario load with these warnings, and no others."""
    load_scenario = loading.load_scenario
    load_across = loading.load_across

    def with_warnings(*warnings):
        def load(source, **options):
            return replace(load_scenario(source, **options), warnings=warnings)

        def across(*arguments, **options):
            scenario, demands = load_across(*arguments, **options)
            return replace(scenario, warnings=warnings), demands

        monkeypatch.setattr(loader, "load_scenario", load)
        monkeypatch.setattr(loader, "load_across", across)

    return with_warnings


def page_header(path):
    return re.search(r"<header>.*?</header>", Path(path).read_text(encoding="utf-8"), re.S)[0]


@pytest.mark.parametrize("result", RESULTS)
def test_a_warning_comes_once_in_the_terminal_the_json_and_the_page(run, warn, result):
    warn(WARNING, WARNING)
    done = run(*RESULTS[result], "--json", "--report", "page.html")
    assert done.json["warnings"].count(WARNING) == 1
    assert done.err.splitlines().count(f"Warning: {WARNING}") == 1
    assert page_header("page.html").count(escape(WARNING)) == 1


@pytest.mark.parametrize("command", ["weighted", "pareto", "timetable", "check"])
def test_sound_input_has_an_empty_list(run, example, command):
    method = ["--method", "exact"] if command in ("weighted", "pareto") else []
    example.edit("scenario.toml", "[operation]", "[operation]\nmax_train_load_factor = 2")
    done = run(command, example.toml, *method, "--json")
    assert done.json["warnings"] == []
    assert "Warning" not in done.err


def test_the_page_shows_a_warning_as_text_without_scrolling(run, warn, visit):
    warn(WARNING)
    run(*RESULTS["weighted"], "--report", "page.html")
    page = visit(Path("page.html"))
    shown = page.locator("header .warning")
    assert shown.inner_text() == f"Warning: {WARNING}"
    assert shown.bounding_box()["y"] < page.viewport_size["height"] / 2


def test_control_codes_do_not_reach_the_terminal(run, warn):
    warn("the column '\x1b[2J' splits rows.")
    assert r"Warning: the column '\x1b[2J' splits rows." in run(*RESULTS["day"], "--no-report").err


def test_check_finds_a_problem_where_there_is_a_warning(run, warn, example):
    warn(WARNING)
    done = run("check", example.toml)
    assert "No problem found" not in done.words
    assert "with 1 warning." in done.words
    assert f"Warning: {WARNING}" in done.err.splitlines()


def test_check_keeps_its_own_warnings(run, warn, example):
    warn(WARNING)
    example.append("[baseline]\nfrequencies = [3, 9]\nformations = [6, 6]")
    first, second = run("check", example.toml, "--json").json["warnings"]
    assert first == WARNING
    assert "the baseline breaks" in second


def test_a_timetable_keeps_its_own_warnings(run, warn, example):
    warn(WARNING)
    overloaded = ["--frequencies", "5,6", "--cars", "6,6"]
    done = run("timetable", example.toml, *overloaded, "--json", "--report", "page.html")
    first, second, third = done.json["warnings"]
    assert first == WARNING
    assert "144.0%" in second
    assert "--timetabled" in third
    assert f"Warning: {second}" in done.err
    assert escape(second) in page_header("page.html")


def test_a_refusal_carries_the_warning_that_may_explain_it(run, warn):
    warn(WARNING)
    done = run("weighted", FIXTURES / "low-fleet-cap")
    assert done.status == 3
    assert f"Warning: {WARNING}" in done.err


def test_demand_that_looks_daily_is_a_warning_of_other_commands_too(run, example):
    example.write("od.csv", re.sub(r"(,\d+)", r"\g<1>0", example.read("od.csv")))
    done = run("evaluate", example.toml, "--frequencies", "6,6", "--cars", "6,6", "--json")
    (warning,) = done.json["warnings"]
    assert "looks daily" in warning


def test_a_refusal_follows_the_warning_about_daily_demand(run, example):
    example.write("od.csv", re.sub(r"(,\d+)", r"\g<1>0", example.read("od.csv")))
    done = run("weighted", example.toml)
    assert done.status == 3
    assert done.err.count("looks daily") == 1
    assert done.err.index("looks daily") < done.err.index("no plan")


def test_ctrl_c_before_any_answer_still_tells_what_the_readers_warned_of(run, warn, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    warn(WARNING)
    monkeypatch.setattr("throughrun_moo.study.timetable.solve_day", interrupt)
    done = run(*RESULTS["timetable of a day"])
    assert done.status == 130
    assert done.err.splitlines()[-2:] == [f"Warning: {WARNING}", "Interrupted."]
