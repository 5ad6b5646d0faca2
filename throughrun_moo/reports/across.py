"""One plan across the values of a column: in words, tables, figures and JSON."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import median

from throughrun_moo.domain.plan import SERVICES
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.across import Trial
from throughrun_moo.model.paper_rule.limits import service_names
from throughrun_moo.reports.export.documents import Document, record
from throughrun_moo.reports.html.figures import INK, SERVICE_COLOURS, Figure, curve, figure, plain
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.wording import MEASURES

_SPREAD = ("time_h", "max_load_factor")
_MOST_SECTIONS, _MOST_NAMED = 15, 10


@dataclass(frozen=True)
class Across:
    scenario: Scenario
    column: str
    trials: list[Trial]

    @property
    def overloaded(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.overloaded]

    def verdict(self) -> str:
        worst = max(self.trials, key=lambda trial: trial.evaluation.max_load_factor)
        count, limit = len(self.trials), f"{100 * self.scenario.operation.max_load_factor:g}%"
        if over := self.overloaded:
            return (
                f"The plan is over the load limit of {limit} on {len(over)} of {count} values of "
                f"{self.column}: {_some([trial.value for trial in over])}. On the worst, "
                f"{worst.value}, demand would have to fall by {-(worst.growth or 0):.1%}."
            )
        return (
            f"The plan keeps the load limit of {limit} on all {count} values of {self.column}. On "
            f"the fullest, {worst.value}, demand can grow by {worst.growth or 0:.1%} before it "
            "overloads."
        )

    def spread(self) -> str:
        sentences = []
        for key in _SPREAD:
            measure = MEASURES[key]
            low, middle, high = map(measure.show, self._spread(key).values())
            sentences.append(
                f"{measure.name} runs from {low} to {high} {measure.unit} (median {middle})."
            )
        return " ".join(sentences)

    def sheets(self) -> list[Sheet]:
        rows = [
            [
                trial.value,
                f"{trial.trips:,.0f}",
                *(MEASURES[key].show(getattr(trial.evaluation, key)) for key in _SPREAD),
                "-" if trial.growth is None else f"{trial.growth:+.1%}",
                str(sum(v.section is not None for v in trial.evaluation.violations) or "-"),
            ]
            for trial in self.trials
        ]
        headings = [self.column, "Trips/h", "Time\nT, h", "Highest\nload, %", "Room to\ngrow"]
        note = "Room to grow is how much all trips can grow alike before a train overloads."
        sheets = [Sheet(f"By {self.column}", note, [*headings, "Sections\nover"], rows)]

        over: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        names = dict(zip(SERVICES, service_names(self.scenario), strict=True))
        for trial in self.overloaded:
            for v in trial.evaluation.violations:
                if v.section and v.service:
                    over[" to ".join(v.section), names[v.service]][trial.value] = v.value
        if worst := sorted(over.items(), key=lambda item: -max(item[1].values())):
            rows = [
                [*where, _some(list(loads)), f"{100 * max(loads.values()):.1f}"]
                for where, loads in worst[:_MOST_SECTIONS]
            ]
            note = f"The worst {len(rows)} of {len(worst)}; --json lists all." * (
                len(worst) > len(rows)
            )
            headings = ["Section", "Service", self.column, "Highest\nload, %"]
            sheets.append(Sheet("Sections over the limit", note, headings, rows, left=3))
        return sheets

    def figures(self) -> dict[str, Figure]:
        labels = [plain(trial.value) for trial in self.trials]

        def bars(values: list[float], title: str, *more: Document) -> Figure:
            colours = [SERVICE_COLOURS[2 * trial.overloaded] for trial in self.trials]
            trace: Figure = {"type": "bar", "x": labels, "y": values, "marker": {"color": colours}}
            trace |= {"showlegend": False, "hovertemplate": "%{x}: %{y:,.1f}<extra></extra>"}
            return figure(
                [trace, *more],
                plain(self.column),
                title,
                xaxis={"type": "category"},
                showlegend=True,
            )

        limit = 100 * self.scenario.operation.max_load_factor
        line = curve("Limit", labels, [limit] * len(labels), INK, dash="dash")
        found = [trial.evaluation for trial in self.trials]
        return {
            "across-load": bars(
                [100 * one.max_load_factor for one in found], "Highest load, %", line
            ),
            "across-time": bars([one.time_h for one in found], "Passenger time, h"),
        }

    def document(self) -> Document:
        return {
            "column": self.column,
            **{key: self._spread(key) for key in _SPREAD},
            "overloaded": [trial.value for trial in self.overloaded],
            "growth": min((t.growth for t in self.trials if t.growth is not None), default=None),
            "values": [
                {
                    "value": t.value,
                    "trips": t.trips,
                    "growth": t.growth,
                    "plan": record(t.evaluation),
                }
                for t in self.trials
            ],
        }

    def print(self) -> None:
        terminal = Terminal()
        terminal.say()
        for sheet in self.sheets():
            sheet.print(terminal)
        terminal.say(self.spread())
        terminal.say(self.verdict(), "red" if self.overloaded else "green")

    def _spread(self, key: str) -> dict[str, float]:
        values = [getattr(trial.evaluation, key) for trial in self.trials]
        return {"min": min(values), "median": median(values), "max": max(values)}


def _some(values: list[str]) -> str:
    rest = len(values) - _MOST_NAMED
    return ", ".join(values[:_MOST_NAMED]) + f" and {rest} more" * (rest > 0)
