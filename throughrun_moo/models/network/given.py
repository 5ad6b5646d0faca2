"""A plan that a planner gives, or a derived baseline, as a batch of one."""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.checks import MAX_FREQUENCY
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.plan import routed_plan
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.domain.track.routes import Route, own_route
from throughrun_moo.domain.track.stops import joined_stations, require_passable
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.models.network.scoring import NetworkScorer

MOST_FREQUENCY = 1_000_000
"""With more trains an hour, a wait would be too short to tell from a tie."""


def given_plan(scenario: Scenario, plan: AnyPlan) -> tuple[RouteTable, Plans]:
    """The table and the plan, cut back at any closure.

    Every line has a service in them, with 0 trains if it runs none.
    """
    network = scenario.network
    running = scenario.closures.cut_back(routed_plan(network, plan))
    if not running:
        raise InputError(
            "the closed track leaves no service that can turn at both its ends. Close less, or set "
            "turnback to yes at a station beside it."
        )
    own = {route.name: route for _, route, _ in running if route.kind == "own"}
    sizes = {own.get(line.name) or own_route(network, line): (0, 0) for line in network.lines}
    for service, route, _ in running:
        require_passable(scenario, route)
        if service.frequency > MOST_FREQUENCY:
            raise InputError(
                f"service {service.name!r} has {service.frequency:,} trains an hour. Give at most "
                f"{MOST_FREQUENCY:,}."
            )
        sizes[route] = service.frequency, service.cars
    frequencies, cars = np.array(list(sizes.values()), dtype=np.int64).T
    routes = np.arange(len(sizes))
    return RouteTable(scenario, list(sizes)), Plans(routes[None], frequencies[None], cars[None])


def require_ways(scenario: Scenario, table: RouteTable, plan: Plans) -> None:
    """A trip that cannot be made has no time, so only a closure may leave one without a way."""
    network = scenario.network
    served = table.served(plan)[0]
    if scenario.closed or (served.all() and not table.has_express):
        return
    routes = table.running(plan)
    _require_stops(routes)
    stranded = scenario.demand.trips * ~joined_stations(scenario, routes)
    if stranded.any():
        start, end = np.unravel_index(stranded.argmax(), stranded.shape)
        idle = [
            line.name
            for line, sections in zip(network.lines, network.line_sections, strict=True)
            if not served[list(sections)].all()
        ]
        remedy = f"Run trains over the whole of {listing(idle)}."
        if not idle:
            remedy = "Have the expresses stop where riders can change to another service."
        raise InputError(
            f"the services leave {stranded.sum():,.6g} trips an hour with no way, such as "
            f"{stranded.max():,.6g} from {network.names[start]!r} to {network.names[end]!r}. "
            f"{remedy}"
        )


def _require_stops(routes: Sequence[Route]) -> None:
    """Where trains pass a station, some must stop, whatever the demand."""
    stops = {name for route in routes for name in route.stations if name not in route.skips}
    for route in routes:
        if unserved := [name for name in route.skipped if name not in stops]:
            raise InputError(
                f"no train stops at {listing(unserved)}, which service {route.name!r} skips. Add "
                "a service that stops there, or take that out of skips."
            )


def derived_baseline(scenario: Scenario, scorer: NetworkScorer) -> list[Service]:
    """Own services at their longest, with trains added to the fullest until none is overloaded.

    They start from their minimum frequencies, or from the operation's where a line's is 0.
    """
    network = scenario.network
    operation = scenario.operation
    if scenario.closed and operation.lock:
        raise InputError(
            "it is derived, so a lock cannot keep the pieces that a closure leaves of a line. "
            "State the service that runs under [baseline]."
        )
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
