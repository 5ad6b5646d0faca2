"""What each service of a network plan may be, and the one row that stands for each plan."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from throughrun_moo.compiled.compiling import whole
from throughrun_moo.domain.checks import MAX_CARS
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.space.thinning import (
    FleetRoom,
    TrackRoom,
    balance,
    find_strains,
    thin,
)

_SPREAD_OF_NEEDS = 0.2
_FAVOUR = 10
_FILLED_SHARE = 0.5
_SLACK_IN_STRAIN = 0.025  # on average: riders may shift, so a strain over 1 proves no overload
_LEAST_STRAINED_SHARE = 0.1


class Ranges:
    """The frequencies and formations that each route allows. Arrays are by route, as in `table`.

    In a plan's row the extra services stand in the order of their routes, and unused ones last.
    A service that does not run has 0 cars.

    Args:
        evaluator: Has the routes and the limits.
        formations: The only train lengths to use, except on a locked service.
        with_extras: Whether any extra service may run.
    """

    def __init__(
        self, evaluator: NetworkEvaluator, formations: Sequence[int] | None, with_extras: bool
    ) -> None:
        self.limits = evaluator.limits
        self.table = table = evaluator.table
        self.permanent = len(evaluator.permanent)
        """How many services have a place in every row. They come first."""
        self.services = self.permanent + evaluator.scenario.extra_allowed.most
        self.low = table.min_frequency.copy()
        self.high = table.max_frequency.copy()
        self.allows: Bools = np.zeros((len(table.routes), MAX_CARS + 1), dtype=bool)
        """(route, cars)."""
        self.allows[:, table.formations] = table.allows
        self.has_every_route = evaluator.has_every_route
        self.has_every_express = evaluator.has_every_express or not with_extras
        self.outlines_have_cars = evaluator.scenario.feels_crowding
        """Under crowding an assignment serves one choice of formations, so a search varies them."""
        self.is_narrowed = formations is not None
        if formations is not None:
            self._narrow(evaluator, formations)
        if not with_extras:  # so a line must itself keep the minimum of track that is its alone
            own_uses = table.uses[: self.permanent]
            needed = own_uses * (own_uses.sum(axis=0) == 1) * self.limits.section_min
            self.low[: self.permanent] = np.maximum(self.low[: self.permanent], needed.max(axis=1))
        every = np.arange(len(table.routes))
        self.low = table.steps.at_least(every, self.low)
        self.high = table.steps.at_most(every, self.high)
        for place, (frequency, cars) in evaluator.fixed.items():
            self.low[place] = self.high[place] = frequency
            self.allows[place] = np.arange(MAX_CARS + 1) == cars
        # A line whose minimum is too high for its track stays at it, and so breaks that limit.
        self.high[: self.permanent] = np.maximum(self.high, self.low)[: self.permanent]

        can_run = (every >= self.permanent) & self.allows.any(axis=1) & (self.low <= self.high)
        can_run &= ~np.array(list(map(evaluator.scenario.locks.bars, table.routes)))
        self.candidates: Ints = np.flatnonzero(can_run & with_extras)
        """The routes that an extra service may take."""
        self._is_candidate = np.append(can_run & with_extras, False)  # the last is for NO_ROUTE
        self.shortest: Ints = self.allows.argmax(axis=1)
        self.longest: Ints = MAX_CARS - self.allows[:, ::-1].argmax(axis=1)
        self.option_counts: Ints = self.allows.sum(axis=1)
        by_length = np.argsort(~self.allows, axis=1, kind="stable")
        is_option = np.take_along_axis(self.allows, by_length, 1)
        padded = np.where(is_option, by_length, self.longest[:, None])
        self.options: Ints = padded[:, : self.option_counts.max()]
        """(route, option): its formations from the shortest, and then the longest again."""
        kinds, self._kind = np.unique(self.allows, axis=0, return_inverse=True)
        lengths = np.arange(MAX_CARS + 1)
        gaps = np.abs(lengths[:, None] - lengths)
        self._nearest = np.where(kinds[:, None], gaps, np.inf).argmin(axis=2)  # (kind, cars)
        paths = table.paths
        self._room = TrackRoom(
            sections=paths.arcs // 2,
            first_section=paths.first_arc,
            least_trains=self.low,
            most_trains=table.section_max,
            permanent=self.permanent,
            rule_kinds=table.steps.kinds,
            below=table.steps.below,
            above=table.steps.above,
        )
        operation = evaluator.scenario.operation
        self.max_trains = operation.max_trains
        self._places_needed = evaluator.section_loads.max(axis=0) / operation.max_load_factor

    @property
    def most_combinations(self) -> int:
        """Of formations, for any one outline."""
        if self.outlines_have_cars:
            return 1
        of_extras = np.sort(self.option_counts[self.candidates])[::-1][
            : self.services - self.permanent
        ]
        return int(math.prod([*self.option_counts[: self.permanent].tolist(), *of_extras.tolist()]))

    def formations_of(self, route: int) -> Ints:
        """The train lengths that one route may have."""
        return np.flatnonzero(self.allows[route])

    def extra_formations(self) -> Ints:
        """The train lengths that some extra service may have."""
        return np.flatnonzero(self.allows[self.candidates].any(axis=0))

    def least(self) -> Ints:
        """The row with the fewest and the shortest trains."""
        row = np.zeros((1, 3 * self.services), dtype=np.int64)
        Plans.of(row).routes[:] = NO_ROUTE
        return np.asarray(self.clip(row)[0])

    def clip(self, rows: Ints) -> Ints:
        """The nearest plans whose services are each in range, and on different routes."""
        routes, frequencies, cars = Plans.of(rows.copy())
        routes[:, : self.permanent] = np.arange(self.permanent)
        extras = routes[:, self.permanent :]
        extras[~self._is_candidate[extras]] = NO_ROUTE
        for later in range(1, extras.shape[1]):
            repeats = (extras[:, :later] == extras[:, later, None]).any(axis=1)
            extras[repeats, later] = NO_ROUTE
        unused = routes == NO_ROUTE
        frequencies = self.table.steps.rounded(routes, frequencies)
        frequencies = np.where(unused, 0, np.clip(frequencies, self.low[routes], self.high[routes]))
        cars = np.where(frequencies > 0, self._nearest[self._kind.ravel()[routes], cars], 0)
        order = np.argsort(np.where(unused, len(self.low), routes), axis=1, kind="stable")
        return np.hstack([np.take_along_axis(a, order, 1) for a in (routes, frequencies, cars)])

    def fit(self, rows: Ints, favoured: Ints | None = None) -> Ints:
        """As `clip`, and with trains taken off crowded sections, as `thin` describes."""
        rows = self.clip(rows)
        plans = Plans.of(rows)
        favoured = np.full(len(rows), NO_ROUTE) if favoured is None else favoured
        frequencies = plans.frequencies.copy()
        thin(self._room, whole(plans.routes), frequencies, whole(favoured))
        emptied = (frequencies == 0) & (plans.frequencies > 0)
        plans.frequencies[:] = frequencies
        if (changed := emptied.any(axis=1)).any():
            plans.routes[emptied] = NO_ROUTE  # `clip` gives a line its route back
            rows[changed] = self.clip(rows[changed])
        return self._with_gaps(rows, favoured) if self.table.has_express else rows

    def _with_gaps(self, rows: Ints, favoured: Ints) -> Ints:
        """With the same services giving way to the gaps ahead of expresses, down to their least."""
        table = self.table
        plans = Plans.of(rows)
        left = np.flatnonzero(table.runs_express(plans).any(axis=1))
        while len(left):
            routes, frequencies, _ = some = plans.take(left)
            use = self.limits.track_use(some)
            section = use.argmax(axis=1)
            too_many = np.ceil((use.max(axis=1) - 1 - TOLERANCE) * table.section_max[section])
            slack = (frequencies - self.low[routes]) * table.uses[routes, section[:, None]]
            service = np.where(routes == favoured[left, None], slack.clip(max=0.5), slack).argmax(1)
            at = np.arange(len(left)), service
            fewer = np.minimum(too_many.astype(int), slack[at])
            fewer = np.where(table.skip_counts[routes[at]], fewer.clip(max=1), fewer).clip(min=0)
            plans.frequencies[left, service] = table.steps.at_most(
                routes[at], frequencies[at] - fewer
            )
            left = left[fewer > 0]
        return self.clip(rows)

    def balanced(self, rows: Ints, needs: Floats, fills: Bools) -> Ints:
        """Plans that fit the track, with their trains shared out as `balance` describes.

        Under a cap that binds, nearly every move would break it, and its assignment be wasted.
        """
        assert self.max_trains is not None
        fleet = FleetRoom(
            self.max_trains, self.table.round_trip_h, self.table.train_sets, self.high
        )
        routes, frequencies, cars = Plans.of(rows)
        frequencies = frequencies.copy()
        balance(self._room, fleet, whole(routes), frequencies, np.ascontiguousarray(needs), fills)
        return Plans(routes, frequencies, cars).rows

    def fit_at_random(self, rows: Ints, random: Generator, favoured: Ints | None = None) -> Ints:
        """As `fit`. Under a cap on trains, the emptier services tend to give way to the fuller."""
        rows = self.fit(rows, favoured)
        if not self.max_trains:
            return rows
        routes, frequencies, _ = Plans.of(rows)
        needs = frequencies * self._strains(rows)
        needs *= random.lognormal(0, _SPREAD_OF_NEEDS, routes.shape)
        if favoured is not None:
            needs[routes == favoured[:, None]] *= _FAVOUR
        return self.balanced(rows, needs, random.random(len(rows)) < _FILLED_SHARE)

    def promising(self, rows: Ints, random: Generator) -> Ints:
        """Under a cap on trains, leaves out most plans that have too few places somewhere.

        The least strained always stay, since the cap may leave no plan with enough.
        """
        if not self.max_trains or not len(rows):
            return rows
        strains = self._strains(rows).max(axis=1)
        bearable = max(1, np.quantile(strains, _LEAST_STRAINED_SHARE))
        return np.asarray(
            rows[strains <= bearable + random.exponential(_SLACK_IN_STRAIN, len(rows))]
        )

    def _strains(self, rows: Ints) -> Floats:
        """As `find_strains`, with the longest trains and the baseline's loads: no assignment."""
        routes, frequencies, _ = Plans.of(rows)
        places = 1.0 * frequencies * self.longest[routes] * self.table.car_capacity[routes]
        strains = np.zeros(routes.shape)
        find_strains(self._room, self._places_needed, whole(routes), places, strains)
        return strains

    def _narrow(self, evaluator: NetworkEvaluator, wanted: Sequence[int]) -> None:
        known = self.table.formations.tolist()
        self.allows &= np.isin(np.arange(MAX_CARS + 1), list(wanted))
        free_lines = [line for line in range(self.permanent) if line not in evaluator.fixed]
        bare = [line for line in free_lines if not self.allows[line].any()]
        are_known = set(wanted) <= set(known)
        if bare or not are_known:
            needs = "".join(
                f", with one of {self.table.formations_of(line)} for {self.table.routes[line].name}"
                for line in bare
                if are_known
            )
            raise InputError(
                f"{evaluator.scenario.source}: the formations {list(wanted)} do not narrow the "
                f"allowed ones. Choose from {known}{needs}, or change operation.formations."
            )
