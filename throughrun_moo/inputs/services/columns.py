"""The columns of a services table, and the sheet that has them."""

import re

from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.tables.headers import Header, best_header, heading_key, require_roles
from throughrun_moo.inputs.tables.sources import open_table
from throughrun_moo.inputs.tables.table import Reading, Table

_STOP = r"(station|stop|terminus)?(name|code|id)?"
_AN_HOUR = r"((per|an|a)?(hour|hr|h))"
_VOCABULARY = {
    "service": r"(service|route|candidate)(name|id)?|name|交路(名称?)?|运行交路",
    "from": rf"(from|start|origin|first){_STOP}|起点站?|起始站|始发站",
    "to": rf"(to|end|destination|last){_STOP}|终点站?|终止站|终到站",
    "via": r"via(stations?|stops?)?|(途经|经由)(车?站)?",
    "line": r"line(name|id)?|线路(名称?)?|线别|線路",
    "frequency": (
        rf"freq(uency)?(tph|(trains)?{_AN_HOUR})?|trains{_AN_HOUR}|tph|(发车)?频率|(开行)?对数"
    ),
    "cars": r"(cars|coaches|carriages)((per|a)?train)?|formation(cars)?|编组(辆?数)?",
}
_NATIVE_HEADINGS = "交路 线路 起点 终点 途经 频率 对数 编组"
_MINUTES_APART = re.compile(r"headway|interval|every|min|间隔")
TRAINS = ("frequency", "cars")


def open_services(reading: Reading, stations: StationIndex, with_trains: bool) -> Table:
    """The table. Of a workbook's sheets, it is the one most like a plan, or like candidates."""
    needed = TRAINS if with_trains else ("from", "to")

    def fits(sheet: Table) -> int:
        roles = best_header(sheet, _VOCABULARY).roles.keys()
        if not roles >= set(needed):
            return 0
        return 1 + ("service" in roles) + (with_trains or roles.isdisjoint(TRAINS))

    lines = (line.name for line in stations.network.lines)
    return open_table(reading, " ".join([stations.known_text, *lines, _NATIVE_HEADINGS]), fits)


def services_header(table: Table, with_trains: bool) -> Header:
    """The header, which must have the columns of a plan, or of candidates."""
    header = best_header(table, _VOCABULARY)
    roles = header.roles.keys()
    needed: list[str] = []
    if with_trains:
        needed += TRAINS if "line" in roles else ("service", *TRAINS)
    if not with_trains or roles & {"from", "to", "via"}:
        needed += ["from", "to"]
    remedy = "Head the columns service, from, to and via"
    if with_trains:
        remedy += ", frequency for trains an hour each way, and cars for cars per train"
    if table.has_keys:
        remedy += f"; or give their headings or numbers in {table.key}.columns"
    has_headways = any(_MINUTES_APART.search(heading_key(one)) for one in header.headings)
    if with_trains and has_headways and "frequency" not in roles:
        remedy += ". Divide 60 by the minutes between trains to get the frequency"
    require_roles(table, header, *needed, remedy=f"{remedy}.")
    return header
