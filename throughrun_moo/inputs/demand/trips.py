"""Counts of trips in a table of either form: their totals, and faulty or merged cells."""

from dataclasses import dataclass, field

import numpy as np

from throughrun_moo.domain.checks import MAX_TRIPS
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.inputs.tables.cells import Cell, is_gap, text
from throughrun_moo.inputs.tables.numbers import NumberReader
from throughrun_moo.inputs.tables.table import Batch, InputTable, MergedCells

MOST_SHOWN = 9
"""With the count of the others, that makes ten lines."""


@dataclass
class Trips:
    """Totals over the selected data, not yet per hour."""

    matrix: Floats
    """Between the network's stations. The diagonal holds trips that ride no line."""
    dropped: float = 0
    """The trips of unknown stations."""
    unknown: list[str] = field(default_factory=list)
    hours: float = 1
    """How long the selection lasts, where a time window says so."""
    estimate: str = ""
    """How the matrix was estimated, if it was."""
    dropped_share: float = 0
    """Of all that the selection counts, what unknown stations have."""
    span: tuple[int, int] | None = None
    """As in `Demand`."""


def between_stations(
    matrix: Floats, unknown: list[str], hours: float = 1, span: tuple[int, int] | None = None
) -> Trips:
    """The trips of a matrix whose last row and column are for the `unknown` stations."""
    dropped = float(matrix[-1].sum() + matrix[:-1, -1].sum())
    share = dropped / matrix.sum() if dropped else 0
    return Trips(matrix[:-1, :-1], dropped, unknown, hours, dropped_share=share, span=span)


def read_count(reader: NumberReader, value: Cell) -> float | None:
    """The trips in a cell, where a gap is none. None if it holds anything else."""
    if is_gap(value):
        return 0
    number = reader.read(value)
    return number if number is not None and 0 <= number <= MAX_TRIPS else None


def count_fault(reader: NumberReader, value: Cell) -> str:
    if reader.read(value) is None:
        return f"{text(value)[:60]!r} is not a number of trips. {reader.advice}"
    return f"{text(value)} trips is impossible. Give a number from 0 to {MAX_TRIPS:,.0f}."


class Faults:
    def __init__(self, table_name: str) -> None:
        self._name = table_name
        self._shown: dict[str, None] = {}
        self._others = 0

    def __bool__(self) -> bool:
        return bool(self._shown)

    @property
    def full(self) -> bool:
        return len(self._shown) >= MOST_SHOWN

    def add(self, fault: str) -> None:
        if fault not in self._shown and self.full:
            self._others += 1
        else:
            self._shown[fault] = None

    def add_unshown(self, cells: int) -> None:
        self._others += cells

    def raise_any(self, *, read_all: bool = True) -> None:
        """`read_all` is false where the reading stopped early, so there may be more."""
        faults = list(self._shown)
        if self._others:
            count = f"{self._others:,}" if read_all else f"at least {self._others:,}"
            faults.append(f"{self._name}: {count} more cell(s) are faulty.")
        if self._shown:
            raise InputError(*faults)


def copied_counts(
    table: InputTable, batch: Batch, column: int, counts: Floats, keys: Ints, counting: list[int]
) -> list[int]:
    """The rows whose count is that of a row above, about the same stations and time.

    Args:
        table: A worksheet. It is warned about any other merged count.
        batch: Some of its rows.
        column: The column of counts.
        counts: Each row's count in that column.
        keys: Each row's stations and time, a row of numbers each.
        counting: All the table's columns of counts.
    """
    copies = []
    for merge in table.merges:
        if column not in merge.columns:
            continue
        top, end = np.searchsorted(batch.numbers, [merge.rows.start, merge.rows.stop]).tolist()
        if not counts[top:end].any():
            continue
        below = [row for row in range(top + 1, end) if counts[row]]
        same = [row for row in below if np.array_equal(keys[row], keys[top])]
        copies += same
        if same != below or len(set(counting) & set(merge.columns)) > 1:
            warn_of_merged_count(table, merge)
    return copies


def warn_of_merged_count(table: InputTable, merge: MergedCells) -> None:
    """Warn once for each table."""
    table.log.warn(
        f"{table.place(merge.rows.start)}: merged cells hold a count, which is read for each of "
        "them. If it is their total, unmerge them and divide it.",
        topic=("merged count", table.name),
    )
