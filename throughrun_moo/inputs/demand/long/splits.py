"""Which columns split one pair of stations, or one station, into several rows.

The kept rows that share their stations and time are found first. Where there are none, the other
columns are never read.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.types import Ints
from throughrun_moo.inputs.demand.long.selection import Selection, where_setting
from throughrun_moo.inputs.demand.vocabulary import (
    are_days,
    could_be_hours,
    is_period,
    is_time_like,
    is_whole,
)
from throughrun_moo.inputs.tables.cells import Cell, is_total, text
from throughrun_moo.inputs.tables.formats.parquet import FILE_COLUMN
from throughrun_moo.inputs.tables.headers import Header, heading_key
from throughrun_moo.inputs.tables.numbers import is_number
from throughrun_moo.inputs.tables.table import Column, InputTable, combined_hashes

MOST_ROWS_SAMPLED = 400_000
"""Beyond this, a query keeps a sample of its pairs of stations, with all the rows of each."""
MOST_ROWS_COMPARED = 50_000
_FEWEST_GROUPS = 1000
_KEY, _NUMBER = 0, 1
_ROW_ID = re.compile(
    r"(row|record|object|f)?(id|no|number)?|index(level\d)?|unnamed\d*|_?\d|序号|연번"
)
_MOST_VALUES_JUDGED = 500


@dataclass(frozen=True)
class Repeats:
    """Rows that share their stations and time with another."""

    groups: Ints
    """Equal for the rows that do so with each other."""
    times: Ints
    """Each row's day, second and length."""
    cells: dict[int, Column]
    """Their cells in the columns that could tell them apart."""


@dataclass(frozen=True)
class Splits:
    """The splitting columns that the scenario neither selects by nor adds up."""

    timely: list[int]
    """Those that look like time."""
    others: list[int]
    stretches: int
    """How many stretches of time the timely ones make."""
    repeats: Repeats


class RowSample:
    """Keeps one query's rows, or a fair sample of them, as keys."""

    def __init__(self, suspects: list[int]) -> None:
        self.suspects = suspects
        """The columns that could tell repeated rows apart."""
        self._parts = [np.zeros((0, 5), dtype=np.int64)]
        self._masks = [0, 0]
        """A row is sampled if its key, and its scattered number, have none of these bits."""

    def add(self, keys: Ints, numbers: Ints, times: Sequence[Ints]) -> None:
        """Offer some rows, given their keys, their numbers, and their day, second and length."""
        self._parts.append(self._sampled(np.column_stack([keys, numbers, *times])))
        if sum(map(len, self._parts)) > MOST_ROWS_SAMPLED:
            self._parts = [self._thinned(np.concatenate(self._parts), MOST_ROWS_SAMPLED // 2)]

    def repeated(self) -> Ints:
        """The sampled rows whose key another has too."""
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
        by_number = combined_hashes([rows[:, _NUMBER]]) & self._masks[_NUMBER] == 0
        return np.asarray(rows[by_key & by_number])


def suspects(kept: Selection) -> list[int]:
    """The columns that could split a selection's rows."""
    layout = kept.layout
    calendar = layout.calendar
    if not layout.counted and None not in (calendar.date, calendar.time):
        return []  # journeys repeat by nature, and these already have their times
    fixed = {c for c, wanted in kept.where.items() if len(wanted) == 1}
    taken = {*fixed, kept.across}
    if not layout.counted:
        taken.update(calendar.others)
    return [c for c in layout.spare_columns if c not in taken]


def find_repeats(
    table: InputTable, header: Header, samples: Sequence[RowSample]
) -> list[Repeats | None]:
    """The repeated rows of each sample, if it has any. One more pass reads them all."""
    repeated = [sample.repeated() for sample in samples]
    numbers = np.unique(np.concatenate([rows[:, _NUMBER] for rows in repeated]))
    if not len(numbers):
        return [None] * len(samples)
    columns = sorted({c for sample in samples for c in sample.suspects})
    read = _cells_of_rows(table, header, columns, numbers)
    found: list[Repeats | None] = []
    for sample, rows in zip(samples, repeated, strict=True):
        positions = np.searchsorted(numbers, rows[:, _NUMBER])
        cells = {c: Column(read[c].raw, read[c].codes[positions]) for c in sample.suspects}
        found.append(Repeats(rows[:, _KEY], rows[:, 2:], cells) if len(rows) else None)
    return found


def find_splits(kept: Selection, repeats: Repeats) -> Splits:
    """Of columns that part the same rows, such as a season's code and its name, one is found.

    Args:
        kept: A selection that has seen the whole table.
        repeats: Its repeated rows.
    """
    layout = kept.layout
    cells = repeats.cells
    settled = {*kept.added, *kept.where, *layout.calendar.others}
    values = {c: _values(column) for c, column in cells.items()}
    timely = {c for c in cells if _is_timely(kept, c, values[c])}

    def rank(c: int) -> tuple[bool | int, ...]:
        """Time comes first, so that no finer column can hide it. Measures come last."""
        unique = len(values[c]) > min(0.5 * len(repeats.groups), _MOST_VALUES_JUDGED - 1)
        numeric = all(map(is_number, values[c]))
        first = c in timely or c in layout.calendar.others
        is_file = layout.heading(c) == FILE_COLUMN and c not in settled
        return is_file, not first, c not in settled, unique, numeric, len(values[c]), c

    groups = repeats.groups
    size = len(np.unique(groups))
    splitting = []
    for c in sorted(cells, key=rank):
        if not (c in timely or layout.counted):
            continue
        finer = combined_hashes([groups, cells[c].codes])
        if (finer_size := len(np.unique(finer))) == size:
            continue
        if c not in timely or c in settled:
            _require_no_total(kept, c, groups, cells[c], is_whole if c in timely else is_total)
        if c not in settled and not _numbers_rows(layout.heading(c), cells[c]):
            splitting.append(c)
        groups, size = finer, finer_size
    times = [c for c in splitting if c in timely]
    stretches = len(np.unique(combined_hashes([cells[c].codes for c in times]))) if times else 1
    return Splits(times, [c for c in splitting if c not in timely], stretches, repeats)


def _cells_of_rows(
    table: InputTable, header: Header, columns: list[int], numbers: Ints
) -> dict[int, Column]:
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


def _values(column: Column) -> list[str]:
    return [text(column.value(code)) for code in np.unique(column.codes)[:_MOST_VALUES_JUDGED]]


def _is_timely(kept: Selection, c: int, values: list[str]) -> bool:
    """`columns = { time = "" }` says that a column of numbers is a duration, say."""
    denied = kept.table.keys.denies("time") and all(map(is_number, values))
    if denied and heading_key(kept.layout.heading(c)).endswith("time"):
        return False
    if not kept.layout.counted and all(map(is_number, values)):  # journeys have many measures
        return are_days(kept.layout.heading(c), values) or is_period(kept.layout.heading(c))
    hours_beside_dates = kept.date is not None and kept.time is None and could_be_hours(values)
    if kept.layout.header.absent and hours_beside_dates:
        return True
    return is_time_like(kept.layout.heading(c), values)


def _numbers_rows(heading: str, column: Column) -> bool:
    """A serial number differs in every row, and says nothing about it."""
    serial = len(np.unique(column.codes)) == len(column.codes)
    return serial and bool(_ROW_ID.fullmatch(heading_key(heading)))


def _require_no_total(
    kept: Selection, c: int, groups: Ints, column: Column, is_sum: Callable[[Cell], bool]
) -> None:
    if not kept.layout.counted or len(column.raw) > 10 * _MOST_VALUES_JUDGED:
        return
    whole = np.array([is_sum(value) for value in column.values])[column.codes]
    parts = ~whole & np.isin(groups, groups[whole])
    if parts.any():
        total = text(column.at(int(whole.argmax())))
        part = text(column.at(int(parts.argmax())))
        raise InputError(
            f"{kept.table.name}: the column {kept.layout.heading(c)!r} has {total!r} as well as "
            f"{part!r}, so trips would count twice. Choose, as in "
            f"{where_setting(kept, {c: total})}."
        )
