"""The paper's chromosome (its figure 3): five binary genes, then three value-coded genes."""

from typing import TYPE_CHECKING

import numpy as np

from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.paper.scoring import CARS, FREQUENCIES, TURNBACKS
from throughrun_moo.search.space import HybridEncoding

if TYPE_CHECKING:
    from throughrun_moo.models.paper.search.space import PaperSpace

NOT_A_TURNBACK = -2


class PaperEncoding(HybridEncoding):
    """f1, f2, f3, N0 and N1 in binary; m1, m2 and m3 as numbers of cars.

    As in the paper, N0 and N1 are station numbers, counted from 1 along line A and then line B.
    """

    def __init__(self, network: LinePair, space: "PaperSpace") -> None:
        self._space = space
        self._numbers = [
            np.array([network.numbers[name] + 1 for name in names]) for names in network.turnbacks
        ]
        last_stations = [int(numbers.max()) for numbers in self._numbers]
        super().__init__([*space.high.tolist(), *last_stations], space.formations)
        self._exact: list[Ints] = []
        """For N0 and for N1, the turn-back that each value of the gene stands for."""
        self._nearest: list[Ints] = []
        """The same, after repair."""
        genes = zip(self._numbers, space.turnbacks, self.widths[TURNBACKS], strict=True)
        for numbers, allowed, width in genes:
            distance = np.abs(np.arange(2**width)[:, None] - numbers[allowed])
            nearest = allowed[distance.argmin(axis=1)]
            self._nearest.append(nearest)
            self._exact.append(np.where(distance.min(axis=1) == 0, nearest, NOT_A_TURNBACK))

    def encode(self, rows: Ints) -> Ints:
        """The chromosome of each row."""
        ends = zip(self._numbers, rows[:, TURNBACKS].T, strict=True)
        stations = [numbers[turnbacks] for numbers, turnbacks in ends]
        return self._joined(np.column_stack([rows[:, FREQUENCIES], *stations]), rows[:, CARS])

    def decode(self, chromosomes: Ints, *, repair: bool = False) -> Ints:
        """The row of each chromosome.

        Args:
            chromosomes: (plan, position).
            repair: Whether to move each gene to the nearest allowed value. Otherwise a station
                that breaks equation 17 or 18 becomes `NOT_A_TURNBACK`.
        """
        rows = np.hstack(self._split(chromosomes))
        tables = self._nearest if repair else self._exact
        for column, turnbacks in enumerate(tables, start=TURNBACKS.start):
            rows[:, column] = turnbacks[rows[:, column]]
        return self._space.clip(rows) if repair else rows
