"""Passengers' optimal strategies, after Spiess and Florian (1989), in compiled loops.

An *arc* is a section in one direction: 2n as section n is listed, and 2n + 1 back. A *run* is a
service in one direction, and a *leg* is one arc of a run. All times are in minutes.

Destinations are taken in *blocks*, with one in each of the `lanes`. A block's tables stay in the
processor's cache while the runs are swept again and again, so no heap is needed. All of one
assignment is in this one file, because numba renews its cache only for the file that has changed.
"""

from typing import NamedTuple

import numpy as np

from throughrun_moo.compiled.compiling import compiled, compiled_part
from throughrun_moo.compiled.lanes import WIDTH, least, load, spread, store, total, where
from throughrun_moo.domain.types import Bools, Floats, Ints

TIE_MIN = 1e-7
"""Two times that differ by less are equally good."""
_SETTLED_MIN = 1e-11
_HALF_HOUR_MIN = 30.0  # the mean wait for one train an hour


class Track(NamedTuple):
    """What the passengers of every plan have in common.

    Where stations may be skipped, the arcs come four times: for trains that stop at both ends of a
    section, pass its first, pass its second, and pass both. A train that passes reaches a platform
    that none leaves, and leaves one that none reaches. Those two are of one more station.
    """

    leaves: Ints
    """For each arc, the platform at its start."""
    reaches: Ints
    """For each arc, the platform at its end."""
    minutes: Floats
    """For each arc, its running time."""
    first_platform: Ints
    """For each station, and one more. A station's platforms have consecutive numbers."""
    walks: Ints
    """(walk, 2): from each platform to each other one of its station."""
    destinations: Ints
    """The stations that some trip ends at, in the order of the blocks and their lanes."""
    trips: Floats
    """(demand, block and origin, lane), per hour. The first demand is the scenario's own."""
    walk_min: float
    penalty_min: float


class Paths(NamedTuple):
    """The routes that services may take."""

    arcs: Ints
    """Those of every route, one after another."""
    first_arc: Ints
    """For each route, and one more."""
    circles: Bools
    """For each route, whether it is a ring."""


class Batch(NamedTuple):
    """Some plans, and all that their assignment needs."""

    track: Track
    paths: Paths
    routes: Ints
    """(plan, service): the number of each service's route."""
    frequencies: Ints
    """(plan, service). A service with 0 does not run."""
    arc_km: Floats
    """The length of each arc."""
    arc_direction: Ints
    """For each arc, 0 if it counts as up and 1 if down."""


class Flows(NamedTuple):
    """Where the passengers of some plans go. Without crowding, formations do not matter to it."""

    minutes: Floats
    """(plan, 4): passenger-minutes of waiting, of changing, of riding, and felt beyond those."""
    gaps: Floats
    """(plan): under crowding, the widest of the demands' gaps."""
    changes: Floats
    """(plan): changes of train."""
    stranded: Floats
    """(plan): trips that the services give no way."""
    passenger_km: Floats
    """(plan, service, direction): Σ km × passengers."""
    squared_km: Floats
    """(plan, service): Σ km × passengers², over both directions."""
    busiest: Floats
    """(plan, service, demand): the passengers on its fullest section.

    The other fields are for the first demand alone.
    """

    def take(self, chosen: Ints | list[int] | slice) -> "Flows":
        """Those of some plans. A slice gives views."""
        return Flows._make(array[chosen] for array in self)


class Runs(NamedTuple):
    """The trains of one plan. Each service has a run along its route, and then one back."""

    first_leg: Ints
    """For each run, and one more."""
    frequencies: Floats
    """For each run."""
    circles: Bools
    """For each run, whether its last leg leads on to its first."""
    arcs: Ints
    """For each leg, like the three that follow. They are as in `Track`."""
    leaves: Ints
    reaches: Ints
    minutes: Floats


class _Block(NamedTuple):
    """The tables of one block of destinations, each with a column for each lane."""

    waiting: Floats
    """(platform): the expected minutes to go, for someone who starts to wait there."""
    alighted: Floats
    """(platform): the same, for someone who gets off there."""
    trains: Floats
    """(platform): Σ f over its attractive trains."""
    train_minutes: Floats
    """(platform): Σ f t over them, where t is the time to go once aboard."""
    boarding: Floats
    """(leg): f, if it is attractive."""
    alighting: Floats
    """(leg): the share of its riders who get off at its end."""
    staying: Floats
    """(platform): the share of those who get off there that wait there for another train."""
    walking: Floats
    """(walk): the share of those who get off at its start that take it."""
    on_platform: Floats
    """(platform): passengers about to board."""
    arriving: Floats
    """(platform): passengers who have just got off."""


@compiled
def assign_plans(
    batch: Batch,
    flows: Flows,
    felt_minutes: Floats,
    leg_loads: Floats,
    journey_minutes: Floats,
    choices: Floats,
) -> None:
    """Fill in `flows`, which must hold zeros, for a batch of plans.

    It returns nothing, because Ctrl-C while numba hands back an array becomes a `SystemError`.

    Args:
        batch: The plans.
        flows: Takes the results.
        felt_minutes: Unless it is empty, stands for the running time of each leg of the only plan.
            Each running service has its legs out, and then back.
        leg_loads: Unless it is empty, takes the passengers as (plan, demand, leg).
        journey_minutes: Unless it is empty, takes the expected time of each trip in the last plan.
            It has the shape of one demand in `track.trips`.
        choices: Unless it is empty, takes the last plan's `boarding`, `alighting`, `staying`,
            `walking` and first `on_platform`, one below the other and block after block.
    """
    track = batch.track
    demands = len(track.trips)
    for plan in range(len(batch.routes)):
        runs = runs_of(track, batch.paths, batch.routes[plan], batch.frequencies[plan])
        for leg in range(len(felt_minutes)):
            runs.minutes[leg] = felt_minutes[leg]
        legs = len(runs.arcs)
        loads = zeros(demands * legs)
        minutes = flows.minutes[plan]
        stranded, changes = assign(track, runs, loads, minutes, journey_minutes, choices)
        flows.stranded[plan] = stranded
        flows.changes[plan] = changes
        riders = np.empty(legs)
        for demand in range(demands):
            for leg in range(legs):
                riders[leg] = total(load(loads, demand * legs + leg))
                if len(leg_loads):
                    leg_loads[plan, demand, leg] = riders[leg]
            add_riders(batch, runs, riders, flows, plan, demand)


@compiled_part
def add_riders(
    batch: Batch, runs: Runs, riders: Floats, flows: Flows, plan: int, demand: int
) -> None:
    """Add what follows from one demand's `riders` on each leg to a plan's `flows`."""
    for run in range(len(runs.frequencies)):
        service = run // 2
        for leg in range(runs.first_leg[run], runs.first_leg[run + 1]):
            if riders[leg] > flows.busiest[plan, service, demand]:
                flows.busiest[plan, service, demand] = riders[leg]
            if demand == 0:
                arc = runs.arcs[leg]
                passenger_km = batch.arc_km[arc] * riders[leg]
                flows.minutes[plan, 2] += riders[leg] * runs.minutes[leg]
                flows.passenger_km[plan, service, batch.arc_direction[arc]] += passenger_km
                flows.squared_km[plan, service] += passenger_km * riders[leg]


@compiled_part
def zeros(rows: int) -> Floats:
    """A table with a column for each lane."""
    table = np.empty((rows, WIDTH))
    for row in range(rows):
        store(table, row, 0)
    return table


@compiled_part
def runs_of(track: Track, paths: Paths, routes: Ints, frequencies: Ints) -> Runs:
    """Those of one plan. A service that does not run has two without legs."""
    legs = 0
    for service in range(len(routes)):
        if frequencies[service] > 0:
            legs += 2 * (paths.first_arc[routes[service] + 1] - paths.first_arc[routes[service]])
    count = 2 * len(routes)
    runs = Runs(
        first_leg=np.empty(count + 1, np.int64),
        frequencies=np.empty(count),
        circles=np.empty(count, np.bool_),
        arcs=np.empty(legs, np.int64),
        leaves=np.empty(legs, np.int64),
        reaches=np.empty(legs, np.int64),
        minutes=np.empty(legs),
    )
    runs.first_leg[0] = leg = 0
    for run in range(count):
        route = routes[run // 2]
        runs.frequencies[run] = frequencies[run // 2]
        runs.circles[run] = paths.circles[route]
        first = paths.first_arc[route]
        last = paths.first_arc[route + 1] - 1
        for step in range(last + 1 - first if frequencies[run // 2] > 0 else 0):
            arc = paths.arcs[last - step] ^ 1 if run % 2 else paths.arcs[first + step]
            runs.arcs[leg] = arc
            runs.leaves[leg] = track.leaves[arc]
            runs.reaches[leg] = track.reaches[arc]
            runs.minutes[leg] = track.minutes[arc]
            leg += 1
        runs.first_leg[run + 1] = leg
    return runs


@compiled_part
def _leg(runs: Runs, leg: int) -> tuple[int, int, float]:
    """The platforms that it leaves and reaches, and its minutes."""
    at = np.uintp(leg)  # spares numba's check for a negative index
    return runs.leaves[at], runs.reaches[at], runs.minutes[at]


@compiled_part
def assign(
    track: Track,
    runs: Runs,
    loads: Floats,
    minutes: Floats,
    journey_minutes: Floats,
    choices: Floats,
) -> tuple[float, float]:
    """Add to the `loads` of (demand and leg), and to the `minutes` of waiting and of changing.

    Strategies do not depend on the demand, so they are found once and serve every demand.

    Returns:
        The trips that have no way, and the changes of train.
    """
    platforms = track.first_platform[-1]
    block = _Block(
        waiting=zeros(platforms),
        alighted=zeros(platforms),
        trains=zeros(platforms),
        train_minutes=zeros(platforms),
        boarding=zeros(len(runs.arcs)),
        alighting=zeros(len(runs.arcs)),
        staying=zeros(platforms),
        walking=zeros(len(track.walks)),
        on_platform=zeros(platforms),
        arriving=zeros(platforms),
    )
    stranded = changes = 0.0
    noted = 0
    for first in range(0, len(track.destinations), WIDTH):
        _expected_times(track, runs, block, first)
        _train_choices(runs, block)
        _platform_choices(track, block)
        for demand in range(len(track.trips)):
            is_own = demand == 0
            stranded += is_own * _enter(track, block, first, demand, journey_minutes)
            if is_own and len(choices):
                noted = _note_choices(block, choices, noted)
            for _ in range(platforms):  # a round is one train each, and nobody waits anywhere twice
                minutes[0] += is_own * _wait(block)
                _ride(runs, block, loads, demand * len(runs.arcs))
                changing, walking = _change(track, block)
                minutes[1] += is_own * (changing * track.penalty_min + walking * track.walk_min)
                changes += is_own * changing
                if changing == 0:
                    break
    return stranded, changes


@compiled_part
def _expected_times(track: Track, runs: Runs, block: _Block, first: int) -> None:
    """Find `waiting` and `alighted`, for the destinations from the `first` on.

    Each round sweeps every run backward. A platform's time then becomes
    (30 + Σ f t) / Σ f, over the trains whose time t beats the platform's time so far. Times only
    fall, and when none falls any more the strategies are optimal.
    """
    for platform in range(len(block.waiting)):
        store(block.waiting, platform, np.inf)
        store(block.alighted, platform, np.inf)
        store(block.trains, platform, 0)
    for lane in range(min(WIDTH, len(track.destinations) - first)):
        station = track.destinations[first + lane]
        for platform in range(track.first_platform[station], track.first_platform[station + 1]):
            block.alighted[platform, lane] = 0
    while True:
        _sweep(runs, block)
        if not _lower_times(track, block):
            return


@compiled_part
def _sweep(runs: Runs, block: _Block) -> None:
    """Add each train that beats its platform's time to `trains` and `train_minutes`."""
    for run in range(len(runs.frequencies)):
        frequency = runs.frequencies[run]
        backward = range(runs.first_leg[run + 1] - 1, runs.first_leg[run] - 1, -1)
        aboard = spread(np.inf)
        if runs.circles[run]:  # a lap beforehand finds the rides past the start
            for leg in backward:
                _, end, minutes = _leg(runs, leg)
                aboard = minutes + least(aboard, load(block.alighted, end))
        for leg in backward:
            start, end, minutes = _leg(runs, leg)
            aboard = minutes + least(aboard, load(block.alighted, end))
            helps = aboard < load(block.waiting, start)
            store(block.trains, start, load(block.trains, start) + where(helps, frequency, 0))
            weighted = where(helps, frequency * aboard, 0)
            store(block.train_minutes, start, load(block.train_minutes, start) + weighted)


@compiled_part
def _lower_times(track: Track, block: _Block) -> bool:
    """Turn a sweep's sums into times, and clear them. Has any time fallen?"""
    fallen = spread(0)
    for platform in range(len(block.waiting)):
        before = load(block.waiting, platform)
        weighted = _HALF_HOUR_MIN + load(block.train_minutes, platform)
        waiting = least(weighted / load(block.trains, platform), before)
        fallen = where(waiting < before - _SETTLED_MIN, 1, fallen)
        store(block.waiting, platform, waiting)
        alighted = least(track.penalty_min + waiting, load(block.alighted, platform))
        store(block.alighted, platform, alighted)
        store(block.trains, platform, 0)
        store(block.train_minutes, platform, 0)
    for walk in range(len(track.walks)):
        start = track.walks[walk, 0]
        walked = track.penalty_min + track.walk_min + load(block.waiting, track.walks[walk, 1])
        store(block.alighted, start, least(walked, load(block.alighted, start)))
    return total(fallen) > 0


@compiled_part
def _train_choices(runs: Runs, block: _Block) -> None:
    """Find `boarding`, `trains` and `alighting`.

    A train is attractive only if it strictly lowers the expected time. Riders split evenly among
    equally good stops.
    """
    for run in range(len(runs.frequencies)):
        aboard = spread(np.inf)
        good_stops = spread(0)
        frequency = runs.frequencies[run]
        for laps_left in range(int(runs.circles[run]), -1, -1):
            for leg in range(runs.first_leg[run + 1] - 1, runs.first_leg[run] - 1, -1):
                start, end, minutes = _leg(runs, leg)
                alighted = load(block.alighted, end)
                is_good = alighted <= aboard + TIE_MIN
                good_stops = where(alighted < aboard - TIE_MIN, 0, good_stops)
                good_stops = good_stops + where(is_good, 1, 0)
                aboard = minutes + least(aboard, alighted)
                if laps_left:
                    continue
                store(block.alighting, leg, where(is_good, 1 / good_stops, 0))
                is_attractive = aboard < load(block.waiting, start) - TIE_MIN
                boarding = where(is_attractive, frequency, 0)
                store(block.boarding, leg, boarding)
                store(block.trains, start, load(block.trains, start) + boarding)


@compiled_part
def _platform_choices(track: Track, block: _Block) -> None:
    """Find `staying` and `walking`. People on foot split evenly among equally good platforms.

    At the destination no platform is as good as having arrived, so both are 0.
    """
    choices = block.arriving  # which is free until the first ride
    for platform in range(len(block.waiting)):
        stayed = track.penalty_min + load(block.waiting, platform)
        is_good = where(stayed <= load(block.alighted, platform) + TIE_MIN, 1, 0)
        store(block.staying, platform, is_good)
        store(choices, platform, is_good)
    for walk in range(len(track.walks)):
        start = track.walks[walk, 0]
        walked = track.penalty_min + track.walk_min + load(block.waiting, track.walks[walk, 1])
        is_good = where(walked <= load(block.alighted, start) + TIE_MIN, 1, 0)
        store(block.walking, walk, is_good)
        store(choices, start, load(choices, start) + is_good)
    for walk in range(len(track.walks)):
        start = track.walks[walk, 0]
        count = load(choices, start)
        share = where(count <= 0, 0, 1 / count)
        store(block.walking, walk, share * load(block.walking, walk))
        store(block.staying, start, least(load(block.staying, start), share))
    for platform in range(len(choices)):
        store(choices, platform, 0)


@compiled_part
def _enter(track: Track, block: _Block, first: int, demand: int, journey_minutes: Floats) -> float:
    """Put each trip of a demand on its best first platform. Returns the trips that have none."""
    own_trips = track.trips[demand]
    stations = len(track.first_platform) - 1
    stranded = spread(0)
    for station in range(stations):
        platforms = range(track.first_platform[station], track.first_platform[station + 1])
        best = spread(np.inf)
        for platform in platforms:
            best = least(best, load(block.waiting, platform))
        choices = spread(0)
        for platform in platforms:
            choices = choices + where(load(block.waiting, platform) <= best + TIE_MIN, 1, 0)
        row = first // WIDTH * stations + station
        if len(journey_minutes):
            store(journey_minutes, row, best)
        trips = load(own_trips, row)
        stranded = stranded + where(best < np.inf, 0, trips)
        each = where(best < np.inf, trips / choices, 0)
        for platform in platforms:
            is_good = load(block.waiting, platform) <= best + TIE_MIN
            store(block.on_platform, platform, where(is_good, each, 0))
    return total(stranded)


@compiled_part
def _note_choices(block: _Block, choices: Floats, noted: int) -> int:
    """Copy a block's choices after the rows that are `noted`. Returns how many those are then."""
    for table in (block.boarding, block.alighting, block.staying, block.walking, block.on_platform):
        for row in range(len(table)):
            store(choices, noted + row, load(table, row))
        noted += len(table)
    return noted


@compiled_part
def _wait(block: _Block) -> float:
    """Divide those `on_platform` by their trains an hour. Returns their minutes of waiting."""
    per_train_sum = spread(0)
    for platform in range(len(block.trains)):
        trains = load(block.trains, platform)
        per_train = where(trains <= 0, 0, load(block.on_platform, platform) / trains)
        store(block.on_platform, platform, per_train)
        per_train_sum = per_train_sum + per_train
    return _HALF_HOUR_MIN * total(per_train_sum)


@compiled_part
def _ride(runs: Runs, block: _Block, loads: Floats, first_row: int) -> None:
    """Carry everyone `on_platform` by one train each, and add them to `arriving`.

    The `loads` of the legs stand from the `first_row` on.
    """
    for run in range(len(runs.frequencies)):
        riders = spread(0)
        for lap in range(1 + runs.circles[run]):
            for leg in range(runs.first_leg[run], runs.first_leg[run + 1]):
                start, end, _ = _leg(runs, leg)
                if lap == 0:  # a second lap only sets down those who rode past the start
                    riders = riders + load(block.on_platform, start) * load(block.boarding, leg)
                store(loads, first_row + leg, load(loads, first_row + leg) + riders)
                alighting = load(block.alighting, leg)
                store(block.arriving, end, load(block.arriving, end) + riders * alighting)
                riders = riders * (1 - alighting)


@compiled_part
def _change(track: Track, block: _Block) -> tuple[float, float]:
    """Move those `arriving` short of their destination to their next platform.

    Returns:
        How many they are, and how many of them walk.
    """
    staying = spread(0)
    for platform in range(len(block.arriving)):
        people = load(block.arriving, platform) * load(block.staying, platform)
        store(block.on_platform, platform, people)
        staying = staying + people
    walking = spread(0)
    for walk in range(len(track.walks)):
        end = track.walks[walk, 1]
        people = load(block.arriving, track.walks[walk, 0]) * load(block.walking, walk)
        store(block.on_platform, end, load(block.on_platform, end) + people)
        walking = walking + people
    for platform in range(len(block.arriving)):
        store(block.arriving, platform, 0)
    return total(staying + walking), total(walking)
