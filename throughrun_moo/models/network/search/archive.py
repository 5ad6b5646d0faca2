"""The archive of a network search, which assigns each pattern once."""

import numpy as np

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.chooser import FormationChooser, aims_for
from throughrun_moo.models.network.search.space import NetworkSpace
from throughrun_moo.scoring.evaluator import Scored
from throughrun_moo.search.evolution.archive import Allowance, Archive
from throughrun_moo.search.exact import DominanceGrid
from throughrun_moo.search.settings import Kind

_SLACK = 0.99  # formations count as near the front if it would not dominate so much of them
_GRID_PLANS = 2_000_000  # asks for a grid that is quick to build


class PatternArchive(Archive):
    """An evaluation is an assignment, and a pattern's first entry has its best-scoring formations.

    For a front, further entries have the other formations that lie on it or near it.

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
        super().__init__(evaluator, space, allowance)
        aims = aims_for(kind, evaluator.weighted_score)
        self._chooser = FormationChooser(evaluator, space.ranges, aims)
        self._grid: DominanceGrid | None = None
        self._grid_count = 0  # the entries when it was built

    def enter_baseline(self) -> None:
        """Assign the baseline's pattern, or the nearest to it that the space holds."""
        self.enter(self.space.ranges.fit(self.evaluator.baseline_row[None]))

    def enter_new(self, rows: Ints) -> Ints:
        """As `enter`, but it gives only the entries of the patterns that were new, each once."""
        first_new = self.count
        entries = self.enter(rows)
        return np.unique(entries[entries >= first_new])

    def _score(self, rows: Ints) -> None:
        plans, owners, (objectives, excess), _ = self._chooser.plans(rows)
        order = np.lexsort([self.ranking.score(objectives.T), owners])
        is_kept = np.diff(owners, prepend=-1) > 0
        if not is_kept.all():
            may_count = excess.max(axis=1) <= 0
            if grid := self._fresh_grid():
                may_count &= grid.spares(_SLACK * objectives.T)
            is_kept |= may_count[order]
        kept = order[is_kept]
        self._keep(plans[kept], Scored(objectives[kept], excess[kept]))

    def _fresh_grid(self) -> DominanceGrid | None:
        if self.count > 1.1 * self._grid_count and self.has_feasible:
            self._grid = DominanceGrid(self.ranking, self.objectives[self.front()], _GRID_PLANS)
            self._grid_count = self.count
        return self._grid
