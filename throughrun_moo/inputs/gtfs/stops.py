"""A feed's platforms, gathered into stations."""

from dataclasses import dataclass

import pandas as pd

from throughrun_moo.domain.geography import km_between
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.gtfs.feed import Feed

_FILE = "stops.txt"
_SAME_STATION_KM = 0.6


@dataclass(frozen=True)
class Place:
    """A station's name, and where it is in degrees."""

    name: str
    lat: float
    lon: float

    def km_to(self, other: "Place") -> float:
        """In a straight line."""
        return km_between((self.lat, self.lon), (other.lat, other.lon))


def stations_of(feed: Feed, called_at: "pd.Series[str]") -> dict[str, Place]:
    """The station of each stop: its parent, or a nearby stop of the same name, or itself."""
    stops = feed.table(_FILE, ["stop_id", "stop_name", "stop_lat", "stop_lon"], ["parent_station"])
    rows = dict(zip(stops.stop_id, stops.index, strict=True))
    feed.require("stop_times.txt", called_at, called_at.isin(rows), f"a stop_id of {_FILE}")
    parents = dict(zip(stops.stop_id, stops.parent_station, strict=True))
    heads = {stop: parents[stop] if parents[stop] in rows else stop for stop in called_at.unique()}
    used = stops.loc[[rows[head] for head in dict.fromkeys(heads.values())]]
    lat = feed.numbers(_FILE, used.stop_lat)
    lon = feed.numbers(_FILE, used.stop_lon)
    feed.require(_FILE, used.stop_lat, lat.abs() <= 90, "a latitude in degrees")
    feed.require(_FILE, used.stop_lon, lon.abs() <= 180, "a longitude in degrees")
    feed.require(_FILE, used.stop_name, used.stop_name != "", "a name")

    places: dict[str, Place] = {}
    by_name: dict[str, list[Place]] = {}
    for stop, name, north, east in zip(used.stop_id, used.stop_name, lat, lon, strict=True):
        place = Place(" ".join(name.split()), north, east)
        namesakes = by_name.setdefault(name_key(name), [])
        near = [other for other in namesakes if other.km_to(place) <= _SAME_STATION_KM]
        if namesakes and not near:
            place = Place(f"{place.name} ({stop})", north, east)
            feed.notes.append(f"Two stations far apart share a name, so one is {place.name!r}.")
        places[stop] = near[0] if near else place
        namesakes.append(places[stop])
    return {stop: places[head] for stop, head in heads.items()}
