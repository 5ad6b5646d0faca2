"""Where a space holds the plans without extra services, their own search may add to its answer."""

from itertools import compress

import numpy as np

from throughrun_moo.domain.evaluation import Evaluation, pooled
from throughrun_moo.model.ranking import non_dominated
from throughrun_moo.solvers.solver import Kind

Plans = tuple[Evaluation, ...]
"""Best score first."""


def with_own_plans(kind: Kind, found: Plans, own: Plans) -> Plans:
    """The best plan or the front of two answers together.

    Args:
        kind: Which of the two.
        found: The answer of the search of all plans.
        own: That for the plans without extra services.
    """
    if kind == "weighted":
        return own[:1] if own and own[0].beats(found[0]) else found
    pool = pooled(found, own)
    is_kept = non_dominated(np.array([plan.objectives for plan in pool], dtype=float))
    front = sorted(compress(pool, is_kept), key=lambda plan: plan.score)
    if is_kept[0] and not front[0].beats(found[0]):  # it has won every tie already
        front.sort(key=lambda plan: plan is not found[0])
    return tuple(front)
