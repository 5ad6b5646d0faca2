"""The demand, collapsed into a few numbers for each through route.

Scoring a plan needs only these, never the matrix. The route is the last axis of every array:
route number `n0 * (turn-backs of B) + n1`, and last of all, no through service.
"""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.line_pair import LinePair
from throughrun_moo.model.paper_rule.assignment import Assignment

_CORNERS = np.array([[1, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]], dtype=float)
_PROBES = np.array([[1, a, b] for a in (0, 0.5, 1) for b in (0, 0.5, 1)])


@dataclass(frozen=True)
class RouteTables:
    """A *term* axis holds the factors of 1, a and b."""

    boardings: Floats
    """(5, route), as in `Riders`."""
    transfers: Floats
    """(term, route)."""
    served: Floats
    """(service, section, route): 1 where the service runs."""
    passenger_km: Floats
    """(term, service, direction, route): the first moment of the loads."""
    squared_km: Floats
    """(term, term, service, route): the second moment, summed over the directions."""
    busiest: Floats
    """(term, service, candidate, route): the section loads that can be a service's highest."""


def route_tables(network: LinePair, assignment: Assignment) -> RouteTables:
    every_n1 = list(range(len(network.turnbacks[1])))
    groups = [(n0, every_n1) for n0 in range(len(network.turnbacks[0]))] + [(-1, [-1])]
    km = network.section_km
    parts = []
    for n0, n1 in groups:
        riders = assignment.riders(n0, n1)
        loads = riders.loads
        parts.append(
            [
                riders.boardings,
                riders.transfers,
                riders.served.astype(float),
                loads @ km,
                np.einsum("rtsdn,rusdn->rtus", loads * km, loads),
                _candidates(loads.reshape(*loads.shape[:3], -1)),
            ]
        )
    width = max(part[-1].shape[-1] for part in parts)
    for part in parts:
        part[-1] = np.pad(part[-1], [(0, 0)] * 3 + [(0, width - part[-1].shape[-1])])
    columns = (np.moveaxis(np.concatenate(column), 0, -1) for column in zip(*parts, strict=True))
    return RouteTables(*(np.ascontiguousarray(column) for column in columns))


def _candidates(loads: Floats) -> Floats:
    """Drop from (route, term, service, cell) most cells that are never a service's busiest.

    A load is linear in a and b. If another is as high at the four corners of the unit square,
    it is as high everywhere. Only the winners at a few probes are tried as that other.
    """
    corners = np.einsum("ct,rtsn->crsn", _CORNERS, loads)
    winners = np.einsum("pt,rtsn->prsn", _PROBES, loads).argmax(axis=-1, keepdims=True)
    keep = np.ones(corners.shape[1:], dtype=bool)
    for winner in winners:
        keep &= (corners > np.take_along_axis(corners, winner[None], axis=-1)).any(axis=0)
    for winner in winners:
        np.put_along_axis(keep, winner, True, axis=-1)
    order = np.argsort(~keep, axis=-1, kind="stable")[..., : keep.sum(axis=-1).max()]
    return np.take_along_axis(loads, order[:, None], axis=-1)
