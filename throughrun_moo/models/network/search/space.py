"""The plans that a search of a network may try."""

import math
from functools import cached_property

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.encoding import NetworkEncoding
from throughrun_moo.models.network.search.moves import Moves
from throughrun_moo.models.network.search.ranges import Ranges

_EXTRA_SHARE = 0.6  # of the places for extra services that a random plan fills
_NEAR_SHORTER = 1.25  # times a service's trains, at most, to carry its load with shorter ones
_MEAN_SURPLUS = 2  # trains an hour above its minimum, for a service of a random plan


class NetworkSpace:
    """A `PlanSpace`: every plan whose services are each within their own `ranges`.

    A search tries *patterns*: routes and frequencies that fit the track. One assignment serves
    all the formations of a pattern, which are chosen afterwards. So a row's cars are no part of
    its key.
    """

    def __init__(self, ranges: Ranges) -> None:
        self.ranges = ranges

    @cached_property
    def moves(self) -> Moves:
        """From one pattern to another."""
        return Moves(self.ranges)

    @cached_property
    def encoding(self) -> NetworkEncoding:
        """Its genes."""
        return NetworkEncoding(self.ranges)

    @cached_property
    def size(self) -> int:
        """How many plans it holds. Some put more trains on a section than it takes."""
        ranges = self.ranges
        frequencies = ranges.high - np.maximum(ranges.low, 1) + 1
        choices = (frequencies * ranges.allows.sum(axis=1) + (ranges.low == 0)).tolist()
        # ways[k] counts the sets of k extra services among the candidates so far.
        ways = [1] + [0] * (ranges.services - ranges.lines)
        for route in ranges.candidates.tolist():
            for k in range(len(ways) - 1, 0, -1):
                ways[k] += ways[k - 1] * choices[route]
        return int(math.prod(choices[: ranges.lines]) * sum(ways))

    def contains(self, rows: Ints) -> Bools:
        """Which rows are plans of this space."""
        return np.asarray((self.ranges.clip(rows) == rows).all(axis=1))

    def keys(self, rows: Ints) -> list[bytes]:
        """A key for each pattern."""
        patterns = np.array(rows[:, : 2 * self.ranges.services], dtype=np.int32, order="C")
        return list(patterns.view(f"V{4 * patterns.shape[1]}").ravel().tolist())

    def families(self, rows: Ints) -> Ints:
        """A hash of each plan's routes and formations."""
        plans = Plans.of(rows)
        fixed_parts = np.hstack([plans.routes, plans.cars])
        return np.asarray(fixed_parts @ 1_000_003 ** np.arange(fixed_parts.shape[1]))

    def draw(self, count: int, random: Generator) -> Ints:
        """Plans at random, with frequencies near their minimum. Repair adds what loads need."""
        ranges = self.ranges
        rows = np.tile(ranges.least(), (count, 1))
        routes, frequencies, _ = Plans.of(rows)
        extras = routes[:, ranges.lines :]
        if len(ranges.candidates):
            drawn = random.choice(ranges.candidates, extras.shape)
            extras[:] = np.where(random.random(extras.shape) < _EXTRA_SHARE, drawn, NO_ROUTE)
        surplus = random.geometric(1 / (_MEAN_SURPLUS + 1), routes.shape) - 1
        frequencies[:] = ranges.low[routes] + surplus
        return ranges.fit(rows)

    def repaired(self, rows: Ints, excess: Floats, *, lengthen: bool) -> Ints:
        """As `PlanSpace.repaired`. An overloaded service has its longest trains already."""
        overload = np.maximum(excess[:, : self.ranges.services], 0)
        return self._with_more_trains(rows, 1 + overload)

    def tightened(self, rows: Ints, excess: Floats) -> Ints:
        """As `repaired`, and with the few more trains that would let a service shorten them."""
        ranges = self.ranges
        routes, _, cars = Plans.of(rows)
        fullness = 1 + excess[:, : ranges.services]
        options = ranges.options[routes]
        shorter = np.where(options < cars[..., None], options, 0).max(axis=2)
        when_shorter = fullness * cars / np.maximum(shorter, 1)
        is_near = (shorter > 0) & (when_shorter <= _NEAR_SHORTER)
        return self._with_more_trains(rows, np.where(is_near, when_shorter, fullness))

    def _with_more_trains(self, rows: Ints, factors: Floats) -> Ints:
        """Only the plans that have a factor above 1. The service with the highest is favoured."""
        grows = factors.max(axis=1, initial=0) > 1
        rows, factors = rows[grows], np.maximum(factors[grows], 1)
        routes, frequencies, _ = Plans.of(rows)
        frequencies[:] = np.ceil(np.minimum(frequencies * factors, self.ranges.high[routes]))
        return self.ranges.fit(rows, routes[np.arange(len(rows)), factors.argmax(axis=1)])
