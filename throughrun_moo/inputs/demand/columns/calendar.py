"""Which columns of a long table say when a row's trips were made."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.demand.columns.forms import first_cells
from throughrun_moo.inputs.demand.vocabulary import AT_ENTRY, DURATION, is_ending
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.headers import Header, heading_key
from throughrun_moo.inputs.tables.table import InputTable, at
from throughrun_moo.inputs.tables.times import ABSENT, Time, TimeStyle, parse_time, with_colons

BIN_S = 300
"""Counts are binned in multiples of this. Times between them are exact."""
_OF_THE_CARD = re.compile(r"expir|birth|valid(from|to|until)")
_OF_THE_RECORD = re.compile(r"issued|created|updated|modified|loaded|extract|export")
_QUARTER_S = 900
_BAND_START = re.compile(r"(time|period|band|interval)?(start|begin|from)(time)?|开始时间")
_BAND_END = re.compile(r"(time|period|band|interval)?(end|to|until)(time)?|结束时间")


@dataclass(frozen=True)
class Calendar:
    date: int | None = None
    time: int | None = None
    """It may be the date's column too."""
    end: int | None = None
    """The column that ends the band which `time` starts."""
    digits: int = 0
    """4 where times are written as 0815, 6 for 081500, and otherwise 0."""
    ending: bool = False
    """Each time is the end of its hour or interval."""
    others: list[int] = field(default_factory=list)
    """The times that were passed over, such as that of the exit."""
    sample: list[Time] = field(default_factory=list)
    """The first times."""

    @property
    def roles(self) -> dict[str, int]:
        columns = {"date": self.date, "time": self.time, "end": self.end}
        return {role: c for role, c in columns.items() if c is not None}


def find_calendar(
    table: InputTable, header: Header, free: list[int], selected: Collection[int], *, timed: bool
) -> Calendar:
    """The columns of date and time, by their headings and their first cells.

    Args:
        table: A long table.
        header: Its header.
        free: The columns that hold no stations and no counts.
        selected: The columns that the scenario selects by. They come first.
        timed: False where the headings give the times, so that no column does.
    """
    cells = {c: first_cells(table, header.row + 1, c) for c in free}
    digits = {c: _digits(cells[c]) for c in free if c in header.roles.get("time", ())}
    samples = {}
    for c in free:
        spelt = [with_colons(value, digits.get(c, 0)) for value in cells[c]]
        samples[c] = _sample(header, c, spelt)
    unasked = [c for c in free if c not in selected and not _is_named(table, header, c)]
    for c in _not_of_the_trip(header, unasked, samples):
        del samples[c]
    dated = [c for c, times in samples.items() if any(t.day != ABSENT for t in times)]
    clocks = [c for c, times in samples.items() if any(map(_has_clock, times))]
    # Stamps that are all at midnight so far are dates, unless the heading says otherwise.
    clocks = clocks or [c for c in header.roles.get("time", ()) if c in dated]
    clocks = clocks if timed else []
    span = _band_columns(table, header, [c for c in clocks if c not in dated], selected)
    time = span[0] if span else _choose(table, header, "time", clocks, selected)
    # A time stamp's own date comes before another column's, which may be a card's or a payment's.
    dates = [c for c in dated if c not in clocks]
    if time in dated and not set(selected) & set(dates):
        dates = [c for c in dated if c == time]
    elif not dates and time is not None:  # the time has a column, and so has a whole stamp
        dates = sorted(dated, key=lambda c: not _is_at_entry(header, c))[:1]
    date = _choose(table, header, "date", dates, selected)
    if time is None:
        return Calendar(date, others=[c for c in clocks if c != date])
    return Calendar(
        date=date,
        time=time,
        end=span[1] if span else None,
        digits=digits.get(time, 0),
        ending=_is_ending(header, time, clocks),
        others=[c for c in clocks if c not in (date, time, *span)],
        sample=samples.get(time, []),
    )


def _is_named(table: InputTable, header: Header, column: int) -> bool:
    stated = table.keys.columns.keys() & {"date", "time"}
    return any(column in header.roles.get(role, ()) for role in stated)


def _is_at_entry(header: Header, column: int) -> bool:
    return bool(AT_ENTRY.match(heading_key(header.headings[column])))


def _has_clock(time: Time) -> bool:
    return time.second > 0 or time.day == ABSENT


def _is_ending(header: Header, time: int, clocks: list[int]) -> bool:
    """Beside a time of its start, "hour end" is when a trip ends, and no hour ending."""
    heading = header.headings[time]
    certain = "ending" in heading_key(heading) or len(clocks) < 2
    return is_ending(heading) and certain and header.has_counts


def _not_of_the_trip(
    header: Header, columns: list[int], samples: dict[int, list[Time]]
) -> list[int]:
    """A card's expiry is no trip's date. A record's stamp is, if nothing else gives a time."""
    keys = {c: heading_key(header.headings[c]) for c in columns}
    cards = [c for c in columns if _OF_THE_CARD.search(keys[c])]
    records = [c for c in columns if _OF_THE_RECORD.search(keys[c]) and c not in cards]
    others = (time for c in samples.keys() - {*cards, *records} for time in samples[c])
    return cards + records if any(map(_has_clock, others)) else cards


def _digits(cells: list[Cell]) -> int:
    longest = max((len(text(value)) for value in cells if text(value).isdigit()), default=0)
    return longest + longest % 2 if 3 <= longest <= 6 else 0


def _sample(header: Header, column: int, cells: list[Cell]) -> list[Time]:
    """The times in a column's first cells, or none if it holds something else."""
    numbers = any(column in header.roles.get(role, ()) for role in ("date", "time"))
    if not numbers and re.search(DURATION, heading_key(header.headings[column])):
        return []
    found = [time for value in cells if (time := parse_time(value, TimeStyle(numbers=numbers)))]
    if column in header.roles.get("date", ()) and all(time.day == ABSENT for time in found):
        return []  # days of the month, which are no hours
    return found if 2 * len(found) >= len(cells) else []


def _band_columns(
    table: InputTable, header: Header, clocks: list[int], selected: Collection[int]
) -> tuple[int, ...]:
    """The two columns that start and end each row's band of time, if there are such.

    Bands lie on quarter hours, and departures and arrivals seldom all do.
    """
    keys = {c: heading_key(header.headings[c]) for c in clocks}
    starts = [c for c in clocks if _BAND_START.fullmatch(keys[c])]
    ends = [c for c in clocks if _BAND_END.fullmatch(keys[c]) and c not in selected]
    if len(starts) != 1 or len(ends) != 1 or not header.has_counts or "time" in table.keys.columns:
        return ()
    for row in table.head[header.row + 1 :]:
        start = parse_time(at(row, starts[0]), TimeStyle(numbers=False))
        end = parse_time(at(row, ends[0]), TimeStyle(numbers=False))
        if at(row, starts[0]) == "":
            continue
        if not start or not end or start == end:
            return ()
        if start.second % _QUARTER_S or -end.second % _QUARTER_S > 60:  # 08:59 ends an hour too
            return ()
    return starts[0], ends[0]


def _choose(
    table: InputTable, header: Header, role: str, columns: list[int], selected: Collection[int]
) -> int | None:
    if table.keys.denies(role):
        return None
    if role in table.keys.columns:
        return header.column(role, table)
    columns = [c for c in columns if c in selected] or columns
    if len(columns) < 2:
        return columns[0] if columns else None
    names = listing(header.headings[c] for c in columns)
    at_entry = [c for c in columns if _is_at_entry(header, c)]
    if len(at_entry) != 1:
        raise InputError(
            f"{table.name}: the columns {names} could each hold the {role}. Name one, as in "
            f"{header.columns_setting(table, {role: columns[0]})}."
        )
    table.log.note(
        f"{table.name}: of {names}, trips are placed by {header.headings[at_entry[0]]!r}. "
        f"To use another, set {table.key}.columns.{role}."
    )
    return at_entry[0]
