"""How is this scenario understood, and can anything run? It takes no search."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from throughrun_moo.domain.errors import RefusalError, plural
from throughrun_moo.domain.plans.evaluation import Evaluation, faults, share_exceeded
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.track.routes import Route, own_route
from throughrun_moo.models.model import evaluator_for, model_for, solver_for
from throughrun_moo.models.solver import ExactReach, Solver
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.stopping import advice_budget
from throughrun_moo.study.answers.count_fit import CountFit, count_fit
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.warnings import (
    input_warnings,
    period_label,
    platform_warnings,
    unit_warnings,
    unsettled_warnings,
)

_BUSIEST_EACH_WAY = 2
_OTHER_SCALE = 1.5  # times the counts, or less by as much: no choice of routes explains that


class BusySection(NamedTuple):
    """One section of a line, in one direction."""

    line: str
    direction: str
    """Up or down, as in the imbalance U."""
    section: int
    ends: tuple[str, str]
    """In the direction of travel."""
    passengers: float
    """Per hour, on all its services together."""


@dataclass(frozen=True, eq=False)
class CheckedDemand:
    """One demand of a scenario: its only one, or a period's."""

    evaluator: Evaluator
    solver: Solver | None
    """None with a closure, under which only `improve` searches."""
    baseline: Evaluation
    refusal: RefusalError | None
    """Where it is proven that a search would find no feasible plan."""

    @property
    def scenario(self) -> Scenario:
        """Of this demand alone."""
        return self.evaluator.scenario

    @property
    def trips(self) -> dict[str, float]:
        """Per hour: those kept, those dropped, and any that the model counts apart."""
        return self.evaluator.trip_counts

    @property
    def candidates(self) -> dict[Route, bool]:
        """The routes for extra services, each with whether the limits let a train run it."""
        return self.solver.candidates if self.solver else {}

    @property
    def search_space(self) -> int | None:
        """The number of plans that a search could choose from."""
        return self.solver.space.size if self.solver else None

    @property
    def exact_reach(self) -> ExactReach:
        """How exact search would fare."""
        return self.solver.exact_reach if self.solver else "out of reach"

    @cached_property
    def busiest_sections(self) -> list[BusySection]:
        """For each line, its busiest sections up and then down. Shared track counts for each."""
        network = self.scenario.network
        found = []
        for line in network.lines:
            sections = np.array(own_route(network, line).sections)
            for turn, direction in enumerate(DIRECTIONS):
                ways = self.evaluator.up_ways[sections] ^ turn
                loads = self.evaluator.section_loads[ways, sections]
                for n in np.argsort(-loads, kind="stable")[:_BUSIEST_EACH_WAY]:
                    section = int(sections[n])
                    ends = network.as_travelled(ways[n], section)
                    found.append(BusySection(line.name, direction, section, ends, float(loads[n])))
        return found


@dataclass(frozen=True, eq=False)
class Check(ScenarioAnswer):
    """A scenario's baselines and limits, looked over."""

    scenario: Scenario
    demands: list[CheckedDemand] = field(repr=False)
    """In the order of the day."""

    @property
    def periods(self) -> list[CheckedDemand]:
        """`demands`, if the scenario has periods."""
        return self.demands if self.scenario.periods else []

    @property
    def busiest(self) -> CheckedDemand:
        """The demand that puts the most passengers on a section."""
        return self._by_load[0]

    @property
    def feasibility(self) -> Literal["feasible", "infeasible", "unknown"]:
        """Whether every demand has a feasible plan, as far as the baselines and refusals show."""
        broken = [demand for demand in self.demands if not demand.baseline.feasible]
        if any(demand.refusal for demand in broken):
            return "infeasible"
        return "unknown" if broken else "feasible"

    @cached_property
    def nothing_can_run(self) -> bool:
        """The limits leave no plan, with extra services or without, and no doubtful unit is why."""
        refused = [demand for demand in self._by_load if demand.refusal]
        is_stuck = any(one.solver and one.solver.nothing_can_run() for one in refused)
        return is_stuck and not unit_warnings(self.scenario, self._evaluators)

    @cached_property
    def counts(self) -> CountFit | None:
        """How well the baseline fits the scenario's counts, if it has any."""
        counts = self.scenario.counts
        for demand in self.demands:
            period = demand.scenario.period
            if counts and counts.period == (period.name if period else None):
                return count_fit(demand.evaluator, counts.rows)
        return None

    @cached_property
    def findings(self) -> list[str]:
        """What only a check warns of. The advice in them takes a moment to work out."""
        refusals = [str(demand.refusal) for demand in self._by_load if demand.refusal]
        broken = [demand for demand in self.demands if not demand.baseline.feasible]
        baselines = [demand.baseline for demand in self.demands]
        return [
            *refusals,
            *(_stranded_warning(one) for one in self.demands if one.baseline.stranded_trips),
            *map(_broken_baseline_warning, broken),
            *platform_warnings(self.scenario, baselines, "the baseline"),
            *self._count_warnings(),
        ]

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Those about the input, and then the `findings`."""
        unsettled = unsettled_warnings(demand.baseline for demand in self.demands)
        return (*input_warnings(self.scenario, self._evaluators), *unsettled, *self.findings)

    def _count_warnings(self) -> list[str]:
        stated = self.scenario.counts
        if stated and not self.counts:
            return [f"the counts are not compared, since period {stated.period!r} has no demand."]
        if self.counts is None or 1 / _OTHER_SCALE < 1 + self.counts.bias < _OTHER_SCALE:
            return []
        return [
            f"on the counted sections, the model has {1 + self.counts.bias:.2f} times the "
            "passengers of the counts. See that both are of the same time of day and of one "
            "direction, and check counts.hours and demand.hours."
        ]

    @property
    def _evaluators(self) -> list[Evaluator]:
        return [demand.evaluator for demand in self.demands]

    @cached_property
    def _by_load(self) -> list[CheckedDemand]:
        return sorted(self.demands, key=lambda demand: -demand.evaluator.section_loads.max())


def check(scenario: Scenario) -> Check:
    """Look over a scenario's demand, baselines, limits and counts, without a search.

    Args:
        scenario: Of one demand or with periods, in either model.

    Raises:
        InputError: If the scenario cannot be scored, such as for want of trips.
    """
    require_scenario(scenario)
    budget = advice_budget()
    demands = []
    for evaluator in _scaled_evaluators(scenario):
        solver = None if scenario.closed else solver_for(evaluator)
        refusal = solver.refusal(budget) if solver else None
        demands.append(CheckedDemand(evaluator, solver, evaluator.baseline(), refusal))
    return Check(scenario, demands)


def _scaled_evaluators(scenario: Scenario) -> list[Evaluator]:
    """A period may be empty, as long as the whole day gives each objective a scale."""
    if not scenario.periods:
        return [evaluator_for(scenario)]
    return list(DayEvaluator(scenario, model_for(scenario).evaluator).evaluators)


def _stranded_warning(demand: CheckedDemand) -> str:
    trips = plural(max(round(demand.baseline.stranded_trips), 1), "trip")
    return (
        f"{period_label(demand.scenario)}the closure leaves {trips} an hour with no way. improve "
        "looks for a service that gives them one."
    )


def _broken_baseline_warning(demand: CheckedDemand) -> str:
    worst = max(demand.baseline.violations, key=share_exceeded)
    limits = plural(len(faults(demand.baseline)), "limit")
    return (
        f"{period_label(demand.scenario)}the baseline breaks {limits}, so scores compare plans "
        f"with a service that is not allowed. The worst: {worst.message}."
    )
