"""Where trips run between their stops, by shapes.txt."""

from collections.abc import Collection
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from throughrun_moo.domain.track.geography import in_space
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.gtfs.feed.stops import Stops
from throughrun_moo.inputs.gtfs.feed.tables import Feed
from throughrun_moo.inputs.gtfs.feed.trips import FeedTrip

_FILE = "shapes.txt"
_ON_SHAPE_KM = 0.3
"""A stop farther than this from its trip's shape is not on it."""
_SAME_SHAPE_KM = 0.005
_STOPS_KEPT = 500
_COMPARED_AT = np.linspace(0.2, 0.8, 7)
"""Shares of a section. Near its ends, one track may fan out to several platforms."""


class _Shape(NamedTuple):
    corners: Floats
    """(corner, axis), in km."""
    along_km: Floats

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """(point, segment): the km from a segment to the point, and along the shape to there."""
        starts = self.corners[:-1]
        steps = np.diff(self.corners, axis=0)
        lengths = np.diff(self.along_km)
        offsets = points[:, None] - starts
        shares = np.clip((offsets * steps).sum(axis=2) / np.maximum(lengths**2, 1e-18), 0, 1)
        gaps = np.linalg.norm(offsets - shares[..., None] * steps, axis=2)
        return gaps, self.along_km[:-1] + shares * lengths

    def at(self, along_km: Floats) -> Floats:
        """(point, axis): the points so far along."""
        return np.column_stack([np.interp(along_km, self.along_km, x) for x in self.corners.T])


class Shapes:
    """The file is read when it is first needed.

    Args:
        feed: It need have no shapes.txt.
        stops: Those of the trips.
        ids: The shapes that the trips name.
    """

    def __init__(self, feed: Feed, stops: Stops, ids: Collection[str]) -> None:
        self._feed = feed
        self._stops = stops
        self._ids = set(ids) - {""}
        self._positions: dict[tuple[str, tuple[str, ...]], Floats] = {}
        self._nearest = lru_cache(maxsize=_STOPS_KEPT)(self._nearest_to_stop)

    def positions_km(self, trip: FeedTrip) -> Floats:
        """How far along its shape each stop of a trip lies. NaN where it is not on one."""
        key = trip.shape, trip.stops
        if key not in self._positions:
            self._positions[key] = np.full(len(trip.stops), np.nan)
            if trip.shape in self._shapes:
                gaps, along_km = np.hstack([self._nearest(trip.shape, s) for s in trip.stops])
                # Some feeds draw one shape for both directions.
                misfit, ahead = _in_order(gaps, along_km)
                reverse_misfit, behind = _in_order(gaps[::-1], along_km[::-1])
                self._positions[key] = ahead if misfit <= reverse_misfit else behind[::-1]
        return self._positions[key]

    def coincide(self, trip: FeedTrip, call: int, other: FeedTrip) -> bool:
        """Whether a trip keeps to another's shape, from one of its calls to the next."""
        if trip.shape and trip.shape == other.shape:
            return True
        start, end = self.positions_km(trip)[call : call + 2]
        if np.isnan(end - start) or other.shape not in self._shapes:
            return False
        points = self._shapes[trip.shape].at(start + (end - start) * _COMPARED_AT)
        gaps, _ = self._shapes[other.shape].nearest(points)
        return bool(gaps.min(axis=1).max() <= _SAME_SHAPE_KM)

    def _nearest_to_stop(self, shape: str, stop: str) -> Floats:
        return np.array(self._shapes[shape].nearest(in_space([self._stops.called[stop].point])))

    @cached_property
    def _shapes(self) -> dict[str, _Shape]:
        if not self._ids:
            return {}
        figures = ["shape_pt_sequence", "shape_pt_lat", "shape_pt_lon"]
        table = self._feed.optional_table(
            _FILE, ["shape_id", *figures], only=("shape_id", self._ids)
        )
        numbers = table[figures].apply(pd.to_numeric, errors="coerce").astype(float)
        is_sound = (np.abs(numbers.to_numpy()) <= (1e15, 90, 180)).all(axis=1)
        if faulty := set(table.shape_id[~is_sound]):
            self._feed.notes.append(
                f"{self._feed.place(_FILE, table.index[~is_sound][0])} has no position or no "
                f"sequence number. The {len(faulty):,} shape(s) with such rows are not used."
            )
        shapes = {}
        for shape_id, rows in numbers.groupby(table.shape_id):
            if shape_id not in faulty and len(rows) > 1:
                corners = in_space(rows.sort_values(figures[0])[figures[1:]].to_numpy())
                lengths = np.linalg.norm(np.diff(corners, axis=0), axis=1)
                shapes[str(shape_id)] = _Shape(corners, np.append(0, np.cumsum(lengths)))
        return shapes


def _in_order(gaps: Floats, along_km: Floats) -> tuple[float, Floats]:
    """The places on a shape nearest to some points, where none comes before the one before.

    The nearest place alone would be ambiguous on a ring, or where a shape doubles back. It takes
    what `_Shape.nearest` gives, and returns the sum of the gaps and each point's km.
    """
    totals = np.minimum(gaps, _ON_SHAPE_KM)
    for point in range(1, len(gaps)):
        totals[point] += np.minimum.accumulate(totals[point - 1])
    segments = [int(totals[-1].argmin())]
    for earlier in totals[-2::-1]:
        segments.append(int(earlier[: segments[-1] + 1].argmin()))
    chosen = np.arange(len(gaps)), segments[::-1]
    return totals[-1].min(), np.where(gaps[chosen] < _ON_SHAPE_KM, along_km[chosen], np.nan)
