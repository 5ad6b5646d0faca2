"""The part of `check` that shows any network's baseline and search."""

from collections import Counter

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.blocks import Fact, under
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.terminal.services import print_services
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.measures import MEASURES, main_figures
from throughrun_moo.study.check import BusySection, Check, CheckedDemand

_MOST_CANDIDATES = 10
_FEASIBILITY = {
    "feasible": "a plan exists, since the baseline keeps every limit",
    "infeasible": "no, and this is proven. The warnings say why.",
    "unknown": "not known, since the baseline breaks a limit. weighted will look for a plan.",
}


def check_facts(checkup: Check) -> list[Fact]:
    """The trips, the candidate routes, the search and the baseline."""
    hour = checkup.busiest
    most = checkup.scenario.extra_allowed.most
    extras = f"up to {plural(most, 'extra service')}" if most else "no extra services"
    return [
        ("Trips/h", "{kept:,.0f} kept; {dropped:,.0f} dropped".format(**hour.trips)),
        *under("Candidates", _candidate_words(checkup) if most else []),
        ("Search", f"{plural(hour.search_space, 'plan')}, with {extras}"),
        ("", wording.exact_reach_words(hour.exact_reach)),
        ("Baseline", wording.baseline_origin(hour.scenario)),
        ("", main_figures(hour.baseline)),
        ("Feasible", _FEASIBILITY[checkup.feasibility]),
    ]


def print_check_tables(terminal: Terminal, checkup: Check) -> None:
    """The baseline's services, each line's busiest section, and any periods."""
    hour = checkup.busiest
    title = f"{wording.baseline_name(hour.scenario).capitalize()} service"
    print_services(terminal, hour.scenario, hour.baseline, title=title)
    terminal.table(["Busiest section of", "From", "To", "Passengers/h"], _busiest_rows(hour), 3)
    rows = [
        [
            period.title,
            *(f"{count:,.0f}" for count in one.trips.values()),
            f"{one.baseline.fleet_trains:,}",
            MEASURES["max_load_factor"].show(one.baseline.max_load_factor),
        ]
        for period, one in zip(checkup.scenario.periods, checkup.periods, strict=True)
    ]
    if rows:
        headings = ["Period", "Trips/h kept", "Dropped", "Baseline's\ntrains", "Highest\nload, %"]
        terminal.table(headings, rows)


def _candidate_words(checkup: Check) -> list[str]:
    routes = checkup.busiest.candidates
    if not routes:
        return [
            "none. Routes for extra services need turn-backs or links, and [extra] to allow them."
        ]
    kinds = Counter(route.kind for route in routes)
    counts = wording.joined([f"{count:,} {kind}" for kind, count in sorted(kinds.items())])
    summary = f"{plural(len(routes), 'route')} for extra services: {counts}."
    if barred := len(routes) - sum(routes.values()):
        summary += f" The limits on formations and frequencies rule out {barred:,}."
    if len(routes) > _MOST_CANDIDATES:
        return [f"{summary} --json lists them."]
    marks = {True: "", False: ", ruled out"}
    network = checkup.scenario.network
    return [
        summary,
        *(f"- {one.label(network)} ({one.kind}{marks[runs]})" for one, runs in routes.items()),
    ]


def _busiest_rows(hour: CheckedDemand) -> list[list[str]]:
    """Lines whose busiest section is the same share a row."""
    of_line: dict[str, BusySection] = {}
    for one in hour.busiest_sections:
        of_line.setdefault(one.line, one)  # its first is the busiest in the busier direction
    alike: dict[int, list[BusySection]] = {}
    for one in of_line.values():
        alike.setdefault(one.section, []).append(one)
    network = hour.scenario.network
    return [
        [
            ", ".join(network.label(one.line) for one in same),
            *map(network.shown, same[0].ends),
            f"{same[0].passengers:,.0f}",
        ]
        for same in alike.values()
    ]
