"""A grid of cells, whatever kind of file it came from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.errors import InputError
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


@dataclass(frozen=True)
class Column:
    """Part of a column, as its distinct values and each row's place among them.

    However long a table is, each distinct spelling is parsed only once a batch.
    """

    values: list[Cell]
    codes: Ints

    def at(self, row: int) -> Cell:
        return self.values[int(self.codes[row])]


@dataclass(frozen=True)
class Batch:
    start: int
    """The index of its first row in the table."""
    columns: dict[int, Column]


class Table(ABC):
    delimiter: str | None = None

    def __init__(self, name: str, kind: str, key: str, keys: FileKeys, log: Log) -> None:
        self.name, self.kind = name, kind
        self.key, self.keys = key, keys
        """The scenario's key for this file, and what it says under that key."""
        self.log = log

    @abstractmethod
    def iterate(self) -> Iterator[Row]:
        """Every row, blank ones too."""

    @cached_property
    def head(self) -> list[Row]:
        return list(islice(self.iterate(), HEAD_ROWS))

    def rows(self) -> list[Row]:
        rows, cells = [], 0
        for row in self.iterate():
            rows.append(row)
            if (cells := cells + len(row) + 1) > MAX_LOADED_CELLS:
                raise InputError(
                    f"{self.name} has more than {MAX_LOADED_CELLS:,} cells, the limit for this "
                    "kind of table. Cut it down, or give demand as a long table."
                )
        return rows

    def batches(self, header: int, columns: Sequence[int]) -> Iterator[Batch]:
        """Some columns of the rows below the header."""
        rows, start = islice(self.iterate(), header + 1, None), header + 1
        while part := list(islice(rows, BATCH_ROWS)):
            yield Batch(start, {c: _column([at(row, c) for row in part]) for c in columns})
            start += len(part)

    def place(self, row: int, column: str | None = None) -> str:
        """A row, numbered as a spreadsheet shows it, and a column by its heading."""
        return f"{self.name}, row {row + 1}" + (f", column {column!r}" if column else "")

    def overlong(self, row: int, extra: Cell) -> str:
        return (
            f"{self.place(row)}: {extra!r} stands beyond the last heading. Give its column a "
            "heading, or put quotes around a name or number that holds the separator."
        )


def at(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def series_column(series: "pd.Series[Any]") -> Column:
    codes, values = series.factorize()  # a missing value gets the code -1
    return Column([*map(cell, values.tolist()), ""], codes % (len(values) + 1))


def _column(cells: list[Cell]) -> Column:
    places: dict[Cell, int] = {}
    codes = np.array([places.setdefault(value, len(places)) for value in cells], dtype=np.int64)
    return Column(list(places), codes)
