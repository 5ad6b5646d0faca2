"""Workbooks, read back by openpyxl and added up by LibreOffice."""

import csv
import io
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.browser import program_path
from tests.cases import FIXTURES
from tests.conftest import Folder
from throughrun_moo.reports.export import workbook
from throughrun_moo.reports.export.workbook import Sheet, workbook_bytes

PLAN = ("--frequencies", "8,6,5", "--cars", "6,6,6", "--no-report")
SHEETS = ["summary", "services", "loads", "stations"]


@pytest.fixture
def trunk(tmp_path):
    return Folder(shutil.copytree(FIXTURES / "trunk", tmp_path / "trunk")).rename("T1", "=1+1")


def sheets_of(path):
    book = openpyxl.load_workbook(path)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    return pd.read_excel(path, sheet_name=None, engine="openpyxl")


def summary_of(path):
    rows = openpyxl.load_workbook(path)["summary"].iter_rows(values_only=True)
    return {key: values for key, _, *values in rows}


def test_the_sums_of_a_workbook_are_the_jsons(run, trunk):
    document = run("evaluate", trunk.path, *PLAN, "--json", "--xlsx", "a.xlsx").json
    (plan,) = document["plans"]
    sheets = sheets_of("a.xlsx")
    assert list(sheets) == SHEETS
    services, loads, stations = (sheets[name] for name in SHEETS[1:])
    assert services.trains.sum() == plan["fleet_trains"]
    assert services.fleet_cars.sum() == plan["fleet_cars"]
    assert services.car_km.sum() == pytest.approx(plan["car_km"])
    assert loads.load_factor.max() == pytest.approx(plan["max_load_factor"])
    assert stations.boardings.sum() == pytest.approx(loads.alightings.sum())
    saved_h = document["baseline"]["journey_h"] - plan["journey_h"]
    assert stations.trips @ stations.saved_min / 60 == pytest.approx(saved_h)
    assert "=1+1" in set(stations.station) & set(loads["from"])
    figures = summary_of("a.xlsx")
    for key in ("journey_h", "time_h", "fleet_cars", "score"):
        assert figures[key] == pytest.approx([document["baseline"][key], plan[key]])

    first = Path("a.xlsx").read_bytes()
    run("evaluate", trunk.path, *PLAN, "--xlsx", "a.xlsx")
    assert Path("a.xlsx").read_bytes() == first


def test_libreoffice_adds_them_up_alike_and_keeps_names_as_text(run, trunk, tmp_path):
    if not (office := program_path("LIBREOFFICE", "soffice", "libreoffice")):
        pytest.skip("no LibreOffice on the PATH; install it, or name it in LIBREOFFICE")
    (plan,) = run("evaluate", trunk.path, *PLAN, "--json", "--xlsx", "a.xlsx").json["plans"]
    book = openpyxl.load_workbook("a.xlsx")
    sums = ["=SUM(services!G:G)", "=SUM(services!I:I)", "=MAX(loads!F:F)"]
    book.create_sheet("sums").append(sums)
    book.save("b.xlsx")
    every_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,true,true,false,false,false,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", every_sheet, "a.xlsx", "b.xlsx"]
    subprocess.run(command, check=True, capture_output=True, timeout=120)

    def rows(name):  # text is quoted, and numbers are not
        lines = Path(name).read_text(encoding="utf-8").splitlines()
        return list(csv.reader(lines, quoting=csv.QUOTE_NONNUMERIC))

    expected = [plan["fleet_trains"], plan["car_km"], plan["max_load_factor"]]
    assert rows("b-sums.csv") == [pytest.approx(expected)]
    assert sum(row[8] for row in rows("a-services.csv")[1:]) == pytest.approx(plan["car_km"])
    assert "=1+1" in [row[0] for row in rows("a-stations.csv")]


@pytest.mark.parametrize(
    ("command", "option"),
    [
        (("evaluate", *PLAN), "--trips"),
        (("evaluate", *PLAN), "--loads"),
        (("improve", "--changes", 1, "--no-report"), "--save-services"),
        (("weighted", "--extra", 0, "--method", "exact", "--no-report"), "--csv"),
        (("timetable", *PLAN, "--end", "07:20"), "--csv"),
    ],
)
def test_any_table_is_a_workbook_if_its_name_says_so(run, trunk, brief_spacing, command, option):
    name, *rest = command
    for file in ("t.csv", "t.XLSX"):
        assert run(name, trunk.path, *rest, option, file).status == 0
    (table,) = sheets_of(io.BytesIO(Path("t.XLSX").read_bytes())).values()
    as_csv = pd.read_csv("t.csv").replace("'=1+1", "=1+1")
    pd.testing.assert_frame_equal(table, as_csv, check_dtype=False)


def test_services_come_back_from_a_workbook_that_labels_its_demand(run):
    arguments = "--changes", 1, "--json", "--no-report", "--save-services", "plan.xlsx"
    saved = run("improve", "demo-network", *arguments).json["recommended"]
    assert "invented" in sheets_of("plan.xlsx")["demand"].note[0]
    again = run("evaluate", "demo-network", "--services", "plan.xlsx", "--json", "--no-report")
    assert again.json["plans"][0]["services"] == saved["services"]


def test_a_front_a_day_and_a_timetable_have_their_sheets(run, brief_spacing):
    front = run("pareto", "--method", "exact", "--json", "--no-report", "--xlsx", "f.xlsx").json
    assert len(sheets_of("f.xlsx")["front"]) == len(front["plans"])
    assert any("reconstructed" in str(line) for line in summary_of("f.xlsx"))

    day = run("day", "beijing-day", "--json", "--no-report", "--xlsx", "d.xlsx").json
    by_period = sheets_of("d.xlsx")["services"].groupby("period", sort=False).car_km.sum()
    expected = {period["name"]: period["plan"]["car_km"] for period in day["periods"]}
    assert by_period.to_dict() == pytest.approx(expected)
    assert summary_of("d.xlsx")["car_km"][1] == pytest.approx(day["car_km"])

    arguments = "--frequencies", "19,22", "--cars", "6,6", "--end", "07:20", "--no-report"
    timetable = run("timetable", *arguments, "--json", "--xlsx", "t.xlsx").json
    sheets = sheets_of("t.xlsx")
    assert list(sheets) == [*SHEETS, "calls"]
    assert sheets["calls"].trip.nunique() == timetable["trips"]


def test_the_summary_says_on_which_dates_a_plan_fails(run, study):
    plan = "--frequencies", "6,6", "--cars", "3,3", "--period", "09:00", "--across", "Date"
    document = run("evaluate", study.path, *plan, "--json", "--no-report", "--xlsx", "a.xlsx").json
    assert document["across"]["overloaded"]
    assert document["across"]["verdict"] in summary_of("a.xlsx")


def test_text_stays_text_and_a_long_table_goes_on(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 6)
    names = ["=1+1", "+A1", "@x", "{=1}", "https://example.org", "<r>&</r>", "007", " a ", "北京"]
    content = workbook_bytes([Sheet("t", [["name", "n"], *([name, 1] for name in names)])])
    assert list(sheets_of(io.BytesIO(content))) == ["t", "t 2", "t 3"]
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert [row[0] for sheet in book for row in list(sheet.values)[1:]] == names
