"""The one table of objectives. All are minimised."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Literal, NamedTuple

from throughrun_moo.domain.errors import InputError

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


class Weights(NamedTuple):
    """ω1 to ω4, summing to 1. The defaults are the paper's."""

    time: float = 0.3
    imbalance: float = 0.2
    car_km: float = 0.3
    fleet: float = 0.2

    @classmethod
    def scaled(cls, values: Iterable[float]) -> "Weights":
        """Four numbers, checked and scaled to sum to 1."""
        given = list(values)
        sound = all(isinstance(value, Real) and 0 <= float(value) < 1e300 for value in given)
        if len(given) != len(cls._fields) or not sound or not any(given):
            raise InputError(
                f"weights are {given}. Give four numbers (time, imbalance, car_km, fleet), none "
                "negative and at least one above 0, such as 0.3, 0.2, 0.3, 0.2."
            )
        total = math.fsum(given)
        return cls(*(float(value) / total for value in given))

    def matches(self, other: "Weights") -> bool:
        return all(math.isclose(x, y, abs_tol=1e-9) for x, y in zip(self, other, strict=True))
