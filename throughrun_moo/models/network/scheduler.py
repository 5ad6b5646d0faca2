"""The network model's part in a timetable."""

from collections.abc import Iterable, Sequence

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats
from throughrun_moo.timetable.courses import Course, courses_of, headways_s
from throughrun_moo.timetable.first_hour import first_hour
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.joining import turn_s, with_timing_points
from throughrun_moo.timetable.scheduler import Scheduler
from throughrun_moo.timetable.values import Handover, Pattern


class NetworkScheduler(Scheduler):
    """Takes the steps that work on any track."""

    joins_need_mending = True
    shares_layouts = False

    def courses(self, scenario: Scenario, routes: Iterable[Route]) -> list[Course]:
        """In a day, courses that share track share a timing point. Else it is the first station."""
        courses = courses_of(scenario, routes)
        return with_timing_points(courses) if scenario.periods else courses

    def first_hour(
        self,
        scenario: Scenario,
        courses: Sequence[Course],
        frequencies: Sequence[int],
        passengers: Sequence[Floats],
        time_limit: float,
    ) -> Hour:
        """By periodic event scheduling, with holds if it must be."""
        return first_hour(scenario, courses, frequencies, passengers, time_limit)

    def turns_s(
        self,
        scenario: Scenario,
        pattern: Pattern,
        courses: Sequence[Course],
        handover: Handover | None,
    ) -> dict[Course, int]:
        """All courses are turned alike, and those of the first period not at all."""
        seconds = turn_s(pattern, handover, headways_s(scenario)) if handover else 0
        return dict.fromkeys(pattern.times, seconds)
