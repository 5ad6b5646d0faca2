"""A timetable as a GTFS feed."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterable, Sequence
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.errors import Problems, listing, suggestion
from throughrun_moo.domain.network import DIRECTIONS, Network
from throughrun_moo.domain.plan import SERVICES
from throughrun_moo.domain.publisher import WEEK, Publisher
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.limits import service_names
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.timetable import train_names, trip_names
from throughrun_moo.reports.html.figures import SERVICE_COLOURS
from throughrun_moo.timetable.values import Timetable

_METRO = 1  # route_type
_AGENCY, _CALENDAR = "agency", "plan"
_TEXT_COLOURS = ("FFFFFF", "000000", "FFFFFF")


def require_publishable(scenario: Scenario) -> None:
    """Name everything that a feed needs and the scenario lacks."""
    publisher, problems = scenario.publisher, Problems()
    place = f"{scenario.source}: a GTFS feed needs"
    if lacking := [name for name in scenario.pair.names if name not in _coordinates(scenario.pair)]:
        problems.add(
            f"{place} every station's coordinates, and there are none for {listing(lacking, 6)}. "
            "Add the columns lat and lon to the station file."
        )
    zones = available_timezones()
    try:
        address = urlsplit(publisher.agency_url)
        is_url = address.scheme in ("http", "https") and bool(address.netloc)
    except ValueError:
        is_url = False
    for key, sound, example in (
        ("agency_name", publisher.agency_name.strip(), "City Metro"),
        ("agency_url", is_url, "https://example.org"),
        ("timezone", publisher.timezone in zones, "Asia/Shanghai"),
    ):
        if not sound:
            value = getattr(publisher, key)
            hint = suggestion(value, zones) if key == "timezone" and value else ""
            problems.add(
                f"{place} gtfs.{key}, which is {repr(value) if value else 'missing'}.{hint} Under "
                f'[gtfs], add a line such as {key} = "{example}".'
            )
    first, last = calendar_span(publisher)
    days = (first + dt.timedelta(n) for n in range(min((last - first).days + 1, 7)))
    if not any(WEEK[day.weekday()] in publisher.days for day in days):
        problems.add(
            f"{place} a day to run on, and from {first} to {last} there is none of "
            f"{listing(publisher.days)}. Set gtfs.start_date, end_date and days."
        )
    problems.raise_any()


def calendar_span(publisher: Publisher) -> tuple[dt.date, dt.date]:
    """As stated, or else from today and for a year."""
    first = publisher.start_date or dt.date.today()
    return first, publisher.end_date or first + min(dt.timedelta(364), dt.date.max - first)


def gtfs_zip(timetable: Timetable) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, (header, rows) in _tables(timetable).items():
            entry = zipfile.ZipInfo(f"{name}.txt")  # with a fixed date, so that the bytes repeat
            entry.external_attr = 0o644 << 16
            text = csv_text([header.split(), *rows], for_spreadsheets=False)
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _coordinates(network: Network) -> dict[str, tuple[str, str]]:
    return {
        station.name: (f"{station.lat:.7f}", f"{station.lon:.7f}")
        for line in network.lines[::-1]
        for station in line.stations
        if station.lat is not None and station.lon is not None
    }


def _tables(timetable: Timetable) -> dict[str, tuple[str, Iterable[Sequence[object]]]]:
    scenario, publisher = timetable.scenario, timetable.scenario.publisher
    stops = {name: f"s{n}" for n, name in enumerate(scenario.pair.names, start=1)}
    places, names = _coordinates(scenario.pair), service_names(scenario)
    trips = list(zip(timetable.trips, trip_names(timetable), train_names(timetable), strict=True))
    courses = {trip.course.service: trip.course for trip in timetable.trips}
    dates = (day.isoformat().replace("-", "") for day in calendar_span(publisher))
    agency = " ".join(publisher.agency_name.split())
    return {
        "agency": (
            "agency_id agency_name agency_url agency_timezone",
            [[_AGENCY, agency, publisher.agency_url, publisher.timezone]],
        ),
        "stops": (
            "stop_id stop_name stop_lat stop_lon",
            ([stop, name, *places[name]] for name, stop in stops.items()),
        ),
        "routes": (
            "route_id agency_id route_short_name route_long_name route_type route_color "
            "route_text_color",
            (
                [
                    *(SERVICES[i], _AGENCY, names[i], f"{c.stations[0]} - {c.stations[-1]}"),
                    *(_METRO, SERVICE_COLOURS[i][1:].upper(), _TEXT_COLOURS[i]),
                ]
                for i, c in sorted(courses.items())
            ),
        ),
        "calendar": (
            f"service_id {' '.join(WEEK)} start_date end_date",
            [[_CALENDAR, *(int(day in publisher.days) for day in WEEK), *dates]],
        ),
        "trips": (
            "route_id service_id trip_id trip_headsign direction_id block_id",
            (
                [
                    *(SERVICES[trip.course.service], _CALENDAR, name, trip.course.stations[-1]),
                    *(DIRECTIONS.index(trip.course.direction), train),
                ]
                for trip, name, train in trips
            ),
        ),
        "stop_times": (
            "trip_id arrival_time departure_time stop_id stop_sequence",
            (
                [name, *[clock(second, full=True)] * 2, stops[station], n]
                for trip, name, _ in trips
                for n, (station, second) in enumerate(trip.calls, start=1)
            ),
        ),
    }
