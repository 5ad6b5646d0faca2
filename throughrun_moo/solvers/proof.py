"""The check of an evolutionary answer against exact search. It runs only after the search."""

from dataclasses import replace

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.result import Proof
from throughrun_moo.model.evaluation import Judge
from throughrun_moo.model.ranking import levels
from throughrun_moo.model.scoring import TOLERANCE
from throughrun_moo.solvers.exact import exact_best, exact_front
from throughrun_moo.solvers.space import Space


def check_best(judge: Judge, space: Space, rows: Ints) -> Proof:
    return _against(judge, rows, exact_best(judge.model, space, judge.yardstick).rows)


def check_front(judge: Judge, space: Space, rows: Ints) -> Proof:
    true_rows = exact_front(judge.model, space).rows
    found, true = judge.model.score(rows).matrix, judge.model.score(true_rows).matrix
    hits = count_found(found, true)
    return replace(
        _against(judge, rows, true_rows),
        proven=hits == len(true),
        front_size=len(true),
        front_found=hits,
    )


def _against(judge: Judge, rows: Ints, true_rows: Ints) -> Proof:
    best = judge.yardstick.best(true_rows, judge.model.score(true_rows).matrix)
    optimum = judge.evaluate_feasible(true_rows[[best]])[0]
    score = float(judge.yardstick.score(judge.model.score(rows).objectives).min())
    gap = score - optimum.score if score > optimum.score * (1 + TOLERANCE) else 0.0
    return Proof(proven=gap == 0, optimum=optimum, gap=gap)


def count_found(found: Floats, true: Floats) -> int:
    """How many plans of the true front have their objectives among those found."""
    points = [tuple(point) for point in levels(np.vstack([found, true])).tolist()]
    reached = set(points[: len(found)])
    return sum(point in reached for point in points[len(found) :])
