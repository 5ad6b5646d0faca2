"""Dates, times of day and bands of time, as tables spell them: in one cell, or a column."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from dateutil import parser

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.types import Ints
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.table import Column

ABSENT = -1
_HALF = r"(?:\s*(?P<half>[ap])\.?m\.?)?"
_UNIT = r"\s*[h时点時시]?"
_UNTIL = (
    r"\s*(?P<dash>[-−–~至]|to)\s*"
    r"(?P<end>(?P<end_h>\d\d?)(?::(?P<end_m>[0-5]\d)(?P<end_s>:\d\d)?)?)"
    + _UNIT
    + _HALF.replace("half", "end_half")
)
_ZONE = r"z|(?:utc|gmt)(?:[-+][\d:]+)?|\+\d\d(?::?\d\d)?|-\d{4}"
_TIME = re.compile(
    r"(?P<date>.*?)(?P<gap>[\s,t]*)(?<![\d:])(?P<h>\d{1,2}):(?P<m>[0-5]\d)"
    r"(?::(?P<s>[0-5]\d)(?:[.,](?P<fraction>\d+))?)?"
    + _HALF
    + rf"(?:\s*(?P<zone>{_ZONE})|{_UNTIL})?"
)
_HOUR = re.compile(rf"(?P<h>\d\d?)(?:\.0+)?{_UNIT}{_HALF}(?:{_UNTIL})?")
_HOUR_ENDING = re.compile(r"(?:he|hour ending)[\s_-]*(\d\d?)(?::00)?")
_COMPACT_BAND = re.compile(r"([0-2]\d)([0-5][05])(?:\s*[-–~]\s*|[ _])([0-2]\d)([0-5][0459])")
_COMPACT = re.compile(r"((?:19|20)\d{6})(?:[ t]?(\d\d)(\d\d)(\d\d)?)?")
_SERIAL = re.compile(r"([3-6]\d{4}|0(?=\.))(\.\d+)?")
_SERIAL_ZERO = dt.date(1899, 12, 30).toordinal()
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](?:\d\d){1,2}(?!\d)")
_WESTERN_OFFSET = re.compile(r"(0\d|1[0-2])(:[03]0)?|\d:[03]0")
MANY_STAMPS = 1000
"""From this many distinct values on, plain time stamps are parsed all at once."""
_STAMP = (
    r"^(?P<date>[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4})[ T]"
    r"(?P<h>[01]?[0-9]|2[0-3]):(?P<m>[0-5][0-9]):(?P<s>[0-5][0-9])"
)


class Time(NamedTuple):
    """A cell gives a day, a time of day, or both."""

    day: int = ABSENT
    """The date's ordinal."""
    second: int = ABSENT
    length: int = 0
    """In seconds, of a band such as 07:00-10:00."""


class Times(NamedTuple):
    """The fields of `Time`, for many cells. A cell that is no time has no day and no second."""

    day: Ints
    second: Ints
    length: Ints

    def take(self, which: Ints) -> "Times":
        return Times(self.day[which], self.second[which], self.length[which])


class TimeStyle(NamedTuple):
    """What a cell cannot tell by itself."""

    order: str | None = None
    """`dmy` or `mdy`."""
    numbers: bool = True
    """8 is an hour, and 20250813 and a spreadsheet's 45882 are dates."""
    offsets: Collection[str] = ()
    """Endings, such as the 05:00 of 22:00-05:00, that are UTC offsets and end no band."""
    rounds: bool = False
    """Fractions of a second are rounded, rather than cut off."""


class TimeReader:
    """Reads one table's times, whose cells together settle what one alone leaves open."""

    def __init__(
        self, order: str | None, every_date: Callable[[], Iterable[Cell]], *, rounds: bool
    ) -> None:
        """
        Args:
            order: Whether the day or the month is first, if the scenario says.
            every_date: Goes through the column of dates, if the order has to be found.
            rounds: Whether fractions of a second are a spreadsheet's drift, to be rounded.
        """
        self._every_date = every_date
        self.style = TimeStyle(order, rounds=rounds)
        self.ambiguous_date = ""
        """A date that was read although nothing settles its order."""

    def read(self, value: Cell) -> Time | None:
        if not is_ambiguous_date(value):
            return parse_time(value, self.style)
        if self._order is None:
            self.ambiguous_date = self.ambiguous_date or text(value)
        return parse_time(value, self.style._replace(order=self._order))

    def read_column(self, column: Column, digits: int = 0) -> Times:
        """Each distinct value's time. `digits` is 4 where 08:15 is written 0815, and so on."""
        fields = np.tile(np.array(Time()), (len(column.raw), 1))
        if len(column.raw) >= MANY_STAMPS:
            self._read_stamps(column.raw, fields)
        codes = np.flatnonzero(fields[:, 0] == ABSENT).tolist()
        values = [with_colons(column.value(code), digits) for code in codes]
        if not self.style.offsets:
            self.style = self.style._replace(offsets=_shared_offsets(values[:MANY_STAMPS]))
        if codes:
            fields[codes] = [self.read(value) or Time() for value in values]
        return Times(*fields.T)

    @cached_property
    def _order(self) -> str | None:
        if self.style.order:
            return self.style.order
        return next(filter(None, map(_order_of, self._every_date())), None)

    def _read_stamps(self, values: Sequence[object], fields: Ints) -> None:
        """Fill in what `read` would give for stamps such as 2025-08-13 08:03:11."""
        import pyarrow as pa
        import pyarrow.compute as pc

        texts = pa.array([value if isinstance(value, str) else "" for value in values], pa.string())
        fraction = r"(?:\.[0-4][0-9]*)?$" if self.style.rounds else r"(?:\.[0-9]+)?$"
        found = pc.extract_regex(texts, _STAMP + fraction)
        codes = np.flatnonzero(found.is_valid().to_numpy(zero_copy_only=False))
        dates, *clock = found.drop_null().flatten()
        hours, minutes, seconds = (part.cast(pa.int64()).to_numpy() for part in clock)
        coded = dates.dictionary_encode()
        days = [(self.read(date) or Time()).day for date in coded.dictionary.to_pylist()]
        fields[codes, 0] = np.array(days, dtype=np.int64)[coded.indices.to_numpy()]
        fields[codes, 1] = hours * HOUR_S + minutes * 60 + seconds


def parse_time(value: Cell, style: TimeStyle = TimeStyle()) -> Time | None:  # noqa: B008
    """None where the cell is no date, time or band of time."""
    words = _tidy(value)
    if style.numbers and (found := _COMPACT_BAND.fullmatch(words)):
        words = found.expand(r"\1:\2 to \3:\4")
    if found := _TIME.fullmatch(words):
        return _timed(found.groupdict(), style)
    if found := _HOUR_ENDING.fullmatch(words):
        return Time(ABSENT, (int(found[1]) or 24) * HOUR_S - HOUR_S, HOUR_S)
    if style.numbers:
        if found := _HOUR.fullmatch(words):
            return _timed(found.groupdict(), style)
        if found := _COMPACT.fullmatch(words):
            day = _day(found[1], style.order)
            second = _second(found[2], found[3], found[4], None) if found[2] else ABSENT
            return None if day is None or second is None else Time(day, second)
        if found := _SERIAL.fullmatch(words):
            day = _SERIAL_ZERO + int(found[1]) if int(found[1]) else ABSENT
            return _carried(day, round(float(found[2]) * DAY_S)) if found[2] else Time(day)
    day = None if re.fullmatch(r"[\d.,]{0,7}|\d+", words) else _day(words, style.order)
    return None if day is None else Time(day)


def is_whole_hour(value: Cell) -> bool:
    """True of 8 and 8am, which mean an hour, and false of 08:00, which means a moment."""
    return bool(_HOUR.fullmatch(_tidy(value)))


def has_zone(value: Cell, style: TimeStyle) -> bool:
    found = _TIME.fullmatch(_tidy(value))
    return bool(found and (found["zone"] or _is_offset(found.groupdict(), style)))


def is_ambiguous_date(value: Cell) -> bool:
    """True of 01/02/2025."""
    found = _DAY_AND_MONTH.match(_tidy(value))
    return bool(found and int(found[1]) != int(found[2]) and max(map(int, found.groups())) <= 12)


def with_colons(value: Cell, digits: int) -> Cell:
    """080311 as 08:03:11, in a column whose times have so many digits. With 0, no change."""
    words = text(value).zfill(digits)
    if digits and len(words) == digits and words.isdigit() and value != "":
        return ":".join(words[n : n + 2] for n in range(0, digits, 2))
    return value


def date_text(day: int) -> str:
    return dt.date.fromordinal(day).isoformat()


def band_text(start: int, length: int) -> str:
    """A band as 07:00-10:00, or a moment as 07:00."""
    return f"{clock(start)}-{clock(start + length)}" if length else clock(start)


def _shared_offsets(values: Iterable[Cell]) -> set[str]:
    """The UTC offsets of a column of times such as 08:00-05:00, which look like bands.

    They give themselves away by all ending alike: in one way, or two across a change of clocks.
    """
    starts = set()
    ends = set()
    too_long = False
    for value in values:
        found = _TIME.fullmatch(_tidy(value))
        if not found or not found["end"]:
            continue
        if not _could_be_offset(found.groupdict()):
            return set()
        starts.add((found["h"], found["m"]))
        ends.add(found["end"])
        too_long |= (int(found["end_h"]) - int(found["h"])) % 24 > 12
    hours = [int(end.split(":")[0]) for end in ends]
    alike = bool(hours) and max(hours) - min(hours) <= 1
    return ends if alike and (too_long or len(starts) > 2 * len(ends)) else set()


def _order_of(value: Cell) -> str | None:
    """`dmy` or `mdy`, if this date can be read in only one way."""
    found = _DAY_AND_MONTH.match(_tidy(value))
    if not found or (int(found[1]) > 12) == (int(found[2]) > 12):
        return None
    return "dmy" if int(found[1]) > 12 else "mdy"


def _tidy(value: Cell) -> str:
    words = unicodedata.normalize("NFKC", text(value)[:80]).casefold()
    if "午" in words:
        halves = {"上": "am", "下": "pm"}
        words = re.sub(r"([上下])午\s*(.*)", lambda found: f"{found[2]} {halves[found[1]]}", words)
    return words


def _could_be_offset(parts: dict[str, Any]) -> bool:
    plain = parts["dash"] in ("-", "−") and not parts["end_half"]
    return plain and "m" in parts and bool(_WESTERN_OFFSET.fullmatch(parts["end"]))


def _is_offset(parts: dict[str, Any], style: TimeStyle) -> bool:
    """After seconds, or the T of a full time stamp, -05:00 is a time zone and ends no band."""
    if not _could_be_offset(parts):
        return False
    return bool(parts["s"]) or parts["gap"] == "t" or parts["end"] in style.offsets


def _timed(parts: dict[str, Any], style: TimeStyle) -> Time | None:
    day = _day(parts["date"], style.order) if parts.get("date") else ABSENT
    start = _second(parts["h"], parts.get("m"), parts.get("s"), parts["half"] or parts["end_half"])
    if day is None or start is None:
        return None
    if not parts["end"] or _is_offset(parts, style):
        rounds_up = style.rounds and (parts.get("fraction") or "0") >= "5"
        return _carried(day, start + 1) if rounds_up else Time(day, start)
    end = _second(parts["end_h"], parts["end_m"], None, parts["end_half"] or parts["half"])
    if end is None:
        return None
    if parts["end_half"] and not parts["half"] and (end - start) % DAY_S > DAY_S // 2:  # 11-1pm
        start = (start + DAY_S // 2) % DAY_S
    if (parts["end_m"] or "").endswith(("4", "9")):  # 08:00-08:59 is an hour
        end += 60
    return Time(day, start, DAY_S if end - start == DAY_S else (end - start) % DAY_S)


def _carried(day: int, second: int) -> Time:
    """A time that was rounded up to midnight belongs to the next day."""
    carries = second == DAY_S and ABSENT < day < dt.date.max.toordinal()
    return Time(day + 1, 0) if carries else Time(day, second)


def _second(hour: str, minute: str | None, second: str | None, half: str | None) -> int | None:
    hours = int(hour)
    if half:
        hours = hours % 12 + (12 if half == "p" else 0)
    return hours * HOUR_S + int(minute or 0) * 60 + int(second or 0) if hours < 48 else None


@lru_cache(maxsize=4096)
def _day(words: str, order: str | None) -> int | None:
    words = re.sub(r"[年月]", "-", words).removesuffix("日")
    day_first = bool(_DAY_AND_MONTH.match(words)) and order != "mdy"
    try:
        # The parser fills gaps from its default, so two defaults expose a partial date.
        days = {
            parser.parse(words, default=default, dayfirst=day_first, ignoretz=True).toordinal()
            for default in (dt.datetime(2000, 1, 1), dt.datetime(2004, 3, 3))
        }
    except (ValueError, ArithmeticError):
        return None
    return days.pop() if len(days) == 1 else None
