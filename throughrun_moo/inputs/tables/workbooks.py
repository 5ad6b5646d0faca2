"""Chooses the worksheet to read in a workbook."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.files import load
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.sheets import Worksheet
from throughrun_moo.inputs.tables.table import Reading, Table
from throughrun_moo.inputs.tables.xls import XLS_MAGIC, XlsBook
from throughrun_moo.inputs.tables.xlsx import ZIP_MAGIC, XlsxBook

WORKBOOK_MAGIC = (ZIP_MAGIC, XLS_MAGIC)


def open_worksheet(
    path: Path, reading: Reading, fits: Callable[[Table], int], taken: str | None
) -> Table:
    """The sheet that the scenario names, or else the one visible sheet that `fits` best."""
    workbook = _Workbook(path, reading)
    if reading.keys.sheet is not None:
        return workbook.named(reading.keys.sheet)
    return workbook.fitting(fits, taken)


class _Workbook:
    def __init__(self, path: Path, reading: Reading) -> None:
        self._path = path
        self._reading = reading
        content = load(path)
        with _decoding(str(path)):
            self._book = XlsBook(content) if content.startswith(XLS_MAGIC) else XlsxBook(content)

    def named(self, wanted: str) -> Table:
        names = self._book.names
        alike = [name for name in names if name_key(name) == name_key(wanted)]
        if not alike:
            raise InputError(
                f"{self._path} has no sheet {wanted!r}.{suggestion(wanted, names)} "
                f"Set {self._reading.key}.sheet to one of {listing(names)}."
            )
        return self._sheet(wanted if wanted in alike else alike[0])

    def fitting(self, fits: Callable[[Table], int], taken: str | None) -> Table:
        sheets = self._visible_sheets(taken)
        ratings = {name: fits(sheet) for name, sheet in sheets.items()}
        usable = [name for name in sheets if 0 < ratings[name] == max(ratings.values())]
        usable = usable or [name for name, sheet in sheets.items() if sheet.head]
        key = f"{self._reading.key}.sheet"
        hidden = self._book.hidden
        has_keys = self._reading.has_keys
        when = f"is read only if {key} names it" if has_keys else "is not read"
        advice = [
            f"{self._path} has the hidden sheet(s) {listing(hidden)}. A hidden sheet {when}."
        ] * bool(hidden)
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

    def _visible_sheets(self, taken: str | None) -> dict[str, Table]:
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
        remedy = f" If another sheet is meant, name it with {self._reading.key}.sheet."
        for fault in faults:
            self._reading.log.warn(fault + remedy * self._reading.has_keys)
        return sheets

    def _sheet(self, name: str) -> Table:
        title = f"{self._path}, sheet {name!r}"
        with _decoding(title):
            sheet = self._book.sheet(name)
        return Worksheet(title, sheet, self._reading)


@contextmanager
def _decoding(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # on damaged bytes, the libraries raise errors of every kind
        raise InputError(
            f"{name} cannot be read as a workbook ({error}). Save it again, without a password."
        ) from None
