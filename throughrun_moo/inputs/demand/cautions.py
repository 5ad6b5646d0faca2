"""What is said of demand that may not be what the user thinks: absent, dropped or one-way."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

import numpy as np

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.demand.keys import Query
from throughrun_moo.inputs.demand.trips import Trips
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.keys import setting
from throughrun_moo.inputs.tables.table import InputTable

SERIOUS_SHARE = 0.05
"""Leaving out more of the trips, taps or rows than this is a warning rather than a note."""
_DAILY = re.compile(r"daily|per day|average weekday|weekday od|全日|日均|全天", re.IGNORECASE)
_FEWEST_PAIRS = 6


def settle_absent(
    table: InputTable,
    network: Network,
    absent: Sequence[str],
    confirmed: Iterable[str],
    *,
    is_matrix: bool,
    has_unknown: bool,
) -> None:
    """Take them to have no trips if that is confirmed, or with a warning if they are few.

    Args:
        table: The demand's.
        network: Has the stations.
        absent: Those that the table never names.
        confirmed: What `demand.absent` lists.
        is_matrix: Or else the table holds counts.
        has_unknown: Whether the table names stations that are nowhere. They may be the same.
    """
    known = set(map(network.station_named, confirmed))
    doubtful = [name for name in absent if name not in known]
    opening = f"{table.name}: the matrix lacks" if is_matrix else f"{table.name} has no counts for"
    confirm = setting("demand.absent", list(absent))
    if doubtful and (has_unknown or len(doubtful) > SERIOUS_SHARE * len(network.names)):
        cells = "a row and a column" if is_matrix else "a row"
        raise InputError(
            f"{opening} {listing(doubtful)}. Give every station {cells}, with zeros where nobody "
            f"travels. If they opened after the data were taken, set {confirm}."
        )
    if doubtful:
        table.log.warn(
            f"{opening} {listing(doubtful)}, so the plan is made as if nobody travelled there. "
            f"Add their trips, or confirm it with {confirm}."
        )
    elif absent:
        table.log.note(f"{opening} {listing(absent)}: no trips there, as demand.absent says.")


def tell_of_dropped(table: InputTable, counted: Sequence[tuple[Query, Trips]], lines: int) -> None:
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


def warn_of_one_direction(table: InputTable) -> None:
    table.log.warn(
        f"{table.name}: half the matrix is empty, since no pair of stations has trips both ways. "
        "It is read as it is. If its numbers hold both directions, share them between the halves."
    )


def note_daily(table: InputTable, header: int) -> None:
    """Note a title, in the rows up to `header` or in the file's name, that speaks of whole days."""
    titles = [text(value) for row in table.head[: header + 1] for value in row]
    for title in (*titles, PurePath(table.name).name):
        if found := _DAILY.search(title):
            table.log.note(
                f"{table.name} says {found[0]!r}, so it may hold daily trips, and they are read as "
                "one hour's. Set demand.hours to the hours that it covers."
            )
            return
