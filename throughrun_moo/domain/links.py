"""Which sides of two lines a link joins."""

import math
from collections.abc import Sequence
from itertools import combinations

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.lines import Line, Link


def every_link(lines: Sequence[Line]) -> tuple[Link, ...]:
    """A link between each two lines, at each station that they share."""
    return tuple(
        Link(station, (one.name, other.name))
        for one, other in combinations(lines, 2)
        for station in _shared_stations(one, other)
    )


def spelt_link(at: str, lines: Sequence[Line], toward: Sequence[str] | None) -> Link:
    """A checked link.

    Args:
        at: Its station.
        lines: Its two lines.
        toward: A station of each line, in either order; or None for every side.
    """
    one, other = lines
    if one is other:
        raise InputError(f"it joins line {one.name!r} to itself. Name two different lines.")
    shared = _shared_stations(one, other)
    if at not in shared:
        remedy = f"Put it at one of {listing(shared)}." if shared else "They share none: remove it."
        raise InputError(
            f"lines {one.name!r} and {other.name!r} do not share the station {at!r}. {remedy}"
        )
    if toward:
        if not (toward[0] in one.names and toward[1] in other.names):
            toward = toward[::-1]
        if at in toward or not (toward[0] in one.names and toward[1] in other.names):
            raise InputError(
                f"toward names {listing(sorted(toward))}. Give a station of line {one.name!r} and "
                f"one of line {other.name!r}, neither of them {at!r}."
            )
        for line, station in zip(lines, toward, strict=True):
            link_sides(line, at, station)
    return Link(at, (one.name, other.name), toward)


def link_sides(line: Line, at: str, toward: str | None) -> list[int]:
    """The positions along a line of its sections at a station.

    Args:
        line: One of a link's lines.
        at: The link's station.
        toward: Keeps only the section that leads to this station; on a ring, by the shorter way.
    """
    count = len(line.section_km)
    here = line.names.index(at)
    behind = (here - 1) % count if line.is_ring else here - 1
    if toward is None:
        return [step for step in (behind, here) if 0 <= step < count]
    there = line.names.index(toward)
    is_ahead = there > here
    if line.is_ring:
        between_km = abs(line.stations[there].km - line.stations[here].km)
        if (there - here) % count in (1, count - 1):
            is_ahead = (there - here) % count == 1
        elif math.isclose(2 * between_km, line.length_km):
            raise InputError(
                f"{toward!r} is halfway round the ring {line.name!r} from {at!r}, so it names "
                "neither side. Name a nearer station."
            )
        elif 2 * between_km > line.length_km:
            is_ahead = not is_ahead
    return [here if is_ahead else behind]


def _shared_stations(one: Line, other: Line) -> list[str]:
    on_other = set(other.names)
    return [name for name in dict.fromkeys(one.names) if name in on_other]
