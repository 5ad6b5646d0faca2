"""Which of the columns that are headed by a time hold the counts."""

from collections.abc import Sequence

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.demand.bands import Band
from throughrun_moo.inputs.demand.count_columns import stated_counts
from throughrun_moo.inputs.demand.layout import Amounts, Span
from throughrun_moo.inputs.demand.query import Query
from throughrun_moo.inputs.demand.vocabulary import SIDES
from throughrun_moo.inputs.tables.headers import COUNT_ROLES, Header
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.table import Table
from throughrun_moo.inputs.tables.times import band_text


def counting_bands(
    table: Table, header: Header, bands: list[Band], queries: Sequence[Query], side: str | None
) -> list[Band]:
    """The bands to read. There are none where a plain column of counts is what is meant.

    Args:
        table: The table.
        header: Its header.
        bands: All its columns that are headed by a time.
        queries: What is asked of it.
        side: "entries" or "exits", if the table is to give only those.
    """
    if stated := stated_counts(table):
        listed = {c for role in stated for c in header.roles.get(role, ())}
        chosen = [band for band in bands if band.column in listed]
        return chosen if len(chosen) == len(listed) > len(stated) else []
    counted = {c for role in COUNT_ROLES for c in header.roles.get(role, ())}
    if counted - {band.column for band in bands}:
        one_hour = sum({band.start: band.length for band in bands}.values()) <= HOUR_S
        wants_total = all((q.keys.hours or one_hour) and not q.selects_time for q in queries)
        if wants_total or not _are_parts(header, bands, side):
            return []
    if side and any(band.side is not None for band in bands):
        return [band for band in bands if band.side == SIDES.index(side)]
    return bands


def bands_by_time(
    table: Table, header: Header, bands: list[Band], gives: tuple[str, ...], *, by_tap: bool
) -> dict[Span, Amounts]:
    """For each time, the columns of each count that the table `gives`.

    With `by_tap`, a column of the table tells entries from exits, and the headings do not.
    """
    found: dict[Span, Amounts] = {}
    for band in bands:
        for role in gives if by_tap or len(gives) == 1 else _sides_of(table, header, band):
            amounts = found.setdefault((band.start, band.length), {one: [] for one in gives})
            amounts[role].append(band.column)
            if len(amounts[role]) > 1 and not stated_counts(table):
                raise _repeated(table, header, bands, role, amounts[role])
    for span, amounts in found.items():
        if missing := [role for role, columns in amounts.items() if not columns]:
            raise InputError(
                f"{table.place(header.row)}: {band_text(*span)} has no column of {missing[0]}. "
                "Give each time a column of entries and one of exits, with the time above the "
                "first of the two."
            )
    hours = [start // HOUR_S for start, _ in found]
    if hours == list(range(1, 25)) and not any(band.label for band in bands):
        table.log.note(
            f"{table.name}: the column 1 is read as 01:00-02:00. If it is the hour that ends at "
            "01:00, head the columns HE1, HE2 and so on."
        )
    return found


def _are_parts(header: Header, bands: list[Band], side: str | None) -> bool:
    """Whether bands beside a count divide it, rather than give a peak's share or a capacity."""
    has_own_times = set(header.roles.get("time", ())) - {band.column for band in bands}
    starts = {band.start for band in bands if band.is_count}
    usable = side or "trips" in header.roles or any(band.side is not None for band in bands)
    return bool(usable) and not has_own_times and len(starts) > 1


def _sides_of(table: Table, header: Header, band: Band) -> list[str]:
    if stated_counts(table):
        return [role for role in SIDES if band.column in header.roles.get(role, ())]
    return [] if band.side is None else [SIDES[band.side]]


def _repeated(
    table: Table, header: Header, bands: list[Band], role: str, columns: list[int]
) -> InputError:
    """The example lists the columns that are labelled like the first of these."""
    first = next(band for band in bands if band.column == columns[0])
    alike = {band.start: band.column for band in reversed(bands) if band.label == first.label}
    names = [header.name_of(c) for c in sorted(alike.values())]
    example = setting(f"{table.key}.columns", {**table.keys.columns, role: names})
    return InputError(
        f"{table.place(header.row)}: {listing(header.headings[c] for c in columns)} both count "
        f"{band_text(first.start, first.length)}. List the columns to use, as in {example}."
    )
