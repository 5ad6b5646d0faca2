"""What a search may ask of a model's plans. Nothing else knows the columns of a row."""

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

    @property
    def moves_per_plan(self) -> int:
        """About how many rows `steps` and `jumps` give for one."""

    def contains(self, rows: Ints) -> Bools:
        """Which rows are plans of this space."""

    def keys(self, rows: Ints) -> Sequence[Hashable]:
        """A key for each plan, which no other plan has."""

    def families(self, rows: Ints) -> Ints:
        """A number for each plan, shared by those that differ from it only in frequencies."""

    def draw(self, count: int, random: Generator) -> Ints:
        """Plans at random."""

    def steps(self, rows: Ints, *, wide: bool) -> Ints:
        """The neighbours with a train an hour more or fewer; if `wide`, in more combinations."""

    def jumps(self, rows: Ints, random: Generator) -> Ints:
        """The neighbours with another formation or route. They may need repair."""

    def repaired(self, rows: Ints, excess: Floats, *, lengthen: bool) -> Ints:
        """The overloaded ones of some plans, with the trains that their loads ask for.

        Args:
            rows: The plans.
            excess: Theirs, from the evaluator.
            lengthen: Whether a service that has no room for more trains gets the longest ones.
        """
