"""What the expresses of a batch gain on the trains that share their track, in compiled loops.

`domain/track/stops.py` has the same rule for one plan, and gives the figures that are reported.
"""

import numpy as np
from numpy.typing import NDArray

from throughrun_moo.compiled.compiling import compiled, compiled_part
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.network.passengers.kernel import Paths

_Ends = NDArray[np.int8]


@compiled
def add_gains(
    paths: Paths,
    ends_passed: _Ends,
    routes: Ints,
    frequencies: Ints,
    is_express: Bools,
    gains: Ints,
) -> None:
    """For each train, add the most half stops that it gains on another service of each section.

    Args:
        paths: Of the routes.
        ends_passed: (route, section): how many of its ends the route skips, or -1 off the route.
        routes: (plan, service).
        frequencies: (plan, service).
        is_express: (plan, service).
        gains: (plan, section): zeros, to fill in.
    """
    most = np.empty(gains.shape[1], np.int64)
    for plan in range(len(routes)):
        for service, route in enumerate(routes[plan]):
            if not is_express[plan, service]:
                continue
            arcs = paths.arcs[paths.first_arc[route] : paths.first_arc[route + 1]]
            for step in range(len(arcs)):
                most[step] = 0
            for other, others_route in enumerate(routes[plan]):
                if frequencies[plan, other]:
                    _raise_to_gains(most, arcs, ends_passed[route], ends_passed[others_route])
            for step, arc in enumerate(arcs):
                gains[plan, arc // 2] += frequencies[plan, service] * most[step]


@compiled_part
def _raise_to_gains(most: Ints, arcs: Ints, own_ends: _Ends, others_ends: _Ends) -> None:
    """Along each unbroken run of some arcs that another route shares: to its greatest lead."""
    first = lead = greatest = 0
    for step in range(len(arcs) + 1):
        if step < len(arcs) and others_ends[arcs[step] // 2] >= 0:
            section = arcs[step] // 2
            lead = max(lead + own_ends[section] - others_ends[section], 0)
            greatest = max(greatest, lead)
        else:
            for shared in range(first, step):
                most[shared] = max(most[shared], greatest)
            first = step + 1
            lead = greatest = 0
