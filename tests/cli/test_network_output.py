"""What the terminal and JSON say of a network's results."""

import json
from pathlib import Path

import pytest

from tests.cases import FIXTURES

SMALL = FIXTURES / "format-2"
HEADER = "service,from,to,via,frequency,cars\n"
OWN = "Red,,,,2,2\nBlue,,,,2,2\nLoop,,,,3,1\n"
FIGURES = "wait_h transfer_h detour_h time_h imbalance car_km fleet_cars fleet_trains train_km"
FIGURES += " max_load_factor score feasible demand_basis journey_h"


@pytest.fixture
def evaluated(run):
    """Score the rows of a services table on the small network."""

    def score(rows, *options):
        Path("plan.csv").write_text(HEADER + rows, encoding="utf-8")
        return run("evaluate", SMALL, "--services", "plan.csv", "--no-report", *options)

    return score


def test_a_record_has_the_fields_of_format_2(evaluated):
    found = evaluated(f"{OWN}Shuttle,West,Fork,,2,2\n", "--json").json
    (plan,) = found["plans"]
    assert (found["format"], found["model"]) == (2, "network")
    assert list(plan) == ["services", *FIGURES.split()]
    assert plan["services"][-1] == {
        "name": "Shuttle",
        "frequency": 2,
        "cars": 2,
        "trains": 1,  # a round trip takes 2 x (10 + 4) minutes
        "max_load_factor": pytest.approx(550 / 2 / 400),  # it shares those from West with Red
    }
    assert found["routes"]["Shuttle"] == ["West", "Hub", "Fork"]
    assert [one["name"] for one in found["best_independent"]["services"]] == ["Red", "Blue", "Loop"]


def test_a_count_too_large_for_other_programs_is_a_float(run):
    command = ("weighted", "demo-network", "--evaluations", 50, "--no-report", "--json")
    assert isinstance(run(*command, "--extra", 0).json["search_space"], int)
    count = run(*command, "--extra", 8).json["search_space"]
    assert isinstance(count, float)
    assert count > 2**53


def test_the_fullest_trains_and_track_are_named(evaluated):
    """All 550 from West ride Red's 400 places. Hub to Fork takes 6 trains, as Blue's track does."""
    words = evaluated(OWN, "--details").words
    assert "Fullest: 138% on Red toward East, from West to Hub." in words
    assert "Fullest track 4 trains an hour between Hub and Fork. The limit is 6." in words


def test_the_fullest_trains_may_run_against_their_route(evaluated):
    """The 550 from West split 2 to 5, so a car of the shuttle holds 550 / 7 of its 100 places."""
    words = evaluated(f"{OWN}Shuttle,Hub,West,,5,1\n".replace("3,1", "3,2")).words
    assert "79% on Shuttle, from West to Hub." in words


def test_a_route_of_the_baseline_is_compared_under_any_name(evaluated):
    words = evaluated(f"{OWN}Shuttle,Fork,West,,1,2\n", "--details").words
    assert "One change" in words
    assert "Peak: West to Fork 2 an hour 1 an hour" in words
    assert "Shuttle: Fork to West, short-turn" in words


def test_a_name_that_the_baseline_has_for_another_route(evaluated):
    found = evaluated(f"{OWN}Peak,Hub,East,,1,2\n", "--json").json
    assert found["routes"]["Peak"] == ["Hub", "Fork", "East"]
    today = found["baseline"]["services"][-1]["name"]
    assert found["routes"][today] == ["West", "Hub", "Fork"]


def test_names_stay_text(evaluated):
    assert "[bold]=1[/]: Hub to East" in evaluated(f"{OWN}[bold]=1[/],Hub,East,,1,2\n").words


@pytest.mark.parametrize("command", ["weighted", "pareto"])
def test_the_summary_shows_the_best_plan_and_fits_80_columns(run, command):
    search = (command, "demo-network", "--evaluations", 300, "--no-report")
    best = run(*search, "--json").json["plans"][0]
    done = run(*search, "--details")
    assert max(map(len, done.out.splitlines())) <= 80
    for phrase in ("Demand is invented", "Not proven", f"{best['score']:.4f}"):
        assert phrase in done.words
    assert all(service["name"] in done.words for service in best["services"])


def test_one_line_is_proven_where_every_plan_was_scored(run):
    """From 6 to 30 trains an hour, of 3 or 6 cars, make 50 plans."""
    Path("stations.csv").write_text("line,station,km,turnback\n1,A,0,yes\n1,B,2,no\n1,C,5,yes\n")
    Path("od.csv").write_text("origin,destination,trips\nA,B,900\nC,A,500\n")
    Path("one.toml").write_text('stations = "stations.csv"\n[demand]\nfile = "od.csv"\n')
    words = run("weighted", "one.toml", "--extra", 0).words
    assert "Proven optimal among the 50 plans without extra services." in words


def test_two_periods_may_use_one_name_for_two_routes(run):
    lines = [f"stations = {json.dumps(str(SMALL / 'stations.csv'))}"]
    lines += ["[lines.Loop]", "separate_track = true", "[demand]", 'file = "od.csv"']
    Path("od.csv").write_text("origin,destination,trips\nWest,East,500\nPark,South,100\n")
    for hour, end in ((7, "Hub"), (8, "Fork")):
        Path(f"{end}.csv").write_text(f"{HEADER}{OWN}Peak,West,{end},,2,2\n")
        lines += ["[[periods]]", f'name = "{end}"', f'start = "0{hour}:00"', f'end = "0{hour}:30"']
        lines.append(f'baseline = {{ services = "{end}.csv" }}')
    Path("day.toml").write_text("\n".join(lines))
    found = run("check", "day.toml", "--json").json
    names = [period["baseline"]["services"][-1]["name"] for period in found["periods"]]
    assert [found["routes"][name][-1] for name in names] == ["Hub", "Fork"]
