"""How many trains keep a pattern running."""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.courses import Course


def trains_needed(forward: Ints, back: Ints, courses: Sequence[Course], shifts: Ints) -> Ints:
    """For one service, for each number of seconds by which its trains back may be moved.

    If each trip is followed, at one terminus, by the trip back that is p places later in the
    sequence, and by the one q places later at the other, then p + q trains run the service.
    """
    # From passing the junction to passing it again, on the way back.
    out, home = (2 * (c.seconds[-1] - c.lead_s) + c.turnback_s for c in courses)
    return _places_later(forward, back, out - shifts) + _places_later(back, forward, home + shifts)


def _places_later(arrivals: Ints, departures: Ints, delays: Ints) -> Ints:
    hours, seconds = np.divmod(arrivals + delays[:, None], HOUR_S)
    first_possible = hours * len(departures) + np.searchsorted(departures, seconds)
    return np.asarray((first_possible - np.arange(len(arrivals))).max(axis=1))
