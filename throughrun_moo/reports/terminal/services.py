"""The tables of a result on any network, by its services."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.bottlenecks import bottlenecks
from throughrun_moo.reports.tables.rivals import matching_reference, notable_plans, runner_up
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.measures import MEASURES, measures_of
from throughrun_moo.reports.words.track import lines_along
from throughrun_moo.study.result import Result

_SERVICE_COLUMNS: dict[str, Callable[[RunningService], str]] = {
    "Trains\nan hour": lambda service: f"{service.frequency:,}",
    "Cars a\ntrain": lambda service: f"{service.cars:,}",
    "Trains in\nservice": lambda service: f"{service.trains:,}",
    "Highest\nload, %": lambda service: f"{100 * service.max_load_factor:,.0f}",
}
_FRONT_HEADINGS = {
    "time_h": "Time\nT, h",
    "imbalance": "Imbal.\nU",
    "car_km": "Car-km\nS",
    "fleet_cars": "Cars\nW",
    "fleet_trains": "Trains",
    "detour_h": "Detours\nin T, h",
    "max_load_factor": "Highest\nload, %",
    "score": "Score\nX",
}


def print_services(
    terminal: Terminal,
    scenario: Scenario,
    plan: Evaluation,
    baseline: Evaluation | None = None,
    title: str = "Service",
) -> None:
    """A row for each service.

    Args:
        terminal: Where to print.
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
    brackets = f"\n(the {wording.baseline_name(scenario)} is in brackets)"
    heading = f"{title} and route" + brackets * bool(baseline)
    terminal.table([heading, *_SERVICE_COLUMNS], rows, hanging=True)


def print_comparison(terminal: Terminal, result: Result) -> None:
    """The best plan's services against the baseline's, and its figures beside its rivals'."""
    network = result.scenario.network
    base = result.baseline
    best = result.subject
    measures = measures_of(result.scenario, base)
    print_services(terminal, result.scenario, best, base)
    terminal.facts(bottlenecks(result))

    def column(plan: Evaluation) -> list[str]:
        return [measure.show(getattr(plan, measure.key)) for measure in measures]

    changes = [one.change(getattr(best, one.key), getattr(base, one.key)) for one in measures]
    columns = {
        "": [measure.row_label for measure in measures],
        wording.baseline_heading(result.scenario): column(base),
        "Plan": column(best),
        "Change": changes,
    }
    rivals = []
    if runner := runner_up(result):
        title, plan = runner
        columns[title] = column(plan)
        rivals.append((title.replace("\n", " "), _sizes(network, plan.services)))
    if match := matching_reference(result):
        reference, again = match
        columns["Reference"] = column(again)
        rivals.append(("Reference", f"{reference.name}: {_sizes(network, again.services)}"))
    terminal.table(list(columns), zip(*columns.values(), strict=True))
    _print_sizes(terminal, rivals)


def print_notable(terminal: Terminal, result: Result) -> None:
    """The notable plans of a front: their figures, and then their services."""
    network = result.scenario.network
    rows = []
    facts = []
    titles_of: dict[frozenset[RunningService], list[str]] = defaultdict(list)
    for title, plan in notable_plans(result).items():
        rows.append([title, *(MEASURES[key].show(getattr(plan, key)) for key in _FRONT_HEADINGS)])
        same = titles_of[frozenset(plan.services)]
        facts.append((title, f'as "{same[0]}"' if same else _sizes(network, plan.services)))
        same.append(title.replace("\n", " "))
    terminal.table(["", *_FRONT_HEADINGS.values()], rows)
    _print_sizes(terminal, facts)


def _counterparts(plan: Evaluation, baseline: Evaluation) -> dict[str, RunningService]:
    """The baseline's services by name. An extra one takes the plan's name for its route."""
    theirs = {service.name: service for service in baseline.services}
    names = {service.name for service in plan.services}
    unmatched = {one.route.track: one.name for one in plan.extra_services if one.name not in theirs}
    for service in baseline.extra_services:
        if service.name not in names and service.route.track in unmatched:
            theirs[unmatched.pop(service.route.track)] = theirs.pop(service.name)
    return theirs


def _print_sizes(terminal: Terminal, facts: list[tuple[str, str]]) -> None:
    if facts:
        terminal.say("Services, as trains an hour x cars:")
        terminal.facts(facts)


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
