"""What a page's scripts need to know of a scenario, whichever plan they show."""

import shlex
from dataclasses import asdict
from typing import Any

import numpy as np

from throughrun_moo.domain.errors import option_for
from throughrun_moo.domain.operation import CAPS
from throughrun_moo.domain.plans.records import MONEY
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import own_route
from throughrun_moo.reports.colours import extra_colours, line_colours
from throughrun_moo.reports.html.front import weighed_objectives
from throughrun_moo.reports.html.layout import layout_of
from throughrun_moo.reports.tables.forms import form_for
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.measures import MAIN_KEYS, measures_of
from throughrun_moo.study.details import PlanDetails


def setting_of(details: PlanDetails, has_detours: bool) -> dict[str, Any]:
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
