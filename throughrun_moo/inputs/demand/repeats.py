"""Finds the kept rows that are about the same stations and time, and reads their other columns.

Where no rows repeat, the other columns are never read.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.types import Ints
from throughrun_moo.inputs.tables.cells import Cell
from throughrun_moo.inputs.tables.hashes import mixed
from throughrun_moo.inputs.tables.headers import Header
from throughrun_moo.inputs.tables.table import Column, Table

MOST_ROWS_WATCHED = 400_000
"""Beyond this, a query watches a sample of its pairs of stations, with all the rows of each."""
MOST_ROWS_COMPARED = 50_000
_FEWEST_GROUPS = 1000
_KEY, _NUMBER = 0, 1


@dataclass(frozen=True)
class Repeats:
    """Rows that share their stations and time with another."""

    groups: Ints
    """Equal for the rows that do so with each other."""
    times: Ints
    """Each row's day, second and length."""
    cells: dict[int, Column]
    """Their cells in the columns that could tell them apart."""


class Watch:
    """Keeps one query's rows, or a fair sample of them, as keys."""

    def __init__(self, suspects: list[int]) -> None:
        self.suspects = suspects
        """The columns that could tell repeated rows apart."""
        self._parts = [np.zeros((0, 5), dtype=np.int64)]
        self._masks = [0, 0]
        """A row is watched if its key, and its scattered number, have none of these bits."""

    def add(self, keys: Ints, numbers: Ints, times: Sequence[Ints]) -> None:
        """Watch some rows, given their keys, their numbers, and their day, second and length."""
        self._parts.append(self._sampled(np.column_stack([keys, numbers, *times])))
        if sum(map(len, self._parts)) > MOST_ROWS_WATCHED:
            self._parts = [self._thinned(np.concatenate(self._parts), MOST_ROWS_WATCHED // 2)]

    def repeated(self) -> Ints:
        """The watched rows whose key another has too."""
        rows = np.concatenate(self._parts)
        _, groups, sizes = np.unique(rows[:, _KEY], return_inverse=True, return_counts=True)
        return self._thinned(rows[sizes[groups] > 1], MOST_ROWS_COMPARED)

    def _thinned(self, rows: Ints, most: int) -> Ints:
        """Whole groups are left out, unless there are few. Then rows of each are."""
        while len(rows) > most:
            by = _KEY if len(np.unique(rows[:, _KEY])) > _FEWEST_GROUPS else _NUMBER
            self._masks[by] = 2 * self._masks[by] + 1
            rows = self._sampled(rows)
        return rows

    def _sampled(self, rows: Ints) -> Ints:
        by_key = rows[:, _KEY] & self._masks[_KEY] == 0
        by_number = mixed([rows[:, _NUMBER]]) & self._masks[_NUMBER] == 0
        return np.asarray(rows[by_key & by_number])


def find_repeats(table: Table, header: Header, watches: Sequence[Watch]) -> list[Repeats | None]:
    """The repeated rows of each watch, if it has any. One more pass reads them all."""
    repeated = [watch.repeated() for watch in watches]
    numbers = np.unique(np.concatenate([rows[:, _NUMBER] for rows in repeated]))
    if not len(numbers):
        return [None] * len(watches)
    columns = sorted({c for watch in watches for c in watch.suspects})
    read = _cells(table, header, columns, numbers)
    found: list[Repeats | None] = []
    for watch, rows in zip(watches, repeated, strict=True):
        positions = np.searchsorted(numbers, rows[:, _NUMBER])
        cells = {c: Column(read[c].raw, read[c].codes[positions]) for c in watch.suspects}
        found.append(Repeats(rows[:, _KEY], rows[:, 2:], cells) if len(rows) else None)
    return found


def _cells(table: Table, header: Header, columns: list[int], numbers: Ints) -> dict[int, Column]:
    known: dict[int, dict[Cell, int]] = {c: {} for c in columns}
    codes = {c: np.zeros(len(numbers), dtype=np.int64) for c in columns}
    for batch in header.batches(table, columns):
        _, here, there = np.intersect1d(batch.numbers, numbers, True, return_indices=True)
        for c, column in batch.columns.items():
            used, positions = np.unique(column.codes[here], return_inverse=True)
            values = map(column.value, used.tolist())
            renumbered = [known[c].setdefault(value, len(known[c])) for value in values]
            codes[c][there] = np.array(renumbered, dtype=np.int64)[positions]
        if batch.numbers[-1] >= numbers[-1]:
            break
    return {c: Column(list(known[c]), codes[c]) for c in columns}
