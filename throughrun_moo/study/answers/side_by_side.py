"""What `compare` returns: the baseline and each option, measured on the same trips."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from throughrun_moo.domain.names import unused_name
from throughrun_moo.domain.plans.changes import Change
from throughrun_moo.domain.plans.evaluation import Evaluation, faults
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Floats
from throughrun_moo.scoring.evaluator import Journeys
from throughrun_moo.scoring.ranking import levels
from throughrun_moo.scoring.violations import AssumedPlatforms
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.differences import Differences, in_order_of, shared_pairs
from throughrun_moo.study.answers.impact import Impact, TripComparer
from throughrun_moo.study.answers.result import Result

if TYPE_CHECKING:
    import pandas as pd

    from throughrun_moo.study.answers.improvement import Improvement

OPTION_FIGURES = (
    "stranded_trips",
    "new_trips",
    "saved_h",
    "slower_trips",
    "limits_broken",
    "net_gain",
)
"""Those of an `Option` that a table has beside its plan's."""


class SectionFigures(NamedTuple):
    """What runs on each section of a network."""

    trains: Floats
    """An hour, each way."""
    passengers: Floats
    """An hour, in both directions together."""
    load_factors: Floats
    """Of the fullest service, in its fuller direction."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Option:
    """One column of a comparison."""

    name: str
    kind: str
    """`services`, `result` or `variant`; or `baseline`, for the base's own."""
    source: str | None = None
    result: Result = field(repr=False)
    """Of its plan, on its own scenario."""
    base: "Option | None" = field(default=None, repr=False)
    """The baseline that it is measured against, unless it is that."""
    differences: Differences | None = field(default=None, repr=False)
    """Of its scenario, if that is not the base."""
    changes: tuple[Change, ...] = field(default=(), repr=False)
    """On the base's baseline. With a closure: before the services are cut back."""
    later_changes: tuple[Change, ...] = field(default=(), repr=False)
    """With a closure: on the services that are cut back."""
    search: "Improvement | None" = field(default=None, repr=False)
    """That which chose its plan."""

    @property
    def plan(self) -> Evaluation:
        """Its `score`, `time_h` and `time_value` go by its own scenario, and do not compare."""
        return self.result.subject

    @property
    def scenario(self) -> Scenario:
        """The one that it runs on."""
        return self.result.scenario

    @property
    def has_other_demand(self) -> bool:
        """If so, nothing about its riders can be set against the base's."""
        return bool(self.differences and self.differences.has_other_demand)

    @cached_property
    def stranded_trips(self) -> float:
        """An hour, with no way. Those of the base at a station that it lacks are among them."""
        if self.base is None or self.has_other_demand:
            return self.plan.stranded_trips
        base = self.base.scenario
        is_gone = ~shared_pairs(base.network, self.scenario.network)
        return self.plan.stranded_trips + float(base.demand.trips[is_gone].sum())

    @cached_property
    def new_trips(self) -> float:
        """An hour, with a way: those at stations that the base lacks, and drops for that reason."""
        if self.base is None or self.has_other_demand:
            return 0.0
        is_new = ~shared_pairs(self.scenario.network, self.base.scenario.network)
        has_way = np.isfinite(self.result.subject_journeys.minutes)
        return float(self.scenario.demand.trips[is_new & has_way].sum())

    @property
    def stranded_by_station(self) -> Floats:
        """For each station of its own network, the trips from there that have no way."""
        has_no_way = np.isinf(self.result.subject_journeys.minutes)
        return np.asarray((self.scenario.demand.trips * has_no_way).sum(axis=1))

    @cached_property
    def impact(self) -> Impact | None:
        """Who gains on the base's baseline, and who loses. None with other demand."""
        return self.impact_on(self.base or self)

    @property
    def saved_h(self) -> float | None:
        """Of whole journeys, over the trips that have a way in both. None with other demand."""
        return self.impact.saved_h if self.impact else None

    @property
    def slower_trips(self) -> float | None:
        """An hour. None with other demand."""
        return self.impact.slower_trips if self.impact else None

    @property
    def riders_harm(self) -> tuple[float, float]:
        """The trips and the hours that are lost, rounded so that equal ones tie."""
        return round(self.stranded_trips - self.new_trips, 6), -round(self.saved_h or 0, 6)

    @property
    def helps_riders(self) -> bool:
        """Whether it serves more trips than the base's baseline, or as many and saves time."""
        return self.riders_harm < (self.base or self).riders_harm

    @property
    def limits_broken(self) -> int:
        """An overload along a stretch counts once."""
        return len(faults(self.plan))

    @cached_property
    def doubtful_stations(self) -> int:
        """How many need more platform tracks than are assumed."""
        return len(AssumedPlatforms(self.scenario).worst_of([self.plan]))

    @property
    def operating_cost(self) -> float | None:
        """Of an hour, at its own prices; if the base has prices in the same currency."""
        own, others = self.scenario.costs, (self.base or self).scenario.costs
        return (
            self.plan.operating_cost if own and others and own.currency == others.currency else None
        )

    @property
    def time_value(self) -> float | None:
        """That of `saved_h`, at the base's price. A trip that is won or lost has no price."""
        base = self.base or self
        costs = base.scenario.costs
        if not costs or self.saved_h is None or self.riders_harm[0] != base.riders_harm[0]:
            return None
        return costs.passenger_hour * self.saved_h

    @property
    def net_gain(self) -> float | None:
        """`time_value`, less what it costs more to run than the base's baseline."""
        before = (self.base or self).operating_cost
        if self.time_value is None or self.operating_cost is None or before is None:
            return None
        return self.time_value - self.operating_cost + before

    @cached_property
    def sections(self) -> SectionFigures:
        """On its own network."""
        found = SectionFigures(*np.zeros((3, len(self.scenario.network.sections))))
        for service, loads in zip(self.plan.services, self.result.loads, strict=True):
            own = list(service.route.sections)
            found.trains[own] += service.frequency
            found.passengers[own] += loads.passengers.sum(axis=0)
            found.load_factors[own] = np.maximum(found.load_factors[own], loads.load_factors.max(0))
        return found

    def impact_on(self, other: "Option") -> Impact | None:
        """What it does to another's trips, by that one's stations. None if the demand differs."""
        if self.has_other_demand or other.has_other_demand:
            return None
        own = self.result.subject_journeys
        others = other.result.subject_journeys
        minutes = in_order_of(other.scenario.network, self.scenario.network, own.minutes, np.inf)
        return TripComparer(other.scenario, others).impact(Journeys(minutes, own.changes))


@dataclass(frozen=True, eq=False, kw_only=True)
class SideBySide(ScenarioAnswer):
    """Some options beside the baseline of their base."""

    scenario: Scenario = field(repr=False)
    """The base."""
    today: Option = field(repr=False)
    """Its baseline, as the first column."""
    options: tuple[Option, ...]
    """In the order given."""
    most_changes: int | None = None
    """That a search could make to each variant."""
    notes: tuple[str, ...] = field(default=(), repr=False)
    """The base's, and then the options' own."""
    warnings: tuple[str, ...] = field(default=(), repr=False)

    @property
    def baseline(self) -> Evaluation:
        """That of the base."""
        return self.today.plan

    @property
    def columns(self) -> tuple[Option, ...]:
        """`today` and the `options`."""
        return self.today, *self.options

    @property
    def best_for_riders(self) -> list[Option]:
        """The options with the base's demand: by the trips that they serve, and then by time."""
        return sorted((one for one in self.options if one.impact), key=lambda one: one.riders_harm)

    def names(self, of_baseline: str = "baseline") -> dict[Option, str]:
        """Of the `columns`. The baseline's gets a number if an option has the same."""
        names = {one: one.name for one in self.options}
        return {self.today: unused_name(of_baseline, names.values()), **names}

    def beaten_by(self, option: Option) -> list[Option]:
        """The columns that are no worse than one on any count, and better on some."""
        ranks = self._ranks
        if option not in ranks:
            return []
        own = ranks[option]
        return [one for one, rank in ranks.items() if (rank <= own).all() and (rank < own).any()]

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for the baseline, and one for each option."""
        import pandas as pd

        return pd.DataFrame(self.records())

    def records(self) -> list[dict[str, object]]:
        """The rows of `to_dataframe`."""
        of_plan = ("journey_h", "journey_min", "fleet_trains", "fleet_cars", "car_km")
        names = self.names()
        return [
            {
                "name": names[one],
                "kind": one.kind,
                **{key: getattr(one.plan, key) for key in (*of_plan, "max_load_factor")},
                **{key: getattr(one, key) for key in ("operating_cost", *OPTION_FIGURES)},
                "beaten_by": "; ".join(names[other] for other in self.beaten_by(one)),
            }
            for one in self.columns
        ]

    @cached_property
    def _ranks(self) -> dict[Option, Floats]:
        """Each column's place on every count. One with other demand has none."""
        columns = [one for one in self.columns if not one.has_other_demand]
        has_costs = all(one.operating_cost is not None for one in columns)
        counts = np.array([self._counts(one, has_costs) for one in columns])
        return dict(zip(columns, levels(counts), strict=True))

    def _counts(self, option: Option, has_costs: bool) -> list[float]:
        """The less the better, and none below 0."""
        plan = option.plan
        impact = option.impact
        assert impact is not None
        return [
            self.baseline.journey_h - impact.saved_h,
            *(plan.fleet_trains, plan.fleet_cars, plan.max_load_factor),
            *(option.limits_broken, option.doubtful_stations, option.stranded_trips),
            max(one.new_trips for one in self.columns) - option.new_trips,
            impact.slower_trips,
            impact.worst_loss.minutes if impact.worst_loss else 0,
            (option.operating_cost or 0) * has_costs,
        ]
