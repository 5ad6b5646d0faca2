"""Tries many plans for a timetable that keeps the limits, and gives up early on the hopeless."""

from collections.abc import Sequence
from typing import NamedTuple

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.timetable.builder import PatternBuilder
from throughrun_moo.timetable.polish.polisher import Excess
from throughrun_moo.timetable.scheduler import Scheduler


class Trial(NamedTuple):
    """A plan, with the polish of its timetable as far as that has gone."""

    plan: Evaluation
    builder: PatternBuilder

    @property
    def excess(self) -> Excess:
        """Once it is none, the finished timetable keeps the limits too."""
        return self.builder.polisher.excess


class Screen:
    """It takes the very steps that `build_timetable` would, so what passes here passes there.

    Args:
        evaluator: Of a scenario with one demand.
        scheduler: Of its model.
    """

    def __init__(self, evaluator: Evaluator, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._evaluator = evaluator
        self._by_routes: dict[tuple[Route, ...], PatternBuilder] = {}

    def trial(self, plan: Evaluation, marks: Sequence[float]) -> Trial | None:
        """Polish a plan until it keeps the limits. None if no timetable of it is found.

        Args:
            plan: A feasible one.
            marks: The polish is given up if, after its nth round, an excess is above the nth.
        """
        scenario = self._evaluator.scenario
        alike = self._by_routes.get(plan.routes)
        if alike is None:
            plan = self._evaluator.evaluate(plan.plan)  # with its routes as a given plan has them
        courses = alike.courses if alike else self._scheduler.courses(scenario, plan.routes)
        try:
            builder = PatternBuilder(self._evaluator, plan, courses, self._scheduler, alike=alike)
        except NoFeasiblePlanError:
            return None
        polisher = builder.polisher
        if self._scheduler.shares_layouts:
            self._by_routes[plan.routes] = builder
        remaining = iter(marks)
        while any(polisher.excess) and polisher.go_on():
            if max(polisher.excess) > next(remaining, float("inf")):
                break
        return Trial(plan, builder)
