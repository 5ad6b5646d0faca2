"""The order in which an hour's trains pass the junction, with times that keep the headways.

The through trains cut the hour into gaps. A gap that holds n of a line's own trains lasts at least
n + 1 of that line's headways, and it must do so for both lines.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import LinearConstraint, milp

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import NoFeasiblePlanError


def first_pattern(frequencies: tuple[int, int, int], headways: tuple[int, int]) -> list[Ints]:
    """Each service's seconds past the hour. On each line, some train passes at 0."""
    *own, through = frequencies
    if not through:
        return [*(np.arange(count) * HOUR_S // count for count in own), np.zeros(0, dtype=int)]
    held = _shares(frequencies, headways)
    lengths = _least_lengths(held, headways)
    if (needed := int(lengths.sum())) > HOUR_S:
        advice = " or ".join(
            "/".join(map(str, f)) for f in _nearest_that_mesh(frequencies, headways)
        )
        raise NoFeasiblePlanError(
            f"The lines' headways, {headways[0]} s and {headways[1]} s, do not mesh at these "
            f"frequencies. A through train needs a slot on both lines at once, and the tightest "
            f"order of {'/'.join(map(str, frequencies))} trains takes {needed:,} s of the hour's "
            f"3,600. {advice and f'{advice} trains would fit, if they carry the load. '}Every "
            "feasible plan fits if both lines have the same max_frequency."
        )
    lengths += _spread(HOUR_S - needed, through)
    starts = np.cumsum(lengths) - lengths
    locals_ = (
        np.concatenate(
            [
                s + np.arange(1, n + 1) * length // (n + 1)
                for s, length, n in zip(starts, lengths, row, strict=True)
            ]
        )
        for row in held
    )
    return [*locals_, starts]


def _shares(frequencies: Sequence[int], headways: tuple[int, int]) -> Ints:
    """(line, gap): how many of its own trains each line has in each gap."""
    *own, through = frequencies
    held = _even_shares(own, through)
    if _least_lengths(held, headways).sum() > HOUR_S:  # only where the lines' limits differ
        held = _tightest_shares(own, through, headways)
    return held


def _nearest_that_mesh(
    frequencies: Sequence[int], headways: tuple[int, int]
) -> Iterator[list[int]]:
    """For each service in turn, the frequencies with the fewest of its trains taken out."""
    for service, count in enumerate(frequencies):
        for fewer in range(count - 1, 0, -1):
            tried = [*frequencies[:service], fewer, *frequencies[service + 1 :]]
            if _least_lengths(_shares(tried, headways), headways).sum() <= HOUR_S:
                yield tried
                break


def _least_lengths(held: Ints, headways: tuple[int, int]) -> Ints:
    return np.asarray(((held + 1) * np.array(headways)[:, None]).max(axis=0))


def _spread(items: int, places: int) -> Ints:
    """How many items each place gets, as evenly as can be."""
    return np.diff(np.arange(places + 1) * items // places)


def _even_shares(own: list[int], gaps: int) -> Ints:
    """(line, gap). One line's fuller gaps are among the other's, so equal limits always fit."""
    extra = [count % gaps for count in own]
    more = int(extra[1] > extra[0])
    held = np.tile(np.array(own)[:, None] // gaps, gaps)
    if extra[more]:
        fuller = np.flatnonzero(_spread(extra[more], gaps))
        held[more, fuller] += 1
        held[1 - more, fuller] += _spread(extra[1 - more], len(fuller))
    return held


def _tightest_shares(own: list[int], gaps: int, headways: tuple[int, int]) -> Ints:
    """(line, gap), with the least total length: an integer program over useful lengths."""
    lengths = np.unique(
        np.concatenate([h * np.arange(1, n + 2) for h, n in zip(headways, own, strict=True)])
    )
    lengths = lengths[lengths >= max(headways)]
    room = lengths // np.array(headways)[:, None] - 1
    rows = LinearConstraint(
        np.vstack([np.ones_like(lengths), room]), [gaps, *own], [gaps, np.inf, np.inf]
    )
    counts = (
        milp(lengths, constraints=rows, integrality=1, options={"mip_rel_gap": 0})
        .x.round()
        .astype(int)
    )
    turns = np.concatenate([(np.arange(count) + 0.5) / max(count, 1) for count in counts])
    held = np.repeat(room, counts, axis=1)[:, np.argsort(turns, kind="stable")]
    for row, count in zip(held, own, strict=True):
        for _ in range(row.sum() - count):
            row[row.argmax()] -= 1
    return held
