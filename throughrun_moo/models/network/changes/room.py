"""The limits on a few changes, but for the loads. None needs an assignment."""

from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.track.capacities import assumed_platforms, station_use
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.improver import Fleet
from throughrun_moo.models.network.changes.targets import ChangeSets, Targets
from throughrun_moo.models.network.limits import NetworkLimits
from throughrun_moo.models.network.scoring import trains_needed

LIMITS = 3
"""The columns of `Room.excess`. The last two are the `Fleet`'s."""
_ANY_NUMBER = 10**9
_ROWS_AT_ONCE = 10_000


class _Counters(NamedTuple):
    """Each counts the trains on a section or at a station, or on several that count alike."""

    use: Ints
    """(route, counter). A last row of zeros is for no route."""
    today: Ints
    least: Ints
    most: Ints


class Room:
    """Where the baseline breaks a limit on track or stations, its own figure is the limit.

    Args:
        targets: What may change.
        limits: On the table of those.
        caps: On the fleet.
        before: That without an investment. A plan must then have a route or a fleet beyond it.
    """

    def __init__(
        self, targets: Targets, limits: NetworkLimits, caps: Fleet, before: "Room | None" = None
    ) -> None:
        self.targets = targets
        self.caps = np.array(caps)
        self._caps_before = None if before is None else before.caps
        self._network = limits.scenario.network
        routes_now = targets.table.routes
        is_novel = [bool(before and not one.can_run_on(before._network)) for one in routes_now]
        self.is_novel: Bools = np.append(is_novel, False)[targets.routes]
        """For each target, whether only the investment allows its route."""
        self.needs_novel_route = before is not None and not (self.caps > before.caps).any()
        self._counters = _counters(targets, limits)
        self._limits = limits
        self._most_track_use = limits.track_use(targets.baseline)[0].clip(min=1) + TOLERANCE
        routes, frequencies, cars = (part[0] for part in targets.baseline)
        trains = trains_needed(targets.table, routes, frequencies)
        self.fleet_today: Ints = np.array([trains.sum(), trains @ cars])
        self._trains_today = np.append(trains, 0)[targets.places]
        is_off_rule = targets.table.steps.at_most(routes, frequencies) != frequencies
        self.must_change: Ints = np.flatnonzero(is_off_rule)
        """The places of the services whose frequency the rules do not allow."""

    @property
    def has_novelty(self) -> bool:
        """False where an investment allows no other plan than those before it."""
        return bool(self.is_novel.any()) or not self.needs_novel_route

    def added_fleet(self, changes: ChangeSets) -> Ints:
        """The trains and the cars that each change adds, along one more axis."""
        targets = self.targets
        after = trains_needed(targets.table, targets.routes[changes.targets], changes.frequencies)
        before = self._trains_today[changes.targets]
        cars = after * changes.cars - before * targets.cars_today[changes.targets]
        return np.stack([after - before, cars], axis=-1)

    def fleet(self, rows: Ints) -> Ints:
        """(plan, 2): its trains and its cars."""
        return np.asarray(self.fleet_today + self.added_fleet(ChangeSets.of(rows)).sum(axis=1))

    def excess(self, rows: Ints) -> Floats:
        """(plan, limit). At most 0 means within.

        The first is the trains too many or too few on track and at stations, and the services that
        must still change. The others are the shares by which the trains and the cars exceed a cap.
        """
        counters = self._counters
        counted = self._counted(rows)
        misfits = np.abs(counted - np.clip(counted, counters.least, counters.most)).sum(axis=1)
        touched = self.targets.places[ChangeSets.of(rows).targets]
        misfits += len(self.must_change) - np.isin(touched, self.must_change).sum(axis=1)
        misfits += self._overfull_sections(rows)
        fleet = self.fleet(rows)
        if self._caps_before is not None:
            has_novel_route = self.is_novel[ChangeSets.of(rows).targets].any(axis=1)
            misfits += ~has_novel_route & (fleet <= self._caps_before).all(axis=1)
        return np.column_stack([misfits, fleet / self.caps - 1])

    def keeping(self, rows: Ints) -> Ints:
        """The rows that keep every limit."""
        return rows.compress(self.excess(rows).max(axis=1) <= 0, axis=0)

    def highest_frequency(self, rows: Ints, change: Ints) -> Ints:
        """For one change of each row, the most trains an hour for which the others leave room."""
        targets = self.targets
        table = targets.table
        at = np.arange(len(rows)), change
        target, _, cars = (part[at] for part in ChangeSets.of(rows))
        route = targets.routes[target]
        without = rows.copy()
        ChangeSets.of(without).frequencies[at] = 0

        use = self._counters.use[route]
        free = (self._counters.most - self._counted(without)) // np.maximum(use, 1)
        on_track = np.where(use > 0, free, _ANY_NUMBER).min(axis=1)
        free_trains, free_cars = (self.caps - self.fleet(without)).T
        trains = np.minimum(free_trains, free_cars // np.maximum(cars, 1))
        in_each_set = trains // table.train_sets[route]
        in_fleet = ((in_each_set + TOLERANCE) / table.round_trip_h[route]).astype(np.int64)
        most = np.minimum(np.minimum(on_track, in_fleet), targets.high[target])
        return table.steps.at_most(route, np.maximum(most, 0))

    def _overfull_sections(self, rows: Ints) -> Ints | int:
        """For each plan, on how many the gaps ahead of expresses leave too little track."""
        if not self.targets.table.has_express:
            return 0
        parts = np.split(rows, range(_ROWS_AT_ONCE, len(rows), _ROWS_AT_ONCE))
        uses = (self._limits.track_use(self.targets.plans(part)) for part in parts)
        return np.concatenate([(use > self._most_track_use).sum(axis=1) for use in uses])

    def _counted(self, rows: Ints) -> Ints:
        """(plan, counter): trains an hour."""
        targets = self.targets
        use = self._counters.use
        counted = np.tile(self._counters.today, (len(rows), 1))
        changes = ChangeSets.of(rows)
        for target, frequency in zip(changes.targets.T, changes.frequencies.T, strict=True):
            counted += use[targets.routes[target]] * frequency[:, None]
            counted -= use[targets.places[target]] * targets.today[target, None]
        return counted


def _counters(targets: Targets, limits: NetworkLimits) -> _Counters:
    """A section or a stop that has trains today keeps some, so that each trip keeps a way."""
    table = targets.table
    stations = [*limits.stations, *assumed_platforms(limits.scenario)]
    use = np.hstack([table.uses, station_use(stations, table.routes), limits.calls])
    today = targets.baseline.frequencies[0] @ use[targets.baseline.routes[0]]
    least = np.pad(np.maximum(limits.section_min, 1), (0, len(stations)))
    least = np.append(least, limits.calls_min)
    most = np.array([*table.section_max, *(limit.most for limit in stations)])
    most = np.pad(most, (0, len(limits.passed)), constant_values=_ANY_NUMBER)

    numbers: dict[bytes, int] = {}
    alike = np.array([numbers.setdefault(column.tobytes(), len(numbers)) for column in use.T])
    groups = [np.flatnonzero(alike == number) for number in numbers.values()]
    firsts = [group[0] for group in groups]
    return _Counters(
        use=np.pad(use[:, firsts], [(0, 1), (0, 0)]),
        today=today[firsts],
        least=np.minimum([least[group].max() for group in groups], today[firsts]),
        most=np.maximum([most[group].min() for group in groups], today[firsts]),
    )
