"""A worksheet as a table, whichever library read it."""

import datetime as dt
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from throughrun_moo.inputs.tables.table import Merge, Reading, Row, Table, at

_HALF_SECOND = dt.timedelta(milliseconds=500)


class Sheet(NamedTuple):
    """What a sheet holds."""

    rows: dict[int, list[object]]
    """By their number from 0. Blank rows may be absent, and rows may stop short."""
    merges: list[Merge]


class Worksheet(Table):
    """Merged cells are filled in, and times are rounded to the second."""

    def __init__(self, name: str, sheet: Sheet, reading: Reading) -> None:
        super().__init__(name, "a worksheet", reading)
        self._rows = sheet.rows
        self.merges = [merge for merge in sheet.merges if self._fill(merge)]

    def iterate(self) -> Iterator[tuple[int, Sequence[object]]]:
        for number in sorted(self._rows):
            yield number, [_rounded(value) for value in self._rows[number]]

    @cached_property
    def head(self) -> list[Row]:
        """All as wide as the widest, so that a column without a heading counts too."""
        rows = super().head
        width = max(map(len, rows), default=0)
        return [row + [""] * (width - len(row)) for row in rows]

    def _fill(self, merge: Merge) -> bool:
        """Whether any row was filled. A title or a footnote stays one cell."""
        left = merge.columns.start
        value = at(self._rows.get(merge.rows.start, ()), left)
        footnote = left == 0 and len(merge.columns) > 2 and len(merge.rows) == 1
        if value == "" or (footnote and isinstance(value, str)):
            return False
        numbers = merge.rows if len(merge.rows) < len(self._rows) else self._rows
        filled = False
        for number in numbers:
            row = self._rows.get(number, [])
            others = row[:left] + row[merge.columns.stop :]
            if number in merge.rows and any(other != "" for other in others):
                row += [""] * (merge.columns.stop - len(row))
                row[left : merge.columns.stop] = [value] * len(merge.columns)
                filled = True
        return filled


def _rounded(value: object) -> object:
    """A spreadsheet keeps times as fractions of a day, so 08:00 can be 07:59:59.997."""
    if isinstance(value, dt.datetime) and value.microsecond and value.year < dt.MAXYEAR:
        return (value + _HALF_SECOND).replace(microsecond=0)
    if isinstance(value, dt.time) and value.microsecond:
        return dt.datetime.combine(dt.date.min, value) - dt.datetime.min  # `cell` rounds this
    return value
