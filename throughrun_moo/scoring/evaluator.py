"""What every model offers: plans to objectives, limits and loads."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import USUAL_OBJECTIVES, Objective
from throughrun_moo.domain.plans.evaluation import Evaluation, SecondOpinion
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.stops import hops, joined_stations
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.scoring.money import cost_weights
from throughrun_moo.scoring.ranking import Ranking, row_order
from throughrun_moo.scoring.strategies import StopCounts, Strategies, stop_counts


class Scored(NamedTuple):
    """What a search needs to know of a batch of plans."""

    objectives: Floats
    """(plan, objective), with the columns of the evaluator's `Ranking`."""
    excess: Floats
    """(plan, limit): the share by which each limit is exceeded. At most 0 means within.

    The first limits are the loads of the services, in the order of the row. Where the demand is a
    mean, they are the `required_loads`.
    """


@dataclass(frozen=True)
class ServiceLoads:
    """The passengers on one service."""

    passengers: Floats
    """(way, section of its route), per hour. Way 0 follows the route, and way 1 comes back."""
    places: float
    """f m C: the passengers per hour that fill it."""

    @property
    def load_factors(self) -> Floats:
        """η, in the shape of `passengers`."""
        return self.passengers / self.places


class LoadSums(NamedTuple):
    """The loads of many plans, each as a weighted sum of the terms of a table that plans share.

    Loads are in full cars an hour, so that a load over f m is the load factor η.
    """

    tables: Callable[[], Iterable[list[Floats]]]
    """Gives each table in turn: for each of its services, (term, way, section of its route)."""
    size: int
    """Of all their arrays together, which a large front has no room to hold at once."""
    table_numbers: list[int]
    """For each plan."""
    weights: Floats
    """(plan, term)."""


class Journeys(NamedTuple):
    """What the trips go through in one plan."""

    minutes: Floats
    """(origin, destination): the expected wait, ride and changes, as felt.

    Only a trip's counts. It is infinite where there is no way.
    """
    changes: float
    """Of train, per hour."""

    def saved_on(self, other: "Journeys", trips: Floats) -> tuple[Floats, Floats]:
        """(origin, destination): those of some trips that have a way in both, and their saving."""
        is_made = (trips > 0) & np.isfinite(self.minutes) & np.isfinite(other.minutes)
        saved_min = np.where(is_made, other.minutes, 0) - np.where(is_made, self.minutes, 0)
        return trips * is_made, saved_min


class Evaluator(ABC):
    """A scenario, prepared for scoring.

    Searches give it plans as *rows* of whole numbers, whose columns only the model's own plan
    space knows. Everything else gives it a plan or a list of services.
    """

    credit: ClassVar[str]
    """A sentence that says whose work the model follows."""
    scenario: Scenario
    ranking: Ranking
    limit_count: int
    """The width of `Scored.excess`."""
    has_every_route: bool = True
    """False where `list_routes` ran out of time, so that nothing can be proven of all plans."""
    has_every_express: bool = True
    """False where a search may choose from too many sets of stops to list them all."""

    @abstractmethod
    def __init__(self, scenario: Scenario, front: Sequence[Objective] = USUAL_OBJECTIVES) -> None:
        """Prepare a scenario of one demand, whatever its baseline's objectives.

        Args:
            scenario: What to score plans on.
            front: The objectives on which one plan dominates another.
        """

    @classmethod
    def of(cls, scenario: Scenario, front: Sequence[Objective] = USUAL_OBJECTIVES) -> Self:
        """The evaluator of a scenario whose baseline gives every weighted objective a scale."""
        if scenario.periods:
            scenario = scenario.for_period(None)
        evaluator = cls(scenario, front)
        require_scale(scenario, evaluator.ranking.baseline)
        return evaluator

    @classmethod
    def of_each(cls, scenarios: Sequence[Scenario]) -> list[Self]:
        """An evaluator for each period of a day, whatever their baselines' objectives."""
        return list(map(cls, scenarios))

    def list_routes(self, seconds: float) -> None:  # noqa: B027
        """Settle the routes for extra services now: all, or as many as so much time allows."""

    def share_routes_of(self, other: Self) -> None:  # noqa: B027
        """Take the routes of an evaluator of the same track, so that the two have the same rows."""

    @classmethod
    def section_loads_of(cls, scenario: Scenario) -> Floats:
        """The `section_loads` of a scenario, with no more preparation than they need."""
        return cls(scenario).section_loads

    def section_loads_with(self, change_penalty_min: float) -> Floats:
        """The `section_loads` under another penalty. It moves nobody who has only one way."""
        return self.section_loads

    def room_to_grow(self, evaluation: Evaluation) -> float:
        """The share by which all trips can grow before a plan with riders is over the load limit.

        Unless riders avoid a full train, loads are proportional to the demand.
        """
        return self.scenario.operation.max_load_factor / evaluation.max_load_factor - 1

    @property
    def baseline_time_h(self) -> float:
        """The baseline's T."""
        return self.ranking.baseline["time_h"]

    @property
    def trip_counts(self) -> dict[str, float]:
        """The trips an hour that were kept and dropped, and any that the model counts apart."""
        demand = self.scenario.demand
        return {"kept": float(demand.trips.sum()), "dropped": demand.dropped}

    def best_first(self, rows: Ints) -> tuple[Evaluation, ...]:
        """The evaluations of feasible plans, in the order of their scores and then their rows."""
        if not len(rows):
            return ()
        rows = rows[row_order(rows)]
        plans = self.evaluate_feasible(rows)
        scores = np.array([plan.score for plan in plans])
        objectives = self.ranking.objectives_of(plans)
        scores[self.ranking.best(rows, objectives)] = -np.inf
        return tuple(plans[n] for n in np.argsort(scores, kind="stable").tolist())

    def stop_counts(self, evaluation: Evaluation) -> list[StopCounts]:
        """Who gets on and off each of an evaluation's services."""
        passengers = [own.passengers for own in self.loads(evaluation)]
        return stop_counts(self.strategies(evaluation), evaluation.services, passengers)

    def evaluate_stranding(self, plan: AnyPlan) -> Evaluation:
        """As `evaluate`, but trips that the plan leaves with no way are counted and not refused."""
        return self.evaluate(plan)

    def saved_h(self, evaluation: Evaluation) -> float:
        """The hours that a plan saves on the baseline, over the trips that have a way in both."""
        baseline = self.baseline()
        if not (baseline.stranded_trips or evaluation.stranded_trips):
            return baseline.journey_h - evaluation.journey_h
        before, after = self.journeys([baseline, evaluation])
        trips, saved_min = after.saved_on(before, self.scenario.demand.trips)
        return float((trips * saved_min).sum()) / 60

    @abstractmethod
    def second_opinion(self, evaluation: Evaluation) -> SecondOpinion | None:
        """How a plan fares if passengers take their quickest way. None if they do so already."""

    @abstractmethod
    def score(self, rows: Ints) -> Scored:
        """The objectives and excesses of plans of the model's space."""

    @abstractmethod
    def evaluate_feasible(self, rows: Ints) -> list[Evaluation]:
        """The evaluations of plans that are known to break no limit."""

    @abstractmethod
    def evaluate_row(self, row: Ints) -> Evaluation:
        """The evaluation of one plan of the model's space, with each limit that it breaks."""

    @abstractmethod
    def evaluate(self, plan: AnyPlan) -> Evaluation:
        """The evaluation of a given plan, with each limit that it breaks."""

    @abstractmethod
    def baseline(self) -> Evaluation:
        """The evaluation of the stated or derived baseline."""

    @abstractmethod
    def loads(self, evaluation: Evaluation) -> list[ServiceLoads]:
        """The passengers on each of an evaluation's services."""

    @abstractmethod
    def highest_loads(self, evaluation: Evaluation) -> Floats:
        """A plan's highest load factor on each value of the demand's `spread`."""

    @abstractmethod
    def load_sums(self, evaluations: Sequence[Evaluation]) -> LoadSums:
        """The `loads` of a whole front, in little time and space."""

    @abstractmethod
    def journeys(self, evaluations: Sequence[Evaluation]) -> Iterator[Journeys]:
        """Those of each plan in turn."""

    @abstractmethod
    def strategies(self, evaluation: Evaluation) -> Strategies:
        """The ways that a plan's passengers take, for a timetable to follow."""

    @abstractmethod
    def rows_of(self, evaluations: Sequence[Evaluation]) -> Ints:
        """The rows of plans of the model's space. Their order breaks the last tie of a score."""

    @property
    @abstractmethod
    def section_loads(self) -> Floats:
        """(way, section): all passengers in the baseline. Way 0 follows `Network.sections`."""

    @property
    @abstractmethod
    def up_ways(self) -> Ints:
        """For each section, the way that counts as up."""


def quickest_riding_h(scenario: Scenario, routes: Sequence[Route] | None = None) -> float:
    """The hours that an hour's trips would ride, each on its quickest way over the track.

    That way stops everywhere, except where an express of the baseline is quicker.

    Args:
        scenario: Of one demand.
        routes: Those that have trains. Only the trips that these join then count.
    """
    trips = scenario.demand.trips
    if routes is not None:
        trips = trips * joined_stations(scenario, routes)
    today = [piece.route for piece in scenario.stated_services]
    quickest_h = scenario.network.least_sums(scenario.section_hours, hops(scenario, today))
    return float(trips[trips > 0] @ quickest_h[trips > 0])


def by_plan(figures: Mapping[str, Floats | Ints]) -> list[dict[str, Any]]:
    """Arrays with a value for each plan, turned into each plan's own plain numbers."""
    rows = zip(*(column.tolist() for column in figures.values()), strict=True)
    return [dict(zip(figures, row, strict=True)) for row in rows]


def ranking_for(scenario: Scenario, baseline_scores: object, front: Sequence[Objective]) -> Ranking:
    """How a scenario's plans are ranked: by its weights, or by its prices.

    Args:
        scenario: Of one demand.
        baseline_scores: A model's scores of the baseline, as a batch of one.
        front: The objectives on which one plan dominates another.
    """

    def baseline(key: str) -> float:
        return float(getattr(baseline_scores, key).item())

    weights = scenario.weights.by_key()
    if scenario.least_cost and scenario.costs:
        weights = dict.fromkeys(weights, 0.0) | cost_weights(scenario.costs, baseline)
    return Ranking(weights, baseline, front)


def require_trips(scenario: Scenario, baseline_time_h: float) -> None:
    """Refuse a demand in which nobody travels."""
    if baseline_time_h == 0:
        raise InputError(
            f"{scenario.place}: the baseline's passenger time is 0, because the demand holds no "
            "trips between different stations of these lines. Fill in the demand file, or check "
            "what [demand] selects from it."
        )


def require_scale(scenario: Scenario, baseline: Mapping[str, float]) -> None:
    """The score divides by the baseline's objectives. Only T and U can be 0."""
    require_trips(scenario, baseline["time_h"])
    is_weighed = scenario.weights.imbalance > 0 and not scenario.least_cost
    if baseline["imbalance"] == 0 and is_weighed:
        raise InputError(
            f"{scenario.place}: the baseline's load imbalance is 0, so no plan's imbalance can "
            "be measured against it. Set the imbalance weight to 0, or state another [baseline]."
        )
