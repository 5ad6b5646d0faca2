"""Where in the hour a pattern's trains fall, in each direction.

The trains back use the forward gaps or their mirror image. Either direction can then be turned by
any number of seconds, for all the services that share its track together. Three things decide, in
this order: joining the period before without breaking the headway or leaving a long gap, needing
the fewest cars, and joining as evenly as possible.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.fleet import trains_needed
from throughrun_moo.timetable.spacing import STREAMS, gaps_s

_TURNS = np.arange(HOUR_S)


@dataclass(frozen=True)
class Handover:
    """What one direction of a period inherits."""

    pattern: list[Ints]
    """The period before."""
    ago_s: Sequence[float]
    """How long before the change each service last passed the junction; infinite if never."""


def phased(
    pattern: list[Ints],
    cars: Sequence[int],
    courses: list[tuple[Course, Course]],
    headways: tuple[int, int],
    before: Sequence[Handover] | None,
) -> tuple[list[Ints], list[Ints]]:
    """Each service's seconds past the hour, forward and back. `before` has the same two parts."""
    forward, back = list(pattern), list(pattern)
    images = (pattern, [np.sort(-times % HOUR_S) for times in pattern])
    for group in [(0, 1, 2)] if len(pattern[2]) else [(0,), (1,)]:
        costs = [
            _join_costs(image, group, headways, before[way] if before else None)
            for way, image in ((0, pattern), (1, images[0]), (1, images[1]))
        ]
        needed = np.array(
            [
                sum(
                    cars[i] * trains_needed(pattern[i], image[i], courses[i], _TURNS) for i in group
                )
                for image in images
            ]
        )
        image, shift, turn = _best_turns(needed, *costs)
        for i in group:
            forward[i] = np.sort((pattern[i] + turn) % HOUR_S)
            back[i] = np.sort((images[image][i] + turn + shift) % HOUR_S)
    return forward, back


def _best_turns(cars: Ints, forward: Floats, *back: Floats) -> tuple[int, int, int]:
    """The image and its shift, which are the axes of `cars`, and the forward trains' turn."""
    twice = [np.tile(costs, 2) for costs in back]
    for least in np.unique(cars):
        options = []
        for image, shift in np.argwhere(cars == least).tolist():
            costs = forward + twice[image][shift : shift + HOUR_S]
            turn = int(costs.argmin())
            options.append((costs[turn], image, shift, turn))
        if (best := min(options))[0] < np.inf:
            break
    return best[1:]


def _join_costs(
    pattern: list[Ints], group: tuple[int, ...], headways: tuple[int, int], before: Handover | None
) -> Floats:
    """For each turn, how uneven the period's start is; infinite for the turns that are ruled out.

    Some turn always keeps the headway: one that has a train on each line just before the change.
    """
    uneven, hole, allowed = np.zeros(HOUR_S), np.zeros(HOUR_S), np.ones(HOUR_S, dtype=bool)
    for stream, least in zip(STREAMS, (0, 0, 0, *headways), strict=True):
        if stream[0] not in group:
            continue
        times, gaps = np.sort(np.concatenate([pattern[i] for i in stream])), gaps_s(pattern, stream)
        cuts = -_TURNS % HOUR_S
        first = np.append(times, times[0] + HOUR_S)[np.searchsorted(times, cuts)] - cuts
        # A change in mid-gap leaves room for the period after this one, too.
        uneven += (first / gaps.mean() - 0.5) ** 2
        if before is None:
            continue
        join = first + min(before.ago_s[i] for i in stream)
        allowed &= join >= least
        if len(earlier := gaps_s(before.pattern, stream)) and np.isfinite(join[0]):
            usual = (earlier.mean() + gaps.mean()) / 2
            uneven += (join / usual - 1) ** 2
            hole = np.maximum(hole, join / max(earlier.max(), gaps.max()) - 1)
    return np.where(allowed & (hole <= hole[allowed].min()), uneven, np.inf)
