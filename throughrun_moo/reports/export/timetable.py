"""A timetable as CSV and JSON of format 1, for other programs."""

from collections import Counter
from collections.abc import Iterable, Mapping

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.plan import SERVICES
from throughrun_moo.reports.export.fields import Document, envelope, record
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.timetable.values import Pattern, Timetable
from throughrun_moo.timetable.workings import fleet_cars


def service_ids(timetable: Timetable) -> dict[str, str]:
    """What format 1 calls each service that runs, by its name. CSV, JSON and GTFS all use these."""
    return {route.name: SERVICES[number] for number, route in enumerate(timetable.routes)}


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


def timetable_csv(timetable: Timetable) -> str:
    """A row for each call."""
    ids = service_ids(timetable)
    rows = [["trip", "service", "direction", "station", "time"]]
    for trip, name in zip(timetable.trips, trip_names(timetable), strict=True):
        opening = [name, ids[trip.course.service], trip.course.direction]
        rows += ([*opening, station, clock(second, full=True)] for station, second in trip.calls)
    return csv_text(rows)


def timetable_document(timetable: Timetable, warnings: list[str]) -> Document:
    """The figures, the patterns and the workings.

    Args:
        timetable: A checked one.
        warnings: They follow the scenario's own.
    """
    ids = service_ids(timetable)
    trips = trip_names(timetable)
    trains = train_names(timetable)
    start_s, end_s = timetable.extent
    return envelope("timetable", timetable.scenario) | {
        "start": clock(start_s),
        "end": clock(end_s),
        "trips": len(trips),
        "fleet_cars": fleet_cars(timetable),
        "model_fleet_cars": timetable.model_fleet_cars,
        "join_wait_h": timetable.join_wait_h,
        "warnings": [*timetable.scenario.warnings, *warnings],
        "patterns": [_pattern_record(pattern, ids) for pattern in timetable.patterns],
        "workings": [
            {
                "train": trains[working[0]],
                "cars": timetable.trips[working[0]].cars,
                "trips": [trips[number] for number in working],
            }
            for working in timetable.workings
        ],
    }


def _pattern_record(pattern: Pattern, ids: Mapping[str, str]) -> Document:
    def by_id(trains: Mapping[str, int]) -> dict[str, int]:
        """Format 1 also lists a service that does not run."""
        return dict.fromkeys(SERVICES, 0) | {ids[name]: count for name, count in trains.items()}

    modelled = {service.name: service.trains for service in pattern.evaluation.services}
    return {
        "period": pattern.period and pattern.period.name,
        "plan": record(pattern.evaluation),
        "wait_h": pattern.wait_h,
        "fleet_cars": pattern.fleet_cars,
        "trains": by_id(pattern.trains),
        "model_trains": by_id(modelled),
    }


def _numbered(kinds: Iterable[str]) -> list[str]:
    """Each kind, with a count of how often it has come so far."""
    seen: Counter[str] = Counter()
    names = []
    for kind in kinds:
        seen[kind] += 1
        names.append(f"{kind}-{seen[kind]}")
    return names
