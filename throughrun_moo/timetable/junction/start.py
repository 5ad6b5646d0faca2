"""The first hour of a plan on two lines. It needs no search, and is refused only with a proof."""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.junction.ordering import first_times
from throughrun_moo.timetable.junction.streams import SERVICES, line_headways


def first_hour(scenario: Scenario, courses: Sequence[Course], frequencies: Sequence[int]) -> Hour:
    """An hour that keeps both lines' headways. Both directions pass the junction alike.

    Args:
        scenario: Of the paper's model.
        courses: Of a plan's runs.
        frequencies: Of the same, within the lines' limits.

    Raises:
        NoFeasiblePlanError: If none exists.
    """
    by_service = [*frequencies[::2], 0][: len(SERVICES)]
    times = first_times(by_service, line_headways(scenario))
    passing = ((course, times[run // 2]) for run, course in enumerate(courses))
    return Hour.unheld(courses, [np.sort((own - one.lead_s) % HOUR_S) for one, own in passing])
