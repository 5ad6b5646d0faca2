"""The proven optimum and the complete front, from a pass over every plan."""

from collections.abc import Callable

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.domain.types import Ints, Progress
from throughrun_moo.models.paper.scoring import ROW_WIDTH, PaperScorer
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.models.paper.search.sweep import Block, Sweep
from throughrun_moo.scoring.ranking import WeightedScore, near_least
from throughrun_moo.search.exact import Candidates, Sieve, joined
from throughrun_moo.search.stopping import NEVER, Deadline, Found

MAX_PLANS = 2_000_000_000
_CHEAP_WORK = 60_000_000
_TRIPLE_WORK = 10  # the first stage of scoring costs about as much as this many formations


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
    model: PaperScorer,
    space: PaperSpace,
    weighted_score: WeightedScore,
    progress: Progress | None = None,
    deadline: Deadline = NEVER,
) -> Found:
    """The one best plan; no rows if none is feasible.

    Args:
        model: The demand and the limits.
        space: The plans to choose from.
        weighted_score: What to minimise.
        progress: Hears the share that is done. With it, Ctrl-C returns the best so far.
        deadline: Ends the search, once it has a feasible plan.
    """
    sieve = Sieve(weighted_score, space.size)

    def work(block: Block) -> Candidates:
        scores = block.scores
        score = weighted_score.with_trains(scores.objectives, scores.flows.fleet_trains)
        return sieve.reduced(block.take(near_least(np.where(block.feasible, score, np.inf))))

    return _search(model, space, work, sieve, progress, deadline)


def exact_leading(model: PaperScorer, space: PaperSpace, score: WeightedScore, count: int) -> Ints:
    """The rows of so many of the best feasible plans."""

    def leading(plans: Candidates) -> Candidates:
        return plans.only(np.argsort(score.of_rows(*plans), kind="stable")[:count])

    kept = Candidates(np.empty((0, ROW_WIDTH), np.int64), np.empty((0, len(OBJECTIVES))))
    for plans in Sweep(model, space).map(lambda block: leading(block.take(block.feasible))):
        kept = leading(joined([kept, plans]))
    return kept.rows


def exact_front(
    model: PaperScorer,
    space: PaperSpace,
    progress: Progress | None = None,
    deadline: Deadline = NEVER,
) -> Found:
    """Every feasible plan that no other dominates. The arguments are as for `exact_best`."""
    sieve = Sieve(None, space.size)

    def work(block: Block) -> Candidates:
        if sieve.grid is None:
            return block.take(block.feasible)
        scores = block.scores
        spared = sieve.grid.spares(
            scores.time_h, scores.imbalance, scores.car_km, scores.fleet_cars
        )
        return block.take(block.feasible & spared)

    return _search(model, space, work, sieve, progress, deadline)


def _search(
    model: PaperScorer,
    space: PaperSpace,
    work: Callable[[Block], Candidates],
    sieve: Sieve,
    progress: Progress | None,
    deadline: Deadline,
) -> Found:
    sweep = Sweep(model, space)
    rows, stop = sieve.sift(sweep.map(work), lambda: sweep.done / space.size, progress, deadline)
    return Found(np.empty((0, ROW_WIDTH), np.int64) if rows is None else rows, sweep.done, stop)
