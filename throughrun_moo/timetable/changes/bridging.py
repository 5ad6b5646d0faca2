"""Trips that close the long gaps which a change of period leaves on some courses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.changes.track import Track
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.values import Handover, Hole, Pattern, Trip, gaps_s

_MOST_GAP = 1.5  # times the longest gap of the two patterns


def longest_gaps_s(pattern: Pattern, handover: Handover) -> dict[Course, float]:
    """The longest that the gap at a change may be, for each course that runs before and after."""
    before = handover.pattern.times
    return {
        course: _MOST_GAP * max(gaps_s([times]).max(), gaps_s([before[course]]).max())
        for course, times in pattern.times.items()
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
    for course, longest_s in longest_gaps_s(pattern, handover).items():
        model = next(trip for trip in pattern.trips if trip.course is course)
        for start_s, end_s in _gaps_after(handover, course, trips):
            if end_s - start_s <= longest_s:
                continue
            parts = round((end_s - start_s) * _MOST_GAP / longest_s)
            track = track or Track(headways_s, trips)
            step_s = (end_s - start_s) // parts
            departures_s = [start_s]
            for part in range(1, parts):
                trip = replace(model, departure_s=start_s + part * step_s, is_added=True)
                if (move_s := track.nearest_free(trip, step_s // 2)) is not None:
                    added.append(replace(trip, departure_s=trip.departure_s + move_s))
                    track.add(added[-1])
                    departures_s.append(added[-1].departure_s)
            left = pairwise([*departures_s, end_s])
            holes += [Hole(course, *gap) for gap in left if gap[1] - gap[0] > longest_s]
    return added, holes


def _gaps_after(
    handover: Handover, course: Course, trips: Sequence[Trip]
) -> Iterator[tuple[int, int]]:
    """Successive departures of a course, from its last before the change, if that was of late."""
    if handover.ago_s(course) > 2 * HOUR_S:
        return iter(())
    last_s = handover.last_s[course] - course.lead_s
    departures_s = sorted(trip.departure_s for trip in trips if trip.course is course)
    return pairwise(second for second in departures_s if second >= last_s)
