"""Small feeds, written from a few words, and what `init` makes of them."""

import csv
import tomllib
from collections import Counter, defaultdict
from itertools import accumulate, pairwise
from math import dist
from pathlib import Path

from throughrun_moo import load_scenario
from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.plans.plan import routed_plan
from throughrun_moo.domain.scenario import WEEK

KM = 0.00899322  # degrees, at the equator

# km east and north. A to E is a street; F and G, H and I lie off its middle; P to S is a square.
TOWN = {
    **{name: (east, 0) for east, name in enumerate("ABCDE")},
    **{"F": (2, 1), "G": (2, 2), "H": (2, -1), "I": (2, -2)},
    **{"P": (6, 0), "Q": (8, 0), "R": (8, 2), "S": (6, 2)},
}


class Feed:
    """Trains run at 30 km/h, on weekdays of January 2026 unless a trip says otherwise."""

    def __init__(self, **more_stops):
        self.places = TOWN | more_stops
        self.tables = defaultdict(list)
        self.stop_cells = defaultdict(dict)
        self.route_cells = defaultdict(dict)
        self.add("agency", agency_name="Metro", agency_url="https://example.org")
        self.calendar("wk", "1111100", "20260101", "20260131")

    def add(self, table, **cells):
        self.tables[table].append(cells)
        return self

    def calendar(self, service, days, start, end):
        week = dict(zip(WEEK, days, strict=True))
        return self.add("calendar", service_id=service, **week, start_date=start, end_date=end)

    def stop(self, stop, at=None, **cells):
        if at:
            self.places[stop] = at
        self.stop_cells[stop] |= cells
        return self

    def route(self, route, **cells):
        self.route_cells[route] |= cells
        return self

    def shape(self, shape, points):
        for number, point in enumerate(points):
            east, north = self.places.get(point, point)
            place = {"shape_pt_lat": north * KM, "shape_pt_lon": east * KM}
            self.add("shapes", shape_id=shape, shape_pt_sequence=number, **place)
        return self

    def trip(self, route, stops, hourly=6, hours=(7, 10), at=None, minutes=None, calls=(), **cells):
        """One direction, by frequencies.txt; or with `at`, one train at that minute of the day."""
        stops = stops.split() if " " in stops else list(stops)
        trip = cells.pop("trip_id", f"t{len(self.tables['trips'])}")
        self.route(route).add(
            "trips", **{"route_id": route, "service_id": "wk", "trip_id": trip} | cells
        )
        minutes = minutes or [2 * dist(self.places[a], self.places[b]) for a, b in pairwise(stops)]
        for n, minute in enumerate(accumulate(minutes, initial=at or 0)):
            time = clock(round(60 * minute), full=True)
            call = {"stop_id": stops[n], "arrival_time": time, "departure_time": time}
            self.add("stop_times", trip_id=trip, stop_sequence=n, **call | dict(calls).get(n, {}))
        if at is None:
            start, end = (clock(round(3600 * hour), full=True) for hour in hours)
            span = {"start_time": start, "end_time": end}
            self.add("frequencies", trip_id=trip, **span, headway_secs=3600 // hourly)
        return self

    def line(self, route, stops, hourly=6, minutes=(), **options):
        """Both directions."""
        back = " ".join(stops.split()[::-1]) if " " in stops else stops[::-1]
        self.trip(route, stops, hourly, minutes=minutes, direction_id=0, **options)
        return self.trip(route, back, hourly, minutes=minutes[::-1], direction_id=1, **options)

    def write(self, folder="feed"):
        stops = [
            {"stop_id": stop, "stop_name": stop, "stop_lat": north * KM, "stop_lon": east * KM}
            | self.stop_cells[stop]
            for stop, (east, north) in self.places.items()
        ]
        routes = [{"route_id": r, "route_type": 1} | own for r, own in self.route_cells.items()]
        Path(folder).mkdir(exist_ok=True)
        for name, rows in (self.tables | {"stops": stops, "routes": routes}).items():
            with Path(folder, f"{name}.txt").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row))
                writer.writeheader()
                writer.writerows(rows)
        return folder


class Drafted:
    """What `init` says and writes, read back as any scenario is."""

    def __init__(self, run, feed, *options, folder="new"):
        path = feed.write() if isinstance(feed, Feed) else feed
        self.said = run("init", folder, "--gtfs", path, *options).words
        self.text = Path(folder, "scenario.toml").read_text(encoding="utf-8")
        self.keys = tomllib.loads(self.text)
        self.reloaded = lambda: load_scenario(folder)
        self.scenario = self.reloaded()
        self.network = self.scenario.network
        self.running = routed_plan(self.network, self.scenario.baseline)

    @property
    def lines(self):
        """Each line's stations, run together."""
        return {line.name: "".join(line.names) for line in self.network.lines}

    @property
    def services(self):
        """Trains an hour: of own services by name, and of the others by their stations."""
        return {
            route.name if route.kind == "own" else "".join(route.stations): service.frequency
            for service, route in self.running
        }

    @property
    def trains(self):
        """An hour each way, between each two stations."""
        counts = Counter()
        for service, route in self.running:
            for ends in pairwise(route.stations):
                counts[frozenset(ends)] += service.frequency
        return counts

    @property
    def shared(self):
        """The sections that several lines share, each as its two stations."""
        pairs = zip(self.network.sections, self.network.section_lines, strict=True)
        return {"".join(sorted(ends)) for ends, lines in pairs if len(lines) > 1}
