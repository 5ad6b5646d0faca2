"""Small changes to plans: the neighbours of a plan, and the repair of an overloaded one."""

import itertools

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.solvers.evolution.archive import UNSCORED, Archive
from throughrun_moo.solvers.paper_plans.space import PaperSpace

_STEPS = np.array([step for step in itertools.product((-1, 0, 1), repeat=3) if any(step)])
SINGLE_STEPS = _STEPS[np.abs(_STEPS).sum(axis=1) == 1]
ALL_STEPS = _STEPS
_TURNBACK_STEPS = (-2, -1, 1, 2)


def frequency_steps(space: PaperSpace, rows: Ints, steps: Ints) -> Ints:
    """One train an hour more or fewer. On a full line, a through train displaces a local one."""
    moved = np.repeat(rows, len(steps), axis=0)
    moved[:, :3] += np.tile(steps, (len(rows), 1))
    return space.clip(moved)


def formation_changes(space: PaperSpace, rows: Ints) -> Ints:
    """Another train length for one service: as often as before, or with the same capacity."""
    found = [rows[:0]]
    for service, formations in enumerate(space.formations):
        for cars in formations:
            others = rows[rows[:, 5 + service] != cars]
            same_capacity = others[:, service] * others[:, 5 + service] / cars
            for frequency in (others[:, service], np.floor(same_capacity), np.ceil(same_capacity)):
                moved = others.copy()
                moved[:, service], moved[:, 5 + service] = frequency, cars
                found.append(moved)
    return space.clip(np.concatenate(found))


def turnback_changes(space: PaperSpace, rows: Ints, random: np.random.Generator) -> Ints:
    """One end of the through route moves to a nearby turn-back, or to any at random."""
    found = []
    for column, choices in enumerate(space.turnbacks, start=3):
        near = [
            np.clip(rows[:, column] + step, choices[0], choices[-1]) for step in _TURNBACK_STEPS
        ]
        for ends in (*near, random.choice(choices, len(rows))):
            moved = rows.copy()
            moved[:, column] = ends
            found.append(moved)
    return np.concatenate(found)


def enter_and_repair(archive: Archive, rows: Ints, rounds: int, *, lengthen: bool = False) -> Ints:
    """Score plans, and give each overloaded service the trains that its load asks for.

    Passengers shift when frequencies do, so a repair may take several rounds. With `lengthen`,
    a service that has no room for more trains gets the longest ones. Returns every entry met.
    """
    space, met = archive.space, []
    for _ in range(rounds + 1):
        entries = archive.enter(rows)
        entries = entries[entries != UNSCORED]
        met.append(entries)
        overload = archive.excess[entries, :3]
        overloaded = (overload > 0).any(axis=1)
        rows = archive.rows[entries[overloaded]]
        needed = np.ceil(rows[:, :3] * (1 + np.maximum(overload[overloaded], 0)))
        if lengthen:
            longest = np.array([formations[-1] for formations in space.formations])
            crowded = (needed[:, :2] + needed[:, 2:] > space.line_max).any(axis=1, keepdims=True)
            needed = np.ceil(np.where(crowded, needed * rows[:, 5:] / longest, needed))
            rows[:, 5:] = np.where(crowded, longest, rows[:, 5:])
        rows[:, :3] = needed
        rows = space.clip(rows)
    return np.concatenate(met)
