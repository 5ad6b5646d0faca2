from dataclasses import replace

import numpy as np
import pytest

from throughrun_moo import evaluate, load_scenario
from throughrun_moo.domain.demand import Demand
from throughrun_moo.models.paper.case.fit import fit_demand

# f1, f2, f3, N0, N1, m1, m2, m3; then wait, transfer, U, car-km and cars as printed
PUBLISHED = {
    "beijing-peak": [
        (19, 22, 0, 0, 0, 6, 6, 0, 3156.8, 1198.6, 0.1231, 9399.5, 306),
        (10, 15, 15, 7, 21, 6, 6, 6, 3226.1, 326.2, 0.0529, 10566.5, 342),
        (10, 16, 14, 7, 21, 6, 6, 6, 3227.0, 339.2, 0.0552, 10422.3, 336),
        (10, 18, 11, 7, 19, 6, 6, 6, 3545.0, 460.2, 0.0595, 9364.9, 306),
        (10, 20, 9, 7, 17, 6, 6, 6, 3655.4, 584.2, 0.0732, 8888.1, 294),
        (15, 20, 5, 9, 17, 6, 6, 6, 3706.4, 894.6, 0.0926, 8854.7, 294),
    ],
    "beijing-offpeak": [
        (7, 10, 0, 0, 0, 6, 6, 0, 1738.4, 228.3, 0.0353, 3818.6, 132),
        (6, 9, 8, 7, 17, 3, 6, 3, 1528.9, 87.4, 0.0250, 3570.3, 123),
    ],
}
TOLERANCES = {
    "wait_h": 2e-3,
    "transfer_h": 2e-3,
    "imbalance": 1e-2,
    "car_km": 1e-4,
    "fleet_cars": 0,
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_published_plans_are_feasible_and_match(name):
    scenario = load_scenario(name)
    assert scenario.demand.basis == "reconstructed"
    assert scenario.baseline == scenario.references[0].plan
    for reference, row in zip(scenario.references, PUBLISHED[name], strict=True):
        plan, found = reference.plan, evaluate(scenario, reference.plan)
        ends = [scenario.network.names.index(end) + 1 for end in plan.through or ()] or [0, 0]
        assert (*plan.frequencies, *ends, *plan.cars) == row[:8]
        assert found.feasible
        for (key, tolerance), printed in zip(TOLERANCES.items(), row[8:], strict=True):
            assert reference.printed[key] == printed
            assert getattr(found, key) == pytest.approx(printed, rel=tolerance)


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_bundled_demand_is_what_the_fit_gives(name):
    scenario = load_scenario(name)
    blind = replace(scenario, demand=Demand(np.ones((23, 23))))
    fitted = fit_demand(blind, scenario.references)
    assert fitted == pytest.approx(scenario.demand.trips, rel=1e-3, abs=0.11)
