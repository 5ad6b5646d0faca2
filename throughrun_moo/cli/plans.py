"""The commands that find plans for one hour's demand."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated

from throughrun_moo.cli import options as o
from throughrun_moo.cli import other_days
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import announced, capped, one_period, progress_bar
from throughrun_moo.domain.errors import InputError
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, Restriction

if TYPE_CHECKING:
    from throughrun_moo.study.result import Result

_METHOD_HELP = "How to search. exact proves its answer, but takes only small networks."
SaveServices = Annotated[str | None, o.output_file("Write the plan as a table for --services.")]
LeastCost = Annotated[
    bool,
    o.option(
        None,
        None,
        "Minimise operating cost plus passengers' time, at the scenario's prices.",
        "--least-cost",
    ),
]
Timetabled = Annotated[
    bool,
    o.option(
        None,
        None,
        "Take only a plan whose timetable keeps the load limit on every train, and the fleet cap.",
        "--timetabled",
    ),
]
MaxTimeH = Annotated[
    float | None, o.option("What if", "T", "Keep only plans with at most this passenger time.")
]
MaxCarKm = Annotated[
    float | None, o.option("What if", "S", "Keep only plans with at most these car-km.")
]


def _search_command(kind: str, methods: str, summary: str) -> Callable[..., None]:
    """`weighted` and `pareto` share their options, and differ in the solver that they call."""

    def command(
        scenario: o.ScenarioArgument = o.DEFAULT_SCENARIO,
        method: Annotated[str, o.option(None, methods, _METHOD_HELP)] = methods.split("|")[0],
        model: o.Model = None,
        extra: o.Extra = None,
        weights: o.Weights = None,
        least_cost: LeastCost = False,
        timetabled: Timetabled = False,
        period: o.Period = None,
        seed: o.Seed = DEFAULT_SEED,
        time_limit: o.TimeLimit = None,
        no_check: o.NoCheck = False,
        across: other_days.Across = None,
        values: other_days.Values = None,
        hold: other_days.Hold = None,
        growth: other_days.Growth = None,
        max_fleet_cars: o.MaxFleetCars = None,
        max_trains: o.MaxTrains = None,
        max_load_factor: o.MaxLoadFactor = None,
        max_time_h: MaxTimeH = None,
        max_car_km: MaxCarKm = None,
        formations: o.Formations = None,
        through: o.FixedThrough = None,
        frequency_a: o.FrequencyA = None,
        frequency_b: o.FrequencyB = None,
        frequency_through: o.FrequencyThrough = None,
        population: o.Population = None,
        generations: o.Generations = None,
        crossover: o.Crossover = None,
        mutation: o.Mutation = None,
        evaluations: o.Evaluations = None,
        no_local_search: o.NoLocalSearch = False,
        as_json: o.Json = False,
        csv: Annotated[str | None, o.output_file("Write the plans as CSV.")] = None,
        save_services: SaveServices = None,
        trips: o.Trips = None,
        report: o.Report = None,
        no_report: o.NoReport = False,
    ) -> None:
        from throughrun_moo.study.pareto import solve_pareto
        from throughrun_moo.study.weighted import solve_weighted

        restriction = Restriction(
            formations=o.numbers("--formations", formations, int, "3,6"),
            through=through,
            frequency_a=frequency_a,
            frequency_b=frequency_b,
            frequency_through=frequency_through,
            max_time_h=max_time_h,
            max_car_km=max_car_km,
        )
        evolution = Evolution(
            population=population,
            generations=generations,
            crossover=crossover,
            mutation=mutation,
            evaluations=evaluations,
            local_search=not no_local_search,
        )
        if least_cost and weights is not None:
            raise InputError("--least-cost goes by prices, and --weights by weights. Give one.")
        loaded = other_days.OtherDays.typed(across, values, hold, growth).load(
            scenario, model, extra
        )
        loaded = capped(loaded, max_fleet_cars, max_trains, max_load_factor)
        with announced(one_period(loaded, period), weights) as loaded:
            output = Output(
                kind,
                loaded,
                as_json,
                report,
                no_report,
                csv=csv,
                save_services=save_services,
                trips=trips,
            )
            solve_best = partial(solve_weighted, least_cost=least_cost, timetabled=timetabled)
            solve = solve_best if kind == "weighted" else solve_pareto
            with progress_bar() as progress:
                result = solve(
                    loaded,
                    method,
                    seed,
                    restriction=restriction,
                    evolution=evolution,
                    check=not no_check,
                    progress=progress,
                    time_limit=time_limit,
                )
            deliver(output, result)

    command.__doc__ = summary
    return command


def _without(options: tuple[str, ...], command: Callable[..., None]) -> Callable[..., None]:
    """Take options off the command line. The command then always gets their defaults."""
    signature = inspect.signature(command)
    kept = [parameter for name, parameter in signature.parameters.items() if name not in options]
    vars(command)["__signature__"] = signature.replace(parameters=kept)
    return command


weighted = _without(
    ("max_time_h", "max_car_km"),
    _search_command(
        "weighted", "ga|paper|exact", "Search for the one best plan for a set of weights."
    ),
)
pareto = _without(
    ("save_services", "least_cost", "timetabled"),
    _search_command(
        "pareto",
        "nsga2|exact",
        "Search for the whole trade-off between time, imbalance, car-km and fleet.",
    ),
)


def deliver(output: Output, result: "Result") -> None:
    """Print a result, and write its files."""
    from throughrun_moo.reports.export.documents import result_document
    from throughrun_moo.reports.export.tables import plans_csv, services_csv, trips_csv
    from throughrun_moo.reports.html.pages import result_page
    from throughrun_moo.reports.terminal.result import print_result

    output.deliver(
        lambda: result_document(result),
        lambda: print_result(result),
        csv=lambda: plans_csv(result),
        save_services=lambda: services_csv(result.scenario.network, result.subject.services),
        trips=lambda: trips_csv(result),
        report=lambda: result_page(result),
    )
