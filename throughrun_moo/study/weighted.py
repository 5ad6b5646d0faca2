"""Which one plan is best, for these weights or prices?"""

from collections.abc import Iterable

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, Restriction, SearchSettings
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.many_days import varied
from throughrun_moo.study.searching.search import search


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
        weights: One for each objective in order, from T, U, S and W, in place of the scenario's.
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
    require_scenario(scenario)
    if least_cost and weights is not None:
        raise InputError("the least cost goes by prices, and takes no weights. Leave one out.")
    scenario = scenario.with_weights(weights).scored_by_cost(least_cost)
    settings = SearchSettings(
        kind="weighted",
        method=method,
        seed=seed,
        restriction=restriction or Restriction(),
        evolution=evolution or Evolution(),
        check=check,
        timetabled=timetabled,
        time_limit=time_limit,
        progress=progress,
    )
    settings.require_sound()
    return search(varied(scenario, across, values, hold, growth), settings)
