"""Plans in money: what they cost to run, and what the time that they save is worth."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from throughrun_moo.domain.costs import Costs
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.scoring.ranking import WeightedScore

TrainCounter = Callable[[Ints], Ints]
"""Gives the trains in service of each row."""


class CostScore(WeightedScore):
    """The operating cost plus the value of passenger time, as a share of the baseline's.

    It is the weighted score with each objective's share of the baseline's cost as its weight, and
    with one more term for the trains in service.

    Args:
        costs: The prices.
        baseline: The baseline's objectives.
        baseline_trains: Its trains in service.
        trains_of: Counts those of any plan.
    """

    def __init__(
        self, costs: Costs, baseline: Sequence[float], baseline_trains: int, trains_of: TrainCounter
    ) -> None:
        prices = {
            "time_h": costs.passenger_hour,
            "car_km": costs.car_km,
            "fleet_cars": costs.fleet_car_hour,
        }
        parts = np.array([prices.get(key, 0) for key in OBJECTIVE_KEYS]) * baseline
        total = parts.sum() + costs.train_hour * baseline_trains or 1  # 0 only without any trips
        super().__init__((parts / total).tolist(), baseline)
        self._train_factor = costs.train_hour / total
        self._trains_of = trains_of

    def with_trains(self, objectives: Sequence[Floats | Ints] | Floats, trains: Ints) -> Floats:
        total: Floats = self.score(objectives) + self._train_factor * trains
        return total

    def of_rows(self, rows: Ints, objectives: Floats) -> Floats:
        return self.with_trains(objectives.T, self._trains_of(rows))


def score_for(
    scenario: Scenario, baseline: Sequence[float], baseline_trains: int, trains_of: TrainCounter
) -> WeightedScore:
    """What a scenario's searches minimise. The other arguments are as for `CostScore`."""
    if scenario.least_cost and scenario.costs:
        return CostScore(scenario.costs, baseline, baseline_trains, trains_of)
    return WeightedScore(scenario.weights, baseline)


def money(
    costs: Costs | None, figures: Mapping[str, Floats | Ints], trains: Ints, baseline_time_h: float
) -> dict[str, Floats]:
    """The `operating_cost` and the `time_value` of some plans; or nothing, without prices.

    Args:
        costs: The prices.
        figures: The plans' objectives, by their keys.
        trains: In service, for each plan.
        baseline_time_h: The baseline's T.
    """
    if costs is None:
        return {}
    running = costs.car_km * figures["car_km"] + costs.train_hour * trains
    owning = costs.fleet_car_hour * figures["fleet_cars"]
    saved_h = baseline_time_h - figures["time_h"]
    return {
        "operating_cost": np.asarray(running + owning, dtype=float),
        "time_value": np.asarray(costs.passenger_hour * saved_h, dtype=float),
    }
