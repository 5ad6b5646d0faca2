"""From plans to a checked timetable."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError
from throughrun_moo.domain.plan import Evaluation, Plan
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.evaluation import Judge
from throughrun_moo.model.scoring import Model
from throughrun_moo.timetable.checker import faults
from throughrun_moo.timetable.courses import Course, courses_of, headways_s
from throughrun_moo.timetable.ordering import first_pattern
from throughrun_moo.timetable.phasing import images, trains_needed
from throughrun_moo.timetable.spacing import evened, waiting_h
from throughrun_moo.timetable.values import Pattern, Timetable, Trip
from throughrun_moo.timetable.workings import chain

_PHYSICAL_LIMITS = ("max_frequency", "max_turnbacks")
_MOST_DAY_SHIFT_S = 300  # so that both directions change period at about the same time


def build_timetable(
    scenario: Scenario, plans: Sequence[Plan], start_s: int, end_s: int
) -> Timetable:
    """The trips that leave from `start_s` until `end_s`. Give a plan for each period, or one."""
    parts = [scenario.for_period(period.name) for period in scenario.periods] or [scenario]
    drafts = [_Draft(part, plan) for part, plan in zip(parts, plans, strict=True)]
    routes = {draft.evaluation.plan.through for draft in drafts} - {None}
    if len(routes) > 1:
        raise InputError("the periods' plans use different through routes. Give a plan of `day`.")
    courses = courses_of(scenario, next(iter(routes), None))
    if max(course.seconds[-1] for course, _ in courses) > DAY_S:
        raise InputError(f"{scenario.source}: a trip takes over a day. Check the km and the speed.")
    patterns, shift_s = _phased(drafts, courses)

    spans = _spans(scenario, start_s, end_s)
    # After a long break, a pattern takes over early, so that the break's end is wholly its own.
    changes = [
        later.start_s - HOUR_S * (later.start_s - earlier.end_s >= 2 * HOUR_S)
        for earlier, later in pairwise(scenario.periods)
    ]
    reach = spans[0][0] - HOUR_S, spans[-1][1] + DAY_S
    trips = [
        trip
        for pattern, (since, until) in zip(
            patterns, pairwise([reach[0], *changes, reach[1]]), strict=True
        )
        for trip in _trips(pattern, courses, since, until, shift_s, headways_s(scenario))
        if any(start <= trip.departure_s < end for start, end in spans)
    ]
    if not trips:
        raise InputError(
            f"no train leaves from {clock(start_s)} to {clock(end_s)}. Widen that time."
        )
    trips.sort(key=lambda trip: trip.departure_s)
    timetable = Timetable(scenario, patterns, changes, shift_s, spans, courses, trips, chain(trips))
    if found := faults(timetable):
        raise NoFeasiblePlanError("\n".join(["The timetable fails its check:", *found[:10]]))
    return timetable


class _Draft:
    """One plan's forward pattern."""

    def __init__(self, scenario: Scenario, plan: Plan) -> None:
        model, headways = Model(scenario), headways_s(scenario)
        self.period = scenario.period
        self.evaluation: Evaluation = Judge(model).evaluate(plan)
        boardings = model.tables.boardings[:, model.routes(model.row(plan)[None])[0]]
        opening = f"{scenario.place}: this plan cannot be timetabled."
        if broken := [v for v in self.evaluation.violations if v.limit in _PHYSICAL_LIMITS]:
            raise NoFeasiblePlanError("\n".join([opening, *(f"- {v.message}." for v in broken)]))
        try:
            self.times = evened(first_pattern(plan.frequencies, headways), headways, boardings)
        except NoFeasiblePlanError as error:
            raise NoFeasiblePlanError(f"{opening} {error}") from None
        self.wait_h = waiting_h(self.times, boardings)


def _phased(
    drafts: list[_Draft], courses: list[tuple[Course, Course]]
) -> tuple[list[Pattern], int]:
    """The patterns with their trains back: the fewest cars at the peak, and then in all."""
    reach = HOUR_S // 2 if len(drafts) == 1 else _MOST_DAY_SHIFT_S
    shifts = np.array(sorted(range(-reach, reach + 1), key=abs))
    # (period, service, image, shift)
    trains = np.zeros((len(drafts), 3, 2, len(shifts)), dtype=np.int64)
    for n, draft in enumerate(drafts):
        for service, pair in enumerate(courses):
            trains[n, service] = trains_needed(draft.times[service], pair, shifts)
    cars = trains * np.array([d.evaluation.plan.cars for d in drafts])[..., None, None]
    # Lines that no through train ties together can each have a shift of their own.
    groups = [[0], [1, 2]] if len(drafts) == 1 and len(courses) == 2 else [[0, 1, 2]]
    chosen = []
    for group in groups:
        together = cars[:, group].sum(axis=1)
        least = together.min(axis=1)
        shift = np.lexsort([least.sum(axis=0), least.max(axis=0)])[0]
        chosen += [(together[..., shift].argmin(axis=1), shift)] * len(group)
    patterns = []
    for n, draft in enumerate(drafts):
        picks = [(image[n], shift) for image, shift in chosen]
        back = [images(t)[i] + shifts[k] for t, (i, k) in zip(draft.times, picks, strict=True)]
        needed = tuple(int(trains[n, service][pick]) for service, pick in enumerate(picks))
        patterns.append(
            Pattern(draft.period, draft.evaluation, draft.times, back, needed, draft.wait_h)
        )
    return patterns, int(shifts[chosen[0][1]]) * (len(drafts) > 1)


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


def _trips(
    pattern: Pattern,
    courses: list[tuple[Course, Course]],
    since: int,
    until: int,
    shift_s: int,
    headways: tuple[int, int],
) -> Iterator[Trip]:
    """A pattern's trips that pass the junction from `since` until a headway before `until`.

    Every pattern opens with a train on each line. So after whole hours the next one follows as
    this one would itself, and only a part of an hour can lose a train.
    """
    origin = pattern.period.start_s if pattern.period else 0
    hours: Ints = origin + HOUR_S * np.arange(
        (since - origin) // HOUR_S - 1, (until - origin) // HOUR_S + 2
    )
    for course in (course for pair in courses for course in pair):
        times = (pattern.forward if course.forward else pattern.back)[course.service]
        late, headway = shift_s * (not course.forward), (*headways, max(headways))[course.service]
        for second in np.add.outer(hours, times).ravel().tolist():
            if since <= second - late <= until - headway:
                yield Trip(
                    course, second - course.lead_s, pattern.evaluation.plan.cars[course.service]
                )
