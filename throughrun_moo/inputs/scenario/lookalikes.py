"""Lines and stations that a sound list joins or doubles, perhaps by mistake."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from throughrun_moo.domain.track.geography import Point, km_between
from throughrun_moo.domain.track.lines import Line
from throughrun_moo.domain.track.network import Network

_WIDEST_INTERCHANGE_KM = 1


def direction_warnings(lines: Sequence[Line]) -> Iterator[str]:
    """A sentence on each line that is another in reverse, which would double its trains."""
    for one, other in combinations(lines, 2):
        if one.names == other.names[::-1] and not (one.separate_track or other.separate_track):
            yield (
                f"line {other.name!r} lists the stations of line {one.name!r} in reverse. Each "
                "line runs both ways. If these are the two directions of one, keep one of them."
            )


def namesake_warnings(lines: Sequence[Line]) -> Iterator[str]:
    """A sentence on each name that makes an interchange of places that lie far apart."""
    points: dict[str, list[tuple[str, Point]]] = defaultdict(list)
    for line in lines:
        for station in line.stations:
            if station.lat is not None and station.lon is not None:
                points[station.name].append((line.name, (station.lat, station.lon)))
    for name, listed in points.items():
        for (one, here), (other, there) in combinations(listed, 2):
            if one != other and (km := km_between(here, there)) > _WIDEST_INTERCHANGE_KM:
                yield (
                    f"{name!r} is read as one station, but lines {one!r} and {other!r} put it "
                    f"{km:,.1f} km apart. If they are two stations, give each its own name; "
                    "otherwise correct lat and lon."
                )
                break


def label_notes(network: Network) -> list[str]:
    """One for each label that is not used, and why."""
    notes = []
    for station in (station for line in network.lines for station in line.stations):
        used = network.station_labels.get(station.name)
        if station.label and station.label != used:
            why = f"it is labelled {used!r} already" if used else "it could mean another station"
            notes.append(f"{station.name!r} is not labelled {station.label!r}, since {why}.")
    return list(dict.fromkeys(notes))
