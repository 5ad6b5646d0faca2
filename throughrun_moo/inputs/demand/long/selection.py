"""Which rows of a long table count."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock, time_span
from throughrun_moo.domain.errors import InputError, argument, listing, located
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.inputs.demand.columns.forms import first_cells
from throughrun_moo.inputs.demand.columns.layout import BAND_COLUMN, ColumnLayout, Span
from throughrun_moo.inputs.demand.keys import Query
from throughrun_moo.inputs.demand.long.rows import Rows, RowTimes
from throughrun_moo.inputs.demand.vocabulary import are_days, could_be_hours, is_period
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.keys import setting
from throughrun_moo.inputs.tables.numbers import value_key
from throughrun_moo.inputs.tables.table import InputTable, combined_hashes
from throughrun_moo.inputs.tables.times import (
    ABSENT,
    Time,
    Times,
    is_whole_hour,
    parse_time,
)

_MOST_VALUES_KEPT = 2000


class Interval(NamedTuple):
    """A stretch of time that kept rows cover."""

    day: int
    start: int
    """The start of its band, or else of its hour."""
    length: int
    context: tuple[float | str, ...]
    """Its values in `Selection.context`."""


class Selection:
    """Follows one query through a table, and keeps what `Coverage` needs to know of its rows."""

    def __init__(
        self,
        query: Query,
        table: InputTable,
        layout: ColumnLayout,
        times: RowTimes,
        exact: Collection[Span] = (),
    ) -> None:
        """`exact` are the bands in `where` that mean the table's own, without those inside."""
        self.exact = exact
        self.query = query
        self.table = table
        self.layout = layout
        self.times = times
        self.date = layout.calendar.date
        self.time = layout.calendar.time
        where = query.keys.where.items()
        self.where = {layout.named(name, table, "demand.where"): wanted for name, wanted in where}
        self.added = {layout.named(name, table, "demand.add_up") for name in query.keys.add_up}
        if layout.bands_listed:
            self.added.add(BAND_COLUMN)
        across = argument("across")
        self.across = layout.named(query.across, table, across) if query.across else None
        if self.across in layout.amount_columns:
            raise InputError(
                f"{table.name}: {across} is {query.across!r}, which holds the counts. Choose a "
                "column such as the date."
            )
        self.by_date = self.across is not None and self.across == self.date
        self.by_hour = self.across is not None and self.across == self.time != self.date
        self.listed = self._release_across()
        self.window = None if self.by_hour else self._read_window()
        self.context = self._find_context()
        """Columns such as the weekday, whose listed values are separate stretches of time."""
        self.existing: dict[int, dict[str, None]] = {c: {} for c in self.where}
        self.unmatched = {(c, one) for c, wanted in self.where.items() for one in wanted}
        self.blanks: Counter[int] = Counter()
        """For each column of `where`, how many rows are passed over for being empty in it."""
        self.intervals: set[Interval] = set()
        self.pairs: dict[Span, Ints] = {}
        """The pairs, or stations, that the kept rows of each band are about, as hashes."""
        self.seen = [math.inf, -math.inf]
        """The first and last second of the rows that `where` selects."""
        self.cut: Span | None = None
        """A band that the window cuts through."""

    @property
    def empty(self) -> bool:
        return not self.intervals

    @property
    def dated_window(self) -> bool:
        return self.window is not None and self.window[0] > 2 * DAY_S

    @property
    def unfilled(self) -> int:
        """How many seconds of the window the kept bands leave. One that sticks out fills none."""
        start, end = self.window or (0, 0)
        inside = [span for span in self.pairs if (span[0] - start) % DAY_S + span[1] <= end - start]
        if len(inside) < len(self.pairs):
            return end - start
        return max(end - start - sum(length for _, length in inside), 0)

    def selects(self, column: int | None, part: str) -> bool:
        """Whether `where` gives the "day", or the "second", through this column."""
        values = [] if column is None else self.where.get(column, [])
        times = [parse_time(one) for one in values]
        return bool(times) and all(t is None or getattr(t, part) != ABSENT for t in times)

    def asked(self, column: int | None) -> list[tuple[str, Time]]:
        """The values that `where` gives for a column and that are dates or times, with those."""
        values = self.where.get(column, []) if column is not None else []
        return [(one, time) for one in values if (time := self.times.reader.read(one))]

    def keep(self, rows: Rows) -> Bools:
        """Which of some rows count."""
        keep = rows.sound.copy()
        for c, wanted in self.where.items():
            keep &= self._matches(rows, c, wanted)
        if self.window and keep.any():
            keep[keep] = self._in_window(rows.times.take(np.flatnonzero(keep)), *self.window)
        self._add_intervals(rows, np.flatnonzero(keep))
        return keep

    def _add_intervals(self, rows: Rows, kept: Ints) -> None:
        day, second, length = rows.times.take(kept)
        start = np.where(length > 0, second, second // HOUR_S * HOUR_S)
        columns = [rows.batch.columns[c] for c in self.context]
        keys = combined_hashes([day, start, length, *(column.codes[kept] for column in columns)])
        for n in np.unique(keys, return_index=True)[1].tolist():
            context = tuple(value_key(column.at(kept[n])) for column in columns)
            self.intervals.add(Interval(int(day[n]), int(start[n]), int(length[n]), context))
        if length.any():
            pairs = combined_hashes([end[kept] for end in rows.places.values()])
            for span in map(tuple, np.unique([start, length], axis=1).T.tolist()):
                own = pairs[(start == span[0]) & (length == span[1])]
                self.pairs[span] = np.union1d(self.pairs.get(span, own), own)

    def _in_window(self, times: Times, start: int, end: int) -> Bools:
        day, second, length = times
        # A band of the whole day is the total of the others.
        counts = (length < DAY_S) | (end - start >= DAY_S)
        self.seen = [min(self.seen[0], second.min()), max(self.seen[1], (second + length).max())]
        since = day * DAY_S + second - start if self.dated_window else (second - start) % DAY_S
        edges = [0, end - start] if self.dated_window else [0, end - start, DAY_S]
        for edge in edges:
            cut = counts & (since < edge) & (edge < since + length)
            if cut.any():
                self.cut = self.cut or (int(second[cut][0]), int(length[cut][0]))
        return np.asarray(counts & (since >= 0) & (since < end - start))

    def _release_across(self) -> int:
        """A list in `where` narrows the values to go across, and a single value does not."""
        if self.across is None or (self.by_date and not self.selects(self.across, "day")):
            return 1
        if len(listed := self.where.get(self.across, ())) == 1:
            del self.where[self.across]
        return len(listed) or 1

    def _find_context(self) -> list[int]:
        listed = [c for c, wanted in self.where.items() if len(wanted) > 1 and c not in self.added]
        timely = [c for c in listed if self._divides_days(c)]
        columns = dict.fromkeys([*timely, self.across])
        return [c for c in columns if c is not None and c not in (self.date, self.time)]

    def _divides_days(self, c: int) -> bool:
        heading = self.layout.heading(c)
        return are_days(heading, self.where[c]) or is_period(heading)

    def _read_window(self) -> tuple[int, int] | None:
        query = self.query
        given = query.keys.window
        if self.time is None and (given or query.generated):
            raise InputError(
                f"{self.table.name}: {'demand.window' if given else '[hourly]'} needs a column "
                f"of times, and none of {listing(self.layout.header.headings)} is known to be one. "
                f'Write times such as 8, "08:15" or "2025-08-13 08:15", and name their column '
                f"{self._time_remedy()}."
            )
        if not given:
            settled = self.time is None or self.selects(self.time, "second")
            return None if settled and not query.generated else query.period
        start, end = (self.times.reader.read(one) for one in given)
        with located(f"{self.table.log.source}: demand.window is {given}: "):
            if not start or not end or ABSENT in (start.second, end.second):
                raise InputError('give a start and an end, as in ["08:00", "09:00"].')
            if start.day == end.day == ABSENT:
                return time_span(start.second, end.second)
            if self.date is None or start.day == ABSENT or end <= start:
                raise InputError(
                    "dates need a date column in the table, and a dated end after a dated start."
                )
        return start.day * DAY_S + start.second, end.day * DAY_S + end.second

    def _time_remedy(self) -> str:
        header = self.layout.header
        for c in self.layout.spare_columns:
            if could_be_hours(first_cells(self.table, header.row + 1, c)):
                return f"as in {header.columns_setting(self.table, {'time': c})}"
        return f"with {self.table.key}.columns.time"

    def _matches(self, rows: Rows, c: int, wanted: list[str]) -> Bools:
        column = rows.batch.columns[c]
        if len(self.existing[c]) < _MOST_VALUES_KEPT:
            firsts = range(min(len(column.raw), _MOST_VALUES_KEPT))
            self.existing[c] |= dict.fromkeys(text(column.value(code)) for code in firsts)
        found = np.zeros(len(column.raw), dtype=bool)
        keys = None
        for one in wanted:
            if c in rows.written and (time := self.times.reader.read(one)):
                hits = self._same_time(rows.written[c], time, is_whole_hour(one))
            else:
                keys = keys or [value_key(value) for value in column.values]
                sought = value_key(one)
                hits = np.array([key == sought for key in keys])
            if hits.any():
                self.unmatched.discard((c, one))
                found |= hits
        if keys and "" not in wanted:
            blank = np.array([key == "" for key in keys])[column.codes]
            self.blanks[c] += int((blank & rows.sound).sum())
        return found[column.codes]

    def _same_time(self, written: Times, wanted: Time, whole_hour: bool) -> Bools:
        hits = np.asarray((written.day == wanted.day) | (wanted.day == ABSENT))
        if wanted.second == ABSENT:
            return hits
        since = written.second - wanted.second
        if wanted.length and (wanted.second, wanted.length) in self.exact:
            return np.asarray(hits & (since == 0) & (written.length == wanted.length))
        span = wanted.length or (HOUR_S if whole_hour else 1)
        hits &= (written.second != ABSENT) & (since >= 0) & (since < span)
        return np.asarray(hits & (since + written.length <= span)) if wanted.length else hits


def where_setting(kept: Selection, chosen: Mapping[int, str | list[str]]) -> str:
    """The scenario's `where`, with a value chosen in some more columns."""
    layout = kept.layout
    given = kept.query.keys.where
    names = {layout.named(name, kept.table, "demand.where"): name for name in given}
    added = {names.get(c) or layout.name_of(c): value for c, value in chosen.items()}
    return setting("demand.where", {**given, **added})


def add_up_setting(kept: Selection, columns: Iterable[int]) -> str:
    """The scenario's `add_up`, with some more columns."""
    names = map(kept.layout.name_of, columns)
    return setting("demand.add_up", [*kept.query.keys.add_up, *names])


def window_setting(start: int, end: int) -> str:
    return setting("demand.window", [clock(start), clock(end)])
