"""From plans to a checked timetable."""

from collections.abc import Sequence
from itertools import pairwise

from throughrun_moo.domain.checks import USUAL_TIME_LIMIT
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, argument
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.types import Progress
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.timetable.builder import PatternBuilder
from throughrun_moo.timetable.checker import faults
from throughrun_moo.timetable.courses import Course
from throughrun_moo.timetable.running import Runner
from throughrun_moo.timetable.scheduler import Scheduler
from throughrun_moo.timetable.values import Timetable, Trip, routes_of
from throughrun_moo.timetable.workings import chain

_PHYSICAL_LIMITS = ("max_frequency", "max_turnbacks")
_FAULTS_SHOWN = 10

Span = tuple[int, int]


def build_timetable(
    scenario: Scenario,
    evaluators: Sequence[Evaluator],
    evaluations: Sequence[Evaluation],
    scheduler: Scheduler,
    start_s: int,
    end_s: int,
    time_limit: float = USUAL_TIME_LIMIT,
    progress: Progress | None = None,
) -> Timetable:
    """The trips of a plan or of a day's plans, with their workings, checked.

    Args:
        scenario: Of one demand, or of a day.
        evaluators: One for each period, or one if it has none.
        evaluations: The plan for each, as its evaluator's `evaluate` gives it.
        scheduler: Of the scenario's model.
        start_s: The earliest that a trip leaves its first station, in seconds after midnight.
        end_s: Trips leave before this.
        time_limit: For the solver, on each set of a network's services that share track.
        progress: Hears the share of the periods that are done.

    Raises:
        NoFeasiblePlanError: If a plan has no timetable, or none was found in time.
    """
    courses = _courses(scenario, evaluations, scheduler)
    spans = _spans(scenario, start_s, end_s)
    planned = zip(evaluators, evaluations, strict=True)
    builders = [_builder(*both, courses, scheduler, time_limit) for both in planned]

    runner = Runner(courses, scenario, scheduler.joins_need_mending)
    for builder, reach in zip(builders, _reaches(scenario, courses, start_s, end_s), strict=True):
        runner.run(builder, *reach)
        if progress:
            progress(len(runner.patterns) / len(builders))
    trips = _leaving_within(runner.trips, spans)
    if not trips:
        raise InputError(
            f"no train leaves from {clock(start_s)} to {clock(end_s)}. Widen that time."
        )

    timetable = Timetable(
        scenario=scenario,
        patterns=runner.patterns,
        join_wait_h=runner.join_wait_h,
        spans=spans,
        courses=courses,
        trips=trips,
        workings=chain(trips),
        left_out=_leaving_within(runner.left_out, spans),
        holes=[
            one for one in runner.holes if any(a <= one.start_s and one.end_s < b for a, b in spans)
        ],
    )
    if found := faults(timetable)[:_FAULTS_SHOWN]:
        raise NoFeasiblePlanError("\n".join(["The timetable fails its check:", *found]))
    return timetable


def _builder(
    evaluator: Evaluator,
    evaluation: Evaluation,
    courses: Sequence[Course],
    scheduler: Scheduler,
    time_limit: float,
) -> PatternBuilder:
    opening = f"{evaluator.scenario.place}: this plan cannot be timetabled."
    broken = [f"- {v.message}." for v in evaluation.violations if v.limit in _PHYSICAL_LIMITS]
    if broken:
        raise NoFeasiblePlanError("\n".join([opening, *broken]))
    own = [one for route in evaluation.routes for one in courses if one.service == route.name]
    try:
        return PatternBuilder(evaluator, evaluation, own, scheduler, time_limit)
    except NoFeasiblePlanError as error:
        raise NoFeasiblePlanError(f"{opening} {error}") from None


def _courses(
    scenario: Scenario, evaluations: Sequence[Evaluation], scheduler: Scheduler
) -> list[Course]:
    """Up and down for each service, which must keep one route all day."""
    routes = routes_of(evaluations)
    if len({route.name for route in routes}) < len(routes):
        raise InputError(
            "the periods' plans use different through routes, or one name for two routes. Give a "
            "plan of `day`."
        )
    courses = scheduler.courses(scenario, routes)
    if max(course.seconds[-1] for course in courses) > DAY_S:
        raise InputError(f"{scenario.source}: a trip takes over a day. Check the km and the speed.")
    return courses


def _spans(scenario: Scenario, start_s: int, end_s: int) -> list[Span]:
    """The parts of the time asked for that periods cover, joined where they touch."""
    covered = [(period.start_s, period.end_s) for period in scenario.periods]
    spans: list[Span] = []
    for opens_s, closes_s in covered or [(start_s, end_s)]:
        since_s = max(opens_s, start_s)
        until_s = min(closes_s, end_s)
        if since_s >= until_s:
            continue
        if spans and spans[-1][1] == since_s:
            since_s, _ = spans.pop()
        spans.append((since_s, until_s))
    if not spans:
        raise InputError(
            f"{scenario.source} has no period from {clock(start_s)} to {clock(end_s)}. Leave out "
            f"{argument('start')} and {argument('end')} for the whole day."
        )
    return spans


def _reaches(scenario: Scenario, courses: Sequence[Course], start_s: int, end_s: int) -> list[Span]:
    """When each pattern holds at the timing points.

    The first and the last also hold before and after, for the trips that are under way then.
    """
    starts_s = [period.start_s for period in scenario.periods] or [start_s]
    earliest_s = min(starts_s[0], start_s) - HOUR_S + min(0, *(one.lead_s for one in courses))
    latest_s = max(starts_s[-1], end_s) + DAY_S
    return list(pairwise([earliest_s, *starts_s[1:], latest_s]))


def _leaving_within(trips: Sequence[Trip], spans: Sequence[Span]) -> list[Trip]:
    kept = []
    for since_s, until_s in spans:
        kept += [trip for trip in trips if since_s <= trip.planned_s < until_s]
    return sorted(kept, key=lambda trip: trip.departure_s)
