"""What exact search keeps of the plans that pass by: the best one, or the front."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints, Progress
from throughrun_moo.scoring.ranking import WeightedScore, non_dominated
from throughrun_moo.search.stopping import Deadline, Stop

_MERGE_EVERY = (2_000, 100_000)  # candidates: at first, and at most


class Candidates(NamedTuple):
    """Some feasible plans, and their objectives."""

    rows: Ints
    objectives: Floats
    """(plan, objective)."""

    def only(self, chosen: Ints | list[int]) -> "Candidates":
        """Those at some positions."""
        return Candidates(self.rows[chosen], self.objectives[chosen])


class Sieve:
    """Piles candidates up, and reduces the pile whenever it has grown enough.

    Args:
        score: To keep the best plan by this; or None, to keep the front.
        plans: About how many will pass.
    """

    def __init__(self, score: WeightedScore | None, plans: int) -> None:
        self._score = score
        self._plans = plans
        self.grid: DominanceGrid | None = None
        """Of the front so far. What it does not spare need not be handed in."""

    def reduced(self, plans: Candidates) -> Candidates:
        """The best of some plans, or their front."""
        if self._score:
            return plans.only([self._score.best(plans.rows, plans.objectives)])
        front = plans.only(np.flatnonzero(non_dominated(plans.objectives)))
        self.grid = DominanceGrid(front.objectives, self._plans)
        return front

    def sift(
        self,
        batches: Iterable[Candidates],
        share_done: Callable[[], float],
        progress: Progress | None,
        deadline: Deadline,
    ) -> tuple[Ints | None, Stop | None]:
        """The rows that are kept, unless there are none, and what cut the search short, if any.

        Args:
            batches: All the candidates.
            share_done: Tells how far the batches are.
            progress: Hears that. With it, Ctrl-C returns what is kept so far.
            deadline: Ends the search, once a plan is kept.
        """
        pile: list[Candidates] = []
        waiting = 0
        merge_at, most_waiting = _MERGE_EVERY
        stop: Stop | None = None
        try:
            for plans in batches:
                if len(plans.rows):
                    pile.append(plans)
                waiting += len(plans.rows)
                if waiting >= merge_at:
                    pile = [self.reduced(joined(pile))]
                    waiting = 0
                    merge_at = min(max(merge_at, 2 * len(pile[0].rows)), most_waiting)
                if progress:
                    progress(share_done())
                if pile and deadline.has_passed and share_done() < 1:
                    stop = "time limit"
                    break
        except KeyboardInterrupt:
            if not pile or progress is None:
                raise
            stop = "interrupt"
        return self.reduced(joined(pile)).rows if pile else None, stop


def joined(pile: list[Candidates]) -> Candidates:
    """All in one."""
    return Candidates(*map(np.concatenate, zip(*pile, strict=True)))


class DominanceGrid:
    """For each cell of a grid over (T, S, W), the least U of the known plans below the cell.

    Known plans are rounded up to a cell and tested plans down. So a plan whose U reaches its
    cell's value is no better than some known plan in U, S and W, and clearly worse in T. So
    one look-up stands in for a comparison with every known plan, and errs only by sparing.

    Args:
        front: (plan, objective): the known plans.
        plans_to_test: How many there will be. More repay a finer grid.
    """

    def __init__(self, front: Floats, plans_to_test: int) -> None:
        cells = int(np.clip(plans_to_test ** (1 / 3) / 2, 8, 160))
        time_h, imbalance, car_km, fleet = front.T
        known = (time_h * (1 + 10 * TOLERANCE), car_km, fleet)
        self._axes = [_Axis(values, cells) for values in known[:2]]
        self._axes.append(_Axis(fleet, cells, whole=True))
        least = np.full([axis.cells for axis in self._axes], np.inf)
        corners = tuple(axis.up(values) for axis, values in zip(self._axes, known, strict=True))
        np.minimum.at(least, corners, imbalance)
        for axis in range(3):
            np.minimum.accumulate(least, axis=axis, out=least)
        self._least = least.ravel()

    def spares(
        self, time_h: Floats, imbalance: Floats, car_km: Floats, fleet_cars: Floats | Ints
    ) -> Bools:
        """False only for plans that a known plan dominates. T may have fewer axes than the rest."""
        time_axis, km_axis, fleet_axis = self._axes
        # This is least[t, s, w], with the flat index built in place to spare large arrays.
        cell = km_axis.down(car_km)
        cell += time_axis.down(time_h) * km_axis.cells
        cell *= fleet_axis.cells
        cell += fleet_axis.down(fleet_cars)
        return imbalance < self._least.take(cell)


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
