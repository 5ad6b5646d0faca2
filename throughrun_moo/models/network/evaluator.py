"""The evaluator of the network model."""

import math
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cache, cached_property
from itertools import takewhile
from typing import Self

import numpy as np

from throughrun_moo.compiled.threads import on_each
from throughrun_moo.domain.errors import located
from throughrun_moo.domain.objectives import TOLERANCE, USUAL_KEYS, USUAL_OBJECTIVES, Objective
from throughrun_moo.domain.plans.evaluation import Evaluation, outline_of
from throughrun_moo.domain.plans.records import CROWDING
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.domain.track.routes import NO_ROUTE, Route
from throughrun_moo.domain.track.stops import require_passable
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.candidates import Candidates, candidate_routes, other_routes
from throughrun_moo.models.network.expresses import (
    Expresses,
    ExpressNames,
    require_passable_station,
)
from throughrun_moo.models.network.given import derived_baseline, given_plan, require_ways
from throughrun_moo.models.network.limits import SHARED_LIMITS, NetworkLimits
from throughrun_moo.models.network.passengers.assigner import Assigner
from throughrun_moo.models.network.route_table import Plans, RouteTable
from throughrun_moo.models.network.scoring import NetworkScorer, NetworkScores
from throughrun_moo.models.network.violations import violations
from throughrun_moo.scoring.evaluator import (
    Evaluator,
    Journeys,
    LoadSums,
    Scored,
    ServiceLoads,
    by_plan,
    ranking_for,
)
from throughrun_moo.scoring.money import money
from throughrun_moo.scoring.spread import deciding_value, required_loads
from throughrun_moo.scoring.strategies import Strategies

_FIGURES = ("wait_h", "transfer_h", "detour_h", "journey_h", "stranded_trips", *USUAL_KEYS)
_GROWTH_STEP = 1.25
_GROWTH_ERROR = 0.0005
_Outline = tuple[tuple[int, int, int], ...]
"""As `outline_of`, with a number for each route."""


class NetworkEvaluator(Evaluator):
    """Best-route passengers, with the limits and the baseline.

    A row holds the routes, then the frequencies and then the cars of each `permanent` service and
    of `extra.most` others. Routes are numbered in `table`.
    """

    credit = (
        "Passengers follow the optimal strategies of Spiess and Florian (1989), and the objectives "
        "are adapted from Wei et al. (2023), DOI 10.11918/202110112."
    )

    def __init__(self, scenario: Scenario, front: Sequence[Objective] = USUAL_OBJECTIVES) -> None:
        self.scenario = scenario
        if scenario.extra_allowed.express:
            require_passable_station(scenario)
        self._tables: dict[tuple[Route, ...], RouteTable] = {}
        with located(f"{scenario.place}, the baseline: "):
            self.scorer = NetworkScorer(scenario)
            stated = scenario.baseline or derived_baseline(scenario, self.scorer)
            table, plan = self.given_baseline = given_plan(scenario, stated)
            require_ways(scenario, table, plan)
        self.names = ExpressNames(scenario)
        """For the routes of a table that have none."""
        self._served = table.served(plan)[0]
        self.fixed = {
            line: (int(plan.frequencies[0, line]), int(plan.cars[0, line]))
            for line in scenario.locks.lines
        }
        """The frequency and cars that each locked or fixed service keeps, by its place."""
        self.permanent = list(table.routes[: len(scenario.network.lines)])
        """The routes that have a place in every row: the lines' own, and then the locked ones."""
        self.keep_places_for(scenario.locks.extras)
        self._section_loads = self._baseline_loads(self.scorer.assigner)
        as_listed, back = self._section_loads
        self.scorer.assigner.up_ways = (back > as_listed * (1 + TOLERANCE)).astype(np.int64)
        self._baseline_scores = self.scorer.score(table, plan)
        self.baseline_journey_h = float(self._baseline_scores.journey_h[0])
        self.ranking = ranking_for(scenario, self._baseline_scores, front)

    @classmethod
    def of_each(cls, scenarios: Sequence[Scenario]) -> list[Self]:
        """On every core, since a derived baseline takes an assignment for each train."""
        return on_each(cls, scenarios, scenarios[0].demand.trips.size)

    def keep_places_for(self, routes: Iterable[Route]) -> None:
        """Set the extra routes that are `permanent`. Those locked only in other periods idle."""
        lines = len(self.scenario.network.lines)
        self.permanent[lines:] = dict.fromkeys(routes)
        for place, route in enumerate(self.permanent[lines:], start=lines):
            self.fixed[place] = self.scenario.locks.extras.get(route, (0, 0))
        self.limit_count = len(self.permanent) + self.scenario.extra_allowed.most + SHARED_LIMITS

    @cached_property
    def table(self) -> RouteTable:
        """The `permanent` routes, the candidates for extra services, and last any `expresses`.

        A search may add more of those, and every route keeps its number.
        """
        return self._table_within(math.inf)

    def list_routes(self, seconds: float) -> None:
        if "table" not in vars(self):
            self.table = self._table_within(seconds)

    def share_routes_of(self, other: Self) -> None:
        self.keep_places_for(other.permanent[len(self.scenario.network.lines) :])
        self.table = other.table
        vars(self).pop("limits", None)
        if self.scenario.allowed_as_today != other.scenario.allowed_as_today:
            self.use_routes(other.table.routes)  # with its own minimums
        self.has_every_route = other.has_every_route
        self.has_every_express = other.has_every_express
        self.names = other.names

    @cached_property
    def expresses(self) -> Expresses:
        """The sets of stops to try, where `extra.express` allows any."""
        return Expresses(self.scenario)

    def numbers_of(self, routes: Sequence[Route]) -> list[int]:
        """Those of some extra routes in `table`, which takes in any that it lacks."""
        known = self.table.routes
        numbers = {route.identity: n for n, route in enumerate(known) if route.kind != "own"}
        if new := {route.identity: route for route in routes if route.identity not in numbers}:
            numbers |= {identity: n for n, identity in enumerate(new, start=len(known))}
            self.use_routes([*known, *new.values()])
        return [numbers[route.identity] for route in routes]

    def use_routes(self, routes: Sequence[Route]) -> None:
        """Take another `table`, which starts with the `permanent` routes."""
        self.table = RouteTable(self.scenario, routes)
        vars(self).pop("limits", None)

    def without_expresses(self) -> Self:
        """A copy whose table lacks those of `expresses`. Its rows are rows of this one too."""
        other = copy(self)
        other.use_routes(list(takewhile(lambda route: route.name, self.table.routes)))
        other.has_every_express = True
        return other

    def candidates(self, seconds: float) -> Candidates:
        """The routes for extra services: all, or as many as so much time allows."""
        scenario = self.scenario
        known = self.given_baseline[0].routes
        closed = scenario.closures.sections
        found = candidate_routes(scenario.network, scenario.extra_allowed, known, seconds, closed)
        with located(f"{scenario.place}, extra.candidates: "):
            for route in found.routes:
                require_passable(scenario, route)
        return found

    def _table_within(self, seconds: float) -> RouteTable:
        routes = list(self.permanent)
        if self.scenario.extra_allowed.most:
            found = self.candidates(seconds)
            routes += other_routes(found.routes, routes)
            self.has_every_route = found.is_whole
            if self.scenario.extra_allowed.express:
                starts, self.has_every_express = self.expresses.starts(routes)
                routes += other_routes(starts, routes)
        return RouteTable(self.scenario, routes)

    @cached_property
    def limits(self) -> NetworkLimits:
        """Of the plans whose routes are in `table`."""
        return self.limits_on(self.table)

    def limits_on(self, table: RouteTable) -> NetworkLimits:
        """The same for any table."""
        return NetworkLimits(self.scenario, table, self.fixed, self._served)

    @property
    def baseline_row(self) -> Ints:
        """The baseline, with as many of its extra services as are candidates and find a place."""
        own_table, plan = self.given_baseline
        lines = len(self.scenario.network.lines)
        permanent = len(self.permanent)
        numbers = {one.identity: n for n, one in enumerate(self.table.routes) if n >= permanent}
        services = np.vstack(plan).T.tolist()
        locked = [[place, *self.fixed[place]] for place in range(lines, permanent)]
        extras = []
        for route, frequency, cars in services[lines:]:
            if (number := numbers.get(own_table.routes[route].identity)) is not None:
                extras.append([number, frequency, cars])
        most = self.scenario.extra_allowed.most
        extras += [[NO_ROUTE, 0, 0]] * most
        return np.array([*services[:lines], *locked, *extras[:most]]).T.ravel()

    def score(self, rows: Ints) -> Scored:
        plans = Plans.of(rows)
        scores = self.scorer.score(self.table, plans)
        return self.scored(plans, scores)

    def scored(self, plans: Plans, scores: NetworkScores) -> Scored:
        """The same, for plans whose figures are known already."""
        objectives = np.column_stack(self.ranking.figures(scores))
        return Scored(objectives, self.limits.excess(plans, scores))

    def evaluate_feasible(self, rows: Ints) -> list[Evaluation]:
        plans = Plans.of(rows)
        return self._evaluations(self.table, plans, self.scorer.score(self.table, plans))

    def evaluate_row(self, row: Ints) -> Evaluation:
        plan = Plans.of(row[None])
        if all(route.name for route in self.table.running(plan)):
            return self._checked(self.limits, plan)
        (unchecked,) = self.evaluate_feasible(row[None])
        return self.evaluate_stranding(unchecked.plan)

    def evaluate(self, plan: AnyPlan) -> Evaluation:
        table, own = given_plan(self.scenario, plan)
        require_ways(self.scenario, table, own)
        return self._priced(self._checked(self.limits_on(table), own))

    def evaluate_stranding(self, plan: AnyPlan) -> Evaluation:
        table, own = given_plan(self.scenario, plan)
        scores = self.scorer.score(table, own, may_strand=True)
        return self._priced(self._checked(self.limits_on(table), own, scores))

    def baseline(self) -> Evaluation:
        table, plan = self.given_baseline
        return self._checked(self.limits_on(table), plan, self._baseline_scores)

    def second_opinion(self, evaluation: Evaluation) -> None:
        return None

    def loads(self, evaluation: Evaluation) -> list[ServiceLoads]:
        if not evaluation.routes:
            return []
        table, plan, places = self._running(evaluation)
        return list(map(ServiceLoads, self.scorer.assigner.passengers(table, plan), places))

    def highest_loads(self, evaluation: Evaluation) -> Floats:
        return _highest(self._loads_by_demand(evaluation)[1:])

    def _loads_by_demand(self, evaluation: Evaluation) -> list[list[ServiceLoads]]:
        """On the scenario's own demand, and then on each value of its spread."""
        demands = range(1 + len(self.scenario.demand.spread_trips))
        if not evaluation.routes:
            return [[] for _ in demands]
        table, plan, places = self._running(evaluation)
        passengers = self.scorer.assigner.passengers_by_demand(table, plan)
        pairs = list(zip(passengers, places, strict=True))
        return [[ServiceLoads(own[demand], room) for own, room in pairs] for demand in demands]

    def _running(self, evaluation: Evaluation) -> tuple[RouteTable, Plans, list[float]]:
        """A table of a plan's routes, the plan on it, and each service's places an hour."""
        if evaluation.routes not in self._tables:
            self._tables[evaluation.routes] = RouteTable(self.scenario, evaluation.routes)
        table = self._tables[evaluation.routes]
        plan = _as_batch([(route, *size) for route, size in enumerate(evaluation.sizes)])
        places = plan.frequencies[0] * plan.cars[0] * table.car_capacity
        return table, plan, places.tolist()

    def room_to_grow(self, evaluation: Evaluation) -> float:
        """Under crowding it is found by bisection, and errs low by up to `_GROWTH_ERROR`."""
        growth = super().room_to_grow(evaluation)
        if not self.scenario.feels_crowding:
            return growth
        table, (outline,) = self._outlines([evaluation])
        plan = _as_batch(outline)

        def fits(factor: float) -> bool:
            flows = self.scorer.assigner.with_trips_times(factor).flows(table, plan)
            load = self.scorer.figures(table, plan, flows).load_factors.max()
            return bool(load <= self.scenario.operation.max_load_factor + TOLERANCE)

        low, high = sorted([1, 1 + growth])
        while not fits(low):
            low, high = low / _GROWTH_STEP, low
        while fits(high):
            low, high = high, high * _GROWTH_STEP
        while high / low > 1 + _GROWTH_ERROR:
            middle = math.sqrt(low * high)
            low, high = (middle, high) if fits(middle) else (low, middle)
        return low - 1

    def load_sums(self, evaluations: Sequence[Evaluation]) -> LoadSums:
        """A table has one term, and plans of one outline share it."""
        table, outlines = self._outlines(evaluations)
        numbers: dict[_Outline, int] = {}
        table_numbers = [numbers.setdefault(outline, len(numbers)) for outline in outlines]

        def tables() -> Iterator[list[Floats]]:
            for outline in numbers:
                plan = _as_batch(outline)
                passengers = self.scorer.assigner.passengers(table, plan)
                pairs = zip(passengers, table.car_capacity[plan.routes[0]], strict=True)
                yield [own[None] / capacity for own, capacity in pairs]

        sections = sum(len(table.routes[route].sections) for one in numbers for route, *_ in one)
        return LoadSums(tables, 2 * sections, table_numbers, np.ones((len(evaluations), 1)))

    def journeys(self, evaluations: Sequence[Evaluation]) -> Iterator[Journeys]:
        table, outlines = self._outlines(evaluations)
        return (self.scorer.assigner.journeys(table, _as_batch(one)) for one in outlines)

    def strategies(self, evaluation: Evaluation) -> Strategies:
        table, (outline,) = self._outlines([evaluation])
        return self.scorer.assigner.strategies(table, _as_batch(outline))

    def rows_of(self, evaluations: Sequence[Evaluation]) -> Ints:
        permanent = len(self.permanent)
        width = permanent + self.scenario.extra_allowed.most
        places = {route.name: place for place, route in enumerate(self.permanent)}
        # Not by name, since a candidate's can depend on which others were listed in time.
        every = dict.fromkeys(route for plan in evaluations for route in plan.routes)
        extras = [route for route in every if route.name not in places]
        numbers = dict(zip(extras, self.numbers_of(extras), strict=True))
        rows = np.zeros((len(evaluations), 3 * width), dtype=np.int64)
        plans = Plans.of(rows)
        plans.routes[:] = [*range(permanent), *[NO_ROUTE] * (width - permanent)]
        for n, evaluation in enumerate(evaluations):
            extra_places = iter(range(permanent, width))
            routes = (
                places[one.name] if one.name in places else numbers[one]
                for one in evaluation.routes
            )
            for route, (frequency, cars) in zip(routes, evaluation.sizes, strict=True):
                place = route if route < permanent else next(extra_places)
                plans.routes[n, place] = route
                plans.frequencies[n, place] = frequency
                plans.cars[n, place] = cars
        return rows

    @property
    def section_loads(self) -> Floats:
        return self._section_loads

    def section_loads_with(self, change_penalty_min: float) -> Floats:
        return self._baseline_loads(self.scorer.assigner.with_change_penalty(change_penalty_min))

    @property
    def up_ways(self) -> Ints:
        return self.scorer.assigner.up_ways

    def _outlines(self, evaluations: Sequence[Evaluation]) -> tuple[RouteTable, list[_Outline]]:
        """A table of some plans' routes, and the outline of each plan on it."""
        numbers: dict[Route, int] = {}

        def numbered(plan: Evaluation) -> _Outline:
            return tuple(
                (numbers.setdefault(route, len(numbers)), frequency, cars)
                for route, frequency, cars in outline_of(plan)
            )

        outlines = list(map(numbered, evaluations))
        return RouteTable(self.scenario, list(numbers)), outlines

    def _baseline_loads(self, assigner: Assigner) -> Floats:
        network = self.scenario.network
        table, plan = self.given_baseline
        running = Plans._make(part[:, plan.frequencies[0] > 0] for part in plan)
        totals = np.zeros((2, len(network.sections)))
        for number, own in zip(running.routes[0], assigner.passengers(table, running), strict=True):
            route = table.routes[number]
            ways = np.array(route.ways(network))
            totals[[ways, 1 - ways], route.sections] += own
        return totals

    def _checked(
        self, limits: NetworkLimits, plan: Plans, scores: NetworkScores | None = None
    ) -> Evaluation:
        scores = scores or self.scorer.score(limits.table, plan)
        (found,) = self._evaluations(limits.table, plan, scores)
        loads: list[ServiceLoads] = []
        value = None
        if scores.by_value.max() > self.scenario.operation.max_load_factor:  # or none is needed
            loads, *by_value = self._loads_by_demand(found)
            if spread := self.scenario.spread:
                number = deciding_value(_highest(by_value), spread.excused)
                loads = by_value[number]
                value = spread.values[number]
        broken = violations(limits, plan, found, loads, value, self.up_ways)
        return replace(found, violations=broken)

    def _priced(self, plan: Evaluation) -> Evaluation:
        """A trip that is stranded saves no time, and one that gets a way loses none."""
        costs = self.scenario.costs
        if costs and (plan.stranded_trips or self._baseline_scores.stranded_trips.any()):
            return replace(plan, time_value=costs.passenger_hour * self.saved_h(plan))
        return plan

    def _evaluations(
        self, table: RouteTable, plans: Plans, scores: NetworkScores
    ) -> list[Evaluation]:
        keys = _FIGURES + (CROWDING if self.scenario.crowding else ())
        figures = {key: getattr(scores, key) for key in keys}
        figures["max_load_factor"] = scores.load_factors.max(axis=1)
        if spread := self.scenario.spread:
            figures["held_load_factor"] = required_loads(scores.by_value, spread.excused).max(
                axis=0
            )
        figures["train_km"] = 2 * (table.length_km[plans.routes] * plans.frequencies).sum(axis=1)
        figures["score"] = self.ranking.score(self.ranking.figures(scores))
        figures |= money(self.scenario.costs, figures, scores.fleet_trains, self.baseline_time_h)

        @cache  # a front has each many times over
        def route(number: int) -> Route:
            return self.names.named(table.routes[number])

        @cache
        def service(number: int, frequency: int, cars: int) -> Service:
            return Service.on(route(number), frequency, cars)

        trips = self.trip_counts["kept"]
        found = []
        for n, values in enumerate(by_plan(figures)):
            running = plans.frequencies[n] > 0
            numbers, frequencies, cars = (part[n, running].tolist() for part in plans)
            evaluation = Evaluation(
                plan=tuple(map(service, numbers, frequencies, cars)),
                **values,
                trains=tuple(scores.trains[n, running].tolist()),
                demand_basis=self.scenario.demand.basis,
                trips=trips,
                has_closure=bool(self.scenario.closed),
                has_stop_min=bool(self.scenario.operation.stop_min),
                routes=tuple(map(route, numbers)),
                load_factors=tuple(scores.load_factors[n, running].tolist()),
            )
            found.append(evaluation)
        return found


def _as_batch(services: Sequence[tuple[int, int, int]]) -> Plans:
    """One plan, from the route, frequency and cars of each service."""
    return Plans._make(np.transpose(services)[:, None])


def _highest(by_value: Sequence[Sequence[ServiceLoads]]) -> Floats:
    """The highest load factor of all the services, for each value."""
    return np.array([max((one.load_factors.max() for one in own), default=0) for own in by_value])
