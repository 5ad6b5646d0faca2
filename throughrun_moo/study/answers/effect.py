"""What a plan, or a day of plans, does to the baseline. Every summary is made from this."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.periods import Period
from throughrun_moo.domain.plans.changes import Change, changes_between
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.stops import running_hours
from throughrun_moo.domain.types import Floats
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.study.answers.impact import Impact, TripComparer


class FullestTrain(NamedTuple):
    """The service and the section with a plan's highest load."""

    route: Route
    section: tuple[str, str]
    """In the direction of travel."""
    load_factor: float
    toward: str
    """As in `Route.toward`."""


class RealFigures(NamedTuple):
    """Those of a plan's timetable, under the keys of the model's."""

    fleet_trains: int
    fleet_cars: int
    max_load_factor: float


class HourEffect(NamedTuple):
    """A plan against the baseline, on one demand."""

    baseline: Evaluation
    plan: Evaluation
    impact: Impact
    fullest: FullestTrain
    period: Period | None = None
    """Where the hour is part of a day."""

    @property
    def hours(self) -> float:
        """For how long it lasts."""
        return self.period.hours if self.period else 1


@dataclass(frozen=True, eq=False)
class Effect:
    """That of one hour, or of each period of a day."""

    scenario: Scenario
    parts: Sequence[HourEffect]

    @property
    def is_of_day(self) -> bool:
        """Whether its parts are periods."""
        return self.parts[0].period is not None

    @cached_property
    def baseline(self) -> Evaluation | DayPlan:
        """Its figures, over the whole time."""
        return self._whole([part.baseline for part in self.parts])

    @cached_property
    def plan(self) -> Evaluation | DayPlan:
        """Its figures, over the whole time."""
        return self._whole([part.plan for part in self.parts])

    @cached_property
    def changes(self) -> list[list[Change]]:
        """For each part."""
        return [changes_between(part.baseline, part.plan) for part in self.parts]

    @property
    def saved_min(self) -> float:
        """On the mean trip that has a way in both."""
        if not (self.baseline.stranded_trips or self.plan.stranded_trips):
            return self.baseline.journey_min - self.plan.journey_min
        return 60 * sum(part.hours * part.impact.saved_h for part in self.parts) / self._trips

    @property
    def faster_share(self) -> float:
        """Of the trips that have a way in both."""
        return sum(part.hours * part.impact.faster_trips for part in self.parts) / self._trips

    @property
    def slower_share(self) -> float:
        """Of the same trips."""
        return sum(part.hours * part.impact.slower_trips for part in self.parts) / self._trips

    @property
    def worst(self) -> HourEffect:
        """The part with the worst loss, if any has one."""

        def lost_min(part: HourEffect) -> float:
            return part.impact.worst_loss.minutes if part.impact.worst_loss else 0

        return max(self.parts, key=lost_min)

    @property
    def fullest(self) -> HourEffect:
        """The part with the fullest train."""
        return max(self.parts, key=lambda part: part.fullest.load_factor)

    @property
    def _trips(self) -> float:
        """Those with a way in both. A period of a day may have none."""
        return sum(part.hours * part.impact.trips for part in self.parts) or 1

    def _whole(self, plans: Sequence[Evaluation]) -> Evaluation | DayPlan:
        if not self.is_of_day:
            return plans[0]
        return DayPlan.of(plans, np.array([part.hours for part in self.parts]))


def effect_of(
    scenario: Scenario, evaluators: Sequence[Evaluator], plans: Sequence[Evaluation]
) -> Effect:
    """That of one plan, or of a plan for each period.

    Args:
        scenario: Of one demand, or with periods.
        evaluators: One for each of its demands.
        plans: In the same order.
    """
    parts = []
    for period, evaluator, plan in zip(scenario.periods or [None], evaluators, plans, strict=True):
        baseline = evaluator.baseline()
        before, after = evaluator.journeys([baseline, plan])
        impact = TripComparer(evaluator.scenario, before).impact(after)
        loads = evaluator.loads(plan)[fullest_service(plan)]
        parts.append(
            HourEffect(baseline, plan, impact, fullest_train(plan, loads.passengers), period)
        )
    return Effect(scenario, parts)


class RiderLoads(NamedTuple):
    """The load factor of the train that the mean rider is on, over all the time aboard."""

    baseline: float
    plan: float


def rider_loads(effect: Effect, evaluators: Sequence[Evaluator]) -> RiderLoads:
    """Those of an effect, with the evaluator of each of its parts."""
    sums = np.zeros((2, 2))  # (baseline or plan, passenger-hours and those times the load factor)
    for part, evaluator in zip(effect.parts, evaluators, strict=True):
        for row, plan in zip(sums, (part.baseline, part.plan), strict=True):
            for route, loads in zip(plan.routes, evaluator.loads(plan), strict=True):
                riding_h = part.hours * loads.passengers * running_hours(effect.scenario, route)
                row += riding_h.sum(), (riding_h * loads.load_factors).sum()
    return RiderLoads(*(sums[:, 1] / np.maximum(sums[:, 0], TOLERANCE)).tolist())


def fullest_service(plan: Evaluation) -> int:
    """Its place among the plan's services."""
    return plan.load_factors.index(max(plan.load_factors))


def fullest_train(plan: Evaluation, loads: Floats) -> FullestTrain:
    """Where a plan is fullest. Of sections that are equally full, it is the first.

    Args:
        plan: It runs at least one service.
        loads: Of its `fullest_service`, as (way, section of its route) and in any unit.
    """
    route = plan.routes[fullest_service(plan)]
    is_highest = loads >= (1 - TOLERANCE) * loads.max()
    is_back, step = divmod(int(is_highest.argmax()), len(route.sections))
    start, end = route.stations[step : step + 2]
    if is_back:
        return FullestTrain(route, (end, start), plan.max_load_factor, route.reversed().toward)
    return FullestTrain(route, (start, end), plan.max_load_factor, route.toward)
