"""The single moves from one network outline to another, for whole batches at once."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.space.changing import NEARBY, PlansInChange, RouteMap
from throughrun_moo.models.network.space.ranges import Ranges

_MOST_NEW_ROUTES = 1_000  # of the moves in `every` that add or replace a route
_REROUTING_WHEN_REFINING = 0.2  # of the usual weight
_EITHER_WAY = {1: 6, -1: 6, 2: 2, -2: 2, 3: 1, -3: 1}  # trains an hour, and how often each is tried


class _Kind(NamedTuple):
    """A kind of move. Each of its moves is a choice of one value for every argument."""

    change: Callable[..., None]
    """Takes a `PlansInChange`, and an array for each argument."""
    weight: float
    """How often it is drawn, beside the other kinds. Those that seldom make sense need more."""
    arguments: Sequence[Sequence[int] | Mapping[int, float]]
    """The values of each, or the values with how often each is tried."""
    keeps_routes: bool = False


class Moves:
    """Every move, numbered. Many make no sense for a given plan, and then give nothing."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._map = RouteMap(ranges)
        self._kinds = [kind for kind in self._all_kinds() if all(map(len, kind.arguments))]
        self._arguments: list[Ints] = []
        chances = []
        for kind in self._kinds:
            weighted = [
                a if isinstance(a, Mapping) else dict.fromkeys(a, 1) for a in kind.arguments
            ]
            self._arguments.append(np.array(list(product(*weighted))))
            odds = np.prod(list(product(*(one.values() for one in weighted))), axis=1)
            chances.append(kind.weight * odds / odds.sum())
        self._first = np.cumsum([0, *map(len, chances)])
        self._wheel = np.concatenate(chances).cumsum()
        shares = [1 if kind.keeps_routes else _REROUTING_WHEN_REFINING for kind in self._kinds]
        self._refining_wheel = np.concatenate(list(map(np.multiply, chances, shares))).cumsum()

    def at_random(self, rows: Ints, random: Generator, *, refining: bool = False) -> Ints:
        """One move from each plan, where it makes sense. In `refining`, few change a route."""
        wheel = self._refining_wheel if refining else self._wheel
        moves = wheel.searchsorted(random.random(len(rows)) * wheel[-1])
        moved, favoured = self._made(rows, moves)
        return self._ranges.promising(self._ranges.fit_at_random(moved, random, favoured), random)

    def every(self, row: Ints) -> Ints:
        """All moves from one plan. Of very many that add a route, an even spread."""
        numbers = [np.arange(*ends) for ends in pairwise(self._first)]
        if self._kinds[-1].change == self._replace:
            spread = np.linspace(0, len(numbers[-1]) - 1, _MOST_NEW_ROUTES, dtype=int)
            numbers[-1] = numbers[-1][np.unique(spread)]
        moves = np.concatenate(numbers)
        return self._ranges.fit(*self._made(np.tile(row, (len(moves), 1)), moves))

    def on_routes(self, rows: Ints, routes: Sequence[int], *, narrow: bool) -> Ints:
        """All moves from some plans that bring in no extra route but these.

        The `narrow` ones move a single train an hour, or start or stop a service.
        """
        numbers = []
        for kind, first, arguments in zip(self._kinds, self._first, self._arguments, strict=False):
            is_taken = np.full(len(arguments), kind.keeps_routes or kind.change == self._drop)
            if kind.change == self._replace:
                is_taken = np.isin(arguments[:, 0], routes) & (arguments[:, -1] == 0)
            elif narrow and kind.keeps_routes:
                is_simple = kind.change in (self._step, self._shift, self._trade, self._resize)
                is_taken = is_simple & (np.abs(arguments[:, -1]) == 1)
            numbers.append(first + np.flatnonzero(is_taken))
        return self._from_each(rows, np.concatenate(numbers))

    def replacing(self, rows: Ints, routes: Ints) -> Ints:
        """All moves from some plans that bring in one of these routes, of which there are some."""
        is_taken = np.isin(self._arguments[-1][:, 0], routes)
        return self._from_each(rows, self._first[-2] + np.flatnonzero(is_taken))

    def _from_each(self, rows: Ints, moves: Ints) -> Ints:
        made = self._made(np.repeat(rows, len(moves), axis=0), np.tile(moves, len(rows)))
        return self._ranges.fit(*made)

    def _made(self, rows: Ints, moves: Ints) -> tuple[Ints, Ints]:
        """As `PlansInChange.finished`, for one move from each row."""
        kinds = self._first.searchsorted(moves, side="right") - 1
        parts = []
        for number in np.unique(kinds).tolist():
            positions = np.flatnonzero(kinds == number)
            draft = PlansInChange(rows[positions], self._map)
            arguments = self._arguments[number][moves[positions] - self._first[number]]
            self._kinds[number].change(draft, *arguments.T)
            parts.append(draft.finished())
        moved, favoured = map(np.concatenate, zip(*parts, strict=True))
        return moved, favoured

    def _all_kinds(self) -> list[_Kind]:
        ranges = self._ranges
        operation = ranges.limits.scenario.operation
        extras = range(ranges.permanent, ranges.services if len(ranges.candidates) else 0)
        services = range(ranges.permanent + len(extras))
        partners = range(len(services) - 1)
        rivals = services if operation.max_fleet_cars or operation.max_trains else ()
        has_lengths = ranges.outlines_have_cars and ranges.options.shape[1] > 1
        resizable = services if has_lengths else ()
        ranks = {rank: 0.7**rank for rank in range(NEARBY)}
        of_trains = [
            _Kind(self._step, 2, [services, _EITHER_WAY]),
            _Kind(self._shift, 2.5, [services, partners, {1: 6, 2: 3, 3: 1}]),
            _Kind(self._step_both, 0.5, [services, partners, (1, -1)]),
            _Kind(self._swap_frequencies, 0.3, [services, partners]),
            _Kind(self._lend, 1, [services, rivals]),
            _Kind(self._reform, 2, [services, (1, -1)]),
            _Kind(self._reform_all, 0.6, [services, (1, -1)]),
            _Kind(self._trade, 1.3, [extras, _EITHER_WAY]),
            _Kind(self._resize, 2.5, [resizable, (1, -1)]),
            _Kind(self._swap_lengths, 0.8, [resizable, partners]),
        ]
        of_routes = [
            _Kind(self._move_end, 4, [extras, (0, 1), ranks, (0,)]),
            _Kind(self._move_end, 0.7, [extras, (0, 1), range(NEARBY), (1,)]),
            _Kind(self._swap_tails, 9, [services, services if extras else (), (0, 1)]),
            _Kind(self._split, 6, [services, partners if extras else (), (0, 1)]),
            _Kind(self._join, 6, [services, services if extras else (), (0, 1), (0, 1)]),
            _Kind(self._drop, 0.4, [extras, {1: 2, 0: 1}]),
            _Kind(self._replace, 2, [ranges.candidates.tolist(), extras, {1: 2, 0: 1}, (0, 1)]),
        ]
        return [kind._replace(keeps_routes=True) for kind in of_trains] + of_routes

    def _step(self, draft: PlansInChange, place: Ints, trains: Ints) -> None:
        """More or fewer trains on one service."""
        draft.favoured, _, _ = draft.service(place)
        draft.add(place, trains)

    def _shift(self, draft: PlansInChange, place: Ints, partner: Ints, trains: Ints) -> None:
        """Trains from one service to another that overlaps it."""
        draft.add(draft.partner(place, partner), -trains)
        self._step(draft, place, trains)

    def _step_both(self, draft: PlansInChange, place: Ints, partner: Ints, trains: Ints) -> None:
        """More or fewer trains on both of two services that overlap."""
        draft.add(draft.partner(place, partner), trains)
        self._step(draft, place, trains)

    def _swap_frequencies(self, draft: PlansInChange, place: Ints, partner: Ints) -> None:
        """Of two services that overlap."""
        _, own, _ = draft.service(place)
        _, other, _ = draft.service(draft.partner(place, partner))
        self._shift(draft, place, partner, other - own)

    def _lend(self, draft: PlansInChange, place: Ints, lender: Ints) -> None:
        """A train an hour from any service to any other, since they share a capped fleet."""
        one = np.ones_like(place)
        self._step(draft, lender, -one)
        self._step(draft, place, one)

    def _reform(self, draft: PlansInChange, place: Ints, step: Ints) -> None:
        """The trains that give a service its capacity with the next formation, or the last."""
        route, frequency, cars = draft.service(place)
        other = self._next_formation(draft, route, cars, step)
        self._step(draft, place, np.rint(frequency * cars / other).astype(int) - frequency)
        draft.resize(place, other)

    def _reform_all(self, draft: PlansInChange, place: Ints, step: Ints) -> None:
        """The same for every service that overlaps one."""
        route, _, cars = draft.service(place)
        other = self._next_formation(draft, route, cars, step)
        same_capacity = np.rint(draft.frequencies * draft.cars / other[:, None]).astype(int)
        overlaps = draft.overlapping(place)
        draft.frequencies = np.where(overlaps, same_capacity, draft.frequencies)
        draft.cars = np.where(overlaps, other[:, None], draft.cars)

    def _resize(self, draft: PlansInChange, place: Ints, step: Ints) -> None:
        """The next formation, or the last, as often as before."""
        route, _, cars = draft.service(place)
        draft.resize(place, self._next_formation(draft, route, cars, step))

    def _swap_lengths(self, draft: PlansInChange, place: Ints, partner: Ints) -> None:
        """Of two services that overlap."""
        partner = draft.partner(place, partner)
        _, _, own = draft.service(place)
        _, _, other = draft.service(partner)
        draft.resize(place, other)
        draft.resize(partner, own)

    def _next_formation(self, draft: PlansInChange, route: Ints, cars: Ints, step: Ints) -> Ints:
        options = self._ranges.options[route]
        wanted = (options < cars[:, None]).sum(axis=1) + step
        draft.require((wanted >= 0) & (wanted < self._ranges.option_counts[route]))
        other = options[np.arange(len(route)), wanted % options.shape[1]]
        return np.asarray(np.maximum(other, 1))  # a line that is fixed without a service has 0

    def _trade(self, draft: PlansInChange, place: Ints, trains: Ints) -> None:
        """Trains between an extra service and the lines that it runs on."""
        self._step(draft, place, trains)
        draft.add_under(draft.favoured, -trains)

    def _drop(self, draft: PlansInChange, place: Ints, trades: Ints) -> None:
        """No extra service where there was one."""
        draft.service(place)
        self._clear(draft, place, trades)

    def _clear(self, draft: PlansInChange, place: Ints, trades: Ints) -> Ints:
        """Empty a place, and return its trains. If it `trades`, the lines under it get them."""
        at = np.arange(len(place)), place
        trains = draft.frequencies[at]
        draft.add(place, -trains)
        draft.add_under(draft.routes[at], trades * trains)
        return np.asarray(trains)

    def _start(self, draft: PlansInChange, route: Ints, trains: Ints, trades: Ints) -> None:
        """The reverse of `_clear`."""
        draft.add_under(route, -trades * trains)
        draft.run(route, trains)
        draft.favoured = route

    def _move_end(
        self, draft: PlansInChange, place: Ints, end: Ints, rank: Ints, trades: Ints
    ) -> None:
        """An extra service keeps one end, and turns at a turn-back near its other end."""
        route, frequency, _ = draft.service(place)
        self._clear(draft, place, trades)
        self._start(draft, self._map.nearby[route, end, rank], frequency, trades)

    def _replace(
        self, draft: PlansInChange, route: Ints, place: Ints, trades: Ints, keeps: Ints
    ) -> None:
        """Any route, for whatever runs in a place: at its minimum, or as often if it `keeps`."""
        before = self._clear(draft, place, trades)
        least = self._ranges.low[route]
        trains = np.maximum(least, keeps * np.where(before > 0, before, 2 * least))
        self._start(draft, route, trains, trades)

    def _split(self, draft: PlansInChange, place: Ints, partner: Ints, end: Ints) -> None:
        """A service turns back where it meets another, which runs its trains from there."""
        partner = draft.partner(place, partner)
        route, _, _ = draft.service(place)
        other, _, _ = draft.service(partner)
        trains = self._spare(draft, place)
        draft.add(place, -trains)
        draft.add(partner, trains)
        draft.run(self._map.remainders(route, end, other), trains)
        draft.favoured = other

    def _join(
        self, draft: PlansInChange, one: Ints, other: Ints, end: Ints, other_end: Ints
    ) -> None:
        """A service runs on to an end of another, which gives up as many trains."""
        first, _, _ = draft.service(one)
        second, _, _ = draft.service(other)
        joined = self._map.between[self._map.ends[first, end], self._map.ends[second, other_end]]
        track = self._map.track
        draft.require((track[first] | track[joined] == track[joined]).all(axis=1))
        draft.require((one != other) & (joined != first) & (joined != second))
        trains = self._spare(draft, one)
        draft.add(one, -trains)
        draft.add(other, -trains)
        draft.run(joined, trains)
        draft.favoured = joined

    def _spare(self, draft: PlansInChange, place: Ints) -> Ints:
        """All trains of an extra service, or those of a line's own above its minimum."""
        route, frequency, _ = draft.service(place)
        is_own = place < self._ranges.permanent
        return np.asarray(frequency - is_own * self._ranges.low[route])

    def _swap_tails(self, draft: PlansInChange, one: Ints, other: Ints, end: Ints) -> None:
        """Two services exchange the parts beyond a place where they meet.

        Two extra services do so whole. A line's own service gives only trains that it can spare.
        """
        places = np.array([one, other])
        routes, frequencies, _ = np.stack([draft.service(one), draft.service(other)], axis=1)
        spare = np.minimum(self._spare(draft, one), self._spare(draft, other))
        trains = np.where(places.min(axis=0) < self._ranges.permanent, spare, frequencies)
        ends = self._map.ends
        firsts = np.array([ends[routes[0], 0], ends[routes[1], end]])
        lasts = np.array([ends[routes[1], 1 - end], ends[routes[0], 1]])
        swapped = self._map.between[firsts, lasts]
        track = self._map.track
        before = track[routes[0]] | track[routes[1]]
        draft.require((track[swapped[0]] | track[swapped[1]] == before).all(axis=1))
        draft.require((one != other) & (swapped != routes[0]).all(axis=0))
        for place, route, count in zip(places, swapped, trains, strict=True):
            draft.add(place, -count)
            draft.run(route, count)
