"""The load limit on several demands, such as each date's. Both models judge it alike.

A plan *holds* on a value if none of its services is over the limit there. It may miss as many
values as are *excused*, and these are then the ones on which it is fullest.
"""

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints


def required_values(highest: Floats, excused: int) -> Ints:
    """(rank, ...): the values that plans must hold on, with the fullest of them last.

    Args:
        highest: (value, ...): each plan's highest load on each value.
        excused: How many are left out.
    """
    return np.argsort(highest, axis=0, kind="stable")[: len(highest) - excused]


def held_loads(loads: Floats, excused: int) -> Floats:
    """(service, plan): the highest of (value, service, plan), on the `required_values`."""
    if excused:
        required = required_values(loads.max(axis=1), excused)
        loads = np.take_along_axis(loads, required[:, None], axis=0)
    return np.asarray(loads.max(axis=0))


def least_held(loads: Floats, excused: int) -> Floats:
    """What (value, ...) gives `held_loads` at least: if each service chose its excused values."""
    rank = len(loads) - 1 - excused
    return np.asarray(np.partition(loads, rank, axis=0)[rank] if excused else loads.max(axis=0))
