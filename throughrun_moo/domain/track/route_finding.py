"""From the stations that a planner names to a route, or to the reason why no train can run it."""

from collections.abc import Sequence
from dataclasses import replace

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.track.lines import Line
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route, extra_route, own_route
from throughrun_moo.domain.track.routing import Router, Way


def find_route(
    network: Network,
    name: str,
    stations: Sequence[str] = (),
    line: str | None = None,
    skips: Sequence[str] = (),
) -> Route:
    """The route of a service.

    Args:
        network: The track.
        name: The service's name. A line's name means that line's own service.
        stations: The first, any to pass, and the last.
        line: The line whose track to keep to.
        skips: The stations at which it does not stop.
    """
    route = _find_track(network, name, stations, line)
    passed = [network.require_station(station) for station in skips]
    for station in passed:
        if station in route.ends:
            end = "its ring is listed from" if route.is_ring else "its trains turn back"
            raise InputError(f"it skips {station!r}, where {end}. Take that station out of skips.")
        if station not in route.stations:
            between = listing(route.stations[1:-1], 30) or "none"
            raise InputError(
                f"it skips {station!r}, which is not on its route. Take that station out of skips, "
                f"or correct the route. The stations between its ends are {between}."
            )
    return replace(route, skips=frozenset(passed)) if passed else route


def _find_track(network: Network, name: str, stations: Sequence[str], line: str | None) -> Route:
    stops = [network.require_station(station) for station in stations]
    kept_to = None if line is None else network.require_line(line)
    if owner := network.line_named(name):
        if kept_to not in (None, owner) or (stops and not _is_whole(owner, stops)):
            raise InputError(
                f"a service with a line's name runs over the whole of that line, from "
                f"{owner.names[0]!r} to {owner.names[-1]!r}. Leave out its route, or rename it."
            )
        return own_route(network, owner)
    if not stops or stops[0] == stops[-1]:
        whole = own_route(network, _whole_line(network, name, stops, kept_to))
        return replace(whole, name=name, kind="whole-line")
    if twice := [stop for stop in stops if stops.count(stop) > 1]:
        raise InputError(f"its route names {twice[0]!r} twice. A train passes each station once.")
    usable = None
    if kept_to:
        usable = own_route(network, kept_to).sections
        if off := [stop for stop in stops if stop not in kept_to.names]:
            raise InputError(
                f"{off[0]!r} is not on line {kept_to.name!r}. Leave the line out, or correct it."
            )
    # Always searching from the same end makes a route the same in both directions.
    start, *via, end = stops if stops[0] < stops[-1] else stops[::-1]
    way = Router(network, usable).shortest(start, [end], via).get(end)
    if way is None:
        raise InputError(_obstacle(network, usable, stops))
    route = extra_route(network, name, start, way.sections)
    return route if start == stops[0] else route.reversed()


def directions_for(network: Network, route: Route) -> tuple[tuple[str, ...], str | None]:
    """The fewest `stations`, and the `line` if one is needed, from which a route is found again."""
    if route.kind == "own":
        return (), None
    if route.is_ring:
        return (), route.line
    middle = (route.stations[0], route.stations[len(route.stations) // 2], route.stations[-1])
    choices: list[tuple[str, ...]] = [route.ends, route.stations]
    if len(route.stations) > 2:
        choices.insert(1, middle)
    is_beside_another = bool(route.track & network.parallel_sections)
    for line in [route.line] if is_beside_another else dict.fromkeys([None, route.line]):
        for stations in choices:
            if find_route(network, route.name, stations, line).track == route.track:
                return stations, line
    return route.stations, route.line


def _is_whole(line: Line, stops: Sequence[str]) -> bool:
    if not set(stops) <= set(line.names):
        return False
    if line.is_ring:
        return stops[0] == stops[-1]
    return {stops[0], stops[-1]} == {line.names[0], line.names[-1]}


def _whole_line(network: Network, name: str, stops: Sequence[str], kept_to: Line | None) -> Line:
    """The line of a service that names no stations, or that ends where it starts."""
    if not stops:
        if kept_to:
            return kept_to
        names = [line.name for line in network.lines]
        raise InputError(
            f"no line has this name, and it has no route.{suggestion(name, names)} Give its first "
            f"and last stations, or name it as one of the lines: {listing(names, 30)}."
        )
    rings = [line for line in ([kept_to] if kept_to else network.lines) if _is_whole(line, stops)]
    if len(rings) != 1:
        remedy = "Say which ring, as its line." if rings else "Only a ring may. Give another end."
        raise InputError(f"it starts and ends at {stops[0]!r}. {remedy}")
    return rings[0]


def _obstacle(network: Network, usable: Sequence[int] | None, stops: Sequence[str]) -> str:
    """Why no train can run through these stations."""
    router = Router(network, usable, must_turn=False)
    start, *via, end = stops
    if way := router.shortest(start, [end], via).get(end):
        return _no_turnback(network, way)
    reached = 1
    while router.shortest(start, [stops[reached]], stops[1:reached]):
        reached += 1
    here = stops[reached - 1]
    there = stops[reached]
    opening = f"no train can run from {start!r} to {there!r}"
    opening += f" by way of {listing(stops[1:reached])}" if reached > 1 else ""
    if network.distances_km[network.numbers[here], network.numbers[there]] == float("inf"):
        return f"{opening}: no track joins {here!r} to it. Choose stations of one part."
    came = router.shortest(start, [here], stops[1 : reached - 1]).get(here)
    return f"{opening}. {_break(network, came, here, there)}"


def _no_turnback(network: Network, way: Way) -> str:
    ends = ((way.sections[0], way.stations[0]), (way.sections[-1], way.stations[-1]))
    section, station = next(end for end in ends if end not in network.turning_lines)
    line = network.lines[network.section_lines[section][0]]
    places = line.turning_stations
    elsewhere = f", or end it where that line can turn: {listing(places)}" if places else ""
    return (
        f"it ends at {station!r}, where line {line.name!r} has no turn-back. Set turnback to yes "
        f"there{elsewhere}."
    )


def _break(network: Network, came: Way | None, here: str, there: str) -> str:
    """Follow the shortest track on from `here`, to the first place that a train cannot pass."""
    to_go = network.distances_km[network.numbers[there]]
    last = came.sections[-1] if came else None
    while here != there:
        choices = []
        for section in network.sections_at[here]:
            left = to_go[network.numbers[network.far_end(section, here)]]
            is_barred = last is not None and section not in network.onward[last, here]
            choices.append((round(left + network.section_km[section], 9), is_barred, section))
        _, is_barred, section = min(choices)
        if is_barred and last is not None:
            return _barred(network, here, last, section)
        last = section
        here = network.far_end(section, here)
    return "It would pass a station twice. Choose other stations, or split the service in two."


def _barred(network: Network, station: str, last: int, section: int) -> str:
    if last == section:
        return (
            f"It breaks at {station!r}, where the train would have to reverse. Put the stations "
            "in running order, or split the service in two."
        )
    one, other = (network.lines[network.section_lines[n][0]].name for n in (last, section))
    return (
        f"It breaks at {station!r}, where no track leads from {network.far_end(last, station)!r} "
        f"on line {one!r} to {network.far_end(section, station)!r} on line {other!r}. If one "
        "does, list it under [[links]]."
    )
