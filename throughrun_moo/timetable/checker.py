"""Verifies a finished timetable from its calls. It shares no step with what built it."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from throughrun_moo.domain.clock import HOUR_S, clock
from throughrun_moo.domain.track.rules import (
    section_max_frequencies,
    trains_in_cycle,
    turnback_minutes,
)
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.values import MOST_MOVED_S, Pattern, Timetable, Trip

_ROUNDING_S = 1e-6


def faults(timetable: Timetable) -> list[str]:
    """A sentence for each breach of a headway, order, route, hold, plan, cycle or turn-back."""
    checks = (_headways, _order_at_stations, _routes, _holds, _changes, _counts, _turnbacks)
    return [fault for check in checks for fault in check(timetable)]


def _headways(timetable: Timetable) -> Iterator[str]:
    """At both ends of every section, in each direction, and in the same order at both."""
    passing = defaultdict(list)
    for trip in timetable.trips:
        steps = zip(trip.course.route.sections, pairwise(trip.passings), strict=False)
        for section, (start, end) in steps:
            passing[section, start.station, end.station].append((start.departure_s, end.arrival_s))
    max_frequencies = section_max_frequencies(timetable.scenario)
    for (section, here, there), trains in passing.items():
        least_s = HOUR_S // max_frequencies[section]
        for (left_s, arrived_s), (leaves_s, arrives_s) in pairwise(sorted(trains)):
            gap_s = min(leaves_s - left_s, arrives_s - arrived_s)
            if arrives_s < arrived_s:
                yield f"From {here} to {there} at {clock(leaves_s)}, a train overtakes another."
            elif gap_s < least_s:
                yield (
                    f"From {here} to {there} at {clock(leaves_s)}, trains are {gap_s} s apart, "
                    f"and need {least_s} s."
                )


def _order_at_stations(timetable: Timetable) -> Iterator[str]:
    """Where trains may skip stops, those that come and go by the same track keep their order."""
    standing = defaultdict(list)
    for trip in timetable.trips if timetable.scenario.operation.stop_min else ():
        on_the_way = zip(pairwise(trip.course.route.sections), trip.passings[1:], strict=False)
        for sections, (station, *seconds) in on_the_way:
            standing[sections, station].append(seconds)
    for (_, station), trains in standing.items():
        for (_, left_s), (arrives_s, leaves_s) in pairwise(sorted(trains)):
            if leaves_s < left_s:
                yield f"At {station} at {clock(arrives_s)}, a train overtakes another."


def _routes(timetable: Timetable) -> Iterator[str]:
    """Every trip runs the whole of its service's route, so counts hold on every section."""
    planned = {way for route in timetable.routes for way in (route, route.reversed())}
    network = timetable.scenario.network
    for course in dict.fromkeys(trip.course for trip in timetable.trips):
        track = [set(network.sections[section]) for section in course.route.sections]
        if course.route not in planned or track != list(map(set, pairwise(course.stations))):
            first, last = course.route.ends
            label = network.label(course.service)
            yield f"Trips from {first} to {last} do not follow the route of {label}."


def _holds(timetable: Timetable) -> Iterator[str]:
    """A train stands only at a stop on its way where more than two sections meet, and not long."""
    most_s = timetable.scenario.operation.hold_limit_s
    sections_at = Counter(name for ends in timetable.scenario.network.sections for name in ends)
    for trip in timetable.trips:
        for stop, (station, arrives_s, leaves_s) in enumerate(trip.passings):
            may_stand = 0 < stop < len(trip.course.stations) - 1 and sections_at[station] > 2
            allowed_s = most_s if may_stand and station not in trip.course.route.skips else 0
            if not 0 <= leaves_s - arrives_s <= allowed_s:
                yield (
                    f"At {station} at {clock(arrives_s)}, a train is held for "
                    f"{leaves_s - arrives_s} s, and at most {allowed_s} s are allowed."
                )


def _changes(timetable: Timetable) -> Iterator[str]:
    """A trip is moved only a little, and moved, added or left out only near a change of period."""
    changes_s = [period.start_s for period in timetable.scenario.periods[1:]]
    courses = timetable.courses
    reach_s = HOUR_S + max(one.seconds[-1] + 2 * abs(one.lead_s) for one in courses)
    changed = [trip for trip in timetable.trips if trip.moved_s or trip.is_added]
    for trip in [*changed, *timetable.left_out]:
        passes_s = trip.planned_s + trip.course.lead_s
        before_s = HOUR_S if trip.is_added else 0
        is_near = any(-before_s <= passes_s - change_s <= reach_s for change_s in changes_s)
        if not is_near or abs(trip.moved_s) > MOST_MOVED_S:
            origin = trip.course.stations[0]
            yield f"The trip from {origin} at {clock(trip.planned_s)} does not run as planned."


def _counts(timetable: Timetable) -> Iterator[str]:
    """Any hour within one period has exactly its plan's trains, and no shorter time has more.

    Under a cycle, each of them runs as the one a cycle before.
    A trip that a change of period has moved or left out counts where it was planned, and one that
    it has added does not count.
    """
    running = [trip for trip in timetable.trips if not trip.is_added]
    planned = sorted([*running, *timetable.left_out], key=lambda trip: trip.planned_s)
    starts_s = [period.start_s for period in timetable.scenario.periods]
    reaches = list(pairwise([-math.inf, *starts_s[1:], math.inf]))
    periods = list(
        zip(timetable.patterns, timetable.scenario.single_demands(), reaches, strict=True)
    )
    for course in timetable.courses:
        trips = [trip for trip in planned if trip.course is course]
        name = f"{timetable.scenario.network.label(course.service)}, {course.direction},"
        for pattern, scenario, (since_s, until_s) in periods:
            frequency, cars = _planned_size(pattern, course)
            in_cycle = trains_in_cycle(scenario, course.route, frequency)
            for opens_s, closes_s in timetable.spans:
                start_s = int(max(opens_s, since_s - course.lead_s))
                end_s = int(min(closes_s, until_s - course.lead_s))
                inside = [trip for trip in trips if start_s <= trip.planned_s < end_s]
                if any(trip.cars != cars for trip in inside):
                    yield f"{name} has a train of other than {cars} cars after {clock(start_s)}."
                if wrong := _wrong_count(inside, frequency, start_s, end_s):
                    yield f"{name} has {wrong}."
                if 0 < in_cycle < frequency and not _repeats(inside, in_cycle, frequency):
                    yield f"{name} does not repeat with the cycle after {clock(start_s)}."


def _repeats(trips: Sequence[Trip], in_cycle: int, frequency: int) -> bool:
    """Whether each trip is followed one cycle later by another, which is held alike."""
    cycle_s = HOUR_S * in_cycle // frequency
    return all(
        later.planned_s - trip.planned_s == cycle_s and later.holds_s == trip.holds_s
        for trip, later in zip(trips, trips[in_cycle:], strict=False)
    )


def _planned_size(pattern: Pattern, course: Course) -> tuple[int, int]:
    """The frequency and cars of a course's service, or zeros in a period that does not run it."""
    for service in pattern.evaluation.services:
        if service.name == course.service:
            return service.frequency, service.cars
    return 0, 0


def _wrong_count(trips: Sequence[Trip], frequency: int, start_s: int, end_s: int) -> str | None:
    """The first hour with too many or too few of `trips`, which all leave between the two times."""
    times = [trip.planned_s for trip in trips]
    for begins_s in (start_s, *(second + 1 for second in times)):
        count = bisect_left(times, begins_s + HOUR_S) - bisect_left(times, begins_s)
        is_whole_hour = begins_s + HOUR_S <= end_s
        if count > frequency or (count < frequency and is_whole_hour):
            return f"{count} trains from {clock(begins_s)}, and not {frequency}"
    return None


def _turnbacks(timetable: Timetable) -> Iterator[str]:
    """Each trip has one train, which has had its turn-back time at the trip's first station."""
    trips = timetable.trips
    worked = Counter(chain.from_iterable(timetable.workings))
    if worked != Counter(range(len(trips))):
        yield "Not every trip has exactly one train."
    turnback_min = {}
    for route in timetable.routes:
        at_ends = turnback_minutes(timetable.scenario, route)
        for station, minutes in zip(route.ends, at_ends, strict=True):
            turnback_min[route.name, station] = minutes
    for working in timetable.workings:
        for trip, following in pairwise(trips[n] for n in working):
            service = trip.course.service
            station, arrives_s, _ = trip.calls[-1]
            origin, _, leaves_s = following.calls[0]
            turns_on_ring = trip.course.route.is_ring and following.course is not trip.course
            least_s = 60 * turnback_min.get((service, station), 0)
            next_train = (origin, following.cars, following.course.service)
            if (station, trip.cars, service) != next_train or turns_on_ring:
                yield f"The train at {station} at {clock(arrives_s)} cannot run its next trip."
            elif leaves_s - arrives_s < least_s - _ROUNDING_S:
                yield (
                    f"At {station} at {clock(arrives_s)}, a train has {leaves_s - arrives_s} s to "
                    f"turn back, and needs {least_s:g} s."
                )
