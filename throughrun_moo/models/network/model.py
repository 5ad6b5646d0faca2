"""The network model, as the rest of the package sees it."""

from throughrun_moo.models.model import Model
from throughrun_moo.models.network.changes.further import FurtherImprover
from throughrun_moo.models.network.changes.improver import NetworkImprover
from throughrun_moo.models.network.day.search import search_network_day
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.solver import NetworkSolver
from throughrun_moo.timetable.scheduler import Scheduler


def _scheduler() -> Scheduler:
    from throughrun_moo.models.network.scheduler import NetworkScheduler

    return NetworkScheduler()


MODEL = Model(
    evaluator=NetworkEvaluator,
    solver=NetworkSolver,
    search_day=search_network_day,
    scheduler=_scheduler,
    improver=NetworkImprover,
    further_search=FurtherImprover,
)
