"""From plans to a checked timetable."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.scenario import AnyPlan, Scenario
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.model.paper_rule.scoring import Model
from throughrun_moo.timetable.checker import faults
from throughrun_moo.timetable.courses import Course, courses_of, headways_s
from throughrun_moo.timetable.fleet import trains_needed
from throughrun_moo.timetable.ordering import first_pattern
from throughrun_moo.timetable.phasing import Handover, phased
from throughrun_moo.timetable.spacing import STREAMS, evened, waiting_h
from throughrun_moo.timetable.values import Pattern, Timetable, Trip
from throughrun_moo.timetable.workings import chain

_PHYSICAL_LIMITS = ("max_frequency", "max_turnbacks")


def build_timetable(
    scenario: Scenario, plans: Sequence[AnyPlan], start_s: int, end_s: int
) -> Timetable:
    """The trips that leave from `start_s` until `end_s`. Give a plan for each period, or one."""
    scenario.require_paper_model("timetable")
    parts = [scenario.for_period(period.name) for period in scenario.periods] or [scenario]
    drafts = [_Draft(part, plan) for part, plan in zip(parts, plans, strict=True)]
    routes = {draft.evaluation.paper_plan.through for draft in drafts} - {None}
    if len(routes) > 1:
        raise InputError("the periods' plans use different through routes. Give a plan of `day`.")
    courses = courses_of(scenario, next(iter(routes), None))
    if max(course.seconds[-1] for course, _ in courses) > DAY_S:
        raise InputError(f"{scenario.source}: a trip takes over a day. Check the km and the speed.")
    spans = _spans(scenario, start_s, end_s)
    # The first and the last pattern also hold before and after, for trips that are under way then.
    starts = [period.start_s for period in scenario.periods] or [start_s]
    reaches = pairwise(
        [min(starts[0], start_s) - HOUR_S, *starts[1:], max(starts[-1], end_s) + DAY_S]
    )
    junction = _Junction(courses, headways_s(scenario))
    for draft, reach in zip(drafts, reaches, strict=True):
        junction.run(draft, *reach)
    trips = [t for t in junction.trips if any(start <= t.departure_s < end for start, end in spans)]
    if not trips:
        raise InputError(
            f"no train leaves from {clock(start_s)} to {clock(end_s)}. Widen that time."
        )
    trips.sort(key=lambda trip: trip.departure_s)
    timetable = Timetable(
        scenario, junction.patterns, junction.join_wait_h, spans, courses, trips, chain(trips)
    )
    if found := faults(timetable):
        raise NoFeasiblePlanError("\n".join(["The timetable fails its check:", *found[:10]]))
    return timetable


class _Draft:
    """One plan's forward pattern."""

    def __init__(self, scenario: Scenario, plan: AnyPlan) -> None:
        model, headways = Model(scenario), headways_s(scenario)
        self.period = scenario.period
        self.evaluation: Evaluation = PaperEvaluator(scenario).evaluate(plan)
        plan = self.evaluation.paper_plan
        boardings = model.tables.boardings[:, model.routes(model.row(plan)[None])[0]]
        opening = f"{scenario.place}: this plan cannot be timetabled."
        if broken := [v for v in self.evaluation.violations if v.limit in _PHYSICAL_LIMITS]:
            raise NoFeasiblePlanError("\n".join([opening, *(f"- {v.message}." for v in broken)]))
        try:
            self.times = evened(first_pattern(plan.frequencies, headways), headways, boardings)
        except NoFeasiblePlanError as error:
            raise NoFeasiblePlanError(f"{opening} {error}") from None
        self.boardings: Floats = boardings


class _Junction:
    """Runs patterns one after another, each joined to the trains that have passed."""

    def __init__(self, courses: list[tuple[Course, Course]], headways: tuple[int, int]) -> None:
        self._courses, self._headways = courses, headways
        self._last_s = np.full((2, 3), -np.inf)  # (way, service)
        self._boardings = np.zeros(len(STREAMS))
        self.patterns: list[Pattern] = []
        self.trips: list[Trip] = []
        self.join_wait_h = 0.0

    def run(self, draft: _Draft, since: int, until: int) -> None:
        cars, before = draft.evaluation.paper_plan.cars, None
        if self.patterns:
            earlier = (self.patterns[-1].forward, self.patterns[-1].back)
            before = [
                Handover(p, (since - s).tolist())
                for p, s in zip(earlier, self._last_s, strict=True)
            ]
        ways = phased(draft.times, cars, self._courses, self._headways, before)
        if before:
            self._count_join(before, ways, since)

        origin, trains = draft.period.start_s if draft.period else 0, [0, 0, 0]
        hours = origin + HOUR_S * np.arange(
            (since - origin) // HOUR_S, (until - origin) // HOUR_S + 1
        )
        for i in np.flatnonzero(cars):
            trains[i] = int(
                trains_needed(ways[0][i], ways[1][i], self._courses[i], np.array([0]))[0]
            )
            for way, course in enumerate(self._courses[i]):
                for second in np.add.outer(hours, ways[way][i]).ravel().tolist():
                    if since <= second < until:
                        self.trips.append(Trip(course, second - course.lead_s, cars[i]))
                        self._last_s[way, i] = second
        wait_h, self._boardings = waiting_h(draft.times, draft.boardings), draft.boardings
        self.patterns.append(Pattern(draft.period, draft.evaluation, *ways, tuple(trains), wait_h))

    def _count_join(
        self, before: list[Handover], ways: Sequence[list[Ints]], change_s: int
    ) -> None:
        """Who comes after the old pattern's last train waits for the new one's first instead."""
        period = self.patterns[-1].period
        if period is None or period.end_s != change_s:
            return
        for old, new in zip(before, ways, strict=True):
            for stream, passengers in zip(STREAMS, self._boardings.tolist(), strict=True):
                then, now = (np.concatenate([p[i] for i in stream]) for p in (old.pattern, new))
                if len(then) and len(now):
                    later = now.min() - ((then - (change_s - period.start_s)) % HOUR_S).min()
                    waiting_s = min(*(old.ago_s[i] for i in stream), change_s - period.start_s)
                    self.join_wait_h += float(passengers / 2 * waiting_s * later) / HOUR_S**2


def _spans(scenario: Scenario, start_s: int, end_s: int) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    for start, end in [(p.start_s, p.end_s) for p in scenario.periods] or [(start_s, end_s)]:
        start, end = max(start, start_s), min(end, end_s)
        if start < end:
            spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
    if not spans:
        raise InputError(
            f"{scenario.source} has no period from {clock(start_s)} to {clock(end_s)}. Leave out "
            "--start and --end for the whole day."
        )
    return spans
