"""What is worth building, or buying?"""

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.search.settings import DEFAULT_SEED
from throughrun_moo.search.stopping import StopRule, was_interrupted
from throughrun_moo.study.answers.appraisal import Appraisal
from throughrun_moo.study.many_days import varied
from throughrun_moo.study.searching.climb import Climb, climb_settings
from throughrun_moo.study.searching.investing import search_investments

_SHARE_WITHOUT = 0.2  # of the time and of the progress, for the best plan without an investment


def worth(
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
) -> Appraisal:
    """What one link, one turn-back or a few more trains would each gain. Ctrl-C keeps those so far.

    A gain is that of the best plan with the investment, on the best plan without it. Each has at
    most so many changes to the baseline. Building costs are not known, and not counted.

    Args:
        scenario: Of one demand, and without a closure.
        changes: As for `improve`, like all that follow.
        seed: The same one repeats a run exactly.
        evaluations: The most plans to score for each number of changes without an investment. Each
            investment gets a share of as many.
        least_cost: Whether to minimise money in place of `journey_h`.
        timetabled: Whether to count the trains and cars of real timetables.
        time_limit: In seconds, for all the searches together.
        progress: Hears the share of them that is done.
        across: A column of the demand table, over whose values to plan.
        values: Narrows those of the column.
        hold: The share of the values on which an overload counts.
        growth: The share by which all demand grows.

    Raises:
        InputError: If the scenario or an argument cannot be used.
        NoFeasiblePlanError: If so few changes cannot keep the caps or the rules.
    """
    require_scenario(scenario)
    scenario.require_open()
    settings = climb_settings(changes, seed, evaluations, timetabled, time_limit, progress)
    scenario = varied(scenario.scored_by_cost(least_cost), across, values, hold, growth)
    clock = StopRule(time_limit)
    climb = Climb(scenario, changes, settings.part(0, _SHARE_WITHOUT))
    ladder = climb.answer()
    rule = settings.part(_SHARE_WITHOUT, 1).until(clock).stop_rule()
    rule.is_interrupted = was_interrupted(ladder)
    investments = search_investments(climb, ladder, settings, rule)
    return Appraisal(
        scenario=ladder.scenario,
        ladder=ladder,
        investments=tuple(investments),
        interrupted=ladder.interrupted or rule.is_cut_short,
        timed_out=(ladder.timed_out or rule.timed_out) and not rule.is_interrupted,
    )
