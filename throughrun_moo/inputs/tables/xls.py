"""Workbooks in the old xls format. Unlike calamine, xlrd tells an error from an empty cell."""

import datetime as dt
import io
from typing import Any

from throughrun_moo.inputs.tables.sheets import Sheet
from throughrun_moo.inputs.tables.table import Merge

XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_LONGEST_DURATION_DAYS = 3
"""A smaller number in a date's format is a time such as 25:30, and no day of January 1900."""


class XlsBook:
    def __init__(self, content: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,  # for the merged cells
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        self.names: list[str] = self._book.sheet_names()
        # The public way to a sheet's visibility decodes the sheet.
        hiding = zip(self.names, self._book._sheet_visibility, strict=True)
        self.hidden = [name for name, hidden in hiding if hidden]

    def sheet(self, name: str) -> Sheet:
        sheet = self._book.sheet_by_name(name)
        rows = {
            number: [self._value(one) for one in sheet.row(number)]
            for number in range(sheet.nrows)
            if sheet.row_len(number)
        }
        merges = [Merge(range(*ends[:2]), range(*ends[2:])) for ends in sheet.merged_cells]
        return Sheet(rows, merges)

    def _value(self, cell: Any) -> object:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype != xlrd.XL_CELL_DATE:
            return cell.value
        try:
            if cell.value < _LONGEST_DURATION_DAYS:
                return dt.timedelta(days=cell.value)
            stamp = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        except (OverflowError, ValueError):
            return cell.value
        return stamp if cell.value % 1 else stamp.date()
