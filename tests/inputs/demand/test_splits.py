"""Columns that split one pair or station into several rows."""

import pandas as pd
import pytest

from tests.inputs.samples import LONG, NAMES, PAIRS, dated, multiple, suggested, text
from throughrun_moo import load_scenario
from throughrun_moo.inputs.demand.long import splits as repeats
from throughrun_moo.inputs.scenario import load_across
from throughrun_moo.inputs.tables.formats import delimited


def split(heading, values, rows=LONG):
    """The whole example once for each value."""
    return [(*rows[0], heading), *((*row, value) for value in values for row in rows[1:])]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        *((name, ("a", "b")) for name in ("Period", "day_type", "WeekNo", "Season", "time band")),
        *(
            (name, (1, 2))
            for name in ("month_number", "QTR", "fiscal_year", "Stunde", "월", "季度")
        ),
        ("x", ("Weekday", "Saturday")),
        ("x", ("Fall 2031", "Spring 2032")),
        ("x", ("Jan", "Feb")),
        ("x", ("Q1", "Q2")),
        ("x", ("AM_PEAK", "MIDDAY")),
        ("x", ("2031-01", "2031-02")),
        ("x", (203101, 203102)),
        ("x", (2030, 2031)),
        ("x", ("工作日", "双休日")),
        ("x", tuple(range(5, 24))),
        ("travel_month", (1, 2)),
        ("is_weekend", ("yes", "no")),
        ("fare_period", ("Peak", "Off-peak")),
    ],
)
def test_time_needs_a_selection(refusal, paste, heading, values):
    message = refusal(split(heading, values))
    assert all(f"'{value}'" in message for value in values)
    chosen, added = map(paste, suggested(message))
    assert (multiple(chosen), multiple(added)) == (1, len(values))
    assert chosen.warnings == added.warnings == ()


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("ticket", ("Adult", "Child")),
        ("Season ticket", ("yes", "no")),
        ("pass_type", ("Week", "Month")),
        ("ticket", ("Single", "Daily")),
        ("类别", ("月票", "年票")),
        ("purpose", ("Work", "Holiday")),
        ("on_time", ("yes", "no")),
        ("train", (2001, 2002)),
        ("age band", ("0-17", "18-64")),
        ("avg_travel_time", (12.5, 14)),
        ('odd "name"', (1, 2)),
    ],
)
def test_anything_else_adds_up_with_a_warning(read, paste, heading, values):
    scenario = read(split("operator", ["Metro"], split(heading, values)))
    (warning,) = scenario.warnings
    assert multiple(scenario) == 2
    assert repr(heading) in warning
    assert "operator" not in warning
    settled = paste(suggested(warning)[0])
    assert (multiple(settled), settled.warnings) == (2, ())


def test_only_the_columns_that_split_are_named(read):
    header, *rows = split("ticket", ("Adult", "Child"))
    more = [(n, *row, row[0].lower(), 2.5 + n) for n, row in enumerate(rows)]
    (warning,) = read([("FID", *header, "zone", "revenue"), *more]).warnings
    assert 'demand.add_up = ["ticket"]' in warning


def test_a_column_that_varies_without_splitting_is_only_noted(read):
    rows = [(*LONG[0], "season"), *((*row, f"Fall {2000 + n}") for n, row in enumerate(PAIRS))]
    scenario = read(rows)
    assert (multiple(scenario), scenario.warnings) == (1, ())
    assert "not used: 'season'" in scenario.notes[0]


def test_a_ticket_that_is_added_up_hides_no_season(refusal):
    rows = split("season", ("Fall", "Spring"), split("ticket", ("Adult", "Child")))
    assert "'season' has" in refusal(rows, 'add_up = ["ticket"]')


def test_totals_beside_their_parts_are_never_added(refusal, paste):
    for keys in ("", 'add_up = "ticket"', 'where = { ticket = ["All", "Child"] }'):
        message = refusal(split("ticket", ("Child", "All")), keys)
        assert "count twice" in message
        assert multiple(paste(suggested(message)[0])) == 1
    assert "count twice" in refusal(split("period", ("AM", "All day")), 'add_up = ["period"]')


def test_hours_that_count_the_seasons_average_them(read, refusal):
    rows = split("season", ("Fall", "Winter", "Spring"))
    scenario = read(rows, "hours = 3")
    assert multiple(scenario) == 1
    assert "averaged over the 3 values of 'season'" in scenario.warnings[0]
    assert "'season' has" in refusal(rows, "hours = 2")


def test_dates_and_hours_can_be_added_up_too(read):
    assert multiple(read(dated(), 'add_up = ["Date"]\nwindow = ["08:00", "09:00"]')) == 1 + 3
    assert multiple(read(dated(), 'add_up = ["Date", "Hour"]')) == 1 + 2 + 3 + 4


def test_listed_peaks_are_not_days(read):
    rows = [(*row, "AM" if row[1] == 8 else "PM") for row in dated(["Mon"], (8, 17))[1:]]
    keys = 'where = { period = ["AM", "PM"] }\nwindow = ["08:00", "09:00"]'
    assert multiple(read([(*dated()[0], "period"), *rows], keys)) == 1


def test_one_suggestion_settles_every_open_column(refusal, paste):
    """Only one weekday has the hour 8, so values picked column by column would find nothing."""
    rows = [*dated(["Mon"], (6, 7)), *dated(["Tue"], (7, 8))[1:]]
    assert multiple(paste(suggested(refusal(rows))[0])) in (1, 2)


def test_counts_and_journeys_are_split_too(refusal):
    counts = [("station", "entries", "exits"), *((name, 5, 5) for name in NAMES)]
    assert "'year' has" in refusal(split("year", (2030, 2031), counts))
    journeys = [("origin", "destination", "time"), ("P00", "Q01", "08:03:11")]
    assert "'weekday' has" in refusal(split("weekday", ("Mon", "Tue"), journeys))


def test_going_across_months_still_needs_a_year(read, example):
    read(split("month", (1, 2), split("year", (2030, 2031))), "where = { year = 2031, month = 1 }")
    _, (_, demands, _) = load_across(str(example.toml), None, "month")
    assert list(demands) == ["1", "2"]
    example.edit("scenario.toml", "year = 2031, month = 1", "month = 1")
    with pytest.raises(ValueError, match="'year' has '2030', '2031'"):
        load_across(str(example.toml), None, "month")


@pytest.mark.parametrize("fewest_groups", [5, 1000], ids=["some pairs", "some rows"])
def test_a_large_table_is_judged_by_a_sample(refusal, monkeypatch, fewest_groups):
    monkeypatch.setattr(delimited, "BATCH_ROWS", 100)
    monkeypatch.setattr(repeats, "MOST_ROWS_SAMPLED", 400)
    monkeypatch.setattr(repeats, "MOST_ROWS_COMPARED", 200)
    monkeypatch.setattr(repeats, "_FEWEST_GROUPS", fewest_groups)
    assert "'week' has" in refusal(split("week", range(1, 41)))


def test_the_files_of_a_folder_split_rows_too(read, example):
    read(LONG)
    (example.path / "parts").mkdir()
    for name in ("a", "b"):
        pd.DataFrame(PAIRS, columns=LONG[0]).to_parquet(example.path / "parts" / f"{name}.parquet")
    scenario = load_scenario(example.edit("scenario.toml", '"demand"', '"parts"').toml)
    assert multiple(scenario) == 2
    assert "'(file)'" in scenario.warnings[0]


def test_cells_that_were_merged_before_an_export_are_a_warning(read):
    rows = [(*LONG[0], "period"), (*PAIRS[0], "AM"), *((*row, "") for row in PAIRS[1:])]
    assert (
        "98% of the rows are empty in 'period'"
        in read(rows, 'where = { period = "AM" }').warnings[0]
    )
    counts = [("station", "entries", "exits"), *((n, 5, 5) for n in NAMES), *[("", 5, 5)] * 7]
    assert "7 row(s) name no station" in read(text(counts)).warnings[0]
