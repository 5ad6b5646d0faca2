"""The score of a whole day: ω1 ΣhT/ΣhT' + ω2 ΣhU/ΣhU' + ω3 ΣhS/ΣhS' + ω4 max W/max W'."""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.day import DayPlan
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.plan import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator, require_scale
from throughrun_moo.model.paper_rule.scoring import Model
from throughrun_moo.model.ranking import WeightedScore


class DayEvaluator:
    """An evaluator for each period, and the weighted score that their baselines set together."""

    def __init__(self, scenario: Scenario) -> None:
        if not scenario.periods:
            raise InputError(
                f"{scenario.source} has no periods. Add [[periods]] tables with a name, start and "
                "end, or an [hourly] table. The bundled beijing-day is an example."
            )
        self.evaluators = [
            PaperEvaluator(Model(scenario.for_period(p.name))) for p in scenario.periods
        ]
        self.hours = np.array([period.hours for period in scenario.periods])
        self.baselines = [evaluator.baseline() for evaluator in self.evaluators]
        totals = self._totals(self.baselines).tolist()
        require_scale(scenario, totals)
        self.weighted_score = WeightedScore(scenario.weights, totals)

    def day(self, plans: Sequence[Evaluation]) -> DayPlan:
        totals = self._totals(plans)
        time_h, imbalance, car_km, fleet = totals.tolist()
        score, mean = float(self.weighted_score.score(totals)), imbalance / float(self.hours.sum())
        return DayPlan(tuple(plans), time_h, mean, car_km, int(fleet), score)

    def _totals(self, plans: Sequence[Evaluation]) -> Floats:
        objectives = np.array([plan.objectives for plan in plans])
        return np.append(self.hours @ objectives[:, :3], objectives[:, 3].max())
