"""Which rows of a long table count, and how many hours they cover."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.arrays import Bools, Ints
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock, time_span
from throughrun_moo.domain.errors import InputError, listing, located, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.cells import text
from throughrun_moo.inputs.layout import Layout
from throughrun_moo.inputs.moments import (
    ABSENT,
    Moment,
    MomentReader,
    date_text,
    is_doubtful,
    is_whole_hour,
    parse_moment,
)
from throughrun_moo.inputs.schema import DemandKeys
from throughrun_moo.inputs.table import Column, Table
from throughrun_moo.inputs.values import value_key, value_order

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
    moments: dict[int, list[Moment | None]]
    """For each distinct value of the date's and of the time's column."""
    day: Ints
    second: Ints
    sound: Bools
    """False for blank rows, totals, notes and repeats of the header."""


class Selection:
    """Follows one query through a table."""

    def __init__(self, query: Query, table: Table, layout: Layout, dates: MomentReader) -> None:
        self._query, self._table, self._layout, self._dates = query, table, layout, dates
        header = layout.header
        self.where = {
            header.named(name, table, "demand.where"): wanted
            for name, wanted in query.keys.where.items()
        }
        self.across = header.named(query.across, table, "--across") if query.across else None
        self._by_date = self.across is not None and self.across == layout.date
        self._by_hour = self.across is not None and self.across == layout.time != layout.date
        self._listed = self._release_across()
        self._window = None if self._by_hour else self._read_window()
        self._existing: dict[int, dict[str, None]] = {c: {} for c in self.where}
        self._unmatched = {(c, one) for c, wanted in self.where.items() for one in wanted}
        self._slots: set[tuple[object, ...]] = set()
        """Day, hour and the other time columns' values, of the rows kept."""
        self._step = HOUR_S
        self._seen = [math.inf, -math.inf]

    def keep(self, rows: Rows) -> Bools:
        keep = rows.sound.copy()
        for c, wanted in self.where.items():
            keep &= self._matches(rows, c, wanted)[rows.columns[c].codes]
        if self._window and keep.any():
            seconds = rows.second[keep]
            self._step = math.gcd(self._step, int(np.gcd.reduce(seconds)))
            self._seen = [min(self._seen[0], seconds.min()), max(self._seen[1], seconds.max())]
            start, end = self._window
            if self._dated_window:
                keep &= (rows.day * DAY_S + rows.second - start).astype(np.uint64) < end - start
            else:
                keep[keep] = (seconds - start) % DAY_S < end - start
        others = [rows.columns[c] for c in self._open_others]
        parts = [rows.day[keep], rows.second[keep] // HOUR_S, *(o.codes[keep] for o in others)]
        for day, hour, *codes in _distinct(parts):
            values = (name_key(text(o.values[n])) for o, n in zip(others, codes, strict=True))
            self._slots.add((day, hour, *values))
        return keep

    @property
    def empty(self) -> bool:
        return not self._slots

    def hours(self) -> float:
        """How long the kept rows last, or those of each value with `across`, if that is clear."""
        self._require_settled_dates()
        self._require_matches()
        if self.empty:
            return 1
        stated, days = self._query.keys.hours, self._days()
        if stated and self._by_date:
            stated /= self._listed
        slots = len({(self._by_date or s[0], self._by_hour or s[1]) for s in self._slots})
        self._require_unambiguous(days, slots, stated or 0)
        if self._by_hour:
            return days
        name, note = self._table.name, self._table.log.note
        if self._window:
            self._require_whole_steps(*self._window)
            covered = days * (self._window[1] - self._window[0]) / HOUR_S
            if stated and not math.isclose(stated, covered):
                note(
                    f"{name}: {self._query.label}the rows selected span {covered:g} hour(s), and "
                    f"are divided by demand.hours = {stated:g}. If that is wrong, remove it."
                )
            return stated or covered
        if slots > 1 and stated is None:
            note(
                f"{name}: {self._query.label}demand.where adds up {slots} hours or dates, "
                f"and they count as one hour. For their average, set demand.hours = {slots}."
            )
        return stated or 1

    def _days(self) -> int:
        if self._by_date or self._dated_window or self._layout.date is None:
            return 1
        asked = [self._dates.read(one) for one in self.where.get(self._layout.date, ())]
        named = {moment.day for moment in asked if moment}  # some may have no trips at this time
        return max(len(named), len({slot[0] for slot in self._slots}))

    def _release_across(self) -> int:
        """A list in `where` narrows the values to go across, and a single value does not."""
        if self.across is None or (self._by_date and not self._selects(self.across, "day")):
            return 1
        if len(listed := self.where.get(self.across, ())) == 1:
            del self.where[self.across]
        return len(listed) or 1

    @property
    def _dated_window(self) -> bool:
        return self._window is not None and self._window[0] > 2 * DAY_S

    @property
    def _open_others(self) -> list[int]:
        return [c for c in self._layout.other_times if c not in self.where and c != self.across]

    def _selects(self, column: int | None, part: str) -> bool:
        """Whether `where` gives the day, or the second, through this column."""
        moments = [
            parse_moment(one, None) for c, w in self.where.items() if c == column for one in w
        ]
        return bool(moments) and all(m is None or getattr(m, part) != ABSENT for m in moments)

    def _read_window(self) -> tuple[int, int] | None:
        query, layout = self._query, self._layout
        given = query.keys.window
        if layout.time is None and (given or query.generated):
            raise InputError(
                f"{self._table.name}: {'demand.window' if given else '[hourly]'} needs a column "
                f"of times, and none of {listing(layout.header.headings)} reads as one. Name it "
                'with demand.columns.time, and write times such as 8, "08:15" or '
                '"2025-08-13 08:15".'
            )
        if not given:
            settled = layout.time is None or self._selects(layout.time, "second")
            return None if settled and not query.generated else query.period
        start, end = (self._dates.read(one) for one in given)
        with located(f"{self._table.log.source}: demand.window is {given}: "):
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
            if c in rows.moments and (moment := self._dates.read(one)):
                hits = list(map(_same_moment(moment, is_whole_hour(one)), rows.moments[c]))
            else:
                key = value_key(one)
                hits = [value_key(value) == key for value in values]
            if any(hits):
                self._unmatched.discard((c, one))
                found |= hits
        return found

    def _require_settled_dates(self) -> None:
        if not self._dates.doubt or (date := self._layout.date) is None:
            return
        # A date copied from the file finds its rows whichever way it is read.
        copied = all(is_doubtful(v) and v in self._existing[date] for v in self.where.get(date, ()))
        if not copied or self._dated_window or self._by_date:
            raise InputError(
                f"{self._table.name}: in {self._dates.doubt!r} the day or the month could be "
                'first, and no other date shows which. Set demand.date_order = "dmy" or "mdy".'
            )

    def _require_matches(self) -> None:
        name, headings = self._table.name, self._layout.header.headings
        problems = []
        for c, one in sorted(self._unmatched):
            existing = sorted(filter(None, self._existing[c]), key=value_order)
            problems.append(
                f"{name}: demand.where asks for {headings[c]} = {one!r}, which no row has."
                f"{'' if c in self._layout.calendar.values() else suggestion(one, existing)} "
                f"The values are {listing(existing, 40)}."
            )
        if problems:
            raise InputError(*problems)
        if self.empty and not self._query.generated:
            asked = [f"{headings[c]} = {listing(wanted)}" for c, wanted in self.where.items()]
            if self._window and self._seen[0] <= self._seen[1]:
                first, last = (clock(int(second)) for second in self._seen)
                start, end = self._query.keys.window or map(clock, self._window)
                asked.append(f"a time from {start} to {end} (they run from {first} to {last})")
            raise InputError(
                f"{name}: no row has {' and '.join(asked)}. Change demand.where or demand.window."
                if asked
                else f"{name} has no rows below its header that name a station. Fill it in."
            )

    def _require_unambiguous(self, days: int, slots: int, stated: float) -> None:
        layout = self._layout
        spans: dict[str, list[str]] = {}

        def spread(position: int, show: Callable[..., str] = str) -> list[str]:
            values = sorted({slot[position] for slot in self._slots}, key=value_order)
            return list(map(show, values))

        # Hours that are stated, and that fit all that was found, say to add it all up.
        if not (stated > slots / 2 if layout.time is not None else stated == slots > 1):
            if layout.date is not None and days > 1 and not self._selects(layout.date, "day"):
                spans[layout.header.headings[layout.date]] = spread(0, date_text)
            timed = self._window or self._by_hour or self._selects(layout.time, "second")
            if layout.time is not None and not timed and len(spread(1)) > 1:
                spans.setdefault(layout.header.headings[layout.time], spread(1))
        by_other = self.across in layout.other_times  # the month may change with the year
        if len(self._slots) > len({slot[:2] for slot in self._slots}) and not by_other:
            for n, c in enumerate(self._open_others, start=2):
                if len(spread(n)) > 1:
                    spans[layout.header.headings[c]] = spread(n)
        if spans:
            found = "; ".join(
                f"{name!r} has {listing(values, 24)}" for name, values in spans.items()
            )
            example = ", ".join(f'"{name}" = "{values[0]}"' for name, values in spans.items())
            window = ' or demand.window = ["08:00", "09:00"]' * (layout.time is not None)
            raise InputError(
                f"{self._table.name} covers several dates or hours, and the scenario does not say "
                f"which to use: {found}. Choose with demand.where = {{ {example} }}{window}. To "
                "average several, list them and set demand.hours."
            )

    def _require_whole_steps(self, start: int, end: int) -> None:
        if self._layout.amounts and self._step >= 300 and (start % self._step or end % self._step):
            raise InputError(
                f"{self._table.name} counts trips in steps of {self._step // 60} minutes, and "
                f"the time from {clock(start % DAY_S)} to {clock(end % DAY_S)} cuts through one. "
                "Set demand.window to whole steps."
            )


def _same_moment(wanted: Moment, whole_hour: bool) -> Callable[[Moment | None], bool]:
    span = HOUR_S if whole_hour else 1
    return lambda moment: (
        moment is not None
        and wanted.day in (ABSENT, moment.day)
        and (wanted.second == ABSENT or 0 <= moment.second - wanted.second < span)
    )


def _distinct(parts: list[Ints]) -> list[list[int]]:
    """The different rows of some columns."""
    mixed = np.zeros(len(parts[0]), dtype=np.int64)
    for part in parts:
        values, codes = np.unique(part, return_inverse=True)
        mixed = mixed * len(values) + codes
    first = np.unique(mixed, return_index=True)[1]
    return list(np.column_stack([part[first] for part in parts]).tolist())
