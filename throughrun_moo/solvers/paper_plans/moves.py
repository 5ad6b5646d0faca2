"""Small changes to plans: the neighbours of a plan, and the repair of an overloaded one."""

import itertools
from typing import TYPE_CHECKING

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.model.paper_rule.scoring import CARS, FREQUENCIES, TURNBACKS

if TYPE_CHECKING:
    from throughrun_moo.solvers.paper_plans.space import PaperSpace

ALL_STEPS = np.array([step for step in itertools.product((-1, 0, 1), repeat=3) if any(step)])
SINGLE_STEPS = ALL_STEPS[np.abs(ALL_STEPS).sum(axis=1) == 1]
_TURNBACK_STEPS = (-2, -1, 1, 2)


def frequency_steps(space: "PaperSpace", rows: Ints, steps: Ints) -> Ints:
    """One train an hour more or fewer. On a full line, a through train displaces a local one."""
    moved = np.repeat(rows, len(steps), axis=0)
    moved[:, FREQUENCIES] += np.tile(steps, (len(rows), 1))
    return space.clip(moved)


def formation_changes(space: "PaperSpace", rows: Ints) -> Ints:
    """Another train length for one service: as often as before, or with the same capacity."""
    found = [rows[:0]]
    for service, formations in enumerate(space.formations):
        length = CARS.start + service
        for cars in formations:
            others = rows[rows[:, length] != cars]
            same_capacity = others[:, service] * others[:, length] / cars
            for frequency in (others[:, service], np.floor(same_capacity), np.ceil(same_capacity)):
                moved = others.copy()
                moved[:, service] = frequency
                moved[:, length] = cars
                found.append(moved)
    return space.clip(np.concatenate(found))


def turnback_changes(space: "PaperSpace", rows: Ints, random: np.random.Generator) -> Ints:
    """One end of the through route moves to a nearby turn-back, or to any at random."""
    found = []
    for column, choices in enumerate(space.turnbacks, start=TURNBACKS.start):
        near = [
            np.clip(rows[:, column] + step, choices[0], choices[-1]) for step in _TURNBACK_STEPS
        ]
        for ends in (*near, random.choice(choices, len(rows))):
            moved = rows.copy()
            moved[:, column] = ends
            found.append(moved)
    return np.concatenate(found)


def repaired(space: "PaperSpace", rows: Ints, excess: Floats, lengthen: bool) -> Ints:
    """The overloaded ones of some plans, each with as many more trains as its loads ask for.

    Args:
        space: The ranges to keep to.
        rows: The plans.
        excess: (plan, limit), where the first three limits are the services' loads.
        lengthen: Whether to run the longest trains where a line has no room for so many.
    """
    overload = np.maximum(excess[:, FREQUENCIES], 0)
    is_overloaded = overload.any(axis=1)
    rows = rows[is_overloaded]
    needed = np.ceil(rows[:, FREQUENCIES] * (1 + overload[is_overloaded]))
    if lengthen:
        longest = np.array([formations[-1] for formations in space.formations])
        on_each_line = needed[:, :2] + needed[:, 2:]
        crowded = (on_each_line > space.line_max).any(axis=1, keepdims=True)
        needed = np.ceil(np.where(crowded, needed * rows[:, CARS] / longest, needed))
        rows[:, CARS] = np.where(crowded, longest, rows[:, CARS])
    rows[:, FREQUENCIES] = needed
    return space.clip(rows)
