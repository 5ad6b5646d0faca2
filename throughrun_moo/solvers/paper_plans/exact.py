"""The proven optimum and the complete front, from a pass over every plan."""

from collections.abc import Callable

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.search import Progress
from throughrun_moo.model.paper_rule.scoring import ROW_WIDTH, Model
from throughrun_moo.model.ranking import WeightedScore, near_least, non_dominated
from throughrun_moo.solvers.found import Found
from throughrun_moo.solvers.paper_plans.pruning import DominanceGrid
from throughrun_moo.solvers.paper_plans.space import PaperSpace
from throughrun_moo.solvers.paper_plans.sweep import Block, Plans, Sweep

MAX_PLANS = 2_000_000_000
_CHEAP_WORK = 60_000_000
_TRIPLE_WORK = 10  # the first stage of scoring costs about as much as this many formations
_MERGE_EVERY = (2_000, 100_000)  # candidates: at first, and at most


def is_cheap(space: PaperSpace) -> bool:
    """Whether exact search takes about a second or less. Size decides, so that runs repeat."""
    return space.size * (1 + _TRIPLE_WORK / space.formation_count) <= _CHEAP_WORK


def require_tractable(space: PaperSpace, remedy: str) -> None:
    """Refuse a space that is too large for exact search, and end the error with `remedy`."""
    if space.size > MAX_PLANS:
        raise InputError(
            f"exact search takes at most {MAX_PLANS:,} plans, and this scenario has "
            f"{space.size:,}. {remedy}"
        )


def exact_best(
    model: Model, space: PaperSpace, weighted_score: WeightedScore, progress: Progress | None = None
) -> Found:
    """The one best plan; no rows if none is feasible.

    Args:
        model: The demand and the limits.
        space: The plans to choose from.
        weighted_score: What to minimise.
        progress: Hears the share that is done. With it, Ctrl-C returns the best so far.
    """

    def best_of(plans: Plans) -> Plans:
        best = [weighted_score.best(plans.rows, plans.objectives)]
        return Plans(plans.rows[best], plans.objectives[best])

    def work(block: Block) -> Plans:
        score = np.where(block.feasible, weighted_score.score(block.scores.objectives), np.inf)
        return best_of(block.take(near_least(score)))

    return _search(model, space, work, best_of, progress)


def exact_front(model: Model, space: PaperSpace, progress: Progress | None = None) -> Found:
    """Every feasible plan that no other dominates. The arguments are as for `exact_best`."""
    grid: DominanceGrid | None = None

    def work(block: Block) -> Plans:
        if grid is None:
            return block.take(block.feasible)
        return block.take(block.feasible & grid.spares(block.scores))

    def front_of(plans: Plans) -> Plans:
        nonlocal grid
        keep = non_dominated(plans.objectives)
        front = Plans(plans.rows[keep], plans.objectives[keep])
        grid = DominanceGrid(front.objectives, space.size)
        return front

    return _search(model, space, work, front_of, progress)


def _search(
    model: Model,
    space: PaperSpace,
    work: Callable[[Block], Plans],
    reduce: Callable[[Plans], Plans],
    progress: Progress | None,
) -> Found:
    """Gather each block's candidates, and reduce them whenever enough have piled up."""
    sweep = Sweep(model, space)
    blocks = sweep.map(work)
    pile: list[Plans] = []
    waiting = 0
    merge_at, most_waiting = _MERGE_EVERY
    interrupted = False
    try:
        for plans in blocks:
            pile.append(plans)
            waiting += len(plans.rows)
            if waiting >= merge_at:
                kept = reduce(_joined(pile))
                pile = [kept]
                waiting = 0
                merge_at = min(max(merge_at, 2 * len(kept.rows)), most_waiting)
            if progress:
                progress(sweep.done / space.size)
    except KeyboardInterrupt:
        if not pile or progress is None:
            raise
        interrupted = True
    rows = reduce(_joined(pile)).rows if pile else np.empty((0, ROW_WIDTH), dtype=np.int64)
    return Found(rows, sweep.done, interrupted)


def _joined(pile: list[Plans]) -> Plans:
    rows = np.concatenate([plans.rows for plans in pile])
    objectives = np.concatenate([plans.objectives for plans in pile])
    return Plans(rows, objectives)
