"""Distances between coordinates."""

import math
from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.types import Floats

_EARTH_KM = 6371.0

Point = tuple[float, float]
"""Degrees north, and degrees east."""


def km_between(here: Point, there: Point) -> float:
    """In a straight line."""
    lat, lon, to_lat, to_lon = map(math.radians, (*here, *there))
    north = math.sin((to_lat - lat) / 2)
    east = math.sin((to_lon - lon) / 2)
    chord = math.sqrt(north**2 + math.cos(lat) * math.cos(to_lat) * east**2)
    return 2 * _EARTH_KM * math.asin(min(chord, 1))


def in_space(points: Sequence[Point] | Floats) -> Floats:
    """(point, axis): km from the Earth's centre. Over a city, distances between them are true."""
    lat, lon = np.radians(np.reshape(points, (-1, 2))).T
    axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return np.asarray(_EARTH_KM * np.column_stack(axes))


def pairs_within(points: Sequence[Point], km: float) -> set[tuple[int, int]]:
    """The positions of each two points that lie at most so far apart, the lower first."""
    from scipy.spatial import KDTree

    return set(KDTree(in_space(points)).query_pairs(km))
