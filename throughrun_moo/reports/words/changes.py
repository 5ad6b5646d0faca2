"""What a plan changes, as a headline, as rows of a table and in a few short sentences.

A page gets these ready-made for each of its plans, so its scripts word none of them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.changes import Change, Offer, changes_between
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation, faults
from throughrun_moo.domain.track.network import Network
from throughrun_moo.reports.words.wording import (
    baseline_words,
    joined,
    least_to_most,
    service_title,
    stations_words,
    trains_between,
    trips_words,
)
from throughrun_moo.study.answers.effect import Effect

MOST_CHANGES = 8
"""That a summary lists. It goes beyond this only for those that change a route."""
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


class Fleet(Protocol):
    """That of a timetable."""

    @property
    def fleet_trains(self) -> int: ...
    @property
    def fleet_cars(self) -> int: ...


class ChangeRow(NamedTuple):
    """One service, as it is and as it would be."""

    service: str
    before: str
    after: str


def headline(effect: Effect, timetabled: Fleet | None = None) -> str:
    """What the changes save riders, and the trains and cars that they take.

    Args:
        effect: Of a plan or a day.
        timetabled: Its real fleet, to be given in place of the model's.
    """
    is_derived = effect.scenario.baseline_is_derived
    today = baseline_words(effect.scenario)
    count = sum(map(len, effect.changes))
    if count:
        is_one = count == 1 and not effect.is_of_day
        gain = joined(rider_gains(effect, "s" * is_one))
        subject = in_words(count, "change")
        text = f"over the day, the changes {gain}" if effect.is_of_day else f"{subject} {gain}"
        if not timetabled:
            text += f", with {more_fleet(effect.plan, effect.baseline)}"
        if is_derived:
            text = f"against the derived baseline, {text}"
    else:
        text = f"this is {today}, {_unchanged(effect)}"
    text = f"{text[0].upper()}{text[1:]}."
    if timetabled:
        trains = plural(timetabled.fleet_trains, "train")
        text += f" The timetable needs {trains} and {plural(timetabled.fleet_cars, 'car')}."
    if not (broken := sum(len(faults(part.plan)) for part in effect.parts)):
        return text
    if not count:
        return f"{text} It breaks {plural(broken, 'limit')}."
    before = sum(len(faults(part.baseline)) for part in effect.parts)
    also = f"where {today} breaks {before or 'none'}"
    return f"This plan breaks {plural(broken, 'limit')}, {also}. {text}"


def in_words(count: int, noun: str) -> str:
    """Such as `two changes`. A count above ten stays in figures."""
    return f"{_NUMBERS[count] if count < len(_NUMBERS) else count} {noun}{'s' * (count != 1)}"


def _unchanged(effect: Effect) -> str:
    if not effect.scenario.closed:
        return "unchanged"
    trips = effect.plan.stranded_trips
    return f"which strands {f'{trips_words(trips)} {_span(effect)}' if trips else 'no trip'}"


def _span(effect: Effect) -> str:
    return "a day" if effect.is_of_day else "an hour"


def rider_gains(effect: Effect, ending: str = "s") -> list[str]:
    """What some changes do to the trips that are stranded, if anything, and to the mean journey."""
    before, after = effect.baseline.stranded_trips, effect.plan.stranded_trips
    if math.isclose(before, after):
        return [saving(effect.saved_min, effect.plan, ending)]
    verb = "cut" if after < before else "raise"
    counts = f"from {before:,.0f} to {after:,.0f} {_span(effect)}"
    stranding = f"{verb}{ending} the stranded trips {counts}"
    return [stranding, saving(effect.saved_min, effect.plan, ending, "other riders")]


def saving(
    saved_min: float, plan: Evaluation | DayPlan, ending: str = "s", riders: str = "riders"
) -> str:
    """Such as `saves riders 0.25 min a trip`, where `ending` is that of the verb."""
    saved_min = round(saved_min, 2)
    if not saved_min:
        whose = "the mean journey" if riders == "riders" else f"the mean journey of {riders}"
        return f"leave{ending} {whose} as it is"
    minutes = f"{abs(saved_min):,.2f} {min_unit(plan)} a trip"
    return f"{'save' if saved_min > 0 else 'cost'}{ending} {riders} {minutes}"


def min_unit(plan: Evaluation | DayPlan) -> str:
    """What a journey's minutes are called. Under crowding they are not the clock's."""
    return "felt min" if plan.counts_crowding else "min"


def more_fleet(plan: Fleet, other: Fleet) -> str:
    """Such as `1 more train and 20 fewer cars`."""

    def more(difference: int, noun: str) -> str:
        if not difference:
            return f"no more {noun}s"
        return plural(abs(difference), f"{'fewer' if difference < 0 else 'more'} {noun}")

    trains = more(plan.fleet_trains - other.fleet_trains, "train")
    return f"{trains} and {more(plan.fleet_cars - other.fleet_cars, 'car')}"


def change_rows(effect: Effect, *, is_summary: bool = False) -> list[ChangeRow]:
    """A row for each change. A day with many has one for each service, over its periods.

    Args:
        effect: Of a plan or a day.
        is_summary: Whether a last row may stand for the smallest changes.
    """
    network = effect.scenario.network
    has_few = sum(map(len, effect.changes)) <= MOST_CHANGES
    groups: dict[object, dict[str, Change]] = defaultdict(dict)
    for part, changes in zip(effect.parts, effect.changes, strict=True):
        period = part.period.short_title if part.period else ""
        for change in changes:
            routes = (offer and offer.route for offer in change)
            groups[period if has_few else "", *routes][period] = change

    listed = list(groups.values())
    left_out = _smallest([list(one.values()) for one in listed]) if is_summary else set()
    rows = []
    for by_period in (one for number, one in enumerate(listed) if number not in left_out):
        row = change_row(network, *by_period.values())
        when = next(iter(by_period)) if len(by_period) == 1 else plural(len(by_period), "period")
        is_always = len(by_period) == len(effect.parts)
        rows.append(row if is_always else row._replace(service=f"{row.service}, in {when}"))
    if left_out:
        rows.append(ChangeRow(f"and {len(left_out)} smaller changes", "", ""))
    return rows


def change_row(network: Network, *alike: Change) -> ChangeRow:
    """For one change, or for those of one service in several periods."""
    before, after = alike[0]
    with_cars = any(not (old and new) or old.cars != new.cars for old, new in alike)
    today = _sizes([old for old, _ in alike if old], with_cars and after is not None) or "none"
    plan = _sizes([new for _, new in alike if new], with_cars) or "withdrawn"
    if before and after and alike[0].kind == "moved":
        plan += f", {_moved_words(network, before, after)}"
    if stops := _stops_words(network, alike[0]):
        plan += f", {stops}"
    return ChangeRow(service_title(network, alike[0].route), today, plan)


def change_sentence(network: Network, change: Change) -> str:
    """Such as `Run Red 9 an hour, not 4.`, with all that differs before and after."""
    before, after = change
    if before is None:
        assert after is not None
        return f"Add {trains_between(network, after.route)}, {_sizes([after], with_cars=True)}."
    name = before.route.label(network)
    if before.route.is_named_by_ends:
        name = f"the {name} trains"
    if after is None:
        return f"Withdraw {name} ({before.frequency} an hour)."
    parts = []
    if after.frequency != before.frequency:
        parts.append(f"{after.frequency} an hour, not {before.frequency}")
    if after.cars != before.cars:
        parts.append(f"with {plural(after.cars, 'car')}, not {before.cars}")
    sizes = joined(parts, ", and ")
    if not change.is_of_route:
        return f"Run {name} {sizes}."
    move = f"Reroute {name} as {trains_between(network, after.route)}"
    if change.kind == "stops":
        move = f"Have {name} {_stops_words(network, change, 'skip', 'stop')}"
    elif ends := _moved_end(network, before, after):
        old, new = before.route.track, after.route.track
        move = f"Divert {name} to {ends[1]} instead of {ends[0]}"
        if old < new or new < old:
            move = f"{'Extend' if old < new else 'Cut back'} {name} from {ends[0]} to {ends[1]}"
        if change.is_of_stops:
            move += f", {_stops_words(network, change)}"
    joint = ", at " if after.frequency != before.frequency else ", "
    return f"{move}{joint * bool(sizes)}{sizes}."


def changes_sentences(network: Network, old: Evaluation, new: Evaluation) -> str:
    """How one plan becomes another, in a few short sentences that leave out the old figures."""
    return brief_sentences(network, changes_between(old, new))


def brief_sentences(network: Network, changes: Sequence[Change]) -> str:
    """The same, for changes that are known."""
    left_out = _smallest([[change] for change in changes])
    frequencies = []
    by_length = defaultdict(list)
    of_routes = []
    for change in (one for number, one in enumerate(changes) if number not in left_out):
        before, after = change
        label = change.route.label(network)
        if after is None:
            of_routes.append(f"Withdraw {label}.")
        elif change.kind == "stops":
            sizes = _sizes([after], with_cars=True)
            stops = _stops_words(network, change, "skip", "stop")
            of_routes.append(f"Have {label} {stops} ({sizes}).")
        elif before is None or change.is_of_route:
            verb = f"Replace {label} by" if before else "Add"
            trains = trains_between(network, after.route)
            of_routes.append(f"{verb} {trains} ({_sizes([after], with_cars=True)}).")
        else:
            if before.frequency != after.frequency:
                frequencies.append(f"{after.frequency} on {label}")
            if before.cars != after.cars:
                by_length[after.cars].append(label)
    sentences = [f"Trains an hour: {', '.join(frequencies)}."] if frequencies else []
    sentences += [f"{plural(cars, 'car')} on {joined(names)}." for cars, names in by_length.items()]
    if left_out:
        of_routes.append(f"Make {len(left_out)} smaller changes.")
    return " ".join([*sentences, *of_routes]) or "Change nothing."


def _smallest(rows: Sequence[Sequence[Change]]) -> set[int]:
    """The numbers of those that a summary leaves out. None of them changes a route."""

    def cars_moved(number: int) -> int:
        pairs = ((old, new) for old, new in rows[number] if old and new)
        return sum(abs(old.frequency * old.cars - new.frequency * new.cars) for old, new in pairs)

    others = [number for number, row in enumerate(rows) if not row[0].is_of_route]
    room = max(MOST_CHANGES - (len(rows) - len(others)), MOST_CHANGES // 2)
    left_out = sorted(others, key=cars_moved, reverse=True)[room:]
    return set(left_out if len(left_out) > 1 else ())  # a line that stands for one saves nothing


def _sizes(offers: Sequence[Offer], with_cars: bool) -> str:
    """Such as `4 an hour, 6 cars` or `4 to 9 an hour`; or nothing, without offers."""
    if not offers:
        return ""
    text = f"{least_to_most([offer.frequency for offer in offers])} an hour"
    cars = least_to_most([offer.cars for offer in offers])
    return f"{text}, {cars} car{'s' * (cars != '1')}" if with_cars else text


def _stops_words(
    network: Network, change: Change, skip: str = "skipping", stop: str = "stopping"
) -> str:
    """Such as `skipping A, and stopping at B`; or nothing, unless the change `is_of_stops`."""
    before, after = change
    if after is None or not change.is_of_stops:
        return ""
    route = after.route
    old = before.route.skips if before else frozenset()
    if not route.skips:
        return f"{stop} everywhere"
    parts = []
    if skips := route.skips - old:
        too = " too" * bool(old & route.skips)
        parts.append(f"{skip} {stations_words(network, route, skips)}{too}")
    if stops := old.intersection(route.stations) - route.skips:
        parts.append(f"{stop} at {stations_words(network, route, stops)}")
    return ", and ".join(parts) or f"{skip} {stations_words(network, route, route.skips)}"


def _moved_words(network: Network, before: Offer, after: Offer) -> str:
    ends = _moved_end(network, before, after)
    return f"turning at {ends[1]} and not {ends[0]}" if ends else "on another route"


def _moved_end(network: Network, before: Offer, after: Offer) -> list[str]:
    """The end that a service leaves and the one that it takes; or none, if it keeps both."""
    old, new = set(before.route.ends), set(after.route.ends)
    return [network.shown(end) for end in (*(old - new), *(new - old))]
