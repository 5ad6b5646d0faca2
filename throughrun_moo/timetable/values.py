"""A timetable and its parts."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.periods import Period
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Ints
from throughrun_moo.timetable.courses import Course, RouteStep, headways_s

MOST_MOVED_S = 240
"""How far a trip may be moved at a change of period."""


def gaps_s(times: Iterable[Ints]) -> Ints:
    """The gaps between the trains of several services together, once round the hour.

    Args:
        times: Each service's seconds past the hour.
    """
    merged = np.sort(np.concatenate(list(times)))
    return np.diff(merged, append=merged[:1] + HOUR_S)


class Stream(NamedTuple):
    """Trains that some passengers take the first of."""

    courses: tuple[Course, ...]
    boardings: float
    """Passengers an hour."""


class Hole(NamedTuple):
    """A gap between two trips of a course at a change of period, which is too long and stays so."""

    course: Course
    start_s: int
    end_s: int


class Call(NamedTuple):
    """A train at a station. It leaves later than it arrives only where it is held."""

    station: str
    arrival_s: int
    departure_s: int


@dataclass(frozen=True)
class Trip:
    """One train's run from one end of its route to the other."""

    course: Course
    departure_s: int
    cars: int
    holds_s: tuple[int, ...]
    """At each station."""
    passengers: tuple[float, ...]
    """On each section."""
    places: float
    moved_s: int = 0
    """How much later than its pattern says it leaves, to keep the headway at a change of period."""
    is_added: bool = False
    """It is in no pattern, and closes a gap at a change of period."""

    @property
    def slot(self) -> "Trip":
        """What it has in common with its repeats in other hours."""
        return replace(self, departure_s=0, moved_s=0, is_added=False)

    @property
    def planned_s(self) -> int:
        """When its pattern has it leave."""
        return self.departure_s - self.moved_s

    @property
    def arrival_s(self) -> int:
        """At its last station."""
        return self.departure_s + self.course.seconds[-1] + sum(self.holds_s)

    @property
    def ready_s(self) -> int:
        """When its train can leave again."""
        return self.arrival_s + self.course.turnback_s

    @property
    def calls(self) -> list[Call]:
        """At each station where it stops."""
        return [call for call in self.passings if call.station not in self.course.route.skips]

    @property
    def passings(self) -> list[Call]:
        """At each station, whether it stops or not."""
        calls = []
        start_s = self.departure_s
        course = self.course
        for station, run_s, hold_s in zip(
            course.stations, course.seconds, self.holds_s, strict=True
        ):
            calls.append(Call(station, start_s + run_s, start_s + run_s + hold_s))
            start_s += hold_s
        return calls

    @property
    def entries_s(self) -> list[tuple[RouteStep, int]]:
        """Each of its sections, and when it enters that."""
        return [(step, enters_s) for step, enters_s, _ in self.crossings_s]

    @property
    def crossings_s(self) -> list[tuple[RouteStep, int, int]]:
        """The same, and when it reaches the section's far end."""
        sections = zip(self.course.route.steps, pairwise(self.passings), strict=True)
        return [(step, start.departure_s, end.arrival_s) for step, (start, end) in sections]

    @property
    def max_load_factor(self) -> float:
        """On its fullest section."""
        return max(self.passengers) / self.places

    @property
    def fullest_section(self) -> tuple[str, str]:
        """In the direction of travel."""
        stop = self.passengers.index(max(self.passengers))
        return self.course.stations[stop], self.course.stations[stop + 1]

    def is_over(self, load_factor: float) -> bool:
        """Whether it exceeds a load factor anywhere, by more than rounding."""
        return self.max_load_factor > load_factor + TOLERANCE

    def hours_over(self, load_factor: float) -> float:
        """The passenger-hours of those on board who exceed a load factor."""
        excess = np.array(self.passengers) - load_factor * self.places
        excess[excess <= TOLERANCE * self.places] = 0
        return float(excess @ np.diff(self.course.seconds)) / HOUR_S


@dataclass(frozen=True, eq=False)
class Pattern:
    """One plan's repeating hour. A period's hours count from its start."""

    period: Period | None
    evaluation: Evaluation
    trips: tuple[Trip, ...]
    """Those that pass their timing points within the hour, course by course and in order."""
    streams: tuple[Stream, ...]
    trains: Mapping[str, int]
    """What each service needs to keep the pattern running, by its name."""
    wait_h: float
    """Passenger-hours on platforms, in each hour."""
    standing_h: float
    """Passenger-hours in each hour on trains that are held, or that stand at a ring's start."""

    @cached_property
    def times(self) -> dict[Course, Ints]:
        """For each course that runs, the seconds past the hour at its timing point, in order."""
        times = {}
        for course, trips in groupby(self.trips, lambda trip: trip.course):
            departures_s = np.array([trip.departure_s for trip in trips])
            times[course] = departures_s + course.lead_s
        return times

    @cached_property
    def gaps_s(self) -> dict[Course, Ints]:
        """For each course that runs, the gaps between its trains."""
        return {course: gaps_s([times]) for course, times in self.times.items()}

    @property
    def is_uneven(self) -> bool:
        """Whether the gaps of some course differ by more than rounding."""
        return any(np.ptp(gaps) > 1 for gaps in self.gaps_s.values())

    @property
    def trunk_gaps_s(self) -> dict[tuple[str, ...], dict[RouteStep, Ints]]:
        """For services that share track, the gaps between all their trains on each section.

        A set of services is left out if all of them share another section with one more.
        """
        entering: dict[RouteStep, list[tuple[str, int]]] = defaultdict(list)
        for trip in self.trips:
            for step, second in trip.entries_s:
                entering[step].append((trip.course.service, second % HOUR_S))
        by_services: dict[tuple[str, ...], dict[RouteStep, Ints]] = defaultdict(dict)
        for step, trains in entering.items():
            services = tuple(dict.fromkeys(service for service, _ in trains))
            seconds = np.array([second for _, second in trains])
            by_services[services][step] = gaps_s([seconds])

        def is_trunk(services: tuple[str, ...]) -> bool:
            is_within_another = any(set(services) < set(others) for others in by_services)
            return len(services) > 1 and not is_within_another

        return {services: gaps for services, gaps in by_services.items() if is_trunk(services)}

    @property
    def fleet_cars(self) -> int:
        """The cars in all its `trains`."""
        return sum(self.trains[service.name] * service.cars for service in self.evaluation.services)

    @property
    def fleet_trains(self) -> int:
        """All its `trains`."""
        return sum(self.trains.values())

    @property
    def fullest(self) -> Trip:
        """The trip with the highest load factor."""
        return max(self.trips, key=lambda trip: trip.max_load_factor)

    def hours_over(self, load_factor: float) -> float:
        """As for a `Trip`, in each hour."""
        return sum(trip.hours_over(load_factor) for trip in self.trips)


@dataclass(frozen=True)
class Handover:
    """What a period inherits from those before it."""

    pattern: Pattern
    """Of the period before."""
    change_s: int
    """When the new period starts."""
    last_s: Mapping[Course, int]
    """When each course that has run last passed its timing point."""
    trips: Sequence[Trip]
    """Those that have passed their timing points."""

    @property
    def is_seamless(self) -> bool:
        """Whether the period before ends as the new one starts."""
        return self.pattern.period is not None and self.pattern.period.end_s == self.change_s

    def ago_s(self, course: Course) -> float:
        """How long before the change a course last passed its timing point; infinite if never."""
        return self.change_s - self.last_s.get(course, -math.inf)

    def least_ago_s(self, courses: Iterable[Course]) -> float:
        """The same for the last train of several courses."""
        return min(map(self.ago_s, courses))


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
    left_out: Sequence[Trip] = ()
    """Trips of the patterns for which a change of period leaves no room."""
    holes: Sequence[Hole] = ()

    @property
    def routes(self) -> list[Route]:
        """Of the services that run in any period: the lines' own, and then the extra ones."""
        return routes_of(pattern.evaluation for pattern in self.patterns)

    @property
    def extent(self) -> tuple[int, int]:
        """The start of its first span, and the end of its last."""
        return self.spans[0][0], self.spans[-1][1]

    @property
    def demand_span(self) -> tuple[int, int] | None:
        """The time of day that its one demand is of, where that is known. A day has none."""
        scenario = self.scenario
        if scenario.period:
            return scenario.period.start_s, scenario.period.end_s
        return None if scenario.periods else scenario.demand.span

    @property
    def headways_s(self) -> list[int]:
        """The least gap that its trains keep on each section."""
        return headways_s(self.scenario)

    @property
    def moved(self) -> list[Trip]:
        """The trips that a change of period has moved."""
        return [trip for trip in self.trips if trip.moved_s]

    @property
    def added(self) -> list[Trip]:
        """The trips that close a gap at a change of period."""
        return [trip for trip in self.trips if trip.is_added]

    @property
    def fleet_cars(self) -> int:
        """Enough to keep any one pattern running, and for the changes between them."""
        return max(self.steady_fleet_cars, self.most_cars_at_once)

    @property
    def steady_fleet_cars(self) -> int:
        """Enough to keep any one pattern running."""
        return max(pattern.fleet_cars for pattern in self.patterns)

    @property
    def most_cars_at_once(self) -> int:
        """In service."""
        return self._most_at_once(lambda trip: trip.cars)

    @property
    def fleet_trains(self) -> int:
        """As `fleet_cars`."""
        steady = max(pattern.fleet_trains for pattern in self.patterns)
        return max(steady, self._most_at_once(lambda _: 1))

    def _most_at_once(self, size: Callable[[Trip], int]) -> int:
        """A train is in service from its first departure until it has turned after its last."""
        changes = []
        for working in self.workings:
            first = self.trips[working[0]]
            last = self.trips[working[-1]]
            changes += [(first.departure_s, size(first)), (last.ready_s, -size(last))]
        in_service = accumulate(change for _, change in sorted(changes))
        return max(in_service, default=0)

    @property
    def model_fleet_cars(self) -> int:
        """W, as the model has it for the period that needs the most."""
        return max(pattern.evaluation.fleet_cars for pattern in self.patterns)

    @property
    def fullest_pattern(self) -> Pattern:
        """The one with the fullest train."""
        return max(self.patterns, key=lambda pattern: pattern.fullest.max_load_factor)

    @property
    def is_overloaded(self) -> bool:
        """Whether a train of some pattern exceeds the limit on one train."""
        return self.fullest_pattern.fullest.is_over(self.scenario.operation.train_load_limit)

    @property
    def overloaded_trips(self) -> list[Trip]:
        """Those of `trips` that exceed the limit on one train."""
        limit = self.scenario.operation.train_load_limit
        return [trip for trip in self.trips if trip.is_over(limit)]

    @property
    def model_max_load_factor(self) -> float:
        """The model's highest load in any period, which is a mean over the hour."""
        return max(pattern.evaluation.max_load_factor for pattern in self.patterns)

    @property
    def wait_h(self) -> float:
        """The `total` of passenger-hours on platforms, with what the changes of period add."""
        return self.total(lambda pattern: pattern.wait_h) + self.join_wait_h

    @property
    def model_wait_h(self) -> float:
        """The `total` of passenger-hours on platforms, as the model has them."""
        return self.total(lambda pattern: pattern.evaluation.wait_h)

    @property
    def standing_h(self) -> float:
        """The `total` of passenger-hours on trains that stand."""
        return self.total(lambda pattern: pattern.standing_h)

    @property
    def stands_on_rings_s(self) -> dict[tuple[Route, Pattern], int]:
        """For each ring and pattern, the longest that a train stands between two laps.

        Where the timetable has a break, a train is out of service and does not stand.
        """
        stands_s: dict[tuple[Route, Pattern], int] = defaultdict(int)
        rings = {route.name: route for route in self.routes if route.is_ring}
        breaks_s = [closes_s for _, closes_s in self.spans]
        for working in self.workings:
            for trip, following in pairwise(self.trips[n] for n in working):
                ring = rings.get(trip.course.service)
                if ring and not any(trip.planned_s < at <= following.planned_s for at in breaks_s):
                    key = ring, self._pattern_of(following)
                    stands_s[key] = max(stands_s[key], following.departure_s - trip.arrival_s)
        return stands_s

    @property
    def over_limit_h(self) -> float:
        """The `total` of passenger-hours above the limit on one train."""
        limit = self.scenario.operation.train_load_limit
        return self.total(lambda pattern: pattern.hours_over(limit))

    def total(self, each_hour: Callable[[Pattern], float]) -> float:
        """A figure of the patterns, for a whole day; or for an hour, where there is one pattern."""
        if len(self.patterns) == 1:
            return each_hour(self.patterns[0])
        return sum(one.period.hours * each_hour(one) for one in self.patterns if one.period)

    def _pattern_of(self, trip: Trip) -> Pattern:
        changes_s = [period.start_s for period in self.scenario.periods[1:]]
        return self.patterns[bisect_right(changes_s, trip.planned_s + trip.course.lead_s)]


def routes_of(evaluations: Iterable[Evaluation]) -> list[Route]:
    """The different routes of several plans, with the lines' own first."""
    routes = dict.fromkeys(route for evaluation in evaluations for route in evaluation.routes)
    return sorted(routes, key=lambda route: route.kind != "own")
