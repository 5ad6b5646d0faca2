"""One plan on many demands, such as every date's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.model.choice import evaluator_for, evaluator_kind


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
