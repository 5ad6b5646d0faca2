"""The paper's hybrid chromosome: five binary genes, then three value-coded genes."""

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.line_pair import LinePair
from throughrun_moo.solvers.paper_plans.space import PaperSpace

PAPER_GENE_BITS = 5
NOT_A_TURNBACK = -2


class HybridEncoding:
    """f1, f2, f3, N0 and N1 in binary, highest bit first; m1, m2 and m3 as numbers of cars.

    As in the paper, N0 and N1 are station numbers, counted from 1 along line A and then line B.
    A binary gene has five bits, or more where its largest value needs them.
    """

    def __init__(self, network: LinePair, space: PaperSpace) -> None:
        self.formations = space.formations
        self._space = space
        self._numbers = [
            np.array([network.names.index(name) + 1 for name in names])
            for names in network.turnbacks
        ]
        largest = [*space.high.tolist(), *(int(numbers.max()) for numbers in self._numbers)]
        self.widths = [max(PAPER_GENE_BITS, value.bit_length()) for value in largest]
        self.bits = sum(self.widths)
        self.length = self.bits + 3
        self._gene = np.repeat(np.arange(5), self.widths)
        self._shift = np.concatenate([np.arange(width)[::-1] for width in self.widths])
        self._place_values = (self._gene[:, None] == np.arange(5)) << self._shift[:, None]

    def encode(self, rows: Ints) -> Ints:
        values = rows[:, :5].copy()
        for side, numbers in enumerate(self._numbers):
            values[:, 3 + side] = numbers[rows[:, 3 + side]]
        return np.hstack([values[:, self._gene] >> self._shift & 1, rows[:, 5:]])

    def decode(self, chromosomes: Ints, *, repair: bool = False) -> Ints:
        """Rows, which may lie outside the space. With `repair`, the nearest ones inside it."""
        values = chromosomes[:, : self.bits] @ self._place_values
        rows = np.hstack([values, chromosomes[:, self.bits :]])
        for side, allowed in enumerate(self._space.turnbacks):
            distance = np.abs(values[:, 3 + side, None] - self._numbers[side][allowed])
            valid = repair | (distance.min(axis=1) == 0)
            rows[:, 3 + side] = np.where(valid, allowed[distance.argmin(axis=1)], NOT_A_TURNBACK)
        return self._space.clip(rows) if repair else rows
