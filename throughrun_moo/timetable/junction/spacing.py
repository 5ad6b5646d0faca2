"""Evens out the gaps between trains, keeping their order.

A passenger who arrives at random waits Σ gap² / 2 over the hour, so the aim is the least weighted
sum of squared gaps. Gaps are differences of times, so a linear program with whole-second pieces of
that square has whole-second solutions. It is solved with coarse pieces first, and then finer ones.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.junction.streams import (
    STREAMS,
    THROUGH,
    Headways,
    Times,
    least_gaps_s,
)

_PIECES = 6  # on each side of the present gap
_STEPS_S = (125, 25, 5, 1)
_LEAST_WEIGHT = 0.02  # of the largest, so that a service which nobody waits for is still even
_LEAST_GAIN = 1e-6


def evened(times: Times, headways: Headways, boardings: Floats) -> Times:
    """The same trains in the same order, with the least waiting. The first through one stays.

    Args:
        times: They keep the headways.
        headways: Of the two lines.
        boardings: Passengers an hour, for each of `STREAMS`.
    """
    if not len(times[THROUGH]):
        return times
    seconds = np.concatenate(times)
    splits = np.cumsum([len(own) for own in times])[:-1]
    program = _Program(seconds, splits, headways, boardings)
    for step_s in _STEPS_S:
        while True:
            moved = seconds + program.best_moves(seconds, step_s)
            if program.cost(moved) > program.cost(seconds) - _LEAST_GAIN:
                break
            seconds = moved
    return np.split(seconds, splits)


class _Program:
    """The linear program over the gaps of all streams.

    Its variables are each train's move, and then each gap's pieces of growth and of shrinkage.

    Args:
        seconds: The times of all trains, service by service.
        splits: Where in `seconds` one service gives way to the next.
        headways: Of the two lines.
        boardings: Passengers an hour, for each of `STREAMS`.
    """

    def __init__(self, seconds: Ints, splits: Ints, headways: Headways, boardings: Floats) -> None:
        by_service = np.split(np.arange(len(seconds)), splits)
        by_stream = []
        for stream in STREAMS:
            trains = np.concatenate([by_service[service] for service in stream])
            by_stream.append(trains[np.argsort(seconds[trains])])
        counts = [len(trains) for trains in by_stream]
        shares = np.maximum(boardings / max(boardings.max(), 1e-9), _LEAST_WEIGHT)

        # These have an entry for each gap. A stream's last gap wraps round into the next hour.
        self._before = np.concatenate(by_stream)
        self._after = np.concatenate([np.roll(trains, -1) for trains in by_stream])
        self._wrap_s = HOUR_S * np.concatenate([trains == trains[-1] for trains in by_stream])
        self._least_s = np.repeat(least_gaps_s(headways), counts)
        self._weights = np.repeat(shares, counts)

        # The difference of two trains' moves is the growth of their gap, less its shrinkage.
        moves = sparse.identity(len(seconds), format="csr")
        signs = np.repeat([[-1, 1]], _PIECES, axis=1)
        pieces = sparse.kron(sparse.identity(len(self._before)), signs)
        self._equations = sparse.hstack([moves[self._after] - moves[self._before], pieces])
        self._move_bounds = np.full((len(seconds), 2), [-np.inf, np.inf])
        self._move_bounds[by_service[THROUGH][0]] = 0

    def cost(self, seconds: Ints) -> float:
        """The weighted sum of squared gaps."""
        return float(self._weights @ self._gaps_s(seconds) ** 2)

    def best_moves(self, seconds: Ints, step_s: int) -> Ints:
        """Each train's move, where each gap may grow or shrink by a few pieces of one step."""
        gaps_s = self._gaps_s(seconds)[:, None]
        reach_s = step_s * np.arange(_PIECES)
        middles_s = reach_s + step_s / 2
        slopes = self._weights[:, None] * np.hstack([middles_s + gaps_s, middles_s - gaps_s])

        shrinkage_s = np.clip(gaps_s - self._least_s[:, None] - reach_s, 0, step_s)
        growth_s = np.full_like(shrinkage_s, step_s)
        widths_s = np.hstack([growth_s, shrinkage_s]).ravel()
        piece_bounds = np.column_stack([np.zeros_like(widths_s), widths_s])
        solution = linprog(
            np.append(np.zeros(len(seconds)), slopes),
            A_eq=self._equations,
            b_eq=np.zeros(len(gaps_s)),
            bounds=np.vstack([self._move_bounds, piece_bounds]),
            method="highs-ds",
        )
        return np.asarray(solution.x[: len(seconds)].round(), dtype=np.int64)

    def _gaps_s(self, seconds: Ints) -> Ints:
        return np.asarray(seconds[self._after] - seconds[self._before] + self._wrap_s)
