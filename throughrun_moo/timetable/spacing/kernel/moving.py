"""The steps from one hour to another. None that is kept breaks a headway."""

from typing import Any

import numpy as np

from throughrun_moo.compiled.compiling import compiled_part
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Ints
from throughrun_moo.timetable.spacing.kernel.arrays import Aims, RunArrays, Sizes, Steps, next_train

SHIFT_RUNS, JUMP_RUNS, TIGHTEN_TURN, EVEN_OUT, SHIFT_TRAIN, SHIFT_TRAINS, SWAP, SWAP_RUNS, HOLD = (
    range(9)
)
"""The kinds of step."""

PUSHES_PER_TRAIN = 2
_ZERO: Any = np.int64(0)  # for a literal 0, numba would compile each callee once more


@compiled_part
def take_step(
    runs: RunArrays, sizes: Sizes, aims: Aims, steps: Steps, step: int, times: Ints, moved: Ints
) -> int:
    """Move some trains, whatever is in their way. Lists them in `moved`, and returns how many."""
    kind = steps.kinds[step]
    run = steps.runs[step]
    count = sizes.frequencies[run]
    in_cycle = sizes.in_cycle[run]
    train = int(steps.picks[step, 0] * count)
    pick = steps.picks[step, 1]
    shift_s = steps.shifts_s[step]
    first = runs.first_part[run]
    listed: int = _ZERO

    if kind == TIGHTEN_TURN:
        shift_s = _spare_at_turn(runs, sizes, times, run, train, shift_s)
    if kind in (SHIFT_RUNS, JUMP_RUNS, TIGHTEN_TURN):
        group = int(pick * runs.groups.shape[1])
        for member, trains in enumerate(sizes.in_cycle):
            for each in range(trains * runs.groups[run, group, member]):
                longer = _shift(runs, sizes, times, member, each, shift_s, moved, listed)
                listed = longer if runs.borders[run, group, member] else listed
    elif kind == EVEN_OUT:
        listed = _even_out(runs, sizes, times, run, train, times[first, train], moved, listed)
        if pick < 1 / 2 and runs.following[run] != run:  # and back as soon as they have turned
            ready_s = times[runs.first_part[run + 1] - 1, train] + runs.ready_s[run]
            listed = _even_out(
                runs, sizes, times, runs.following[run], train, ready_s, moved, listed
            )
    elif kind in (SWAP, SWAP_RUNS):
        other_run, other, gap_s = _neighbour(runs, sizes, times, run, train, pick, shift_s)
        is_whole = kind == SWAP_RUNS and other_run != run and sizes.frequencies[other_run] == count
        for _ in range(min(in_cycle, sizes.in_cycle[other_run]) if is_whole else 1):
            growth_s = _gap_after_s(runs, times, other_run, other)
            growth_s -= _gap_after_s(runs, times, run, train)
            listed = _shift(runs, sizes, times, run, train, gap_s, moved, listed)
            listed = _shift(runs, sizes, times, other_run, other, -gap_s, moved, listed)
            train = (train + 1) % count
            other = (other + 1) % count
            gap_s += growth_s
    elif kind == HOLD:
        for each in range(train % in_cycle, count, in_cycle):
            _change_hold(runs, aims, times, run, each, pick, shift_s)
        listed = _shift(runs, sizes, times, run, train, _ZERO, moved, listed)
    else:
        for each in range(train, train + 1 + (kind == SHIFT_TRAINS) * int(pick * in_cycle)):
            listed = _shift(runs, sizes, times, run, each % count, shift_s, moved, listed)
    return int(listed)


@compiled_part
def _shift(
    runs: RunArrays,
    sizes: Sizes,
    times: Ints,
    run: int,
    train: int,
    shift_s: int,
    moved: Ints,
    listed: int,
) -> int:
    """Move a train along its whole run, and add it to `moved`. Returns how many that then lists."""
    in_cycle = sizes.in_cycle[run]
    for each in range(train % in_cycle, sizes.frequencies[run], in_cycle):
        for part in range(runs.first_part[run], runs.first_part[run + 1]):
            times[part, each] += shift_s
        moved[listed, 0] = run
        moved[listed, 1] = each
        listed += 1
    return listed


@compiled_part
def _gap_after_s(runs: RunArrays, times: Ints, run: int, train: int) -> int:
    part = runs.first_part[run]
    return int(times[part, train + 1] - times[part, train])


@compiled_part
def _even_out(
    runs: RunArrays,
    sizes: Sizes,
    times: Ints,
    run: int,
    train: int,
    at_s: int,
    moved: Ints,
    listed: int,
) -> int:
    """Space a run's trains evenly, with one of them at a given second. Otherwise as `_shift`."""
    count = sizes.frequencies[run]
    for each in range(sizes.in_cycle[run]):
        wanted_s = at_s + each * HOUR_S // count - train * HOUR_S // count
        shift_s = wanted_s - times[runs.first_part[run], each]
        listed = _shift(runs, sizes, times, run, each, shift_s, moved, listed)
    return listed


@compiled_part
def _spare_at_turn(
    runs: RunArrays, sizes: Sizes, times: Ints, run: int, train: int, sign: int
) -> int:
    """The shift, later or earlier by `sign`, that has a train ready just as one must leave."""
    onward = runs.first_part[runs.following[run]]
    ready_s = times[runs.first_part[run + 1] - 1, train] + runs.ready_s[run]
    later, hours = next_train(times, onward, sizes.frequencies[run], ready_s)
    return int(times[onward, later - (sign < 0)] + hours * HOUR_S - ready_s)


@compiled_part
def _neighbour(
    runs: RunArrays, sizes: Sizes, times: Ints, run: int, train: int, pick: float, sign: int
) -> tuple[int, int, int]:
    """Of one run that shares a train's track: that run, a train of it, and the time to it.

    It is the next train or the last, by `sign`.
    """
    first = runs.first_conflict[runs.first_part[run]]
    conflict = first + int(pick * (runs.first_conflict[runs.first_part[run + 1]] - first))
    part = runs.first_part[run]
    while runs.first_conflict[part + 1] <= conflict:
        part += 1
    rival = runs.conflicts[conflict, 0]
    count = sizes.frequencies[runs.of_part[rival]]
    level_s = times[part, train] - runs.conflicts[conflict, 1]
    later, hours = next_train(times, rival, count, level_s)
    later -= sign < 0
    return runs.of_part[rival], later % count, times[rival, later] + hours * HOUR_S - level_s


@compiled_part
def _change_hold(
    runs: RunArrays, aims: Aims, times: Ints, run: int, train: int, pick: float, shift_s: int
) -> None:
    """Lengthen or shorten one hold, by moving either what comes after it or what comes before."""
    first = runs.first_part[run]
    end = runs.first_part[run + 1]
    hold, is_before = divmod(int(2 * pick * (end - first - 1)), 2)
    after = first + 1 + hold
    if after < end:
        held_s = times[after, train] - times[after - 1, train]
        more_s = min(max(held_s + shift_s, 0), aims.most_hold_s) - held_s
        for part in range(first, end):
            times[part, train] += more_s * ((part >= after) - is_before)


@compiled_part
def make_way(runs: RunArrays, sizes: Sizes, times: Ints, moved: Ints, listed: int) -> bool:
    """Push aside each train that is too close to a moved one, and so on. Did that end?"""
    most = 0
    for count in sizes.frequencies:
        most += PUSHES_PER_TRAIN * count
    done = 0
    while done < listed:
        run = moved[done, 0]
        train = moved[done, 1]
        done += 1
        for part in range(runs.first_part[run], runs.first_part[run + 1]):
            for conflict in range(runs.first_conflict[part], runs.first_conflict[part + 1]):
                rival = runs.conflicts[conflict, 0]
                level_s = times[part, train] - runs.conflicts[conflict, 1]
                headway_s = runs.conflicts[conflict, 2]
                rival_run = runs.of_part[rival]
                for other in range(sizes.frequencies[rival_run]):
                    gap_s = (times[rival, other] - level_s + HOUR_S // 2) % HOUR_S - HOUR_S // 2
                    if abs(gap_s) >= headway_s or (rival == part and other == train):
                        continue
                    if listed >= most:
                        return False
                    push_s = (headway_s if gap_s >= 0 else -headway_s) - gap_s
                    listed = _shift(runs, sizes, times, rival_run, other, push_s, moved, listed)
    return True


@compiled_part
def is_in_order(runs: RunArrays, sizes: Sizes, times: Ints) -> bool:
    """Whether no train has passed another of its run. It also renews each run's next first."""
    for part, run in enumerate(runs.of_part):
        count = sizes.frequencies[run]
        times[part, count] = times[part, 0] + HOUR_S
        for train in range(count):
            if times[part, train + 1] <= times[part, train]:
                return False
    return True
