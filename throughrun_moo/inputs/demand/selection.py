"""Which rows of a long table count."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.arrays import Bools, Ints
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock, time_span
from throughrun_moo.domain.errors import InputError, listing, located, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.demand.layout import Layout
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.table import Column, Table
from throughrun_moo.inputs.tables.times import (
    ABSENT,
    Time,
    TimeReader,
    is_doubtful,
    is_whole_hour,
    parse_time,
)
from throughrun_moo.inputs.tables.values import value_key, value_order

_MOST_VALUES_KEPT = 2000


@dataclass(frozen=True)
class Query:
    """One request for demand from a file."""

    keys: DemandKeys
    label: str = ""
    """Opens each message about it, as in `period 'am': `."""
    period: tuple[int, int] | None = None
    """The window to use where the keys select no time of day and the table has one."""
    generated: bool = False
    """One of a run of hours: the table must give times, and need not have rows for this one."""
    across: str | None = None
    """A column, each of whose values gets a demand of its own."""


@dataclass(frozen=True)
class Rows:
    """A batch, with its dates and times read."""

    columns: dict[int, Column]
    moments: dict[int, list[Time | None]]
    """For each distinct value of the date's and of the time's column."""
    day: Ints
    second: Ints
    length: Ints
    sound: Bools
    """False for blank rows, totals, notes and repeats of the header."""


class Selection:
    """Follows one query through a table, and keeps what `Coverage` needs to know of its rows."""

    def __init__(self, query: Query, table: Table, layout: Layout, dates: TimeReader) -> None:
        self.query, self.table, self.layout, self.dates = query, table, layout, dates
        header = layout.header
        self.where = {
            header.named(name, table, "demand.where"): wanted
            for name, wanted in query.keys.where.items()
        }
        self.across = header.named(query.across, table, "--across") if query.across else None
        self.by_date = self.across is not None and self.across == layout.date
        self.by_hour = self.across is not None and self.across == layout.time != layout.date
        self.listed = self._release_across()
        self.window = None if self.by_hour else self._read_window()
        self._existing: dict[int, dict[str, None]] = {c: {} for c in self.where}
        self._unmatched = {(c, one) for c, wanted in self.where.items() for one in wanted}
        self.slots: set[tuple[object, ...]] = set()
        """Day, hour and the other time columns' values, of the rows kept."""
        self.step = HOUR_S
        self.seen = [math.inf, -math.inf]
        self.band = 0
        """The longest band of time that a kept row covers."""
        self.cuts_band = False

    def keep(self, rows: Rows) -> Bools:
        keep = rows.sound.copy()
        for c, wanted in self.where.items():
            keep &= self._matches(rows, c, wanted)[rows.columns[c].codes]
        if self.layout.time is not None and rows.sound.any():
            self.step = math.gcd(self.step, int(np.gcd.reduce(rows.second[rows.sound])))
        if self.window and keep.any():
            keep[keep] = self._in_window(
                rows.day[keep], rows.second[keep], rows.length[keep], *self.window
            )
        self.band = int(rows.length[keep].max(initial=self.band))
        others = [rows.columns[c] for c in self.open_others]
        parts = [rows.day[keep], rows.second[keep] // HOUR_S, *(o.codes[keep] for o in others)]
        for day, hour, *codes in _distinct(parts):
            values = (name_key(text(o.values[n])) for o, n in zip(others, codes, strict=True))
            self.slots.add((day, hour, *values))
        return keep

    def _in_window(self, day: Ints, second: Ints, length: Ints, start: int, end: int) -> Bools:
        self.seen = [min(self.seen[0], second.min()), max(self.seen[1], (second + length).max())]
        since = day * DAY_S + second - start if self.dated_window else (second - start) % DAY_S
        for edge in (0, end - start, *[DAY_S] * (not self.dated_window)):
            self.cuts_band |= bool(((since < edge) & (edge < since + length)).any())
        return (since >= 0) & (since < end - start)

    @property
    def empty(self) -> bool:
        return not self.slots

    def _release_across(self) -> int:
        """A list in `where` narrows the values to go across, and a single value does not."""
        if self.across is None or (self.by_date and not self.selects(self.across, "day")):
            return 1
        if len(listed := self.where.get(self.across, ())) == 1:
            del self.where[self.across]
        return len(listed) or 1

    @property
    def dated_window(self) -> bool:
        return self.window is not None and self.window[0] > 2 * DAY_S

    @property
    def open_others(self) -> list[int]:
        return [c for c in self.layout.other_times if c not in self.where and c != self.across]

    def selects(self, column: int | None, part: str) -> bool:
        """Whether `where` gives the day, or the second, through this column."""
        moments = [parse_time(one, None) for c, w in self.where.items() if c == column for one in w]
        return bool(moments) and all(m is None or getattr(m, part) != ABSENT for m in moments)

    def _read_window(self) -> tuple[int, int] | None:
        query, layout = self.query, self.layout
        given = query.keys.window
        if layout.time is None and (given or query.generated):
            raise InputError(
                f"{self.table.name}: {'demand.window' if given else '[hourly]'} needs a column "
                f"of times, and none of {listing(layout.header.headings)} reads as one. Name it "
                'with demand.columns.time, and write times such as 8, "08:15" or '
                '"2025-08-13 08:15".'
            )
        if not given:
            settled = layout.time is None or self.selects(layout.time, "second")
            return None if settled and not query.generated else query.period
        start, end = (self.dates.read(one) for one in given)
        with located(f"{self.table.log.source}: demand.window is {given}: "):
            if not start or not end or ABSENT in (start.second, end.second):
                raise InputError('give a start and an end, as in ["08:00", "09:00"].')
            if start.day == end.day == ABSENT:
                return time_span(start.second, end.second)
            if layout.date is None or start.day == ABSENT or end <= start:
                raise InputError(
                    "dates need a date column in the table, and a dated end after a dated start."
                )
        return start.day * DAY_S + start.second, end.day * DAY_S + end.second

    def _matches(self, rows: Rows, c: int, wanted: list[str]) -> Bools:
        values = rows.columns[c].values
        if len(self._existing[c]) < _MOST_VALUES_KEPT:
            self._existing[c] |= dict.fromkeys(map(text, values[:_MOST_VALUES_KEPT]))
        found = np.zeros(len(values), dtype=bool)
        for one in wanted:
            if c in rows.moments and (moment := self.dates.read(one)):
                hits = list(map(_same_moment(moment, is_whole_hour(one)), rows.moments[c]))
            else:
                key = value_key(one)
                hits = [value_key(value) == key for value in values]
            if any(hits):
                self._unmatched.discard((c, one))
                found |= hits
        return found

    def require_settled_dates(self) -> None:
        if not self.dates.doubt or (date := self.layout.date) is None:
            return
        # A date copied from the file finds its rows whichever way it is read.
        copied = all(is_doubtful(v) and v in self._existing[date] for v in self.where.get(date, ()))
        if not copied or self.dated_window or self.by_date:
            raise InputError(
                f"{self.table.name}: in {self.dates.doubt!r} the day or the month could be "
                'first, and no other date shows which. Set demand.date_order = "dmy" or "mdy".'
            )

    def require_matches(self) -> None:
        name, headings = self.table.name, self.layout.header.headings
        problems = []
        for c, one in sorted(self._unmatched):
            existing = sorted(filter(None, self._existing[c]), key=value_order)
            problems.append(
                f"{name}: demand.where asks for {headings[c]} = {one!r}, which no row has."
                f"{'' if c in self.layout.calendar.values() else suggestion(one, existing)} "
                f"The values are {listing(existing, 40)}."
            )
        if problems:
            raise InputError(*problems)
        if self.empty and not self.query.generated:
            asked = [f"{headings[c]} = {listing(wanted)}" for c, wanted in self.where.items()]
            if self.window and self.seen[0] <= self.seen[1]:
                first, last = (clock(int(second)) for second in self.seen)
                start, end = self.query.keys.window or map(clock, self.window)
                asked.append(f"a time from {start} to {end} (they run from {first} to {last})")
            raise InputError(
                f"{name}: no row has {' and '.join(asked)}. Change demand.where or demand.window."
                if asked
                else f"{name} has no rows below its header that name a station. Fill it in."
            )


def _same_moment(wanted: Time, whole_hour: bool) -> Callable[[Time | None], bool]:
    span = wanted.length or (HOUR_S if whole_hour else 1)
    return lambda moment: (
        moment is not None
        and wanted.day in (ABSENT, moment.day)
        and (wanted.second == ABSENT or 0 <= moment.second - wanted.second < span)
        and not 0 < wanted.length < moment.second + moment.length - wanted.second
    )


def _distinct(parts: list[Ints]) -> list[list[int]]:
    """The different rows of some columns."""
    mixed = np.zeros(len(parts[0]), dtype=np.int64)
    for part in parts:
        values, codes = np.unique(part, return_inverse=True)
        mixed = mixed * len(values) + codes
    first = np.unique(mixed, return_index=True)[1]
    return list(np.column_stack([part[first] for part in parts]).tolist())
