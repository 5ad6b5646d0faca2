"""A model's search for a few changes to the baseline, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.scoring.ranking import levels
from throughrun_moo.search.settings import SearchSettings
from throughrun_moo.search.stopping import StopRule

RANKED_BY = ("stranded_trips", "overload_h", "aim", "changes", "fleet_trains", "fleet_cars")
"""Each decides where those before it tie. The aim is `journey_h`, or the score at the prices."""
GAINS = RANKED_BY[:3]
"""Those in which one plan does better than another, and is not only simpler."""


class Fleet(NamedTuple):
    """Trains and cars, under the keys of the caps on them."""

    max_trains: int
    max_fleet_cars: int


class RankedPlan(NamedTuple):
    """A plan that a search has scored."""

    plan: Evaluation
    overload_h: float
    number: int
    """By which its improver knows it."""

    def ranks_before(self, other: "RankedPlan", least_cost: bool) -> bool:
        """Whether it is better by more than rounding, in the `GAINS`."""
        own, others = levels(np.array([self.gains(least_cost), other.gains(least_cost)])).tolist()
        return bool(own < others)

    def gains(self, least_cost: bool) -> tuple[float, float, float]:
        """Its figures under the `GAINS`."""
        plan = self.plan
        return plan.stranded_trips, self.overload_h, plan.score if least_cost else plan.journey_h


class Improver(ABC):
    """One scenario's plans of at most so many changes, within caps on the fleet."""

    has_every_route: bool
    """False where there was no time to list all candidates, so that nothing can be proven."""

    @property
    @abstractmethod
    def evaluations(self) -> int:
        """The plans that it has scored."""

    @property
    @abstractmethod
    def baseline_may_stay(self) -> bool:
        """Whether the baseline keeps the caps, and the rules on frequencies."""

    @property
    @abstractmethod
    def baseline_overload_h(self) -> float:
        """The passenger-hours in the baseline that are beyond the load limit."""

    @abstractmethod
    def search(self, changes: int, settings: SearchSettings, rule: StopRule) -> bool:
        """Search the plans of at most so many changes, after those of one fewer.

        Returns:
            Whether the best of them is now proven.
        """

    @abstractmethod
    def leading(self, count: int, most: Mapping[str, float]) -> list[RankedPlan]:
        """The best plans that were found, in order.

        Args:
            count: The most to give.
            most: Upper bounds on any of `RANKED_BY`, and on "max_load_factor".
        """

    def without_expresses(self, changes: int) -> RankedPlan | None:
        """Where it could bring expresses in: its best plan of at most so many changes without."""
        return None

    @abstractmethod
    def binding_caps(self, plan: RankedPlan) -> list[str]:
        """The keys of those that forbid a better plan, with more trains on a changed service."""

    @abstractmethod
    def refusal(self) -> NoFeasiblePlanError:
        """The error where no search has found a plan, with the least that would do."""


class FurtherSearch(Improver):
    """After an improver's searches: the plans that only more track or higher caps allow."""

    @abstractmethod
    def screen(self, settings: SearchSettings, rule: StopRule) -> bool:
        """Search briefly, from the best plans that are known.

        Returns:
            Whether it is proven that no other such plan beats both its best and the earlier one.
        """

    @abstractmethod
    def search_on(self, settings: SearchSettings, rule: StopRule) -> None:
        """Search in earnest, after a `screen` that proved nothing."""
