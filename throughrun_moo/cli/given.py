"""The plan that a user gives: in short form, as a services table, or as a saved result."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from throughrun_moo.cli.loading import one_period
from throughrun_moo.cli.options import numbers
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.errors import InputError, listing, located

if TYPE_CHECKING:
    from throughrun_moo.domain.plans.evaluation import Evaluation
    from throughrun_moo.domain.scenario import AnyPlan, Scenario
    from throughrun_moo.inputs.results import SavedPlan, SavedResult


@dataclass(frozen=True)
class GivenPlan:
    """The values of --frequencies, --through, --cars and --services."""

    frequencies: str | None
    through: tuple[str, str] | None
    cars: str | None
    services: Path | None

    @property
    def ways(self) -> list[str]:
        """How messages name each way in which a plan is given."""
        ways = []
        if self.services is not None:
            ways.append("--services")
        if any(value is not None for value in (self.frequencies, self.through, self.cars)):
            ways.append("--frequencies, --through or --cars")
        return ways

    def require_whole(self) -> None:
        """Refuse the faults that show without a scenario, which may be slow to load."""
        if self.services is None:
            self._sizes()

    def read(self, scenario: "Scenario") -> tuple["Scenario", "AnyPlan | Evaluation"]:
        """The scenario, with a services table among its files and notes, and the plan.

        Args:
            scenario: Of one demand, and with the run's caps and weights. A table's plan comes as
                its evaluation, whose evaluator then serves the whole run. With a closure, the plan
                is the baseline unless another is given.
        """
        from throughrun_moo.study.evaluate import baseline_plan, evaluate_table

        if scenario.closed and not self.ways:
            return scenario, baseline_plan(scenario)
        if self.services is not None:
            evaluation = evaluate_table(scenario, self.services)
            return evaluation.scenario, evaluation
        frequencies, cars = self._sizes()
        with located("--frequencies, --through and --cars: "):
            return scenario, scenario.listed_plan(frequencies, self.through, cars)

    def _sizes(self) -> tuple[list[int], list[int]]:
        frequencies = numbers("--frequencies", self.frequencies, int, "10,18,11")
        cars = numbers("--cars", self.cars, int, "6,6,6")
        if frequencies is None or cars is None:
            missing = "--frequencies" if frequencies is None else "--cars"
            raise InputError(
                f"{missing} is missing. Give a plan with a number for each line, as --frequencies "
                "19,22 --cars 6,6; with one more for through trains, as --frequencies 10,18,11 "
                "--through FROM TO --cars 6,6,6; or as --services FILE."
            )
        return frequencies, cars


def require_one_plan(
    given: GivenPlan, result: Path | None, number: int | None, is_searched: bool = False
) -> None:
    """Refuse a plan that is given in two ways, and --plan without --result.

    Args:
        given: The other options that give a plan.
        result: The value of --result.
        number: The value of --plan.
        is_searched: Whether the options ask for a search, which --result would not help.
    """
    ways = given.ways if result is None else ["--result", *given.ways]
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways)} each give a plan. Use one.")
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
    from throughrun_moo.study.saved import plans_by_period

    if not saved.is_day:
        chosen = chosen_plan(saved, period, number)
        if period is None and scenario.periods:
            period = chosen.period
        return one_period(scenario, period), [chosen]
    _require_number(saved, number)
    by_period = plans_by_period(saved, scenario)
    if period is not None:
        scenario = scenario.for_period(period)
    if scenario.period:
        return scenario, [by_period[scenario.period.name]]
    return scenario, list(by_period.values())


def chosen_plan(saved: "SavedResult", period: str | None, number: int | None) -> "SavedPlan":
    """That of a day which --period names, or that of any other result which --plan does."""
    from throughrun_moo.domain.periods import period_number

    if saved.is_ladder and saved.advised:
        return saved.advised if number is None else _rung(saved, number)
    _require_number(saved, number)
    if saved.is_day:
        names = [str(one.period) for one in saved.plans]
        return saved.plans[period_number(period, names, str(saved.path))]
    if number is not None:
        return saved.plans[number - 1]
    count = len(saved.plans)
    if count > 1:
        tell(f"Note: this is the best-scoring of {count:,} plans. Choose another with --plan N.")
    if saved.model == "paper" and saved.advised and saved.advised.plan != saved.plans[0].plan:
        tell(
            "Note: the verdict differs. This is the best plan with through trains, and "
            f"{saved.path} recommends none. For that plan, give its --frequencies and --cars."
        )
    return saved.plans[0]


def _rung(saved: "SavedResult", changes: int) -> "SavedPlan":
    """Of a ladder, the plan with at most so many changes."""
    numbers = [one.record.get("most_changes") for one in saved.plans]
    if changes not in numbers:
        raise InputError(
            f"--plan is {changes}, and {saved.path} holds no plan for so many changes. Give one "
            f"of {listing(numbers)}, or leave it out for the recommended plan."
        )
    return saved.plans[numbers.index(changes)]


def _require_number(saved: "SavedResult", number: int | None) -> None:
    count = 1 if saved.is_day else len(saved.plans)
    if number is not None and not 1 <= number <= count:
        raise InputError(
            f"--plan is {number}, and {saved.path} holds {count:,}. Give from 1 to {count}."
        )
