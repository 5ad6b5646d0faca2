"""The command that turns a plan into a timetable."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from throughrun_moo.cli import options as o
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import announced, given_plan, load, progress_bar, warned_of
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.clock import DAY_S, HOUR_S, parse_clock, time_span
from throughrun_moo.domain.errors import InputError, listing, located

if TYPE_CHECKING:
    from throughrun_moo.domain.plan import Plan
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.inputs.results import SavedPlan
    from throughrun_moo.timetable.values import Timetable

_USUAL_START_S, _USUAL_LENGTH_S = 7 * HOUR_S, 2 * HOUR_S

Source = Annotated[
    str | None,
    typer.Argument(metavar="SCENARIO", help=f"Default: that of --result, or {o.DEFAULT_SCENARIO}."),
]


def timetable(
    scenario: Source = None,
    start: Annotated[
        str | None, o.option(None, "HH:MM", "Default: 07:00, or the period's.")
    ] = None,
    end: Annotated[
        str | None, o.option(None, "HH:MM", "Default: two hours on, or the period's.")
    ] = None,
    period: o.Period = None,
    weights: o.Weights = None,
    frequencies: o.Frequencies = None,
    through: o.Through = None,
    cars: o.Cars = None,
    result: Annotated[Path | None, o.option("Plan", "FILE", "A result saved with --json.")] = None,
    plan: Annotated[int | None, o.option("Plan", "N", "Which of its plans; 1 is the best.")] = None,
    as_json: o.Json = False,
    csv: Annotated[str | None, o.output_file("Write every call as CSV.")] = None,
    gtfs: Annotated[str | None, o.output_file("Write a GTFS zip file.")] = None,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Turn a plan into departures and train workings. Without a plan, use the optimum."""
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.reports.export import gtfs as feed
    from throughrun_moo.reports.export.timetable import timetable_csv, timetable_document
    from throughrun_moo.reports.html.timetable import timetable_page
    from throughrun_moo.reports.terminal.timetable import print_timetable
    from throughrun_moo.reports.timetable_wording import timetable_warnings
    from throughrun_moo.timetable.build import build_timetable

    own_plan = any(value is not None for value in (frequencies, through, cars))
    if result and own_plan:
        raise InputError(
            "--result and --frequencies, --through or --cars each give a plan. Use one."
        )
    if result and weights:
        raise InputError(
            "--weights cannot choose among saved plans. Use --plan instead, or search again."
        )
    if plan is not None and not result:
        remedy = "Leave it out" if own_plan or weights else "Add --result FILE"
        raise InputError(f"--plan chooses among the plans of a saved result. {remedy}.")
    saved: list[SavedPlan] = []
    source = scenario or o.DEFAULT_SCENARIO
    if result:
        loaded, saved = _saved_plans(result, scenario, period, plan)
    elif own_plan or period is not None:
        loaded = load(source, period)
    else:
        loaded = load_scenario(source)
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

        plans = (
            [given_plan(frequencies, through, cars)] if own_plan else [one.plan for one in saved]
        )
        with located(f"{result}: " if result else ""):
            built = build_timetable(loaded, plans or _optimum(loaded), *span)
        warnings = _changes(saved, built) + timetable_warnings(built)
        with warned_of(warnings):
            output.deliver(
                lambda: timetable_document(built, warnings),
                lambda: print_timetable(built),
                csv=lambda: timetable_csv(built),
                gtfs=lambda: feed.gtfs_zip(built),
                report=lambda: timetable_page(built, warnings),
            )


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


def _optimum(scenario: "Scenario") -> list["Plan"]:
    from throughrun_moo.solvers.paper_plans.day import solve_day
    from throughrun_moo.solvers.paper_plans.exact import MAX_PLANS
    from throughrun_moo.solvers.paper_plans.space import PaperSpace
    from throughrun_moo.solvers.solve import solve_weighted

    with progress_bar("Finding the best plan") as progress:
        if scenario.periods:
            return [one.paper_plan for one in solve_day(scenario, progress=progress).best.plans]
        method = "exact" if PaperSpace(scenario).size <= MAX_PLANS else "ga"
        found = solve_weighted(scenario, method, progress=progress)
    tell(f"Note: no plan is given, so this is the best with through trains ({found.proof.status}).")
    return [found.best.paper_plan]


def _saved_plans(
    path: Path, source: str | None, period: str | None, number: int | None
) -> tuple["Scenario", list["SavedPlan"]]:
    from throughrun_moo.inputs.results import read_result
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.inputs.scenario.file import scenario_at

    saved = read_result(path)
    if source is None and saved.source:
        with located(f"{path} names a scenario that cannot be used, so give SCENARIO. "):
            scenario = load_scenario(scenario_at(path.parent / saved.source) or saved.source)
    else:
        scenario = load_scenario(source or o.DEFAULT_SCENARIO)
    count = 1 if saved.is_day else len(saved.plans)
    if number is not None and not 1 <= number <= count:
        raise InputError(f"--plan is {number}, and {path} holds {count:,}. Give from 1 to {count}.")
    if not saved.is_day:
        if number is None and count > 1:
            tell(
                f"Note: this is the best-scoring of {count:,} plans. Choose another with --plan N."
            )
        chosen = saved.plans[(number or 1) - 1]
        name = period if period is not None or not scenario.periods else chosen.period
        return scenario.for_period(name) if scenario.periods or name else scenario, [chosen]

    by_name, names = {one.period: one for one in saved.plans}, [p.name for p in scenario.periods]
    if set(by_name) != set(names):
        raise InputError(
            f"{path} plans the periods {listing(by_name)}, and {scenario.source} has "
            f"{listing(names)}. Give the scenario that it came from, or run `day` again."
        )
    if period is not None:
        scenario = scenario.for_period(period)
    periods = [scenario.period] if scenario.period else scenario.periods
    return scenario, [by_name[one.name] for one in periods]


def _changes(saved: list["SavedPlan"], built: "Timetable") -> list[str]:
    for one, pattern in zip(saved, built.patterns, strict=False):
        for key in ("time_h", "car_km", "fleet_cars"):
            then, now = one.record.get(key), getattr(pattern.evaluation, key)
            if isinstance(then, int | float) and not math.isclose(then, now, rel_tol=1e-6):
                return [
                    f"the saved plan has {key} {then:,.6g}, and on {built.scenario.source} it has "
                    f"{now:,.6g}. The scenario is not the one that it was found for."
                ]
    return []
