"""A timetable's tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Ints
from throughrun_moo.reports.blocks import Table
from throughrun_moo.reports.service_columns import ServiceColumns
from throughrun_moo.timetable.values import Pattern, Timetable

_BRACKETS_NOTE = "The model's figures are in brackets."


def sheets(timetable: Timetable) -> list[Table]:
    """A plan service by service, with any holds; or a day period by period."""
    if len(timetable.patterns) > 1:
        return [_periods_sheet(timetable)]
    scenario = timetable.scenario
    (pattern,) = timetable.patterns
    holds = _holds_sheet(scenario, pattern)
    return [_services_sheet(scenario, pattern), *([holds] if holds.rows else [])]


def _periods_sheet(timetable: Timetable) -> Table:
    columns = ServiceColumns(timetable.scenario, timetable.routes)
    rows = []
    for pattern in timetable.patterns:
        modelled = pattern.evaluation
        row = [
            pattern.period.title if pattern.period else "",
            columns.cell({service.name: service.frequency for service in modelled.services}),
            str(pattern.fleet_trains) if columns.is_wide else columns.cell(pattern.trains),
            f"{pattern.fleet_cars} ({modelled.fleet_cars})",
            _fullness(pattern.fullest.max_load_factor, modelled.max_load_factor),
            f"{pattern.wait_h:,.0f} ({modelled.wait_h:,.0f})",
        ]
        rows.append(row)
    headings = [
        "Period",
        f"Trains/h\n{columns.heading}",
        "Trains\nneeded",
        "Cars\nneeded",
        "Fullest\ntrain, %",
        "Waiting, h\neach hour",
    ]
    return Table("Period by period", f"{columns.key} {_BRACKETS_NOTE}", headings, rows)


def _services_sheet(scenario: Scenario, pattern: Pattern) -> Table:
    rows = []
    for service in pattern.evaluation.services:
        own = [trip for trip in pattern.trips if trip.course.service == service.name]
        gaps = [gaps for course, gaps in pattern.gaps_s.items() if course.service == service.name]
        trains = pattern.trains[service.name]
        row = [
            service.route.label(scenario.network),
            str(service.frequency),
            _range(gaps),
            _fullness(max(trip.max_load_factor for trip in own), service.max_load_factor),
            f"{trains} ({service.trains})",
            f"{trains * service.cars} ({service.trains * service.cars})",
        ]
        rows.append(row)
    rows += _trunk_rows(scenario, pattern)
    headings = ["Service", "Trains\nan hour", "Gaps,\nmin:s", "Fullest\ntrain, %"]
    headings += ["Trains\nneeded", "Cars\nneeded"]
    return Table("The repeating hour", _BRACKETS_NOTE, headings, rows)


def _trunk_rows(scenario: Scenario, pattern: Pattern) -> Iterator[list[str]]:
    """For services that share track."""
    labels = {route.name: route.label(scenario.network) for route in pattern.evaluation.routes}
    for names, gaps in pattern.trunk_gaps_s.items():
        together = " + ".join(labels[name] for name in names)
        yield [together, str(len(gaps[0])), _range(gaps), "", "", ""]


def _holds_sheet(scenario: Scenario, pattern: Pattern) -> Table:
    network = scenario.network
    holds_s = defaultdict(list)
    for trip in pattern.trips:
        for station, hold_s in zip(trip.course.stations, trip.holds_s, strict=True):
            if hold_s:
                holds_s[trip.course, station].append(hold_s)
    rows = [
        [
            f"{course.route.label(network)}, {course.direction}",
            network.shown(station),
            str(len(own)),
            _range([np.array(own)]),
        ]
        for (course, station), own in holds_s.items()
    ]
    headings = ["Service", "Station", "Trains an hour", "Held, min:s"]
    return Table("Trains that are held", "", headings, rows, left=2)


def _fullness(real: float, modelled: float) -> str:
    return f"{100 * real:.0f} ({100 * modelled:.0f})"


def _range(seconds: Sequence[Ints]) -> str:
    """The least and the most of some lengths of time."""
    every = np.concatenate(seconds)
    return " to ".join(f"{one // 60}:{one % 60:02}" for one in sorted({every.min(), every.max()}))
