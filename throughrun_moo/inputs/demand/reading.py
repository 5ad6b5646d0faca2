"""Demand files of every form, read into trips per hour."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.errors import InputError, Problems, listing, located
from throughrun_moo.domain.network import Network
from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.demand.layout import is_long, long_header
from throughrun_moo.inputs.demand.long import read_long
from throughrun_moo.inputs.demand.matrix import find_matrix_header, read_matrix
from throughrun_moo.inputs.demand.selection import Query
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.trips import Trips
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.sources import FrameTable, open_table
from throughrun_moo.inputs.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd

_READING_KEYS = {"file", "sheet", "encoding", "decimal", "columns", "gateways", "date_order"}
_CHINESE_HEADINGS = "起点站 终点站 进站量 出站量 客流量 车站 日期 时间 小时 合计"
_DAILY = re.compile(r"daily|per day|average weekday|weekday od|全日|日均|全天", re.I)


def read_demands(
    queries: Sequence[Query], network: Network, log: Log, frame: "pd.DataFrame | None" = None
) -> list[dict[str, Demand]]:
    """For each query, its demand under the name "", or under each value that it goes across.

    Queries that read a file in the same way share one pass over it.
    """
    groups: dict[str, list[int]] = {}
    for n, query in enumerate(queries):
        groups.setdefault(query.keys.model_dump_json(include=_READING_KEYS), []).append(n)
    found: dict[int, dict[str, Demand]] = {}
    problems = Problems()
    for numbers in groups.values():
        with problems.gather():
            group = [queries[n] for n in numbers]
            found |= zip(numbers, _read_file(group, network, log, frame), strict=True)
    problems.raise_any()
    return [found[n] for n in range(len(queries))]


def _read_file(
    queries: list[Query], network: Network, log: Log, frame: "pd.DataFrame | None"
) -> list[dict[str, Demand]]:
    keys, places = queries[0].keys, StationIndex(network)
    if keys.gateways:
        places.read_gateways(keys.gateways, log)

    def fits(sheet: Table) -> bool:
        return find_matrix_header(sheet, places) is not None or is_long(long_header(sheet))

    if frame is not None:
        table: Table = FrameTable(frame, "demand", keys, log)
    else:
        with located("" if keys.file else queries[0].label):
            table = open_table("demand", keys, log, places.known_text + _CHINESE_HEADINGS, fits)
    if not table.head:
        raise InputError(f"{table.name} is empty. Fill it in, or name another file under demand.")
    header, row = long_header(table), find_matrix_header(table, places)
    if row is None and len(header.roles) < 2 and len(header.headings) >= len(network.names):
        row = header.row  # as wide as a matrix, so its names are what is wrong
    if row is None or (is_long(header) and header.row < row):
        if keys.rows == "destination":
            raise InputError(
                f"{table.name} is no matrix, so demand.rows does not apply. Remove it, and name "
                "the origin's column with demand.columns.origin."
            )
        counted, row = read_long(table, header, places, queries), header.row
    else:
        counted = [{"": _matrix(table, row, places, query)} for query in queries]
    whole = counted[:1] if queries[0].across else counted  # the others select from the first
    _note_dropped(table, [trips for by_value in whole for trips in by_value.values()])
    if keys.hours is None and not (keys.where or keys.window or queries[0].generated):
        _note_daily(table, row)
    with located(f"{table.name}: "):
        return [
            {value: _per_hour(trips, query.keys) for value, trips in by_value.items()}
            for query, by_value in zip(queries, counted, strict=True)
        ]


def _matrix(table: Table, row: int, places: StationIndex, query: Query) -> Trips:
    needs_columns = {
        "demand.where": query.keys.where,
        "demand.window": query.keys.window,
        "demand.columns": query.keys.columns,
        "[hourly]": query.generated,
        "--across": query.across,
    }
    if given := [name for name, value in needs_columns.items() if value]:
        raise InputError(
            f"{table.name} is a matrix, so it has no columns for {' and '.join(given)}. Remove "
            "that, or give a long table with a row for each origin, destination and time."
        )
    trips = read_matrix(table, row, places, query.keys)
    trips.hours = query.keys.hours or 1
    return trips


def _per_hour(trips: Trips, keys: DemandKeys) -> Demand:
    return Demand(
        trips.matrix / trips.hours,
        "estimated" if trips.estimate else keys.basis,
        f"{trips.estimate} {keys.note}".strip(),
        float(trips.matrix.trace() + trips.dropped) / trips.hours,
    )


def _note_dropped(table: Table, counted: list[Trips]) -> None:
    if idle := sum(trips.matrix.trace() for trips in counted):
        table.log.note(
            f"{table.name}: {idle:,.0f} trips of all those selected start and end at the same "
            "station or gateway. They ride neither line, and are dropped."
        )
    if unknown := dict.fromkeys(name for trips in counted for name in trips.unknown):
        table.log.note(
            f"{table.name}: {sum(trips.dropped for trips in counted):,.0f} trips of "
            f"{len(unknown):,} unknown station(s) are dropped: {listing(unknown)}."
        )


def _note_daily(table: Table, header: int) -> None:
    titles = [text(value) for row in table.head[: header + 1] for value in row]
    for title in (*titles, PurePath(table.name).name):
        if found := _DAILY.search(title):
            table.log.note(
                f"{table.name} says {found[0]!r}, so it may hold daily trips, and they are read as "
                "one hour's. Set demand.hours to the hours that it covers."
            )
            return
