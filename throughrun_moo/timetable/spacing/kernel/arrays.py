"""What the kernel takes and fills in."""

from typing import NamedTuple

from throughrun_moo.compiled.compiling import compiled_part
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Bools, Floats, Ints

NONE = -1


class RunArrays(NamedTuple):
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


class RideArrays(NamedTuple):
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
    stage_weights: Floats
    first_of_run: Ints
    """For each run, and one more: where its rides stand in `of_runs`."""
    of_runs: Ints
    blocks: Ints
    """For each run, the rows that each of its rides has in `profiles`."""
    profiles: Floats
    """(run and block and ride, lane): on the sections where a train can be at its fullest."""


class Sizes(NamedTuple):
    """A plan's trains. All but the last have an entry for each run."""

    frequencies: Ints
    in_cycle: Ints
    """The trains after which its times repeat. A step moves a train in every cycle alike."""
    cars: Ints
    places: Floats
    """In one train."""
    held_riders: Floats
    """For each part, the passengers an hour whom the hold before it delays."""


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


class HourFigures(NamedTuple):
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


@compiled_part
def next_train(times: Ints, part: int, trains: int, second: int) -> tuple[int, int]:
    """A part's first train at or after a second, from 1 to `trains`, and the hours to add to it."""
    hours = (second - times[part, 0] - 1) // HOUR_S
    second -= hours * HOUR_S
    train = 1 + (second - times[part, 0] - 1) * trains // HOUR_S
    while times[part, train] < second:
        train += 1
    while times[part, train - 1] >= second:
        train -= 1
    return train, hours
