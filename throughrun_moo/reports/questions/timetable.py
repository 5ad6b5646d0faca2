"""What is said of a timetable."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.lines import stretches
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import trains_in_cycle
from throughrun_moo.domain.types import Ints
from throughrun_moo.reports.blocks import (
    MORE,
    Block,
    Fold,
    Group,
    Report,
    Section,
    Sentence,
    TextTable,
    Tone,
    on_page,
)
from throughrun_moo.reports.html import views
from throughrun_moo.reports.html.timetable import timetable_view
from throughrun_moo.reports.tables.services import ServiceColumns
from throughrun_moo.reports.tables.summary import summary
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.changes import headline
from throughrun_moo.reports.words.measures import change
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.answers.effect import RealFigures
from throughrun_moo.study.timetable import TimetableResult
from throughrun_moo.timetable.courses import hold_limit_s
from throughrun_moo.timetable.values import Pattern, Timetable
from throughrun_moo.timetable.warnings import fullest_words

_BRACKETS_NOTE = "The model's figures are in brackets."
_CHOICES_KEPT = (
    "Riders keep the choices of the hour's equilibrium: the same shares let a service's trains go, "
    "or change their way. Nobody reacts to how full one train is, and these waits are by the clock."
)
_NOTICEABLY = 0.0005  # what shows as 0.1%


def timetable_report(answer: TimetableResult) -> Report:
    """What changes, what the timetable needs, its fullest train, and what was checked."""
    timetable = answer.timetable
    scenario = answer.scenario
    real = RealFigures(answer.fleet_trains, answer.fleet_cars, answer.fullest_train.max_load_factor)
    limit = f"The limit is {100 * scenario.operation.train_load_limit:g}%."
    tone: Tone = "doubt" if timetable.overloaded_trips or answer.doubtful_stations else "good"
    tables = _tables(timetable)
    remarks = [on_page(Sentence("Against the model", role="title"))]
    remarks += map(Sentence, findings(timetable))
    is_wide = len(timetable.patterns) > 1 and ServiceColumns(scenario, timetable.routes).is_wide
    body = Group([Group(tables), Group(remarks, "sheet")], "part" if is_wide else "columns wide")
    opening: list[Block] = [
        summary(answer.effect, real, f"Fullest: {fullest_words(timetable)}. {limit}"),
        Sentence(_wait_sentence(answer), is_tight=True),
        Sentence(_hour_sentence(timetable), role="hint", is_tight=True),
        Sentence(_check_sentence(answer), tone, "standing"),
        Fold([body], "Gaps, loads and trains, against the model", "hour"),
    ]
    blocks: list[Block] = [
        Section(opening, "The timetable", "answer"),
        timetable_view(timetable),
        views.record_section(scenario, has_map=False),
        MORE,
    ]
    table = replace(tables[0], note=f"{headline(answer.effect, real)} {tables[0].note}")
    return scenario_report(answer, "timetable", blocks, table, compares_with_baseline=True)


def _tables(timetable: Timetable) -> list[TextTable]:
    """A plan service by service, with any holds; or a day period by period."""
    if len(timetable.patterns) > 1:
        return [_periods_table(timetable)]
    scenario = timetable.scenario
    (pattern,) = timetable.patterns
    tables = [_services_table(scenario, pattern), _holds_table(scenario, pattern)]
    return [table for table in tables if table.rows]


def _periods_table(timetable: Timetable) -> TextTable:
    columns = ServiceColumns(timetable.scenario, timetable.routes)
    rows = []
    for pattern in timetable.patterns:
        modelled = pattern.evaluation
        row = [
            pattern.period.title if pattern.period else "",
            columns.cell({service.name: service.frequency for service in modelled.services}),
            str(pattern.fleet_trains) if columns.is_wide else columns.cell(pattern.trains),
            f"{pattern.fleet_cars} ({modelled.fleet_cars})",
            _fullness(pattern.fullest.max_load_factor, modelled.max_load_factor),
            f"{pattern.wait_h:,.0f} ({modelled.wait_h:,.0f})",
        ]
        rows.append(row)
    headings = [
        "Period",
        f"Trains/h\n{columns.heading}",
        "Trains\nneeded",
        "Cars\nneeded",
        "Fullest\ntrain, %",
        "Waiting, h\neach hour",
    ]
    return TextTable(headings, rows, "Period by period", f"{columns.key} {_BRACKETS_NOTE}")


def _services_table(scenario: Scenario, pattern: Pattern) -> TextTable:
    rows = []
    for service in pattern.evaluation.services:
        own = [trip for trip in pattern.trips if trip.course.service == service.name]
        gaps = [gaps for course, gaps in pattern.gaps_s.items() if course.service == service.name]
        trains = pattern.trains[service.name]
        row = [
            service.route.label(scenario.network),
            str(service.frequency),
            _range(gaps),
            _fullness(max(trip.max_load_factor for trip in own), service.max_load_factor),
            f"{trains} ({service.trains})",
            f"{trains * service.cars} ({service.trains * service.cars})",
        ]
        rows.append(row)
    rows += _trunk_rows(scenario, pattern)
    headings = ["Service", "Trains\nan hour", "Gaps,\nmin:s", "Fullest\ntrain, %"]
    headings += ["Trains\nneeded", "Cars\nneeded"]
    return TextTable(headings, rows, "The repeating hour", _BRACKETS_NOTE, is_hanging=True)


def _trunk_rows(scenario: Scenario, pattern: Pattern) -> Iterator[list[str]]:
    """For track that services share, each under the stretches that it is of."""
    routes = {route.name: route for route in pattern.evaluation.routes}
    for names, by_step in pattern.trunk_gaps_s.items():
        shared = {section for section, _ in by_step}
        where = wording.joined(list(_stretch_words(scenario.network, routes[names[0]], shared)))
        gaps = list(by_step.values())
        yield [f"All trains, {where}", str(len(gaps[0])), _range(gaps), "", "", ""]


def _stretch_words(network: Network, route: Route, sections: set[int]) -> Iterator[str]:
    """The ends of each unbroken run of some sections along a route."""
    among = [section in sections for section in route.sections]
    for is_among, start, end in stretches(route.stations, among):
        if is_among:
            yield f"{network.shown(start)} to {network.shown(end)}"


def _holds_table(scenario: Scenario, pattern: Pattern) -> TextTable:
    network = scenario.network
    holds_s = defaultdict(list)
    for trip in pattern.trips:
        for station, hold_s in zip(trip.course.stations, trip.holds_s, strict=True):
            if hold_s:
                holds_s[trip.course, station].append(hold_s)
    rows = [
        [
            course.route.heading(network),
            network.shown(station),
            str(len(own)),
            _range([np.array(own)]),
        ]
        for (course, station), own in holds_s.items()
    ]
    headings = ["Service", "Station", "Trains an hour", "Held, min:s"]
    return TextTable(headings, rows, "Trains that are held", left=2)


def _fullness(real: float, modelled: float) -> str:
    return f"{100 * real:.0f} ({100 * modelled:.0f})"


def _range(seconds: Sequence[Ints]) -> str:
    """The least and the most of some lengths of time."""
    every = np.concatenate(seconds)
    return " to ".join(f"{one // 60}:{one % 60:02}" for one in sorted({every.min(), every.max()}))


def _wait_sentence(answer: TimetableResult) -> str:
    """What the real departures add to the model's journeys. Expresses can add a lot."""
    timetable = answer.timetable
    trips = timetable.total(lambda pattern: pattern.evaluation.trips)
    more_h = timetable.wait_h + timetable.standing_h - timetable.model_wait_h
    if not (minutes := round(60 * more_h / trips, 2) if trips else 0):
        return ""
    more = "more" if minutes > 0 else "less"
    text = (
        f"With real departures, riders wait {abs(minutes):.2f} min {more} a trip than in the plan."
    )
    has_express = any(route.skips for route in timetable.routes)
    is_undone = has_express and 0 < round(answer.effect.saved_min, 2) <= minutes
    return text + " That is as much as the plan saves, or more." * is_undone


def _hour_sentence(timetable: Timetable) -> str:
    """Whose passengers the trains carry; or nothing, for a day, whose periods say so."""
    if timetable.scenario.periods:
        return ""
    if span := timetable.demand_span:
        return f"Every train carries the demand of {clock(span[0])} to {clock(span[1])}."
    return (
        "Every train carries the scenario's one hour of demand, which names no time of day. If "
        f"that is not from {clock(timetable.extent[0])}, set --start to match."
    )


def _check_sentence(answer: TimetableResult) -> str:
    """What the checker has verified."""
    timetable = answer.timetable
    scenario = answer.scenario
    times = ", ".join(f"{clock(start)} to {clock(end)}" for start, end in timetable.spans)
    headways = wording.joined([f"{gap} s" for gap in dict.fromkeys(timetable.headways_s)])
    has_holds = any(any(trip.holds_s) for trip in timetable.trips)
    holds = ", the limit on holds" if has_holds else ""
    cycle = f", {_cycle_words(timetable)}" if scenario.operation.cycle_min else ""
    caveat = ""
    if any(route.skips for route in timetable.routes):
        has_ring = any(route.is_ring for route in timetable.routes)
        caveat = " None overtakes." + " A train between two laps may be passed." * has_ring
    if over := len(timetable.overloaded_trips):
        caveat += f" {over:,} of them {'is' if over == 1 else 'are'} over the load limit."
    if timetable.left_out or timetable.moved or timetable.added:
        caveat += " At the changes of period, some trips differ from the plan."
    if stations := list(map(scenario.network.shown, answer.doubtful_stations)):
        caveat += f" But they may not fit the platform tracks of {wording.joined(stations)}."
    return (
        f"Checked: the {plural(len(timetable.trips), 'trip')} from {times}, in "
        f"{plural(len(timetable.workings), 'train working')}, keep the headway of {headways}, the "
        f"plan's trains an hour{cycle}{holds} and the turn-back times.{caveat}"
    )


def _cycle_words(timetable: Timetable) -> str:
    """Such as `the cycle of 10 min (but for Yellow)`."""
    cycle_min = timetable.scenario.operation.cycle_min
    hourly = {
        service.route.label(scenario.network): None
        for scenario, pattern in zip(
            timetable.scenario.single_demands(), timetable.patterns, strict=True
        )
        for service in pattern.evaluation.services
        if trains_in_cycle(scenario, service.route, service.frequency) == service.frequency
    }
    exception = f" (but for {wording.joined(list(hourly))})" if hourly and cycle_min != 60 else ""
    return f"the cycle of {cycle_min} min{exception}"


def findings(timetable: Timetable) -> list[str]:
    """Paragraphs that set the timetable's loads, cars and waiting against the model's."""
    writers = (_load_finding, _fleet_finding, _waiting_finding, _standing_finding, _change_finding)
    found = [text for write in writers if (text := write(timetable))]
    if timetable.scenario.feels_crowding:
        found.append(_CHOICES_KEPT)
    periods = timetable.scenario.periods
    if periods and timetable.extent != (periods[0].start_s, periods[-1].end_s):
        return ["These figures are for the whole day, of which this is a part.", *found]
    return found


def _load_finding(timetable: Timetable) -> str:
    limit = timetable.scenario.operation.train_load_limit
    modelled = timetable.model_max_load_factor
    text = f"The model's highest load, which is a mean over the hour, is {modelled:.1%}."
    if not timetable.is_overloaded:
        return f"{text} No train exceeds the limit of {limit:.1%}."
    over = len(timetable.overloaded_trips)
    trips = plural(len(timetable.trips), "trip")
    where = f"They are on {over:,} of these {trips}." if over else f"None is on these {trips}."
    return (
        f"{text} Loads above the limit of {limit:.1%} come to {timetable.over_limit_h:,.1f} "
        f"passenger-hours {_when(timetable)}. {where}"
    )


def _fleet_finding(timetable: Timetable) -> str:
    cars = timetable.fleet_cars
    modelled = timetable.model_fleet_cars
    steady = timetable.steady_fleet_cars
    text = f"It needs {plural(cars, 'car')}, "
    text += "as the model says." if cars == modelled else f"where the model says {modelled:,}."
    if steady > modelled:
        text += (
            " The model lets a train leave as soon as it has turned. Here it waits for its next "
            "slot in a pattern that other services or periods share, and that takes more trains."
        )
    elif steady < modelled:
        text += " Running times are rounded to whole seconds, which here saves a train."
    if cars > steady:
        text += (
            f" No period needs more than {steady:,}, but where one gives way to the next, trains "
            "enter service before others have left it."
        )
    return text


def _waiting_finding(timetable: Timetable) -> str:
    wait_h = timetable.wait_h
    modelled_h = timetable.model_wait_h
    text = (
        f"Passengers wait {wait_h:,.1f} h {_when(timetable)}, "
        f"against the model's {modelled_h:,.1f} h ({change(wait_h, modelled_h)})."
    )
    if abs(wait_h - modelled_h) > _NOTICEABLY * modelled_h:
        text += (
            " In the model, all the trains that a passenger could board are evenly spaced, and no "
            "connection is timed."
        )
    return text


def _change_finding(timetable: Timetable) -> str:
    """Of the trips that give way at a change of period; or nothing, where none does."""
    parts = []
    if moves_s := [abs(trip.moved_s) for trip in timetable.moved]:
        parts.append(f"moves {plural(len(moves_s), 'trip')}, by up to {max(moves_s)} s")
    if added := len(timetable.added):
        parts.append(f"adds {plural(added, 'trip')} where a gap would be long")
    if timetable.left_out:
        parts.append(f"leaves out {plural(len(timetable.left_out), 'trip')} that found no room")
    if not parts:
        return ""
    return (
        f"Where one period gives way to the next, it {wording.joined(parts, ', and ')}. "
        "The loads and the waiting do not count that. --json lists those trips."
    )


def _standing_finding(timetable: Timetable) -> str:
    """Of trains that stand with passengers on board; or nothing, where none does."""
    trips = [trip for pattern in timetable.patterns for trip in pattern.trips]
    sentences = []
    hours = "hour's" if len(timetable.patterns) == 1 else "repeating hours'"
    if held := [max(trip.holds_s) for trip in trips if any(trip.holds_s)]:
        sentences.append(
            f"No timetable without holds was found, so {len(held)} of the {hours} {len(trips)} "
            f"trips {'is' if len(held) == 1 else 'are'} held at a junction, for up to "
            f"{max(held)} s. The limit is {hold_limit_s(timetable.scenario)} s."
        )
    if stand_s := max(timetable.stands_on_rings_s.values(), default=0):
        sentences.append(
            f"A ring's train stands for up to {stand_s} s at its first station, to keep its slot."
        )
    if not sentences:
        return ""
    standing_h = timetable.standing_h
    sentences.append(f"That costs those on board {standing_h:,.1f} h {_when(timetable)}.")
    sentences.append("Platforms are not checked: a train that stands must be clear of the others.")
    return " ".join(sentences)


def _when(timetable: Timetable) -> str:
    return "a day" if len(timetable.patterns) > 1 else "in each hour"
