"""Every form of demand must give the example's own matrix."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.inputs.samples import (
    CLEAN,
    LONG,
    MATRIX,
    NAMES,
    PAIRS,
    TRIPS,
    dated,
    multiple,
    text,
    xlsx,
)
from throughrun_moo import load_scenario
from throughrun_moo.inputs.tables.formats import delimited


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        (("Passengers", "Exit Station", "Entry station"), ""),
        (("客流量", "终点站", "起点站"), ""),
        (("q", "b", "a"), 'columns = { origin = "a", destination = "b", trips = "q" }'),
    ],
)
def test_columns_are_found_in_any_order(read, header, keys):
    assert multiple(read([header, *(row[::-1] for row in PAIRS)], keys, "gbk")) == 1


def test_repeats_add_up_and_totals_do_not(read):
    rows = [*LONG, *LONG, ("P00", "Total", 5), ("Total", "", 99), ("P00", "P01", "-")]
    assert multiple(read(rows)) == 2
    assert read(LONG[:2]).demand.trips.sum() == 173


def test_a_matrix_with_totals_gaps_and_exit_rows(read, refusal):
    body = [[n, *(q or "-" for q in row), sum(row)] for n, row in zip(NAMES, TRIPS.T, strict=True)]
    rows = [["Exit stations", *NAMES, "Exits"], *body, ["Entries", *TRIPS.sum(axis=1), 1]]
    assert 'demand.rows = "destination"' in refusal(rows)
    assert multiple(read(rows, 'rows = "destination"')) == 1


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ('where = { Date = "2025-08-13", Hour = 9 }', 2),
        ('where = { date = 2025-08-14, hour = "08:00" }', 3),
        ('where = { Date = "13 Aug 2025", Hour = [8, 9] }\nhours = 2', 1.5),
        ('where = { Date = "2025-08-14" }\nwindow = ["08:00", "10:00"]', 3.5),
        ('where = { Date = [2025-08-13, 2025-08-14] }\nwindow = ["09:00", "10:00"]', 3),
        ("hours = 4", 2.5),
    ],
)
def test_selections(read, keys, factor, monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_ROWS", 50)
    assert multiple(read(dated(), keys)) == factor


@pytest.mark.parametrize(
    "days",
    [
        ("13/08/2025", "01/08/2025"),
        ("8/13/2025", "8/1/2025"),
        ("13.08.25", "01.08.25"),
        ("2025/8/13", "2025/8/1"),
        ("20250813", "20250801"),
        ("2025年8月13日", "2025年8月1日"),
        ("Aug 13, 2025", "Aug 1, 2025"),
        ("2025-08-13 00:00:00", "2025-08-01 00:00:00"),
        (45882, 45870),
        (dt.date(2025, 8, 13), dt.date(2025, 8, 1)),
    ],
)
@pytest.mark.parametrize("hours", [("08", "09"), ("8:00-9:00", "9:00-10:00"), ("8 AM", "9 PM")])
def test_other_spellings_of_dates_and_hours(read, days, hours):
    content = xlsx(OD=dated(days, hours)) if isinstance(days[0], dt.date) else dated(days, hours)
    assert multiple(read(content, 'where = { Date = "2025-08-01", Hour = 8 }')) == 3


def test_day_or_month_first_is_asked_only_where_it_matters(read, refusal):
    rows, keys = dated(("01/02/2025", "02/01/2025")), 'where = { Date = "2025-02-01", Hour = 8 }\n'
    assert "demand.date_order" in refusal(rows, keys)
    assert multiple(read(rows, keys + 'date_order = "dmy"')) == 1
    assert multiple(read(rows, keys + 'date_order = "mdy"')) == 3
    assert multiple(read(rows, 'where = { Date = "02/01/2025", Hour = 8 }')) == 3


@pytest.mark.parametrize(
    ("rows", "keys", "words"),
    [
        (dated(), "", "'Date' has '2025-08-13', '2025-08-14'; 'Hour' has '8', '9'"),
        (dated(), "where = { Hour = 8 }", "'Date' has"),
        (dated(), "where = { Hour = [8, 9] }\nhours = 2", "'Date' has"),
        (dated(), "where = { Date = 2025-08-13 }\nhours = 1", "'Hour' has"),
        (dated(("Mon", "Tue"), ("AM", "PM")), "", "'Date' has 'Mon', 'Tue'; 'Hour' has 'AM', 'PM'"),
        ([("When", "x", *LONG[0]), *dated()[1:]], "", "'When' has"),
        (dated(), "where = { Date = 2025-08-13, Hour = [8, 7] }", "The values are '8', '9'"),
        (dated(), "where = { Day = 1 }", "Did you mean 'Date'?"),
        (dated(), 'window = ["08:30", "09:30"]\nwhere = { Date = 2025-08-13 }', "cuts through"),
        (dated(), 'window = ["11:00", "12:00"]', "they run from 08:00 to 09:00"),
        (dated(), 'window = ["8", "soon"]', "give a start and an end"),
        ([*dated(), ("then", 8, "P00", "P01", 1)], "", "row 170, column 'Date': 'then' is no date"),
        ([*LONG, ("P00", "P01", -3)], "", "row 44, column 'trips': -3 trips is impossible"),
        ([*LONG, ("P00", "Hubb", 3)], "", "'Hubb' is not a station of these lines. Did you mean"),
        ([*LONG, ("P00", "", 3)], "", "row 44, column 'destination': the station is missing"),
        ([*LONG, ("P00", "P01", 1, 234)], "", "beyond the last heading"),
        ([("from", "to", "Anzahl"), *PAIRS], "", 'trips = "Anzahl"'),
        ([("a", "b", "c"), *PAIRS], "", "no column is headed 'origin', 'destination'"),
        (text([*LONG, *[("北京", "上海", 1)] * 3]).encode() + b"\xff", "", "is not all utf-8 text"),
        ([("entries", "exits"), (1, 2)], "", "no column is headed 'station'"),
        (xlsx(OD=[*LONG, ("P00", "P01", "#REF!")]), "", "row 44, column 'trips': '#REF!' is not"),
        (xlsx(OD=[*MATRIX[:-1], [*MATRIX[-1][:-1], "=B2"]]), "", "'=B2 (never calculated)'"),
        ([("x", "y"), *((1, *row) for row in PAIRS)], "", "no column is headed"),
        (LONG[:1], "", "no rows below its header"),
        (LONG, 'window = ["08:00", "09:00"]', "needs a column of times"),
        (MATRIX, "where = { Hour = 8 }", "is a matrix"),
        (xlsx(Weekday=MATRIX, Sunday=MATRIX), "", "Choose one with demand.sheet"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_safely_is_refused(refusal, rows, keys, words):
    assert words in refusal(rows, keys)


def test_several_hours_counted_as_one_get_a_note(read):
    scenario = read(dated(), "where = { Date = 2025-08-13, Hour = [8, 9] }")
    assert multiple(scenario) == 3
    assert "demand.hours = 2" in scenario.notes[0]


def test_gateways_and_unknown_stations(read, example):
    example.write("gateways.csv", "station,gateway\nFar,P02\nFarther,P02\n")
    extra = [("Far", "Q01", 10), ("Far", "Farther", 7), ("P02", "Far", 1), ("Moon", "P00", 4)]
    scenario = read([*LONG, *extra], 'gateways = "gateways.csv"\ndrop_unknown = true')
    added = scenario.demand.trips - TRIPS
    assert added[2, 4] == added.sum() == 10
    assert scenario.demand.dropped == 12
    assert "4 trips of 1 unknown station(s) are dropped: 'Moon'" in scenario.notes[-1]


def test_codes_stay_codes(read, example):
    example.edit("stations.csv", "P00", "007").edit("stations.csv", "P01", "NA")
    content = text(LONG).replace("P01", "NA")
    assert multiple(read(content.replace("P00", "007"))) == 1
    assert read(content.replace("P00", "7")).network.names[:2] == ("007", "NA")


@pytest.mark.parametrize("spelling", ["%Y-%m-%d %H:%M:%S", "%d/%m/%Y %I:%M %p", "%Y%m%d%H%M%S"])
def test_journeys_are_selected_by_a_window(read, refusal, spelling):
    def journey(minute, to="Q01"):
        entry = dt.datetime(2025, 8, 13, 7, 0) + dt.timedelta(minutes=minute)
        times = (f"{t:{spelling}}" for t in (entry, entry + dt.timedelta(minutes=21)))
        return (minute, "P00", to, *times)

    header = ("card", "entry_station", "exit_station", "entry_time", "exit_time")
    rows = [header, journey(59), journey(60), journey(71, "Hub"), journey(89), journey(90)]
    assert "demand.window" in refusal(rows)
    for window in ('["08:00", "08:30"]', '["2025-08-13 08:00", "2025-08-13 08:30"]'):
        trips = read(rows, f"window = {window}").demand.trips
        assert (trips[0, 4], trips[0, 3], trips.sum()) == (4, 2, 6)  # per hour
    by_exit = 'window = ["08:00", "08:30"]\ncolumns = { time = "exit_time" }'
    assert read(rows, by_exit).demand.trips.sum() == 4
    assert read(rows, 'window = ["23:00", "08:00"]').demand.trips.sum() == pytest.approx(1 / 9)


def test_counts_are_balanced_and_labelled_everywhere(read, run, example):
    entries, exits = TRIPS.sum(axis=1), TRIPS.sum(axis=0)
    exits[2], exits[6] = exits[2] + 1000, exits[6] - 1000
    rows = [("车站", "进站量", "出站量"), *zip(NAMES, entries, 2 * exits, strict=True)]
    near, trips = (read(rows, f"decay_km = {km}").demand.trips for km in (1, 10))
    assert trips.sum(axis=1) == pytest.approx(entries)
    assert trips.sum(axis=0) == pytest.approx(exits)
    assert ((near - trips) * CLEAN.network.distances_km).sum() < 0
    done = run("pareto", example.toml, "--method", "exact", "--csv", "a.csv", "--report", "a.html")
    assert "Demand is estimated" in done.words
    assert all("estimated" in example.read(f"../a.{kind}") for kind in ("csv", "html"))
    assert run("check", example.toml, "--json").json["demand"]["basis"] == "estimated"


def test_counts_that_fit_no_matrix(refusal):
    rows = [("station", "entries", "exits"), *((name, 1, 1) for name in NAMES[1:])]
    assert "no counts for 'P00'" in refusal(rows)
    assert "No matrix fits" in refusal([*rows, ("P00", 50, 50)])


def test_a_dataframe_stands_in_for_the_file(example):
    wide = pd.DataFrame(TRIPS, index=NAMES, columns=NAMES).iloc[::-1]
    long = pd.DataFrame(PAIRS, columns=LONG[0])
    example.edit("scenario.toml", 'file = "od.csv"', "")
    for frame in (wide, long, long.set_index(["origin", "destination"])):
        assert multiple(load_scenario(example.toml, demand=frame)) == 1


def test_the_raw_bengaluru_file_gives_the_prepared_matrix(real_data, raw_bengaluru):
    raw = load_scenario(raw_bengaluru('where = { Date = "2025-08-13", Hour = 9 }'))
    assert np.array_equal(raw.demand.trips, load_scenario(real_data / "bengaluru").demand.trips)
    assert (raw.demand.trips.sum(), raw.demand.dropped) == (44_684, 39_188)


def test_the_bart_workbook_reads_as_published(real_data, example, read, refusal):
    stations = "line,station,km,turnback\nA,RM,0,y\nA,19,9,n\nA,12,10,y\nB,12,0,y\nB,EM,8,y\n"
    example.write("stations.csv", stations)
    path = real_data / "bart" / "Ridership_October2017.xlsx"
    book, keys = path.read_bytes(), 'drop_unknown = true\nsheet = "Weekday OD"\n'
    assert "'Weekday OD', 'Saturday OD', 'Sunday OD'" in refusal(book, "drop_unknown = true")
    assert "demand.rows" in refusal(book, keys)
    scenario = read(book, keys + 'rows = "destination"')
    published = pd.read_excel(path, header=1, index_col=0, engine="calamine")
    assert scenario.demand.trips[0, 3] == published.loc["EM", "RM"] != published.loc["RM", "EM"]
    total = scenario.demand.trips.sum() + scenario.demand.dropped
    assert total == pytest.approx(published.loc["Entries", "Exits"])
    assert "may hold daily trips" in " ".join(scenario.notes)
