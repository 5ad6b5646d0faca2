"""The checks of an evolutionary answer. They run only after the search, and never replace it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.solver import Neighbours, Solver
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.scoring.ranking import levels
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.stopping import StopRule, to_the_end
from throughrun_moo.study.answers.result import Proof
from throughrun_moo.study.searching.front_caps import FrontCaps


def checked(
    evaluator: Evaluator,
    solver: Solver,
    kind: Kind,
    plans: Sequence[Evaluation],
    caps: FrontCaps,
    rule: StopRule,
) -> Proof:
    """How an answer stands: against exact search where that is quick, or else its neighbours.

    Args:
        evaluator: Scores the plans.
        solver: The one that found them.
        kind: Whether they are the best plan or a front.
        plans: Best score first.
        caps: Those that cut the front.
        rule: Says whether there is time.
    """
    if solver.exact_reach == "quick" and not rule.is_late:
        true_rows = caps.cut(solver.exact(kind, to_the_end()).rows)
        return _against_exact(evaluator, kind, plans, true_rows)
    neighbours = solver.neighbours(evaluator.rows_of(plans[:1])[0], rule)
    return _against_neighbours(evaluator, kind, plans, neighbours, caps) if neighbours else Proof()


def standing(best: Evaluation, optimum: Evaluation) -> Proof:
    """How far the best plan that a search found is from the proven optimum."""
    gap = best.score - optimum.score if optimum.beats(best) else 0.0
    return Proof(proven=gap == 0, optimum=optimum, gap=gap)


def count_found(found: Floats, true: Floats) -> int:
    """How many plans of the true front have their objectives among those found."""
    points = [tuple(point) for point in levels(np.vstack([found, true])).tolist()]
    reached = set(points[: len(found)])
    return sum(point in reached for point in points[len(found) :])


def _against_exact(
    evaluator: Evaluator, kind: Kind, plans: Sequence[Evaluation], true_rows: Ints
) -> Proof:
    """The `standing` of the best plan, and for a front how much of the true one was found."""
    ranking = evaluator.ranking
    true_objectives = evaluator.score(true_rows).objectives
    proof = standing(plans[0], _best_of(evaluator, true_rows, true_objectives))
    if kind == "weighted":
        return proof
    found = ranking.on_front(ranking.objectives_of(plans))
    hits = count_found(found, ranking.on_front(true_objectives))
    size = len(true_rows)
    return replace(proof, proven=hits == size, front_size=size, front_found=hits)


def _against_neighbours(
    evaluator: Evaluator,
    kind: Kind,
    plans: Sequence[Evaluation],
    neighbours: Neighbours,
    caps: FrontCaps,
) -> Proof:
    """Whether one of the plans that are a single move from the best is feasible and better."""
    ranking = evaluator.ranking
    objectives, excess = neighbours.scored
    proof = Proof(moves_tried=len(neighbours.rows))
    is_rival = (excess <= 0).all(axis=1) & caps.admit(objectives)
    if kind == "pareto" and ranking.weighed_off_front:  # so a better score may be off the front
        together = np.vstack([ranking.objectives_of(plans), objectives[is_rival]])
        is_rival[is_rival] = ranking.non_dominated(together)[len(plans) :]
    if not is_rival.any():
        return proof
    rival = _best_of(evaluator, neighbours.rows[is_rival], objectives[is_rival])
    return replace(proof, better_move=rival) if rival.beats(plans[0]) else proof


def _best_of(evaluator: Evaluator, rows: Ints, objectives: Floats) -> Evaluation:
    best = evaluator.ranking.best(rows, objectives)
    return evaluator.evaluate_feasible(rows[[best]])[0]
