"""Whether a search could choose the baseline. One that cannot may do worse than today."""

from throughrun_moo.domain.extra import Extra
from throughrun_moo.domain.network import Network
from throughrun_moo.domain.plan import routed_plan
from throughrun_moo.domain.route_finding import find_route
from throughrun_moo.domain.routes import Route
from throughrun_moo.domain.scenario import Scenario


def baseline_warnings(scenario: Scenario) -> list[str]:
    """One warning for each reason why the baseline's extra services lie outside a search.

    Args:
        scenario: Of one demand.
    """
    if not scenario.baseline:
        return []
    network = scenario.network
    extra = scenario.extra_allowed
    routes = [route for _, route in routed_plan(network, scenario.baseline) if route.kind != "own"]
    reasons = []
    if len(routes) > extra.most:
        reasons.append(
            f"Its extra services number {len(routes)}, and extra.most is {extra.most}. "
            "Raise that, or --extra."
        )
    for route in routes if extra.most else ():
        if remedy := _why_no_candidate(network, extra, route):
            reasons.append(f"Its service {route.name!r} {remedy}")
    opening = "a search cannot choose the baseline, so its best plan may be worse."
    return [f"{opening} {reason}" for reason in reasons]


def _why_no_candidate(network: Network, extra: Extra, route: Route) -> str | None:
    if route.kind == "whole-line":
        return f"runs the whole of line {route.line!r}. Add its trains to that line's own."
    if extra.candidates is not None:
        listed = (find_route(network, one.name, one.stations, one.line) for one in extra.candidates)
        is_listed = any(other.track == route.track for other in listed)
        return None if is_listed else "is not in extra.candidates. Add it there."
    if route.kind == "short-turn":
        return None if extra.short_turns else "is a short-turn. Set extra.short_turns = true."
    if not extra.through:
        return "runs through. Set extra.through = true."
    if find_route(network, route.name, route.ends).track != route.track:
        return "is not the shortest route between its ends. List it in extra.candidates."
    return None
