"""Times of day, as seconds after the service day's midnight. They may pass 24:00."""

import math
import re

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import TOLERANCE

HOUR_S, DAY_S = 3600, 86_400


def parse_clock(name: str, text: str) -> int:
    found = re.fullmatch(r"([0-4]?\d)[:：]([0-5]\d)(?::([0-5]\d))?", text.strip(), re.A)
    seconds = found and int(found[1]) * HOUR_S + int(found[2]) * 60 + int(found[3] or 0)
    if seconds is None or seconds > 2 * DAY_S:
        raise InputError(f'{name} is {text!r}. Give a time from "00:00" to "48:00", as in "07:30".')
    return seconds


def time_span(start_s: int, end_s: int) -> tuple[int, int]:
    """An end before the start is on the next day."""
    end = end_s + DAY_S if end_s < start_s else end_s
    if not 0 < end - start_s <= DAY_S:
        raise InputError(
            f"the start is {clock(start_s)} and the end is {clock(end_s)}. Give an end that is "
            "after the start, by at most 24 hours."
        )
    return start_s, end


def clock(seconds: int, *, full: bool = False) -> str:
    """HH:MM, with the seconds too if there are any or `full` asks."""
    text = f"{seconds // HOUR_S:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if full or seconds % 60 else text


def at_least_s(minutes: float) -> int:
    """Minutes, rounded up to a whole second. Rounding errors do not add one."""
    return math.ceil(60 * minutes - TOLERANCE)
