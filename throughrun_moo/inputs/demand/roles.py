"""Works out a long table's layout from its header."""

from collections.abc import Sequence
from dataclasses import replace

from throughrun_moo.inputs.demand.band_columns import bands_by_time, counting_bands
from throughrun_moo.inputs.demand.calendar import find_calendar
from throughrun_moo.inputs.demand.count_columns import find_amounts, require_count, stated_counts
from throughrun_moo.inputs.demand.forms import LongHeader
from throughrun_moo.inputs.demand.layout import BAND_COLUMN, Layout
from throughrun_moo.inputs.demand.query import Query
from throughrun_moo.inputs.demand.tap_columns import find_card, find_tap
from throughrun_moo.inputs.demand.vocabulary import PAIR, SIDES
from throughrun_moo.inputs.tables.headers import Header, heading_key, require_roles
from throughrun_moo.inputs.tables.table import Table


def find_layout(
    table: Table, found: LongHeader, queries: Sequence[Query], side: str | None = None
) -> Layout:
    """A long table's layout. Where the headings leave it open, the user is asked.

    Args:
        table: The table.
        found: Its header.
        queries: What is asked of it.
        side: "entries" or "exits", if the table is to give only those.
    """
    header = found.header
    by_station = side is not None or _counts_stations(header)
    station_roles = ("station",) if by_station else PAIR
    require_roles(table, header, *station_roles)
    stations = {role: header.column(role, table) for role in station_roles}
    gives: tuple[str, ...] = ("trips",)
    if by_station:
        gives = (side,) if side else SIDES

    timed = [band for band in found.bands if band.column not in stations.values()]
    bands = counting_bands(table, header, timed, queries, side)
    tap = find_tap(table, header, bands) if gives == SIDES else None
    amounts = {} if bands else find_amounts(table, header, gives, by_tap=tap is not None)
    one_tap_a_row = tap is not None and not (bands or amounts)
    card = find_card(table, header) if one_tap_a_row else None

    counts = [c for columns in amounts.values() for c in columns]
    taken = {*stations.values(), *counts, *(band.column for band in timed), tap, card}
    free = [c for c in range(len(header.headings)) if c not in taken]
    calendar = find_calendar(table, header, free, _selected(header, queries), timed=not bands)
    layout = Layout(
        header=header,
        stations=stations,
        gives=gives if card is None else ("trips",),
        amounts=amounts,
        bands=bands_by_time(table, header, bands, gives, by_tap=tap is not None),
        bands_listed=bool(bands and stated_counts(table)),
        calendar=replace(calendar, time=BAND_COLUMN) if bands else calendar,
        tap=tap,
        card=card,
    )
    if tap is None and not bands:
        require_count(table, layout)
    return layout


def _counts_stations(header: Header) -> bool:
    """Whether rows are about one station each, rather than a pair."""
    roles = header.roles.keys()
    if "station" in roles:
        return roles >= set(SIDES) or not roles >= set(PAIR)
    return roles.isdisjoint(PAIR) and not roles.isdisjoint(SIDES)


def _selected(header: Header, queries: Sequence[Query]) -> set[int]:
    names = {heading_key(name) for query in queries for name in query.columns}
    return {c for c, heading in enumerate(header.headings) if heading_key(heading) in names}
