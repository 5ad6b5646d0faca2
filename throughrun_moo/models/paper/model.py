"""The paper's model, as the rest of the package sees it."""

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.model import Model
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.search.day import search_paper_day
from throughrun_moo.models.paper.search.exact import MAX_PLANS
from throughrun_moo.models.paper.search.solver import PaperSolver
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.timetable.scheduler import Scheduler


def _scheduler() -> Scheduler:
    from throughrun_moo.models.paper.timetable.scheduler import PaperScheduler

    return PaperScheduler()


def _best_method(scenario: Scenario) -> str:
    return "exact" if PaperSpace(scenario).size <= MAX_PLANS else "ga"


MODEL = Model(
    evaluator=PaperEvaluator,
    solver=PaperSolver,
    search_day=search_paper_day,
    scheduler=_scheduler,
    best_method=_best_method,
    searches_extras_apart=True,
    day_scope="on one through route",
    counts="plans",
)
