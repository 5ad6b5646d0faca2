"""What is the whole trade-off between the objectives?"""

from collections.abc import Iterable

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Progress
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, Restriction
from throughrun_moo.study.many_days import varied
from throughrun_moo.study.result import Result
from throughrun_moo.study.searching.run import Request
from throughrun_moo.study.weighted import answer, check_request, scored_by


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
    scenario = scored_by(scenario.with_weights(weights), least_cost=False)
    check_request("pareto", method, seed, time_limit)
    restriction = restriction or Restriction()
    request = Request("pareto", method, seed, restriction, evolution, check, progress, time_limit)
    return answer(varied(scenario, across, values, hold, growth), request, timetabled=False)
