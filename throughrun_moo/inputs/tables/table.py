"""A grid of cells, whatever kind of file it came from."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, takewhile
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.types import Ints
from throughrun_moo.inputs.tables.cells import Cell, cell
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log

if TYPE_CHECKING:
    import pandas as pd

HEAD_ROWS = 60
"""A header must be among this many first rows."""
BATCH_ROWS = 250_000
MAX_LOADED_CELLS = 5_000_000
Row = list[Cell]
_ODD = np.uint64(0x9E3779B97F4A7C15)


class TableSpec(NamedTuple):
    """How a scenario asks for one file."""

    key: str
    """Where the scenario names the file, such as `demand.gateways`."""
    keys: FileKeys
    """What it says under that key."""
    log: Log
    has_keys: bool = True
    """False for a file that an option names, so that no message suggests a key for it."""


class MergedCells(NamedTuple):
    """Cells that a spreadsheet shows as one."""

    rows: range
    columns: range


@dataclass(frozen=True)
class Column:
    """Part of a column, as its distinct values and each row's code among them.

    However long a table is, each distinct spelling is parsed only once a batch.
    """

    raw: Sequence[object]
    """As the file gives them."""
    codes: Ints

    @cached_property
    def values(self) -> list[Cell]:
        return [cell(value) for value in self.raw]

    def value(self, code: int) -> Cell:
        return cell(self.raw[code])

    def at(self, row: int) -> Cell:
        return self.value(int(self.codes[row]))


@dataclass(frozen=True)
class Batch:
    numbers: Ints
    """The number of each of its rows in the table, from 0."""
    columns: dict[int, Column]


class InputTable(ABC):
    delimiter: str | None = None
    """Only text has one, and only text can have rows with too many or too few cells."""
    merges: Sequence[MergedCells] = ()
    """The merged cells. Each of their cells holds the value."""
    advice = ""
    """What else to tell the user if this table turns out to be unusable."""

    def __init__(self, name: str, kind: str, spec: TableSpec) -> None:
        self.name = name
        self.kind = kind
        self.key, self.keys, self.log, self.has_keys = spec

    @abstractmethod
    def iterate(self) -> Iterator[tuple[int, Sequence[object]]]:
        """Each row's number and values. Blank rows may be left out."""

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, blank ones too."""
        rows: list[Row] = []
        for number, row in takewhile(lambda one: one[0] < HEAD_ROWS, self.iterate()):
            rows += [[] for _ in range(number - len(rows))]
            rows.append([cell(value) for value in row])
        return rows

    def rows(self) -> dict[int, Row]:
        """The whole table by row number, without its blank rows."""
        rows = {}
        size = 0
        for number, values in self.iterate():
            row = [cell(value) for value in values]
            if all(value == "" for value in row):
                continue
            rows[number] = row
            size += len(row) + 1
            if size > MAX_LOADED_CELLS:
                raise too_many_cells(self.name)
        return rows

    def batches(self, start: int, width: int, columns: Sequence[int]) -> Iterator[Batch]:
        """Part of the table, some rows at a time.

        Args:
            start: The number of the first row.
            width: How many columns the header has.
            columns: The columns to read.
        """
        rows = (one for one in self.iterate() if one[0] >= start)
        while part := list(islice(rows, BATCH_ROWS)):
            numbers = np.array([number for number, _ in part])
            yield Batch(numbers, {c: _coded_column(at(row, c) for _, row in part) for c in columns})

    def require_text(self, number: int, cells: Iterable[object]) -> None:  # noqa: B027
        """Refuse these cells of a row if the file's encoding could not decode them."""

    def require_text_columns(self, batch: Batch) -> None:  # noqa: B027
        """Refuse a batch with cells that the file's encoding could not decode."""

    @contextmanager
    def advising(self) -> Iterator[None]:
        """Add the table's own `advice` to the problems raised in the block."""
        try:
            yield
        except InputError as error:
            first, *rest = error.problems
            if self.advice in first:
                raise
            raise InputError(f"{first} {self.advice}", *rest) from None

    def is_copy(self, row: int, column: int) -> bool:
        """Whether a cell only repeats the merged cell to its left."""
        return any(row in merge.rows and column in merge.columns[1:] for merge in self.merges)

    def place(self, row: int, column: str | None = None) -> str:
        """A row, numbered as a spreadsheet shows it, and a column by its heading."""
        return place_in(self.name, row + 1, column)

    def overlong(self, row: int, extra: Cell) -> str:
        return (
            f"{self.place(row)}: {extra!r} stands beyond the last heading. Give its column a "
            "heading, or put quotes around a name or number that holds the separator."
        )


def place_in(name: str, row: int, column: str | None) -> str:
    """How a message names a cell."""
    return f"{name}, row {max(row, 1)}" + (f", column {column!r}" if column else "")


def too_many_cells(name: str) -> InputError:
    return InputError(
        f"{name} has more than {MAX_LOADED_CELLS:,} cells, the limit for this kind of table. "
        "Cut it down, or give demand as a long table."
    )


def at(row: Sequence[Any], column: int) -> Any:
    """A row's cell. Rows may stop short of their last empty cells."""
    return row[column] if column < len(row) else ""


def series_column(series: "pd.Series[Any]") -> Column:
    codes, values = series.factorize()  # a missing value gets the code -1
    return Column([*values.tolist(), ""], codes % (len(values) + 1))


def row_hashes(column: Column) -> Ints:
    """A number for each row's value, which is the same in every batch, but not in every run."""
    return np.fromiter(map(hash, column.raw), np.int64, len(column.raw))[column.codes]


def combined_hashes(parts: Sequence[Ints]) -> Ints:
    """One well-scattered number for each row of several columns of numbers.

    Two unlike rows among ten million share one about once in 400,000 runs.
    """
    state = np.zeros(len(parts[0]), dtype=np.uint64)
    for part in parts:
        state = (state + part.astype(np.uint64) + np.uint64(1)) * _ODD
        state ^= state >> np.uint64(32)
        state *= _ODD
        state ^= state >> np.uint64(29)
    return state.view(np.int64)


def _coded_column(values: Iterable[object]) -> Column:
    known: dict[tuple[type, object], int] = {}  # with the type, or True would be 1
    codes = [known.setdefault((type(value), value), len(known)) for value in values]
    return Column([value for _, value in known], np.array(codes, dtype=np.int64))
