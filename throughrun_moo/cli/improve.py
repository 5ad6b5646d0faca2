"""The commands that search for a few changes: to today's service, and after an investment."""

from collections.abc import Callable
from typing import Annotated

import throughrun_moo
from throughrun_moo.cli import options
from throughrun_moo.cli.loading import Caps, OtherDays, ScenarioChoice, one_period
from throughrun_moo.cli.options import option
from throughrun_moo.cli.output import Output, result_files
from throughrun_moo.cli.progress import SEARCHING, progress_bar
from throughrun_moo.cli.streams import announced, warned_of
from throughrun_moo.search.settings import DEFAULT_SEED

Changes = Annotated[int, option(None, "N", "The most services to change, withdraw or add.")]
Timetabled = Annotated[
    bool,
    option(
        None, None, "Count the trains, cars and loads of timetables, today's too.", "--timetabled"
    ),
]
Evaluations = Annotated[
    int | None, option(None, "N", "The most plans to score for each number of changes.")
]
Across = Annotated[
    str | None,
    option(options.OTHER_DAYS, "COLUMN", "Plan for its values' mean, and the overload on each."),
]
_CAPS = "Caps, in place of the scenario's or today's"
MaxFleetCars = Annotated[int | None, option(_CAPS, "N", "The most cars in service.")]
MaxTrains = Annotated[int | None, option(_CAPS, "N", "The most trains in service.")]
MaxLoadFactor = Annotated[float | None, option(_CAPS, "X", "The load limit, such as 1.2.")]


def _command(name: str, text: str) -> Callable[..., None]:
    """Both take the same options, as do the public functions of their names."""

    def command(
        scenario: options.ScenarioArgument,
        changes: Changes = 3,
        least_cost: options.LeastCost = False,
        timetabled: Timetabled = False,
        period: options.Period = None,
        seed: options.Seed = DEFAULT_SEED,
        evaluations: Evaluations = None,
        time_limit: options.TimeLimit = None,
        cycle: options.Cycle = None,
        lock: options.Lock = None,
        max_fleet_cars: MaxFleetCars = None,
        max_trains: MaxTrains = None,
        max_load_factor: MaxLoadFactor = None,
        across: Across = None,
        values: options.Values = None,
        hold: options.Hold = None,
        growth: options.Growth = None,
        details: options.Details = False,
        as_json: options.Json = False,
        save_services: options.SaveServices = None,
        trips: options.Trips = None,
        loads: options.Loads = None,
        xlsx: options.Xlsx = None,
        report: options.Report = None,
        no_report: options.NoReport = False,
    ) -> None:
        days = OtherDays.typed(across, values, hold=hold, growth=growth)
        caps = Caps(max_fleet_cars, max_trains, max_load_factor, cycle, lock)
        loaded = one_period(ScenarioChoice(scenario, None, None).load_under(caps, days), period)
        with announced(loaded):
            output = Output(
                name,
                loaded,
                as_json,
                report,
                no_report,
                details=details,
                save_services=save_services,
                trips=trips,
                loads=loads,
                xlsx=xlsx,
            )
            with progress_bar(SEARCHING) as progress:
                answer = getattr(throughrun_moo, name)(
                    loaded,
                    changes,
                    seed=seed,
                    evaluations=evaluations,
                    least_cost=least_cost,
                    timetabled=timetabled,
                    time_limit=time_limit,
                    progress=progress,
                )
        with warned_of(answer.warnings):
            output.deliver(answer, **result_files(answer.result if name == "worth" else answer))

    command.__name__ = name
    command.__doc__ = text
    return command


improve = _command("improve", "Find the few changes to today's service that help most.")
worth = _command(
    "worth", "Rank what could be built or bought: each missing link and turn-back, and more trains."
)
