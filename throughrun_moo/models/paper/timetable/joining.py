"""Where in the hour a period's trains fall, so that they follow those of the period before.

All trains are turned by the same number of seconds if that can be, since it changes no load and no
connection. Otherwise each direction is turned apart, for all the services that share its track.
Three things then decide, in this order: joining without breaking the headway or leaving a long gap,
needing the fewest cars, and joining as evenly as possible.

`timetable/joining.py` cannot take its place. It never turns the directions apart, and on full track
it leaves trips out.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.paper.timetable.ordering import (
    SERVICE_NUMBERS,
    THROUGH,
    A,
    B,
    Headways,
    Times,
)
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.hour import first_train_s
from throughrun_moo.timetable.values import Handover, gaps_s

_STREAMS = ((A,), (B,), (THROUGH,), (A, THROUGH), (B, THROUGH))
"""The services that passengers may wait for together. The last two are all of a line's trains."""
_TURNS = np.arange(HOUR_S)
_NO_TRAINS = np.zeros(0, dtype=np.int64)


class _Earlier(NamedTuple):
    """What one direction of a period inherits."""

    times: Times
    """Of the period before."""
    ago_s: Sequence[float]
    """How long before the change each service last passed the junction; infinite if never."""


def turns_s(
    times: Mapping[Course, Ints],
    cars: Sequence[int],
    courses: Sequence[Course],
    headways: Headways,
    handover: Handover | None,
) -> dict[Course, int]:
    """The seconds to add to the times of each course that runs.

    Args:
        times: Of those courses, at the junction.
        cars: Per train, for each service that runs.
        courses: Those of the whole day.
        headways: Of the two lines.
        handover: The trains to follow, unless this is the first period.
    """
    pairs = _forward_and_back(courses)
    ways = list(zip(*pairs, strict=True))
    groups: list[tuple[int, ...]] = [SERVICE_NUMBERS] if len(cars) > THROUGH else [(A,), (B,)]
    costs = []
    for group in groups:
        by_way = [
            _join_costs(_along(way, times), group, headways, _earlier(handover, way))
            for way in ways
        ]
        costs.append(by_way)
    together = np.sum(costs, axis=(0, 1))
    if together.min() < np.inf:
        return dict.fromkeys(times, int(together.argmin()))

    turns: dict[Course, int] = {}
    for group, (forward_costs, back_costs) in zip(groups, costs, strict=True):
        fleets = np.zeros(HOUR_S, dtype=np.int64)
        for service in group:
            forward, back = pair = pairs[service]
            fleets += cars[service] * _trains_needed(times[forward], times[back], pair, _TURNS)
        both = _turns_apart(fleets, forward_costs, back_costs)
        for service in group:
            turns.update(zip(pairs[service], both, strict=True))
    return turns


def _forward_and_back(courses: Sequence[Course]) -> list[tuple[Course, Course]]:
    """Each service's two courses. *Forward* ones share their track with the through trains up."""
    pairs = list(zip(courses[::2], courses[1::2], strict=True))
    if len(pairs) <= THROUGH:
        return pairs
    through_up, _ = pairs[THROUGH]
    steps = set(through_up.route.steps)
    return [(up, down) if steps.intersection(up.route.steps) else (down, up) for up, down in pairs]


def _along(way: Sequence[Course], times: Mapping[Course, Ints]) -> Times:
    """The times of the services' courses in one direction."""
    along = [times.get(course, _NO_TRAINS) for course in way]
    if len(along) <= THROUGH:
        along.append(_NO_TRAINS)
    return along


def _earlier(handover: Handover | None, way: Sequence[Course]) -> _Earlier | None:
    if handover is None:
        return None
    ago_s = [handover.ago_s(course) for course in way]
    if len(ago_s) <= THROUGH:
        ago_s.append(math.inf)
    return _Earlier(_along(way, handover.pattern.times), ago_s)


def _turns_apart(fleets: Ints, forward_costs: Floats, back_costs: Floats) -> tuple[int, int]:
    """Of the turns forward and back that can join, the most even with the fewest cars.

    Args:
        fleets: The cars needed, for each shift of the trains back against the forward ones.
        forward_costs: For each turn.
        back_costs: For each turn.
    """
    forward = np.flatnonzero(forward_costs < np.inf)[:, None]
    back = np.flatnonzero(back_costs < np.inf)
    needed = fleets[(back - forward) % HOUR_S]
    costs = np.where(needed == needed.min(), forward_costs[forward] + back_costs[back], np.inf)
    row, column = np.unravel_index(costs.argmin(), costs.shape)
    return forward[row].item(), back[column].item()


def _join_costs(
    times: Times, group: Sequence[int], headways: Headways, earlier: _Earlier | None
) -> Floats:
    """For each turn, how uneven the period's start is; infinite for the turns that are ruled out.

    Some turn always keeps the headway: one that has a train on each line just before the change.
    """
    unevenness = np.zeros(HOUR_S)
    hole = np.zeros(HOUR_S)  # the share by which a gap at the join exceeds both patterns' longest
    keeps_headway = np.ones(HOUR_S, dtype=bool)
    least_gaps_s = (0, 0, 0, *headways)
    for stream, least_s in zip(_STREAMS, least_gaps_s, strict=True):
        if stream[0] not in group:
            continue
        own = [times[service] for service in stream]
        new_gaps_s = gaps_s(own)
        first_s = first_train_s(np.concatenate(own))
        # A change in mid-gap leaves room for the period after this one, too.
        unevenness += (first_s / new_gaps_s.mean() - 0.5) ** 2
        if earlier is None:
            continue
        ago_s = min(earlier.ago_s[service] for service in stream)
        join_s = first_s + ago_s
        keeps_headway &= join_s >= least_s
        earlier_gaps_s = gaps_s(earlier.times[service] for service in stream)
        if len(earlier_gaps_s) and np.isfinite(ago_s):
            usual_s = (earlier_gaps_s.mean() + new_gaps_s.mean()) / 2
            longest_s = max(earlier_gaps_s.max(), new_gaps_s.max())
            unevenness += (join_s / usual_s - 1) ** 2
            hole = np.maximum(hole, join_s / longest_s - 1)
    has_least_hole = hole <= hole[keeps_headway].min()
    return np.where(keeps_headway & has_least_hole, unevenness, np.inf)


def _trains_needed(forward: Ints, back: Ints, courses: Sequence[Course], shifts: Ints) -> Ints:
    """The trains of one service, for each of several shifts.

    If each trip is followed, at one terminus, by the trip back that is p places later in the
    sequence, and by the one q places later at the other, then p + q trains run the service.

    Args:
        forward: The seconds past the hour at which one course passes the timing point, in order.
        back: The same for the opposite course.
        courses: Those two.
        shifts: Numbers of seconds by which all the trains back may be moved.
    """
    out_s, home_s = map(_return_s, courses)
    at_far_end = _places_later(forward, back, out_s - shifts)
    at_near_end = _places_later(back, forward, home_s + shifts)
    return at_far_end + at_near_end


def _return_s(course: Course) -> int:
    """From passing the timing point to passing it again, on the way back."""
    return 2 * (course.seconds[-1] - course.lead_s) + course.turnback_s


def _places_later(arrivals: Ints, departures: Ints, delays: Ints) -> Ints:
    """For each delay, the least p with which every arrival n is in time for departure n + p."""
    hours, seconds = np.divmod(arrivals + delays[:, None], HOUR_S)
    first_possible = hours * len(departures) + np.searchsorted(departures, seconds)
    return np.asarray((first_possible - np.arange(len(arrivals))).max(axis=1))
