"""Where a page draws each station. Places are complex numbers: east, and north.

A network without coordinates gets a schematic: sections of one unit, in straight lines that meet at
plain angles.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats, Ints, Points

_STRETCH = 0.4  # a section's drawn length goes with this power of its real one
_ANCHORING = 1e-4  # just enough to hold parts in place that no track joins
_ROUND_A_CORNER = 0.75  # how much nearer two stations are if the way between them changes line
_ROUNDS = 200
_STRAIGHT = 0.85  # a stretch is straightened if its ends are this far apart, for its length
_EIGHTH = np.pi / 4


class MapLayout(NamedTuple):
    """The stations of a network, about one unit apart."""

    places: Points
    is_schematic: bool


def layout_of(network: Network) -> MapLayout:
    """By the coordinates, where each line has at least two, and as a schematic otherwise."""
    ends = np.array([[network.numbers[name] for name in pair] for pair in network.sections])
    places = _located(network)
    if places is None:
        places = _schematic_places(network)
        steps = _schematic_steps(network, places)
        return MapLayout(_joined_up(ends, steps, places), is_schematic=True)
    # Each section keeps its bearing, and the short ones of a city centre are given more room.
    steps = places[ends[:, 1]] - places[ends[:, 0]]
    usual = np.median(np.abs(steps[steps != 0]))
    lengths = np.maximum(np.abs(steps) / usual, 0.1) ** _STRETCH
    steps = lengths * np.exp(1j * np.angle(steps))
    return MapLayout(_joined_up(ends, steps, places / usual), is_schematic=False)


def _located(network: Network) -> Points | None:
    """In degrees of latitude. A station without coordinates is placed along its line, by km."""
    stations = [station for line in network.lines for station in line.stations]
    stated = {s.name: (s.lat, s.lon) for s in stations if s.lat is not None and s.lon is not None}
    if not stated:
        return None
    north, east = next(iter(stated.values()))
    squeeze = np.cos(np.radians(north))
    known = {
        name: complex(((lon - east + 180) % 360 - 180) * squeeze, lat - north)
        for name, (lat, lon) in stated.items()
    }
    for line in network.lines:
        km = np.cumsum([0, *line.section_km])
        has_place = np.array([name in known for name in line.names])
        places = np.array([known[name] for name in line.names if name in known])
        if len(set(places.tolist())) < 2:
            return None
        first, last = km[has_place][[0, -1]]
        beyond = (km - np.clip(km, first, last)) * (places[-1] - places[0]) / (last - first)
        along = np.interp(km, km[has_place], places) + beyond
        known = dict(zip(line.names, along.tolist(), strict=True)) | known
    return np.array([known[name] for name in network.names])


def _joined_up(ends: Ints, steps: Points, anchors: Points) -> Points:
    """The places whose differences come nearest to each section's step. Without cycles, equal."""
    incidence = np.zeros((len(ends), len(anchors)))
    incidence[np.arange(len(ends))[:, None], ends] = [-1, 1]
    anchoring = _ANCHORING / len(anchors)
    system = incidence.T @ incidence + anchoring * np.eye(len(anchors))
    return np.asarray(np.linalg.solve(system, incidence.T @ steps + anchoring * anchors), complex)


def _schematic_places(network: Network) -> Points:
    """Places about as far apart as the stops between them, with the longest line level.

    This is stress majorisation, from the classical scaling of the same distances.
    """
    wanted = _distances(network)
    places = _classical_scaling(wanted)
    weights = np.divide(1, wanted**2, out=np.zeros(wanted.shape), where=wanted > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / len(wanted))
    pulls = weights * wanted
    for _ in range(_ROUNDS):
        apart = places[:, None] - places
        places = inverse @ (pulls / np.maximum(np.abs(apart), 1e-9) * apart).sum(axis=1)
    longest = max(network.lines, key=lambda line: (not line.is_ring, len(line.names)))
    far = len(longest.names) // 2 if longest.is_ring else -1
    level = places[network.numbers[longest.names[far]]] - places[network.numbers[longest.names[0]]]
    return np.asarray(places * np.exp(-1j * np.angle(level)))


def _schematic_steps(network: Network, places: Points) -> Points:
    """For each section, from its first end to its second. Stretches run at multiples of 45°."""
    place = dict(zip(network.names, places.tolist(), strict=True))
    steps = np.array([place[end] - place[start] for start, end in network.sections])
    taken: set[tuple[str, int]] = set()
    for stations, sections in _stretches(network):
        chord = place[stations[-1]] - place[stations[0]]
        if abs(chord) < _STRAIGHT * np.abs(steps[sections]).sum():
            continue
        angle = float(np.angle(chord))
        eighths = round(angle / _EIGHTH)
        ways_out = {(stations[0], eighths % 8), (stations[-1], (eighths + 4) % 8)}
        if not ways_out & taken:  # or two stretches would lie on top of each other
            taken |= ways_out
            angle = eighths * _EIGHTH
        for start, section in zip(stations, sections, strict=False):
            sign = 1 if network.sections[section][0] == start else -1
            steps[section] = sign * np.exp(1j * angle)
    return np.asarray(np.exp(1j * np.angle(steps)))


def _distances(network: Network) -> Floats:
    """(station, station): in stops. Along a line they are whole, which pulls it straight."""
    stops = network.least_sums(np.ones(len(network.sections)))
    is_apart = np.isinf(stops)
    stops[is_apart] = stops[~is_apart].max() / 2 + 2
    has_forks = any(len(sections) > 2 for sections in network.sections_at.values())
    distances = np.maximum(stops * (_ROUND_A_CORNER if has_forks else 1), np.minimum(stops, 1))
    for line in sorted(network.lines, key=lambda line: line.is_ring):
        numbers = [network.numbers[name] for name in line.names]
        on_line = np.ix_(numbers, numbers)
        along = stops[on_line]
        if line.is_ring:  # the chords of a circle
            diameter = (len(line.names) - 1) / np.pi
            along = diameter * np.sin(along / diameter)
        distances[on_line] = along
    return distances


def _classical_scaling(distances: Floats) -> Points:
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    second, first = (vectors[:, -2:] * np.sqrt(np.abs(values[-2:]))).T
    nudges = 0.01 * np.exp(1j * np.arange(len(distances)))  # so that no two start in one place
    return np.asarray(first + 1j * second + nudges)


def _stretches(network: Network) -> Iterator[tuple[list[str], list[int]]]:
    """The stations and the sections from each fork or end of the track to the next."""
    seen: set[int] = set()
    for name in network.names:
        if len(network.sections_at[name]) == 2:
            continue
        for section in network.sections_at[name]:
            stations = [name]
            sections = []
            onward = {section} - seen
            while len(onward) == 1:
                (section,) = onward
                seen.add(section)
                sections.append(section)
                stations.append(network.far_end(section, stations[-1]))
                onward = set(network.sections_at[stations[-1]]) - {section}
            if sections:
                yield stations, sections
