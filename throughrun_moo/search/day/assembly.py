"""The best day that some options allow, by branch and bound.

Under a cap on each peak, such as the fleet, each period can take its cheapest option. That is the
best day, unless a service then changes its formation where it must not, or the periods miss too
many values between them. Then the options are split so that neither part allows the fault, and
each is solved again.
"""

import heapq
import math
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.day.options import Options

# Splits can multiply with each period. Past these, a day is finished, but not proven.
_MOST_SPLITS = 100_000  # for all the days of one search
_SPLITS_AFTER_THAT = 200  # for each day


class Schedule(NamedTuple):
    """The first periods of a day under one cap on the fleet, or all of them."""

    least_cost: float
    """Of any whole day that begins so."""
    cap: int
    choices: tuple[int, ...]
    """For each period, the number of a set of services."""
    starts: tuple[int, ...]
    """How often each service has started."""


def best_schedule(
    costs: Floats, cap_costs: Floats, running: Ints, spans: int, bound: float
) -> Schedule | None:
    """The cheapest in which no service starts more than `spans` times, by A* search.

    The periods to come are estimated at their cheapest, so the first whole day to be met is best.

    Args:
        costs: (period, set, cap), infinite where there is no plan.
        cap_costs: Of each cap itself.
        running: (set, service): 1 for the services that run in each set.
        spans: The most for each service.
        bound: There is no answer unless one costs less.
    """
    cheapest = costs.min(axis=1)
    least_costs = cheapest.sum(axis=0) + cap_costs
    never = (0,) * running.shape[1]
    caps = np.flatnonzero(least_costs < bound).tolist()
    waiting = [Schedule(float(least_costs[cap]), cap, (), never) for cap in caps]
    heapq.heapify(waiting)
    seen = set()
    while waiting:
        schedule = heapq.heappop(waiting)
        least_cost, cap, choices, starts = schedule
        period = len(choices)
        if period == len(costs):
            return schedule
        if (state := (cap, period, choices[-1:], starts)) in seen:
            continue
        seen.add(state)
        starting = running > (running[choices[-1]] if choices else 0)
        next_starts = np.array(starts, dtype=np.int64) + starting
        next_costs = least_cost + (costs[period, :, cap] - cheapest[period, cap])
        is_open = (next_costs < bound) & (next_starts <= spans).all(axis=1)
        for choice in np.flatnonzero(is_open).tolist():
            counts = tuple(next_starts[choice].tolist())
            heapq.heappush(waiting, Schedule(next_costs[choice], cap, (*choices, choice), counts))
    return None


class DayChoice(NamedTuple):
    """An option for each period."""

    cost: float
    """Its score, but for what tells ties apart."""
    options: Options


class DayOutcome(NamedTuple):
    """What the search of a day hands back. The days are as in `DayResult`, or None if not found."""

    unsteady: DayChoice | None
    steady: DayChoice | None
    independent: DayChoice | None
    free: DayChoice | None
    evaluations: int
    is_proven: bool
    is_seeded: bool = False
    """Whether another seed could give other days."""
    routes_suit: bool = False
    """Whether it is known that one set of routes lets every period run."""


class _Part(NamedTuple):
    """Some of the options, with their cheapest day, which may have a fault."""

    cost: float
    chosen: Ints
    allowed: Bools
    excused: Bools
    """The values that count as missed already."""


class DayRules(NamedTuple):
    """What holds the periods of a day together, besides their routes."""

    periods: int
    peak_factors: Floats
    """What one unit of each of `Options.peaks` adds to the score."""
    same_formations: bool
    excused: int
    """How many values the periods may miss between them."""

    @classmethod
    def of(cls, evaluator: DayEvaluator[Evaluator], same_formations: bool) -> "DayRules":
        """Those of an evaluator's day."""
        periods = evaluator.evaluators
        excused = periods[0].scenario.demand.excused
        return cls(len(periods), evaluator.peak_factors, same_formations, excused)


class Assembler:
    """Puts the days of one search together.

    Args:
        rules: Of its periods.
        most_splits: With more, a day is only the best that a few further splits give.
    """

    def __init__(self, rules: DayRules, most_splits: int = _MOST_SPLITS) -> None:
        self.rules = rules
        self._splits_left = most_splits
        self.is_exact = True
        """Whether every answer so far is known to be the best."""

    def best(
        self, options: Options, spans: int | None, rival: DayChoice | None = None
    ) -> DayChoice | None:
        """The best day, or `rival` if none beats that.

        Args:
            options: Any of their routes may run on the same day.
            spans: The most in which each extra service may run, if there is a limit.
            rival: The best day so far.
        """
        choice = _Choice(options, self.rules, spans)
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
                rival = DayChoice(part.cost, choice.options.take(part.chosen))
                continue
            splits += 1
            self._splits_left -= 1
            if self._splits_left < 0 and splits > _SPLITS_AFTER_THAT:
                self.is_exact = False
                break
            parts = [found for half in halves for found in choice.cheapest(*half, bound)]
            waiting += sorted(parts, key=lambda one: -one.cost)
        return rival

    def loosest(self, options: Options) -> DayChoice | None:
        """The best day if only the peaks tied the periods together."""
        choice = _Choice(options, self.rules, None)
        days = (
            DayChoice(one.cost, choice.options.take(one.chosen)) for one in choice.whole(math.inf)
        )
        return next(days, None)

    def _split(self, choice: "_Choice", part: _Part) -> list[tuple[Bools, Bools]]:
        """The `allowed` and `excused` of parts that lack one fault of a day, if it has any."""
        allowed = part.allowed
        missed = choice.options.missed
        times_missed = missed[part.chosen].sum(axis=0)
        if np.count_nonzero(times_missed) > self.rules.excused:
            value = (times_missed * ~part.excused).argmax()
            excused = part.excused | (np.arange(len(part.excused)) == value)
            is_within = (missed | excused).sum(axis=1) <= self.rules.excused
            return [(allowed & ~missed[:, value], part.excused), (allowed & is_within, excused)]
        for cars in choice.cars_by_service().T if self.rules.same_formations else ():
            if len(set(cars[part.chosen].tolist()) - {0}) > 1:
                lengths = np.unique(cars[allowed & (cars > 0)])
                return [(allowed & np.isin(cars, (0, one)), part.excused) for one in lengths]
        return []


class _Choice:
    """Options from the cheapest on, so that the first of any few is the one to take."""

    def __init__(self, options: Options, rules: DayRules, spans: int | None) -> None:
        self.options = options = options.take(np.lexsort([*options.peaks.T, options.costs]))
        self._spans = spans
        self._costs = np.append(options.costs, np.inf)  # the last stands for no option
        routes = np.setdiff1d(options.routes, NO_ROUTE)
        self._is_at = options.routes[..., None] == routes
        """(option, place, route)."""
        levels = [np.unique(peak) for peak in options.peaks.T]
        self._cap_shape = tuple(map(len, levels))
        """A *cap* is one of the options' values for each peak."""
        level_numbers = tuple(map(np.searchsorted, levels, options.peaks.T))
        cap_numbers = np.ravel_multi_index(level_numbers, self._cap_shape)
        level_costs = map(np.multiply, rules.peak_factors, levels)
        self._cap_costs: Floats = reduce(np.add.outer, level_costs).ravel()
        caps = len(self._cap_costs)
        bits = 1 << np.arange(len(routes) if spans else 0)
        masks = self._is_at.any(axis=1)[:, : len(bits)] @ bits
        sets, set_numbers = np.unique(masks, return_inverse=True)
        self._running = np.sign(sets[:, None] & bits)
        self._shape = rules.periods, len(sets), caps
        self._cells = (options.periods * len(sets) + set_numbers) * caps + cap_numbers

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
        by_peak = firsts.reshape(-1, *self._cap_shape)
        for axis in range(1, by_peak.ndim):  # a cap allows all that is smaller
            by_peak = np.minimum.accumulate(by_peak, axis=axis)
        firsts = by_peak.reshape(self._shape)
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
