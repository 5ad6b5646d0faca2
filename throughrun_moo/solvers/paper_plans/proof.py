"""The check of an evolutionary answer against exact search. It runs only after the search."""

from dataclasses import replace

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.result import Proof
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.model.ranking import TOLERANCE, levels
from throughrun_moo.solvers.paper_plans.exact import exact_best, exact_front
from throughrun_moo.solvers.paper_plans.space import PaperSpace


def check_best(evaluator: PaperEvaluator, space: PaperSpace, rows: Ints) -> Proof:
    """How far the best of the rows that a search found is from the optimum of its space."""
    optimum = exact_best(evaluator.model, space, evaluator.weighted_score)
    return _against(evaluator, rows, optimum.rows)


def check_front(evaluator: PaperEvaluator, space: PaperSpace, rows: Ints) -> Proof:
    """How much of the complete front of its space a search found in these rows."""
    true_rows = exact_front(evaluator.model, space).rows
    found = evaluator.model.score(rows).matrix
    true = evaluator.model.score(true_rows).matrix
    hits = count_found(found, true)
    return replace(
        _against(evaluator, rows, true_rows),
        proven=hits == len(true),
        front_size=len(true),
        front_found=hits,
    )


def _against(evaluator: PaperEvaluator, rows: Ints, true_rows: Ints) -> Proof:
    model = evaluator.model
    best = evaluator.weighted_score.best(true_rows, model.score(true_rows).matrix)
    (optimum,) = evaluator.evaluate_feasible(true_rows[[best]])
    scores = evaluator.weighted_score.score(model.score(rows).objectives)
    return standing(float(scores.min()), optimum)


def standing(score: float, optimum: Evaluation) -> Proof:
    """How a score that a search reached stands against the proven optimum of its space."""
    gap = score - optimum.score if score > optimum.score * (1 + TOLERANCE) else 0.0
    return Proof(proven=gap == 0, optimum=optimum, gap=gap)


def count_found(found: Floats, true: Floats) -> int:
    """How many plans of the true front have their objectives among those found."""
    points = [tuple(point) for point in levels(np.vstack([found, true])).tolist()]
    reached = set(points[: len(found)])
    return sum(point in reached for point in points[len(found) :])
