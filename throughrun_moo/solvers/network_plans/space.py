"""The plans that a search of a network may try."""

import itertools
import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.model.best_route.route_table import NO_ROUTE, Plans
from throughrun_moo.solvers.network_plans.encoding import NetworkEncoding
from throughrun_moo.solvers.network_plans.moves import Moves
from throughrun_moo.solvers.network_plans.ranges import Ranges

_MOVES_PER_SERVICE = 25
_EXTRA_SHARE = 0.6  # of the places for extra services that a random plan fills
_MEAN_SURPLUS = 2  # trains an hour above its minimum, for a service of a random plan


class NetworkSpace:
    """A `PlanSpace`: every plan whose services are each within their own `ranges`."""

    def __init__(self, ranges: Ranges) -> None:
        self.ranges = ranges
        self.moves_per_plan = _MOVES_PER_SERVICE * ranges.services
        self._moves = Moves(ranges)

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

    def own_plans(self) -> Ints:
        """Every plan without extra services, with those of the same frequencies together."""
        ranges = self.ranges
        lines = range(ranges.lines)
        frequencies = [range(ranges.low[line], ranges.high[line] + 1) for line in lines]
        formations = [ranges.formations_of(line) for line in lines]
        values = np.array(list(itertools.product(*frequencies, *formations)))
        rows = np.tile(ranges.least(), (len(values), 1))
        plans = Plans.of(rows)
        plans.frequencies[:, lines], plans.cars[:, lines] = np.split(values, 2, axis=1)
        return ranges.clip(rows)

    def contains(self, rows: Ints) -> Bools:
        """Which rows are plans of this space."""
        return np.asarray((self.ranges.clip(rows) == rows).all(axis=1))

    def keys(self, rows: Ints) -> list[bytes]:
        """A key for each plan."""
        return [row.tobytes() for row in rows.astype(np.int32)]

    def families(self, rows: Ints) -> Ints:
        """A hash of each plan's routes and formations."""
        plans = Plans.of(rows)
        fixed_parts = np.hstack([plans.routes, plans.cars])
        return np.asarray(fixed_parts @ 1_000_003 ** np.arange(fixed_parts.shape[1]))

    def draw(self, count: int, random: Generator) -> Ints:
        """Plans at random, with frequencies near their minimum. Repair adds what loads need."""
        ranges = self.ranges
        rows = np.tile(ranges.least(), (count, 1))
        routes, frequencies, cars = Plans.of(rows)
        extras = routes[:, ranges.lines :]
        if len(ranges.candidates):
            drawn = random.choice(ranges.candidates, extras.shape)
            extras[:] = np.where(random.random(extras.shape) < _EXTRA_SHARE, drawn, NO_ROUTE)
        surplus = random.geometric(1 / (_MEAN_SURPLUS + 1), routes.shape) - 1
        frequencies[:] = ranges.low[routes] + surplus
        allowed = ranges.allows[routes]
        cars[:] = (allowed * random.random(allowed.shape)).argmax(axis=2)
        return ranges.fit(rows)

    def steps(self, rows: Ints, *, wide: bool) -> Ints:
        """See `Moves.steps`."""
        return self._fitted(m for plan in _by_service(rows) for m in self._moves.steps(plan, wide))

    def jumps(self, rows: Ints, random: Generator) -> Ints:
        """See `Moves.jumps`."""
        return self._fitted(
            m for plan in _by_service(rows) for m in self._moves.jumps(plan, random)
        )

    def repaired(self, rows: Ints, excess: Floats, *, lengthen: bool) -> Ints:
        """As `PlanSpace.repaired`."""
        ranges = self.ranges
        overload = np.maximum(excess[:, : ranges.services], 0)
        is_overloaded = overload.any(axis=1)
        rows = rows[is_overloaded]
        plans = Plans.of(rows)
        needed = plans.frequencies * (1 + overload[is_overloaded])
        plans.frequencies[:] = np.ceil(np.minimum(needed, ranges.high[plans.routes] + 1))
        if lengthen:
            crowded = ranges.crowded(plans) | (plans.frequencies > ranges.high[plans.routes])
            longest = ranges.longest[plans.routes][crowded]
            plans.frequencies[crowded] = np.ceil(needed[crowded] * plans.cars[crowded] / longest)
            plans.cars[crowded] = longest
        return ranges.fit(rows)

    def _fitted(self, plans: Iterable[Ints]) -> Ints:
        rows = np.array(list(plans), dtype=np.int64).reshape(-1, 3 * self.ranges.services)
        return self.ranges.fit(rows)


def _by_service(rows: Ints) -> Ints:
    return rows.reshape(len(rows), 3, -1)
