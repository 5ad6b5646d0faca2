"""Where a network has no feasible plan: what is proven, and what a search merely failed to find."""

import numpy as np

from throughrun_moo.domain.errors import RefusalError, argument
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import PHYSICAL_LIMITS, Violation, share_exceeded
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.capacities import station_limits
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.scoring.spread import deciding_value
from throughrun_moo.search.evolution.archive import Archive
from throughrun_moo.search.stopping import StopRule

_WORSE_WITH_MORE_TRAINS = (*PHYSICAL_LIMITS, "max_fleet_cars", "max_trains")
_MOST_SHOWN = 3
_FOR_LOAD = (
    "Check that the demand is per hour (demand.hours), or raise max_frequency, formations, "
    "car_capacity or max_load_factor."
)


def proven_refusal(evaluator: NetworkEvaluator, ranges: Ranges) -> RefusalError | None:
    """The error, if the least service breaks a cap or a section must carry more than it can."""
    opening = f"{evaluator.scenario.place}: {_proven(ranges)}."
    if overfull := _overfull_section(evaluator, ranges):
        return RefusalError(f"{opening}\n{overfull}", lambda: _advice(evaluator, _FOR_LOAD))
    least = evaluator.evaluate_row(ranges.least())
    if broken := [one for one in least.violations if one.limit in _WORSE_WITH_MORE_TRAINS]:
        verdict = f"{opening} Even the fewest and shortest trains break a limit:\n{_listed(broken)}"
        remedy = f"Raise {_keys(broken)}, or lower min_frequency."
        return RefusalError(verdict, lambda: _advice(evaluator, remedy))
    return None


def exact_refusal(evaluator: Evaluator, ranges: Ranges, nearest: Ints) -> RefusalError:
    """The error for an exact search that has met no feasible plan, with its nearest row."""
    verdict = f"{_proven(ranges)} by exact search."
    hope = f"A higher {argument('extra')} may also allow a plan."
    return nearest_refusal(evaluator, nearest, verdict, hope)


def search_refusal(archive: Archive) -> RefusalError:
    """The error for an evolutionary search that has met no feasible plan."""
    nearest = archive.total_excess(np.arange(archive.count)).argmin()
    verdict = (
        f"{archive.evaluations:,} assignments gave no feasible plan. It is not proven that there "
        "is none."
    )
    hope = search_hope(archive.allowance.rule, "plan")
    return nearest_refusal(archive.evaluator, archive.rows[nearest], verdict, hope)


def search_hope(rule: StopRule, noun: str) -> str:
    """What may yet find a plan or a day, where it is not proven that there is none."""
    more_work = f"More {argument('evaluations')}"
    if rule.timed_out:
        more_work = f"A longer {argument('time_limit')}"
    return (
        f"{more_work}, another {argument('seed')} or a higher {argument('extra')} may also find "
        f"a {noun}."
    )


def nearest_refusal(evaluator: Evaluator, row: Ints, verdict: str, hope: str) -> RefusalError:
    """An error that lists what the nearest plan breaks, between a verdict and a last sentence."""
    scenario = evaluator.scenario
    broken = list(evaluator.evaluate_row(row).violations)
    advice = _FOR_LOAD if all(one.is_overload for one in broken) else f"Loosen {_keys(broken)}."
    broken_keys = {one.limit for one in broken}
    if kept := [key for key in _optional_limits(scenario) if key not in broken_keys]:
        advice += f" The cause may also be {' or '.join(kept)}, which that plan keeps."
    return RefusalError(
        f"{scenario.place}: {verdict} The nearest breaks:\n{_listed(broken)}",
        lambda: _advice(evaluator, f"{advice} {hope}"),
    )


def _proven(ranges: Ranges) -> str:
    scope = ranges.limits.scenario.search_scope
    if ranges.is_narrowed:
        scope += " that the options allow"
    if not ranges.has_every_route:
        scope += ", of those that there was time to list,"
    return f"no plan {scope} is feasible, and this is proven"


def _advice(evaluator: Evaluator, remedy: str) -> str:
    """Where the baseline is feasible, the search is too narrow and the limits are not at fault."""
    if evaluator.baseline().feasible:
        return (
            "The baseline keeps every limit, but lies outside this search. Widen "
            f"{argument('extra')}, {argument('formations')} or the keys of [extra] until it "
            "does not."
        )
    return remedy


def _optional_limits(scenario: Scenario) -> list[str]:
    """The keys of those that are set."""
    operation = scenario.operation
    rules = map(operation.frequency_rule, [*operation.lines, operation.through])
    is_set: dict[str, object] = {
        **{limit.key: True for limit in station_limits(scenario)},
        "max_fleet_cars": operation.max_fleet_cars,
        "max_trains": operation.max_trains,
        "fixed": any(own.fixed for own in operation.lines),
        "lock": operation.lock,
        "cycle_min": operation.cycle_min,
        "allowed_frequencies": any(rule.allowed_frequencies for rule in rules),
    }
    return [key for key, value in is_set.items() if value]


def _listed(broken: list[Violation]) -> str:
    """The worst of each kind of limit first."""
    ordered = sorted(broken, key=share_exceeded, reverse=True)
    worst = {one.limit: one for one in reversed(ordered)}
    shown = list(dict.fromkeys([*worst.values(), *ordered]))[: max(_MOST_SHOWN, len(worst))]
    lines = [f"  - {one.message}." for one in shown]
    if rest := len(broken) - len(shown):
        lines.append(f"  - and {rest} more.")
    return "\n".join(lines)


def _keys(broken: list[Violation]) -> str:
    """A section's or a station's minimum is the operation's, whatever its lines say."""
    keys = (
        "operation.min_frequency" if one.limit == "min_frequency" and not one.service else one.limit
        for one in broken
    )
    return " or ".join(dict.fromkeys(keys))


def _overfull_section(evaluator: NetworkEvaluator, ranges: Ranges) -> str | None:
    """Describe the section furthest beyond its room, of those that trips have no way around.

    Tracks side by side between two stations count as one. Those trips ride it in every plan.
    """
    scenario = evaluator.scenario
    network = scenario.network
    table = ranges.table
    routes = np.append(np.arange(ranges.permanent), ranges.candidates)
    train_places = ranges.longest[routes] * table.car_capacity[routes]
    largest = np.array([train_places[uses].max() for uses in table.uses[routes].T])
    room = table.section_max * largest * (scenario.operation.max_load_factor + TOLERANCE)

    demands = np.array(scenario.demand.spread_trips or [scenario.demand.trips])
    above_mean = demands.sum(axis=(1, 2)).max() / max(scenario.demand.trips.sum(), TOLERANCE)
    most_passengers = above_mean * evaluator.section_loads.max(axis=0)
    found = []
    for section in np.flatnonzero(most_passengers > room):
        ends = network.sections[section]
        beside = [n for n in network.sections_at[ends[0]] if set(network.sections[n]) == set(ends)]
        others = np.ones(len(network.sections), dtype=bool)
        others[beside] = False
        reach = network.joined_by(others)
        for start, end in (ends, ends[::-1]):
            near = reach[network.numbers[start]]
            by_value = demands[:, near][..., ~near].sum(axis=(1, 2))
            value = deciding_value(by_value, scenario.demand.excused)
            forced = by_value[value]
            if not near[network.numbers[end]] and forced > room[beside].sum():
                found.append((forced - room[beside].sum(), forced, start, end, beside, value))
    if not found:
        return None
    _, forced, start, end, beside, value = max(found)
    when = f" on {scenario.spread.values[value]}" if scenario.spread else ""
    section_name = f"{network.shown(start)} to {network.shown(end)}"
    return (
        f"The section from {section_name} must carry {forced:,.0f} passengers an hour{when}, who "
        f"have no other way. At most {room[beside].sum():,.0f} fit, in "
        f"{table.section_max[beside].sum()} of the longest trains an hour at "
        f"{100 * scenario.operation.max_load_factor:g}% load."
    )
