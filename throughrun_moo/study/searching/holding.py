"""What it costs to hold on the values of a column, against planning for their mean alone."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.study.many_days import Holding, LoadGrid, load_grid
from throughrun_moo.study.result import Proof, Result
from throughrun_moo.study.searching.run import with_own_plans

HELD_SHARE = 0.75
"""Of the time limit and of the progress. The rest is for the search for the mean alone."""

P = TypeVar("P", Evaluation, DayPlan)


def holding_of(
    plan: P, for_mean: P | None, grid_of: Callable[[P], LoadGrid], is_proven: bool
) -> Holding[P]:
    """Set a plan or a day beside the best for the mean.

    Args:
        plan: The best that holds on the values.
        for_mean: The best with the load limit on their mean alone, if one was found.
        grid_of: Tries either on every value.
        is_proven: Whether both are known to be the best.
    """
    grid = grid_of(plan)
    if for_mean is None:
        return Holding(grid)
    if plan.max_load_factor <= grid.limit and plan.score <= for_mean.score:
        for_mean = plan  # it is as good, and a search that is not exact may have missed it
    return Holding(grid, for_mean, grid_of(for_mean), plan.score - for_mean.score, is_proven)


def with_holding(evaluator: Evaluator, result: Result, mean: Result | None) -> Result:
    """The result of a search across a column, with its `holding`.

    Args:
        evaluator: Of its scenario.
        result: Unless exact search has checked it, it takes the other's plan if that holds too.
        mean: Of a search on the mean alone, if that found a plan.
    """
    rival = evaluator.evaluate_row(evaluator.rows_of([mean.subject])[0]) if mean else None
    is_open = result.proof.optimum is None and result.timetabled is None
    if is_open and rival and rival.feasible and rival.beats(result.subject):
        assert result.kind != "evaluate"
        result = replace(
            result,
            plans=with_own_plans(result.kind, result.plans, (rival,)),
            best_route=evaluator.second_opinion(rival),
            proof=Proof(),
            last_improved=None,
        )
    optimum = result.proof.optimum
    is_best = optimum is not None and not optimum.beats(result.subject)
    holding = holding_of(
        result.subject,
        rival,
        lambda plan: load_grid([evaluator], [plan]),
        is_proven=is_best and mean is not None and mean.proof.proven,
    )
    return replace(result, holding=holding)
