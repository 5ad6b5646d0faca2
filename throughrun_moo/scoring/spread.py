"""The load limit on several demands, such as each date's. Both models judge it alike.

A plan *misses* a value if one of its services is over the limit there. It may miss as many as are
*excused*, and these are then the ones on which it is fullest. The others are *required*.
"""

import numpy as np

from throughrun_moo.domain.types import Floats, Ints


def deciding_value(highest: Floats, excused: int) -> int:
    """The number of a plan's fullest required value, from its highest load on each value."""
    return int(_required(highest, excused)[-1])


def required_loads(loads: Floats, excused: int) -> Floats:
    """(service, plan): the highest of (value, service, plan), on the required values."""
    if excused:
        required = _required(loads.max(axis=1), excused)
        loads = np.take_along_axis(loads, required[:, None], axis=0)
    return np.asarray(loads.max(axis=0))


def required_mean(figures: Floats, highest: Floats, excused: int) -> Floats:
    """Each plan's mean on its required values. Its `highest` loads are (value, plan), as those."""
    return np.asarray(np.take_along_axis(figures, _required(highest, excused), 0).mean(axis=0))


def least_required(loads: Floats, excused: int) -> Floats:
    """A lower bound on `required_loads`, as if each service chose its own excused values."""
    if not excused:
        return np.asarray(loads.max(axis=0))
    rank = len(loads) - 1 - excused
    return np.asarray(np.partition(loads, rank, axis=0)[rank])


def _required(highest: Floats, excused: int) -> Ints:
    """Of the highest loads as (value, ...), the required values, with the fullest last."""
    return np.argsort(highest, axis=0, kind="stable")[: len(highest) - excused]
