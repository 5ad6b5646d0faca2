"""A search as a user asks for it: one run, or several where it is across dates or timetabled."""

from dataclasses import replace

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.model import evaluator_for, evaluator_like
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.settings import Evolution, SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.result import Proof, Result
from throughrun_moo.study.many_days import (
    OWN_SHARE,
    for_mean_alone,
    holding_of,
    load_grid,
    on_mean_alone,
)
from throughrun_moo.study.searching.run import best_of_both, search_once


def search(scenario: Scenario, settings: SearchSettings) -> Result:
    """The best plan or the front of a scenario with one demand."""
    scenario.require_open()
    clock = StopRule(settings.time_limit)
    evaluator = evaluator_for(scenario, settings.objectives)
    evaluator.list_routes(clock.seconds_for_routes)
    clock.end_preparing()
    left = settings.until(clock)
    if scenario.spread:
        result = _on_own_demand(evaluator, left.part(0, OWN_SHARE))
        rest = left.part(OWN_SHARE, 1)
        mean = None
        if not result.weighed_off_front:  # or else neither plan would be the best to compare
            mean = for_mean_alone(result, clock, lambda: _on_mean(evaluator, result, rest))
        result = _with_holding(evaluator, result, mean)
    else:
        result = _on_own_demand(evaluator, left)
    if settings.time_limit:
        result = replace(result, settings={**result.settings, "time_limit": settings.time_limit})
    return result


def _on_own_demand(evaluator: Evaluator, settings: SearchSettings) -> Result:
    if settings.timetabled:
        from throughrun_moo.study.searching.timetabled import best_timetabled  # it loads numba

        return best_timetabled(evaluator, settings)
    result, _ = search_once(evaluator, settings, settings.stop_rule())
    return result


def _on_mean(evaluator: Evaluator, result: Result, settings: SearchSettings) -> Result:
    """The best plan with the load limit on the mean alone. It is exact wherever the result is."""
    if settings.kind == "pareto" and not settings.restriction.objective_caps:
        settings = replace(settings, kind="weighted", method="ga")
    if result.proof.optimum is not None or result.method == "exact":
        settings = replace(settings, method="exact", evolution=Evolution())
    on_mean = evaluator_like(evaluator, on_mean_alone(result.scenario))
    mean, _ = search_once(on_mean, replace(settings, check=False), settings.stop_rule())
    return mean


def _with_holding(evaluator: Evaluator, result: Result, mean: Result | None) -> Result:
    """The result of a search across a column, with its `holding`.

    Args:
        evaluator: Of its scenario.
        result: Unless exact search has checked it, it takes the other's plan if that holds too.
        mean: Of a search on the mean alone, if that found a plan.
    """
    rival = evaluator.evaluate_row(evaluator.rows_of([mean.subject])[0]) if mean else None
    is_open = result.proof.optimum is None and result.timetabled is None
    if is_open and rival and rival.feasible and rival.beats(result.subject):
        assert result.kind in ("weighted", "pareto")
        plans = best_of_both(evaluator.ranking, result.kind, result.plans, (rival,))
        result = replace(
            result,
            plans=plans,
            best_route=evaluator.second_opinion(plans[0]),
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
