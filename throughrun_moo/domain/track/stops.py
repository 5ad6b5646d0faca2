"""Trains that pass stations: where they may, the time that saves, and the track that it takes.

A train saves `stop_min` at each station that it passes, half on the section at either side.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby, pairwise

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.services import RunningService, missing_stop_min
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Hop, Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import section_max_frequencies
from throughrun_moo.domain.types import Bools, Floats, Ints


def half_stop_h(scenario: Scenario) -> float:
    """What a train saves on a section, for each of its ends that it passes."""
    return (scenario.operation.stop_min or 0) / 2 / 60


def running_hours(scenario: Scenario, route: Route) -> Floats:
    """What a route's trains take over each of its sections."""
    saved_h = half_stop_h(scenario) * np.array(route.ends_passed)
    return np.asarray(scenario.section_hours[list(route.sections)] - saved_h)


def too_short_sections(scenario: Scenario) -> Bools:
    """For each section, whether passing a station would save as long as it takes to run."""
    return np.asarray(scenario.section_hours <= 2 * half_stop_h(scenario) + TOLERANCE)


def require_passable(scenario: Scenario, route: Route) -> None:
    """Refuse a route that skips stations, unless the time that this saves is known and possible."""
    if not route.skips:
        return
    stop_min = scenario.operation.stop_min
    if stop_min is None:
        raise missing_stop_min(route.name)
    is_too_short = too_short_sections(scenario)
    for section, ends in zip(route.sections, pairwise(route.stations), strict=True):
        if is_too_short[section] and (passed := [end for end in ends if end in route.skips]):
            raise InputError(
                f"service {route.name!r} skips {passed[0]!r}, and operation.stop_min says that "
                f"this saves {stop_min:g} min. But the whole section from {ends[0]!r} to "
                f"{ends[1]!r} takes only {60 * scenario.section_hours[section]:.3g} min. Lower "
                "stop_min, or stop there."
            )


def plain_stations(network: Network) -> set[str]:
    """Those at which no line ends, and no lines join, part or cross."""
    found = set()
    for station, sections in network.sections_at.items():
        tracks_toward = defaultdict(set)
        for section in sections:
            tracks_toward[network.far_end(section, station)].add(network.section_lines[section])
        one_side, *others = tracks_toward.values()
        if others == [one_side]:
            found.add(station)
    return found


def hops(scenario: Scenario, routes: Iterable[Route]) -> list[Hop]:
    """Each two stops in succession of the expresses among some routes, and the hours between."""
    found = []
    for route in (one for one in routes if one.skips):
        hours = accumulate(running_hours(scenario, route).tolist(), initial=0)
        passing = zip(route.stations, hours, strict=True)
        stops = [(station, at_h) for station, at_h in passing if station not in route.skips]
        for (start, start_h), (end, end_h) in pairwise(stops):
            found.append((start, end, end_h - start_h))
    return found


def joined_stations(scenario: Scenario, routes: Sequence[Route]) -> Bools:
    """(station, station): whether the trains of some routes take riders from one to the other."""
    network = scenario.network
    has_stopping_trains = np.zeros(len(network.sections), dtype=bool)
    for route in routes:
        has_stopping_trains[list(route.sections)] |= not route.skips
    return network.joined_by(has_stopping_trains, hops(scenario, routes))


def _half_stops_gained(network: Network, express: Route, other: Route) -> Ints:
    """For each section, the most that one route gains on another along the run that they share.

    Two routes may share several unbroken runs, and each has its own gain.
    """
    gained = np.zeros(len(network.sections), dtype=np.int64)
    others_ends = dict(zip(other.sections, other.ends_passed, strict=True))
    steps = zip(express.sections, express.ends_passed, strict=True)
    for is_shared, group in groupby(steps, lambda step: step[0] in others_ends):
        run = dict(group) if is_shared else {}
        lead = most = 0
        for section, ends in run.items():
            lead = max(lead + ends - others_ends[section], 0)
            most = max(most, lead)
        gained[list(run)] = most
    return gained


def gains_s(scenario: Scenario, express: Route, routes: Iterable[Route]) -> Floats:
    """For each section, what each train of one route takes beyond a headway, among some routes."""
    gained = [_half_stops_gained(scenario.network, express, other) for other in routes]
    return np.asarray(HOUR_S * half_stop_h(scenario) * np.max(gained, axis=0))


def track_seconds(scenario: Scenario, services: Sequence[RunningService]) -> Floats:
    """For each section, how much of an hour some services take.

    Trains do not overtake, so an express needs a gap ahead of it in which to gain on a slower one.
    """
    headways_s = HOUR_S / np.array(section_max_frequencies(scenario))
    seconds = np.zeros(len(headways_s))
    routes = [service.route for service in services]
    for route, service in zip(routes, services, strict=True):
        sections = list(route.sections)
        seconds[sections] += service.frequency * headways_s[sections]
        if route.skips:
            seconds += service.frequency * gains_s(scenario, route, routes)
    return seconds
