"""The three services at a junction, and the five streams that their trains make."""

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.timetable.values import gaps_s

A, B, THROUGH = SERVICES = (0, 1, 2)
STREAMS = ((A,), (B,), (THROUGH,), (A, THROUGH), (B, THROUGH))
"""The services that passengers may wait for together. The last two are all of a line's trains."""

Times = list[Ints]
"""Each service's seconds past the hour at the junction, in one direction. Through may have none."""
Headways = tuple[int, int]
"""The least seconds between trains, on line A and on line B."""


def least_gaps_s(headways: Headways) -> tuple[int, ...]:
    """The shortest gap that each of `STREAMS` allows."""
    return (0, 0, 0, *headways)


def stream_gaps_s(times: Times, stream: tuple[int, ...]) -> Ints:
    """The gaps between the trains of one of `STREAMS`."""
    return gaps_s(times[service] for service in stream)


def waiting_h(times: Times, boardings: Floats) -> float:
    """Passenger-hours in an hour: Σ gap² / 2, for passengers who arrive at random.

    Args:
        times: Of either direction, since both have the same gaps.
        boardings: Passengers an hour, for each of `STREAMS`.
    """
    squares = [np.square(stream_gaps_s(times, stream)).sum() for stream in STREAMS]
    return float(boardings @ squares) / (2 * HOUR_S**2)
