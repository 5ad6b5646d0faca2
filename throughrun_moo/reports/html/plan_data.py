"""What a page's scripts need in order to show any of a set of plans, and their scenario."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from throughrun_moo.domain.errors import option_for, options_for
from throughrun_moo.domain.operation import CAPS
from throughrun_moo.domain.plans.changes import Change
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.records import MONEY, flat_records
from throughrun_moo.domain.plans.services import through_name
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.colours import extra_colours, line_colours
from throughrun_moo.reports.export.files import file_stem
from throughrun_moo.reports.export.tables import route_cells
from throughrun_moo.reports.html.front import weighed_objectives
from throughrun_moo.reports.html.layout import layout_of
from throughrun_moo.reports.html.packing import compact, packed, stepped_table
from throughrun_moo.reports.tables.forms import form_for
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.changes import change_row, headline, min_unit
from throughrun_moo.reports.words.expresses import express_lines
from throughrun_moo.reports.words.impact import (
    fault_sentences,
    fullest_sentence,
    impact_sentence,
    tenths_saved,
)
from throughrun_moo.reports.words.measures import MAIN_KEYS, Measure, measures_of, summary_measures
from throughrun_moo.scoring.violations import AssumedPlatforms
from throughrun_moo.study.answers.details import PlanDetails
from throughrun_moo.study.answers.effect import Effect

MAP_SCRIPTS = ("words.js", "track.js", "map-lanes.js", "map-labels.js", "map.js")
PLAN_VIEW_SCRIPTS = (
    *MAP_SCRIPTS,
    "unpack.js",
    "diagram.js",
    "loads.js",
    "impact.js",
    "summary.js",
    "command.js",
    "brief.js",
    "plan-view.js",
)

MOST_DETAIL_BYTES = 2_600_000
"""For loads and stations' gains. Beside plotly and 10,000 plans' figures, that is under 10 MB."""
_LEAST_IN_DETAIL = 50
_MAIN_FIGURES = (*MAIN_KEYS, "max_load_factor", *MONEY)

_Services = list[tuple[int, ...]]
"""The route's number, the frequency, the cars and the trains of each service of a plan."""


def plan_data(
    details: PlanDetails,
    groups: Mapping[str, Sequence[Evaluation]],
    most_wanted: Iterable[int] = (),
) -> dict[str, Any]:
    """The network, and some plans on it with their routes, their loads and who gains.

    Args:
        details: Of the plans of all the groups, in their order.
        groups: Lists of plans, which the scripts get under the same names.
        most_wanted: The numbers of all the plans, in the order in which they keep their loads and
            their stations' gains, where those of a large front do not all fit.
    """
    network = details.scenario.network
    plans = details.plans
    sums = details.load_sums
    routes: dict[Route, int] = {}
    services = [_services(plan, routes) for plan in plans]
    book = _Phrasebook(details.scenario)
    tables = []
    words: dict[int, tuple[object, ...]] = {}
    for table, effects in details.load_tables():  # each is let go once it is stepped
        tables.append(stepped_table(table, sums.size))
        words |= {number: book.words_of(effect) for number, effect in effects.items()}
    impacts = [compact(np.array(tenths_saved(impact))) for impact in details.impacts]
    wanted = [(sums.table_numbers[n], details.impact_numbers[n]) for n in most_wanted]
    return {
        "setting": _setting(details, has_detours=any(plan.detour_h for plan in plans)),
        "routes": [_route(network, route) for route in routes],
        **_detail_that_fits(tables, impacts, wanted),
        "records": {name: _records(network, group) for name, group in groups.items()},
        "sentences": list(book.sentences),
        "changes": [change_row(network, change) for change in book.changes],
        "plans": {
            "services": services,
            "overloads": [_overloads(network, plan) for plan in plans],
            "table": sums.table_numbers,
            "weights": sums.weights.tolist(),
            "impact": details.impact_numbers,
            "words": [words[number] for number in range(len(plans))],
        },
    }


def _detail_that_fits(
    tables: Sequence[object], impacts: Sequence[object], wanted: Sequence[tuple[int, int]]
) -> dict[str, Sequence[object]]:
    """The tables of loads and the impacts, with None for those that find no room.

    Args:
        tables: All of them.
        impacts: All of them.
        wanted: The number of each plan's table and of its impact, most wanted first.
    """
    detail = {"tables": tables, "impacts": impacts}
    count = len(wanted)
    # Plans that are alike compress well together, so the size of some is known only by trying.
    while count > _LEAST_IN_DETAIL and (size := len(packed(detail))) > MOST_DETAIL_BYTES:
        count = max(int(0.9 * count * MOST_DETAIL_BYTES / size), _LEAST_IN_DETAIL)
        kept_tables, kept_impacts = map(set, zip(*wanted[:count], strict=True))
        detail = {
            "tables": [one if n in kept_tables else None for n, one in enumerate(tables)],
            "impacts": [one if n in kept_impacts else None for n, one in enumerate(impacts)],
        }
    return detail


class _Phrasebook:
    """Numbers each different sentence and change, since the plans of a front share most."""

    def __init__(self, scenario: Scenario) -> None:
        self._network = scenario.network
        self._platforms = AssumedPlatforms(scenario)
        self.sentences: dict[str, int] = {}
        self.changes: dict[Change, int] = {}

    def words_of(self, effect: Effect) -> tuple[object, ...]:
        """A plan's changes, its fullest section, and its sentences. Any faults come last."""
        (hour,) = effect.parts
        (changes,) = effect.changes
        riders = " ".join([impact_sentence(effect), *express_lines(effect)])
        texts = [headline(effect), fullest_sentence(effect), riders]
        texts += fault_sentences(self._network, hour.plan)
        unfit = self._platforms.exceeded_by(hour.plan)
        texts += [f"It may not fit at {fault.message}." for fault in unfit]
        return (
            tuple(self.changes.setdefault(change, len(self.changes)) for change in changes),
            tuple(self._network.numbers[name] for name in hour.fullest.section),
            *(self.sentences.setdefault(text, len(self.sentences)) for text in texts),
        )


def _services(plan: Evaluation, routes: dict[Route, int]) -> _Services:
    """New routes join `routes`."""
    return [
        (routes.setdefault(route, len(routes)), *size, trains)
        for route, size, trains in zip(plan.routes, plan.sizes, plan.trains, strict=False)
    ]


def _records(network: Network, plans: Sequence[Evaluation]) -> dict[str, Any]:
    """The rows of `--csv`. JavaScript cannot tell 1.0 from 1, so the floats are named."""
    records = flat_records(network, plans)
    return {
        "count": len(records),
        "columns": {key: [row[key] for row in records] for key in records[0]},
        "floats": [key for key, value in records[0].items() if isinstance(value, float)],
    }


def _overloads(network: Network, plan: Evaluation) -> tuple[tuple[object, ...], ...]:
    """The service and the section of each. A drawn load is rounded, so it cannot tell."""
    return tuple(
        (one.service_name, tuple(map(network.shown, one.section)))
        for one in plan.violations
        if one.is_overload and one.section
    )


def _route(network: Network, route: Route) -> dict[str, Any]:
    cells = route_cells(network, route)
    return {
        "name": route.name,
        "label": route.label(network),
        "kind": route.kind,
        "stations": [network.numbers[name] for name in route.stations],
        "sections": route.sections,
        "skips": skip_numbers(network, route),
        "span": wording.span_words(network, route),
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
    return {
        **track_data(network),
        "stationTrips": scenario.demand.trips.sum(axis=1).round(2).tolist(),
        "trips": float(scenario.demand.trips.sum()),
        "extraColours": extra_colours(network),
        "extrasNoun": wording.extras_noun(scenario),
        "baselineName": wording.baseline_name(scenario),
        "baselineTitle": wording.baseline_title(scenario),
        "throughName": through_name(network),
        "fileStem": file_stem(scenario),
        "summaryMeasures": _measures(summary_measures(scenario, details.baseline)),
        "mostExtras": scenario.extra_allowed.most,
        "limit": scenario.operation.max_load_factor,
        "measures": _measures(one for one in measures if has_detours or one.key != "detour_h"),
        "mainFigures": [measure.key for measure in measures if measure.key in _MAIN_FIGURES],
        "objectives": [objective.key for objective in weighed],
        "optionalObjectives": [one.key for one in weighed if not one.usual_weight],
        "weights": [weights.get(objective.key, 0.0) for objective in weighed],
        "isByCost": scenario.least_cost,
        "minUnit": min_unit(details.baseline),
        **_commands(scenario),
    }


def track_data(network: Network) -> dict[str, Any]:
    """All that a map needs of the stations, the sections and the lines."""
    layout = layout_of(network)
    places = np.column_stack([layout.places.real, layout.places.imag])
    return {
        "stations": list(map(network.shown, network.names)),
        "places": (places.round(3) + 0).tolist(),
        "isSchematic": layout.is_schematic,
        "sections": [[network.numbers[name] for name in ends] for ends in network.sections],
        "lines": _lines(network),
    }


def route_lane(network: Network, route: Route) -> dict[str, Any]:
    """All that a map needs of a route."""
    stops = [network.numbers[name] for name in route.stations]
    skips = skip_numbers(network, route)
    return {"name": route.name, "stops": stops, "sections": route.sections, "skips": skips}


def skip_numbers(network: Network, route: Route) -> list[int]:
    """Those of the stations that a route skips."""
    return [network.numbers[name] for name in route.skipped]


def _measures(measures: Iterable[Measure]) -> list[dict[str, Any]]:
    return [asdict(measure) | {"label": measure.label} for measure in measures]


def _commands(scenario: Scenario) -> dict[str, Any]:
    """Each of the `options` has its values, which the scripts quote for the shell."""
    flags = scenario.load_options
    options: dict[str, list[object]] = {
        flag: [value] for flag, value in zip(flags[::2], flags[1::2], strict=True)
    }
    if scenario.period:
        options["--period"] = [scenario.period.name]
    for flag, value in options_for(scenario.caps):  # one that is given again follows as a value
        options[flag] = [*options[flag], flag, value] if flag in options else [value]
    return {
        "source": shlex.quote(scenario.source),
        "options": options,
        "caps": {option_for(key): getattr(scenario.operation, key) for key in CAPS},
        "offers": form_for(scenario).offers,
    }


def _lines(network: Network) -> list[dict[str, Any]]:
    lines = zip(network.lines, network.line_sections, line_colours(network), strict=True)
    return [
        {
            "name": line.name,
            "label": network.label(line.name),
            "colour": colour,
            "stations": [network.numbers[name] for name in line.names],
            "sections": sections,
            "isRing": line.is_ring,
        }
        for line, sections, colour in lines
    ]
