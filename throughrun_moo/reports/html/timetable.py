"""The timetable's page."""

from typing import Any

from throughrun_moo.domain.network import Network
from throughrun_moo.reports import timetable_wording as words
from throughrun_moo.reports.colours import service_colours
from throughrun_moo.reports.export.timetable import train_names, trip_names
from throughrun_moo.reports.html.pages import scenario_values
from throughrun_moo.reports.html.render import render
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.values import Timetable


def timetable_page(timetable: Timetable, warnings: list[str]) -> str:
    """A time-distance diagram for each line, and each station's departures.

    Args:
        timetable: A checked one.
        warnings: They follow the scenario's own.
    """
    scenario = timetable.scenario
    network = scenario.network
    values = scenario_values(scenario, [])
    values |= {"warnings": [*scenario.warnings, *warnings], "baseline_caveat": ""}
    data = {
        "lines": _lines(network),
        "interchanges": list(map(network.shown, _interchanges(network))),
        "services": _services(timetable),
        "courses": [_course(timetable, course) for course in timetable.courses],
        "trips": _trips(timetable),
        "figures": {},
    }
    return render(
        "timetable.html",
        ["timetable.js"],
        data,
        plots={},
        lines=[network.label(line.name) for line in network.lines],
        sentence=words.lead_sentence(timetable),
        verdict=words.check_sentence(timetable),
        findings=words.findings(timetable),
        sheets=words.sheets(timetable),
        **values,
    )


def _lines(network: Network) -> list[dict[str, Any]]:
    """Each line's stations, with their km from its first."""
    return [
        {
            "name": network.label(line.name),
            "stations": [
                [network.shown(one.name), abs(one.km - line.stations[0].km)]
                for one in line.stations
            ],
        }
        for line in network.lines
    ]


def _interchanges(network: Network) -> list[str]:
    return [name for name in network.names if sum(name in line.names for line in network.lines) > 1]


def _services(timetable: Timetable) -> list[dict[str, Any]]:
    network = timetable.scenario.network
    colours = service_colours(network, (route.name for route in timetable.routes))
    return [
        {"name": network.label(route.name), "kind": route.kind, "colour": colours[route.name]}
        for route in timetable.routes
    ]


def _course(timetable: Timetable, course: Course) -> dict[str, Any]:
    """Its `tracks` give, for each section, the first line that lists it and 0 for up or 1."""
    network = timetable.scenario.network
    names = [route.name for route in timetable.routes]
    lines = [network.section_lines[section][0] for section in course.route.sections]
    return {
        "service": names.index(course.service),
        "stations": list(map(network.shown, course.stations)),
        "seconds": course.seconds,
        "tracks": list(zip(lines, course.route.ways(network), strict=True)),
    }


def _trips(timetable: Timetable) -> list[list[object]]:
    named = zip(timetable.trips, trip_names(timetable), train_names(timetable), strict=True)
    return [
        [timetable.courses.index(trip.course), trip.departure_s, trip.cars, name, train]
        for trip, name, train in named
    ]
