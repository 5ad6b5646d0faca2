"""Plans judged against the baseline and the limits."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.plan import Evaluation, Plan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.limits import Limits
from throughrun_moo.model.paper_rule.scoring import TOLERANCE, Model
from throughrun_moo.model.ranking import WeightedScore


def evaluate(scenario: Scenario, plan: Plan) -> Evaluation:
    """Score one plan. If it is infeasible, the evaluation names each limit that it breaks."""
    return PaperEvaluator.of(scenario).evaluate(plan)


class PaperEvaluator:
    """A model with its limits, its baseline and the weighted score that the baseline sets."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.scenario = model.scenario
        self.limits = Limits(model)
        stated = self.scenario.baseline
        self.baseline_row = model.row(stated) if stated else _derived_baseline(model)
        self._baseline_values = model.score(self.baseline_row[None]).matrix[0].tolist()
        self.weighted_score = WeightedScore(self.scenario.weights, self._baseline_values)

    @classmethod
    def of(cls, scenario: Scenario) -> "PaperEvaluator":
        """The evaluator of a scenario whose baseline gives every weighted objective a scale."""
        if scenario.periods:
            scenario = scenario.for_period(None)
        evaluator = cls(Model(scenario))
        require_scale(scenario, evaluator._baseline_values)
        return evaluator

    def baseline(self) -> Evaluation:
        return self.evaluate_row(self.baseline_row)

    def evaluate(self, plan: Plan) -> Evaluation:
        return self.evaluate_row(self.model.row(plan))

    def evaluate_row(self, row: Ints) -> Evaluation:
        return replace(self.evaluate_feasible(row[None])[0], violations=self.limits.violations(row))

    def evaluate_feasible(self, rows: Ints) -> list[Evaluation]:
        """The evaluations of plans that are known to break no limit."""
        scores = self.model.score(rows)
        columns = (
            scores.flows.wait_h,
            scores.flows.transfer_h,
            *scores.objectives,
            np.max(scores.load_factors, axis=0),
            self.weighted_score.score(scores.objectives),
        )
        values = zip(*(column.tolist() for column in columns), strict=True)
        trains = scores.flows.trains.T.tolist()
        basis = self.scenario.demand.basis
        return [
            Evaluation(plan, wait, transfer, t, u, s, w, load, x, tuple(counts), basis)
            for plan, (wait, transfer, t, u, s, w, load, x), counts in zip(
                self.model.plans(rows), values, trains, strict=True
            )
        ]


def require_scale(scenario: Scenario, baseline: Sequence[float]) -> None:
    """The score divides by the baseline's objectives. Only T and U can be 0."""
    if baseline[0] == 0:
        raise InputError(
            f"{scenario.place}: the baseline's passenger time is 0, because the demand holds no "
            "trips between different stations of these lines. Fill in the demand file, or check "
            "what [demand] selects from it."
        )
    if baseline[1] == 0 and scenario.weights.imbalance > 0:
        raise InputError(
            f"{scenario.place}: the baseline's load imbalance is 0, so no plan's imbalance can "
            "be measured against it. Set the imbalance weight to 0, or state another [baseline]."
        )


def _derived_baseline(model: Model) -> Ints:
    """Each line's longest trains, as seldom as its minimum frequency and the load limit allow."""
    operation = model.scenario.operation
    cars = [max(rules.formations) for rules in operation.rules[:2]]
    one_train = model.score(np.array([[1, 1, 0, -1, -1, *cars, 0]]))
    needed = np.ceil(np.ravel(one_train.load_factors) / (operation.max_load_factor + TOLERANCE))
    frequencies = [max(int(needed[i]), operation.rules[i].min_frequency) for i in (0, 1)]
    return np.array([*frequencies, 0, -1, -1, *cars, 0])
