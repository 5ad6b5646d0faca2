"""Where in the hour a pattern's trains fall, in each direction.

The trains back use the forward gaps or their mirror image. Either direction can then be turned by
any number of seconds, for all the services that share its track together. Three things decide, in
this order: joining the period before without breaking the headway or leaving a long gap, needing
the fewest cars, and joining as evenly as possible.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.fleet import trains_needed
from throughrun_moo.timetable.junction.streams import (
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

_TURNS = np.arange(HOUR_S)


@dataclass(frozen=True)
class Earlier:
    """What one direction of a period inherits."""

    times: Times
    """Of the period before."""
    ago_s: Sequence[float]
    """How long before the change each service last passed the junction; infinite if never."""


class _Phase(NamedTuple):
    """One way to place a group of services. The least is the best."""

    join_cost: float
    image: int
    """0 if the trains back use the forward gaps, or 1 for their mirror image."""
    shift_s: int
    """Of the trains back, against the forward ones."""
    turn_s: int
    """Of both directions."""


def phased(
    times: Times,
    cars: Sequence[int],
    courses: Sequence[tuple[Course, Course]],
    headways: Headways,
    earlier: Sequence[Earlier] | None,
) -> tuple[Times, Times]:
    """The times forward, and the times back.

    Args:
        times: Whose gaps both directions keep.
        cars: Per train, for each service.
        courses: Each service's forward course and its course back.
        headways: Of the two lines.
        earlier: Forward and back, unless this is the first period.
    """
    earlier_forward, earlier_back = earlier or (None, None)
    images = (times, [np.sort(-own % HOUR_S) for own in times])
    forward = list(times)
    back = list(times)
    groups = [SERVICES] if len(times[THROUGH]) else [(A,), (B,)]
    for group in groups:
        fleets = np.zeros((len(images), HOUR_S), dtype=np.int64)
        for fleet, image in zip(fleets, images, strict=True):
            for n in group:
                fleet += cars[n] * trains_needed(times[n], image[n], courses[n], _TURNS)
        forward_costs = _join_costs(times, group, headways, earlier_forward)
        back_costs = [_join_costs(image, group, headways, earlier_back) for image in images]
        phase = _best_phase(fleets, forward_costs, back_costs)
        for n in group:
            forward[n] = _turned(times[n], phase.turn_s)
            back[n] = _turned(images[phase.image][n], phase.turn_s + phase.shift_s)
    return forward, back


def _turned(seconds: Ints, turn_s: int) -> Ints:
    return np.sort((seconds + turn_s) % HOUR_S)


def _best_phase(fleets: Ints, forward_costs: Floats, back_costs: Sequence[Floats]) -> _Phase:
    """Of the phases that can join the period before, the most even with the fewest cars.

    Args:
        fleets: (image, shift): the cars needed.
        forward_costs: For each turn.
        back_costs: For each image and turn.
    """
    two_hours = [np.tile(costs, 2) for costs in back_costs]
    for fleet in np.unique(fleets):
        phases = []
        for image, shift_s in np.argwhere(fleets == fleet).tolist():
            costs = forward_costs + two_hours[image][shift_s : shift_s + HOUR_S]
            turn_s = int(costs.argmin())
            phases.append(_Phase(costs[turn_s], image, shift_s, turn_s))
        best = min(phases)
        if best.join_cost < np.inf:
            break
    return best


def _join_costs(
    times: Times, group: Sequence[int], headways: Headways, earlier: Earlier | None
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
        first_s = _first_train_s(times, stream)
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


def _first_train_s(times: Times, stream: Sequence[int]) -> Ints:
    """For each turn, how long after the period's start a stream's first train passes."""
    seconds = np.sort(np.concatenate([times[service] for service in stream]))
    into_next_hour = np.append(seconds, seconds[0] + HOUR_S)
    starts_s = -_TURNS % HOUR_S
    return np.asarray(into_next_hour[np.searchsorted(seconds, starts_s)] - starts_s)
