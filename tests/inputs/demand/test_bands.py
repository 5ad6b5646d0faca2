"""A column for each hour or band. The second column holds the example, and the others more."""

import datetime as dt

import pytest

from tests.inputs.samples import NAMES, PAIRS, TRIPS, multiple, suggested, text, xlsx
from throughrun_moo import load_scenario
from throughrun_moo.inputs.scenario import load_across

WINDOW = 'window = ["08:00", "09:00"]'
GATES = list(zip(NAMES, TRIPS.sum(axis=1).tolist(), TRIPS.sum(axis=0).tolist(), strict=True))


def wide(*headings):
    return [("From", "To", *headings), *((o, d, 3 * q, q, 5 * q) for o, d, q in PAIRS)]


def assert_gates(scenario):
    assert scenario.demand.trips.sum(axis=1) == pytest.approx(TRIPS.sum(axis=1))
    assert scenario.demand.trips.sum(axis=0) == pytest.approx(TRIPS.sum(axis=0))
    assert scenario.demand.basis == "estimated"


@pytest.mark.parametrize(
    "headings",
    [
        (7, 8, 9),
        ("07", "08", "09"),
        ("H07", "H08", "H09"),
        ("hour_7", "hour_8", "hour_9"),
        ("trips_07", "trips_08", "trips_09"),
        ("7am", "8am", "9am"),
        ("7-8", "8-9", "9-10"),
        ("07:00", "08:00", "09:00"),
        ("0700", "0800", "0900"),
        ("0700-0800", "0800-0900", "0900-1000"),
        ("07:00-07:59", "08:00-08:59", "09:00-09:59"),
        ("07:00:00~07:59:59", "08:00:00~08:59:59", "09:00:00~09:59:59"),
        ("07시-08시", "08시-09시", "09시-10시"),
        ("7时", "8时", "9时"),
        ("HE8", "HE9", "HE10"),
        ("Hour ending 08:00", "Hour ending 09:00", "Hour ending 10:00"),
        ("Early (05:00-08:00)", "Peak (08:00-09:00)", "Day (09:00-16:00)"),
        (dt.time(7), dt.time(8), dt.time(9)),
    ],
    ids=lambda headings: str(headings[1]),
)
def test_a_window_selects_the_columns(read, refusal, paste, headings):
    content = xlsx(OD=wide(*headings)) if isinstance(headings[0], dt.time) else wide(*headings)
    assert multiple(read(content, WINDOW)) == 1
    assert [multiple(paste(one)) for one in suggested(refusal(content))] == [1, 1]


def test_other_selections(read, refusal, example):
    rows = wide(7, 8, 9)
    assert multiple(read(rows, 'window = ["07:00", "09:00"]')) == (3 + 1) / 2
    assert multiple(read(rows, "where = { hour = 9 }")) == 5
    assert multiple(read(rows, "columns = { trips = 8 }")) == 1
    assert multiple(read(rows, 'columns = { trips = ["7", "9"] }')) == 3 + 5
    assert "cuts through" in refusal(rows, 'window = ["08:30", "09:30"]')
    read(rows, WINDOW)
    _, (_, demands, _) = load_across(str(example.toml), None, "hour")
    assert {hour: d.trips.sum() / TRIPS.sum() for hour, d in demands.items()} == {
        "7": 3,
        "8": 1,
        "9": 5,
    }


@pytest.mark.parametrize(
    ("tables", "factors"),
    [
        ("[hourly]", [3, 1, 5]),
        ('[[periods]]\nname = "am"\nstart = "07:00"\nend = "09:00"', [2]),
    ],
)
def test_periods_select_the_columns(example, tables, factors):
    scenario = load_scenario(example.write("od.csv", text(wide(7, 8, 9))).append(tables).toml)
    assert [multiple(period) for period in scenario.periods] == factors


def test_quarters_add_up_to_their_hour(read):
    assert multiple(read(wide("07:45", "08:00", "08:15"), 'window = ["08:00", "08:30"]')) == 12


def test_a_total_beside_the_bands_is_read_only_when_asked_for(read, refusal):
    header, *rows = wide("07:00-08:00", "08:00-09:00", "09:00-10:00")
    rows = [(*header, "Total trips"), *((*row, sum(row[2:])) for row in rows)]
    assert "several dates or hours" in refusal(rows)
    assert multiple(read(rows, WINDOW)) == 1
    assert multiple(read(rows, "hours = 3")) == 3
    assert multiple(read(rows, 'columns = { trips = "Total trips" }')) == 9


def test_overlapping_and_repeated_columns_are_refused(refusal, paste):
    message = refusal(
        wide("07:00-10:00", "08:00-09:00", "10:00-11:00"), 'window = ["07:00", "10:00"]'
    )
    assert "07:00-10:00 and 08:00-09:00 overlap" in message
    assert multiple(paste(suggested(message)[0])) == 1
    message = refusal(wide("Adult 07:00", "Adult 08:00", "Child 08:00"), WINDOW)
    assert "both count 08:00-09:00" in message
    assert multiple(paste(suggested(message)[0])) == 1


@pytest.mark.parametrize(
    "headings", [(2015, 2020, 2025), (1, 2, 3), ("Zone 1", "Zone 2", "Zone 3")]
)
def test_other_numbered_columns_are_no_hours(refusal, paste, headings):
    message = refusal(wide(*headings))
    assert "no column is headed 'trips'" in message
    assert multiple(paste(suggested(message)[0])) == 3


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ([("Station", "In 7", "Out 7", "In 8", "Out 8")], ()),
        (
            [
                (
                    "역명",
                    "07시-08시 승차인원",
                    "07시-08시 하차인원",
                    "08시-09시 승차인원",
                    "08시-09시 하차인원",
                )
            ],
            (),
        ),
        ([("Station", 7, "", 8, ""), ("", "Entries", "Exits", "Entries", "Exits")], ()),
        ([("Station", 7, "", 8, ""), ("", "In", "Out", "In", "Out")], ("A2:A3", "B2:C2", "D2:E2")),
        ([("", "07:00", "07:00", "08:00", "08:00"), ("Station", "on", "off", "on", "off")], ()),
    ],
)
def test_entries_and_exits_side_by_side(read, header, merged):
    rows = [("Gate counts",), *header, *((name, 9, 9, ins, outs) for name, ins, outs in GATES)]
    assert_gates(read(xlsx(*merged, Gates=rows) if merged else rows, WINDOW))


def test_entries_and_exits_in_blocks_or_in_rows(read):
    header = [("", "Entries", "", "Exits", ""), ("Station", 7, 8, 7, 8)]
    assert_gates(read([*header, *((name, 9, ins, 9, outs) for name, ins, outs in GATES)], WINDOW))
    rows = [
        row
        for name, ins, outs in GATES
        for row in ((name, "승차", 9, ins), (name, "하차", 9, outs))
    ]
    assert_gates(read([("역명", "구분", "07~08", "08~09"), *rows], WINDOW, "cp949"))


def test_exits_in_a_second_table(read, refusal, example):
    entries = [("station", "n_in"), *((name, ins) for name, ins, _ in GATES)]
    exits = [("station", "n_out"), *((name, outs) for name, _, outs in GATES)]
    example.write("exits.csv", text(exits, ";"))
    assert "demand.exits" in refusal(entries)
    assert_gates(read(entries, 'exits = "exits.csv"'))
    assert_gates(read(xlsx(In=entries, Out=exits), 'exits = { sheet = "Out" }'))
    assert "the same table" in refusal(entries, 'exits = "demand"')
    example.write("exits.csv", text(exits[:-1]))
    assert "exits.csv has no counts for 'Q03'" in refusal(entries, 'exits = "exits.csv"')


def test_a_second_table_has_its_own_columns(refusal, paste, example):
    example.write("exits.csv", text([("stop", "Aussteiger"), *((name, n) for name, _, n in GATES)]))
    entries = [("station", "Einsteiger"), *((name, n) for name, n, _ in GATES)]
    message = refusal(entries, 'exits = "exits.csv"\ncolumns = { entries = "Einsteiger" }')
    assert_gates(paste(suggested(message)[0]))


@pytest.mark.parametrize(
    ("top", "bottom", "window"),
    [
        (("07:00", "08:00", "09:00"), ("08:00", "09:00", "10:00"), WINDOW),
        (("Hour ending", "", ""), ("08:00", "09:00", "10:00"), WINDOW),
        (("AM", "PM", ""), ("8:00", "5:00", "6:00"), 'window = ["17:00", "18:00"]'),
    ],
)
def test_a_row_above_can_move_the_times(read, top, bottom, window):
    assert multiple(read([("", "", *top), *wide(*bottom)], window)) == 1


def test_a_total_for_the_day_is_no_hour(refusal):
    assert "no row has" in refusal(wide("22:00", "23:00", "24h"), 'window = ["00:00", "01:00"]')


def test_a_subtotal_does_not_stand_in_the_way_of_its_parts(read):
    assert multiple(read(wide("07:00-08:00", "08:00-09:00", "Peak (07:00-09:00)"), WINDOW)) == 1


def test_a_window_with_a_gap_in_the_columns_is_a_warning(read):
    scenario = read(wide("07:00", "08:00", "17:00"), 'window = ["07:00", "10:00"]')
    assert "no column covers 60 of the minutes from 07:00 to 10:00" in scenario.warnings[0]


def test_going_across_long_bands_gives_trips_an_hour(read, example):
    read(wide("05:00-08:00", "08:00-09:00", "09:00-14:00"), WINDOW)
    _, (_, demands, _) = load_across(str(example.toml), None, "time")
    assert set(demands) == {"05:00-08:00", "8", "09:00-14:00"}
    assert [demand.trips.sum() for demand in demands.values()] == pytest.approx([TRIPS.sum()] * 3)


def test_a_time_above_the_second_of_its_columns_is_refused(refusal):
    header = [("Station", "", "07:00", "", "08:00"), ("", "In", "Out", "In", "Out")]
    assert "no column of" in refusal([*header, *((name, 1, 1, 1, 1) for name in NAMES)], WINDOW)


def test_entries_and_exits_above_days_are_asked_about(refusal, paste):
    header = [("", "Entry", "", "Exit", ""), ("Station", "Weekday", "Sunday", "Weekday", "Sunday")]
    message = refusal([*header, *((name, ins, 9, outs, 9) for name, ins, outs in GATES)])
    assert_gates(paste(suggested(message)[0]))


def test_exits_of_another_date_are_a_warning(read, example):
    def gates(date):
        return text([("date", "station", "count"), *((date, name, 5) for name in NAMES)])

    example.write("exits.csv", gates("2025-08-14"))
    (warning,) = read(gates("2025-08-13"), 'exits = "exits.csv"').warnings
    assert "the exits are of '2025-08-14', and the entries of '2025-08-13'" in warning
