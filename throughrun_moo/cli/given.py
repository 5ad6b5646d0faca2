"""The plan that a user gives on the command line, in short form or as a services table."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from throughrun_moo.cli.options import numbers
from throughrun_moo.domain.errors import InputError, located

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import AnyPlan, Scenario

_SHORT_FORM = "--frequencies, --through or --cars"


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
        is_short = any(value is not None for value in (self.frequencies, self.through, self.cars))
        return ["--services"] * (self.services is not None) + [_SHORT_FORM] * is_short

    def require_whole(self) -> None:
        """Refuse the faults that show without a scenario, which may be slow to load."""
        require_one_way(self.ways)
        if self.services is None:
            self._sizes()

    def read(self, scenario: "Scenario") -> tuple["Scenario", "AnyPlan"]:
        """The scenario, with a services table among its files and notes, and the plan.

        Args:
            scenario: Of one demand.
        """
        if self.services is not None:
            return _read_table(self.services, scenario)
        frequencies, cars = self._sizes()
        with located("--frequencies, --through and --cars: "):
            return scenario, scenario.listed_plan(frequencies, self.through, cars)

    def _sizes(self) -> tuple[list[int], list[int]]:
        frequencies = numbers("--frequencies", self.frequencies, int, "10,18,11")
        cars = numbers("--cars", self.cars, int, "6,6,6")
        if frequencies is None or cars is None:
            raise InputError(
                f"{'--frequencies' if frequencies is None else '--cars'} is missing. Give a plan "
                "with a number for each line, as --frequencies 19,22 --cars 6,6; with one more for "
                "through trains, as --frequencies 10,18,11 --through FROM TO --cars 6,6,6; or as "
                "--services FILE."
            )
        return frequencies, cars


def require_one_way(ways: list[str]) -> None:
    """Refuse options that each give a plan."""
    if len(ways) > 1:
        raise InputError(f"{' and '.join(ways)} each give a plan. Use one.")


def _read_table(path: Path, scenario: "Scenario") -> tuple["Scenario", "AnyPlan"]:
    from throughrun_moo.inputs.services import read_services
    from throughrun_moo.models.model import evaluator_kind

    services, log = read_services(path, scenario.network)
    evaluator = evaluator_kind(scenario)(scenario)
    with located(f"{path}: "):
        evaluator.evaluate(services)  # so that a plan which the model refuses is told with its file
    with_table = replace(
        scenario,
        files=(*scenario.files, path),
        notes=(*scenario.notes, *log.notes),
        warnings=(*scenario.warnings, *log.warnings),
    )
    return with_table, services
