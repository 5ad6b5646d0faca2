"""What is the whole trade-off between the objectives?"""

from collections.abc import Iterable

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.objectives import chosen_objectives
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, Restriction, SearchSettings
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.many_days import varied
from throughrun_moo.study.searching.search import search


def solve_pareto(
    scenario: Scenario,
    method: str = "nsga2",
    seed: int = DEFAULT_SEED,
    weights: Iterable[float] | None = None,
    *,
    objectives: str | Iterable[str] | None = None,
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
    """The plans that no other beats in all the objectives. Ctrl-C returns those so far.

    Args:
        scenario: Of one demand, in either model.
        method: `nsga2` or `exact`.
        seed: The same one repeats a run exactly.
        weights: As for `solve_weighted`. They score and order the front.
        objectives: The names of two or more, as under `[weights]`, in a list or with commas
            between them. By default they are T, U, S and W.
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
    require_scenario(scenario)
    scenario = scenario.with_weights(weights).scored_by_cost(False)
    settings = SearchSettings(
        kind="pareto",
        method=method,
        seed=seed,
        objectives=chosen_objectives(objectives),
        restriction=restriction or Restriction(),
        evolution=evolution or Evolution(),
        check=check,
        time_limit=time_limit,
        progress=progress,
    )
    settings.require_sound()
    return search(varied(scenario, across, values, hold, growth), settings)
