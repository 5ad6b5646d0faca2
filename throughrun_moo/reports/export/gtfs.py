"""A timetable as a GTFS feed."""

import datetime as dt
import hashlib
import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from urllib.parse import quote, urlsplit
from zoneinfo import available_timezones

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.errors import Problems, listing, suggestion
from throughrun_moo.domain.scenario import WEEK, Publisher, Scenario
from throughrun_moo.domain.track.network import DIRECTIONS, Network
from throughrun_moo.reports.colours import service_colours, text_colour
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.timetable.names import service_ids, train_names, trip_names
from throughrun_moo.timetable.values import Timetable

_METRO = 1  # route_type
_AGENCY_ID = "agency"
_CALENDAR_ID = "plan"
_UNKNOWN_LANGUAGE = "und"
_LANGUAGE = re.compile(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{1,8})*")
_USUAL_VALIDITY = dt.timedelta(days=364)
_STATIONS_SHOWN = 6
_LONGEST_SHORT_NAME = 12
_NO_ZONES = {"localtime", "posixrules", "Factory"}
"""Files among a system's time zones that name no place."""
_HOST = re.compile(r"([\w.~%!$&'()*+,;=:-]*@)?([\w.-]+|\[[\da-f:.]+\])(:\d*)?", re.A | re.I)
_LONE_PERCENT = re.compile(r"%(?![\da-f]{2})", re.A | re.I)

Rows = Iterator[Sequence[object]]
"""A table's header, and then its rows."""


def require_publishable(scenario: Scenario) -> None:
    """Name everything that a feed needs and the scenario lacks."""
    problems = Problems()
    for need in (*_lacking_places(scenario.network), *_lacking_details(scenario.publisher)):
        problems.add(f"{scenario.source}: a GTFS feed needs {need}")
    problems.raise_any()


def calendar_span(publisher: Publisher) -> tuple[dt.date, dt.date]:
    """The feed's first day and its last: as stated, or else from today and for a year."""
    first = publisher.start_date or dt.date.today()
    last = publisher.end_date or first + min(_USUAL_VALIDITY, dt.date.max - first)
    return first, last


def expiry_warnings(scenario: Scenario) -> list[str]:
    """One if the feed's dates are past, or else none."""
    first, last = calendar_span(scenario.publisher)
    if last >= dt.date.today():
        return []
    return [
        f"The feed's dates, {first} to {last}, are past, so a journey planner will show none of "
        f"its trains. Set gtfs.start_date and gtfs.end_date in {scenario.source}, or remove both "
        "to start today."
    ]


def gtfs_zip(timetable: Timetable) -> bytes:
    """The feed of a timetable whose scenario has passed `require_publishable`."""
    scenario = timetable.scenario
    tables = {
        "agency": _agency(scenario.publisher),
        "stops": _stops(scenario.network),
        "routes": _routes(timetable),
        "calendar": _calendar(scenario.publisher),
        "trips": _trips(timetable),
        "stop_times": _stop_times(timetable),
    }
    texts = {name: csv_text(rows, for_spreadsheets=False) for name, rows in tables.items()}
    version = hashlib.sha256("".join(texts.values()).encode()).hexdigest()[:12]
    texts["feed_info"] = csv_text(_feed_info(scenario.publisher, version), for_spreadsheets=False)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in texts.items():
            entry = zipfile.ZipInfo(f"{name}.txt")  # with a fixed date, so that the bytes repeat
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _lacking_places(network: Network) -> Iterator[str]:
    known = _coordinates(network)
    if lacking := [name for name in network.names if name not in known]:
        yield (
            "every station's coordinates, and there are none for "
            f"{listing(lacking, _STATIONS_SHOWN)}. Add the columns lat and lon to the station file."
        )


def _lacking_details(publisher: Publisher) -> Iterator[str]:
    zones = available_timezones() - _NO_ZONES
    for key, is_sound, example in (
        ("agency_name", bool(publisher.agency_name.strip()), "City Metro"),
        ("agency_url", bool(_web_address(publisher.agency_url)), "https://example.org"),
        ("timezone", publisher.timezone in zones, "Asia/Shanghai"),
    ):
        if not is_sound:
            value = getattr(publisher, key)
            hint = suggestion(value, zones) if key == "timezone" and value else ""
            yield (
                f"gtfs.{key}, which is {repr(value) if value else 'missing'}.{hint} Under [gtfs], "
                f'add a line such as {key} = "{example}".'
            )
    if publisher.language and not _LANGUAGE.fullmatch(publisher.language):
        yield (
            f"a language code, and gtfs.language is {publisher.language!r}. Give one such as "
            '"en" or "zh-Hans", or remove it.'
        )
    first, last = calendar_span(publisher)
    days = min((last - first).days + 1, len(WEEK))
    weekdays = {WEEK[(first.weekday() + n) % len(WEEK)] for n in range(days)}
    if weekdays.isdisjoint(publisher.days):
        yield (
            f"a day to run on, and from {first} to {last} there is none of "
            f"{listing(publisher.days)}. Set gtfs.start_date, end_date and days."
        )


def _web_address(text: str) -> str:
    """With every special character escaped, as GTFS asks; or nothing, if it is no such address."""
    try:
        address = urlsplit(text.strip())
        host = address.netloc.encode("idna").decode()
        path, query, fragment = (
            quote(_LONE_PERCENT.sub("%25", part), safe="%/?:@!$&'()*+,;=") for part in address[2:]
        )
    except ValueError:
        return ""
    if address.scheme not in ("http", "https") or not _HOST.fullmatch(host):
        return ""
    return address._replace(netloc=host, path=path, query=query, fragment=fragment).geturl()


def _coordinates(network: Network) -> dict[str, tuple[str, str]]:
    """Of each station that has them, from the first line that gives them."""
    return {
        station.name: (f"{station.lat:.7f}", f"{station.lon:.7f}")
        for line in reversed(network.lines)
        for station in line.stations
        if station.lat is not None and station.lon is not None
    }


def _stop_ids(network: Network) -> dict[str, str]:
    return {name: f"s{number}" for number, name in enumerate(network.names, start=1)}


def _agency(publisher: Publisher) -> Rows:
    yield "agency_id", "agency_name", "agency_url", "agency_timezone"
    address = _web_address(publisher.agency_url)
    yield _AGENCY_ID, _agency_name(publisher), address, publisher.timezone


def _agency_name(publisher: Publisher) -> str:
    return " ".join(publisher.agency_name.split())


def _stops(network: Network) -> Rows:
    yield "stop_id", "stop_name", "stop_lat", "stop_lon"
    coordinates = _coordinates(network)
    for name, stop_id in _stop_ids(network).items():
        yield stop_id, name, *coordinates[name]


def _routes(timetable: Timetable) -> Rows:
    """One for each service that has a trip."""
    names = ("route_short_name", "route_long_name")
    yield "route_id", "agency_id", *names, "route_type", "route_color", "route_text_color"
    last_courses = {trip.course.service: trip.course for trip in timetable.trips}
    network = timetable.scenario.network
    ids = service_ids(timetable)
    # As on the pages, but those darken a pale colour.
    stated = {line.name: line.colour for line in network.lines if line.colour}
    colours = service_colours(network, ids) | stated
    for service, route_id in ids.items():
        if course := last_courses.get(service):
            short_name = network.label(service)
            long_name = " - ".join(course.route.ends)
            if len(short_name) > _LONGEST_SHORT_NAME:
                short_name, long_name = "", short_name
            codes = (code[1:].upper() for code in (colours[service], text_colour(colours[service])))
            yield route_id, _AGENCY_ID, short_name, long_name, _METRO, *codes


def _calendar(publisher: Publisher) -> Rows:
    yield "service_id", *WEEK, "start_date", "end_date"
    runs = (int(day in publisher.days) for day in WEEK)
    yield _CALENDAR_ID, *runs, *_dates(publisher)


def _feed_info(publisher: Publisher, version: str) -> Rows:
    published = ("feed_publisher_name", "feed_publisher_url", "feed_lang")
    yield *published, "feed_start_date", "feed_end_date", "feed_version"
    language = publisher.language.replace("_", "-") or _UNKNOWN_LANGUAGE
    address = _web_address(publisher.agency_url)
    yield _agency_name(publisher), address, language, *_dates(publisher), version


def _dates(publisher: Publisher) -> list[str]:
    return [day.isoformat().replace("-", "") for day in calendar_span(publisher)]


def _trips(timetable: Timetable) -> Rows:
    yield "route_id", "service_id", "trip_id", "trip_headsign", "direction_id", "block_id"
    ids = service_ids(timetable)
    named = zip(timetable.trips, trip_names(timetable), train_names(timetable), strict=True)
    for trip, name, train in named:
        course = trip.course
        direction_id = DIRECTIONS.index(course.direction)
        yield ids[course.service], _CALENDAR_ID, name, course.stations[-1], direction_id, train


def _stop_times(timetable: Timetable) -> Rows:
    yield "trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"
    stop_ids = _stop_ids(timetable.scenario.network)
    for trip, name in zip(timetable.trips, trip_names(timetable), strict=True):
        for sequence, (station, *seconds) in enumerate(trip.calls, start=1):
            times = (clock(second, full=True) for second in seconds)
            yield name, *times, stop_ids[station], sequence
