"""Exact search of a network: every outline is assigned, and gets every choice of formations."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from throughrun_moo.domain.errors import InputError, argument
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.expresses import MOST_STARTS
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.chooser import FormationChooser, aims_for
from throughrun_moo.models.network.space.outlines import OutlineCount, Outlines
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.models.solver import ExactReach
from throughrun_moo.search.exact import BestPlans, ScoredRows, joined
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.space import Outcome
from throughrun_moo.search.stopping import StopRule

# In the units of `Assigner.work`. Size decides and not the clock, so that runs repeat.
_QUICK_WORK = 80_000_000  # a second or two, which any search can spare to check its answer
_MOST_WORK = 20_000_000_000  # about ten minutes
_MOST_COMBINATIONS = 2**16
_BATCH_WORK = 20_000_000


class ExactSearch:
    """Of the plans within some ranges.

    Args:
        evaluator: Scores them.
        ranges: Hold them.
    """

    def __init__(self, evaluator: NetworkEvaluator, ranges: Ranges) -> None:
        self._evaluator = evaluator
        self._ranges = ranges
        self._outlines = Outlines(ranges)
        self._work = evaluator.scorer.assigner.work + ranges.most_combinations
        self.nearest: Ints = ranges.least()
        """After a run that found no feasible plan, the row that exceeds its limits least."""
        self.best_own: Ints = ranges.least()[None][:0]
        """After a run, the best row or the front of the feasible ones without extra services."""
        self._done = 0

    @cached_property
    def _count(self) -> OutlineCount:
        return self._outlines.count()

    @property
    def outlines(self) -> int | None:
        """How many assignments it needs, where they are few enough to count at once."""
        return self._count.outlines if self._count.is_exact else None

    @property
    def work(self) -> float:
        """Of all its assignments, as in `Assigner.work`.

        Too many formations make it infinite, and so do too many sets of stops.
        """
        is_within = self._ranges.most_combinations <= _MOST_COMBINATIONS
        is_within &= self._ranges.has_every_express
        return self._count.outlines * self._work if is_within else np.inf

    @property
    def reach(self) -> ExactReach:
        """It is quick if it takes a second or two, and out of reach beyond about ten minutes."""
        if self.work > _MOST_WORK:
            return "out of reach"
        return "quick" if self.work <= _QUICK_WORK else "slow"

    def require_reach(self, other_method: str) -> None:
        """Refuse a space that is out of reach, and name the method to use instead."""
        if self.reach != "out of reach":
            return
        combinations = self._ranges.most_combinations
        why = (
            f"{_rounded(_MOST_WORK // self._work):,} assignments on a network of this size, and "
            f"this scenario needs about {_rounded(self._count.outlines):,}. Narrow it with "
            f"{argument('extra')}, extra.candidates, max_frequency or fixed lines"
        )
        if combinations > _MOST_COMBINATIONS:
            why = (
                f"{_MOST_COMBINATIONS:,} combinations of train lengths for a plan, and this "
                f"scenario has {combinations:,}. Narrow it with {argument('formations')} or "
                f"{argument('extra')}"
            )
        if not self._ranges.has_every_express:
            why = (
                f"{MOST_STARTS} expresses with different routes or stops, and extra.express allows "
                "more here. List the ones to try in extra.candidates instead"
            )
        raise InputError(
            f"{self._evaluator.scenario.source}: exact search takes at most {why}, or use the "
            f"method {other_method}."
        )

    def run(self, kind: Kind, rule: StopRule) -> Outcome:
        """The best plan or the front; no rows if no plan is feasible. It must be within reach.

        Args:
            kind: Which of the two.
            rule: May end the search, once it has a feasible plan.
        """
        total = self._count.outlines
        best = BestPlans(self._evaluator.ranking, kind, total)
        self._done = 0

        def share_done() -> float:
            return min(self._done / total, 1 if self._count.is_exact else 0.99)

        rows = best.among(self._batches(kind, best), share_done, rule)
        return Outcome(self.best_own[:0] if rows is None else rows, self._done)

    def _batches(self, kind: Kind, best: BestPlans) -> Iterator[ScoredRows]:
        """The feasible plans that may be among the best. It notes `nearest` and `best_own`."""
        ranges = self._ranges
        ranking = self._evaluator.ranking
        aims = aims_for(kind, ranking)
        chooser = FormationChooser(self._evaluator, ranges, aims, ranges.most_combinations)
        least_excess = np.inf
        best_of_own = BestPlans(ranking, kind, plans=1)
        own_so_far: list[ScoredRows] = []
        for outlines in self._outlines.batches(_BATCH_WORK // self._work + 1):
            chosen = chooser.plans(outlines)
            rows = chosen.rows
            objectives, excess = chosen.scored
            total_excess = np.maximum(excess, 0).sum(axis=1)
            if total_excess.min() < least_excess:
                least_excess = total_excess.min()
                self.nearest = rows[total_excess.argmin()]
            is_kept = total_excess == 0
            extra_trains = Plans.of(rows).frequencies[:, ranges.permanent :].sum(axis=1)
            is_own = is_kept & (extra_trains == 0)
            if is_own.any():
                met = [*own_so_far, ScoredRows(rows[is_own], objectives[is_own])]
                own_so_far = [best_of_own.reduced(joined(met))]
                self.best_own = own_so_far[0].rows
            if best.grid:
                is_kept &= best.grid.spares(objectives.T)
            self._done += len(outlines)
            yield ScoredRows(rows[is_kept], objectives[is_kept])


def _rounded(count: int) -> int:
    """To two figures."""
    return round(count, 2 - len(str(count)))
