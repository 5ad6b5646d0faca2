"""Refuses a selection that finds nothing, or that cuts through or overlaps bands of time."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

from throughrun_moo.domain.clock import DAY_S, clock
from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.inputs.demand.calendar import BIN_S
from throughrun_moo.inputs.demand.selection import Selection
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.times import ABSENT, band_text, is_ambiguous_date, parse_time
from throughrun_moo.inputs.tables.values import value_order


def where_setting(kept: Selection, chosen: Mapping[int, str]) -> str:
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
    """Refuse bands of one day that overlap, because the trips of both would count twice."""
    days = defaultdict(set)
    for slot in kept.slots:
        if slot.length:
            days[slot.day, slot.context].add((slot.start, slot.length))
    for bands in days.values():
        ordered = sorted(bands)
        # A band that passes midnight can overlap the first one of the same service day.
        wrapped = [(ordered[0][0] + DAY_S, ordered[0][1])] * (kept.date is None and len(bands) > 1)
        for first, second in pairwise(ordered + wrapped):
            if second[0] < first[0] + first[1]:
                raise _overlap(kept, first, ordered[0] if second in wrapped else second)


def _overlap(kept: Selection, *bands: tuple[int, int]) -> InputError:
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
    banded = any(slot.length for slot in kept.slots)
    binned = kept.layout.counted and kept.step >= BIN_S and not banded
    if kept.cut:
        steps = f"bands such as {band_text(*kept.cut)}"
        whole = (kept.cut[0], sum(kept.cut))
    elif binned and (start % kept.step or end % kept.step):
        steps = f"steps of {kept.step // 60} minutes"
        whole = (start % DAY_S - start % kept.step, start % DAY_S + end - start + -end % kept.step)
    else:
        return
    example = "" if kept.query.period or kept.dated_window else f", as in {window_setting(*whole)}"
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
