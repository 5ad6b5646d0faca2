"""Where in the hour a period's trains fall, so that they follow those of the period before.

All trains are turned by the same number of seconds if that can be, since it changes no load and no
connection. Otherwise each direction is turned apart, for all the services that share its track.
Three things then decide, in this order: joining without breaking the headway or leaving a long gap,
needing the fewest cars, and joining as evenly as possible.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.paper.timetable.fleet import trains_needed
from throughrun_moo.models.paper.timetable.streams import (
    SERVICES,
    STREAMS,
    THROUGH,
    A,
    B,
    Headways,
    Times,
    least_gaps_s,
    stream_gaps_s,
)
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.hour import first_train_s
from throughrun_moo.timetable.values import Handover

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
    groups = [SERVICES] if len(cars) > THROUGH else [(A,), (B,)]
    costs = [
        [_join_costs(_along(way, times), group, headways, _earlier(handover, way)) for way in ways]
        for group in groups
    ]
    together = np.sum(costs, axis=(0, 1))
    if together.min() < np.inf:
        return dict.fromkeys(times, int(together.argmin()))

    turns: dict[Course, int] = {}
    for group, (forward_costs, back_costs) in zip(groups, costs, strict=True):
        fleets = np.zeros(HOUR_S, dtype=np.int64)
        for service in group:
            forward, back = pair = pairs[service]
            fleets += cars[service] * trains_needed(times[forward], times[back], pair, _TURNS)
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
    return [*(times.get(course, _NO_TRAINS) for course in way), _NO_TRAINS][: len(SERVICES)]


def _earlier(handover: Handover | None, way: Sequence[Course]) -> _Earlier | None:
    if handover is None:
        return None
    return _Earlier(_along(way, handover.pattern.times), [*map(handover.ago_s, way), math.inf])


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
    for stream, least_s in zip(STREAMS, least_gaps_s(headways), strict=True):
        if stream[0] not in group:
            continue
        gaps_s = stream_gaps_s(times, stream)
        first_s = first_train_s(np.concatenate([times[service] for service in stream]))
        # A change in mid-gap leaves room for the period after this one, too.
        unevenness += (first_s / gaps_s.mean() - 0.5) ** 2
        if earlier is None:
            continue
        ago_s = min(earlier.ago_s[service] for service in stream)
        join_s = first_s + ago_s
        keeps_headway &= join_s >= least_s
        earlier_gaps_s = stream_gaps_s(earlier.times, stream)
        if len(earlier_gaps_s) and np.isfinite(ago_s):
            usual_s = (earlier_gaps_s.mean() + gaps_s.mean()) / 2
            longest_s = max(earlier_gaps_s.max(), gaps_s.max())
            unevenness += (join_s / usual_s - 1) ** 2
            hole = np.maximum(hole, join_s / longest_s - 1)
    has_least_hole = hole <= hole[keeps_headway].min()
    return np.where(keeps_headway & has_least_hole, unevenness, np.inf)
