"""When does each train of a plan leave, how full is it, and how many cars does that take?"""

import logging
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from throughrun_moo.domain.checks import USUAL_TIME_LIMIT, check_time_limit, require_kind
from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock, parse_clock, time_span
from throughrun_moo.domain.errors import InputError, argument, listing, located, plural
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.plans.plan import checked_plan
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.progress import Progress, part_of
from throughrun_moo.domain.scenario import AnyPlan, Scenario, require_scenario
from throughrun_moo.models.model import model_for, period_evaluators
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.scoring.violations import AssumedPlatforms
from throughrun_moo.search.stopping import require_uninterrupted
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.effect import Effect, effect_of
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.answers.warnings import (
    input_warnings,
    platform_warnings,
    unsettled_warnings,
)
from throughrun_moo.study.day import solve_day
from throughrun_moo.study.evaluate import shared_evaluator
from throughrun_moo.study.weighted import solve_weighted
from throughrun_moo.timetable.names import fullest_trip, service_ids, train_names, trip_names
from throughrun_moo.timetable.values import Timetable, Trip
from throughrun_moo.timetable.warnings import timetable_warnings

if TYPE_CHECKING:
    import pandas as pd

OnePlan = AnyPlan | Evaluation | Result
"""The plan of one demand, or a value that holds it."""
Timetabling = OnePlan | DayResult | DayPlan | Sequence[OnePlan]
"""All that can be turned into a timetable."""

_USUAL_START_S = 7 * HOUR_S
_USUAL_LENGTH_S = 2 * HOUR_S
_LOG = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False, repr=False)
class TimetableResult(ScenarioAnswer):
    """A checked timetable, with all that the planner must hear of it."""

    scenario: Scenario
    timetable: Timetable
    input_warnings: tuple[str, ...]
    """Signs that the input does not mean what its author thinks."""
    findings: tuple[str, ...]
    """The timetable's own warnings, such as of a train that is too full."""
    notes: tuple[str, ...] = ()
    """Where no plan was given: which one was taken."""
    evaluators: Sequence[Evaluator] = field(default=(), kw_only=True)
    """Those that scored its plans. Without them, others are built when a figure needs them."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those about the input, and then the `findings`."""
        return (*self.input_warnings, *unsettled_warnings(self.plans), *self.findings)

    @property
    def plans(self) -> tuple[Evaluation, ...]:
        """What the model says of the plan, or of each period's."""
        return tuple(pattern.evaluation for pattern in self.timetable.patterns)

    @cached_property
    def effect(self) -> Effect:
        """What its plans change on the baseline, in the model."""
        return effect_of(self.scenario, self._evaluators, self.plans)

    @property
    def hours(self) -> list[Result]:
        """Each of `plans`, with its loads and its impact in the model."""
        return list(map(Result.of_plan, self._evaluators, self.plans))

    @cached_property
    def _evaluators(self) -> Sequence[Evaluator]:
        return self.evaluators or _evaluators(self.scenario, self.plans)

    @property
    def doubtful_stations(self) -> list[str]:
        """Those at which its trains need more platform tracks than are assumed."""
        return [str(one.station) for one in AssumedPlatforms(self.scenario).worst_of(self.plans)]

    @cached_property
    def trips(self) -> dict[str, Trip]:
        """By their names, such as `through-up-3`, in order of departure."""
        return dict(zip(trip_names(self.timetable), self.timetable.trips, strict=True))

    @property
    def fleet_cars(self) -> int:
        """The cars that it really needs, which may be more than the model's W."""
        return self.timetable.fleet_cars

    @property
    def fleet_trains(self) -> int:
        """The most trains that are in service at once, also while periods change."""
        return self.timetable.fleet_trains

    @property
    def fullest_train(self) -> Trip:
        """The trip with the highest load. In a part of a day, it may be none of `trips`."""
        trip, _ = fullest_trip(self.timetable)
        return trip

    @property
    def wait_h(self) -> float:
        """Passenger-hours on platforms: in each hour of one plan, or in the whole of a day."""
        return self.timetable.wait_h

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each call. The load is that with which the train leaves."""
        import pandas as pd

        return pd.DataFrame(self.call_records())

    def call_records(self) -> Iterator[dict[str, object]]:
        """The rows of `to_dataframe`."""
        ids = service_ids(self.timetable)
        for (name, trip), train in zip(
            self.trips.items(), train_names(self.timetable), strict=True
        ):
            for call, passengers in zip(trip.passings, [*trip.passengers, 0.0], strict=True):
                if call.station in trip.course.route.skips:
                    continue
                yield {
                    "trip": name,
                    "service": ids[trip.course.service],
                    "direction": trip.course.direction,
                    "station": call.station,
                    "time": clock(call.departure_s, full=True),
                    "arrival_s": call.arrival_s,
                    "departure_s": call.departure_s,
                    "train": train,
                    "cars": trip.cars,
                    "passengers": passengers,
                    "load_factor": passengers / trip.places,
                }

    def __repr__(self) -> str:
        start, end = map(clock, self.timetable.extent)
        trips = plural(len(self.trips), "trip")
        cars = plural(self.fleet_cars, "car")
        return f"<Timetable of {self.scenario.name!r}: {trips} from {start} to {end}, {cars}>"


def make_timetable(
    scenario: Scenario,
    plan: Timetabling | None = None,
    *,
    start: str | None = None,
    end: str | None = None,
    time_limit: float = USUAL_TIME_LIMIT,
    progress: Progress | None = None,
) -> TimetableResult:
    """Turn a plan into departures, workings and train loads.

    Args:
        scenario: Of one demand or with periods, in either model.
        plan: A `Plan`, a list of `Service`, an evaluation, or a `Result`, whose `best` is taken.
            For a day: what `solve_day` returns, one of its days, or a plan for each period.
            None searches for the best plan or day; or with a closure, takes the baseline.
        start: The earliest that a trip leaves, as "HH:MM". By default 07:00, or the period's start.
        end: Trips leave before this. By default two hours on, or the period's end.
        time_limit: In seconds, for the solver on a network. It counts work, so that a run repeats.
        progress: Hears the share that is done. A search for the plan is the first half.

    Raises:
        InputError: If the scenario, the plan or an argument cannot be used.
        NoFeasiblePlanError: If the plan has no timetable, or no plan is feasible.
    """
    from throughrun_moo.timetable.build import build_timetable  # it loads numba

    _check_arguments(scenario, time_limit, progress)
    if isinstance(plan, Result) and plan.scenario.period and scenario.periods:
        scenario = scenario.for_period(plan.scenario.period.name)
    start_s, end_s = timetable_span(scenario, start, end)

    notes: list[str] = []
    if plan is None and scenario.closed:
        plan = [evaluator.baseline() for evaluator in period_evaluators(scenario)]
        notes = ["no plan is given, so this is the baseline, cut back at the closure."]
    elif plan is None:
        plan, notes = _find_best(scenario, part_of(progress, 0, 0.5))
        progress = part_of(progress, 0.5, 1)
        if progress:
            progress(0)
    for note in notes:
        _LOG.info("Note: %s", note)  # now, since the plan may turn out to have no timetable

    plans = [_bare_plan(one) for one in _listed(scenario, plan)]
    _require_one_for_each_demand(scenario, len(plans))
    evaluators = _evaluators(scenario, plan)
    evaluations = [
        evaluator.evaluate(one) for evaluator, one in zip(evaluators, plans, strict=True)
    ]
    scheduler = model_for(scenario).scheduler()
    timetable = build_timetable(
        scenario, evaluators, evaluations, scheduler, start_s, end_s, time_limit, progress
    )
    return TimetableResult(
        scenario=scenario,
        timetable=timetable,
        input_warnings=input_warnings(scenario, evaluators),
        findings=(
            *platform_warnings(scenario, evaluations, "the plan"),
            *timetable_warnings(timetable),
        ),
        notes=tuple(notes),
        evaluators=evaluators,
    )


def timetable_span(scenario: Scenario, start: str | None, end: str | None) -> tuple[int, int]:
    """When trips leave, in seconds after midnight. The arguments are `make_timetable`'s."""
    periods = [scenario.period] if scenario.period else scenario.periods
    start_s = periods[0].start_s if periods else _USUAL_START_S
    if start is not None:
        start_s = _seconds("start", start)
        is_early = bool(periods) and start_s < periods[0].start_s
        if is_early and start_s + DAY_S < periods[-1].end_s:
            start_s += DAY_S  # the small hours at the day's end

    if end is not None:
        end_s = _seconds("end", end)
    elif periods and start_s < periods[-1].end_s:
        end_s = periods[-1].end_s
    else:
        end_s = start_s + _USUAL_LENGTH_S
    with located(f"{argument('start')} and {argument('end')}: "):
        return time_span(start_s, end_s)


def _seconds(name: str, time: str) -> int:
    require_kind(argument(name), time, str, 'a time as text, such as "07:30"')
    return parse_clock(argument(name), time)


def _check_arguments(scenario: Scenario, time_limit: float, progress: Progress | None) -> None:
    require_scenario(scenario)
    if time_limit is None:
        raise InputError(f"{argument('time_limit')} is None. Give some seconds, or leave it out.")
    check_time_limit(time_limit)
    if progress is not None and not callable(progress):
        raise InputError(
            f"{argument('progress')} is {reprlib.repr(progress)}. Give a function that takes the "
            "share done."
        )


def _find_best(
    scenario: Scenario, progress: Progress | None
) -> tuple[Result | DayResult, list[str]]:
    """The answer of a search with its defaults, and the notes that say what its plan is."""
    if scenario.periods:
        day = solve_day(scenario, progress=progress)
        require_uninterrupted(day)
        unproven = "no plan is given, so this is the best day found (not proven)."
        return day, [] if day.proven else [unproven]

    found = solve_weighted(scenario, model_for(scenario).best_method(scenario), progress=progress)
    require_uninterrupted(found)
    best = f"the best {scenario.search_scope} ({found.proof.status})"
    notes = [f"no plan is given, so this is {best}."]
    if found.searches_extras_apart and found.subject is not found.best:
        notes.append(_other_verdict_note(found))
    return found, notes


def _other_verdict_note(found: Result) -> str:
    apart = found.subject
    frequencies = ",".join(str(service.frequency) for service in apart.services)
    cars = ",".join(str(service.cars) for service in apart.services)
    return (
        "the verdict differs, since through trains do not pay here. They score "
        f"{found.best.score:.4f}, and the recommended plan without them {apart.score:.4f}. For "
        f"that plan, give --frequencies {frequencies} --cars {cars}."
    )


def _listed(scenario: Scenario, plan: object) -> list[object]:
    """What should be the plan of each period, or of the one demand."""
    if isinstance(plan, DayResult):
        return list(_plans_of_day(scenario, plan))
    if isinstance(plan, DayPlan):
        return list(plan.plans)
    if isinstance(plan, str | bytes | Mapping) or not isinstance(plan, Iterable):
        return [plan]
    items = list(plan)
    is_one_plan = not items or any(isinstance(item, Service) for item in items)
    return [items] if is_one_plan else items


def _require_one_for_each_demand(scenario: Scenario, count: int) -> None:
    if count == (len(scenario.periods) or 1):
        return
    if not scenario.periods:
        raise InputError(
            f"{count} plans are given, and {scenario.place} has one demand. Give one plan, "
            "or a scenario with a period for each."
        )
    raise InputError(
        f"{scenario.source} has {plural(len(scenario.periods), 'period')}, and "
        f"{argument('plan')} holds {plural(count, 'plan')}. Give one for each period, or "
        "choose a period with scenario.for_period(name)."
    )


def _plans_of_day(scenario: Scenario, day: DayResult) -> list[Evaluation]:
    """Those for the scenario's periods, or for the one period that it is."""
    names = [period.name for period in day.scenario.periods]
    by_name = dict(zip(names, day.best.plans, strict=True))
    periods = [scenario.period] if scenario.period else scenario.periods
    wanted = [period.name for period in periods]
    if not wanted or not set(wanted) <= set(names):
        raise InputError(
            f"the day plans the periods {listing(names)}, and {scenario.source} has "
            f"{listing(wanted)}. Give the scenario that it came from, or one of its plans."
        )
    return [by_name[name] for name in wanted]


def _bare_plan(given: object) -> AnyPlan:
    """The plan that a value is, or holds."""
    if isinstance(given, Result):
        return given.best.plan
    if isinstance(given, Evaluation):
        return given.plan
    with suppress(InputError):
        if plan := checked_plan(given):
            return plan
    raise InputError(
        f"{argument('plan')} gives {reprlib.repr(given)}, which is no plan. Give a Plan, a list of "
        "Service, an evaluation or a Result; or for a day, what solve_day returns or a list with a "
        "plan for each period."
    )


def _evaluators(scenario: Scenario, plan: Timetabling) -> Sequence[Evaluator]:
    """One for each demand. Those of a search on this very scenario serve again."""
    if isinstance(plan, DayResult) and plan.evaluator and plan.evaluator.scenario is scenario:
        return plan.evaluator.evaluators
    if isinstance(plan, Result) and plan.evaluator and plan.evaluator.scenario is scenario:
        return [plan.evaluator]
    return period_evaluators(scenario) if scenario.periods else [shared_evaluator(scenario)]
