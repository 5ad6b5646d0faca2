"""The times of one plan's trains in a repeating hour."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.timetable.courses import Course


class Hour(NamedTuple):
    """Each field has an entry for each run: a service's course up, and then its course down."""

    departures: Sequence[Ints]
    """The seconds at which its trains leave their first stop, in order and within one hour."""
    holds: Sequence[Ints]
    """(train, stop): the seconds for which each is held there."""

    @classmethod
    def unheld(cls, courses: Sequence[Course], departures: Sequence[Ints]) -> Self:
        """An hour in which no train is held."""
        holds = [
            np.zeros((len(own), len(course.stations)), np.int64)
            for course, own in zip(courses, departures, strict=True)
        ]
        return cls(departures, holds)

    def turned(self, courses: Sequence[Course], turns_s: Sequence[int]) -> "Hour":
        """With each run so much later, and its trains in their order at the timing point."""
        departures = []
        holds = []
        runs = zip(courses, turns_s, self.departures, self.holds, strict=True)
        for course, turn_s, own, held in runs:
            passing = (own + course.lead_s + turn_s) % HOUR_S
            departures.append(np.sort(passing) - course.lead_s)
            holds.append(held[np.argsort(passing)])
        return Hour(departures, holds)

    @property
    def hold_stops(self) -> list[list[int]]:
        """For each run, the stops at which some train is held."""
        return [np.flatnonzero(own.any(axis=0)).tolist() for own in self.holds]


def evenly(trains: int) -> Ints:
    """The departures of so many trains an hour, from 0 and as even as whole seconds allow."""
    return np.arange(trains) * HOUR_S // trains


def first_train_s(seconds: Ints) -> Ints:
    """For each turn of the hour, how long after its start the first of some trains passes.

    Args:
        seconds: Past the hour, before any turn.
    """
    seconds = np.sort(seconds)
    into_next_hour = np.append(seconds, seconds[0] + HOUR_S)
    starts_s = -np.arange(HOUR_S) % HOUR_S
    return np.asarray(into_next_hour[np.searchsorted(seconds, starts_s)] - starts_s)


class RunParts:
    """Runs, cut at the stops where trains may be held. Parts are numbered across all runs.

    A train's *time* on a part is its departure plus its holds so far. So it leaves each stop of
    that part at this time plus the course's `seconds`.

    Args:
        courses: Of the runs.
        hold_stops: For each run, in order. By default there are none.
    """

    def __init__(self, courses: Sequence[Course], hold_stops: Sequence[Sequence[int]] = ()) -> None:
        self.courses = courses
        self.hold_stops = [list(stops) for stops in hold_stops] or [[] for _ in courses]
        self.first = [0, *accumulate(1 + len(stops) for stops in self.hold_stops)]
        """The first part of each run, and one more."""
        self.runs = np.repeat(np.arange(len(courses)), np.diff(self.first))
        """The run of each part."""

    def of_run(self, run: int) -> range:
        """The parts of a run, in the order of travel."""
        return range(self.first[run], self.first[run + 1])

    def leaving(self, run: int, stop: int) -> int:
        """The part on which a run's trains leave a stop."""
        return self.first[run] + sum(held <= stop for held in self.hold_stops[run])

    def at_holds(self, by_section: Sequence[Floats]) -> Floats:
        """For each part, its run's value on the section after its hold; 0 for a first part."""
        by_part = np.zeros(len(self.runs))
        for run, (values, stops) in enumerate(zip(by_section, self.hold_stops, strict=True)):
            by_part[self.first[run] + 1 : self.first[run + 1]] = values[stops]
        return by_part

    def times(self, hour: Hour) -> Ints:
        """(part, train), with room after a run's last train for its first of the next hour."""
        most_trains = max(map(len, hour.departures))
        times = np.zeros((len(self.runs), most_trains + 1), np.int64)
        for run, departures in enumerate(hour.departures):
            first_stops = [0, *self.hold_stops[run]]
            held_s = hour.holds[run].cumsum(axis=1)[:, first_stops]
            times[self.first[run] : self.first[run + 1], : len(departures)] = departures + held_s.T
        return times

    def hour(self, times: Ints, frequencies: Sequence[int]) -> Hour:
        """The reverse of `times`, for runs with so many trains an hour."""
        firsts = zip(self.first, frequencies, strict=False)
        hour = Hour.unheld(self.courses, [times[part, :trains] for part, trains in firsts])
        for run, holds in enumerate(hour.holds):
            own = times[self.first[run] : self.first[run + 1], : len(holds)]
            holds[:, self.hold_stops[run]] = np.diff(own, axis=0).T
        return hour
