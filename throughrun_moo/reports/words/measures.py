"""The figures of a plan, and how each is shown."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.words.changes import min_unit, more_fleet

_WHOLE_MONEY_FROM = 1000
_HEADINGS = {
    "journey_min": "Journey,\nmin",
    "clock_min": "Clock,\nmin",
    "time_h": "Waiting and\nchanging, h",
    "imbalance": "Load\nimbalance",
    "car_km": "Car-km",
    "fleet_cars": "Cars",
    "fleet_trains": "Trains",
    "max_load_factor": "Fullest,\n%",
}
_AS_FELT = {  # the name and the heading of each figure that has crowding in it
    "journey_min": ("Mean journey as felt", "Felt,\nmin"),
    "time_h": ("Waiting, changing and crowding", "Waiting, changing\nand crowding, h"),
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
    own_heading: str = ""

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
        return self.own_heading or _HEADINGS.get(self.key, self.label)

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
MAIN_KEYS = ("journey_min", "clock_min", *(measure.key for measure in _MAIN))
"""The mean journey and the objectives, with train-km beside car-km."""
MEASURES = {
    measure.key: measure
    for measure in (
        Measure("journey_min", "Mean journey", "min", "", 2),
        Measure("clock_min", "Mean journey by the clock", "min", "", 2),
        Measure("wait_h", "Waiting", "h", "T1", 1),
        Measure("transfer_h", "Transfers", "h", "T2", 1),
        Measure("detour_h", "Detours", "h", "T3", 1),
        Measure("crowding_h", "Crowding, as felt", "h", "T4", 1),
        *_MAIN,
        Measure("max_load_factor", "Highest load", "%", "η", 1),
        Measure("score", "Score", "", "X", 4),
    )
}


def measures_for(scenario: Scenario, keys: Iterable[str]) -> list[Measure]:
    """Some of `MEASURES`. Under crowding, a felt journey says so, and the clock's follows it."""
    found = []
    for key in keys:
        measure = MEASURES[key]
        if scenario.crowding and key in _AS_FELT:
            name, heading = _AS_FELT[key]
            measure = replace(measure, name=name, own_heading=heading)
        found.append(measure)
        if scenario.crowding and key == "journey_min":
            found.append(MEASURES["clock_min"])
    return found


def measures_of(scenario: Scenario, baseline: Evaluation) -> list[Measure]:
    """Those that a scenario's records hold. Not all have detours, or prices."""
    keys = {"journey_min", *baseline.to_record()}
    *figures, score = measures_for(scenario, (key for key in MEASURES if key in keys))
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


def summary_measures(scenario: Scenario, baseline: Evaluation | DayPlan) -> list[Measure]:
    """The few that a summary shows. Imbalance is among them only where it outweighs time."""
    limit = 100 * scenario.operation.max_load_factor
    is_of_day = isinstance(baseline, DayPlan)
    measures = [
        *(replace(one, digits=1) for one in measures_for(scenario, ["journey_min"])),
        replace(MEASURES["fleet_trains"], name="Trains"),
        replace(MEASURES["fleet_cars"], name="Cars", unit=""),
        replace(MEASURES["car_km"], name=f"Car-km {'a day' if is_of_day else 'an hour'}", digits=0),
        replace(MEASURES["max_load_factor"], name=f"Fullest (limit {limit:g})", digits=0),
    ]
    if scenario.closed:
        span = "a day" if is_of_day else "an hour"
        measures.insert(0, Measure("stranded_trips", f"Trips stranded {span}", "", "", 0))
    if scenario.weights.imbalance > scenario.weights.time and not scenario.least_cost:
        measures.append(MEASURES["imbalance"])
    return measures + (
        money_measures(scenario, baseline) if isinstance(baseline, Evaluation) else []
    )


def change(value: float, base: float) -> str:
    """How far a value is from a base, in per cent."""
    if not base:
        return "n/a" if value else "0.0%"
    shown = f"{value / base - 1:+,.1%}"
    return "0.0%" if shown[1:] == "0.0%" else shown


def cost_words(plan: Evaluation | DayPlan, rival: Evaluation | DayPlan) -> str:
    """Such as `+1.2% in score (0.8100 for 0.8004), with -0.12 min a trip, ...`."""
    share = (plan.score - rival.score) / abs(rival.score)
    score = "under 0.1%" if 0 < share < _SLIGHT else change(plan.score, rival.score)
    changes = [more_fleet(plan, rival), f"{change(plan.car_km, rival.car_km)} in car-km"]
    minutes = f"{plan.journey_min - rival.journey_min:+z,.2f} {min_unit(plan)} a trip"
    scores = f"{plan.score:.4f} for {rival.score:.4f}"
    return f"{score} in score ({scores}), with {minutes}, {', and '.join(changes)}"
