"""The operator's parameters, limits and prices."""

from collections.abc import Collection, Sequence
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from numbers import Real
from typing import NamedTuple

from throughrun_moo.domain.checks import (
    MAX_CARS,
    MAX_FORMATIONS,
    MAX_FREQUENCY,
    check_number,
    require_flag,
    require_kind,
    tuple_of,
)
from throughrun_moo.domain.errors import Problems, listing
from throughrun_moo.domain.model_rule import network_keys_of

_RANGES = {  # key: lowest, highest, whole numbers only
    "min_frequency": (1, MAX_FREQUENCY, True),
    "max_frequency": (1, MAX_FREQUENCY, True),
    "car_capacity": (1, 10_000, False),
    "speed_kmh": (1, 500, False),
    "turnback_min": (0, 120, False),
    "transfer_min": (0, 120, False),
    "max_load_factor": (0.01, 10, False),
    "max_fleet_cars": (1, 1_000_000, True),
    "change_penalty_min": (0, 120, False),
    "max_trains": (1, 1_000_000, True),
    "max_train_load_factor": (0.01, 10, False),
    "max_hold_min": (0, 10, False),
    "max_turnbacks": (0, 1_000, True),
    "stop_min": (0.05, 10, False),
    "seats": (0, 10_000, False),
    "penalty": (0, 100, False),
}
_USUAL_HOLD_MIN = 2
CAPS = ("max_fleet_cars", "max_trains", "max_load_factor")
"""The limits that one run may set for itself."""
FLEET_NOUNS = {"max_trains": "train", "max_fleet_cars": "car"}
"""What each cap on the fleet counts."""
RULES = ("cycle_min", "lock")
"""The rules of operation that one run may set."""
_CYCLES_MIN = (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60)
PRICES = ("car_km", "train_hour", "fleet_car_hour", "passenger_hour")
_HIGHEST_PRICE = 1e12
_LONGEST_CURRENCY = 12


@dataclass(frozen=True)
class Overrides:
    """What differs for one line, or for the extra services. None keeps the value of `Operation`.

    Args:
        min_frequency: The fewest trains an hour. With 0, a line may lose its own service.
        max_frequency: The most trains an hour. For a line, this counts all those on its track.
        formations: The train lengths that are allowed, in cars.
        car_capacity: The passengers that a car holds, seated and standing.
        speed_kmh: Of every train on a line, stops included.
        turnback_min: The time that a train takes to turn, at each end.
        fixed: Whether a line keeps the service that it has in the baseline.
        seats: In a car of a line, in place of the number for all lines.
        allowed_frequencies: The only trains an hour that a service may have, if it runs.
    """

    min_frequency: int | None = None
    max_frequency: int | None = None
    formations: tuple[int, ...] | None = None
    car_capacity: float | None = None
    speed_kmh: float | None = None
    turnback_min: float | None = None
    fixed: bool | None = None
    seats: float | None = field(default=None, kw_only=True)
    allowed_frequencies: tuple[int, ...] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        _check_ranges(self)
        if self.fixed is not None:
            require_flag("fixed", self.fixed)

    def given(self) -> dict[str, object]:
        """The values that are set."""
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


class FrequencyRule(NamedTuple):
    """The keys that leave a service only some frequencies. By default it may have any."""

    allowed_frequencies: tuple[int, ...] | None = None
    cycle_min: int | None = None

    @property
    def cycles(self) -> int:
        """In an hour."""
        return 60 // (self.cycle_min or 60)

    def allows(self, frequency: int) -> bool:
        """Whether a service may have so many trains an hour. It may always have none."""
        is_listed = frequency in (0, *(self.allowed_frequencies or [frequency]))
        return is_listed and frequency % self.cycles == 0

    @property
    def words(self) -> str:
        """What it asks, such as `a multiple of 6, for a cycle of 10 min`."""
        listed = ", ".join(map(str, self.allowed_frequencies or ()))
        parts = [f"one of the allowed_frequencies ({listed})"] if listed else []
        if self.cycles > 1:
            parts.append(f"a multiple of {self.cycles}, for a cycle of {self.cycle_min} min")
        return " and ".join(parts)


@dataclass(frozen=True)
class Operation:
    """The operator's parameters and limits. The defaults are those of the paper's section 4.1.

    Args:
        min_frequency: The fewest trains an hour each way, of each line's own service.
        max_frequency: The most trains an hour each way, of all services on a section together.
        formations: The train lengths that are allowed, in cars.
        car_capacity: The passengers that a car holds, seated and standing (C).
        speed_kmh: The mean speed, stops included (v).
        turnback_min: The time that a train takes to turn, at each end (θ).
        transfer_min: The walk between two platforms (μ).
        max_load_factor: The limit on passengers over places, as a mean over the hour (η).
        max_fleet_cars: A cap on the cars in service (W).
        lines: What differs on each line, in the order of the lines.
        through: What differs for the extra services.
        change_penalty_min: What each change of train costs a passenger, besides walk and wait.
            By default it is 0.
        max_trains: A cap on the trains in service.
        max_train_load_factor: The limit on any one train of a timetable. By default it is
            `max_load_factor`.
        max_hold_min: The longest that a timetable holds a train at a station where track
            divides. By default it is 2.
        allowed_frequencies: The only trains an hour that a running service may have.
        cycle_min: The service repeats after so many minutes, which must divide 60.
        lock: The names of the lines and the baseline's services that stay as they are.
        max_turnbacks: The most trains an hour that turn at a station. It does not apply at a
            terminus, or where the station has a limit of its own.
        stop_min: What a train saves by passing a station. Without it, every train stops everywhere.
        line_names: What errors call the lines, in place of their numbers. It is not kept.
    """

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
    change_penalty_min: float | None = None
    max_trains: int | None = None
    line_names: InitVar[Sequence[str]] = ()
    max_train_load_factor: float | None = field(default=None, kw_only=True)
    max_hold_min: float | None = field(default=None, kw_only=True)
    allowed_frequencies: tuple[int, ...] | None = field(default=None, kw_only=True)
    cycle_min: int | None = field(default=None, kw_only=True)
    lock: tuple[str, ...] | None = field(default=None, kw_only=True)
    max_turnbacks: int | None = field(default=None, kw_only=True)
    stop_min: float | None = field(default=None, kw_only=True)

    def __post_init__(self, line_names: Sequence[str]) -> None:
        _check_ranges(self)
        object.__setattr__(self, "lines", tuple_of("lines", self.lines, Overrides))
        require_kind("through", self.through, Overrides)
        if self.lock is not None:
            object.__setattr__(self, "lock", tuple_of("lock", self.lock, str) or None)
        problems = Problems()
        if self.cycle_min in _CYCLES_MIN and self.cycle_min is not True:
            object.__setattr__(self, "cycle_min", int(self.cycle_min))
        elif self.cycle_min is not None:
            problems.add(
                f"cycle_min is {self.cycle_min!r}, which does not divide 60. Give one of "
                f"{listing(_CYCLES_MIN)}."
            )
        for number, own in enumerate(self.lines or [Overrides()]):
            name = repr(line_names[number]) if line_names else number + 1
            owner = f"on line {name}, " if own.given() else ""
            _check_frequencies(problems, owner, self.line_rules(number))
        if self.through.min_frequency == 0:
            problems.add("the extra services' min_frequency is 0. Give 1 or more.")
        if self.through.given().keys() & {"speed_kmh", "fixed", "seats"}:
            problems.add("the extra services have speed_kmh, fixed or seats. Set these for a line.")
        problems.raise_any()

    def overrides(self, line: int) -> Overrides:
        """What differs on the line with this number."""
        return self.lines[line] if line < len(self.lines) else Overrides()

    def line_speed_kmh(self, line: int) -> float:
        """Of every train on the line with this number."""
        return self.overrides(line).speed_kmh or self.speed_kmh

    def line_rules(self, line: int) -> ServiceRules:
        """The values in force on the line with this number."""
        own = self.overrides(line)
        turnback_min = self.turnback_min if own.turnback_min is None else own.turnback_min
        return ServiceRules(
            self.min_frequency if own.min_frequency is None else own.min_frequency,
            own.max_frequency or self.max_frequency,
            tuple(sorted(own.formations or self.formations)),
            own.car_capacity or self.car_capacity,
            (turnback_min, turnback_min),
        )

    def frequency_rule(self, own: Overrides) -> FrequencyRule:
        """The one in force on a line or for the extra services, given what differs there."""
        return FrequencyRule(own.allowed_frequencies or self.allowed_frequencies, self.cycle_min)

    @property
    def train_load_limit(self) -> float:
        """The limit in force on any one train of a timetable."""
        return self.max_train_load_factor or self.max_load_factor

    @property
    def hold_limit_s(self) -> int:
        """The limit in force on one hold."""
        return round(60 * (_USUAL_HOLD_MIN if self.max_hold_min is None else self.max_hold_min))

    @property
    def network_keys(self) -> list[str]:
        """The settings in use that the paper's model does not have."""
        of_services = network_keys_of("Overrides", [*self.lines, self.through])
        return list(dict.fromkeys(network_keys_of("Operation", [self]) + of_services))

    def require_through_service(self) -> None:
        """The paper's model needs a through service that both lines allow."""
        problems = Problems()
        if self.through.given():
            _check_frequencies(problems, "the through service's ", self.rules[2])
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
        """For the paper's services A, B and through."""
        a = self.line_rules(0)
        b = self.line_rules(1)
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
        return self.line_speed_kmh(0), self.line_speed_kmh(1)


def _check_frequencies(problems: Problems, owner: str, rules: ServiceRules) -> None:
    if rules.min_frequency > rules.max_frequency:
        problems.add(
            f"{owner}min_frequency is {rules.min_frequency}, above max_frequency "
            f"{rules.max_frequency}. Lower the one or raise the other."
        )


def _check_ranges(values: "Operation | Overrides | Crowding") -> None:
    problems = Problems()
    for key, (low, high, whole) in _RANGES.items():
        if key == "min_frequency" and isinstance(values, Overrides):
            low = 0
        if (value := getattr(values, key, None)) is not None:
            check_number(problems, key, value, low, high, whole=whole)
    if (formations := getattr(values, "formations", None)) is not None:
        require_kind(
            "formations", formations, Collection, "a list of train lengths, such as [3, 6]"
        )
        if not 1 <= len(set(formations)) == len(formations) <= MAX_FORMATIONS:
            problems.add(
                f"formations is {list(formations)}. Give from 1 to {MAX_FORMATIONS} different "
                "train lengths in cars, such as [3, 6]."
            )
        for cars in formations:
            check_number(problems, "an entry of formations", cars, 1, MAX_CARS, whole=True)
        object.__setattr__(values, "formations", tuple(formations))
    if (allowed := getattr(values, "allowed_frequencies", None)) is not None:
        example = "a list of trains an hour, such as [4, 6, 12]"
        require_kind("allowed_frequencies", allowed, Collection, example)
        if not len(allowed):
            problems.add(f"allowed_frequencies is empty. Give {example}.")
        for trains in allowed:
            name = "an entry of allowed_frequencies"
            check_number(problems, name, trains, 1, MAX_FREQUENCY, whole=True)
        problems.raise_any()
        object.__setattr__(values, "allowed_frequencies", tuple(sorted(set(map(int, allowed)))))
    problems.raise_any()


@dataclass(frozen=True, kw_only=True)
class Crowding:
    """A minute aboard feels like 1 + `penalty` × standing passengers / standing places.

    Args:
        seats: In a car, and fewer than `car_capacity`. Each line may have its own instead.
        penalty: In a full train, a minute feels like 1 + this. The default follows Hörcher,
            Graham and Anderson (2017), if a full train has four people standing on a square metre.
    """

    seats: float | None = None
    penalty: float = 0.7

    def __post_init__(self) -> None:
        require_kind("penalty", self.penalty, Real, "a number, such as 0.7")
        _check_ranges(self)

    def seats_of(self, operation: Operation, line_names: Sequence[str]) -> list[float]:
        """Those in a car of each line. It is bad input unless every car has room to stand."""
        problems = Problems()
        found = []
        lacking = []
        crowded: dict[tuple[float, float], list[str]] = {}
        for line, name in enumerate(line_names):
            own = operation.overrides(line).seats
            seats = self.seats if own is None else own
            if seats is None:
                lacking.append(name)
                continue
            found.append(seats)
            if seats >= (capacity := operation.line_rules(line).car_capacity):
                crowded.setdefault((seats, capacity), []).append(name)
        if lacking:
            problems.add(
                f"there are no seats for {listing(lacking)}. Give the seats in a car, such as "
                'seats = 54, here or under each [lines."NAME"].'
            )
        places = {
            sizes: f"on {listing(names)}, " * (len(names) < len(line_names))
            for sizes, names in crowded.items()
        }
        if (of_extras := operation.through.car_capacity) and max(found, default=0) >= of_extras:
            places.setdefault((max(found), of_extras), "on the extra services, ")
        for (seats, capacity), place in places.items():
            problems.add(
                f"{place}seats is {seats:g}, and car_capacity is {capacity:g}. Give fewer seats "
                "than that: both are for one car, and the capacity counts those who stand too."
            )
        problems.raise_any()
        return found


@dataclass(frozen=True, kw_only=True)
class Costs:
    """What an hour of service costs. There are no default prices, and 0 leaves one out.

    Args:
        currency: How to name the money, such as "EUR".
        car_km: The cost of one car running one km.
        train_hour: The cost of one train in service for an hour, of any length: mostly its crew.
        fleet_car_hour: The cost of having one car in the fleet, as the share that this hour bears.
        passenger_hour: What an hour of one passenger's time is worth.
    """

    currency: str
    car_km: float
    train_hour: float
    fleet_car_hour: float
    passenger_hour: float

    def __post_init__(self) -> None:
        problems = Problems()
        name = self.currency.strip() if isinstance(self.currency, str) else ""
        if not (0 < len(name) <= _LONGEST_CURRENCY and name.isprintable()):
            problems.add(
                f"currency is {self.currency!r}. Give a code or a sign of at most "
                f'{_LONGEST_CURRENCY} characters, such as "EUR".'
            )
        for key in PRICES:
            check_number(problems, key, getattr(self, key), 0, _HIGHEST_PRICE)
        if not problems and not any(getattr(self, key) for key in PRICES):
            problems.add("every price is 0. Give at least one above 0.")
        problems.raise_any()
        object.__setattr__(self, "currency", name)
