"""From plans to a checked timetable: their patterns, repeated hour by hour and joined."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from throughrun_moo.domain.checks import USUAL_TIME_LIMIT
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, argument
from throughrun_moo.domain.plans.evaluation import PHYSICAL_LIMITS, Evaluation
from throughrun_moo.domain.progress import Progress, part_of
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.timetable.checker import faults
from throughrun_moo.timetable.courses import Course, headways_s
from throughrun_moo.timetable.joining import bridged, fitted
from throughrun_moo.timetable.patterns import PatternBuilder
from throughrun_moo.timetable.scheduler import Scheduler
from throughrun_moo.timetable.values import Handover, Hole, Pattern, Timetable, Trip, routes_of
from throughrun_moo.timetable.workings import chain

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
        progress: Hears the share that is done.

    Raises:
        InputError: If the plans' routes disagree, or no train leaves in that time.
        NoFeasiblePlanError: If a plan has no timetable, or none was found in time.
    """
    courses = _courses(scenario, evaluations, scheduler)
    spans = _spans(scenario, start_s, end_s)
    builders = [
        _builder(evaluator, evaluation, courses, scheduler, time_limit)
        for evaluator, evaluation in zip(evaluators, evaluations, strict=True)
    ]
    reaches = _reaches(scenario, courses, start_s, end_s)

    runner = _Runner(courses, scenario, scheduler.joins_need_mending)
    for number, (since_s, until_s) in enumerate(reaches):
        own_progress = part_of(progress, number / len(reaches), (number + 1) / len(reaches))
        # Each is let go, since it then holds all the ways of its riders.
        runner.run(builders.pop(0), since_s, until_s, own_progress)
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
        holes=[hole for hole in runner.holes if _lies_within(hole, spans)],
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
    certain = (one for one in evaluation.violations if not one.is_cautious)
    broken = [f"- {one.message}." for one in certain if one.limit in PHYSICAL_LIMITS]
    if broken:
        raise NoFeasiblePlanError("\n".join([opening, *broken]))
    own = []
    for route in evaluation.routes:
        own += [course for course in courses if course.service == route.name]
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
    least_lead_s = min(course.lead_s for course in courses)
    earliest_s = min(starts_s[0], start_s) - HOUR_S + min(least_lead_s, 0)
    latest_s = max(starts_s[-1], end_s) + DAY_S
    return list(pairwise([earliest_s, *starts_s[1:], latest_s]))


def _leaving_within(trips: Sequence[Trip], spans: Sequence[Span]) -> list[Trip]:
    kept = []
    for since_s, until_s in spans:
        kept += [trip for trip in trips if since_s <= trip.planned_s < until_s]
    return sorted(kept, key=lambda trip: trip.departure_s)


def _lies_within(hole: Hole, spans: Sequence[Span]) -> bool:
    return any(since_s <= hole.start_s and hole.end_s < until_s for since_s, until_s in spans)


class _Runner:
    """Runs patterns one after another, each joined to the trains that have passed.

    Args:
        courses: Those of all the patterns.
        scenario: The track.
        mends_joins: Whether trips may be moved, added or left out at a change of period.
    """

    def __init__(self, courses: Sequence[Course], scenario: Scenario, mends_joins: bool) -> None:
        self._headways_s = headways_s(scenario)
        self._mends_joins = mends_joins
        self._courses = courses
        self._last_s: dict[Course, int] = {}
        self.patterns: list[Pattern] = []
        self.trips: list[Trip] = []
        self.left_out: list[Trip] = []
        self.holes: list[Hole] = []
        self.join_wait_h = 0.0

    def run(
        self, builder: PatternBuilder, since_s: int, until_s: int, progress: Progress | None
    ) -> None:
        """Add a pattern, and its trips that pass their timing points between two times."""
        handover = None
        if self.patterns:
            handover = Handover(self.patterns[-1], since_s, dict(self._last_s), self.trips)
        pattern = builder.pattern(self._courses, handover, progress)
        if handover:
            self._count_join(handover, pattern)
        trips = self._repeats(pattern, since_s, until_s)
        if handover and self._mends_joins:
            trips = self._mended(pattern, handover, trips)
        for trip in sorted(trips, key=lambda one: one.departure_s):
            self._last_s[trip.course] = trip.departure_s + trip.course.lead_s
        self.trips += trips
        self.patterns.append(pattern)

    def _mended(self, pattern: Pattern, handover: Handover, planned: list[Trip]) -> list[Trip]:
        """A pattern's trips, without conflicts or long gaps at the change."""
        trips, left_out = fitted(planned, self.trips, self._headways_s)
        self.left_out += left_out
        if not handover.is_seamless:
            return trips
        added, holes = bridged(pattern, handover, self.trips + trips, self._headways_s)
        self.holes += holes
        return trips + added

    def _repeats(self, pattern: Pattern, since_s: int, until_s: int) -> list[Trip]:
        trips = []
        origin_s = pattern.period.start_s if pattern.period else 0
        first_hour = (since_s - origin_s) // HOUR_S
        last_hour = (until_s - origin_s) // HOUR_S
        for hour in range(first_hour, last_hour + 1):
            for trip in pattern.trips:
                departure_s = origin_s + hour * HOUR_S + trip.departure_s
                passes_s = departure_s + trip.course.lead_s
                if since_s <= passes_s < until_s:
                    trips.append(replace(trip, departure_s=departure_s))
        return trips

    def _count_join(self, handover: Handover, new: Pattern) -> None:
        """Who comes after the old pattern's last train waits for the new one's first instead."""
        old = handover.pattern
        if old.period is None or not handover.is_seamless:
            return
        length_s = old.period.end_s - old.period.start_s
        for stream in old.streams:
            firsts_s = [new.times[course][0] for course in stream.courses if course in new.times]
            if not firsts_s:
                continue
            old_times = np.concatenate([old.times[course] for course in stream.courses])
            expected_s = ((old_times - length_s) % HOUR_S).min()
            later_s = min(firsts_s) - expected_s
            gathering_s = min(length_s, handover.least_ago_s(stream.courses))
            self.join_wait_h += float(stream.boardings * gathering_s * later_s) / HOUR_S**2
