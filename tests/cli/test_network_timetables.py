"""`timetable` on networks, and what it says of each train's load."""

import csv
import io
import zipfile
from collections import Counter
from pathlib import Path

import pytest

from tests.browser import PHONE
from tests.cases import FIXTURES
from tests.cli.test_timetable_command import QUIET, plans_of, save
from tests.timetable.cases import HOUR, answer_of, parting_lines, random_timetable, timetable_of
from throughrun_moo.reports.export.gtfs import gtfs_zip
from throughrun_moo.reports.export.timetable import timetable_document

pytestmark = pytest.mark.usefixtures("brief_spacing")

TRUNK = FIXTURES / "trunk"


def test_a_plan_comes_from_a_table_a_result_or_the_search(run):
    found = save(run, "weighted", TRUNK, "--save-services", "plan.csv")
    calls = set()
    for way in (["--result", "saved.json"], [TRUNK, "--services", "plan.csv"], [TRUNK]):
        done = run("timetable", *way, "--csv", "calls.csv", *QUIET)
        assert plans_of(done) == found["plans"]
        calls.add(Path("calls.csv").read_text(encoding="utf-8"))
    (text,) = calls
    trips = {(row["service"], row["trip"]) for row in csv.DictReader(text.splitlines())}
    wanted = {one["name"]: 2 * 2 * one["frequency"] for one in found["plans"][0]["services"]}
    assert Counter(service for service, _ in trips) == wanted
    assert (done.json["format"], set(done.json["routes"])) == (2, set(wanted))


def test_a_time_limit_of_nothing_is_refused(run):
    done = run("timetable", TRUNK, "--time-limit", 0)
    assert done.status == 2
    assert "the time limit in seconds is 0" in done.err


def test_a_day_of_the_papers_model_runs_in_the_network_model(run, brief_spacing):
    stored = FIXTURES / "format-1"
    arguments = [stored / "scenario.toml", "--result", stored / "day.json"]
    paper, network = (
        run("timetable", *arguments, "--model", m, *QUIET) for m in ("paper", "network")
    )
    assert network.json["format"] == 2
    for before, after in zip(plans_of(paper), plans_of(network), strict=True):
        assert after["car_km"] == pytest.approx(before["car_km"])


def test_a_train_over_the_limit_is_named(run, example):
    done = run("timetable", example.toml, "--csv", "a.csv", *QUIET)
    found = done.json
    fullest = max(found["train_loads"], key=lambda one: one["max_load_factor"])
    assert found["max_train_load_factor"] == fullest["max_load_factor"] > 1.2
    assert found["max_train_load_factor"] > found["patterns"][0]["plan"]["max_load_factor"]
    assert found["fullest_train"]["trip"] == fullest["trip"]
    assert found["over_limit_h"] > 0
    calls = csv.reader(Path("a.csv").read_text().splitlines())
    *_, origin, time = next(row for row in calls if row[0] == fullest["trip"])
    warning = found["warnings"][-1]
    assert f"leaves {origin} at {time} (trip {fullest['trip']})" in warning
    assert f"{fullest['max_load_factor']:.1%} full" in warning
    assert "weighted --timetabled" in warning

    example.edit("scenario.toml", "[operation]", "[operation]\nmax_train_load_factor = 3")
    done = run("timetable", example.toml, "--details", "--no-report")
    assert "No train exceeds the limit of 300.0%" in done.words
    assert "--timetabled" not in done.err


def test_a_short_time_still_tells_of_the_hours_fullest_train(run, example):
    whole = run("timetable", example.toml, *QUIET).json
    part = run("timetable", example.toml, "--start", "07:00", "--end", "07:01", *QUIET).json
    assert part["max_train_load_factor"] == whole["max_train_load_factor"]
    assert part["fullest_train"] == whole["fullest_train"] | {"trip": None}
    assert "in each hour, outside the time asked for, is" in part["warnings"][-1]


def drawn(page):
    """For each kind of line in the one diagram, the times at its points."""
    traces = page.evaluate("document.querySelector('#diagrams .plot').data")
    return {one["name"]: set(one["x"]) for one in traces if one["name"] != "Fullest train"}


def test_the_reader_chooses_the_corridor_and_the_colours(visit):
    timetable = random_timetable(1, "ring")
    page = visit(answer_of(timetable).to_html(), PHONE)
    network = timetable.scenario.network
    opens_s = HOUR * int(page.input_value("#hour"))
    in_view = [t for t in timetable.trips if t.departure_s - HOUR <= opens_s <= t.arrival_s]
    bands = set()
    for line, sections in zip(network.lines, network.line_sections, strict=True):
        page.select_option("#corridor", label=network.label(line.name))
        page.select_option("#colour", "service")
        on_it = [route for route in timetable.routes if route.track & set(sections)]
        assert list(drawn(page)) == [route.label(network) for route in on_it]

        page.select_option("#colour", "load")
        shown = {name: times for name, times in drawn(page).items() if name.startswith("over")}
        expected = {}
        for trip in in_view:
            for ((section, _), second), riders in zip(trip.entries_s, trip.passengers, strict=True):
                exceeded = [x for x in (120, 125, 135, 150, 180) if 100 * riders > x * trip.places]
                if exceeded and section in sections:
                    name = f"over {exceeded[-1]}%".replace("120", "the limit of 120")
                    expected.setdefault(name, set()).add(second)
        assert expected.keys() == shown.keys()
        assert all(expected[name] <= shown[name] for name in shown)
        bands |= shown.keys()
    assert len(bands) > 1


def test_holds_are_reported_everywhere(visit):
    scenario, plan = parting_lines(90, max_hold_min=1)
    timetable = timetable_of(scenario, [plan], 0, HOUR)
    holds = timetable_document(answer_of(timetable))["holds"]
    assert sum(one["seconds"] for one in holds) == 2 * 3 * 90
    page = visit(answer_of(timetable).to_html())
    assert "6 of the hour's 12 trips are held" in page.inner_text("#answer")
    assert "Trains that are held" in page.inner_text("#answer")

    stop_times = zipfile.ZipFile(io.BytesIO(gtfs_zip(timetable))).read("stop_times.txt").decode()
    rows = csv.DictReader(stop_times.splitlines())
    standing = [row["trip_id"] for row in rows if row["arrival_time"] < row["departure_time"]]
    assert standing == [one["trip"] for one in holds]
