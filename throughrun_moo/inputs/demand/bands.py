"""Headers with a column for each hour or band of time, in one row or two."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.inputs.demand.vocabulary import ROLES, side_of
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
_HOUR_WORD = re.compile(r"h|hr|hour|t|time|")
_OPEN_ENDED = re.compile(
    r"before|after|until|since|pre|post|total|[<>+≤≥]|이[전후]|[以之][前后]", re.I
)
_STEPS_S = (300, 600, 900, 1200, 1800, HOUR_S)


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


def bands_in(headings: Sequence[str], fewest_numbers: int = 2) -> list[Band]:
    """The bands of a one-row header.

    Args:
        headings: The header.
        fewest_numbers: How many bare numbers in a run it takes to mean hours.
    """
    parts = {}
    for column, heading in enumerate(headings):
        if _moment(heading):
            parts[column] = (heading, "")
        elif found := _LABELLED.fullmatch(heading):
            time = found["time"].strip(" -")
            label = f"{found['before']} {found['after']}".strip()
            if _can_label(label, time):
                parts[column] = (time, label)
    return _bands(parts, fewest_numbers)


def two_row_header(top: Row, bottom: Row) -> tuple[list[str], list[Band]] | None:
    """The headings and bands of two rows, if one gives times and the other labels them.

    A cell of the top row stands for the empty ones to its right, as if they were merged.
    """
    width = max(len(top), len(bottom))
    above = [text(at(top, c)) for c in range(width)]
    below = [text(at(bottom, c)) for c in range(width)]
    if upper := bands_in(above):
        first = upper[0].column
        if any(is_number(below[band.column]) for band in upper):
            return None
        above = _spread(above, below, first)
        parts = {c: (above[c], below[c]) for c in range(first, width)}
        if not any(_counts(label) for _, label in parts.values()):
            return None
    elif lower := bands_in(below):
        first = lower[0].column
        above = _spread(above, below, first)
        parts = {band.column: (below[band.column], above[band.column]) for band in lower}
    else:
        return None
    headings = [below[c] or above[c] for c in range(first)]
    headings += [f"{above[c]} {below[c]}".strip() for c in range(first, width)]
    bands = _bands({c: part for c, part in parts.items() if _moment(part[0])}, 2)
    return (headings, bands) if bands else None


def _spread(above: list[str], below: list[str], first: int) -> list[str]:
    spread = list(above)
    for c in range(first + 1, len(above)):
        if not above[c] and below[c]:
            spread[c] = spread[c - 1]
    return spread


def _counts(label: str) -> bool:
    return side_of(label) is not None or bool(re.fullmatch(ROLES["trips"], heading_key(label)))


def _can_label(label: str, time: str) -> bool:
    """ "Entries 8" and "Weekday 08:00" are hours. "Zone 8" and "Before 06:00" are not."""
    if _OPEN_ENDED.search(label) or not _moment(time):
        return False
    plain = not re.search(r"[:时点時시]|[ap]m|\d{4}\D+\d{4}", time, re.IGNORECASE)
    return not plain or _counts(label) or bool(_HOUR_WORD.fullmatch(heading_key(label)))


def _moment(heading: str) -> Time | None:
    """The time of day that a heading is, where 0815 is 08:15."""
    found = parse_time(with_colons(heading, 4) if len(heading) > 2 else heading)
    return found if found and found.day == ABSENT and "." not in heading[:2] else None


def _bands(parts: dict[int, tuple[str, str]], fewest_numbers: int) -> list[Band]:
    """Bands from each column's time and label. A start alone lasts until the next."""
    bands = []
    bare = True
    for column, (time, label) in parts.items():
        moment = _moment(time) or Time()
        length = moment.length or HOUR_S * is_whole_hour(time)
        bands.append(Band(column, moment.second, length, label))
        bare &= time.replace("-", "").isdigit() and len(time) < 6
    starts = list(dict.fromkeys(band.start for band in bands))
    gaps = [(later - earlier) % DAY_S for earlier, later in pairwise(sorted(starts))]
    step = min(gaps, default=0)
    if bare and (len(starts) < fewest_numbers or not _is_run(bands, gaps)):
        return []
    if step not in _STEPS_S and not all(band.length for band in bands):
        return []
    return [band._replace(length=band.length or step) for band in bands]


def _is_run(bands: list[Band], gaps: list[int]) -> bool:
    """Numbers that step evenly, but for the night. Years, which would pass for 20:15, do not."""
    years = all(19 * HOUR_S <= band.start < 21 * HOUR_S and not band.length for band in bands)
    step = min(gaps, default=0)
    even = sum(gap != step for gap in gaps) <= len(gaps) // 8
    return even and not years and all(band.length in (0, step) for band in bands)
