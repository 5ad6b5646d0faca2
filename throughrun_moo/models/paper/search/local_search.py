"""Local search in the paper's model, where a plan has few enough neighbours to try them all."""

from abc import ABC, abstractmethod

import numpy as np

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.search.evolution.archive import Archive


class _Expander(ABC):
    """Expands feasible plans of the archive, each at most once, in an order of promise."""

    is_wide: bool
    """As for `PaperSpace.steps`."""
    moves_at_once: int

    def __init__(self, archive: Archive, space: PaperSpace) -> None:
        self._archive = archive
        self._space = space
        self._expanded = np.zeros(0, dtype=bool)
        self._batch = max(self.moves_at_once // space.moves_per_plan, 1)

    def improve(self, until: int, random: np.random.Generator) -> None:
        """Go on until about `until` plans have been scored in all, or nothing is left to try."""
        archive = self._archive
        queue = np.empty(0, dtype=np.int64)
        while archive.evaluations < until and not archive.exhausted:
            if not len(queue):
                self._expanded = np.pad(self._expanded, (0, archive.count - len(self._expanded)))
                queue = self._promising(random)
                if not len(queue):
                    return
            entries, queue = queue[: self._batch], queue[self._batch :]
            self._expanded[entries] = True
            archive.enter(self._space.steps(archive.rows[entries], wide=self.is_wide))
            if len(jumping := self._jumping(entries, random)):
                archive.enter_and_repair(self._space.jumps(archive.rows[jumping], random), rounds=1)

    @abstractmethod
    def elite(self, count: int, random: np.random.Generator) -> Ints:
        """Entries worth handing to the population."""

    @abstractmethod
    def _promising(self, random: np.random.Generator) -> Ints:
        """The entries to expand next, in order."""

    def _jumping(self, entries: Ints, random: np.random.Generator) -> Ints:
        """Those of the entries in hand that try jumps as well as steps."""
        return entries


class BestFirstSearch(_Expander):
    """For one score. Plans with the same routes and formations form a *family*.

    Each family has an optimum of its own, so a plan's promise falls with every better plan of
    its family. That spreads the effort over the good families.
    """

    is_wide = True
    moves_at_once = 800
    _CROWDING = 0.01

    def elite(self, count: int, random: np.random.Generator) -> Ints:
        return self._by_promise()[:count]

    def _promising(self, random: np.random.Generator) -> Ints:
        ranked = self._by_promise()
        return ranked[~self._expanded[ranked]][: 2 * self._batch]

    def _by_promise(self) -> Ints:
        archive = self._archive
        entries = np.flatnonzero(archive.feasible)
        entries = entries[np.argsort(archive.scores[entries], kind="stable")]
        family = self._space.families(archive.rows[entries])
        order = np.argsort(family, kind="stable")
        entries, family = entries[order], family[order]
        better_kin = np.arange(len(family)) - np.searchsorted(family, family)
        promise = archive.scores[entries] * (1 + self._CROWDING * better_kin)
        return entries[np.argsort(promise, kind="stable")]


class ParetoLocalSearch(_Expander):
    """For the front: its own plans first, then those just behind it, which bridge its gaps.

    Steps cross most gaps, and jumps score several times as many plans. So only some of the plans
    behind the front try jumps, until every plan has had its turn and the others get theirs.
    """

    is_wide = False
    moves_at_once = 3200

    def __init__(self, archive: Archive, space: PaperSpace) -> None:
        super().__init__(archive, space)
        self._front = np.empty(0, dtype=np.int64)  # as it was when the queue was made
        self._behind = np.empty(0, dtype=np.int64)
        self._jump_chance = 0.25
        self._not_jumped: list[int] = []

    def elite(self, count: int, random: np.random.Generator) -> Ints:
        return random.permutation(self._archive.front())[:count]

    def _promising(self, random: np.random.Generator) -> Ints:
        archive = self._archive
        if self._not_jumped and self._expanded[archive.feasible].all():
            self._expanded[self._not_jumped] = False
            self._not_jumped = []
            self._jump_chance = 1
        front = self._front = archive.front()
        entries = front[~self._expanded[front]]
        if len(entries) >= self._batch:
            return random.permutation(entries)
        self._behind = self._behind[~self._expanded[self._behind]]
        if not len(self._behind):
            waiting = np.flatnonzero(archive.feasible & ~self._expanded)
            self._behind = random.permutation(archive.front_of(waiting))
        return np.append(entries, self._behind[~np.isin(self._behind, entries)])

    def _jumping(self, entries: Ints, random: np.random.Generator) -> Ints:
        is_lucky = random.random(len(entries)) < self._jump_chance
        jumps = is_lucky | np.isin(entries, self._front, kind="table")
        self._not_jumped += entries[~jumps].tolist()
        return entries.compress(jumps)
