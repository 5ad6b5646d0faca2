"""What `improve` returns: a ladder from the baseline, one change at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.changes import Change, changes_between
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.records import change_record, picked
from throughrun_moo.models.model import open_baseline
from throughrun_moo.study.answers.effect import Effect, RealFigures
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.answers.warnings import (
    platform_warnings,
    unit_warnings,
    unsettled_warnings,
)

if TYPE_CHECKING:
    import pandas as pd

_ENOUGH = 0.9  # of the best gain
_RUNG_FIELDS = ("most_changes", "proven", "overload_h")


@dataclass(frozen=True, kw_only=True)
class Rung(Evaluation):
    """The best plan that was found with at most so many changes."""

    most_changes: int
    changes: tuple[Change, ...]
    """On the baseline."""
    proven: bool
    """Whether no plan with at most `most_changes` ranks before it."""
    overload_h: float
    """The passengers beyond the load limit on each service and section, times its running time."""
    saved_h: float
    """Of whole journeys on the baseline, over the trips that have a way in both."""
    timetabled: RealFigures | None = None
    """Where only plans with a timetable were wanted."""

    @classmethod
    def of(cls, plan: Evaluation, baseline: Evaluation, **own: Any) -> "Rung":
        """A plan with its `changes`, and with values for the other fields."""
        shared = {one.name: getattr(plan, one.name) for one in fields(Evaluation)}
        return cls(**shared, changes=tuple(changes_between(baseline, plan)), **own)

    def to_record(self) -> dict[str, Any]:
        """The plan as it stands in JSON."""
        record = super().to_record() | picked(self, _RUNG_FIELDS)
        record["changes"] = list(map(change_record, self.changes))
        return record | ({"timetabled": self.timetabled._asdict()} if self.timetabled else {})


class FleetCap(NamedTuple):
    """A cap on the trains or on the cars."""

    key: str
    most: int
    is_given: bool
    """Otherwise it is what the baseline needs."""
    binds: bool
    """Whether it forbids a better plan, with more on a service that the recommended one changes."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Improvement(Result):
    """All that a `Result` works out for its plan, it works out for the `recommended` one."""

    plans: tuple[Rung, ...] = field(repr=False)
    """For at most 1, 2, ... changes. A number that gives no plan within the limits is left out."""
    baseline: Rung
    advised: Rung = field(repr=False)
    """See `recommended`."""
    fleet_caps: tuple[FleetCap, ...]
    express_rivals: Sequence[Rung] = field(default=(), repr=False)
    """Where `recommended` brings in an express: the best of as many changes that does not."""

    @property
    def recommended(self) -> Rung:
        """That with the fewest changes that give nine tenths of the best gain, or `baseline`."""
        return self.advised

    @property
    def best(self) -> Rung:
        """The same, since it is the one to take further."""
        return self.advised

    @cached_property
    def steps(self) -> list[tuple[Rung, Effect]]:
        """Each rung that differs from the one below it, with what it does to the baseline."""
        first_of_each: dict[object, Rung] = {}
        for rung in self.plans:
            first_of_each.setdefault(rung.plan, rung)
        return [(rung, self.effect_of(rung)) for rung in first_of_each.values() if rung.changes]

    @cached_property
    def before_closure(self) -> Evaluation | None:
        """The baseline as it runs on open track, if some is closed."""
        return open_baseline(self.scenario) if self.scenario.closed else None

    def saved_min(self, rung: Rung) -> float:
        """On the mean trip that has a way in the baseline, and so in every rung."""
        made = self.baseline.trips - self.baseline.stranded_trips
        return 60 * rung.saved_h / made if rung.saved_h else 0.0

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Signs that the input does not mean what its author thinks."""
        scenario = self.scenario
        shown = [self.baseline, *self.plans]
        return (
            *dict.fromkeys([*scenario.warnings, *unit_warnings(scenario, [self._evaluator])]),
            *unsettled_warnings(shown),
            *platform_warnings(scenario, [self.baseline], "the baseline"),
        )

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each rung. `changes` counts them."""
        own = {key: [getattr(rung, key) for rung in self.plans] for key in _RUNG_FIELDS}
        counts = [len(rung.changes) for rung in self.plans]
        return super().to_dataframe().assign(**own, changes=counts)


def net_gain(plan: Evaluation, other: Evaluation) -> float:
    """What a plan's time is worth in an hour beyond another's, less what it costs more to run."""
    own, others = ((one.time_value or 0) - (one.operating_cost or 0) for one in (plan, other))
    return own - others


def recommended_of(rungs: Sequence[Rung], baseline: Rung, least_cost: bool) -> Rung:
    """The first that gives enough of the last one's gain.

    None that strands more trips does. The gain is the overload removed while any remains, and
    otherwise the hours or the money saved. Where the rules force changes it may be a loss, and then
    a tenth more of that is enough too.

    Args:
        rungs: In rising order. The baseline is the first, if it may stay.
        baseline: What gains are measured against.
        least_cost: Whether money counts, in place of hours.
    """
    best = rungs[-1]
    least_stranded = best.stranded_trips + TOLERANCE * baseline.trips
    rungs = [rung for rung in rungs if rung.stranded_trips <= least_stranded]
    same_h = TOLERANCE * baseline.journey_h
    if best.overload_h > 0 and abs(best.overload_h - baseline.overload_h) > same_h:
        gains = [baseline.overload_h - rung.overload_h for rung in rungs]
    else:
        rungs = [rung for rung in rungs if rung.overload_h <= best.overload_h + same_h]
        gains = [net_gain(rung, baseline) if least_cost else rung.saved_h for rung in rungs]
    enough = gains[-1] - (1 - _ENOUGH) * abs(gains[-1])
    return next(rung for rung, gain in zip(rungs, gains, strict=True) if gain >= enough)
