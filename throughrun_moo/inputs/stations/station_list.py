"""Stations as a list, one a row in running order."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from throughrun_moo.domain.checks import MAX_LINES, MAX_STATIONS
from throughrun_moo.domain.errors import InputError, Problems, listing, located
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.track.lines import PLATFORM_TRACKS, Line, Station
from throughrun_moo.inputs.stations.cells import (
    KM,
    LINE,
    METRES,
    RUN_MIN,
    RUN_MIN_RANGE,
    TRACK_NAME,
    LineCells,
    require_line_count,
)
from throughrun_moo.inputs.tables.cells import filled_cells, is_gap, is_total, text, yes_or_no
from throughrun_moo.inputs.tables.headers import STATION, best_header, records, require_roles
from throughrun_moo.inputs.tables.numbers import NumberReader
from throughrun_moo.inputs.tables.table import InputTable, Row, at

_SPACING = r"(spacing|(distance)?tonext(station)?|(站点?)?间距离?)"
_VOCABULARY = {
    "line": LINE,
    "station": STATION,
    "km": rf"(position|chainage|里程)?{KM}|chainage|里程",
    "metres": rf"(position|chainage|里程){METRES}|met(re|er)s",
    "spacing_m": rf"{_SPACING}{METRES}|{METRES}tonext(station)?",
    "spacing_km": rf"{_SPACING}{KM}|{KM}tonext(station)?",
    "turnback": r"(can|is)?turnback(station)?|(是否|可否|可)?折返(站|条件)?",
    "lat": r"(stop)?lat(itude)?|纬度",
    "lon": r"(stop)?(lon|lng|long|longitude)|经度",
    "run_min": RUN_MIN,
    "max_turnbacks": r"maxturnbacks?(perhour)?|折返能力",
    "platform_tracks": r"platformtracks",
    "track_name": TRACK_NAME,
    "aliases": r"alias(es)?|othernames|别名|별칭",
    "label": r"(station)?label|displayname",
}
_DISTANCES = ("km", "metres", "spacing_m", "spacing_km")
_RANGES = {
    "km": (-1e7, 1e7),
    "metres": (-1e7, 1e7),
    "spacing_m": (10, 1e6),
    "spacing_km": (0.001, 1e6),
    "lat": (-90, 90),
    "lon": (-180, 180),
    "run_min": RUN_MIN_RANGE,
    "max_turnbacks": (0, 1000),
    "platform_tracks": PLATFORM_TRACKS,
}


@dataclass
class _StationRow:
    row: int
    name: str
    turnback: bool
    numbers: dict[str, float]
    aliases: tuple[str, ...]
    label: str | None
    track_name: str

    def station_at(self, km: float) -> Station:
        return Station(
            self.name,
            km,
            self.turnback,
            lat=self.numbers.get("lat"),
            lon=self.numbers.get("lon"),
            max_turnbacks=self._count("max_turnbacks"),
            aliases=self.aliases,
            label=self.label,
            platform_tracks=self._count("platform_tracks"),
        )

    def _count(self, role: str) -> int | None:
        return int(self.numbers[role]) if role in self.numbers else None


def lists_stations(table: InputTable) -> bool:
    """Whether a table's headings are those of a station list."""
    return {"line", "station"} <= best_header(table, _VOCABULARY).roles.keys()


def read_station_list(table: InputTable, order: str) -> list[Line]:
    """The lines. With `order` "km", each one's rows are sorted by their position."""
    return _StationReader(table, order).lines()


class _StationReader:
    def __init__(self, table: InputTable, order: str) -> None:
        self._table = table
        self._order = order
        self._problems = Problems()
        self._header = header = best_header(table, _VOCABULARY)
        stated = [role for role in _DISTANCES if role in table.keys.columns]
        self._distance = next((r for r in (*stated, *_DISTANCES) if r in header.roles), "km")
        require_roles(table, header, "line", "station", "turnback")
        if self._distance not in header.roles:
            remedy = (
                "Head the distances km or metres if they are positions along the line, and "
                "spacing_km or spacing_m if they are to the next station."
            )
            raise header.lacks(["km"], table, remedy)
        self._columns = {
            role: header.column(role, table)
            for role in header.roles
            if role == self._distance or role not in (*_DISTANCES, "aliases", "label")
        }
        self._alias_columns = header.roles.get("aliases", [])
        if self._alias_columns:
            self._columns["aliases"] = self._alias_columns[0]
        if "label" in header.roles:
            self._columns["label"] = header.roles["label"][0]
        self._cells = LineCells(table, header, self._columns, self._problems)

    def lines(self) -> list[Line]:
        entries = self._entries()
        self._drop_shared_aliases([entry for listed in entries.values() for entry in listed])
        require_line_count(self._table, list(entries), self._problems)
        lines = []
        for name, listed in entries.items():
            with self._problems.gather():
                lines.append(self._line(name, listed))
        self._problems.raise_any()
        self._header.log_reading(self._table, self._columns)
        return lines

    def _entries(self) -> dict[str, list[_StationRow]]:
        rows = [
            (n, row)
            for n, row in records(self._table, self._header, self._columns.values())
            if self._is_station(n, row)
        ]
        if len(rows) > MAX_LINES * (MAX_STATIONS + 1):
            raise InputError(
                f"{self._table.name} has {len(rows):,} rows. List at most {MAX_LINES} lines, with "
                f"{MAX_STATIONS} different stations in all."
            )
        numeric = [role for role in self._columns if role in _RANGES]
        readers = self._cells.number_readers(numeric, [row for _, row in rows])
        lines: dict[str, list[_StationRow]] = {}
        for number, row in rows:
            line = self._cells.line(number, row)
            name = self._cells.station(number, row, "station")
            turnback = yes_or_no(at(row, self._columns["turnback"]))
            if turnback is None:
                self._cells.fault(number, row, "turnback", "Write yes or no.")
            numbers = self._numbers(number, row, readers)
            entry = _StationRow(
                number,
                name,
                bool(turnback),
                numbers,
                self._aliases(row),
                self._cells.words(row, "label") or None,
                self._cells.words(row, "track_name"),
            )
            lines.setdefault(line, []).append(entry)
        return lines

    def _aliases(self, row: Row) -> tuple[str, ...]:
        listed = ";".join(text(at(row, c)) for c in self._alias_columns)
        aliases = (alias.strip() for alias in listed.replace("；", ";").split(";"))
        return tuple(alias for alias in aliases if not is_gap(alias))

    def _drop_shared_aliases(self, entries: list[_StationRow]) -> None:
        """An alias of two stations finds neither, and a station's own name stays its own."""
        owners = defaultdict(set)
        for entry in entries:
            for name in (entry.name, *entry.aliases):
                owners[name_key(name)].add(entry.name)
        for entry in entries:
            shared = [alias for alias in entry.aliases if len(owners[name_key(alias)]) > 1]
            entry.aliases = tuple(alias for alias in entry.aliases if alias not in shared)
            for key in map(name_key, shared):
                self._table.log.note(
                    f"{self._table.name}: the alias {key!r} could mean any of "
                    f"{listing(sorted(owners[key]))}, so it is not used."
                )

    def _is_station(self, number: int, row: Row) -> bool:
        """False for a total or a footnote."""
        line, name = (at(row, self._columns[role]) for role in ("line", "station"))
        filled = filled_cells(row)
        merged = (m for m in self._table.merges if self._columns["line"] in m.columns)
        unlined = line == "" or any(number in merge.rows[1:] for merge in merged)
        total = (is_total(line) and name in ("", line)) or (is_total(name) and unlined)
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
            value = at(row, self._columns[role])
            to_next = role in ("spacing_m", "spacing_km", "run_min")
            is_left_out = is_gap(value) and role not in ("km", "metres")
            if is_left_out or (to_next and reader.read(value) == 0):
                continue
            parsed = self._cells.number(number, row, role, reader, _RANGES[role])
            if parsed is not None:
                found[role] = parsed
        return found

    def _line(self, name: str, entries: list[_StationRow]) -> Line:
        per_km = 1000 if self._distance in ("metres", "spacing_m") else 1
        if self._distance.startswith("spacing"):
            positions = list(accumulate(self._to_next(entries, self._distance), initial=0.0))
        else:
            if self._order == "km":
                entries = sorted(entries, key=lambda entry: entry.numbers[self._distance])
            positions = [entry.numbers[self._distance] for entry in entries]
        stations = []
        for entry, position in zip(entries, positions, strict=True):
            stations.append(entry.station_at(position / per_km))
        timed = any("run_min" in entry.numbers for entry in entries)
        run_min = tuple(self._to_next(entries, "run_min")) if timed else None
        with located(f"{self._table.name}: "):
            return Line(name, tuple(stations), run_min, track_names=self._track_names(entries))

    def _track_names(self, entries: list[_StationRow]) -> tuple[str, ...]:
        """A column that is filled down to a line's last row needs no note."""
        *names, last = (entry.track_name for entry in entries)
        if last not in ("", *names[-1:]):
            self._note_unused(entries, "track_name")
        return tuple(names)

    def _to_next(self, entries: list[_StationRow], role: str) -> list[float]:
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
            self._note_unused(entries, role)
        return [entry.numbers[role] for entry in entries[:-1]]

    def _note_unused(self, entries: list[_StationRow], role: str) -> None:
        """Of the value in a line's last row, which has no next one."""
        heading = self._header.headings[self._columns[role]]
        is_ring = entries[0].name == entries[-1].name
        advice = " If the line is a ring, list its first station again below."
        self._table.log.note(
            f"{self._table.place(entries[-1].row, heading)}: the line ends here, so this value is "
            f"not used.{'' if is_ring else advice}"
        )
