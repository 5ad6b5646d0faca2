"""Any routes of a feed, as a scenario of the network model."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations
from statistics import fmean

from throughrun_moo.domain.checks import MAX_LINES, MAX_STATIONS
from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.track.lines import Line, Link
from throughrun_moo.domain.track.network import Network, lines_by_part
from throughrun_moo.inputs.gtfs.baseline import Baseline
from throughrun_moo.inputs.gtfs.day import Day
from throughrun_moo.inputs.gtfs.distances import distance_sentence
from throughrun_moo.inputs.gtfs.drafts import NetworkDraft
from throughrun_moo.inputs.gtfs.evidence import Evidence
from throughrun_moo.inputs.gtfs.interchanges import WIDEST_STATION_KM
from throughrun_moo.inputs.gtfs.journeys import Hours
from throughrun_moo.inputs.gtfs.lines import Outline, line_notes, outlines
from throughrun_moo.inputs.gtfs.paths import is_ring
from throughrun_moo.inputs.gtfs.routes import too_many
from throughrun_moo.inputs.gtfs.sharing import Sharing
from throughrun_moo.inputs.gtfs.stations import Stations
from throughrun_moo.inputs.gtfs.survey import Survey
from throughrun_moo.inputs.gtfs.turnbacks import Turnbacks

_RUN_MIN = (0.1, 600)  # what a station list takes


def network_draft(survey: Survey, start_s: int | None) -> NetworkDraft:
    """The lines on which trains run in one hour, and those trains.

    Args:
        survey: Of the routes.
        start_s: When the hour starts, or None for the busiest.
    """
    day = Day(survey)
    hours = Hours(day.journeys)
    busiest_s = hours.busiest_start_s()
    start = clock(busiest_s if start_s is None else start_s)
    trains = hours.trains(busiest_s if start_s is None else start_s)
    if not trains:
        raise InputError(
            f"--hour is {start}, and on {survey.day} {survey.feed.name} runs no train then. "
            f"Choose another, or leave it out for the busiest, from {clock(busiest_s)}."
        )
    hour = f"the {'busiest ' * (start_s is None)}hour from {start} on {survey.day}"

    evidence = Evidence(day.legs, survey.shapes)
    planned = outlines(list(day.routes), trains, evidence)
    _require_size(survey, planned)
    sharing = Sharing(planned, evidence)
    baseline = Baseline(planned, trains, evidence)
    turnbacks = Turnbacks(day.journeys)
    lines = tuple(_measured(day, planned, sharing, turnbacks, baseline))
    links = baseline.links(Network(lines, links=()))
    network = Network(lines, links)

    account = survey.account
    lengths = (day.routes[line.route].lengths[s] for line in planned for s in line.sections)
    account.lines += [distance_sentence(lengths), *line_notes(planned, evidence)]
    for route in dict.fromkeys(line.route for line in planned):
        account.lines += day.routes[route].notes
    account.lines += _unmarked_turnbacks(planned, lines, turnbacks)
    account.stations += survey.stations.account(network.numbers)
    account.stations += _parts_note(network, survey.stations)
    account.track += [*sharing.account(), _links_note(links)]
    account.baseline[:0] = _differences_note(baseline)
    account.left_out += day.idle_notes(planned)
    services = baseline.services(network)
    return NetworkDraft(
        network, survey.publisher(), account, hour, services, _spare(network, links)
    )


def _require_size(survey: Survey, lines: Sequence[Outline]) -> None:
    ids = [route.typed for route in survey.trips]
    if len(lines) > MAX_LINES:
        raise too_many(survey.feed, f"{len(lines):,} lines", MAX_LINES, ids)
    if (count := len({name for line in lines for name in line.path})) > MAX_STATIONS:
        raise too_many(survey.feed, f"{count:,} stations", MAX_STATIONS, ids)


def _measured(
    day: Day, planned: Sequence[Outline], sharing: Sharing, turnbacks: Turnbacks, baseline: Baseline
) -> Iterator[Line]:
    """Lines that share a section all get its best length and its mean running time."""
    service_ends = baseline.ends()
    for number, line in enumerate(planned):
        km = []
        minutes = []
        for section in line.sections:
            routes = [day.routes[user.route] for user in sharing.users(line, section)]
            lengths = (route.lengths[section] for route in routes)
            km.append(round(min(lengths, key=lambda length: length.rank).km, 3))
            mean = fmean(route.minutes[section] for route in routes)
            minutes.append(round(min(max(mean, _RUN_MIN[0]), _RUN_MIN[1]), 2))
        turns = turnbacks.sure(line.route.name) | {name for n, name in service_ends if n == number}
        if not is_ring(line.path):
            turns |= {line.path[0], line.path[-1]}
        stations = (
            day.stations.station(name, position, name in turns)
            for name, position in zip(line.path, accumulate(km, initial=0.0), strict=True)
        )
        is_separate = line in sharing.separate
        yield Line(line.name, tuple(stations), tuple(minutes), is_separate, line.route.colour)


def _spare(network: Network, used: Sequence[Link]) -> list[Link]:
    """One link for each two platforms of a station between which no train passes."""
    found = {}
    linked = {(link.at, frozenset(link.lines)) for link in used}
    for station, sections in network.sections_at.items():
        lines_by_platform: dict[int, list[str]] = {}
        for section in sections:
            names = (network.lines[number].name for number in network.section_lines[section])
            lines_by_platform.setdefault(network.platforms[section, station], []).extend(names)
        for here, there in combinations(lines_by_platform.values(), 2):
            if not any((station, frozenset((a, b))) in linked for a in here for b in there):
                found[station, here[0], there[0]] = Link(station, (here[0], there[0]))
    return list(found.values())


def _unmarked_turnbacks(
    planned: Sequence[Outline], lines: Sequence[Line], turnbacks: Turnbacks
) -> Iterator[str]:
    for outline, line in zip(planned, lines, strict=True):
        used = turnbacks.used(outline.route.name)
        names = dict.fromkeys(name for name in line.names if name in used)
        if doubtful := [name for name in names if not line.can_turn_at(name)]:
            yield (
                f"A few trains of {line.name} start or end at {listing(doubtful, len(doubtful))}. "
                "They may only stand there overnight, so no turn-back is marked."
            )


def _parts_note(network: Network, stations: Stations) -> Iterator[str]:
    parts = lines_by_part(network)
    if len(parts) > 1:
        names = [dict.fromkeys(name for line in part for name in line.names) for part in parts]
        pairs = ((a, b) for here, there in combinations(names, 2) for a in here for b in there)
        one, other = min(pairs, key=lambda pair: stations.km(*pair))
        listed = "; ".join(listing(line.name for line in part) for part in parts)
        km = stations.km(one, other)
        remedy = "add the missing track to stations.csv, or choose one part with --route"
        if km <= WIDEST_STATION_KM:
            remedy = "give those two one name in stations.csv"
        yield (
            f"The lines fall into {len(parts)} parts that share no station: {listed}. The nearest "
            f"are {one!r} and {other!r}, {km:.2f} km apart. If any trips go between the parts, "
            f"{remedy}."
        )


def _links_note(links: Sequence[Link]) -> str:
    if not links:
        return "No service needs a link between lines, so none is listed."
    places = listing(dict.fromkeys(link.at for link in links), len(links))
    return f"Trains pass from one line onto another at {places}, so links are listed there."


def _differences_note(baseline: Baseline) -> Iterator[str]:
    if differences := "; ".join(baseline.differences()):
        yield (
            "A service runs alike both ways, and this timetable does not. So on these stretches "
            f"the baseline's trains an hour are not those of the busier direction: {differences}."
        )
