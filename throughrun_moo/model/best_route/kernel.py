"""Passengers' optimal strategies, after Spiess and Florian (1989), in compiled loops.

An *arc* is a section in one direction: 2n as section n is listed, and 2n + 1 back. A *run* is a
service in one direction, and a *leg* is one arc of a run. All times are in minutes.

Every array of times or riders has the destination as its last axis, so the inner loops are plain
sweeps over memory and no heap is needed. All compiled code is in this one file, because numba
renews its cache only for the file that has changed.
"""

from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.model.best_route.compiling import compiled

TIE_MIN = 1e-7
"""Two times that differ by less are equally good."""
_SETTLED_MIN = 1e-11
_HALF_HOUR_MIN = 30.0  # the mean wait for one train an hour


class Track(NamedTuple):
    """What the passengers of every plan have in common."""

    leaves: Ints
    """For each arc, the platform at its start."""
    reaches: Ints
    """For each arc, the platform at its end."""
    minutes: Floats
    """For each arc, its running time."""
    first_platform: Ints
    """For each station, and one more. A station's platforms have consecutive numbers."""
    trips: Floats
    """(origin, destination), per hour."""
    walk_min: float
    penalty_min: float


class Runs(NamedTuple):
    """The trains of one plan. Each service has a run along its route, and then one back."""

    arcs: Ints
    """For each leg."""
    first_leg: Ints
    """For each run, and one more."""
    frequencies: Floats
    """For each run."""
    circles: Bools
    """For each run, whether its last leg leads on to its first."""


class Paths(NamedTuple):
    """The routes that services may take."""

    arcs: Ints
    """Those of every route, one after another."""
    first_arc: Ints
    """For each route, and one more."""
    circles: Bools
    """For each route, whether it is a ring."""


class Flows(NamedTuple):
    """What follows from routes and frequencies. Passengers do not care about formations."""

    minutes: Floats
    """(plan, 3): passenger-minutes of waiting, of changing and of riding."""
    stranded: Floats
    """(plan): trips that the services give no way."""
    passenger_km: Floats
    """(plan, service, direction): Σ km × passengers."""
    squared_km: Floats
    """(plan, service): Σ km × passengers², over both directions."""
    busiest: Floats
    """(plan, service): the passengers on its fullest section."""


@compiled
def assign_plans(
    track: Track,
    paths: Paths,
    routes: Ints,
    frequencies: Ints,
    arc_km: Floats,
    arc_direction: Ints,
    flows: Flows,
) -> None:
    """Fill in `flows`, which must hold zeros, for a batch of plans.

    It returns nothing, because Ctrl-C while numba hands back an array becomes a `SystemError`.

    Args:
        track: The network and its demand.
        paths: The routes.
        routes: (plan, service): the number of each service's route.
        frequencies: (plan, service). A service with 0 does not run.
        arc_km: The length of each arc.
        arc_direction: For each arc, 0 if it counts as up and 1 if down.
        flows: Takes the results.
    """
    for plan in range(len(routes)):
        runs = _runs_of(paths, routes[plan], frequencies[plan])
        loads = np.zeros(len(runs.arcs))
        flows.stranded[plan] = _assign(track, runs, loads, flows.minutes[plan])
        for run in range(len(runs.frequencies)):
            service = run // 2
            for leg in range(runs.first_leg[run], runs.first_leg[run + 1]):
                arc = runs.arcs[leg]
                flows.passenger_km[plan, service, arc_direction[arc]] += arc_km[arc] * loads[leg]
                flows.squared_km[plan, service] += arc_km[arc] * loads[leg] ** 2
                flows.busiest[plan, service] = max(flows.busiest[plan, service], loads[leg])


@compiled
def load_legs(track: Track, paths: Paths, routes: Ints, frequencies: Ints, loads: Floats) -> None:
    """Add one plan's passengers to `loads`: for each running service, its legs out and back."""
    _assign(track, _runs_of(paths, routes, frequencies), loads, np.zeros(3))


@compiled
def _runs_of(paths: Paths, routes: Ints, frequencies: Ints) -> Runs:
    count = 2 * len(routes)
    first_leg = np.zeros(count + 1, dtype=np.int64)
    run_frequencies = np.zeros(count)
    circles = np.zeros(count, dtype=np.bool_)
    for run in range(count):
        route = routes[run // 2]
        first_leg[run + 1] = first_leg[run]
        if frequencies[run // 2] > 0:
            first_leg[run + 1] += paths.first_arc[route + 1] - paths.first_arc[route]
            run_frequencies[run] = frequencies[run // 2]
            circles[run] = paths.circles[route]
    arcs = np.empty(first_leg[count], dtype=np.int64)
    for run in range(0, count, 2):
        for step in range(first_leg[run + 1] - first_leg[run]):
            arc = paths.arcs[paths.first_arc[routes[run // 2]] + step]
            arcs[first_leg[run] + step] = arc
            arcs[first_leg[run + 2] - 1 - step] = arc ^ 1
    return Runs(arcs, first_leg, run_frequencies, circles)


@compiled
def _assign(track: Track, runs: Runs, loads: Floats, minutes: Floats) -> float:
    """Add to each leg's `loads` and the three totals of `minutes`. Returns the stranded trips."""
    shape = (track.first_platform[-1], track.trips.shape[1])
    waiting = np.full(shape, np.inf)
    alighted = np.full(shape, np.inf)
    aboard = np.empty((len(runs.arcs), shape[1]))
    _expected_times(track, runs, waiting, alighted, aboard)

    boarding = np.zeros(aboard.shape)
    alighting = np.zeros(aboard.shape)
    wait_min = np.zeros(shape)
    _boarding_shares(track, runs, waiting, aboard, boarding, wait_min)
    _alighting_shares(track, runs, alighted, aboard, alighting)

    on_platform = np.zeros(shape)
    stranded = _enter(track, waiting, on_platform)
    arriving = np.zeros(shape)
    for _ in range(shape[0]):  # a round is one train each, and nobody waits at a platform twice
        _ride(track, runs, boarding, alighting, on_platform, arriving, loads)
        for platform in range(shape[0]):
            for to in range(shape[1]):
                minutes[0] += on_platform[platform, to] * wait_min[platform, to]
                on_platform[platform, to] = 0
        if not _change(track, waiting, arriving, on_platform, minutes):
            break
    for leg in range(len(runs.arcs)):
        minutes[2] += loads[leg] * track.minutes[runs.arcs[leg]]
    return stranded


@compiled
def _expected_times(
    track: Track, runs: Runs, waiting: Floats, alighted: Floats, aboard: Floats
) -> None:
    """The expected minutes to each destination, from each place where a passenger can be.

    Each round sweeps every run backward. A platform's time then becomes
    (30 + Σ f t) / Σ f, over the trains whose time t beats the platform's time so far. Times only
    fall, and when none falls any more the strategies are optimal.

    Args:
        track: The network.
        runs: The trains.
        waiting: (platform, destination), infinite at first: for someone who starts to wait there.
        alighted: In the same shape, infinite at first: for someone who gets off there.
        aboard: (leg, destination): for someone aboard as the leg starts.
    """
    destinations = waiting.shape[1]
    onward = np.empty(destinations)
    trains = np.zeros(waiting.shape)
    train_minutes = np.zeros(waiting.shape)
    has_fallen = True
    while has_fallen:
        _times_on_foot(track, waiting, alighted)
        for run in range(len(runs.frequencies)):
            frequency = runs.frequencies[run]
            onward[:] = np.inf
            for _ in range(1 + runs.circles[run]):  # a second lap finds the rides past the start
                for leg in range(runs.first_leg[run + 1] - 1, runs.first_leg[run] - 1, -1):
                    ride = track.minutes[runs.arcs[leg]]
                    end = track.reaches[runs.arcs[leg]]
                    for to in range(destinations):
                        onward[to] = ride + min(onward[to], alighted[end, to])
                        aboard[leg, to] = onward[to]
            for leg in range(runs.first_leg[run], runs.first_leg[run + 1]):
                start = track.leaves[runs.arcs[leg]]
                for to in range(destinations):
                    if aboard[leg, to] < waiting[start, to]:
                        trains[start, to] += frequency
                        train_minutes[start, to] += frequency * aboard[leg, to]
        has_fallen = False
        for platform in range(len(waiting)):
            for to in range(destinations):
                expected = (_HALF_HOUR_MIN + train_minutes[platform, to]) / trains[platform, to]
                has_fallen |= expected < waiting[platform, to] - _SETTLED_MIN
                waiting[platform, to] = min(waiting[platform, to], expected)
                trains[platform, to] = 0
                train_minutes[platform, to] = 0


@compiled
def _times_on_foot(track: Track, waiting: Floats, alighted: Floats) -> None:
    """Who gets off has arrived; or pays the penalty, and waits there or walks to wait elsewhere."""
    for station in range(len(track.trips)):
        first = track.first_platform[station]
        last = track.first_platform[station + 1]
        for platform in range(first, last):
            alighted[platform, :] = np.inf
            for other in range(first, last):
                change = track.penalty_min + (track.walk_min if other != platform else 0.0)
                for to in range(waiting.shape[1]):
                    through_other = change + waiting[other, to]
                    alighted[platform, to] = min(alighted[platform, to], through_other)
            alighted[platform, station] = 0


@compiled
def _boarding_shares(
    track: Track, runs: Runs, waiting: Floats, aboard: Floats, boarding: Floats, wait_min: Floats
) -> None:
    """The share of a platform's passengers that each leg takes, and each platform's mean wait.

    A train is attractive only if it strictly lowers the expected time.
    """
    trains = np.zeros(waiting.shape)
    for run in range(len(runs.frequencies)):
        for leg in range(runs.first_leg[run], runs.first_leg[run + 1]):
            start = track.leaves[runs.arcs[leg]]
            for to in range(waiting.shape[1]):
                if aboard[leg, to] < waiting[start, to] - TIE_MIN:
                    boarding[leg, to] = runs.frequencies[run]
                    trains[start, to] += runs.frequencies[run]
    for leg in range(len(runs.arcs)):
        start = track.leaves[runs.arcs[leg]]
        for to in range(waiting.shape[1]):
            boarding[leg, to] /= max(trains[start, to], 1.0)
    for platform in range(len(waiting)):
        for to in range(waiting.shape[1]):
            wait_min[platform, to] = _HALF_HOUR_MIN / max(trains[platform, to], 1.0)


@compiled
def _alighting_shares(
    track: Track, runs: Runs, alighted: Floats, aboard: Floats, alighting: Floats
) -> None:
    """The share of a leg's riders who get off at its end. They split evenly among equal stops."""
    staying = np.empty(aboard.shape[1])
    good_stops = np.empty(aboard.shape[1])
    for run in range(len(runs.frequencies)):
        staying[:] = np.inf
        good_stops[:] = 0
        for _ in range(1 + runs.circles[run]):
            for leg in range(runs.first_leg[run + 1] - 1, runs.first_leg[run] - 1, -1):
                end = track.reaches[runs.arcs[leg]]
                for to in range(aboard.shape[1]):
                    if alighted[end, to] < staying[to] - TIE_MIN:
                        good_stops[to] = 0
                    if alighted[end, to] <= staying[to] + TIE_MIN:
                        good_stops[to] += 1
                        alighting[leg, to] = 1 / good_stops[to]
                    else:
                        alighting[leg, to] = 0
                    staying[to] = aboard[leg, to]


@compiled
def _enter(track: Track, waiting: Floats, on_platform: Floats) -> float:
    """Put each trip on its best first platform. Returns the trips that have none."""
    stranded = 0.0
    for station in range(len(track.trips)):
        first = track.first_platform[station]
        last = track.first_platform[station + 1]
        for to in range(waiting.shape[1]):
            trips = track.trips[station, to]
            best = np.inf
            for platform in range(first, last):
                best = min(best, waiting[platform, to])
            if best == np.inf:
                stranded += trips
                continue
            choices = 0
            for platform in range(first, last):
                choices += waiting[platform, to] <= best + TIE_MIN
            for platform in range(first, last):
                if waiting[platform, to] <= best + TIE_MIN:
                    on_platform[platform, to] = trips / choices
    return stranded


@compiled
def _ride(
    track: Track,
    runs: Runs,
    boarding: Floats,
    alighting: Floats,
    on_platform: Floats,
    arriving: Floats,
    loads: Floats,
) -> None:
    """Carry everyone `on_platform` by one train each, and add them to `arriving`."""
    riders = np.empty(on_platform.shape[1])
    for run in range(len(runs.frequencies)):
        riders[:] = 0
        for lap in range(1 + runs.circles[run]):
            is_open = 1.0 - lap  # a second lap only sets down those who rode past the start
            for leg in range(runs.first_leg[run], runs.first_leg[run + 1]):
                start = track.leaves[runs.arcs[leg]]
                end = track.reaches[runs.arcs[leg]]
                load = 0.0
                for to in range(len(riders)):
                    on_board = riders[to] + is_open * on_platform[start, to] * boarding[leg, to]
                    getting_off = on_board * alighting[leg, to]
                    load += on_board
                    arriving[end, to] += getting_off
                    riders[to] = on_board - getting_off
                loads[leg] += load


@compiled
def _change(
    track: Track, waiting: Floats, arriving: Floats, on_platform: Floats, minutes: Floats
) -> bool:
    """Move those `arriving` short of their destination to their next platform. Are there any?"""
    anyone = False
    for station in range(len(track.trips)):
        first = track.first_platform[station]
        last = track.first_platform[station + 1]
        for platform in range(first, last):
            arriving[platform, station] = 0
            for to in range(waiting.shape[1]):
                people = arriving[platform, to]
                if people == 0:
                    continue
                anyone = True
                arriving[platform, to] = 0
                best = np.inf
                for other in range(first, last):
                    best = min(best, waiting[other, to] + track.walk_min * (other != platform))
                choices = 0
                for other in range(first, last):
                    walk = track.walk_min * (other != platform)
                    choices += waiting[other, to] + walk <= best + TIE_MIN
                for other in range(first, last):
                    walk = track.walk_min * (other != platform)
                    if waiting[other, to] + walk <= best + TIE_MIN:
                        on_platform[other, to] += people / choices
                        minutes[1] += people / choices * (track.penalty_min + walk)
    return anyone
