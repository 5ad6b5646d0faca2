"""Sends riders along an hour's trains, and moves the trains for the better, in compiled loops.

`times` is always (part, train), as `Parts` gives it. After a run's last train stands its first
again, an hour later. `rides.py` explains catches, stages and rides. All of this is in one file,
because numba renews its cache only for the file that has changed.
"""

from typing import Any, NamedTuple

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.model.best_route.compiling import compiled_as, compiled_part
from throughrun_moo.model.best_route.lanes import WIDTH, load, spread, store, where

NONE = -1
SHIFT_RUNS, JUMP_RUNS, TIGHTEN_TURN, EVEN_OUT, SHIFT_TRAIN, SHIFT_TRAINS, SWAP, HOLD = range(8)
"""The kinds of step."""

_FLEET_WEIGHT = 3.0
_FULLEST_WEIGHT = 0.5
_UNEVEN_WEIGHT = 0.4
_LONGEST_GAP_WEIGHT = 0.5
_HOLD_WEIGHT = 0.5  # of an hour's holding
_OVERLOAD_WEIGHT = 5.0
_OVER_CAP_WEIGHT = 10.0
_PAST_LIMITS = 1e6  # ranks an hour that breaks a limit after all that keep them
_PUSHES_PER_TRAIN = 2
_ZERO: Any = np.int64(0)  # for a literal 0, numba would compile each callee once more


class Runs(NamedTuple):
    """What follows from a plan's routes."""

    first_part: Ints
    """For each run, and one more."""
    of_part: Ints
    """For each part, its run."""
    following: Ints
    """For each run, the one that its trains go on to: back, or on a ring the same."""
    ready_s: Ints
    """For each run, from a train's time on its last part until it can leave again."""
    groups: Bools
    """(run, group, run): the sets of runs that a step may shift together with it."""
    borders: Bools
    """In the same shape: those of each set that share track with a run outside it."""
    first_conflict: Ints
    """For each part, and one more."""
    conflicts: Ints
    """(conflict, 3): a part on the same track, how much later it enters, and the headway."""


class Riders(NamedTuple):
    """`Rides`, in plain arrays."""

    catches: Ints
    """(catch, 3): its feeder, whether riders stay aboard, and its early option."""
    first_option: Ints
    """For each catch, and one more."""
    options: Ints
    """(option, 3): its part, offset and walk."""
    stages: Ints
    """(stage, 3): its feeder, its catch and its first ride."""
    stage_trips: Floats
    first_of_run: Ints
    """For each run, and one more: where its rides stand in `of_runs`."""
    of_runs: Ints
    blocks: Ints
    """For each run, the rows that each of its rides has in `profiles`."""
    profiles: Floats
    """(run and block and ride, lane): on the sections where a train can be at its fullest."""


class Sizes(NamedTuple):
    """A plan's trains. Each has an entry for each run."""

    frequencies: Ints
    cars: Ints
    places: Floats
    """In one train."""


class Aims(NamedTuple):
    """What an hour's cost is measured against."""

    wait_s: float
    """The model's, of all passengers in an hour."""
    fleet_cars: float
    """The model's."""
    load_limit: float
    most_cars: float
    most_trains: float
    most_hold_s: int
    margin_s: int
    """A connection with less time to spare costs as if it were that much longer."""


class Figures(NamedTuple):
    """Room for what an hour gives."""

    shares: Floats
    """(ride, train)."""
    caught: Ints
    """(catch, train of its feeder, 2): the option and the train that are caught."""
    waits_s: Floats
    """(catch, train of its feeder)."""
    stage_waits_s: Floats
    """For each stage, of all its riders in an hour."""
    peaks: Floats
    """(run, train): the load factor on its fullest section."""
    trains: Ints
    """For each run. Those of a service's two runs add up to the trains that it needs."""
    fullest: Floats
    """(train, lane): a scratch table."""
    excess: Floats
    """The shares by which the fullest train and the fleet exceed their limits, or 0."""


class Steps(NamedTuple):
    """What to try, drawn beforehand. Each has an entry for each step."""

    kinds: Ints
    runs: Ints
    picks: Floats
    """(step, 2), from 0 to 1: they choose the train, and the group, the neighbour or the hold."""
    shifts_s: Ints
    tolerances: Floats
    """How much more the cost may be, for the step to be kept."""


@compiled_as("the timetable builder")
def anneal(
    runs: Runs,
    riders: Riders,
    sizes: Sizes,
    aims: Aims,
    steps: Steps,
    times: Ints,
    best: Ints,
    figures: Figures,
) -> None:
    """Take steps from `times`, and keep in `best` the hour of least cost. Both keep the headways.

    An hour within the limits on loads and fleet is better than any that is not.
    `figures` are then those of `best`. Nothing is returned, because Ctrl-C while numba hands back
    an array becomes a `SystemError`.
    """
    trial = np.empty_like(times)
    moved = np.empty((_PUSHES_PER_TRAIN * times.size, 2), np.int64)
    cost = best_rank = np.inf
    # Two steps before and one after only measure: `best`, `times`, and `best` again.
    for step in range(-2, len(steps.kinds) + 1):
        is_move = 0 <= step < len(steps.kinds)
        _copy(times if is_move or step == -1 else best, trial)
        if is_move:
            count = _step(runs, sizes, aims, steps, step, trial, moved)
            if not _make_way(runs, sizes, trial, moved, count):
                continue
        if not _is_in_order(runs, sizes, trial):
            continue
        new_cost = _measure(runs, riders, sizes, aims, trial, figures)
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


@compiled_part
def _next(times: Ints, part: int, trains: int, second: int) -> tuple[int, int]:
    """A part's first train at or after a second, from 1 to `trains`, and the hours to add to it."""
    hours = (second - times[part, 0] - 1) // HOUR_S
    second -= hours * HOUR_S
    train = 1 + (second - times[part, 0] - 1) * trains // HOUR_S
    while times[part, train] < second:
        train += 1
    while times[part, train - 1] >= second:
        train -= 1
    return train, hours


# Riders


@compiled_part
def _measure(
    runs: Runs, riders: Riders, sizes: Sizes, aims: Aims, times: Ints, figures: Figures
) -> float:
    """Fill in the figures of an hour. Returns its cost."""
    cars, trains = _fleet(runs, sizes, times, figures)
    _catch(runs, riders, sizes, aims, times, figures)
    waited_s = _share_out(runs, riders, sizes, times, figures)
    _fill(riders, sizes, figures)
    fullest, nearly_fullest, overload = _crowding(sizes, aims, figures)
    over_caps = max(cars / aims.most_cars - 1, 0) + max(trains / aims.most_trains - 1, 0)

    cost = (
        waited_s / aims.wait_s
        + _FLEET_WEIGHT * cars / aims.fleet_cars
        + _FULLEST_WEIGHT * nearly_fullest
    )
    cost += _irregularity(runs, sizes, times)
    cost += _OVERLOAD_WEIGHT * (max(fullest - 1, 0) + overload) + _OVER_CAP_WEIGHT * over_caps
    figures.excess[0] = max(fullest - 1 - TOLERANCE / aims.load_limit, 0)
    figures.excess[1] = over_caps
    return float(cost)


@compiled_part
def _fleet(runs: Runs, sizes: Sizes, times: Ints, figures: Figures) -> tuple[int, int]:
    """Find `trains`: the least p with which every arrival n is in time for departure n + p.

    Returns:
        The cars and the trains of all services.
    """
    cars = trains = 0
    for run, count in enumerate(sizes.frequencies):
        last = runs.first_part[run + 1] - 1
        onward = runs.first_part[runs.following[run]]
        for train in range(count):
            later, hours = _next(times, onward, count, times[last, train] + runs.ready_s[run])
            places = hours * count + later - train
            if train == 0 or places > figures.trains[run]:
                figures.trains[run] = places
        cars += figures.trains[run] * sizes.cars[run]
        trains += figures.trains[run]
    return cars, trains


@compiled_part
def _catch(
    runs: Runs, riders: Riders, sizes: Sizes, aims: Aims, times: Ints, figures: Figures
) -> None:
    """Find `caught` and `waits_s`, for every train that riders change from."""
    for catch in range(len(riders.catches)):
        feeder = riders.catches[catch, 0]
        if feeder == NONE:
            continue
        run = runs.of_part[feeder]
        first = riders.first_option[catch]
        for train in range(sizes.frequencies[run]):
            soonest_s = 2 * HOUR_S + riders.options[first, 2]
            for option in range(first, riders.first_option[catch + 1]):
                part = riders.options[option, 0]
                count = sizes.frequencies[runs.of_part[part]]
                ready_s = times[feeder, train] + riders.options[option, 1]
                later, hours = _next(times, part, count, ready_s)
                if riders.catches[catch, 1]:
                    hours, later = divmod(train + figures.trains[run], count)
                wait_s = times[part, later] + hours * HOUR_S - ready_s
                if wait_s + riders.options[option, 2] < soonest_s:
                    soonest_s = wait_s + riders.options[option, 2]
                    figures.caught[catch, train, 0] = option - first
                    figures.caught[catch, train, 1] = later if later < count else 0
                    figures.waits_s[catch, train] = max(wait_s, 2 * aims.margin_s - wait_s)


@compiled_part
def _share_out(runs: Runs, riders: Riders, sizes: Sizes, times: Ints, figures: Figures) -> float:
    """Find `shares` and `stage_waits_s`. Returns the sum of those."""
    shares = figures.shares
    for ride in range(shares.shape[0]):
        for train in range(shares.shape[1]):
            shares[ride, train] = 0
    waited_s = 0.0
    for stage in range(len(riders.stages)):
        feeder = riders.stages[stage, 0]
        catch = riders.stages[stage, 1]
        first = riders.stages[stage, 2]
        if feeder == NONE:
            wait_s = _from_street(runs, riders, sizes, times, stage, shares)
        else:
            wait_s = 0.0
            spared = first + riders.first_option[catch + 1] - riders.first_option[catch]
            for train in range(sizes.frequencies[runs.of_part[riders.catches[catch, 0]]]):
                share = shares[feeder, train]
                option = figures.caught[catch, train, 0]
                shares[first + option, figures.caught[catch, train, 1]] += share
                if option == riders.catches[catch, 2]:
                    shares[spared, train] = share
                wait_s += share * figures.waits_s[catch, train]
        figures.stage_waits_s[stage] = wait_s * riders.stage_trips[stage]
        waited_s += figures.stage_waits_s[stage]
    return waited_s


@compiled_part
def _from_street(
    runs: Runs, riders: Riders, sizes: Sizes, times: Ints, stage: int, shares: Floats
) -> float:
    """Give each train those who came since the last one. Returns the mean wait: Σ gap² / 2 h.

    Of two trains that leave in the same second, the first option takes them.
    """
    catch = riders.stages[stage, 1]
    options = range(riders.first_option[catch], riders.first_option[catch + 1])
    squares = 0
    for number, option in enumerate(options):
        part = riders.options[option, 0]
        for train in range(sizes.frequencies[runs.of_part[part]]):
            leaves_s = times[part, train] - riders.options[option, 1]
            gap_s = HOUR_S
            for other in options:
                rival = riders.options[other, 0]
                count = sizes.frequencies[runs.of_part[rival]]
                then_s = leaves_s + riders.options[other, 1]
                later, hours = _next(times, rival, count, then_s + (other < option))
                gap_s = min(gap_s, then_s - times[rival, later - 1] - hours * HOUR_S)
            shares[riders.stages[stage, 2] + number, train] = gap_s / HOUR_S
            squares += gap_s * gap_s
    return squares / (2 * HOUR_S)


@compiled_part
def _fill(riders: Riders, sizes: Sizes, figures: Figures) -> None:
    """Find `peaks`."""
    first_row = 0
    for run, count in enumerate(sizes.frequencies):
        rides = range(riders.first_of_run[run], riders.first_of_run[run + 1])
        for train in range(count):
            row = first_row
            fullest = spread(0)
            for _ in range(riders.blocks[run]):
                aboard = spread(0)
                for ride in rides:
                    share = figures.shares[np.uintp(riders.of_runs[ride]), np.uintp(train)]
                    aboard = aboard + share * load(riders.profiles, row)
                    row += 1
                fullest = where(fullest < aboard, aboard, fullest)
            store(figures.fullest, train, fullest)
        first_row += riders.blocks[run] * len(rides)
        for train in range(count):
            most = 0.0
            for lane in range(WIDTH):
                most = max(most, figures.fullest[train, lane])
            figures.peaks[run, train] = most / sizes.places[run]


@compiled_part
def _crowding(sizes: Sizes, aims: Aims, figures: Figures) -> tuple[float, float, float]:
    """The trains' peaks over the limit: the highest, a smooth form of it, and the excess."""
    fullest = powers = squares = 0.0
    trains = 0
    for run, count in enumerate(sizes.frequencies):
        trains += count
        for train in range(count):
            peak = figures.peaks[run, train] / aims.load_limit
            fullest = max(fullest, peak)
            powers += peak**16
            squares += max(peak - 1, 0) ** 2
    return fullest, (powers / trains) ** (1 / 16), (squares / trains) ** 0.5


@compiled_part
def _irregularity(runs: Runs, sizes: Sizes, times: Ints) -> float:
    """The cost of uneven gaps and of holds, whether or not any rider minds them."""
    uneven_s = longest = held_s = 0.0
    for run, count in enumerate(sizes.frequencies):
        first = runs.first_part[run]
        last = runs.first_part[run + 1] - 1
        longest_s = 0
        for train in range(count):
            gap_s = times[first, train + 1] - times[first, train]
            longest_s = max(longest_s, gap_s)
            uneven_s += max(gap_s - (HOUR_S + count - 1) // count, HOUR_S // count - gap_s, 0)
            held_s += times[last, train] - times[first, train]
        longest += (longest_s * count / HOUR_S - 1) ** 2
    of_gaps = _UNEVEN_WEIGHT * uneven_s / HOUR_S + _LONGEST_GAP_WEIGHT * longest
    return of_gaps / len(sizes.frequencies) + _HOLD_WEIGHT * held_s / HOUR_S


# Steps


@compiled_part
def _step(
    runs: Runs, sizes: Sizes, aims: Aims, steps: Steps, step: int, times: Ints, moved: Ints
) -> int:
    """Move some trains, whatever is in their way. Lists them in `moved`, and returns how many."""
    kind = steps.kinds[step]
    run = steps.runs[step]
    count = sizes.frequencies[run]
    train = int(steps.picks[step, 0] * count)
    pick = steps.picks[step, 1]
    shift_s = steps.shifts_s[step]
    first = runs.first_part[run]
    listed: int = _ZERO

    if kind == TIGHTEN_TURN:
        shift_s = _spare_at_turn(runs, sizes, times, run, train, shift_s)
    if kind in (SHIFT_RUNS, JUMP_RUNS, TIGHTEN_TURN):
        group = int(pick * runs.groups.shape[1])
        for member, trains in enumerate(sizes.frequencies):
            for each in range(trains * runs.groups[run, group, member]):
                longer = _shift(runs, times, member, each, shift_s, moved, listed)
                listed = longer if runs.borders[run, group, member] else listed
    elif kind == EVEN_OUT:
        listed = _even_out(runs, times, run, count, train, times[first, train], moved, listed)
        if pick < 1 / 2 and runs.following[run] != run:  # and back as soon as they have turned
            ready_s = times[runs.first_part[run + 1] - 1, train] + runs.ready_s[run]
            listed = _even_out(
                runs, times, runs.following[run], count, train, ready_s, moved, listed
            )
    elif kind == SWAP:
        other_run, other, gap_s = _neighbour(runs, sizes, times, run, train, pick, shift_s)
        listed = _shift(runs, times, run, train, gap_s, moved, listed)
        listed = _shift(runs, times, other_run, other, -gap_s, moved, listed)
    elif kind == HOLD:
        _change_hold(runs, aims, times, run, train, pick, shift_s)
        listed = _shift(runs, times, run, train, _ZERO, moved, listed)
    else:
        for each in range(train, train + 1 + (kind == SHIFT_TRAINS) * int(pick * count)):
            listed = _shift(runs, times, run, each % count, shift_s, moved, listed)
    return int(listed)


@compiled_part
def _shift(
    runs: Runs, times: Ints, run: int, train: int, shift_s: int, moved: Ints, listed: int
) -> int:
    """Move a train along its whole run, and add it to `moved`. Returns how many that then lists."""
    for part in range(runs.first_part[run], runs.first_part[run + 1]):
        times[part, train] += shift_s
    moved[listed, 0] = run
    moved[listed, 1] = train
    return listed + 1


@compiled_part
def _even_out(
    runs: Runs, times: Ints, run: int, count: int, train: int, at_s: int, moved: Ints, listed: int
) -> int:
    """Space a run's trains evenly, with one of them at a given second. Otherwise as `_shift`."""
    for each in range(count):
        wanted_s = at_s + each * HOUR_S // count - train * HOUR_S // count
        shift_s = wanted_s - times[runs.first_part[run], each]
        listed = _shift(runs, times, run, each, shift_s, moved, listed)
    return listed


@compiled_part
def _spare_at_turn(runs: Runs, sizes: Sizes, times: Ints, run: int, train: int, sign: int) -> int:
    """The shift, later or earlier by `sign`, that has a train ready just as one must leave."""
    onward = runs.first_part[runs.following[run]]
    ready_s = times[runs.first_part[run + 1] - 1, train] + runs.ready_s[run]
    later, hours = _next(times, onward, sizes.frequencies[run], ready_s)
    return int(times[onward, later - (sign < 0)] + hours * HOUR_S - ready_s)


@compiled_part
def _neighbour(
    runs: Runs, sizes: Sizes, times: Ints, run: int, train: int, pick: float, sign: int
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
    later, hours = _next(times, rival, count, level_s)
    later -= sign < 0
    return runs.of_part[rival], later % count, times[rival, later] + hours * HOUR_S - level_s


@compiled_part
def _change_hold(
    runs: Runs, aims: Aims, times: Ints, run: int, train: int, pick: float, shift_s: int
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
def _make_way(runs: Runs, sizes: Sizes, times: Ints, moved: Ints, listed: int) -> bool:
    """Push aside each train that is too close to a moved one, and so on. Did that end?"""
    most = 0
    for count in sizes.frequencies:
        most += _PUSHES_PER_TRAIN * count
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
                    listed = _shift(runs, times, rival_run, other, push_s, moved, listed)
    return True


@compiled_part
def _is_in_order(runs: Runs, sizes: Sizes, times: Ints) -> bool:
    """Whether no train has passed another of its run. It also renews each run's next first."""
    for part, run in enumerate(runs.of_part):
        count = sizes.frequencies[run]
        times[part, count] = times[part, 0] + HOUR_S
        for train in range(count):
            if times[part, train + 1] <= times[part, train]:
                return False
    return True
