"""Spaces and phases an hour's trains by simulated annealing, never breaking a headway."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Ints
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.polish.kernel import arrays, moving
from throughrun_moo.timetable.polish.kernel.annealing import anneal
from throughrun_moo.timetable.polish.layout import Layout

_MARGIN_S = 30
_LONGEST_SHIFT_S = 600
_ROUNDS = (1, 3, 10, 40, 41, 42, 43)  # steps for each train and service; equal ones would repeat
_FRESH_ROUNDS = (60, 61)  # they start from the first hour again, since a walk can go astray
_FEW_SERVICES = 3  # so few need no fresh rounds
_MOST_WORK = 360_000  # trains count only up to this much `Layout.work`, at one step each
_STEPS_AT_ONCE = 2_000  # Ctrl-C is heard between them
_PHASES = ((0.9, 0.07, 0.007), (0.1, 1e-9, 1e-9))
"""Each round's two parts: the share of its steps, and its first and last temperature."""
_KINDS = {
    moving.SHIFT_RUNS: 3,
    moving.JUMP_RUNS: 3,
    moving.TIGHTEN_TURN: 1,
    moving.EVEN_OUT: 2,
    moving.SHIFT_TRAIN: 8,
    moving.SHIFT_TRAINS: 4,
    moving.SWAP: 8,
    moving.SWAP_RUNS: 4,
    moving.HOLD: 3,
}
"""How often each kind of step is taken."""


class Excess(NamedTuple):
    """The shares by which an hour exceeds its limits. Each is 0 where it keeps them."""

    load: float
    """Of its fullest train."""
    fleet: float
    """In cars and in trains, added up."""


class _Measured(NamedTuple):
    times: Ints
    """As `Parts` gives them."""
    figures: arrays.Figures


class Polisher:
    """Improves the hour of one plan, in rounds that grow longer.

    An hour that keeps the limits is never given up for one that does not. A search can thus stop
    after any round, and know that `finish` would keep the limits if the rounds so far do.

    Args:
        scenario: Of one demand.
        plan: The model's figures, against which costs are measured.
        sizes: Of its trains.
        layout: Of its routes and riders.
        first: An hour that keeps the headways.
    """

    def __init__(
        self,
        scenario: Scenario,
        plan: Evaluation,
        sizes: arrays.Sizes,
        layout: Layout,
        first: Hour,
    ) -> None:
        self.scenario = scenario
        self.plan = plan
        self.layout = layout
        self.sizes = sizes
        operation = scenario.operation
        self._aims = arrays.Aims(
            wait_s=float(HOUR_S * plan.wait_h or 1),
            fleet_cars=float(plan.fleet_cars or 1),
            load_limit=float(operation.train_load_limit),
            most_cars=float(operation.max_fleet_cars or math.inf),
            most_trains=float(operation.max_trains or math.inf),
            most_hold_s=operation.hold_limit_s,
            margin_s=_MARGIN_S,
        )
        trains = min(
            int(sizes.frequencies.sum()), math.ceil(_MOST_WORK / layout.work(sizes.frequencies))
        )
        self._size = trains * len(plan.routes)
        self._first = layout.parts.times(first)
        self._best = self._run(self._first, self._first, self._aims, _NO_STEPS)
        fresh = _FRESH_ROUNDS if len(plan.routes) > _FEW_SERVICES else ()
        self._rounds = ((steps, steps in fresh) for steps in (*_ROUNDS, *fresh))

    @property
    def excess(self) -> Excess:
        """That of the best hour so far."""
        return Excess(*self._best.figures.excess.tolist())

    def go_on(self) -> bool:
        """Run the next round. Returns whether there was one."""
        steps, is_fresh = next(self._rounds, (0, False))
        if not steps:
            return False
        warm, cold = _draw(steps * self._size, len(self.sizes.cars))
        best = self._best.times
        best = self._run(self._first if is_fresh else best, best, self._aims, warm).times
        self._best = self._run(best, best, self._aims, cold)
        return True

    def finish(self) -> Hour:
        """The best hour, after all rounds."""
        while self.go_on():
            pass
        return self.layout.parts.hour(self._best.times, self.sizes.frequencies.tolist())

    def measure(self, hour: Hour) -> arrays.Figures:
        """The figures of any hour of this plan, with the true waits."""
        aims = self._aims._replace(margin_s=0)
        times = self.layout.parts.times(hour)
        return self._run(times, times, aims, _NO_STEPS).figures

    def _run(self, start: Ints, best: Ints, aims: arrays.Aims, steps: arrays.Steps) -> _Measured:
        """The better of `best` and of the best hour that some steps from `start` lead to."""
        layout = self.layout
        times = start.copy()
        best = best.copy()
        figures = layout.figures(times)
        for first in range(0, len(steps.kinds) or 1, _STEPS_AT_ONCE):
            some = arrays.Steps._make(part[first : first + _STEPS_AT_ONCE] for part in steps)
            anneal(layout.runs, layout.riders, self.sizes, aims, some, times, best, figures)
        return _Measured(best, figures)


@lru_cache(maxsize=32)
def _draw(steps: int, runs: int) -> list[arrays.Steps]:
    random = np.random.default_rng(steps)
    return [_steps(round(share * steps), heat, runs, random) for share, *heat in _PHASES]


def _steps(
    count: int, heat: Sequence[float], runs: int, random: np.random.Generator
) -> arrays.Steps:
    kinds = random.choice(np.repeat(list(_KINDS), list(_KINDS.values())), count)
    first, last = heat
    nudges_s = np.round(_LONGEST_SHIFT_S ** random.random(count)).astype(np.int64)
    lengths_s = np.where(
        kinds == moving.JUMP_RUNS, random.integers(HOUR_S // 2, size=count), nudges_s
    )
    return arrays.Steps(
        kinds=kinds,
        runs=random.integers(runs, size=count),
        picks=random.random((count, 2)),
        shifts_s=lengths_s * random.choice([-1, 1], count),
        tolerances=np.geomspace(first, last, count) * random.exponential(size=count),
    )


_NO_STEPS = _steps(0, (1, 1), 1, np.random.default_rng(0))
