"""The stations file, as a list of stations or of sections, read into lines."""

from typing import Literal

from throughrun_moo.domain.track.lines import Line
from throughrun_moo.inputs.stations.sections import lists_sections, read_sections
from throughrun_moo.inputs.stations.station_list import lists_stations, read_station_list
from throughrun_moo.inputs.tables.formats.opening import open_table
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import InputTable, TableSpec

_NATIVE_HEADINGS = " 线路 车站 站点 站名 里程 折返 是 否 호선 노선 역명"


class StationKeys(FileKeys):
    """`stations`."""

    order: Literal["listed", "km"] = "listed"
    """`"km"` sorts each line's rows. Otherwise a row out of order is an error."""


def read_lines(keys: StationKeys, log: Log, known: str = "") -> tuple[str, list[Line]]:
    """How a message names the table, and its lines in the order listed.

    Args:
        keys: What the scenario says under `stations`.
        log: Takes the notes.
        known: Text with names that the file may hold. They can settle its encoding.
    """
    table = open_table(TableSpec("stations", keys, log), known + _NATIVE_HEADINGS, _fits)
    with table.advising():
        if _is_sections(table):
            lines = read_sections(table)
        else:
            lines = read_station_list(table, keys.order)
    return table.name, lines


def _fits(sheet: InputTable) -> int:
    """A list of stations says more than one of sections, so it comes first."""
    if _is_sections(sheet):
        return 1
    return 2 if lists_stations(sheet) else 0


def _is_sections(table: InputTable) -> bool:
    if table.keys.columns.keys() & {"from", "to", "length"}:
        return True
    return not lists_stations(table) and lists_sections(table)
