"""The command that scores a given plan, or tries it on other days."""

from dataclasses import replace
from typing import TYPE_CHECKING

from throughrun_moo.cli import options as o
from throughrun_moo.cli import other_days
from throughrun_moo.cli.given import GivenPlan
from throughrun_moo.cli.other_days import OtherDays
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.plans import deliver
from throughrun_moo.cli.running import announced, capped, one_period
from throughrun_moo.cli.saved import Source, chosen_plan, chosen_plans, in_common, require_one_plan
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.errors import InputError, located

if TYPE_CHECKING:
    from throughrun_moo.domain.demand import Demand
    from throughrun_moo.domain.scenario import Scenario
    from throughrun_moo.inputs.results import SavedResult


def evaluate(
    scenario: o.SavedScenarioArgument = None,
    frequencies: o.Frequencies = None,
    through: o.Through = None,
    cars: o.Cars = None,
    services: o.Services = None,
    result: o.SavedResult = None,
    plan: o.PlanNumber = None,
    model: o.Model = None,
    extra: o.Extra = None,
    weights: o.Weights = None,
    period: o.Period = None,
    max_fleet_cars: o.MaxFleetCars = None,
    max_trains: o.MaxTrains = None,
    max_load_factor: o.MaxLoadFactor = None,
    across: other_days.TriedAcross = None,
    values: other_days.Values = None,
    growth: other_days.Growth = None,
    as_json: o.Json = False,
    trips: o.Trips = None,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Score a plan of your own, and name each limit that it breaks. Or try a saved day on dates."""
    from throughrun_moo.inputs.results import read_result
    from throughrun_moo.study.evaluate import assess
    from throughrun_moo.study.many_days import Across, try_across

    given = GivenPlan(frequencies, through, cars, services)
    require_one_plan(given, result, plan)
    if result is None:
        given.require_whole()
    days = OtherDays.typed(across, values, None, growth)
    saved = read_result(result) if result else None
    if saved:
        _tell_of_other_demand(saved, days)
    source = Source.of(saved, scenario, model, extra)
    caps = max_fleet_cars, max_trains, max_load_factor
    if saved and saved.is_day and period is None:
        _require_day_options(saved, days, plan, trips)
        loaded, saved = in_common(saved, capped(source.load(days), *caps))
        with announced(loaded, weights) as loaded:
            output = Output("evaluate", loaded, as_json, report, no_report, reads=result)
            _try_day(loaded, saved, output)
        return

    chosen = chosen_plan(saved, period, plan) if saved else None
    if chosen and period is None:
        period = chosen.period
    loaded, demands = _one_demand(source, days, period)
    loaded = capped(loaded, *caps)
    loaded, own = (loaded, chosen.plan) if chosen else given.read(loaded)
    with announced(loaded, weights) as loaded:
        output = Output("evaluate", loaded, as_json, report, no_report, reads=result, trips=trips)
        with located(f"{result}: " if result else ""):
            assessed = assess(loaded, own)
            if across:
                trials = try_across(loaded, own, demands, assessed.baseline.plan)
                assessed = replace(assessed, tried_across=Across(loaded, across, trials))
        deliver(output, assessed)


def _tell_of_other_demand(saved: "SavedResult", days: OtherDays) -> None:
    """A saved result's own options are not applied here."""
    planned = saved.demand
    options = [f"--across {planned.across}"] if planned.across and not days.across else []
    options += [f"--growth {planned.growth:g}"] if planned.growth and days.growth is None else []
    if options:
        tell(f"Note: {saved.path} was planned with {' '.join(options)}, and this run is without.")


def _one_demand(
    source: Source, days: OtherDays, period: str | None
) -> tuple["Scenario", dict[str, "Demand"]]:
    """The scenario on its own demand, and the demand under each value to go across."""
    from throughrun_moo.inputs.scenario import load_across
    from throughrun_moo.inputs.scenario.across import some_values
    from throughrun_moo.study.many_days import scaled, varied

    if not days.across:
        return one_period(source.load(days), period), {}
    loaded, demands = load_across(
        source.place, period, days.across, model=source.model, extra=source.extra
    )
    demands = some_values(demands, days.values)
    if days.growth:
        demands = {value: scaled(demand, days.growth) for value, demand in demands.items()}
    return varied(loaded, growth=days.growth), demands


def _require_day_options(
    saved: "SavedResult", days: OtherDays, number: int | None, trips: str | None
) -> None:
    if not days.across:
        raise InputError(
            f"{saved.path} plans a whole day. Try it on other dates with --across Date, or score "
            "one of its periods with --period."
        )
    if number not in (None, 1) or trips is not None:
        raise InputError(f"{saved.path} plans one whole day. Leave out --plan and --trips.")


def _try_day(scenario: "Scenario", saved: "SavedResult", output: Output) -> None:
    from throughrun_moo.reports.export.day import tried_day_document
    from throughrun_moo.reports.html.day import tried_day_page
    from throughrun_moo.reports.terminal.day import print_tried_day
    from throughrun_moo.study.many_days import try_day

    scenario, plans = chosen_plans(saved, scenario, None, None)
    with located(f"{saved.path}: "):
        tried = try_day(scenario, [one.plan for one in plans])
    output.deliver(
        lambda: tried_day_document(tried),
        lambda: print_tried_day(tried),
        report=lambda: tried_day_page(tried),
    )
