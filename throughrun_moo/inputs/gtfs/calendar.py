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
    """One date of a feed, and the service IDs that run on it."""

    date: dt.date
    services: set[str]
    first: dt.date
    last: dt.date
    """The span of all the days on which the routes run."""


def usual_day(feed: Feed, trips_by_route: list[Mapping[str, int]]) -> ServiceDay:
    """The first weekday with the commonest number of trips, of the days when both routes run.

    Args:
        feed: Has the calendar.
        trips_by_route: For each route, how many trips each service ID has.
    """
    days = _services_by_date(feed, {service for counts in trips_by_route for service in counts})
    running = [
        day for day in sorted(days) if all(days[day] & counts.keys() for counts in trips_by_route)
    ]
    if not running:
        raise InputError(
            f"{feed.path}: calendar.txt and calendar_dates.txt give no day on which both routes "
            "run. Give a feed with a calendar for their trips."
        )

    weekdays = [day for day in running if day.weekday() < 5]
    trips = {
        day: sum(counts.get(service, 0) for counts in trips_by_route for service in days[day])
        for day in weekdays or running
    }
    alike = Counter(trips.values())
    best = max(trips, key=lambda day: (alike[trips[day]], trips[day]))
    return ServiceDay(best, days[best], running[0], running[-1])


def _services_by_date(feed: Feed, services: set[str]) -> dict[dt.date, set[str]]:
    """Which of these service IDs run on each date, by the weekly calendar and its exceptions."""
    days: dict[dt.date, set[str]] = defaultdict(set)
    wanted = ("service_id", services)
    name = "calendar.txt"
    columns = ["service_id", *WEEK, "start_date", "end_date"]
    weekly = feed.table(name, columns, needed=False, only=wanted)
    starts = _dates(feed, name, weekly["start_date"])
    ends = _dates(feed, name, weekly["end_date"])
    for (_, row), start, end in zip(weekly.iterrows(), starts, ends, strict=True):
        runs_on = [row[weekday] == "1" for weekday in WEEK]
        for n in range(min((end - start).days + 1, _MOST_DAYS)):
            day = start + dt.timedelta(n)
            if runs_on[day.weekday()]:
                days[day].add(row.service_id)

    name = "calendar_dates.txt"
    columns = ["service_id", "date", "exception_type"]
    exceptions = feed.table(name, columns, needed=False, only=wanted)
    dates = _dates(feed, name, exceptions.date)
    kinds = exceptions.exception_type
    for service, day, kind in zip(exceptions.service_id, dates, kinds, strict=True):
        if kind == "1":
            days[day].add(service)
        else:
            days[day].discard(service)
    return days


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
