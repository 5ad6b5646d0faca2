"""How many trains keep a pattern running."""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Ints
from throughrun_moo.timetable.courses import Course


def trains_needed(forward: Ints, back: Ints, courses: Sequence[Course], shifts: Ints) -> Ints:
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
