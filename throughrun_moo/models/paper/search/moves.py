"""Small changes to plans: the neighbours of a plan, and the repair of an overloaded one."""

import itertools
from typing import TYPE_CHECKING

import numpy as np

from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.paper.scoring import CARS, FREQUENCIES, TURNBACKS

if TYPE_CHECKING:
    from throughrun_moo.models.paper.search.space import PaperSpace

ALL_STEPS = np.array([step for step in itertools.product((-1, 0, 1), repeat=3) if any(step)])
_SINGLE_STEPS = ALL_STEPS[np.abs(ALL_STEPS).sum(axis=1) == 1]
_TRADE = np.array([-1, -1, 1])
"""A through train in place of a local one on each line, so that the shared track keeps its trains.

Fronts run along this direction, and the single steps that add up to it are often dominated.
"""
NARROW_STEPS = np.vstack([_SINGLE_STEPS, _TRADE, -_TRADE])


def frequency_steps(space: "PaperSpace", rows: Ints, steps: Ints) -> Ints:
    """One train an hour more or fewer. On a full line, a through train displaces a local one."""
    moved = np.repeat(rows, len(steps), axis=0)
    moved[:, FREQUENCIES] += np.tile(steps, (len(rows), 1))
    return space.clip(moved)


def long_trades(space: "PaperSpace", rows: Ints, random: np.random.Generator) -> Ints:
    """Any number of through trains at random, traded for as many local ones on each line."""
    through = random.integers(space.low[2], space.high[2] + 1, size=len(rows))
    moved = rows.copy()
    moved[:, FREQUENCIES] += np.outer(through - rows[:, 2], _TRADE)
    return space.clip(moved)


def formation_changes(space: "PaperSpace", rows: Ints) -> Ints:
    """The next train length for one service: as often as before, or with the same capacity."""
    found = []
    for service, formations in enumerate(space.formations):
        length = CARS.start + service
        now = np.searchsorted(formations, rows[:, length])
        for step in (-1, 1):
            exists = (now + step >= 0) & (now + step < len(formations))
            before = rows[exists]
            as_often = before.copy()
            as_often[:, length] = formations[now[exists] + step]
            same_capacity = as_often.copy()
            cars_per_hour = before[:, service] * before[:, length]
            same_capacity[:, service] = np.round(cars_per_hour / as_often[:, length])
            found += [as_often, same_capacity]
    return space.clip(np.concatenate(found))


def extreme_formations(space: "PaperSpace", rows: Ints) -> Ints:
    """The shortest trains on every service, and the longest.

    Lengthening all trains alike lowers the imbalance U, while lengthening one service's raises
    it. So the plans on the way are dominated, and `formation_changes` seldom gets across.
    """
    found = []
    for end in (0, -1):
        moved = rows.copy()
        moved[:, CARS] = [formations[end] for formations in space.formations]
        found.append(moved)
    return np.concatenate(found)


def turnback_changes(space: "PaperSpace", rows: Ints, random: np.random.Generator) -> Ints:
    """One end of the through route moves to the next turn-back, or to any at random."""
    found = []
    for column, choices in enumerate(space.turnbacks, start=TURNBACKS.start):
        near = [np.clip(rows[:, column] + step, choices[0], choices[-1]) for step in (-1, 1)]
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
