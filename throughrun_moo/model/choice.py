"""The one place where a scenario's model chooses its evaluator."""

from collections.abc import Sequence

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.kinds import tuple_of
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.domain.services import Service
from throughrun_moo.model.evaluator import Evaluator
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator


def evaluate(scenario: Scenario, plan: AnyPlan) -> Evaluation:
    """Score one plan. If it is infeasible, the evaluation names each limit that it breaks.

    Args:
        scenario: Of one demand, in either model.
        plan: A `Plan`, or a list of `Service`. Either works in either model that can hold it.
    """
    if not isinstance(plan, Plan):
        plan = tuple_of("the plan", plan, Service)
    return evaluator_for(scenario).evaluate(plan)


def evaluate_periods(
    scenario: Scenario, plans: Sequence[AnyPlan]
) -> tuple[list[Evaluator], list[Evaluation]]:
    """The evaluator of each period, or of the one demand, and what it makes of its own plan.

    Unlike `evaluate`, it takes a period without passengers, whose plan has no score.
    """
    parts = [scenario.for_period(period.name) for period in scenario.periods] or [scenario]
    evaluators = [evaluator_kind(part)(part) for part in parts]
    return evaluators, [one.evaluate(plan) for one, plan in zip(evaluators, plans, strict=True)]


def evaluator_for(scenario: Scenario) -> Evaluator:
    """The evaluator of a scenario whose baseline gives every weighted objective a scale."""
    return evaluator_kind(scenario).of(scenario)


def evaluator_kind(scenario: Scenario) -> type[Evaluator]:
    """The class that evaluates a scenario's model."""
    if scenario.model == "paper":
        return PaperEvaluator
    from throughrun_moo.model.best_route.evaluator import NetworkEvaluator  # numba is slow to load

    return NetworkEvaluator
