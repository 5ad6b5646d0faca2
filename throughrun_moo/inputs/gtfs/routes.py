"""One route's trips, read as a line."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median

import numpy as np

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.lines import Line, Station
from throughrun_moo.inputs.gtfs.stops import Place

_UNITS_KM = {"metres": 0.001, "kilometres": 1, "miles": 1.609344, "feet": 0.0003048}
_TRACK_OVER_STRAIGHT = (0.93, 1.45)  # narrow enough to tell miles from kilometres


@dataclass(frozen=True)
class Trip:
    """One trip of a feed. `seconds` and `distances` have a value for each of its `calls`."""

    service: str
    forward: bool
    """Its direction_id is not 1."""
    calls: tuple[Place, ...]
    seconds: Floats
    distances: Floats
    """NaN where the feed gives none."""
    starts: Floats
    """When each run of it leaves: once, or as frequencies.txt says."""


def line_of(name: str, trips: Sequence[Trip]) -> tuple[Line, str]:
    """The line, and a sentence on where its distances come from."""
    order = _running_order(name, trips)
    lengths, source = _section_km(order, trips)
    ends = {place for trip in trips for place in (trip.calls[0], trip.calls[-1])}
    stations = (
        Station(place.name, round(km, 3), place in ends, place.lat, place.lon)
        for place, km in zip(order, accumulate(lengths, initial=0.0), strict=True)
    )
    return Line(name, tuple(stations)), source


def mean_speed_kmh(line: Line, trips: Sequence[Trip]) -> float:
    """From first departure to last arrival, so stops are included."""
    km = {station.name: station.km for station in line.stations}
    covered = 0.0
    hours = 0.0
    for trip in trips:
        trip_km = sum(abs(km[here.name] - km[there.name]) for here, there in pairwise(trip.calls))
        covered += len(trip.starts) * trip_km
        hours += len(trip.starts) * (trip.seconds[-1] - trip.seconds[0]) / 3600
    if not 1 <= covered / max(hours, 1e-9) <= 500:
        raise InputError(
            f"route {line.name!r} covers {covered:,.0f} km in {hours:,.1f} hours. Check the times "
            "in stop_times.txt."
        )
    return round(float(covered / hours), 1)


def _running_order(name: str, trips: Sequence[Trip]) -> list[Place]:
    patterns = dict.fromkeys(trip.calls for trip in trips)
    neighbours: dict[Place, dict[Place, None]] = defaultdict(dict)
    for here, there in dict.fromkeys(hop for pattern in patterns for hop in pairwise(pattern)):
        if not any(_calls_between(pattern, here, there) for pattern in patterns):
            neighbours[here][there] = neighbours[there][here] = None
    remedy = "Choose a route that runs along one line, or list its stations yourself."
    for place, beside in neighbours.items():
        if len(beside) > 2:
            raise InputError(
                f"route {name!r} branches at {place.name!r}, toward "
                f"{listing(other.name for other in beside)}. {remedy}"
            )
    ends = [place for place, beside in neighbours.items() if len(beside) == 1]
    order = ends[:1]
    while order and (ahead := [p for p in neighbours[order[-1]] if p not in order[-2:]]):
        order += ahead
    if len(order) != len({place for pattern in patterns for place in pattern}):
        fault = "runs in separate parts" if ends else "is a loop"
        raise InputError(f"route {name!r} {fault}. {remedy}")
    model = max(trips, key=lambda trip: (trip.forward, len(trip.calls)))
    return order if order.index(model.calls[0]) < order.index(model.calls[1]) else order[::-1]


def _calls_between(pattern: Sequence[Place], here: Place, there: Place) -> bool:
    """If so, a train that goes straight from one to the other skips stops, and adds no track."""
    ends = [(n, place) for n, place in enumerate(pattern) if place in (here, there)]
    apart = [m - n for (n, first), (m, second) in pairwise(ends) if first != second]
    return min(apart, default=1) > 1


def _section_km(order: list[Place], trips: Sequence[Trip]) -> tuple[list[float], str]:
    straight = [max(here.km_to(there), 0.002) for here, there in pairwise(order)]
    given: dict[frozenset[Place], list[float]] = defaultdict(list)
    for trip in trips:
        for ends, step in zip(pairwise(trip.calls), np.diff(trip.distances).tolist(), strict=True):
            if step > 0:
                given[frozenset(ends)].append(step)
    steps = [given[frozenset(ends)] for ends in pairwise(order)]
    if not all(steps):
        return straight, (
            "are straight lines between stations, and so a little short, because "
            "shape_dist_traveled does not cover every section"
        )
    lengths = list(map(median, steps))
    low, high = _TRACK_OVER_STRAIGHT
    for unit, factor in _UNITS_KM.items():
        if low <= factor * sum(lengths) / sum(straight) <= high:
            return [factor * x for x in lengths], f"are from shape_dist_traveled, read as {unit}"
    factor = sum(straight) / sum(lengths)
    return [factor * x for x in lengths], (
        "are from shape_dist_traveled, whose unit is unknown, scaled to the straight lines "
        "between stations and so a little short"
    )
