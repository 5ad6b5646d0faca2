"""Asks for a selection where the kept rows span several dates, hours, seasons or the like."""

import datetime as dt
import math

import numpy as np

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.demand.coverage import Coverage
from throughrun_moo.inputs.demand.refusals import where_setting, window_setting
from throughrun_moo.inputs.demand.selection import Selection, Slot
from throughrun_moo.inputs.demand.splits import Splits
from throughrun_moo.inputs.demand.time_like import is_whole
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.times import band_text, date_text
from throughrun_moo.inputs.tables.values import value_order

_PEAK_S = 8 * HOUR_S
"""Examples are taken from as near this time as the table has."""


def require_one_time(kept: Selection, coverage: Coverage, splits: Splits | None) -> None:
    """Refuse rows of several times, unless the scenario's `hours` count them all."""
    stated = coverage.stated or 0
    slots = coverage.slots
    all_counted = stated > slots / 2 if kept.time is not None else stated == slots > 1
    date_open = not all_counted and _is_date_open(kept, coverage)
    time_open = not all_counted and _is_time_open(kept)
    others = splits.timely if splits else []
    averaged = splits and math.isclose(stated, splits.stretches * coverage.covered)
    if date_open or time_open or (others and not averaged):
        raise _Question(kept, splits, date=date_open, time=time_open).error()
    if splits and others:
        _warn_of_average(kept, splits)


def _is_date_open(kept: Selection, coverage: Coverage) -> bool:
    return kept.date is not None and coverage.days > 1 and not kept.selects(kept.date, "day")


def _is_time_open(kept: Selection) -> bool:
    if kept.time is None or kept.time in kept.added or kept.window or kept.by_hour:
        return False
    hours = {(slot.start // HOUR_S, slot.length > HOUR_S and slot.length) for slot in kept.slots}
    return len(hours) > 1 and not kept.selects(kept.time, "second")


def _warn_of_average(kept: Selection, splits: Splits) -> None:
    names = [kept.layout.name_of(c) for c in splits.timely]
    kept.table.log.warn(
        f"{kept.table.name}: {kept.query.label}the rows are averaged over the {splits.stretches} "
        f"values of {listing(names)}, as demand.hours suggests. Select one with demand.where, or "
        f"confirm it with {setting('demand.add_up', [*kept.query.keys.add_up, *names])}."
    )


class _Question:
    """Lists what there is to choose from. Its example is one real row's, so it finds rows."""

    def __init__(self, kept: Selection, splits: Splits | None, *, date: bool, time: bool) -> None:
        self._kept = kept
        self._date = date
        self._time = time
        self._cells = {c: splits.repeats.cells[c] for c in splits.timely} if splits else {}
        self._row = 0
        self._slot = min(
            kept.slots, key=lambda slot: (*_distance(slot.start, slot.length), slot.day)
        )
        if splits and self._cells:
            self._choose_row(splits)

    def error(self) -> InputError:
        kept = self._kept
        found = "; ".join(
            f"{kept.layout.heading(c)!r} has {listing(values, 24)}"
            for c, values in self._values().items()
        )
        start, length = self._span()
        remedy = where_setting(kept, self._example())
        if self._time and length != HOUR_S and not kept.query.keys.hours:
            remedy += f" and demand.hours = {length / HOUR_S:g}"
        if self._time and not self._date and not self._cells and not self._overlapped():
            remedy += f", or with {window_setting(start, start + length)}"
        remedy += ". To average several, list them and set demand.hours."
        if self._cells and not (self._date or self._time):
            names = [*kept.query.keys.add_up, *map(kept.layout.name_of, self._cells)]
            remedy += f" If they are parts of one hour, set {setting('demand.add_up', names)}."
        if kept.query.label:
            remedy += " Under [demand], a setting holds for every period."
        return InputError(
            f"{kept.table.name} covers several dates or hours, and the scenario does not say which "
            f"to use: {found}. Choose with {remedy}"
        )

    def _choose_row(self, splits: Splits) -> None:
        days, seconds, lengths = splits.repeats.times.T
        poor = np.zeros(len(days), dtype=bool)
        for column in self._cells.values():
            unusable = [value == "" or is_whole(value) for value in column.values]
            poor |= np.array(unusable)[column.codes]
        self._row = int(np.lexsort((np.abs(seconds - _PEAK_S), poor))[0])
        day, second, length = (int(part[self._row]) for part in (days, seconds, lengths))
        if self._kept.layout.bands:  # every row has every band
            self._slot = self._slot._replace(day=day)
        else:
            self._slot = Slot(day, second if length else second // HOUR_S * HOUR_S, length, ())

    def _values(self) -> dict[int, list[str]]:
        kept = self._kept
        found = {}
        if self._date and kept.date is not None:
            found[kept.date] = [date_text(day) for day in sorted({s.day for s in kept.slots})]
        if self._time and kept.time is not None:
            spans = sorted({(slot.start, slot.length) for slot in kept.slots})
            found.setdefault(kept.time, list(dict.fromkeys(self._time_text(*s) for s in spans)))
        for c, column in self._cells.items():
            values = {text(column.value(code)) for code in np.unique(column.codes)[:2000]}
            found[c] = sorted(values, key=value_order)
        return found

    def _example(self) -> dict[int, str]:
        kept = self._kept
        example = {}
        if self._date and kept.date is not None:
            example[kept.date] = self._day_text()
        if self._time and kept.time is not None:
            start, length = self._span()
            if kept.time == kept.date:
                day = self._day_text() if self._date or kept.time in kept.where else ""
                example[kept.time] = f"{day} {band_text(start + kept.times.shift, length)}".strip()
            else:
                example[kept.time] = self._time_text(start, length)
        return example | {c: text(column.at(self._row)) for c, column in self._cells.items()}

    def _span(self) -> tuple[int, int]:
        """The example's band, or else the hour that holds it."""
        slot = self._slot
        if slot.length >= HOUR_S or HOUR_S % (slot.length or 1):
            return slot.start, slot.length
        return slot.start // HOUR_S * HOUR_S, HOUR_S

    def _overlapped(self) -> bool:
        start, length = self._span()
        others = {(s.start, s.length) for s in self._kept.slots if s.length >= HOUR_S}
        others.discard((start, length))
        return any(begins < start + length and start < begins + lasts for begins, lasts in others)

    def _time_text(self, start: int, length: int) -> str:
        """As `where` takes it: an hour by its number, and any other band in full."""
        shift = self._kept.times.shift
        banded = self._kept.pairs and not shift
        if length in (0, HOUR_S) and (start + shift) % HOUR_S == 0 and not banded:
            return str((start + shift) // HOUR_S)
        return band_text((start + shift) % (2 * DAY_S), length)

    def _day_text(self) -> str:
        """Where the file leaves the order of day and month open, in the order it is read in."""
        if self._kept.times.reader.ambiguous_date:
            return f"{dt.date.fromordinal(self._slot.day):%d/%m/%Y}"
        return date_text(self._slot.day)


def _distance(start: int, length: int) -> tuple[int, int]:
    """How far a stretch of time is from the peak, and then how long it is."""
    last = start + max(length, 1) - 1
    return max(start - _PEAK_S, _PEAK_S - last, 0), length
