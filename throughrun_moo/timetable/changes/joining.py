"""How a period's trains follow those of the period before, on any network.

All the new trains are turned by the same number of seconds, which changes no load and no
connection. The turn is the one with the fewest conflicts and long gaps, and then the most even
join. A trip that still conflicts is moved to the nearest free second, or else left out.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.timetable.changes.bridging import longest_gaps_s
from throughrun_moo.timetable.changes.track import Track
from throughrun_moo.timetable.hour import first_train_s
from throughrun_moo.timetable.values import MOST_MOVED_S, Handover, Pattern, Trip

_MARGIN_S = HOUR_S  # more than a headway and a move together


def turn_s(pattern: Pattern, handover: Handover, headways_s: Sequence[int]) -> int:
    """The seconds to add to all the times of a pattern, so that it joins best."""
    faults = _conflicts(pattern, handover, headways_s)
    for course, longest_s in longest_gaps_s(pattern, handover).items():
        faults += handover.ago_s(course) + first_train_s(pattern.times[course]) > longest_s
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
    track = Track(headways_s, (trip for trip in earlier if trip.arrival_s > first_s - _MARGIN_S))
    running: list[Trip] = []
    blocked: list[Trip] = []
    for trip in trips:
        is_near = trip.departure_s < last_s + _MARGIN_S
        (blocked if is_near and track.blocks(trip) else running).append(trip)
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
    track = Track(headways_s, earlier)
    last_s = max((trip.arrival_s for trip in earlier), default=first_s)
    hours = 2 + max(last_s - first_s, 0) // HOUR_S
    conflicts = np.zeros(HOUR_S, dtype=np.int64)
    for trip in pattern.trips:
        lead_s = trip.course.lead_s
        start_s = handover.change_s - lead_s
        is_taken = track.is_taken(trip, range(start_s, start_s + hours * HOUR_S))
        conflicts += np.roll(is_taken.reshape(hours, -1).sum(axis=0), -trip.departure_s - lead_s)
    return conflicts


def _unevenness(pattern: Pattern, handover: Handover) -> Floats:
    """For each turn, how far the gaps at the join are from the usual ones, for those who wait."""
    unevenness = np.zeros(HOUR_S)
    for stream in pattern.streams:
        ago_s = min(map(handover.ago_s, stream.courses))
        if ago_s < HOUR_S:
            times = np.concatenate([pattern.times[course] for course in stream.courses])
            unevenness += (
                stream.boardings * (ago_s + first_train_s(times) - HOUR_S / len(times)) ** 2
            )
    return unevenness
