"""The stops at which a feed's trips call, their parent stations and the transfers there."""

from dataclasses import dataclass

import pandas as pd

from throughrun_moo.domain.names import plain_name
from throughrun_moo.domain.track.geography import Point
from throughrun_moo.inputs.gtfs.feed.tables import Feed

_FILE = "stops.txt"
_NOT_POSSIBLE = "3"
_IN_SEAT = "4"
_NOT_IN_SEAT = "5"
_NARROWING = ("from_route_id", "to_route_id", "from_trip_id", "to_trip_id")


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


class Transfers:
    """The rules of a feed. One for a platform is taken for its whole station.

    Args:
        feed: It need have no transfers.txt.
        stops: Those that matter.
    """

    def __init__(self, feed: Feed, stops: Stops) -> None:
        columns = ["from_stop_id", "to_stop_id", "transfer_type", *_NARROWING]
        self.linked: set[frozenset[str]] = set()
        """Pairs of places between which passengers can change."""
        self.barred: set[frozenset[str]] = set()
        """Pairs between which nobody can."""
        self.in_seat: dict[tuple[str, str], bool] = {}
        """Whether passengers stay aboard from one trip to the next, where the feed says."""
        rows = feed.optional_table("transfers.txt", columns).itertuples(index=False)
        for start, end, kind, from_route, to_route, from_trip, to_trip in rows:
            if kind in (_IN_SEAT, _NOT_IN_SEAT):
                self.in_seat[from_trip, to_trip] = kind == _IN_SEAT
            places = frozenset(stops.place_ids.get(stop, "") for stop in (start, end))
            if len(places) < 2 or not places <= stops.places.keys():
                continue
            if kind != _NOT_POSSIBLE:
                self.linked.add(places)
            elif not any((from_route, to_route, from_trip, to_trip)):
                self.barred.add(places)
        self.barred -= self.linked


def _places(feed: Feed, rows: pd.DataFrame) -> dict[str, Stop]:
    lat = feed.numbers(_FILE, rows.stop_lat)
    lon = feed.numbers(_FILE, rows.stop_lon)
    names = rows.stop_name.map(plain_name)
    feed.require(_FILE, rows.stop_lat, lat.abs() <= 90, "a latitude in degrees")
    feed.require(_FILE, rows.stop_lon, lon.abs() <= 180, "a longitude in degrees")
    feed.require(_FILE, rows.stop_name, names != "", "a name")
    cells = zip(rows.stop_id, names, rows.stop_code, lat, lon, strict=True)
    return {stop: Stop(stop, name, code, (north, east)) for stop, name, code, north, east in cells}
