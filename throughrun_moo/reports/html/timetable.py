"""The timetable's page."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route, own_route
from throughrun_moo.reports.colours import service_colours
from throughrun_moo.reports.html.pages import scenario_values
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.questions.timetable import sheets
from throughrun_moo.reports.service_columns import ServiceColumns
from throughrun_moo.reports.words import timetable as words
from throughrun_moo.study.details import ScenarioAnswer
from throughrun_moo.timetable.names import train_names, trip_names
from throughrun_moo.timetable.values import Timetable, Trip

_SCRIPTS = ["timetable-data.js", "timetable-diagram.js", "timetable-boards.js"]


def timetable_page(timetable: Timetable, warnings: list[str]) -> str:
    """A time-distance diagram of any corridor, and each station's departures.

    Args:
        timetable: A checked one.
        warnings: Those about its input, and its own.
    """
    scenario = timetable.scenario
    network = scenario.network
    answer = ScenarioAnswer()
    answer.scenario = scenario
    vars(answer)["warnings"] = warnings
    values = scenario_values(answer, []) | {"baseline_caveat": ""}
    corridors = [own_route(network, line) for line in network.lines]
    corridors += [route for route in timetable.routes if route.kind == "through"]
    fullest = timetable.fullest_pattern.fullest.course.route
    data = {
        "corridors": [_corridor(network, route) for route in corridors],
        "fullestCorridor": int(np.argmax([len(one.track & fullest.track) for one in corridors])),
        "interchanges": list(map(network.shown, _interchanges(network))),
        "services": _services(timetable),
        "limit": scenario.operation.train_load_limit,
        **_trips(timetable),
        "figures": {},
    }
    return render(
        "timetable.html",
        _SCRIPTS,
        data,
        plots={},
        sentence=words.lead_sentence(timetable),
        verdict=words.check_sentence(timetable),
        is_overloaded=timetable.is_overloaded,
        findings=words.findings(timetable),
        sheets=sheets(timetable),
        is_wide=len(timetable.patterns) > 1 and ServiceColumns(scenario, timetable.routes).is_wide,
        **values,
    )


def _corridor(network: Network, route: Route) -> dict[str, Any]:
    """A line, or the route of a service that runs from one onto another."""
    return {
        "name": route.label(network),
        "isLine": route.kind == "own",
        "km": np.cumsum([0, *network.section_km[list(route.sections)]]).tolist(),
        **_track(network, route),
    }


def _track(network: Network, route: Route) -> dict[str, Sequence[object]]:
    return {"stations": list(map(network.shown, route.stations)), "sections": route.sections}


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
        {"name": route.label(network), "kind": route.kind, "colour": colours[route.name]}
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
