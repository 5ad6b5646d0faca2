"""The plans of at most so many changes, with their genes and their moves."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.changes.room import Room
from throughrun_moo.models.network.changes.targets import NO_PLACE, ChangeSets
from throughrun_moo.search.space import HybridEncoding, row_keys

_FILLED_SHARE = 0.7  # of moved plans: one change then takes up all the room that is left
_LOWEST_SHARE = 0.3  # of drawn changes to a service of the baseline: the least that it may run
_LONGEST_SHARE = 0.5  # of drawn changes: the longest trains. The others have any.
_MEAN_STEPS = 2.5

_Change = tuple[Ints, Ints]
"""Indexes one change of each plan."""


class ChangeEncoding(HybridEncoding):
    """Each change has its target and its frequency in binary, and a gene for its formation."""

    def __init__(self, space: "ChangeSpace") -> None:
        self._space = space
        targets = space.room.targets
        largest = [targets.none] * space.most + [int(targets.high.max())] * space.most
        super().__init__(largest, [targets.table.formations] * space.most)

    def encode(self, rows: Ints) -> Ints:
        targets, frequencies, cars = (part[:, : self._space.most] for part in ChangeSets.of(rows))
        cars = np.maximum(cars, self.formations[0][0])  # a change that runs no trains has none
        return self._joined(np.hstack([targets, frequencies]), cars)

    def decode(self, chromosomes: Ints, *, repair: bool = False) -> Ints:
        """It always repairs, since few random chromosomes would fit the fleet."""
        space = self._space
        targets = space.room.targets
        values, cars = self._split(chromosomes)
        numbers, frequencies = np.hsplit(values, 2)
        rows = targets.unchanged(len(chromosomes))
        genes = numbers % (targets.none + 1), frequencies, cars
        for part, own in zip(ChangeSets.of(rows), genes, strict=True):
            part[:, : space.most] = own
        last_first = np.tile(np.arange(space.most)[::-1], (len(rows), 1))
        return targets.clip(space.thinned(targets.clip(rows), last_first))


class ChangeSpace:
    """A `PlanSpace`. More trains on one service mostly need fewer on another, so moves balance.

    Args:
        room: Has the targets and the limits.
        most: The most changes in a plan.
    """

    def __init__(self, room: Room, most: int) -> None:
        self.room = room
        self.most = most
        self._targets = targets = room.targets
        self._moves: dict[Callable[[ChangeSets, _Change, Generator], None], float] = {
            self._step: 3,
            self._resize: 1.5 * (len(targets.table.formations) > 1),
            self._move_end: 2,
            self._replace: 4,
            self._replace_two: 1.5,
            self._drop: 0.3,
        }
        is_new = targets.places[:-1] == NO_PLACE
        kinds = np.where(targets.keeps_route[:-1], 0, 1 + is_new)
        kinds[room.is_novel[:-1]] = 3
        self._wheel = (1 / np.bincount(kinds)[kinds]).cumsum()  # each kind is as likely

    @cached_property
    def encoding(self) -> ChangeEncoding:
        """Its genes."""
        return ChangeEncoding(self)

    @property
    def size(self) -> int:
        """An upper bound on how many plans it holds."""
        return int(self._targets.most_singles**self.most)

    def contains(self, rows: Ints) -> Bools:
        """Which rows are plans of this space."""
        is_clipped = (self._targets.clip(rows) == rows).all(axis=1)
        return np.asarray(is_clipped & (self._targets.counts(rows) <= self.most))

    def keys(self, rows: Ints) -> list[bytes]:
        """A key for each row."""
        return row_keys(rows)

    def draw(self, count: int, random: Generator) -> Ints:
        """Plans at random."""
        rows = self._targets.unchanged(count)
        for change in range(self.most):
            self._replace(ChangeSets.of(rows), (np.arange(count), np.full(count, change)), random)
        return self._balanced(rows, random)

    def repaired(self, rows: Ints, excess: Floats, *, lengthen: bool) -> Ints:
        """None of them: here an overload ranks a plan, and does not rule it out."""
        return rows[:0]

    def moved(self, rows: Ints, random: Generator) -> Ints:
        """One move from each plan, where the result keeps the limits."""
        rows = rows.copy()
        odds = np.array(list(self._moves.values()))
        kinds = random.choice(len(odds), len(rows), p=odds / odds.sum())
        for kind, move in enumerate(self._moves):
            plans = np.flatnonzero(kinds == kind)
            move(ChangeSets.of(rows), (plans, random.integers(self.most, size=len(plans))), random)
        return self.room.keeping(self._balanced(rows, random))

    def with_novelty(self, rows: Ints, random: Generator) -> Ints:
        """As `moved`, where a change of each plan takes a route that an investment allows."""
        if not self.room.needs_novel_route:
            return self.moved(rows, random)
        rows = rows.copy()
        changes = ChangeSets.of(rows)
        at = np.arange(len(rows)), random.integers(self.most, size=len(rows))
        drawn = random.choice(np.flatnonzero(self.room.is_novel), len(rows))
        self._give(changes, at, drawn, random)
        return self.room.keeping(self._balanced(rows, random))

    def thinned(self, rows: Ints, order: Ints) -> Ints:
        """With trains taken off each change in an `order` of (plan, turn), until the plan fits."""
        frequencies = ChangeSets.of(rows).frequencies
        for change in order.T:
            at = np.arange(len(rows)), change
            self._set_frequency(rows, at, frequencies[at])
        return rows

    def _balanced(self, rows: Ints, random: Generator) -> Ints:
        rows = self._targets.clip(rows)
        order = random.random((len(rows), self.most)).argsort(axis=1)
        self.thinned(rows, order)
        plans = np.flatnonzero(random.random(len(rows)) < _FILLED_SHARE)
        self._set_frequency(rows, (plans, order[plans, -1]), self._targets.high.max())
        return self._targets.clip(rows)

    def _set_frequency(self, rows: Ints, at: _Change, wanted: Ints) -> None:
        """Or as near to it as there is room for, and as the target's range allows."""
        plans, change = at
        targets, frequencies, _ = ChangeSets.of(rows)
        fitting = np.minimum(wanted, self.room.highest_frequency(rows[plans], change))
        low = self._targets.low[targets[at]]
        least = np.where(self._targets.can_go[targets[at]], 0, low)
        frequencies[at] = np.where(fitting < low, least, fitting) * (frequencies[at] > 0)

    def _step(self, changes: ChangeSets, at: _Change, random: Generator) -> None:
        """A few trains more or fewer."""
        steps = random.geometric(0.6, len(at[0])) * random.choice([-1, 1], len(at[0]))
        targets, frequencies, cars = changes
        frequencies[at] = self._targets.stepped(targets[at], frequencies[at], steps)
        cars[at] = np.where(cars[at] > 0, cars[at], self._targets.cars_today[targets[at]])

    def _resize(self, changes: ChangeSets, at: _Change, random: Generator) -> None:
        """Any formation, as often as before or with as many places."""
        other = random.choice(self._targets.table.formations, len(at[0]))
        keeps_places = random.random(len(other)) < 1 / 2
        ratio = np.where(keeps_places, changes.cars[at] / other, 1)
        changes.frequencies[at] = np.rint(changes.frequencies[at] * ratio)
        changes.cars[at] = other

    def _move_end(self, changes: ChangeSets, at: _Change, random: Generator) -> None:
        """Another route from one of its ends, in place of the same service."""
        keys, by_key = self._by_place_and_end
        own = self._end_keys[changes.targets[at], random.integers(2, size=len(at[0]))]
        first, last = keys.searchsorted(own), keys.searchsorted(own, side="right")
        changes.targets[at] = by_key[random.integers(first, last)]

    def _replace(self, changes: ChangeSets, at: _Change, random: Generator) -> None:
        """Any change."""
        drawn = self._wheel.searchsorted(random.random(len(at[0])) * self._wheel[-1])
        self._give(changes, at, drawn, random)

    def _give(self, changes: ChangeSets, at: _Change, drawn: Ints, random: Generator) -> None:
        """These targets, at any size."""
        targets = self._targets
        count = len(drawn)
        steps = random.geometric(1 / _MEAN_STEPS, count)
        signs = random.choice([-1, 0, 1], count, p=[0.4, 0.2, 0.4])
        signs[targets.today[drawn] == 0] = 1
        frequencies = targets.stepped(drawn, targets.today[drawn], signs * steps)
        changes.targets[at] = drawn
        changes.frequencies[at] = frequencies * (random.random(count) > _LOWEST_SHARE)
        formations = targets.table.formations
        is_longest = random.random(count) < _LONGEST_SHARE
        changes.cars[at] = np.where(is_longest, formations[-1], random.choice(formations, count))

    def _replace_two(self, changes: ChangeSets, at: _Change, random: Generator) -> None:
        plans, change = at
        onward = random.integers(1, max(self.most, 2), len(plans))
        self._replace(changes, at, random)
        self._replace(changes, (plans, (change + onward) % self.most), random)

    def _drop(self, changes: ChangeSets, at: _Change, _: Generator) -> None:
        changes.targets[at] = self._targets.none

    @cached_property
    def _end_keys(self) -> Ints:
        """(target, end): a number that targets share if they share that end and their place."""
        targets = self._targets
        numbers: dict[tuple[int, str], int] = {}
        pairs = zip(targets.places[:-1].tolist(), targets.routes[:-1].tolist(), strict=True)
        keys = [
            [
                numbers.setdefault((place, end), len(numbers))
                for end in targets.table.routes[route].ends
            ]
            for place, route in pairs
        ]
        return np.array([*keys, [len(numbers)] * 2])

    @cached_property
    def _by_place_and_end(self) -> tuple[Ints, Ints]:
        """All `_end_keys` in order, and the target of each."""
        order = np.argsort(self._end_keys, axis=None, kind="stable")
        return self._end_keys.ravel()[order], order // 2
