"""One plan across the values of a column, in words and tables."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import median

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.measures import MEASURES
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.wording import some
from throughrun_moo.study.many_days import Trial, try_across
from throughrun_moo.study.result import Result

_SPREAD = ("time_h", "max_load_factor")
_MOST_SECTIONS = 15


@dataclass(frozen=True)
class Across:
    """A plan's trials.

    Args:
        scenario: Its limits held in every trial.
        column: Of the demand table.
        trials: One for each of the column's values.
    """

    scenario: Scenario
    column: str
    trials: list[Trial]

    @classmethod
    def of_search(cls, result: Result) -> "Across | None":
        """The trials of the recommended plan, if the search was across a column."""
        scenario = result.scenario
        if (spread := scenario.spread) is None:
            return None
        return cls(
            scenario, spread.column, try_across(scenario, result.subject.plan, spread.demands)
        )

    @property
    def overloaded(self) -> list[Trial]:
        """The trials in which a service is over the load limit."""
        return [trial for trial in self.trials if trial.overloaded]

    @property
    def ranges(self) -> dict[str, dict[str, float]]:
        """The least, median and greatest passenger time, and highest load."""
        found = {}
        for key in _SPREAD:
            values = [getattr(trial.evaluation, key) for trial in self.trials]
            found[key] = {"min": min(values), "median": median(values), "max": max(values)}
        return found

    def verdict(self) -> str:
        """Whether the plan keeps the load limit throughout, and with how much room."""
        worst = max(self.trials, key=lambda trial: trial.evaluation.max_load_factor)
        count = len(self.trials)
        limit = f"{100 * self.scenario.operation.max_load_factor:g}%"
        every = f"all {count} values" if count > 1 else "the one value"
        if over := self.overloaded:
            return (
                f"The plan is over the load limit of {limit} on {len(over)} of {count} values of "
                f"{self.column}: {some([trial.value for trial in over])}. On the worst, "
                f"{worst.value}, demand would have to fall by {-(worst.growth or 0):.1%}."
            )
        return (
            f"The plan keeps the load limit of {limit} on {every} of {self.column}. On "
            f"the fullest, {worst.value}, demand can grow by {worst.growth or 0:.1%} before it "
            "overloads."
        )

    def spread(self) -> str:
        """`ranges`, in words."""
        sentences = []
        for key, values in self.ranges.items():
            measure = MEASURES[key]
            low, middle, high = map(measure.show, values.values())
            sentences.append(
                f"{measure.name} runs from {low} to {high} {measure.unit} (median {middle})."
            )
        return " ".join(sentences)

    def sheets(self) -> list[Sheet]:
        """A row for each value, and then the sections that are overloaded, if any are."""
        return [self._values_sheet(), *([self._sections_sheet()] if self.overloaded else [])]

    def _values_sheet(self) -> Sheet:
        rows = [
            [
                trial.value,
                f"{trial.trips:,.0f}",
                *(MEASURES[key].show(getattr(trial.evaluation, key)) for key in _SPREAD),
                "-" if trial.growth is None else f"{trial.growth:+.1%}",
                str(sum(broken.is_overload for broken in trial.evaluation.violations) or "-"),
            ]
            for trial in self.trials
        ]
        headings = [self.column, "Trips/h", "Time\nT, h", "Highest\nload, %", "Room to\ngrow"]
        note = "Room to grow is how much all trips can grow alike before a train overloads."
        return Sheet(f"By {self.column}", note, [*headings, "Sections\nover"], rows)

    def _sections_sheet(self) -> Sheet:
        over: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        network = self.scenario.network
        labels = {route.name: route.label(network) for route in self.trials[0].evaluation.routes}
        for trial in self.overloaded:
            for broken in trial.evaluation.violations:
                if broken.is_overload and broken.section and broken.service_name:
                    section = " to ".join(map(network.shown, broken.section))
                    over[section, labels[broken.service_name]][trial.value] = broken.value
        worst = sorted(over.items(), key=lambda item: -max(item[1].values()))
        rows = [
            [*where, some(list(loads)), f"{100 * max(loads.values()):.1f}"]
            for where, loads in worst[:_MOST_SECTIONS]
        ]
        is_cut = len(worst) > len(rows)
        note = f"The worst {len(rows)} of {len(worst)}; --json lists all." if is_cut else ""
        headings = ["Section", "Service", self.column, "Highest\nload, %"]
        return Sheet("Sections over the limit", note, headings, rows, left=3)
