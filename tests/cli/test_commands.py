import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from rich.cells import cell_len

from tests.cases import FIXTURES

QUICK = ("--generations", 5, "--no-report")
PAPER_PLAN = ("--frequencies", "10,18,11", "--through", "篱笆房", "北京西站", "--cars", "6,6,6")
FIELDS = json.loads((FIXTURES / "crossing" / "expected.json").read_text())["best"].keys()


def test_weighted_prints_the_comparison_in_80_columns(run):
    done = run("weighted", "--generations", 5)
    assert max(map(cell_len, done.out.splitlines())) <= 80
    for words in (
        "reconstructed",
        "none 14 an hour, 6 cars",
        "3,545.0",
        "Table 3",
        "Second opinion",
    ):
        assert words in done.words
    assert "reconstructed" in Path("reports/beijing-peak-weighted.html").read_text(encoding="utf-8")


def test_the_reference_plan_follows_the_weights(run):
    assert "Table 5, row 1" in run("weighted", "--weights", "4,4,1,1", *QUICK).words
    assert "Reference" not in run("weighted", "--weights", "1,0,0,0", *QUICK).words
    assert not Path("reports").exists()


def test_pareto_gives_the_same_front_as_json_and_csv(run, example):
    found = run("pareto", example.toml, "--json", "--csv", "front.csv", "--seed", 7, *QUICK).json
    assert (found["format"], found["method"], found["seed"]) == (1, "nsga2", 7)
    assert found["baseline"]["from_station"] is None
    rows = list(csv.DictReader(Path("front.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) > 100
    assert rows[0].keys() >= FIELDS
    assert rows == [{key: str(value) for key, value in plan.items()} for plan in found["plans"]]


def test_evaluate_scores_through_and_independent_plans(run):
    plan = run("evaluate", *PAPER_PLAN, "--json").json["plans"][0]
    assert (plan["score"], plan["fleet_cars"]) == (pytest.approx(0.8715, abs=5e-4), 306)
    assert plan["demand_basis"] == "reconstructed"
    found = run("evaluate", "--frequencies", "19,22", "--cars", "6,6", "--json").json
    assert found["plans"] == [found["baseline"]]


def test_an_infeasible_plan_is_a_result(run, example):
    plan = ("evaluate", example.toml, "--frequencies", "5,6", "--cars", "6,6", "--no-report")
    assert "Line A toward Hub, P02 to Hub: load 144.0% is 24 points above" in run(*plan).words
    (broken,) = run(*plan, "--json").json["plans"][0]["violations"]
    assert (broken["section"], broken["amount"]) == (["P02", "Hub"], pytest.approx(0.24))


@pytest.mark.parametrize("command", ["weighted", "pareto"])
def test_demand_that_no_plan_can_carry_is_status_3(run, example, command):
    done = run(command, example.edit("od.csv", "2970", "29700").toml, "--json")
    assert (done.status, done.out) == (3, "")
    assert "from P02 to Hub (Line A, up) carries 37,098" in done.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["weighted", "beijing-peek"], "Did you mean 'beijing-peak'?"),
        (["weighted", "--weights", "1,2,3"], "four numbers"),
        (["weighted", "--weights", "0,0,0,0"], "at least one above 0"),
        (["weighted", "--weights", "1,-1,1,1"], "none negative"),
        (["weighted", "--weights", "nan,1,1,1"], "nan"),
        (["weighted", "--weights", "a,b"], "--weights is 'a,b'"),
        (["weighted", "--method", "nsga2"], "'ga', 'paper', 'exact'"),
        (["weighted", "--seed", "-1"], "seed is -1"),
        (["pareto", "--mutation", "2"], "from 0 to 1"),
        (["pareto", "--population", "0"], "population is 0"),
        (["pareto", "--csv", "."], "is a folder"),
        (["pareto", "--csv", "x", "--report", "x"], "also the --csv file"),
        (["evaluate"], "--frequencies is missing"),
        (["evaluate", "--frequencies", "9,9,9", "--cars", "6,6,6"], "no through route"),
        (["evaluate", *PAPER_PLAN[:3], "长阳", *PAPER_PLAN[4:]], "'Suzhuang (苏庄)', "),
        (["evaluate", *PAPER_PLAN[:4], "北京西", *PAPER_PLAN[5:]], "Did you mean '北京西站'?"),
    ],
)
def test_bad_options_are_status_2(run, arguments, words):
    done = run(*arguments)
    assert (done.status, done.out) == (2, "")
    assert words in done.err


def test_output_never_replaces_an_input(run, example):
    before = example.read("od.csv")
    done = run("pareto", example.toml, "--csv", example.path / "od.csv")
    assert (done.status, example.read("od.csv")) == (2, before)


def test_the_result_survives_a_report_that_cannot_be_written(run, example, monkeypatch):
    """The place is spoilt only after it has been checked."""
    monkeypatch.setattr("throughrun_moo.cli.output.require_writable", lambda _: None)
    Path("reports").touch()
    done = run("weighted", example.toml, "--generations", 2, "--json")
    assert done.status == 2
    assert "cannot be written" in done.err
    assert json.loads(done.out)["plans"][0]["feasible"]


def test_names_stay_text_in_the_terminal_and_in_csv(run, example):
    example.rename("P02", "=1+1").rename("Q02", "[bold]x[/]").edit(
        "scenario.toml", "Small", r"\u001b[2J"
    )
    done = run("weighted", example.toml, "--csv", "plan.csv", *QUICK)
    assert "Through: =1+1 to [bold]x[/]" in done.words
    assert "\x1b" not in done.out
    assert ",'=1+1,[bold]x[/]," in Path("plan.csv").read_text(encoding="utf-8")


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "throughrun_moo", "weighted", "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"pymoo", "pandas", "plotly", "numpy"}


def test_both_searches_run_on_real_ridership(run, real_data):
    scenario = real_data / "bengaluru" / "scenario.toml"
    found = run("weighted", scenario, "--json").json
    assert found["plans"][0]["score"] == pytest.approx(0.783774, abs=1e-6)
    assert (found["baseline"]["frequency_a"], found["baseline"]["frequency_b"]) == (7, 4)
    assert len(run("pareto", scenario, "--json").json["plans"]) > 2000
