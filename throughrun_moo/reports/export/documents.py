"""Results as JSON and CSV, for other programs. Here each scenario's format finds its writer."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.across import Across
from throughrun_moo.reports.checkup import Checkup
from throughrun_moo.reports.export import format1, format2
from throughrun_moo.reports.export.fields import Document, envelope, format_of
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.study.result import Result


class _Writer(NamedTuple):
    result: Callable[[Result, Across | None], Document]
    check: Callable[[Checkup], Document]


_WRITERS = {
    1: _Writer(format1.result_document, format1.check_document),
    2: _Writer(format2.result_document, format2.check_document),
}


def result_document(result: Result, across: Across | None = None) -> Document:
    """A plan or a front, as JSON.

    Args:
        result: Of either model.
        across: The trials of its plan on other demands, if any were made.
    """
    return _WRITERS[format_of(result.scenario)].result(result, across)


def check_document(checkup: Checkup) -> Document:
    """How a scenario is understood, as JSON."""
    return _WRITERS[format_of(checkup.scenario)].check(checkup)


def opening(command: str, scenario: Scenario, routes: Iterable[Route]) -> Document:
    """The fields that open a document about a scenario. Only format 2 lists the routes."""
    if format_of(scenario) == 1:
        return envelope(command, scenario)
    return format2.opening(command, scenario, routes)


def plans_csv(result: Result) -> str:
    """A row for each plan."""
    records = flat_records(result.scenario.network, result.plans)
    return csv_text([records[0].keys(), *(row.values() for row in records)])
