"""The command that plans a whole day."""

from typing import Annotated

from throughrun_moo.cli import options as o
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import announced, capped, progress_bar
from throughrun_moo.domain.search import Restriction

SameFormations = Annotated[
    bool, o.option(None, None, "Keep each service's train length all day.", "--same-formations")
]


def day(
    scenario: o.ScenarioArgument,
    model: o.Model = None,
    extra: o.Extra = None,
    weights: o.Weights = None,
    same_formations: SameFormations = False,
    formations: o.Formations = None,
    through: o.FixedThrough = None,
    max_fleet_cars: o.MaxFleetCars = None,
    max_trains: o.MaxTrains = None,
    max_load_factor: o.MaxLoadFactor = None,
    as_json: o.Json = False,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Plan every period of a day, on one through route and one fleet. Try: day beijing-day

    It takes the paper's model only.
    """
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.reports.export.format1 import day_document
    from throughrun_moo.reports.html.day import day_page
    from throughrun_moo.reports.terminal.day import print_day
    from throughrun_moo.solvers.paper_plans.day import solve_day

    loaded = load_scenario(scenario, model=model, extra=extra)
    loaded.require_paper_model("day")
    loaded = capped(loaded, max_fleet_cars, max_trains, max_load_factor)
    lengths = o.numbers("--formations", formations, int, "3,6")
    with announced(loaded, weights) as loaded:
        output = Output("day", loaded, as_json, report, no_report)
        with progress_bar("Trying each route") as progress:
            result = solve_day(
                loaded,
                same_formations=same_formations,
                restriction=Restriction(formations=lengths, through=through),
                progress=progress,
            )
        output.deliver(
            lambda: day_document(result), lambda: print_day(result), report=lambda: day_page(result)
        )
