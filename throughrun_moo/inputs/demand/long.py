"""Demand as a long table, journeys or gate counts. One pass, in batches, serves every query."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError, Problems, listing, located
from throughrun_moo.inputs.demand.balance import balance
from throughrun_moo.inputs.demand.coverage import Coverage
from throughrun_moo.inputs.demand.layout import find_layout
from throughrun_moo.inputs.demand.selection import Query, Rows, Selection
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.trips import MOST_FAULTS_SHOWN, Trips, count, count_fault
from throughrun_moo.inputs.tables.cells import Cell, is_gap, is_total, text
from throughrun_moo.inputs.tables.headers import Header, heading_key
from throughrun_moo.inputs.tables.numbers import NumberReader
from throughrun_moo.inputs.tables.table import Batch, Column, Table
from throughrun_moo.inputs.tables.times import (
    ABSENT,
    Time,
    TimeReader,
    date_text,
    has_zone,
    with_colons,
)
from throughrun_moo.inputs.tables.values import value_key, value_order

MAX_ACROSS_VALUES = 1000
_MOST_UNKNOWN_KEPT = 5000


def read_long(
    table: Table, header: Header, places: StationIndex, queries: Sequence[Query]
) -> list[dict[str, Trips]]:
    """For each query, its trips under the name "", or under each value that it goes across."""
    return _LongReader(table, header, places, queries).read()


class _Tally:
    """One query's running totals. The last row or column is for unknown stations."""

    def __init__(self, query: Query, selection: Selection) -> None:
        self.query, self.selection = query, selection
        self.totals: dict[str, Floats] = {}
        self.unknown: dict[str, str] = {}
        """Where each unknown name first stands."""
        self.kinds: dict[int, dict[bool, Cell]] = defaultdict(dict)
        """For each column of kinds: a value that is a total, and one that is not."""


class _LongReader:
    def __init__(
        self, table: Table, header: Header, places: StationIndex, queries: Sequence[Query]
    ) -> None:
        self._table, self._places = table, places
        names = {
            heading_key(name)
            for query in queries
            for name in (*query.keys.where, query.across)
            if name
        }
        selected = {c for c, name in enumerate(header.headings) if heading_key(name) in names}
        self._layout = layout = find_layout(table, header, selected)
        self._dates = TimeReader(queries[0].keys.date_order, self._every_date)
        self._tallies = [_Tally(q, Selection(q, table, layout, self._dates)) for q in queries]
        self._numbers = NumberReader(table, counts=True)
        self._faults: list[str] = []
        self._left_out: Counter[str] = Counter()
        self._spellings: dict[float | str, str] = {}
        self._named: set[int] = set()
        self._roles = layout.stations | layout.amounts | layout.calendar
        self._used = {*self._roles.values(), *layout.other_times, *selected}

    def read(self) -> list[dict[str, Trips]]:
        for batch in self._table.batches(
            self._layout.header.row, sorted({*self._used, *self._layout.kinds})
        ):
            self._add(batch)
            if len(self._faults) >= MOST_FAULTS_SHOWN:
                raise InputError(*self._faults[:MOST_FAULTS_SHOWN])
        problems, found = Problems(), []
        for fault in self._faults:
            problems.add(fault)
        unknown = {
            name: place
            for tally in self._tallies[::-1]
            if not tally.query.keys.drop_unknown
            for name, place in tally.unknown.items()
        }
        with problems.gather():
            if unknown:
                raise self._places.unknown(unknown.items())
        for tally in [] if self._faults else self._tallies:
            with problems.gather(), located(tally.query.label):
                found.append(self._finish(tally, estimate=not problems))
        problems.raise_any()
        self._describe()
        return found

    def _add(self, batch: Batch) -> None:
        layout = self._layout
        found = {c: self._find(batch.columns[c]) for c in layout.stations.values()}
        rows = self._rows(batch, found)
        kept = [np.flatnonzero(tally.selection.keep(rows)) for tally in self._tallies]
        wanted = np.unique(np.concatenate(kept))
        amounts = [self._amounts(batch, c, wanted) for c in layout.amounts.values()]
        for tally, keep in zip(self._tallies, kept, strict=True):
            ends = [found[c][batch.columns[c].codes[keep]] for c in layout.stations.values()]
            for c, end in zip(layout.stations.values(), ends, strict=True):
                if len(tally.unknown) < _MOST_UNKNOWN_KEPT:
                    for value, place in self._firsts(batch, c, keep[end < 0]):
                        tally.unknown.setdefault(text(value), place)
            for c in set(layout.kinds) - {tally.selection.across}:
                column = batch.columns[c]
                kinds = (column.values[code] for code in np.unique(column.codes[keep])[:100])
                tally.kinds[c] |= {is_total(kind): kind for kind in kinds}
            values = [amount[keep] for amount in amounts] or [np.ones(len(keep))]
            for label, part in self._groups(rows, tally.selection.across, keep):
                total = self._total([end[part] for end in ends], [v[part] for v in values])
                tally.totals[label] = tally.totals.get(label, 0) + total
                if len(tally.totals) > MAX_ACROSS_VALUES:
                    raise InputError(
                        f"{self._table.name}: the column {tally.query.across!r} has more than "
                        f"{MAX_ACROSS_VALUES:,} values. Choose a column such as the date."
                    )

    def _find(self, column: Column) -> Ints:
        """The place of each distinct value, or -1."""
        found = [self._places.find(value) for value in column.values]
        self._named.update(place for place in found if place is not None)
        return np.array([-1 if place is None else place for place in found], dtype=np.int64)

    def _rows(self, batch: Batch, found: dict[int, Ints]) -> Rows:
        layout, columns = self._layout, batch.columns
        moments = {
            c: [
                self._dates.read(with_colons(v, layout.time_digits * (c == layout.time)))
                for v in columns[c].values
            ]
            for c in set(layout.calendar.values())
        }
        sound = self._sound(batch, found, moments)
        parts = {role: np.full(len(sound), ABSENT) for role in ("date", "time")}
        for role, c in layout.calendar.items():
            part = np.array([m[role == "time"] if m else ABSENT for m in moments[c]])
            if role == "time" and c == layout.date:  # spreadsheets leave midnight unsaid
                part = np.maximum(part, 0)
            parts[role] = part[columns[c].codes]
            for value, place in self._firsts(batch, c, np.flatnonzero(sound & (parts[role] < 0))):
                example = "2025-08-13" if role == "date" else "8 or 08:15"
                self._faults.append(
                    f"{place}: {text(value)!r} is no {role}. Write it as {example}."
                )
                if len(self._faults) >= MOST_FAULTS_SHOWN:
                    break
            sound &= parts[role] >= 0
            if batch.start == layout.header.row + 1 and any(map(has_zone, columns[c].values[:5])):
                self._table.log.note(
                    f"{self._table.name}: times are taken as written, whatever their time zone."
                )
        length = np.zeros(len(sound), dtype=np.int64)
        if layout.time is not None:
            length = np.array([m.length if m else 0 for m in moments[layout.time]])[
                columns[layout.time].codes
            ]
        return Rows(columns, moments, parts["date"], parts["time"], length, sound)

    def _sound(
        self, batch: Batch, found: dict[int, Ints], moments: dict[int, list[Time | None]]
    ) -> Bools:
        """False for blank rows, totals, notes and repeats of the header."""
        layout, columns = self._layout, batch.columns
        strange = {c: found[c] < 0 for c in found}
        strange |= {c: np.array([m is None for m in moments[c]]) for c in moments}

        def holds(c: int, test: Callable[[Cell], bool]) -> Bools:
            values, hits = columns[c].values, np.zeros(len(columns[c].values), dtype=bool)
            for n in np.flatnonzero(strange[c]) if c in strange else range(len(values)):
                hits[n] = test(values[n])
            return hits[columns[c].codes]

        first = next(iter(layout.stations.values()))
        heading = holds(first, lambda value: text(value) == layout.header.headings[first])
        total = np.any([holds(c, is_total) for c in strange], axis=0)
        nowhere = np.all([holds(c, is_gap) for c in found], axis=0)
        filled = sum(~holds(c, is_gap) for c in set(self._roles.values()))
        unplaced = np.all([strange[c][columns[c].codes] for c in found], axis=0)
        self._left_out["totals"] += int(total.sum())
        self._left_out["notes"] += int(
            ((nowhere | unplaced & (filled == 1)) & ~total & (filled > 0)).sum()
        )
        return np.asarray(~(heading | total | nowhere | unplaced & (filled == 1)))

    def _amounts(self, batch: Batch, c: int, wanted: Ints) -> Floats:
        column = batch.columns[c]
        self._numbers.learn(column.values[:20_000])
        numbers = np.zeros(len(column.values))
        for code in np.unique(column.codes[wanted]).tolist():
            number = count(self._numbers, column.values[code])
            numbers[code] = np.nan if number is None else number
        faulty = wanted[np.isnan(numbers[column.codes[wanted]])][:MOST_FAULTS_SHOWN]
        for value, place in self._firsts(batch, c, faulty):
            self._faults.append(f"{place}: {count_fault(self._numbers, value)}")
        return np.nan_to_num(numbers)[column.codes]

    def _firsts(self, batch: Batch, c: int, rows: Ints) -> Iterator[tuple[Cell, str]]:
        """Each distinct value of a column in some rows, and where it first stands."""
        column, heading = batch.columns[c], self._layout.header.headings[c]
        for row in np.sort(rows[np.unique(column.codes[rows], return_index=True)[1]]).tolist():
            yield column.at(row), self._table.place(batch.start + row, heading)

    def _groups(self, rows: Rows, c: int | None, keep: Ints) -> Iterator[tuple[str, Bools | slice]]:
        if c is None:
            yield "", slice(None)
            return
        layout = self._layout
        name: Callable[[int], str]
        if c == layout.date:
            codes, name = rows.day[keep], date_text
        elif c == layout.time:
            codes, name = rows.second[keep] // HOUR_S, str
        else:
            codes, name = rows.columns[c].codes[keep], partial(self._spelling, rows.columns[c])
        for code in np.unique(codes).tolist():
            yield name(code), codes == code

    def _spelling(self, column: Column, code: int) -> str:
        """The first of the ways in which a value is written."""
        return self._spellings.setdefault(value_key(column.values[code]), text(column.values[code]))

    def _total(self, ends: list[Ints], values: list[Floats]) -> Floats:
        if len(ends) == 1:
            size = len(self._places.names) + 1
            return np.array([np.bincount(ends[0] % size, v, size) for v in values], dtype=float)
        size = len(self._places.network.names) + 1
        origin, destination = (np.array([*self._places.gateways, size - 1])[end] for end in ends)
        flat = np.bincount(origin * size + destination, values[0], size * size)
        return flat.reshape(size, size).astype(float)

    def _finish(self, tally: _Tally, *, estimate: bool) -> dict[str, Trips]:
        hours, found = Coverage(tally.selection).hours(), {}
        for c, kinds in tally.kinds.items():
            if len(kinds) > 1:
                heading = self._layout.header.headings[c]
                raise InputError(
                    f"{self._table.name}: the column {heading!r} has {kinds[True]!r} as well as "
                    f"{kinds[False]!r}, so trips would count twice. Choose, as in demand.where = "
                    f'{{ "{heading}" = "{kinds[True]}" }}.'
                )
        for label in [] if tally.selection.empty else sorted(tally.totals, key=value_order):
            total = tally.totals[label]
            if "entries" not in self._layout.amounts:
                found[label] = Trips(total[:-1, :-1], total[-1].sum() + total[:-1, -1].sum())
            elif estimate:
                self._require_every_station()
                with located(f"{self._table.name}: {label and f'for {label}, '}"):
                    found[label] = balance(total, self._places, tally.query.keys.decay_km)
        for trips in found.values():
            trips.hours, trips.unknown = hours, list(tally.unknown)
        return found

    @property
    def _absent(self) -> list[str]:
        return [name for n, name in enumerate(self._places.network.names) if n not in self._named]

    def _require_every_station(self) -> None:
        if self._absent:
            raise InputError(
                f"{self._table.name} has no counts for {listing(self._absent)}. Give every "
                "station a row, with zeros where nobody travels."
            )

    def _every_date(self) -> Iterator[Cell]:
        if (c := self._layout.date) is not None:
            for batch in self._table.batches(self._layout.header.row, [c]):
                yield from batch.columns[c].values

    def _describe(self) -> None:
        table, header = self._table, self._layout.header
        table.log.readings.append(
            f"{table.name}: {table.kind}; {self._layout.kind}, headed in row {header.row + 1}; "
            f"{header.describe(self._roles)}."
        )
        if unused := [h for c, h in enumerate(header.headings) if h and c not in self._used]:
            how = "added up" if self._layout.amounts else "counted, one journey each,"
            table.log.note(f"{table.name}: rows are {how} whatever they hold in {listing(unused)}.")
        for kind, rows in (+self._left_out).items():
            what = "totals" if kind == "totals" else "no pair of stations"
            table.log.note(f"{table.name}: {rows:,} row(s) hold {what}, and are left out.")
        if self._absent:
            table.log.note(f"{table.name} never names {listing(self._absent)}: no trips there.")
