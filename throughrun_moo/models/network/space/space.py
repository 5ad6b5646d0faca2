"""The plans that a search of a network may try, as rows, as genes and as named variables."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.names import unused_name
from throughrun_moo.domain.track.routes import NO_ROUTE, Route
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.space.moves import Moves
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.models.solver import Variables
from throughrun_moo.search.space import HybridEncoding, row_keys

_EXTRA_SHARE = 0.6  # of the places for extra services that a random plan fills
_NEAR_SHORTER = 1.25  # times a service's trains, at most, to carry its load with shorter ones
_MEAN_SURPLUS = 2  # trains an hour above its minimum, for a service of a random plan
_MANY_LINES = 8  # from which `starts` adds trains to all lines at once
_MORE_ON_EACH_LINE = (4, 2, 6, 9)  # trains an hour, with the likeliest first


class NetworkEncoding(HybridEncoding):
    """Each service's frequency and each extra one's route in binary.

    A route's gene counts the candidates from 1, and 0 means that the service does not run.
    Formations have genes only where outlines have cars. Few random chromosomes would be in range
    on every gene, so decoding always repairs.
    """

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._routes = np.append(NO_ROUTE, ranges.candidates)
        extras = ranges.services - ranges.permanent if len(ranges.candidates) else 0
        self._coded = ranges.permanent + extras
        most_trains = int(ranges.high[ranges.candidates].max(initial=0))
        largest = [
            *ranges.high[: ranges.permanent].tolist(),
            *[most_trains] * extras,
            *[len(ranges.candidates)] * extras,
        ]
        formations = [*map(ranges.formations_of, range(ranges.permanent))]
        formations += [ranges.extra_formations()] * extras
        super().__init__(largest, formations if ranges.outlines_have_cars else [])

    def encode(self, rows: Ints) -> Ints:
        routes, frequencies, cars = (part[:, : self._coded] for part in Plans.of(rows))
        numbers = np.searchsorted(self._routes, routes[:, self._ranges.permanent :])
        return self._joined(np.hstack([frequencies, numbers]), cars[:, : len(self.formations)])

    def decode(self, chromosomes: Ints, *, repair: bool = False) -> Ints:
        values, cars = self._split(chromosomes)
        rows = np.tile(self._ranges.least(), (len(chromosomes), 1))
        plans = Plans.of(rows)
        numbers = values[:, self._coded :] % len(self._routes)
        plans.routes[:, self._ranges.permanent : self._coded] = self._routes[numbers]
        plans.frequencies[:, : self._coded] = values[:, : self._coded]
        plans.cars[:, : len(self.formations)] = cars
        return self._ranges.fit(rows)


class NamedVariables:
    """They are named as the columns of a DataFrame of plans.

    Each line has `frequency_NAME` and `cars_NAME`. Each extra service has `extra_N`, which is a
    candidate's name or "none", and `extra_N_frequency` and `extra_N_cars`.

    Args:
        ranges: Of the plans.
        routes: Those of their table, each with a name.
    """

    def __init__(self, ranges: Ranges, routes: Sequence[Route]) -> None:
        self._ranges = ranges
        names = {routes[route].name: route for route in ranges.candidates.tolist()}
        self._routes = {unused_name("none", names): NO_ROUTE, **names}
        self._lines = [route.name for route in routes[: ranges.permanent]]
        count = ranges.services - ranges.permanent if names else 0
        self._extras = [f"extra_{number}" for number in range(1, count + 1)]

    def choices(self) -> Variables:
        """The values that each may take."""
        ranges = self._ranges
        found: Variables = {}
        for line, name in enumerate(self._lines):
            found[f"frequency_{name}"] = range(ranges.low[line], ranges.high[line] + 1)
            found[f"cars_{name}"] = ranges.formations_of(line).tolist()
        for extra in self._extras:
            least = ranges.low[ranges.candidates].min()
            most = ranges.high[ranges.candidates].max()
            found[extra] = list(self._routes)
            found[f"{extra}_frequency"] = range(least, most + 1)
            found[f"{extra}_cars"] = ranges.extra_formations().tolist()
        return found

    def row(self, values: Mapping[str, Any]) -> Ints:
        """An extra service takes the nearest values that its route allows. A repeat is dropped."""
        rows = self._ranges.least()[None]
        routes, frequencies, cars = (part[0] for part in Plans.of(rows))
        for line, name in enumerate(self._lines):
            frequencies[line] = values[f"frequency_{name}"]
            cars[line] = values[f"cars_{name}"]
        for place, extra in enumerate(self._extras, start=len(self._lines)):
            routes[place] = self._routes[str(values[extra])]
            frequencies[place] = values[f"{extra}_frequency"]
            cars[place] = values[f"{extra}_cars"]
        return np.asarray(self._ranges.clip(rows)[0])


class NetworkSpace:
    """A `PlanSpace`: every plan whose services are each within their own `ranges`.

    A search tries *outlines*: routes and frequencies that fit the track. One assignment serves
    all the formations of an outline, which are chosen afterwards. So a row's cars are no part of
    its key. Under crowding they are part of the outline instead, and the search varies them.
    """

    def __init__(self, ranges: Ranges) -> None:
        self.ranges = ranges

    @cached_property
    def moves(self) -> Moves:
        """From one outline to another."""
        return Moves(self.ranges)

    @cached_property
    def encoding(self) -> NetworkEncoding:
        """Its genes."""
        return NetworkEncoding(self.ranges)

    @cached_property
    def size(self) -> int:
        """How many plans it holds. Some put more trains on a section than it takes."""
        ranges = self.ranges
        step_of = partial(ranges.table.steps.step_of, np.arange(len(ranges.low)))
        frequencies = step_of(ranges.high) - np.maximum(step_of(ranges.low), 1) + 1
        choices = (frequencies * ranges.allows.sum(axis=1) + (ranges.low == 0)).tolist()
        # ways[k] counts the sets of k extra services among the candidates so far.
        ways = [1] + [0] * (ranges.services - ranges.permanent)
        for route in ranges.candidates.tolist():
            for k in range(len(ways) - 1, 0, -1):
                ways[k] += ways[k - 1] * choices[route]
        return int(math.prod(choices[: ranges.permanent]) * sum(ways))

    def contains(self, rows: Ints) -> Bools:
        """Which rows are plans of this space."""
        return np.asarray((self.ranges.clip(rows) == rows).all(axis=1))

    def keys(self, rows: Ints) -> list[bytes]:
        """A key for each outline."""
        width = (3 if self.ranges.outlines_have_cars else 2) * self.ranges.services
        return row_keys(rows[:, :width])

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
        extras = routes[:, ranges.permanent :]
        if len(ranges.candidates):
            drawn = random.choice(ranges.candidates, extras.shape)
            extras[:] = np.where(random.random(extras.shape) < _EXTRA_SHARE, drawn, NO_ROUTE)
        surplus = random.geometric(1 / (_MEAN_SURPLUS + 1), routes.shape) - 1
        frequencies[:] = ranges.low[routes] + surplus
        if ranges.outlines_have_cars:
            cars[:] = ranges.options[
                routes, random.integers(ranges.options.shape[1], size=cars.shape)
            ]
        return ranges.fit_at_random(rows, random)

    def starts(self, baseline: Ints) -> Ints:
        """The nearest plan to the baseline's row; and on many lines, that with more on each.

        Moves change a line or two, so they take long to find how often so many should all run.
        """
        more_trains = _MORE_ON_EACH_LINE if self.ranges.permanent >= _MANY_LINES else ()
        rows = np.tile(baseline, (1 + len(more_trains), 1))
        own = Plans.of(rows).frequencies[1:, : self.ranges.permanent]
        own += np.array(more_trains, dtype=np.int64)[:, None] * (own > 0)
        return self.ranges.fit(rows)

    def repaired(self, rows: Ints, excess: Floats, *, lengthen: bool) -> Ints:
        """As `PlanSpace.repaired`. Unless outlines have cars, the trains are at their longest."""
        fullness = 1 + excess[:, : self.ranges.services]
        with_more = self._with_more_trains(rows, fullness)
        if not self.ranges.outlines_have_cars:
            return with_more
        return np.vstack([with_more, self._with_longer_trains(rows, fullness)])

    def tightened(self, rows: Ints, excess: Floats) -> Ints:
        """As `repaired`, and with the few more trains that would let a service shorten them."""
        ranges = self.ranges
        if ranges.outlines_have_cars:  # shorter trains then cost time, and are left to the moves
            return self.repaired(rows, excess, lengthen=True)
        routes, _, cars = Plans.of(rows)
        fullness = 1 + excess[:, : ranges.services]
        options = ranges.options[routes]
        shorter = np.where(options < cars[..., None], options, 0).max(axis=2)
        when_shorter = fullness * cars / np.maximum(shorter, 1)
        is_near = (shorter > 0) & (when_shorter <= _NEAR_SHORTER)
        return self._with_more_trains(rows, np.where(is_near, when_shorter, fullness))

    def _with_more_trains(self, rows: Ints, factors: Floats) -> Ints:
        """Only the plans that have a factor above 1. The service with the highest is favoured.

        Under a cap on trains, they come from the services with the lowest.
        """
        ranges = self.ranges
        grows = factors.max(axis=1, initial=0) > 1
        rows, factors = rows[grows], factors[grows]
        routes, frequencies, _ = Plans.of(rows)
        needs = frequencies * factors
        frequencies[:] = np.ceil(np.clip(needs, frequencies, ranges.high[routes]))
        frequencies[:] = ranges.table.steps.at_least(routes, frequencies)
        rows = ranges.fit(rows, routes[np.arange(len(rows)), factors.argmax(axis=1)])
        if not ranges.max_trains:
            return rows
        return ranges.balanced(rows, needs, fills=np.ones(len(rows), dtype=bool))

    def _with_longer_trains(self, rows: Ints, factors: Floats) -> Ints:
        """Only the plans in which some service has such a factor, and longer trains to take."""
        routes, frequencies, cars = Plans.of(rows)
        options = self.ranges.options[routes]
        enough = np.where(options >= (cars * factors)[..., None], options, options[..., -1:])
        longer = np.where(factors > 1, enough.min(axis=2), cars)
        return Plans(routes, frequencies, longer).rows[(longer > cars).any(axis=1)]
