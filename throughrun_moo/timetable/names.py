"""What every output calls a timetable's services, trips and trains."""

from collections import Counter
from collections.abc import Iterable

from throughrun_moo.domain.plans.records import stored_service_ids
from throughrun_moo.timetable.values import Timetable, Trip


def service_ids(timetable: Timetable) -> dict[str, str]:
    """For each service that runs, by its name: `a`, `b` or `through` in format 1, else the name."""
    names = [route.name for route in timetable.routes]
    return stored_service_ids(str(timetable.scenario.model), names)


def trip_names(timetable: Timetable) -> list[str]:
    """For each trip, such as `through-up-3`."""
    ids = service_ids(timetable)
    courses = (trip.course for trip in timetable.trips)
    return _numbered(f"{ids[course.service]}-{course.direction}" for course in courses)


def train_names(timetable: Timetable) -> list[str]:
    """For each trip, the name of its working, such as `through-2`."""
    ids = service_ids(timetable)
    first_trips = (timetable.trips[working[0]] for working in timetable.workings)
    trains = _numbered(ids[trip.course.service] for trip in first_trips)
    by_trip: dict[int, str] = {}
    for train, working in zip(trains, timetable.workings, strict=True):
        by_trip |= dict.fromkeys(working, train)
    return [by_trip[number] for number in range(len(timetable.trips))]


def fullest_trip(timetable: Timetable) -> tuple[Trip, str | None]:
    """The first trip of the fullest train. Outside the time asked for, it has no name."""
    fullest = timetable.fullest_pattern.fullest
    for trip, name in zip(timetable.trips, trip_names(timetable), strict=True):
        if trip.slot == fullest.slot:
            return trip, name
    return fullest, None


def _numbered(kinds: Iterable[str]) -> list[str]:
    """Each kind, with a count of how often it has come so far."""
    seen: Counter[str] = Counter()
    names = []
    for kind in kinds:
        seen[kind] += 1
        names.append(f"{kind}-{seen[kind]}")
    return names
