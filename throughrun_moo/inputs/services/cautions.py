"""What a sound services table may say that its writer did not mean."""

from collections.abc import Sequence

from throughrun_moo.domain.errors import listing
from throughrun_moo.domain.track.network import Network
from throughrun_moo.inputs.services.rows import ServiceRow
from throughrun_moo.inputs.tables.table import Table


def tell_of_absent_lines(table: Table, rows: Sequence[ServiceRow], network: Network) -> None:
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


def warn_of_directions(table: Table, rows: Sequence[ServiceRow]) -> None:
    """A row for each direction, as a timetable has, would double a route's trains."""
    first_rows: dict[frozenset[int], ServiceRow] = {}
    for row in rows:
        if not row.service.frequency:
            continue
        first = first_rows.setdefault(row.route.track, row)
        if first is not row and first.route.ends == row.route.ends[::-1]:
            table.log.warn(
                f"{table.place(row.number)}: {row.service.name!r} has the route of "
                f"{first.service.name!r} in row {first.number + 1}. Each row runs both ways, so "
                f"these are {first.service.frequency + row.service.frequency} trains an hour each "
                "way. If they are the two directions of one service, keep one row."
            )


def tell_of_parallel_tracks(table: Table, rows: Sequence[ServiceRow], network: Network) -> None:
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
