"""Plans in money: what they cost to run, and what the time that they save is worth."""

from collections.abc import Callable, Mapping

import numpy as np

from throughrun_moo.domain.operation import Costs
from throughrun_moo.domain.types import Floats, Ints

_PRICE_OF = {
    "time_h": "passenger_hour",
    "car_km": "car_km",
    "fleet_cars": "fleet_car_hour",
    "fleet_trains": "train_hour",
}


def cost_weights(costs: Costs, baseline: Callable[[str], float]) -> dict[str, float]:
    """The weights under which a plan's score is its total cost over the baseline's.

    The total is the operating cost plus the value of passenger time. Each figure that has a price
    weighs as much as its share of the baseline's total.

    Args:
        costs: The prices.
        baseline: Gives the baseline's figure for a key.
    """
    prices = {key: getattr(costs, name) for key, name in _PRICE_OF.items()}
    parts = {key: price * baseline(key) for key, price in prices.items() if price}
    total = sum(parts.values()) or 1  # 0 only without any trips
    return {key: part / total for key, part in parts.items()}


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
