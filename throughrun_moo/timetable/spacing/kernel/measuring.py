"""The loads, waits, fleet and cost of an hour."""

import numpy as np

from throughrun_moo.compiled.compiling import compiled_part
from throughrun_moo.compiled.lanes import WIDTH, load, spread, store, where
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.timetable.spacing.kernel.arrays import (
    NONE,
    Aims,
    HourFigures,
    RideArrays,
    RunArrays,
    Sizes,
    next_train,
)

_FLEET_WEIGHT = 3.0
_FULLEST_WEIGHT = 0.5
_UNEVEN_WEIGHT = 0.4
_LONGEST_GAP_WEIGHT = 0.6  # for each run
_HOLD_WEIGHT = 0.5  # of an hour's holding
_OVERLOAD_WEIGHT = 5.0
_OVER_CAP_WEIGHT = 10.0


@compiled_part
def measure(
    runs: RunArrays, riders: RideArrays, sizes: Sizes, aims: Aims, times: Ints, figures: HourFigures
) -> float:
    """Fill in the figures of an hour. Returns its cost."""
    cars, trains = _fleet(runs, sizes, times, figures)
    _catch(runs, riders, sizes, aims, times, figures)
    waited_s = _share_out(runs, riders, sizes, times, figures)
    waited_s += _held_s(runs, sizes, times)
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
def _fleet(runs: RunArrays, sizes: Sizes, times: Ints, figures: HourFigures) -> tuple[int, int]:
    """Find `trains`: the least p with which every arrival n is in time for departure n + p.

    Returns:
        The cars and the trains of all services.
    """
    cars = trains = 0
    for run, count in enumerate(sizes.frequencies):
        last = runs.first_part[run + 1] - 1
        onward = runs.first_part[runs.following[run]]
        for train in range(count):
            later, hours = next_train(times, onward, count, times[last, train] + runs.ready_s[run])
            places = hours * count + later - train
            if train == 0 or places > figures.trains[run]:
                figures.trains[run] = places
        cars += figures.trains[run] * sizes.cars[run]
        trains += figures.trains[run]
    return cars, trains


@compiled_part
def _catch(
    runs: RunArrays, riders: RideArrays, sizes: Sizes, aims: Aims, times: Ints, figures: HourFigures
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
                later, hours = next_train(times, part, count, ready_s)
                if riders.catches[catch, 1]:
                    hours, later = divmod(train + figures.trains[run], count)
                wait_s = times[part, later] + hours * HOUR_S - ready_s
                if wait_s + riders.options[option, 2] < soonest_s:
                    soonest_s = wait_s + riders.options[option, 2]
                    figures.caught[catch, train, 0] = option - first
                    figures.caught[catch, train, 1] = later if later < count else 0
                    figures.waits_s[catch, train] = max(wait_s, 2 * aims.margin_s - wait_s)


@compiled_part
def _share_out(
    runs: RunArrays, riders: RideArrays, sizes: Sizes, times: Ints, figures: HourFigures
) -> float:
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
            weight = riders.stage_weights[stage]
            for train in range(sizes.frequencies[runs.of_part[riders.catches[catch, 0]]]):
                share = shares[feeder, train]
                option = figures.caught[catch, train, 0]
                shares[first + option, figures.caught[catch, train, 1]] += weight * share
                if option == riders.catches[catch, 2]:
                    shares[spared, train] = share
                wait_s += share * figures.waits_s[catch, train]
        figures.stage_waits_s[stage] = wait_s * riders.stage_trips[stage]
        waited_s += figures.stage_waits_s[stage]
    return waited_s


@compiled_part
def _from_street(
    runs: RunArrays, riders: RideArrays, sizes: Sizes, times: Ints, stage: int, shares: Floats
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
                later, hours = next_train(times, rival, count, then_s + (other < option))
                gap_s = min(gap_s, then_s - times[rival, later - 1] - hours * HOUR_S)
            shares[riders.stages[stage, 2] + number, train] = gap_s / HOUR_S
            squares += gap_s * gap_s
    return squares / (2 * HOUR_S)


@compiled_part
def _held_s(runs: RunArrays, sizes: Sizes, times: Ints) -> float:
    """About what holds cost those on board in an hour."""
    delay_s = 0.0
    for part, run in enumerate(runs.of_part):
        if part > runs.first_part[run]:
            count = sizes.frequencies[run]
            for train in range(count):
                hold_s = times[part, train] - times[part - 1, train]
                delay_s += hold_s * sizes.held_riders[part] / count
    return delay_s


@compiled_part
def _fill(riders: RideArrays, sizes: Sizes, figures: HourFigures) -> None:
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
def _crowding(sizes: Sizes, aims: Aims, figures: HourFigures) -> tuple[float, float, float]:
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
def _irregularity(runs: RunArrays, sizes: Sizes, times: Ints) -> float:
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
    of_gaps = _UNEVEN_WEIGHT * uneven_s / HOUR_S / len(sizes.frequencies)
    return of_gaps + _LONGEST_GAP_WEIGHT * longest + _HOLD_WEIGHT * held_s / HOUR_S
