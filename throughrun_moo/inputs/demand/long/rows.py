"""When each row of a long table's trips were made."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.inputs.demand.columns.layout import (
    BAND_COLUMN,
    EXIT_COLUMN,
    Amounts,
    ColumnLayout,
)
from throughrun_moo.inputs.demand.keys import TapValues
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.trips import (
    MOST_SHOWN,
    Faults,
    copied_counts,
    count_fault,
    read_count,
)
from throughrun_moo.inputs.demand.vocabulary import side_of
from throughrun_moo.inputs.tables.cells import Cell, is_gap, is_total, text
from throughrun_moo.inputs.tables.formats.workbooks import Worksheet
from throughrun_moo.inputs.tables.headers import heading_key
from throughrun_moo.inputs.tables.keys import setting
from throughrun_moo.inputs.tables.numbers import NumberReader, value_key
from throughrun_moo.inputs.tables.table import Batch, Column, InputTable
from throughrun_moo.inputs.tables.times import ABSENT, TimeReader, Times, band_text, has_zone

ENTRY, EXIT, NEITHER = 0, 1, -1
_MOST_VALUES_KEPT = 100


@dataclass(frozen=True)
class Rows:
    batch: Batch
    places: dict[int, Ints]
    """For each column of stations, each row's place. It is -1 where that is unknown."""
    written: dict[int, Times]
    """For the date's and the time's column, what each distinct value says."""
    times: Times
    """When each row starts, and how long it lasts."""
    sides: Ints | None
    """Whether each row is an entry or an exit, where a column says so."""
    amounts: Amounts
    sound: Bools
    """False for blank rows, totals, notes and repeats of the header."""


class RowTimes:
    """Reads the columns of a table's `Calendar`."""

    def __init__(self, table: InputTable, layout: ColumnLayout, date_order: str | None) -> None:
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
            digits = calendar.digits if c == calendar.time else 0
            found[c] = self.reader.read_column(column, digits)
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


class SideReader:
    """Reads that column, and remembers what it held."""

    def __init__(self, stated: TapValues | None) -> None:
        self._stated = None
        if stated:
            self._stated = {value_key(value): ENTRY for value in stated.entry}
            self._stated |= {value_key(value): EXIT for value in stated.exit}
        self._rows: Counter[str] = Counter()
        """How many rows have each value, in the order in which they come."""

    def of_rows(self, column: Column, sound: Bools) -> Ints:
        """Each row's side."""
        codes, firsts, sizes = np.unique(column.codes[sound], return_index=True, return_counts=True)
        for n in np.argsort(firsts)[:_MOST_VALUES_KEPT]:
            self._rows[text(column.value(codes[n]))] += int(sizes[n])
        return np.array([self._side(value) for value in column.values])[column.codes]

    def require_both(self, table: InputTable, heading: str) -> None:
        """Refuse a column without both sides, and note the rows that are neither."""
        sides = {value: self._side(value) for value in self._rows}
        if self._rows and not {ENTRY, EXIT} <= set(sides.values()):
            common = [value for value, _ in self._rows.most_common(2)]
            guess = dict(zip(("entry", "exit"), (v for v in sides if v in common), strict=False))
            remedy = "Give both, with a station in every row, here or in demand.exits."
            if len(guess) == 2:
                remedy = f"Say which is which, as in {setting('demand.tap_values', guess)}."
            raise InputError(
                f"{table.name}: the column {heading!r} has {listing(sides)}, which do not read as "
                f"both entries and exits. {remedy}"
            )
        if others := [value for value, side in sides.items() if side == NEITHER]:
            rows = sum(self._rows[value] for value in others)
            table.log.note(
                f"{table.name}: {rows:,} row(s) are neither an entry nor an exit, and are left "
                f"out. In {heading!r} they have {listing(others)}."
            )

    def _side(self, value: Cell) -> int:
        side = side_of(value) if self._stated is None else self._stated.get(value_key(value))
        return NEITHER if side is None else side


class RowReader:
    """Reads one table's batches, and keeps count of what it leaves out."""

    def __init__(
        self,
        table: InputTable,
        layout: ColumnLayout,
        places: StationIndex,
        times: RowTimes,
        sides: SideReader,
    ) -> None:
        self._table = table
        self._layout = layout
        self._places = places
        self._times = times
        self._sides = sides
        self._numbers = NumberReader(table, counts=True)
        self.faults = Faults(table.name)
        self.tally: Counter[str] = Counter()
        """How many rows are "sound", "totals", "notes" or "placeless"."""
        self.named: set[int] = set()
        """The places that the table names."""

    def read(self, batch: Batch) -> Rows:
        self._table.require_text_columns(batch)
        batch = self._times.joined(batch)
        columns = batch.columns
        found = {c: self._find(columns[c]) for c in self._layout.stations.values()}
        written = self._times.written(batch)
        times = self._times.of_rows(batch, written)
        sound = self._sound(batch, found, written)
        sides = None
        if self._layout.tap is not None:
            sides = self._sides.of_rows(columns[self._layout.tap], sound)
            sound &= sides >= 0
        for role, part in (("date", times.day), ("time", times.second)):
            if (c := self._layout.calendar.roles.get(role, BAND_COLUMN)) != BAND_COLUMN:
                self._report_times(batch, c, role, np.flatnonzero(sound & (part == ABSENT)))
                sound &= part != ABSENT
        places = {c: found[c][columns[c].codes] for c in found}
        return Rows(batch, places, written, times, sides, self._layout.amounts, sound)

    def journeys(self, rows: Rows, exits: Column, paired: Bools) -> Rows:
        """Taps as journeys: the entries that are `paired`, each with the station of its exit."""
        batch = Batch(rows.batch.numbers, rows.batch.columns | {EXIT_COLUMN: exits})
        places = rows.places | {EXIT_COLUMN: self._find(exits)[exits.codes]}
        return replace(rows, batch=batch, places=places, sides=None, sound=rows.sound & paired)

    def by_band(self, rows: Rows) -> Iterator[Rows]:
        """The rows once for each band of time in the headings, or else just as they are."""
        if not self._layout.bands:
            yield rows
        zeros = np.zeros(len(rows.sound), dtype=np.int64)
        for (start, length), amounts in self._layout.bands.items():
            column = {BAND_COLUMN: Column([band_text(start, length)], zeros)}
            written = {BAND_COLUMN: Times(*np.array([[ABSENT], [start], [length]]))}
            yield replace(
                rows,
                batch=Batch(rows.batch.numbers, rows.batch.columns | column),
                written=rows.written | written,
                times=Times(rows.times.day, zeros + start, zeros + length),
                amounts=amounts,
            )

    def counts(self, rows: Rows, wanted: Ints) -> list[Floats]:
        """Each row's trips, or its entries and its exits. Only the `wanted` rows are read."""
        columns = {c for listed in rows.amounts.values() for c in listed}
        numbers = {c: self._column_counts(rows, c, wanted) for c in sorted(columns)}
        found = []
        for side, role in enumerate(self._layout.gives):
            total = np.full(len(rows.sound), 0.0 if self._layout.counted else 1.0)
            for c in rows.amounts.get(role, ()):
                total += numbers[c]
            found.append(total if rows.sides is None else total * (rows.sides == side))
        return found

    def firsts(self, batch: Batch, c: int, rows: Ints) -> Iterator[tuple[Cell, str]]:
        """Each distinct value of a column in some rows, and where it first stands."""
        column = batch.columns[c]
        positions = np.unique(column.codes[rows], return_index=True)[1]
        for row in np.sort(rows[positions]).tolist():
            place = self._table.place(int(batch.numbers[row]), self._layout.heading(c))
            yield column.at(row), f"the exit after {place}" if c == EXIT_COLUMN else place

    def _find(self, column: Column) -> Ints:
        """The place of each distinct value, or -1."""
        found = [self._places.find(value) for value in column.values]
        self.named.update(place for place in found if place is not None)
        return np.array([-1 if place is None else place for place in found], dtype=np.int64)

    def _sound(self, batch: Batch, found: dict[int, Ints], written: dict[int, Times]) -> Bools:
        columns = batch.columns
        # A value that is a station or a time needs no closer look.
        strange = {c: places < 0 for c, places in found.items()}
        strange |= {c: (t.day == ABSENT) & (t.second == ABSENT) for c, t in written.items()}

        def holds(c: int, test: Callable[[Cell], bool]) -> Bools:
            column = columns[c]
            hits = np.zeros(len(column.raw), dtype=bool)
            for code in np.flatnonzero(strange[c]) if c in strange else range(len(hits)):
                hits[code] = test(column.value(int(code)))
            return hits[column.codes]

        first = next(iter(found))
        heading = holds(first, lambda value: text(value) == self._layout.heading(first))
        total = np.any([holds(c, is_total) for c in strange], axis=0)
        unplaced = np.all([strange[c][columns[c].codes] for c in found], axis=0)
        placeless = notes = blank = np.zeros_like(total)
        if unplaced.any():
            used = [c for c in self._layout.role_columns if c in columns]
            filled = np.sum([~holds(c, is_gap) for c in used], axis=0)
            nameless = np.all([holds(c, is_gap) for c in found], axis=0)
            blank = filled == 0
            notes = unplaced & ~nameless & (filled == 1) & ~total & ~heading
            placeless = nameless & ~total & ~blank
        sound = np.asarray(~(heading | total | placeless | notes | blank))
        kinds = {"sound": sound, "totals": total, "notes": notes, "placeless": placeless}
        for kind, rows in kinds.items():
            self.tally[kind] += int(rows.sum())
        return sound

    def _report_times(self, batch: Batch, c: int, role: str, faulty: Ints) -> None:
        example = "2025-08-13" if role == "date" else "8 or 08:15"
        self._report(
            batch, c, faulty, lambda value: f"{text(value)!r} is no {role}. Write it as {example}."
        )

    def _report(self, batch: Batch, c: int, faulty: Ints, fault: Callable[[Cell], str]) -> None:
        shown = list(self.firsts(batch, c, faulty[: 1000 * MOST_SHOWN]))[:MOST_SHOWN]
        for value, place in shown:
            self.faults.add(f"{place}: {fault(value)}")
        self.faults.add_unshown(len(faulty) - len(shown))

    def _column_counts(self, rows: Rows, c: int, wanted: Ints) -> Floats:
        column = rows.batch.columns[c]
        self._numbers.learn(map(column.value, range(min(len(column.raw), 20_000))))
        distinct = np.zeros(len(column.raw))
        for code in np.unique(column.codes[wanted]).tolist():
            number = read_count(self._numbers, column.value(code))
            distinct[code] = np.nan if number is None else number
        numbers = distinct[column.codes]
        faulty = wanted[np.isnan(numbers[wanted])]
        self._report(rows.batch, c, faulty, lambda value: count_fault(self._numbers, value))
        numbers = np.nan_to_num(numbers)
        if self._table.merges:
            keys = np.column_stack([*rows.places.values(), *rows.times])
            counting = self._layout.amount_columns
            copies = copied_counts(self._table, rows.batch, c, numbers, keys, counting)
            numbers[copies] = 0
        return numbers
