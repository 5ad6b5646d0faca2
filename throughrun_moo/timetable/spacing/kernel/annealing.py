"""The loop that tries steps, and keeps some."""

from pathlib import Path

import numpy as np

from throughrun_moo.compiled.compiling import compiled_as, compiled_part
from throughrun_moo.domain.types import Ints
from throughrun_moo.timetable.spacing.kernel.arrays import (
    Aims,
    HourFigures,
    RideArrays,
    RunArrays,
    Sizes,
    Steps,
)
from throughrun_moo.timetable.spacing.kernel.measuring import measure
from throughrun_moo.timetable.spacing.kernel.moving import (
    PUSHES_PER_TRAIN,
    is_in_order,
    make_way,
    take_step,
)

_PAST_LIMITS = 1e6  # ranks an hour that breaks a limit after all that keep them


@compiled_as("the timetable builder", Path(__file__).parent)
def anneal(
    runs: RunArrays,
    riders: RideArrays,
    sizes: Sizes,
    aims: Aims,
    steps: Steps,
    times: Ints,
    best: Ints,
    figures: HourFigures,
) -> None:
    """Take steps from `times`, and keep in `best` the hour of least cost. Both keep the headways.

    An hour within the limits on loads and fleet is better than any that is not.
    `figures` are then those of `best`. Nothing is returned, because Ctrl-C while numba hands back
    an array becomes a `SystemError`.
    """
    trial = np.empty_like(times)
    moved = np.empty(((PUSHES_PER_TRAIN + 1) * times.size, 2), np.int64)
    cost = best_rank = np.inf
    # Two steps before and one after only measure: `best`, `times`, and `best` again.
    for step in range(-2, len(steps.kinds) + 1):
        is_move = 0 <= step < len(steps.kinds)
        _copy(times if is_move or step == -1 else best, trial)
        if is_move:
            count = take_step(runs, sizes, aims, steps, step, trial, moved)
            if not make_way(runs, sizes, trial, moved, count):
                continue
        if not is_in_order(runs, sizes, trial):
            continue
        new_cost = measure(runs, riders, sizes, aims, trial, figures)
        rank = new_cost + _PAST_LIMITS * (figures.excess[0] + figures.excess[1] > 0)
        if rank < best_rank:
            best_rank = rank
            _copy(trial, best)
        if step == -1 or (is_move and new_cost <= cost + steps.tolerances[step]):
            cost = new_cost
            _copy(trial, times)


@compiled_part
def _copy(source: Ints, target: Ints) -> None:
    for part in range(source.shape[0]):
        for train in range(source.shape[1]):
            target[part, train] = source[part, train]
