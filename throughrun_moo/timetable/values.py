"""A timetable and its parts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.periods import Period
from throughrun_moo.domain.routes import Route
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.timetable.courses import Course


def gaps_s(times: Iterable[Ints]) -> Ints:
    """The gaps between the trains of several services together, once round the hour.

    Args:
        times: Each service's seconds past the hour.
    """
    merged = np.sort(np.concatenate(list(times)))
    return np.diff(merged, append=merged[:1] + HOUR_S)


@dataclass(frozen=True)
class Stream:
    """Trains that some passengers take the first of. They share a direction and a timing point."""

    courses: tuple[Course, ...]
    boardings: float
    """Passengers an hour."""

    @property
    def services(self) -> tuple[str, ...]:
        """The names of its services."""
        return tuple(course.service for course in self.courses)


@dataclass(frozen=True, eq=False)
class Pattern:
    """One plan's repeating hour. A period's hours count from its start."""

    period: Period | None
    evaluation: Evaluation
    times: Mapping[Course, Ints]
    """For each course that runs, the seconds past the hour at its timing point, in order."""
    streams: tuple[Stream, ...]
    trains: Mapping[str, int]
    """What each service needs to keep the pattern running, by its name."""
    wait_h: float
    """Passenger-hours in each hour."""

    @property
    def fleet_cars(self) -> int:
        """The cars in all its `trains`."""
        return sum(self.trains[service.name] * service.cars for service in self.evaluation.services)

    def gaps_s(self, stream: Stream) -> Ints:
        """The gaps between the trains of one of its streams."""
        return gaps_s(self.times[course] for course in stream.courses)


@dataclass(frozen=True)
class Trip:
    """One train's run from one end of its route to the other."""

    course: Course
    departure_s: int
    cars: int

    @property
    def arrival_s(self) -> int:
        """At its last station."""
        return self.departure_s + self.course.seconds[-1]

    @property
    def ready_s(self) -> int:
        """When its train can leave again."""
        return self.arrival_s + self.course.turnback_s

    @property
    def calls(self) -> list[tuple[str, int]]:
        """Each station, and the time there."""
        times = (self.departure_s + second for second in self.course.seconds)
        return list(zip(self.course.stations, times, strict=True))


@dataclass(frozen=True, eq=False)
class Timetable:
    """The trips of a plan or of a day's plans, and the trains that run them."""

    scenario: Scenario
    patterns: list[Pattern]
    """In a day, each holds at the timing points from its period's start until the next one's."""
    join_wait_h: float
    """The waiting that the changes of period add to the patterns' own. It can be negative."""
    spans: list[tuple[int, int]]
    """When trips leave their first stations."""
    courses: list[Course]
    """Up and down, for each of `routes`."""
    trips: list[Trip]
    """In order of departure."""
    workings: list[list[int]]
    """The trips of each train, from entering service to leaving it."""

    @property
    def routes(self) -> list[Route]:
        """Of the services that run in any period: the lines' own, and then the extra ones."""
        return routes_of(pattern.evaluation for pattern in self.patterns)

    @property
    def extent(self) -> tuple[int, int]:
        """The start of its first span, and the end of its last."""
        return self.spans[0][0], self.spans[-1][1]

    @property
    def model_fleet_cars(self) -> int:
        """W, as the model has it for the period that needs the most."""
        return max(pattern.evaluation.fleet_cars for pattern in self.patterns)


def routes_of(evaluations: Iterable[Evaluation]) -> list[Route]:
    """The different routes of several plans, with the lines' own first."""
    routes = dict.fromkeys(route for evaluation in evaluations for route in evaluation.routes)
    return sorted(routes, key=lambda route: route.kind != "own")
