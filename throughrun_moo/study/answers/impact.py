"""Who gains and who loses: each trip's time in a plan, against its time in the baseline."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats
from throughrun_moo.scoring.evaluator import Journeys

_SAME_MIN = 1e-6  # a smaller difference is rounding
_FEELS_THE_SAME_MIN = 0.1  # under crowding, any change moves nearly every trip a little


class Loss(NamedTuple):
    """The trips between two stations that a plan makes slower."""

    origin: str
    destination: str
    minutes: float
    trips: float


@dataclass(frozen=True)
class Impact:
    """What a plan does to passengers. Counts are per hour, and minutes are as felt."""

    faster_trips: float
    slower_trips: float
    worst_loss: Loss | None
    """Of the pairs that lose the most minutes, the one with the most trips."""
    changes_saved: float
    """Changes of train."""
    station_saved_min: Floats
    """For each station, the mean over the trips that start there; 0 where none does."""
    station_trips: Floats
    """For each station, those from it that have a way in both. No figure here counts any other."""
    saved_h: float
    """Of their whole journeys."""

    @property
    def trips(self) -> float:
        """Those that have a way in both."""
        return float(self.station_trips.sum())

    @property
    def saved_min(self) -> float:
        """`saved_h` for the mean trip."""
        return 60 * self.saved_h / self.trips if self.trips else 0.0


class TripComparer:
    """Compares any number of plans with one baseline.

    Args:
        scenario: Of one demand.
        baseline: The journeys in its baseline.
    """

    def __init__(self, scenario: Scenario, baseline: Journeys) -> None:
        self._names = scenario.network.names
        self._same_min = _FEELS_THE_SAME_MIN if scenario.feels_crowding else _SAME_MIN
        self._pairs = np.flatnonzero(scenario.demand.trips)
        self._origins = self._pairs // len(self._names)
        self._trips = scenario.demand.trips.take(self._pairs)
        self._starting = scenario.demand.trips.sum(axis=1)
        self._baseline = baseline._replace(minutes=baseline.minutes.take(self._pairs))

    def impact(self, plan: Journeys) -> Impact:
        """Of the plan that has these journeys."""
        of_pairs = plan._replace(minutes=plan.minutes.take(self._pairs))
        trips, saved = of_pairs.saved_on(self._baseline, self._trips)
        starting = self._starting  # which all the plans of a front then share
        if (trips < self._trips).any():
            starting = np.bincount(self._origins, trips, len(self._names)).astype(float)
        shares = trips / np.where(trips > 0, starting[self._origins], 1)
        return Impact(
            faster_trips=float(self._trips @ (saved > self._same_min)),
            slower_trips=float(self._trips @ (saved < -self._same_min)),
            worst_loss=self._worst_loss(-saved),
            changes_saved=self._baseline.changes - plan.changes,
            station_saved_min=np.asarray(
                np.bincount(self._origins, shares * saved, len(self._names)), dtype=float
            ),
            station_trips=starting,
            saved_h=float(trips @ saved) / 60,
        )

    def _worst_loss(self, lost_min: Floats) -> Loss | None:
        most = lost_min.max(initial=0)
        if most <= self._same_min:
            return None
        worst = int((self._trips * (lost_min > most - _SAME_MIN)).argmax())
        origin, destination = divmod(int(self._pairs[worst]), len(self._names))
        ends = self._names[origin], self._names[destination]
        return Loss(*ends, float(lost_min[worst]), float(self._trips[worst]))
