"""Patterns, repeated hour by hour and joined into the trips of a day."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.timetable.builder import PatternBuilder
from throughrun_moo.timetable.changes.bridging import bridged
from throughrun_moo.timetable.changes.joining import fitted
from throughrun_moo.timetable.courses import Course, headways_s
from throughrun_moo.timetable.values import Handover, Hole, Pattern, Trip


class Runner:
    """Runs patterns one after another, each joined to the trains that have passed.

    Args:
        courses: Those of all the patterns.
        scenario: The track.
        mends_joins: Whether trips may be moved, added or left out at a change of period.
    """

    def __init__(self, courses: Sequence[Course], scenario: Scenario, mends_joins: bool) -> None:
        self._headways_s = headways_s(scenario)
        self._mends_joins = mends_joins
        self._courses = courses
        self._last_s: dict[Course, int] = {}
        self.patterns: list[Pattern] = []
        self.trips: list[Trip] = []
        self.left_out: list[Trip] = []
        self.holes: list[Hole] = []
        self.join_wait_h = 0.0

    def run(self, builder: PatternBuilder, since_s: int, until_s: int) -> None:
        """Add a pattern, and its trips that pass their timing points between two times."""
        handover = None
        if self.patterns:
            handover = Handover(self.patterns[-1], since_s, dict(self._last_s), self.trips)
        pattern = builder.pattern(self._courses, handover)
        if handover:
            self._count_join(handover, pattern)
        trips = self._repeats(pattern, since_s, until_s)
        if handover and self._mends_joins:
            trips = self._mended(pattern, handover, trips)
        for trip in sorted(trips, key=lambda one: one.departure_s):
            self._last_s[trip.course] = trip.departure_s + trip.course.lead_s
        self.trips += trips
        self.patterns.append(pattern)

    def _mended(self, pattern: Pattern, handover: Handover, planned: list[Trip]) -> list[Trip]:
        """A pattern's trips, without conflicts or long gaps at the change."""
        trips, left_out = fitted(planned, self.trips, self._headways_s)
        self.left_out += left_out
        if not handover.is_seamless:
            return trips
        added, holes = bridged(pattern, handover, self.trips + trips, self._headways_s)
        self.holes += holes
        return trips + added

    def _repeats(self, pattern: Pattern, since_s: int, until_s: int) -> list[Trip]:
        trips = []
        origin_s = pattern.period.start_s if pattern.period else 0
        first_hour = (since_s - origin_s) // HOUR_S
        last_hour = (until_s - origin_s) // HOUR_S
        for hour in range(first_hour, last_hour + 1):
            for trip in pattern.trips:
                departure_s = origin_s + hour * HOUR_S + trip.departure_s
                passes_s = departure_s + trip.course.lead_s
                if since_s <= passes_s < until_s:
                    trips.append(replace(trip, departure_s=departure_s))
        return trips

    def _count_join(self, handover: Handover, new: Pattern) -> None:
        """Who comes after the old pattern's last train waits for the new one's first instead."""
        old = handover.pattern
        if old.period is None or not handover.is_seamless:
            return
        length_s = old.period.end_s - old.period.start_s
        for stream in old.streams:
            firsts_s = [new.times[course][0] for course in stream.courses if course in new.times]
            if not firsts_s:
                continue
            old_times = np.concatenate([old.times[course] for course in stream.courses])
            expected_s = ((old_times - length_s) % HOUR_S).min()
            later_s = min(firsts_s) - expected_s
            gathering_s = min(length_s, *map(handover.ago_s, stream.courses))
            self.join_wait_h += float(stream.boardings * gathering_s * later_s) / HOUR_S**2
