"""The tables of a result on any network, by its services."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.network import Network
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.routes import Route
from throughrun_moo.domain.services import RunningService
from throughrun_moo.reports import wording
from throughrun_moo.reports.bottlenecks import bottlenecks
from throughrun_moo.reports.rivals import matching_reference, notable_plans
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.track import lines_along
from throughrun_moo.reports.wording import MEASURES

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
    "fleet_cars": "Fleet\nW",
    "detour_h": "Detours\nin T, h",
    "max_load_factor": "Highest\nload, %",
    "score": "Score\nX",
}


def print_services(
    terminal: Terminal,
    network: Network,
    plan: Evaluation,
    baseline: Evaluation | None = None,
    title: str = "Service",
) -> None:
    """A row for each service.

    Args:
        terminal: Where to print.
        network: The track.
        plan: Whose services to show.
        baseline: Its values follow in brackets. A name must mean the same route in both plans.
        title: Opens the first heading.
    """
    ours = {service.name: service for service in plan.services}
    theirs = _counterparts(plan, baseline) if baseline else {}
    names = dict.fromkeys([*(line.name for line in network.lines), *ours, *theirs])
    rows = []
    for name in names:
        either = ours.get(name) or theirs.get(name)
        row = [_title(network, either.route) if either else f"{network.label(name)}: none runs"]
        for show in _SERVICE_COLUMNS.values():
            cell = show(ours[name]) if name in ours else "-"
            today = show(theirs[name]) if name in theirs else "-"
            row.append(f"{cell} ({today})" if baseline else cell)
        rows.append(row)
    heading = f"{title} and route" + "\n(the baseline is in brackets)" * bool(baseline)
    terminal.table([heading, *_SERVICE_COLUMNS], rows, hanging=True)


def print_comparison(terminal: Terminal, result: Result) -> None:
    """The best plan's services against the baseline's, and its figures beside its rivals'."""
    network = result.scenario.network
    base = result.baseline
    best = result.best
    measures = wording.measures_of(best)
    print_services(terminal, network, best, base)
    terminal.facts(bottlenecks(result.scenario, best))

    def column(plan: Evaluation) -> list[str]:
        figures = [measure.show(getattr(plan, measure.key)) for measure in measures]
        return [*figures, f"{plan.fleet_trains:,}"]

    changes = [one.change(getattr(best, one.key), getattr(base, one.key)) for one in measures]
    columns = {
        "": [*(f"{one.symbol:2} {one.label}" for one in measures), "   Trains in service"],
        "Baseline": column(base),
        "Plan": column(best),
        "Change": [*changes, wording.change(best.fleet_trains, base.fleet_trains)],
    }
    rivals = []
    if result.best_independent:
        extras = wording.extras_word(result.scenario)
        columns[f"Best, no\n{extras}"] = column(result.best_independent)
        rivals.append((f"Best, no {extras}", _sizes(network, result.best_independent.services)))
    if match := matching_reference(result):
        reference, again = match
        columns["Reference"] = column(again)
        rivals.append(("Reference", f"{reference.name}: {_sizes(network, again.services)}"))
    terminal.table(list(columns), zip(*columns.values(), strict=True))
    _print_sizes(terminal, rivals)


def print_notable(terminal: Terminal, result: Result) -> None:
    """The notable plans of a front: their figures, and then their services."""
    network = result.scenario.network
    keys = (*OBJECTIVE_KEYS, "detour_h", "max_load_factor", "score")
    rows = []
    facts = []
    titles_of: dict[frozenset[RunningService], list[str]] = defaultdict(list)
    for title, plan in notable_plans(result).items():
        rows.append([title, *(MEASURES[key].show(getattr(plan, key)) for key in keys)])
        same = titles_of[frozenset(plan.services)]
        facts.append((title, f'as "{same[0]}"' if same else _sizes(network, plan.services)))
        same.append(title.replace("\n", " "))
    terminal.table(["", *(_FRONT_HEADINGS[key] for key in keys)], rows)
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
    return f"{route.name}: {how}" if where in route.name else f"{route.name}: {where}, {how}"
