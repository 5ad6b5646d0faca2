"""The objectives T, U, S and W, for one plan or for millions.

Arrays of plans are *rows* of (f1, f2, f3, n0, n1, m1, m2, m3), where n0 and n1 count along each
line's turn-backs. Scoring has two stages, because passengers do not care about formations:
`flows` needs a route and frequencies, and `scores` adds the cars. Both broadcast.

Equation numbers are those of Wei et al. (2023).
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.paper.assignment import Assignment, Riders
from throughrun_moo.models.paper.route_tables import busiest_across, route_tables
from throughrun_moo.scoring.spread import least_required

FREQUENCIES = slice(0, 3)
"""The columns of a row that hold f1, f2 and f3."""
TURNBACKS = slice(3, 5)
"""Those of n0 and n1."""
CARS = slice(5, 8)
"""Those of m1, m2 and m3."""
ROW_WIDTH = CARS.stop
APART = -1
"""The route of independent operation."""
_NO_IMBALANCE = 1e-13  # below this is rounding


@dataclass(frozen=True)
class PaperFlows:
    """What follows from routes and frequencies. The plan is the last axis."""

    route: Ints
    frequencies: Ints
    """(service, plan), and so are `trains` and `busiest`."""
    trains: Ints
    by_value: Floats
    """(value, service, plan): those on the service's fullest section, of `PaperScorer.limited`."""
    busiest: Floats
    """The `least_required` of those. With one value, it is that value's."""
    wait_h: Floats
    """T1, equation 7."""
    transfer_h: Floats
    """T2, equation 8."""
    passenger_km: Floats
    """(service, direction, plan): Σ l p over the service's sections."""
    squared_km: Floats
    """(service, plan): Σ l p² over its sections and both directions."""

    def where(self, keep: Bools) -> "PaperFlows":
        """Some of the plans, of flows that are all on one route."""
        arrays = {k: v.compress(keep, axis=-1) for k, v in vars(self).items() if k != "route"}
        return PaperFlows(route=self.route, **arrays)


@dataclass(frozen=True)
class PaperScores:
    """The figures of plans, under the keys of the objectives. The arrays broadcast."""

    flows: PaperFlows
    time_h: Floats
    """T, equation 9."""
    imbalance: Floats
    """U, equation 10."""
    car_km: Floats
    """S, equation 11."""
    fleet_cars: Ints
    """W, equation 12."""
    load_factors: tuple[Floats, ...]
    """The highest η of services A, B and through (equation 5), with the flows' `busiest`."""
    per_place: tuple[Floats, ...]
    """What one passenger an hour adds to each service's η."""

    @property
    def fleet_trains(self) -> Ints:
        """In service, on all services together."""
        return np.asarray(self.flows.trains.sum(axis=0))


def shares(frequencies: Ints) -> tuple[Floats, Floats]:
    """a and b: the through trains' share of all trains on the shared track (equation 1)."""
    f1, f2, f3 = frequencies
    return f3 / (f1 + f3), f3 / (f2 + f3)


def mean_waits(frequencies: Ints) -> Floats:
    """Half the headway, in hours, for the five kinds of boarding in `Riders` (equation 7)."""
    f1, f2, f3 = frequencies
    trains: Ints = np.array([f1, f2, np.maximum(f3, 1), f1 + f3, f2 + f3])
    return 0.5 / trains


def at_shares(terms: Floats, a: Floats, b: Floats) -> Floats:
    """The value of counts that are held as the factors of 1, a and b."""
    total: Floats = terms[0] + a * terms[1] + b * terms[2]
    return total


class PaperScorer:
    """A scenario, prepared for scoring."""

    def __init__(self, scenario: Scenario) -> None:
        self.assignment = Assignment(scenario.pair, scenario.demand.trips)
        self.tables = route_tables(scenario.pair, self.assignment)
        self.scenario = scenario
        network = scenario.pair
        self.excused = scenario.demand.excused
        self.spread = [Assignment(network, trips) for trips in scenario.demand.spread_trips]
        """For each value that the demand is the mean of."""
        self.limited: Floats = self.tables.busiest[:, None]
        """(term, value, service, candidate, route): the loads that the limit is on.

        Unless some are excused, all the values count as one.
        """
        if self.spread:
            self.limited = busiest_across(network, self.spread, apart=self.excused > 0)
        operation = scenario.operation
        speeds = zip(network.lines, operation.speeds_kmh, strict=True)
        hours = np.concatenate([line.section_hours(speed) for line, speed in speeds])
        turning_h = np.array([[sum(rules.turnback_min) / 60] for rules in operation.rules])
        self.length_km: Floats = network.section_km @ self.tables.served
        """(service, route): L, equations 2 to 4."""
        self.cycle_h: Floats = 2 * hours @ self.tables.served + turning_h
        """(service, route): there and back, with both turn-backs; 2 (L/v + θ) in equation 12."""

    def with_limits_of(self, scenario: Scenario) -> "PaperScorer":
        """This scorer, for a scenario that differs in its limits alone."""
        scorer = copy.copy(self)
        scorer.scenario = scenario
        return scorer

    def score(self, rows: Ints) -> PaperScores:
        """The objectives of a plain list of plans."""
        flows = self.flows(self.routes(rows), rows[:, FREQUENCIES].T)
        return self.scores(flows, list(rows[:, CARS].T))

    def flows(self, route: Ints, frequencies: Ints) -> PaperFlows:
        """The first stage of scoring. It reads the route tables, and never the demand matrix.

        Args:
            route: One for each plan, or one for all.
            frequencies: (service, plan).
        """
        tables = self.tables
        a, b = shares(frequencies)
        transfers = np.maximum(at_shares(tables.transfers[:, route], a, b), 0)
        by_value = _fullest(self.limited[..., route], a, b)
        return PaperFlows(
            route=route,
            frequencies=frequencies,
            trains=self.trains(route, frequencies),
            by_value=by_value,
            busiest=least_required(by_value, self.excused),
            wait_h=(tables.boardings[:, route] * mean_waits(frequencies)).sum(axis=0),
            transfer_h=transfers * (self.scenario.operation.transfer_min / 60),
            passenger_km=at_shares(tables.passenger_km[..., route], a, b),
            squared_km=at_shares(at_shares(tables.squared_km[..., route], a, b), a, b),
        )

    def trains(self, route: Ints, frequencies: Ints) -> Ints:
        """(service, plan): the trains in service of equation 12. The arguments are `flows`'s."""
        return np.asarray(np.ceil(self.cycle_h[:, route] * frequencies - TOLERANCE), np.int64)

    def scores(self, flows: PaperFlows, cars: Sequence[Ints]) -> PaperScores:
        """The second stage of scoring.

        Args:
            flows: From the first stage.
            cars: m1, m2 and m3. Each may add leading axes, to score every combination.
        """
        length_km = self.length_km[:, flows.route]
        per_place = [1 / self.places(i, flows.frequencies[i], cars[i]) for i in range(3)]
        trains = flows.trains
        return PaperScores(
            flows=flows,
            time_h=flows.wait_h + flows.transfer_h,
            imbalance=_imbalance(flows, per_place, length_km.sum(axis=0)),
            car_km=_over_services(2 * length_km * flows.frequencies, cars),
            fleet_cars=trains[0] * cars[0] + trains[1] * cars[1] + trains[2] * cars[2],
            load_factors=tuple(flows.busiest[i] * per_place[i] for i in range(3)),
            per_place=tuple(per_place),
        )

    def mean_load_factors(self, scores: PaperScores) -> Floats:
        """(service, plan): a plain list of plans' highest η on the scenario's own demand."""
        flows = scores.flows
        loads = at_shares(self.tables.busiest[..., flows.route], *shares(flows.frequencies))
        return np.asarray(loads.max(axis=1) * np.array(scores.per_place))

    def places(self, service: int, frequency: Ints, cars: Ints | int) -> Floats:
        """f m C in equation 5: the passengers an hour that fill a service. It is never 0."""
        capacity = float(self.scenario.operation.rules[service].car_capacity)
        return np.asarray(np.maximum(frequency * cars, 1) * capacity)

    def routes(self, rows: Ints) -> Ints:
        """The number of each row's through route in `tables`, or `APART`."""
        n0, n1 = rows[:, TURNBACKS].T
        *_, f3 = rows[:, FREQUENCIES].T
        route = n0 * len(self.scenario.pair.turnbacks[1]) + n1
        return np.where(f3 > 0, route, APART)

    def riders(self, row: Ints, value: int | None = None) -> Riders:
        """The passengers of one plan's through route, as the only route of the arrays.

        They are those of the scenario's own demand, or of the `value` with this number in `spread`.
        """
        n0, n1 = row[TURNBACKS]
        assignment = self.assignment if value is None else self.spread[value]
        return assignment.riders(n0, [n1])

    def row(self, plan: Plan) -> Ints:
        """A plan as a row. Without a through service, n0 and n1 are -1."""
        network = self.scenario.pair
        ends = [-1, -1]
        if plan.through:
            route = network.through_route(*plan.through)
            ends = [names.index(end) for names, end in zip(network.turnbacks, route, strict=True)]
        return np.array([*plan.frequencies, *ends, *plan.cars])

    def plans(self, rows: Ints) -> list[Plan]:
        """Rows as plans."""
        on_a, on_b = ((*names, None) for names in self.scenario.pair.turnbacks)
        return [
            Plan(f1, f2, f3, on_a[n0], on_b[n1], m1, m2, m3)
            for f1, f2, f3, n0, n1, m1, m2, m3 in rows.tolist()
        ]


def _fullest(loads: Floats, a: Floats, b: Floats) -> Floats:
    """(value, service, plan): the highest `at_shares` of some routes' `limited` loads."""
    if loads.shape[-1] > 1:
        return np.asarray(at_shares(loads, a, b).max(axis=2))
    # On one route for all plans, the same is one product of matrices.
    terms = np.array([np.ones(len(a)), a, b])
    return np.asarray(np.tensordot(loads[..., 0], terms, (0, 0)).max(axis=2))


def _imbalance(flows: PaperFlows, per_place: Sequence[Floats], total_km: Floats) -> Floats:
    """U, without a sum over sections.

    Equation 10 is Σ l (η - mean)² / Σ L in each direction, with the mean of equation 6. That
    equals the mean of η² less the square of the mean of η. A service's η is p / (f m C) on all
    its sections, so these two means need only its Σ l p² and Σ l p.
    """
    imbalance = _over_services(flows.squared_km / total_km, [p * p for p in per_place])
    for passenger_km in flows.passenger_km.swapaxes(0, 1):  # each direction's
        imbalance -= _over_services(passenger_km / total_km, per_place) ** 2
    return np.where(imbalance > _NO_IMBALANCE, imbalance, 0)


def _over_services(values: Floats, factors: Sequence[Floats | Ints]) -> Floats:
    """Σ value × factor. It is written out because each service's factor has axes of its own."""
    total: Floats = values[0] * factors[0] + values[1] * factors[1] + values[2] * factors[2]
    return total
