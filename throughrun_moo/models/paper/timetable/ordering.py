"""The order in which an hour's trains pass the junction, with times that keep the headways.

The through trains cut the hour into gaps. A gap that holds n of a line's own trains lasts at least
n + 1 of that line's headways, and it must do so for both lines. *Shares* are an array (line, gap)
of how many of its own trains each line has in each gap.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import LinearConstraint, milp

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Ints
from throughrun_moo.timetable.courses import headways_s
from throughrun_moo.timetable.hour import evenly

A, B, THROUGH = SERVICE_NUMBERS = (0, 1, 2)

Times = list[Ints]
"""Each service's seconds past the hour at the junction, in one direction. Through may have none."""
Headways = tuple[int, int]
"""The least seconds between trains, on line A and on line B."""


def line_headways(scenario: Scenario) -> Headways:
    """Those of a scenario of the paper's model."""
    by_section = headways_s(scenario)
    on_a, on_b = (by_section[sections[0]] for sections in scenario.network.line_sections)
    return on_a, on_b


def first_times(frequencies: Sequence[int], headways: Headways) -> Times:
    """Times that keep the headways. On each line, some train passes at 0.

    Args:
        frequencies: f1, f2 and f3, which may be 0.
        headways: Of the two lines.
    """
    *own, through = frequencies
    if not through:
        return [*map(evenly, own), np.zeros(0, dtype=int)]
    shares = _shares(frequencies, headways)
    lengths = _least_lengths(shares, headways)
    needed_s = int(lengths.sum())
    if needed_s > HOUR_S:
        raise NoFeasiblePlanError(_refusal(frequencies, headways, needed_s))
    lengths += _spread(HOUR_S - needed_s, through)
    starts = np.cumsum(lengths) - lengths
    on_a, on_b = (_within_gaps(counts, starts, lengths) for counts in shares)
    return [on_a, on_b, starts]


def _within_gaps(counts: Ints, starts: Ints, lengths: Ints) -> Ints:
    """The times of one line's own trains, evenly spread within each gap."""
    times = [
        start + np.arange(1, count + 1) * length // (count + 1)
        for count, start, length in zip(counts, starts, lengths, strict=True)
    ]
    return np.concatenate(times)


def _refusal(frequencies: Sequence[int], headways: Headways, needed_s: int) -> str:
    def slashed(counts: Sequence[int]) -> str:
        return "/".join(map(str, counts))

    nearest = " or ".join(map(slashed, _nearest_that_mesh(frequencies, headways)))
    advice = f"{nearest} trains would fit, if they carry the load. " if nearest else ""
    return (
        f"The lines' headways, {headways[0]} s and {headways[1]} s, do not mesh at these "
        "frequencies. A through train needs a slot on both lines at once, and the tightest "
        f"order of {slashed(frequencies)} trains takes {needed_s:,} s of the hour's 3,600. "
        f"{advice}Every feasible plan fits if both lines have the same max_frequency."
    )


def _nearest_that_mesh(frequencies: Sequence[int], headways: Headways) -> Iterator[list[int]]:
    """For each service in turn, the frequencies with the fewest of its trains taken out."""
    for service, count in enumerate(frequencies):
        for fewer in range(count - 1, 0, -1):
            tried = list(frequencies)
            tried[service] = fewer
            if _fits(_shares(tried, headways), headways):
                yield tried
                break


def _shares(frequencies: Sequence[int], headways: Headways) -> Ints:
    """Even shares, or the tightest where those do not fit. That takes lines whose limits differ."""
    *own, through = frequencies
    shares = _even_shares(own, through)
    return shares if _fits(shares, headways) else _tightest_shares(own, through, headways)


def _fits(shares: Ints, headways: Headways) -> bool:
    return bool(_least_lengths(shares, headways).sum() <= HOUR_S)


def _least_lengths(shares: Ints, headways: Headways) -> Ints:
    """The seconds that each gap needs."""
    by_line = (shares + 1) * np.array(headways)[:, None]
    return np.asarray(by_line.max(axis=0))


def _spread(items: int, places: int) -> Ints:
    """How many items each place gets, as evenly as can be."""
    return np.diff(np.arange(places + 1) * items // places)


def _even_shares(own: list[int], gaps: int) -> Ints:
    """One line's fuller gaps are among the other's, so equal limits always fit."""
    shares = np.tile(np.array(own)[:, None] // gaps, gaps)
    left_over = [count % gaps for count in own]
    line_with_more = int(left_over[1] > left_over[0])
    other_line = 1 - line_with_more
    if left_over[line_with_more]:
        fuller = np.flatnonzero(_spread(left_over[line_with_more], gaps))
        shares[line_with_more, fuller] += 1
        shares[other_line, fuller] += _spread(left_over[other_line], len(fuller))
    return shares


def _tightest_shares(own: list[int], gaps: int, headways: Headways) -> Ints:
    """The least total length, from an integer program over how many gaps have each length."""
    # Only a whole number of one line's headways is a useful length.
    multiples = [gap_s * np.arange(1, n + 2) for gap_s, n in zip(headways, own, strict=True)]
    lengths = np.unique(np.concatenate(multiples))
    lengths = lengths[lengths >= max(headways)]
    room = lengths // np.array(headways)[:, None] - 1  # (line, length)

    # There are exactly `gaps` gaps, with room for all of each line's own trains.
    totals = np.vstack([np.ones_like(lengths), room])
    constraints = LinearConstraint(totals, [gaps, *own], [gaps, np.inf, np.inf])
    solution = milp(lengths, constraints=constraints, integrality=1, options={"mip_rel_gap": 0})
    counts = solution.x.round().astype(int)

    # The gaps of each length are spread evenly over the hour.
    positions = np.concatenate([(np.arange(count) + 0.5) / max(count, 1) for count in counts])
    shares = np.repeat(room, counts, axis=1)[:, np.argsort(positions, kind="stable")]
    for line_shares, trains in zip(shares, own, strict=True):
        spare = line_shares.sum() - trains
        for _ in range(spare):
            line_shares[line_shares.argmax()] -= 1
    return shares
