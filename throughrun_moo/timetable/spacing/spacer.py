"""Spaces and phases an hour's trains by simulated annealing, never breaking a headway.

`pattern_of` then tells what those trains carry, in the terms of the rest of the timetable.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.timetable.courses import hold_limit_s
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.spacing.kernel import arrays, moving
from throughrun_moo.timetable.spacing.kernel.annealing import anneal
from throughrun_moo.timetable.spacing.kernel.arrays import NONE
from throughrun_moo.timetable.spacing.layout import SpacingLayout
from throughrun_moo.timetable.values import Pattern, Stream, Trip

_MARGIN_S = 30  # to spare at a connection, since a slight delay breaks a tighter one
_LONGEST_SHIFT_S = 600
_ROUNDS = (1, 3, 10, 40, 41, 42, 43)  # steps for each train and service; equal ones would repeat
_FRESH_ROUNDS = (60, 61)  # they start from the first hour again, since a walk can go astray
_FEW_SERVICES = 3  # so few need no fresh rounds
_MOST_WORK = 360_000  # trains count only up to this much `SpacingLayout.work`, at one step each
_MOST_SERVICES = 20  # more get no more steps, each of which then takes long
_WORK_AT_ONCE = 50_000_000  # of all the steps between which Ctrl-C is heard and progress told
_PHASES = ((0.9, (0.07, 0.007)), (0.1, (1e-9, 1e-9)))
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
    """As `RunParts` gives them."""
    figures: arrays.HourFigures


class Spacer:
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
        layout: SpacingLayout,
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
            most_hold_s=hold_limit_s(scenario),
            margin_s=_MARGIN_S,
        )
        work = layout.work(sizes.frequencies)
        affordable = _MOST_WORK / work
        trains = min(sizes.frequencies.sum(), math.ceil(affordable), 2 * affordable)
        self._size = math.ceil(trains * min(len(plan.routes), _MOST_SERVICES))
        self._steps_at_once = math.ceil(_WORK_AT_ONCE / work)
        self._steps_done = 0
        self._progress: Progress | None = None
        self._first = layout.parts.times(first)
        self._best = self._run(self._first, self._first, self._aims, _NO_STEPS)
        fresh = _FRESH_ROUNDS if len(plan.routes) > _FEW_SERVICES else ()
        self._all_steps = self._size * sum((*_ROUNDS, *fresh))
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
        start = self._first if is_fresh else best
        best = self._run(start, best, self._aims, warm).times
        self._best = self._run(best, best, self._aims, cold)
        return True

    def finish(self, progress: Progress | None = None) -> Hour:
        """The best hour, after all rounds. `progress` hears the share of them that is done."""
        self._progress = progress
        while self.go_on():
            pass
        if progress:
            progress(1)
        return self.layout.parts.hour(self._best.times, self.sizes.frequencies.tolist())

    def measure(self, hour: Hour) -> arrays.HourFigures:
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
        count = max(len(steps.kinds), 1)  # without steps, the kernel still measures
        for first in range(0, count, self._steps_at_once):
            some = arrays.Steps._make(part[first : first + self._steps_at_once] for part in steps)
            anneal(layout.runs, layout.riders, self.sizes, aims, some, times, best, figures)
            self._steps_done += len(some.kinds)
            if self._progress:
                self._progress(min(self._steps_done / self._all_steps, 1))
        return _Measured(best, figures)


@lru_cache(maxsize=32)
def _draw(steps: int, runs: int) -> list[arrays.Steps]:
    """The steps of a round, for each of its phases."""
    random = np.random.default_rng(steps)
    return [_steps(round(share * steps), heat, runs, random) for share, heat in _PHASES]


def _steps(
    count: int, heat: Sequence[float], runs: int, random: np.random.Generator
) -> arrays.Steps:
    by_weight = np.repeat(list(_KINDS), list(_KINDS.values()))
    kinds = random.choice(by_weight, count)
    first, last = heat
    nudges_s = np.round(_LONGEST_SHIFT_S ** random.random(count)).astype(np.int64)
    jumps_s = random.integers(HOUR_S // 2, size=count)
    lengths_s = np.where(kinds == moving.JUMP_RUNS, jumps_s, nudges_s)
    return arrays.Steps(
        kinds=kinds,
        runs=random.integers(runs, size=count),
        picks=random.random((count, 2)),
        shifts_s=lengths_s * random.choice([-1, 1], count),
        tolerances=np.geomspace(first, last, count) * random.exponential(size=count),
    )


_NO_STEPS = _steps(0, (1, 1), 1, np.random.default_rng(0))


def pattern_of(spacer: Spacer, hour: Hour) -> Pattern:
    """Send the riders of a spacer's plan along an hour, and tell what comes of it."""
    layout = spacer.layout
    plan = spacer.plan
    figures = spacer.measure(hour)
    trips = tuple(_trips(spacer, hour, figures.shares))
    trains = figures.trains.reshape(-1, 2).sum(axis=1).tolist()
    catches = layout.rides.catches
    stays = np.array([catches[number].stays for number in layout.rides.stage_catches], dtype=bool)
    held_s = sum(np.dot(trip.holds_s[:-1], trip.passengers) for trip in trips)
    return Pattern(
        period=spacer.scenario.period,
        evaluation=plan,
        trips=trips,
        streams=_streams(layout, figures.shares),
        trains={route.name: count for route, count in zip(plan.routes, trains, strict=True)},
        wait_h=float(figures.stage_waits_s[~stays].sum()) / HOUR_S,
        standing_h=float(figures.stage_waits_s[stays].sum() + held_s) / HOUR_S,
    )


def _trips(spacer: Spacer, hour: Hour, shares: Floats) -> Iterator[Trip]:
    rides = spacer.layout.rides
    sizes = spacer.sizes
    for run, course in enumerate(spacer.layout.parts.courses):
        is_own = rides.runs == run
        passengers = shares[is_own].T @ rides.profiles[is_own, : len(course.route.sections)]
        for train, departure_s in enumerate(hour.departures[run].tolist()):
            yield Trip(
                course=course,
                departure_s=departure_s,
                cars=int(sizes.cars[run]),
                holds_s=tuple(hour.holds[run][train].tolist()),
                passengers=tuple(passengers[train].clip(min=0).tolist()),
                places=float(sizes.places[run]),
            )


def _streams(layout: SpacingLayout, shares: Floats) -> tuple[Stream, ...]:
    rides = layout.rides
    parts = layout.parts
    boardings: dict[tuple[int, ...], float] = defaultdict(float)
    stages = zip(rides.stage_catches, rides.stage_feeders, rides.stage_trips, strict=True)
    for catch, feeder, trips in stages:
        runs = tuple(parts.runs[option.part] for option in rides.catches[catch].options)
        share = 1 if feeder == NONE else shares[feeder].sum()
        boardings[runs] += float(trips * share)
    streams = []
    for runs, passengers in boardings.items():
        courses = tuple(parts.courses[run] for run in runs)
        streams.append(Stream(courses, passengers))
    return tuple(streams)
