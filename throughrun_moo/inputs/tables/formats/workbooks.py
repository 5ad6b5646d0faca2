"""A workbook's worksheet as a table.

Calamine reads xlsx and the other zipped formats. xlrd reads the old xls, since it tells an error
from an empty cell there.
"""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import fromstring, iterparse

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.files import ZIP_MAGIC, read_bytes
from throughrun_moo.inputs.tables.keys import setting
from throughrun_moo.inputs.tables.table import (
    MAX_LOADED_CELLS,
    InputTable,
    MergedCells,
    Row,
    TableSpec,
    at,
)

_HALF_SECOND = dt.timedelta(milliseconds=500)
_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_LONGEST_DURATION_DAYS = 3
"""A smaller number in a date's format is a time such as 25:30, and no day of January 1900."""
_MAYBE_FAULTY = re.compile(rb't="e"|<(\w+:)?f[ >/]')
_CELL = re.compile(rb'(<(?:\w+:)?c\s[^>]*?(?<=\s)r=")([A-Z]{1,3})(\d{1,7})("[^>]*>)')
_FILLED_END = rb'"[^>]*(?<!/)>'
_FILLED_COLUMN = re.compile(rb' r="([A-Z]{1,3})\d{1,7}' + _FILLED_END)
_FILLED_ROW = re.compile(rb' r="[A-Z]{1,3}(\d{1,7})' + _FILLED_END)
_MOST_EMPTY_CELLS = 200_000
WORKBOOK_MAGIC = (ZIP_MAGIC, _XLS_MAGIC)


def open_worksheet(
    path: Path, spec: TableSpec, fits: Callable[[InputTable], int], taken: str | None
) -> InputTable:
    """The sheet that the scenario names, or else the one visible sheet that `fits` best."""
    workbook = _Workbook(path, spec)
    if spec.keys.sheet is not None:
        return workbook.named(spec.keys.sheet)
    return workbook.fitting(fits, taken)


class SheetCells(NamedTuple):
    """What a sheet holds."""

    rows: dict[int, list[object]]
    """By their number from 0. Blank rows may be absent, and rows may stop short."""
    merges: list[MergedCells]


class Worksheet(InputTable):
    """Merged cells are filled in, and times are rounded to the second."""

    def __init__(self, name: str, sheet: SheetCells, spec: TableSpec) -> None:
        super().__init__(name, "a worksheet", spec)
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

    def _fill(self, merge: MergedCells) -> bool:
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


class _Workbook:
    def __init__(self, path: Path, spec: TableSpec) -> None:
        self._path = path
        self._spec = spec
        content = read_bytes(path)
        with _decoding(str(path)):
            self._book = _XlsBook(content) if content.startswith(_XLS_MAGIC) else _XlsxBook(content)

    def named(self, wanted: str) -> InputTable:
        names = self._book.names
        alike = [name for name in names if name_key(name) == name_key(wanted)]
        if not alike:
            raise InputError(
                f"{self._path} has no sheet {wanted!r}.{suggestion(wanted, names)} "
                f"Set {self._spec.key}.sheet to one of {listing(names)}."
            )
        return self._sheet(wanted if wanted in alike else alike[0])

    def fitting(self, fits: Callable[[InputTable], int], taken: str | None) -> InputTable:
        sheets = self._visible_sheets(taken)
        ratings = {name: fits(sheet) for name, sheet in sheets.items()}
        best = max(ratings.values(), default=0)
        usable = [name for name in sheets if best > 0 and ratings[name] == best]
        usable = usable or [name for name, sheet in sheets.items() if sheet.head]
        key = f"{self._spec.key}.sheet"
        hidden = self._book.hidden
        has_keys = self._spec.has_keys
        when = f"is read only if {key} names it" if has_keys else "is not read"
        advice = []
        if hidden:
            advice.append(
                f"{self._path} has the hidden sheet(s) {listing(hidden)}. A hidden sheet {when}."
            )
        if len(usable) > 1:
            choice = f"Choose one with {setting(key, usable[0])}."
            raise InputError(
                f"{self._path} has several sheets that could be meant: {listing(usable)}. "
                + (choice if has_keys else "Save the one that is meant as a file of its own.")
            )
        if not usable:
            raise InputError(f"{self._path} has no visible sheet with a table. Add one.", *advice)
        sheet = sheets[usable[0]]
        sheet.advice = "".join(advice)
        return sheet

    def _visible_sheets(self, taken: str | None) -> dict[str, InputTable]:
        sheets = {}
        faults: list[str] = []
        for name in self._book.names:
            if name in self._book.hidden or name_key(name) == name_key(taken or ""):
                continue
            try:
                sheets[name] = self._sheet(name)
            except InputError as error:
                faults += error.problems
        if faults and not sheets:
            raise InputError(*faults)
        remedy = f" If another sheet is meant, name it with {self._spec.key}.sheet."
        for fault in faults:
            self._spec.log.warn(fault + remedy if self._spec.has_keys else fault)
        return sheets

    def _sheet(self, name: str) -> InputTable:
        title = f"{self._path}, sheet {name!r}"
        with _decoding(title):
            sheet = self._book.sheet(name)
        return Worksheet(title, sheet, self._spec)


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # on damaged bytes, the libraries raise errors of every kind
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Save it again, without a password."
        ) from None


class _XlsBook:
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

    def sheet(self, name: str) -> SheetCells:
        sheet = self._book.sheet_by_name(name)
        rows = {
            number: [self._value(one) for one in sheet.row(number)]
            for number in range(sheet.nrows)
            if sheet.row_len(number)
        }
        merges = [
            MergedCells(range(top, bottom), range(left, right))
            for top, bottom, left, right in sheet.merged_cells
        ]
        return SheetCells(rows, merges)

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


class _XlsxBook:
    def __init__(self, content: bytes) -> None:
        from python_calamine import SheetTypeEnum, SheetVisibleEnum

        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._book = _open_with_calamine(content)
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names: list[str] = [sheet.name for sheet in sheets]
        self.hidden: list[str] = [s.name for s in sheets if s.visible != SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> SheetCells:
        member = self._member(name)
        xml = self._archive.read(member) if member else b""
        numbers = sorted({int(number) - 1 for number in set(_FILLED_ROW.findall(xml))})
        columns = sorted(map(_column_number, set(_FILLED_COLUMN.findall(xml))))
        spanned = (numbers[-1] + 1) * (columns[-1] + 1) if numbers else 0
        used = len(numbers) * len(columns)
        if used > 10 * MAX_LOADED_CELLS:
            raise ValueError(f"the sheet {name!r} spreads over {used:,} cells")
        if member and spanned - used > _MOST_EMPTY_CELLS:
            # Calamine fills the whole rectangle out to a stray cell, so the gaps are closed first.
            content = self._with_member(member, _closed_up(xml, numbers, columns))
            sheet = _open_with_calamine(content).get_sheet_by_name(name)
            closed = zip(numbers, sheet.to_python(skip_empty_area=False), strict=False)
            rows = {number: _spread(row, columns) for number, row in closed}
        else:
            sheet = self._book.get_sheet_by_name(name)
            rows = dict(enumerate(sheet.to_python(skip_empty_area=False)))
        for number, column, words in _faulty_cells(xml):
            row = rows.setdefault(number, [])
            row += [""] * (column + 1 - len(row))
            row[column] = words
        merges = [
            MergedCells(range(top, bottom + 1), range(left, right + 1))
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        ]
        return SheetCells(rows, merges)

    def _member(self, name: str) -> str | None:
        """Where a sheet's XML is in the archive. None in other formats than xlsx."""
        archive = self._archive
        if "xl/workbook.xml" not in archive.namelist():
            return None
        sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
        link_id = next(value for key, value in sheet.items() if key.endswith("}id"))
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(link.attrib["Target"] for link in links if link.get("Id") == link_id)
        return target[1:] if target.startswith("/") else f"xl/{target}"

    def _with_member(self, member: str, xml: bytes) -> bytes:
        """A copy of the workbook with one sheet replaced, and the other sheets left out."""
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            archive.writestr(member, xml)
            for other in set(self._archive.namelist()) - {member}:
                if not other.startswith(("xl/worksheets/", "xl/media/")):
                    archive.writestr(other, self._archive.read(other))
        return copy.getvalue()


def _open_with_calamine(content: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _closed_up(xml: bytes, numbers: list[int], columns: list[int]) -> bytes:
    """A sheet's XML with only these rows and columns, moved next to each other."""
    new_rows = {number + 1: b"%d" % (n + 1) for n, number in enumerate(numbers)}
    new_columns = {_letters(column): _letters(n) for n, column in enumerate(columns)}

    def moved(cell: re.Match[bytes]) -> bytes:
        opening, letters, number, closing = cell.groups()
        if closing.endswith(b"/>"):
            return b""
        return opening + new_columns[letters] + new_rows[int(number)] + closing

    return _CELL.sub(moved, xml)


def _spread(row: list[object], columns: list[int]) -> list[object]:
    """A closed-up row, with its cells back in their columns."""
    spread: list[object] = []
    for column, value in zip(columns, row, strict=False):
        if value != "":
            spread += [""] * (column - len(spread))
            spread.append(value)
    return spread


def _column_number(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _letters(column: int) -> bytes:
    higher, last = divmod(column, 26)
    return (_letters(higher - 1) if higher else b"") + bytes([ord("A") + last])


def _faulty_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """Errors such as #REF!, and formulas never calculated. Calamine gives both as empty: zero."""
    if not _MAYBE_FAULTY.search(xml):
        return
    for _, node in iterparse(io.BytesIO(xml)):
        if node.tag.endswith("}row"):
            node.clear()
        if not node.tag.endswith("}c"):
            continue
        place = re.fullmatch(r"([A-Z]{1,3})(\d{1,7})", node.get("r", ""))
        value = node.findtext("{*}v")
        formula = node.findtext("{*}f")
        uncalculated = formula is not None and not value and node.get("t") != "str"
        if place and (uncalculated or node.get("t") == "e"):
            words = value or f"={formula} (never calculated)"
            yield int(place[2]) - 1, _column_number(place[1].encode()), words
