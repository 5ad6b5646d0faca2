"""The figures of a plan, and how each is shown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from throughrun_moo.domain.objectives import OBJECTIVES, USUAL_OBJECTIVES
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Tile, Tiles

_WHOLE_MONEY_FROM = 1000
_HEADINGS = {
    "time_h": "Time\nT, h",
    "imbalance": "Imbal.\nU",
    "car_km": "Car-km\nS",
    "fleet_cars": "Cars\nW",
    "fleet_trains": "Trains",
    "detour_h": "Detours\nin T, h",
    "max_load_factor": "Highest\nload, %",
    "score": "Score\nX",
}
_SLIGHT = 0.001  # of the score


@dataclass(frozen=True)
class Measure:
    """How one figure of an evaluation is shown."""

    key: str
    name: str
    unit: str
    symbol: str
    digits: int

    @property
    def label(self) -> str:
        """Its name and its unit."""
        return f"{self.name}, {self.unit}" if self.unit else self.name

    @property
    def row_label(self) -> str:
        """`label` after its symbol, so that labels line up in a terminal."""
        return f"{self.symbol:2} {self.label}"

    @property
    def heading(self) -> str:
        """For a narrow column."""
        return _HEADINGS.get(self.key, self.label)

    def show(self, value: float) -> str:
        """A value, rounded and without its unit."""
        return f"{100 * value if self.unit == '%' else value:z,.{self.digits}f}"

    def of(self, plan: object) -> str:
        """As `show`, for the figure that a plan or a day has."""
        return self.show(getattr(plan, self.key))

    def change_of(self, plan: object, base: object) -> str:
        """As `change`, for the figures that two plans or days have."""
        return self.change(getattr(plan, self.key), getattr(base, self.key))

    def change(self, value: float, base: float) -> str:
        """In per cent; or, for what is itself a percentage, in points."""
        if self.key == "time_value":  # it is a change on the baseline already
            return ""
        return f"{100 * (value - base):+z,.1f} pt" if self.unit == "%" else change(value, base)


OBJECTIVE_MEASURES = {
    one.key: Measure(one.key, one.name, one.unit, one.symbol, one.digits) for one in OBJECTIVES
}
_BESIDE = {"car_km": [Measure("train_km", "Train-km an hour", "", "", 1)]}
_MAIN = [
    measure
    for key, objective in OBJECTIVE_MEASURES.items()
    for measure in (objective, *_BESIDE.get(key, []))
]
MAIN_KEYS = tuple(measure.key for measure in _MAIN)
"""The objectives, with train-km beside car-km."""
MEASURES = {
    measure.key: measure
    for measure in (
        Measure("wait_h", "Waiting", "h", "T1", 1),
        Measure("transfer_h", "Transfers", "h", "T2", 1),
        Measure("detour_h", "Detours", "h", "T3", 1),
        *_MAIN,
        Measure("max_load_factor", "Highest load", "%", "η", 1),
        Measure("score", "Score", "", "X", 4),
    )
}


def measures_of(scenario: Scenario, baseline: Evaluation) -> list[Measure]:
    """Those that a scenario's records hold. Not all have detours, or prices."""
    record = baseline.to_record()
    *figures, score = (measure for key, measure in MEASURES.items() if key in record)
    return [*figures, *money_measures(scenario, baseline), score]


def money_measures(scenario: Scenario, baseline: Evaluation) -> list[Measure]:
    """The operating cost and the value of time saved; or none, without prices."""
    if scenario.costs is None:
        return []
    unit = f"{scenario.costs.currency}/h"
    digits = 0 if (baseline.operating_cost or 0) >= _WHOLE_MONEY_FROM else 2
    return [
        Measure("operating_cost", "Operating cost", unit, "", digits),
        Measure("time_value", "Value of time saved", unit, "", digits),
    ]


def main_figures(evaluation: Evaluation) -> str:
    """The objectives, the trains and the highest load, in a row."""
    measures = (MEASURES[key] for key in (*MAIN_KEYS, "max_load_factor"))
    return "; ".join(f"{one.label} {one.of(evaluation)}" for one in measures)


def tiles(plan: object, rivals: Mapping[str, object], measures: Sequence[Measure]) -> Tiles:
    """The headline figures of a plan or a day.

    Args:
        plan: Has an attribute for each measure.
        rivals: Each figure has its change on each of these, by name. None is left out.
        measures: One for each tile.
    """
    found = []
    for measure in measures:
        changes = {name: measure.change_of(plan, rival) for name, rival in rivals.items() if rival}
        found.append(Tile(measure.name, measure.symbol, measure.of(plan), measure.unit, changes))
    return Tiles(found)


def change(value: float, base: float) -> str:
    """How far a value is from a base, in per cent."""
    if not base:
        return "n/a" if value else "0.0%"
    shown = f"{value / base - 1:+,.1%}"
    return "0.0%" if shown[1:] == "0.0%" else shown


def cost_words(scenario: Scenario, plan: Evaluation | DayPlan, rival: Evaluation | DayPlan) -> str:
    """Such as `+1.2% in score (0.8100 for 0.8004), with -3.0% in passenger time, ...`."""
    share = plan.score / rival.score - 1
    score = "under 0.1%" if 0 < share < _SLIGHT else change(plan.score, rival.score)
    changes = [
        f"{change(plan.time_h, rival.time_h)} in passenger time",
        f"{change(plan.car_km, rival.car_km)} in car-km",
        f"{plan.fleet_cars - rival.fleet_cars:+,} cars",
    ]
    for objective in scenario.weights.objectives:
        if objective not in USUAL_OBJECTIVES:
            difference = change(getattr(plan, objective.key), getattr(rival, objective.key))
            changes.append(f"{difference} in {objective.short_name}")
    *others, last = changes
    scores = f"{plan.score:.4f} for {rival.score:.4f}"
    return f"{score} in score ({scores}), with {', '.join(others)} and {last}"
