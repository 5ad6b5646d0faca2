"""Which day of a feed stands for today's service."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.publisher import WEEK
from throughrun_moo.inputs.gtfs.feed import Feed

_MOST_DAYS = 4000  # for one service


@dataclass(frozen=True)
class ServiceDay:
    date: dt.date
    services: set[str]
    first: dt.date
    last: dt.date
    """The span of all the days on which the routes run."""


def usual_day(feed: Feed, trips_by_route: list[Mapping[str, int]]) -> ServiceDay:
    """The first weekday with the commonest number of trips, of the days when both routes run."""
    services = {service for counts in trips_by_route for service in counts}
    days: dict[dt.date, set[str]] = defaultdict(set)
    wanted = ("service_id", services)
    weekly = feed.table(
        "calendar.txt", ["service_id", *WEEK, "start_date", "end_date"], needed=False, only=wanted
    )
    starts, ends = (_dates(feed, "calendar.txt", weekly[c]) for c in ("start_date", "end_date"))
    for (_, row), start, end in zip(weekly.iterrows(), starts, ends, strict=True):
        flags = [row[name] == "1" for name in WEEK]
        for n in range(min((end - start).days + 1, _MOST_DAYS)):
            if flags[(day := start + dt.timedelta(n)).weekday()]:
                days[day].add(row.service_id)
    name = "calendar_dates.txt"
    odd = feed.table(name, ["service_id", "date", "exception_type"], needed=False, only=wanted)
    for service, day, kind in zip(
        odd.service_id, _dates(feed, name, odd.date), odd.exception_type, strict=True
    ):
        (days[day].add if kind == "1" else days[day].discard)(service)

    running = [
        day for day in sorted(days) if all(days[day] & counts.keys() for counts in trips_by_route)
    ]
    if not running:
        raise InputError(
            f"{feed.path}: calendar.txt and calendar_dates.txt give no day on which both routes "
            "run. Give a feed with a calendar for their trips."
        )

    trips = {
        day: sum(counts.get(service, 0) for counts in trips_by_route for service in days[day])
        for day in [day for day in running if day.weekday() < 5] or running
    }
    alike = Counter(trips.values())
    best = max(trips, key=lambda day: (alike[trips[day]], trips[day]))
    return ServiceDay(best, days[best], running[0], running[-1])


def _dates(feed: Feed, name: str, cells: "pd.Series[str]") -> list[dt.date]:
    def date(value: str) -> dt.date | None:
        try:
            return dt.date.fromisoformat(value)
        except ValueError:
            return None

    dates = list(map(date, cells))
    sound = pd.Series([day is not None for day in dates], index=cells.index, dtype=bool)
    feed.require(name, cells, sound, "a date such as 20260131")
    return [day for day in dates if day]
