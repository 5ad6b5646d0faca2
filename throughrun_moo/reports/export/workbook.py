"""Tables as an Excel workbook, in which numbers are numbers and text is never a formula."""

import datetime as dt
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice
from numbers import Real
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from throughrun_moo.domain.errors import InputError

Row = Sequence[object]

MOST_ROWS = 2**20
"""Of a worksheet, in Excel and LibreOffice."""
_MEASURED_ROWS = 200
_WIDTHS = (9, 45)  # in characters
_CREATED = dt.datetime(2000, 1, 1)  # so that the same result gives the same bytes


class Sheet(NamedTuple):
    """One table. Its first row holds the headings."""

    name: str
    rows: Iterable[Row]
    preface: Sequence[str] = ()
    """Lines of text to stand above it."""


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    """A worksheet for each table. One that is too long goes on in `NAME 2`, and so on."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    content = io.BytesIO()
    try:
        with TemporaryDirectory() as folder:  # rows wait there, and not in memory
            workbook = Workbook(content, {"constant_memory": True, "tmpdir": folder})
            workbook.set_properties({"created": _CREATED})
            for sheet in chain.from_iterable(map(_within_limit, sheets)):
                _write(workbook, sheet)
            workbook.close()
    except (OSError, FileCreateError) as error:
        raise InputError(
            f"the workbook cannot be made ({error}). Make room in the folder for temporary files, "
            "or name another in TMPDIR."
        ) from None
    return content.getvalue()


def _within_limit(sheet: Sheet) -> Iterator[Sheet]:
    """Each must be written before the next is asked for."""
    rows = iter(sheet.rows)
    headings = next(rows)
    room = MOST_ROWS - len(sheet.preface) - 2
    yield sheet._replace(rows=chain([headings], islice(rows, room)))
    for number, first in zip(count(2), rows, strict=False):
        yield Sheet(f"{sheet.name} {number}", chain([headings, first], islice(rows, room - 1)))


def _write(workbook: Any, sheet: Sheet) -> None:
    worksheet = workbook.add_worksheet(sheet.name)
    bold = workbook.add_format({"bold": True})
    for number, line in enumerate(sheet.preface):
        worksheet.write_string(number, 0, line, None if number else bold)
    top = len(sheet.preface) + bool(sheet.preface)
    if not top:
        worksheet.freeze_panes(1, 0)

    rows = iter(sheet.rows)
    first_rows = list(islice(rows, _MEASURED_ROWS))
    for column, cells in enumerate(zip(*first_rows, strict=True)):
        longest = max(len(cell) if isinstance(cell, str) else 0 for cell in cells)
        worksheet.set_column(column, column, min(max(longest, _WIDTHS[0]), _WIDTHS[1]) + 2)
    for number, row in enumerate(chain(first_rows, rows), start=top):
        for column, value in enumerate(row):
            _write_cell(worksheet, number, column, value, bold if number == top else None)


def _write_cell(worksheet: Any, row: int, column: int, value: object, style: Any) -> None:
    """Never by `write`, which makes formulas and links of some text."""
    if isinstance(value, bool):
        worksheet.write_boolean(row, column, value)
    elif isinstance(value, Real):
        if math.isfinite(value):
            worksheet.write_number(row, column, value)
    elif value is not None and value != "":
        worksheet.write_string(row, column, str(value), style)
