"""The station list, read into a network."""

import unicodedata
from dataclasses import dataclass
from itertools import accumulate

from throughrun_moo.domain.bounds import MAX_STATIONS_PER_LINE
from throughrun_moo.domain.errors import InputError, Problems, listing, located
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.network import Line, Network, Station
from throughrun_moo.inputs.scenario.schema import StationKeys
from throughrun_moo.inputs.tables.cells import is_gap, is_total, text, yes_or_no
from throughrun_moo.inputs.tables.headers import STATION, best_header, records, require_roles
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.numbers import NumberReader
from throughrun_moo.inputs.tables.sources import open_table
from throughrun_moo.inputs.tables.table import Reading, Row, Table, at

_METRES = r"(m|metres|meters|米)"
_KM = r"(km|kilometres|kilometers|公里|千米)"
_SPACING = r"(spacing|(distance)?tonext(station)?|(站点?)?间距离?)"
_VOCABULARY = {
    "line": r"(line|route)(name|id)?|线路(名称?)?|线别|線路",
    "station": STATION,
    "km": rf"(position|chainage|里程)?{_KM}|chainage|里程",
    "metres": rf"(position|chainage|里程){_METRES}",
    "spacing_m": rf"{_SPACING}{_METRES}|{_METRES}tonext(station)?",
    "spacing_km": rf"{_SPACING}{_KM}|{_KM}tonext(station)?",
    "turnback": r"(can|is)?turnback(station)?|(是否|可否|可)?折返(站|条件)?",
    "lat": r"(stop)?lat(itude)?|纬度",
    "lon": r"(stop)?(lon|lng|long|longitude)|经度",
    "run_min": r"run(ning)?(time)?min(utes)?|运行时分",
    "max_turnbacks": r"maxturnbacks?(perhour)?|折返能力",
}
_DISTANCES = ("km", "metres", "spacing_m", "spacing_km")
_RANGES = {
    "km": (-1e7, 1e7),
    "metres": (-1e7, 1e7),
    "spacing_m": (10, 1e6),
    "spacing_km": (0.001, 1e6),
    "lat": (-90, 90),
    "lon": (-180, 180),
    "run_min": (0.1, 600),
    "max_turnbacks": (0, 1000),
}
_CHINESE_HEADINGS = "线路 车站 站点 站名 里程 折返 是 否"


@dataclass(frozen=True)
class _Entry:
    row: int
    name: str
    turnback: bool
    numbers: dict[str, float]


def read_network(keys: StationKeys, log: Log, known: str = "") -> Network:
    def fits(sheet: Table) -> bool:
        return {"line", "station"} <= best_header(sheet, _VOCABULARY).roles.keys()

    table = open_table(Reading("stations", keys, log), known + _CHINESE_HEADINGS, fits)
    return _StationReader(table, keys).network()


class _StationReader:
    def __init__(self, table: Table, keys: StationKeys) -> None:
        self._table, self._order, self._problems = table, keys.order, Problems()
        self._header = header = best_header(table, _VOCABULARY)
        stated = [role for role in _DISTANCES if role in keys.columns]
        self._distance = next((r for r in (*stated, *_DISTANCES) if r in header.roles), "km")
        require_roles(table, header, "line", "station", "turnback")
        if self._distance not in header.roles:
            raise InputError(
                f"{table.place(header.row)}: no column is headed 'km'. The headings are "
                f"{listing(filter(None, header.headings))}. Head the distances km or metres "
                "if they are positions along the line, and spacing_km or spacing_m if they are to "
                "the next station."
            )
        self._columns = {
            role: header.column(role, table)
            for role in header.roles
            if role == self._distance or role not in _DISTANCES
        }

    def network(self) -> Network:
        table, header = self._table, self._header
        entries = self._entries()
        if len(entries) != 2:
            self._problems.add(
                f"{table.name} lists {len(entries)} line(s): {listing(entries)}. "
                "List exactly two, which share one station."
            )
        self._problems.raise_any()
        lines = []
        for name, listed in entries.items():
            with self._problems.gather():
                lines.append(self._line(name, listed))
        self._problems.raise_any()
        table.log.readings.append(f"{table.name}: {table.kind}; {header.describe(self._columns)}.")
        used = self._columns.values()
        if unused := [h for c, h in enumerate(header.headings) if h and c not in used]:
            table.log.note(f"{table.name}: these columns are not used: {listing(unused)}.")
        with located(f"{table.name}: "):
            return Network(*lines)

    def _entries(self) -> dict[str, list[_Entry]]:
        rows = [
            (n, row)
            for n, row in records(self._table, self._header, self._columns.values())
            if self._counts(n, row)
        ]
        if len(rows) > 2 * MAX_STATIONS_PER_LINE:
            raise InputError(
                f"{self._table.name} lists {len(rows):,} stations. "
                f"List two lines of at most {MAX_STATIONS_PER_LINE} each."
            )
        readers = {}
        for role in (role for role in self._columns if role in _RANGES):
            readers[role] = NumberReader(self._table, counts=role in ("metres", "spacing_m"))
            readers[role].learn(at(row, self._columns[role]) for _, row in rows)

        lines: dict[str, list[_Entry]] = {}
        line_spellings: dict[str, str] = {}
        spellings: dict[str, str] = {}
        line = ""
        for number, row in rows:
            # A gap in the line column continues the line above, as merged cells do.
            line = text(at(row, self._columns["line"])) or line
            name = text(at(row, self._columns["station"]))
            for role, value in (("line", line), ("station", name)):
                if not name_key(value) or any(unicodedata.category(c) == "Cc" for c in value):
                    self._fault(number, row, role, "Give a name in printable characters.")
            turnback = yes_or_no(at(row, self._columns["turnback"]))
            if turnback is None:
                self._fault(number, row, "turnback", "Write yes or no.")
            entry = _Entry(
                number,
                spellings.setdefault(name_key(name), name),
                bool(turnback),
                self._numbers(number, row, readers),
            )
            lines.setdefault(line_spellings.setdefault(name_key(line), line), []).append(entry)
        return lines

    def _counts(self, number: int, row: Row) -> bool:
        """False for a total or a footnote."""
        line, name = (at(row, self._columns[role]) for role in ("line", "station"))
        filled = [value for value in row if value != ""]
        total = (is_total(line) and name == "") or (is_total(name) and line == "")
        if total or (is_total(filled[0]) and name == "") or (len(filled) == 1 and row[0] != ""):
            self._table.log.note(
                f"{self._table.place(number)}: {text(filled[0])[:60]!r} is no station with a "
                "distance, and is left out."
            )
            return False
        return True

    def _numbers(self, number: int, row: Row, readers: dict[str, NumberReader]) -> dict[str, float]:
        found = {}
        for role, reader in readers.items():
            value, (low, high) = at(row, self._columns[role]), _RANGES[role]
            parsed = reader.read(value)
            to_next = role in ("spacing_m", "spacing_km", "run_min")
            if (is_gap(value) and role not in ("km", "metres")) or (to_next and parsed == 0):
                continue
            if parsed is None:
                self._fault(number, row, role, reader.advice)
            elif not low <= parsed <= high or (role == "max_turnbacks" and parsed % 1):
                noun = "a whole number" if role == "max_turnbacks" else "a number"
                self._fault(number, row, role, f"Give {noun} from {low:,.10g} to {high:,.10g}.")
            else:
                found[role] = parsed
        return found

    def _fault(self, number: int, row: Row, role: str, remedy: str) -> None:
        column = self._columns[role]
        place = self._table.place(number, self._header.headings[column])
        self._problems.add(f"{place}: {text(at(row, column))!r} cannot be the {role}. {remedy}")

    def _line(self, name: str, entries: list[_Entry]) -> Line:
        per_km = 1000 if self._distance in ("metres", "spacing_m") else 1
        if self._distance.startswith("spacing"):
            positions = list(accumulate(self._to_next(entries, self._distance), initial=0.0))
        else:
            if self._order == "km":
                entries = sorted(entries, key=lambda entry: entry.numbers[self._distance])
            positions = [entry.numbers[self._distance] for entry in entries]
        stations = []
        for entry, position in zip(entries, positions, strict=True):
            lat, lon, most = map(entry.numbers.get, ("lat", "lon", "max_turnbacks"))
            turning = None if most is None else int(most)
            stations.append(
                Station(entry.name, position / per_km, entry.turnback, lat, lon, turning)
            )
        timed = any("run_min" in entry.numbers for entry in entries)
        run_min = tuple(self._to_next(entries, "run_min")) if timed else None
        with located(f"{self._table.name}: "):
            return Line(name, tuple(stations), run_min)

    def _to_next(self, entries: list[_Entry], role: str) -> list[float]:
        """A column that gives each row's section to the next row."""
        heading = self._header.headings[self._columns[role]]
        if missing := [entry for entry in entries[:-1] if role not in entry.numbers]:
            raise InputError(
                *(
                    f"{self._table.place(entry.row, heading)}: {entry.name!r} has no value. Give "
                    "the one for the section to the next row; only a line's last row has none."
                    for entry in missing
                )
            )
        if role in entries[-1].numbers:
            self._table.log.note(
                f"{self._table.place(entries[-1].row, heading)}: the line ends here, so this "
                "value is not used."
            )
        return [entry.numbers[role] for entry in entries[:-1]]
