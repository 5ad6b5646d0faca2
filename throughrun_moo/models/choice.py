"""The one place where a scenario's model chooses its evaluator."""

from collections.abc import Sequence

from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.search.day import search_paper_day
from throughrun_moo.models.paper.search.solver import PaperSolver
from throughrun_moo.models.solver import Solver
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.day.assembly import Days
from throughrun_moo.search.day.request import Request
from throughrun_moo.search.settings import Restriction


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
    from throughrun_moo.models.network.evaluator import NetworkEvaluator  # numba is slow to load

    return NetworkEvaluator


def solver_for(evaluator: Evaluator, restriction: Restriction | None = None) -> Solver:
    """The solver of an evaluator's scenario, within a `restriction` if there is one."""
    restriction = restriction or Restriction()
    if isinstance(evaluator, PaperEvaluator):
        return PaperSolver(evaluator, restriction)
    # These load numba, which is slow.
    from throughrun_moo.models.network.evaluator import NetworkEvaluator
    from throughrun_moo.models.network.search.solver import NetworkSolver

    assert isinstance(evaluator, NetworkEvaluator)
    return NetworkSolver(evaluator, restriction)


def search_day(scenario: Scenario, request: Request) -> tuple[DayEvaluator[Evaluator], Days]:
    """The days that the search of a scenario's model finds, and the evaluator of their rows."""
    if scenario.model == "paper":
        return search_paper_day(scenario, request)
    from throughrun_moo.models.network.day.search import search_network_day

    return search_network_day(scenario, request)
