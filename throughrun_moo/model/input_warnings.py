"""Signs that sound input does not mean what its author thinks."""

import numpy as np

from throughrun_moo.domain.network import Network
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.assignment import Assignment
from throughrun_moo.model.paper_rule.loads import as_travelled
from throughrun_moo.model.paper_rule.scoring import TOLERANCE

_LONGEST_USUAL_KM = 50
_DAILY_OVERLOAD = 2.5


def input_warnings(scenario: Scenario) -> tuple[str, ...]:
    """The readers' warnings, and then those about units. Each comes once."""
    return tuple(dict.fromkeys([*scenario.warnings, *unit_warnings(scenario)]))


def unit_warnings(scenario: Scenario) -> list[str]:
    """Distances that look like metres, and demand that looks daily."""
    found = _distance_warnings(scenario.network)
    for hour in [scenario.for_period(period.name) for period in scenario.periods] or [scenario]:
        found += [period_label(hour) + warning for warning in _demand_warnings(hour)]
    return found


def period_label(scenario: Scenario) -> str:
    """The opening of a warning about one period; or nothing, for a scenario that is none."""
    return f"period {scenario.period.name!r}: " if scenario.period else ""


def _distance_warnings(network: Network) -> list[str]:
    return [
        f"line {line.name!r} is {line.length_km:,.0f} km long, with {mean:,.0f} km between "
        "stations. That looks like metres. If so, head the column position_m instead of km."
        for line in network.lines
        if (mean := line.section_km.mean()) > _LONGEST_USUAL_KM
    ]


def _demand_warnings(scenario: Scenario) -> list[str]:
    """Demand that no service could carry, or that would crush today's, looks daily."""
    network = scenario.network
    loads = Assignment(network, scenario.demand.trips).total_loads
    by_line = np.split(loads, [len(network.a.section_km)], axis=1)
    if all(own.max() <= _most_credible(scenario, side) for side, own in enumerate(by_line)):
        return []
    direction, section = divmod(int(loads.argmax()), loads.shape[1])
    first, second = as_travelled(network, direction, section)
    return [
        f"{loads.max():,.0f} passengers an hour ride from {first} to {second}, which is more than "
        "the line can carry. The demand looks daily rather than hourly. If so, select one hour "
        "with demand.where, or set demand.hours."
    ]


def _most_credible(scenario: Scenario, side: int) -> float:
    """The most passengers an hour that a section of one line can be believed to have."""
    rules = scenario.operation.rules[side]
    per_car = rules.car_capacity * (scenario.operation.max_load_factor + TOLERANCE)
    if today := scenario.baseline:
        return _DAILY_OVERLOAD * today.frequencies[side] * today.cars[side] * per_car
    return rules.max_frequency * max(rules.formations) * per_car
