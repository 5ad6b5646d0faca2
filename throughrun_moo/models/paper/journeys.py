"""Each trip's time under the paper's rule. Summed over the trips, it is T plus the riding."""

import numpy as np

from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.paper.scoring import (
    FREQUENCIES,
    TURNBACKS,
    PaperScorer,
    mean_waits,
    shares,
)
from throughrun_moo.scoring.evaluator import Journeys

_OFF, _PAST, _IN = range(3)  # where a leg runs, as `assignment.py` explains


class JourneyTimer:
    """Times the trips of any number of plans.

    Args:
        model: The demand and the operator's values.
    """

    def __init__(self, model: PaperScorer) -> None:
        self._model = model
        scenario = model.scenario
        self._riding_min = 60 * scenario.network.least_sums(scenario.section_hours)
        self._kinds: dict[tuple[int, int], Ints] = {}

    def journeys(self, row: Ints) -> Journeys:
        """Those of the plan in a row."""
        n0, n1 = row[TURNBACKS].tolist()
        if (n0, n1) not in self._kinds:
            self._kinds[n0, n1] = self._kinds_of_trip(n0, n1)
        minutes = self._riding_min + self._minutes_by_kind(row[FREQUENCIES])[self._kinds[n0, n1]]
        (route,) = self._model.routes(row[None])
        boardings = self._model.tables.boardings[:, route].sum()
        return Journeys(minutes, float(boardings - self._model.scenario.demand.trips.sum()))

    def _kinds_of_trip(self, n0: int, n1: int) -> Ints:
        """(origin, destination): a position in `_minutes_by_kind`."""
        pair = self._model.scenario.pair
        on_a, on_b = ([pair.numbers[name] for name in line.names] for line in pair.lines)
        legs_a, legs_b = (
            (_IN * inside + _PAST * past).astype(np.int64)
            for inside, past in self._model.assignment.zones(n0, n1)
        )
        kinds = np.empty((len(pair.names),) * 2, dtype=np.int64)
        crossing = 4 + 3 * legs_a[:, None] + legs_b
        kinds[np.ix_(on_a, on_b)] = crossing
        kinds[np.ix_(on_b, on_a)] = crossing.T
        # The junction belongs to both lines, so its trips have one leg.
        kinds[np.ix_(on_a, on_a)] = np.outer(legs_a == _IN, legs_a == _IN)
        kinds[np.ix_(on_b, on_b)] = 2 + np.outer(legs_b == _IN, legs_b == _IN)
        return kinds

    def _minutes_by_kind(self, frequencies: Ints) -> Floats:
        """Waits and walks. First one leg: on A and then on B, each not in and in. Then two."""
        only_a, only_b, direct, either_a, either_b = 60 * mean_waits(frequencies)
        a, b = shares(frequencies)
        walk = self._model.scenario.operation.transfer_min
        two_legs = np.full((3, 3), only_a + only_b + walk)
        two_legs[_OFF, _IN] = only_a + either_b + walk
        two_legs[_IN, _OFF] = either_a + only_b + walk
        two_legs[_PAST, _IN] = only_a + either_b + walk * (1 - b)
        two_legs[_IN, _PAST] = either_a + only_b + walk * (1 - a)
        two_legs[_IN, _IN] = direct
        return np.concatenate([[only_a, either_a, only_b, either_b], two_legs.ravel()])
