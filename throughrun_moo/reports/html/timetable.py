"""The timetable's page."""

from throughrun_moo.model.paper_rule.limits import service_names
from throughrun_moo.reports.export.timetable import train_names, trip_names
from throughrun_moo.reports.html.figures import SERVICE_COLOURS
from throughrun_moo.reports.html.pages import scenario_values
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.timetable_wording import check_sentence, findings, lead_sentence, sheets
from throughrun_moo.timetable.values import Timetable


def timetable_page(timetable: Timetable, warnings: list[str]) -> str:
    scenario = timetable.scenario
    courses = [course for pair in timetable.courses for course in pair]
    trips = zip(timetable.trips, trip_names(timetable), train_names(timetable), strict=True)
    data = {
        "services": service_names(scenario),
        "colours": SERVICE_COLOURS,
        "junction": scenario.pair.junction,
        "lines": [
            [[s.name, abs(s.km - line.stations[0].km)] for s in line.stations]
            for line in scenario.pair.lines
        ],
        "courses": [vars(course) for course in courses],
        "trips": [
            [courses.index(t.course), t.departure_s, t.cars, name, train]
            for t, name, train in trips
        ],
        "figures": {},
    }
    return render(
        "timetable.html",
        ["timetable.js"],
        data,
        plots={},
        lines=service_names(scenario)[:2],
        sentence=lead_sentence(timetable),
        verdict=check_sentence(timetable),
        findings=findings(timetable),
        sheets=sheets(timetable),
        **scenario_values(scenario, []) | {"warnings": [*scenario.warnings, *warnings]},
    )
