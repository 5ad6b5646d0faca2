"""What `worth` returns: each investment with the service that would use it, best first."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.investments import Idea
from throughrun_moo.models.model import model_for
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.improvement import Improvement, Rung, net_gain
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.answers.warnings import unsettled_warnings

if TYPE_CHECKING:
    import pandas as pd

Effort = Literal["proven", "searched", "screened", "untried"]
"""How far the search for an investment's plan went."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Investment:
    """One link, one turn-back, or some more trains."""

    idea: Idea
    scenario: Scenario = field(repr=False)
    """With it."""
    plan: Rung = field(repr=False)
    """The best that was found with it. If that does not use it, it is `without`."""
    without: Rung = field(repr=False)
    """The best plan without it."""
    effort: Effort
    evaluations: int
    """The plans that were scored for it."""

    @property
    def kind(self) -> str:
        """`link`, `turnback` or `trains`."""
        return self.idea.kind

    @property
    def at(self) -> str | int:
        """Its station; or for trains, how many."""
        return self.idea.at

    @property
    def lines(self) -> tuple[str, ...]:
        """The two that a link joins, or those that get a turn-back."""
        return self.idea.lines

    @property
    def helps(self) -> bool:
        """Whether a plan that needs it ranks before the best without it."""
        return self.plan is not self.without

    @property
    def proven(self) -> bool:
        """Whether its gain is exact, so that no search could find more or less."""
        return self.effort == "proven"

    @property
    def saved_h(self) -> float:
        """Of whole journeys in an hour, on the best plan without it."""
        return self.without.journey_h - self.plan.journey_h

    @property
    def saved_min(self) -> float:
        """The same for the mean trip."""
        return self.without.journey_min - self.plan.journey_min

    @property
    def net_gain(self) -> float | None:
        """With prices: the value of that time, less what the plan costs more to run."""
        return net_gain(self.plan, self.without) if self.scenario.costs else None


@dataclass(frozen=True, eq=False, kw_only=True)
class Appraisal(ScenarioAnswer):
    """It knows no building costs."""

    scenario: Scenario = field(repr=False)
    ladder: Improvement = field(repr=False)
    """What `improve` finds without any investment."""
    investments: tuple[Investment, ...] = field(repr=False)
    """Best first, as `improve` ranks their plans."""
    interrupted: bool = False
    """Whether Ctrl-C or the time limit cut the searches short."""
    timed_out: bool = False
    """Whether it was the time limit."""

    @property
    def baseline(self) -> Rung:
        """That of the scenario."""
        return self.ladder.baseline

    @property
    def without(self) -> Rung:
        """The best plan without any investment: the ladder's top, which every gain is on."""
        return self.ladder.plans[-1]

    @property
    def evaluations(self) -> int:
        """The plans that were scored in all."""
        return self.ladder.evaluations + sum(one.evaluations for one in self.investments)

    @property
    def helping(self) -> list[Investment]:
        """Those of `investments` that gain anything."""
        return [one for one in self.investments if one.helps]

    @cached_property
    def result(self) -> Result:
        """The plan of the best investment, with its loads and who gains on the baseline."""
        best = self.investments[0]
        return Result.of_plan(model_for(best.scenario).evaluator(best.scenario), best.plan)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Signs that the input does not mean what its author thinks."""
        unsettled = unsettled_warnings(one.plan for one in self.investments)
        return tuple(dict.fromkeys([*self.ladder.warnings, *unsettled]))

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each investment."""
        import pandas as pd

        return pd.DataFrame(self.records())

    def records(self) -> list[dict[str, object]]:
        """The rows of `to_dataframe`."""
        of_plan = ("overload_h", "journey_h", "fleet_trains", "fleet_cars", "max_load_factor")
        return [
            {
                "kind": one.kind,
                "at": one.at,
                "lines": "; ".join(one.lines),
                **{key: getattr(one, key) for key in ("saved_h", "net_gain", "proven", "effort")},
                **{key: getattr(one.plan, key) for key in of_plan},
            }
            for one in self.investments
        ]
