"""Everything that defines one planning question."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.network import Network
from throughrun_moo.domain.operation import Operation
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.publisher import Publisher
from throughrun_moo.domain.weights import Weights


@dataclass(frozen=True)
class Reference:
    """A named plan to compare with, and the figures that its source prints for it."""

    name: str
    plan: Plan
    weights: Weights | None = None
    """The weights under which it was chosen."""
    printed: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Period:
    """A part of the day with a demand and a baseline of its own."""

    name: str
    start_s: int
    end_s: int
    demand: Demand
    baseline: Plan | None = None

    @property
    def hours(self) -> float:
        return (self.end_s - self.start_s) / HOUR_S

    @property
    def title(self) -> str:
        span = f"{clock(self.start_s)}-{clock(self.end_s)}"
        return span if self.name == clock(self.start_s) else f"{self.name} {span}"


def require_apart(spans: Sequence[tuple[str, int, int]]) -> None:
    """Each period, given as name, start and end, needs a name and a time of its own."""
    problems = Problems()
    for (name, start, end), (other, begins, ends) in combinations(spans, 2):
        if name_key(name) == name_key(other):
            problems.add(f"two periods are named {name!r}. Give each its own name.")
        elif (begins - start) % DAY_S < end - start or (start - begins) % DAY_S < ends - begins:
            problems.add(
                f"the periods {name!r} ({clock(start)} to {clock(end)}) and {other!r} "
                f"({clock(begins)} to {clock(ends)}) overlap. End one where the other starts."
            )
    problems.raise_any()


@dataclass(frozen=True, eq=False)
class Scenario:
    """Lines, demand, limits, baseline and weights. Vary it with `dataclasses.replace`."""

    name: str
    network: Network
    demand: Demand
    """With `periods`, their average hour, which is shown and never solved."""
    operation: Operation = field(default_factory=Operation)
    baseline: Plan | None = None
    """Today's independent operation. None derives it from the demand."""
    weights: Weights = field(default_factory=Weights)
    references: tuple[Reference, ...] = ()
    periods: tuple[Period, ...] = ()
    """In the order of the day."""
    period: Period | None = None
    """The period that `for_period` took this scenario from."""
    publisher: Publisher = field(default_factory=Publisher)
    notes: tuple[str, ...] = ()
    """What was left out or assumed in reading the files."""
    readings: tuple[str, ...] = ()
    """How each file was understood."""
    files: tuple[Path, ...] = ()
    """The scenario file, and then the files that it names."""
    source: str = "scenario.toml"
    """The path or bundled name that loads this scenario."""
    warnings: tuple[str, ...] = ()
    """What in the files may have made the demand wrong. They go with every result."""

    def __post_init__(self) -> None:
        size = len(self.network.names)
        if self.demand.trips.shape != (size, size):
            raise InputError(
                f"demand has the shape {self.demand.trips.shape}. Give a row and a column for "
                f"each of the {size} stations."
            )
        require_apart([(period.name, period.start_s, period.end_s) for period in self.periods])
        if self.baseline and self.baseline.through:
            raise InputError("the baseline runs through trains. Give an independent plan.")
        if not isinstance(self.weights, Weights) or not self.weights.matches(
            Weights.scaled(self.weights)
        ):
            object.__setattr__(self, "weights", Weights.scaled(self.weights))

    @property
    def place(self) -> str:
        """How a message names this scenario."""
        return f"{self.source}, period {self.period.name!r}" if self.period else self.source

    def for_period(self, name: str | None) -> "Scenario":
        """One period, as a scenario of its own. Without a name, the error lists them."""
        period = self.periods[period_number(name, [p.name for p in self.periods], self.source)]
        return replace(
            self,
            name=f"{self.name}: {period.title}",
            demand=period.demand,
            baseline=period.baseline,
            periods=(),
            period=period,
        )

    def with_weights(self, weights: Iterable[float] | None) -> "Scenario":
        return self if weights is None else replace(self, weights=Weights.scaled(weights))


def period_number(name: str | None, names: Sequence[str], source: str) -> int:
    """Which period a name means. `9` and `9:00` also find the period `09:00`."""
    if not names:
        raise InputError(f"{source} has no periods, so none is named {name!r}. Leave --period out.")
    if name is None:
        raise InputError(
            f"{source} has periods, and this works on one. Choose with --period (in Python, "
            f"Scenario.for_period) from {listing(names, 30)}, or plan them all with `day`."
        )
    keys = [name_key(one) for one in names]
    for key in (name_key(name), name.zfill(5), f"{name.zfill(2)}:00"):
        if key in keys:
            return keys.index(key)
    raise InputError(
        f"{source} has no period {name!r}.{suggestion(name, names)} The periods are "
        f"{listing(names, 30)}."
    )
