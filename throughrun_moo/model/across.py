"""One plan on many demands, such as every date's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.holding import LoadGrid
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.model.choice import evaluate_periods, evaluator_for, evaluator_kind
from throughrun_moo.model.evaluator import Evaluator


@dataclass(frozen=True)
class Trial:
    """The plan on one value's demand."""

    value: str
    trips: float
    evaluation: Evaluation
    growth: float | None
    """The share by which all trips can grow before a train is over the load limit.

    It is negative where one is over already, and None where nobody travels.
    """

    @property
    def overloaded(self) -> bool:
        """Whether a service is over the load limit."""
        return any(violation.is_overload for violation in self.evaluation.violations)


@dataclass(frozen=True, eq=False)
class TriedDay:
    """A day's plans on each value that their periods' demands spread over."""

    scenario: Scenario
    plans: list[Evaluation]
    """For each period, on its mean demand."""
    grid: LoadGrid


def try_day(scenario: Scenario, plans: Sequence[AnyPlan]) -> TriedDay:
    """Try a plan for each period of a scenario that was loaded across a column."""
    evaluators, found = evaluate_periods(scenario, plans)
    return TriedDay(scenario, found, load_grid(evaluators, found))


def try_across(scenario: Scenario, plan: AnyPlan, demands: Mapping[str, Demand]) -> list[Trial]:
    """A trial on each demand. Each score is against the baseline plan, run on the same demand.

    Args:
        scenario: Gives the network, the limits and the baseline plan.
        plan: The plan to try.
        demands: By the value, such as a date, that each belongs to.
    """
    baseline = evaluator_for(scenario).baseline().plan
    trials = []
    for value, demand in demands.items():
        own = replace(scenario, demand=demand, baseline=baseline)
        found = evaluator_kind(own)(own).evaluate(plan)
        load = found.max_load_factor  # it is proportional to the demand
        growth = scenario.operation.max_load_factor / load - 1 if load else None
        trials.append(Trial(value, float(demand.trips.sum()), found, growth))
    return trials


def load_grid(evaluators: Sequence[Evaluator], plans: Sequence[Evaluation]) -> LoadGrid:
    """The highest loads of a plan for each period, on the values that the demands spread over.

    Args:
        evaluators: One for each period, or just one.
        plans: One for each of those.
    """
    scenario = evaluators[0].scenario
    assert scenario.spread is not None
    loads = [one.highest_loads(plan) for one, plan in zip(evaluators, plans, strict=True)]
    return LoadGrid(scenario.spread.values, np.transpose(loads), scenario.operation.max_load_factor)
