"""Warnings and notes about demand that could be read, but may not be what the user thinks."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.errors import listing
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.demand.query import Query
from throughrun_moo.inputs.demand.selection import Selection
from throughrun_moo.inputs.demand.time_like import is_time_like
from throughrun_moo.inputs.demand.trips import Trips
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.table import Table

SERIOUS_SHARE = 0.05
"""Leaving out more of the trips, taps or rows than this is a warning rather than a note."""
_DAILY = re.compile(r"daily|per day|average weekday|weekday od|全日|日均|全天", re.IGNORECASE)
_FEWEST_PAIRS = 6


def warn_of_splits(selections: Sequence[Selection], added_up: Sequence[list[int]]) -> None:
    """Warn once of the columns over which each selection's rows were added up unasked."""
    columns = sorted({c for own in added_up for c in own})
    if not columns:
        return
    kept = next(one for one, own in zip(selections, added_up, strict=True) if own)
    names = [kept.layout.name_of(c) for c in columns]
    what = "pair of stations" if kept.layout.gives == ("trips",) else "station"
    kept.table.log.warn(
        f"{kept.table.name}: several rows for one {what} are added up, though they differ in "
        f"{listing(names)}. Select among them with demand.where, or confirm it with "
        f"{setting('demand.add_up', [*kept.query.keys.add_up, *names])}."
    )


def warn_of_blanks(selections: Sequence[Selection], rows: int) -> None:
    """Warn where many of a table's `rows` are empty in a column that selects.

    Cells that were merged in a spreadsheet look like that once it is saved as text. A
    column with one value, which is no time, is a flag.
    """
    for kept in selections:
        for c, blanks in kept.blanks.items():
            share = blanks / max(len(kept.layout.bands), 1) / max(rows, 1)
            is_flag = len(kept.existing[c]) < 3 and not is_time_like(
                kept.layout.heading(c), kept.where[c]
            )
            if share > SERIOUS_SHARE and not is_flag:
                kept.table.log.warn(
                    f"{kept.table.name}: {share:.0%} of the rows are empty in "
                    f"{kept.layout.heading(c)!r}, so demand.where leaves them out. If an empty "
                    "cell means the same as the one above, fill it in."
                )


def tell_of_rows_left_out(table: Table, rows: Counter[str]) -> None:
    """`rows` counts those that are "sound", "totals", "notes" and "placeless"."""
    if rows["totals"]:
        table.log.note(f"{table.name}: {rows['totals']:,} row(s) hold totals, and are left out.")
    placeless = rows["placeless"]
    words = f"{table.name}: {placeless + rows['notes']:,} row(s) name no station, and are left out."
    if placeless > max(3, SERIOUS_SHARE * (placeless + rows["sound"])):
        table.log.warn(f"{words} If an empty cell means the same as the one above, fill it in.")
    elif placeless or rows["notes"]:
        table.log.note(words)


def tell_of_dropped(table: Table, counted: Sequence[tuple[Query, Trips]], lines: int) -> None:
    """Say how many trips are dropped: in all, or in the period that loses the most.

    Args:
        table: The demand's.
        counted: What each query selects from it.
        lines: How many the network has.
    """
    parts = [trips for _, trips in counted]
    if idle := sum(trips.matrix.trace() for trips in parts):
        table.log.note(
            f"{table.name}: {idle:,.0f} trips of all those selected start and end at the same "
            f"station or gateway. They ride {'neither' if lines == 2 else 'no'} line, and are "
            "dropped."
        )
    unknown = dict.fromkeys(name for trips in parts for name in trips.unknown)
    if not unknown:
        return
    words = (
        f"{table.name}: {sum(trips.dropped for trips in parts):,.0f} trips of {len(unknown):,} "
        f"unknown station(s) are dropped: {listing(unknown)}."
    )
    sizes = [trips.matrix.sum() + trips.dropped for trips in parts]
    share = np.dot(sizes, [trips.dropped_share for trips in parts]) / max(sum(sizes), 1e-300)
    query, worst = max(counted, key=lambda one: one[1].dropped_share)
    whole = "all the trips"
    if share <= SERIOUS_SHARE and query.period:
        share = worst.dropped_share
        whole = f"the trips from {clock(query.period[0])} to {clock(query.period[1])}"
    if share <= SERIOUS_SHARE:
        table.log.note(words)
        return
    table.log.warn(
        f"{words} That is {share:.1%} of {whole}. Those that ride these lines are missing from "
        "the loads: list such stations in demand.gateways, or as aliases in the station list."
    )


def is_half_empty(trips: Floats, fewest: int) -> bool:
    """Whether trips fill at least `fewest` cells on one side of the diagonal, and none opposite."""
    halves = sorted(np.count_nonzero(half) for half in (np.triu(trips, 1), np.tril(trips, -1)))
    return bool(halves[0] == 0 and halves[1] >= fewest)


def is_one_way(trips: Floats) -> bool:
    """Whether most pairs of stations have trips, and none has them both ways."""
    used = (trips > 0) & ~np.eye(len(trips), dtype=bool)
    pairs = len(trips) * (len(trips) - 1) / 2
    if is_half_empty(trips, max(_FEWEST_PAIRS, round(pairs / 2))):
        return True
    return not (used & used.T).any() and bool(used.sum() >= max(_FEWEST_PAIRS, 0.9 * pairs))


def warn_of_one_direction(table: Table) -> None:
    table.log.warn(
        f"{table.name}: half the matrix is empty, since no pair of stations has trips both ways. "
        "It is read as it is. If its numbers hold both directions, share them between the halves."
    )


def note_daily(table: Table, header: int) -> None:
    """Note a title, in the rows up to `header` or in the file's name, that speaks of whole days."""
    titles = [text(value) for row in table.head[: header + 1] for value in row]
    for title in (*titles, PurePath(table.name).name):
        if found := _DAILY.search(title):
            table.log.note(
                f"{table.name} says {found[0]!r}, so it may hold daily trips, and they are read as "
                "one hour's. Set demand.hours to the hours that it covers."
            )
            return
