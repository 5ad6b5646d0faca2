"""Where a network has no feasible plan: what is proven, and what a search merely failed to find."""

import numpy as np

from throughrun_moo.domain.evaluation import Violation
from throughrun_moo.model.best_route.evaluator import NetworkEvaluator
from throughrun_moo.model.ranking import TOLERANCE
from throughrun_moo.solvers.evolution.archive import Archive
from throughrun_moo.solvers.network_plans.ranges import Ranges
from throughrun_moo.solvers.refusal import RefusalError

_WORSE_WITH_MORE_TRAINS = ("max_frequency", "max_turnbacks", "max_fleet_cars", "max_trains")
_MOST_SHOWN = 3
_FOR_LOAD = (
    "Check that the demand is per hour (demand.hours), or raise max_frequency, formations, "
    "car_capacity or max_load_factor."
)


def proven_refusal(evaluator: NetworkEvaluator, ranges: Ranges) -> RefusalError | None:
    """The error, if the least service breaks a cap or a section must carry more than it can."""
    opening = f"{evaluator.scenario.place}: no plan is feasible, and this is proven."
    if overfull := _overfull_section(evaluator, ranges):
        return RefusalError(f"{opening}\n{overfull}", lambda: _FOR_LOAD)
    least = evaluator.evaluate_row(ranges.least())
    if broken := [one for one in least.violations if one.limit in _WORSE_WITH_MORE_TRAINS]:
        verdict = f"{opening} Even the fewest and shortest trains break a limit:\n{_listed(broken)}"
        return RefusalError(verdict, lambda: f"Raise {_keys(broken)}, or lower min_frequency.")
    return None


def search_refusal(archive: Archive) -> RefusalError:
    """The error for a search that has scored no feasible plan."""
    nearest = archive.total_excess(np.arange(archive.count)).argmin()
    broken = list(archive.evaluator.evaluate_row(archive.rows[nearest]).violations)
    if archive.is_complete:
        verdict = f"no plan is feasible, and this is proven: all {archive.count:,} were scored."
    else:
        verdict = (
            f"none of the {archive.count:,} plans that were scored is feasible. It is not proven "
            "that no plan is."
        )
    advice = _FOR_LOAD if all(one.is_overload for one in broken) else f"Loosen {_keys(broken)}."
    if not archive.is_complete:
        advice += " More --evaluations, another --seed or a higher --extra may also find a plan."
    place = archive.evaluator.scenario.place
    return RefusalError(
        f"{place}: {verdict} The nearest breaks:\n{_listed(broken)}", lambda: advice
    )


def _listed(broken: list[Violation]) -> str:
    """The worst of each kind of limit first."""
    ordered = sorted(broken, key=lambda one: -one.amount / max(one.allowed, TOLERANCE))
    worst = {one.limit: one for one in reversed(ordered)}
    shown = list(dict.fromkeys([*worst.values(), *ordered]))[: max(_MOST_SHOWN, len(worst))]
    lines = [f"  - {one.message}." for one in shown]
    if rest := len(broken) - len(shown):
        lines.append(f"  - and {rest} more.")
    return "\n".join(lines)


def _keys(broken: list[Violation]) -> str:
    return " or ".join(dict.fromkeys(one.limit for one in broken))


def _overfull_section(evaluator: NetworkEvaluator, ranges: Ranges) -> str | None:
    """Describe the section furthest beyond its room, of those that trips have no way around.

    Tracks side by side between two stations count as one. Those trips ride it in every plan.
    """
    scenario = evaluator.scenario
    network = scenario.network
    table = ranges.table
    routes = np.append(np.arange(ranges.lines), ranges.candidates)
    train_places = ranges.longest[routes] * table.car_capacity[routes]
    largest = np.array([train_places[uses].max() for uses in table.uses[routes].T])
    room = table.section_max * largest * (scenario.operation.max_load_factor + TOLERANCE)

    found = []
    for section in np.flatnonzero(evaluator.section_loads.max(axis=0) > room):
        ends = network.sections[section]
        beside = [n for n in network.sections_at[ends[0]] if set(network.sections[n]) == set(ends)]
        costs = np.ones(len(network.sections))
        costs[beside] = np.inf
        reach = np.isfinite(network.least_sums(costs))
        for start, end in (ends, ends[::-1]):
            near = reach[network.numbers[start]]
            forced = scenario.demand.trips[np.ix_(near, ~near)].sum()
            if not near[network.numbers[end]] and forced > room[beside].sum():
                found.append((forced / room[beside].sum(), forced, start, end, beside))
    if not found:
        return None
    _, forced, start, end, beside = max(found)
    return (
        f"The section from {start} to {end} must carry {forced:,.0f} passengers an hour, who have "
        f"no other way. At most {room[beside].sum():,.0f} fit, in "
        f"{table.section_max[beside].sum()} of the longest trains an hour at "
        f"{100 * scenario.operation.max_load_factor:g}% load."
    )
