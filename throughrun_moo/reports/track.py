"""What a network's track looks like, in the terms that a planner would check."""

from itertools import groupby, takewhile
from typing import NamedTuple

from throughrun_moo.domain.track.network import Network, lines_by_part
from throughrun_moo.domain.track.routes import Route


class Stretch(NamedTuple):
    """Sections in succession that the same lines share."""

    stations: tuple[str, ...]
    lines: tuple[str, ...]
    km: float


def shared_stretches(network: Network) -> list[Stretch]:
    """All shared track, each stretch in the direction of the first line that lists it."""
    found = []
    for number, line in enumerate(network.lines):
        steps = list(zip(network.line_sections[number], line.names, strict=False))
        if line.is_ring:  # start where its company changes, so that no stretch is cut in two
            company = [network.section_lines[section] for section, _ in steps]
            start = next((n for n, lines in enumerate(company) if lines != company[n - 1]), 0)
            steps = steps[start:] + steps[:start]
        for lines, alike in groupby(steps, key=lambda step: network.section_lines[step[0]]):
            if len(lines) > 1 and lines[0] == number:
                sections, starts = zip(*alike, strict=True)
                stations = (*starts, network.far_end(sections[-1], starts[-1]))
                names = tuple(network.lines[n].name for n in lines)
                km = float(network.section_km[list(sections)].sum())
                found.append(Stretch(stations, names, km))
    return found


def parts(network: Network) -> list[list[str]]:
    """The names of the lines of each part."""
    return [[line.name for line in part] for part in lines_by_part(network)]


def links_are_assumed(network: Network) -> bool:
    """Whether a link is in force that the scenario does not state."""
    return network.links is None and bool(network.links_in_force)


def lines_along(network: Network, route: Route) -> list[str]:
    """The fewest lines whose track a route follows, in order."""
    if route.line:
        return [route.line]
    ahead = [network.section_lines[section] for section in route.sections]
    found = []
    while ahead:
        reach = {line: _reach(line, ahead) for line in ahead[0]}
        furthest = max(reach, key=reach.__getitem__)
        found.append(network.lines[furthest].name)
        ahead = ahead[reach[furthest] :]
    return found


def _reach(line: int, ahead: list[tuple[int, ...]]) -> int:
    """How many of the sections ahead, each given as its lines, one line runs without a break."""
    return len(list(takewhile(lambda lines: line in lines, ahead)))
