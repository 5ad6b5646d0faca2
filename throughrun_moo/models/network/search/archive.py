"""The archive of a network search, which assigns each outline once, and the moves that fill it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.chooser import FormationChooser, aims_for
from throughrun_moo.models.network.space.space import NetworkSpace
from throughrun_moo.scoring.evaluator import Scored
from throughrun_moo.search.evolution.archive import UNSCORED, Allowance, Archive
from throughrun_moo.search.exact import DominanceGrid
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.stopping import plans_at_once

_SLACK = 0.99  # formations count as near the front if it would not dominate so much of them
_GRID_PLANS = 2_000_000  # asks for a grid that is quick to build
_MOST_MOVES_PER_EVALUATION = 10
_WANTED_NEW = 100  # outlines from one batch. With fewer, numpy's calls cost more than the kernel.
_MOST_TURNS = 16
_START_TIGHTENINGS = 3
_ROOMY_CELLS = 6_000_000  # of rows and excesses. Past them, only the front gets further entries.


class OutlineArchive(Archive):
    """An evaluation is an assignment, and an outline's first entry has its best-scoring formations.

    For a front, further entries have the other formations that lie on it, or while
    there is room, near it.

    Args:
        evaluator: Scores the plans.
        space: Holds them.
        allowance: Bounds the assignments.
        kind: What the formations are chosen for.
    """

    evaluator: NetworkEvaluator
    space: NetworkSpace

    def __init__(
        self, evaluator: NetworkEvaluator, space: NetworkSpace, allowance: Allowance, kind: Kind
    ) -> None:
        at_once = plans_at_once(evaluator.scorer.assigner.screening_work)
        super().__init__(evaluator, space, replace(allowance, at_once=at_once))
        self._aims = aims_for(kind, evaluator.ranking)
        self.widen(space)
        self._grid: DominanceGrid | None = None
        self._grid_count = 0  # the entries when it was built

    def widen(self, space: NetworkSpace) -> None:
        """Go on in a space that holds all its plans so far."""
        self.space = space
        self._chooser = FormationChooser(self.evaluator, space.ranges, self._aims)

    def enter_baseline(self) -> None:
        """Assign the space's `starts`. All but the baseline itself are then `tightened`."""
        entries = self.enter(self.space.starts(self.evaluator.baseline_row))[1:]
        for _ in range(_START_TIGHTENINGS):
            if len(entries := entries[entries != UNSCORED]):
                entries = self.enter_tightened(entries)

    def enter_tightened(self, entries: Ints, *, past_budget: bool = False) -> Ints:
        """Enter what `tightened` makes of some entries. Those that are `UNSCORED` are left out."""
        scored = entries[entries != UNSCORED]
        rows = self.space.tightened(self.rows[scored], self.excess[scored])
        return self.enter(rows, past_budget=past_budget)

    def enter_new(self, rows: Ints) -> Ints:
        """As `enter`, but it gives only the entries of the outlines that were new, each once."""
        first_new = self.count
        entries = self.enter(rows)
        return np.unique(entries[entries >= first_new])

    def settle(self, entries: Ints) -> None:
        """Make sure that some entries have the figures that would be reported. Here all do."""

    def _score(self, rows: Ints) -> None:
        plans, owners, (objectives, excess), _ = self._chooser.plans(rows)
        order = np.lexsort([self.ranking.score(objectives.T), owners])
        is_kept = np.diff(owners, prepend=-1) > 0
        if not is_kept.all():
            may_count = excess.max(axis=1) <= 0
            if grid := self._fresh_grid():
                may_count &= grid.spares(_SLACK * objectives.T)
            if self.rows.size + self.excess.size > _ROOMY_CELLS:
                may_count[may_count] = self._would_be_on_front(objectives[may_count])
            is_kept |= may_count[order]
        kept = order[is_kept]
        self._keep(plans[kept], Scored(objectives[kept], excess[kept]))

    def _would_be_on_front(self, objectives: Floats) -> Bools:
        front = self.objectives[self.front()]
        return self.ranking.non_dominated(np.vstack([front, objectives]))[len(front) :]

    def _fresh_grid(self) -> DominanceGrid | None:
        if self.count > 1.1 * self._grid_count and self.has_feasible:
            self._grid = DominanceGrid(self.ranking, self.objectives[self.front()], _GRID_PLANS)
            self._grid_count = self.count
        return self._grid


class Mover:
    """A batch of moves takes as many turns of choosing as it needs to give enough new outlines.

    Args:
        archive: Scores and keeps the plans.
        tightening_rounds: How often new plans are `tightened`, since passengers shift each time.
        refining: As in `Moves.at_random`.
    """

    def __init__(
        self, archive: OutlineArchive, tightening_rounds: int, *, refining: bool = False
    ) -> None:
        self._archive = archive
        self._tightening_rounds = tightening_rounds
        self._refining = refining
        self._turns = 1
        self._fewest_new = _WANTED_NEW if archive.space.ranges.max_trains else 1
        """To go on after the largest batch. Under a cap, a few trickle in long after the best."""

    def move(
        self,
        choose: Callable[[], Ints],
        until: int,
        random: Generator,
        promising: Callable[[Ints], Ints] = lambda entries: entries,
    ) -> None:
        """Go on until about `until` assignments in all, or until hardly any move is new.

        Args:
            choose: Gives the entries to move from next, each as often as it is to be moved.
            until: Counts as `Archive.evaluations` does.
            random: Draws the moves.
            promising: Picks the new entries that are worth tightening.
        """
        archive = self._archive
        space = archive.space
        reachable = min(until, archive.allowance.different or until)
        moves_left = _MOST_MOVES_PER_EVALUATION * (reachable - archive.evaluations)
        while archive.evaluations < until and moves_left > 0 and not archive.exhausted:
            parents = np.concatenate([choose() for _ in range(self._turns)])
            if not len(parents):
                return
            moves_left -= len(parents)
            moved = space.moves.at_random(archive.rows[parents], random, refining=self._refining)
            new = archive.enter_new(moved)
            if len(new) < self._fewest_new and self._turns == _MOST_TURNS:
                return
            turns = round(self._turns * _WANTED_NEW / max(len(new), 1))
            self._turns = min(max(turns, 1), 2 * self._turns, _MOST_TURNS)
            for _ in range(self._tightening_rounds):
                if len(new := promising(new)):
                    new = archive.enter_new(space.tightened(archive.rows[new], archive.excess[new]))
