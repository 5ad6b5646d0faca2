"""Whether a column that is no date or clock time still divides time: a season, say."""

import re
from collections.abc import Collection, Iterable

from throughrun_moo.inputs.demand.vocabulary import DURATION, ROLES, words_of
from throughrun_moo.inputs.tables.cells import Cell, is_gap, is_total, text, yes_or_no
from throughrun_moo.inputs.tables.headers import heading_key
from throughrun_moo.inputs.tables.numbers import parse
from throughrun_moo.inputs.tables.times import Style, parse_time

_DAYS = re.compile(
    r"\b(date|day|dow|wk|mon|qtr|yr|fy|holiday|semester|woche|monat|quartal|jahr|saison|"
    r"wochentag|jour|semaine|mois|trimestre|ann[ée]e|d[ií]a|semana|mes|a[ñn]o|fecha)\b"
    r"|daytype|dayof|week|month|quarter|season|year|[年月季周週]|星期|日期?类型|日期|工作日|节假日"
    r"|[년월]|연도|분기|요일|계절|주차|일자|날짜"
)
_SURELY_DAYS = re.compile(
    r".*(daytype|weekday|week|month|year|quarter|season|date|星期|日期|日期?类型|月份?|年份?)|day|dow"
)
_SURELY_PARTS = re.compile(r".*period|peak")
_WEEKDAY = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?")
_PARTS_OF_A_DAY = re.compile(
    r"\b(time|hours?|hr|interval|slot|peak|tod|stunde|zeit|heure|hora|per[ií]odo)\b"
    r"|period|daypart|time(band|slice|slot|bin|of)|时段|时间|小时|高峰|시간"
)
_MEASURE = re.compile(
    r"\b(avg|average|mean|total|sum|per|count|days|trips|riders|passengers|ons|offs|flow|load|taken|spent)\b"
    rf"|{DURATION}"
)
_ABOUT_SOMETHING_ELSE = re.compile(
    r"\b(ticket|pass|card|fare|price|product|age|birth|distance|income|train|device|gate)"
    r"|\b(vehicle|entrance|exit)\b|[票卡]|年龄"
)
_TIME_WORD = re.compile(
    r"\b((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun|week)(days?)?|(work|holi)days?|weekends?|wkn?dy?"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?|spring|summer|fall|autumn|winter"
    r"|[ap]m|(off|inter|[ap]m)?peak|morning|midday|noon|afternoon|evening|night|early|late"
    r"|(q|w|wk|fy|quarter|month|period|day|hour) \d+|\d+q\d?|(19|20)\d\d([01]\d|q)?)\b"
    r"|[年月季](?![票卡])|星期|周[一二三四五六日天末]|工作日|双休日|节假日|[高平]峰|[上下]午"
    r"|요일|평일|주말|휴일|분기|\d[년월]"
)
_TIME_FLAG = re.compile(r"weekend|weekday|holiday|peak|工作日|节假日|高峰")
_WHOLE_DAY = re.compile(r"(all|whole|full) ?day|daily|24 ?h(ours)?|全[天日]|종일")
_FEWEST_HOURS = 16


def is_time_like(heading: str, values: Collection[Cell]) -> bool:
    """Whether a column's heading or its distinct values speak of time.

    A season ticket is no season, so a column about riders or equipment needs both.
    """
    filled = [value for value in values if not is_gap(value) and not is_whole(value)]
    numbers = [number for value in filled if (number := parse(value, ".")) is not None]
    words = words_of(heading)
    sure = are_days(heading, values) or is_period(heading)
    if _MEASURE.search(words.replace("time per hour", "hour")) and not sure:
        return False
    is_flag = not numbers and all(yes_or_no(value) is not None for value in filled)
    if is_flag and not sure:
        return bool(_TIME_FLAG.search(words))
    by_heading = (sure or names_time(heading)) and not any(number % 1 for number in numbers)
    timely = sum(map(_is_time_value, filled))
    by_values = _are_hours(numbers) or (bool(filled) and timely >= 0.6 * len(filled))
    return (
        by_heading and by_values
        if _ABOUT_SOMETHING_ELSE.search(words) and not sure
        else by_heading or by_values
    )


def are_days(heading: str, values: Collection[Cell]) -> bool:
    """Whether a column's values are beyond doubt different days, or sets of days."""
    weekdays = all(_WEEKDAY.fullmatch(words_of(value)) for value in values)
    return bool(_SURELY_DAYS.fullmatch(heading_key(heading))) or (weekdays and len(values) > 1)


def is_period(heading: str) -> bool:
    """Whether a column holds periods, which may be parts of a day or whole days."""
    return bool(_SURELY_PARTS.fullmatch(heading_key(heading)))


def names_time(heading: str) -> bool:
    """Whether a heading names a division of time."""
    usual = re.fullmatch(ROLES["time"], heading_key(heading))
    return names_days(heading) or bool(usual or _PARTS_OF_A_DAY.search(words_of(heading)))


def names_days(heading: str) -> bool:
    """Whether a heading names days or longer divisions of time."""
    usual = re.fullmatch(ROLES["date"], heading_key(heading))
    return bool(usual or _DAYS.search(words_of(heading)))


def is_whole(value: Cell) -> bool:
    """True of Total and All day, which hold the other values' trips again."""
    return is_total(value) or bool(_WHOLE_DAY.fullmatch(words_of(value)))


def _is_time_value(value: Cell) -> bool:
    if _TIME_WORD.search(words_of(value)):
        return True
    return parse_time(text(value), Style(numbers=False)) is not None


def could_be_hours(values: Iterable[Cell]) -> bool:
    """Whether there are values, and all are whole numbers that a service day has as hours."""
    numbers = [parse(value, ".") for value in values]
    return bool(numbers) and all(number in range(31) for number in numbers)


def _are_hours(numbers: list[float]) -> bool:
    """Whole numbers from the morning until late, or right round the clock. Gates start at 1."""
    found = sorted(set(numbers))
    if len(found) < _FEWEST_HOURS or not could_be_hours(found):
        return False
    return found[-1] == 24 if found[0] == 1 else found[0] <= 7 and 21 <= found[-1] <= 27
