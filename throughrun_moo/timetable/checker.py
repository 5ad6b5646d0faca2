"""Verifies a finished timetable from its calls. It shares no step with what built it."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from throughrun_moo.domain.clock import HOUR_S, clock
from throughrun_moo.domain.plan import SERVICES
from throughrun_moo.timetable.values import Timetable


def faults(timetable: Timetable) -> list[str]:
    return [*_headways(timetable), *_routes(timetable), *_counts(timetable), *_turnbacks(timetable)]


def _headways(timetable: Timetable) -> Iterator[str]:
    """At both ends of every section, in each direction."""
    network, rules = timetable.scenario.pair, timetable.scenario.operation.rules
    passing = defaultdict(list)
    for trip in timetable.trips:
        for (here, leaves), (there, arrives) in pairwise(trip.calls):
            passing[here, there].append((leaves, arrives))
    for (here, there), trains in passing.items():
        side = int(not {here, there} <= set(network.a.names))
        least = HOUR_S // rules[side].max_frequency
        for first, second in pairwise(sorted(trains)):
            if (gap := min(second[0] - first[0], second[1] - first[1])) < least:
                yield (
                    f"From {here} to {there} at {clock(second[0])}, trains are {gap} s apart, "
                    f"and need {least} s."
                )


def _routes(timetable: Timetable) -> Iterator[str]:
    """Every trip calls everywhere between its service's ends, so counts hold on every section."""
    network = timetable.scenario.pair
    sections = {ends for section in network.sections for ends in (section, section[::-1])}
    routes = {pattern.evaluation.paper_plan.through for pattern in timetable.patterns}
    ends = [[{line.names[0], line.names[-1]}] for line in network.lines]
    ends.append([set(route) for route in routes if route])
    for course in dict.fromkeys(trip.course for trip in timetable.trips):
        first, last = course.stations[0], course.stations[-1]
        if {first, last} not in ends[course.service] or not sections >= set(
            pairwise(course.stations)
        ):
            yield f"Trips from {first} to {last} do not follow service {SERVICES[course.service]}."


def _counts(timetable: Timetable) -> Iterator[str]:
    """Any hour within one period has exactly its plan's trains, and no shorter time has more."""
    starts = [period.start_s for period in timetable.scenario.periods]
    changes = list(pairwise([-math.inf, *starts[1:], math.inf]))
    for course in (course for pair in timetable.courses for course in pair):
        own = [trip for trip in timetable.trips if trip.course == course]
        times = [trip.departure_s for trip in own]
        for pattern, (since, until) in zip(timetable.patterns, changes, strict=True):
            plan = pattern.evaluation.paper_plan
            wanted, cars = plan.frequencies[course.service], plan.cars[course.service]
            name = f"Service {SERVICES[course.service]}, {course.direction},"
            for start, end in timetable.spans:
                start, end = (
                    int(max(start, since - course.lead_s)),
                    int(min(end, until - course.lead_s)),
                )
                if start >= end:
                    continue
                inside = slice(bisect_left(times, start), bisect_left(times, end))
                if any(trip.cars != cars for trip in own[inside]):
                    yield f"{name} has a train of other than {cars} cars after {clock(start)}."
                for begins in (start, *(second + 1 for second in times[inside])):
                    count = bisect_left(times, min(begins + HOUR_S, end)) - bisect_left(
                        times, begins
                    )
                    if count > wanted or (count < wanted and begins + HOUR_S <= end):
                        yield f"{name} has {count} trains from {clock(begins)}, and not {wanted}."
                        break


def _turnbacks(timetable: Timetable) -> Iterator[str]:
    trips, scenario = timetable.trips, timetable.scenario
    if Counter(n for working in timetable.workings for n in working) != Counter(range(len(trips))):
        yield "Not every trip has exactly one train."
    for working in timetable.workings:
        for trip, then in pairwise(trips[n] for n in working):
            (station, arrives), (origin, leaves) = trip.calls[-1], then.calls[0]
            on_b = station not in scenario.pair.a.names
            least = 60 * scenario.operation.rules[trip.course.service].turnback_min[on_b]
            if (station, trip.cars, trip.course.service) != (
                origin,
                then.cars,
                then.course.service,
            ):
                yield f"The train at {station} at {clock(arrives)} cannot run its next trip."
            elif leaves - arrives < least - 1e-6:
                yield (
                    f"At {station} at {clock(arrives)}, a train has {leaves - arrives} s to turn "
                    f"back, and needs {least:g} s."
                )
