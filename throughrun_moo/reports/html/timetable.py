"""The views of a timetable's page, with the data for their scripts."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route, own_route
from throughrun_moo.reports.blocks import View
from throughrun_moo.reports.colours import service_colours
from throughrun_moo.timetable.names import fullest_trip, train_names, trip_names
from throughrun_moo.timetable.values import Timetable, Trip

_SCRIPTS = [
    "timetable-data.js",
    "timetable-pointer.js",
    "timetable-diagram.js",
    "timetable-boards.js",
]


def timetable_view(timetable: Timetable) -> View:
    """A time-distance diagram of any corridor, and each station's departures."""
    values = {"is_overloaded": bool(timetable.overloaded_trips)}
    return View("timetable.html", values, _SCRIPTS, partial(_data, timetable))


def _data(timetable: Timetable) -> dict[str, Any]:
    scenario = timetable.scenario
    network = scenario.network
    corridors = [own_route(network, line) for line in network.lines]
    corridors += [route for route in timetable.routes if route.kind == "through"]
    trips = timetable.trips
    named, _ = fullest_trip(timetable)  # which may lie outside the time asked for
    fullest = max(trips, key=lambda trip: (trip.slot == named.slot, trip.max_load_factor))
    stop = fullest.passengers.index(max(fullest.passengers))
    route = fullest.course.route
    shared = [
        (route.sections[stop] in one.track, len(one.track & route.track)) for one in corridors
    ]
    return {
        "corridors": [_corridor(network, route) for route in corridors],
        "fullest": {
            "trip": trips.index(fullest),
            "stop": stop,
            "corridor": shared.index(max(shared)),
        },
        "interchanges": list(map(network.shown, _interchanges(network))),
        "services": _services(timetable),
        "limit": scenario.operation.train_load_limit,
        **_trips(timetable),
    }


def _corridor(network: Network, route: Route) -> dict[str, Any]:
    """A line, or the route of a service that runs from one onto another."""
    return {
        "name": route.label(network),
        "isLine": route.kind == "own",
        "km": np.cumsum([0, *network.section_km[list(route.sections)]]).tolist(),
        **_track(network, route),
    }


def _track(network: Network, route: Route) -> dict[str, Sequence[object]]:
    return {
        "stations": list(map(network.shown, route.stations)),
        "sections": route.sections,
        "skips": list(map(network.shown, route.skipped)),
    }


def _interchanges(network: Network) -> list[str]:
    """The stations at which lines meet or part."""
    lines_at = defaultdict(set)
    for ends, lines in zip(network.sections, network.section_lines, strict=True):
        for station in ends:
            lines_at[station].add(tuple(lines))
    return [name for name in network.names if len(lines_at[name]) > 1]


def _services(timetable: Timetable) -> list[dict[str, Any]]:
    network = timetable.scenario.network
    colours = service_colours(network, (route.name for route in timetable.routes))
    return [
        {
            "name": route.label(network),
            "isNamedByEnds": route.is_named_by_ends,
            "kind": route.kind,
            "colour": colours[route.name],
        }
        for route in timetable.routes
    ]


def _trips(timetable: Timetable) -> dict[str, Any]:
    """The courses; the different `slots`; and the trips, each of which repeats one of those."""
    network = timetable.scenario.network
    courses = timetable.courses
    slots = dict.fromkeys(trip.slot for trip in timetable.trips)
    numbers = {slot: number for number, slot in enumerate(slots)}
    named = zip(timetable.trips, trip_names(timetable), train_names(timetable), strict=True)
    return {
        "courses": [
            {"service": run // 2, "seconds": course.seconds, **_track(network, course.route)}
            for run, course in enumerate(courses)
        ],
        "slots": [{"course": courses.index(slot.course), **_slot(slot)} for slot in slots],
        "trips": [[numbers[trip.slot], trip.departure_s, *names] for trip, *names in named],
    }


def _slot(trip: Trip) -> dict[str, Any]:
    loads = [count / trip.places for count in trip.passengers]
    return {"cars": trip.cars, "holds": trip.holds_s, "loads": loads}
