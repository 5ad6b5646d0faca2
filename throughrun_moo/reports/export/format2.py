"""The writer of format 2, in which a plan is a list of services with named routes."""

from collections.abc import Iterable

from throughrun_moo.domain.result import Result
from throughrun_moo.domain.routes import Route
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.across import Across
from throughrun_moo.reports.export.fields import Document, envelope, result_fields
from throughrun_moo.reports.naming import routes_in, with_distinct_names

_LARGEST_SAFE_INTEGER = 2**53 - 1


def result_document(result: Result, across: Across | None) -> Document:
    """A plan or a front."""
    result = with_distinct_names(result)
    return {
        **_opening(result.kind, result.scenario, routes_in(result)),
        "best_independent_proven": result.independent_proven,
        **result_fields(result, across),
        "search_space": _portable(result.search_space),
    }


def _opening(command: str, scenario: Scenario, routes: Iterable[Route]) -> Document:
    """The envelope, and the route of every service that the document names."""
    by_name: dict[str, Route] = {}
    for route in routes:
        by_name.setdefault(route.name, route)
    opening = envelope(command, scenario)
    opening["scenario"]["options"] = list(scenario.load_options)
    return opening | {
        "model": scenario.model,
        "routes": {name: list(route.stations) for name, route in by_name.items()},
        "route_lines": {name: route.line for name, route in by_name.items() if route.line},
    }


def _portable(count: int | None) -> float | None:
    """A count, as a float where it is too large for the integers of other programs."""
    return float(count) if count and count > _LARGEST_SAFE_INTEGER else count
