"""Takes trains off sections that have too many, in compiled loops."""

from typing import NamedTuple

import numpy as np

from throughrun_moo.compiled.compiling import compiled, compiled_part
from throughrun_moo.domain.types import Ints


class TrackRoom(NamedTuple):
    """What the track takes, and what each route asks of it."""

    sections: Ints
    """Those of every route, one after another."""
    first_section: Ints
    """For each route, and one more."""
    least_trains: Ints
    """For each route."""
    most_trains: Ints
    """For each section."""
    permanent: int
    """So many services come first, and cannot be dropped."""
    rule_kinds: Ints
    """As in `FrequencySteps`, like `drops`."""
    drops: Ints


@compiled
def thin(room: TrackRoom, routes: Ints, frequencies: Ints, favoured: Ints) -> None:
    """Lower `frequencies` until each plan fits the track, or has only the lines' least trains.

    The service furthest above its minimum gives way first. If all are at theirs, the last extra
    service gets 0.

    Args:
        room: The track and the routes.
        routes: (plan, service).
        frequencies: (plan, service), each in its own range.
        favoured: For each plan, a route that gives way only after the others.
    """
    free = np.empty(len(room.most_trains), np.int64)
    for plan in range(len(routes)):
        for section in range(len(free)):
            free[section] = room.most_trains[section]
        for service in range(routes.shape[1]):
            _occupy(room, free, routes[plan, service], frequencies[plan, service])
        while True:
            service = _gives_way(room, free, routes, frequencies, plan, favoured[plan])
            if service < 0:
                break
            route = routes[plan, service]
            trains = frequencies[plan, service]
            is_at_least = trains <= room.least_trains[route]
            fewer = trains if is_at_least else room.drops[room.rule_kinds[route], trains]
            frequencies[plan, service] -= fewer
            _occupy(room, free, route, -fewer)


@compiled_part
def _occupy(room: TrackRoom, free: Ints, route: int, trains: int) -> None:
    if trains:
        for step in range(room.first_section[route], room.first_section[route + 1]):
            free[room.sections[step]] -= trains


@compiled_part
def _gives_way(
    room: TrackRoom, free: Ints, routes: Ints, frequencies: Ints, plan: int, favoured: int
) -> int:
    """A service on a crowded section, or -1 if there is none that can."""
    chosen = -1
    most_readiness = -np.inf
    for service in range(routes.shape[1]):
        route = routes[plan, service]
        trains = frequencies[plan, service]
        slack = trains - room.least_trains[route]
        if trains == 0 or (slack <= 0 and service < room.permanent):
            continue
        readiness = slack if slack > 0 else -1
        if route == favoured:
            readiness = 0 if slack > 0 else -2
        if readiness >= most_readiness:
            for step in range(room.first_section[route], room.first_section[route + 1]):
                if free[room.sections[step]] < 0:
                    chosen = service
                    most_readiness = readiness
    return chosen
