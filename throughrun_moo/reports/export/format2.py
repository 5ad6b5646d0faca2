"""The writer of format 2, in which a plan is a list of services with named routes."""

from collections.abc import Iterable
from dataclasses import replace

from throughrun_moo.domain.plans.changes import Change
from throughrun_moo.domain.plans.records import change_record, picked
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.export.fields import (
    Document,
    across_fields,
    check_fields,
    count_fields,
    envelope,
    impact_fields,
    record,
    result_fields,
)
from throughrun_moo.reports.tables.rivals import renamer, routes_in, with_distinct_names
from throughrun_moo.reports.words import ladder, track
from throughrun_moo.reports.words.changes import change_sentence
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.improvement import Improvement, Rung
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.check import Check

_LARGEST_SAFE_INTEGER = 2**53 - 1


def result_document(result: Result) -> Document:
    """A plan or a front."""
    result = with_distinct_names(result)
    return {
        **opening(result.kind, result, routes_in(result)),
        "best_independent_proven": result.independent_proven,
        **result_fields(result),
        "search_space": _portable(result.search_space),
    }


def improvement_document(answer: Improvement) -> Document:
    """A ladder of changes."""
    network = answer.scenario.network
    routes = [route for rung in (answer.baseline, *answer.plans) for route in rung.routes]
    caps = {
        cap.key: {"most": cap.most, "given": cap.is_given, "binds": cap.binds}
        for cap in answer.fleet_caps
    }
    return {
        **opening("improve", answer, routes),
        "verdict": ladder.verdict(answer),
        "recommended": rung_record(network, answer.recommended),
        "least_cost": answer.scenario.least_cost,
        **picked(answer, ("method", "seed", "evaluations", "interrupted", "timed_out")),
        "fleet_caps": caps,
        "baseline": rung_record(network, answer.baseline),
        "impact": impact_fields(answer),
        "plans": [rung_record(network, rung) for rung in answer.plans],
        **({"across": across_fields(answer.across)} if answer.across else {}),
    }


def rung_record(network: Network, rung: Rung) -> Document:
    """A plan's record, with its changes in words too."""
    return (record(rung) or {}) | {"changes": change_fields(network, rung.changes)}


def change_fields(network: Network, changes: Iterable[Change]) -> list[Document]:
    """The record of each, with its sentence."""
    return [change_record(one) | {"text": change_sentence(network, one)} for one in changes]


def check_document(check: Check) -> Document:
    """How a scenario is understood."""
    scenario = check.scenario
    renamed = renamer(_baseline_routes(check))  # two periods may use one name for two routes
    demands = [replace(demand, baseline=renamed(demand.baseline)) for demand in check.demands]
    named = replace(check, demands=demands)
    return {
        **opening("check", check, _baseline_routes(named)),
        **_track_fields(scenario.network),
        "extra_most": scenario.extra_allowed.most,
        "candidates": [
            {"name": route.name, "kind": route.kind, "stations": route.stations, "can_run": can_run}
            | ({"skips": route.skipped} if route.skips else {})
            for route, can_run in check.busiest.candidates.items()
        ],
        **check_fields(named),
        **count_fields(check),  # the copy would fit them anew
        "search_space": _portable(check.busiest.search_space),
        "feasibility": check.feasibility,
    }


def _baseline_routes(check: Check) -> list[Route]:
    return [route for demand in check.demands for route in demand.baseline.routes]


def _track_fields(network: Network) -> Document:
    return {
        "lines": [
            {
                "name": line.name,
                "stations": line.names,
                "km": line.length_km,
                "turnbacks": line.turning_stations,
                "ring": line.is_ring,
                "separate_track": line.separate_track,
                **({"track_names": line.track_names} if line.track_names else {}),
            }
            for line in network.lines
        ],
        "shared_track": [
            {"stations": one.stations, "lines": one.lines, "km": one.km}
            for one in track.shared_stretches(network)
        ],
        "links": [
            {"at": link.at, "lines": link.lines, "toward": link.toward}
            for link in network.links_in_force
        ],
        "links_assumed": track.links_are_assumed(network),
        "parts": track.line_names_by_part(network),
    }


def opening(command: str, answer: ScenarioAnswer, routes: Iterable[Route]) -> Document:
    """The envelope, and the route of every service that the document names."""
    scenario = answer.scenario
    fields = envelope(command, answer)
    fields["scenario"]["options"] = list(scenario.load_options)
    return fields | {"model": scenario.model} | route_fields(routes)


def route_fields(routes: Iterable[Route]) -> Document:
    """The stations of each, and the line of those that keep to one, by name."""
    by_name: dict[str, Route] = {}
    for route in routes:
        by_name.setdefault(route.name, route)
    return {
        "routes": {name: list(route.stations) for name, route in by_name.items()},
        "route_lines": {name: route.line for name, route in by_name.items() if route.line},
    }


def _portable(count: int | None) -> float | None:
    """A count, as a float where it is too large for the integers of other programs."""
    return float(count) if count and count > _LARGEST_SAFE_INTEGER else count
