"""The proven optimum and the complete front, from a pass over every plan in blocks."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from throughrun_moo.compiled.threads import Threads
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.paper.limits import PaperLimits
from throughrun_moo.models.paper.scoring import (
    CARS,
    FREQUENCIES,
    ROW_WIDTH,
    TURNBACKS,
    PaperFlows,
    PaperScorer,
    PaperScores,
)
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.scoring.ranking import Ranking, near_least
from throughrun_moo.search.exact import BestPlans, ScoredRows, joined
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.space import Outcome
from throughrun_moo.search.stopping import StopRule

BLOCK_PLANS = 2**18
BLOCK_TRIPLES = 2**13
PARALLEL_FROM_PLANS = 5_000_000  # fewer take under a second on one core
_VALUES_AT_FULL_SIZE = 16  # with more values to tell apart, a block has fewer plans
_MOST_THREADS = 16  # each holds a block, so this bounds the memory

T = TypeVar("T")
MAX_PLANS = 2_000_000_000
_CHEAP_WORK = 60_000_000  # some 25 million plans with two formations
_TRIPLE_WORK = 10  # the first stage of scoring costs about as much as this many formations
_NO_ROWS = np.empty((0, ROW_WIDTH), np.int64)


@dataclass(frozen=True)
class Block:
    """Plans on one route, on the axes (m1, m2, m3, frequency triple)."""

    space: PaperSpace
    scores: PaperScores
    feasible: Bools

    @property
    def route(self) -> int:
        """The number of the route that all its plans take."""
        return int(self.scores.flows.route[0])

    def take(self, chosen: Bools, ranking: Ranking) -> ScoredRows:
        """The rows and objectives of some of the plans."""
        flat = np.flatnonzero(chosen)
        *formation, triple = np.unravel_index(flat, chosen.shape)
        rows = np.empty((len(flat), ROW_WIDTH), dtype=np.int64)
        rows[:, FREQUENCIES] = self.scores.flows.frequencies.T[triple]
        rows[:, TURNBACKS] = self.space.turnbacks_of(self.route)
        for service, choices in enumerate(self.space.formations):
            rows[:, CARS.start + service] = choices[formation[service]]
        # An objective that does not depend on the formations has no axes for them.
        columns = [
            values[triple] if values.ndim == 1 else values.ravel()[flat]
            for values in ranking.figures(self.scores)
        ]
        return ScoredRows(rows, np.column_stack(columns))


class Sweep:
    """Scores a space block by block, which finds the same feasible plans as scoring each alone.

    Args:
        scorer: The demand and the limits.
        space: The plans.
    """

    def __init__(self, scorer: PaperScorer, space: PaperSpace) -> None:
        self._scorer = scorer
        self._space = space
        self._limits = PaperLimits(scorer)
        triples = space.frequencies.shape[1]
        step = min(BLOCK_TRIPLES, BLOCK_PLANS // space.formation_count)
        step = max(step // math.ceil(scorer.limited.shape[1] / _VALUES_AT_FULL_SIZE), 1)
        self._parts = [slice(start, start + step) for start in range(0, triples, step)]
        self.done = 0
        """The plans scored or ruled out so far."""

    def blocks(self, route: int) -> Iterator[Block]:
        """The blocks of one route that have a feasible plan."""
        blocks = (self._block(self._flows(route, part)) for part in self._parts)
        return (block for block in blocks if block.feasible.any())

    def map(self, work: Callable[[Block], T]) -> Iterator[T]:
        """What `work` makes of each block that has a feasible plan, always in the same order."""

        def run(route: int, part: slice) -> tuple[int, list[T]]:
            block = self._block(self._flows(route, part))
            size = self._space.frequencies[:, part].shape[1] * self._space.formation_count
            return size, [work(block)] if block.feasible.any() else []

        for size, outcome in self._run_all(run):
            self.done += size
            yield from outcome

    def _jobs(self) -> Iterator[tuple[int, slice]]:
        # A shuffled order meets good plans of every kind early, and they prune the rest.
        routes = np.random.default_rng(0).permutation(self._space.routes).tolist()
        return ((route, part) for route in routes for part in self._parts)

    def _run_all(self, run: Callable[[int, slice], T]) -> Iterator[T]:
        if self._space.size < PARALLEL_FROM_PLANS:
            yield from (run(*job) for job in self._jobs())
            return
        threads = min(os.cpu_count() or 1, _MOST_THREADS)  # numpy releases the interpreter lock
        with Threads(threads) as pool:
            pending: deque[Future[T]] = deque()
            for job in self._jobs():
                pending.append(pool.submit(run, *job))
                if len(pending) > 2 * threads:
                    yield pending.popleft().result()
            yield from (future.result() for future in pending)

    def _flows(self, route: int, part: slice) -> PaperFlows:
        """The triples that the longest trains can carry. No shorter train can carry another."""
        flows = self._scorer.flows(np.array([route]), self._space.frequencies[:, part])
        longest = [int(choices[-1]) for choices in self._space.formations]
        keep = [self._limits.carries(flows, i, cars) for i, cars in enumerate(longest)]
        excesses = self._limits.frequency_excess(flows.route, flows.frequencies)
        keep += [excess <= 0 for excess in excesses]
        return flows.where(np.all(keep, axis=0))

    def _block(self, flows: PaperFlows) -> Block:
        cars = [choices[..., None] for choices in np.ix_(*self._space.formations)]
        scores = self._scorer.scores(flows, cars)
        return Block(self._space, scores, self._limits.feasible(scores))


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
    scorer: PaperScorer, space: PaperSpace, ranking: Ranking, kind: Kind, rule: StopRule
) -> Outcome:
    """The one best plan, or every plan that no other dominates; no rows if none is feasible.

    Args:
        scorer: The demand and the limits.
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

    sweep = Sweep(scorer, space)
    batches = sweep.map(lowest_score if kind == "weighted" else near_front)
    rows = best.among(batches, lambda: sweep.done / space.size, rule)
    return Outcome(_NO_ROWS if rows is None else rows, sweep.done)


def exact_leading(scorer: PaperScorer, space: PaperSpace, ranking: Ranking, count: int) -> Ints:
    """The rows of so many of the best feasible plans. The rest is as for `exact_search`."""

    def leading(plans: ScoredRows) -> ScoredRows:
        scores = ranking.score(plans.objectives.T)
        return plans.only(np.argsort(scores, kind="stable")[:count])

    def of_block(block: Block) -> ScoredRows:
        return leading(block.take(block.feasible, ranking))

    kept = ScoredRows(_NO_ROWS, np.empty((0, len(ranking.keys))))
    for plans in Sweep(scorer, space).map(of_block):
        kept = leading(joined([kept, plans]))
    return kept.rows
