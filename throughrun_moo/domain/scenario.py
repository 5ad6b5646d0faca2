"""Everything that defines one planning question."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.errors import InputError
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


@dataclass(frozen=True, eq=False)
class Scenario:
    """Lines, demand, limits, baseline and weights. Vary it with `dataclasses.replace`."""

    name: str
    network: Network
    demand: Demand
    operation: Operation = field(default_factory=Operation)
    baseline: Plan | None = None
    """Today's independent operation. None derives it from the demand."""
    weights: Weights = field(default_factory=Weights)
    references: tuple[Reference, ...] = ()
    publisher: Publisher = field(default_factory=Publisher)
    notes: tuple[str, ...] = ()
    """What was left out or assumed in reading the files."""
    readings: tuple[str, ...] = ()
    """How each file was understood."""
    files: tuple[Path, ...] = ()
    """The scenario file, and then the files that it names."""
    source: str = "scenario.toml"
    """The path or bundled name that loads this scenario."""

    def __post_init__(self) -> None:
        size = len(self.network.names)
        if self.demand.trips.shape != (size, size):
            raise InputError(
                f"demand has the shape {self.demand.trips.shape}. Give a row and a column for "
                f"each of the {size} stations."
            )
        if self.baseline and self.baseline.through:
            raise InputError("the baseline runs through trains. Give an independent plan.")
        if not isinstance(self.weights, Weights) or not self.weights.matches(
            Weights.scaled(self.weights)
        ):
            object.__setattr__(self, "weights", Weights.scaled(self.weights))

    def with_weights(self, weights: Iterable[float] | None) -> "Scenario":
        return self if weights is None else replace(self, weights=Weights.scaled(weights))
