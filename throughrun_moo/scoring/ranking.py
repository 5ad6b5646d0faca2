"""Which plans beat which: by dominance, and by weighted score."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import combinations_with_replacement, compress
from operator import attrgetter

import moocore
import numpy as np

from throughrun_moo.domain.objectives import (
    OBJECTIVES,
    TOLERANCE,
    USUAL_KEYS,
    USUAL_OBJECTIVES,
    Objective,
)
from throughrun_moo.domain.types import Bools, Floats, Ints

_TIE_WEIGHT = 1e-11
_WEIGHT_STEPS = 10


def non_dominated(objectives: Floats) -> Bools:
    """The plans of (plan, objective) that no other beats. Plans that tie all stay."""
    if len(objectives) == 0:
        return np.zeros(0, dtype=bool)
    return np.array(moocore.is_nondominated(levels(objectives), keep_weakly=True))


def levels(objectives: Floats) -> Floats:
    """Each value's rank in its column, where values that agree to `TOLERANCE` share a rank."""
    ranks = np.empty_like(objectives)
    for k, column in enumerate(objectives.T):
        order = np.argsort(column)
        ordered = column[order]
        is_higher = np.diff(ordered, prepend=-np.inf) > TOLERANCE * np.abs(ordered)
        ranks[order, k] = np.cumsum(is_higher)
    return ranks


class Ranking:
    """How the plans of one run compare: by their score, and on the objectives of its front.

    The score is X = Σ ω · objective / the baseline's: equation 13 of Wei et al. (2023). Every
    array of (plan, objective) in a search has a column for each of `keys`.

    Args:
        weights: ω, by the key of each objective.
        baseline: Gives the baseline's figure for a key. One that is 0 does not count.
        front: The objectives on which one plan dominates another.
    """

    def __init__(
        self,
        weights: Mapping[str, float],
        baseline: Callable[[str], float],
        front: Sequence[Objective] = USUAL_OBJECTIVES,
    ) -> None:
        self.front = tuple(front)
        self.front_keys = tuple(objective.key for objective in front)
        self.keys = tuple(dict.fromkeys([*USUAL_KEYS, *weights, *self.front_keys]))
        """The usual ones, and any other that the score or the front needs."""
        self.baseline = {key: baseline(key) for key in self.keys}
        self.scale = np.array([1 / value if value else 0.0 for value in self.baseline.values()])
        """1 over each of the baseline's objectives."""
        self.factors = self.scale * [weights.get(key, 0) for key in self.keys]
        """What one unit of each objective adds to the score."""
        breaks_ties = np.isin(self.keys, USUAL_KEYS + self.front_keys)
        self.tie_factors = np.where(self.scale > 0, self.scale, 1) * breaks_ties
        """The same under equal weights."""
        self.untied_factors = self.factors + _TIE_WEIGHT * self.tie_factors
        """`factors`, with so little of `tie_factors` that it only tells ties apart."""

    @property
    def weighed_off_front(self) -> list[Objective]:
        """The objectives of the score that the front is not on. With any, it may lack the best."""
        weighed = set(compress(self.keys, self.factors))
        return [one for one in OBJECTIVES if one.key in weighed and one not in self.front]

    @property
    def front_is_partial(self) -> bool:
        """Whether the front leaves out some of `keys`."""
        return len(self.front_keys) < len(self.keys)

    def columns(self, keys: Iterable[str]) -> list[int]:
        """Where some objectives stand in an array."""
        return [self.keys.index(key) for key in keys]

    def figures(self, scores: object) -> list[Floats]:
        """The array for each of `keys`, from a model's scores of many plans."""
        return [getattr(scores, key) for key in self.keys]

    def objectives_of(self, plans: Iterable[object]) -> Floats:
        """(plan, objective), from evaluations."""
        return np.array(list(map(attrgetter(*self.keys), plans)), dtype=float)

    def regrets(self, objectives: Floats) -> Floats:
        """How near each plan comes to the best score, under the weights that suit it most.

        It is a share of that score, so 0 for a plan that some weights on a coarse grid choose.
        """
        scaled = objectives * self.tie_factors
        least = np.full(len(objectives), np.inf)
        for picks in combinations_with_replacement(range(len(self.keys)), _WEIGHT_STEPS):
            scores = scaled @ np.bincount(picks, minlength=len(self.keys)) + TOLERANCE
            least = np.minimum(least, scores / scores.min() - 1)
        return least

    def on_front(self, objectives: Floats) -> Floats:
        """The columns of (plan, objective) that the front is on, in its order."""
        if self.front_keys == self.keys:
            return objectives
        return objectives[:, self.columns(self.front_keys)]

    def score(self, figures: Sequence[Floats] | Floats) -> Floats:
        """X, from an array for each of `keys`. The arrays must broadcast."""
        terms = (factor * values for factor, values in zip(self.factors, figures, strict=True))
        total: Floats = reduce(np.add, terms)
        return total

    def best(self, rows: Ints, objectives: Floats) -> int:
        """The index of the plan with the lowest score.

        Ties go to the best score under equal weights, so that a zero weight never picks a
        dominated plan, and after that to the lowest row.
        """
        tied = np.flatnonzero(near_least(self.score(objectives.T)))
        tied = tied[near_least(objectives[tied] @ self.tie_factors)]
        return int(tied[row_order(rows[tied])[0]])

    def non_dominated(self, objectives: Floats) -> Bools:
        """The plans of (plan, objective) that are on the front.

        Many plans may share one point of a partial front: time and trains, for one, do not depend
        on train lengths. Of those, only the best by the score stays, with ties as in `best`.
        """
        points = self.on_front(objectives)
        is_kept = non_dominated(points)
        if self.front_is_partial:
            for factors in (self.factors, self.tie_factors):
                scores = objectives[is_kept] @ factors
                is_kept[is_kept] = non_dominated(np.column_stack([points[is_kept], scores]))
        return is_kept


def near_least(values: Floats) -> Bools:
    """The values that tie with the least."""
    least: float = values.min()
    return values <= least + TOLERANCE * abs(least)


def row_order(rows: Ints) -> Ints:
    """The order that sorts rows by their first column, then their second, and so on."""
    return np.lexsort(rows.T[::-1])
