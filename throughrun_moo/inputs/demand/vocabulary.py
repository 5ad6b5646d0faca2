"""The headings and words that demand files use."""

import re
import unicodedata

from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.headers import STATION

PAIR = ("origin", "destination")
BAND_NAMES = ("time", "hour", "band")
"""What a scenario may call the times of a table that has them as headings."""
SIDES = ("entries", "exits")
"""The two ways through a gate. A side's number is its position here."""

_IN = r"(origin|orig|from|entry|enter|boarding|start|source|(tap|check|gate)?in|tapon|departure)"
_OUT = r"(destination|dest|to|exit|alighting|end|target|(tap|check|gate)?out|tapoff|arrival)"
_IN_ZH = "(起点|起始|始发|出发|进站|入站|上车|起點|進站)"
_OUT_ZH = "(终点|终到|讫点|到达|目的地?|出站|下车|終點|迄點)"
_STOP = r"(station|stop|stn|pt)?(complex)?(name|code|id)?"
_STOP_ZH = r"(车站|站点|站|点)?(名称?|编号|编码)?"
_AMOUNT_ZH = r"(客流量?|人数|量)?(人次)?"
_AMOUNT_KO = r"총?(승객수?|인원수?|객수)?"
_PER_HOUR = r"((per|an)?(hour|h)|人次?(小时|h)?)?"
_SUM = r"((number|num|no|n|sum)(of)?|total|od|estimated|average|avg|passenger)?"
_TRIPS = (
    r"(trips?|ridership|riders|passengers?|pax|journeys|taps|counts?|volume|flow|demand|value|"
    r"客流量?|客运量|人数|人次|流量|数量|出行量|乘客数量?|총?승객수|인원수?|통행량|이용객수)"
)
DURATION = (
    r"travel|journeytime|duration|wait|runtime|running|ridetime|elapsed|minutes|旅行|行程|时长"
)
ROLES = {
    "origin": rf"{_IN}{_STOP}|(station|stop){_IN}|o(station|站点?)?|{_IN_ZH}{_STOP_ZH}"
    r"|(승차|출발)역명?",
    "destination": rf"{_OUT}{_STOP}|(station|stop){_OUT}|d(station|站点?)?|{_OUT_ZH}{_STOP_ZH}"
    r"|(하차|도착)역명?",
    "trips": rf"{_SUM}{_TRIPS}(count)?{_PER_HOUR}|n",
    "station": rf"{STATION}|stationcomplex(name|id)?|ptcode",
    "entries": rf"{_SUM}(entries|entry(count)?|boardings|ons|(tap)?ins?(volume)?)"
    rf"|(进站|上车){_AMOUNT_ZH}|승차{_AMOUNT_KO}",
    "exits": rf"{_SUM}(exits?(count)?|alightings|offs|(tap)?outs?(volume)?)|(出站|下车){_AMOUNT_ZH}"
    rf"|하차{_AMOUNT_KO}",
    "date": r".*(date|日期|일자|날짜)|(service|business|operating)?day|datum|运营日",
    "time": rf"(?!.*({DURATION}|(?<!time)perhour))"
    r"(.*(time|hour|时间|时刻|小时|时段|時間|時段|小時|시간|시각|일시).*"
    r"|.*hr|he|interval(ending)?)",
    "card": r"(smart|ic)?card(no|num|number|id|serial|uid|hash)?"
    r"|(ticket|media|token|user)(no|number|id)|(票|交易)?卡(号|id)|카드번호",
    "tap": r"tap(type|direction|kind)?|(deal|transaction|trans|txn|event|validation|gate)type"
    r"|inout|entryexit|direction|status|交易类型|进出站?(类型|标志|状态)?|승하차(구분)?|구분",
}
"""For each role of a long table's columns, the pattern of its usual headings."""
NATIVE_HEADINGS = (
    "起点站 终点站 进站量 出站量 客流量 车站 日期 时间 小时 合计 "
    "승차역 하차역 승차인원 하차인원 지하철역명 호선명 날짜 시간 합계"
)
"""Headings that can settle a file's encoding."""
AT_ENTRY = re.compile(rf"{_IN}|{_IN_ZH}|begin|开始|승차")
"""How the heading of the time at which a trip starts begins."""
_ENDING = re.compile(
    r"\b((hour|hr|interval|period|time) ?ending|(hour|interval) ?end|ending hour)\b|^(he|ending)$"
)

_SIDE_WORDS = (
    re.compile(
        r"\b((tap|check|gate)?(ins?|ons?)|entry|entries|enter|board\w*)\b|[进進入]站|上车|승차"
    ),
    re.compile(r"\b((tap|check|gate)?(outs?|offs?)|exits?|alight\w*)\b|出站|下车|하차"),
)


def words_of(value: Cell) -> str:
    """A heading or a value in small letters, with spaces between its words and numbers."""
    plain = unicodedata.normalize("NFKC", text(value)[:200])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|[\W_]+", " ", plain)
    return spaced.casefold().strip()


def is_ending(heading: str) -> bool:
    """Whether a heading says that its times end their hour or interval."""
    return bool(_ENDING.search(words_of(heading)))


def side_of(value: Cell) -> int | None:
    """0 for words such as "tap in", 1 for such as "Exits", and None for neither or both."""
    words = words_of(value)
    sides = [side for side, pattern in enumerate(_SIDE_WORDS) if pattern.search(words)]
    return sides[0] if len(sides) == 1 else None
