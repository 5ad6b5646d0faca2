"""What `check` finds out about a scenario, without a search."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from throughrun_moo.domain.errors import RefusalError, plural
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.model import evaluator_for, evaluator_kind, solver_for
from throughrun_moo.models.paper.search.diagnosis import advice_budget
from throughrun_moo.models.solver import Solver
from throughrun_moo.scoring.evaluator import Evaluator, require_scale
from throughrun_moo.study.warnings import period_label, unit_warnings


class Hour(NamedTuple):
    """One demand of a scenario: its only one, or a period's."""

    evaluator: Evaluator
    solver: Solver
    baseline: Evaluation
    refusal: RefusalError | None
    """Where it is proven that a search would find no feasible plan."""

    @property
    def scenario(self) -> Scenario:
        """Of this demand alone."""
        return self.evaluator.scenario

    @property
    def trips(self) -> dict[str, float]:
        """Those kept and those dropped, per hour."""
        demand = self.scenario.demand
        return {"kept": float(demand.trips.sum()), "dropped": demand.dropped}


@dataclass(frozen=True)
class Checkup:
    """A scenario's baselines and limits, looked over."""

    scenario: Scenario
    hours: list[Hour]
    """In the order of the day."""

    @classmethod
    def of(cls, scenario: Scenario) -> "Checkup":
        """Look a scenario over. Its `warnings` should already hold all of `input_warnings`."""
        budget = advice_budget()
        hours = []
        for evaluator in _evaluators(scenario):
            solver = solver_for(evaluator)
            hours.append(Hour(evaluator, solver, evaluator.baseline(), solver.refusal(budget)))
        return cls(scenario, hours)

    @property
    def periods(self) -> list[Hour]:
        """`hours`, if the scenario has periods."""
        return self.hours if self.scenario.periods else []

    @property
    def busiest(self) -> Hour:
        """The demand that puts the most passengers on a section."""
        return self._by_load[0]

    @property
    def feasibility(self) -> Literal["feasible", "infeasible", "unknown"]:
        """Whether every demand has a feasible plan, as far as the baselines and refusals show."""
        if any(hour.refusal and not hour.baseline.feasible for hour in self.hours):
            return "infeasible"
        return "feasible" if all(hour.baseline.feasible for hour in self.hours) else "unknown"

    @cached_property
    def nothing_can_run(self) -> bool:
        """The limits leave no plan, with extra services or without, and no doubtful unit is why."""
        is_stuck = any(hour.solver.nothing_can_run() for hour in self._by_load if hour.refusal)
        return is_stuck and not unit_warnings(self.scenario)

    @cached_property
    def findings(self) -> list[str]:
        """What only a checkup warns of. The advice in them takes a moment to work out."""
        refusals = [str(hour.refusal) for hour in self._by_load if hour.refusal]
        return refusals + [_breach(hour) for hour in self.hours if not hour.baseline.feasible]

    @property
    def warnings(self) -> list[str]:
        """The scenario's own, and then the findings."""
        return [*self.scenario.warnings, *self.findings]

    @cached_property
    def _by_load(self) -> list[Hour]:
        return sorted(self.hours, key=lambda hour: -hour.evaluator.section_loads.max())


def _evaluators(scenario: Scenario) -> list[Evaluator]:
    """A period may be empty, as long as the whole day gives each objective a scale."""
    if not scenario.periods:
        return [evaluator_for(scenario)]
    kind = evaluator_kind(scenario)
    evaluators = [kind(scenario.for_period(period.name)) for period in scenario.periods]
    baselines = [evaluator.weighted_score.baseline for evaluator in evaluators]
    require_scale(scenario, np.sum(baselines, axis=0).tolist())
    return evaluators


def _breach(hour: Hour) -> str:
    broken = hour.baseline.violations
    worst = max(broken, key=lambda violation: violation.amount / max(violation.allowed, 1e-9))
    return (
        f"{period_label(hour.scenario)}the baseline breaks {plural(len(broken), 'limit')}, so "
        f"scores compare plans with a service that is not allowed. The worst: {worst.message}."
    )
