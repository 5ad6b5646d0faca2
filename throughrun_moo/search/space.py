"""What the engines may ask of a model's plans, and what they hand back."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Bools, Floats, Ints

PAPER_GENE_BITS = 5


class HybridEncoding(ABC):
    """A binary gene has its highest bit first. It has five, or more where its values need them.

    Args:
        largest: The largest value of each binary gene.
        formations: The values of each formation's gene, from the lowest.
    """

    def __init__(self, largest: Sequence[int], formations: Sequence[Ints]) -> None:
        self.formations = formations
        self.widths = [max(PAPER_GENE_BITS, value.bit_length()) for value in largest]
        self.bits = sum(self.widths)
        self.length = self.bits + len(formations)
        genes = np.arange(len(largest))
        self._gene = np.repeat(genes, self.widths)
        self._shift = np.concatenate([np.arange(width)[::-1] for width in self.widths])
        self._place_values = (self._gene[:, None] == genes) << self._shift[:, None]

    @abstractmethod
    def encode(self, rows: Ints) -> Ints:
        """The chromosomes of plans."""

    @abstractmethod
    def decode(self, chromosomes: Ints, *, repair: bool = False) -> Ints:
        """Rows, which may lie outside the space. With `repair`, the nearest ones inside it."""

    def _joined(self, values: Ints, cars: Ints) -> Ints:
        """Chromosomes, from the values of their binary genes and from their formations."""
        bits = values[:, self._gene] >> self._shift & 1
        return np.hstack([bits, cars])

    def _split(self, chromosomes: Ints) -> tuple[Ints, Ints]:
        """The reverse of `_joined`."""
        return chromosomes[:, : self.bits] @ self._place_values, chromosomes[:, self.bits :]


def row_keys(rows: Ints) -> list[bytes]:
    """A short key for each row, which only equal rows share."""
    packed = np.array(rows, dtype=np.int32, order="C")
    return list(packed.view(f"V{4 * rows.shape[1]}").ravel().tolist())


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


@dataclass(frozen=True)
class Outcome:
    """The best plan or the front, and how the search went."""

    rows: Ints
    evaluations: int
    history: tuple[tuple[int, float], ...] = ()
    """Evaluations and the best score so far, after each generation."""
    last_improved: int | None = None
    """The evaluation that gave an evolutionary search its best score."""
    parameters: Mapping[str, float] = field(default_factory=dict)
    """Those that an evolutionary method ran with."""
