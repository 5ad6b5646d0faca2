"""A services table as a plan or as candidate routes, with notes on what may not be meant."""

from collections.abc import Sequence
from pathlib import Path

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import RouteIdentity
from throughrun_moo.inputs.services.rows import ServiceRow, lone_table, read_rows
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import InputTable, TableSpec


def read_services(path: Path, network: Network) -> tuple[list[Service], Log]:
    """The services of a table that no scenario names, and the notes and warnings on it.

    Args:
        path: The table, in any kind of file.
        network: The stations and the track that its routes must keep to.
    """
    spec = lone_table(path)
    return read_plan(spec, network), spec.log


def read_plan(spec: TableSpec, network: Network) -> list[Service]:
    """A table's services, each with a frequency, cars and a route that a train can run.

    Args:
        spec: The file, and the log that takes the notes.
        network: The stations and the track.
    """
    table, rows = read_rows(spec, network, with_trains=True)
    services = [row.service for row in rows]
    if not any(service.frequency for service in services):
        raise InputError(
            f"{table.name}: no service runs. Give at least one a frequency of 1 or more."
        )
    _tell_of_absent_lines(table, rows, network)
    _tell_of_parallel_tracks(table, rows, network)
    _warn_of_directions(table, rows)
    return services


def read_candidates(spec: TableSpec, network: Network) -> list[Service]:
    """The routes of a table that an extra service can run, each once.

    Args:
        spec: The file, and the log that takes the notes.
        network: The stations and the track.
    """
    table, rows = read_rows(spec, network, with_trains=False)
    _tell_of_parallel_tracks(table, rows, network)
    kept: dict[RouteIdentity, ServiceRow] = {}
    for row in rows:
        opening = f"{table.place(row.number)}: {row.service.name!r}"
        if row.route.kind == "own" and row.route.skips:
            raise InputError(
                f"{opening} skips stations under the name of a line, whose own service is no "
                f"candidate. Give it a name of its own, and {row.route.line!r} as its line."
            )
        if row.route.kind in ("own", "whole-line") and not row.route.skips:
            table.log.note(
                f"{opening} is the whole of line {row.route.line!r}, which has its own service, "
                "so it is no candidate."
            )
        elif (first := kept.setdefault(row.route.identity, row)) is not row:
            table.log.note(
                f"{opening} has the route of {first.service.name!r} in row {first.number + 1}, "
                "and is left out."
            )
    return [row.service for row in kept.values()]


def _tell_of_absent_lines(table: InputTable, rows: Sequence[ServiceRow], network: Network) -> None:
    """Name the lines that have no row, and any row that seems to be meant as theirs."""
    listed = {row.route.line for row in rows if row.route.kind == "own"}
    absent = [line.name for line in network.lines if line.name not in listed]
    if absent:
        table.log.note(
            f"{table.name} has no row for the line(s) {listing(absent, 30)}, so their own trains "
            "do not run. A row with a frequency of 0 confirms that."
        )
    for row in rows:
        if row.route.kind == "whole-line" and row.route.line in absent:
            table.log.note(
                f"{table.place(row.number)}: {row.service.name!r} runs the whole of line "
                f"{row.route.line!r}, as an extra service. If it is the line's own, name it "
                f"{row.route.line!r}."
            )


def _warn_of_directions(table: InputTable, rows: Sequence[ServiceRow]) -> None:
    """A row for each direction, as a timetable has, would double a route's trains."""
    first_rows: dict[RouteIdentity, ServiceRow] = {}
    for row in rows:
        if not row.service.frequency:
            continue
        first = first_rows.setdefault(row.route.identity, row)
        if first is not row and first.route.ends == row.route.ends[::-1]:
            table.log.warn(
                f"{table.place(row.number)}: {row.service.name!r} has the route of "
                f"{first.service.name!r} in row {first.number + 1}. Each row runs both ways, so "
                f"these are {first.service.frequency + row.service.frequency} trains an hour each "
                "way. If they are the two directions of one service, keep one row."
            )


def _tell_of_parallel_tracks(
    table: InputTable, rows: Sequence[ServiceRow], network: Network
) -> None:
    """Stations alone do not say which of two tracks between them is meant."""
    for row in rows:
        beside = sorted(row.route.track & network.parallel_sections)
        if beside and row.route.kind != "own" and not row.service.line:
            start, end = network.sections[beside[0]]
            line = network.lines[network.section_lines[beside[0]][0]]
            table.log.note(
                f"{table.place(row.number)}: several tracks join {start!r} and {end!r}, and "
                f"{row.service.name!r} takes that of line {line.name!r}. To keep it to one line, "
                "name that in a column headed line."
            )
