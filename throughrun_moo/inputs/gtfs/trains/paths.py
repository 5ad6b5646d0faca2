"""Stations in running order, and the sections between them."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

StationPath = tuple[str, ...]
"""Station names. A ring ends with its first."""
Section = frozenset[str]
"""The names of its two ends."""
_Piece = TypeVar("_Piece")


@lru_cache(maxsize=4096)
def sections_of(path: StationPath) -> tuple[Section, ...]:
    """In running order."""
    return tuple(map(frozenset, pairwise(path)))


def add_up(trains: Iterable[tuple[Iterable[_Piece], int]]) -> Counter[_Piece]:
    """The trains on each piece of track, from the pieces and the trains of each way."""
    total: Counter[_Piece] = Counter()
    for pieces, count in trains:
        total.update(dict.fromkeys(pieces, count))
    return total


def is_ring(path: StationPath) -> bool:
    """Whether it ends where it starts."""
    return path[0] == path[-1]


def is_simple(path: StationPath) -> bool:
    """Whether it passes no station twice, but for the start of a ring."""
    closes_ring = is_ring(path) and len(path) > 3
    stations = path[:-1] if closes_ring else path
    return len(stations) > 1 and len(set(stations)) == len(stations)


def one_path(sections: Iterable[Section], like: StationPath) -> StationPath | None:
    """The line or ring that some sections make, or None if they branch or fall apart.

    Args:
        sections: In any order.
        like: A stretch of them, which gives the direction.
    """
    neighbours: dict[str, set[str]] = defaultdict(set)
    for one, other in sections:
        neighbours[one].add(other)
        neighbours[other].add(one)
    if any(len(beside) > 2 for beside in neighbours.values()):
        return None
    path = list(like[:2])
    for _ in ("ahead", "behind"):
        while path[0] != path[-1] and (onward := neighbours[path[-1]] - {path[-2]}):
            path += onward
        path.reverse()
    return tuple(path) if len(set(path)) == len(neighbours) else None
