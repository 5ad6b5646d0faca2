"""The search of a whole day, in either model, as one `DayResult`."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from throughrun_moo.domain.checks import MAX_PERIODS, UNBOUNDED, check_number
from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, Problems
from throughrun_moo.domain.plans.evaluation import DayPlan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Progress
from throughrun_moo.models.model import model_for
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.day.assembly import Day
from throughrun_moo.search.day.request import Request
from throughrun_moo.search.settings import DEFAULT_SEED, Restriction, check_run, part_of
from throughrun_moo.search.stopping import Deadline
from throughrun_moo.study.day_result import DayResult
from throughrun_moo.study.many_days import Holding, load_grid, on_mean_alone, varied
from throughrun_moo.study.searching.holding import HELD_SHARE, holding_of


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
        weights: For time, imbalance, car-km and fleet, in place of the scenario's.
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
    restriction = restriction or Restriction()
    _check_request(restriction, spans, seed, evaluations, time_limit)
    scenario = varied(scenario.with_weights(weights), across, values, hold, growth)
    spans = spans or (1 if unbroken else None)
    share = HELD_SHARE if scenario.spread else 1
    request = Request(
        restriction=restriction,
        same_formations=same_formations,
        spans=spans,
        seed=seed,
        evaluations=evaluations,
        deadline=Deadline(time_limit and share * time_limit),
        progress=part_of(progress, 0, share),
    )
    result, evaluator = _solve(scenario, request)
    if scenario.spread is None:
        return result
    rest = Deadline(time_limit and (1 - share) * time_limit)
    request = request._replace(deadline=rest, progress=part_of(progress, share, 1))
    return replace(result, holding=_holding(result, evaluator, request))


def _solve(scenario: Scenario, request: Request) -> tuple[DayResult, DayEvaluator[Evaluator]]:
    evaluator, days = model_for(scenario).search_day(scenario, request)

    def evaluated(day: Day) -> DayPlan:
        pairs = zip(evaluator.evaluators, day.options.rows, strict=True)
        return evaluator.day([period.evaluate_row(row) for period, row in pairs])

    if days.unsteady is None:
        raise NoFeasiblePlanError(_refusal(scenario, request._replace(spans=None), days.is_proven))
    unsteady = evaluated(days.unsteady)
    steady = days.steady and evaluated(days.steady)
    best = steady if request.spans else unsteady
    if best is None:
        raise NoFeasiblePlanError(_refusal(scenario, request, days.is_proven))
    periods = zip(evaluator.evaluators, best.plans, strict=True)
    opinions = (period.second_opinion(plan) for period, plan in periods)
    result = DayResult(
        scenario=scenario,
        evaluator=evaluator,
        best=best,
        baseline=evaluator.day(evaluator.baselines),
        free=days.free and evaluated(days.free),
        best_independent=days.independent and evaluated(days.independent),
        same_formations=request.same_formations,
        restriction=request.restriction,
        evaluations=days.evaluations,
        unsteady=unsteady,
        steady=steady,
        spans=request.spans,
        best_route=tuple(filter(None, opinions)),
        proven=days.is_proven,
        seed=None if days.is_proven or scenario.model == "paper" else request.seed,
        interrupted=days.stop is not None,
        timed_out=days.stop == "time limit",
    )
    return result, evaluator


def _holding(
    result: DayResult, evaluator: DayEvaluator[Evaluator], request: Request
) -> Holding[DayPlan]:
    """Search again, with the load limit on the mean demand alone."""
    mean = None
    if result.timed_out or not result.interrupted:
        with suppress(NoFeasiblePlanError, KeyboardInterrupt):
            mean, _ = _solve(on_mean_alone(result.scenario), request)
    return holding_of(
        result.best,
        mean.best if mean and not mean.interrupted else None,
        lambda day: load_grid(evaluator.evaluators, day.plans),
        is_proven=result.proven and mean is not None and mean.proven,
    )


def _refusal(scenario: Scenario, request: Request, is_proven: bool) -> str:
    """Where the periods have feasible plans, and these make no day."""
    spread = scenario.spread
    if request.spans:
        fault = f"day runs each extra service in at most {request.spans} unbroken span(s)"
        remedy = "Raise --spans, or leave that and --unbroken out."
    else:
        ties = {"set of routes": "Raise --extra."} if scenario.model == "network" else {}
        if request.same_formations:
            ties["set of formations"] = "Let formations change during the day."
        if spread and spread.excused:
            ties[f"set of {spread.required} values of {spread.column}"] = "Lower --hold."
        fault = f"one {' and '.join(ties)} suits them all"
        remedy = " ".join(ties.values())
    doubt = "" if is_proven else " That is not proven: it is only that none was found."
    return f"{scenario.source}: each period has a feasible plan, but no {fault}.{doubt} {remedy}"


def _check_request(
    restriction: Restriction,
    spans: int | None,
    seed: int,
    evaluations: int | None,
    time_limit: float | None,
) -> None:
    if restriction.given().keys() - {"formations", "through"}:
        raise InputError("a day chooses its frequencies. Restrict only formations and through.")
    problems = Problems()
    if spans is not None:
        check_number(problems, "spans", spans, 1, MAX_PERIODS, whole=True)
    if evaluations is not None:
        check_number(problems, "evaluations", evaluations, 1, UNBOUNDED, whole=True)
    check_run(problems, seed, time_limit)
    problems.raise_any()
