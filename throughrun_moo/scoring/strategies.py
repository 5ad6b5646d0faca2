"""The ways that one plan's passengers take, in a form that both models share.

A *run* is a service in one direction: 2n along the route of service n, and 2n + 1 back. A *stop*
is a position along a run, from 0. A *wait* is a place and an aim: everyone in it has the same
attractive runs, boards the first train of any of them, and goes on alike.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.types import Floats

if TYPE_CHECKING:
    import pandas as pd

ARRIVED = -1
"""In place of a wait, for riders who have reached their destination."""


class Move(NamedTuple):
    """What some of those in a wait do, if the first train to come is of a certain run."""

    wait: int
    run: int
    board: int
    """The stop at which they wait for it."""
    alight: int
    """The stop at which they get off."""
    onward: int
    """The wait that they join then, or `ARRIVED`."""
    walk_s: int
    """To reach that wait."""
    share: float = 1.0
    """Of those in the wait who board this run."""
    early: int = 0
    """If they came by a train that this one follows, they changed so many stops before `board`.

    They were then spared the walk.
    """
    stays: bool = False
    """They are aboard already, on a ring's train that has come round to its first stop."""


class Strategies(NamedTuple):
    """All the moves of one plan's passengers."""

    starting: Floats
    """For each wait, the trips an hour that begin with it."""
    moves: "pd.DataFrame"
    """With the columns of `Move`."""


class StopCounts(NamedTuple):
    """Passengers an hour on one service, as (way, section in the order of travel)."""

    aboard: Floats
    boardings: Floats
    """At the section's start."""
    alightings: Floats
    """At its end."""


def stop_counts(
    strategies: Strategies, services: Sequence[RunningService], passengers: Sequence[Floats]
) -> list[StopCounts]:
    """Those of each service of a plan, where every passenger takes the first attractive train.

    Args:
        strategies: The plan's.
        services: The plan's.
        passengers: For each service, as in `ServiceLoads`.
    """
    by_run = _boardings(strategies, services)
    found = []
    for number, (service, (out, back)) in enumerate(zip(services, passengers, strict=True)):
        aboard = np.array([out, back[::-1]])
        boardings = by_run[2 * number : 2 * number + 2, : len(out)]
        staying = np.roll(aboard - boardings, -1, axis=1)
        if not service.route.is_ring:
            staying[:, -1] = 0
        alightings = aboard - staying
        alightings[alightings < TOLERANCE * aboard.max()] = 0  # the rest is rounding
        found.append(StopCounts(aboard, boardings, alightings))
    return found


def _boardings(strategies: Strategies, services: Sequence[RunningService]) -> Floats:
    """(run, stop). Each round takes everyone who is waiting one train further."""
    moves = strategies.moves
    wait, run, onward = (moves[column].to_numpy() for column in ("wait", "run", "onward"))
    waits = len(strategies.starting)
    frequencies = np.array([service.frequency for service in services])
    trains = frequencies[run // 2] * moves.share.to_numpy()
    shares = trains / np.bincount(wait, trains, waits)[wait]
    changes = onward != ARRIVED

    moving = np.zeros(len(moves))
    waiting = strategies.starting
    while waiting.any():
        riders = waiting[wait] * shares
        moving += riders
        waiting = np.bincount(onward[changes], riders[changes], waits).astype(float)

    most_stops = max(len(service.stations) for service in services)
    boardings = np.zeros((2 * len(services), most_stops))
    stop = (moves.board - moves.early).to_numpy()
    np.add.at(boardings, (run, stop), moving * ~moves.stays.to_numpy())
    return boardings
