"""The sections that carry the most passengers in the baseline."""

from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.track.routes import own_route
from throughrun_moo.scoring.evaluator import Evaluator

_OF_EACH_DIRECTION = 2


class BusySection(NamedTuple):
    """One section of a line, in one direction."""

    line: str
    direction: str
    """Up or down, as in the imbalance U."""
    section: int
    ends: tuple[str, str]
    """In the direction of travel."""
    passengers: float
    """Per hour, on all its services together."""


def busiest_sections(evaluator: Evaluator) -> list[BusySection]:
    """For each line, its busiest sections up and then down. Shared track counts for each."""
    network = evaluator.scenario.network
    found = []
    for line in network.lines:
        sections = np.array(own_route(network, line).sections)
        for turn, direction in enumerate(DIRECTIONS):
            ways = evaluator.up_ways[sections] ^ turn
            loads = evaluator.section_loads[ways, sections]
            for n in np.argsort(-loads, kind="stable")[:_OF_EACH_DIRECTION]:
                ends = network.as_travelled(ways[n], sections[n])
                busy = BusySection(line.name, direction, int(sections[n]), ends, float(loads[n]))
                found.append(busy)
    return found
