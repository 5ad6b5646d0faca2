"""In words and tables: how a plan or a day holds on the values of a column."""

import numpy as np

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.costs import cost_words
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.wording import plan_code, some
from throughrun_moo.study.many_days import Holding, LoadGrid, TriedDay
from throughrun_moo.study.result import Result

_OVER = "*"


def holding_sentences(result: Result) -> str:
    """Where the recommended plan holds, what binds and what that costs; or nothing."""
    holding = result.holding
    if holding is None:
        return ""
    rival = holding.for_mean
    code = f", {plan_code(result.scenario, rival.services)}," if rival else ""
    text = held_sentences(result.scenario, result.subject, holding, "plan", code)
    if result.timetabled:
        text += (
            " That includes the timetable's cost, and single trains are checked on the mean alone."
        )
    return text


def held_sentences(
    scenario: Scenario,
    plan: Evaluation | DayPlan,
    holding: Holding[Evaluation] | Holding[DayPlan],
    noun: str,
    code: str = "",
) -> str:
    """The same for a plan or a day.

    Args:
        scenario: It was searched across a column.
        plan: The best that was found.
        holding: Of that.
        noun: What to call it.
        code: Describes the best for the mean alone.
    """
    opening = grid_sentence(scenario, holding.grid, noun)
    rival = holding.for_mean
    if rival is None or holding.grid_for_mean is None:
        return (
            f"{opening} What binds is not known: the search for the mean alone found no {noun}, or "
            "was cut short."
        )
    best = f"The best {noun} {'' if holding.is_proven else 'found '}for the mean alone"
    none_binds = "No value binds" if holding.is_proven else "No value is known to bind"
    if plan.score <= rival.score * (1 + TOLERANCE):
        return f"{opening} {none_binds}: {best.lower()} scores no better."
    binding = holding.binding
    highest = holding.grid_for_mean.highest
    fullest = max((highest[value] for value in binding), default=0)
    fault = f"is up to {fullest:.1%} full on {some(binding)}, which bind{'s' * (len(binding) == 1)}"
    cost = cost_words(plan, rival)
    if not binding:
        return f"{opening} {none_binds}. {best}{code} holds as well, and this one costs {cost}."
    return f"{opening} {best}{code} {fault}. Holding costs {cost}."


def grid_sentence(scenario: Scenario, grid: LoadGrid, noun: str) -> str:
    """On which values a plan or a day keeps the load limit, and where it is fullest."""
    assert scenario.spread is not None
    over = grid.overloaded
    values = plural(len(grid.values), "value")
    count = f"{len(grid.values) - len(over)} of {values}" if over else f"all {values}"
    if len(grid.values) == 1 and not over:
        count = "the one value"
    limit = f"the load limit of {100 * grid.limit:g}%"
    text = f"The {noun} keeps {limit} on {count} of {scenario.spread.column}"
    if over:
        asked = f", as --hold {scenario.spread.hold:g} allows" * (scenario.spread.excused > 0)
        text += f", and not on {some(over)}{asked}"
    value, period = divmod(int(grid.loads.argmax()), grid.loads.shape[1])
    when = f" in {scenario.periods[period].title}" if scenario.periods else ""
    return f"{text}. It is fullest on {grid.values[value]}{when}, at {grid.loads.max():.1%}."


def other_faults(tried: TriedDay) -> list[str]:
    """A sentence for each limit that a day breaks whatever the demand."""
    periods = zip(tried.scenario.periods, tried.plans, strict=True)
    return [
        f"In {period.title}: {broken.message}."
        for period, plan in periods
        for broken in plan.violations
        if not broken.is_overload
    ]


def grid_sheet(scenario: Scenario, grid: LoadGrid) -> Sheet:
    """The highest load of a day, with a row for each value and a column for each period."""
    assert scenario.spread is not None
    column = scenario.spread.column
    rows = [
        [value, *(f"{_OVER * over}{100 * load:.0f}" for load, over in zip(*cells, strict=True))]
        for value, *cells in zip(
            grid.values, grid.loads.tolist(), grid.is_over.tolist(), strict=True
        )
    ]
    marked = {(row, 1 + period) for row, period in np.argwhere(grid.is_over).tolist()}
    note = f"{_OVER} marks the {plural(len(marked), 'load')} above the limit." if marked else ""
    headings = [column, *(period.name for period in scenario.periods)]
    return Sheet(f"Highest load by {column} and period, %", note, headings, rows, marked=marked)
