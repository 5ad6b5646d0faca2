"""Two routes of a feed, as all of a scenario that a timetable can tell."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby, product
from pathlib import Path

import numpy as np
import pandas as pd

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, Problems, listing, located, suggestion
from throughrun_moo.domain.line_pair import LinePair
from throughrun_moo.domain.lines import Line
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.publisher import Publisher
from throughrun_moo.inputs.gtfs.calendar import ServiceDay, usual_day
from throughrun_moo.inputs.gtfs.feed import Feed
from throughrun_moo.inputs.gtfs.routes import Trip, line_of, mean_speed_kmh
from throughrun_moo.inputs.gtfs.stops import stations_of

_TIMES = "stop_times.txt"
_RARE_SHARE = 0.005


@dataclass(frozen=True)
class Draft:
    """What a feed tells of two lines. The lists have an entry for each line."""

    network: LinePair
    speeds_kmh: list[float]
    frequencies: list[int]
    publisher: Publisher
    inferred: list[str]
    """What was worked out, and from what."""


def draft_from_gtfs(path: Path, route_names: tuple[str, str]) -> Draft:
    """The lines, their speeds and today's frequencies.

    Args:
        path: The feed, as a zip file or a folder.
        route_names: The ID or the short name of each route.
    """
    feed = Feed(path)
    routes = feed.table("routes.txt", ["route_id"], ["route_short_name", "agency_id"])
    ids = [_route_id(feed, routes, name) for name in route_names]
    if ids[0] == ids[1]:
        raise InputError(f"--routes names {ids[0]!r} twice. Give two routes that meet.")
    trips = _trips(feed, ids)
    problems = Problems()
    lines = []
    inferred = []
    for name, own in zip(route_names, trips, strict=True):
        with problems.gather(f"{path}: "):
            if not own:
                raise InputError(f"route {name!r} has no trips with stop times. Choose another.")
            line, source = line_of(name, own)
            lines.append(line)
            inferred.append(
                f"{name} has {len(line.names)} stations over {line.length_km:.1f} km. "
                f"Distances {source}."
            )
            inferred.append(_turnback_sentence(line, own))
    problems.raise_any()
    with located(f"{path}: "):
        _require_one_junction(lines, trips)
        network = LinePair(*lines)
        speeds = [mean_speed_kmh(line, own) for line, own in zip(lines, trips, strict=True)]

    counts = [Counter(trip.service for trip in own for _ in trip.starts) for own in trips]
    day = usual_day(feed, list(counts))
    hour, frequencies = _busiest_hour(network, trips, day)
    inferred += [
        f"The junction is {network.junction} ({network.shape}).",
        f"Mean speeds, stops included, are {speeds[0]:g} and {speeds[1]:g} km/h.",
        f"The baseline is {frequencies[0]} and {frequencies[1]} trains an hour each way. That is "
        f"what calls at the junction in the busiest hour, from {clock(hour * HOUR_S)} on "
        f"{day.date:%A} {day.date}.",
    ]
    agency = routes.agency_id[routes.route_id == ids[0]].iloc[0]
    publisher = _publisher(feed, agency, day)
    return Draft(network, speeds, frequencies, publisher, inferred + feed.notes)


def _turnback_sentence(line: Line, trips: list[Trip]) -> str:
    uses = Counter(
        place.name for t in trips for place in (t.calls[0], t.calls[-1]) for _ in t.starts
    )
    names = [name for name in line.names if name in uses]
    rare = [name for name in names if uses[name] < _RARE_SHARE * uses.total()]
    usual = "; ".join(name for name in names if name not in rare)
    text = f"Trips of {line.name} start or end at these turn-backs: {usual}."
    if rare:
        text += (
            " These are marked too, but so few trips use them that they may only be where trains "
            f"stand overnight: {'; '.join(rare)}."
        )
    return text


def _route_id(feed: Feed, routes: pd.DataFrame, name: str) -> str:
    columns = (routes.route_id, routes.route_short_name)
    for same in (columns[0] == name, *(c.map(name_key) == name_key(name) for c in columns)):
        if name and same.sum() == 1:
            return str(routes.route_id[same].iloc[0])
    raise InputError(
        f"{feed.path}, routes.txt: no one route has the ID {name!r}."
        f"{suggestion(name, routes.route_id)} The IDs are {listing(routes.route_id, 40)}."
    )


def _trips(feed: Feed, routes: list[str]) -> list[list[Trip]]:
    listed = feed.table(
        "trips.txt",
        ["route_id", "service_id", "trip_id"],
        ["direction_id"],
        only=("route_id", routes),
    )
    wanted = ("trip_id", set(listed.trip_id))
    calls = feed.table(
        _TIMES,
        ["trip_id", "stop_id", "stop_sequence"],
        ["arrival_time", "departure_time", "shape_dist_traveled"],
        only=wanted,
    )
    stations = stations_of(feed, calls.stop_id)
    feed.require(_TIMES, calls.stop_sequence, calls.stop_sequence != "", "a number")
    arrival = feed.seconds(_TIMES, calls["arrival_time"])
    departure = feed.seconds(_TIMES, calls["departure_time"])
    calls = calls.assign(
        order=feed.numbers(_TIMES, calls.stop_sequence),
        arrival=arrival.fillna(departure),
        departure=departure.fillna(arrival),
        distance=feed.numbers(_TIMES, calls.shape_dist_traveled),
    ).sort_values("order", kind="stable")
    repeats = _repeats(feed, wanted)

    trips: list[list[Trip]] = [[], []]
    rows_of = calls.groupby("trip_id").indices
    stops = calls.stop_id.tolist()
    figures = calls[["arrival", "departure", "distance"]].to_numpy(dtype=float)
    for route, service, trip, direction in listed.itertuples(index=False):
        by_station = groupby(rows_of.get(trip, ()), lambda n: stations[stops[n]])
        rows = [int(next(same)) for _, same in by_station]  # the first call at each station
        if len(rows) < 2:
            continue
        arrivals, seconds, distances = figures[rows].T
        seconds[-1] = arrivals[-1]
        if np.isnan(seconds[[0, -1]]).any():
            raise InputError(
                f"{feed.place(_TIMES, calls.index[rows[0]])}: trip {trip!r} has no time at its "
                "first or last stop. Give both."
            )
        timed = np.flatnonzero(~np.isnan(seconds))
        seconds = np.interp(range(len(rows)), timed, seconds[timed])
        seconds[1:] += DAY_S * np.cumsum(np.diff(seconds) < -DAY_S / 2)  # 00:10 for 24:10
        places = tuple(stations[stops[n]] for n in rows)
        starts = repeats.get(trip, seconds[:1])
        trips[routes.index(route)].append(
            Trip(service, direction != "1", places, seconds, distances, starts)
        )
    return trips


def _repeats(feed: Feed, wanted: tuple[str, set[str]]) -> dict[str, Floats]:
    name = "frequencies.txt"
    columns = ["trip_id", "start_time", "end_time", "headway_secs"]
    rows = feed.table(name, columns, needed=False, only=wanted)
    for column in columns[1:3]:
        feed.require(name, rows[column], rows[column] != "", "a time")
    headways = feed.numbers(name, rows.headway_secs)
    feed.require(name, rows.headway_secs, headways >= 10, "the seconds between trains")
    starts, ends = (feed.seconds(name, rows[column]) for column in columns[1:3])
    found: dict[str, list[float]] = defaultdict(list)
    for trip, start, end, headway in zip(rows.trip_id, starts, ends, headways, strict=True):
        found[trip] += np.arange(start, end + DAY_S * (end < start), headway).tolist()
    return {trip: np.array(times) for trip, times in found.items()}


def _require_one_junction(lines: list[Line], trips: list[list[Trip]]) -> None:
    a, b = lines
    shared = [name for name in a.names if name in b.names]
    advice = "Through-running is planned between two routes that share exactly one."
    if len(shared) > 1:
        raise InputError(
            f"routes {a.name!r} and {b.name!r} share several stations: {listing(shared)}. {advice}"
        )
    if not shared:
        places = (dict.fromkeys(place for trip in own for place in trip.calls) for own in trips)
        here, there = min(product(*places), key=lambda pair: pair[0].km_to(pair[1]))
        raise InputError(
            f"routes {a.name!r} and {b.name!r} share no station. The nearest are {here.name!r} "
            f"and {there.name!r}, {here.km_to(there):.2f} km apart. {advice}"
        )


def _busiest_hour(
    network: LinePair, trips: list[list[Trip]], day: ServiceDay
) -> tuple[int, list[int]]:
    """The clock hour with most calls at the junction, and each line's trains each way in it."""
    # For each line and hour: the trains on each side of the junction.
    calls: list[defaultdict[int, Counter[bool]]] = [defaultdict(Counter), defaultdict(Counter)]
    ways = []
    for line, counts, own in zip(network.lines, calls, trips, strict=True):
        hub = line.names.index(network.junction)
        stops = [[line.names.index(place.name) for place in trip.calls] for trip in own]
        ways.append(len({stop[0] < stop[1] for stop in stops}))
        for trip, stop in zip(own, stops, strict=True):
            if trip.service in day.services and hub in stop:
                after = trip.seconds[stop.index(hub)] - trip.seconds[0]
                for hour in ((trip.starts + after) // HOUR_S).astype(int).tolist():
                    counts[hour].update({n < hub for n in stop if n != hub})
    hours = sorted({*calls[0], *calls[1]})
    trains = {hour: [max(counts[hour].values(), default=0) for counts in calls] for hour in hours}
    hour = max(hours, key=lambda h: (all(trains[h]), sum(trains[h])), default=0)
    both = zip(trains.get(hour, (0, 0)), ways, strict=True)
    return hour, [max(math.ceil(count / directions), 1) for count, directions in both]


def _publisher(feed: Feed, agency: str, day: ServiceDay) -> Publisher:
    columns = ["agency_name", "agency_url", "agency_timezone"]
    agencies = feed.table("agency.txt", [], ["agency_id", *columns], needed=False)
    own = agencies[agencies.agency_id == agency] if len(agencies) > 1 else agencies
    name, url, timezone = own[columns].iloc[0] if len(own) else ("", "", "")
    return Publisher(name, url, timezone, day.first, day.last)
