"""What a way of making patterns must offer. The rest of the timetable knows no more of it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.routes import Route
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.evaluator import Evaluator
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.values import Pattern


@dataclass(frozen=True)
class Handover:
    """What a period inherits from those before it."""

    pattern: Pattern
    """Of the period before."""
    change_s: int
    """When the new period starts."""
    last_s: Mapping[Course, int]
    """When each course that has run last passed its timing point."""

    def ago_s(self, course: Course) -> float:
        """How long before the change a course last passed its timing point; infinite if never."""
        return self.change_s - self.last_s.get(course, -math.inf)


class PatternBuilder(ABC):
    """Makes the repeating hour of one plan."""

    @abstractmethod
    def __init__(self, evaluator: Evaluator, evaluation: Evaluation) -> None:
        """Prepare a plan, or raise `NoFeasiblePlanError` to say why its trains do not fit.

        Args:
            evaluator: Of a scenario with one demand.
            evaluation: A plan that it scored, within the limits on frequencies and turn-backs.
        """

    @classmethod
    @abstractmethod
    def timing_point(cls, scenario: Scenario, route: Route) -> str:
        """The station of a route at which patterns give its times."""

    @abstractmethod
    def pattern(self, courses: Sequence[Course], handover: Handover | None) -> Pattern:
        """The plan's hour, placed so that it keeps the headways.

        Args:
            courses: Those of the whole timetable, of which this plan may run only some.
            handover: The trains that it must follow, unless it is the first.
        """
