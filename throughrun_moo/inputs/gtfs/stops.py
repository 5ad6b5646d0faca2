"""The stops at which a feed's trips call, and their parent stations."""

from dataclasses import dataclass

import pandas as pd

from throughrun_moo.domain.names import plain_name
from throughrun_moo.domain.track.geography import Point
from throughrun_moo.inputs.gtfs.feed import Feed

_FILE = "stops.txt"


@dataclass(frozen=True)
class Stop:
    """A row of stops.txt."""

    id: str
    name: str
    code: str
    point: Point


class Stops:
    """A stop's *place* is its parent station, or the stop itself if it has none.

    Args:
        feed: Has stops.txt.
        called_at: The column stop_id of stop_times.txt.
    """

    def __init__(self, feed: Feed, called_at: "pd.Series[str]") -> None:
        required = ["stop_id", "stop_name", "stop_lat", "stop_lon"]
        table = feed.table(_FILE, required, ["parent_station", "stop_code"])
        rows = dict(zip(table.stop_id, table.index, strict=True))
        feed.require("stop_times.txt", called_at, called_at.isin(rows), f"a stop_id of {_FILE}")
        parents = zip(table.stop_id, table.parent_station, strict=True)
        self.place_ids = {stop: parent if parent in rows else stop for stop, parent in parents}
        """For every stop of the feed."""

        called = called_at.unique().tolist()
        used = dict.fromkeys(self.place_ids[stop] for stop in called)
        self.places = _places(feed, table.loc[[rows[place] for place in used]])
        """By ID, in the order that stop_times.txt first leads to them."""

        own = table.loc[[rows[stop] for stop in called]]
        lat = pd.to_numeric(own.stop_lat, errors="coerce")
        lon = pd.to_numeric(own.stop_lon, errors="coerce")
        self.called: dict[str, Stop] = {}
        """By ID. One without sound coordinates has those of its place."""
        cells = zip(own.stop_id, own.stop_name, own.stop_code, lat, lon, strict=True)
        for stop, name, code, north, east in cells:
            is_sound = abs(north) <= 90 and abs(east) <= 180 and (north or east)
            point = (north, east) if is_sound else self.place_of(stop).point
            self.called[stop] = Stop(stop, plain_name(name), code, point)

    def place_of(self, stop: str) -> Stop:
        """Of a stop that is called at."""
        return self.places[self.place_ids[stop]]


def _places(feed: Feed, rows: pd.DataFrame) -> dict[str, Stop]:
    lat = feed.numbers(_FILE, rows.stop_lat)
    lon = feed.numbers(_FILE, rows.stop_lon)
    names = rows.stop_name.map(plain_name)
    feed.require(_FILE, rows.stop_lat, lat.abs() <= 90, "a latitude in degrees")
    feed.require(_FILE, rows.stop_lon, lon.abs() <= 180, "a longitude in degrees")
    feed.require(_FILE, rows.stop_name, names != "", "a name")
    cells = zip(rows.stop_id, names, rows.stop_code, lat, lon, strict=True)
    return {stop: Stop(stop, name, code, (north, east)) for stop, name, code, north, east in cells}
