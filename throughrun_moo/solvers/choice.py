"""The one place where an evaluator's model chooses its solver."""

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Restriction
from throughrun_moo.model.day import DayEvaluator
from throughrun_moo.model.evaluator import Evaluator
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.solvers.day.assembly import Days
from throughrun_moo.solvers.day.request import Request
from throughrun_moo.solvers.paper_plans.day import search_paper_day
from throughrun_moo.solvers.paper_plans.solver import PaperSolver
from throughrun_moo.solvers.solver import Solver


def solver_for(evaluator: Evaluator, restriction: Restriction | None = None) -> Solver:
    """The solver of an evaluator's scenario, within a `restriction` if there is one."""
    restriction = restriction or Restriction()
    if isinstance(evaluator, PaperEvaluator):
        return PaperSolver(evaluator, restriction)
    # These load numba, which is slow.
    from throughrun_moo.model.best_route.evaluator import NetworkEvaluator
    from throughrun_moo.solvers.network_plans.solver import NetworkSolver

    assert isinstance(evaluator, NetworkEvaluator)
    return NetworkSolver(evaluator, restriction)


def search_day(scenario: Scenario, request: Request) -> tuple[DayEvaluator[Evaluator], Days]:
    """The days that the search of a scenario's model finds, and the evaluator of their rows."""
    if scenario.model == "paper":
        return search_paper_day(scenario, request)
    from throughrun_moo.solvers.network_plans.day.search import search_network_day

    return search_network_day(scenario, request)
