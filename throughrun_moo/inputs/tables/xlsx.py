"""Workbooks in the xlsx format, and the other zipped ones that calamine reads."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import fromstring, iterparse

from throughrun_moo.inputs.tables.sheets import Sheet
from throughrun_moo.inputs.tables.table import MAX_LOADED_CELLS, Merge

ZIP_MAGIC = b"PK\x03\x04"
_MAYBE_FAULTY = re.compile(rb't="e"|<(\w+:)?f[ >/]')
_CELL = re.compile(rb'(<(?:\w+:)?c\s[^>]*?(?<=\s)r=")([A-Z]{1,3})(\d{1,7})("[^>]*>)')
_FILLED_END = rb'"[^>]*(?<!/)>'
_FILLED_COLUMN = re.compile(rb' r="([A-Z]{1,3})\d{1,7}' + _FILLED_END)
_FILLED_ROW = re.compile(rb' r="[A-Z]{1,3}(\d{1,7})' + _FILLED_END)
_MOST_EMPTY_CELLS = 200_000


class XlsxBook:
    def __init__(self, content: bytes) -> None:
        from python_calamine import SheetTypeEnum, SheetVisibleEnum

        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._book = _open(content)
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names: list[str] = [sheet.name for sheet in sheets]
        self.hidden: list[str] = [s.name for s in sheets if s.visible != SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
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
            sheet = _open(content).get_sheet_by_name(name)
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
            Merge(range(top, bottom + 1), range(left, right + 1))
            for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        ]
        return Sheet(rows, merges)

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


def _open(content: bytes) -> Any:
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
