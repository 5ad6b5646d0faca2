"""The routes that a search may give to extra services."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from throughrun_moo.domain.errors import located
from throughrun_moo.domain.names import name_key, name_outside
from throughrun_moo.domain.plans.services import Extra
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.route_finding import find_route
from throughrun_moo.domain.track.routes import Route, extra_route
from throughrun_moo.domain.track.routing import Router


def candidate_routes(network: Network, extra: Extra, known: Sequence[Route] = ()) -> list[Route]:
    """Each candidate once, under a name of its own. Those with near ends stand together.

    Args:
        network: The track.
        extra: Which kinds of route to generate, or the routes to take instead.
        known: Routes that have names already, such as the baseline's. A candidate keeps that name.
    """
    if extra.candidates is None:
        routes = _stretches(network) if extra.short_turns else []
        routes += _through_routes(network) if extra.through else []
    else:
        routes = []
        for idea in extra.candidates:
            with located(f"candidate {idea.name!r}: "):
                routes.append(find_route(network, idea.name, idea.stations, idea.line))
    distinct: dict[frozenset[int], Route] = {}
    for route in routes:
        if route.kind in ("short-turn", "through"):
            distinct.setdefault(route.track, route)
    ordered = sorted(distinct.values(), key=lambda route: [*map(network.numbers.get, route.ends)])
    return list(_named(network, ordered, known))


def _stretches(network: Network) -> list[Route]:
    """Of each line, between any two places where a train may end. A ring has one each way."""
    found = []
    for line, own in zip(network.lines, network.line_sections, strict=True):
        laps = 2 if line.is_ring else 1
        sections = own * laps
        names = line.names[:-1] * laps + line.names[-1:]
        for first in range(len(own)):
            if (sections[first], names[first]) not in network.turning_lines:
                continue
            for last in range(first + 1, min(first + len(own), len(sections) + 1)):
                if (sections[last - 1], names[last]) in network.turning_lines:
                    found.append(extra_route(network, "", names[first], sections[first:last]))
    return found


def _through_routes(network: Network) -> list[Route]:
    """The shortest route between each two such stations, where it is no stretch of one line."""
    router = Router(network)
    stations = sorted({station for _, station in network.turning_lines})
    found = []
    for number, start in enumerate(stations[:-1]):
        for end, way in router.shortest(start, stations[number + 1 :]).items():
            route = extra_route(network, "", start, way.sections)
            if route.kind == "through":
                in_order = network.numbers[start] < network.numbers[end]
                found.append(route if in_order else route.reversed())
    return found


def _named(network: Network, routes: Sequence[Route], known: Sequence[Route]) -> Iterator[Route]:
    """A generated route is named after its ends, and a little more if others have those too."""
    names = {route.track: route.name for route in known if route.kind != "own"}
    taken = {name_key(line.name) for line in network.lines}
    taken |= {name_key(route.name) for route in known}
    sharing_ends = Counter(frozenset(route.ends) for route in routes)
    for route in routes:
        if not route.name and route.track in names:
            yield replace(route, name=names[route.track])
            continue
        name = route.name or " to ".join(route.ends)
        if not route.name and sharing_ends[frozenset(route.ends)] > 1:
            name += _distinction(network, route)
        if name_key(name) in taken and names.get(route.track) != name:
            name = name_outside(name, taken)
        taken.add(name_key(name))
        yield replace(route, name=name)


def _distinction(network: Network, route: Route) -> str:
    """The line where tracks run side by side, or else a station on the way."""
    if route.line and route.track & network.parallel_sections:
        return f" on {network.label(route.line)}"
    between = route.stations[1:-1]
    return f" via {between[len(between) // 2]}" if between else ""
