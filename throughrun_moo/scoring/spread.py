"""The load limit on several demands, such as each date's. Both models judge it alike.

A plan *holds* on a value if none of its services is over the limit there. It may miss as many
values as are *excused*, and these are then the ones on which it is fullest.
"""

import numpy as np

from throughrun_moo.domain.types import Floats, Ints


def deciding_value(highest: Floats, excused: int) -> int:
    """The number of the fullest value that a plan must hold on, from its highest load on each."""
    return int(_required(highest, excused)[-1])


def held_loads(loads: Floats, excused: int) -> Floats:
    """(service, plan): the highest of (value, service, plan), on the values not excused."""
    if excused:
        required = _required(loads.max(axis=1), excused)
        loads = np.take_along_axis(loads, required[:, None], axis=0)
    return np.asarray(loads.max(axis=0))


def least_held(loads: Floats, excused: int) -> Floats:
    """What (value, ...) gives `held_loads` at least: if each service chose its excused values."""
    rank = len(loads) - 1 - excused
    return np.asarray(np.partition(loads, rank, axis=0)[rank] if excused else loads.max(axis=0))


def _required(highest: Floats, excused: int) -> Ints:
    """Of the highest loads as (value, ...), the values to hold on, with the fullest last."""
    return np.argsort(highest, axis=0, kind="stable")[: len(highest) - excused]
