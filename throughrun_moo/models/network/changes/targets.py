"""What one change may be, and the one row that stands for each set of changes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE, Route
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.network.route_table import Plans, RouteTable

NO_PLACE = -1
"""That of a target which touches no service of the baseline."""


class ChangeSets(NamedTuple):
    """A batch of plans, each as its changes to the baseline. Each array is (plan, change)."""

    targets: Ints
    frequencies: Ints
    """0 withdraws the service."""
    cars: Ints

    @classmethod
    def of(cls, rows: Ints) -> "ChangeSets":
        """Views of the three parts of rows, so that changing one changes the rows."""
        return cls(*Plans.of(rows))


class Targets:
    """A change gives a frequency and cars to a *target*: a route, and the service it replaces.

    So a target is a service of the baseline on its own route, an extra one with an end moved or
    with other stops, or a new one. They are numbered in the order of the services that they touch,
    with new ones last. The number `none` follows them all, and fills the rest of a row.

    Args:
        table: The baseline's routes, each at its *place*, and then the candidates.
        baseline: A batch of one, with a service for every line whether it runs or not.
        locked: For each place, whether its service stays as it is.
        section_max: The most trains an hour on each section.
        width: The most changes that a row holds.
    """

    def __init__(
        self, table: RouteTable, baseline: Plans, locked: Bools, section_max: Ints, width: int
    ) -> None:
        self.table = table
        self.baseline = baseline
        self.width = width
        every = np.arange(len(table.routes))
        low = table.steps.at_least(every, np.maximum(table.min_frequency, 1))
        high = table.steps.at_most(every, table.most_within(section_max))
        can_run = table.allows.any(axis=1) & (low <= high)
        today = baseline.frequencies[0]
        is_optional = ~table.is_own | (table.min_frequency == 0)
        can_go = (today > 0) & is_optional[: len(today)]

        candidates = every[len(today) :][can_run[len(today) :]].tolist()
        pairs: list[tuple[int, int]] = []
        for place in np.flatnonzero(~locked).tolist():
            if can_run[place] or can_go[place]:
                pairs.append((place, place))
            pairs += [(place, route) for route in _moved_ends(table.routes, place, candidates)]
        pairs += [(NO_PLACE, route) for route in candidates]

        self.none = len(pairs)
        self.places, self.routes = np.array([*pairs, (NO_PLACE, NO_ROUTE)], dtype=np.int64).T
        self.keeps_route: Bools = (self.places == self.routes) & (self.places != NO_PLACE)
        self.can_go: Bools = self.keeps_route & can_go[self.places]
        """Whether it may have a frequency of 0."""
        runs = can_run[self.routes] & (self.routes != NO_ROUTE)
        self.low: Ints = low[self.routes] * runs
        """Its lowest frequency above 0. Like `high`, it is 0 if it can only be withdrawn."""
        self.high: Ints = high[self.routes] * runs
        self.allows: Bools = table.allows[self.routes]
        """(target, one of the table's formations)."""
        self.today: Ints = np.append(today, 0)[self.places]
        """The frequency of the service that it touches."""
        self.cars_today: Ints = np.append(baseline.cars[0], 0)[self.places]

    @property
    def most_singles(self) -> int:
        """An upper bound on the number of different single changes."""
        return int((self.high - self.low + 2) @ self.allows.sum(axis=1))

    def unchanged(self, count: int = 1) -> Ints:
        """So many rows of the baseline."""
        return np.tile(np.repeat([self.none, 0, 0], self.width), (count, 1))

    def counts(self, rows: Ints) -> Ints:
        """How many changes each row has."""
        return np.asarray((ChangeSets.of(rows).targets != self.none).sum(axis=1))

    def stepped(self, targets: Ints, frequencies: Ints, steps: Ints | int) -> Ints:
        """Frequencies, so many allowed ones higher or lower. The lowest is next to 0."""
        routes = self.routes[targets]
        allowed = self.table.steps
        below_lowest = allowed.step_of(routes, self.low[targets]) - 1
        step = np.maximum(allowed.step_of(routes, frequencies), below_lowest)
        step += steps
        return np.where(step > below_lowest, allowed.frequency_at(routes, step), 0)

    def clash(self, one: Ints, other: Ints) -> Bools:
        """Whether two targets touch the same service, or give the same route."""
        share_place = (self.places[one] == self.places[other]) & (self.places[one] != NO_PLACE)
        return np.asarray(share_place | (self.routes[one] == self.routes[other]))

    def is_as_today(self, changes: ChangeSets) -> Bools:
        """Whether each of some changes leaves its service as it is."""
        targets, frequencies, cars = changes
        is_same_size = (frequencies == self.today[targets]) & (cars == self.cars_today[targets])
        return np.asarray(is_same_size & self.keeps_route[targets])

    def adopted(self, other: "Targets", rows: Ints) -> Ints:
        """The rows of other targets on the same sections, less any change that is none of these."""
        routes = map(other.route_of, range(other.none))
        own = np.array([*self.numbers_of(other.places[:-1].tolist(), routes), self.none])
        targets, frequencies, cars = ChangeSets.of(rows)
        return self.clip(np.hstack([own[targets], frequencies, cars]))

    def route_of(self, target: int) -> Route:
        """That which a target gives its service."""
        return self.table.routes[int(self.routes[target])]

    def numbers_of(self, places: Iterable[int], routes: Iterable[Route]) -> list[int]:
        """The target that gives each place its route, or else `none`."""
        own = enumerate(self.places[:-1].tolist())
        numbers = {(place, self.route_of(n).identity): n for n, place in own}
        pairs = zip(places, routes, strict=True)
        return [numbers.get((place, route.identity), self.none) for place, route in pairs]

    def clip(self, rows: Ints) -> Ints:
        """The nearest rows whose changes are in range and in order, and all change something."""
        targets, frequencies, cars = ChangeSets.of(rows.copy())
        in_range = self.table.steps.rounded(self.routes[targets], frequencies)
        in_range = np.clip(in_range, self.low[targets], self.high[targets])
        frequencies = np.where((frequencies <= 0) & self.can_go[targets], 0, in_range)
        formations = self.table.formations
        gaps = np.where(self.allows[targets], np.abs(formations - cars[..., None]), np.inf)
        cars = formations[gaps.argmin(axis=2)] * (frequencies > 0)

        targets[self.is_as_today(ChangeSets(targets, frequencies, cars))] = self.none
        for later in range(1, self.width):
            clashes = self.clash(targets[:, :later], targets[:, later, None]).any(axis=1)
            targets[clashes, later] = self.none
        is_used = targets != self.none
        order = np.argsort(targets, axis=1, kind="stable")
        parts = targets, frequencies * is_used, cars * is_used
        return np.hstack([np.take_along_axis(part, order, 1) for part in parts])

    def plans(self, rows: Ints) -> Plans:
        """Whole plans: the baseline's places, and then one for each change's new route."""
        changes = ChangeSets.of(rows)
        routes = self.routes[changes.targets]
        stays = self.keeps_route[changes.targets]
        plan, change = np.nonzero(self.places[changes.targets] != NO_PLACE)
        place = self.places[changes.targets[plan, change]]
        parts = []
        for today, values in zip(self.baseline[1:], changes[1:], strict=True):
            own = np.repeat(today, len(rows), axis=0)
            own[plan, place] = (values * stays)[plan, change]
            parts.append(np.hstack([own, values * ~stays]))
        own_routes = np.repeat(self.baseline.routes, len(rows), axis=0)
        return Plans(np.hstack([own_routes, np.where(stays, NO_ROUTE, routes)]), *parts)


def _moved_ends(routes: Sequence[Route], place: int, candidates: Sequence[int]) -> list[int]:
    """The candidates that keep an end of a baseline's service, if that is an extra one."""
    old = routes[place]
    if old.kind == "own" or old.is_ring:
        return []
    ends = set(old.ends)
    return [number for number in candidates if not ends.isdisjoint(routes[number].ends)]
