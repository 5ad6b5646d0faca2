"""The command that turns a plan into a timetable."""

from typing import TYPE_CHECKING, Annotated

from throughrun_moo.cli import options as o
from throughrun_moo.cli import other_days
from throughrun_moo.cli.given import GivenPlan
from throughrun_moo.cli.other_days import OtherDays
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import announced, capped, one_period, progress_bar, warned_of
from throughrun_moo.cli.saved import Source, changes, chosen_plans, in_common, require_one_plan
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.checks import USUAL_TIME_LIMIT, check_time_limit
from throughrun_moo.domain.clock import DAY_S, HOUR_S, parse_clock, time_span
from throughrun_moo.domain.errors import InputError, located

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import AnyPlan, Scenario
    from throughrun_moo.inputs.results import SavedPlan, SavedResult

_USUAL_START_S = 7 * HOUR_S
_USUAL_LENGTH_S = 2 * HOUR_S

TimeLimit = Annotated[
    float,
    o.option(
        None, "SECONDS", "For the solver on a network. It counts work, so that a run repeats."
    ),
]


def timetable(
    scenario: o.SavedScenarioArgument = None,
    start: Annotated[
        str | None, o.option(None, "HH:MM", "Default: 07:00, or the period's.")
    ] = None,
    end: Annotated[
        str | None, o.option(None, "HH:MM", "Default: two hours on, or the period's.")
    ] = None,
    model: o.Model = None,
    extra: o.Extra = None,
    period: o.Period = None,
    weights: o.Weights = None,
    frequencies: o.Frequencies = None,
    through: o.Through = None,
    cars: o.Cars = None,
    services: o.Services = None,
    result: o.SavedResult = None,
    plan: o.PlanNumber = None,
    across: other_days.MeanAcross = None,
    values: other_days.Values = None,
    growth: other_days.Growth = None,
    time_limit: TimeLimit = USUAL_TIME_LIMIT,
    max_fleet_cars: o.MaxFleetCars = None,
    max_trains: o.MaxTrains = None,
    max_load_factor: o.MaxLoadFactor = None,
    as_json: o.Json = False,
    csv: Annotated[str | None, o.output_file("Write every call as CSV.")] = None,
    gtfs: Annotated[str | None, o.output_file("Write a GTFS zip file.")] = None,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Turn a plan into departures, workings and train loads. Without a plan, use the best."""
    from throughrun_moo.inputs.results import read_result
    from throughrun_moo.models.model import evaluate_periods, model_for
    from throughrun_moo.reports.export import gtfs as feed
    from throughrun_moo.reports.export.timetable import timetable_csv, timetable_document
    from throughrun_moo.reports.html.timetable import timetable_page
    from throughrun_moo.reports.terminal.timetable import print_timetable
    from throughrun_moo.timetable.build import build_timetable
    from throughrun_moo.timetable.warnings import timetable_warnings

    check_time_limit(time_limit)
    days = OtherDays.typed(across, values, None, growth)
    saved = read_result(result) if result else None
    loaded = _load(Source.of(saved, scenario, model, extra), days, saved)
    loaded = capped(loaded, max_fleet_cars, max_trains, max_load_factor)
    given = GivenPlan(frequencies, through, cars, services)
    require_one_plan(given, result, plan, is_searched=bool(weights))
    if result and weights:
        raise InputError(
            "--weights cannot choose among saved plans. Use --plan instead, or search again."
        )
    chosen: list[SavedPlan] = []
    plans: list[AnyPlan] = []
    if saved:
        if saved.is_day and days.across:
            loaded, saved = in_common(saved, loaded)
        loaded, chosen = chosen_plans(saved, loaded, period, plan)
        plans = [one.plan for one in chosen]
    elif given.ways:
        loaded, own = given.read(one_period(loaded, period))
        plans = [own]
    elif period is not None:
        loaded = one_period(loaded, period)
    with announced(loaded, weights) as loaded:
        span = _span(loaded, start, end)
        output = Output(
            "timetable", loaded, as_json, report, no_report, reads=result, csv=csv, gtfs=gtfs
        )
        if gtfs:
            feed.require_publishable(loaded)
            first, last = feed.calendar_span(loaded.publisher)
            weekdays = ", ".join(loaded.publisher.days)
            tell(f"Note: the feed runs from {first} to {last}, on {weekdays}.")

        plans = plans or _optimum(loaded)
        with located(f"{result}: " if result else ""), progress_bar("Spacing trains") as progress:
            evaluators, evaluations = evaluate_periods(loaded, plans)
            scheduler = model_for(loaded).scheduler()
            built = build_timetable(
                loaded, evaluators, evaluations, scheduler, *span, time_limit, progress
            )
        warnings = changes(chosen, evaluations, loaded.source) if days == OtherDays() else []
        warnings += timetable_warnings(built)
        warnings += feed.expiry_warnings(loaded) if gtfs else []
        with warned_of(warnings):
            output.deliver(
                lambda: timetable_document(built, [*loaded.warnings, *warnings]),
                lambda: print_timetable(built),
                csv=lambda: timetable_csv(built),
                gtfs=lambda: feed.gtfs_zip(built),
                report=lambda: timetable_page(built, [*loaded.warnings, *warnings]),
            )


def _load(source: Source, days: OtherDays, saved: "SavedResult | None") -> "Scenario":
    """A saved result's own scenario is on the demand that it was planned for, unless told."""
    if saved is None:
        return source.load(days)
    if days != OtherDays():
        tell("Note: the trains are spaced anew for this demand, so their departures may differ.")
    elif source.is_results_own:
        days = OtherDays(*saved.demand)
    scenario = source.load(days)
    with located(f"{saved.path}, caps: "):
        return scenario.with_caps(saved.timetabled_caps)


def _span(scenario: "Scenario", start: str | None, end: str | None) -> tuple[int, int]:
    periods = scenario.periods or ([scenario.period] if scenario.period else [])
    first = periods[0].start_s if periods else _USUAL_START_S
    if start is not None:
        first = parse_clock("--start", start)
        if periods and first < periods[0].start_s and first + DAY_S < periods[-1].end_s:
            first += DAY_S  # the small hours at the day's end
    last = periods[-1].end_s if periods and first < periods[-1].end_s else first + _USUAL_LENGTH_S
    if end is not None:
        last = parse_clock("--end", end)
    with located("--start and --end: "):
        return time_span(first, last)


def _optimum(scenario: "Scenario") -> list["AnyPlan"]:
    from throughrun_moo.models.paper.search.exact import MAX_PLANS
    from throughrun_moo.models.paper.search.space import PaperSpace
    from throughrun_moo.study.day import solve_day
    from throughrun_moo.study.weighted import solve_weighted

    with progress_bar("Finding the best plan") as progress:
        if scenario.periods:
            day = solve_day(scenario, progress=progress)
            if day.interrupted:
                raise KeyboardInterrupt
            if not day.proven:
                tell("Note: no plan is given, so this is the best day found (not proven).")
            return [one.plan for one in day.best.plans]
        is_exact = scenario.model == "paper" and PaperSpace(scenario).size <= MAX_PLANS
        found = solve_weighted(scenario, "exact" if is_exact else "ga", progress=progress)
    if found.interrupted:
        raise KeyboardInterrupt
    best = f"the best {scenario.search_scope} ({found.proof.status})"
    tell(f"Note: no plan is given, so this is {best}.")
    if scenario.model == "paper" and found.subject is not found.best:
        apart = found.subject.paper_plan
        tell(
            "Note: the verdict differs, since through trains do not pay here. They score "
            f"{found.best.score:.4f}, and the recommended plan without them "
            f"{found.subject.score:.4f}. For that plan, give --frequencies "
            f"{apart.frequency_a},{apart.frequency_b} --cars {apart.cars_a},{apart.cars_b}."
        )
    return [found.best.plan]
