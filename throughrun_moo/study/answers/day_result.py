"""What the search of a day returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from throughrun_moo.domain.plans.evaluation import DayPlan, SecondOpinion
from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.model import model_for, period_evaluators
from throughrun_moo.models.solver import Counted
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.settings import Restriction
from throughrun_moo.study.answers.details import PlanDetails, ScenarioAnswer, plan_details
from throughrun_moo.study.answers.effect import Effect, RiderLoads, effect_of, rider_loads
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.answers.warnings import (
    input_warnings,
    platform_warnings,
    unsettled_warnings,
)
from throughrun_moo.study.many_days import Holding

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class DayResult(ScenarioAnswer):
    """The best day on one set of extra routes, with what it should be compared against."""

    scenario: Scenario
    best: DayPlan
    baseline: DayPlan
    free: DayPlan | None
    """In the paper's model: the best day if each period could choose among the routes searched."""
    best_independent: DayPlan | None
    """The best day with no extra services, or None where no feasible one was found."""
    same_formations: bool
    restriction: Restriction
    evaluations: int
    """The plans scored or ruled out; on a network, the assignments."""
    unsteady: DayPlan
    """The best day if extra services may stop and start at will."""
    steady: DayPlan | None
    """The best day that keeps `spans`, or else one span. None if no feasible one was found."""
    spans: int | None = None
    """The most in which each extra service was allowed to run."""
    best_route: tuple[SecondOpinion, ...] = ()
    """In the paper's model: how each period's plan fares if passengers take their quickest way."""
    proven: bool = True
    """Whether all these days are known to be the best of their kinds."""
    seed: int | None = None
    """Of a search that is not exact."""
    interrupted: bool = False
    """Whether Ctrl-C or the time limit cut the search short."""
    timed_out: bool = False
    """Whether it was the time limit."""
    holding: Holding[DayPlan] | None = None
    """Where the search was across a column: what holding on its values means for `best`."""
    evaluator: DayEvaluator[Evaluator] | None = field(default=None, kw_only=True, repr=False)
    """The one that found the days. Without it, others are built when a figure needs them."""

    @property
    def through(self) -> tuple[str, str] | None:
        """N0 and N1, or None where no period runs through trains. See also `best.routes`."""
        return next(iter(self.best.routes), None)

    @property
    def counted(self) -> Counted:
        """What `evaluations` counts."""
        return model_for(self.scenario).counts

    @property
    def search_scope(self) -> str:
        """Which days the search covers, in words that follow "day"."""
        return model_for(self.scenario).day_scope or self.scenario.search_scope

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Signs that the input does not mean what its author thinks."""
        unsettled = unsettled_warnings([*self.best.plans, *self.baseline.plans])
        platforms = platform_warnings(self.scenario, self.best.plans, "a period's plan")
        return (*input_warnings(self.scenario, self._evaluators), *unsettled, *platforms)

    @cached_property
    def rider_loads(self) -> RiderLoads:
        """How full the mean rider's train is, in the baseline and in the best day."""
        return rider_loads(self.effect, self._evaluators)

    @cached_property
    def effect(self) -> Effect:
        """What the best day changes on the baseline, who gains, and where it is fullest."""
        return effect_of(self.scenario, self._evaluators, self.best.plans)

    @property
    def hours(self) -> list[Result]:
        """Each period's plan in the best day, with its loads and its impact."""
        return list(map(Result.of_plan, self._evaluators, self.best.plans))

    def details_of(self, days: Sequence[DayPlan]) -> list[PlanDetails]:
        """For each period, the loads and the impacts of the plans that some days have for it.

        Args:
            days: Any of this result's, such as `best` and `baseline`.
        """
        details = []
        for period, evaluator in enumerate(self._evaluators):
            plans = [day.plans[period] for day in days]
            details.append(plan_details(evaluator, self.baseline.plans[period], plans))
        return details

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each period."""
        import pandas as pd

        records = flat_records(self.scenario.network, self.best.plans)
        pairs = zip(self.scenario.periods, records, strict=True)
        return pd.DataFrame([{"period": period.name, **record} for period, record in pairs])

    @cached_property
    def _evaluators(self) -> Sequence[Evaluator]:
        """`dataclasses.replace` may have changed the scenario, and left `evaluator` behind."""
        if self.evaluator and self.evaluator.scenario is self.scenario:
            return self.evaluator.evaluators
        return period_evaluators(self.scenario)
