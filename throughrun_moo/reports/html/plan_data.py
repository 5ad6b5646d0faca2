"""What a page's scripts need in order to show any of a set of plans, and their scenario."""

import shlex
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from throughrun_moo.domain.errors import option_for
from throughrun_moo.domain.operation import CAPS
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation, gravest_first
from throughrun_moo.domain.plans.records import MONEY, flat_records
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route, own_route
from throughrun_moo.reports.colours import extra_colours, line_colours
from throughrun_moo.reports.export.tables import route_cells
from throughrun_moo.reports.html.front import weighed_objectives
from throughrun_moo.reports.html.layout import layout_of
from throughrun_moo.reports.html.packing import compact, stepped_tables
from throughrun_moo.reports.tables.forms import form_for
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.impact import rounded_impact, tenths_saved
from throughrun_moo.reports.words.measures import MAIN_KEYS, measures_of
from throughrun_moo.study.answers.details import PlanDetails

PLAN_VIEW_SCRIPTS = (
    "unpack.js",
    "words.js",
    "track.js",
    "diagram.js",
    "loads.js",
    "map-lanes.js",
    "map-labels.js",
    "map.js",
    "impact.js",
    "command.js",
    "plan-view.js",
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
        "setting": _setting(details, has_detours=any(plan.detour_h for plan in plans)),
        "routes": [_route(network, route) for route in routes],
        "tables": stepped_tables(sums.tables(), sums.size),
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


def _impacts(details: PlanDetails) -> list[NDArray[np.signedinteger]]:
    """Each plan's stations and then its totals."""
    rows = [
        compact(np.array([*tenths_saved(impact), *rounded_impact(details.scenario, impact)]))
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


def _setting(details: PlanDetails, has_detours: bool) -> dict[str, Any]:
    """The network, the limits, the words and the commands. Stations go by their labels.

    Args:
        details: Of the plans on the page.
        has_detours: Whether some plan on the page has them.
    """
    scenario = details.scenario
    network = scenario.network
    measures = measures_of(scenario, details.baseline)
    weights = scenario.weights.by_key()
    weighed = weighed_objectives(scenario.weights.objectives, details.searched)
    layout = layout_of(network)
    places = np.column_stack([layout.places.real, layout.places.imag])
    return {
        "stations": list(map(network.shown, network.names)),
        "places": (places.round(3) + 0).tolist(),
        "isSchematic": layout.is_schematic,
        "sections": [[network.numbers[name] for name in ends] for ends in network.sections],
        "lines": _lines(details),
        "stationTrips": scenario.demand.trips.sum(axis=1).round(2).tolist(),
        "trips": float(scenario.demand.trips.sum()),
        "extraColours": extra_colours(network),
        "extrasNoun": wording.extras_noun(scenario),
        "baselineName": wording.baseline_name(scenario),
        "mostExtras": scenario.extra_allowed.most,
        "limit": scenario.operation.max_load_factor,
        "measures": [
            asdict(measure) | {"label": measure.label}
            for measure in measures
            if has_detours or measure.key != "detour_h"
        ],
        "mainFigures": [*MAIN_KEYS, "max_load_factor", *(MONEY if scenario.costs else ())],
        "objectives": [objective.key for objective in weighed],
        "optionalObjectives": [one.key for one in weighed if not one.usual_weight],
        "weights": [weights.get(objective.key, 0.0) for objective in weighed],
        "isByCost": scenario.least_cost,
        **_commands(scenario),
    }


def _commands(scenario: Scenario) -> dict[str, Any]:
    """Each of the `options` has its values, which the scripts quote for the shell."""
    flags = scenario.load_options
    options: dict[str, list[object]] = {
        flag: [value] for flag, value in zip(flags[::2], flags[1::2], strict=True)
    }
    if scenario.period:
        options["--period"] = [scenario.period.name]
    options |= {option_for(key): [value] for key, value in scenario.caps.items()}
    return {
        "source": shlex.quote(scenario.source),
        "options": options,
        "caps": {option_for(key): getattr(scenario.operation, key) for key in CAPS},
        "offers": form_for(scenario).offers,
    }


def _lines(details: PlanDetails) -> list[dict[str, Any]]:
    network = details.scenario.network
    found = []
    for line, colour in zip(network.lines, line_colours(network), strict=True):
        route = own_route(network, line)
        up_ways = details.up_ways[list(route.sections)].tolist()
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
