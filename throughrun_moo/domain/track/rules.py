"""The operator's values where several lines, or a service that is no line's own, have a say."""

from throughrun_moo.domain.operation import FrequencyRule
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route


def section_max_frequencies(scenario: Scenario) -> list[int]:
    """For each section, the most trains an hour of all services: the lowest of its lines'."""
    network = scenario.network
    by_line = [scenario.operation.line_rules(n).max_frequency for n in range(len(network.lines))]
    return [min(by_line[n] for n in lines) for lines in network.section_lines]


def frequency_rule(scenario: Scenario, route: Route) -> FrequencyRule:
    """The one in force on a route. A locked service is exempt."""
    operation = scenario.operation
    if scenario.locks.keeps(route):
        return FrequencyRule()
    if route.kind != "own":
        return operation.frequency_rule(operation.through)
    names = [line.name for line in scenario.network.lines]
    return operation.frequency_rule(operation.overrides(names.index(route.name)))


def trains_in_cycle(scenario: Scenario, route: Route, frequency: int) -> int:
    """After how many trains a service's timetable repeats. Outside the cycle, that is an hour's."""
    cycles = frequency_rule(scenario, route).cycles
    return frequency if frequency % cycles else frequency // cycles


def turnback_minutes(scenario: Scenario, route: Route) -> tuple[float, float]:
    """θ at a route's first station and at its last. A ring's trains never turn.

    Unless it is stated, an extra service takes the longest time of the lines that can turn it.
    """
    network = scenario.network
    operation = scenario.operation
    if route.is_ring:
        return 0, 0
    if route.kind == "own":
        names = [line.name for line in network.lines]
        return operation.line_rules(names.index(route.name)).turnback_min
    if (stated := operation.through.turnback_min) is not None:
        return stated, stated

    def longest(end: int) -> float:
        lines = network.turning_lines[route.sections[end], route.stations[end]]
        return max(operation.line_rules(n).turnback_min[0] for n in lines)

    return longest(0), longest(-1)
