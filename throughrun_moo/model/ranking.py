"""Which plans beat which: by dominance, and by weighted score."""

from collections.abc import Sequence

import moocore
import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.model.paper_rule.scoring import TOLERANCE


def non_dominated(objectives: Floats) -> Bools:
    """The plans of (plan, objective) that no other beats. Plans that tie all stay."""
    if len(objectives) == 0:
        return np.zeros(0, dtype=bool)
    return np.asarray(moocore.is_nondominated(levels(objectives), keep_weakly=True))


def levels(objectives: Floats) -> Floats:
    """Each value's rank in its column, where values that agree to `TOLERANCE` share a rank."""
    ranks = np.empty_like(objectives)
    for k, column in enumerate(objectives.T):
        order = np.argsort(column)
        ordered = column[order]
        ranks[order, k] = np.cumsum(np.diff(ordered, prepend=-1) > TOLERANCE * ordered)
    return ranks


class WeightedScore:
    """The score X = Σ ω · objective / the baseline's."""

    def __init__(self, weights: Sequence[float], baseline: Sequence[float]) -> None:
        self.scale = np.array([1 / value if value else 0.0 for value in baseline])
        self.factors = self.scale * weights
        self.tie_factors = np.where(self.scale > 0, self.scale, 1)

    def score(self, objectives: Sequence[Floats | Ints] | Floats) -> Floats:
        """`objectives` is T, U, S and W, in arrays that broadcast."""
        t, u, s, w = (self.factors[k] * objectives[k] for k in range(4))
        total: Floats = t + u + s + w
        return total

    def best(self, rows: Ints, objectives: Floats) -> int:
        """The index of the plan with the lowest score.

        Ties go to the best score under equal weights, so that a zero weight never picks a
        dominated plan, and after that to the lowest row.
        """
        tied = np.flatnonzero(near_least(self.score(objectives.T)))
        tied = tied[near_least(objectives[tied] @ self.tie_factors)]
        return int(tied[row_order(rows[tied])[0]])


def near_least(values: Floats) -> Bools:
    least: float = values.min()
    return values <= least * (1 + TOLERANCE)


def row_order(rows: Ints) -> Ints:
    return np.lexsort(rows.T[::-1])
