"""Plans and trips as CSV. `--services` and `baseline.services` read a table of services back."""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.route_finding import directions_for
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.inputs.services.via import via_text
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.study.answers.result import Result

_SERVICE_HEADINGS = ("service", "from", "to", "via", "frequency", "cars")
_TRIP_HEADINGS = ("origin", "destination", "trips", "baseline_min", "plan_min")


def services_csv(network: Network, services: Sequence[RunningService]) -> str:
    """As `routes_csv`, for the services of an evaluated plan."""
    return routes_csv(network, [(one.route, one.frequency, one.cars) for one in services])


def routes_csv(network: Network, services: Sequence[tuple[Route, int, int]]) -> str:
    """A row for each service. There is a `line` column only where a route needs it.

    Args:
        network: The track on which the routes will be found again.
        services: The route, frequency and cars of each.
    """
    rows = [
        {**route_cells(network, route), "frequency": frequency, "cars": cars}
        for route, frequency, cars in services
    ]
    columns = (
        [*_SERVICE_HEADINGS, "line"] if any(row["line"] for row in rows) else _SERVICE_HEADINGS
    )
    return csv_text([columns, *([row[column] for column in columns] for row in rows)])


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
    }


def trips_csv(result: Result) -> str:
    """A row for each pair of stations that has trips. A time is the whole journey's."""
    scenario = result.scenario
    before, after = result.journeys
    pairs = np.nonzero(scenario.demand.trips)
    names = np.array(scenario.network.names, dtype=object)
    columns = [names[numbers].tolist() for numbers in pairs]
    for matrix in (scenario.demand.trips, before.minutes, after.minutes):
        columns.append(matrix[pairs].tolist())
    return csv_text([_TRIP_HEADINGS, *zip(*columns, strict=True)])


def plans_csv(result: Result) -> str:
    """A row for each plan."""
    records = flat_records(result.scenario.network, result.plans)
    return csv_text([records[0].keys(), *(row.values() for row in records)])
