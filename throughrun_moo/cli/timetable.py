"""The command that turns a plan into a timetable."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from throughrun_moo.cli import options as o
from throughrun_moo.cli.given import GivenPlan, require_one_way
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import announced, capped, one_period, progress_bar, warned_of
from throughrun_moo.cli.saved import changes, chosen_plans, scenario_of
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.clock import DAY_S, HOUR_S, parse_clock, time_span
from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.domain.search import USUAL_TIME_LIMIT, check_time_limit

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import AnyPlan, ModelName, Scenario
    from throughrun_moo.inputs.results import SavedPlan, SavedResult

_USUAL_START_S = 7 * HOUR_S
_USUAL_LENGTH_S = 2 * HOUR_S

Source = Annotated[
    str | None,
    typer.Argument(metavar="SCENARIO", help=f"Default: that of --result, or {o.DEFAULT_SCENARIO}."),
]
TimeLimit = Annotated[
    float,
    o.option(
        None, "SECONDS", "For the solver on a network. It counts work, so that a run repeats."
    ),
]


def timetable(
    scenario: Source = None,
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
    result: Annotated[Path | None, o.option("Plan", "FILE", "A result saved with --json.")] = None,
    plan: Annotated[int | None, o.option("Plan", "N", "Which of its plans; 1 is the best.")] = None,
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
    from throughrun_moo.reports.export import gtfs as feed
    from throughrun_moo.reports.export.timetable import timetable_csv, timetable_document
    from throughrun_moo.reports.html.timetable import timetable_page
    from throughrun_moo.reports.terminal.timetable import print_timetable
    from throughrun_moo.reports.timetable.wording import timetable_warnings
    from throughrun_moo.timetable.build import build_timetable

    check_time_limit(time_limit)
    loaded, saved = _inputs(scenario, result, model, extra)
    loaded = capped(loaded, max_fleet_cars, max_trains, max_load_factor)
    given = GivenPlan(frequencies, through, cars, services)
    _require_one_plan(given, result, plan, weights)
    chosen: list[SavedPlan] = []
    plans: list[AnyPlan] = []
    if saved:
        loaded, chosen = chosen_plans(saved, loaded, period, plan)
        plans = [one.plan for one in chosen]
    elif given.ways:
        loaded, own = given.read(one_period(loaded, period))
        plans = [own]
    elif period is not None or loaded.model != "paper":
        loaded = one_period(loaded, period)
    with announced(loaded, weights) as loaded:
        span = _span(loaded, start, end)
        output = Output(
            "timetable", loaded, as_json, report, no_report, reads=result, csv=csv, gtfs=gtfs
        )
        if gtfs:
            feed.require_publishable(loaded)
            first, last = feed.calendar_span(loaded.publisher)
            days = ", ".join(loaded.publisher.days)
            tell(f"Note: the feed runs from {first} to {last}, on {days}.")

        with located(f"{result}: " if result else ""):
            built = build_timetable(loaded, plans or _optimum(loaded), *span, time_limit)
        evaluations = [pattern.evaluation for pattern in built.patterns]
        warnings = changes(chosen, evaluations, loaded.source) + timetable_warnings(built)
        warnings += feed.expiry_warnings(loaded) if gtfs else []
        with warned_of(warnings):
            output.deliver(
                lambda: timetable_document(built, warnings),
                lambda: print_timetable(built),
                csv=lambda: timetable_csv(built),
                gtfs=lambda: feed.gtfs_zip(built),
                report=lambda: timetable_page(built, warnings),
            )


def _inputs(
    source: str | None, result: Path | None, model: "ModelName | None", extra: int | None
) -> tuple["Scenario", "SavedResult | None"]:
    """The scenario, and any saved result."""
    from throughrun_moo.inputs.results import read_result
    from throughrun_moo.inputs.scenario import load_scenario

    if result is None:
        return load_scenario(source or o.DEFAULT_SCENARIO, model=model, extra=extra), None
    saved = read_result(result)
    scenario = scenario_of(saved, source, model, extra)
    with located(f"{result}, caps: "):
        return scenario.with_caps(saved.timetabled_caps), saved


def _require_one_plan(
    given: GivenPlan, result: Path | None, number: int | None, weights: str | None
) -> None:
    require_one_way(["--result"] * (result is not None) + given.ways)
    if result and weights:
        raise InputError(
            "--weights cannot choose among saved plans. Use --plan instead, or search again."
        )
    if number is not None and not result:
        remedy = "Leave it out" if given.ways or weights else "Add --result FILE"
        raise InputError(f"--plan chooses among the plans of a saved result. {remedy}.")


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
    from throughrun_moo.solvers.paper_plans.day import solve_day
    from throughrun_moo.solvers.paper_plans.exact import MAX_PLANS
    from throughrun_moo.solvers.paper_plans.space import PaperSpace
    from throughrun_moo.solvers.solve import solve_weighted

    with progress_bar("Finding the best plan") as progress:
        if scenario.periods:
            return [one.plan for one in solve_day(scenario, progress=progress).best.plans]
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
