"""`check` on networks."""

import json
import shutil

import pytest

from tests.cases import FIXTURES
from tests.conftest import Folder
from throughrun_moo import load_scenario
from throughrun_moo.study.check import check

TOML = "scenario.toml"


@pytest.fixture
def small(tmp_path):
    """Red and Blue share Hub to Fork, and the ring Loop runs beside them on its own track."""
    return Folder(shutil.copytree(FIXTURES / "format-2", tmp_path / "small"))


def test_the_track_is_shown_as_it_was_understood(run, small):
    words = run("check", small.toml, "--details").words
    for phrase in (
        "3 lines and 8 stations",
        "Loop 4 stations and 10.0 km, a ring from Hub, on separate track. Turn-backs: Hub; Park.",
        "Shared track Hub to Fork (2.0 km): Red and Blue Links",
        "at Fork, between Red toward West and Loop toward Park",
        "3 routes for extra services: 2 short-turn and 1 through.",
        "- To the park (through)",
        "Peak: West to Fork, short-turn on Red",
        "Red West Hub 550",
        "a plan exists",
        "No problem found.",
    ):
        assert phrase in words


def test_the_size_of_the_search(run, small):
    """Red has 2 to 6 trains of two lengths, Blue 0 to 6 of one, and Loop is fixed."""
    assert run("check", small.toml, "--extra", 0, "--json").json["search_space"] == 5 * 2 * 7
    words = run("check", small.toml, "--extra", 0, "--details").words
    assert "70 plans, with no extra services" in words
    assert "Candidates" not in words


def test_candidates_that_cannot_run_are_counted(run, small):
    """Two of them use the track from Hub to Fork, which takes 6 trains an hour."""
    small.edit(TOML, "min_frequency = 1", "min_frequency = 7")
    assert (
        "rule out 2. - Inner (short-turn, ruled out)" in run("check", small.toml, "--details").words
    )
    candidates = run("check", small.toml, "--json").json["candidates"]
    assert [one["name"] for one in candidates if one["can_run"]] == ["Long way"]


def test_the_papers_candidates_are_the_through_routes_of_its_lines():
    def tracks(model):
        solver = check(load_scenario("beijing-peak", model=model)).busiest.solver
        return {route.track for route in solver.candidates if route.kind == "through"}

    assert len(tracks("paper")) == 4 * 5
    assert tracks("paper") == tracks("network")


def test_an_assumed_link_is_marked(run, example):
    found = run("check", example.toml, "--model", "network", "--json").json
    assert found["links"] == [{"at": "Hub", "lines": ["A", "B"], "toward": None}]
    assert found["links_assumed"]
    assert (
        "at Hub, between Line A and Line B (assumed"
        in run("check", example.toml, "--extra", 1).words
    )


@pytest.mark.parametrize(
    ("cap", "status", "feasibility", "phrase"),
    [
        (7, 0, "feasible", ""),  # the baseline has 7 trains
        (6, 0, "unknown", "the baseline breaks 1 limit"),
        (3, 3, "infeasible", "this is proven"),  # Red and Loop need 2 each
    ],
)
def test_the_verdict_claims_only_what_is_known(run, small, cap, status, feasibility, phrase):
    done = run("check", small.edit(TOML, "max_trains = 20", f"max_trains = {cap}").toml, "--json")
    found = json.loads(done.out)
    assert (done.status, found["feasibility"]) == (status, feasibility)
    assert bool(found["warnings"]) == bool(phrase)
    assert phrase in done.err


def test_periods_are_checked_although_day_refuses_them(run):
    paper = run("check", "beijing-day", "--json").json
    found = run("check", "beijing-day", "--model", "network", "--json").json
    for ours, theirs in zip(found["periods"], paper["periods"], strict=True):
        assert ours["baseline"]["time_h"] == pytest.approx(theirs["baseline"]["time_h"])
    words = run("check", "beijing-day", "--model", "network", "--details").words
    assert "Demand is reconstructed" in words
    assert "offpeak 09:00-22:00 23,574" in words


def test_a_demand_of_zeros_still_shows_the_track(run, small):
    done = run(
        "check", small.write("trips.csv", "day,origin,destination,trips\nMonday,West,Hub,0\n").toml
    )
    assert done.status == 2
    assert "Shared track" in done.out
