"""The best day that some options allow, by branch and bound.

Under a cap on the fleet, each period can take its cheapest option. That is the best day, unless a
service then changes its formation where it must not, or the periods miss too many values between
them. Then the options are split so that neither part allows the fault, and each is solved again.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.day.options import Options
from throughrun_moo.search.day.spans import best_schedule
from throughrun_moo.search.stopping import Stop

_MOST_SPLITS = 100_000  # for all the days of one search
_SPLITS_AFTER_THAT = 200  # for each day


class Day(NamedTuple):
    """An option for each period."""

    cost: float
    """Its score, but for what tells ties apart."""
    options: Options


class Days(NamedTuple):
    """What the search of a day hands back. The days are as in `DayResult`, or None if not found."""

    unsteady: Day | None
    steady: Day | None
    independent: Day | None
    free: Day | None
    evaluations: int
    is_proven: bool
    stop: Stop | None = None


class _Part(NamedTuple):
    """Some of the options, with their cheapest day, which may have a fault."""

    cost: float
    chosen: Ints
    allowed: Bools
    excused: Bools
    """The values that count as missed already."""


class Ties(NamedTuple):
    """What holds the periods of a day together, besides their routes."""

    periods: int
    car_factor: float
    """What one car of the fleet adds to the score."""
    same_formations: bool
    excused: int
    """How many values the periods may miss between them."""

    @classmethod
    def of(cls, evaluator: DayEvaluator[Evaluator], same_formations: bool) -> "Ties":
        """Those of an evaluator's day."""
        periods = evaluator.evaluators
        excused = periods[0].scenario.demand.excused
        return cls(len(periods), evaluator.car_factor, same_formations, excused)


class Assembler:
    """Puts the days of one search together.

    Args:
        ties: Of its periods.
        most_splits: With more, a day is only the best that a few further splits give.
    """

    def __init__(self, ties: Ties, most_splits: int = _MOST_SPLITS) -> None:
        self.ties = ties
        self._splits_left = most_splits
        self.is_exact = True
        """Whether every answer so far is known to be the best."""

    def best(self, options: Options, spans: int | None, rival: Day | None = None) -> Day | None:
        """The best day, or `rival` if none beats that.

        Args:
            options: Any of their routes may run on the same day.
            spans: The most in which each extra service may run, if there is a limit.
            rival: The best day so far.
        """
        choice = _Choice(options, self.ties, spans)
        bound = rival.cost if rival else math.inf
        waiting = list(choice.whole(bound))
        splits = 0
        while waiting:
            part = waiting.pop()
            if part.cost >= bound:
                continue
            halves = self._split(choice, part)
            if not halves:
                bound = part.cost
                rival = Day(part.cost, choice.options.take(part.chosen))
                continue
            splits += 1
            self._splits_left -= 1
            if self._splits_left < 0 and splits > _SPLITS_AFTER_THAT:
                self.is_exact = False
                break
            parts = [found for half in halves for found in choice.cheapest(*half, bound)]
            waiting += sorted(parts, key=lambda one: -one.cost)
        return rival

    def loosest(self, options: Options) -> Day | None:
        """The best day if only the fleet tied the periods together."""
        choice = _Choice(options, self.ties, None)
        days = (Day(one.cost, choice.options.take(one.chosen)) for one in choice.whole(math.inf))
        return next(days, None)

    def _split(self, choice: "_Choice", part: _Part) -> list[tuple[Bools, Bools]]:
        """The `allowed` and `excused` of parts that lack one fault of a day, if it has any."""
        allowed = part.allowed
        missed = choice.options.missed
        times_missed = missed[part.chosen].sum(axis=0)
        if np.count_nonzero(times_missed) > self.ties.excused:
            value = (times_missed * ~part.excused).argmax()
            excused = part.excused | (np.arange(len(part.excused)) == value)
            is_within = (missed | excused).sum(axis=1) <= self.ties.excused
            return [(allowed & ~missed[:, value], part.excused), (allowed & is_within, excused)]
        for cars in choice.cars_by_service().T if self.ties.same_formations else ():
            if len(set(cars[part.chosen].tolist()) - {0}) > 1:
                lengths = np.unique(cars[allowed & (cars > 0)])
                return [(allowed & np.isin(cars, (0, one)), part.excused) for one in lengths]
        return []


class _Choice:
    """Options from the cheapest on, so that the first of any few is the one to take."""

    def __init__(self, options: Options, ties: Ties, spans: int | None) -> None:
        self.options = options = options.take(np.lexsort([options.fleets, options.costs]))
        self._spans = spans
        self._costs = np.append(options.costs, np.inf)  # the last stands for no option
        routes = np.setdiff1d(options.routes, NO_ROUTE)
        self._is_at = options.routes[..., None] == routes
        """(option, place, route)."""
        caps, cap_numbers = np.unique(options.fleets, return_inverse=True)
        self._cap_costs = ties.car_factor * caps.astype(np.float64)
        bits = 1 << np.arange(len(routes) if spans else 0)
        masks = self._is_at.any(axis=1)[:, : len(bits)] @ bits
        sets, set_numbers = np.unique(masks, return_inverse=True)
        self._running = np.sign(sets[:, None] & bits)
        self._shape = ties.periods, len(sets), len(caps)
        self._cells = (options.periods * len(sets) + set_numbers) * len(caps) + cap_numbers

    def cars_by_service(self) -> Ints:
        """(option, service), with the extra services by their routes. An idle one has 0."""
        own, extra = np.hsplit(
            self.options.cars, [self.options.cars.shape[1] - self._is_at.shape[1]]
        )
        return np.hstack([own, (extra[..., None] * self._is_at).sum(axis=1)])

    def whole(self, bound: float) -> Iterator[_Part]:
        """As `cheapest`, of all the options."""
        count, values = self.options.missed.shape
        return self.cheapest(np.ones(count, dtype=bool), np.zeros(values, dtype=bool), bound)

    def cheapest(self, allowed: Bools, excused: Bools, bound: float) -> Iterator[_Part]:
        """The part with these options, if its cheapest day costs less than a bound."""
        if not allowed.any():
            return
        firsts = np.full(math.prod(self._shape), len(allowed))
        np.minimum.at(firsts, self._cells[allowed], np.flatnonzero(allowed))
        # A cap allows every smaller fleet.
        firsts = np.minimum.accumulate(firsts.reshape(self._shape), axis=2)
        costs = self._costs[firsts]
        periods = np.arange(len(firsts))
        if self._spans is None:
            totals = costs.sum(axis=(0, 1)) + self._cap_costs
            if totals.min() < bound:
                yield _Part(totals.min(), firsts[:, 0, totals.argmin()], allowed, excused)
        elif found := best_schedule(costs, self._cap_costs, self._running, self._spans, bound):
            yield _Part(
                found.least_cost, firsts[periods, found.choices, found.cap], allowed, excused
            )
