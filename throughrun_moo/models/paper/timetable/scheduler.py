"""The paper's part in a timetable. It needs no search, and refuses a plan only with a proof."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats
from throughrun_moo.models.paper.timetable.joining import turns_s
from throughrun_moo.models.paper.timetable.ordering import THROUGH, first_times, line_headways
from throughrun_moo.timetable.courses import Course, courses_of
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.scheduler import Scheduler
from throughrun_moo.timetable.values import Handover, Pattern


class PaperScheduler(Scheduler):
    """Orders and joins the trains at the junction."""

    joins_need_mending = False
    shares_layouts = True

    def courses(self, scenario: Scenario, routes: Iterable[Route]) -> list[Course]:
        """The timing point is the junction."""
        junction = scenario.pair.junction
        return [
            replace(course, lead_s=course.seconds[course.stations.index(junction)])
            for course in courses_of(scenario, routes)
        ]

    def first_hour(
        self,
        scenario: Scenario,
        courses: Sequence[Course],
        frequencies: Sequence[int],
        passengers: Sequence[Floats],
        time_limit: float,
    ) -> Hour:
        """Both directions pass the junction alike, and no train is held."""
        by_service = list(frequencies[::2])
        if len(by_service) <= THROUGH:
            by_service.append(0)
        times = first_times(by_service, line_headways(scenario))
        departures = [
            np.sort((times[run // 2] - course.lead_s) % HOUR_S)
            for run, course in enumerate(courses)
        ]
        return Hour.unheld(courses, departures)

    def turns_s(
        self,
        scenario: Scenario,
        pattern: Pattern,
        courses: Sequence[Course],
        handover: Handover | None,
    ) -> dict[Course, int]:
        """A day's first period is placed too, so that it leaves room for the next."""
        if pattern.period is None:
            return dict.fromkeys(pattern.times, 0)
        cars = [cars for _, cars in pattern.evaluation.sizes]
        return turns_s(pattern.times, cars, courses, line_headways(scenario), handover)
