"""The limits that one plan of the network model breaks, in words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.limits import Limits
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.scoring import violations as breaches
from throughrun_moo.scoring.evaluator import ServiceLoads


def violations(
    limits: Limits,
    plan: Plans,
    evaluation: Evaluation,
    loads: Sequence[ServiceLoads],
    value: str | None,
    up: Ints,
) -> tuple[Violation, ...]:
    """Every limit that a plan breaks.

    Args:
        limits: Their table numbers the plan's routes.
        plan: A batch of one, with a service for every line whether it runs or not.
        evaluation: Its figures.
        loads: The passengers on each service that runs.
        value: Whose passengers those are, where the demand is a mean.
        up: For each section, the way that counts as up.
    """
    return (
        *_of_services(limits, plan),
        *_of_sections(limits, plan),
        *_of_turnbacks(limits, plan),
        *breaches.of_fleet(evaluation, limits.scenario.operation),
        *_of_loads(limits, evaluation, loads, value, up),
    )


def _of_services(limits: Limits, plan: Plans) -> Iterator[Violation]:
    table = limits.table
    extra_most = limits.scenario.operation.through.max_frequency
    for number, (route, frequency, cars) in enumerate(np.vstack(plan).T.tolist()):
        is_own = number < len(limits.scenario.network.lines)
        if not (is_own or frequency):
            continue
        name = table.routes[route].name
        who = breaches.ServiceNames(name, name, table.routes[route].label(limits.scenario.network))
        if number in limits.fixed:
            yield from _of_fixed(who, (frequency, cars), limits.fixed[number])
            continue
        if frequency < (least := int(table.min_frequency[route])):
            yield breaches.too_few(who, frequency, least)
        if not is_own and extra_most and frequency > extra_most:
            yield breaches.too_many(who, frequency, extra_most)
        if frequency and cars not in (allowed := table.formations_of(route)):
            yield breaches.wrong_formation(who, cars, allowed)


def _of_fixed(
    who: breaches.ServiceNames, service: tuple[int, int], baseline: tuple[int, int]
) -> Iterator[Violation]:
    """Each service is its frequency and its cars."""
    for value, kept, unit in zip(service, baseline, ("trains/h", "cars"), strict=True):
        if value != kept and (unit != "cars" or (value and kept)):
            text = f"{value} {unit} differs from the baseline's {kept}, and the line is fixed"
            yield who.breaks("fixed", value, kept, f"{who.label}: {text}")


def _of_sections(limits: Limits, plan: Plans) -> Iterator[Violation]:
    """One violation for each stretch of a line whose sections break a limit alike."""
    network = limits.scenario.network
    trains = limits.section_trains(plan)[0]
    bounds = np.clip(trains, limits.section_min, limits.table.section_max)
    for number, (line, sections) in enumerate(
        zip(network.lines, network.line_sections, strict=True)
    ):
        states = [
            (int(trains[n]), int(bounds[n])) if network.section_lines[n][0] == number else (0, 0)
            for n in sections
        ]
        start = 0
        for (count, bound), alike in groupby(states):
            end = start + len(list(alike))
            ends = line.names[start], line.names[end]
            start = end
            if count != bound:
                limit = "max_frequency" if count > bound else "min_frequency"
                side = "above the maximum" if count > bound else "below the minimum"
                text = (
                    f"{network.label(line.name)}, {' to '.join(map(network.shown, ends))}: "
                    f"{count} trains/h in all is {abs(count - bound)} {side} of {bound}"
                )
                yield Violation(limit, count, bound, text, section=ends)


def _of_turnbacks(limits: Limits, plan: Plans) -> Iterator[Violation]:
    turning = limits.turning_trains(plan)[0].tolist()
    for turnback, trains in zip(limits.turnbacks, turning, strict=True):
        if trains > turnback.most:
            yield breaches.crowded_turnback(
                limits.scenario.network, turnback.station, trains, turnback.most
            )


def _of_loads(
    limits: Limits,
    evaluation: Evaluation,
    loads: Sequence[ServiceLoads],
    value: str | None,
    up: Ints,
) -> Iterator[Violation]:
    network = limits.scenario.network
    limit = limits.scenario.operation.max_load_factor
    for service, own in zip(evaluation.services, loads, strict=True):
        who = breaches.ServiceNames(service.name, service.name, service.route.label(network))
        ways = service.route.ways(network)
        for is_back, step in np.argwhere(own.load_factors > limit + TOLERANCE).tolist():
            section = service.route.sections[step]
            way = ways[step] ^ is_back
            load = float(own.load_factors[is_back, step])
            ends = network.as_travelled(way, section)
            direction = DIRECTIONS[way ^ up[section]]
            yield breaches.overload(network, who, ends, direction, load, limit, value)
