"""The repeating hour of one plan: a first hour that keeps the headways, and then its spacing.

A `PatternBuilder` makes it. A `Screen` tries many plans, and gives up early on the hopeless.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.checks import MAX_TIMETABLE_SIZE, USUAL_TIME_LIMIT
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import trains_in_cycle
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
        InputError: If the plan is beyond the size limit.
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
        _require_size(scenario, evaluation)
        self._evaluator = evaluator
        self._evaluation = evaluation
        self._scheduler = scheduler
        self.courses = courses
        self._layout = alike.spacer.layout if alike else None
        self._loads: _RunLoads = alike._loads if alike else _run_loads(evaluator, evaluation)
        self._frequencies = np.repeat([frequency for frequency, _ in evaluation.sizes], 2)
        self._first = scheduler.first_hour(
            scenario, courses, self._frequencies.tolist(), self._loads.passengers, time_limit
        )

    @cached_property
    def spacer(self) -> Spacer:
        """It is made only on use, since its riders take much room."""
        scenario = self._evaluator.scenario
        plan = self._evaluation
        layout = self._layout
        if layout is None:
            parts = RunParts(self.courses, self._first.hold_stops)
            layout = lay_out(parts, headways_s(scenario), self._evaluator.strategies(plan))
        cars = np.repeat([cars for _, cars in plan.sizes], 2)
        runs = zip(self.courses, self._frequencies.tolist(), strict=True)
        sizes = Sizes(
            frequencies=self._frequencies,
            in_cycle=np.array([trains_in_cycle(scenario, run.route, f) for run, f in runs]),
            cars=cars,
            places=cars * self._loads.car_places,
            held_riders=layout.parts.at_holds(self._loads.passengers),
        )
        return Spacer(scenario, plan, sizes, layout, self._first)

    def pattern(
        self, courses: Sequence[Course], handover: Handover | None, progress: Progress | None = None
    ) -> Pattern:
        """The plan's hour after all rounds of spacing, placed so that it keeps the headways.

        Args:
            courses: Those of the whole timetable, of which this plan may run only some.
            handover: The trains that it must follow, unless it is the first.
            progress: Hears the share of the spacing that is done.
        """
        own = self.courses
        hour = self.spacer.finish(progress)
        first_departure_s = hour.departures[0][0]
        hour = hour.turned(own, [-first_departure_s] * len(own))
        pattern = pattern_of(self.spacer, hour)
        turns_s = self._scheduler.turns_s(self._evaluator.scenario, pattern, courses, handover)
        if not any(turns_s.values()):
            return pattern
        placed = hour.turned(own, [turns_s[course] for course in own])
        return pattern_of(self.spacer, placed)


def _require_size(scenario: Scenario, plan: Evaluation) -> None:
    """Riders may board each service at each of its stops, for each station, and that takes room."""
    stops = sum(len(route.stations) for route in plan.routes)
    stations = len(scenario.network.names)
    if stops * stations > MAX_TIMETABLE_SIZE:
        raise InputError(
            f"{scenario.place}: this plan is too large to timetable. Its {len(plan.routes):,} "
            f"services have {stops:,} stops in all, and on {stations:,} stations the limit is "
            f"{MAX_TIMETABLE_SIZE // stations:,}. Merge services that run nearly the same route, "
            "or timetable a part of the network."
        )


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
