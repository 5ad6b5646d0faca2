"""Which plans beat which: by dominance, and by weighted score."""

from collections.abc import Sequence
from functools import reduce

import moocore
import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints

_TIE_WEIGHT = 1e-11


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
        is_higher = np.diff(ordered, prepend=-1) > TOLERANCE * ordered
        ranks[order, k] = np.cumsum(is_higher)
    return ranks


class WeightedScore:
    """The score X = Σ ω · objective / the baseline's: equation 13 of Wei et al. (2023).

    Args:
        weights: ω, for each objective.
        baseline: The baseline's objectives. One that is 0 does not count.
    """

    def __init__(self, weights: Sequence[float], baseline: Sequence[float]) -> None:
        self.baseline = baseline
        self.scale = np.array([1 / value if value else 0.0 for value in baseline])
        """1 over each of the baseline's objectives."""
        self.factors = self.scale * weights
        """What one unit of each objective adds to the score."""
        self.tie_factors = np.where(self.scale > 0, self.scale, 1)
        """The same under equal weights, where every objective counts."""
        self.untied_factors = self.factors + _TIE_WEIGHT * self.tie_factors
        """`factors`, with so little of `tie_factors` that it only tells ties apart."""

    def score(self, objectives: Sequence[Floats | Ints] | Floats) -> Floats:
        """`objectives` is T, U, S and W, in arrays that broadcast."""
        terms = (factor * values for factor, values in zip(self.factors, objectives, strict=True))
        total: Floats = reduce(np.add, terms)
        return total

    def with_trains(self, objectives: Sequence[Floats | Ints] | Floats, trains: Ints) -> Floats:
        """The score of plans with these trains in service, which only a cost counts."""
        return self.score(objectives)

    def of_rows(self, rows: Ints, objectives: Floats) -> Floats:
        """The score of plans as a search holds them. `objectives` is (plan, objective)."""
        return self.score(objectives.T)

    def best(self, rows: Ints, objectives: Floats) -> int:
        """The index of the plan with the lowest score.

        Ties go to the best score under equal weights, so that a zero weight never picks a
        dominated plan, and after that to the lowest row.
        """
        tied = np.flatnonzero(near_least(self.of_rows(rows, objectives)))
        tied = tied[near_least(objectives[tied] @ self.tie_factors)]
        return int(tied[row_order(rows[tied])[0]])


def near_least(values: Floats) -> Bools:
    """The values that tie with the least."""
    least: float = values.min()
    return values <= least * (1 + TOLERANCE)


def row_order(rows: Ints) -> Ints:
    """The order that sorts rows by their first column, then their second, and so on."""
    return np.lexsort(rows.T[::-1])
