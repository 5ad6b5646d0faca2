"""The paper's hybrid chromosome: binary genes, and then one value-coded gene for each formation."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.arrays import Ints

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
