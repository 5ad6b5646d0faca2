"""Local search for the front of a network, in many directions at once."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.search.archive import Mover, OutlineArchive
from throughrun_moo.models.network.search.family_search import FamilySearch

_DIRECTIONS = 100
_BEYOND_FRONT = 1.1  # the corner that they start from, in spans of the front
_MOST_LEADERS = 6_000
_NEAR = 0.03  # of the furthest reach
# The shares of the budget at which the first three stages end. Their reasons stand with the search.
_SCORE_UNTIL = 0.15
_EXPLORING_UNTIL = 0.55
_REFINING_UNTIL = 0.85
_EVALUATIONS_PER_DRAW = 2_500  # of directions
_LEADERS_AT_ONCE = 96
_FRONT_AT_ONCE = 256
_MOVES_PER_VISIT = 8
_WEAR = 0.002  # what each visit adds to a leader's shortfall
_MOST_VISITS = 40  # to one outline, while gaps are filled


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

    def __init__(self, archive: OutlineArchive, earlier: Ints, random: Generator) -> None:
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


class FrontSearch:
    """Spends the budget in four stages.

    1. On the scenario's score, so that the front's best plan is about as good as `weighted` finds.
    2. On pushing the front outward, in many `Directions`.
    3. On the same with few new routes, which by then hardly ever help.
    4. On filling its gaps, from the plans that were visited least.
    """

    def __init__(self, archive: OutlineArchive) -> None:
        self._archive = archive
        self._for_score = FamilySearch(archive)
        self._explorer = Mover(archive, tightening_rounds=2)
        self._refiner = Mover(archive, tightening_rounds=2, refining=True)
        self._filler = Mover(archive, tightening_rounds=0, refining=True)
        self._leaders = np.zeros(0, dtype=np.int64)
        self._behind = np.zeros(0, dtype=np.int64)
        self._visits = np.zeros(0, dtype=np.int64)  # for each assignment

    def improve(self, until: int, random: Generator) -> None:
        """As `LocalSearch.improve`."""
        archive = self._archive
        budget = archive.allowance.budget
        self._for_score.descend_if_late(until)
        self._for_score.sample(min(until, round(_SCORE_UNTIL * budget)), random)
        self._push_outward(self._explorer, min(until, round(_EXPLORING_UNTIL * budget)), random)
        self._push_outward(self._refiner, min(until, round(_REFINING_UNTIL * budget)), random)
        self._filler.move(partial(self._least_visited, random), until, random)

    def elite(self, count: int, random: Generator) -> Ints:
        """Plans of the front, at random."""
        return random.permutation(self._archive.front())[:count]

    def _push_outward(self, mover: Mover, until: int, random: Generator) -> None:
        archive = self._archive
        while archive.evaluations < until and not archive.exhausted:
            end = min(until, archive.evaluations + _EVALUATIONS_PER_DRAW)
            directions = Directions(archive, self._leaders, random)
            choose = partial(self._most_promising, directions)
            mover.move(choose, end, random, directions.near_front)
            if archive.evaluations < end:  # so there is little left to find this way
                return

    def _most_promising(self, directions: Directions) -> Ints:
        self._leaders, shortfalls = directions.leaders()
        worn = shortfalls + _WEAR * self._visits_to(self._leaders)
        return self._visit(self._leaders[np.argsort(worn, kind="stable")[:_LEADERS_AT_ONCE]])

    def _least_visited(self, random: Generator) -> Ints:
        """Of the front; and once that has had its visits, of the plans just behind it."""
        archive = self._archive
        entries = self._unworn(archive.front())
        if len(np.unique(archive.evaluation_of[entries])) < _FRONT_AT_ONCE:
            entries = np.union1d(entries, self._just_behind())
        _, firsts = np.unique(archive.evaluation_of[entries], return_index=True)
        entries = random.permutation(entries[firsts])
        order = np.argsort(self._visits_to(entries), kind="stable")
        return self._visit(entries[order[:_FRONT_AT_ONCE]])

    def _just_behind(self) -> Ints:
        """The front of the unworn plans. It is slow to find, so it serves until half is worn."""
        archive = self._archive
        if 2 * len(self._unworn(self._behind)) <= len(self._behind):
            waiting = self._unworn(np.flatnonzero(archive.feasible))
            self._behind = archive.front_of(waiting)
        return self._unworn(self._behind)

    def _unworn(self, entries: Ints) -> Ints:
        return entries.compress(self._visits_to(entries) < _MOST_VISITS)

    def _visits_to(self, entries: Ints) -> Ints:
        archive = self._archive
        self._visits = np.pad(self._visits, (0, archive.evaluations - len(self._visits)))
        return np.asarray(self._visits[archive.evaluation_of[entries]])

    def _visit(self, entries: Ints) -> Ints:
        """Count a visit to each, and repeat each for its moves."""
        np.add.at(self._visits, self._archive.evaluation_of[entries], 1)
        return np.repeat(entries, _MOVES_PER_VISIT)
