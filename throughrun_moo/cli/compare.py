"""The command that sets options side by side."""

from typing import Annotated

import typer

from throughrun_moo.cli import options
from throughrun_moo.cli.loading import Caps, OtherDays, ScenarioChoice, one_period
from throughrun_moo.cli.options import option
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.progress import SEARCHING, progress_bar
from throughrun_moo.cli.streams import announced, tell, warned_of
from throughrun_moo.search.settings import DEFAULT_SEED

Options = Annotated[
    list[str],
    typer.Argument(
        metavar="OPTION",
        help="Up to twelve services tables, results saved with --json, or variants of SCENARIO.",
    ),
]
Changes = Annotated[
    int | None,
    option(None, "N", "Give each variant the changes that improve finds, within today's trains."),
]


def compare(
    scenario: options.ScenarioArgument,
    given: Options,
    changes: Changes = None,
    model: options.Model = None,
    period: options.Period = None,
    seed: options.Seed = DEFAULT_SEED,
    time_limit: options.TimeLimit = None,
    growth: options.Growth = None,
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
    """Set plans, closures and other variants side by side, against today's service."""
    from throughrun_moo.study.compare import compare as compare_options
    from throughrun_moo.study.options import read_options

    days = OtherDays.typed(None, None, growth=growth)
    caps = Caps(max_fleet_cars, max_trains, max_load_factor, cycle, lock)
    loaded = one_period(ScenarioChoice(scenario, model, None).load_under(caps, days), period)
    with announced(loaded):
        with progress_bar("Reading the options"):
            proposals = read_options(loaded, given)
        files = [file for proposal in proposals for file in proposal.files]
        output = Output(
            "compare", loaded, as_json, report, no_report, details=details, reads=files, xlsx=xlsx
        )
        with progress_bar(SEARCHING) as progress:
            answer = compare_options(
                loaded,
                proposals,
                changes=changes,
                seed=seed,
                time_limit=time_limit,
                progress=progress,
            )
    for note in answer.notes:
        if note not in loaded.notes:
            tell(f"Note: {note}")
    with warned_of(answer.warnings):
        output.deliver(answer)
