"""What exact search keeps of the plans that pass by: the best one, or the front."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.search import Progress
from throughrun_moo.model.ranking import WeightedScore, non_dominated
from throughrun_moo.solvers.deadline import Deadline
from throughrun_moo.solvers.found import Stop
from throughrun_moo.solvers.pruning import DominanceGrid

_MERGE_EVERY = (2_000, 100_000)  # candidates: at first, and at most


class Candidates(NamedTuple):
    """Some feasible plans, and their objectives."""

    rows: Ints
    objectives: Floats
    """(plan, objective)."""

    def only(self, chosen: Ints | list[int]) -> "Candidates":
        """Those at some positions."""
        return Candidates(self.rows[chosen], self.objectives[chosen])


class Sieve:
    """Piles candidates up, and reduces the pile whenever it has grown enough.

    Args:
        score: To keep the best plan by this; or None, to keep the front.
        plans: About how many will pass.
    """

    def __init__(self, score: WeightedScore | None, plans: int) -> None:
        self._score = score
        self._plans = plans
        self.grid: DominanceGrid | None = None
        """Of the front so far. What it does not spare need not be handed in."""

    def reduced(self, plans: Candidates) -> Candidates:
        """The best of some plans, or their front."""
        if self._score:
            return plans.only([self._score.best(plans.rows, plans.objectives)])
        front = plans.only(np.flatnonzero(non_dominated(plans.objectives)))
        self.grid = DominanceGrid(front.objectives, self._plans)
        return front

    def sift(
        self,
        batches: Iterable[Candidates],
        share_done: Callable[[], float],
        progress: Progress | None,
        deadline: Deadline,
    ) -> tuple[Ints | None, Stop | None]:
        """The rows that are kept, unless there are none, and what cut the search short, if any.

        Args:
            batches: All the candidates.
            share_done: Tells how far the batches are.
            progress: Hears that. With it, Ctrl-C returns what is kept so far.
            deadline: Ends the search, once a plan is kept.
        """
        pile: list[Candidates] = []
        waiting = 0
        merge_at, most_waiting = _MERGE_EVERY
        stop: Stop | None = None
        try:
            for plans in batches:
                if len(plans.rows):
                    pile.append(plans)
                waiting += len(plans.rows)
                if waiting >= merge_at:
                    pile = [self.reduced(joined(pile))]
                    waiting = 0
                    merge_at = min(max(merge_at, 2 * len(pile[0].rows)), most_waiting)
                if progress:
                    progress(share_done())
                if pile and deadline.has_passed and share_done() < 1:
                    stop = "time limit"
                    break
        except KeyboardInterrupt:
            if not pile or progress is None:
                raise
            stop = "interrupt"
        return self.reduced(joined(pile)).rows if pile else None, stop


def joined(pile: list[Candidates]) -> Candidates:
    """All in one."""
    return Candidates(*map(np.concatenate, zip(*pile, strict=True)))
