"""One plan's loads and journey times. Summed over the trips, the times are T plus the riding."""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.paper.scoring import (
    CARS,
    FREQUENCIES,
    TURNBACKS,
    PaperScorer,
    at_shares,
    mean_waits,
    shares,
)
from throughrun_moo.scoring.evaluator import Journeys

_OFF, _PAST, _IN = range(3)  # where a leg runs, as `assignment.py` explains


@dataclass(frozen=True)
class LoadProfile:
    """The passengers on each service of one plan, and how full it is."""

    passengers: Floats
    """(service, direction, section), per hour: the p of the paper's equation 1."""
    load_factors: Floats
    """η of its equation 5, in the same shape."""
    served: Bools
    """(service, section)."""


def load_profile(scorer: PaperScorer, row: Ints, value: int | None = None) -> LoadProfile:
    """The loads of the plan in a row, on the demand that `value` means for `PaperScorer.riders`."""
    riders = scorer.riders(row, value)
    frequencies = row[FREQUENCIES]
    cars = row[CARS]
    passengers = np.maximum(at_shares(riders.loads[0], *shares(frequencies)), 0)
    places = np.array([scorer.places(i, frequencies[i], cars[i]) for i in range(3)])
    return LoadProfile(passengers, passengers / places[:, None, None], riders.served[0])


def highest_loads(scorer: PaperScorer, row: Ints) -> Floats:
    """The highest η of the plan in a row, on each value of `PaperScorer.spread`."""
    values = range(len(scorer.spread))
    return np.array([load_profile(scorer, row, value).load_factors.max() for value in values])


class JourneyTimer:
    """Times the trips of any number of plans.

    Args:
        scorer: The demand and the operator's values.
    """

    def __init__(self, scorer: PaperScorer) -> None:
        self._scorer = scorer
        scenario = scorer.scenario
        self._riding_min = 60 * scenario.network.least_sums(scenario.section_hours)
        self._kinds: dict[tuple[int, int], Ints] = {}

    def journeys(self, row: Ints) -> Journeys:
        """Those of the plan in a row."""
        n0, n1 = row[TURNBACKS].tolist()
        if (n0, n1) not in self._kinds:
            self._kinds[n0, n1] = self._kinds_of_trip(n0, n1)
        minutes = self._riding_min + self._minutes_by_kind(row[FREQUENCIES])[self._kinds[n0, n1]]
        (route,) = self._scorer.routes(row[None])
        boardings = self._scorer.tables.boardings[:, route].sum()
        return Journeys(minutes, float(boardings - self._scorer.scenario.demand.trips.sum()))

    def _kinds_of_trip(self, n0: int, n1: int) -> Ints:
        """(origin, destination): a position in `_minutes_by_kind`."""
        pair = self._scorer.scenario.pair
        on_a, on_b = ([pair.numbers[name] for name in line.names] for line in pair.lines)
        legs_a, legs_b = (
            (_IN * inside + _PAST * past).astype(np.int64)
            for inside, past in self._scorer.assignment.zones(n0, n1)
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
        walk = self._scorer.scenario.operation.transfer_min
        two_legs = np.full((3, 3), only_a + only_b + walk)
        two_legs[_OFF, _IN] = only_a + either_b + walk
        two_legs[_IN, _OFF] = either_a + only_b + walk
        two_legs[_PAST, _IN] = only_a + either_b + walk * (1 - b)
        two_legs[_IN, _PAST] = either_a + only_b + walk * (1 - a)
        two_legs[_IN, _IN] = direct
        return np.concatenate([[only_a, either_a, only_b, either_b], two_legs.ravel()])
