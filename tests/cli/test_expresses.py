"""Expresses from a planner's files to the terminal, the pages and the files that are written."""

import csv
import io
import shutil
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.conftest import FIXTURES, Folder

HEADER = "service,from,to,frequency,cars,skips\n"
OWN = "Red,,,4,6,\nBlue,,,6,6,\nCross,,,5,6,\n"
DEMO = HEADER + "Coast,,,6,6,\nMetro,,,8,6,\nFast,Seaton,City Hall,6,6,Heath; dunes;Saltmarsh\n"
SKIPS = ["Dunes", "Saltmarsh", "Heath"]


@pytest.fixture
def trunk(tmp_path):
    folder = Folder(shutil.copytree(FIXTURES / "trunk", tmp_path / "trunk"))
    folder.edit("scenario.toml", "[operation]", "[operation]\nstop_min = 1")
    folder.write("plan.csv", f"{HEADER}{OWN}Fast,N0,E1,3,6,T1;E0\n")
    return folder


@pytest.fixture
def demo(run):
    Path("fast.csv").write_text(DEMO)
    return "demo-express", "--services", "fast.csv"


@pytest.mark.parametrize("tables", ["", "\n[crowding]\nseats = 48\n"], ids=["plain", "crowded"])
def test_a_given_express_works_in_every_command(run, trunk, tables):
    trunk.append(tables)
    given = run("evaluate", "trunk", "--services", "trunk/plan.csv", "--json")
    (record,) = given.json["plans"]
    assert [service["skips"] for service in record["services"]] == [[], [], [], ["T1", "E0"]]
    assert record["journey_h"] - record.get("crowding_h", 0) == pytest.approx(12_758, rel=2e-3)
    Path("saved.json").write_text(given.out)
    assert run("evaluate", "trunk", "--result", "saved.json", "--json").json["plans"] == [record]
    options = run("compare", "trunk", "trunk/plan.csv", "saved.json", "--json").json["options"]
    assert [option["plan"] for option in options] == [record, record]
    timetable = run("timetable", "trunk", "--result", "saved.json", "--json").json
    assert timetable["patterns"][0]["plan"] == record


@pytest.mark.parametrize(
    ("edit", "rows", "words"),
    [
        ("", OWN + "Fast,N0,E1,3,6,T1", ["plan.csv", "'Fast' skips stations", "stop_min"]),
        ("stop_min = 1", OWN + "Fast,N0,E1,3,6,E1", ["plan.csv, row 5", "skips 'E1'"]),
        ("stop_min = 1", OWN + "Fast,N0,E1,3,6,W1", ["plan.csv, row 5", "not on its route"]),
        ("stop_min = 1", OWN + "Fast,N0,E1,3,6,T9", ["plan.csv, row 5", "'T9' is no station"]),
        ("stop_min = 1", OWN + 'Fast,N0,E1,3,6,"T1,E0"', ["row 5", "as in 'T1;E0'"]),
        ("stop_min = 2", OWN + "Fast,N0,E1,3,6,E0", ["plan.csv", "saves 2 min", "1.61 min"]),
        ("stop_min = 1", OWN.replace("4,6,", "4,6,E0"), ["plan.csv", "no train stops at 'E0'"]),
    ],
)
def test_bad_skips_are_status_2(run, trunk, edit, rows, words):
    trunk.edit("scenario.toml", "stop_min = 1", edit)
    trunk.write("plan.csv", HEADER + rows)
    outcome = run("evaluate", "trunk", "--services", "trunk/plan.csv")
    assert outcome.status == 2
    assert [word for word in words if word not in " ".join(outcome.err.split())] == []


def test_a_row_that_skips_and_has_no_name_is_not_the_lines_own(run, trunk):
    trunk.write(
        "plan.csv", "line,tph,cars,Skipped stops\nRed,4,6,\nBlue,4,6,\nCross,5,6,\nRed,3,6,E0"
    )
    (record,) = run("evaluate", "trunk", "--services", "trunk/plan.csv", "--json").json["plans"]
    assert [one["name"] for one in record["services"]] == ["Red", "Blue", "Cross", "Red express"]


def test_the_answer_says_who_gains_who_loses_trains_and_the_track(run, demo):
    words = run("evaluate", *demo).words
    assert "Trips from Seaton gain most" in words
    assert "The express saves 3.75 min end to end." in words
    assert "Fewer trains stop at Dunes, Saltmarsh and Heath (6 an hour, not 10)" in words
    # 12 headways of 150 s, and 6 gaps of 225 s.
    assert "the track of 2.5 trains, and 88% of the hour is taken between Seaton" in words
    assert "must leave it a gap" not in words
    Path("fast.csv").write_text(DEMO.replace("Coast,,,6", "Coast,,,9"))
    assert (
        "At Seaton, other trains must leave it a gap of 8.8 min, not 6.7"
        in run("evaluate", *demo).words
    )


def test_a_search_says_when_expresses_do_not_pay(run, trunk):
    trunk.edit("scenario.toml", "[extra]", "[extra]\nexpress = true")
    found = run("weighted", "trunk", "--evaluations", 1500, "--weights", "1,0,0,0")
    assert "Expresses do not pay at these weights." in found.words
    assert (
        "Within one change, no new express does better."
        in run("improve", "trunk", "--changes", 1).words
    )


def test_improve_says_when_an_express_hardly_pays(run):
    Path("slow.toml").write_text('extends = "demo-express"\n[operation]\nstop_min = 0.3')
    words = run("improve", "slow.toml", "--evaluations", 1000).words
    assert "Expresses hardly pay here: they save under 1% of the mean journey. Without" in words


def test_a_search_says_when_expresses_pay_at_the_riders_cost(run):
    found = run("weighted", "demo-express", "--weights", "1,1,1,1").words
    assert "Expresses pay at these weights. But the mean journey is 0." in found


def with_baseline(table):
    Path("today.csv").write_text(table)
    Path("own.toml").write_text('extends = "demo-express"\n[baseline]\nservices = "today.csv"')
    return "own.toml"


def test_nothing_is_said_of_an_express_that_stays_as_it_is(run):
    Path("plan.csv").write_text(DEMO.replace("Metro,,,8", "Metro,,,9"))
    assert "express" not in run("evaluate", with_baseline(DEMO), "--services", "plan.csv").words


def test_a_line_whose_own_trains_skip_stays_itself_beside_its_locals(run):
    rows = "Coast,,,6,6,Dunes\nLocal,Seaton,Gateway,4,6,\nMetro,,,12,6,\n"
    given = run("evaluate", with_baseline(HEADER + rows), "--frequencies", "10,12", "--cars", "6,6")
    assert "Coast 6 an hour 10 an hour, stopping everywhere" in given.words
    assert "Local: Seaton to Gateway 4 an hour withdrawn" in given.words
    assert "Set extra.allow_baseline = true" in " ".join(given.err.split())
    Path("own.toml").write_text(Path("own.toml").read_text() + "\n[extra]\nallow_baseline = true")
    check = run("check", "own.toml", "--json").json
    assert check["warnings"] == []
    assert "Local" in [route["name"] for route in check["candidates"]]


def test_a_timetable_says_when_its_waits_undo_the_gain(run, demo):
    assert "as much as the plan saves" not in run("timetable", *demo).words
    skips = "Heath;Fairfield;Quarry;Waterworks;Allotments;College;Theatre;Exchange"
    rows = f"Coast,,,8,4,\nMetro,,,10,4,\nFast,Millbrook,City Hall,4,6,{skips}"
    Path("fast.csv").write_text(HEADER + rows)
    assert "That is as much as the plan saves, or more." in run("timetable", *demo).words


def test_the_order_of_trains_is_not_claimed_between_the_laps_of_a_ring(run, brief_spacing):
    Path("ring.toml").write_text('extends = "demo-network"\n[operation]\nstop_min = 0.75')
    rows = "Red,,10,6,\nBlue,,8,6,\nGreen,,10,6,\nCircle,,6,4,\nFast,Circle,4,4,Park;Library"
    Path("ring.csv").write_text(f"service,line,frequency,cars,skips\n{rows}")
    words = run("timetable", "ring.toml", "--services", "ring.csv").words
    assert "A train between two laps may be passed." in words


def test_files_have_only_the_calls(run, tmp_path, demo):
    feed = '[gtfs]\nagency_name = "A"\nagency_url = "https://example.org"\ntimezone = "UTC"'
    Path("feed.toml").write_text(f'extends = "demo-express"\n{feed}')
    files = "--csv", "calls.csv", "--gtfs", "feed.zip", "--xlsx", "book.xlsx"
    assert "None overtakes" in run("timetable", "feed.toml", *demo[1:], *files).words
    calls = list(csv.DictReader(io.StringIO(Path("calls.csv").read_text("utf-8-sig"))))
    stops = [row["station"] for row in calls if row["trip"] == "Fast-up-1"]
    assert stops[:4] == ["Seaton", "Sandbank", "Millbrook", "Birchwood"]
    assert len(stops) == 13
    with zipfile.ZipFile("feed.zip") as archive:
        assert archive.read("stop_times.txt").decode().count("Fast-up-1,") == 13
    book = load_workbook("book.xlsx")
    rows = [row for row in book["calls"].values if row[0] == "Fast-up-1"]
    assert [row[3] for row in rows] == stops
    assert list(book["services"].values)[-1][-1] == ";".join(SKIPS)


def test_maps_and_strips_show_the_stations_passed(run, demo, visit):
    run("evaluate", *demo, "--report", "plan.html")
    page = visit(Path("plan.html").resolve())
    marks = page.locator("#plan-view .map").first.locator(".passing title").all_text_contents()
    assert [text.split(":")[0] for text in marks] == SKIPS
    assert page.locator(".strip .stop:has-text('no stop') b").all_text_contents() == SKIPS
    with page.expect_download() as download:
        page.get_by_text("Download services").first.click()
    assert f"Fast,Seaton,City Hall,,6,6,{';'.join(SKIPS)}" in download.value.path().read_text()


def test_the_diagram_marks_passing_trains_and_the_boards_leave_them_out(run, demo, visit):
    run("timetable", *demo, "--report", "times.html")
    page = visit(Path("times.html").resolve())
    passed_km = page.evaluate("byId('line-0').data.find((one) => one.mode === 'markers').y")
    assert set(passed_km) == {7, 10, 17.5}
    for station, is_called_at in (("Dunes", False), ("Millbrook", True)):
        page.select_option("#station", label=station)
        assert ("Fast" in page.inner_text("#departures")) == is_called_at
