"""Which trains passengers take: the paper's equation 1, and the counts in its equations 7 and 8.

A through train takes the share a = f3/(f1+f3) of the passengers who may choose on line A, and
b = f3/(f2+f3) on line B. Once the turn-backs are fixed, every count is linear in a and b. It is
held here as three *terms*: the constant, the factor of a and the factor of b.

A trip has a *leg* on each line that it rides. A leg is *in* the track that through trains share,
runs *past* the end of that track, or stays *off* it.
"""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.types import Bools, Floats


@dataclass(frozen=True)
class Riders:
    """Passengers per hour on several through routes. The route is the first axis."""

    boardings: Floats
    """(route, 5): waits for A alone, B alone, through alone, A or through, B or through.

    These are the five sums of equation 7, in its order.
    """
    transfers: Floats
    """(route, term): passengers who pay the transfer time, as in equation 8."""
    loads: Floats
    """(route, term, service, direction, section): passengers on board, the p of equation 1."""
    served: Bools
    """(route, service, section): where each service runs."""


class _Side:
    """One line's view of the demand. Its *choices* are its turn-backs, and last, no turn-back."""

    def __init__(self, network: LinePair, which: int, trips: Floats) -> None:
        line = network.lines[which]
        other = network.lines[1 - which]
        own = [network.names.index(name) for name in line.names]
        far = [network.names.index(name) for name in other.names]
        junction = line.names.index(network.junction)
        position = np.arange(len(own))
        section = position[:-1]

        self.local = trips[np.ix_(own, own)]
        """(station, station): the trips with one leg, on this line."""
        crossing = np.outer(position != junction, np.array(other.names) != network.junction)
        self.leaving = trips[np.ix_(own, far)] * crossing
        """(station here, station there): the trips from this line to the other."""
        self.arriving = trips[np.ix_(far, own)].T * crossing
        """In the same shape: the trips from the other line to this."""

        # (station, direction and section): the sections ridden from each station to the junction
        up = (position[:, None] <= section) & (section < junction)
        down = (junction <= section) & (section < position[:, None])
        self._to_junction = np.hstack([up, down]).astype(float)

        turnbacks = [line.names.index(name) for name in network.turnbacks[which]]
        ends = np.array([*turnbacks, junction])[:, None]
        low = np.minimum(ends, junction)
        high = np.maximum(ends, junction)
        self.shared = (low <= section) & (section < high)
        """(choice, section): whether through trains run there."""
        self.inside = ((low <= position) & (position <= high)).astype(float)
        """(choice, station): 1 where the leg between the station and the junction is in."""
        on_turnbacks_side = (position - junction) * (ends - junction) > 0
        self.past = on_turnbacks_side * (1 - self.inside)
        """(choice, station): 1 where that leg is past."""

        inside_pairs = (self.local * np.outer(inside, inside) for inside in self.inside)
        sums = [(trips.sum(), _section_loads(trips)) for trips in inside_pairs]
        self.local_trips, self.local_loads = map(np.array, zip(*sums, strict=True))
        """(choice) and (choice, direction, section), of this line's trips that are all in."""

        self.total = _section_loads(self.local) + self.crossing_loads(1.0, np.ones(len(far)))
        """(direction, section): the passengers of all services together."""

    def crossing_loads(self, here: Floats | float, there: Floats) -> Floats:
        """(..., direction, section): loads of the trips between two masks of stations."""
        departures = here * (there @ self.leaving.T)
        arrivals = here * (there @ self.arriving.T)
        leaving, arriving = (
            (trips @ self._to_junction).reshape(*trips.shape[:-1], 2, -1)
            for trips in (departures, arrivals)
        )
        return np.asarray(leaving + arriving[..., ::-1, :])


def _section_loads(trips: Floats) -> Floats:
    """(direction, section): the loads of a matrix of trips along one line."""
    return np.stack([_up_loads(trips), _up_loads(trips.T)])


def _up_loads(trips: Floats) -> Floats:
    """For each section n, Σ q(o, d) over o ≤ n < d. Running sums give all of them at once."""
    from_behind = np.cumsum(trips, axis=0)
    to_ahead = np.cumsum(from_behind[:, ::-1], axis=1)[:, ::-1]
    return np.diagonal(to_ahead, offset=1)


class Assignment:
    """One demand matrix, sorted into the model's classes of trip.

    Args:
        network: The two lines.
        trips: q, as (origin, destination), per hour.
    """

    def __init__(self, network: LinePair, trips: Floats) -> None:
        self._a = _Side(network, 0, trips)
        self._b = _Side(network, 1, trips)
        self.total_loads: Floats = np.concatenate([self._a.total, self._b.total], axis=-1)
        """(direction, section): passengers on all services together, whatever the plan."""
        self._crossing = self._a.leaving + self._a.arriving
        self.crossing_trips = float(self._crossing.sum())
        """The trips with a leg on each line."""

    def riders(self, n0: int, n1: list[int]) -> Riders:
        """The passengers of the through routes that start at one turn-back.

        Args:
            n0: The number of a turn-back of line A, or -1 for no through service.
            n1: For each route, the number of a turn-back of line B; or [-1].
        """
        served = self._served(n0, n1)
        return Riders(self._boardings(n0, n1), self._transfers(n0, n1), self.loads(n0, n1), served)

    def loads(self, n0: int, n1: list[int]) -> Floats:
        """The `loads` of those `riders` alone."""
        served = self._served(n0, n1)
        through = self._through_loads(n0, n1) * served[:, None, None, 2]
        # Whoever is not on a through train rides the line's own service.
        own = -through
        own[:, 0] += self.total_loads
        return np.stack([own, own, through], axis=2) * served[:, None, :, None]

    def _served(self, n0: int, n1: list[int]) -> Bools:
        shared = np.hstack([np.tile(self._a.shared[n0], (len(n1), 1)), self._b.shared[n1]])
        sections = np.arange(shared.shape[1])
        is_a = np.broadcast_to(sections < self._a.shared.shape[1], shared.shape)
        return np.stack([is_a, ~is_a, shared], axis=1)

    def zones(self, n0: int, n1: int) -> list[tuple[Floats, Floats]]:
        """For each line: 1 at the stations whose leg to the junction is in, and at those past."""
        return [(side.inside[n], side.past[n]) for side, n in ((self._a, n0), (self._b, n1))]

    def _between(self, on_a: Floats, on_b: Floats) -> Floats:
        """(route): the trips, either way, between a mask of stations on each line."""
        return np.asarray(on_b @ (on_a @ self._crossing))

    def _boardings(self, n0: int, n1: list[int]) -> Floats:
        """Each leg is one wait, except that two legs which are both in share one."""
        in_a = self._a.inside[n0]
        in_b = self._b.inside[n1]
        direct = self._between(in_a, in_b)
        either_a = self._a.local_trips[n0] + self._between(in_a, 1 - in_b)
        either_b = self._b.local_trips[n1] + self._between(1 - in_a, in_b)
        only_a = self._a.local.sum() + self.crossing_trips - either_a - direct
        only_b = self._b.local.sum() + self.crossing_trips - either_b - direct
        return np.stack([only_a, only_b, direct, either_a, either_b], axis=1)

    def _transfers(self, n0: int, n1: list[int]) -> Floats:
        """Everyone who crosses the junction, less those who cross it on a through train."""
        in_in = self._between(self._a.inside[n0], self._b.inside[n1])
        in_past = self._between(self._a.inside[n0], self._b.past[n1])
        past_in = self._between(self._a.past[n0], self._b.inside[n1])
        return np.stack([self.crossing_trips - in_in, -in_past, -past_in], axis=1)

    def _through_loads(self, n0: int, n1: list[int]) -> Floats:
        """(route, term, direction, section). Only the values on shared sections have a meaning."""
        a = self._a
        b = self._b
        in_a = a.inside[n0]
        in_b = b.inside[n1]
        on_a = [
            a.crossing_loads(in_a, in_b),
            a.crossing_loads(in_a, 1 - in_b) + a.local_loads[n0],
            a.crossing_loads(a.past[n0], in_b),
        ]
        on_b = [
            b.crossing_loads(in_b, in_a),
            b.crossing_loads(b.past[n1], in_a),
            b.crossing_loads(in_b, 1 - in_a) + b.local_loads[n1],
        ]
        return np.concatenate([np.stack(on_a, axis=1), np.stack(on_b, axis=1)], axis=-1)
