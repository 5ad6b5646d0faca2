"""Follows many directions through a front at once, each to the plans that reach furthest."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.search.archive import PatternArchive

_DIRECTIONS = 100
_BEYOND_FRONT = 1.1  # the corner that they start from, in spans of the front
_MOST_LEADERS = 6_000
_NEAR = 0.03  # of the furthest reach


class _Leaders(NamedTuple):
    """Each array has a value for each plan."""

    entries: Ints
    directions: Ints
    """The one in which it came nearest to the front."""
    reaches: Floats
    niches: Ints
    """A number for its family and its direction together."""


class Directions:
    """Random directions from a corner that is worse than the front in every objective.

    A plan's *reach* in a direction is how far one can go that way and still be dominated by it.
    A front's hypervolume is a mean over all directions of a power of the furthest reach. In each
    direction, every family keeps its best plan as a leader, even if that is dominated: the way
    to other routes leads through such plans.

    Args:
        archive: Must hold a feasible plan.
        earlier: Entries that may lead, besides those of the front and those that come later.
        random: Draws the directions.
    """

    def __init__(self, archive: PatternArchive, earlier: Ints, random: Generator) -> None:
        self._archive = archive
        front = archive.front()
        values = archive.ranking.on_front(archive.objectives[front])
        spans = np.maximum(np.ptp(values, axis=0), TOLERANCE)
        self._corner = values.min(axis=0) + _BEYOND_FRONT * spans
        self._strides = spans * np.abs(random.normal(size=(_DIRECTIONS, len(spans))))
        self._furthest = np.full(_DIRECTIONS, TOLERANCE)
        self._seen = 0  # entries
        nobody = np.zeros(0, dtype=np.int64)
        self._leaders = _Leaders(nobody, nobody, np.zeros(0), nobody)
        self._admit(np.union1d(earlier, front))

    def leaders(self) -> tuple[Ints, Floats]:
        """Their entries, and the share by which each falls short of its direction's best."""
        if self._seen < self._archive.count:
            self._admit(np.arange(self._seen, self._archive.count))
        return self._leaders.entries, self._shortfalls(self._leaders)

    def near_front(self, entries: Ints) -> Ints:
        """Those that fall little short in some direction, whether or not they are feasible."""
        nearest = (self._reaches(entries) / self._furthest).max(axis=1)
        return entries.compress(nearest > 1 - _NEAR)

    def _reaches(self, entries: Ints) -> Floats:
        """(entry, direction)."""
        reaches = np.full((len(entries), _DIRECTIONS), np.inf)
        archive = self._archive
        margins = self._corner - archive.ranking.on_front(archive.objectives[entries])
        for margin, stride in zip(margins.T, self._strides.T, strict=True):
            np.minimum(reaches, margin[:, None] * (1 / stride), out=reaches)
        return reaches

    def _shortfalls(self, plans: _Leaders) -> Floats:
        return np.asarray(1 - plans.reaches / self._furthest[plans.directions])

    def _admit(self, entries: Ints) -> None:
        archive = self._archive
        self._seen = archive.count
        entries = entries[archive.feasible[entries]]
        reaches = self._reaches(entries)
        self._furthest = np.maximum(self._furthest, reaches.max(axis=0, initial=0))
        directions = (reaches / self._furthest).argmax(axis=1)
        niches = _DIRECTIONS * archive.space.families(archive.rows[entries]) + directions
        new = (entries, directions, reaches[np.arange(len(entries)), directions], niches)

        both = _Leaders._make(map(np.append, self._leaders, new))
        order = np.argsort(self._shortfalls(both), kind="stable")
        _, firsts = np.unique(both.niches[order], return_index=True)
        kept = order[np.sort(firsts)[:_MOST_LEADERS]]
        self._leaders = _Leaders._make(part[kept] for part in both)
