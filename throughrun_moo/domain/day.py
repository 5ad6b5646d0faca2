"""Plans for a whole day."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from throughrun_moo.domain.evaluation import Evaluation, SecondOpinion
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Restriction

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class DayPlan:
    """A plan for each period, and the day's figures."""

    plans: tuple[Evaluation, ...] = field(repr=False)
    """In the order of `Scenario.periods`. Each one's score is against its period's baseline."""
    time_h: float
    """Σ hT."""
    imbalance: float
    """Σ hU / Σ h."""
    car_km: float
    """Σ hS."""
    fleet_cars: int
    """max W."""
    score: float

    @property
    def fleet_trains(self) -> int:
        """The most trains in service in any period."""
        return max(plan.fleet_trains for plan in self.plans)

    @property
    def routes(self) -> list[tuple[str, str]]:
        """The different through routes that it runs."""
        return list(
            dict.fromkeys(one.paper_plan.through for one in self.plans if one.paper_plan.through)
        )


@dataclass(frozen=True, eq=False)
class DayResult:
    """The proven best day on one through route, with what it should be compared against."""

    scenario: Scenario
    best: DayPlan
    baseline: DayPlan
    free: DayPlan
    """The best day if each period could choose its own turn-backs."""
    best_independent: DayPlan | None
    """The best day with no through trains, or None where there is no feasible one."""
    same_formations: bool
    restriction: Restriction
    evaluations: int
    best_route: tuple[SecondOpinion, ...] = ()
    """How each period's plan fares if passengers take their quickest way."""

    @property
    def through(self) -> tuple[str, str] | None:
        """N0 and N1, or None where no period runs through trains."""
        return next(iter(self.best.routes), None)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each period."""
        import pandas as pd

        pairs = zip(self.scenario.periods, self.best.plans, strict=True)
        return pd.DataFrame([{"period": p.name, **plan.to_record()} for p, plan in pairs])
