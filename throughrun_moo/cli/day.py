"""The command that plans a whole day."""

from typing import Annotated

from throughrun_moo.cli import options
from throughrun_moo.cli.loading import Caps, OtherDays, ScenarioChoice, with_weights
from throughrun_moo.cli.options import option
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.progress import progress_bar
from throughrun_moo.cli.streams import announced, warned_of
from throughrun_moo.search.settings import DEFAULT_SEED, Restriction

SameFormations = Annotated[
    bool, option(None, None, "Keep each service's train length all day.", "--same-formations")
]
Unbroken = Annotated[
    bool, option(None, None, "Run each extra service in one unbroken span.", "--unbroken")
]
Spans = Annotated[int | None, option(None, "N", "In at most so many spans. Implies --unbroken.")]
Through = Annotated[
    tuple[str, str] | None, option("What if", "FROM TO", "Search only this extra route.")
]
Evaluations = Annotated[
    int | None, option(None, "N", "On a large network: about how many assignments to make.")
]
TimeLimit = Annotated[
    float | None, option(None, "SECONDS", "On a large network: stop then, with the best so far.")
]


def day(
    scenario: options.ScenarioArgument,
    model: options.Model = None,
    extra: options.Extra = None,
    weights: options.Weights = None,
    same_formations: SameFormations = False,
    unbroken: Unbroken = False,
    spans: Spans = None,
    seed: options.Seed = DEFAULT_SEED,
    evaluations: Evaluations = None,
    time_limit: TimeLimit = None,
    across: options.Across = None,
    values: options.Values = None,
    hold: options.Hold = None,
    growth: options.Growth = None,
    formations: options.Formations = None,
    through: Through = None,
    max_fleet_cars: options.MaxFleetCars = None,
    max_trains: options.MaxTrains = None,
    max_load_factor: options.MaxLoadFactor = None,
    cycle: options.Cycle = None,
    lock: options.Lock = None,
    details: options.Details = False,
    as_json: options.Json = False,
    xlsx: options.Xlsx = None,
    report: options.Report = None,
    no_report: options.NoReport = False,
) -> None:
    """Plan every period of a day, on one set of routes and one fleet."""
    from throughrun_moo.study.day import solve_day

    days = OtherDays.typed(across, values, hold=hold, growth=growth)
    caps = Caps(max_fleet_cars, max_trains, max_load_factor, cycle, lock)
    loaded = ScenarioChoice(scenario, model, extra).load_under(caps, days)
    restriction = Restriction(formations=options.train_lengths(formations), through=through)
    loaded = with_weights(loaded, weights)
    with announced(loaded):
        output = Output("day", loaded, as_json, report, no_report, details=details, xlsx=xlsx)
        with progress_bar("Trying routes") as progress:
            answer = solve_day(
                loaded,
                same_formations=same_formations,
                restriction=restriction,
                progress=progress,
                unbroken=unbroken,
                spans=spans,
                seed=seed,
                evaluations=evaluations,
                time_limit=time_limit,
            )
    with warned_of(answer.warnings):
        output.deliver(answer)
