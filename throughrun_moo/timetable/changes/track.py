"""When the track is taken, and so when a further trip cannot leave."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.timetable.values import Trip

_Step = tuple[int, str]


class Track:
    """The times at which some trips enter each section, in each direction.

    Args:
        headways_s: For each section.
        trips: They keep those among themselves.
    """

    def __init__(self, headways_s: Sequence[int], trips: Iterable[Trip]) -> None:
        self._headways_s = headways_s
        self._entries_s: dict[_Step, list[int]] = defaultdict(list)
        for trip in trips:
            self.add(trip)

    def add(self, trip: Trip) -> None:
        """Let a trip take its sections."""
        for step, second in _entries_s(trip):
            insort(self._entries_s[step], trip.departure_s + second)

    def blocks(self, trip: Trip) -> bool:
        """Whether a trip would break a headway."""
        for step, second in _entries_s(trip):
            taken_s = self._entries_s[step]
            enters_s = trip.departure_s + second
            headway_s = self._headways_s[step[0]]
            if bisect_right(taken_s, enters_s - headway_s) < bisect_left(
                taken_s, enters_s + headway_s
            ):
                return True
        return False

    def nearest_free(self, trip: Trip, reach_s: int) -> int | None:
        """The least that a trip must move to keep the headways, if that is within reach."""
        around = range(trip.departure_s - reach_s, trip.departure_s + reach_s + 1)
        moves_s = np.flatnonzero(~self.is_taken(trip, around)) - reach_s
        return int(moves_s[np.abs(moves_s).argmin()]) if len(moves_s) else None

    def is_taken(self, trip: Trip, departures_s: range) -> Bools:
        """For each second at which a trip might leave, whether it would then break a headway."""
        changes = np.zeros(len(departures_s) + 1, dtype=np.int64)
        for step, second in _entries_s(trip):
            near_s = self._headways_s[step[0]] - 1
            clashes: Ints = np.array(self._entries_s[step], np.int64) - second - departures_s.start
            np.add.at(changes, (clashes - near_s).clip(0, len(departures_s)), 1)
            np.add.at(changes, (clashes + near_s + 1).clip(0, len(departures_s)), -1)
        return changes.cumsum()[:-1] > 0


def _entries_s(trip: Trip) -> Iterator[tuple[_Step, int]]:
    """Each section of a trip, and how long after its departure it enters that."""
    for step, call in zip(trip.course.route.steps, trip.calls, strict=False):
        yield step, call.departure_s - trip.departure_s
