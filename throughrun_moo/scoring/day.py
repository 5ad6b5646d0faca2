"""The score of a whole day: ω1 ΣhT/ΣhT' + ω2 ΣhU/ΣhU' + ω3 ΣhS/ΣhS' + ω4 max W/max W'.

It is the paper's equation 13, over periods of h hours each.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation, hours_counted
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats
from throughrun_moo.scoring.evaluator import Evaluator, require_scale
from throughrun_moo.scoring.ranking import Ranking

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
        self.evaluators: Sequence[E] = kind.of_each(scenario.single_demands())
        self.hours = np.array([period.hours for period in scenario.periods])
        self.baselines = [evaluator.baseline() for evaluator in self.evaluators]
        self._objectives = {one.key: one for one in scenario.weights.objectives}
        baseline = DayPlan.of(self.baselines, self.hours)
        totals = {key: float(getattr(baseline, key)) for key in self._objectives}
        require_scale(scenario, totals)
        self.ranking = Ranking(scenario.weights.by_key(), totals.__getitem__)
        self.peak_keys = [key for key, one in self._objectives.items() if one.over_day == "max"]
        """The objectives whose highest value counts. The first is the fleet."""
        self.summed_keys = [key for key in self._objectives if key not in self.peak_keys]
        """Those to which every period adds."""

    def factors(self, period: int) -> dict[str, float]:
        """What one unit of each of a period's `summed_keys` adds to the day's score."""
        return {
            key: hours_counted(self._objectives[key], self.hours)[period] * self._untied_factor(key)
            for key in self.summed_keys
        }

    @property
    def peak_factors(self) -> Floats:
        """The same for one unit of each of the day's `peak_keys`."""
        return np.array([self._untied_factor(key) for key in self.peak_keys])

    def day(self, plans: Sequence[Evaluation]) -> DayPlan:
        """The day's figures, from a plan for each period."""
        day = DayPlan.of(plans, self.hours)
        figures = np.array([getattr(day, key) for key in self.ranking.keys])
        return replace(day, score=float(self.ranking.score(figures)))

    def _untied_factor(self, key: str) -> float:
        ranking = self.ranking
        return float(ranking.untied_factors[ranking.keys.index(key)])
