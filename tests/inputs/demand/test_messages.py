"""What the readers say, and that what they suggest works."""

import pytest

from tests.inputs.samples import (
    LONG,
    MATRIX,
    NAMES,
    PAIRS,
    TRIPS,
    dated,
    multiple,
    suggested,
    text,
    told,
    xlsx,
)
from throughrun_moo import InputError, load_scenario
from throughrun_moo.domain.errors import suggestion
from throughrun_moo.inputs.tables import files

STAMPS = [("When", *LONG[0]), *((f"{d} {h}:00", *rest) for d, h, *rest in dated()[1:])]
ENDING = [("Date", "Hour ending", *LONG[0]), *dated(hours=(9, 10))[1:]]


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        (dated(), ""),
        (dated(), "where = { hour = 8 }"),
        (dated(), "where = { Date = 2025-08-13 }"),
        (dated(), 'window = ["08:00", "09:00"]'),
        (dated(("01/02/2025", "02/02/2025")), ""),
        (dated(("02/02/2025", "03/02/2025")), ""),
        (dated(("Mon", "Tue"), ("AM", "PM")), ""),
        (dated(["2025-08-13"], ("08:00-09:00", "09:00-12:00")), ""),
        (dated(["2025-08-13"], ("07:00-10:00", "08:00-09:00")), ""),
        (STAMPS, ""),
        (STAMPS, "where = { When = 2025-08-13 }"),
        (ENDING, ""),
        (ENDING, "where = { Date = 2025-08-13 }"),
        (dated(["2025-08-13"]), 'window = ["08:15", "08:45"]'),
        ([("a", "b", "c"), *PAIRS], ""),
        ([("from", "to", 'An"zahl\\'), *PAIRS], ""),
        ([(*LONG[0], "trips"), *((*row, 0) for row in PAIRS)], ""),
        (PAIRS, ""),
        ([("# exported",), *((n, *row) for n, row in enumerate(PAIRS))], ""),
        (xlsx(Weekday=MATRIX, Sunday=MATRIX), ""),
        ([["Exit stations", *NAMES], *zip(NAMES, *TRIPS.tolist(), strict=True)], ""),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_suggestion_works_when_pasted(refusal, paste, rows, keys):
    message = refusal(rows, keys)
    alternatives = [one for one in suggested(message) if not one.endswith('trips = "" }')]
    factors = [multiple(paste(one)) for one in alternatives]
    assert factors[0] in (1, 2)


@pytest.mark.parametrize("place", ["name =", "[demand]", "[operation]"])
def test_a_setting_can_be_pasted_anywhere(example, place):
    example.write("od.csv", text(dated())).demand("od.csv", "where = { Date = 2025-08-13 }")
    example.edit("scenario.toml", place, f"demand.where = {{ Hour = 9 }}\n{place}")
    assert multiple(load_scenario(example.toml)) == 2


def test_a_pasted_setting_says_what_it_replaces_and_leaves_text_alone(read, paste):
    read(dated(), 'where = { Date = 2025-08-13, Hour = 8 }\nnote = """\ndemand.hours = 2\n"""')
    scenario = paste("demand.where = { Hour = 9 }")
    assert (multiple(scenario), scenario.demand.note) == (2, "demand.hours = 2")
    assert "replaces a value" in told(scenario)


def test_a_setting_pasted_under_a_period_is_its_own(example):
    period = '[[periods]]\nname = "{0}"\nstart = "{0}:00"\nend = "{1}:00"\n'
    example.write("od.csv", text(dated())).append("demand.where = { Date = 2025-08-13 }")
    example.append(period.format(8, 9) + "demand.where = { Date = 2025-08-14 }")
    scenario = load_scenario(example.append(period.format(9, 10)).toml)
    assert [multiple(one) for one in scenario.periods] == [3, 2]


@pytest.mark.parametrize(
    ("rows", "more"),
    [
        ([LONG[0], *((o, d, f"{q}x") for o, d, q in PAIRS)], 42 - 9),
        ([MATRIX[0], *([name, *"abcdefg"] for name in NAMES)], 49 - 9),
    ],
)
def test_ten_lines_of_faults_end_in_a_count(refusal, rows, more):
    lines = refusal(rows).splitlines()
    assert len(lines) == 10
    assert f"{more} more cell(s) are faulty" in lines[-1]


def test_codes_get_no_spelling_guesses():
    assert suggestion("1234", ["1235", "123"]) == suggestion("RA5", ["RA4"]) == ""
    assert "'Terminal 2'" in suggestion("Termnal 2", ["Terminal 1", "Terminal 2"])


def test_a_file_over_the_limit_is_called_too_large(example, monkeypatch):
    example.write("od.csv", text(LONG) * 20)
    monkeypatch.setattr(files, "MAX_STREAMED_BYTES", 5000)
    with pytest.raises(InputError, match=r"od\.csv is too large"):
        load_scenario(example.toml)


@pytest.mark.parametrize(("lost", "warned"), [(900, False), (950, True)])
def test_dropping_more_than_a_twentieth_is_a_warning(read, lost, warned):
    """The example has 17,543 trips, so a twentieth of all is 923."""
    matrix = [[*MATRIX[0], "Moon"], *([*row, 0] for row in MATRIX[1:]), ["Moon", lost, *[0] * 7]]
    gates = [("station", "entries", "exits"), *zip(NAMES, TRIPS.sum(1), TRIPS.sum(0), strict=True)]
    for rows in ([*LONG, ("Moon", "P00", lost)], matrix, [*gates, ("Moon", 0, lost)]):
        scenario = read(rows, "drop_unknown = true")
        assert ["5.1% of all the trips" in one for one in scenario.warnings] == [True] * warned
        assert ("'Moon'" in told(scenario)) != warned


def test_one_period_that_loses_many_trips_is_a_warning(example):
    rows = [*dated(["2025-08-13"], (8, 9, 10, 11)), ("2025-08-13", 8, "Moon", "P00", 2000)]
    example.write("od.csv", text(rows)).demand("od.csv", "drop_unknown = true")
    (warning,) = load_scenario(example.append("[hourly]").toml).warnings
    assert "10.2% of the trips from 08:00 to 09:00" in warning


def test_one_direction_in_any_order_is_a_warning(read):
    one_way = [row for row in PAIRS if row[0] < row[1]]
    assert "half the matrix is empty" in read([LONG[0], *one_way]).warnings[0]
    assert read([LONG[0], *one_way[:3]]).warnings == ()
    lower = [[*row[: n + 1], *[""] * (7 - n)] for n, row in enumerate(MATRIX[1:])]
    assert "half the matrix is empty" in read([MATRIX[0], *lower]).warnings[0]


def test_hours_that_where_leaves_out_are_not_said_to_lack_rows(study):
    scenario = load_scenario(study.edit("scenario.toml", "2025-08-12", "2025-08-12, Hour = 8").toml)
    assert [period.name for period in scenario.periods] == ["08:00"]
    assert any("no rows that demand.where selects" in note for note in scenario.notes)
