"""The columns and rows of a services table, each row as a service with its route."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from throughrun_moo.domain.checks import MAX_CARS, UNBOUNDED
from throughrun_moo.domain.errors import InputError, Problems, located
from throughrun_moo.domain.names import name_key, unused_name
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.route_finding import find_route
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.line_column import LINE_HEADING, line_in
from throughrun_moo.inputs.services.via import via_names
from throughrun_moo.inputs.tables.cells import (
    filled_cells,
    is_gap,
    is_printable_name,
    is_total,
    text,
)
from throughrun_moo.inputs.tables.formats.opening import open_table
from throughrun_moo.inputs.tables.headers import (
    Header,
    RoleCells,
    best_header,
    heading_key,
    records,
    require_roles,
)
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.numbers import NumberReader
from throughrun_moo.inputs.tables.table import InputTable, Row, TableSpec, at

_STOP = r"(station|stop|terminus)?(name|code|id)?"
_AN_HOUR = r"((per|an|a)?(hour|hr|h))"
_VOCABULARY = {
    "service": r"(service|route|candidate)(name|id)?|name|交路(名称?)?|运行交路",
    "from": rf"(from|start|origin|first){_STOP}|起点站?|起始站|始发站",
    "to": rf"(to|end|destination|last){_STOP}|终点站?|终止站|终到站",
    "via": r"via(stations?|stops?)?|(途经|经由)(车?站)?",
    "skips": r"skip(s|ped)?(stations?|stops?)?|(doesnot|no)stops?(at)?|(跨越|越行|不停|甩)车?站",
    "line": LINE_HEADING,
    "frequency": (
        rf"freq(uency)?(tph|(trains)?{_AN_HOUR})?|trains{_AN_HOUR}|tph|(发车)?频率|(开行)?对数"
    ),
    "cars": r"(cars|coaches|carriages)((per|a)?train)?|formation(cars)?|编组(辆?数)?",
}
_NATIVE_HEADINGS = "交路 线路 起点 终点 途经 频率 对数 编组"
_MINUTES_APART = re.compile(r"headway|interval|every|min|间隔")
_TRAIN_ROLES = ("frequency", "cars")
MAX_SERVICE_ROWS = 5_000
_MEANINGS = {"frequency": "trains an hour each way", "cars": "cars per train"}


class ServiceRow(NamedTuple):
    """One service of a table."""

    number: int
    """Of its row, from 0."""
    service: Service
    route: Route


def read_rows(
    spec: TableSpec, network: Network, *, with_trains: bool
) -> tuple[InputTable, list[ServiceRow]]:
    """A table and its services. All its faults are reported together.

    Args:
        spec: The file, and the log that takes the notes.
        network: The stations and the track.
        with_trains: Whether each row needs a frequency and cars. Otherwise they are not read,
            and a row needs no name.
    """
    stations = StationIndex(network)
    known = [stations.known_text, *(line.name for line in network.lines)]
    table = _open_services(spec, known, with_trains)
    with table.advising():
        return table, _ServiceReader(table, stations, with_trains).rows()


def lone_table(path: Path) -> TableSpec:
    """How to read a services table that no scenario names."""
    log = Log(str(path), path.parent)
    return TableSpec("--services", FileKeys(file=path.name or "."), log, has_keys=False)


def has_service_columns(path: Path) -> bool:
    """Whether a table is meant as a plan, whatever its faults. A file that is none is refused."""
    table = _open_services(lone_table(path), [], with_trains=True)
    return not best_header(table, _VOCABULARY).roles.keys().isdisjoint(_TRAIN_ROLES)


def _open_services(spec: TableSpec, known: Sequence[str], with_trains: bool) -> InputTable:
    """The table. Of a workbook's sheets, it is the one most like a plan, or like candidates."""
    needed = _TRAIN_ROLES if with_trains else ("from", "to")

    def fits(sheet: InputTable) -> int:
        roles = best_header(sheet, _VOCABULARY).roles.keys()
        if not roles >= set(needed):
            return 0
        is_named = "service" in roles
        is_of_its_kind = with_trains or roles.isdisjoint(_TRAIN_ROLES)
        return 1 + int(is_named) + int(is_of_its_kind)

    return open_table(spec, " ".join([*known, _NATIVE_HEADINGS]), fits)


def _services_header(table: InputTable, with_trains: bool) -> Header:
    """The header, which must have the columns of a plan, or of candidates."""
    header = best_header(table, _VOCABULARY)
    roles = header.roles.keys()
    needed: list[str] = []
    if with_trains:
        needed += _TRAIN_ROLES if "line" in roles else ("service", *_TRAIN_ROLES)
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


class _ServiceReader:
    def __init__(self, table: InputTable, stations: StationIndex, with_trains: bool) -> None:
        self._table = table
        self._stations = stations
        self._network = stations.network
        self._with_trains = with_trains
        self._header = _services_header(table, with_trains)
        roles = [role for role in self._header.roles if with_trains or role not in _TRAIN_ROLES]
        self._cells = RoleCells(table, self._header, roles)
        self._numbers = NumberReader(table, counts=False)
        self._first_rows: dict[str, int] = {}
        """Where each name was first used."""

    def rows(self) -> list[ServiceRow]:
        table = self._table
        listed = records(table, self._header, self._cells.columns.values())
        listed = [(number, row) for number, row in listed if self._is_service(number, row)]
        if not listed:
            raise InputError(f"{table.name} has no service below its header. List one a row.")
        if len(listed) > MAX_SERVICE_ROWS:
            raise InputError(
                f"{table.name} lists {len(listed):,} services. List at most {MAX_SERVICE_ROWS:,}."
            )
        self._numbers.learn(
            self._cells.text(row, role) for _, row in listed for role in _TRAIN_ROLES
        )
        problems = Problems()
        found = []
        for number, row in listed:
            with problems.gather():
                found.append(self._row(number, row))
        problems.raise_any()
        self._stations.tell_of_compounds(table)
        self._header.log_reading(table, self._cells.columns)
        return found

    def _is_service(self, number: int, row: Row) -> bool:
        """False for a total or a footnote."""
        filled = [text(value) for value in filled_cells(row)]
        is_routed = any(not is_gap(self._cells.text(row, role)) for role in ("from", "to", "line"))
        if len(filled) == 1 and row[0] != "":
            is_routed = False
        is_remark = len(set(filled)) == 1 or (is_total(filled[0]) and not is_routed)
        if not is_remark or self._network.line_named(filled[0]):
            return True
        self._table.log.note(
            f"{self._table.place(number)}: {filled[0][:60]!r} is no service, and is left out."
        )
        return False

    def _row(self, number: int, row: Row) -> ServiceRow:
        problems = Problems()
        frequency = cars = 0
        with problems.gather():
            name, stations, line, skips = self._directions(number, row)
            with located(f"{self._table.place(number)}, service {name!r}: "):
                route = find_route(self._network, name, stations, line, skips)
        if self._with_trains:
            with problems.gather(self._cells.place(number, "frequency")):
                frequency = self._whole_number(row, "frequency", 0, UNBOUNDED)
            if frequency or not is_gap(self._cells.text(row, "cars")):
                with problems.gather(self._cells.place(number, "cars")):
                    cars = self._whole_number(row, "cars", min(frequency, 1), MAX_CARS)
        problems.raise_any()
        if route.kind == "own":
            return ServiceRow(number, Service.on(route, frequency, cars), route)
        service = Service(name, frequency, cars, stations, line, skips=route.skipped)
        return ServiceRow(number, service, route)

    def _directions(self, number: int, row: Row) -> tuple[str, list[str], str | None, list[str]]:
        """A row's name, its stations in order, the line that it keeps to, and what it skips."""
        problems = Problems()
        stops: dict[str, list[str]] = {}
        for role in ("from", "via", "to", "skips"):
            cell = self._cells.text(row, role)
            if is_gap(cell) and not self._network.station_named(cell):
                continue
            stops[role] = []
            with problems.gather(self._cells.place(number, role)):
                if role in ("via", "skips"):
                    stops[role] = via_names(self._network, cell, self._station)
                else:
                    stops[role] = [self._station(cell)]
        skips = stops.pop("skips", [])
        for role in ("from", "to"):
            if stops and role not in stops:
                problems.add(
                    f"{self._cells.place(number, role)}the station is missing. Give both ends of "
                    "the route, or no stations at all for a line's own service."
                )
        line = None
        if cell := self._cells.text(row, "line"):
            with problems.gather(self._cells.place(number, "line")):
                line = line_in(cell, self._network)
        stations = [station for some in stops.values() for station in some]
        name = self._cells.text(row, "service")
        if not stations:
            name = self._unlabelled(name)
        if name or not problems:
            with problems.gather(f"{self._table.place(number)}: "):
                name = name or self._default_name(stations, line, bool(skips))
                self._claim(name, number)
        problems.raise_any()
        return name, stations, line, skips

    def _unlabelled(self, name: str) -> str:
        """Results call the line `1` `Line 1`, and so may a table."""
        network = self._network
        labels = {name_key(network.label(line.name)): line.name for line in network.lines}
        return name if network.line_named(name) else labels.get(name_key(name), name)

    def _default_name(self, stations: list[str], line: str | None, is_express: bool) -> str:
        """The line's name for the whole of it, or else one made of the route's ends."""
        if not stations and not line:
            raise InputError(
                "the service has no name and no route. Give the line's name for its own service, "
                "or the two ends of an extra one."
            )
        name = " to ".join(stations[:1] + stations[-1:])
        if line:
            names = self._network.require_line(line).names
            if not stations or {stations[0], stations[-1]} == {names[0], names[-1]}:
                if not is_express:
                    return line
                name = line
        lines = (line.name for line in self._network.lines)
        return unused_name(name + " express" * is_express, [*self._first_rows, *lines])

    def _claim(self, name: str, number: int) -> None:
        if not is_printable_name(name):
            raise InputError(f"{name!r} cannot be a name. Give one in printable characters.")
        first = self._first_rows.setdefault(name_key(name), number)
        if first != number:
            raise InputError(
                f"row {first + 1} has a service named {name!r} too. Give each its own name, or "
                "remove one."
            )

    def _station(self, name: str) -> str:
        place = self._stations.find(name)
        return self._network.require_station(name if place is None else self._stations.names[place])

    def _whole_number(self, row: Row, role: str, low: int, high: int) -> int:
        cell = at(row, self._cells.columns[role])
        number = self._numbers.read(cell)
        if number is not None and number.is_integer() and low <= number <= high:
            return int(number)
        found = "the cell is empty" if cell == "" else f"{text(cell)!r} cannot be the {role}"
        span = f"from {low} to {high}" if role == "cars" else "or 0 if the service does not run"
        raise InputError(f"{found}. Give a whole number of {_MEANINGS[role]}, {span}.")
