"""The weights of the four objectives."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import NamedTuple

from throughrun_moo.domain.errors import InputError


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
