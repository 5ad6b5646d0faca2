"""The one table of objectives. All are minimised."""

from typing import Literal, NamedTuple

TOLERANCE = 1e-9
"""Values that differ by less count as equal."""


class Objective(NamedTuple):
    """One objective, as records, weights, days and pages know it."""

    key: str
    """Its field in an evaluation and in a record."""
    weight: str
    """The key of its weight."""
    symbol: str
    name: str
    short_name: str
    """For a list of all of them."""
    unit: str
    digits: int
    """How many decimals to show."""
    over_day: Literal["sum", "mean", "max"]
    """How a day's figure comes from its hours'."""
    is_cost: bool = False
    """Whether it is the operator's interest, and not the passengers'."""


OBJECTIVES = (
    Objective("time_h", "time", "T", "Passenger time", "time", "h", 1, "sum"),
    Objective("imbalance", "imbalance", "U", "Load imbalance", "imbalance", "", 4, "mean"),
    Objective("car_km", "car_km", "S", "Car-km an hour", "car-km", "", 1, "sum", is_cost=True),
    Objective("fleet_cars", "fleet", "W", "Fleet", "fleet", "cars", 0, "max", is_cost=True),
)
OBJECTIVE_KEYS = tuple(objective.key for objective in OBJECTIVES)
