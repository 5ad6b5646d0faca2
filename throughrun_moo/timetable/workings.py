"""Chains trips into the workings of trains.

A train keeps its service and its length, and on a ring its direction.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.values import Trip


class _Event(NamedTuple):
    """At a terminus. A train that is ready sorts before a trip that leaves in the same second."""

    second: int
    is_departure: bool
    trip: int


def chain(trips: Sequence[Trip]) -> list[list[int]]:
    """The numbers of each train's trips.

    A trip takes a train that is waiting if there is one, and otherwise one enters service.
    """
    termini = defaultdict(list)
    for number, trip in enumerate(trips):
        course = trip.course
        kept_direction = course.direction if course.route.is_ring else None
        kind = (course.service, trip.cars, kept_direction)
        first, last = course.route.ends
        termini[kind, first].append(_Event(trip.departure_s, True, number))
        termini[kind, last].append(_Event(trip.ready_s, False, number))
    following: dict[int, int] = {}
    for events in termini.values():
        following |= _next_trips(events)

    entering = set(range(len(trips))) - set(following.values())
    workings = [[number] for number in sorted(entering)]
    for working in workings:
        while working[-1] in following:
            working.append(following[working[-1]])
    return workings


def _next_trips(events: Iterable[_Event]) -> dict[int, int]:
    """At one terminus, the next trip of each arrival whose train stays in service."""
    waiting: list[_Event] = []
    staying = []
    departures = []
    for event in sorted(events):
        if not event.is_departure:
            waiting.append(event)
        # Taking the last to arrive shows which trains are spare. They leave service.
        elif waiting and event.second - waiting[-1].second < HOUR_S:
            staying.append(waiting.pop())
            departures.append(event.trip)
    # Those that stay go out in the order in which they came.
    arrivals = [event.trip for event in sorted(staying)]
    return dict(zip(arrivals, departures, strict=True))
