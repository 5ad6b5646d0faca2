"""A timetable in a planner's words, for the terminal and the page alike."""

from throughrun_moo.domain.clock import clock
from throughrun_moo.model.paper_rule.limits import service_names
from throughrun_moo.reports import wording
from throughrun_moo.reports.export.timetable import fleet_cars
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.wording import plural
from throughrun_moo.timetable.courses import headways_s
from throughrun_moo.timetable.spacing import STREAMS, gaps_s
from throughrun_moo.timetable.values import Pattern, Timetable


def timetable_warnings(timetable: Timetable) -> list[str]:
    """Limits that do not stop the trains from running, but that the planner must hear of."""
    found = []
    for pattern in timetable.patterns:
        if broken := pattern.evaluation.violations:
            which = f"the plan for {pattern.period.name}" if pattern.period else "the plan"
            found.append(f"{which} breaks {plural(len(broken), 'limit')}. {broken[0].message}.")
    cars, cap = fleet_cars(timetable), timetable.scenario.operation.max_fleet_cars
    if cap is not None and cars > cap:
        found.append(
            f"the timetable needs {cars} cars, and operation.max_fleet_cars is {cap}. A plan with "
            "fewer cars, if one is feasible, would leave room."
        )
    return found


def lead_sentence(timetable: Timetable) -> str:
    plans = [pattern.evaluation.paper_plan for pattern in timetable.patterns]
    if len(plans) == 1:
        return wording.plan_sentence(timetable.scenario, timetable.patterns[0].evaluation.services)
    route = next((plan.through for plan in plans if plan.through), None)
    how = f"through trains between {' and '.join(route)}" if route else "no through trains"
    return f"A day of {len(plans)} periods, with {how}."


def check_sentence(timetable: Timetable) -> str:
    times = ", ".join(f"{clock(start)} to {clock(end)}" for start, end in timetable.spans)
    headways = " and ".join(f"{gap} s" for gap in dict.fromkeys(headways_s(timetable.scenario)))
    return (
        f"Checked: the {plural(len(timetable.trips), 'trip')} from {times}, in "
        f"{plural(len(timetable.workings), 'train working')}, keep the headway of {headways}, the "
        "plan's trains an hour and the turn-back times."
    )


def findings(timetable: Timetable) -> list[str]:
    patterns, cars = timetable.patterns, fleet_cars(timetable)
    model = max(pattern.evaluation.fleet_cars for pattern in patterns)
    steady = max(pattern.fleet_cars for pattern in patterns)
    fleet = f"It needs {plural(cars, 'car')}, "
    fleet += "as the model says." if cars == model else f"where the model says {model:,}."
    if steady > model:
        fleet += (
            " The model lets a train leave as soon as it has turned. Here it waits for its next "
            "slot in a pattern that other services or periods share, and that takes more trains."
        )
    elif steady < model:
        fleet += " Running times are rounded to whole seconds, which here saves a train."
    if cars > steady:
        fleet += (
            f" No period needs more than {steady:,}, but where one gives way to the next, trains "
            "enter service before others have left it."
        )
    hours = [
        pattern.period.hours if pattern.period and len(patterns) > 1 else 1 for pattern in patterns
    ]
    wait = timetable.join_wait_h + sum(
        h * pattern.wait_h for h, pattern in zip(hours, patterns, strict=True)
    )
    modelled = sum(
        h * pattern.evaluation.wait_h for h, pattern in zip(hours, patterns, strict=True)
    )
    when = "a day" if len(patterns) > 1 else "in each hour"
    waiting = (
        f"Passengers who arrive at random wait {wait:,.1f} h {when}, "
        f"against the model's {modelled:,.1f} h ({wording.change(wait, modelled)})."
    )
    if wait > 1.0005 * modelled:
        waiting += (
            " Services that share a track cannot all be evenly spaced, as the model has them."
        )
    periods, spans = timetable.scenario.periods, timetable.spans
    if periods and (spans[0][0], spans[-1][1]) != (periods[0].start_s, periods[-1].end_s):
        return ["These figures are for the whole day, of which this is a part.", fleet, waiting]
    return [fleet, waiting]


def sheets(timetable: Timetable) -> list[Sheet]:
    if len(timetable.patterns) == 1:
        return [_services_sheet(timetable, timetable.patterns[0])]
    rows = [
        [
            pattern.period.title if pattern.period else "",
            *(
                "/".join(str(n or "-") for n in values)
                for values in (pattern.evaluation.paper_plan.frequencies, pattern.trains)
            ),
            f"{pattern.fleet_cars} ({pattern.evaluation.fleet_cars})",
            f"{pattern.wait_h:,.1f} ({pattern.evaluation.wait_h:,.1f})",
        ]
        for pattern in timetable.patterns
    ]
    headings = [
        "Period",
        "Trains/h\nA/B/thr.",
        "Trains\nneeded",
        "Cars\nneeded",
        "Waiting, h\neach hour",
    ]
    return [Sheet("Period by period", "The model's figures are in brackets.", headings, rows)]


def _services_sheet(timetable: Timetable, pattern: Pattern) -> Sheet:
    names, model, rows = service_names(timetable.scenario), pattern.evaluation, []
    for stream in STREAMS if model.paper_plan.through else STREAMS[:2]:
        gaps, i = gaps_s(pattern.forward, stream), stream[0]
        span = " to ".join(
            dict.fromkeys(f"{g // 60}:{g % 60:02}" for g in (gaps.min(), gaps.max()))
        )
        row = [" + ".join(names[service] for service in stream), str(len(gaps)), span, "", ""]
        if len(stream) == 1:
            own, theirs, cars = pattern.trains[i], model.trains[i], model.paper_plan.cars[i]
            row[3:] = f"{own} ({theirs})", f"{own * cars} ({theirs * cars})"
        rows.append(row)
    headings = ["Service", "Trains/h", "Gaps, min:s", "Trains needed", "Cars needed"]
    return Sheet("The repeating hour", "The model's figures are in brackets.", headings, rows)
