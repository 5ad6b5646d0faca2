"""The best whole day on one through route, proven.

For each route, one sweep gives each period's cheapest plan for every size of fleet. The assembler
then finds the best day that those allow.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from throughrun_moo.domain.errors import InputError, for_reader
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.scoring import APART, CARS, PaperScorer
from throughrun_moo.models.paper.search.exact import MAX_PLANS, Block, Sweep
from throughrun_moo.models.paper.search.refusals import day_check, require_feasible_day
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.search.day.assembly import Assembler, DayOutcome, DayRules
from throughrun_moo.search.day.options import Options, joined
from throughrun_moo.search.settings import Restriction, SearchSettings
from throughrun_moo.search.stopping import StopRule


def search_paper_day(
    scenario: Scenario, settings: SearchSettings, rule: StopRule
) -> tuple[DayEvaluator[PaperEvaluator], DayOutcome]:
    """Exact search over the routes that the settings allow, and the evaluator of its rows."""
    evaluator = DayEvaluator(scenario, PaperEvaluator)
    scorers = [period.scorer for period in evaluator.evaluators]
    restriction = settings.restriction
    require_feasible_day(scenario, scorers, restriction, settings.same_formations)
    size = _size(scorers, restriction)
    if size > MAX_PLANS:
        raise InputError(
            f"{scenario.source}: the day has {size:,} plans over its periods, and exact search "
            f"takes {MAX_PLANS:,} plans. {_narrowing(scorers, restriction)}"
        )

    assembler = Assembler(DayRules.of(evaluator, settings.same_formations))
    space = PaperSpace(scenario, restriction)
    with_through = _Sweeps(evaluator, space, settings.same_formations)
    own_space = PaperSpace(scenario, restriction, through=False)
    apart = list(_Sweeps(evaluator, own_space, settings.same_formations).options(APART))
    # Any route may also go unused, so running apart all day is the first to beat.
    independent = assembler.best(joined(apart), None) if apart else None
    unsteady = steady = independent
    on_any_route = apart
    for done, route in enumerate(space.routes.tolist(), start=1):
        if on_route := list(with_through.options(route)):
            options = joined(apart + on_route)
            unsteady = assembler.best(options, None, unsteady)
            steady = assembler.best(options, settings.steady_spans, steady)
            on_any_route = [joined(on_any_route + on_route).reduced(settings.same_formations)]
        rule.report(done / len(space.routes))
    free = assembler.best(joined(on_any_route), None, unsteady) if on_any_route else None
    return evaluator, DayOutcome(
        unsteady, steady, independent, free, size, assembler.is_exact, routes_suit=True
    )


class _Sweeps:
    """The sweep of one space in each period."""

    def __init__(
        self, evaluator: DayEvaluator[PaperEvaluator], space: PaperSpace, same_formations: bool
    ) -> None:
        self._periods = evaluator.evaluators
        self._peak_keys = evaluator.peak_keys
        self._factors = [evaluator.factors(period) for period in range(len(self._periods))]
        self._sweeps = [Sweep(period.scorer, space) for period in self._periods]
        self._same_formations = same_formations

    def options(self, route: int) -> Iterator[Options]:
        """Those of a route. In `Options.routes`, it is number 0 whichever it is."""
        for period, sweep in enumerate(self._sweeps):
            yield from (self._of_block(period, block) for block in sweep.blocks(route))

    def _of_block(self, period: int, block: Block) -> Options:
        """Its feasible plans, but for those that a plan which misses no value makes needless."""
        scores = block.scores
        terms = (factor * getattr(scores, key) for key, factor in self._factors[period].items())
        costs = reduce(np.add, terms)
        missed = np.zeros((0, *costs.shape), dtype=bool)
        if self._periods[period].scorer.excused:
            missed = self._periods[period].limits.missed(scores)

        # Only plans of one group can stand in for each other.
        formations = block.feasible.shape[:-1] if self._same_formations else (1, 1, 1)
        groups = np.arange(math.prod(formations)).reshape(*formations, 1)
        fleets, *other_peaks = (getattr(scores, key) for key in self._peak_keys)
        for peak in other_peaks:
            groups = groups * (peak.max() + 1) + peak
        caps = int(fleets.max()) + 1
        cells = groups * caps + fleets
        is_sound = block.feasible & ~missed.any(axis=0)
        least = np.full((groups.max() + 1, caps), np.inf)
        np.minimum.at(least.ravel(), cells[is_sound], costs[is_sound])
        least_under_cap = np.minimum.accumulate(least, axis=1).ravel()
        is_kept = block.feasible & (costs <= least_under_cap[cells])

        ranking = self._periods[period].ranking
        rows, objectives = block.take(is_kept, ranking)
        options = Options(
            periods=np.full(len(rows), period),
            rows=rows,
            costs=costs[is_kept],
            peaks=objectives[:, ranking.columns(self._peak_keys)].astype(np.int64),
            routes=np.full((len(rows), 1), NO_ROUTE if block.route == APART else 0),
            cars=rows[:, CARS],
            missed=missed[:, is_kept].T,
        )
        return options.reduced(self._same_formations) if len(missed) else options


def _size(scorers: Sequence[PaperScorer], restriction: Restriction) -> int:
    """The plans of all periods together."""
    scenario = scorers[0].scenario
    spaces = (PaperSpace(scenario, restriction, through=through) for through in (True, False))
    return sum(space.size for space in spaces) * len(scorers)


def _narrowing(scorers: Sequence[PaperScorer], restriction: Restriction) -> str:
    """Advice on a day that is too large. It names a formation only if that gives a result."""
    through_formations = PaperSpace(scorers[0].scenario, restriction).formations[2]
    for cars in reversed(through_formations.tolist()):
        narrowed = replace(restriction, formations=[cars])
        if _size(scorers, narrowed) <= MAX_PLANS and day_check(scorers, narrowed).answer():
            narrowing = for_reader(
                command=f"`day --formations {cars}`", python=f"`Restriction(formations=[{cars}])`"
            )
            return f"Narrow it with {narrowing}, or use fewer periods or turn-backs."
    return "Use fewer periods or turn-backs, or a narrower range of frequencies."
