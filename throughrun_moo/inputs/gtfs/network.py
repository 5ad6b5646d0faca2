"""Any routes of a feed, as a scenario of the network model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations
from statistics import fmean

from throughrun_moo.domain.checks import MAX_LINES, MAX_STATIONS
from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.track.lines import Line, Link
from throughrun_moo.domain.track.network import Network, lines_by_part
from throughrun_moo.inputs.gtfs.baseline import DraftBaseline
from throughrun_moo.inputs.gtfs.drafts import NetworkDraft
from throughrun_moo.inputs.gtfs.feed.routes import FeedRoute, too_many
from throughrun_moo.inputs.gtfs.feed.stations import WIDEST_STATION_KM, Stations
from throughrun_moo.inputs.gtfs.feed.trips import FeedTrip, StopHops, stop_hops
from throughrun_moo.inputs.gtfs.lines import (
    DraftLine,
    SharedTrack,
    TrackEvidence,
    draft_lines,
    line_notes,
)
from throughrun_moo.inputs.gtfs.survey import Survey
from throughrun_moo.inputs.gtfs.trains.journeys import TrainHours, Turnbacks, journeys_of
from throughrun_moo.inputs.gtfs.trains.legs import Leg, legs_of
from throughrun_moo.inputs.gtfs.trains.measures import (
    SectionLength,
    distance_sentence,
    mean_speed_kmh,
    section_lengths,
    section_minutes,
)
from throughrun_moo.inputs.gtfs.trains.paths import Section, is_ring
from throughrun_moo.inputs.stations.cells import RUN_MIN_RANGE


def network_draft(survey: Survey, start_s: int | None) -> NetworkDraft:
    """The lines on which trains run in one hour, and those trains.

    Args:
        survey: Of the routes.
        start_s: When the hour starts, or None for the busiest.
    """
    day = DayTrains(survey)
    hours = TrainHours(day.journeys)
    busiest_s = hours.busiest_start_s()
    start = clock(busiest_s if start_s is None else start_s)
    trains = hours.trains(busiest_s if start_s is None else start_s)
    if not trains:
        raise InputError(
            f"--hour is {start}, and on {survey.day} {survey.feed.name} runs no train then. "
            f"Choose another, or leave it out for the busiest, from {clock(busiest_s)}."
        )
    which = "the busiest hour" if start_s is None else "the hour"
    hour = f"{which} from {start} on {survey.day}"

    evidence = TrackEvidence(day.legs, survey.shapes)
    planned = draft_lines(list(day.routes), trains, evidence)
    _require_size(survey, planned)
    sharing = SharedTrack(planned, evidence)
    baseline = DraftBaseline(planned, trains, evidence)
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


@dataclass(frozen=True)
class RouteDay:
    """One route's sections."""

    lengths: dict[Section, SectionLength]
    minutes: dict[Section, float]
    notes: list[str]


class DayTrains:
    """What cannot be represented is left out, and named in the survey's account."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self.stations = survey.stations
        self.routes: dict[FeedRoute, RouteDay] = {}
        self.legs: list[Leg] = []
        self._explained: set[str] = set()
        """The stations of what is left out."""
        today = {
            route: [trip for trip in trips if trip.service in survey.day.services]
            for route, trips in survey.trips.items()
        }
        hops = {route: stop_hops(trips) for route, trips in today.items()}
        for route, trips in today.items():
            self._add(route, trips, [hops[other] for other in today if other is not route])
        if not self.legs:
            raise InputError(
                f"{survey.feed.name} has no route that can be planned. "
                f"{' '.join(survey.account.left_out)} Choose other routes, or list the stations "
                "yourself."
            )
        self.journeys = journeys_of(self.legs, survey.transfers)

    def idle_notes(self, lines: Sequence[DraftLine]) -> Iterator[str]:
        """On the routes, stations and track that have trains only at other times."""
        remedy = "in the baseline's hour. --hour and --date choose another."
        running = {line.route for line in lines}
        if idle := [route.name for route in self.routes if route not in running]:
            yield f"The route(s) {listing(idle, len(idle))}: they run no train {remedy}"
        written = {station for line in lines for station in line.path}
        known = written | self._explained
        if closed := [name for name in self.stations.points if name not in known]:
            yield f"The station(s) {listing(closed, len(closed))}: no train calls there {remedy}"
        listed = {section for line in lines for section in line.sections}
        sections = dict.fromkeys(s for route in self.routes.values() for s in route.lengths)
        if unused := [" to ".join(sorted(s)) for s in sections if s <= written and s not in listed]:
            yield f"The track from {'; '.join(unused)}: no train runs there {remedy}"

    def _add(self, route: FeedRoute, trips: list[FeedTrip], others: list[StopHops]) -> None:
        survey = self._survey
        left_out = survey.account.left_out
        if not trips:
            left_out.append(
                f"Route {route.name}: it runs no train on {survey.day}. --date chooses another day."
            )
            return
        found = legs_of(route.name, trips, self.stations, others)
        left_out += found.left_out
        self._explained |= found.looped
        if not found.legs:
            if not found.left_out:
                left_out.append(f"Route {route.name}: its trains call at only one station.")
            return
        lengths = section_lengths(found.legs, self.stations, survey.shapes)
        km = {section: length.km for section, length in lengths.items()}
        try:
            mean_speed_kmh(route.name, found.legs, km)
        except InputError as error:
            left_out.append(f"Route {route.name}: its speed is impossible, since {error}")
            self._explained.update(*lengths)
            return
        self.routes[route] = RouteDay(lengths, section_minutes(found.legs, km), found.notes)
        self.legs += found.legs


def _require_size(survey: Survey, lines: Sequence[DraftLine]) -> None:
    ids = [route.typed for route in survey.trips]
    if len(lines) > MAX_LINES:
        raise too_many(survey.feed, f"{len(lines):,} lines", MAX_LINES, ids)
    if (count := len({name for line in lines for name in line.path})) > MAX_STATIONS:
        raise too_many(survey.feed, f"{count:,} stations", MAX_STATIONS, ids)


def _measured(
    day: DayTrains,
    planned: Sequence[DraftLine],
    sharing: SharedTrack,
    turnbacks: Turnbacks,
    baseline: DraftBaseline,
) -> Iterator[Line]:
    """Lines that share a section all get its best length and its mean running time."""
    service_ends = baseline.ends()
    shortest_min, longest_min = RUN_MIN_RANGE
    for number, line in enumerate(planned):
        km = []
        minutes = []
        for section in line.sections:
            routes = [day.routes[user.route] for user in sharing.users(line, section)]
            lengths = (route.lengths[section] for route in routes)
            km.append(round(min(lengths, key=lambda length: length.rank).km, 3))
            mean = fmean(route.minutes[section] for route in routes)
            minutes.append(round(min(max(mean, shortest_min), longest_min), 2))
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
    planned: Sequence[DraftLine], lines: Sequence[Line], turnbacks: Turnbacks
) -> Iterator[str]:
    for drafted, line in zip(planned, lines, strict=True):
        used = turnbacks.used(drafted.route.name)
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


def _differences_note(baseline: DraftBaseline) -> Iterator[str]:
    if differences := "; ".join(baseline.differences()):
        yield (
            "A service runs alike both ways, and this timetable does not. So on these stretches "
            f"the baseline's trains an hour are not those of the busier direction: {differences}."
        )
