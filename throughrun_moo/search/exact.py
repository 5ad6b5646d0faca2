"""What exact search keeps of the plans that pass by: the best one, or the front."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.scoring.ranking import Ranking
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.stopping import StopRule

_MERGE_EVERY = (2_000, 100_000)  # plans: at first, and at most
_CUBE_SIDES = (8, 160)  # the least and the most cells along a grid of three axes
_LONGEST_SIDE = 4_096
_CLEARLY = 10 * TOLERANCE


class ScoredRows(NamedTuple):
    """Some feasible plans, and their objectives."""

    rows: Ints
    objectives: Floats
    """(plan, objective)."""

    def only(self, chosen: Ints | list[int]) -> "ScoredRows":
        """Those at some positions."""
        return ScoredRows(self.rows[chosen], self.objectives[chosen])


class BestPlans:
    """Piles plans up, and reduces the pile to the best whenever it has grown enough.

    Args:
        ranking: Says which are best.
        kind: Whether to keep the one best plan, or the front.
        plans: About how many will pass.
    """

    def __init__(self, ranking: Ranking, kind: Kind, plans: int) -> None:
        self._ranking = ranking
        self._kind = kind
        self._plans = plans
        self.grid: DominanceGrid | None = None
        """Of the front so far. What it does not spare need not be handed in."""

    def reduced(self, plans: ScoredRows) -> ScoredRows:
        """The best of some plans, or their front."""
        ranking = self._ranking
        if self._kind == "weighted":
            return plans.only([ranking.best(plans.rows, plans.objectives)])
        front = plans.only(np.flatnonzero(ranking.non_dominated(plans.objectives)))
        self.grid = DominanceGrid(ranking, front.objectives, self._plans)
        return front

    def among(
        self, batches: Iterable[ScoredRows], share_done: Callable[[], float], rule: StopRule
    ) -> Ints | None:
        """The rows that are kept, unless there are none.

        Args:
            batches: All the feasible plans that may be among the best.
            share_done: Tells how far the batches are.
            rule: May end the search, once a plan is kept.
        """
        pile: list[ScoredRows] = []
        waiting = 0
        merge_at, most_waiting = _MERGE_EVERY
        with rule.keeping_best(lambda: bool(pile)):
            for plans in batches:
                if len(plans.rows):
                    pile.append(plans)
                waiting += len(plans.rows)
                if waiting >= merge_at:
                    pile = [self.reduced(joined(pile))]
                    waiting = 0
                    merge_at = min(max(merge_at, 2 * len(pile[0].rows)), most_waiting)
                rule.report(share_done())
                if pile and share_done() < 1 and rule.must_stop():
                    break
        return self.reduced(joined(pile)).rows if pile else None


def joined(pile: list[ScoredRows]) -> ScoredRows:
    """All in one."""
    return ScoredRows(*map(np.concatenate, zip(*pile, strict=True)))


class DominanceGrid:
    """A constant-time test that discards most dominated plans, and never a plan of the front.

    The grid has an axis for each objective of the front but the second: T, S and W, as a rule. A
    cell holds the least U of the known plans below it. Known plans are rounded up to a cell and
    tested plans down. So a plan whose U reaches its cell's value is no better than some known plan
    in U, S and W, and clearly worse in T. One look-up thus stands in for a comparison with every
    known plan, and errs only by sparing.

    Args:
        ranking: Has the objectives of the front.
        known: (plan, objective): the known plans.
        plans_to_test: How many there will be. More repay a finer grid.
    """

    def __init__(self, ranking: Ranking, known: Floats, plans_to_test: int) -> None:
        self._columns = ranking.columns(ranking.front_keys)
        first, looked_up, *others = ranking.on_front(known).T
        clearly_worse = np.maximum(first * (1 + _CLEARLY), _CLEARLY)
        coordinates = [clearly_worse, *others]
        are_counts = [False, *(objective.digits == 0 for objective in ranking.front[2:])]
        cube_side = int(np.clip(plans_to_test ** (1 / 3) / 2, *_CUBE_SIDES))
        side = min(round(cube_side ** (3 / len(coordinates))), _LONGEST_SIDE)
        self._axes = [
            _Axis(values, side, whole=is_count)
            for values, is_count in zip(coordinates, are_counts, strict=True)
        ]
        least = np.full([axis.cells for axis in self._axes], np.inf)
        corners = tuple(map(_Axis.up, self._axes, coordinates))
        np.minimum.at(least, corners, looked_up)
        for axis in range(least.ndim):
            np.minimum.accumulate(least, axis=axis, out=least)
        self._strides = [stride // least.itemsize for stride in least.strides]
        self._least = least.ravel()

    def spares(self, figures: Sequence[Floats] | Floats) -> Bools:
        """False only for plans that a known plan dominates.

        Args:
            figures: An array for each of the ranking's `keys`. Those with several axes are alike.
        """
        first, looked_up, *others = (figures[column] for column in self._columns)
        # The flat index of each cell is built in place, to spare large arrays.
        offsets = list(map(_Axis.down, self._axes, [first, *others]))
        for offset, stride in zip(offsets, self._strides, strict=True):
            if stride > 1:
                offset *= stride
        cell, *smaller = sorted(offsets, key=np.ndim, reverse=True)
        for offset in smaller:
            cell += offset
        return np.asarray(looked_up < self._least.take(cell))


class _Axis:
    """Equal steps over a range of values. Cell 0 holds whatever is below the range."""

    def __init__(self, values: Floats, cells: int, *, whole: bool = False) -> None:
        span = float(np.ptp(values))
        step = max(span / cells, 1e-6 * float(values.max()), 1e-300)
        if whole:  # fleets come in multiples, and cells that match them lose nothing
            unit = max(int(np.gcd.reduce(values.astype(np.int64))), 1)
            step = unit * np.ceil(step / unit)
        self._step = step
        self._origin = float(values.min()) - step
        self.cells = int(self.up(values).max()) + 1

    def up(self, values: Floats) -> Ints:
        """The cell of each value, rounded up."""
        return np.ceil((values - self._origin) / self._step).astype(np.int64)

    def down(self, values: Floats | Ints) -> Ints:
        """The cell of each value, rounded down and kept within the axis."""
        steps = values - self._origin
        steps /= self._step
        return np.clip(steps, 0, self.cells - 1, out=steps).astype(np.int64)
