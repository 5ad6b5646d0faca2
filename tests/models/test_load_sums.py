"""The loads of many plans at once are those of each plan alone."""

from dataclasses import replace

import numpy as np
import pytest

from tests.cases import SHAPES, generated, random_plan
from throughrun_moo.models.model import evaluator_for


@pytest.mark.parametrize("model", ["paper", "network"])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_sums_give_each_plans_load_factors(shape, model):
    scenario = generated(3, shape, stations=(6, 5))
    random = np.random.default_rng(1)
    plans = [random_plan(scenario, random) for _ in range(8)]
    plans.append(replace(plans[0], cars_a=4))
    evaluator = evaluator_for(replace(scenario, model=model))
    evaluations = [evaluator.baseline(), *map(evaluator.evaluate, plans)]

    sums = evaluator.load_sums(evaluations)

    tables = list(sums.tables())
    assert sums.size == sum(terms.size for table in tables for terms in table)
    assert sums.table_numbers[1] == sums.table_numbers[-1]
    for one, number, weights in zip(evaluations, sums.table_numbers, sums.weights, strict=True):
        services = zip(one.sizes, tables[number], evaluator.loads(one), strict=True)
        for (frequency, cars), terms, alone in services:
            summed = np.tensordot(weights, terms, 1) / (frequency * cars)
            assert summed == pytest.approx(alone.load_factors, abs=1e-12)
