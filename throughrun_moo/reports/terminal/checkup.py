"""What a scenario was understood to say, for `check`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from throughrun_moo.domain.network import DIRECTIONS
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.day import DayEvaluator
from throughrun_moo.model.input_warnings import period_label, unit_warnings
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.reports import wording
from throughrun_moo.reports.export.fields import Document, envelope, record
from throughrun_moo.reports.summary import inputs_summary
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.solvers.paper_plans import exact
from throughrun_moo.solvers.paper_plans.diagnosis import advice_budget, no_feasible_plan, runs_apart
from throughrun_moo.solvers.paper_plans.feasibility import find_feasible
from throughrun_moo.solvers.paper_plans.space import PaperSpace

_BUSIEST_SHOWN = 2


@dataclass(frozen=True)
class Checkup:
    scenario: Scenario
    evaluator: PaperEvaluator
    """Of the scenario, or of its busiest period."""
    periods: list[PaperEvaluator]
    space: PaperSpace
    refused: list[PaperEvaluator]
    """Of each demand that has no feasible plan with through trains, the busiest first."""

    @classmethod
    def of(cls, scenario: Scenario) -> "Checkup":
        """Look a scenario over. Its `warnings` should already hold all of `input_warnings`."""
        periods = DayEvaluator(scenario).evaluators if scenario.periods else []
        evaluators = periods or [PaperEvaluator.of(scenario)]
        space = PaperSpace(scenario)
        by_load = sorted(
            evaluators, key=lambda evaluator: -evaluator.model.assignment.total_loads.max()
        )
        refused = [
            evaluator for evaluator in by_load if find_feasible(evaluator.model, space)[0] is None
        ]
        return cls(scenario, by_load[0], periods, space, refused)

    @cached_property
    def nothing_can_run(self) -> bool:
        """The limits leave no plan, with through trains or without, and no doubtful unit is why."""
        restriction = self.space.restriction
        is_stuck = not all(runs_apart(evaluator.model, restriction) for evaluator in self.refused)
        return is_stuck and not unit_warnings(self.scenario)

    @cached_property
    def findings(self) -> list[str]:
        """What only a checkup warns of. The advice in them takes a moment to work out."""
        budget = advice_budget()
        found = [
            str(no_feasible_plan(evaluator.model, self.space, budget)) for evaluator in self.refused
        ]
        for evaluator in self.periods or [self.evaluator]:
            found += _baseline_warnings(evaluator)
        return found

    @property
    def warnings(self) -> list[str]:
        return [*self.scenario.warnings, *self.findings]

    def document(self) -> Document:
        network = self.scenario.pair
        return envelope("check", self.scenario) | {
            "lines": [
                {"name": line.name, "stations": line.names, "km": line.length_km, "turnbacks": ends}
                for line, ends in zip(network.lines, network.turnbacks, strict=True)
            ],
            "junction": network.junction,
            "shape": network.shape,
            "readings": self.scenario.readings,
            "trips": _trips(self.evaluator),
            "busiest_sections": _busiest(self.evaluator),
            "baseline": record(self.evaluator.baseline()),
            "periods": [
                {
                    "name": period.name,
                    "trips": _trips(evaluator),
                    "baseline": record(evaluator.baseline()),
                }
                for period, evaluator in zip(self.scenario.periods, self.periods, strict=True)
            ],
            "search_space": self.space.size,
            "warnings": self.warnings,
        }

    def print(self) -> None:
        terminal, scenario = Terminal(), self.scenario
        terminal.heading(scenario.name, scenario.demand.label)
        trips, baseline = _trips(self.evaluator), self.evaluator.baseline()
        how = "stated" if self.evaluator.scenario.baseline else "derived from the demand"
        figures = (
            f"{m.label} {m.show(getattr(baseline, m.key))}" for m in wording.measures_of(baseline)
        )
        period = self.evaluator.scenario.period
        reach = "takes about a second" if exact.is_cheap(self.space) else "is slow"
        if self.space.size > exact.MAX_PLANS:
            reach = "is out of reach"
        terminal.facts(
            [
                *(row for row in inputs_summary(scenario) if row[0] != "Note"),
                *([("Busiest", f"{period.title}, which the rest describes")] if period else []),
                (
                    "Trips/h",
                    "{kept:,.0f} kept, of which {crossing:,.0f} cross the junction between the "
                    "lines; {dropped:,.0f} dropped".format(**trips),
                ),
                ("Baseline", f"{wording.plan_code(scenario, baseline.services)} ({how})"),
                ("", "; ".join(list(figures)[2:-1])),
                ("Search", f"{wording.plural(self.space.size, 'plan')}; exact search {reach}"),
            ]
        )
        terminal.table(
            ["Busiest sections", "From", "To", "Passengers/h"],
            (
                [f"{s['line']}, {s['direction']}", s["from"], s["to"], f"{s['passengers']:,.0f}"]
                for s in _busiest(self.evaluator)
            ),
            left=3,
        )
        if self.periods:
            rows = [
                [
                    one.title,
                    *(f"{count:,.0f}" for count in _trips(evaluator).values()),
                    "/".join(map(str, evaluator.baseline_row[:2])),
                ]
                for one, evaluator in zip(scenario.periods, self.periods, strict=True)
            ]
            terminal.table(["Period", "Trips/h kept", "Dropped", "Crossing", "Baseline"], rows)
        if self.warnings:
            terminal.say(
                f"The scenario can be read, with {wording.plural(len(self.warnings), 'warning')}.",
                "yellow",
            )
        else:
            terminal.say("No problem found.", "green")


def _baseline_warnings(evaluator: PaperEvaluator) -> list[str]:
    broken = evaluator.baseline().violations
    if not broken:
        return []
    worst = max(broken, key=lambda violation: violation.amount / max(violation.allowed, 1e-9))
    return [
        f"{period_label(evaluator.scenario)}the baseline breaks "
        f"{wording.plural(len(broken), 'limit')}, so scores compare plans with a service that is "
        f"not allowed. The worst: {worst.message}."
    ]


def _trips(evaluator: PaperEvaluator) -> dict[str, float]:
    demand = evaluator.scenario.demand
    crossing = evaluator.model.assignment.crossing_trips
    return {"kept": float(demand.trips.sum()), "dropped": demand.dropped, "crossing": crossing}


def _busiest(evaluator: PaperEvaluator) -> list[Document]:
    network, loads, found = evaluator.scenario.pair, evaluator.model.assignment.total_loads, []
    split = len(network.a.section_km)
    for line, sections in zip(
        network.lines, np.split(np.arange(loads.shape[1]), [split]), strict=True
    ):
        for direction, way in enumerate(DIRECTIONS):
            for n in sections[np.argsort(-loads[direction, sections], kind="stable")][
                :_BUSIEST_SHOWN
            ]:
                first, second = network.as_travelled(direction, n)
                section = {"line": line.name, "direction": way, "from": first, "to": second}
                found.append(section | {"passengers": float(loads[direction, n])})
    return found
