"""Makes the repeating hour of one plan: a first hour that keeps the headways, and then a polish."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.checks import USUAL_TIME_LIMIT
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.types import Floats
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.timetable.courses import Course, headways_s
from throughrun_moo.timetable.hour import Parts
from throughrun_moo.timetable.polish.kernel.arrays import Sizes
from throughrun_moo.timetable.polish.layout import lay_out
from throughrun_moo.timetable.polish.outcome import pattern_of
from throughrun_moo.timetable.polish.polisher import Polisher
from throughrun_moo.timetable.scheduler import Scheduler
from throughrun_moo.timetable.values import Handover, Pattern


class _Riders(NamedTuple):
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
        self._scenario = scenario = evaluator.scenario
        self._scheduler = scheduler
        self.courses = courses
        frequencies = [frequency for frequency, _ in evaluation.sizes for _way in range(2)]
        self._riders: _Riders = alike._riders if alike else _riders(evaluator, evaluation)
        passengers = self._riders.passengers
        first = scheduler.first_hour(scenario, courses, frequencies, passengers, time_limit)
        if alike:
            layout = alike.polisher.layout
        else:
            parts = Parts(courses, first.hold_stops)
            layout = lay_out(parts, headways_s(scenario), evaluator.strategies(evaluation))
        cars = np.repeat([cars for _, cars in evaluation.sizes], 2)
        sizes = Sizes(
            frequencies=np.array(frequencies),
            cars=cars,
            places=cars * self._riders.car_places,
            held_riders=layout.parts.at_holds(self._riders.passengers),
        )
        self.polisher: Polisher = Polisher(scenario, evaluation, sizes, layout, first)

    def pattern(self, courses: Sequence[Course], handover: Handover | None) -> Pattern:
        """The plan's hour after the whole polish, placed so that it keeps the headways.

        Args:
            courses: Those of the whole timetable, of which this plan may run only some.
            handover: The trains that it must follow, unless it is the first.
        """
        own = self.courses
        hour = self.polisher.finish()
        hour = hour.turned(own, [-hour.departures[0][0]] * len(own))
        pattern = pattern_of(self.polisher, hour)
        turns_s = self._scheduler.turns_s(self._scenario, pattern, courses, handover)
        if not any(turns_s.values()):
            return pattern
        return pattern_of(self.polisher, hour.turned(own, [turns_s[course] for course in own]))


def _riders(evaluator: Evaluator, evaluation: Evaluation) -> _Riders:
    loads = evaluator.loads(evaluation)
    per_car = [
        one.places / math.prod(size) for one, size in zip(loads, evaluation.sizes, strict=True)
    ]
    ways = [way for one in loads for way in (one.passengers[0], one.passengers[1][::-1])]
    return _Riders(ways, np.repeat(per_car, 2))
