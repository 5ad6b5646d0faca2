"""`init` and `check`."""

import re
from pathlib import Path

import pytest


def test_the_example_runs_as_it_is_and_is_never_overwritten(run):
    assert run("init", "new").status == 0
    assert "No problem found" in run("check", "new").words
    assert run("weighted", "new", "--method", "exact", "--json").json["plans"][0]["score"] < 1
    Path("new/scenario.toml").unlink()
    Path("new/od.csv").write_text("mine")
    assert run("init", "new").status == 2
    assert Path("new/od.csv").read_text() == "mine"
    assert not Path("new/scenario.toml").exists()


def test_check_shows_what_was_understood(run, example):
    found = run("check", example.edit("od.csv", "P00,0,", "P00,75,").toml, "--json").json
    assert found["trips"] == {"kept": 17_543, "dropped": 75, "crossing": 10_003}
    assert found["busiest_sections"][0] == {
        "line": "A", "direction": "up", "from": "P02", "to": "Hub", "passengers": 10_368,
    }  # fmt: skip
    assert (found["junction"], found["warnings"]) == ("Hub", [])


def test_check_reports_all_problems_in_one_go(run, example):
    example.edit("scenario.toml", "speed_kmh = 36", "speed_kmh = 0").append("[wieghts]")
    done = run("check", example.edit("od.csv", "541", "many").edit("od.csv", "1378", "-1").toml)
    assert (done.status, done.err.count("Error: ")) == (2, 4)


@pytest.mark.parametrize(
    ("file", "spoil", "words"),
    [
        ("od.csv", lambda text: re.sub(r"(,\d+)", r"\g<1>0", text), "looks daily"),
        (
            "stations.csv",
            lambda text: re.sub(r"\d\.\d+", lambda n: f"{1000 * float(n[0]):g}", text),
            "looks like metres",
        ),
        (
            "scenario.toml",
            lambda text: text + "[baseline]\nfrequencies = [3, 9]\nformations = [6, 6]",
            "baseline breaks",
        ),
    ],
)
def test_check_warns(run, example, file, spoil, words):
    done = run("check", example.write(file, spoil(example.read(file))).toml)
    assert done.status == 0
    assert words in done.err


def test_the_tutorials_files_never_replace_a_users(run):
    Path("study").mkdir()
    Path("study/fares.csv").write_text("mine")
    done = run("init", "study", "--tutorial")
    assert done.status == 2
    assert "already holds" in done.err
    assert "fares.csv" in done.err
    assert [path.read_text() for path in Path("study").iterdir()] == ["mine"]


@pytest.mark.parametrize("option", [("--gtfs", "feed.zip"), ("--hour", 8)])
def test_the_tutorials_files_take_no_option_of_a_feed(run, option):
    done = run("init", "study", "--tutorial", *option)
    assert done.status == 2
    assert option[0] in done.err
    assert not Path("study").exists()
