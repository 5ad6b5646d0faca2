"""A timetable as CSV and JSON, for other programs."""

from collections import Counter

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.plan import SERVICES
from throughrun_moo.reports.export.fields import Document, envelope, record
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.timetable.values import Timetable
from throughrun_moo.timetable.workings import most_cars_at_once


def trip_names(timetable: Timetable) -> list[str]:
    """Such as `through-up-3`."""
    return _numbered(
        [f"{SERVICES[t.course.service]}-{t.course.direction}" for t in timetable.trips]
    )


def train_names(timetable: Timetable) -> list[str]:
    """For each trip, the name of its working, such as `through-2`."""
    services = [SERVICES[timetable.trips[w[0]].course.service] for w in timetable.workings]
    pairs = zip(_numbered(services), timetable.workings, strict=True)
    names = {n: name for name, working in pairs for n in working}
    return [names[n] for n in range(len(timetable.trips))]


def timetable_csv(timetable: Timetable) -> str:
    rows = (
        [
            name,
            SERVICES[trip.course.service],
            trip.course.direction,
            station,
            clock(second, full=True),
        ]
        for trip, name in zip(timetable.trips, trip_names(timetable), strict=True)
        for station, second in trip.calls
    )
    return csv_text([["trip", "service", "direction", "station", "time"], *rows])


def timetable_document(timetable: Timetable, warnings: list[str]) -> Document:
    trips, trains = trip_names(timetable), train_names(timetable)
    return envelope("timetable", timetable.scenario) | {
        "start": clock(timetable.spans[0][0]),
        "end": clock(timetable.spans[-1][1]),
        "trips": len(trips),
        "fleet_cars": fleet_cars(timetable),
        "model_fleet_cars": max(pattern.evaluation.fleet_cars for pattern in timetable.patterns),
        "join_wait_h": timetable.join_wait_h,
        "warnings": [*timetable.scenario.warnings, *warnings],
        "patterns": [
            {
                "period": pattern.period and pattern.period.name,
                "plan": record(pattern.evaluation),
                "wait_h": pattern.wait_h,
                "fleet_cars": pattern.fleet_cars,
                "trains": dict(zip(SERVICES, pattern.trains, strict=True)),
                "model_trains": dict(zip(SERVICES, pattern.evaluation.trains, strict=True)),
            }
            for pattern in timetable.patterns
        ],
        "workings": [
            {
                "train": trains[working[0]],
                "cars": timetable.trips[working[0]].cars,
                "trips": [trips[n] for n in working],
            }
            for working in timetable.workings
        ],
    }


def fleet_cars(timetable: Timetable) -> int:
    """Enough to keep any one pattern running, and for the changes between them."""
    return max(
        most_cars_at_once(timetable), *(pattern.fleet_cars for pattern in timetable.patterns)
    )


def _numbered(kinds: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for kind in kinds:
        seen[kind] += 1
        names.append(f"{kind}-{seen[kind]}")
    return names
