"""The repeating hour of one plan: a first hour that keeps the headways, and then its spacing.

A `PatternBuilder` makes it. A `Screen` tries many plans, and gives up early on the hopeless.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.checks import USUAL_TIME_LIMIT
from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.timetable.courses import Course, headways_s
from throughrun_moo.timetable.hour import RunParts
from throughrun_moo.timetable.scheduler import Scheduler
from throughrun_moo.timetable.spacing.kernel.arrays import Sizes
from throughrun_moo.timetable.spacing.layout import lay_out
from throughrun_moo.timetable.spacing.spacer import Excess, Spacer, pattern_of
from throughrun_moo.timetable.values import Handover, Pattern


class _RunLoads(NamedTuple):
    """What the model says of each run."""

    passengers: list[Floats]
    """On each section, in an hour. They serve only to weigh holds."""
    car_places: Floats


class PatternBuilder:
    """The same plan always gives the same pattern.

    Args:
        evaluator: Of a scenario with one demand.
        evaluation: A plan that it scored, within the limits on frequencies and turn-backs.
        courses: Of that plan's runs.
        scheduler: Of its model.
        time_limit: As for `build_timetable`.
        alike: Of another plan on those courses, whose riders choose alike, and with no holds.

    Raises:
        NoFeasiblePlanError: It says why the plan's trains do not fit.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        evaluation: Evaluation,
        courses: Sequence[Course],
        scheduler: Scheduler,
        time_limit: float = USUAL_TIME_LIMIT,
        alike: "PatternBuilder | None" = None,
    ) -> None:
        scenario = evaluator.scenario
        self._scenario = scenario
        self._scheduler = scheduler
        self.courses = courses
        self._loads: _RunLoads = alike._loads if alike else _run_loads(evaluator, evaluation)
        passengers = self._loads.passengers
        frequencies = np.repeat([frequency for frequency, _ in evaluation.sizes], 2)
        cars = np.repeat([cars for _, cars in evaluation.sizes], 2)

        trains = frequencies.tolist()
        first = scheduler.first_hour(scenario, courses, trains, passengers, time_limit)
        if alike:
            layout = alike.spacer.layout
        else:
            parts = RunParts(courses, first.hold_stops)
            layout = lay_out(parts, headways_s(scenario), evaluator.strategies(evaluation))
        sizes = Sizes(
            frequencies=frequencies,
            cars=cars,
            places=cars * self._loads.car_places,
            held_riders=layout.parts.at_holds(passengers),
        )
        self.spacer: Spacer = Spacer(scenario, evaluation, sizes, layout, first)

    def pattern(self, courses: Sequence[Course], handover: Handover | None) -> Pattern:
        """The plan's hour after all rounds of spacing, placed so that it keeps the headways.

        Args:
            courses: Those of the whole timetable, of which this plan may run only some.
            handover: The trains that it must follow, unless it is the first.
        """
        own = self.courses
        hour = self.spacer.finish()
        first_departure_s = hour.departures[0][0]
        hour = hour.turned(own, [-first_departure_s] * len(own))
        pattern = pattern_of(self.spacer, hour)
        turns_s = self._scheduler.turns_s(self._scenario, pattern, courses, handover)
        if not any(turns_s.values()):
            return pattern
        placed = hour.turned(own, [turns_s[course] for course in own])
        return pattern_of(self.spacer, placed)


def _run_loads(evaluator: Evaluator, evaluation: Evaluation) -> _RunLoads:
    passengers = []
    car_places = []
    for loads, (frequency, cars) in zip(evaluator.loads(evaluation), evaluation.sizes, strict=True):
        up, down = loads.passengers
        passengers += [up, down[::-1]]
        car_places.append(loads.places / (frequency * cars))
    return _RunLoads(passengers, np.repeat(car_places, 2))


class ScreenedPlan(NamedTuple):
    """A plan, with the spacing of its trains as far as that has gone."""

    plan: Evaluation
    builder: PatternBuilder

    @property
    def excess(self) -> Excess:
        """Once it is none, the finished timetable keeps the limits too."""
        return self.builder.spacer.excess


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

    def trial(self, plan: Evaluation, marks: Sequence[float]) -> ScreenedPlan | None:
        """Space a plan's trains until they keep the limits. None if no timetable is found.

        Args:
            plan: A feasible one.
            marks: The plan is given up if, after its nth round, an excess is above the nth.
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
        spacer = builder.spacer
        if self._scheduler.shares_layouts:
            self._by_routes[plan.routes] = builder
        remaining = iter(marks)
        while any(spacer.excess) and spacer.go_on():
            if max(spacer.excess) > next(remaining, math.inf):
                break
        return ScreenedPlan(plan, builder)
