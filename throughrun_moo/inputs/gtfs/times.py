"""How long a route's trains take."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import fmean

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.gtfs.legs import Leg
from throughrun_moo.inputs.gtfs.paths import Path, Section, sections_of

_SPEEDS_KMH = (1, 500)


def section_minutes(legs: Sequence[Leg], km: Mapping[Section, float]) -> dict[Section, float]:
    """From departure to departure, as the mean of the two directions' means.

    Where no train of a direction is timed at both ends of a section, it takes its share of a
    longer stretch, by distance.
    """
    timed: dict[tuple[str, str], list[tuple[float, int]]] = defaultdict(list)
    shares: dict[tuple[str, str], list[tuple[float, int]]] = defaultdict(list)
    for stretch, minutes, runs in _stretches(legs):
        lengths = [km[section] for section in sections_of(stretch)]
        samples = timed if len(lengths) == 1 else shares
        for hop, length in zip(pairwise(stretch), lengths, strict=True):
            samples[hop].append((minutes * length / sum(lengths), runs))
    directions = defaultdict(list)
    for hop, own in (shares | timed).items():
        values, weights = zip(*own, strict=True)
        directions[frozenset(hop)].append(fmean(values, weights))
    return {section: fmean(means) for section, means in directions.items()}


def mean_speed_kmh(name: str, legs: Sequence[Leg], km: Mapping[Section, float]) -> float:
    """Of a route, from first departure to last arrival, so stops are included."""
    path_km = {path: sum(km[s] for s in sections_of(path)) for path in {leg.path for leg in legs}}
    covered = sum(leg.trip.runs * path_km[leg.path] for leg in legs)
    seconds = sum(leg.trip.runs * (leg.trip.arrivals[-1] - leg.trip.departures[0]) for leg in legs)
    hours = float(seconds) / HOUR_S
    if not _SPEEDS_KMH[0] <= covered / max(hours, 1e-9) <= _SPEEDS_KMH[1]:
        raise InputError(
            f"route {name!r} covers {covered:,.0f} km in {hours:,.1f} hours. Check the times in "
            "stop_times.txt."
        )
    return round(covered / hours, 1)


def _stretches(legs: Sequence[Leg]) -> Iterator[tuple[Path, float, int]]:
    """The stations from one timed call to the next, the mean minutes, and how many trains."""
    alike = defaultdict(list)
    for leg in legs:
        alike[leg.path, leg.calls, leg.trip.timed.tobytes()].append(leg.trip)
    for (path, calls, _), trips in alike.items():
        timed = trips[0].timed.copy()
        timed[[0, -1]] = True
        runs = [trip.runs for trip in trips]
        seconds = np.diff([trip.seconds[timed] for trip in trips]).clip(min=0)
        minutes = np.average(seconds, axis=0, weights=runs) / 60
        for (start, end), mean in zip(pairwise(np.array(calls)[timed]), minutes, strict=True):
            yield path[start : end + 1], float(mean), sum(runs)
