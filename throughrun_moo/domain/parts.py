"""The parts of a network. No passenger can travel from one part to another."""

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.lines import Line
from throughrun_moo.domain.network import Network


def part_of_stations(network: Network) -> Ints:
    """For each station, the number of the first station of its part."""
    return np.asarray(np.isfinite(network.distances_km).argmax(axis=1))


def lines_by_part(network: Network) -> list[list[Line]]:
    """The lines of each part, in the order listed."""
    part_of = part_of_stations(network).tolist()
    found: dict[int, list[Line]] = {}
    for line in network.lines:
        found.setdefault(part_of[network.numbers[line.names[0]]], []).append(line)
    return list(found.values())
