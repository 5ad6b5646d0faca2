"""The command that turns a plan into a timetable."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from throughrun_moo.cli import options
from throughrun_moo.cli.given import GivenPlan, chosen_plans, require_one_plan
from throughrun_moo.cli.loading import (
    Caps,
    OtherDays,
    ScenarioChoice,
    as_asked,
    one_period,
)
from throughrun_moo.cli.options import option, output_file
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.progress import progress_bar
from throughrun_moo.cli.streams import announced, tell, warned_of
from throughrun_moo.domain.checks import USUAL_TIME_LIMIT, check_time_limit
from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.reports.export.workbook import Sheet

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.inputs.results import SavedResult
    from throughrun_moo.study.timetable import Timetabling

Start = Annotated[
    str | None, option(None, "HH:MM", "The first departure. Default: 07:00, or the period's start.")
]
End = Annotated[
    str | None,
    option(None, "HH:MM", "Trips leave before this. Default: two hours on, or the period's end."),
]
Across = Annotated[
    str | None,
    option(options.OTHER_DAYS, "COLUMN", "Load the trains with the mean over its values."),
]
TimeLimit = Annotated[
    float,
    option(None, "SECONDS", "For the solver on a network. It counts work, so that a run repeats."),
]
Csv = Annotated[str | None, output_file("Write every call: CSV or .xlsx.")]
Gtfs = Annotated[str | None, output_file("Write a GTFS zip file.")]


def timetable(
    scenario: options.SavedScenarioArgument = None,
    start: Start = None,
    end: End = None,
    model: options.Model = None,
    extra: options.Extra = None,
    period: options.Period = None,
    weights: options.Weights = None,
    frequencies: options.Frequencies = None,
    through: options.Through = None,
    cars: options.Cars = None,
    services: options.Services = None,
    result: options.SavedResult = None,
    plan: options.PlanNumber = None,
    across: Across = None,
    values: options.Values = None,
    growth: options.Growth = None,
    time_limit: TimeLimit = USUAL_TIME_LIMIT,
    max_fleet_cars: options.MaxFleetCars = None,
    max_trains: options.MaxTrains = None,
    max_load_factor: options.MaxLoadFactor = None,
    cycle: options.Cycle = None,
    lock: options.Lock = None,
    details: options.Details = False,
    as_json: options.Json = False,
    csv: Csv = None,
    gtfs: Gtfs = None,
    xlsx: options.Xlsx = None,
    report: options.Report = None,
    no_report: options.NoReport = False,
) -> None:
    """Turn a plan into departures, workings and train loads. Without a plan, use the best."""
    from throughrun_moo.inputs.results import read_result
    from throughrun_moo.reports.export.gtfs import expiry_warnings, gtfs_zip
    from throughrun_moo.reports.export.timetable import call_rows
    from throughrun_moo.study.saved import changed_figure_warnings, in_common
    from throughrun_moo.study.timetable import make_timetable, timetable_span

    check_time_limit(time_limit)
    days = OtherDays.typed(across, values, growth=growth)
    saved = read_result(result) if result else None
    given = GivenPlan(frequencies, through, cars, services)
    require_one_plan(given, result, plan, is_searched=bool(weights))
    if result and weights:
        raise InputError(
            "--weights cannot choose among saved plans. Use --plan instead, or search again."
        )
    caps = Caps(max_fleet_cars, max_trains, max_load_factor, cycle, lock)
    choice = ScenarioChoice.of(saved, scenario, model, extra).under(caps, saved)
    loaded = as_asked(_load(choice, days, saved), saved, caps, weights)

    planned: Timetabling | None = None
    if saved:
        if saved.is_day and days.across:
            saved, loaded = in_common(saved, loaded)
        loaded, chosen = chosen_plans(saved, loaded, period, plan)
        planned = [one.plan for one in chosen]
    elif given.ways:
        loaded, planned = given.read(one_period(loaded, period))
    elif period is not None:
        loaded = one_period(loaded, period)

    is_searched = planned is None and not loaded.closed
    stages = ["Finding the best plan"] * is_searched + ["Spacing trains"]
    with announced(loaded):
        timetable_span(loaded, start, end)  # so that a bad time is not laid to the saved result
        output = Output(
            "timetable",
            loaded,
            as_json,
            report,
            no_report,
            details=details,
            reads=[result],
            csv=csv,
            gtfs=gtfs,
            xlsx=xlsx,
        )
        if gtfs:
            _announce_feed(loaded)
        with located(f"{result}: " if result else ""), progress_bar(*stages) as progress:
            answer = make_timetable(
                loaded, planned, start=start, end=end, time_limit=time_limit, progress=progress
            )
    if saved:
        changes = changed_figure_warnings(
            saved, chosen, loaded, answer.plans, is_same_demand=not days.are_given
        )
        answer = replace(answer, findings=(*changes, *answer.findings))
    if gtfs:
        answer = replace(answer, findings=(*answer.findings, *expiry_warnings(loaded)))
    with warned_of(answer.warnings, first=answer.findings):
        output.deliver(
            answer,
            csv=lambda: Sheet("calls", call_rows(answer.timetable)),
            gtfs=lambda: gtfs_zip(answer.timetable),
        )


def _load(choice: ScenarioChoice, days: OtherDays, saved: "SavedResult | None") -> "Scenario":
    """A saved result's own scenario is on the demand that it was planned for, unless told."""
    if saved is None:
        return choice.load(days)
    if days.are_given:
        tell("Note: the trains are spaced anew for this demand, so their departures may differ.")
    elif choice.is_results_own:
        days = OtherDays(*saved.demand)
    return choice.load(days)


def _announce_feed(scenario: "Scenario") -> None:
    """Refuse a scenario that can give no GTFS feed, or else tell the feed's dates."""
    from throughrun_moo.reports.export.gtfs import calendar_span, require_publishable

    require_publishable(scenario)
    first, last = calendar_span(scenario.publisher)
    weekdays = ", ".join(scenario.publisher.days)
    tell(f"Note: the feed runs from {first} to {last}, on {weekdays}.")
