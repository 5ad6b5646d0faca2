"""How good is this plan?"""

from throughrun_moo.domain.checks import tuple_of
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.models.model import evaluator_for, solver_for
from throughrun_moo.search.stopping import to_the_end
from throughrun_moo.study.comparisons import comparisons
from throughrun_moo.study.result import Result


def evaluate(scenario: Scenario, plan: AnyPlan) -> Evaluation:
    """Score one plan. If it is infeasible, the evaluation names each limit that it breaks.

    Args:
        scenario: Of one demand, in either model.
        plan: A `Plan`, or a list of `Service`. Either works in either model that can hold it.
    """
    if not isinstance(plan, Plan):
        plan = tuple_of("the plan", plan, Service)
    return evaluator_for(scenario).evaluate(plan)


def assess(scenario: Scenario, plan: AnyPlan) -> Result:
    """A given plan, beside everything that a found plan is compared with."""
    evaluator = evaluator_for(scenario)
    given = evaluator.evaluate(plan)
    own = solver_for(evaluator).independent("weighted", to_the_end())
    return Result(
        kind="evaluate",
        method="evaluate",
        plans=(given,),
        evaluations=1,
        **comparisons(evaluator, given, evaluator.best_first(own.rows), own.is_proven),
    )
