"""A services table, read as a plan or as the candidate routes of a search."""

from pathlib import Path

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.track.network import Network
from throughrun_moo.inputs.services.cautions import (
    tell_of_absent_lines,
    tell_of_parallel_tracks,
    warn_of_directions,
)
from throughrun_moo.inputs.services.rows import ServiceRow, read_rows
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import Reading


def read_services(path: Path, network: Network) -> tuple[list[Service], Log]:
    """The services of a table that no scenario names, and the notes and warnings on it.

    Args:
        path: The table, in any kind of file.
        network: The stations and the track that its routes must keep to.
    """
    log = Log(str(path), path.parent)
    reading = Reading("--services", FileKeys(file=path.name or "."), log, has_keys=False)
    services = read_plan(reading, network)
    return services, log


def read_plan(reading: Reading, network: Network) -> list[Service]:
    """A table's services, each with a frequency, cars and a route that a train can run.

    Args:
        reading: The file, and the log that takes the notes.
        network: The stations and the track.
    """
    table, rows = read_rows(reading, network, with_trains=True)
    services = [row.service for row in rows]
    if not any(service.frequency for service in services):
        raise InputError(
            f"{table.name}: no service runs. Give at least one a frequency of 1 or more."
        )
    tell_of_absent_lines(table, rows, network)
    tell_of_parallel_tracks(table, rows, network)
    warn_of_directions(table, rows)
    return services


def read_candidates(reading: Reading, network: Network) -> list[Service]:
    """The routes of a table that an extra service can run, each once.

    Args:
        reading: The file, and the log that takes the notes.
        network: The stations and the track.
    """
    table, rows = read_rows(reading, network, with_trains=False)
    tell_of_parallel_tracks(table, rows, network)
    kept: dict[frozenset[int], ServiceRow] = {}
    for row in rows:
        opening = f"{table.place(row.number)}: {row.service.name!r}"
        if row.route.kind in ("own", "whole-line"):
            table.log.note(
                f"{opening} is the whole of line {row.route.line!r}, which has its own service, "
                "so it is no candidate."
            )
        elif (first := kept.setdefault(row.route.track, row)) is not row:
            table.log.note(
                f"{opening} has the route of {first.service.name!r} in row {first.number + 1}, "
                "and is left out."
            )
    return [row.service for row in kept.values()]
