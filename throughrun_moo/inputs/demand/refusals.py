"""Refuses a selection that finds nothing, or that cuts through or overlaps bands of time."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import combinations

import numpy as np

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.inputs.demand.calendar import BIN_S
from throughrun_moo.inputs.demand.layout import Span
from throughrun_moo.inputs.demand.selection import Selection
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.times import ABSENT, band_text, is_ambiguous_date, parse_time
from throughrun_moo.inputs.tables.values import value_order


def where_setting(kept: Selection, chosen: Mapping[int, str | list[str]]) -> str:
    """The scenario's `where`, with a value chosen in some more columns."""
    layout = kept.layout
    given = kept.query.keys.where
    names = {layout.named(name, kept.table, "demand.where"): name for name in given}
    added = {names.get(c) or layout.name_of(c): value for c, value in chosen.items()}
    return setting("demand.where", {**given, **added})


def window_setting(start: int, end: int) -> str:
    return setting("demand.window", [clock(start), clock(end)])


def require_rows(kept: Selection) -> None:
    """Refuse a selection that cannot mean what it says, or that keeps no row."""
    _require_settled_dates(kept)
    if kept.window:
        _require_whole_steps(kept, *kept.window)
    _require_matches(kept)
    if kept.empty and not kept.query.generated:
        raise _nothing_kept(kept)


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


def _overlapping(kept: Selection) -> tuple[Span, Span] | None:
    """Two bands of one day that share both some time and a pair of stations."""
    days = defaultdict(set)
    for slot in kept.slots:
        if slot.length:
            own_value = kept.by_hour and slot.length > HOUR_S and (slot.start, slot.length)
            days[slot.day, slot.context, own_value].add((slot.start, slot.length))
    for bands in sorted({tuple(sorted(bands)) for bands in days.values()}):
        for first, second in combinations(bands, 2):
            # Without dates, a band that passes midnight can overlap an early one.
            wraps = kept.date is None and sum(second) > first[0] + DAY_S
            if (second[0] < sum(first) or wraps) and np.isin(
                kept.pairs[first], kept.pairs[second]
            ).any():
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
    banded = any(slot.length for slot in kept.slots)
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
        inside = sorted({band_text(slot.start, slot.length) for slot in kept.slots})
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
