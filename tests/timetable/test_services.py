"""Timetables of plans that are given as lists of services."""

from dataclasses import replace

import pytest

from tests.cases import tiny, with_periods
from tests.reports.page_reading import data_of
from tests.timetable.cases import answer_of, timetable_of
from throughrun_moo import InputError, Network, Plan, Service
from throughrun_moo.reports.colours import extra_colours, line_colours
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.timetable import call_rows, timetable_document

HOUR = 3600
PLAN = Plan(7, 5, 3, "V", "E", 2, 1, 2)


def with_line_names(scenario, *names):
    lines = zip(scenario.network.lines, names, strict=True)
    return replace(scenario, network=Network([replace(line, name=name) for line, name in lines]))


def test_services_in_any_order_give_the_timetable_of_their_plan():
    services = [Service("Link", 3, 2, ["E", "V"]), Service("B", 5, 1), Service("A", 7, 2)]
    listed = timetable_of(tiny(), [services], 0, HOUR)
    planned = timetable_of(tiny(), [PLAN], 0, HOUR)
    assert len(listed.trips) == 2 * (7 + 5 + 3)
    assert csv_text(call_rows(listed)) == csv_text(call_rows(planned))
    assert timetable_document(answer_of(listed)) == timetable_document(answer_of(planned))


@pytest.mark.parametrize("names", [("Through", "B"), ("b", "a")])
def test_a_lines_name_is_not_taken_for_another_service(names):
    renamed = timetable_of(with_line_names(tiny(), *names), [PLAN], 0, HOUR)
    usual = timetable_of(tiny(), [PLAN], 0, HOUR)
    assert csv_text(call_rows(renamed)) == csv_text(call_rows(usual))
    assert (
        timetable_document(answer_of(renamed))["patterns"]
        == timetable_document(answer_of(usual))["patterns"]
    )


def test_format_1_lists_a_service_in_a_period_that_does_not_run_it():
    scenario = with_periods(tiny(car_capacity=900), (1, 1))
    timetable = timetable_of(scenario, [Plan.independent(6, 5, 1, 1), PLAN], 0, 24 * HOUR)
    apart, joined = timetable_document(answer_of(timetable))["patterns"]
    # Apart, the lines take 40 and 30 minutes round, and run every 10 and 12.
    assert apart["trains"] == apart["model_trains"] == {"a": 4, "b": 3, "through": 0}
    assert joined["trains"]["through"] > 0


def test_a_service_keeps_its_route_all_day():
    plans = [PLAN, replace(PLAN, from_station="W")]
    with pytest.raises(InputError, match="different through routes"):
        timetable_of(with_periods(tiny(), (1, 1)), plans, 0, 24 * HOUR)


def test_the_page_has_the_colours_of_the_other_pages():
    scenario = with_line_names(tiny(), "Green", "Yellow")
    page = answer_of(timetable_of(scenario, [PLAN], 0, HOUR)).to_html()
    data = data_of(page)
    wanted = [*line_colours(scenario.network), extra_colours(scenario.network)[0]]
    assert [service["colour"] for service in data["services"]] == wanted
