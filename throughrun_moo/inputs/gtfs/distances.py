"""How long a route's sections are."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.track.geography import km_between
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.gtfs.legs import Leg
from throughrun_moo.inputs.gtfs.paths import Section, sections_of
from throughrun_moo.inputs.gtfs.shapes import Shapes
from throughrun_moo.inputs.gtfs.stations import Stations
from throughrun_moo.inputs.gtfs.trips import Trip

_UNITS_KM = {"metres": 0.001, "kilometres": 1, "miles": 1.609344, "feet": 0.0003048}
_TRACK_OVER_STRAIGHT = (0.93, 1.45)  # narrow enough to tell miles from kilometres
_SHAPE_OVER_STRAIGHT = (0.7, 5)  # beyond these, a stop was matched to the wrong part of a shape
_SHORTEST_KM = 0.002
_LEAST_SHARE = 0.05
"""Of a step over several sections, what is left for those that no train runs alone."""


class Length(NamedTuple):
    """Of one section. The best measure sorts first."""

    rank: int
    source: str
    """In words that follow "Distances are"."""
    km: float


def section_lengths(
    legs: Sequence[Leg], stations: Stations, shapes: Shapes
) -> dict[Section, Length]:
    """Of a route's sections: as the feed states them, or along its shapes, or in straight lines."""
    alike = defaultdict(list)
    for leg in legs:
        alike[leg.trip.stops, leg.trip.shape, leg.trip.distances.tobytes()].append(leg)
    counted = {same[0]: len(same) for same in alike.values()}

    def as_the_crow_flies(trip: Trip) -> Floats:
        points = (stations.stops.place_of(stop).point for stop in trip.stops)
        return np.maximum([km_between(*pair) for pair in pairwise(points)], _SHORTEST_KM)

    def along_the_shape(trip: Trip) -> Floats:
        steps = np.abs(np.diff(shapes.positions_km(trip)))
        low, high = np.outer(_SHAPE_OVER_STRAIGHT, as_the_crow_flies(trip))
        return np.where((low <= steps) & (steps <= high), steps, np.nan)

    straight = _medians(counted, as_the_crow_flies, stations)
    source = "straight lines between stations, and so a little short"
    found = {section: Length(2, source, km) for section, km in straight.items()}
    stated = _medians(counted, lambda trip: np.diff(trip.distances), stations)
    unit = _unit(stated, straight)
    if unit is None or len(stated) < len(straight):
        for section, km in _medians(counted, along_the_shape, stations).items():
            found[section] = Length(1, "measured along shapes.txt", km)
    if unit:
        factor = _UNITS_KM[unit]
        source = f"from shape_dist_traveled, read as {unit}"
    elif stated:
        factor = sum(found[section].km for section in stated) / sum(stated.values())
        source = "from shape_dist_traveled, whose unit is unknown, scaled to the coordinates"
    for section, value in stated.items():
        found[section] = Length(0, source, factor * value)
    return {key: one._replace(km=max(one.km, _SHORTEST_KM)) for key, one in found.items()}


def distance_sentence(lengths: Iterable[Length]) -> str:
    """Where these come from."""
    (usual, _), *others = Counter(length.source for length in lengths).most_common()
    exceptions = "".join(f" Those of {count} section(s) are {source}." for source, count in others)
    return f"Distances are {usual}.{exceptions}"


def _medians(
    legs: Mapping[Leg, int], measure: Callable[[Trip], Floats], stations: Stations
) -> dict[Section, float]:
    """For each section that `measure` covers, of both directions together.

    Sections that no train runs from call to call share what is left of a longer step.
    """
    steps: Counter[tuple[tuple[Section, ...], float]] = Counter()
    for leg, count in legs.items():
        for (start, end), value in zip(
            pairwise(leg.calls), measure(leg.trip).tolist(), strict=True
        ):
            if value > 0:
                steps[sections_of(leg.path)[start:end], value] += count
    values: dict[Section, list[float]] = defaultdict(list)
    for (sections, value), count in steps.items():
        if len(sections) == 1:
            values[sections[0]] += [value] * count
    known = {section: median(own) for section, own in values.items()}
    for (sections, value), count in steps.items():
        weights = {s: max(stations.km(*s), _SHORTEST_KM) for s in sections if s not in known}
        left = max(value - sum(known.get(s, 0) for s in sections), _LEAST_SHARE * value)
        for section, weight in weights.items():
            values[section] += [left * weight / sum(weights.values())] * count
    return {section: median(own) for section, own in values.items()}


def _unit(stated: Mapping[Section, float], straight: Mapping[Section, float]) -> str | None:
    """GTFS leaves the unit open, so it is the one that agrees with the coordinates."""
    if not stated:
        return None
    low, high = _TRACK_OVER_STRAIGHT
    ratio = sum(stated.values()) / sum(straight[section] for section in stated)
    return next((unit for unit, km in _UNITS_KM.items() if low <= km * ratio <= high), None)
