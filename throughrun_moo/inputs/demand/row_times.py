"""When each row of a long table's trips were made."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.inputs.demand.layout import Layout
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.headers import heading_key
from throughrun_moo.inputs.tables.sheets import Worksheet
from throughrun_moo.inputs.tables.table import Batch, Column, Table
from throughrun_moo.inputs.tables.time_reader import TimeReader, Times
from throughrun_moo.inputs.tables.times import ABSENT, has_zone


class RowTimes:
    """Reads the columns of a table's `Calendar`."""

    def __init__(self, table: Table, layout: Layout, date_order: str | None) -> None:
        self._table = table
        self._layout = layout
        self._calendar = layout.calendar
        self.reader = TimeReader(date_order, self._every_date, rounds=isinstance(table, Worksheet))
        self.step = HOUR_S
        """The coarsest grid that all the table's times lie on."""
        self.hours = set[int]()
        """The hours that the table's rows start in."""

    def observe(self, times: Times, sound: Bools) -> None:
        """Bring `step` and `hours` up to date with some more rows."""
        if self._calendar.time is not None and sound.any():
            seconds = times.second[sound]
            self.step = math.gcd(self.step, int(np.gcd.reduce(seconds)))
            self.hours.update(np.flatnonzero(np.bincount(seconds // HOUR_S)).tolist())

    def joined(self, batch: Batch) -> Batch:
        """The batch with whole bands in its column of times, where another column ends them."""
        time = self._calendar.time
        if time is None or self._calendar.end is None:
            return batch
        starts = batch.columns[time]
        ends = batch.columns[self._calendar.end]
        pairs, codes = np.unique(starts.codes * len(ends.raw) + ends.codes, return_inverse=True)
        bands = []
        for start, end in zip(*np.divmod(pairs, len(ends.raw)), strict=True):
            parts = (text(starts.value(start)), text(ends.value(end)))
            bands.append(" to ".join(parts) if all(parts) else parts[0])
        return Batch(batch.numbers, batch.columns | {time: Column(bands, codes)})

    def written(self, batch: Batch) -> dict[int, Times]:
        """For the date's and the time's column, what each distinct value says."""
        calendar = self._calendar
        found = {}
        for c in {calendar.date, calendar.time} & batch.columns.keys():
            assert c is not None
            column = batch.columns[c]
            found[c] = self.reader.read_column(column, calendar.digits * (c == calendar.time))
            firsts = map(column.value, range(min(5, len(column.raw))))
            if any(has_zone(value, self.reader.style) for value in firsts):
                self._table.log.note(
                    f"{self._table.name}: times are taken as written, whatever their time zone."
                )
        return found

    def of_rows(self, batch: Batch, written: dict[int, Times]) -> Times:
        """Each row's day, and the start and length of its time."""
        date = self._calendar.date
        time = self._calendar.time
        absent = np.full(len(batch.numbers), ABSENT)
        day = written[date].day[batch.columns[date].codes] if date in written else absent
        if time not in written:
            return Times(day, absent, np.zeros_like(absent))
        _, second, length = written[time].take(batch.columns[time].codes)
        if time == date:  # spreadsheets leave midnight unsaid
            second = np.maximum(second, 0)
        found = Times(day, second, length)
        return self._before_ending(found) if self._calendar.ending else found

    @cached_property
    def shift(self) -> int:
        """How long before its written time a row starts."""
        if not self._calendar.ending or self._calendar.time is None:
            return 0
        key = heading_key(self._layout.heading(self._calendar.time))
        if key == "he" or "hour" in key:
            return HOUR_S
        return math.gcd(HOUR_S, *self._every_second())

    def _before_ending(self, times: Times) -> Times:
        ends = (times.second >= 0) & (times.length == 0)
        second: Ints = np.where(ends, times.second - self.shift, times.second)
        overnight = ends & (second < 0)
        stamped = self._calendar.time == self._calendar.date
        day = np.where(overnight & stamped & (times.day != ABSENT), times.day - 1, times.day)
        return Times(day, second + DAY_S * overnight, np.where(ends, self.shift, times.length))

    def _every_second(self) -> set[int]:
        found: set[int] = set()
        for batch in self._batches(self._calendar.time, self._calendar.end):
            for times in self.written(self.joined(batch)).values():
                found.update(times.second.tolist())
        return found - {ABSENT}

    def _every_date(self) -> Iterator[Cell]:
        for batch in self._batches(self._calendar.date):
            for column in batch.columns.values():
                yield from column.values

    def _batches(self, *columns: int | None) -> Iterator[Batch]:
        if wanted := [c for c in columns if c is not None]:
            yield from self._layout.header.batches(self._table, wanted)
