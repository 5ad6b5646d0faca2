"""A timetable in a planner's words, for the terminal and the page alike."""

from collections.abc import Mapping
from string import ascii_uppercase

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports import wording
from throughrun_moo.reports.measures import change
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.wording import plural
from throughrun_moo.timetable.courses import headways_s
from throughrun_moo.timetable.values import Pattern, Stream, Timetable
from throughrun_moo.timetable.workings import fleet_cars

_NOTICEABLY_MORE = 1.0005  # what shows as +0.1%
_BRACKETS_NOTE = "The model's figures are in brackets."


def timetable_warnings(timetable: Timetable) -> list[str]:
    """Limits that do not stop the trains from running, but that the planner must hear of."""
    found = []
    for pattern in timetable.patterns:
        if broken := wording.gravest_first(pattern.evaluation):
            which = f"the plan for {pattern.period.name}" if pattern.period else "the plan"
            found.append(f"{which} breaks {plural(len(broken), 'limit')}. {broken[0].message}.")
    cars = fleet_cars(timetable)
    cap = timetable.scenario.operation.max_fleet_cars
    if cap is not None and cars > cap:
        found.append(
            f"the timetable needs {cars} cars, and operation.max_fleet_cars is {cap}. A plan with "
            "fewer cars, if one is feasible, would leave room."
        )
    trains = max(sum(pattern.trains.values()) for pattern in timetable.patterns)
    most = timetable.scenario.operation.max_trains
    if most is not None and trains > most:
        found.append(
            f"the timetable has {trains} trains in service, and operation.max_trains is {most}. A "
            "plan with fewer trains, if one is feasible, would leave room."
        )
    return found


def lead_sentence(timetable: Timetable) -> str:
    """The plan, or the outline of a day's plans."""
    scenario = timetable.scenario
    patterns = timetable.patterns
    if len(patterns) == 1:
        return wording.plan_sentence(scenario, patterns[0].evaluation)
    noun = wording.extras_noun(scenario)
    places = [
        wording.route_words(scenario.network, route, "between {} and {}")
        for route in timetable.routes
        if route.kind != "own"
    ]
    extras = f"{noun} {wording.joined(places)}" if places else f"no {noun}"
    return f"A day of {len(patterns)} periods, with {extras}."


def check_sentence(timetable: Timetable) -> str:
    """What the checker has verified."""
    times = ", ".join(f"{clock(start)} to {clock(end)}" for start, end in timetable.spans)
    headways = wording.joined([f"{gap} s" for gap in dict.fromkeys(headways_s(timetable.scenario))])
    return (
        f"Checked: the {plural(len(timetable.trips), 'trip')} from {times}, in "
        f"{plural(len(timetable.workings), 'train working')}, keep the headway of {headways}, the "
        "plan's trains an hour and the turn-back times."
    )


def findings(timetable: Timetable) -> list[str]:
    """Paragraphs that set the timetable's cars and waiting against the model's."""
    found = [_fleet_finding(timetable), _waiting_finding(timetable)]
    periods = timetable.scenario.periods
    if periods and timetable.extent != (periods[0].start_s, periods[-1].end_s):
        return ["These figures are for the whole day, of which this is a part.", *found]
    return found


def sheets(timetable: Timetable) -> list[Sheet]:
    """A plan service by service, or a day period by period."""
    if len(timetable.patterns) == 1:
        return [_services_sheet(timetable.scenario, timetable.patterns[0])]
    return [_periods_sheet(timetable)]


def _fleet_finding(timetable: Timetable) -> str:
    cars = fleet_cars(timetable)
    modelled = timetable.model_fleet_cars
    steady = max(pattern.fleet_cars for pattern in timetable.patterns)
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
    is_day = len(timetable.patterns) > 1
    wait_h = timetable.join_wait_h
    modelled_h = 0.0
    for pattern in timetable.patterns:
        hours = pattern.period.hours if is_day and pattern.period else 1
        wait_h += hours * pattern.wait_h
        modelled_h += hours * pattern.evaluation.wait_h
    when = "a day" if is_day else "in each hour"
    text = (
        f"Passengers who arrive at random wait {wait_h:,.1f} h {when}, "
        f"against the model's {modelled_h:,.1f} h ({change(wait_h, modelled_h)})."
    )
    if wait_h > _NOTICEABLY_MORE * modelled_h:
        text += " Services that share a track cannot all be evenly spaced, as the model has them."
    return text


def _periods_sheet(timetable: Timetable) -> Sheet:
    scenario = timetable.scenario
    routes = timetable.routes
    columns = len(scenario.network.lines) + scenario.extra_allowed.most

    def by_service(values: Mapping[str, int]) -> str:
        unused = [0] * (columns - len(routes))
        return wording.slashed([*(values.get(route.name, 0) for route in routes), *unused])

    rows = []
    for pattern in timetable.patterns:
        modelled = pattern.evaluation
        row = [
            pattern.period.title if pattern.period else "",
            by_service({service.name: service.frequency for service in modelled.services}),
            by_service(pattern.trains),
            f"{pattern.fleet_cars} ({modelled.fleet_cars})",
            f"{pattern.wait_h:,.1f} ({modelled.wait_h:,.1f})",
        ]
        rows.append(row)
    letters = ascii_uppercase[: len(scenario.network.lines)]
    extra = "thr." if wording.only_through(scenario) else "extra"
    headings = [
        "Period",
        f"Trains/h\n{'/'.join([*letters, extra])}",
        "Trains\nneeded",
        "Cars\nneeded",
        "Waiting, h\neach hour",
    ]
    return Sheet("Period by period", _BRACKETS_NOTE, headings, rows)


def _services_sheet(scenario: Scenario, pattern: Pattern) -> Sheet:
    # One direction stands for both, which have the same gaps.
    streams = {stream.services: stream for stream in pattern.streams}
    rows = [_stream_row(scenario, pattern, stream) for stream in streams.values()]
    headings = ["Service", "Trains/h", "Gaps, min:s", "Trains needed", "Cars needed"]
    return Sheet("The repeating hour", _BRACKETS_NOTE, headings, rows)


def _stream_row(scenario: Scenario, pattern: Pattern, stream: Stream) -> list[str]:
    """Its trains and their gaps; and for a single service, what it needs."""
    gaps_s = pattern.gaps_s(stream)
    extremes = (f"{gap // 60}:{gap % 60:02}" for gap in sorted({gaps_s.min(), gaps_s.max()}))
    name = " + ".join(map(scenario.network.label, stream.services))
    row = [name, str(len(gaps_s)), " to ".join(extremes)]
    if len(stream.services) > 1:
        return [*row, "", ""]
    service = next(one for one in pattern.evaluation.services if one.name in stream.services)
    trains = pattern.trains[service.name]
    return [
        *row,
        f"{trains} ({service.trains})",
        f"{trains * service.cars} ({service.trains * service.cars})",
    ]
