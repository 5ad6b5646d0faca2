"""What only a spreadsheet can do to a table."""

import datetime as dt
import io
import zipfile

import openpyxl
import pytest
import xlwt

from tests.inputs.samples import LONG, MATRIX, PAIRS, multiple, xlsx


def changed(content, change):
    book = openpyxl.load_workbook(io.BytesIO(content))
    change(book)
    book.save(out := io.BytesIO())
    return out.getvalue()


def old_book(change, rows=LONG):
    book = xlwt.Workbook()
    sheet = book.add_sheet("OD", cell_overwrite_ok=True)
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    change(book, sheet)
    book.save(out := io.BytesIO())
    return out.getvalue()


def test_merged_cells_are_filled_in_every_column(read):
    """Each origin has six rows."""
    rows = [(*LONG[0], "period"), *((*row, "AM") for row in PAIRS), (*PAIRS[0], "PM")]
    origins = [f"A{top}:A{top + 5}" for top in range(2, 44, 6)]
    keys = 'where = { period = "AM" }'
    assert multiple(read(xlsx(*origins, "D2:D43", OD=rows), keys)) == 1

    def merge(_, sheet):
        for row in range(1, 43):
            sheet.write(row, 3, "")
        sheet.write_merge(1, 42, 3, 3, "AM")

    assert multiple(read(old_book(merge, rows), keys)) == 1


def test_a_merged_title_or_footnote_stays_one_cell(read):
    assert multiple(read(xlsx("A1:C1", "A45:C45", OD=[["Trips"], *LONG, ["Source: gates"]]))) == 1


def test_a_merged_count_is_not_silently_doubled(read):
    same = read(xlsx("C2:C3", OD=[LONG[0], PAIRS[0], *PAIRS]))
    assert (multiple(same), same.warnings) == (1, ())
    for content in (xlsx("C2:C3", OD=LONG), xlsx("C2:D2", OD=MATRIX)):
        assert "row 2: merged cells hold a count" in read(content).warnings[0]


@pytest.mark.parametrize(
    ("eight", "nine"),
    [
        (dt.time(7, 59, 59, 997_000), dt.time(8, 59, 59, 997_000)),
        (
            dt.datetime(2025, 8, 13, 7, 59, 59, 997_000),
            dt.datetime(2025, 8, 13, 8, 59, 59, 997_000),
        ),
        (45882.3333333, 45882.3749999),
    ],
)
def test_times_round_to_the_second(read, eight, nine):
    rows = [(*LONG[0], "time"), *((*row, eight) for row in PAIRS), (*PAIRS[0], nine)]
    assert multiple(read(xlsx(OD=rows), 'window = ["08:00", "09:00"]')) == 1


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_when_named(read, state):
    content = xlsx(Now=LONG, Old=[*LONG, *PAIRS])
    content = changed(content, lambda book: setattr(book["Old"], "sheet_state", state))
    assert multiple(read(content)) == 1
    assert multiple(read(content, 'sheet = "old"')) == 2


def test_an_old_workbook_hides_sheets_and_holds_errors_too(refusal):
    def hide(book, sheet):
        sheet.visibility = 1
        book.add_sheet("Notes").write(0, 0, "Read me")

    assert "hidden sheet(s) 'OD'" in refusal(old_book(hide))
    broken = old_book(lambda _, sheet: sheet.row(3).set_cell_error(2, "#DIV/0!"))
    assert "row 4, column 'trips': '#DIV/0!' is not a number" in refusal(broken)


@pytest.mark.parametrize("rows", [LONG, MATRIX], ids=["long", "matrix"])
@pytest.mark.parametrize("cell", ["A1048576", "Z1048576", "XFD1048576"])
def test_a_stray_cell_far_away_changes_nothing(read, rows, cell):
    content = changed(xlsx(OD=rows), lambda book: book["OD"].__setitem__(cell, "x"))
    assert multiple(read(content)) == 1


def test_a_faulty_cell_keeps_its_row_number_beside_a_stray_one(refusal):
    content = xlsx(OD=[*LONG, [], ("P00", "P01", "many")])
    content = changed(content, lambda book: book["OD"].__setitem__("Z1000000", "x"))
    assert "row 45, column 'trips'" in refusal(content)


def test_an_unused_sheet_is_never_decoded(read):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(xlsx(OD=LONG, Junk=LONG))) as book,
        zipfile.ZipFile(out, "w") as copy,
    ):
        for name in book.namelist():
            copy.writestr(name, b"<broken" if name.endswith("sheet2.xml") else book.read(name))
    scenario = read(out.getvalue(), 'sheet = "OD"')
    assert (multiple(scenario), scenario.warnings) == (1, ())


def test_a_summary_sheet_does_not_compete_with_the_demand(read):
    assert multiple(read(xlsx(Summary=[("Station", "Passengers"), ("P00", 5)], OD=LONG))) == 1
