"""The routes that a search may give to extra services."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.errors import located
from throughrun_moo.domain.names import name_key, name_outside
from throughrun_moo.domain.plans.services import Extra
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route, RouteIdentity, extra_route
from throughrun_moo.domain.track.routing import Router
from throughrun_moo.search.stopping import StopRule

_Lister = Callable[[], list[Route]]
"""Gives the routes from one station."""


class Candidates(NamedTuple):
    """Each once, under a name of its own. Those with near ends stand together."""

    routes: list[Route]
    is_whole: bool
    """Otherwise there was time to list only those from some stations."""


def candidate_routes(
    network: Network,
    extra: Extra,
    known: Sequence[Route] = (),
    seconds: float = math.inf,
    closed: frozenset[int] = frozenset(),
) -> Candidates:
    """The routes for extra services.

    Args:
        network: The track.
        extra: Which kinds of route to generate, or the routes to take instead.
        known: Routes that have names already, such as the baseline's. A candidate keeps that name.
        seconds: For generating them. Short-turns may take half.
        closed: The sections that none may use.
    """
    router = Router(network, set(range(len(network.sections))) - closed)
    routes: list[Route] = []
    is_whole = True
    if extra.candidates is None:
        clock = StopRule(seconds)
        for kind, is_wanted, listers, share in (
            ("short-turn", extra.short_turns, _stretch_listers, 0.5),
            ("through", extra.through, partial(_through_listers, router), 1),
        ):
            found, is_done = _listed(listers(network) if is_wanted else [], clock.share(share))
            routes += found if is_done else [*found, *(one for one in known if one.kind == kind)]
            is_whole &= is_done
    for idea in extra.candidates or ():
        with located(f"candidate {idea.name!r}: "):
            routes.append(idea.route_on(network))
    routes += [one for one in known if extra.allow_baseline or (extra.express and one.skips)]
    own = {frozenset(sections): frozenset[str]() for sections in network.line_sections}
    own |= {route.track: route.skips for route in known if route.kind == "own"}
    distinct: dict[RouteIdentity, Route] = {}
    for route in routes:
        is_as_a_line = route.kind == "own" or own.get(route.track) == route.skips
        if not is_as_a_line and closed.isdisjoint(route.sections):
            distinct.setdefault(route.identity, route)
    ordered = sorted(distinct.values(), key=lambda route: [*map(network.numbers.get, route.ends)])
    return Candidates(list(_named(network, ordered, known)), is_whole)


def other_routes(routes: Iterable[Route], known: Iterable[Route]) -> list[Route]:
    """Those of some routes that differ from the known ones in track or stops, each once."""
    distinct = {route.identity: route for route in routes}
    taken = {route.identity for route in known}
    return [route for identity, route in distinct.items() if identity not in taken]


def _listed(listers: Sequence[_Lister], rule: StopRule) -> Candidates:
    """Their routes, in order. They take turns at random, so that a part covers all lines."""
    found: dict[int, list[Route]] = {}
    for number in np.random.default_rng(0).permutation(len(listers)).tolist():
        if rule.is_late:
            break
        found[number] = listers[number]()
    routes = [route for number in sorted(found) for route in found[number]]
    return Candidates(routes, len(found) == len(listers))


def _stretch_listers(network: Network) -> list[_Lister]:
    return [
        partial(_stretches, network, line, first)
        for line, sections in enumerate(network.line_sections)
        for first in range(len(sections))
    ]


def _stretches(network: Network, number: int, first: int) -> list[Route]:
    """Of a line, from one stop to each later one, where a train may end at both.

    On a ring they go on past its listed start, so two stops have a stretch each way round.
    """
    line = network.lines[number]
    own = network.line_sections[number]
    laps = 2 if line.is_ring else 1
    sections = own * laps
    names = line.names[:-1] * laps + line.names[-1:]
    if (sections[first], names[first]) not in network.turning_lines:
        return []
    return [
        extra_route(network, "", names[first], sections[first:last])
        for last in range(first + 1, min(first + len(own), len(sections) + 1))
        if (sections[last - 1], names[last]) in network.turning_lines
    ]


def _through_listers(router: Router, network: Network) -> list[_Lister]:
    stations = sorted({station for _, station in network.turning_lines})
    return [
        partial(_through_routes, network, router, start, stations[number + 1 :])
        for number, start in enumerate(stations[:-1])
    ]


def _through_routes(
    network: Network, router: Router, start: str, ends: Sequence[str]
) -> list[Route]:
    """The shortest route to each of some stations, where it is no stretch of one line."""
    found = []
    for end, way in router.shortest(start, ends).items():
        route = extra_route(network, "", start, way.sections)
        if route.kind == "through":
            in_order = network.numbers[start] < network.numbers[end]
            found.append(route if in_order else route.reversed())
    return found


def _named(network: Network, routes: Sequence[Route], known: Sequence[Route]) -> Iterator[Route]:
    """A generated route is named after its ends, and a little more if others have those too."""
    names = {route.identity: route.name for route in known if route.kind != "own"}
    taken = {name_key(line.name) for line in network.lines}
    taken |= {name_key(route.name) for route in known}
    sharing_ends = Counter(frozenset(route.ends) for route in routes if not route.skips)
    for route in routes:
        if not route.name and route.identity in names:
            yield replace(route, name=names[route.identity])
            continue
        name = route.name or " to ".join(route.ends)
        if not route.name and sharing_ends[frozenset(route.ends)] > 1:
            name += _distinction(network, route)
        if name_key(name) in taken and names.get(route.identity) != name:
            name = name_outside(name, taken)
        taken.add(name_key(name))
        yield replace(route, name=name)


def _distinction(network: Network, route: Route) -> str:
    """The line where tracks run side by side, or else a station on the way."""
    if route.line and route.track & network.parallel_sections:
        return f" on {network.label(route.line)}"
    between = route.stations[1:-1]
    return f" via {between[len(between) // 2]}" if between else ""
