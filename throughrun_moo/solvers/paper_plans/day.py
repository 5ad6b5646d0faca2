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
from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Progress, Restriction
from throughrun_moo.model.day import DayEvaluator
from throughrun_moo.model.paper_rule.scoring import Model
from throughrun_moo.solvers.paper_plans.diagnosis import day_question, require_feasible_day
from throughrun_moo.solvers.paper_plans.exact import MAX_PLANS
from throughrun_moo.solvers.paper_plans.space import PaperSpace
from throughrun_moo.solvers.paper_plans.sweep import Block, Sweep

_APART = -1
"""The route of independent operation."""
_TIE_WEIGHT = 1e-11  # on every objective, so that a zero weight never picks a dominated plan
_MOST_TABLE_CELLS = 10_000_000


def solve_day(
    scenario: Scenario,
    weights: Iterable[float] | None = None,
    *,
    same_formations: bool = False,
    restriction: Restriction | None = None,
    progress: Progress | None = None,
) -> DayResult:
    """One pair of turn-backs for the day, and frequencies and formations for each period.

    A period may run no through trains. With `same_formations`, each service keeps one train
    length all day.
    """
    scenario, restriction = scenario.with_weights(weights), restriction or Restriction()
    search = _DaySearch(scenario, restriction, same_formations)
    apart = search.table(_APART)
    # Any route may also go unused, so running apart all day is the first to beat.
    best = independent = search.choose(apart, _APART)
    free, free_routes = apart.copy(), np.full(apart.shape, _APART)
    for done, route in enumerate(search.routes, start=1):
        table = search.table(route)
        better = table < free
        free[better], free_routes[better] = table[better], route
        if route in search.allowed_routes:
            choice = search.choose(np.minimum(table, apart), np.where(table < apart, route, _APART))
            best = min(best, choice, key=lambda one: one.cost)
        if progress:
            progress(done / len(search.routes))
    if best.cost == np.inf:
        raise NoFeasiblePlanError(
            f"{scenario.source}: each period has a feasible plan, but no one set of "
            "formations suits them all. Let formations change during the day."
        )
    return DayResult(
        scenario=scenario,
        best=search.day(best),
        baseline=search.evaluator.day(search.evaluator.baselines),
        free=search.day(search.choose(free, free_routes)),
        best_independent=search.day(independent) if independent.cost < np.inf else None,
        same_formations=same_formations,
        restriction=restriction,
        evaluations=search.size,
    )


@dataclass(frozen=True)
class _Choice:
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
        self._sweeps = [
            (Sweep(j.model, space), Sweep(j.model, apart)) for j in evaluator.evaluators
        ]
        self._factors = (
            evaluator.weighted_score.factors + _TIE_WEIGHT * evaluator.weighted_score.tie_factors
        )

    def table(self, route: int) -> Floats:
        """Each period's least cost on a route, without the fleet's; infinite where nothing fits."""
        count = int(np.prod(self._formations))
        least = np.full((len(self._sweeps), count * self._caps), np.inf)
        for period, own in enumerate(least):
            for block in self._blocks(period, route):
                costs, cells = self._costs(period, block), self._formation_of(block) * self._caps
                np.minimum.at(own, (cells + block.scores.fleet_cars).ravel(), costs.ravel())
        table = least.reshape(len(least), *self._formations, self._caps)
        if route == _APART:  # no through train runs, so its formation is free
            table[:] = table[:, :, :, :1]
        return np.minimum.accumulate(table.reshape(len(least), count, -1), axis=-1)

    def choose(self, table: Floats, routes: Ints | int) -> _Choice:
        """The best formation and cap of a table, whose cells come from `routes`."""
        total = table.sum(axis=0) + self._factors[3] * np.arange(self._caps)
        formation, cap = divmod(int(total.argmin()), self._caps)
        chosen = np.broadcast_to(routes, table.shape)[:, formation, cap]
        return _Choice(float(total[formation, cap]), chosen.tolist(), formation, cap)

    def day(self, choice: _Choice) -> DayPlan:
        """Find again the plans behind a choice. The tables hold costs alone, to stay small."""
        plans = []
        for period, route in enumerate(choice.routes):
            formation = choice.formation
            if route == _APART:
                formation -= formation % self._formations[2]
            found = []
            for block in self._blocks(period, route):
                fits = (self._formation_of(block) == formation) & (
                    block.scores.fleet_cars <= choice.cap
                )
                costs = np.where(fits, self._costs(period, block), np.inf)
                if (least := costs.min()) < np.inf:
                    rows, objectives = block.take(costs == least)
                    k = objectives[:, 3].argmin()
                    found.append((least, objectives[k, 3], rows[k].tolist()))
            plans.append(self.evaluator.evaluators[period].evaluate_row(np.array(min(found)[2])))
        return self.evaluator.day(plans)

    def _blocks(self, period: int, route: int) -> Iterable[Block]:
        return self._sweeps[period][route == _APART].blocks(route)

    def _costs(self, period: int, block: Block) -> Floats:
        hours = [self.evaluator.hours_for(objective)[period] for objective in OBJECTIVES]
        time_h, imbalance, car_km, _ = hours * self._factors
        scores = block.scores
        costs = time_h * scores.time_h + imbalance * scores.imbalance + car_km * scores.car_km
        return np.where(block.feasible, costs, np.inf)

    def _formation_of(self, block: Block) -> Ints:
        """The table's formation for each (m1, m2, m3) of a block."""
        numbers = np.arange(np.prod(self._formations)).reshape(*self._formations, 1)
        return numbers[:, :, : block.feasible.shape[2]]
