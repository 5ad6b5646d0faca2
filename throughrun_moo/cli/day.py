"""The command that plans a whole day."""

from typing import Annotated

from throughrun_moo.cli import options as o
from throughrun_moo.cli import other_days
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import announced, capped, progress_bar
from throughrun_moo.search.settings import DEFAULT_SEED, Restriction

SameFormations = Annotated[
    bool, o.option(None, None, "Keep each service's train length all day.", "--same-formations")
]
Unbroken = Annotated[
    bool, o.option(None, None, "Run each extra service in one unbroken span.", "--unbroken")
]
Spans = Annotated[int | None, o.option(None, "N", "In at most so many spans. Implies --unbroken.")]
Through = Annotated[
    tuple[str, str] | None, o.option("What if", "FROM TO", "Search only this extra route.")
]
Evaluations = Annotated[
    int | None, o.option(None, "N", "On a large network: about how many assignments to make.")
]
TimeLimit = Annotated[
    float | None, o.option(None, "SECONDS", "On a large network: stop then, with the best so far.")
]


def day(
    scenario: o.ScenarioArgument,
    model: o.Model = None,
    extra: o.Extra = None,
    weights: o.Weights = None,
    same_formations: SameFormations = False,
    unbroken: Unbroken = False,
    spans: Spans = None,
    seed: o.Seed = DEFAULT_SEED,
    evaluations: Evaluations = None,
    time_limit: TimeLimit = None,
    across: other_days.Across = None,
    values: other_days.Values = None,
    hold: other_days.Hold = None,
    growth: other_days.Growth = None,
    formations: o.Formations = None,
    through: Through = None,
    max_fleet_cars: o.MaxFleetCars = None,
    max_trains: o.MaxTrains = None,
    max_load_factor: o.MaxLoadFactor = None,
    as_json: o.Json = False,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Plan every period of a day, on one set of routes and one fleet. Try: day beijing-day"""
    from throughrun_moo.reports.export.day import day_document
    from throughrun_moo.reports.html.day import day_page
    from throughrun_moo.reports.terminal.day import print_day
    from throughrun_moo.study.day import solve_day

    loaded = other_days.OtherDays.typed(across, values, hold, growth).load(scenario, model, extra)
    loaded = capped(loaded, max_fleet_cars, max_trains, max_load_factor)
    lengths = o.numbers("--formations", formations, int, "3,6")
    with announced(loaded, weights) as loaded:
        output = Output("day", loaded, as_json, report, no_report)
        with progress_bar("Trying routes") as progress:
            result = solve_day(
                loaded,
                same_formations=same_formations,
                restriction=Restriction(formations=lengths, through=through),
                progress=progress,
                unbroken=unbroken,
                spans=spans,
                seed=seed,
                evaluations=evaluations,
                time_limit=time_limit,
            )
        output.deliver(
            lambda: day_document(result), lambda: print_day(result), report=lambda: day_page(result)
        )
