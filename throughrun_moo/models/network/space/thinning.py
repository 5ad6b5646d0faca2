"""Fits plans to the track and to a cap on the trains, in compiled loops."""

from typing import NamedTuple

import numpy as np

from throughrun_moo.compiled.compiling import compiled, compiled_part
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints

_MOST_STEPS_UP = 3
_NEAR_THE_CAP = 0.1  # further below, the cap is not what holds a plan back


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
    """As in `FrequencySteps`, like `below` and `above`."""
    below: Ints
    above: Ints


class FleetRoom(NamedTuple):
    """The cap on the trains in service, and what each route asks of it."""

    cap: int
    round_trip_h: Floats
    """As in `RouteTable`, like `train_sets`."""
    train_sets: Ints
    highest: Ints
    """For each route, its most trains an hour."""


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
        _find_free(room, free, routes[plan], frequencies[plan])
        while True:
            service = _gives_way(room, free, routes, frequencies, plan, favoured[plan])
            if service < 0:
                break
            route = routes[plan, service]
            trains = frequencies[plan, service]
            is_at_least = trains <= room.least_trains[route]
            fewer = trains if is_at_least else trains - room.below[room.rule_kinds[route], trains]
            frequencies[plan, service] -= fewer
            _occupy(room, free, route, -fewer)


@compiled
def balance(
    room: TrackRoom, fleet: FleetRoom, routes: Ints, frequencies: Ints, needs: Floats, fills: Bools
) -> None:
    """Lower `frequencies` until each plan keeps the cap, or each service is at its least.

    Args:
        room: The track, which the plans must fit, and the routes.
        fleet: The cap.
        routes: (plan, service).
        frequencies: (plan, service). No service starts or stops.
        needs: (plan, service): the trains an hour that each wants. The one that falls least short
            gives way first.
        fills: Whether each plan then gives any few trains that are spare to those most short.
    """
    free = np.empty(len(room.most_trains), np.int64)
    for plan in range(len(routes)):
        own, trains = routes[plan], frequencies[plan]
        spare = fleet.cap
        for service in range(len(own)):
            spare -= _in_service(fleet, own[service], trains[service])
        while spare < 0:
            service = _least_short(room, own, trains, needs[plan])
            if service < 0:
                break
            route = own[service]
            spare += _in_service(fleet, route, trains[service])
            trains[service] = room.below[room.rule_kinds[route], trains[service]]
            spare -= _in_service(fleet, route, trains[service])
        if not (fills[plan] and spare <= _NEAR_THE_CAP * fleet.cap):
            continue
        _find_free(room, free, own, trains)
        for _ in range(_MOST_STEPS_UP):
            service = _most_short(room, fleet, free, own, trains, needs[plan], spare)
            if service < 0:
                break
            route = own[service]
            more = room.above[room.rule_kinds[route], trains[service]]
            spare -= _in_service(fleet, route, more) - _in_service(fleet, route, trains[service])
            _occupy(room, free, route, more - trains[service])
            trains[service] = more


@compiled
def find_strains(
    room: TrackRoom, needed: Floats, routes: Ints, places: Floats, strains: Floats
) -> None:
    """For each service, the places needed over those on offer, on its worst section.

    Args:
        room: The routes.
        needed: For each section, places an hour.
        routes: (plan, service).
        places: (plan, service): what each offers in an hour.
        strains: (plan, service): zeros, to fill in.
    """
    offered = np.empty(len(needed))
    for plan in range(len(routes)):
        for section in range(len(offered)):
            offered[section] = 0
        for service, route in enumerate(routes[plan]):
            if places[plan, service]:
                for step in range(room.first_section[route], room.first_section[route + 1]):
                    offered[room.sections[step]] += places[plan, service]
        for service, route in enumerate(routes[plan]):
            if places[plan, service]:
                for step in range(room.first_section[route], room.first_section[route + 1]):
                    strain = needed[room.sections[step]] / offered[room.sections[step]]
                    strains[plan, service] = max(strains[plan, service], strain)


@compiled_part
def _in_service(fleet: FleetRoom, route: int, trains: int) -> int:
    in_each_set = int(np.ceil(fleet.round_trip_h[route] * trains - TOLERANCE))
    return int(fleet.train_sets[route] * in_each_set)


@compiled_part
def _least_short(room: TrackRoom, routes: Ints, frequencies: Ints, needs: Floats) -> int:
    """The service that is least short with a step fewer, or -1 if none can have that."""
    chosen = -1
    least = np.inf
    for service, route in enumerate(routes):
        if frequencies[service] > room.least_trains[route]:
            fewer = room.below[room.rule_kinds[route], frequencies[service]]
            if fewer > 0 and needs[service] / fewer < least:
                chosen = service
                least = needs[service] / fewer
    return chosen


@compiled_part
def _most_short(
    room: TrackRoom,
    fleet: FleetRoom,
    free: Ints,
    routes: Ints,
    frequencies: Ints,
    needs: Floats,
    spare: int,
) -> int:
    """The service that is most short with a step more, or -1 if there is room for none."""
    chosen = -1
    most = -np.inf
    for service, route in enumerate(routes):
        trains = frequencies[service]
        if not 0 < trains < fleet.highest[route]:
            continue
        more = room.above[room.rule_kinds[route], trains]
        fits = _in_service(fleet, route, more) - _in_service(fleet, route, trains) <= spare
        for step in range(room.first_section[route], room.first_section[route + 1]):
            fits &= free[room.sections[step]] >= more - trains
        if fits and needs[service] / more > most:
            chosen = service
            most = needs[service] / more
    return chosen


@compiled_part
def _find_free(room: TrackRoom, free: Ints, routes: Ints, frequencies: Ints) -> None:
    """Fill in the trains an hour that one plan leaves `free` on each section."""
    for section in range(len(free)):
        free[section] = room.most_trains[section]
    for service in range(len(routes)):
        _occupy(room, free, routes[service], frequencies[service])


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
