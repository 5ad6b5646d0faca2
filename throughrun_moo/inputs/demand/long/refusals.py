"""Refuses a selection that finds nothing, cuts or overlaps bands, or leaves its time open."""

import datetime as dt
import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.inputs.demand.columns.calendar import BIN_S
from throughrun_moo.inputs.demand.columns.layout import Span
from throughrun_moo.inputs.demand.long.coverage import Coverage
from throughrun_moo.inputs.demand.long.selection import (
    Interval,
    Selection,
    add_up_setting,
    where_setting,
    window_setting,
)
from throughrun_moo.inputs.demand.long.splits import Splits
from throughrun_moo.inputs.demand.vocabulary import is_whole
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.numbers import value_order
from throughrun_moo.inputs.tables.times import (
    ABSENT,
    band_text,
    date_text,
    is_ambiguous_date,
    parse_time,
)

_PEAK_S = 8 * HOUR_S
"""Examples are taken from as near this time as the table has."""


def require_rows(kept: Selection) -> None:
    """Refuse a selection that cannot mean what it says, or that keeps no row."""
    _require_settled_dates(kept)
    if kept.window:
        _require_whole_steps(kept, *kept.window)
    _require_matches(kept)
    if kept.empty and not kept.query.generated:
        raise _nothing_kept(kept)


def require_one_time(kept: Selection, coverage: Coverage, splits: Splits | None) -> None:
    """Refuse rows of several times, unless the scenario's `hours` count them all."""
    stated = coverage.stated or 0
    hours = coverage.distinct_hours
    all_counted = stated > hours / 2 if kept.time is not None else stated == hours > 1
    date_open = not all_counted and _is_date_open(kept, coverage)
    time_open = not all_counted and _is_time_open(kept)
    others = splits.timely if splits else []
    averaged = splits and math.isclose(stated, splits.stretches * coverage.covered)
    if date_open or time_open or (others and not averaged):
        raise _TimeQuestion(kept, splits, date=date_open, time=time_open).error()
    if splits and others:
        _warn_of_average(kept, splits)


def require_bands_apart(kept: Selection) -> None:
    """Refuse bands that overlap, because the trips of both would count twice."""
    if bands := _overlapping(kept):
        raise _overlap(kept, *bands)
    for band in kept.exact:
        kept.table.log.note(
            f"{kept.table.name}: {band_text(*band)} is read from its own rows, and the bands "
            "inside it are left out."
        )


def exact_bands(kept: Selection) -> set[Span]:
    """The table's own bands that `where` names, if taking all within them made bands overlap."""
    own = {(time.second, time.length) for _, time in kept.asked(kept.time)} & kept.pairs.keys()
    return own if own and _overlapping(kept) else set()


def _require_settled_dates(kept: Selection) -> None:
    ambiguous = kept.times.reader.ambiguous_date
    if not ambiguous or kept.date is None:
        return
    if (
        kept.dated_window
        or kept.by_date
        or not all(map(_reads_alike, kept.where.get(kept.date, ())))
    ):
        raise InputError(
            f"{kept.table.name}: in {ambiguous!r} the day or the month could be first, and no "
            'other date shows which. Set demand.date_order = "dmy" or "mdy".'
        )


def _reads_alike(date: str) -> bool:
    """A date written as the file's are finds the same rows whichever way both are read."""
    time = parse_time(date)
    if time is None or time.day == ABSENT or is_ambiguous_date(date):
        return True
    parts = date.replace("-", "/").replace(".", "/").split("/")
    return len(parts) > 2 and parts[0].zfill(2) == parts[1].zfill(2)


def _require_whole_steps(kept: Selection, start: int, end: int) -> None:
    step = kept.times.step
    banded = any(interval.length for interval in kept.intervals)
    binned = kept.layout.counted and step >= BIN_S and not banded
    filled = not kept.unfilled
    if kept.cut and filled and kept.layout.bands:
        return  # the column that is cut is a subtotal, since finer ones fill the window
    if kept.cut:
        steps = f"bands such as {band_text(*kept.cut)}"
        whole = (kept.cut[0], sum(kept.cut))
    elif binned and (start % step or end % step):
        steps = f"steps of {step // 60} minutes"
        whole = (start % DAY_S - start % step, start % DAY_S + end - start + -end % step)
    else:
        return
    example = "" if kept.query.period or kept.dated_window else f", as in {window_setting(*whole)}"
    if kept.cut and filled and kept.time is not None and kept.time != kept.date:
        inside = sorted({band_text(interval.start, interval.length) for interval in kept.intervals})
        example = f", as in {where_setting(kept, {kept.time: inside})}"
    raise InputError(
        f"{kept.table.name} counts trips in {steps}, and the time from {clock(start % DAY_S)} to "
        f"{clock(end % DAY_S)} cuts through one. Select whole ones{example}."
    )


def _require_matches(kept: Selection) -> None:
    problems = []
    for c, one in sorted(kept.unmatched):
        existing = sorted(filter(None, kept.existing[c]), key=value_order)
        guess = "" if c in (kept.date, kept.time) else suggestion(one, existing)
        problems.append(
            f"{kept.table.name}: demand.where asks for {kept.layout.heading(c)} = {one!r}, which "
            f"no row has.{guess} The values are {listing(existing, 40)}."
        )
    if problems:
        raise InputError(*problems)


def _nothing_kept(kept: Selection) -> InputError:
    name = kept.table.name
    asked = [f"{kept.layout.heading(c)} = {listing(wanted)}" for c, wanted in kept.where.items()]
    if kept.window and kept.seen[0] <= kept.seen[1]:
        first, last = (clock(int(second)) for second in kept.seen)
        start, end = kept.query.keys.window or map(clock, kept.window)
        asked.append(f"a time from {start} to {end} (they run from {first} to {last})")
    if not asked:
        return InputError(f"{name} has no rows below its header that name a station. Fill it in.")
    return InputError(
        f"{name}: no row has {' and '.join(asked)}. Change demand.where or demand.window."
    )


def _is_date_open(kept: Selection, coverage: Coverage) -> bool:
    return kept.date is not None and coverage.days > 1 and not kept.selects(kept.date, "day")


def _is_time_open(kept: Selection) -> bool:
    if kept.time is None or kept.time in kept.added or kept.window or kept.by_hour:
        return False
    hours = set()
    for interval in kept.intervals:
        long_band = interval.length if interval.length > HOUR_S else None
        hours.add((interval.start // HOUR_S, long_band))
    return len(hours) > 1 and not kept.selects(kept.time, "second")


def _warn_of_average(kept: Selection, splits: Splits) -> None:
    names = [kept.layout.name_of(c) for c in splits.timely]
    kept.table.log.warn(
        f"{kept.table.name}: {kept.query.label}the rows are averaged over the {splits.stretches} "
        f"values of {listing(names)}, as demand.hours suggests. Select one with demand.where, or "
        f"confirm it with {add_up_setting(kept, splits.timely)}."
    )


class _TimeQuestion:
    """Lists what there is to choose from. Its example is one real row's, so it finds rows."""

    def __init__(self, kept: Selection, splits: Splits | None, *, date: bool, time: bool) -> None:
        self._kept = kept
        self._date = date
        self._time = time
        self._cells = {c: splits.repeats.cells[c] for c in splits.timely} if splits else {}
        self._row = 0
        self._interval = min(kept.intervals, key=_distance_from_peak)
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
            remedy += f" If they are parts of one hour, set {add_up_setting(kept, self._cells)}."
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
            self._interval = self._interval._replace(day=day)
        else:
            start = second if length else second // HOUR_S * HOUR_S
            self._interval = Interval(day, start, length, ())

    def _values(self) -> dict[int, list[str]]:
        kept = self._kept
        found = {}
        if self._date and kept.date is not None:
            found[kept.date] = [date_text(day) for day in sorted({s.day for s in kept.intervals})]
        if self._time and kept.time is not None:
            spans = sorted({(interval.start, interval.length) for interval in kept.intervals})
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
        interval = self._interval
        if interval.length >= HOUR_S or HOUR_S % (interval.length or 1):
            return interval.start, interval.length
        return interval.start // HOUR_S * HOUR_S, HOUR_S

    def _overlapped(self) -> bool:
        start, length = self._span()
        others = {(s.start, s.length) for s in self._kept.intervals if s.length >= HOUR_S}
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
            return f"{dt.date.fromordinal(self._interval.day):%d/%m/%Y}"
        return date_text(self._interval.day)


def _distance_from_peak(interval: Interval) -> tuple[int, int, int]:
    """How far an interval is from the peak, then how long it is, and then its day."""
    last = interval.start + max(interval.length, 1) - 1
    return max(interval.start - _PEAK_S, _PEAK_S - last, 0), interval.length, interval.day


def _overlapping(kept: Selection) -> tuple[Span, Span] | None:
    """Two bands of one day that share both some time and a pair of stations."""
    days = defaultdict(set)
    for interval in kept.intervals:
        if interval.length:
            span = (interval.start, interval.length)
            is_own_value = kept.by_hour and interval.length > HOUR_S  # of those to go across
            days[interval.day, interval.context, span if is_own_value else None].add(span)
    for bands in sorted({tuple(sorted(bands)) for bands in days.values()}):
        for first, second in combinations(bands, 2):
            # Without dates, a band that passes midnight can overlap an early one.
            wraps = kept.date is None and sum(second) > first[0] + DAY_S
            share_time = second[0] < sum(first) or wraps
            if share_time and np.isin(kept.pairs[first], kept.pairs[second]).any():
                return first, second
    return None


def _overlap(kept: Selection, *bands: Span) -> InputError:
    assert kept.time is not None
    start, length = max(bands, key=lambda band: band[1])
    chosen = band_text(start, length)
    if kept.time == kept.date and kept.selects(kept.date, "day"):
        chosen = f"{kept.where[kept.time][0].split()[0]} {chosen}"
    remedy = where_setting(kept, {kept.time: chosen})
    if kept.window != (start, start + length) and not kept.query.generated:
        remedy += f" and {window_setting(start, start + length)}"
    first, second = (band_text(*band) for band in bands)
    return InputError(
        f"{kept.table.name}: the bands {first} and {second} overlap, so the trips in both would "
        f"count twice. Select bands that lie apart, as in {remedy}."
    )
