"""The evaluator of the paper's model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE, USUAL_KEYS, USUAL_OBJECTIVES, Objective
from throughrun_moo.domain.plans.evaluation import Evaluation, SecondOpinion
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.plans.services import through_name
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.domain.track.routes import Route, extra_route, own_route
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.paper.assignment import Assignment
from throughrun_moo.models.paper.limits import PaperLimits
from throughrun_moo.models.paper.passengers import JourneyTimer, highest_loads, load_profile
from throughrun_moo.models.paper.scoring import FREQUENCIES, PaperScorer, shares
from throughrun_moo.models.paper.second_opinion import second_opinion
from throughrun_moo.scoring.evaluator import (
    Evaluator,
    Journeys,
    LoadSums,
    Scored,
    ServiceLoads,
    by_plan,
    quickest_riding_h,
    ranking_for,
)
from throughrun_moo.scoring.money import money
from throughrun_moo.scoring.strategies import Strategies


class PaperEvaluator(Evaluator):
    """The three-service kernel, with its limits and its baseline."""

    credit = "The model follows Wei et al. (2023), DOI 10.11918/202110112."

    def __init__(self, scenario: Scenario, front: Sequence[Objective] = USUAL_OBJECTIVES) -> None:
        self.scenario = scenario
        self.scorer = PaperScorer(scenario)
        self.limits = PaperLimits(self.scorer)
        self.limit_count = self.limits.count
        self._least_riding_h = quickest_riding_h(scenario)
        self._routes: dict[tuple[str, str] | None, tuple[Route, ...]] = {}
        stated = scenario.baseline
        self.baseline_row = self.row(stated) if stated else _derived_baseline(self.scorer)
        baseline_scores = self.scorer.score(self.baseline_row[None])
        self.ranking = ranking_for(scenario, baseline_scores, front)

    @classmethod
    def section_loads_of(cls, scenario: Scenario) -> Floats:
        """They are the same in every plan, so no baseline is needed."""
        return Assignment(scenario.pair, scenario.demand.trips).total_loads

    @property
    def trip_counts(self) -> dict[str, float]:
        """With the trips that cross the junction."""
        return super().trip_counts | {"crossing": self.scorer.assignment.crossing_trips}

    def row(self, plan: AnyPlan) -> Ints:
        """A plan as the searches hold it."""
        if not isinstance(plan, Plan):
            plan = Plan.from_services(self.scenario.pair, list(plan))
        return self.scorer.row(plan)

    def score(self, rows: Ints) -> Scored:
        """Equations 9 to 12, and the excess over each limit."""
        scores = self.scorer.score(rows)
        objectives = np.column_stack(self.ranking.figures(scores))
        return Scored(objectives, np.column_stack(self.limits.excess(scores)))

    def baseline(self) -> Evaluation:
        """The stated or derived independent operation, with each limit that it breaks."""
        return self.evaluate_row(self.baseline_row)

    def evaluate(self, plan: AnyPlan) -> Evaluation:
        """A given plan, with each limit that it breaks."""
        return self.evaluate_row(self.row(plan))

    def evaluate_row(self, row: Ints) -> Evaluation:
        """The plan in a row, with each limit that it breaks."""
        (found,) = self.evaluate_feasible(row[None])
        return replace(found, violations=self.limits.violations(row, found))

    def evaluate_feasible(self, rows: Ints) -> list[Evaluation]:
        """The figures of many plans, without a check of the limits."""
        scores = self.scorer.score(rows)
        flows = scores.flows
        train_km = 2 * self.scorer.length_km[:, flows.route] * flows.frequencies
        load_factors = self.scorer.mean_load_factors(scores)
        figures = {
            "wait_h": flows.wait_h,
            "transfer_h": flows.transfer_h,
            **{key: getattr(scores, key) for key in USUAL_KEYS},
            "max_load_factor": load_factors.max(axis=0),
            "score": self.ranking.score(self.ranking.figures(scores)),
            "train_km": train_km.sum(axis=0),
            "journey_h": scores.time_h + self._least_riding_h,
        }
        if self.scenario.spread:
            figures["held_load_factor"] = self.limits.required_loads(scores).max(axis=0)
        figures |= money(self.scenario.costs, figures, scores.fleet_trains, self.baseline_time_h)
        columns = zip(
            self.scorer.plans(rows),
            by_plan(figures),
            flows.trains.T.tolist(),
            load_factors.T.tolist(),
            strict=True,
        )
        trips = self.trip_counts["kept"]
        return [
            Evaluation(
                plan=plan,
                **values,
                trains=tuple(trains),
                demand_basis=self.scenario.demand.basis,
                trips=trips,
                routes=self._routes_of(plan.through),
                load_factors=tuple(loads),
            )
            for plan, values, trains, loads in columns
        ]

    def second_opinion(self, evaluation: Evaluation) -> SecondOpinion:
        """How a plan fares if passengers take their quickest way, and not the paper's rule."""
        return second_opinion(self.scenario, evaluation)

    def loads(self, evaluation: Evaluation) -> list[ServiceLoads]:
        """The passengers on each service, in the order of its own route."""
        profile = load_profile(self.scorer, self.row(evaluation.plan))
        found = []
        for number, service in enumerate(evaluation.services):
            ways = np.array(service.route.ways(self.scenario.network))
            passengers = profile.passengers[number][[ways, 1 - ways], service.route.sections]
            capacity = self.scenario.operation.rules[number].car_capacity
            found.append(ServiceLoads(passengers, service.frequency * service.cars * capacity))
        return found

    def highest_loads(self, evaluation: Evaluation) -> Floats:
        """A plan's highest η on each value of the demand's `spread`."""
        return highest_loads(self.scorer, self.row(evaluation.plan))

    def load_sums(self, evaluations: Sequence[Evaluation]) -> LoadSums:
        """One table for each through route, whose terms are the factors of 1, a and b."""
        rows = self.rows_of(evaluations)
        numbers: dict[tuple[str, str] | None, int] = {}
        tables: list[list[Floats]] = []
        table_numbers = []
        for evaluation, row in zip(evaluations, rows, strict=True):
            through = evaluation.paper_plan.through
            if through not in numbers:
                numbers[through] = len(tables)
                tables.append(self._load_terms(row, evaluation.routes))
            table_numbers.append(numbers[through])
        weights = np.column_stack([np.ones(len(rows)), *shares(rows[:, FREQUENCIES].T)])
        size = sum(terms.size for table in tables for terms in table)
        return LoadSums(lambda: tables, size, table_numbers, weights)

    def journeys(self, evaluations: Sequence[Evaluation]) -> Iterator[Journeys]:
        """Those of each plan in turn, by the classes of trip in equations 7 and 8."""
        return map(JourneyTimer(self.scorer).journeys, self.rows_of(evaluations))

    def strategies(self, evaluation: Evaluation) -> Strategies:
        """The paper's rule, on the plan's routes."""
        from throughrun_moo.models.paper.strategies import strategies_of  # it loads pandas

        return strategies_of(self.scenario, evaluation.routes)

    def rows_of(self, evaluations: Sequence[Evaluation]) -> Ints:
        """A row for each evaluation's plan."""
        return np.array([self.row(evaluation.plan) for evaluation in evaluations])

    @property
    def section_loads(self) -> Floats:
        """(direction, section): all passengers, whatever the plan."""
        return self.scorer.assignment.total_loads

    @property
    def up_ways(self) -> Ints:
        """All 0, because a `LinePair` holds each line in its up direction."""
        return np.zeros(len(self.scenario.network.sections), dtype=np.int64)

    def _load_terms(self, row: Ints, routes: Sequence[Route]) -> list[Floats]:
        terms = self.scorer.riders(row).loads[0]
        found = []
        for number, route in enumerate(routes):
            ways = np.array(route.ways(self.scenario.network))
            passengers = terms[:, number][:, [ways, 1 - ways], route.sections]
            found.append(passengers / self.scenario.operation.rules[number].car_capacity)
        return found

    def _routes_of(self, through: tuple[str, str] | None) -> tuple[Route, ...]:
        if through not in self._routes:
            pair = self.scenario.pair
            routes = [own_route(pair, line) for line in pair.lines]
            if through:
                sections = pair.through_sections(*through)
                routes.append(extra_route(pair, through_name(pair), through[0], sections))
            self._routes[through] = tuple(routes)
        return self._routes[through]


def _derived_baseline(scorer: PaperScorer) -> Ints:
    """Each line's longest trains, as seldom as its minimum frequency and the load limit allow."""
    operation = scorer.scenario.operation
    cars = [max(rules.formations) for rules in operation.rules[:2]]
    one_train = scorer.score(np.array([[1, 1, 0, -1, -1, *cars, 0]]))
    # Without through trains η is inversely proportional to f, so one train's η tells how many.
    limit = scorer.scenario.baseline_load_factor + TOLERANCE
    needed = np.ceil(scorer.mean_load_factors(one_train).ravel() / limit)
    frequencies = [max(int(needed[i]), operation.rules[i].min_frequency) for i in (0, 1)]
    return np.array([*frequencies, 0, -1, -1, *cars, 0])
