"""What does not stop a timetable's trains from running, but the planner must hear of."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from throughrun_moo.domain.clock import DAY_S, clock
from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import faults
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.timetable.names import fullest_trip
from throughrun_moo.timetable.values import Pattern, Timetable


def timetable_warnings(timetable: Timetable) -> list[str]:
    """The limits that its plans and its trains break, and its long gaps and stands."""
    return [
        *_hour_warnings(timetable),
        *_plan_warnings(timetable),
        *_limit_warnings(timetable),
        *_hole_warnings(timetable),
        *_ring_warnings(timetable),
    ]


def fullest_words(timetable: Timetable) -> str:
    """Such as `the Red train that leaves Quay at 07:12:30 (trip Red-up-3) is 152.0% full ...`."""
    network = timetable.scenario.network
    trip, name = fullest_trip(timetable)
    train = f"{trip.course.route.label(network)} train"
    origin = network.shown(trip.course.stations[0])
    if name:
        time = clock(trip.departure_s, full=True)
        which = f"the {train} that leaves {origin} at {time} (trip {name})"
    else:
        which = f"one {train} from {origin} in each hour"
        if period := timetable.fullest_pattern.period:
            which += f" of {period.name}"
        which += ", outside the time asked for,"
    start, end = map(network.shown, trip.fullest_section)
    return f"{which} is {trip.max_load_factor:.1%} full from {start} to {end}"


def _hour_warnings(timetable: Timetable) -> Iterator[str]:
    """Where the trains of one time of day carry the passengers of another."""
    if timetable.demand_span is None:
        return
    start_s, end_s = timetable.extent
    opens_s, closes_s = timetable.demand_span
    if (start_s - opens_s) % DAY_S < closes_s - opens_s:
        return
    yield (
        f"the trains from {clock(start_s)} to {clock(end_s)} all carry the demand of "
        f"{clock(opens_s)} to {clock(closes_s)}. For the trains of that time, give "
        f"--start {clock(opens_s)} --end {clock(closes_s)}."
    )


def _plan_warnings(timetable: Timetable) -> Iterator[str]:
    for pattern in timetable.patterns:
        if broken := faults(pattern.evaluation):
            which = f"the plan for {pattern.period.name}" if pattern.period else "the plan"
            yield f"{which} breaks {plural(len(broken), 'limit')}. {broken[0].worst.message}."


def _limit_warnings(timetable: Timetable) -> Iterator[str]:
    """Of the load on single trains, and of the real fleet."""
    operation = timetable.scenario.operation
    if len(timetable.patterns) > 1:
        for_load = "To leave more room, run day with a lower --max-load-factor."
        other_way = ", or with --same-formations" if _recouples(timetable) else ""
        for_fleet = f"Run day with a lower cap{other_way}."
    else:
        searches = "improve --timetabled or weighted --timetabled"
        for_load = f"For a plan that is tested on every train, run {searches}."
        for_fleet = f"For a plan whose timetable keeps it, run {searches}."
    if timetable.scenario.closed:
        for_load = for_fleet = "For a few changes that help, run improve --timetabled."
    is_one_hour = len(timetable.patterns) == 1  # which repeats, however short a time is asked for
    if timetable.overloaded_trips or (is_one_hour and timetable.is_overloaded):
        yield (
            f"{fullest_words(timetable)}, and the limit is {operation.train_load_limit:.1%}. "
            f"{for_load} To allow single trains more, set operation.max_train_load_factor."
        )
    cars = timetable.fleet_cars
    if operation.max_fleet_cars is not None and cars > operation.max_fleet_cars:
        yield (
            f"the timetable needs {cars} cars, and operation.max_fleet_cars is "
            f"{operation.max_fleet_cars}. {for_fleet}"
        )
    trains = timetable.fleet_trains
    if operation.max_trains is not None and trains > operation.max_trains:
        yield (
            f"the timetable has {trains} trains in service, and operation.max_trains is "
            f"{operation.max_trains}. {for_fleet}"
        )


def _recouples(timetable: Timetable) -> bool:
    """Whether some service changes its train length during the day."""
    lengths = {(trip.course.service, trip.cars) for trip in timetable.trips}
    return len(lengths) > len({service for service, _ in lengths})


def _hole_warnings(timetable: Timetable) -> Iterator[str]:
    network = timetable.scenario.network
    for course, start_s, end_s in timetable.holes:
        yield (
            f"no {course.route.label(network)} train leaves {network.shown(course.stations[0])} "
            f"between {clock(start_s)} and {clock(end_s)}: at that change of period, the track has "
            "no room for one. Run fewer trains beside it in one of the two periods."
        )


def _ring_warnings(timetable: Timetable) -> Iterator[str]:
    """Where passengers sit through a stand that is longer than a hold may be."""
    network = timetable.scenario.network
    stands_s = timetable.stands_on_rings_s
    loaded = sorted((key for key in stands_s if key[1].standing_h), key=stands_s.__getitem__)
    for route, pattern in dict(loaded).items():  # the longest of each ring
        stand_s = stands_s[route, pattern]
        if stand_s <= timetable.scenario.operation.hold_limit_s:
            continue
        when = f" in {pattern.period.name}" if pattern.period else ""
        first = route.stations[0]
        quietest = _quietest_station(pattern, route)
        remedy = "Choose"
        if quietest != first:
            remedy = (
                f"List the ring from a quieter station, such as {network.shown(quietest)}, or "
                "choose"
            )
        yield (
            f"{route.label(network)} trains stand for up to {stand_s} s at {network.shown(first)}"
            f"{when}, also with passengers on board, since a lap is no whole number of gaps. "
            f"{remedy} a frequency that fits the lap."
        )


def _quietest_station(pattern: Pattern, ring: Route) -> str:
    """The one through which the fewest passengers can be riding."""
    passing: Counter[str] = Counter()
    for trip in pattern.trips:
        if trip.course.service == ring.name:
            aboard = np.minimum(trip.passengers, np.roll(trip.passengers, 1)).tolist()
            passing.update(dict(zip(trip.course.stations, aboard, strict=False)))
    return min(ring.stations, key=passing.__getitem__)
