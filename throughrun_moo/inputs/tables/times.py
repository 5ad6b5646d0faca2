"""Dates and times of day, as tables spell them."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from dateutil import parser

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.inputs.tables.cells import Cell, text

ABSENT = -1

_HALF = r"(?:\s*(?P<half>[ap])\.?m\.?)?"
_UNTIL = r"\s*(?:[-–~至]|to)\s*(?P<end_h>\d\d?)(?::(?P<end_m>[0-5]\d)(?::\d\d)?)?\s*[h时点]?"
_UNTIL += _HALF.replace("half", "end_half")
_TIME = re.compile(
    r"(?P<date>.*?)[\s,t]*(?<![\d:])(?P<h>\d{1,2}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d)(?:[.,]\d+)?)?"
    + _HALF
    + rf"(?:\s*(?P<zone>z|utc|\+\d\d(?::?\d\d)?|-\d{{4}})|{_UNTIL})?"
)
_HOUR = re.compile(rf"(?P<h>\d\d?)(?:\.0+)?\s*[h时点]?{_HALF}(?:{_UNTIL})?")
_COMPACT = re.compile(r"((?:19|20)\d{6})(?:[ t]?(\d\d)(\d\d)(\d\d)?)?")
_SERIAL = re.compile(r"([3-6]\d{4}|0(?=\.))(\.\d+)?")
_SERIAL_ZERO = dt.date(1899, 12, 30).toordinal()
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](?:\d\d){1,2}(?!\d)")


class Time(NamedTuple):
    """A cell gives a day, a time of day, or both."""

    day: int = ABSENT
    """The date's ordinal."""
    second: int = ABSENT
    length: int = 0
    """In seconds, of a band such as 07:00-10:00."""


def parse_time(value: Cell, order: str | None, *, numbers: bool = True) -> Time | None:
    """With `numbers`, 8 is an hour, and 20250813 and a spreadsheet's 45882 are dates."""
    words = _tidy(value)
    if found := _TIME.fullmatch(words) or (_HOUR.fullmatch(words) if numbers else None):
        return _timed(found.groupdict(), order)
    if numbers and (found := _COMPACT.fullmatch(words)):
        day = _day(found[1], order)
        second = _second(found[2], found[3], found[4], None) if found[2] else ABSENT
        return None if day is None or second is None else Time(day, second)
    if numbers and (found := _SERIAL.fullmatch(words)):
        second = round(float(found[2]) * DAY_S) if found[2] else ABSENT
        return Time(_SERIAL_ZERO + int(found[1]) if int(found[1]) else ABSENT, second)
    day = None if re.fullmatch(r"[\d.,]{0,7}|\d+", words) else _day(words, order)
    return None if day is None else Time(day)


def is_whole_hour(value: Cell) -> bool:
    """True of 8 and 8am, which mean an hour, and false of 08:00, which means a moment."""
    return bool(_HOUR.fullmatch(_tidy(value)))


def has_zone(value: Cell) -> bool:
    found = _TIME.fullmatch(_tidy(value))
    return bool(found and (found["zone"] or _is_offset(found.groupdict())))


def with_colons(value: Cell, digits: int) -> Cell:
    """080311 as 08:03:11, in a column whose times have so many digits. With 0, no change."""
    words = text(value).zfill(digits)
    if digits and len(words) == digits and words.isdigit() and value != "":
        return ":".join(words[n : n + 2] for n in range(0, digits, 2))
    return value


def date_text(day: int) -> str:
    return dt.date.fromordinal(day).isoformat()


def is_doubtful(value: Cell) -> bool:
    """True of 01/02/2025."""
    found = _DAY_AND_MONTH.match(_tidy(value))
    return bool(found and int(found[1]) != int(found[2]) and max(map(int, found.groups())) <= 12)


class TimeReader:
    """Reads one table's dates, whose cells together tell whether the day or the month is first."""

    def __init__(self, stated: str | None, every_date: Callable[[], Iterable[Cell]]) -> None:
        self._stated, self._every_date = stated, every_date
        self.doubt = ""
        """A date that was read although nothing settles its order."""

    @cached_property
    def order(self) -> str | None:
        if self._stated:
            return self._stated
        for value in self._every_date():
            if found := _DAY_AND_MONTH.match(_tidy(value)):
                first, second = map(int, found.groups())
                if (first > 12) != (second > 12):
                    return "dmy" if first > 12 else "mdy"
        return None

    def read(self, value: Cell) -> Time | None:
        if not is_doubtful(value):
            return parse_time(value, self._stated)
        if self.order is None:
            self.doubt = self.doubt or text(value)
        return parse_time(value, self.order)


def _tidy(value: Cell) -> str:
    words = unicodedata.normalize("NFKC", text(value)[:80]).casefold()
    if "午" in words:
        words = re.sub(r"([上下])午\s*(.*)", lambda m: f"{m[2]} {'pa'[m[1] == '上']}m", words)
    return words


def _is_offset(parts: dict[str, Any]) -> bool:
    """After a full time stamp, -05:00 is a time zone and no end of a band."""
    return bool(parts.get("date") and parts.get("s") and parts["end_h"])


def _timed(parts: dict[str, Any], order: str | None) -> Time | None:
    day = _day(parts["date"], order) if parts.get("date") else ABSENT
    start = _second(parts["h"], parts.get("m"), parts.get("s"), parts["half"] or parts["end_half"])
    if day is None or start is None:
        return None
    if not parts["end_h"] or _is_offset(parts):
        return Time(day, start)
    end = _second(parts["end_h"], parts["end_m"], None, parts["end_half"] or parts["half"])
    if end is None:
        return None
    if parts["end_half"] and not parts["half"] and (end - start) % DAY_S > DAY_S // 2:  # 11-1pm
        start = (start + DAY_S // 2) % DAY_S
    end += 60 * (parts["end_m"] in ("14", "29", "44", "59"))  # 08:00-08:59 is an hour
    return Time(day, start, (end - start) % DAY_S)


def _second(hour: str, minute: str | None, second: str | None, half: str | None) -> int | None:
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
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
