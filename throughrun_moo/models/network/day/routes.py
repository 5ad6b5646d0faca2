"""The search for a day's set of routes, where there are too many to try them all.

One period proposes sets, by random moves from its plan in a good day. They then *race*: each is
carried over to all periods, the best few get rounds of tuning, and the winner gets more.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.day.tuning import (
    INFEASIBLE,
    RouteSet,
    Tuner,
    route_set,
    transplanted,
)
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.solver import NetworkSolver
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.day.assembly import DayChoice, DayOutcome
from throughrun_moo.search.day.options import joined
from throughrun_moo.search.settings import Evolution, Restriction, SearchSettings
from throughrun_moo.search.stopping import StopRule

_EVALUATIONS = (22_000, 6_000)  # for any day, and more for each period
_SEED_SHARE = 0.07  # of the budget, for the hourly search of each of a few periods
_OWN_SHARE = 0.25  # at most, for the day without extra services
_RACE_SHARE = 0.75  # after which the best sets are tuned in full, one after another
_TUNING_SHARE = 0.92  # after which only the steady day is tuned
_STEADY_SHARE = 1.1
_LEAST_BREADTH = 0.2
_ENTRANTS = 48
_HEATS = (6, 2)  # how many sets get each further round of narrow moves
_FINALISTS = 2  # sets on which the steady day is tuned
_PROPOSING_MOVES = 2_000
_WEAR = 0.002  # of the score
_PROMISING_SHARE = 0.2
_NEAR_CAP = 0.9  # a period with so much of the day's fleet shares the price of the cars


def typical_periods(evaluators: Sequence[Evaluator]) -> list[int]:
    """The busiest period of each half of the day, and a middling one."""
    trips = np.array([one.scenario.demand.trips.sum() for one in evaluators])
    halves = filter(len, np.array_split(np.arange(len(trips)), 2))
    busiest = [int(half[trips[half].argmax()]) for half in halves]
    middling = int(np.argsort(trips)[len(trips) // 2])
    return [period for period in dict.fromkeys([*busiest, middling]) if trips[period]]


class RouteSearch:
    """The same seed gives the same days, whichever of the steady and the unsteady is asked for.

    Args:
        tuner: Scores the plans of each period.
        settings: What is asked.
        rule: May end the search, once it has a feasible day.
    """

    def __init__(self, tuner: Tuner, settings: SearchSettings, rule: StopRule) -> None:
        self._tuner = tuner
        self._settings = settings
        self._rule = rule
        self._random = np.random.default_rng(settings.seed)
        fixed, each = _EVALUATIONS
        self._usual_budget = fixed + each * len(tuner.scorers)
        self._budget = settings.evolution.evaluations or self._usual_budget
        self._breadth = min(max(self._budget / self._usual_budget, _LEAST_BREADTH), 1)
        """Scales each race to a small budget."""
        self._elsewhere = 0  # the assignments of hourly searches
        self._tuned: dict[RouteSet, float] = {}
        """The sets that have had moves of their own, each with the cost that it then had."""
        self._entered: set[RouteSet] = set()
        self._proposers: list[tuple[RouteSet, int]] = []

    def run(self) -> DayOutcome:
        """The best days that it finds. They may break limits, if it found none that keeps them."""
        tuner = self._tuner
        baselines = np.array([scorer.evaluator.baseline_row for scorer in tuner.scorers])
        spaces = (scorer.space for scorer in tuner.scorers)
        pairs = zip(spaces, baselines, strict=True)
        tuner.enter([np.vstack([space.ranges.least(), space.starts(row)]) for space, row in pairs])
        self._note(())
        self._note(self._routes_of(baselines))
        with self._rule.keeping_best(self._has_feasible_day):
            self._search()
            self._rule.timed_out |= tuner.is_held_back
        return DayOutcome(
            independent=tuner.settled(lambda: tuner.day(())),
            steady=tuner.settled(lambda: self._best(self._settings.steady_spans)),
            unsteady=tuner.settled(lambda: self._best(None)),
            free=None,
            evaluations=self._spent,
            is_proven=False,
            is_seeded=True,
        )

    def _search(self) -> None:
        has_candidates = len(self._tuner.scorers[0].space.ranges.candidates) > 0
        self._tune((), share=_OWN_SHARE if has_candidates else 1)
        if has_candidates:
            for period in typical_periods([one.evaluator for one in self._tuner.scorers]):
                if self._may_go_on(_RACE_SHARE):
                    self._race(self._seeded(period))
            while self._may_go_on(_RACE_SHARE) and (proposer := self._next_proposer()):
                self._race(self._proposed(*proposer))
        ranked = sorted(sorted(self._entered | {*self._tuned}), key=self._tuner.cost)
        self._note(ranked[0])
        for routes in ranked:
            self._tune(routes)
        for routes in sorted(self._tuned, key=self._steady_cost)[:_FINALISTS]:
            self._tune(routes, self._settings.steady_spans, share=_STEADY_SHARE)

    @property
    def _spent(self) -> int:
        return self._tuner.assignments + self._elsewhere

    def _may_go_on(self, share: float = _TUNING_SHARE) -> bool:
        """Whether there is time left, and less than this share of the budget is spent.

        While no day is feasible, a budget below the usual one does not count.
        """
        self._rule.report(self._spent / self._budget)
        is_wanting = min(self._tuned.values()) >= INFEASIBLE
        budget = max(self._budget, self._usual_budget) if is_wanting else self._budget
        return not self._rule.must_stop() and self._spent < share * budget

    def _has_feasible_day(self) -> bool:
        best = self._best(None)
        return best is not None and best.cost < INFEASIBLE

    def _seeded(self, period: int) -> list[RouteSet]:
        """The routes of the best plans that a brief hourly search finds for a period."""
        scorer = self._tuner.scorers[period]
        restriction = Restriction(formations=self._settings.restriction.formations)
        solver = NetworkSolver(scorer.evaluator, restriction)
        evolution = Evolution(evaluations=1 + int(_SEED_SHARE * self._budget))
        brief = SearchSettings(seed=int(self._random.integers(2**31)), evolution=evolution)
        with suppress(NoFeasiblePlanError):
            solver.evolve(brief, self._rule, share_of_work=0)
        self._rule.pass_on_interrupt()
        archive = solver.archive
        assert archive is not None
        self._elsewhere += archive.evaluations
        return self._entrants(archive.leading(archive.count), (), period)

    def _next_proposer(self) -> tuple[RouteSet, int] | None:
        """A set and one of its periods. A set falls behind for every proposal from one like it."""

        def worn_cost(routes: RouteSet) -> float:
            shares = (
                len({*routes} & {*other}) / max(len(routes), 1) for other, _ in self._proposers
            )
            return self._tuned[routes] + _WEAR * sum(share**2 for share in shares)

        for routes in sorted(self._tuned, key=worn_cost):
            costs = self._tuner.guide(routes).options.costs
            periods = [n for n in range(len(costs)) if (routes, n) not in self._proposers]
            if periods:
                chances = costs[periods] / costs[periods].sum()
                self._proposers.append((routes, int(self._random.choice(periods, p=chances))))
                return self._proposers[-1]
        return None

    def _proposed(self, routes: RouteSet, period: int) -> list[RouteSet]:
        """The sets that suit one period best, of those a move from its plan on `routes`."""
        tuner = self._tuner
        day = tuner.guide(routes).options
        parents = np.tile(day.rows[period], (int(self._breadth * _PROPOSING_MOVES), 1))
        moved = tuner.moves[period].at_random(parents, self._random)
        if not (found := tuner.scorers[period].explore(moved, _PROMISING_SHARE, self._rule)):
            return []
        options = joined(found).reduced(same_formations=False)
        is_near_cap = day.fleets >= _NEAR_CAP * day.fleets.max()
        peak_factors = tuner.rules.peak_factors * is_near_cap[period] / is_near_cap.sum()
        order = np.argsort(options.costs + options.peaks @ peak_factors, kind="stable")
        tuner.pool.add(found)
        return self._entrants(options.rows[order], routes, period)

    def _entrants(self, rows: Ints, routes: RouteSet, period: int) -> list[RouteSet]:
        """The first new sets of some plans, which are then carried over to every period.

        Args:
            rows: Plans for one period, from the best.
            routes: The set that they were made from. Routes that the period left idle stay in it.
            period: Its number.
        """
        tuner = self._tuner
        day = tuner.guide(routes).options
        places = day.routes.shape[1]
        idle = [route for route in routes if route not in day.routes[period]]
        donors: dict[RouteSet, int] = {}
        for position, numbers in enumerate(Plans.of(rows).routes[:, -places:].tolist()):
            own = route_set(numbers)
            kept = [route for route in idle if route not in own][: places - len(own)]
            if (proposal := route_set([*own, *kept])) not in self._entered:
                donors.setdefault(proposal, position)
            if len(donors) >= self._breadth * _ENTRANTS:
                break
        self._entered.update(donors)
        chosen = rows[list(donors.values())]
        tuner.enter([transplanted(chosen, day.rows[period], row) for row in day.rows])
        return list(donors)

    def _race(self, entrants: list[RouteSet]) -> None:
        tuner = self._tuner
        for places in _HEATS:
            entrants = sorted(entrants, key=tuner.cost)[:places]
            for routes in entrants:
                if self._may_go_on():
                    tuner.step(routes, narrow=True)
                self._note(routes)
        if entrants:
            self._tune(min(entrants, key=tuner.cost), widely=False)

    def _tune(
        self,
        routes: RouteSet,
        spans: int | None = None,
        *,
        share: float = _TUNING_SHARE,
        widely: bool = True,
    ) -> None:
        """Make narrow moves until none helps; then a round of all moves, and so on."""
        step = self._tuner.step
        while self._may_go_on(share) and (
            step(routes, spans, narrow=True) or (widely and step(routes, spans, narrow=False))
        ):
            self._note(routes)

    def _note(self, routes: RouteSet) -> None:
        self._tuned[routes] = self._tuner.cost(routes)

    def _steady_cost(self, routes: RouteSet) -> float:
        day = self._tuner.day(routes, self._settings.steady_spans)
        return day.cost if day else np.inf

    def _best(self, spans: int | None) -> DayChoice | None:
        days = filter(None, (self._tuner.day(routes, spans) for routes in self._tuned))
        return min(days, key=lambda day: day.cost, default=None)

    def _routes_of(self, rows: Ints) -> RouteSet:
        """The extra routes that some plans run, as far as a day has places for them."""
        ranges = self._tuner.scorers[0].space.ranges
        routes = Plans.of(ranges.clip(rows)).routes[:, ranges.permanent :]
        return route_set(routes.ravel().tolist())[: routes.shape[1]]
