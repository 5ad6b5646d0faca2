"""A batch of a long table, with its stations, times and counts understood."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.inputs.demand.faults import MOST_SHOWN, Faults
from throughrun_moo.inputs.demand.layout import BAND_COLUMN, EXIT_COLUMN, Amounts, Layout
from throughrun_moo.inputs.demand.merged import copied_counts
from throughrun_moo.inputs.demand.row_times import RowTimes
from throughrun_moo.inputs.demand.sides import Sides
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.trips import count, count_fault
from throughrun_moo.inputs.tables.cells import Cell, is_gap, is_total, text
from throughrun_moo.inputs.tables.numbers import NumberReader
from throughrun_moo.inputs.tables.table import Batch, Column, Table
from throughrun_moo.inputs.tables.time_reader import Times
from throughrun_moo.inputs.tables.times import ABSENT, band_text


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


class RowReader:
    """Reads one table's batches, and keeps count of what it leaves out."""

    def __init__(
        self, table: Table, layout: Layout, places: StationIndex, times: RowTimes, sides: Sides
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
            total = np.full(len(rows.sound), float(not self._layout.counted))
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
            number = count(self._numbers, column.value(code))
            distinct[code] = np.nan if number is None else number
        numbers = distinct[column.codes]
        faulty = wanted[np.isnan(numbers[wanted])]
        self._report(rows.batch, c, faulty, lambda value: count_fault(self._numbers, value))
        numbers = np.nan_to_num(numbers)
        if self._table.merges:
            keys = np.column_stack([*rows.places.values(), *rows.times])
            numbers[
                copied_counts(
                    self._table, rows.batch, c, numbers, keys, self._layout.amount_columns
                )
            ] = 0
        return numbers
