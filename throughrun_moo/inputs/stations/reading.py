"""The stations file, as a list of stations or of sections, read into lines."""

from typing import Literal

from throughrun_moo.domain.track.lines import Line
from throughrun_moo.inputs.stations.sections import lists_sections, read_sections
from throughrun_moo.inputs.stations.station_list import lists_stations, read_station_list
from throughrun_moo.inputs.tables.formats.opening import open_table
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import Table, TableSpec

_NATIVE_HEADINGS = " 线路 车站 站点 站名 里程 折返 是 否 호선 노선 역명"


class StationKeys(FileKeys):
    """`stations`."""

    order: Literal["listed", "km"] = "listed"


def read_lines(keys: StationKeys, log: Log, known: str = "") -> tuple[str, list[Line]]:
    """How a message names the table, and its lines in the order listed.

    Args:
        keys: What the scenario says under `stations`.
        log: Takes the notes.
        known: Text with names that the file may hold. They can settle its encoding.
    """
    table = open_table(TableSpec("stations", keys, log), known + _NATIVE_HEADINGS, _fits)
    with table.advising():
        lines = (
            read_sections(table) if _is_sections(table) else read_station_list(table, keys.order)
        )
    return table.name, lines


def _fits(sheet: Table) -> int:
    """A list of stations says more than one of sections, so it comes first."""
    return 1 if _is_sections(sheet) else 2 * lists_stations(sheet)


def _is_sections(table: Table) -> bool:
    if table.keys.columns.keys() & {"from", "to", "length"}:
        return True
    return not lists_stations(table) and lists_sections(table)
