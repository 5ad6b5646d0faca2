"""Evens out a pattern's gaps, keeping its order of trains.

A passenger who arrives at random waits Σ gap² / 2 over the hour, so the aim is the least weighted
sum of squared gaps. Gaps are differences of times, so a linear program with whole-second pieces of
that square has whole-second solutions. It is solved with coarse pieces first, and then finer ones.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.clock import HOUR_S

STREAMS = ((0,), (1,), (2,), (0, 2), (1, 2))
"""The services that each kind of boarding waits for, in the order of `Riders.boardings`."""

_PIECES = 6  # on each side of the present gap
_STEPS_S = (125, 25, 5, 1)
_LEAST_WEIGHT = 0.02  # of the largest, so that a service which nobody waits for is still even


def gaps_s(pattern: list[Ints], stream: tuple[int, ...]) -> Ints:
    times = np.sort(np.concatenate([pattern[service] for service in stream]))
    return np.diff(times, append=times[:1] + HOUR_S)


def waiting_h(pattern: list[Ints], boardings: Floats) -> float:
    """Passenger-hours in an hour of this pattern."""
    squares = [(gaps_s(pattern, stream) ** 2).sum() for stream in STREAMS]
    return float(boardings @ squares) / (2 * HOUR_S**2)


def evened(pattern: list[Ints], headways: tuple[int, int], boardings: Floats) -> list[Ints]:
    """The first through train stays at 0."""
    if not len(pattern[2]):
        return pattern
    times = np.concatenate(pattern)
    splits = np.cumsum([len(own) for own in pattern])[:-1]
    numbers = np.split(np.arange(len(times)), splits)
    shares = np.maximum(boardings / max(boardings.max(), 1e-9), _LEAST_WEIGHT)
    edges = []  # each gap: the trains before and after it, an hour if it wraps, its least length
    for stream, least in zip(STREAMS, (0, 0, 0, *headways), strict=True):
        trains = np.concatenate([numbers[service] for service in stream])
        trains = trains[np.argsort(times[trains])]
        wrap = HOUR_S * (trains == trains[-1])
        edges.append(np.stack([trains, np.roll(trains, -1), wrap, np.full_like(wrap, least)]))
    before, after, wrap, least = np.hstack(edges)
    weights = np.repeat(shares, [edge.shape[1] for edge in edges])

    identity = sparse.identity(len(times), format="csr")
    pieces = sparse.kron(sparse.identity(len(wrap)), np.repeat([[-1, 1]], _PIECES, axis=1))
    equations = sparse.hstack([identity[after] - identity[before], pieces])
    free = np.full((len(times), 2), [-np.inf, np.inf])
    free[numbers[2][0]] = 0

    def moves(gaps: Ints, step: int) -> Ints:
        """Each gap may grow, or shrink, by a few pieces of one step."""
        reach = step * np.arange(_PIECES)
        slopes = np.hstack([reach + step / 2 + gaps[:, None], reach + step / 2 - gaps[:, None]])
        shrink = np.clip((gaps - least)[:, None] - reach, 0, step)
        widths = np.hstack([np.full_like(shrink, step), shrink]).ravel()
        solution = linprog(
            np.append(np.zeros(len(times)), weights[:, None] * slopes),
            A_eq=equations,
            b_eq=np.zeros(len(gaps)),
            bounds=np.vstack([free, np.column_stack([0 * widths, widths])]),
            method="highs-ds",
        )
        return np.asarray(solution.x[: len(times)].round(), dtype=np.int64)

    for step in _STEPS_S:
        while True:
            gaps = times[after] - times[before] + wrap
            move = moves(gaps, step)
            if weights @ (gaps + move[after] - move[before]) ** 2 > weights @ gaps**2 - 1e-6:
                break
            times = times + move
    return np.split(times, splits)
