"""Results as JSON and CSV, for other programs. Here each scenario's format finds its writer."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.export import format1, format2
from throughrun_moo.reports.export.fields import Document, envelope, format_of
from throughrun_moo.study.check import Check
from throughrun_moo.study.result import Result


class _Writer(NamedTuple):
    result: Callable[[Result], Document]
    check: Callable[[Check], Document]


_WRITERS = {
    1: _Writer(format1.result_document, format1.check_document),
    2: _Writer(format2.result_document, format2.check_document),
}


def result_document(result: Result) -> Document:
    """A plan or a front, as JSON."""
    return _WRITERS[result.format].result(result)


def check_document(checkup: Check) -> Document:
    """How a scenario is understood, as JSON."""
    return _WRITERS[checkup.format].check(checkup)


def opening(
    command: str, scenario: Scenario, routes: Iterable[Route], warnings: Sequence[str]
) -> Document:
    """The fields that open a document about a scenario. Only format 2 lists the routes."""
    if format_of(scenario) == 1:
        return envelope(command, scenario, warnings)
    return format2.opening(command, scenario, routes, warnings)
