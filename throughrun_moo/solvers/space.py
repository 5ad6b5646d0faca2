"""What the genetic operators may ask of a model's plans. They know nothing of a row's columns."""

from collections.abc import Hashable, Sequence
from typing import Protocol

from numpy.random import Generator

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.solvers.chromosome import HybridEncoding


class PlanSpace(Protocol):
    """The plans that a search may try, each as one row of whole numbers."""

    @property
    def size(self) -> int:
        """How many plans it holds."""

    @property
    def encoding(self) -> HybridEncoding:
        """Its genes."""

    def contains(self, rows: Ints) -> Bools:
        """Which rows are plans of this space."""

    def keys(self, rows: Ints) -> Sequence[Hashable]:
        """A key for each row. Rows that share one need only one evaluation."""

    def draw(self, count: int, random: Generator) -> Ints:
        """Plans at random."""

    def repaired(self, rows: Ints, excess: Floats, *, lengthen: bool) -> Ints:
        """The overloaded ones of some plans, with the trains that their loads ask for.

        Args:
            rows: The plans.
            excess: Theirs, from the evaluator.
            lengthen: Whether a service that has no room for more trains gets the longest ones.
        """
