"""Signs that sound input does not mean what its author thinks."""

from collections.abc import Iterable, Sequence

import numpy as np

from throughrun_moo.domain.objectives import SETTLED_GAP, TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import routed_plan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.route_finding import find_route
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats
from throughrun_moo.models.model import model_for
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.scoring.violations import AssumedPlatforms

_LONGEST_USUAL_KM = 50
_DAILY_OVERLOAD = 2.5


def input_warnings(
    scenario: Scenario, evaluators: Sequence[Evaluator] | None = None
) -> tuple[str, ...]:
    """The readers' warnings, and then those about units and the baseline. Each comes once.

    Args:
        scenario: With periods or without.
        evaluators: Of each of its demands. None works out the loads afresh, where a run has
            failed and left no answer.
    """
    found = [*scenario.warnings, *unit_warnings(scenario, evaluators)]
    for hour in scenario.single_demands():
        found += [period_label(hour) + warning for warning in baseline_warnings(hour)]
    return tuple(dict.fromkeys(found))


def unit_warnings(scenario: Scenario, evaluators: Sequence[Evaluator] | None = None) -> list[str]:
    """Distances that look like metres, and demand that looks daily. See `input_warnings`."""
    if evaluators is None:
        loads_of = model_for(scenario).evaluator.section_loads_of
        loaded = [(hour, loads_of(hour)) for hour in scenario.single_demands()]
    else:
        loaded = [(evaluator.scenario, evaluator.section_loads) for evaluator in evaluators]
    found = _distance_warnings(scenario.network)
    for hour, loads in loaded:
        if not hour.closed and _looks_daily(hour, loads):  # diverted riders may crush any line
            found.append(period_label(hour) + _daily_warning(hour, loads))
    return found


def unsettled_warnings(plans: Iterable[Evaluation | None]) -> list[str]:
    """One for the widest gap of the plans that an answer shows, unless all are settled."""
    gap = max((plan.equilibrium_gap or 0 for plan in plans if plan), default=0)
    if gap <= SETTLED_GAP:
        return []
    return [
        f"the passengers' equilibrium did not settle: its gap is {gap:.2g}, where {SETTLED_GAP:g} "
        "is the aim. Loads and times are less exact than they look. Check the seats and "
        "crowding.penalty, and that the demand is per hour."
    ]


def platform_warnings(scenario: Scenario, plans: Iterable[Evaluation], noun: str) -> list[str]:
    """One for each station where some plans need more than the platform tracks that are assumed.

    Args:
        scenario: Of the plans.
        plans: Those that an answer shows.
        noun: What to call the one that needs most there, such as "the plan".
    """
    return [
        f"{noun} may not fit at {fault.message}. If the station has more, state its "
        "platform_tracks in the station list; stating 2 makes it a limit."
        for fault in AssumedPlatforms(scenario).worst_of(plans)
    ]


def period_label(scenario: Scenario) -> str:
    """The opening of a warning about one period; or nothing, for a scenario that is none."""
    return f"period {scenario.period.name!r}: " if scenario.period else ""


def _distance_warnings(network: Network) -> list[str]:
    found = []
    for line in network.lines:
        mean_km = line.section_km.mean()
        if mean_km > _LONGEST_USUAL_KM:
            found.append(
                f"line {line.name!r} is {line.length_km:,.0f} km long, with {mean_km:,.0f} km "
                "between stations. That looks like metres. If so, head the column position_m "
                "instead of km."
            )
    return found


def _looks_daily(scenario: Scenario, loads: Floats) -> bool:
    """Whether no service could carry the demand, or it would crush the stated baseline."""
    limit = scenario.operation.max_load_factor + TOLERANCE
    return not (loads <= limit * _most_credible_places(scenario)).all()


def _daily_warning(scenario: Scenario, loads: Floats) -> str:
    network = scenario.network
    direction, section = divmod(int(loads.argmax()), loads.shape[1])
    first, second = map(network.shown, network.as_travelled(direction, section))
    warning = (
        f"{loads.max():,.0f} passengers an hour ride from {first} to {second}, which is more than "
        "the line can carry. The demand looks daily rather than hourly. If so, select one hour "
        "with demand.where, or set demand.hours."
    )
    if scenario.growth > 0:
        warning += " The cause may also be --growth."
    return warning


def _most_credible_places(scenario: Scenario) -> Floats:
    """The most places an hour that each section can be believed to need."""
    network = scenario.network
    line_rules = [scenario.operation.line_rules(line) for line in range(len(network.lines))]

    def highest_on_each_section(by_line: Sequence[float]) -> Floats:
        return np.array([max(by_line[line] for line in lines) for lines in network.section_lines])

    if scenario.baseline:
        cars: Floats = np.zeros(len(network.sections))
        for service, route in routed_plan(network, scenario.baseline):
            cars[list(route.sections)] += _DAILY_OVERLOAD * service.frequency * service.cars
    else:
        most_cars = [rules.max_frequency * rules.formations[-1] for rules in line_rules]
        cars = highest_on_each_section(most_cars)
    return cars * highest_on_each_section([rules.car_capacity for rules in line_rules])


def baseline_warnings(scenario: Scenario) -> list[str]:
    """One warning for each reason why the baseline's extra services lie outside a search.

    Args:
        scenario: Of one demand.
    """
    if not scenario.baseline or scenario.closed:
        return []
    network = scenario.network
    extra = scenario.extra_allowed
    running = (route for _, route in routed_plan(network, scenario.baseline))
    routes = [one for one in running if one.kind != "own" and one not in scenario.locks.extras]
    reasons = []
    if len(routes) > extra.most:
        reasons.append(
            f"Its extra services number {len(routes)}, and extra.most is {extra.most}. "
            "Raise that, or --extra."
        )
    for route in routes if extra.most else ():
        if remedy := _why_no_candidate(scenario, route):
            reasons.append(f"Its service {route.name!r} {remedy}")
    opening = "a search cannot choose the baseline, so its best plan may be worse."
    return [f"{opening} {reason}" for reason in reasons]


def _why_no_candidate(scenario: Scenario, route: Route) -> str | None:
    network = scenario.network
    extra = scenario.extra_allowed
    own = {one.name: one.skips for _, one, _ in scenario.stated_services if one.kind == "own"}
    if route.kind == "whole-line" and route.skips == own.get(route.line or "", frozenset()):
        return f"runs the whole of line {route.line!r}. Add its trains to that line's own."
    if extra.allow_baseline or (route.skips and extra.express):
        return None
    if route.kind == "whole-line" and not route.skips:
        return "stops where its line's own trains do not. Set extra.allow_baseline = true."
    if extra.candidates is not None:
        is_listed = route.identity in (one.route_on(network).identity for one in extra.candidates)
        return None if is_listed else "is not in extra.candidates. Add it there."
    if route.skips:
        return "skips stations. Set extra.express = true."
    if route.kind == "short-turn":
        return None if extra.short_turns else "is a short-turn. Set extra.short_turns = true."
    if not extra.through:
        return "runs through. Set extra.through = true."
    if find_route(network, route.name, route.ends).track != route.track:
        return "is not the shortest route between its ends. List it in extra.candidates."
    return None
