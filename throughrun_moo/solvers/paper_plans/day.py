"""The best whole day on one through route, proven.

Only the route and the fleet tie the periods together, and with `same_formations` the formations
too. So for each route, one sweep tabulates each period's least cost under every cap on the fleet.
The tables add up, and the cap with the least sum wins.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.day import DayPlan, DayResult
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS, OBJECTIVES
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Progress, Restriction
from throughrun_moo.model.day import DayEvaluator
from throughrun_moo.model.paper_rule.scoring import APART, Model
from throughrun_moo.solvers.paper_plans.diagnosis import day_question, require_feasible_day
from throughrun_moo.solvers.paper_plans.exact import MAX_PLANS
from throughrun_moo.solvers.paper_plans.space import PaperSpace
from throughrun_moo.solvers.paper_plans.sweep import Block, Sweep

_TIE_WEIGHT = 1e-11  # on every objective, so that a zero weight never picks a dominated plan
_MOST_TABLE_CELLS = 10_000_000
_FLEET = OBJECTIVE_KEYS.index("fleet_cars")


def solve_day(
    scenario: Scenario,
    weights: Iterable[float] | None = None,
    *,
    same_formations: bool = False,
    restriction: Restriction | None = None,
    progress: Progress | None = None,
) -> DayResult:
    """One pair of turn-backs for the day, and frequencies and formations for each period.

    A period may run no through trains.

    Args:
        scenario: One of the paper's model, with periods.
        weights: For time, imbalance, car-km and fleet, in place of the scenario's.
        same_formations: Whether each service keeps one train length all day.
        restriction: Narrows the formations, or fixes the through route.
        progress: Hears the share of the search that is done.
    """
    scenario = scenario.with_weights(weights)
    restriction = restriction or Restriction()
    search = _DaySearch(scenario, restriction, same_formations)
    apart = search.table(APART)
    # Any route may also go unused, so running apart all day is the first to beat.
    best = independent = search.choose(apart, APART)
    free = apart.copy()
    free_routes = np.full(apart.shape, APART)
    for done, route in enumerate(search.routes, start=1):
        table = search.table(route)
        better = table < free
        free[better] = table[better]
        free_routes[better] = route
        if route in search.allowed_routes:
            routes = np.where(table < apart, route, APART)
            choice = search.choose(np.minimum(table, apart), routes)
            best = min(best, choice, key=lambda one: one.cost)
        if progress:
            progress(done / len(search.routes))
    if best.cost == np.inf:
        raise NoFeasiblePlanError(
            f"{scenario.source}: each period has a feasible plan, but no one set of "
            "formations suits them all. Let formations change during the day."
        )
    day = search.day(best)
    periods = zip(search.evaluator.evaluators, day.plans, strict=True)
    return DayResult(
        scenario=scenario,
        best=day,
        baseline=search.evaluator.day(search.evaluator.baselines),
        free=search.day(search.choose(free, free_routes)),
        best_independent=search.day(independent) if independent.cost < np.inf else None,
        same_formations=same_formations,
        restriction=restriction,
        evaluations=search.size,
        best_route=tuple(evaluator.second_opinion(plan) for evaluator, plan in periods),
    )


@dataclass(frozen=True)
class _Choice:
    """A cell of each period's table, and the day's cost with them."""

    cost: float
    routes: Sequence[int]
    """For each period."""
    formation: int
    cap: int


@dataclass(frozen=True)
class _Size:
    """How large the search of a day is."""

    plans: int
    formations: tuple[int, ...]
    """How many of each service's formations a table tells apart."""
    caps: int
    periods: int

    @classmethod
    def of(
        cls, models: Sequence[Model], restriction: Restriction, same_formations: bool
    ) -> "_Size":
        """The size for a model of each period, over every through route."""
        scenario = models[0].scenario
        space = PaperSpace(scenario, replace(restriction, through=None))
        apart = PaperSpace(scenario, restriction, through=False)
        longest = np.array([choices[-1] for choices in space.formations])
        most_trains = np.ceil(models[0].cycle_h.max(axis=1) * space.line_max.max())
        return cls(
            plans=(space.size + apart.size) * len(models),
            formations=tuple(map(len, space.formations)) if same_formations else (1, 1, 1),
            caps=int(most_trains @ longest) + 1,
            periods=len(models),
        )

    @property
    def is_tractable(self) -> bool:
        """Whether both the sweeps and the tables are small enough."""
        cells = self.periods * math.prod(self.formations) * self.caps
        return self.plans <= MAX_PLANS and cells <= _MOST_TABLE_CELLS


def _narrowing(models: Sequence[Model], restriction: Restriction) -> str:
    """Advice on a day that is too large. It names a formation only if that gives a result."""
    through_formations = PaperSpace(models[0].scenario, restriction).formations[2]
    for cars in reversed(through_formations.tolist()):
        narrowed = replace(restriction, formations=[cars])
        is_tractable = _Size.of(models, narrowed, same_formations=False).is_tractable
        if is_tractable and day_question(models, narrowed).answer():
            return f"Narrow it with `day --formations {cars}`, or use fewer periods or turn-backs."
    return "Use fewer periods or turn-backs, or a narrower range of frequencies."


class _DaySearch:
    """A *table* is (period, formation, cap). All formations count as one unless they are kept."""

    def __init__(self, scenario: Scenario, restriction: Restriction, same_formations: bool) -> None:
        self.evaluator = evaluator = DayEvaluator(scenario)
        # A fixed route is still compared with a free choice, so every route is swept.
        space = PaperSpace(scenario, replace(restriction, through=None))
        self.allowed_routes = set(PaperSpace(scenario, restriction).routes.tolist())
        if restriction.given().keys() - {"formations", "through"}:
            raise InputError("a day chooses its frequencies. Restrict only formations and through.")
        models = [period.model for period in evaluator.evaluators]
        require_feasible_day(scenario, models, restriction, same_formations)
        apart = PaperSpace(scenario, restriction, through=False)
        self.routes: list[int] = space.routes.tolist()
        size = _Size.of(models, restriction, same_formations)
        if not size.is_tractable:
            raise InputError(
                f"{scenario.source}: the day has {size.plans:,} plans over its periods, with "
                f"fleets of up to {size.caps:,} cars, and exact search takes {MAX_PLANS:,} plans. "
                f"{_narrowing(models, restriction)}"
            )
        self.size = size.plans
        self._formations = size.formations
        self._caps = size.caps
        self._through_sweeps = [Sweep(model, space) for model in models]
        self._apart_sweeps = [Sweep(model, apart) for model in models]
        score = evaluator.weighted_score
        self._factors = score.factors + _TIE_WEIGHT * score.tie_factors

    def table(self, route: int) -> Floats:
        """Each period's least cost on a route, without the fleet's; infinite where nothing fits."""
        count = int(np.prod(self._formations))
        least = np.full((len(self._through_sweeps), count * self._caps), np.inf)
        for period, own in enumerate(least):
            for block in self._blocks(period, route):
                costs = self._costs(period, block)
                cells = self._formation_of(block) * self._caps + block.scores.fleet_cars
                np.minimum.at(own, cells.ravel(), costs.ravel())
        table = least.reshape(len(least), *self._formations, self._caps)
        if route == APART:  # no through train runs, so its formation is free
            table[:] = table[:, :, :, :1]
        by_fleet = table.reshape(len(least), count, -1)
        return np.minimum.accumulate(by_fleet, axis=-1)  # a cap allows every smaller fleet

    def choose(self, table: Floats, routes: Ints | int) -> _Choice:
        """The best formation and cap of a table, whose cells come from `routes`."""
        total = table.sum(axis=0) + self._factors[_FLEET] * np.arange(self._caps)
        formation, cap = divmod(int(total.argmin()), self._caps)
        chosen = np.broadcast_to(routes, table.shape)[:, formation, cap]
        return _Choice(float(total[formation, cap]), chosen.tolist(), formation, cap)

    def day(self, choice: _Choice) -> DayPlan:
        """Find again the plans behind a choice. The tables hold costs alone, to stay small."""
        plans = [
            evaluator.evaluate_row(self._best_row(period, choice))
            for period, evaluator in enumerate(self.evaluator.evaluators)
        ]
        return self.evaluator.day(plans)

    def _best_row(self, period: int, choice: _Choice) -> Ints:
        """The plan behind one period's cell. Ties go to the smaller fleet."""
        route = choice.routes[period]
        formation = choice.formation
        if route == APART:  # its blocks have only the first m3
            formation -= formation % self._formations[2]
        found = []
        for block in self._blocks(period, route):
            has_formation = self._formation_of(block) == formation
            is_under_cap = block.scores.fleet_cars <= choice.cap
            costs = np.where(has_formation & is_under_cap, self._costs(period, block), np.inf)
            if (least := costs.min()) < np.inf:
                rows, objectives = block.take(costs == least)
                fleets = objectives[:, _FLEET]
                found.append((least, fleets.min(), rows[fleets.argmin()].tolist()))
        *_, row = min(found)
        return np.array(row)

    def _blocks(self, period: int, route: int) -> Iterable[Block]:
        sweeps = self._apart_sweeps if route == APART else self._through_sweeps
        return sweeps[period].blocks(route)

    def _costs(self, period: int, block: Block) -> Floats:
        """What each plan adds to the day's score through T, U and S; infinite if infeasible."""
        hours = [self.evaluator.hours_for(objective)[period] for objective in OBJECTIVES]
        per_hour, per_imbalance, per_km, _ = hours * self._factors
        scores = block.scores
        costs = per_hour * scores.time_h + per_imbalance * scores.imbalance + per_km * scores.car_km
        return np.where(block.feasible, costs, np.inf)

    def _formation_of(self, block: Block) -> Ints:
        """The table's formation for each (m1, m2, m3) of a block."""
        numbers = np.arange(np.prod(self._formations)).reshape(*self._formations, 1)
        return numbers[:, :, : block.feasible.shape[2]]
