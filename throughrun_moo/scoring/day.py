"""The score of a whole day: ω1 ΣhT/ΣhT' + ω2 ΣhU/ΣhU' + ω3 ΣhS/ΣhS' + ω4 max W/max W'.

It is the paper's equation 13, over periods of h hours each.
"""

from collections.abc import Sequence
from typing import Generic, TypeVar

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS, OBJECTIVES, Objective
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats
from throughrun_moo.scoring.evaluator import Evaluator, require_scale
from throughrun_moo.scoring.ranking import WeightedScore

_FLEET = OBJECTIVE_KEYS.index("fleet_cars")
E = TypeVar("E", bound=Evaluator, covariant=True)


class DayEvaluator(Generic[E]):
    """An evaluator for each period, and the weighted score that their baselines set together.

    Args:
        scenario: With periods.
        kind: The evaluator of its model.
    """

    def __init__(self, scenario: Scenario, kind: type[E]) -> None:
        if not scenario.periods:
            raise InputError(
                f"{scenario.source} has no periods. Add [[periods]] tables with a name, start and "
                "end, or an [hourly] table. The bundled beijing-day is an example."
            )
        self.scenario = scenario
        self.evaluators: Sequence[E] = [kind(scenario.for_period(p.name)) for p in scenario.periods]
        self.hours = np.array([period.hours for period in scenario.periods])
        self.baselines = [evaluator.baseline() for evaluator in self.evaluators]
        totals = self._totals(self.baselines).tolist()
        require_scale(scenario, totals)
        self.weighted_score = WeightedScore(scenario.weights, totals)

    def factors(self, period: int) -> Floats:
        """What one unit of a period's T, U and S adds to the day's score, and tells ties apart."""
        hours = [self._hours_for(objective)[period] for objective in OBJECTIVES]
        return np.asarray(hours * self.weighted_score.untied_factors)[:_FLEET]

    @property
    def car_factor(self) -> float:
        """The same for one car of the day's fleet."""
        return float(self.weighted_score.untied_factors[_FLEET])

    def day(self, plans: Sequence[Evaluation]) -> DayPlan:
        """The day's figures, from a plan for each period."""
        totals = self._totals(plans)
        time_h, imbalance, car_km, fleet = totals.tolist()
        score = float(self.weighted_score.score(totals))
        return DayPlan(tuple(plans), time_h, imbalance, car_km, int(fleet), score)

    def _totals(self, plans: Sequence[Evaluation]) -> Floats:
        totals = []
        for objective in OBJECTIVES:
            values = np.array([getattr(plan, objective.key) for plan in plans])
            hours = self._hours_for(objective)
            totals.append(values.max() if objective.over_day == "max" else hours @ values)
        return np.array(totals, dtype=float)

    def _hours_for(self, objective: Objective) -> Floats:
        """What each period's figure counts for in the day's, where that is a sum or a mean."""
        return self.hours / self.hours.sum() if objective.over_day == "mean" else self.hours
