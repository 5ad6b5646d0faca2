"""Signs that sound input does not mean what its author thinks."""

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.plan import routed_plan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats
from throughrun_moo.models.model import evaluator_kind
from throughrun_moo.models.network.candidates import baseline_warnings

_LONGEST_USUAL_KM = 50
_DAILY_OVERLOAD = 2.5


def input_warnings(scenario: Scenario) -> tuple[str, ...]:
    """The readers' warnings, and then those about units and the baseline. Each comes once."""
    found = [*scenario.warnings, *unit_warnings(scenario)]
    for hour in _hours(scenario):
        found += [period_label(hour) + warning for warning in baseline_warnings(hour)]
    return tuple(dict.fromkeys(found))


def unit_warnings(scenario: Scenario) -> list[str]:
    """Distances that look like metres, and demand that looks daily."""
    found = _distance_warnings(scenario.network)
    for hour in _hours(scenario):
        found += [period_label(hour) + warning for warning in _demand_warnings(hour)]
    return found


def period_label(scenario: Scenario) -> str:
    """The opening of a warning about one period; or nothing, for a scenario that is none."""
    return f"period {scenario.period.name!r}: " if scenario.period else ""


def _hours(scenario: Scenario) -> list[Scenario]:
    return [scenario.for_period(period.name) for period in scenario.periods] or [scenario]


def _distance_warnings(network: Network) -> list[str]:
    return [
        f"line {line.name!r} is {line.length_km:,.0f} km long, with {mean:,.0f} km between "
        "stations. That looks like metres. If so, head the column position_m instead of km."
        for line in network.lines
        if (mean := line.section_km.mean()) > _LONGEST_USUAL_KM
    ]


def _demand_warnings(scenario: Scenario) -> list[str]:
    """Demand that no service could carry, or that would crush the stated baseline, looks daily."""
    loads = evaluator_kind(scenario).section_loads_of(scenario)
    limit = scenario.operation.max_load_factor + TOLERANCE
    if (loads <= limit * _most_credible(scenario)).all():
        return []
    direction, section = divmod(int(loads.argmax()), loads.shape[1])
    first, second = map(scenario.network.shown, scenario.network.as_travelled(direction, section))
    return [
        f"{loads.max():,.0f} passengers an hour ride from {first} to {second}, which is more than "
        "the line can carry. The demand looks daily rather than hourly. If so, select one hour "
        "with demand.where, or set demand.hours."
        + " The cause may also be --growth."
        * (scenario.growth > 0)
    ]


def _most_credible(scenario: Scenario) -> Floats:
    """The most places an hour that each section can be believed to need."""
    network = scenario.network
    rules = [scenario.operation.line_rules(line) for line in range(len(network.lines))]
    by_section = [[rules[line] for line in lines] for lines in network.section_lines]
    cars = np.array([max(r.max_frequency * r.formations[-1] for r in own) for own in by_section])
    if scenario.baseline:
        cars = np.zeros(len(network.sections))
        for service, route in routed_plan(network, scenario.baseline):
            cars[list(route.sections)] += _DAILY_OVERLOAD * service.frequency * service.cars
    return np.asarray(cars * [max(r.car_capacity for r in own) for own in by_section])
