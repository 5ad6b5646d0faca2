"""How plans fare on each of the demands behind a mean."""

from dataclasses import dataclass
from itertools import compress
from typing import Generic, TypeVar

from throughrun_moo.domain.arrays import Bools, Floats
from throughrun_moo.domain.objectives import TOLERANCE

AnyPlans = TypeVar("AnyPlans")


@dataclass(frozen=True, eq=False)
class LoadGrid:
    """The highest load of a plan for each period, on each value of a column."""

    values: list[str]
    loads: Floats
    """(value, period). The plan of one hour has one period."""
    limit: float

    @property
    def is_over(self) -> Bools:
        """In the shape of `loads`."""
        return self.loads > self.limit + TOLERANCE

    @property
    def overloaded(self) -> list[str]:
        """The values on which some period is over the limit."""
        return list(compress(self.values, map(any, self.is_over)))

    @property
    def highest(self) -> dict[str, float]:
        """For each value, in any period."""
        return dict(zip(self.values, self.loads.max(axis=1).tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Holding(Generic[AnyPlans]):
    """A plan that holds on the values of a column, beside the best plan for their mean alone."""

    grid: LoadGrid
    for_mean: AnyPlans | None = None
    """None if no feasible one was found, or the search for it was cut short."""
    grid_for_mean: LoadGrid | None = None
    cost: float | None = None
    """The plan's score, less that of `for_mean`."""
    is_proven: bool = False
    """Whether both plans are proven to be the best of their kind."""

    @property
    def binding(self) -> list[str]:
        """The values that the plan holds on, and the plan for the mean does not."""
        broken = self.grid_for_mean.overloaded if self.grid_for_mean else []
        excused = set(self.grid.overloaded)
        return [value for value in broken if value not in excused]
