"""Which column of a long table holds what."""

import re
from dataclasses import dataclass

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.cells import is_gap
from throughrun_moo.inputs.headers import Header, best_header, heading_key, require_roles
from throughrun_moo.inputs.moments import ABSENT, Moment, parse_moment
from throughrun_moo.inputs.numbers import is_number
from throughrun_moo.inputs.stations import STATION
from throughrun_moo.inputs.table import Table, at

_IN = r"(origin|orig|from|entry|enter|boarding|start|source|(tap|check|gate)?in|departure)"
_OUT = r"(destination|dest|to|exit|alighting|end|target|(tap|check|gate)?out|arrival)"
_IN_ZH, _OUT_ZH = (
    "(起点|起始|始发|出发|进站|入站|上车|起點|進站)",
    "(终点|讫点|到达|目的地?|出站|下车|終點)",
)
_STOP = r"(station|stop|stn)?(name|code|id)?"
_STOP_ZH = r"(车站|站点|站|点)?(名称?|编号|编码)?"
_AMOUNT_ZH = r"(客流量?|人数|人次|量)"
_PER_HOUR = r"((per|an)?(hour|h)|人次?(小时|h)?)?"
_VOCABULARY = {
    "origin": rf"{_IN}{_STOP}|(station|stop){_IN}|o(station|站)?|{_IN_ZH}{_STOP_ZH}",
    "destination": rf"{_OUT}{_STOP}|(station|stop){_OUT}|d(station|站)?|{_OUT_ZH}{_STOP_ZH}",
    "trips": r"((number|num|no|n)(of)?|total|od|estimated|average|avg)?(trips?|ridership|riders|"
    r"passengers?|pax|journeys|counts?|volume|flow|demand|value|客流量?|客运量|人数|人次|流量|数量|"
    rf"出行量|乘客数量?)(count)?{_PER_HOUR}",
    "station": STATION,
    "entries": rf"entries|entry(count)?|boardings|ons|(tap)?ins?|进站{_AMOUNT_ZH}?",
    "exits": rf"exits?(count)?|alightings|offs|(tap)?outs?|出站{_AMOUNT_ZH}?",
    "date": r".*(date|日期)|(service|business|operating)?day|datum|运营日",
    "time": r".*(time|timestamp|hour|时间|时刻|小时|时段)(ofday)?|hr|hours|timeslot|interval",
}
_OTHER_TIMES = re.compile(
    r".*(period|timeband|daytype|weekday|dayofweek|week|month|year|星期|月份?|年份?)|peak|dow"
)
_AT_ENTRY = re.compile(rf"{_IN}|{_IN_ZH}|begin|开始")
_PAIRS, _COUNTS = ("origin", "destination"), ("station", "entries", "exits")


@dataclass(frozen=True)
class Layout:
    header: Header
    stations: dict[str, int]
    """The columns of origin and destination, or of the one station of gate counts."""
    amounts: dict[str, int]
    """The column of trips, or those of entries and exits. None where a row is one journey."""
    date: int | None
    time: int | None
    """It may be the date's column too."""
    other_times: list[int]
    """Columns such as the month or the time band, which also keep rows from being added up."""

    @property
    def calendar(self) -> dict[str, int]:
        return {r: c for r, c in (("date", self.date), ("time", self.time)) if c is not None}

    @property
    def kind(self) -> str:
        if "entries" in self.amounts:
            return "entry and exit counts"
        return "a long table" if self.amounts else "one journey a row"


def long_header(table: Table) -> Header:
    return best_header(table, _VOCABULARY)


def is_long(header: Header) -> bool:
    return any(header.roles.keys() >= set(roles) for roles in (_PAIRS, _COUNTS))


def find_layout(table: Table, header: Header, selected: set[int]) -> Layout:
    """`selected` are the columns that the scenario selects by."""
    if header.roles.keys() >= set(_COUNTS) or (
        header.roles.keys().isdisjoint(_PAIRS) and "entries" in header.roles
    ):
        require_roles(table, header, *_COUNTS)
        places, amounts = ["station"], ["entries", "exits"]
    else:
        require_roles(table, header, *_PAIRS)
        places, amounts = list(_PAIRS), ["trips"] * ("trips" in header.roles)
    stations, counted = ({r: header.column(r, table) for r in roles} for roles in (places, amounts))
    free = [c for c in range(len(header.headings)) if c not in (stations | counted).values()]

    moments = {c: _sample(table, header, c) for c in free}
    timed = [c for c in free if any(m.second > 0 or m.day == ABSENT for m in moments[c])]
    dated = [c for c in free if any(m.day != ABSENT for m in moments[c])]
    # Stamps that are all at midnight so far are dates, unless the heading says otherwise.
    timed = timed or [c for c in header.roles.get("time", ()) if c in dated]
    time = _choose(table, header, "time", timed, selected)
    dates = [c for c in dated if c not in timed] or [c for c in dated if c == time]
    date = _choose(table, header, "date", dates, selected)
    named = [*header.roles.get("date", ()), *header.roles.get("time", ())]
    others = [
        c
        for c in free
        if not moments[c]
        and (
            _OTHER_TIMES.fullmatch(heading_key(header.headings[c]))
            or (c in named and (time if c in header.roles.get("time", ()) else date) is None)
        )
    ]
    if not counted:
        times = [] if time is None else moments.get(time, [])
        _require_journeys(table, header, [c for c in free if not moments[c]], times)
    return Layout(header, stations, counted, date, time, others)


def _sample(table: Table, header: Header, column: int) -> list[Moment]:
    """The moments in a column's first cells, or none if it holds something else."""
    cells = [v for row in table.head[header.row + 1 :] if not is_gap(v := at(row, column))]
    numbers = any(column in header.roles.get(role, ()) for role in ("date", "time"))
    found = [m for value in cells if (m := parse_moment(value, None, numbers=numbers))]
    if column in header.roles.get("date", ()) and all(m.day == ABSENT for m in found):
        return []  # days of the month, which are no hours
    return found if 2 * len(found) >= len(cells) else []


def _choose(
    table: Table, header: Header, role: str, columns: list[int], selected: set[int]
) -> int | None:
    if role in table.keys.columns:
        return header.column(role, table)
    columns = [c for c in columns if c in selected] or columns
    if len(columns) < 2:
        return columns[0] if columns else None
    names = [header.headings[c] for c in columns]
    remedy = f"{table.key}.columns.{role}"
    at_entry = [c for c in columns if _AT_ENTRY.match(heading_key(header.headings[c]))]
    if len(at_entry) != 1:
        raise InputError(
            f"{table.name}: the columns {listing(names)} could each hold the {role}. "
            f"Name one with {remedy}."
        )
    table.log.note(
        f"{table.name}: of {listing(names)}, trips are placed by "
        f"{header.headings[at_entry[0]]!r}. To use another, set {remedy}."
    )
    return at_entry[0]


def _require_journeys(table: Table, header: Header, spare: list[int], times: list[Moment]) -> None:
    """Without a column of trips each row is a journey, unless that column may be unrecognised."""
    first = table.head[header.row + 1 :]
    numeric = [header.headings[c] for c in spare if any(is_number(at(row, c)) for row in first)]
    binned = all(moment.second % (HOUR_S // 12) == 0 for moment in times)
    if table.keys.columns.get("trips") != "" and (not times or (numeric and binned)):
        raise InputError(
            f"{table.place(header.row)}: no column is headed 'trips'. The headings are "
            f"{listing(filter(None, header.headings))}. Name the column, as in {table.key}.columns "
            f'= {{ trips = "{[*numeric, "HEADING"][0]}" }}, or set trips = "" there if each row '
            "is one journey."
        )
