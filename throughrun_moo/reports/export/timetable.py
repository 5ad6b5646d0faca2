"""A timetable as CSV and JSON, for other programs."""

from collections.abc import Mapping

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.plans.plan import SERVICES
from throughrun_moo.reports.export.documents import opening
from throughrun_moo.reports.export.fields import Document, record
from throughrun_moo.study.timetable import TimetableResult
from throughrun_moo.timetable.names import fullest_trip, service_ids, train_names, trip_names
from throughrun_moo.timetable.values import Pattern, Timetable

_LOAD_DIGITS = 6


def call_rows(timetable: Timetable) -> list[list[str]]:
    """A row for each call."""
    ids = service_ids(timetable)
    rows = [["trip", "service", "direction", "station", "time"]]
    for trip, name in zip(timetable.trips, trip_names(timetable), strict=True):
        opening = [name, ids[trip.course.service], trip.course.direction]
        rows += (
            [*opening, call.station, clock(call.departure_s, full=True)] for call in trip.calls
        )
    return rows


def timetable_document(answer: TimetableResult) -> Document:
    """The figures, the patterns, the workings and each trip's load."""
    timetable = answer.timetable
    trips = trip_names(timetable)
    trains = train_names(timetable)
    start_s, end_s = timetable.extent
    return opening("timetable", answer, timetable.routes) | {
        "start": clock(start_s),
        "end": clock(end_s),
        "trips": len(trips),
        "fleet_cars": timetable.fleet_cars,
        "model_fleet_cars": timetable.model_fleet_cars,
        **_load_fields(timetable),
        "wait_h": timetable.wait_h,
        "model_wait_h": timetable.model_wait_h,
        "join_wait_h": timetable.join_wait_h,
        "patterns": [_pattern_record(answer, pattern) for pattern in timetable.patterns],
        "workings": [
            {
                "train": trains[working[0]],
                "cars": timetable.trips[working[0]].cars,
                "trips": [trips[number] for number in working],
            }
            for working in timetable.workings
        ],
        **_trip_fields(timetable),
    }


def _load_fields(timetable: Timetable) -> Document:
    fullest, name = fullest_trip(timetable)
    return {
        "max_train_load_factor": fullest.max_load_factor,
        "fullest_train": {
            "trip": name,
            "service": service_ids(timetable)[fullest.course.service],
            "direction": fullest.course.direction,
            "section": fullest.fullest_section,
        },
        "train_load_limit": timetable.scenario.operation.train_load_limit,
        "over_limit_h": timetable.over_limit_h,
    }


def _trip_fields(timetable: Timetable) -> Document:
    named = list(zip(timetable.trips, trip_names(timetable), strict=True))
    return {
        "train_loads": [
            {
                "trip": name,
                "max_load_factor": trip.max_load_factor,
                "passengers": [round(count, _LOAD_DIGITS) for count in trip.passengers],
            }
            for trip, name in named
        ],
        "holds": [
            {"trip": name, "station": station, "seconds": hold_s}
            for trip, name in named
            for station, hold_s in zip(trip.course.stations, trip.holds_s, strict=True)
            if hold_s
        ],
        "moved": [{"trip": name, "seconds": trip.moved_s} for trip, name in named if trip.moved_s],
        "added": [name for trip, name in named if trip.is_added],
        "left_out": [
            {
                "service": service_ids(timetable)[trip.course.service],
                "direction": trip.course.direction,
                "time": clock(trip.departure_s, full=True),
            }
            for trip in timetable.left_out
        ],
    }


def _pattern_record(answer: TimetableResult, pattern: Pattern) -> Document:
    timetable = answer.timetable
    ids = service_ids(timetable)
    always_listed = SERVICES if answer.format == 1 else ()

    def by_id(trains: Mapping[str, int]) -> dict[str, int]:
        return dict.fromkeys(always_listed, 0) | {ids[name]: n for name, n in trains.items()}

    modelled = {service.name: service.trains for service in pattern.evaluation.services}
    return {
        "period": pattern.period.name if pattern.period else None,
        "plan": record(pattern.evaluation),
        "wait_h": pattern.wait_h,
        "standing_h": pattern.standing_h,
        "max_train_load_factor": pattern.fullest.max_load_factor,
        "over_limit_h": pattern.hours_over(timetable.scenario.operation.train_load_limit),
        "fleet_cars": pattern.fleet_cars,
        "trains": by_id(pattern.trains),
        "model_trains": by_id(modelled),
    }
