"""Plans, trips and loads as tables, for CSV or a workbook. `--services` reads services back."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.route_finding import directions_for
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.inputs.services.via import via_text
from throughrun_moo.reports.export.workbook import Row
from throughrun_moo.study.answers.result import Result

_SERVICE_HEADINGS = ("service", "from", "to", "via", "frequency", "cars")
_TRIP_HEADINGS = ("origin", "destination", "trips", "baseline_min", "plan_min")
_LOAD_HEADINGS = (
    *("service", "from", "to"),
    *("passengers", "places", "load_factor", "boardings", "alightings"),
)


def service_rows(network: Network, services: Sequence[RunningService]) -> list[Row]:
    """As `route_rows`, for the services of an evaluated plan."""
    return route_rows(network, [(one.route, one.frequency, one.cars) for one in services])


def route_rows(network: Network, services: Sequence[tuple[Route, int, int]]) -> list[Row]:
    """A row for each service. There is a `line` or a `skips` column only where one needs it.

    Args:
        network: The track on which the routes will be found again.
        services: The route, frequency and cars of each.
    """
    rows = [
        {**route_cells(network, route), "frequency": frequency, "cars": cars}
        for route, frequency, cars in services
    ]
    columns = [*_SERVICE_HEADINGS]
    columns += [column for column in ("line", "skips") if any(row[column] for row in rows)]
    return [columns, *([row[column] for column in columns] for row in rows)]


def route_cells(network: Network, route: Route) -> dict[str, str | None]:
    """The cells of a row that name a service and say where it runs, by column."""
    stations, line = directions_for(network, route)
    start, *via, end = stations or ("", "")
    return {
        "service": route.name,
        "from": start,
        "to": end,
        "via": via_text(network, via),
        "line": line,
        "skips": via_text(network, route.skipped),
    }


def trip_rows(result: Result) -> list[Row]:
    """A row for each pair of stations that has trips. A time is the whole journey's, if any."""
    scenario = result.scenario
    before, after = result.journeys
    pairs = np.nonzero(scenario.demand.trips)
    names = np.array(scenario.network.names, dtype=object)
    columns = [names[numbers].tolist() for numbers in pairs]
    for matrix in (scenario.demand.trips, before.minutes, after.minutes):
        columns.append([None if math.isinf(one) else one for one in matrix[pairs].tolist()])
    return [_TRIP_HEADINGS, *zip(*columns, strict=True)]


def load_rows(result: Result) -> list[Row]:
    """A row for each service, direction and section, in the order of travel. All is per hour."""
    rows: list[Row] = [_LOAD_HEADINGS]
    services = zip(result.subject.routes, result.loads, result.stop_counts, strict=True)
    for route, loads, counts in services:
        for way, stations in enumerate((route.stations, route.stations[::-1])):
            by_section = zip(*(count[way].tolist() for count in counts), strict=True)
            for ends, (aboard, *on_and_off) in zip(pairwise(stations), by_section, strict=True):
                fullness = aboard, loads.places, aboard / loads.places
                rows.append([route.name, *ends, *fullness, *on_and_off])
    return rows


def plan_rows(result: Result) -> Iterator[Row]:
    """A row for each plan."""
    return record_rows(flat_records(result.scenario.network, result.plans))


def record_rows(records: Iterable[Mapping[str, object]]) -> Iterator[Row]:
    """Records that have the same fields, under the names of those."""
    for number, record in enumerate(records):
        if not number:
            yield list(record)
        yield list(record.values())
