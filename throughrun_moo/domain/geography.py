"""Distances between coordinates."""

import math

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
