"""Small files that are easy to misread. Each gives the right trips, or a question."""

import pytest

from tests.inputs.samples import LONG, MATRIX, NAMES, TRIPS, text
from throughrun_moo import InputError, load_scenario

WINDOW = 'window = ["08:00", "09:00"]'
BANDS = "Time,trips / 07:00-10:00,300 / 10:00-16:00,120"
NESTED = "Time,trips / 07:00-10:00,300 / 08:00-09:00,150"
QUARTERS = "Time,trips / 08:00,10 / 08:15,10 / 08:30,10 / 08:45,10 / 09:00,10"


@pytest.fixture
def read(example):
    """Rows between slashes. Each gets the same origin and destination."""

    def load(rows, keys=""):
        header, *body = rows.split(" / ")
        lines = [f"origin,destination,{header}", *(f"P00,Q01,{row}" for row in body)]
        return load_scenario(example.write("x.csv", "\n".join(lines)).demand("x.csv", keys).toml)

    return load


@pytest.mark.parametrize(
    ("rows", "keys", "trips", "note"),
    [
        ("Hour,trips / 5-6am,10 / 5-6pm,700", 'where = { Hour = "5-6pm" }', 700, None),
        ("Hour,trips / 11-12pm,1 / 11:00-12:00 AM,7", "where = { Hour = 11 }", 1, None),
        ("Hour,trips / 07:00-07:59,1 / 08:00-08:59,7", WINDOW, 7, None),
        (BANDS, 'window = ["07:00", "10:00"]', 100, None),
        (BANDS, 'where = { Time = "07:00-10:00" }', 300, "demand.hours = 3"),
        (QUARTERS, 'where = { Time = "08:00-09:00" }', 40, None),
        (QUARTERS, 'where = { Time = "08:00" }', 10, "demand.hours = 0.25"),
        (QUARTERS, 'window = ["08:00", "10:00"]', 25, "only from 08:00 to 09:15"),
        (
            "Weekday,Hour,trips / Mon,8,10 / Tue,8,10",
            WINDOW + '\nwhere = { Weekday = ["Mon", "Tue"] }',
            10,
            None,
        ),
        ("trips,Travel Time / 10,12.5 / 5,9", "", 15, "'Travel Time'"),
        ("trips,Time / 10,12.5 / 5,9.5", 'columns = { time = "" }', 15, "'Time'"),
        ("Type,trips / All,10 / All,5", "", 15, "'Type'"),
        ("交易日期,进站时间 / 20250813,080311 / 20250813,85959 / 20250813,90000", WINDOW, 2, None),
        ("Time / 0800 / 859 / 2000", WINDOW, 2, None),
        ("进站时间 / 2025/8/13 上午8:03:11 / 2025/8/13 下午8:03:11", WINDOW, 1, None),
        ("Time / 2025-08-13T08:03:11-05:00 / 2025-08-13T09:00:00-05:00", WINDOW, 1, "time zone"),
        (
            "Time,trips / 2025-08-13 08:00-05:00,7 / 2025-08-13 09:00-05:00,1",
            WINDOW,
            7,
            "time zone",
        ),
        ("Time,trips / 08:00:00-05:00,7 / 09:00:00-05:00,1", WINDOW, 7, "time zone"),
        ("Time,trips / 08:00+05:30,7 / 09:00+05:30,1", WINDOW, 7, "time zone"),
        ("Time,trips / 22:00-05:00,70 / 05:00-22:00,1", 'window = ["22:00", "05:00"]', 10, None),
        ("Hour Ending,trips / 8,1 / 9,7", WINDOW, 7, "the end of the 60 minutes"),
        ("Hour Ending,trips / 8,1 / 9,7", 'where = { "Hour Ending" = 9 }', 7, "the end of"),
        ("HE,trips / 1,1 / 24,7", 'window = ["23:00", "24:00"]', 7, "the end of"),
        ("Hour,trips / HE08,1 / HE09,7", WINDOW, 7, None),
        ("Interval ending,trips / 08:00,1 / 08:30,3 / 09:00,4", WINDOW, 7, "the end of the 30"),
        (
            "Hour ending,trips / 2025-08-13 00:00,1 / 2025-08-13 01:00,1 / 2025-08-14 00:00,7",
            'window = ["2025-08-13 23:00", "2025-08-14 00:00"]',
            7,
            "the end of",
        ),
        ("Time,trips / 00:00-24:00,99 / 00:00-01:00,7", 'window = ["00:00", "01:00"]', 7, None),
        ("Start time,End time,trips / 07:00,10:00,300", 'window = ["07:00", "10:00"]', 100, None),
        ("Weekend hour,trips / 8,7 / 9,1", WINDOW, 7, None),
        ("Time,trips / 2025-08-13 08:00:00 -5:00,7", WINDOW, 7, "time zone"),
        ("created_at / 2025-08-13 08:03:11 / 2025-08-13 09:03:11", WINDOW, 1, None),
        (
            "start_time,end_time,trips / 08:00,08:20,6 / 08:45,09:10,4",
            "where = { start_time = 8 }",
            10,
            "not used",
        ),
        ("TIME_PER_HOUR,trips / 7,1 / 8,7", WINDOW, 7, None),
        ("時段,人次 / 7,1 / 8,7", WINDOW, 7, None),
        ("Time,trips / 06:00,1 / 08:00,8 / 10:00,1 / 12:00,1", WINDOW, 8, "rows every 2 hours"),
        (
            "Time,trips / 06:00,1 / 08:00,8 / 10:00,1 / 12:00,1",
            'window = ["08:00", "10:00"]',
            4,
            None,
        ),
        (
            "travel_weekday,Hour,trips / Mon,8,10 / Tue,9,1",
            WINDOW + '\nwhere = { travel_weekday = ["Mon", "Tue"] }',
            5,
            None,
        ),
        (
            "purpose,Hour,trips / Work,8,6 / Holiday,8,4",
            WINDOW + '\nwhere = { purpose = ["Work", "Holiday"] }',
            10,
            None,
        ),
        ("day,trips / Mon,8 / Tue,8", 'where = { day = ["Mon", "Tue"] }', 16, "2 listed values"),
        ("trips,Hour,Trips 24h / 7,8,99", WINDOW, 7, "not used"),
        ("trips,Capacity 08:00-09:00,Capacity 09:00-10:00 / 7,99,99", "", 7, "not used"),
        (
            "am,pm,Total / 1,2,3",
            'columns = { trips = ["am", "Total"] }\nadd_up = "pm"',
            4,
            "count twice",
        ),
        (NESTED, 'where = { Time = "08:00-09:00" }', 150, None),
        (NESTED, 'where = { Time = "07:00-10:00" }\nhours = 3', 100, "from its own rows"),
    ],
)
def test_the_right_trips(read, rows, keys, trips, note):
    scenario = read(rows, keys)
    assert scenario.demand.trips.sum() == trips
    notes = [one for one in scenario.notes + scenario.warnings if "never names" not in one]
    assert [note in one for one in notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("rows", "keys", "words"),
    [
        ("Hour,trips / 5-6am,10 / 5-6pm,700", "", "'05:00-06:00', '17:00-18:00'"),
        (BANDS, 'window = ["07:00", "08:00"]', "cuts through"),
        (BANDS, 'window = ["08:00", "09:00"]', "cuts through"),
        (
            "Paid on,Time / 2025-08-15,2025-08-13 08:03 / 2025-08-15,2025-08-14 08:03",
            WINDOW,
            "several dates",
        ),
        ("Time,value / 08:03:11,2.8 / 08:13:41,2.8", WINDOW, 'set trips = ""'),
        ("Time,Anzahl / 08:14,40 / 08:29,60", WINDOW, 'trips = "Anzahl"'),
        (NESTED, 'window = ["07:00", "10:00"]', "overlap"),
        (NESTED, 'where = { Time = ["07:00-10:00", "08:00-09:00"] }', "overlap"),
        (NESTED, "hours = 3", "overlap"),
        (
            "hour,Stamp,trips / 8,2025-08-13 08:00,1 / 8,2025-08-14 08:00,1",
            WINDOW + '\ncolumns = { time = "hour" }',
            "'Stamp' has '2025-08-13', '2025-08-14'",
        ),
        (" / ".join(["Hour,weekday_avg", *(f"8,{n}" for n in range(9))]), WINDOW, "weekday_avg"),
        ("Time,trips / 22:00-02:00,4 / 01:00-03:00,2", 'window = ["22:00", "03:00"]', "overlap"),
        ("Start time,End time,trips / 08:00,11:00,300", WINDOW, "cuts through"),
        ("Ticket,trips / Adult,7 / Child,3 / Total,10", "", "count twice"),
        *(
            (f"{name},trips / 7,1 / 8,2", "", "several dates or hours")
            for name in ("HOUR_ID", "Time Bin", "Start Hr", "时间段")
        ),
        ("日期类型,trips / 工作日,1 / 双休日,2", "", "several dates or hours"),
    ],
)
def test_a_question_instead(read, rows, keys, words):
    with pytest.raises(InputError, match=words):
        read(rows, keys)


@pytest.mark.parametrize(
    "rows",
    [
        [["", "Entry station"], *MATRIX],
        [["Rows are exit stations and columns are entry stations"], *MATRIX],
        [["Destination" * (n == 1), *row] for n, row in enumerate(MATRIX)],
        *(
            [[corner, *NAMES], *MATRIX[1:]]
            for corner in ("Arrival station", "Tap out", "DestStn", "終點")
        ),
    ],
)
def test_a_matrix_that_may_lie_the_other_way(example, rows):
    with pytest.raises(InputError, match=r"demand\.rows"):
        load_scenario(example.write("od.csv", text(rows)).toml)


def test_a_pivot_table_lies_the_usual_way(example):
    rows = [
        ["Sum of trips", "Destination"],
        ["Origin", *NAMES],
        *MATRIX[1:],
        ["合计（人次）", *[1] * 7],
    ]
    assert load_scenario(example.write("od.csv", text(rows)).toml).demand.trips[0, 1] == 173


def test_points_between_tabs_are_asked_about(example):
    example.write("od.csv", "from\tto\ttrips\nP00\tQ01\t1.234\nP00\tQ02\t2.500")
    with pytest.raises(InputError, match=r"demand\.decimal"):
        load_scenario(example.toml)


@pytest.mark.parametrize("keys", [WINDOW, 'where = { time = "08:00-09:00" }'])
def test_pairs_with_different_bands_do_not_overlap(example, keys):
    rows = [
        ("origin", "destination", "time", "trips"),
        ("P00", "Q01", "08:00-09:00", 100),
        ("Q01", "P00", "08:00-08:30", 20),
        ("Q01", "P00", "08:30-09:00", 20),
    ]
    scenario = load_scenario(example.write("od.csv", text(rows)).demand("od.csv", keys).toml)
    assert scenario.demand.trips.sum() == 140


@pytest.mark.parametrize(
    "title",
    [
        ["Name", "Survey 08:00-09:00"],
        ["Time", "08:00", "09:00"],
        ["Card", "Direction", "Time", "Date"],
    ],
)
def test_a_title_is_no_header(example, title):
    gates = [("station", "entries", "exits"), *zip(NAMES, TRIPS.sum(1), TRIPS.sum(0), strict=True)]
    for rows in (MATRIX, LONG, gates):
        scenario = load_scenario(example.write("od.csv", text([title, *rows])).toml)
        assert scenario.demand.trips.sum() == pytest.approx(TRIPS.sum())


def test_a_first_row_with_a_band_is_no_header(example):
    rows = [("a", "b", "when", "n"), *((o, d, "08:00-09:00", q) for o, d, q in LONG[1:])]
    example.write("od.csv", text(rows)).demand(
        "od.csv", "columns = { origin = 1, destination = 2, trips = 4 }"
    )
    assert load_scenario(example.toml).demand.trips.sum() == TRIPS.sum()


def test_numbered_stations_across_the_top_are_no_hours(example):
    example.write("stations.csv", "line,station,km,turnback\nA,7,0,y\nA,8,1,y\nB,8,0,y\nB,9,1,y")
    example.write("od.csv", "station,7,8,9\n7,0,8,9\n8,7,0,9\n9,7,8,0")
    assert load_scenario(example.toml).demand.trips[0].tolist() == [0, 8, 9]
