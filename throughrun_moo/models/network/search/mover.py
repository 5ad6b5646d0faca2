"""Makes random moves from the plans that a local search chooses."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.search.archive import PatternArchive

_MOST_MOVES_PER_EVALUATION = 10
_WANTED_NEW = 100  # patterns from one batch. With fewer, numpy's calls cost more than the kernel.
_MOST_TURNS = 16


class Mover:
    """A batch of moves takes as many turns of choosing as it needs to give enough new patterns.

    Args:
        archive: Scores and keeps the plans.
        tightening_rounds: How often new plans are `tightened`, since passengers shift each time.
        refining: As in `Moves.at_random`.
    """

    def __init__(
        self, archive: PatternArchive, tightening_rounds: int, *, refining: bool = False
    ) -> None:
        self._archive = archive
        self._tightening_rounds = tightening_rounds
        self._refining = refining
        self._turns = 1

    def move(
        self,
        choose: Callable[[], Ints],
        until: int,
        random: Generator,
        promising: Callable[[Ints], Ints] = lambda entries: entries,
    ) -> None:
        """Go on until about `until` assignments in all, or until hardly any move is new.

        Args:
            choose: Gives the entries to move from next, each as often as it is to be moved.
            until: Counts as `Archive.evaluations` does.
            random: Draws the moves.
            promising: Picks the new entries that are worth tightening.
        """
        archive = self._archive
        space = archive.space
        reachable = min(until, archive.allowance.different or until)
        moves_left = _MOST_MOVES_PER_EVALUATION * (reachable - archive.evaluations)
        while archive.evaluations < until and moves_left > 0 and not archive.exhausted:
            parents = np.concatenate([choose() for _ in range(self._turns)])
            if not len(parents):
                return
            moves_left -= len(parents)
            moved = space.moves.at_random(archive.rows[parents], random, refining=self._refining)
            new = archive.enter_new(moved)
            if not len(new) and self._turns == _MOST_TURNS:
                return
            turns = round(self._turns * _WANTED_NEW / max(len(new), 1))
            self._turns = min(max(turns, 1), 2 * self._turns, _MOST_TURNS)
            for _ in range(self._tightening_rounds):
                if len(new := promising(new)):
                    new = archive.enter_new(space.tightened(archive.rows[new], archive.excess[new]))
