"""The plans that `--result` and `--plan` choose, and the scenario that they belong to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from throughrun_moo.cli.given import GivenPlan, require_one_way
from throughrun_moo.cli.options import DEFAULT_SCENARIO
from throughrun_moo.cli.other_days import OtherDays
from throughrun_moo.cli.running import one_period
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.errors import InputError, listing, located

if TYPE_CHECKING:
    from throughrun_moo.domain.model_rule import ModelName
    from throughrun_moo.domain.plans.evaluation import Evaluation
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.inputs.results import SavedPlan, SavedResult

_COMPARED = ("time_h", "car_km", "fleet_cars")


@dataclass(frozen=True)
class Source:
    """The scenario that a command names, or else its saved result's own, in the result's model."""

    place: str
    model: "ModelName | None"
    extra: int | None
    opening: str = ""
    """Of an error in loading it."""
    is_results_own: bool = False

    @classmethod
    def of(
        cls,
        saved: "SavedResult | None",
        given: str | None,
        model: "ModelName | None",
        extra: int | None,
    ) -> "Source":
        """From the file of --result, and the values of SCENARIO, --model and --extra."""
        from throughrun_moo.inputs.scenario.file import scenario_at

        if saved is None or not saved.source:
            return cls(given or DEFAULT_SCENARIO, model, extra)
        own = str(scenario_at(saved.path.parent / saved.source) or saved.source)
        if given is not None:
            files = (scenario_at(Path(name)) or Path(name) for name in (given, own))
            return cls(
                given, model, extra, is_results_own=len({one.resolve() for one in files}) == 1
            )
        if model is None and extra is None:
            model = saved.model
        opening = f"{saved.path} names a scenario that cannot be used, so give SCENARIO. "
        return cls(own, model, extra, opening, is_results_own=True)

    def load(self, days: OtherDays) -> "Scenario":
        """The scenario, on the demand that some options choose."""
        with located("" if days.across else self.opening):
            return days.load(self.place, self.model, self.extra)


def require_one_plan(
    given: GivenPlan, result: Path | None, number: int | None, is_searched: bool = False
) -> None:
    """Refuse a plan that is given in two ways, and --plan without --result.

    `is_searched` says that the options ask for a search, which --result would not help.
    """
    require_one_way(["--result"] * (result is not None) + given.ways)
    if number is not None and not result:
        remedy = "Leave it out" if given.ways or is_searched else "Add --result FILE"
        raise InputError(f"--plan chooses among the plans of a saved result. {remedy}.")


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
    if saved.is_day:
        _require_number(saved, number)
        return _plans_of_day(saved, scenario, period)
    chosen = chosen_plan(saved, period, number)
    if period is None and scenario.periods:
        period = chosen.period
    return one_period(scenario, period), [chosen]


def chosen_plan(saved: "SavedResult", period: str | None, number: int | None) -> "SavedPlan":
    """That of a day which --period names, or that of any other result which --plan does."""
    from throughrun_moo.domain.periods import period_number

    _require_number(saved, number)
    if saved.is_day:
        names = [str(one.period) for one in saved.plans]
        return saved.plans[period_number(period, names, str(saved.path))]
    if number is None and (count := len(saved.plans)) > 1:
        tell(f"Note: this is the best-scoring of {count:,} plans. Choose another with --plan N.")
    if number is None and saved.recommends_another:
        tell(
            "Note: the verdict differs. This is the best plan with through trains, and "
            f"{saved.path} recommends none. For that plan, give its --frequencies and --cars."
        )
    return saved.plans[(number or 1) - 1]


def in_common(saved: "SavedResult", scenario: "Scenario") -> tuple["Scenario", "SavedResult"]:
    """Both with only the periods that both have, if any. Other dates may have other hours."""
    by_name = {one.period: one for one in saved.plans}
    periods = tuple(period for period in scenario.periods if period.name in by_name)
    others = set(by_name) ^ {period.name for period in scenario.periods}
    if not (periods and others):
        return scenario, saved
    warning = (
        f"only one of {saved.path} and the demand has the period(s) "
        f"{listing(sorted(map(str, others)))}, so those are left out."
    )
    return (
        replace(scenario, periods=periods, warnings=(*scenario.warnings, warning)),
        replace(saved, plans=[by_name[period.name] for period in periods]),
    )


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


def _require_number(saved: "SavedResult", number: int | None) -> None:
    count = 1 if saved.is_day else len(saved.plans)
    if number is not None and not 1 <= number <= count:
        raise InputError(
            f"--plan is {number}, and {saved.path} holds {count:,}. Give from 1 to {count}."
        )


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
