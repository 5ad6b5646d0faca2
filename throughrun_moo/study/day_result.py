"""What the search of a day returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from throughrun_moo.domain.plans.evaluation import DayPlan, SecondOpinion
from throughrun_moo.domain.plans.records import flat_records
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.search.settings import Restriction
from throughrun_moo.study.many_days import Holding

if TYPE_CHECKING:
    import pandas as pd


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
