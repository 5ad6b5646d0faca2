"""Worksheets of xlsx and xls files."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError, fromstring, iterparse

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.cells import cell
from throughrun_moo.inputs.tables.files import load
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import Row, Table

_MAYBE_FAULTY = re.compile(rb't="e"|<(\w+:)?f[ >/]')


class _Worksheet(Table):
    def __init__(
        self, name: str, rows: list[list[Any]], key: str, keys: FileKeys, log: Log
    ) -> None:
        super().__init__(name, "a worksheet", key, keys, log)
        self._rows = rows

    def iterate(self) -> Iterator[Row]:
        return ([cell(value) for value in row] for row in self._rows)


def open_worksheet(
    path: Path, key: str, keys: FileKeys, log: Log, fits: Callable[[Table], bool]
) -> Table:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        content = load(path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = book.sheet_names
        if keys.sheet is not None:
            names = [name for name in names if name_key(name) == name_key(keys.sheet)]
        sheets = {
            name: _Worksheet(f"{path}, sheet {name!r}", _rows(book, content, name), key, keys, log)
            for name in names
        }
    except (CalamineError, ParseError, KeyError) as error:
        raise InputError(
            f"{path} cannot be read as a workbook ({error}). Save it again, without a password."
        ) from None
    if not sheets:
        raise InputError(
            f"{path} has no sheet {keys.sheet!r}.{suggestion(keys.sheet or '', book.sheet_names)} "
            f"Set {key}.sheet to one of {listing(book.sheet_names)}."
        )
    usable = [name for name in names if fits(sheets[name])] or [n for n in names if sheets[n].head]
    if len(usable) > 1:
        raise InputError(
            f"{path} has several sheets that could be meant: {listing(usable)}. "
            f"Choose one with {key}.sheet."
        )
    return sheets[(usable or names)[0]]


def _rows(book: Any, content: bytes, name: str) -> list[list[Any]]:
    rows: list[list[Any]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for row, column, words in _faulty_cells(content, name):
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = words
    return rows


def _faulty_cells(content: bytes, name: str) -> Iterator[tuple[int, int, str]]:
    """Errors such as #REF!, and formulas never calculated. Calamine gives both as empty: zero."""
    if not content.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return
        sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        ids = [
            v for s in sheets if s.get("name") == name for k, v in s.items() if k.endswith("}id")
        ]
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = {link.get("Id"): link.attrib["Target"] for link in links if link.get("Id") in ids}
        xml = b"".join(archive.read(t[1:] if t[0] == "/" else f"xl/{t}") for t in target.values())
    if not _MAYBE_FAULTY.search(xml):
        return
    for _, node in iterparse(io.BytesIO(xml)):
        if node.tag.endswith("}row"):
            node.clear()
        elif node.tag.endswith("}c") and (
            at := re.fullmatch(r"([A-Z]{1,3})(\d{1,7})", node.get("r", ""))
        ):
            value, formula = node.findtext("{*}v"), node.findtext("{*}f")
            if node.get("t") == "e" or (
                formula is not None and not value and node.get("t") != "str"
            ):
                column = sum(26**n * (ord(letter) - 64) for n, letter in enumerate(at[1][::-1]))
                yield int(at[2]) - 1, column - 1, value or f"={formula} (never calculated)"
