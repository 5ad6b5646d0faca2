"""Which extra services run in each period, where each may start only so often."""

import heapq
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.types import Floats, Ints


class Schedule(NamedTuple):
    """The first periods of a day under one cap on the fleet, or all of them."""

    least_cost: float
    """Of any whole day that begins so."""
    cap: int
    choices: tuple[int, ...]
    """For each period, the number of a set of services."""
    starts: tuple[int, ...]
    """How often each service has started."""


def best_schedule(
    costs: Floats, cap_costs: Floats, running: Ints, spans: int, bound: float
) -> Schedule | None:
    """The cheapest in which no service starts more than `spans` times, by A* search.

    The periods to come are estimated at their cheapest, so the first whole day to be met is best.

    Args:
        costs: (period, set, cap), infinite where there is no plan.
        cap_costs: Of each cap itself.
        running: (set, service): 1 for the services that run in each set.
        spans: The most for each service.
        bound: There is no answer unless one costs less.
    """
    cheapest = costs.min(axis=1)
    least_costs = cheapest.sum(axis=0) + cap_costs
    never = (0,) * running.shape[1]
    caps = np.flatnonzero(least_costs < bound).tolist()
    waiting = [Schedule(float(least_costs[cap]), cap, (), never) for cap in caps]
    heapq.heapify(waiting)
    seen = set()
    while waiting:
        schedule = heapq.heappop(waiting)
        least_cost, cap, choices, starts = schedule
        period = len(choices)
        if period == len(costs):
            return schedule
        if (state := (cap, period, choices[-1:], starts)) in seen:
            continue
        seen.add(state)
        starting = running > (running[choices[-1]] if choices else 0)
        next_starts = np.array(starts, dtype=np.int64) + starting
        next_costs = least_cost + (costs[period, :, cap] - cheapest[period, cap])
        is_open = (next_costs < bound) & (next_starts <= spans).all(axis=1)
        for choice in np.flatnonzero(is_open).tolist():
            counts = tuple(next_starts[choice].tolist())
            heapq.heappush(waiting, Schedule(next_costs[choice], cap, (*choices, choice), counts))
    return None
