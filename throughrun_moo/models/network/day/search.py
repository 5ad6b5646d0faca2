"""The best day of a network: proven where it is small, and otherwise the best that is found."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, argument, listing, located
from throughrun_moo.domain.plans.services import Service, through_name
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.route_finding import find_route
from throughrun_moo.models.network.candidates import other_routes
from throughrun_moo.models.network.day.routes import RouteSearch, typical_periods
from throughrun_moo.models.network.day.tuning import INFEASIBLE, PeriodScorer, Pool, Tuner
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.exact import ExactSearch
from throughrun_moo.models.network.search.express_search import ExpressSolver
from throughrun_moo.models.network.search.refusals import (
    nearest_refusal,
    proven_refusal,
    search_hope,
)
from throughrun_moo.models.network.space.outlines import Outlines
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.search.day.assembly import Assembler, DayChoice, DayOutcome, DayRules
from throughrun_moo.search.settings import Evolution, Restriction, SearchSettings
from throughrun_moo.search.stopping import WORK_PER_SECOND, StopRule

_MOST_EXACT_WORK = 400_000_000  # some ten seconds
_MOST_EXACT_ROUTE_SETS = 2_000
_EXACT_GRACE_S = 3  # past the time limit, since it cannot be cut short
_BATCH_OUTLINES = 2_000
_EXPRESS_SHARE = 0.25  # of the time, to choose the stops of expresses
_BRIEF_EVALUATIONS = 4_000
_KEPT_EXPRESSES = 4  # from each period

_Evaluator = DayEvaluator[NetworkEvaluator]


def search_network_day(
    scenario: Scenario, settings: SearchSettings, rule: StopRule
) -> tuple[_Evaluator, DayOutcome]:
    """The days of a network, and the evaluator of their rows."""
    evaluator = DayEvaluator(_narrowed(scenario, settings.restriction.through), NetworkEvaluator)
    first = evaluator.evaluators[0]
    _require_steady_stops(evaluator)
    every_locks = [period.scenario.locks for period in evaluator.evaluators]
    first.keep_places_for(route for locks in every_locks for route in locks.extras)
    first.list_routes(rule.seconds_for_routes)
    every_ranges = _shared_ranges(evaluator, settings)
    search = _exact if _is_small(evaluator, every_ranges, settings.time_limit) else _heuristic
    rule.end_preparing()
    for_expresses = rule.part(_EXPRESS_SHARE)
    if search is _heuristic and not all(route.name for route in first.table.routes):
        _keep_good_expresses(evaluator, settings, for_expresses)
        rule.is_interrupted = for_expresses.is_interrupted
        every_ranges = _shared_ranges(evaluator, settings)
    days = search(evaluator, every_ranges, settings, rule)
    if for_expresses.timed_out or not first.has_every_route:
        rule.note_held_back()
    if days.unsteady and days.unsteady.cost >= INFEASIBLE:
        raise _refusal(evaluator, days.unsteady, days, rule)
    return evaluator, days._replace(
        steady=_if_feasible(days.steady), independent=_if_feasible(days.independent)
    )


def _require_steady_stops(evaluator: _Evaluator) -> None:
    """A line's own service keeps the baseline's stops, and has one route all day."""
    lines = evaluator.scenario.network.lines
    for number, line in enumerate(lines):
        if len({period.permanent[number] for period in evaluator.evaluators}) > 1:
            raise InputError(
                f"{evaluator.scenario.source}: the periods' baselines give line {line.name!r} "
                "different skips, and a line's own service has the same stops all day. List the "
                "trains that skip stations as a service with another name."
            )


def _shared_ranges(evaluator: _Evaluator, settings: SearchSettings) -> list[Ranges]:
    """Those of each period, on the routes of the first."""
    every_ranges = []
    for period in evaluator.evaluators:
        period.share_routes_of(evaluator.evaluators[0])
        every_ranges.append(Ranges(period, settings.restriction.formations, with_extras=True))
        if refusal := proven_refusal(period, every_ranges[-1]):
            raise refusal
    return every_ranges


def _keep_good_expresses(evaluator: _Evaluator, settings: SearchSettings, rule: StopRule) -> None:
    """Leave the first period only those that lead in brief searches of a few `typical_periods`."""
    first = evaluator.evaluators[0]
    routes = [route for route in first.table.routes if route.name]
    restriction = Restriction(formations=settings.restriction.formations)
    brief = SearchSettings(seed=settings.seed, evolution=Evolution(evaluations=_BRIEF_EVALUATIONS))
    for number in typical_periods(evaluator.evaluators):
        solver = ExpressSolver(evaluator.evaluators[number], restriction)
        with suppress(NoFeasiblePlanError):
            solver.evolve(brief, rule, share_of_work=0)
            routes += other_routes(solver.leading_expresses(_KEPT_EXPRESSES), routes)
        if rule.is_cut_short:
            break
    first.use_routes(routes)
    first.has_every_express = False


def _narrowed(scenario: Scenario, through: tuple[str, str] | None) -> Scenario:
    """With the one candidate route between two ends, where those are given."""
    if through is None:
        return scenario
    if not scenario.extra_allowed.most:
        raise InputError(
            f"{argument('through')} needs an extra service, and none is allowed. "
            f"Add {argument('extra', 1)}."
        )
    service = Service(through_name(scenario.network), 1, 1, through)
    with located(f"{argument('through')}: "):
        route = find_route(scenario.network, service.name, service.stations)
        if route.kind not in ("short-turn", "through"):
            raise InputError(
                f"{' to '.join(route.ends)} is the whole of a line, which has its own service. "
                "Give the ends of a short-turn or of a through route."
            )
    extra = replace(scenario.extra_allowed, candidates=[service], express=False)
    return replace(scenario, extra=extra)


def _is_small(
    evaluator: _Evaluator, every_ranges: Sequence[Ranges], time_limit: float | None
) -> bool:
    """Size decides and not the clock, so that runs repeat."""
    first = every_ranges[0]
    route_sets = math.comb(len(first.candidates), _places(first))
    if route_sets > _MOST_EXACT_ROUTE_SETS or not first.has_every_route:
        return False
    seconds = _EXACT_GRACE_S + (math.inf if time_limit is None else time_limit)
    most_work = min(_MOST_EXACT_WORK, seconds * WORK_PER_SECOND)
    work = 0.0
    for period, ranges in zip(evaluator.evaluators, every_ranges, strict=True):
        work += ExactSearch(period, ranges).work
        if work > most_work:
            return False
    return True


def _places(ranges: Ranges) -> int:
    return min(ranges.services - ranges.permanent, len(ranges.candidates))


def _exact(
    evaluator: _Evaluator, every_ranges: Sequence[Ranges], settings: SearchSettings, rule: StopRule
) -> DayOutcome:
    """Score every outline in every period, and assemble a day on every set of routes."""
    pool = Pool(settings.same_formations)
    assignments = 0
    for number, ranges in enumerate(every_ranges):
        scorer = PeriodScorer(
            evaluator, number, ranges, settings.same_formations, ranges.most_combinations
        )
        for outlines in Outlines(ranges).batches(_BATCH_OUTLINES):
            options, *_ = scorer.score(outlines)
            pool.add([options])
            assignments += len(outlines)
        rule.report((number + 1) / len(every_ranges))

    assembler = Assembler(DayRules.of(evaluator, settings.same_formations))
    own = pool.within(())
    independent = assembler.best(own, None) if own else None
    unsteady = steady = independent
    for routes in combinations(every_ranges[0].candidates.tolist(), _places(every_ranges[0])):
        if on_routes := pool.within(routes):
            unsteady = assembler.best(on_routes, None, unsteady)
            steady = assembler.best(on_routes, settings.steady_spans, steady)
    return DayOutcome(unsteady, steady, independent, None, assignments, assembler.is_exact)


def _heuristic(
    evaluator: _Evaluator, every_ranges: Sequence[Ranges], settings: SearchSettings, rule: StopRule
) -> DayOutcome:
    scorers = [
        PeriodScorer(evaluator, number, ranges, settings.same_formations)
        for number, ranges in enumerate(every_ranges)
    ]
    tuner = Tuner(scorers, DayRules.of(evaluator, settings.same_formations), rule)
    return RouteSearch(tuner, settings, rule).run()


def _if_feasible(day: DayChoice | None) -> DayChoice | None:
    return day if day and day.cost < INFEASIBLE else None


def _refusal(
    evaluator: _Evaluator, nearest: DayChoice, days: DayOutcome, rule: StopRule
) -> NoFeasiblePlanError:
    """The error for a best day that breaks limits. It lists those of its worst period."""
    scenario = evaluator.scenario
    costs = nearest.options.costs
    pairs = zip(scenario.periods, costs, strict=True)
    names = listing(period.name for period, cost in pairs if cost >= INFEASIBLE)
    verdict = f"no day {scenario.search_scope} is feasible, and this is proven."
    hope = f"A higher {argument('extra')} may also allow a day."
    if not days.is_proven:
        verdict = (
            f"{days.evaluations:,} assignments gave no feasible day. It is not proven that there "
            "is none."
        )
        hope = search_hope(rule, "day")
    worst = int(costs.argmax())
    row = nearest.options.rows[worst]
    return nearest_refusal(evaluator.evaluators[worst], row, f"{verdict} At fault: {names}.", hope)
