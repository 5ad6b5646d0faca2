"""How a period's trains follow those of the period before, on any track.

1. Courses that share track change period at the same place, their timing point. Every section then
   has all the old period's trains before all the new one's, and only two can conflict.
2. All the new trains are turned by the same number of seconds, which changes no load and no
   connection. The best turn has the fewest conflicts and long gaps, and then the most even join.
3. A trip that still conflicts is moved to the nearest free second, or else left out.
4. A gap that is still long gets more trips, where they find room.
"""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import mean

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.timetable.courses import Course, RouteStep
from throughrun_moo.timetable.hour import first_train_s
from throughrun_moo.timetable.values import MOST_MOVED_S, Handover, Hole, Pattern, Trip

_MARGIN_S = HOUR_S  # more than a headway and a move together
_MOST_GAP = 1.5  # times the longest gap of the two patterns


def with_timing_points(courses: Sequence[Course]) -> list[Course]:
    """The same courses, with a timing point in the middle of each set that shares track.

    It may lie beyond a course's ends. Round a cycle of track, some courses cannot agree on it.
    """
    entering: dict[RouteStep, dict[Course, int]] = defaultdict(dict)
    for course in courses:
        for step, second in zip(course.route.steps, course.seconds, strict=False):
            entering[step][course] = second
    leads_s: dict[Course, int] = {}
    for first in sorted(courses, key=lambda course: -course.seconds[-1]):
        if first in leads_s:
            continue
        aligned_s = _aligned_s(first, entering)
        middles_s = [course.seconds[-1] / 2 - lead_s for course, lead_s in aligned_s.items()]
        to_middle_s = round(mean(middles_s))
        leads_s |= {course: lead_s + to_middle_s for course, lead_s in aligned_s.items()}
    return [replace(course, lead_s=leads_s[course]) for course in courses]


def _aligned_s(
    first: Course, entering: Mapping[RouteStep, Mapping[Course, int]]
) -> dict[Course, int]:
    """For each course that shared track links to one, the point that matches that one's start.

    Args:
        first: That course.
        entering: For each section, how long after its departure each course enters it.
    """
    found = {first: 0}
    waiting = [first]
    for course in waiting:
        for step in course.route.steps:
            for other, second in entering[step].items():
                if other not in found:
                    found[other] = found[course] - entering[step][course] + second
                    waiting.append(other)
    return found


class _Occupancy:
    """The times at which some trips enter and leave each section, in each direction.

    Args:
        headways_s: For each section.
        trips: They keep those among themselves.
    """

    def __init__(self, headways_s: Sequence[int], trips: Iterable[Trip]) -> None:
        self._headways_s = headways_s
        self._crossings_s: dict[RouteStep, list[tuple[int, int]]] = defaultdict(list)
        for trip in trips:
            self.add(trip)

    def add(self, trip: Trip) -> None:
        """Let a trip take its sections."""
        for step, enters_s, leaves_s in trip.crossings_s:
            insort(self._crossings_s[step], (enters_s, leaves_s))

    def blocks(self, trip: Trip) -> bool:
        """Whether a trip would break a headway at either end of a section, or overtake."""
        for step, enters_s, leaves_s in trip.crossings_s:
            section, _ = step
            others = self._crossings_s[step]
            place = bisect_left(others, (enters_s, leaves_s))
            last, following = others[max(place - 1, 0) : place], others[place : place + 1]
            for ahead, behind in pairwise([*last, (enters_s, leaves_s), *following]):
                if min(behind[0] - ahead[0], behind[1] - ahead[1]) < self._headways_s[section]:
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
        for step, *at_ends_s in trip.crossings_s:
            section, _ = step
            near_s = self._headways_s[section] - 1
            after_departure_s = np.array(at_ends_s) - trip.departure_s
            taken_s: Ints = np.array(self._crossings_s[step], np.int64).reshape(-1, 2)
            first, last = np.sort(taken_s - after_departure_s - departures_s.start).T
            np.add.at(changes, (first - near_s).clip(0, len(departures_s)), 1)
            np.add.at(changes, (last + near_s + 1).clip(0, len(departures_s)), -1)
        return changes.cumsum()[:-1] > 0


def turn_s(pattern: Pattern, handover: Handover, headways_s: Sequence[int]) -> int:
    """The seconds to add to all the times of a pattern, so that it joins best.

    Args:
        pattern: Of the new period.
        handover: From the one before.
        headways_s: For each section.
    """
    faults = _conflicts(pattern, handover, headways_s)
    for course, longest_s in _longest_gaps_s(pattern, handover).items():
        join_s = handover.ago_s(course) + first_train_s(pattern.times[course])
        faults += join_s > longest_s
    unevenness = np.where(faults == faults.min(), _unevenness(pattern, handover), np.inf)
    return int(unevenness.argmin())


def fitted(
    trips: Sequence[Trip], earlier: Sequence[Trip], headways_s: Sequence[int]
) -> tuple[list[Trip], list[Trip]]:
    """A period's trips as they can run after the earlier ones, and those that cannot.

    Args:
        trips: They keep the headways among themselves.
        earlier: So do these.
        headways_s: For each section.
    """
    if not trips or not earlier:
        return list(trips), []
    first_s = min(trip.departure_s for trip in trips)
    last_s = max(trip.arrival_s for trip in earlier)
    recent = [trip for trip in earlier if trip.arrival_s > first_s - _MARGIN_S]
    track = _Occupancy(headways_s, recent)
    running: list[Trip] = []
    blocked: list[Trip] = []
    for trip in trips:
        is_near = trip.departure_s < last_s + _MARGIN_S
        if is_near and track.blocks(trip):
            blocked.append(trip)
        else:
            running.append(trip)
    latest_s = max((trip.arrival_s for trip in blocked), default=-np.inf) + _MARGIN_S
    for trip in running:
        if trip.departure_s < latest_s:
            track.add(trip)

    left_out = []
    for trip in sorted(blocked, key=lambda one: one.departure_s):
        if (move_s := track.nearest_free(trip, MOST_MOVED_S)) is not None:
            running.append(replace(trip, departure_s=trip.departure_s + move_s, moved_s=move_s))
            track.add(running[-1])
        else:
            left_out.append(trip)
    return running, left_out


def _conflicts(pattern: Pattern, handover: Handover, headways_s: Sequence[int]) -> Ints:
    """For each turn, how many of a pattern's trips would break a headway with an earlier one."""
    first_s = handover.change_s - max(course.lead_s for course in pattern.times)
    earlier = [trip for trip in handover.trips if trip.arrival_s > first_s - _MARGIN_S]
    track = _Occupancy(headways_s, earlier)
    last_s = max((trip.arrival_s for trip in earlier), default=first_s)
    hours = 2 + max(last_s - first_s, 0) // HOUR_S
    conflicts = np.zeros(HOUR_S, dtype=np.int64)
    for trip in pattern.trips:
        lead_s = trip.course.lead_s
        start_s = handover.change_s - lead_s
        is_taken = track.is_taken(trip, range(start_s, start_s + hours * HOUR_S))
        by_second = is_taken.reshape(hours, HOUR_S).sum(axis=0)
        conflicts += np.roll(by_second, -trip.departure_s - lead_s)
    return conflicts


def _unevenness(pattern: Pattern, handover: Handover) -> Floats:
    """For each turn, how far the gaps at the join are from the usual ones, for those who wait."""
    unevenness = np.zeros(HOUR_S)
    for stream in pattern.streams:
        ago_s = handover.least_ago_s(stream.courses)
        if ago_s < HOUR_S:
            times = np.concatenate([pattern.times[course] for course in stream.courses])
            join_s = ago_s + first_train_s(times)
            usual_s = HOUR_S / len(times)
            unevenness += stream.boardings * (join_s - usual_s) ** 2
    return unevenness


def _longest_gaps_s(pattern: Pattern, handover: Handover) -> dict[Course, float]:
    """The longest that the gap at a change may be, for each course that runs before and after."""
    before = handover.pattern.gaps_s
    return {
        course: _MOST_GAP * max(gaps.max(), before[course].max())
        for course, gaps in pattern.gaps_s.items()
        if course in before
    }


def bridged(
    pattern: Pattern, handover: Handover, trips: Sequence[Trip], headways_s: Sequence[int]
) -> tuple[list[Trip], list[Hole]]:
    """The trips to add, and the gaps in which none finds room.

    Args:
        pattern: Of the new period.
        handover: From the one that ends as it starts.
        trips: All that run, of both and of earlier periods.
        headways_s: For each section.
    """
    track = None
    added = []
    holes = []
    for course, longest_s in _longest_gaps_s(pattern, handover).items():
        sample = next(trip for trip in pattern.trips if trip.course is course)
        for start_s, end_s in _gaps_after(handover, course, trips):
            if end_s - start_s <= longest_s:
                continue
            track = track or _Occupancy(headways_s, trips)
            parts = round((end_s - start_s) * _MOST_GAP / longest_s)
            new = _fill(track, sample, start_s, end_s, parts)
            added += new
            departures_s = [start_s, *(trip.departure_s for trip in new), end_s]
            for earlier_s, later_s in pairwise(departures_s):
                if later_s - earlier_s > longest_s:
                    holes.append(Hole(course, earlier_s, later_s))
    return added, holes


def _fill(track: _Occupancy, sample: Trip, start_s: int, end_s: int, parts: int) -> list[Trip]:
    """Copies of a trip that cut a gap into about equal parts. They then take up the track."""
    step_s = (end_s - start_s) // parts
    added = []
    for part in range(1, parts):
        trip = replace(sample, departure_s=start_s + part * step_s, is_added=True)
        move_s = track.nearest_free(trip, step_s // 2)
        if move_s is not None:
            trip = replace(trip, departure_s=trip.departure_s + move_s)
            track.add(trip)
            added.append(trip)
    return added


def _gaps_after(
    handover: Handover, course: Course, trips: Sequence[Trip]
) -> Iterator[tuple[int, int]]:
    """Successive departures of a course, from its last before the change, if that was of late."""
    if handover.ago_s(course) > 2 * HOUR_S:
        return iter(())
    last_s = handover.last_s[course] - course.lead_s
    departures_s = sorted(trip.departure_s for trip in trips if trip.course is course)
    return pairwise(second for second in departures_s if second >= last_s)
