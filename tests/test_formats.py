"""What a release stored still opens, and what it printed is still printed."""

import json

import pytest

from tests.cases import FIXTURES
from throughrun_moo import evaluate, load_scenario
from throughrun_moo.inputs.results import read_result

STORED = FIXTURES / "format-1"
COMMANDS = {
    "weighted": ["--period", "08:00", "--method", "exact"],
    "pareto": ["--period", "late", "--method", "exact", "--formations", "2"],
    "evaluate": ["--period", "08:00", "--frequencies", "3,2", "--cars", "1,2", "--across", "date"],
    "day": [],
    "check": [],
    "timetable": ["--period", "late", "--frequencies", "2,2", "--cars", "1,1"],
}
STORED_2 = FIXTURES / "format-2"
COMMANDS_2 = {
    "check": [],
    "evaluate": ["--services", "plan.csv", "--across", "day"],
    "weighted": [],
    "pareto": ["--formations", "2", "--evaluations", "20", "--population", "4"],
}
SEARCHED = {"plans", "routes", "route_lines", "proof", "settings", "evaluations"}
SEARCHED |= {"best_independent", "best_independent_proven"}
WORDING = {"version", "notes", "note", "message", "readings", "warnings", "verdict"}


def stored(command, folder=STORED):
    return json.loads((folder / f"{command}.json").read_text(encoding="utf-8"))


def assert_kept(then, now):
    """Fields may be added, and sentences reworded."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys()
        for key in then.keys() - WORDING:
            assert_kept(then[key], now[key])
    elif isinstance(then, list):
        for pair in zip(then, now, strict=True):
            assert_kept(*pair)
    else:
        assert now == pytest.approx(then)


def without_timing(timetable):
    """The same trips, trains and fields, whichever train runs which trip and however they meet."""
    workings = sorted(timetable["workings"], key=lambda working: working["train"])
    return timetable | {
        "patterns": [one | {"wait_h": one["wait_h"] > 0} for one in timetable["patterns"]],
        "workings": [one | {"trips": bool(one["trips"])} for one in workings],
        "trip_names": sorted(trip for working in workings for trip in working["trips"]),
    }


@pytest.mark.parametrize("command", COMMANDS)
def test_a_format_1_scenario_gives_what_it_gave(run, monkeypatch, command):
    monkeypatch.chdir(STORED)
    quiet = ["--json"] if command == "check" else ["--json", "--no-report"]
    then, now = stored(command), run(command, "scenario.toml", *COMMANDS[command], *quiet).json
    if command == "timetable":  # its trains may be timed otherwise
        then, now = map(without_timing, (then, now))
    assert_kept(then, now)


@pytest.mark.parametrize("command", ["weighted", "pareto", "evaluate", "day"])
def test_a_format_1_result_opens(run, command):
    saved = stored(command)
    plans = [period["plan"] for period in saved.get("periods", ())] or saved["plans"][:1]
    found = run("timetable", "--result", STORED / f"{command}.json", "--json", "--no-report").json
    assert_kept(plans, [pattern["plan"] for pattern in found["patterns"]])


@pytest.mark.parametrize("command", COMMANDS_2)
def test_a_format_2_scenario_gives_what_it_gave(run, monkeypatch, command):
    """A search may come to find other plans, but it keeps its fields."""
    monkeypatch.chdir(STORED_2)
    quiet = ["--json"] if command == "check" else ["--json", "--no-report"]
    now = run(command, "scenario.toml", *COMMANDS_2[command], *quiet).json
    then = stored(command, STORED_2)
    assert then.keys() <= now.keys()
    if command in ("weighted", "pareto"):
        assert then["plans"][0].keys() <= now["plans"][0].keys()
        then = {key: value for key, value in then.items() if key not in SEARCHED}
    assert_kept(then, now)


@pytest.mark.parametrize("command", ["evaluate", "weighted", "pareto"])
def test_a_format_2_result_opens_whole(command):
    """Every plan is rebuilt from the document alone, on its routes and with all its figures."""
    document = stored(command, STORED_2)
    saved = read_result(STORED_2 / f"{command}.json")
    scenario = load_scenario(STORED_2 / saved.source, model=saved.model)
    for record, one in zip(document["plans"], saved.plans, strict=True):
        again = evaluate(scenario, one.plan)
        assert len(again.violations) == len(record.pop("violations", []))
        assert_kept(record, again.to_record())
        for service in again.services:
            assert list(service.stations) == document["routes"][service.name]


@pytest.mark.parametrize("command", ["weighted", "pareto"])
def test_a_format_2_result_gives_a_timetable(run, command):
    found = run("timetable", "--result", STORED_2 / f"{command}.json", "--json", "--no-report").json
    assert_kept(stored(command, STORED_2)["plans"][0], found["patterns"][0]["plan"])


def test_a_format_2_day_is_given_again_and_opens_on_its_own_demand(run, monkeypatch, brief_spacing):
    monkeypatch.chdir(STORED_2)
    then = stored("day", STORED_2)
    options = ("--across", "day", "--growth", "5%", "--unbroken", "--json", "--no-report")
    assert_kept(then, run("day", "day.toml", *options).json)
    found = run("timetable", "--result", "day.json", "--json", "--no-report").json
    assert_kept(
        [one["plan"] for one in then["periods"]], [one["plan"] for one in found["patterns"]]
    )
