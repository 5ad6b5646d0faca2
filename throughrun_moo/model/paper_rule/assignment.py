"""Which trains passengers take.

A through train takes the share a = f3/(f1+f3) of the passengers who may choose on line A, and
b = f3/(f2+f3) on line B. Once the turn-backs are fixed, every count is linear in a and b. It is
held here as three *terms*: the constant, the factor of a and the factor of b.
"""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats
from throughrun_moo.domain.line_pair import LinePair


@dataclass(frozen=True)
class Riders:
    """Passengers per hour on several through routes. The route is the first axis."""

    boardings: Floats
    """(route, 5): waits for A alone, B alone, through alone, A or through, B or through."""
    transfers: Floats
    """(route, term): passengers who pay the transfer time."""
    loads: Floats
    """(route, term, service, direction, section): passengers on board."""
    served: Bools
    """(route, service, section): where each service runs."""


class _Side:
    """One line's view of the demand. Its *choices* are its turn-backs, and last, no turn-back."""

    def __init__(self, network: LinePair, which: int, trips: Floats) -> None:
        line, other = network.lines[which], network.lines[1 - which]
        own = [network.names.index(name) for name in line.names]
        far = [network.names.index(name) for name in other.names]
        junction = line.names.index(network.junction)
        position = np.arange(len(own))
        section = position[:-1]

        self.local = trips[np.ix_(own, own)]
        crossing = np.outer(position != junction, np.array(other.names) != network.junction)
        self.leaving = trips[np.ix_(own, far)] * crossing
        self.arriving = trips[np.ix_(far, own)].T * crossing

        # (station, direction, section): the sections ridden from each station to the junction
        up = (position[:, None] <= section) & (section < junction)
        down = (junction <= section) & (section < position[:, None])
        self._to_junction = np.stack([up, down], axis=1).astype(float)

        ends = np.array([*map(line.names.index, network.turnbacks[which]), junction])[:, None]
        low, high = np.minimum(ends, junction), np.maximum(ends, junction)
        self.shared = (low <= section) & (section < high)
        # (choice, station): is the leg between the station and the junction in, or past?
        self.inside = ((low <= position) & (position <= high)).astype(float)
        self.past = ((position - junction) * (ends - junction) > 0) * (1 - self.inside)

        self.total = _section_loads(self.local) + self.crossing_loads(1.0, np.ones(len(far)))

    def crossing_loads(self, here: Floats | float, there: Floats) -> Floats:
        """(..., direction, section): loads of the trips between two masks of stations."""
        leaving = np.tensordot(here * (there @ self.leaving.T), self._to_junction, 1)
        arriving = np.tensordot(here * (there @ self.arriving.T), self._to_junction[:, ::-1], 1)
        return np.asarray(leaving + arriving)

    def local_inside(self, choice: int) -> Floats:
        """The trips on this line alone that ride shared sections only."""
        return np.asarray(self.local * np.outer(self.inside[choice], self.inside[choice]))


def _section_loads(trips: Floats) -> Floats:
    """(direction, section): the loads of a matrix of trips along one line."""
    # A section's load is the sum of one corner of the matrix.
    corners = [np.cumsum(np.cumsum(q, 0)[:, ::-1], 1)[:, ::-1] for q in (trips, trips.T)]
    return np.stack([np.diagonal(corner, offset=1) for corner in corners])


class Assignment:
    """One demand matrix, sorted into the model's classes of trip."""

    def __init__(self, network: LinePair, trips: Floats) -> None:
        self._a, self._b = _Side(network, 0, trips), _Side(network, 1, trips)
        self.total_loads: Floats = np.concatenate([self._a.total, self._b.total], axis=-1)
        """(direction, section): passengers on all services together, whatever the plan."""
        self._crossing = self._a.leaving + self._a.arriving
        self.crossing_trips = float(self._crossing.sum())

    def riders(self, n0: int, n1: list[int]) -> Riders:
        """The routes from turn-back number `n0` of A to each of `n1` of B; -1 and [-1] for none."""
        a, b = self._a, self._b
        in_a, past_a, in_b, past_b = a.inside[n0], a.past[n0], b.inside[n1], b.past[n1]
        local_a, local_b = a.local_inside(n0), [b.local_inside(n) for n in n1]

        def between(on_a: Floats, on_b: Floats) -> Floats:
            return np.asarray(on_b @ (on_a @ self._crossing))

        direct = between(in_a, in_b)
        either_a = local_a.sum() + between(in_a, 1 - in_b)
        either_b = np.sum(local_b, axis=(1, 2)) + between(1 - in_a, in_b)
        only_a = a.local.sum() + self.crossing_trips - either_a - direct
        only_b = b.local.sum() + self.crossing_trips - either_b - direct
        transfers = [self.crossing_trips - direct, -between(in_a, past_b), -between(past_a, in_b)]

        on_a = [
            a.crossing_loads(in_a, in_b),
            a.crossing_loads(in_a, 1 - in_b) + _section_loads(local_a),
            a.crossing_loads(past_a, in_b),
        ]
        on_b = [
            b.crossing_loads(in_b, in_a),
            b.crossing_loads(past_b, in_a),
            b.crossing_loads(in_b, 1 - in_a) + np.array([_section_loads(q) for q in local_b]),
        ]
        shared = np.hstack([np.tile(a.shared[n0], (len(n1), 1)), b.shared[n1]])
        is_a = np.broadcast_to(np.arange(shared.shape[1]) < a.shared.shape[1], shared.shape)
        served = np.stack([is_a, ~is_a, shared], axis=1)

        through = np.concatenate([np.stack(on_a, 1), np.stack(on_b, 1)], axis=-1)
        through *= shared[:, None, None]
        own = -through
        own[:, 0] += self.total_loads
        return Riders(
            boardings=np.stack([only_a, only_b, direct, either_a, either_b], axis=1),
            transfers=np.stack(transfers, axis=1),
            loads=np.stack([own, own, through], axis=2) * served[:, None, :, None],
            served=served,
        )
