"""The ways that one plan's passengers take, in a form that both models share.

A *run* is a service in one direction: 2n along the route of service n, and 2n + 1 back. A *stop*
is a position along a run, from 0. A *wait* is a place and an aim: everyone in it has the same
attractive runs, boards the first train of any of them, and goes on alike.
"""

from typing import TYPE_CHECKING, NamedTuple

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
