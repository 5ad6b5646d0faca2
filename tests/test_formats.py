"""What a release stored still opens, and what it printed is still printed."""

import json

import pytest

from tests.cases import FIXTURES

STORED = FIXTURES / "format-1"
COMMANDS = {
    "weighted": ["--period", "08:00", "--method", "exact"],
    "pareto": ["--period", "late", "--method", "exact", "--formations", "2"],
    "evaluate": ["--period", "08:00", "--frequencies", "3,2", "--cars", "1,2", "--across", "date"],
    "day": [],
    "check": [],
    "timetable": ["--period", "late", "--frequencies", "2,2", "--cars", "1,1"],
}
WORDING = {"version", "notes", "note", "message", "readings", "warnings"}


def stored(command):
    return json.loads((STORED / f"{command}.json").read_text(encoding="utf-8"))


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


@pytest.mark.parametrize("command", COMMANDS)
def test_a_format_1_scenario_gives_what_it_gave(run, monkeypatch, command):
    monkeypatch.chdir(STORED)
    quiet = ["--json"] if command == "check" else ["--json", "--no-report"]
    assert_kept(stored(command), run(command, "scenario.toml", *COMMANDS[command], *quiet).json)


@pytest.mark.parametrize("command", ["weighted", "pareto", "evaluate", "day"])
def test_a_format_1_result_opens(run, command):
    saved = stored(command)
    plans = [period["plan"] for period in saved.get("periods", ())] or saved["plans"][:1]
    found = run("timetable", "--result", STORED / f"{command}.json", "--json", "--no-report").json
    assert_kept(plans, [pattern["plan"] for pattern in found["patterns"]])
