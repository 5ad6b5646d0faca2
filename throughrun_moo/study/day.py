"""What should run in each period of a day, on one set of routes and one fleet?"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, Problems, argument
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.models.model import model_for
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.day.assembly import DayChoice, DayOutcome
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, Restriction, SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.many_days import (
    OWN_SHARE,
    for_mean_alone,
    holding_of,
    load_grid,
    on_mean_alone,
    varied,
)


def solve_day(
    scenario: Scenario,
    weights: Iterable[float] | None = None,
    *,
    same_formations: bool = False,
    restriction: Restriction | None = None,
    progress: Progress | None = None,
    unbroken: bool = False,
    spans: int | None = None,
    across: str | None = None,
    values: Values = None,
    hold: float | None = None,
    growth: float | None = None,
    seed: int = DEFAULT_SEED,
    evaluations: int | None = None,
    time_limit: float | None = None,
) -> DayResult:
    """One set of extra routes for the day, and frequencies and formations for each period.

    A period need not run every route, or any. The search is exact in the paper's model, and on a
    small network. On any other, Ctrl-C returns the best day so far.

    Args:
        scenario: With periods, in either model.
        weights: As for `solve_weighted`.
        same_formations: Whether each service keeps one train length all day.
        restriction: Narrows the formations, or fixes the one route of an extra service.
        progress: Hears the share of the search that is done.
        unbroken: Whether each extra service runs in one unbroken span of periods.
        spans: In at most so many instead. It implies `unbroken`.
        across: As for `solve_weighted`, like the three that follow.
        values: Narrows those of the column.
        hold: The share of the values on which every period must keep the load limit.
        growth: The share by which all demand grows.
        seed: The same one repeats a search that is not exact.
        evaluations: About how many assignments such a search makes.
        time_limit: The seconds after which it tries no more routes.

    Raises:
        InputError: If the scenario or an argument cannot be used.
        NoFeasiblePlanError: If no feasible day is found. It says whether that is proven.
    """
    require_scenario(scenario)
    scenario.require_open()
    restriction = restriction or Restriction()
    if restriction.given().keys() - {"formations", "through"}:
        raise InputError("a day chooses its frequencies. Restrict only formations and through.")
    if spans is None and unbroken:
        spans = 1
    settings = SearchSettings(
        seed=seed,
        restriction=restriction,
        same_formations=same_formations,
        spans=spans,
        time_limit=time_limit,
        progress=progress,
    )
    problems = Problems()
    with problems.gather():
        settings = replace(settings, evolution=Evolution(evaluations=evaluations))
    with problems.gather():
        settings.require_sound()
    problems.raise_any()
    scenario = varied(scenario.with_weights(weights), across, values, hold, growth)
    if scenario.spread:
        return _across_values(scenario, settings)
    result, _ = _search(scenario, settings)
    return result


def _across_values(scenario: Scenario, settings: SearchSettings) -> DayResult:
    """The best day that keeps the load limit on the values, beside the best for their mean."""
    clock = StopRule(settings.time_limit)
    result, evaluator = _search(scenario, settings.part(0, OWN_SHARE))
    rest = settings.part(OWN_SHARE, 1)
    mean = for_mean_alone(result, clock, lambda: _search(on_mean_alone(scenario), rest)[0])
    holding = holding_of(
        result.best,
        mean.best if mean else None,
        lambda day: load_grid(evaluator.evaluators, day.plans),
        is_proven=result.proven and mean is not None and mean.proven,
    )
    return replace(result, holding=holding)


def _search(
    scenario: Scenario, settings: SearchSettings
) -> tuple[DayResult, DayEvaluator[Evaluator]]:
    rule = settings.stop_rule()
    evaluator, days = model_for(scenario).search_day(scenario, settings, rule)

    @cache  # the days have many plans in common
    def plan_of(period: int, row: tuple[int, ...]) -> Evaluation:
        return evaluator.evaluators[period].evaluate_row(np.array(row))

    def evaluated(day: DayChoice) -> DayPlan:
        rows = map(tuple, day.options.rows.tolist())
        return evaluator.day([plan_of(period, row) for period, row in enumerate(rows)])

    if days.unsteady is None:
        raise NoFeasiblePlanError(_refusal(scenario, settings, days))
    unsteady = evaluated(days.unsteady)
    steady = evaluated(days.steady) if days.steady else None
    best = steady if settings.spans else unsteady
    if best is None:
        raise NoFeasiblePlanError(_refusal(scenario, settings, days))
    periods = zip(evaluator.evaluators, best.plans, strict=True)
    opinions = (period.second_opinion(plan) for period, plan in periods)
    result = DayResult(
        scenario=scenario,
        evaluator=evaluator,
        best=best,
        baseline=evaluator.day(evaluator.baselines),
        free=evaluated(days.free) if days.free else None,
        best_independent=evaluated(days.independent) if days.independent else None,
        same_formations=settings.same_formations,
        restriction=settings.restriction,
        evaluations=days.evaluations,
        unsteady=unsteady,
        steady=steady,
        spans=settings.spans,
        best_route=tuple(filter(None, opinions)),
        proven=days.is_proven,
        seed=settings.seed if days.is_seeded else None,
        interrupted=rule.is_cut_short,
        timed_out=rule.timed_out,
    )
    return result, evaluator


def _refusal(scenario: Scenario, settings: SearchSettings, days: DayOutcome) -> str:
    """Where the periods have feasible plans, and these make no day."""
    spread = scenario.spread
    if days.unsteady:
        fault = f"day runs each extra service in at most {settings.spans} unbroken span(s)"
        remedy = f"Raise {argument('spans')}, or leave that and {argument('unbroken')} out."
    else:
        remedies = {}
        if not days.routes_suit:
            remedies["set of routes"] = f"Raise {argument('extra')}."
        if settings.same_formations:
            remedies["set of formations"] = "Let formations change during the day."
        if spread and spread.excused:
            values = f"set of {spread.required} values of {spread.column}"
            remedies[values] = f"Lower {argument('hold')}."
        fault = f"one {' and '.join(remedies)} suits them all"
        remedy = " ".join(remedies.values())
    doubt = "" if days.is_proven else " That is not proven: it is only that none was found."
    return f"{scenario.source}: each period has a feasible plan, but no {fault}.{doubt} {remedy}"
