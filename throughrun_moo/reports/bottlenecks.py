"""Where a plan comes nearest to the limits on load and on track."""

import numpy as np

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.rules import section_max_frequencies
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.reports.sheets import Fact


def bottlenecks(scenario: Scenario, plan: Evaluation) -> list[Fact]:
    """The fullest trains, and the track with the least room for more.

    Args:
        scenario: Of one demand.
        plan: Evaluated on that scenario.
    """
    return [
        ("Fullest trains", _fullest_trains(scenario, plan)),
        ("Fullest track", _fullest_track(scenario, plan)),
    ]


def _fullest_trains(scenario: Scenario, plan: Evaluation) -> str:
    number = int(np.argmax(plan.load_factors))
    route = plan.routes[number]
    load_factors = evaluator_for(scenario).loads(plan)[number].load_factors
    way, step = np.unravel_index(load_factors.argmax(), load_factors.shape)
    ends = route.stations[step : step + 2]
    start, end = map(scenario.network.shown, ends[::-1] if way else ends)
    return (
        f"{plan.max_load_factor:.1%} from {start} to {end}, on {route.label(scenario.network)}"
        f". The limit is {100 * scenario.operation.max_load_factor:g}%."
    )


def _fullest_track(scenario: Scenario, plan: Evaluation) -> str:
    network = scenario.network
    trains = np.zeros(len(network.sections), dtype=np.int64)
    for service in plan.services:
        trains[list(service.route.sections)] += service.frequency
    limits = np.array(section_max_frequencies(scenario))
    section = int((trains / limits).argmax())
    start, end = map(network.shown, network.sections[section])
    others = int(((trains == trains[section]) & (limits == limits[section])).sum()) - 1
    also = f", and on {plural(others, 'more section')}" if others else ""
    return (
        f"{plural(int(trains[section]), 'train')} an hour between {start} and {end}{also}. "
        f"The limit is {limits[section]}."
    )
