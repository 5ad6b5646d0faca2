"""The steps of a timetable that a model takes in its own way."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.values import Handover, Pattern


class Scheduler(ABC):
    """Finds a first hour that keeps the headways, and places each period's hour in the day."""

    joins_need_mending: ClassVar[bool]
    """Whether `turns_s` can leave conflicts or long gaps, so that single trips must give way."""
    shares_layouts: ClassVar[bool]
    """Whether riders choose alike, and no train is held, in all plans with the same routes."""

    @abstractmethod
    def courses(self, scenario: Scenario, routes: Iterable[Route]) -> list[Course]:
        """The `courses_of` some services, each with its timing point.

        Args:
            scenario: Of one demand, or of a day.
            routes: Of all the services that run in it.
        """

    @abstractmethod
    def first_hour(
        self,
        scenario: Scenario,
        courses: Sequence[Course],
        frequencies: Sequence[int],
        passengers: Sequence[Floats],
        time_limit: float,
    ) -> Hour:
        """An hour that keeps every headway.

        Args:
            scenario: Of one demand.
            courses: Of a plan's runs.
            frequencies: Of the same, within the sections' limits.
            passengers: Of the same, on each section in an hour.
            time_limit: For a search, on each set of runs that meet.

        Raises:
            NoFeasiblePlanError: If none exists, or none was found in time.
        """

    @abstractmethod
    def turns_s(
        self,
        scenario: Scenario,
        pattern: Pattern,
        courses: Sequence[Course],
        handover: Handover | None,
    ) -> dict[Course, int]:
        """For each course of a pattern, the seconds to add to its times so that it joins best.

        Args:
            scenario: Of the pattern's demand.
            pattern: With its trains spaced.
            courses: Those of the whole timetable, of which the pattern may run only some.
            handover: The trains that it must follow, unless it is the first.
        """
