"""Which column of a long table holds what."""

import re
from dataclasses import dataclass

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.tables.cells import Cell, is_gap, text
from throughrun_moo.inputs.tables.headers import (
    STATION,
    Header,
    best_header,
    heading_key,
    require_roles,
)
from throughrun_moo.inputs.tables.numbers import is_number
from throughrun_moo.inputs.tables.table import Table, at
from throughrun_moo.inputs.tables.times import ABSENT, Time, parse_time, with_colons

_IN = r"(origin|orig|from|entry|enter|boarding|start|source|(tap|check|gate)?in|tapon|departure)"
_OUT = r"(destination|dest|to|exit|alighting|end|target|(tap|check|gate)?out|tapoff|arrival)"
_IN_ZH = "(起点|起始|始发|出发|进站|入站|上车|起點|進站)"
_OUT_ZH = "(终点|终到|讫点|到达|目的地?|出站|下车|終點|迄點)"
_STOP = r"(station|stop|stn)?(name|code|id)?"
_STOP_ZH = r"(车站|站点|站|点)?(名称?|编号|编码)?"
_AMOUNT_ZH = r"(客流量?|人数|量)?(人次)?"
_PER_HOUR = r"((per|an)?(hour|h)|人次?(小时|h)?)?"
_SUM = r"((number|num|no|n|sum)(of)?|total|od|estimated|average|avg|passenger)?"
_DURATION = (
    r"travel|journeytime|duration|wait|runtime|running|ridetime|elapsed|minutes|旅行|行程|时长"
)
_VOCABULARY = {
    "origin": rf"{_IN}{_STOP}|(station|stop){_IN}|o(station|站点?)?|{_IN_ZH}{_STOP_ZH}",
    "destination": rf"{_OUT}{_STOP}|(station|stop){_OUT}|d(station|站点?)?|{_OUT_ZH}{_STOP_ZH}",
    "trips": rf"{_SUM}(trips?|ridership|riders|passengers?|pax|journeys|taps|counts?|volume|flow|"
    rf"demand|value|客流量?|客运量|人数|人次|流量|数量|出行量|乘客数量?)(count)?{_PER_HOUR}|n",
    "station": STATION,
    "entries": rf"{_SUM}(entries|entry(count)?|boardings|ons|(tap)?ins?)|(进站|上车){_AMOUNT_ZH}",
    "exits": rf"{_SUM}(exits?(count)?|alightings|offs|(tap)?outs?)|(出站|下车){_AMOUNT_ZH}",
    "date": r".*(date|日期)|(service|business|operating)?day|datum|运营日",
    "time": rf"(?!.*({_DURATION}|perhour))(.*(time|hour|时间|时刻|小时|时段).*|.*hr|interval)",
}
_OTHER_TIMES = re.compile(
    r".*(period|daytype|weekday|dayofweek|week|month|year|星期|日期?类型|月份?|年份?)|peak|dow"
)
_NO_COUNT = re.compile(
    rf".*(id|no|number|code|type|time|date|时间|日期)|.*(card|ticket|fare|amount|price|cost|line|gate|distance|km|"
    rf"{_DURATION}|卡|票|金额|费|号|类型|线|里程).*|index|"
)
_AT_ENTRY = re.compile(rf"{_IN}|{_IN_ZH}|begin|开始")
_PAIRS, _COUNTS = ("origin", "destination"), ("station", "entries", "exits")
_MOST_KINDS = 12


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
    kinds: list[int]
    """Other columns of few values, such as the ticket type, which may have rows of totals."""
    time_digits: int
    """4 where times are written as 0815, 6 for 081500, and otherwise 0."""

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

    keys = [heading_key(heading) for heading in header.headings]
    first = {
        c: [v for row in table.head[header.row + 1 :] if not is_gap(v := at(row, c))] for c in free
    }
    denied = [role for role in ("date", "time") if table.keys.columns.get(role) == ""]
    digits = {c: _time_digits(first[c]) if c in header.roles.get("time", ()) else 0 for c in free}
    moments = {c: _sample(header, c, [with_colons(v, digits[c]) for v in first[c]]) for c in free}

    timed = [c for c in free if any(m.second > 0 or m.day == ABSENT for m in moments[c])]
    dated = [c for c in free if any(m.day != ABSENT for m in moments[c])]
    # Stamps that are all at midnight so far are dates, unless the heading says otherwise.
    timed = timed or [c for c in header.roles.get("time", ()) if c in dated]
    time = None if "time" in denied else _choose(table, header, "time", timed, selected)
    # A time stamp's own date comes before another column's, which may be a card's or a payment's.
    dates = [c for c in dated if c not in timed]
    if time in dated and selected.isdisjoint(dates):
        dates = [c for c in dated if c == time]
    date = None if "date" in denied else _choose(table, header, "date", dates, selected)

    unread = [
        c
        for r, own in (("date", date), ("time", time))
        if own is None
        for c in header.roles.get(r, ())
    ]
    spare = [c for c in free if not moments[c]]
    others = [c for c in spare if _OTHER_TIMES.fullmatch(keys[c]) or c in unread]
    words = [c for c in spare if c not in others and not any(map(is_number, first[c]))]
    kinds = [c for c in words if counted and 0 < len(set(first[c])) <= _MOST_KINDS]
    numeric = [c for c in spare if c not in words and c not in others]
    _require_count(table, header, counted, numeric, [] if time is None else moments.get(time, []))
    time_digits = 0 if time is None else digits.get(time, 0)
    return Layout(header, stations, counted, date, time, others, kinds, time_digits)


def _time_digits(cells: list[Cell]) -> int:
    longest = max((len(text(value)) for value in cells if text(value).isdigit()), default=0)
    return longest + longest % 2 if 3 <= longest <= 6 else 0


def _sample(header: Header, column: int, cells: list[Cell]) -> list[Time]:
    """The moments in a column's first cells, or none if it holds something else."""
    numbers = any(column in header.roles.get(role, ()) for role in ("date", "time"))
    if not numbers and re.search(_DURATION, heading_key(header.headings[column])):
        return []
    found = [m for value in cells if (m := parse_time(value, None, numbers=numbers))]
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


def _require_count(
    table: Table, header: Header, counted: dict[str, int], numeric: list[int], times: list[Time]
) -> None:
    """Ask where it is unclear whether rows hold counts, or are one journey each."""
    if "trips" in table.keys.columns:
        return
    binned = all(moment.second % (HOUR_S // 12) == 0 for moment in times)
    if counted:  # beside exact times, a value is likelier a fare
        suspects = [header.headings[c] for c in counted.values()]
        if binned or heading_key(suspects[0]) != "value":
            return
    else:
        names = [header.headings[c] for c in numeric]
        suspects = [name for name in names if not _NO_COUNT.fullmatch(heading_key(name))]
        if times and not suspects and not (names and binned):
            return
    raise InputError(
        f"{table.place(header.row)}: no column is headed 'trips'. The headings are "
        f"{listing(filter(None, header.headings))}. If one holds the number of trips, name it, as "
        f'in {table.key}.columns = {{ trips = "{[*suspects, "HEADING"][0]}" }}. If each row is '
        'one journey, set trips = "" there.'
    )
