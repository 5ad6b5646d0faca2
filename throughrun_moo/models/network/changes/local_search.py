"""Local search among plans of a few changes."""

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.changes.archive import ChangeArchive
from throughrun_moo.models.network.changes.targets import ChangeSets

_LEADERS = 400
_MOVES_AT_ONCE = (100, 1_600)  # the least and the most
_MOVES_PER_EVALUATION = 6  # of the budget. On a small network most then give plans that are known.
_SETTLED_LEADERS = 6


class ChangeSearch:
    """Plans with the same targets form a *family*, and moves start from the best of each.

    The leader at place n is moved 1/n as often as the first, so the search needs no scale for its
    figures. It keeps two lists: one by the true rank, and one that forgives a slight overload.

    Args:
        archive: Scores and keeps the plans. What it holds already is no part of the budget.
    """

    def __init__(self, archive: ChangeArchive) -> None:
        self._archive = archive
        self._start = archive.evaluations
        self._seen = 0  # entries
        self._moves = 0
        self._lists = [np.empty(0, dtype=np.int64)] * 2

    def improve(self, until: int, random: Generator) -> None:
        """As `LocalSearch.improve`."""
        archive = self._archive
        budget = archive.allowance.budget
        allowed = (budget - self._start) * until // budget
        while self._moves < _MOVES_PER_EVALUATION * allowed and not archive.exhausted:
            left = self._start + allowed - archive.evaluations
            if left <= 0:
                return
            count = int(np.clip(2 * left, *_MOVES_AT_ONCE))
            self._moves += count
            self._catch_up()
            parents = np.concatenate(
                [drawn_by_place(own, count // 2, random) for own in self._lists]
            )
            archive.enter(archive.space.moved(archive.rows[parents], random))

    def elite(self, count: int, random: Generator) -> Ints:
        """The best leaders."""
        self._catch_up()
        return self._lists[0][:count]

    def _catch_up(self) -> None:
        archive = self._archive
        new = self._seen + np.flatnonzero(archive.feasible[self._seen :])
        self._seen = archive.count
        known = np.union1d(np.concatenate(self._lists), new)
        best = leaders(archive, archive.ranked(known))
        archive.settle(best[:_SETTLED_LEADERS])  # or one lucky screen would draw all the effort
        self._lists = [best, leaders(archive, archive.ranked_leniently(known))]


def leaders(archive: ChangeArchive, ranked: Ints) -> Ints:
    """The first of some entries in each of the first families."""
    targets = ChangeSets.of(archive.rows[ranked]).targets
    families = targets @ 1_000_003 ** np.arange(targets.shape[1])
    _, firsts = np.unique(families, return_index=True)
    return ranked[np.sort(firsts)[:_LEADERS]]


def drawn_by_place(ranked: Ints, count: int, random: Generator) -> Ints:
    """So many of a list, in which that at place n comes 1/n as often as the first."""
    places = (len(ranked) + 1) ** random.random(count) - 1
    return np.asarray(ranked[places.astype(np.int64)])
