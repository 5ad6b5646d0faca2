"""What a station can take in an hour: trains that turn back, and trains on its platform tracks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network, SectionEnd
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import section_max_frequencies

USUAL_PLATFORM_TRACKS = 2


class StationLimit(NamedTuple):
    """A cap on the trains that turn at a station, or that arrive there, over some sections."""

    key: Literal["max_turnbacks", "platform_tracks"]
    station: str
    sections: frozenset[int]
    most: int
    """Trains an hour."""
    tracks: int = 0
    """The platform tracks, of which `most` follows."""
    is_assumed: bool = False


def station_limits(scenario: Scenario) -> list[StationLimit]:
    """Those that a scenario states. Where lines on the same track differ, the lower holds."""
    return [*_turnbacks(scenario), *(one for one in _platforms(scenario) if not one.is_assumed)]


def assumed_platforms(scenario: Scenario) -> list[StationLimit]:
    """The platforms with no stated tracks, where more sections join than the usual ones serve."""
    return [one for one in _platforms(scenario) if one.is_assumed]


def station_use(limits: Sequence[StationLimit], routes: Sequence[Route]) -> NDArray[np.int8]:
    """(route, limit): how often each limit counts one train each way on each route."""
    turning: dict[SectionEnd, list[int]] = defaultdict(list)
    arriving: dict[int, list[int]] = defaultdict(list)
    for number, limit in enumerate(limits):
        for section in limit.sections:
            is_turnback = limit.key == "max_turnbacks"
            (turning[section, limit.station] if is_turnback else arriving[section]).append(number)
    use = np.zeros((len(routes), len(limits)), dtype=np.int8)
    for own, route in zip(use, routes if limits else (), strict=False):
        for end in () if route.is_ring else (0, -1):
            own[turning[route.sections[end], route.stations[end]]] += 1
        for section in arriving.keys() & route.track:
            own[arriving[section]] += 1
    return use


def _turnbacks(scenario: Scenario) -> list[StationLimit]:
    network = scenario.network
    caps: dict[tuple[str, frozenset[int]], list[int]] = defaultdict(list)
    defaults = {}
    for line, own_sections in zip(network.lines, network.line_sections, strict=True):
        for station in line.stations:
            sections = frozenset(network.sections_at[station.name]) & set(own_sections)
            if station.max_turnbacks is not None:
                caps[station.name, sections].append(station.max_turnbacks)
            elif station.turnback and scenario.operation.max_turnbacks is not None:
                defaults[station.name, sections] = [scenario.operation.max_turnbacks]
    for place, default in defaults.items():
        if not _is_terminus(network, *place):
            caps.setdefault(place, default)
    return [StationLimit("max_turnbacks", *place, min(stated)) for place, stated in caps.items()]


def _is_terminus(network: Network, station: str, sections: frozenset[int]) -> bool:
    """Whether some line ends at a station over one of these sections."""
    return any(
        not line.is_ring and line.names[end] == station and own[end] in sections
        for line, own in zip(network.lines, network.line_sections, strict=True)
        for end in (0, -1)
    )


def _platforms(scenario: Scenario) -> Iterator[StationLimit]:
    network = scenario.network
    joined: dict[tuple[int, str], set[int]] = defaultdict(set)
    for (section, name), platform in network.platforms.items():
        joined[platform, name].add(section)
    stated: dict[int, list[int]] = defaultdict(list)
    for line, sections in zip(network.lines, network.line_sections, strict=True):
        for station, section in zip(line.stations, [*sections, sections[-1]], strict=True):
            if station.platform_tracks is not None:
                stated[network.platforms[section, station.name]].append(station.platform_tracks)
    section_max = section_max_frequencies(scenario)
    for (platform, name), group in joined.items():
        is_assumed = platform not in stated
        tracks = USUAL_PLATFORM_TRACKS if is_assumed else min(stated[platform])
        if len(group) > tracks:  # or else the sections' own limits keep it
            most = tracks * max(section_max[section] for section in group)
            yield StationLimit("platform_tracks", name, frozenset(group), most, tracks, is_assumed)
