"""Plans for a whole day."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING

from throughrun_moo.domain.evaluation import Evaluation, SecondOpinion
from throughrun_moo.domain.holding import Holding
from throughrun_moo.domain.records import flat_records
from throughrun_moo.domain.routes import Route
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
    def max_load_factor(self) -> float:
        """The highest of any period."""
        return max(plan.max_load_factor for plan in self.plans)

    @property
    def extra_routes(self) -> list[Route]:
        """The different routes of its extra services."""
        routes = (route for plan in self.plans for route in plan.routes)
        return list(dict.fromkeys(route for route in routes if route.kind != "own"))

    @property
    def routes(self) -> list[tuple[str, str]]:
        """The ends of each of `extra_routes`."""
        return [route.ends for route in self.extra_routes]

    def spans(self, route: Route) -> list[list[int]]:
        """The numbers of the periods in each unbroken span in which a route is run."""
        runs = groupby(range(len(self.plans)), lambda period: route in self.plans[period].routes)
        return [list(periods) for is_running, periods in runs if is_running]


@dataclass(frozen=True, eq=False)
class DayResult:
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

    @property
    def through(self) -> tuple[str, str] | None:
        """N0 and N1, or None where no period runs through trains. See also `best.routes`."""
        return next(iter(self.best.routes), None)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each period."""
        import pandas as pd

        records = flat_records(self.scenario.network, self.best.plans)
        pairs = zip(self.scenario.periods, records, strict=True)
        return pd.DataFrame([{"period": period.name, **record} for period, record in pairs])
