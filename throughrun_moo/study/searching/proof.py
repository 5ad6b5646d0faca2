"""The checks of an evolutionary answer. They run only after the search, and never replace it."""

from dataclasses import replace

import numpy as np

from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.solver import Neighbours
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.scoring.ranking import levels
from throughrun_moo.study.result import Proof
from throughrun_moo.study.searching.front_caps import FrontCaps


def standing(best: Evaluation, optimum: Evaluation) -> Proof:
    """How far the best plan that a search found is from the proven optimum."""
    gap = best.score - optimum.score if optimum.beats(best) else 0.0
    return Proof(proven=gap == 0, optimum=optimum, gap=gap)


def against_optimum(evaluator: Evaluator, best: Evaluation, true_rows: Ints) -> Proof:
    """The `standing` against the best of the rows that exact search gave."""
    return standing(best, _best_of(evaluator, true_rows, evaluator.score(true_rows).objectives))


def against_front(evaluator: Evaluator, plans: tuple[Evaluation, ...], true_rows: Ints) -> Proof:
    """How much of the complete front is among the plans that a search found, best first."""
    found = np.array([plan.objectives for plan in plans], dtype=float)
    hits = count_found(found, evaluator.score(true_rows).objectives)
    return replace(
        against_optimum(evaluator, plans[0], true_rows),
        proven=hits == len(true_rows),
        front_size=len(true_rows),
        front_found=hits,
    )


def against_neighbours(
    evaluator: Evaluator, best: Evaluation, neighbours: Neighbours, caps: FrontCaps
) -> Proof:
    """Whether one of the plans that are a single move from the best is feasible and better."""
    rows, (objectives, excess) = neighbours
    proof = Proof(moves_tried=len(rows))
    feasible = (excess <= 0).all(axis=1) & caps.admit(objectives)
    if not feasible.any():
        return proof
    rival = _best_of(evaluator, rows[feasible], objectives[feasible])
    return replace(proof, better_move=rival) if rival.beats(best) else proof


def _best_of(evaluator: Evaluator, rows: Ints, objectives: Floats) -> Evaluation:
    return evaluator.evaluate_feasible(rows[[evaluator.weighted_score.best(rows, objectives)]])[0]


def count_found(found: Floats, true: Floats) -> int:
    """How many plans of the true front have their objectives among those found."""
    points = [tuple(point) for point in levels(np.vstack([found, true])).tolist()]
    reached = set(points[: len(found)])
    return sum(point in reached for point in points[len(found) :])
