"""Headers with a column for each hour or band of time, in one row or two."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.inputs.demand.vocabulary import ROLES, is_ending, side_of
from throughrun_moo.inputs.tables.cells import text
from throughrun_moo.inputs.tables.headers import heading_key
from throughrun_moo.inputs.tables.numbers import is_number
from throughrun_moo.inputs.tables.table import Row, at
from throughrun_moo.inputs.tables.times import ABSENT, Time, is_whole_hour, parse_time, with_colons

_LABELLED = re.compile(
    r"(?P<before>\D*?)[\s_(\[]*"
    r"(?P<time>\d(?:[\d:\s\-–−~至时点時시]|(?:[ap]\.?m\.?|h|to)(?![a-z]))*)"
    r"[\s_)\]]*(?P<after>\D*)",
    re.IGNORECASE,
)
_HOUR_WORD = re.compile(r"h|hr|hour|t|time|he|hourending|")
_OPEN_ENDED = re.compile(
    r"before|after|until|since|pre|post|total|[<>+≤≥]|이[전후]|[以之][前后]", re.I
)
_DAY_TOTAL = re.compile(r"(?<![\d:-])(2[34]) ?(h|hrs?|hours)\b", re.IGNORECASE)
_HALF_DAY = re.compile(r"[ap]\.?m\.?", re.IGNORECASE)
_STEPS_S = (300, 600, 900, 1200, 1800, HOUR_S)
_FEWEST_LONG_STEPS = 4


class Band(NamedTuple):
    """One column of counts."""

    column: int
    start: int
    length: int
    """In seconds. It is 0 until the next column shows it."""
    label: str
    """What else its heading says, such as "entries"."""

    @property
    def side(self) -> int | None:
        return side_of(self.label)

    @property
    def is_count(self) -> bool:
        """False where its label may name another measure."""
        return _counts(self.label) or _is_hour_word(self.label)


def bands_in(headings: Sequence[str], fewest_numbers: int = 2) -> list[Band]:
    """The bands of a one-row header.

    Args:
        headings: The header.
        fewest_numbers: How many bare numbers in a run it takes to mean hours.
    """
    parts = {}
    long_hours = {found[1] for heading in headings if (found := _DAY_TOTAL.search(heading))}
    for column, heading in enumerate(headings):
        if long_hours == {"24"} and _DAY_TOTAL.search(heading):  # with no 23h, 24h is a total
            continue
        if _moment(heading):
            parts[column] = (heading, "")
        elif found := _LABELLED.fullmatch(heading):
            time = found["time"].strip(" -")
            label = f"{found['before']} {found['after']}".strip()
            if _can_label(label, time):
                parts[column] = (time, label)
    return _bands(parts, fewest_numbers)


def two_row_header(top: Row, bottom: Row) -> tuple[list[str], list[Band]] | None:
    """The headings and bands of two rows, if one gives times and the other labels or ends them."""
    width = max(len(top), len(bottom))
    above = [text(at(top, c)) for c in range(width)]
    below = [text(at(bottom, c)) for c in range(width)]
    upper = [band.column for band in bands_in(above)]
    lower = [band.column for band in bands_in(below)]
    if not (upper or lower):
        return None
    first = (upper or lower)[0]
    above = filled_to_the_right(above, below, first)
    if upper and upper == lower:
        ended = all(":" in below[c] for c in upper)
        parts = {c: (f"{above[c]} to {below[c]}", "") for c in upper if ended}
    elif upper:
        labelled = any(map(_counts, below[first:])) and not any(map(is_number, below[first:]))
        parts = {c: (above[c], below[c]) for c in range(first, width) if labelled}
    else:
        spanning = len({above[c] for c in lower}) < len(lower)
        parts = {c: (below[c], above[c]) for c in lower if spanning}
    bands = _bands({c: part for c, part in parts.items() if _moment(part[0])}, 2)
    return (joined_headings(above, below, first), bands) if bands else None


def filled_to_the_right(above: list[str], below: list[str], first: int) -> list[str]:
    """A top row whose cells, from `first` on, fill the empty ones to their right, as if merged."""
    filled = list(above)
    for c in range(first + 1, len(above)):
        if not above[c] and below[c]:
            filled[c] = filled[c - 1]
    return filled


def joined_headings(above: list[str], below: list[str], first: int) -> list[str]:
    """Two rows as one. Before the column `first`, one heading is enough."""
    left = [below[c] or above[c] for c in range(first)]
    return left + [f"{above[c]} {below[c]}".strip() for c in range(first, len(above))]


def _counts(label: str) -> bool:
    return side_of(label) is not None or bool(re.fullmatch(ROLES["trips"], heading_key(label)))


def _is_hour_word(label: str) -> bool:
    return bool(_HOUR_WORD.fullmatch(heading_key(label)))


def _can_label(label: str, time: str) -> bool:
    """ "Entries 8" and "Weekday 08:00" are hours. "Zone 8" and "Before 06:00" are not."""
    if _OPEN_ENDED.search(label) or not _moment(time):
        return False
    plain = not re.search(r"[:时点時시]|[ap]m|\d{4}\D+\d{4}", time, re.IGNORECASE)
    return not plain or _counts(label) or _is_hour_word(label)


def _moment(heading: str) -> Time | None:
    """The time of day that a heading is, where 0815 is 08:15."""
    found = parse_time(with_colons(heading, 4) if len(heading) > 2 else heading)
    return found if found and found.day == ABSENT and "." not in heading[:2] else None


def _bands(parts: dict[int, tuple[str, str]], fewest_numbers: int) -> list[Band]:
    """Bands from each column's time and label. A start alone lasts until the next."""
    bands = []
    bare = True
    for column, (time, label) in parts.items():
        if _HALF_DAY.fullmatch(label):
            time = f"{time} {label}"
        moment = _moment(time) or Time()
        length = moment.length or (HOUR_S if is_whole_hour(time) else 0)
        bands.append(Band(column, moment.second, length, label))
        bare &= time.replace("-", "").isdigit() and len(time) < 6
    starts = sorted({band.start for band in bands})
    gaps = [later - earlier for earlier, later in pairwise(starts)]
    step = min(gaps, default=0)
    if bare and (len(starts) < fewest_numbers or not _are_times(bands, gaps)):
        return []
    long_steps = len(starts) >= _FEWEST_LONG_STEPS and set(gaps) == {step}
    if not (step in _STEPS_S or long_steps or all(band.length for band in bands)):
        return []
    return [_placed(band._replace(length=band.length or step), parts) for band in bands]


def _placed(band: Band, parts: dict[int, tuple[str, str]]) -> Band:
    """Under "hour ending", 9 and 09:00 are the hour before."""
    is_span = "-" in parts[band.column][0]
    if is_span or not is_ending(band.label):
        return band
    return band._replace(start=(band.start - band.length) % DAY_S)


def _are_times(bands: list[Band], gaps: list[int]) -> bool:
    """Whether bare numbers step evenly, but for the night, and count nothing else.

    Years would pass for 20:15, and months, weekdays or days of the month for hours from 1 on.
    """
    starts = {band.start for band in bands}
    years = all(19 * HOUR_S <= band.start < 21 * HOUR_S and not band.length for band in bands)
    said = all(band.label and _is_hour_word(band.label) for band in bands)
    counting = min(starts) == HOUR_S and len(starts) not in (23, 24) and not said
    step = min(gaps, default=0)
    even = sum(gap != step for gap in gaps) <= len(gaps) // 8
    return even and not (years or counting) and all(band.length in (0, step) for band in bands)
