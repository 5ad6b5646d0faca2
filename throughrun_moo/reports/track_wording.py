"""A network's lines, shared track and links, in labelled lines."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.lines import Line, Link
from throughrun_moo.domain.track.network import Network
from throughrun_moo.reports import track
from throughrun_moo.reports.sheets import Fact, under
from throughrun_moo.reports.wording import joined

_MOST_LISTED = 20


def track_facts(scenario: Scenario) -> list[Fact]:
    """What a planner would check against a track plan."""
    network = scenario.network
    size = f"{plural(len(network.lines), 'line')} and {len(network.names)} stations"
    facts = [("Model", f"network: {size}, where passengers take their quickest way")]
    facts += [(network.label(line.name), _line_words(network, line)) for line in network.lines]
    if len(network.lines) > 1:
        facts += under("Shared track", _some(_shared_words(network)) or ["none"])
        facts += under("Links", _some(_links_words(network)))
    if len(parts := track.parts(network)) > 1:
        groups = "; ".join(_lines(network, names) for names in parts)
        facts.append(("Apart", f"no station joins these {len(parts)} parts: {groups}"))
    return facts


def _some(texts: list[str]) -> list[str]:
    rest = len(texts) - _MOST_LISTED
    return [*texts[:_MOST_LISTED], f"and {rest} more (see check --json)"] if rest > 1 else texts


def _lines(network: Network, names: list[str]) -> str:
    return joined([network.label(name) for name in names])


def _line_words(network: Network, line: Line) -> str:
    first = network.shown(line.names[0])
    where = f"from {first} to {network.shown(line.names[-1])}"
    if line.is_ring:
        where = f"a ring from {first}"
    if line.separate_track:
        where += ", on separate track"
    turnbacks = "; ".join(map(network.shown_in_full, line.turning_stations)) or "none"
    size = f"{len(set(line.names))} stations and {line.length_km:.1f} km"
    return f"{size}, {where}. Turn-backs: {turnbacks}."


def _shared_words(network: Network) -> list[str]:
    return [
        f"{network.shown(one.stations[0])} to {network.shown(one.stations[-1])} "
        f"({one.km:.1f} km): {_lines(network, list(one.lines))}"
        for one in track.shared_stretches(network)
    ]


def _links_words(network: Network) -> list[str]:
    links = network.links_in_force
    if not links:
        only = "only over shared track" if track.shared_stretches(network) else "nowhere"
        return [f"none, so trains can pass between lines {only}"]
    if network.links == "all":
        return [f"{len(links):,}, between each two lines at every station that they share"]
    assumed = " (assumed, as the two lines meet only here)" * track.links_are_assumed(network)
    return [_link_words(network, link) + assumed for link in links]


def _link_words(network: Network, link: Link) -> str:
    sides = [network.label(name) for name in link.lines]
    if link.toward:
        ends = map(network.shown, link.toward)
        sides = [f"{side} toward {end}" for side, end in zip(sides, ends, strict=True)]
    return f"at {network.shown(link.at)}, between {joined(sides)}"
