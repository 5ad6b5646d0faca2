"""Where a page draws each station. Places are complex numbers: east, and north."""

from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Ints, Points
from throughrun_moo.reports.html.schematic import schematic_places, schematic_steps

_STRETCH = 0.4  # a section's drawn length goes with this power of its real one
_ANCHORING = 1e-4  # just enough to hold parts in place that no track joins


class Layout(NamedTuple):
    """The stations of a network, about one unit apart."""

    places: Points
    is_schematic: bool


def layout_of(network: Network) -> Layout:
    """By the coordinates, where each line has at least two, and as a schematic otherwise."""
    ends = np.array([[network.numbers[name] for name in pair] for pair in network.sections])
    places = _located(network)
    if places is None:
        places = schematic_places(network)
        steps = schematic_steps(network, places)
        return Layout(_joined_up(ends, steps, places), is_schematic=True)
    # Each section keeps its bearing, and the short ones of a city centre are given more room.
    steps = places[ends[:, 1]] - places[ends[:, 0]]
    usual = np.median(np.abs(steps[steps != 0]))
    lengths = np.maximum(np.abs(steps) / usual, 0.1) ** _STRETCH
    steps = lengths * np.exp(1j * np.angle(steps))
    return Layout(_joined_up(ends, steps, places / usual), is_schematic=False)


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
