"""The two searches, and the evaluation of a given plan, each as one `Result`."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, Problems, listing
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.domain.search import (
    DEFAULT_SEED,
    Evolution,
    Progress,
    Restriction,
    check_run,
)
from throughrun_moo.domain.variation import Values, on_mean_alone, varied
from throughrun_moo.model.choice import evaluator_for
from throughrun_moo.solvers.choice import solver_for
from throughrun_moo.solvers.comparisons import comparisons
from throughrun_moo.solvers.deadline import Deadline
from throughrun_moo.solvers.holding import HELD_SHARE, with_holding
from throughrun_moo.solvers.searching import Request, search_once
from throughrun_moo.solvers.solver import Solver

_METHODS = {"weighted": ("ga", "paper", "exact"), "pareto": ("nsga2", "exact")}
_SEARCH_SHARE = 0.25  # of the time limit, for each search of plans to timetable


def solve_weighted(
    scenario: Scenario,
    method: str = "ga",
    seed: int = DEFAULT_SEED,
    weights: Iterable[float] | None = None,
    *,
    restriction: Restriction | None = None,
    evolution: Evolution | None = None,
    check: bool = True,
    progress: Progress | None = None,
    time_limit: float | None = None,
    least_cost: bool = False,
    timetabled: bool = False,
    across: str | None = None,
    values: Values = None,
    hold: float | None = None,
    growth: float | None = None,
) -> Result:
    """The plan with the lowest weighted score. Ctrl-C returns the best plan so far.

    Args:
        scenario: Of one demand, in either model.
        method: `ga`, the paper's own genetic algorithm `paper`, or `exact`.
        seed: The same one repeats a run exactly.
        weights: ω1 to ω4, in place of the scenario's.
        restriction: Narrows the plans to choose from.
        evolution: The settings of an evolutionary method.
        check: Whether to compare an evolutionary answer afterwards with exact search, where that
            is cheap, or else with its neighbours. `Result.proof` says how it did.
        progress: Hears the share of the search that is done.
        time_limit: The seconds after which the search returns the best so far.
        least_cost: Whether to minimise the operating cost plus the value of passenger time, at the
            scenario's `costs`. A score is then that total over the baseline's.
        timetabled: Whether to take only plans whose timetable exists, keeps the load limit on every
            train, and keeps the caps in real cars and trains. `Result.timetabled` tells of it.
        across: A column of the demand table, such as the date. The objectives are then those of
            the mean demand over its values, and the load limit must hold on every one.
            `Result.holding` says which values bind, and what that costs.
        values: Only these, as a list or as text such as "2025-08-11..2025-08-14,2025-08-18".
        hold: The share of the values on which the load limit must hold, in place of all.
        growth: The share by which all demand grows, such as 0.1 for 10%.

    Raises:
        InputError: If the scenario or an argument cannot be used.
        NoFeasiblePlanError: If no feasible plan is found. It says whether that is proven.
    """
    if least_cost and weights is not None:
        raise InputError("the least cost goes by prices, and takes no weights. Leave one out.")
    scenario = _scored_by(scenario.with_weights(weights), least_cost)
    _check_request("weighted", method, seed, time_limit)
    restriction = restriction or Restriction()
    request = Request("weighted", method, seed, restriction, evolution, check, progress, time_limit)
    return _answer(varied(scenario, across, values, hold, growth), request, timetabled)


def solve_pareto(
    scenario: Scenario,
    method: str = "nsga2",
    seed: int = DEFAULT_SEED,
    weights: Iterable[float] | None = None,
    *,
    restriction: Restriction | None = None,
    evolution: Evolution | None = None,
    check: bool = True,
    progress: Progress | None = None,
    time_limit: float | None = None,
    across: str | None = None,
    values: Values = None,
    hold: float | None = None,
    growth: float | None = None,
) -> Result:
    """The plans that no other beats in all of T, U, S and W. Ctrl-C returns those so far.

    Args:
        scenario: Of one demand, in either model.
        method: `nsga2` or `exact`.
        seed: The same one repeats a run exactly.
        weights: ω1 to ω4, in place of the scenario's. They score and order the front.
        restriction: Narrows the plans to choose from.
        evolution: The settings of NSGA-II.
        check: As for `solve_weighted`, which also raises the same errors.
        progress: Hears the share of the search that is done.
        time_limit: The seconds after which the search returns the front so far.
        across: As for `solve_weighted`, like the three that follow.
        values: Narrows those of the column.
        hold: The share of the values on which the load limit must hold.
        growth: The share by which all demand grows.
    """
    scenario = _scored_by(scenario.with_weights(weights), least_cost=False)
    _check_request("pareto", method, seed, time_limit)
    restriction = restriction or Restriction()
    request = Request("pareto", method, seed, restriction, evolution, check, progress, time_limit)
    return _answer(varied(scenario, across, values, hold, growth), request, timetabled=False)


def assess(scenario: Scenario, plan: AnyPlan) -> Result:
    """A given plan, beside everything that a found plan is compared with."""
    evaluator = evaluator_for(scenario)
    given = evaluator.evaluate(plan)
    own = solver_for(evaluator).independent("weighted")
    return Result(
        kind="evaluate",
        method="evaluate",
        plans=(given,),
        evaluations=1,
        **comparisons(evaluator, given, evaluator.best_first(own.rows), own.is_proven),
    )


def _scored_by(scenario: Scenario, least_cost: bool) -> Scenario:
    is_so = scenario.least_cost == least_cost
    return scenario if is_so else replace(scenario, least_cost=least_cost)


def _answer(scenario: Scenario, request: Request, timetabled: bool) -> Result:
    own = request.part(0, HELD_SHARE) if scenario.spread else request
    evaluator = evaluator_for(scenario)
    result = _timetabled(evaluator.scenario, own) if timetabled else search_once(evaluator, own)[0]
    if scenario.spread:
        result = with_holding(evaluator, result, _for_mean(result, request.part(HELD_SHARE, 1)))
    limits = {"time_limit": request.time_limit} if request.time_limit else {}
    return replace(result, settings={**result.settings, **limits})


def _timetabled(scenario: Scenario, request: Request) -> Result:
    from throughrun_moo.solvers.timetabled import best_timetabled  # it loads numba

    def search(limited: Scenario) -> tuple[Result, Solver]:
        check = request.check and limited is scenario
        own = request.part(0, _SEARCH_SHARE)._replace(check=check, progress=None)
        result, solver = search_once(evaluator_for(limited), own)
        if result.interrupted and not result.timed_out:
            raise KeyboardInterrupt
        return result, solver

    return best_timetabled(scenario, search, request.progress, Deadline(request.time_limit))


def _for_mean(result: Result, request: Request) -> Result | None:
    """The best plan with the load limit on the mean alone. It is exact wherever the result is.

    A search that is cut short gives none, since its plan would make holding look cheap.
    """
    if result.interrupted and not result.timed_out:
        return None
    if request.kind == "pareto" and not request.restriction.objective_caps:
        request = request._replace(kind="weighted", method="ga")
    if result.proof.optimum is not None or result.method == "exact":
        request = request._replace(method="exact", evolution=None)
    with suppress(NoFeasiblePlanError, KeyboardInterrupt):
        evaluator = evaluator_for(on_mean_alone(result.scenario))
        mean, _ = search_once(evaluator, request._replace(check=False))
        return None if mean.interrupted else mean
    return None


def _check_request(kind: str, method: str, seed: int, time_limit: float | None) -> None:
    problems = Problems()
    if method not in _METHODS[kind]:
        problems.add(f"the method is {method!r}. Choose one of {listing(_METHODS[kind])}.")
    check_run(problems, seed, time_limit)
    problems.raise_any()
