"""The proven optimum and the complete front, from a pass over every plan."""

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.paper.scoring import ROW_WIDTH, PaperScorer
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.models.paper.search.sweep import Block, Sweep
from throughrun_moo.scoring.ranking import Ranking, near_least
from throughrun_moo.search.exact import BestPlans, ScoredRows, joined
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.space import Outcome
from throughrun_moo.search.stopping import StopRule

MAX_PLANS = 2_000_000_000
_CHEAP_WORK = 60_000_000
_TRIPLE_WORK = 10  # the first stage of scoring costs about as much as this many formations
_NO_ROWS = np.empty((0, ROW_WIDTH), np.int64)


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


def exact_search(
    model: PaperScorer, space: PaperSpace, ranking: Ranking, kind: Kind, rule: StopRule
) -> Outcome:
    """The one best plan, or every plan that no other dominates; no rows if none is feasible.

    Args:
        model: The demand and the limits.
        space: The plans to choose from.
        ranking: Says which are best.
        kind: Which of the two answers is wanted.
        rule: May end the search, once it has a feasible plan.
    """
    best = BestPlans(ranking, kind, space.size)

    def lowest_score(block: Block) -> ScoredRows:
        scores = ranking.score(ranking.figures(block.scores))
        is_lowest = near_least(np.where(block.feasible, scores, np.inf))
        return best.reduced(block.take(is_lowest, ranking))

    def near_front(block: Block) -> ScoredRows:
        is_kept = block.feasible
        if best.grid:
            is_kept = is_kept & best.grid.spares(ranking.figures(block.scores))
        return block.take(is_kept, ranking)

    sweep = Sweep(model, space)
    batches = sweep.map(lowest_score if kind == "weighted" else near_front)
    rows = best.among(batches, lambda: sweep.done / space.size, rule)
    return Outcome(_NO_ROWS if rows is None else rows, sweep.done)


def exact_leading(model: PaperScorer, space: PaperSpace, ranking: Ranking, count: int) -> Ints:
    """The rows of so many of the best feasible plans. The rest is as for `exact_search`."""

    def leading(plans: ScoredRows) -> ScoredRows:
        scores = ranking.score(plans.objectives.T)
        return plans.only(np.argsort(scores, kind="stable")[:count])

    def of_block(block: Block) -> ScoredRows:
        return leading(block.take(block.feasible, ranking))

    kept = ScoredRows(_NO_ROWS, np.empty((0, len(ranking.keys))))
    for plans in Sweep(model, space).map(of_block):
        kept = leading(joined([kept, plans]))
    return kept.rows
