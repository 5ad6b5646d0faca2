"""The two searches, and the evaluation of a given plan, each as one `Result`."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, Problems, listing
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Progress
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.models.solver import Solver
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, Restriction, check_run
from throughrun_moo.search.stopping import Deadline
from throughrun_moo.study.many_days import on_mean_alone, varied
from throughrun_moo.study.result import Result
from throughrun_moo.study.searching.holding import HELD_SHARE, with_holding
from throughrun_moo.study.searching.run import Request, search_once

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
    scenario = scored_by(scenario.with_weights(weights), least_cost)
    check_request("weighted", method, seed, time_limit)
    restriction = restriction or Restriction()
    request = Request("weighted", method, seed, restriction, evolution, check, progress, time_limit)
    return answer(varied(scenario, across, values, hold, growth), request, timetabled)


def scored_by(scenario: Scenario, least_cost: bool) -> Scenario:
    is_so = scenario.least_cost == least_cost
    return scenario if is_so else replace(scenario, least_cost=least_cost)


def answer(scenario: Scenario, request: Request, timetabled: bool) -> Result:
    own = request.part(0, HELD_SHARE) if scenario.spread else request
    evaluator = evaluator_for(scenario)
    result = _timetabled(evaluator.scenario, own) if timetabled else search_once(evaluator, own)[0]
    if scenario.spread:
        result = with_holding(evaluator, result, _for_mean(result, request.part(HELD_SHARE, 1)))
    limits = {"time_limit": request.time_limit} if request.time_limit else {}
    return replace(result, settings={**result.settings, **limits})


def _timetabled(scenario: Scenario, request: Request) -> Result:
    from throughrun_moo.study.searching.timetabled import best_timetabled  # it loads numba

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


def check_request(kind: str, method: str, seed: int, time_limit: float | None) -> None:
    problems = Problems()
    if method not in _METHODS[kind]:
        problems.add(f"the method is {method!r}. Choose one of {listing(_METHODS[kind])}.")
    check_run(problems, seed, time_limit)
    problems.raise_any()
