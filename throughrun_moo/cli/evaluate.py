"""The command that scores a given plan, or tries it on other days."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from throughrun_moo.cli import options
from throughrun_moo.cli.given import GivenPlan, chosen_plan, require_one_plan
from throughrun_moo.cli.loading import Caps, OtherDays, ScenarioChoice, as_asked
from throughrun_moo.cli.options import option
from throughrun_moo.cli.output import Output, result_files
from throughrun_moo.cli.streams import announced, tell, warned_of
from throughrun_moo.domain.errors import InputError, located

if TYPE_CHECKING:
    from throughrun_moo.inputs.results import SavedResult

Across = Annotated[
    str | None, option(options.OTHER_DAYS, "COLUMN", "Try the plan on each value of this column.")
]


def evaluate(
    scenario: options.SavedScenarioArgument = None,
    frequencies: options.Frequencies = None,
    through: options.Through = None,
    cars: options.Cars = None,
    services: options.Services = None,
    result: options.SavedResult = None,
    plan: options.PlanNumber = None,
    model: options.Model = None,
    extra: options.Extra = None,
    weights: options.Weights = None,
    period: options.Period = None,
    max_fleet_cars: options.MaxFleetCars = None,
    max_trains: options.MaxTrains = None,
    max_load_factor: options.MaxLoadFactor = None,
    cycle: options.Cycle = None,
    lock: options.Lock = None,
    across: Across = None,
    values: options.Values = None,
    growth: options.Growth = None,
    details: options.Details = False,
    as_json: options.Json = False,
    trips: options.Trips = None,
    loads: options.Loads = None,
    xlsx: options.Xlsx = None,
    report: options.Report = None,
    no_report: options.NoReport = False,
) -> None:
    """Score a plan of your own, and name each limit that it breaks. Or try a saved day on dates."""
    from throughrun_moo.inputs.results import read_result
    from throughrun_moo.study.evaluate import assess, try_saved_day
    from throughrun_moo.study.saved import changed_figure_warnings, in_common

    given = GivenPlan(frequencies, through, cars, services)
    require_one_plan(given, result, plan)
    if given.ways:
        given.require_whole()
    days = OtherDays.typed(across, values, growth=growth)
    saved = read_result(result) if result else None
    if saved:
        _tell_of_other_demand(saved, days)
    caps = Caps(max_fleet_cars, max_trains, max_load_factor, cycle, lock)
    choice = ScenarioChoice.of(saved, scenario, model, extra).under(caps, saved)

    if saved and saved.is_day and period is None:
        tables = trips, loads, xlsx
        _require_day_options(saved, days, plan, has_tables=any(one is not None for one in tables))
        saved, loaded = in_common(saved, as_asked(choice.load(days), saved, caps, weights))
        with announced(loaded):
            output = Output(
                "evaluate", loaded, as_json, report, no_report, details=details, reads=[result]
            )
            tried = try_saved_day(loaded, saved)
        with warned_of(tried.warnings):
            output.deliver(tried)
        return

    chosen = chosen_plan(saved, period, plan) if saved else None
    if chosen and period is None:
        period = chosen.period
    loaded, other_demands = choice.load_for_trials(days, period)
    loaded = as_asked(loaded, saved, caps, weights)
    loaded, own = (loaded, chosen.plan) if chosen else given.read(loaded)
    with announced(loaded):
        output = Output(
            "evaluate",
            loaded,
            as_json,
            report,
            no_report,
            details=details,
            reads=[result],
            trips=trips,
            loads=loads,
            xlsx=xlsx,
        )
        with located(f"{result}: " if result else ""):
            answer = assess(loaded, own, other_demands)
    if saved and chosen:
        is_same = days.are_those_of(saved)
        changes = changed_figure_warnings(
            saved, [chosen], loaded, answer.plans, is_same_demand=is_same
        )
        answer = replace(answer, findings=changes)
    with warned_of(answer.warnings):
        output.deliver(answer, **result_files(answer))


def _tell_of_other_demand(saved: "SavedResult", days: OtherDays) -> None:
    """A saved result's own options are not applied here."""
    planned = saved.demand
    left_out = []
    if planned.across and not days.across:
        left_out.append(f"--across {planned.across}")
    if planned.growth and days.growth is None:
        left_out.append(f"--growth {planned.growth:g}")
    if left_out:
        tell(f"Note: {saved.path} was planned with {' '.join(left_out)}, and this run is without.")


def _require_day_options(
    saved: "SavedResult", days: OtherDays, number: int | None, *, has_tables: bool
) -> None:
    if not days.across:
        raise InputError(
            f"{saved.path} plans a whole day. Try it on other dates with --across Date, or score "
            "one of its periods with --period."
        )
    if number not in (None, 1) or has_tables:
        raise InputError(
            f"{saved.path} plans one whole day. Leave out --plan, --trips, --loads and --xlsx."
        )
