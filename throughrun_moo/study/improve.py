"""Which few changes to today's service help most?"""

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.search.settings import DEFAULT_SEED
from throughrun_moo.study.answers.improvement import Improvement
from throughrun_moo.study.many_days import varied
from throughrun_moo.study.searching.climb import Climb, climb_settings


def improve(
    scenario: Scenario,
    changes: int = 3,
    *,
    seed: int = DEFAULT_SEED,
    evaluations: int | None = None,
    least_cost: bool = False,
    timetabled: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
    across: str | None = None,
    values: Values = None,
    hold: float | None = None,
    growth: float | None = None,
) -> Improvement:
    """The best plan for each number of changes to the baseline. Ctrl-C returns those so far.

    Plans rank by the trips that a closure strands, by their overload, and then by `journey_h`. They
    use no more trains and no more cars than the baseline, unless the operation has its own cap.

    Args:
        scenario: Of one demand. It is searched in the network model, and its weights play no part.
        changes: The most services to change, withdraw or add.
        seed: The same one repeats a run exactly.
        evaluations: The most plans to score for each number of changes that is not proven.
        least_cost: Whether to minimise the operating cost plus the value of passenger time, at the
            scenario's `costs`, in place of `journey_h`.
        timetabled: Whether to count the trains and cars of real timetables, the baseline's too. No
            train may then be over the load limit, or over the baseline's fullest if that is more.
        time_limit: The seconds after which the search returns the best so far.
        progress: Hears the share of the search that is done.
        across: As for `solve_weighted`, like the three that follow. The overload is then the mean
            of the values' own.
        values: Narrows those of the column.
        hold: The share of the values on which an overload counts.
        growth: The share by which all demand grows.

    Raises:
        InputError: If the scenario or an argument cannot be used.
        NoFeasiblePlanError: If so few changes cannot keep the caps or the rules. It gives the least
            that would do.
    """
    require_scenario(scenario)
    settings = climb_settings(changes, seed, evaluations, timetabled, time_limit, progress)
    scenario = varied(scenario.scored_by_cost(least_cost), across, values, hold, growth)
    return Climb(scenario, changes, settings).answer()
