"""Batches of different plans, and the time to assign and score them."""

from statistics import median

import numpy as np

from benchmarks.measure import timed
from throughrun_moo import Scenario
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.model import evaluator_for, solver_for

_DRAWS_PER_PLAN = 10


def drawn_batches(scenario: Scenario, batches: int, size: int) -> Ints:
    """(batch, plan, column): random plans, of which no two can share an assignment."""
    evaluator = evaluator_for(scenario)
    wanted = batches * size
    distinct = {}
    for row in solver_for(evaluator).space.draw(_DRAWS_PER_PLAN * wanted, np.random.default_rng(0)):
        services = evaluator.evaluate_row(row).services
        distinct.setdefault(frozenset((s.route.track, s.frequency) for s in services), row)
        if len(distinct) == wanted:
            return np.reshape(list(distinct.values()), (batches, size, -1))
    raise AssertionError(f"{scenario.name} gave {len(distinct)} different plans of {wanted}")


def seconds_a_plan(scenario: Scenario, batches: Ints) -> float:
    """The median over the batches. The first only warms up, and none is scored twice."""
    evaluator = evaluator_for(scenario)
    evaluator.score(batches[0])
    return median(timed(evaluator.score, rows)[1] / len(rows) for rows in batches[1:])
