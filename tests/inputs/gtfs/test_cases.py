"""Small feeds in the shape of real ones, each with its right result."""

import json
from pathlib import Path

import pytest

from tests.cases import FIXTURES

PAIR = ("--routes", "A", "B")
LINE_A = ("Alder", "Birch", "Hub", "Cedar", "Dune")


@pytest.fixture
def case(init):
    return lambda name, *options, **more: init(FIXTURES / "gtfs" / name, *options, **more)


@pytest.mark.parametrize("options", [PAIR, ()])
def test_namesakes_far_apart_are_no_junction(case, options):
    found = case("false-junction", *options)
    a, b = found.network.lines
    assert set(a.names) & set(b.names) == {"Hub"}
    assert found.network.station_named("Market") == "Hub"
    assert found.network.station_named("Birch2") == "Birch (Birch2)"
    assert "'Hub' and 'Market', 78 m apart, are joined by transfers.txt, as Hub." in found.said
    assert "Two stations 556 m apart are both called 'Birch'." in found.said


def test_an_interchange_under_two_names_is_one_station(case):
    network = case("interchange-two-names", *PAIR).network
    assert network.junction == "Hub"
    assert network.aliases == {"Hub Low Level": "Hub", "HubB": "Hub"}


def test_two_interchanges_make_a_network(case):
    found = case("two-interchanges", *PAIR)
    assert found.scenario.model == "network"
    assert found.network.lines[1].names == ("Elder", "Birch", "Fern", "Cedar", "Moor")
    assert (found.services, found.shared) == ({"A": 6, "B": 6}, set())


def test_short_workings_in_a_route_of_their_own(case):
    found = case("line-split-over-routes", *PAIR)
    assert found.services == {"A": 6, "B": 6}
    assert "other routes that use this track: 'A-short' on A." in found.said
    assert "give --route A+A-short --route B." in found.said

    joined = case("line-split-over-routes", "--route", "A+A-short", "--route", "B", folder="j")
    assert joined.services == {"A": 6, "B": 6, "BirchHubCedar": 6}
    assert "other routes" not in joined.said
    whole = case("line-split-over-routes", folder="whole")
    assert "give these as A+A-short" in whole.said
    for one in (joined, whole):
        assert one.trains[frozenset(["Hub", "Cedar"])] == 12


@pytest.mark.parametrize("options", [PAIR, ()])
def test_a_station_for_each_direction(case, options):
    found = case("one-way-station", *options)
    line = found.network.lines[0]
    assert line.names == ("Alder", "Birch", "Beech", "Hub", "Cedar", "Dune")
    assert line.section_km[1] == pytest.approx(0.3285, abs=0.001)  # 0.003 degrees at 10 north
    assert 60 * found.scenario.section_hours[:5].sum() == pytest.approx(8, abs=0.02)
    assert "call in one direction only" in found.said


@pytest.mark.parametrize("options", [PAIR, ()])
def test_a_depot_is_no_station(case, options):
    found = case("depot-call", *options)
    line = found.network.lines[0]
    assert (line.names, line.turning_stations) == (LINE_A, ["Alder", "Dune"])
    assert "1 call(s), at 'Yard', take no passengers" in found.said


@pytest.mark.parametrize("options", [PAIR, ()])
def test_repeated_rows_count_once(case, options):
    found = case("repeated-frequency-rows", *options)
    assert found.services == {"A": 6, "B": 6}
    assert "4 row(s) of frequencies.txt repeat" in found.said


def test_an_export_of_past_dates_warns(case, run):
    assert "The feed ended on 2019-12-31." in case("expired-export", *PAIR).said
    Path("new/od.csv").write_text("origin,destination,trips\nAlder,Gorse,500\nGorse,Alder,500")
    command = ("timetable", "new", "--no-report", "--json")
    done = run(*command, "--gtfs", "feed.zip")
    warning = "The feed's dates, 2019-01-07 to 2019-12-31, are past"
    assert warning in done.err
    assert warning in json.dumps(done.json["warnings"])
    assert warning not in run(*command).err
