"""The baseline of a network scenario that states none."""

import numpy as np

from throughrun_moo.domain.checks import MAX_FREQUENCY
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import own_route
from throughrun_moo.models.network.given import MOST_FREQUENCY
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.models.network.scoring import NetworkScorer


def derived_baseline(scenario: Scenario, scorer: NetworkScorer) -> list[Service]:
    """Own services at their longest, with trains added to the fullest until none is overloaded.

    They start from their minimum frequencies, or from the operation's where a line's is 0.
    """
    network = scenario.network
    operation = scenario.operation
    table = RouteTable(scenario, [own_route(network, line) for line in network.lines])
    routes = np.arange(len(network.lines))
    frequencies = np.where(table.min_frequency > 0, table.min_frequency, operation.min_frequency)
    cars = np.array([table.formations_of(route)[-1] for route in routes.tolist()])
    plan = Plans(routes[None], frequencies[None], cars[None])
    while True:
        loads = scorer.score(table, plan).load_factors[0]
        loads[frequencies >= MOST_FREQUENCY] = 0
        if loads.max() <= scenario.baseline_load_factor + TOLERANCE:
            break
        tied = np.flatnonzero(loads >= loads.max() * (1 - TOLERANCE))
        fullest = min(tied, key=lambda line: network.lines[line].name)
        step = 1
        if frequencies[fullest] > MAX_FREQUENCY:  # no track runs so many, so it need only end soon
            shortfall = loads[fullest] / scenario.baseline_load_factor - 1
            step += int(frequencies[fullest] * shortfall)
        frequencies[fullest] = min(frequencies[fullest] + step, MOST_FREQUENCY)
    return [
        Service(line.name, frequency, length)
        for line, frequency, length in zip(network.lines, frequencies, cars, strict=True)
    ]
