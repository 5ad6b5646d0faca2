"""When the trains back should run, so that the fewest cars are needed.

The trains back use the forward pattern or its mirror image, which have the same gaps, moved by a
*shift*. One shift holds for all services that share a track.
"""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.courses import Course


def images(times: Ints) -> tuple[Ints, Ints]:
    return times, np.sort(-times % HOUR_S)


def trains_needed(times: Ints, courses: Sequence[Course], shifts: Ints) -> Ints:
    """(image, shift): the trains that keep one service's pattern running hour after hour.

    If each trip is followed, at one terminus, by the trip back that is p places later in the
    sequence, and by the one q places later at the other, then p + q trains run the service.
    """
    if not len(times):
        return np.zeros((2, len(shifts)), dtype=np.int64)
    # From passing the junction to passing it again, on the way back.
    out, home = (2 * (c.seconds[-1] - c.lead_s) + c.turnback_s for c in courses)
    return np.array(
        [
            _places_later(times, back, out - shifts) + _places_later(back, times, home + shifts)
            for back in images(times)
        ]
    )


def _places_later(arrivals: Ints, departures: Ints, delays: Ints) -> Ints:
    hours, seconds = np.divmod(arrivals + delays[:, None], HOUR_S)
    first_possible = hours * len(departures) + np.searchsorted(departures, seconds)
    return np.asarray((first_possible - np.arange(len(arrivals))).max(axis=1))
