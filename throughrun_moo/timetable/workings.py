"""Chains trips into the workings of trains. A train keeps its service and its length."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.values import Timetable, Trip

_READY, _LEAVES = 0, 1


def chain(trips: Sequence[Trip]) -> list[list[int]]:
    """A trip takes a train that is waiting if there is one, and otherwise one enters service."""
    termini = defaultdict(list)
    for n, trip in enumerate(trips):
        kind, stations = (trip.course.service, trip.cars), trip.course.stations
        termini[kind, stations[0]].append((trip.departure_s, _LEAVES, n))
        termini[kind, stations[-1]].append((trip.ready_s, _READY, n))
    following: dict[int, int] = {}
    for events in termini.values():
        waiting, arrivals, departures = [], [], []
        for second, event, n in sorted(events):
            if event == _READY:
                waiting.append((second, n))
            # Taking the last to arrive shows which trains are spare. They leave service.
            elif waiting and second - waiting[-1][0] < HOUR_S:
                arrivals.append(waiting.pop())
                departures.append(n)
        # Those that stay go out in the order in which they came.
        following.update(zip((n for _, n in sorted(arrivals)), departures, strict=True))
    workings = [[n] for n in sorted(set(range(len(trips))) - set(following.values()))]
    for working in workings:
        while working[-1] in following:
            working.append(following[working[-1]])
    return workings


def most_cars_at_once(timetable: Timetable) -> int:
    """A train is in service from its first departure until it has turned after its last trip."""
    steps = []
    for working in timetable.workings:
        first, last = timetable.trips[working[0]], timetable.trips[working[-1]]
        steps += [(first.departure_s, first.cars), (last.ready_s, -last.cars)]
    return max(accumulate(cars for _, cars in sorted(steps)), default=0)
