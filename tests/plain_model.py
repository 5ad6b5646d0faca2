"""A second, deliberately naive model: it follows each trip, and shares no code with the first."""

import functools
import itertools
import math
from collections import defaultdict
from typing import NamedTuple

from throughrun_moo import Plan


def ride(line, start, end):
    """The (line, section, direction) steps from one station to another."""
    i, j = line.names.index(start), line.names.index(end)
    return [(line.name, n, int(j < i)) for n in range(min(i, j), max(i, j))]


class Trips(NamedTuple):
    wait_h: float
    transfers: float
    on_board: dict  # by the number of the service, and the step
    shared: set


def plain_trips(scenario, plan):
    return _trips(scenario, plan.frequencies, plan.through)


@functools.lru_cache(maxsize=1)  # plans that differ only in their cars come in turn
def _trips(scenario, f, through):
    network = scenario.network
    lines, hub = network.lines, network.junction
    shared = set()
    for line, end in zip(lines, through or (), strict=False):
        shared |= {step[:2] for step in ride(line, end, hub)}
    a, b = f[2] / (f[0] + f[2]), f[2] / (f[1] + f[2])

    def kind(leg):
        on_shared = [step[:2] in shared for step in leg]
        return (
            "none" if not leg else "in" if all(on_shared) else "past" if any(on_shared) else "off"
        )

    wait = transfers = 0
    on_board = defaultdict(float)
    for (o, origin), (d, destination) in itertools.permutations(enumerate(network.names), 2):
        trips = scenario.demand.trips[o, d]
        legs = [
            ride(line, *(s if s in line.names else hub for s in (origin, destination)))
            for line in lines
        ]
        kinds = tuple(kind(leg) for leg in legs)
        waits = sum(0.5 / (f[i] + f[2] * (kinds[i] == "in")) for i in (0, 1) if kinds[i] != "none")
        paying, shares = {
            ("in", "none"): (0, (a, 0)),
            ("none", "in"): (0, (0, b)),
            ("in", "in"): (0, (1, 1)),
            ("past", "in"): (1 - b, (b, b)),
            ("in", "past"): (1 - a, (a, a)),
            ("off", "in"): (1, (0, b)),
            ("in", "off"): (1, (a, 0)),
        }.get(kinds, ("none" not in kinds, (0, 0)))
        wait += trips * (0.5 / f[2] if kinds == ("in", "in") else waits)
        transfers += trips * paying
        for i, leg in enumerate(legs):
            for step in leg:
                share = shares[i] if step[:2] in shared else 0
                on_board[2, step] += trips * share
                on_board[i, step] += trips * (1 - share)
    return Trips(wait, transfers, on_board, shared)


def plain_figures(scenario, plan):
    operation = scenario.operation
    lines = scenario.network.lines
    f = plan.frequencies
    wait, transfers, on_board, shared = plain_trips(scenario, plan)

    def own(i, key):
        value = getattr(operation.lines[i], key)
        return getattr(operation, key) if value is None else value

    km, hours = {}, {}
    for i, line in enumerate(lines):
        for n, (here, there) in enumerate(itertools.pairwise(line.stations)):
            km[line.name, n] = abs(here.km - there.km)
            by_speed = km[line.name, n] / own(i, "speed_kmh")
            hours[line.name, n] = line.run_min[n] / 60 if line.run_min else by_speed
    runs = [[s for s in km if s[0] == line.name] for line in lines] + [sorted(shared)]
    capacity = [own(0, "car_capacity"), own(1, "car_capacity")]
    capacity.append(operation.through.car_capacity or min(capacity))
    turning = [2 * own(0, "turnback_min"), 2 * own(1, "turnback_min")]
    stated = operation.through.turnback_min
    turning.append(sum(turning) / 2 if stated is None else 2 * stated)
    total_km = sum(km[s] for run in runs for s in run)

    imbalance = highest = 0
    for direction in (0, 1):
        loads = [
            (km[s] / total_km, on_board[i, (*s, direction)] / (f[i] * plan.cars[i] * capacity[i]))
            for i, run in enumerate(runs)
            for s in run
        ]
        mean = sum(weight * load for weight, load in loads)
        imbalance += sum(weight * (load - mean) ** 2 for weight, load in loads)
        highest = max(highest, *(load for _, load in loads))
    cycles = [2 * sum(hours[s] for s in run) + turning[i] / 60 for i, run in enumerate(runs)]
    in_service = [math.ceil(cycles[i] * f[i] - 1e-9) for i in range(3)]
    fleet = sum(in_service[i] * plan.cars[i] for i in range(3))

    feasible = highest <= operation.max_load_factor + 1e-9
    feasible &= fleet <= (operation.max_fleet_cars or math.inf)
    feasible &= sum(in_service) <= (operation.max_trains or math.inf)
    for i, line in enumerate(lines):
        feasible &= own(i, "min_frequency") <= f[i] <= own(i, "max_frequency") - f[2]
        feasible &= {plan.cars[i], plan.cars[2] or plan.cars[i]} <= set(own(i, "formations"))
        for s in line.stations:
            trains = f[i] * (s in (line.stations[0], line.stations[-1]))
            trains += f[2] * (s.name in (plan.through or ()))
            feasible &= s.max_turnbacks is None or trains <= s.max_turnbacks
    return {
        "wait_h": wait,
        "transfer_h": transfers * operation.transfer_min / 60,
        "time_h": wait + transfers * operation.transfer_min / 60,
        "imbalance": imbalance,
        "car_km": 2 * sum(km[s] * f[i] * plan.cars[i] for i in range(3) for s in runs[i]),
        "fleet_cars": fleet,
        "fleet_trains": sum(in_service),
        "train_km": 2 * sum(km[s] * f[i] for i in range(3) for s in runs[i]),
        "max_load_factor": highest,
        "feasible": bool(feasible),
    }


def every_plan(scenario, *, through=True):
    """Every combination within the ranges of the single variables."""
    rules = scenario.operation.rules
    frequencies = [range(r.min_frequency, r.max_frequency + 1) for r in rules]
    formations = [r.formations for r in rules]
    if not through:
        return [Plan.independent(*v) for v in itertools.product(*frequencies[:2], *formations[:2])]
    values = itertools.product(*frequencies, *scenario.network.turnbacks, *formations)
    return [Plan(*v) for v in values if all(v[i] + v[2] <= rules[i].max_frequency for i in (0, 1))]


def dominates(x, y):
    differing = [(p, q) for p, q in zip(x, y, strict=True) if not math.isclose(p, q, rel_tol=1e-9)]
    return bool(differing) and all(p < q for p, q in differing)


def plain_front(evaluations):
    front = []
    for one in sorted(evaluations, key=lambda e: sum(e.objectives)):
        if not any(dominates(kept.objectives, one.objectives) for kept in front):
            front = [kept for kept in front if not dominates(one.objectives, kept.objectives)]
            front.append(one)
    return front
