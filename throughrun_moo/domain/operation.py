"""The operator's parameters and limits."""

from dataclasses import dataclass, field
from functools import cached_property

from throughrun_moo.domain.bounds import MAX_CARS, MAX_FORMATIONS, MAX_FREQUENCY, check_number
from throughrun_moo.domain.errors import Problems

_RANGES = {  # key: lowest, highest, whole numbers only
    "min_frequency": (1, MAX_FREQUENCY, True),
    "max_frequency": (1, MAX_FREQUENCY, True),
    "car_capacity": (1, 10_000, False),
    "speed_kmh": (1, 500, False),
    "turnback_min": (0, 120, False),
    "transfer_min": (0, 120, False),
    "max_load_factor": (0.01, 10, False),
    "max_fleet_cars": (1, 1_000_000, True),
}


@dataclass(frozen=True)
class Overrides:
    """What differs for one service. None keeps the general value."""

    min_frequency: int | None = None
    max_frequency: int | None = None
    formations: tuple[int, ...] | None = None
    car_capacity: float | None = None
    speed_kmh: float | None = None
    turnback_min: float | None = None

    def __post_init__(self) -> None:
        _check_ranges(self)

    def given(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class ServiceRules:
    """The values in force for one service."""

    min_frequency: int
    max_frequency: int
    """For a line, this bounds its own and the through trains together."""
    formations: tuple[int, ...]
    car_capacity: float
    turnback_min: tuple[float, float]
    """At the first and at the last station."""


@dataclass(frozen=True)
class Operation:
    """The defaults are the paper's: C, v, θ, μ and the limits of its section 4.1."""

    min_frequency: int = 6
    max_frequency: int = 30
    formations: tuple[int, ...] = (3, 6)
    car_capacity: float = 240
    speed_kmh: float = 36
    turnback_min: float = 5
    transfer_min: float = 2
    max_load_factor: float = 1.2
    max_fleet_cars: int | None = None
    lines: tuple[Overrides, ...] = field(default_factory=lambda: (Overrides(), Overrides()))
    through: Overrides = field(default_factory=Overrides)

    def __post_init__(self) -> None:
        _check_ranges(self)
        problems = Problems()
        owners = ("the first line's ", "the second line's ", "the through service's ")
        for owner, own, rules in zip(owners, (*self.lines, self.through), self.rules, strict=True):
            if rules.min_frequency > rules.max_frequency:
                problems.add(
                    f"{owner if own.given() else ''}min_frequency is {rules.min_frequency}, above "
                    f"max_frequency {rules.max_frequency}. Lower the one or raise the other."
                )
        common = set(self.rules[0].formations) & set(self.rules[1].formations)
        if not common:
            problems.add(
                f"the lines' formations, {list(self.rules[0].formations)} and "
                f"{list(self.rules[1].formations)}, have none in common, so no train can run "
                "through. Allow one formation on both lines."
            )
        elif not common.issuperset(self.rules[2].formations):
            problems.add(
                f"the through service's formations are {list(self.rules[2].formations)}. "
                f"Choose from those that both lines allow: {sorted(common)}."
            )
        problems.raise_any()

    @cached_property
    def rules(self) -> tuple[ServiceRules, ServiceRules, ServiceRules]:
        """For services A, B and through."""
        a, b = (self._line_rules(own) for own in self.lines)
        own = self.through
        common = set(a.formations) & set(b.formations)
        through = ServiceRules(
            own.min_frequency or 1,
            own.max_frequency or min(a.max_frequency, b.max_frequency),
            tuple(sorted(own.formations or common)),
            own.car_capacity or min(a.car_capacity, b.car_capacity),
            (a.turnback_min[0], b.turnback_min[0])
            if own.turnback_min is None
            else (own.turnback_min, own.turnback_min),
        )
        return a, b, through

    @property
    def speeds_kmh(self) -> tuple[float, ...]:
        """Of every train on line A, and on line B."""
        return tuple(own.speed_kmh or self.speed_kmh for own in self.lines)

    def _line_rules(self, own: Overrides) -> ServiceRules:
        turnback_min = self.turnback_min if own.turnback_min is None else own.turnback_min
        return ServiceRules(
            own.min_frequency or self.min_frequency,
            own.max_frequency or self.max_frequency,
            tuple(sorted(own.formations or self.formations)),
            own.car_capacity or self.car_capacity,
            (turnback_min, turnback_min),
        )


def _check_ranges(values: Operation | Overrides) -> None:
    problems = Problems()
    for key, (low, high, whole) in _RANGES.items():
        if (value := getattr(values, key, None)) is not None:
            check_number(problems, key, value, low, high, whole=whole)
    if (formations := values.formations) is not None:
        if not 1 <= len(set(formations)) == len(formations) <= MAX_FORMATIONS:
            problems.add(
                f"formations is {list(formations)}. Give from 1 to {MAX_FORMATIONS} different "
                "train lengths in cars, such as [3, 6]."
            )
        for cars in formations:
            check_number(problems, "an entry of formations", cars, 1, MAX_CARS, whole=True)
        object.__setattr__(values, "formations", tuple(formations))
    problems.raise_any()
