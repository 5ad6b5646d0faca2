"""The network model, as the rest of the package sees it."""

from throughrun_moo.models.improver import Fleet
from throughrun_moo.models.model import Model
from throughrun_moo.models.network.changes.express_search import ExpressImprover
from throughrun_moo.models.network.changes.further import FurtherImprover
from throughrun_moo.models.network.changes.improver import NetworkImprover
from throughrun_moo.models.network.day.search import search_network_day
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.express_search import ExpressSolver
from throughrun_moo.models.network.search.solver import NetworkSolver
from throughrun_moo.search.settings import Restriction
from throughrun_moo.timetable.scheduler import Scheduler


def _scheduler() -> Scheduler:
    from throughrun_moo.models.network.scheduler import NetworkScheduler

    return NetworkScheduler()


def _solver(evaluator: NetworkEvaluator, restriction: Restriction) -> NetworkSolver:
    extra = evaluator.scenario.extra_allowed
    solver = ExpressSolver if extra.express and extra.most else NetworkSolver
    return solver(evaluator, restriction)


def _improver(
    evaluator: NetworkEvaluator, changes: int, caps: Fleet, seconds_for_routes: float
) -> NetworkImprover:
    improver = ExpressImprover if evaluator.scenario.extra_allowed.express else NetworkImprover
    return improver(evaluator, changes, caps, evaluator.candidates(seconds_for_routes))


MODEL = Model(
    evaluator=NetworkEvaluator,
    solver=_solver,
    search_day=search_network_day,
    scheduler=_scheduler,
    improver=_improver,
    further_search=FurtherImprover,
)
