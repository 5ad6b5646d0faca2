"""The options of `compare` on a page: their maps, and the difference between any two."""

from functools import partial
from itertools import combinations
from typing import Any

from throughrun_moo.domain.track.network import Network, SectionKey
from throughrun_moo.reports.blocks import View
from throughrun_moo.reports.colours import service_colours
from throughrun_moo.reports.html.plan_data import MAP_SCRIPTS, route_lane, track_data
from throughrun_moo.reports.words import options
from throughrun_moo.reports.words.changes import min_unit
from throughrun_moo.study.answers.side_by_side import Option, SideBySide


def options_view(answer: SideBySide) -> View:
    """It opens on the first option against the baseline."""
    values = {"titles": options.titles(answer)}
    scripts = [*MAP_SCRIPTS, "track-maps.js", "brief.js", "options.js"]
    return View("options.html", values, scripts, partial(_options_data, answer))


def _options_data(answer: SideBySide) -> dict[str, Any]:
    columns = answer.columns
    networks = list(dict.fromkeys(one.scenario.network for one in columns))
    keys = dict.fromkeys(key for network in networks for key in network.section_keys)
    numbers = {key: number for number, key in enumerate(keys)}
    extras = [service.name for one in columns for service in one.plan.extra_services]
    pairs = combinations(enumerate(columns), 2)
    return {
        "sideBySide": {
            "tracks": [_track(network, numbers) for network in networks],
            "columns": [
                {
                    "title": title,
                    "track": networks.index(one.scenario.network),
                    **_column(one, extras),
                }
                for title, one in zip(options.titles(answer), columns, strict=True)
            ],
            "savings": {f"{m}-{n}": _saved_min(old, new) for (m, old), (n, new) in pairs},
            "minUnit": min_unit(answer.baseline),
        }
    }


def _track(network: Network, numbers: dict[SectionKey, int]) -> dict[str, Any]:
    """With what makes its stations and its sections the same as another's."""
    return track_data(network) | {
        "stationIds": network.names,
        "sectionIds": [numbers[key] for key in network.section_keys],
        "sectionNames": [_section_name(network, n) for n in range(len(network.sections))],
    }


def _section_name(network: Network, section: int) -> str:
    ends = " to ".join(map(network.shown, network.sections[section]))
    line = network.lines[network.section_lines[section][0]]
    return (
        f"{ends}, on {network.label(line.name)}" if section in network.parallel_sections else ends
    )


def _column(option: Option, extras: list[str]) -> dict[str, Any]:
    """An extra service has one colour in all columns, by its place among their `extras`."""
    network = option.scenario.network
    services = option.plan.services
    colours = service_colours(network, [*extras, *(service.name for service in services)])
    sections = option.sections
    return {
        "services": [
            {
                "route": route_lane(network, service.route),
                "frequency": service.frequency,
                "colour": colours[service.name],
                "label": service.route.label(network),
                "isExtra": service.route.kind != "own",
            }
            for service in services
        ],
        "trains": sections.trains,
        "passengers": sections.passengers.round(),
        "loads": (100 * sections.load_factors).round(),
        "stationTrips": option.scenario.demand.trips.sum(axis=1).round(1),
        "stranded": option.stranded_by_station.round(1),
    }


def _saved_min(old: Option, new: Option) -> dict[str, float] | None:
    """By station, on the mean trip from it that has a way in both."""
    impact = new.impact_on(old)
    if impact is None:
        return None
    minutes = impact.station_saved_min.round(2).tolist()
    return dict(zip(old.scenario.network.names, minutes, strict=True))
