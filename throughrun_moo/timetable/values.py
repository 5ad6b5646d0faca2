"""A timetable and its parts."""

from dataclasses import dataclass

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.scenario import Period, Scenario
from throughrun_moo.timetable.courses import Course


@dataclass(frozen=True, eq=False)
class Pattern:
    """One plan's repeating hour. Times are at the junction, in seconds past the hour.

    A period's hours count from its start.
    """

    period: Period | None
    evaluation: Evaluation
    forward: list[Ints]
    """For each service."""
    back: list[Ints]
    trains: tuple[int, ...]
    """What each service needs to keep the pattern running."""
    wait_h: float

    @property
    def fleet_cars(self) -> int:
        return sum(
            n * cars for n, cars in zip(self.trains, self.evaluation.paper_plan.cars, strict=True)
        )


@dataclass(frozen=True)
class Trip:
    course: Course
    departure_s: int
    cars: int

    @property
    def arrival_s(self) -> int:
        return self.departure_s + self.course.seconds[-1]

    @property
    def ready_s(self) -> int:
        """When its train can leave again."""
        return self.arrival_s + self.course.turnback_s

    @property
    def calls(self) -> list[tuple[str, int]]:
        times = (self.departure_s + second for second in self.course.seconds)
        return list(zip(self.course.stations, times, strict=True))


@dataclass(frozen=True, eq=False)
class Timetable:
    scenario: Scenario
    patterns: list[Pattern]
    """In a day, each holds at the junction from its period's start until the next one's."""
    join_wait_h: float
    """The waiting that the changes of period add to the patterns' own. It can be negative."""
    spans: list[tuple[int, int]]
    """When trips leave their first stations."""
    courses: list[tuple[Course, Course]]
    trips: list[Trip]
    """In order of departure."""
    workings: list[list[int]]
    """The trips of each train, from entering service to leaving it."""
