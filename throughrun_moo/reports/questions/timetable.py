"""What is said of a timetable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Ints
from throughrun_moo.reports.blocks import (
    Block,
    Group,
    Report,
    Section,
    Sentence,
    TextTable,
    Tone,
    in_terminal,
    on_page,
)
from throughrun_moo.reports.html import views
from throughrun_moo.reports.html.timetable import timetable_view
from throughrun_moo.reports.tables.services import ServiceColumns
from throughrun_moo.reports.words import timetable as words
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.timetable import TimetableResult
from throughrun_moo.timetable.values import Pattern, Timetable

_BRACKETS_NOTE = "The model's figures are in brackets."


def timetable_report(answer: TimetableResult) -> Report:
    """The plan, its tables, how it compares with the model, and what was checked."""
    timetable = answer.timetable
    scenario = answer.scenario
    lead = Sentence(words.lead_sentence(timetable), role="lead")
    tone: Tone = "doubt" if timetable.is_overloaded else "good"
    standing = Sentence(words.check_sentence(timetable), tone, "standing", is_tight=True)
    tables = _tables(timetable)
    findings = [on_page(Sentence("Against the model", role="title"))]
    findings += map(Sentence, words.findings(timetable))
    is_wide = len(timetable.patterns) > 1 and ServiceColumns(scenario, timetable.routes).is_wide
    body = Group([Group(tables), Group(findings, "sheet")], "part" if is_wide else "columns wide")
    blocks: list[Block] = [
        Section([lead, on_page(standing), body, in_terminal(standing)], "The timetable", "answer"),
        timetable_view(timetable),
        views.record_view(scenario, has_map=False),
    ]
    summary = replace(tables[0], note=f"{lead.text} {tables[0].note}")
    return scenario_report(answer, "timetable", blocks, summary)


def _tables(timetable: Timetable) -> list[TextTable]:
    """A plan service by service, with any holds; or a day period by period."""
    if len(timetable.patterns) > 1:
        return [_periods_table(timetable)]
    scenario = timetable.scenario
    (pattern,) = timetable.patterns
    holds = _holds_table(scenario, pattern)
    return [_services_table(scenario, pattern), *([holds] if holds.rows else [])]


def _periods_table(timetable: Timetable) -> TextTable:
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
    return TextTable(headings, rows, "Period by period", f"{columns.key} {_BRACKETS_NOTE}")


def _services_table(scenario: Scenario, pattern: Pattern) -> TextTable:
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
    return TextTable(headings, rows, "The repeating hour", _BRACKETS_NOTE)


def _trunk_rows(scenario: Scenario, pattern: Pattern) -> Iterator[list[str]]:
    """For services that share track."""
    labels = {route.name: route.label(scenario.network) for route in pattern.evaluation.routes}
    for names, gaps in pattern.trunk_gaps_s.items():
        together = " + ".join(labels[name] for name in names)
        yield [together, str(len(gaps[0])), _range(gaps), "", "", ""]


def _holds_table(scenario: Scenario, pattern: Pattern) -> TextTable:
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
    return TextTable(headings, rows, "Trains that are held", left=2)


def _fullness(real: float, modelled: float) -> str:
    return f"{100 * real:.0f} ({100 * modelled:.0f})"


def _range(seconds: Sequence[Ints]) -> str:
    """The least and the most of some lengths of time."""
    every = np.concatenate(seconds)
    return " to ".join(f"{one // 60}:{one % 60:02}" for one in sorted({every.min(), every.max()}))
