"""Local search for one score on a network.

A plan has hundreds of neighbours, and a budget holds only a few hundred such neighbourhoods. So
each visit to a plan tries a few moves at random, and a plan that is still promising is visited
again.
"""

import heapq
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.network.search.archive import Mover, OutlineArchive
from throughrun_moo.search.evolution.archive import UNSCORED

_VISITS_AT_ONCE = 12
_MOVES_PER_VISIT = 12
_WEAR = 0.001  # what each visit adds to a plan's rank
_PENALTY = 1.0  # what an excess of 100% adds
_TIGHTENING_ROUNDS = 2
_MOST_NEWCOMERS = 2_000  # the best of the entries that are new to a search
_DESCENT_FROM = 0.85  # of the budget


class _Visit(NamedTuple):
    """A place in the queue. The lowest is first."""

    worn_rank: float
    entry: int
    family: int


class FamilySearch:
    """Plans with the same routes and formations form a *family*, which its best plan leads.

    A plan's *rank* is its score, and a penalty for the limits that it exceeds. The leaders are
    visited in the order of their ranks, and every visit wears a rank a little. So the effort goes
    to the best plan while that improves, and spreads over other families when it does not.

    Args:
        archive: Scores and keeps the plans.
        may_lead: Says which of some entries it is to take up. By default it takes all.
        by_excess_alone: Whether a rank leaves the score out.
    """

    def __init__(
        self,
        archive: OutlineArchive,
        may_lead: Callable[[Ints], Bools] | None = None,
        *,
        by_excess_alone: bool = False,
    ) -> None:
        self._archive = archive
        self._may_lead = may_lead
        self._by_excess_alone = by_excess_alone
        self._mover = Mover(archive, _TIGHTENING_ROUNDS)
        self._seen = 0  # entries
        self._leaders: dict[int, tuple[float, int]] = {}  # each family's rank and entry
        self._queue: list[_Visit] = []
        self._descended = UNSCORED

    def improve(self, until: int, random: Generator) -> None:
        """As `LocalSearch.improve`."""
        self.descend_if_late(until)
        self.sample(until, random)

    def elite(self, count: int, random: Generator) -> Ints:
        """The best feasible leaders."""
        leaders = self.leaders(4 * count)
        return np.asarray(leaders[self._archive.feasible[leaders]][:count])

    def leaders(self, count: int) -> Ints:
        """So many, with the lowest ranks."""
        self._catch_up()
        best = heapq.nsmallest(count, self._leaders.values())
        return np.array([entry for _, entry in best], dtype=np.int64)

    def sample(self, until: int, random: Generator) -> None:
        """Visit leaders until about `until` assignments in all."""
        self._mover.move(self._parents, until, random)

    def descend_if_late(self, until: int) -> None:
        """Near the budget's end, try every move from the best-scoring plan until none helps."""
        archive = self._archive
        if until < _DESCENT_FROM * archive.allowance.budget or not archive.has_feasible:
            return
        while (best := int(archive.best()[0])) != self._descended:
            self._descended = best
            moved = archive.enter(archive.space.moves.every(archive.rows[best]))
            archive.enter_tightened(moved)

    def _parents(self) -> Ints:
        self._catch_up()
        visits: list[_Visit] = []
        while self._queue and len(visits) < _VISITS_AT_ONCE:
            visit = heapq.heappop(self._queue)
            if self._leaders[visit.family][1] == visit.entry:  # or it has been replaced
                visits.append(visit)
        for visit in visits:
            heapq.heappush(self._queue, _Visit(visit.worn_rank + _WEAR, visit.entry, visit.family))
        return np.repeat([visit.entry for visit in visits], _MOVES_PER_VISIT)

    def _catch_up(self) -> None:
        """Let new entries lead their families. Feasible plans have families of their own."""
        archive = self._archive
        entries = np.arange(self._seen, archive.count)
        self._seen = archive.count
        if self._may_lead:
            entries = entries[self._may_lead(entries)]
        if not len(entries):
            return
        ranks = _PENALTY * archive.total_excess(entries)
        if not self._by_excess_alone:
            ranks += archive.scores[entries]
        best = np.argsort(ranks, kind="stable")[:_MOST_NEWCOMERS]
        entries, ranks = entries[best], ranks[best]
        families = 2 * archive.space.families(archive.rows[entries]) + archive.feasible[entries]
        newcomers = zip(ranks.tolist(), entries.tolist(), families.tolist(), strict=True)
        for rank, entry, family in newcomers:
            leader = self._leaders.get(family)
            if leader is None or rank < leader[0] - TOLERANCE:
                self._leaders[family] = rank, entry
                heapq.heappush(self._queue, _Visit(rank, entry, family))


def seek_feasible(archive: OutlineArchive, random: Generator) -> None:
    """Move from the plans nearest to feasible, until one is, or nothing more can be tried."""
    by_excess = FamilySearch(archive, by_excess_alone=True)
    before = -1
    while not (archive.has_feasible or archive.exhausted) and archive.evaluations > before:
        before = archive.evaluations
        by_excess.sample(before + _VISITS_AT_ONCE * _MOVES_PER_VISIT, random)
