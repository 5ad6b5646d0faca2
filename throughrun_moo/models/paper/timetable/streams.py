"""The three services at a junction, and the five streams that their trains make."""

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Ints
from throughrun_moo.timetable.courses import headways_s
from throughrun_moo.timetable.values import gaps_s

A, B, THROUGH = SERVICES = (0, 1, 2)
STREAMS = ((A,), (B,), (THROUGH,), (A, THROUGH), (B, THROUGH))
"""The services that passengers may wait for together. The last two are all of a line's trains."""

Times = list[Ints]
"""Each service's seconds past the hour at the junction, in one direction. Through may have none."""
Headways = tuple[int, int]
"""The least seconds between trains, on line A and on line B."""


def line_headways(scenario: Scenario) -> Headways:
    """Those of a scenario of the paper's model."""
    by_section = headways_s(scenario)
    on_a, on_b = (by_section[sections[0]] for sections in scenario.network.line_sections)
    return on_a, on_b


def least_gaps_s(headways: Headways) -> tuple[int, ...]:
    """The shortest gap that each of `STREAMS` allows."""
    return (0, 0, 0, *headways)


def stream_gaps_s(times: Times, stream: tuple[int, ...]) -> Ints:
    """The gaps between the trains of one of `STREAMS`."""
    return gaps_s(times[service] for service in stream)
