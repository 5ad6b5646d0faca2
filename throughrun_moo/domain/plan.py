"""A plan, and what the model says of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from throughrun_moo.domain.bounds import MAX_CARS, UNBOUNDED, check_number
from throughrun_moo.domain.errors import InputError, Problems
from throughrun_moo.domain.records import FORMAT_1_FIGURES, FORMAT_1_PLAN, picked

SERVICES = ("a", "b", "through")
OBJECTIVES = ("time_h", "imbalance", "car_km", "fleet_cars")
"""T, U, S and W, by their names in a record."""


@dataclass(frozen=True)
class Plan:
    """(f1, f2, f3, N0, N1, m1, m2, m3): trains an hour each way, turn-backs, cars per train."""

    frequency_a: int
    frequency_b: int
    frequency_through: int
    from_station: str | None
    to_station: str | None
    cars_a: int
    cars_b: int
    cars_through: int

    def __post_init__(self) -> None:
        problems = Problems()
        ends = (self.from_station, self.to_station)
        independent = ends == (None, None)
        for service in SERVICES[:2] if independent else SERVICES:
            for name, most in (("frequency", UNBOUNDED), ("cars", MAX_CARS)):
                value = getattr(self, f"{name}_{service}")
                if type(value) is not int or not 1 <= value <= most:  # the quick path for fronts
                    check_number(problems, f"{name}_{service}", value, 1, most, whole=True)
        if None in ends and not (independent and self.frequency_through == self.cars_through == 0):
            problems.add(
                f"the through service has {self.frequency_through} trains an hour of "
                f"{self.cars_through} cars between {ends[0]!r} and {ends[1]!r}. Name both "
                "turn-backs, or neither with a frequency and cars of 0."
            )
        problems.raise_any()

    @classmethod
    def independent(cls, frequency_a: int, frequency_b: int, cars_a: int, cars_b: int) -> "Plan":
        """Each line runs its own service, and no train runs through."""
        return cls(frequency_a, frequency_b, 0, None, None, cars_a, cars_b, 0)

    @classmethod
    def of(
        cls, frequencies: Sequence[int], through: Sequence[str] | None, cars: Sequence[int]
    ) -> "Plan":
        """From three frequencies, two turn-backs and three car counts; or two, none and two."""
        if not len(frequencies) == len(cars) == (3 if through else 2):
            raise InputError(
                f"the plan has the frequencies {list(frequencies)}, the cars {list(cars)} and "
                f"{'a' if through else 'no'} through route. Give three frequencies and three car "
                "counts with a through route, or two of each without one."
            )
        if not through:
            return cls.independent(*frequencies, *cars)
        (f1, f2, f3), (n0, n1), (m1, m2, m3) = frequencies, through, cars
        return cls(f1, f2, f3, n0, n1, m1, m2, m3)

    @property
    def frequencies(self) -> tuple[int, int, int]:
        return self.frequency_a, self.frequency_b, self.frequency_through

    @property
    def cars(self) -> tuple[int, int, int]:
        return self.cars_a, self.cars_b, self.cars_through

    @property
    def through(self) -> tuple[str, str] | None:
        """N0 and N1, or None in independent operation."""
        if self.from_station is None or self.to_station is None:
            return None
        return self.from_station, self.to_station


@dataclass(frozen=True)
class Violation:
    """One broken limit. `limit` is the key that sets it."""

    limit: str
    value: float
    allowed: float
    """The bound; for a formation, the nearest allowed one."""
    message: str
    service: str | None = None
    section: tuple[str, str] | None = None
    """In the direction of travel."""
    direction: str | None = None
    station: str | None = None

    @property
    def amount(self) -> float:
        return abs(self.value - self.allowed)


@dataclass(frozen=True)
class Evaluation:
    """A plan's objectives T = T1 + T2, U, S and W, its score X, and the limits that it breaks."""

    plan: Plan
    wait_h: float
    transfer_h: float
    time_h: float
    imbalance: float
    car_km: float
    fleet_cars: int
    max_load_factor: float
    score: float
    trains: tuple[int, ...]
    """In service on A, B and through."""
    demand_basis: str
    violations: tuple[Violation, ...] = ()

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def objectives(self) -> tuple[float, float, float, float]:
        return self.time_h, self.imbalance, self.car_km, self.fleet_cars

    def to_record(self) -> dict[str, Any]:
        """The plan as it stands in JSON, and as a row of a CSV file or a DataFrame."""
        return picked(self.plan, FORMAT_1_PLAN) | picked(self, FORMAT_1_FIGURES)
