"""The demand, collapsed into a few numbers for each through route.

Scoring a plan needs only these, never the matrix. The route is the last axis of every array:
route number `n0 * (turn-backs of B) + n1`, and last of all, no through service.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.types import Floats
from throughrun_moo.models.paper.assignment import Assignment

_CORNERS = np.array([[1, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]], dtype=float)
_PROBES = np.array([[1, a, b] for a in (0, 0.5, 1) for b in (0, 0.5, 1)])


@dataclass(frozen=True)
class RouteTables:
    """The sums over stations and sections in the paper's equations, done once for each route.

    A *term* axis holds the factors of 1, a and b. With t = (1, a, b), equation 1 gives a section
    the load p = Σ t[i] p[i], where the terms p[i] depend on the route alone.
    """

    boardings: Floats
    """(5, route), as in `Riders`."""
    transfers: Floats
    """(term, route), as in `Riders`."""
    served: Floats
    """(service, section, route): 1 where the service runs."""
    passenger_km: Floats
    """(term, service, direction, route): Σ l p[i], so that Σ l p = Σ t[i] × this."""
    squared_km: Floats
    """(term, term, service, route): Σ l p[i] p[j], so that Σ l p² = Σ t[i] t[j] × this.

    It is summed over the two directions.
    """
    busiest: Floats
    """(term, service, candidate, route): the section loads that can be a service's highest."""


def route_tables(network: LinePair, assignment: Assignment) -> RouteTables:
    """The tables of every through route, and of independent operation.

    Args:
        network: The two lines.
        assignment: Their demand.
    """
    km = network.section_km
    boardings = []
    transfers = []
    served = []
    passenger_km = []
    squared_km = []
    busiest = []
    for n0, n1 in _groups(network):
        riders = assignment.riders(n0, n1)
        loads = riders.loads
        boardings.append(riders.boardings)
        transfers.append(riders.transfers)
        served.append(riders.served.astype(float))
        passenger_km.append(loads @ km)
        squared_km.append(np.einsum("rtsdn,rusdn->rtus", loads * km, loads))
        busiest.append(_candidates(_cells(loads)))
    return RouteTables(
        boardings=_route_last(boardings),
        transfers=_route_last(transfers),
        served=_route_last(served),
        passenger_km=_route_last(passenger_km),
        squared_km=_route_last(squared_km),
        busiest=_route_last(_equally_wide(busiest)),
    )


def busiest_across(network: LinePair, assignments: Sequence[Assignment], apart: bool) -> Floats:
    """(term, value, service, candidate, route): `RouteTables.busiest`, for several demands.

    Args:
        network: The two lines.
        assignments: One for each value.
        apart: Whether to tell the values apart. Otherwise they are one, with all their candidates.
    """
    parts = []
    for n0, n1 in _groups(network):
        by_value = [_cells(assignment.loads(n0, n1)) for assignment in assignments]
        # `_candidates` treats the services of different values as so many more services.
        parts.append(_candidates(np.concatenate(by_value, axis=2 if apart else 3)))
    busiest = _route_last(_equally_wide(parts))
    return busiest.reshape(3, -1, 3, *busiest.shape[2:])


def _groups(network: LinePair) -> list[tuple[int, list[int]]]:
    """All the routes in their order, as `Assignment.riders` takes them."""
    on_a, on_b = (list(range(len(names))) for names in network.turnbacks)
    return [*((n0, on_b) for n0 in on_a), (-1, [-1])]


def _cells(loads: Floats) -> Floats:
    """With one axis for direction and section."""
    return loads.reshape(*loads.shape[:3], -1)


def _route_last(parts: list[Floats]) -> Floats:
    """Join arrays whose first axis is the route, and make that the last."""
    return np.ascontiguousarray(np.moveaxis(np.concatenate(parts), 0, -1))


def _equally_wide(parts: list[Floats]) -> list[Floats]:
    """Fill up the last of four axes with zeros."""
    width = max(part.shape[-1] for part in parts)
    unchanged = [(0, 0)] * 3
    return [np.pad(part, [*unchanged, (0, width - part.shape[-1])]) for part in parts]


def _candidates(loads: Floats) -> Floats:
    """Drop from (route, term, service, cell) most cells that are never a service's busiest.

    A load is linear in a and b. If another is as high at the four corners of the unit square,
    it is as high everywhere. Only the winners at a few probes are tried as that other.
    So the highest of those that stay equals the highest over all sections and directions.
    """
    corners = np.einsum("ct,rtsn->crsn", _CORNERS, loads)
    winners = np.einsum("pt,rtsn->prsn", _PROBES, loads).argmax(axis=-1, keepdims=True)
    keep = np.ones(corners.shape[1:], dtype=bool)
    for winner in winners:
        winners_corners = np.take_along_axis(corners, winner[None], axis=-1)
        keep &= (corners > winners_corners).any(axis=0)
    for winner in winners:
        np.put_along_axis(keep, winner, True, axis=-1)
    kept_first = np.argsort(~keep, axis=-1, kind="stable")
    most_kept = keep.sum(axis=-1).max()
    return np.take_along_axis(loads, kept_first[:, None, :, :most_kept], axis=-1)
