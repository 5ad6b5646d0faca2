"""One query's running totals over the batches of a long table."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.inputs.demand.long.coverage import Coverage
from throughrun_moo.inputs.demand.long.refusals import require_bands_apart, require_one_time
from throughrun_moo.inputs.demand.long.rows import RowReader, Rows
from throughrun_moo.inputs.demand.long.selection import Selection
from throughrun_moo.inputs.demand.long.splits import RowSample, Splits, suspects
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.numbers import value_key, value_order
from throughrun_moo.inputs.tables.table import combined_hashes, row_hashes
from throughrun_moo.inputs.tables.times import ABSENT, Times, band_text, date_text

MAX_ACROSS_VALUES = 1000
_MOST_UNKNOWN_KEPT = 5000


@dataclass
class Totals:
    """What one query found."""

    by_value: dict[str, Floats] = field(default_factory=dict)
    """Under "", or under each value that the query goes across: trips between the network's
    stations, or a row of counts by place for each side. The last row or column is for unknown
    stations."""
    unknown: dict[str, str] = field(default_factory=dict)
    """Where each unknown name first stands."""
    hours: float = 1
    span: tuple[int, int] | None = None
    """As in `Demand`."""
    days: set[int] = field(default_factory=set)


class Tally:
    def __init__(self, selection: Selection, places: StationIndex) -> None:
        self.selection = selection
        self.totals = Totals()
        self.sample = RowSample(suspects(selection))
        self._places = places
        self._spellings: dict[float | str, str] = {}
        self._band_hours: dict[str, float] = {}

    def add(self, rows: Rows, kept: Ints, counts: list[Floats], reader: RowReader) -> None:
        """Count the rows at the positions `kept`, given every row's `counts`."""
        totals = self.totals
        ends = [places[kept] for places in rows.places.values()]
        for c, end in zip(rows.places, ends, strict=True):
            if len(totals.unknown) < _MOST_UNKNOWN_KEPT:
                for value, place in reader.firsts(rows.batch, c, kept[end < 0]):
                    totals.unknown.setdefault(text(value), place)
        amounts = [one[kept] for one in counts]
        for label, part in self._groups(rows, kept):
            total = self._total([end[part] for end in ends], [one[part] for one in amounts])
            totals.by_value[label] = totals.by_value.get(label, 0) + total
            if len(totals.by_value) > MAX_ACROSS_VALUES:
                raise InputError(
                    f"{self.selection.table.name}: the column {self.selection.query.across!r} has "
                    f"more than {MAX_ACROSS_VALUES:,} values. Choose a column such as the date."
                )

    def sample_repeats(self, rows: Rows, keep: Bools) -> None:
        """Remember what the kept rows are about, if any other column could tell them apart."""
        if not self.sample.suspects:
            return
        kept = np.flatnonzero(keep & np.all([end >= 0 for end in rows.places.values()], axis=0))
        times = rows.times.take(kept)
        if self.selection.layout.counted:
            parts = [*times, *(end[kept] for end in rows.places.values())]
            if rows.sides is not None:
                parts.append(rows.sides[kept])
        else:
            parts = [times.day, times.second // HOUR_S]
        if self.selection.across in self.selection.context:
            parts.append(row_hashes(rows.batch.columns[self.selection.across])[kept])
        self.sample.add(combined_hashes(parts), rows.batch.numbers[kept], times)

    def finish(self, splits: Splits | None) -> None:
        """Settle how many hours the totals cover, or refuse them if that is unclear."""
        kept = self.selection
        by_value = self.totals.by_value
        if kept.empty:
            by_value.clear()
            return
        coverage = Coverage(kept)
        require_one_time(kept, coverage, splits)
        require_bands_apart(kept)
        self.totals.hours = coverage.hours()
        self.totals.span = coverage.span
        self.totals.days = {interval.day for interval in kept.intervals} - {ABSENT}
        for band, hours in self._band_hours.items():
            by_value[band] /= hours
        self.totals.by_value = {name: by_value[name] for name in sorted(by_value, key=value_order)}

    def _groups(self, rows: Rows, kept: Ints) -> Iterator[tuple[str, Bools | slice]]:
        """Each value that the query goes across, and which of the kept rows have it."""
        selection = self.selection
        if selection.across is None:
            yield "", slice(None)
        elif selection.by_date:
            for day in np.unique(rows.times.day[kept]).tolist():
                yield date_text(day), rows.times.day[kept] == day
        elif selection.by_hour:
            yield from self._hours(rows.times.take(kept))
        else:
            column = rows.batch.columns[selection.across]
            for code in np.unique(column.codes[kept]).tolist():
                value = column.value(code)
                first_spelling = self._spellings.setdefault(value_key(value), text(value))
                yield first_spelling, column.codes[kept] == code

    def _hours(self, times: Times) -> Iterator[tuple[str, Bools]]:
        """Each hour as it is written. A longer band is a value of its own."""
        longer = times.length > HOUR_S
        hours = times.second // HOUR_S
        if self.selection.times.shift == HOUR_S:  # they are written as hours ending
            hours = hours + 1
        for hour in np.unique(hours[~longer]).tolist():
            yield str(hour), ~longer & (hours == hour)
        for start, length in np.unique([times.second[longer], times.length[longer]], axis=1).T:
            label = band_text(int(start), int(length))
            self._band_hours[label] = float(length / HOUR_S)
            yield label, (times.second == start) & (times.length == length)

    def _total(self, ends: list[Ints], counts: list[Floats]) -> Floats:
        if len(ends) == 1:
            size = len(self._places.names) + 1
            return np.array([np.bincount(ends[0] % size, one, size) for one in counts], dtype=float)
        size = len(self._places.network.names) + 1
        gateways = np.array([*self._places.gateways, size - 1])
        pairs = gateways[ends[0]] * size + gateways[ends[1]]
        return np.bincount(pairs, counts[0], size * size).reshape(size, size).astype(float)
