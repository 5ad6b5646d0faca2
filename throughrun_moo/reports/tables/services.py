"""The tables of plans on any network, by their services."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from string import ascii_letters

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.blocks import Block, Fact, Facts, TextTable, under
from throughrun_moo.reports.tables.rivals import matching_reference, runner_up
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.changes import changes_sentences
from throughrun_moo.reports.words.measures import (
    MEASURES,
    measures_of,
)
from throughrun_moo.reports.words.track import lines_along
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.check import BusySection, Check, CheckedDemand

_SERVICE_COLUMNS: dict[str, Callable[[RunningService], str]] = {
    "Trains\nan hour": lambda service: f"{service.frequency:,}",
    "Cars a\ntrain": lambda service: f"{service.cars:,}",
    "Trains in\nservice": lambda service: f"{service.trains:,}",
    "Highest\nload, %": lambda service: f"{100 * service.max_load_factor:,.0f}",
}
_MOST_NARROW = 3
_MOST_CANDIDATES = 10
_FEASIBILITY = {
    "feasible": "a plan exists, since the baseline keeps every limit",
    "infeasible": "no, and this is proven. The warnings say why.",
    "unknown": "not known, since the baseline breaks a limit. weighted will look for a plan.",
}


class ServiceColumns:
    """One figure of every service of a day in a single cell, such as `10/18/-`.

    The lines have letters, and the extra services numbers. Each keeps its place all day.

    Args:
        scenario: Has the lines.
        routes: Of the services that run in any period.
    """

    def __init__(self, scenario: Scenario, routes: Sequence[Route]) -> None:
        self._network = scenario.network
        self._lines = [line.name for line in scenario.network.lines]
        self._extras = [route for route in routes if route.kind != "own"]
        self._is_plain = scenario.extra_allowed.most == 1 and wording.only_through(scenario)
        """One through service needs no number, and has its place even where it never runs."""

    @property
    def heading(self) -> str:
        """Such as `A/B/thr.`."""
        numbers = ["thr."] if self._is_plain else map(str, range(1, len(self._extras) + 1))
        return "/".join([*ascii_letters.swapcase()[: len(self._lines)], *numbers])

    @property
    def key(self) -> str:
        """What the letters and numbers stand for."""
        lettered = zip(ascii_letters.swapcase(), self._lines, strict=False)
        lines = wording.joined([f"line {letter} is {name}" for letter, name in lettered], ", and ")
        numbered = enumerate(() if self._is_plain else self._extras, start=1)
        extras = [
            f" Extra {n} runs {wording.span_words(self._network, one)}." for n, one in numbered
        ]
        return f"L{lines[1:]}.{''.join(extras)}"

    @property
    def is_wide(self) -> bool:
        """Whether its cells are too long for a table that shares its row, or has many of them."""
        return len(self._lines) + len(self._extras) > _MOST_NARROW

    def label(self, route: Route) -> str:
        """A service's name, or its number in `key`."""
        if route.kind == "own" or self._is_plain:
            return self._network.label(route.name)
        return f"Extra {self._extras.index(route) + 1}"

    def cell(self, values: Mapping[str, int], *, own_only: bool = False) -> str:
        """Some figures, by the names of their services."""
        extras = [values.get(route.name, 0) for route in self._extras]
        if self._is_plain and not extras:
            extras = [0]
        own = [values.get(name, 0) for name in self._lines]
        return wording.slashed(own if own_only else own + extras)


def services_table(scenario: Scenario, plan: Evaluation, title: str = "Service") -> TextTable:
    """A row for each service of a plan, under a heading that opens with `title`."""
    rows = [
        [_title(scenario.network, one.route), *(show(one) for show in _SERVICE_COLUMNS.values())]
        for one in plan.services
    ]
    return TextTable([f"{title} and route", *_SERVICE_COLUMNS], rows, is_hanging=True)


def baseline_table(scenario: Scenario, baseline: Evaluation) -> TextTable:
    """The same for a baseline."""
    return services_table(
        scenario, baseline, f"{wording.baseline_name(scenario).capitalize()} service"
    )


def comparison(result: Result) -> list[Block]:
    """The plan's services and the baseline's, and its figures beside its rivals'."""
    scenario = result.scenario
    base = result.baseline
    plan = result.subject
    measures = measures_of(scenario, base)
    columns = {
        "": [measure.row_label for measure in measures],
        wording.baseline_heading(scenario): [measure.of(base) for measure in measures],
        "Plan": [measure.of(plan) for measure in measures],
        "Change": [measure.change_of(plan, base) for measure in measures],
    }
    facts = [("Fullest track", _fullest_track(result))]
    if runner := runner_up(result):
        title, rival = runner
        columns[title] = [measure.of(rival) for measure in measures]
        facts.append((title.replace("\n", " "), changes_sentences(scenario.network, base, rival)))
    if match := matching_reference(result):
        reference, again = match
        columns["Reference"] = [measure.of(again) for measure in measures]
        changes = changes_sentences(scenario.network, base, again)
        facts.append(("Reference", f"{reference.name}. {changes}"))
    return [
        services_table(scenario, plan),
        baseline_table(scenario, base),
        TextTable.of_columns(columns),
        Facts(facts),
    ]


def check_facts(check: Check) -> list[Fact]:
    """The search, and whether a plan exists."""
    demand = check.busiest
    if demand.search_space is None:
        return [("Search", "only improve searches around a closure")]
    most = check.scenario.extra_allowed.most
    extras = f"up to {plural(most, 'extra service')}" if most else "no extra services"
    return [
        ("Search", f"{plural(demand.search_space, 'plan')}, with {extras}"),
        ("", wording.exact_reach_words(demand.exact_reach)),
        ("Feasible", _FEASIBILITY[check.feasibility]),
    ]


def check_tables(check: Check) -> list[Block]:
    """The candidates, the baseline's services, each line's busiest section, and any periods."""
    busiest = check.busiest
    headings = ["Busiest section of", "From", "To", "Passengers/h"]
    has_candidates = busiest.solver and check.scenario.extra_allowed.most
    candidates = _candidate_words(busiest) if has_candidates else []
    tables: list[Block] = [
        Facts(under("Candidates", candidates)),
        baseline_table(busiest.scenario, busiest.baseline),
        TextTable(headings, _busiest_rows(busiest), left=3),
    ]
    rows = []
    for period, demand in zip(check.scenario.periods, check.periods, strict=True):
        trips = [f"{count:,.0f}" for count in demand.trips.values()]
        figures = [MEASURES[key].of(demand.baseline) for key in ("fleet_trains", "max_load_factor")]
        rows.append([period.title, *trips, *figures])
    if rows:
        headings = ["Period", "Trips/h kept", "Dropped", "Baseline's\ntrains", "Highest\nload, %"]
        tables.append(TextTable(headings, rows))
    return tables


def _fullest_track(result: Result) -> str:
    fullest = result.fullest_track
    start, end = map(result.scenario.network.shown, fullest.section)
    also = f", and on {plural(fullest.others, 'more section')}" if fullest.others else ""
    if (worth := f"{fullest.trains_worth:.1f}") != f"{fullest.trains:.1f}":
        also += f", which with the gaps ahead of the expresses take the track of {worth}"
    return (
        f"{plural(fullest.trains, 'train')} an hour between {start} and {end}{also}. "
        f"The limit is {fullest.limit}."
    )


def _title(network: Network, route: Route) -> str:
    """A service's name, and what that leaves unsaid of its route."""
    where = wording.route_words(network, route)
    skipping = wording.skipping_words(network, route)
    if route.kind == "own":
        return f"{network.label(route.name)}: {where}{skipping}"
    lines = wording.joined([network.label(name) for name in lines_along(network, route)])
    how = f"{route.kind} on {lines}{skipping}"
    label = route.label(network)
    return f"{label}: {how}" if where in label else f"{label}: {where}, {how}"


def _candidate_words(demand: CheckedDemand) -> list[str]:
    routes = demand.candidates
    if not routes:
        return [
            "none. Routes for extra services need turn-backs or links, and [extra] to allow them."
        ]
    kinds = Counter(route.kind for route in routes)
    counts = wording.joined([f"{count:,} {kind}" for kind, count in sorted(kinds.items())])
    summary = f"{plural(len(routes), 'route')} for extra services: {counts}."
    if barred := len(routes) - sum(routes.values()):
        summary += f" Locks and the limits on formations and frequencies rule out {barred:,}."
    if len(routes) > _MOST_CANDIDATES:
        return [f"{summary} --json lists them."]
    lines = [summary]
    for route, can_run in routes.items():
        kind = route.kind if can_run else f"{route.kind}, ruled out"
        lines.append(f"- {route.label(demand.scenario.network)} ({kind})")
    return lines


def _busiest_rows(demand: CheckedDemand) -> list[list[str]]:
    """Lines whose busiest section is the same share a row."""
    of_line: dict[str, BusySection] = {}
    for one in demand.busiest_sections:
        of_line.setdefault(one.line, one)  # its first is the busiest in the busier direction
    alike: dict[int, list[BusySection]] = {}
    for one in of_line.values():
        alike.setdefault(one.section, []).append(one)
    network = demand.scenario.network
    return [
        [
            ", ".join(network.label(one.line) for one in same),
            *map(network.shown, same[0].ends),
            f"{same[0].passengers:,.0f}",
        ]
        for same in alike.values()
    ]
