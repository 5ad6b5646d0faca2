"""What a model says of a plan, and of a day of plans."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import OBJECTIVES, TOLERANCE, USUAL_KEYS, Objective
from throughrun_moo.domain.plans import records
from throughrun_moo.domain.plans.plan import Plan, as_paper_plan
from throughrun_moo.domain.plans.services import RunningService, Service
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Floats

PHYSICAL_LIMITS = ("max_frequency", "max_turnbacks", "platform_tracks")
"""No timetable can run a plan that breaks one of these, unless the breach `is_cautious`."""


@dataclass(frozen=True)
class Violation:
    """One broken limit. `limit` is the key that sets it."""

    limit: str
    value: float
    allowed: float
    """The bound; for a formation, the nearest allowed one."""
    message: str
    service: str | None = None
    """As in the plan's record: `a`, `b` or `through` in format 1, and the name in format 2."""
    section: tuple[str, str] | None = None
    """In the direction of travel."""
    direction: str | None = None
    """Up or down, as U counts the section. A timetable's goes by the service instead."""
    station: str | None = None
    service_name: str | None = None
    """As in `Evaluation.services`."""
    toward: str | None = None
    """Where the trains that are too full are going, as in `Route.toward`."""
    is_cautious: bool = field(default=False, kw_only=True, repr=False)
    """Whether only the gaps ahead of expresses break it, so that a timetable may yet exist."""

    @property
    def amount(self) -> float:
        """How far the value is from what is allowed."""
        return abs(self.value - self.allowed)

    @property
    def is_overload(self) -> bool:
        """Whether a service is too full on a section."""
        return self.limit == "max_load_factor"


@dataclass(frozen=True)
class SecondOpinion:
    """How a plan of the paper's model fares if passengers take their quickest way."""

    time_h: float
    max_load_factor: float
    service: str
    """The name of the fullest."""
    section: tuple[str, str]
    """Where that is fullest, in the direction of travel."""
    overloaded: bool
    """Whether that is over the load limit."""
    value: str | None = None
    """Where plans must hold on several demands: the one on which it is so full."""


class _MeanJourney:
    """For the figures of an hour or of a day."""

    journey_h: float
    crowding_h: float
    trips: float
    stranded_trips: float

    @property
    def journey_min(self) -> float:
        """The mean journey of the trips that have a way, as it is felt."""
        return self._min_a_trip(self.journey_h)

    @property
    def clock_min(self) -> float:
        """The same by the clock, which differs only under crowding."""
        return self._min_a_trip(self.journey_h - self.crowding_h)

    def _min_a_trip(self, hours: float) -> float:
        made = self.trips - self.stranded_trips
        return 60 * hours / made if made > TOLERANCE * self.trips else 0.0


@dataclass(frozen=True)
class Evaluation(_MeanJourney):
    """A plan's objectives T, U, S and W, its score X, and the limits that it breaks."""

    plan: Plan | tuple[Service, ...]
    """In its model's own form. `services` has one form for both."""
    wait_h: float
    transfer_h: float
    time_h: float
    imbalance: float
    car_km: float
    fleet_cars: int
    max_load_factor: float
    score: float
    trains: tuple[int, ...]
    """In service, for each of the plan's services."""
    demand_basis: str
    violations: tuple[Violation, ...] = ()
    detour_h: float = 0.0
    """Riding beyond each trip's quickest ride over the track. A new express makes it negative."""
    routes: tuple[Route, ...] = field(default=(), repr=False)
    """Of the services that run."""
    load_factors: tuple[float, ...] = field(default=(), repr=False)
    """The highest of each service."""
    train_km: float = 0.0
    """Run in an hour, in both directions."""
    operating_cost: float | None = None
    """Of an hour, where the scenario has prices."""
    time_value: float | None = None
    """Of the passenger time that it saves in an hour on the baseline, where there are prices."""
    held_load_factor: float | None = None
    """Where the demand is a mean: the highest load on the values that a plan must hold on."""
    journey_h: float = 0.0
    """T, plus each trip's quickest ride over the track. Only this compares across track."""
    trips: float = field(default=0.0, repr=False)
    """An hour."""
    crowding_h: float = 0.0
    """What standing makes riding feel like beyond the clock. It is part of T and `journey_h`."""
    equilibrium_gap: float | None = field(default=None, repr=False)
    """Under crowding: the share of felt time that passengers could still save, on any demand."""
    stranded_trips: float = field(default=0.0, repr=False)
    """Those of `trips` that have no way. They are in no other figure."""
    has_closure: bool = field(default=False, repr=False)
    """Whether its scenario has."""
    has_stop_min: bool = field(default=False, repr=False)
    """Whether its scenario has, so that services may skip stations."""

    @property
    def counts_crowding(self) -> bool:
        """Whether its scenario does."""
        return self.equilibrium_gap is not None

    @property
    def feasible(self) -> bool:
        """Whether it keeps every limit."""
        return not self.violations

    @property
    def objectives(self) -> tuple[float, ...]:
        """T, U, S and W."""
        return tuple(getattr(self, key) for key in USUAL_KEYS)

    @property
    def fleet_trains(self) -> int:
        """Trains in service, and so drivers."""
        return sum(self.trains)

    @property
    def sizes(self) -> list[tuple[int, int]]:
        """The frequency and cars on each of `routes`, far sooner than `services` gives them."""
        if isinstance(self.plan, Plan):
            return list(zip(self.plan.frequencies, self.plan.cars, strict=True))[: len(self.routes)]
        return [(service.frequency, service.cars) for service in self.plan]

    @cached_property
    def services(self) -> tuple[RunningService, ...]:
        """Those that run: the lines' own in the order of the lines, and then the extra ones."""
        # A `Plan` without through trains has one count of trains more than it has routes.
        columns = zip(self.routes, self.sizes, self.trains, self.load_factors, strict=False)
        return tuple(
            RunningService(
                route.name,
                frequency,
                cars,
                route.stations,
                route.line,
                skips=route.skipped,
                route=route,
                trains=trains,
                max_load_factor=load,
            )
            for route, (frequency, cars), trains, load in columns
        )

    @property
    def extra_services(self) -> tuple[RunningService, ...]:
        """Those of `services` that are no line's own."""
        return tuple(service for service in self.services if service.route.kind != "own")

    @property
    def has_extras(self) -> bool:
        """Whether it has `extra_services`, far sooner than those are listed."""
        return any(route.kind != "own" for route in self.routes)

    @property
    def has_express(self) -> bool:
        """Whether some service skips stations."""
        return any(route.skips for route in self.routes)

    @property
    def paper_plan(self) -> Plan:
        """`plan`, for code that works on the paper's model alone."""
        return as_paper_plan(self.plan)

    def beats(self, other: "Evaluation") -> bool:
        """Whether its score is lower by more than rounding."""
        return other.score > self.score + TOLERANCE * abs(self.score)

    def to_record(self) -> dict[str, Any]:
        """The plan as it stands in JSON."""
        if isinstance(self.plan, Plan):
            return records.format_1_record(self)
        return records.format_2_record(self)


def pooled(plans: Sequence[Evaluation], own: Sequence[Evaluation]) -> list[Evaluation]:
    """`plans`, and then those of `own` that are not among them."""
    known = {one.plan for one in plans}
    return [*plans, *(one for one in own if one.plan not in known)]


@dataclass(frozen=True)
class DayPlan(_MeanJourney):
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
    journey_h: float = 0.0
    """As `time_h`, for whole journeys."""
    trips: float = field(default=0.0, repr=False)
    """In the whole day."""
    crowding_h: float = 0.0
    """The part of `time_h` and `journey_h` that is only felt."""
    stranded_trips: float = field(default=0.0, repr=False)
    """Those of `trips` that have no way."""

    @classmethod
    def of(cls, plans: Sequence[Evaluation], hours: Floats) -> "DayPlan":
        """The figures of a plan for each period, without a score.

        Args:
            plans: In the order of the day.
            hours: The length of each period.
        """

        def total(key: str, counts: Floats = hours) -> float:
            return float(counts @ np.array([getattr(plan, key) for plan in plans]))

        summed = {
            one.key: total(one.key, hours_counted(one, hours))
            for one in OBJECTIVES
            if one.over_day != "max"
        }
        return cls(
            plans=tuple(plans),
            **summed,
            fleet_cars=max(plan.fleet_cars for plan in plans),
            score=math.nan,
            journey_h=total("journey_h"),
            trips=total("trips"),
            crowding_h=total("crowding_h"),
            stranded_trips=total("stranded_trips"),
        )

    @property
    def counts_crowding(self) -> bool:
        """Whether its scenario does."""
        return self.plans[0].counts_crowding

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


def hours_counted(objective: Objective, hours: Floats) -> Floats:
    """What each period's figure counts for in the day's, where that is a sum or a mean."""
    return hours / hours.sum() if objective.over_day == "mean" else hours


def outline_of(plan: Evaluation) -> tuple[tuple[Route, int, int], ...]:
    """All that passengers care about: each service's route, its frequency, and its cars or 0."""
    return tuple(
        (route, frequency, cars * plan.counts_crowding)
        for route, (frequency, cars) in zip(plan.routes, plan.sizes, strict=True)
    )


def share_exceeded(violation: Violation) -> float:
    """How far a limit is broken, as a share of it, so that different limits compare."""
    return violation.amount / max(violation.allowed, TOLERANCE)


class Fault(NamedTuple):
    """A broken limit as people count it: an overload along a stretch is one."""

    worst: Violation
    stretch: tuple[str, str] | None
    """Where an overload of several sections starts and ends, in the direction of travel."""


def faults(plan: Evaluation) -> list[Fault]:
    """Its faults, for a list that may be cut short: overloads last, from the worst down."""
    others = [Fault(one, None) for one in plan.violations if not one.is_overload]
    overloads = []
    for route in plan.routes if plan.violations else ():
        own = {
            one.section: one
            for one in plan.violations
            if one.is_overload and one.service_name == route.name
        }
        for stations in (route.stations, route.stations[::-1]):
            for is_over, stretch in groupby(pairwise(stations), own.__contains__):
                if is_over:
                    sections = list(stretch)
                    worst = max((own[section] for section in sections), key=lambda one: one.value)
                    ends = (sections[0][0], sections[-1][1]) if len(sections) > 1 else None
                    overloads.append(Fault(worst, ends))
    return others + sorted(overloads, key=lambda fault: -fault.worst.value)
