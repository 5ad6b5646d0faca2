"""Each trip's time in the baseline and in the plan, as CSV."""

import numpy as np

from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.study.result import Result

_COLUMNS = ("origin", "destination", "trips", "baseline_min", "plan_min")


def trips_csv(result: Result) -> str:
    """A row for each pair of stations that has trips. A time is the whole journey's."""
    scenario = result.scenario
    before, after = result.journeys
    pairs = np.nonzero(scenario.demand.trips)
    stations = ([scenario.network.names[n] for n in numbers] for numbers in pairs)
    figures = (
        one[pairs].tolist() for one in (scenario.demand.trips, before.minutes, after.minutes)
    )
    return csv_text([_COLUMNS, *zip(*stations, *figures, strict=True)])
