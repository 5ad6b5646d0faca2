"""What a page's scripts need in order to show any of a set of plans."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from throughrun_moo.domain.plans.evaluation import Evaluation, Violation, gravest_first
from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.export.tables import route_cells
from throughrun_moo.reports.html.packing import stepped_tables
from throughrun_moo.reports.html.setting import setting_of
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.impact import rounded_impact, tenths_saved
from throughrun_moo.study.details import PlanDetails

PLAN_VIEW_SCRIPTS = (
    *("unpack.js", "words.js", "track.js", "diagram.js", "loads.js"),
    *("map-lanes.js", "map-labels.js", "map.js", "impact.js", "command.js", "plan-view.js"),
)

_Services = list[tuple[int, ...]]
"""The route's number, the frequency, the cars and the trains of each service of a plan."""


def plan_data(details: PlanDetails, groups: Mapping[str, Sequence[Evaluation]]) -> dict[str, Any]:
    """The network, and some plans on it with their routes, their loads and who gains.

    Args:
        details: Of the plans of all the groups, in their order.
        groups: Lists of plans, which the scripts get under the same names.
    """
    network = details.scenario.network
    plans = details.plans
    sums = details.load_sums
    routes: dict[Route, int] = {}
    services = [_services(plan, routes) for plan in plans]
    violations = [tuple(_violation(network, one) for one in gravest_first(plan)) for plan in plans]
    return {
        "setting": setting_of(details, has_detours=any(plan.detour_h for plan in plans)),
        "routes": [_route(network, route) for route in routes],
        "tables": stepped_tables(sums.tables),
        "records": {name: _records(network, group) for name, group in groups.items()},
        "plans": {
            "services": services,
            "violations": violations,
            "table": sums.table_numbers,
            "weights": sums.weights.tolist(),
            "impact": _impacts(details),
        },
    }


def _services(plan: Evaluation, routes: dict[Route, int]) -> _Services:
    """New routes join `routes`."""
    return [
        (routes.setdefault(route, len(routes)), *size, trains)
        for route, size, trains in zip(plan.routes, plan.sizes, plan.trains, strict=False)
    ]


def _impacts(details: PlanDetails) -> list[list[int]]:
    """Each plan's stations and then its totals."""
    rows = [
        [*tenths_saved(impact), *rounded_impact(details.scenario, impact)]
        for impact in details.impacts
    ]
    return [rows[number] for number in details.impact_numbers]


def _records(network: Network, plans: Sequence[Evaluation]) -> dict[str, Any]:
    """The rows of `--csv`. JavaScript cannot tell 1.0 from 1, so the floats are named."""
    records = flat_records(network, plans)
    return {
        "count": len(records),
        "columns": {key: [row[key] for row in records] for key in records[0]},
        "floats": [key for key, value in records[0].items() if isinstance(value, float)],
    }


def _violation(network: Network, violation: Violation) -> tuple[Hashable, ...]:
    if not (violation.is_overload and violation.section):
        return (violation.message,)
    return violation.message, violation.service_name, tuple(map(network.shown, violation.section))


def _route(network: Network, route: Route) -> dict[str, Any]:
    cells = route_cells(network, route)
    return {
        "name": route.name,
        "label": route.label(network),
        "kind": route.kind,
        "stations": [network.numbers[name] for name in route.stations],
        "sections": route.sections,
        "span": wording.route_words(network, route),
        "between": wording.route_words(network, route, "between {} and {}"),
        "cells": cells,
    }
