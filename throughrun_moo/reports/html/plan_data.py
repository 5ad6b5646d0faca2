"""What a page's scripts need in order to show any of a set of plans."""

import shlex
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from throughrun_moo.domain.evaluation import Evaluation, Violation
from throughrun_moo.domain.network import Network
from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.domain.records import flat_records
from throughrun_moo.domain.routes import Route, own_route
from throughrun_moo.model.evaluator import Evaluator
from throughrun_moo.reports import wording
from throughrun_moo.reports.export.services import route_cells
from throughrun_moo.reports.html.colours import extra_colours, line_colours
from throughrun_moo.reports.html.packing import DIGITS, packed_columns, packed_tables

PLAN_VIEW_SCRIPTS = (
    "unpack.js",
    "words.js",
    "track.js",
    "diagram.js",
    "loads.js",
    "command.js",
    "plan-view.js",
)


def plan_data(evaluator: Evaluator, groups: Mapping[str, Sequence[Evaluation]]) -> dict[str, Any]:
    """The network, and some plans on it with their routes and loads.

    Args:
        evaluator: Of the plans' scenario.
        groups: Lists of plans, which the scripts get under the same names.
    """
    network = evaluator.scenario.network
    plans = [plan for group in groups.values() for plan in group]
    sums = evaluator.load_sums(plans)
    routes: dict[Route, int] = {}
    services = [_services(plan, routes) for plan in plans]
    return {
        "digits": DIGITS,
        "setting": _setting(evaluator, plans),
        "routes": [_route(network, route) for route in routes],
        "tables": packed_tables(sums.tables),
        "records": {name: _records(network, group) for name, group in groups.items()},
        "services": packed_columns(_numbered(list(zip_longest(*services)))),
        "weights": packed_columns(_numbered(sums.weights.T.tolist())),
        "plans": packed_columns(
            {
                "table": sums.table_numbers,
                "violations": [tuple(map(_violation, plan.violations)) for plan in plans],
            }
        ),
    }


def _numbered(columns: Sequence[Sequence[Hashable]]) -> dict[str, Sequence[Hashable]]:
    return {str(number): column for number, column in enumerate(columns)}


def _services(plan: Evaluation, routes: dict[Route, int]) -> list[tuple[int, ...]]:
    """The route's number, frequency, cars and trains of each. New routes join `routes`."""
    return [
        (routes.setdefault(route, len(routes)), *size, trains)
        for route, size, trains in zip(plan.routes, plan.sizes, plan.trains, strict=False)
    ]


def _records(network: Network, plans: Sequence[Evaluation]) -> dict[str, Any]:
    """The rows of `--csv`. JavaScript cannot tell 1.0 from 1, so the floats are named."""
    records = flat_records(network, plans)
    return {
        "count": len(records),
        "columns": packed_columns({key: [row[key] for row in records] for key in records[0]}),
        "floats": [key for key, value in records[0].items() if isinstance(value, float)],
    }


def _violation(violation: Violation) -> tuple[Hashable, ...]:
    place = (violation.service_name, violation.section) if violation.is_overload else ()
    return violation.message, *place


def _route(network: Network, route: Route) -> dict[str, Any]:
    cells = route_cells(network, route)
    is_found_by_ends = cells["from"] and not (cells["via"] or cells["line"])
    return {
        "name": route.name,
        "label": network.label(route.name),
        "kind": route.kind,
        "stations": [network.numbers[name] for name in route.stations],
        "sections": route.sections,
        "span": wording.route_words(network, route),
        "between": wording.route_words(network, route, "between {} and {}"),
        "cells": cells,
        "option": shlex.join(["--through", *route.ends]) if is_found_by_ends else None,
    }


def _setting(evaluator: Evaluator, plans: Sequence[Evaluation]) -> dict[str, Any]:
    scenario = evaluator.scenario
    has_detours = any(plan.detour_h for plan in plans)
    measures = [m for m in wording.MEASURES.values() if has_detours or m.key != "detour_h"]
    command = [shlex.join(["throughrun-moo", "evaluate", scenario.source])]
    if scenario.load_options:
        command.append(shlex.join(scenario.load_options))
    if scenario.period:
        command.append(shlex.join(["--period", scenario.period.name]))
    return {
        "stations": scenario.network.names,
        "lines": _lines(evaluator),
        "extraColours": extra_colours(scenario.network),
        "extrasNoun": wording.extras_noun(scenario),
        "mostExtras": scenario.extra_allowed.most,
        "limit": scenario.operation.max_load_factor,
        "measures": [asdict(measure) | {"label": measure.label} for measure in measures],
        "objectives": [objective.key for objective in OBJECTIVES],
        "weights": scenario.weights,
        "command": command,
    }


def _lines(evaluator: Evaluator) -> list[dict[str, Any]]:
    network = evaluator.scenario.network
    found = []
    for line, colour in zip(network.lines, line_colours(network), strict=True):
        route = own_route(network, line)
        up_ways = evaluator.up_ways[list(route.sections)].tolist()
        found.append(
            {
                "name": line.name,
                "label": network.label(line.name),
                "colour": colour,
                "stations": [network.numbers[name] for name in line.names],
                "sections": route.sections,
                "isRing": line.is_ring,
                "isListedUp": up_ways == route.ways(network),
            }
        )
    return found
