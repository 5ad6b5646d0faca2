"""The tables of plans on any network, by their services."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from string import ascii_letters

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.blocks import Block, Fact, Facts, Sentence, TextTable, under
from throughrun_moo.reports.tables.rivals import curve_plans, matching_reference, runner_up
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.measures import (
    MEASURES,
    OBJECTIVE_MEASURES,
    Measure,
    main_figures,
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
_FRONT_KEYS = (*OBJECTIVE_MEASURES, "detour_h", "max_load_factor", "score")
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
            f" Extra {n} runs {wording.route_words(self._network, one)}." for n, one in numbered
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


def services_table(
    scenario: Scenario, plan: Evaluation, baseline: Evaluation | None = None, title: str = "Service"
) -> TextTable:
    """A row for each service.

    Args:
        scenario: Has the track.
        plan: Whose services to show.
        baseline: Its values follow in brackets. A name must mean the same route in both plans.
        title: Opens the first heading.
    """
    network = scenario.network
    ours = {service.name: service for service in plan.services}
    theirs = _counterparts(plan, baseline) if baseline else {}
    names = dict.fromkeys([*(line.name for line in network.lines), *ours, *theirs])
    rows = []
    for name in names:
        either = ours.get(name) or theirs.get(name)
        row = [_title(network, either.route) if either else f"{network.label(name)}: none runs"]
        for show in _SERVICE_COLUMNS.values():
            cell = show(ours[name]) if name in ours else "-"
            before = show(theirs[name]) if name in theirs else "-"
            row.append(f"{cell} ({before})" if baseline else cell)
        rows.append(row)
    heading = f"{title} and route"
    if baseline:
        heading += f"\n(the {wording.baseline_name(scenario)} is in brackets)"
    return TextTable([heading, *_SERVICE_COLUMNS], rows, is_hanging=True)


def figure_columns(result: Result, measures: Sequence[Measure]) -> dict[str, list[str]]:
    """By their headings: the figures of the baseline and of the plan, and the change."""
    base = result.baseline
    plan = result.subject
    return {
        "": [measure.row_label for measure in measures],
        wording.baseline_heading(result.scenario): [measure.of(base) for measure in measures],
        "Plan": [measure.of(plan) for measure in measures],
        "Change": [measure.change_of(plan, base) for measure in measures],
    }


def comparison(result: Result) -> list[Block]:
    """The plan's services against the baseline's, and its figures beside its rivals'."""
    scenario = result.scenario
    measures = measures_of(scenario, result.baseline)
    columns = figure_columns(result, measures)
    rivals = []
    if runner := runner_up(result):
        title, plan = runner
        columns[title] = [measure.of(plan) for measure in measures]
        rivals.append((title.replace("\n", " "), _sizes(scenario.network, plan.services)))
    if match := matching_reference(result):
        reference, again = match
        columns["Reference"] = [measure.of(again) for measure in measures]
        sizes = _sizes(scenario.network, again.services)
        rivals.append(("Reference", f"{reference.name}: {sizes}"))
    fullest = [
        ("Fullest trains", _fullest_trains(result)),
        ("Fullest track", _fullest_track(result)),
    ]
    return [
        services_table(scenario, result.subject, result.baseline),
        Facts(fullest),
        TextTable.of_columns(columns),
        *_sizes_blocks(rivals),
    ]


def figures_table(plans: Mapping[str, Evaluation], keys: Sequence[str]) -> TextTable:
    """A row for each plan, under its title, and a column for each of some figures."""
    measures = [MEASURES[key] for key in dict.fromkeys(keys)]
    rows = [[title, *(one.of(plan) for one in measures)] for title, plan in plans.items()]
    return TextTable(["", *(measure.heading for measure in measures)], rows)


def curve_table(result: Result) -> TextTable:
    """A front of two objectives, as a few plans from one end of it to the other."""
    plans = curve_plans(result)
    columns = {"": [title for title, _ in plans]}
    for objective in result.objectives:
        measure = MEASURES[objective.key]
        columns[measure.heading] = [
            f"{measure.of(plan)} ({measure.change_of(plan, result.baseline)})" for _, plan in plans
        ]
    for measure in (MEASURES["max_load_factor"], MEASURES["score"]):
        columns[measure.heading] = [measure.of(plan) for _, plan in plans]
    first, second = result.objectives
    title = f"The curve of {first.short_name} against {second.short_name}"
    note = f"The change on the {wording.baseline_name(result.scenario)} is in brackets."
    if len(result.curve) > len(plans):
        note = f"Some of its {len(result.curve):,} points, evenly spread. {note}"
    if result.subject not in result.curve:
        note += " The recommended plan lies off the curve, since the score counts more than these."
    return replace(TextTable.of_columns(columns, title), note=note)


def several_plans(scenario: Scenario, plans: Mapping[str, Evaluation]) -> list[Block]:
    """The figures of some plans, by their titles, and then their services."""
    facts = []
    first_titles: dict[frozenset[RunningService], str] = {}
    for title, plan in plans.items():
        services = frozenset(plan.services)
        if services in first_titles:
            facts.append((title, f'as "{first_titles[services]}"'))
        else:
            facts.append((title, _sizes(scenario.network, plan.services)))
            first_titles[services] = title.replace("\n", " ")
    return [figures_table(plans, _FRONT_KEYS), *_sizes_blocks(facts)]


def check_facts(check: Check) -> list[Fact]:
    """The trips, the candidate routes, the search and the baseline."""
    demand = check.busiest
    most = check.scenario.extra_allowed.most
    extras = f"up to {plural(most, 'extra service')}" if most else "no extra services"
    return [
        ("Trips/h", "{kept:,.0f} kept; {dropped:,.0f} dropped".format(**demand.trips)),
        *under("Candidates", _candidate_words(demand) if most else []),
        ("Search", f"{plural(demand.search_space, 'plan')}, with {extras}"),
        ("", wording.exact_reach_words(demand.exact_reach)),
        ("Baseline", wording.baseline_origin(demand.scenario)),
        ("", main_figures(demand.baseline)),
        ("Feasible", _FEASIBILITY[check.feasibility]),
    ]


def check_tables(check: Check) -> list[TextTable]:
    """The baseline's services, each line's busiest section, and any periods."""
    busiest = check.busiest
    title = f"{wording.baseline_name(busiest.scenario).capitalize()} service"
    headings = ["Busiest section of", "From", "To", "Passengers/h"]
    tables = [
        services_table(busiest.scenario, busiest.baseline, title=title),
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


def _fullest_trains(result: Result) -> str:
    network = result.scenario.network
    fullest = result.fullest_train
    start, end = map(network.shown, fullest.section)
    return (
        f"{fullest.load_factor:.1%} from {start} to {end}, on {fullest.route.label(network)}. "
        f"The limit is {100 * result.scenario.operation.max_load_factor:g}%."
    )


def _fullest_track(result: Result) -> str:
    fullest = result.fullest_track
    start, end = map(result.scenario.network.shown, fullest.section)
    also = f", and on {plural(fullest.others, 'more section')}" if fullest.others else ""
    return (
        f"{plural(fullest.trains, 'train')} an hour between {start} and {end}{also}. "
        f"The limit is {fullest.limit}."
    )


def _counterparts(plan: Evaluation, baseline: Evaluation) -> dict[str, RunningService]:
    """The baseline's services by name. An extra one takes the plan's name for its route."""
    theirs = {service.name: service for service in baseline.services}
    names = {service.name for service in plan.services}
    unmatched = {one.route.track: one.name for one in plan.extra_services if one.name not in theirs}
    for service in baseline.extra_services:
        if service.name not in names and service.route.track in unmatched:
            theirs[unmatched.pop(service.route.track)] = theirs.pop(service.name)
    return theirs


def _sizes_blocks(facts: list[Fact]) -> list[Block]:
    if not facts:
        return []
    return [Sentence("Services, as trains an hour x cars:", is_tight=True), Facts(facts)]


def _sizes(network: Network, services: Sequence[RunningService]) -> str:
    """The own services in a row, and each extra one on a line below."""
    own = []
    extras = []
    for service in services:
        size = f"{service.frequency}x{service.cars}"
        if service.route.kind == "own":
            own.append(f"{network.label(service.name)} {size}")
        else:
            extras.append(f"+ {size} {_title(network, service.route)}")
    return "\n".join(filter(None, [", ".join(own), *extras]))


def _title(network: Network, route: Route) -> str:
    """A service's name, and what that leaves unsaid of its route."""
    where = wording.route_words(network, route)
    if route.kind == "own":
        return f"{network.label(route.name)}: {where}"
    lines = wording.joined([network.label(name) for name in lines_along(network, route)])
    how = f"{route.kind} on {lines}"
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
        summary += f" The limits on formations and frequencies rule out {barred:,}."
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
