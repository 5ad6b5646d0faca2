"""The plans that `--result` and `--plan` choose, and the scenario that they belong to."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from throughrun_moo.cli.options import DEFAULT_SCENARIO
from throughrun_moo.cli.running import one_period
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.errors import InputError, listing, located

if TYPE_CHECKING:
    from throughrun_moo.domain.evaluation import Evaluation
    from throughrun_moo.domain.scenario import ModelName, Scenario
    from throughrun_moo.inputs.results import SavedPlan, SavedResult

_COMPARED = ("time_h", "car_km", "fleet_cars")


def scenario_of(
    saved: "SavedResult", source: str | None, model: "ModelName | None", extra: int | None
) -> "Scenario":
    """The scenario that the command names, or else the result's own, in the result's model.

    Args:
        saved: The file of --result.
        source: The value of SCENARIO.
        model: The value of --model.
        extra: The value of --extra.
    """
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.inputs.scenario.file import scenario_at

    if source is not None or not saved.source:
        return load_scenario(source or DEFAULT_SCENARIO, model=model, extra=extra)
    if model is None and extra is None:
        model = saved.model
    place = scenario_at(saved.path.parent / saved.source) or saved.source
    with located(f"{saved.path} names a scenario that cannot be used, so give SCENARIO. "):
        return load_scenario(place, model=model, extra=extra)


def chosen_plans(
    saved: "SavedResult", scenario: "Scenario", period: str | None, number: int | None
) -> tuple["Scenario", list["SavedPlan"]]:
    """The scenario, narrowed to a period where one is meant, and a plan for each of its demands.

    Args:
        saved: The file of --result.
        scenario: With all its periods.
        period: The value of --period.
        number: The value of --plan.
    """
    count = 1 if saved.is_day else len(saved.plans)
    if number is not None and not 1 <= number <= count:
        raise InputError(
            f"--plan is {number}, and {saved.path} holds {count:,}. Give from 1 to {count}."
        )
    if saved.is_day:
        return _plans_of_day(saved, scenario, period)
    if number is None and count > 1:
        tell(f"Note: this is the best-scoring of {count:,} plans. Choose another with --plan N.")
    if number is None and saved.recommends_another:
        tell(
            "Note: the verdict differs. This is the best plan with through trains, and "
            f"{saved.path} recommends none. For that plan, give its --frequencies and --cars."
        )
    chosen = saved.plans[(number or 1) - 1]
    if period is None and scenario.periods:
        period = chosen.period
    return one_period(scenario, period), [chosen]


def changes(
    saved: Sequence["SavedPlan"], evaluations: Sequence["Evaluation"], source: str
) -> list[str]:
    """A warning, if saved plans have other figures now than they had.

    Args:
        saved: The plans, or none.
        evaluations: Of the same plans, now.
        source: The scenario on which those were made.
    """
    for one, evaluation in zip(saved, evaluations, strict=False):
        for key in _COMPARED:
            then = one.record.get(key)
            now = getattr(evaluation, key)
            if isinstance(then, int | float) and not math.isclose(then, now, rel_tol=1e-6):
                return [
                    f"the saved plan has {key} {then:,.6g}, and on {source} it has {now:,.6g}. "
                    "The scenario is not the one that it was found for."
                ]
    return []


def _plans_of_day(
    saved: "SavedResult", scenario: "Scenario", period: str | None
) -> tuple["Scenario", list["SavedPlan"]]:
    by_name = {one.period: one for one in saved.plans}
    names = [one.name for one in scenario.periods]
    if set(by_name) != set(names):
        raise InputError(
            f"{saved.path} plans the periods {listing(by_name)}, and {scenario.source} has "
            f"{listing(names)}. Give the scenario that it came from, or run `day` again."
        )
    if period is not None:
        scenario = scenario.for_period(period)
    periods = [scenario.period] if scenario.period else scenario.periods
    return scenario, [by_name[one.name] for one in periods]
