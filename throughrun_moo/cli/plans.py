"""The commands that find or score plans for one hour's demand."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated

from throughrun_moo.cli import options as o
from throughrun_moo.cli.given import GivenPlan
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import announced, capped, one_period, progress_bar
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.search import DEFAULT_SEED, Evolution, Restriction

if TYPE_CHECKING:
    from throughrun_moo.domain.result import Result
    from throughrun_moo.reports.across import Across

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
        from throughrun_moo.inputs.scenario import load_scenario
        from throughrun_moo.solvers.solve import solve_pareto, solve_weighted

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
        loaded = load_scenario(scenario, model=model, extra=extra)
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
            _deliver(output, result)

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


def evaluate(
    scenario: o.ScenarioArgument = o.DEFAULT_SCENARIO,
    frequencies: o.Frequencies = None,
    through: o.Through = None,
    cars: o.Cars = None,
    services: o.Services = None,
    model: o.Model = None,
    extra: o.Extra = None,
    weights: o.Weights = None,
    period: o.Period = None,
    max_fleet_cars: o.MaxFleetCars = None,
    max_trains: o.MaxTrains = None,
    max_load_factor: o.MaxLoadFactor = None,
    across: Annotated[
        str | None, o.option("Other days", "COLUMN", "Try the plan on each value of this column.")
    ] = None,
    values: Annotated[
        str | None, o.option("Other days", "A,B|A..B", "Only these values, or this range of them.")
    ] = None,
    as_json: o.Json = False,
    trips: o.Trips = None,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Score a plan of your own, and name each limit that it breaks."""
    from throughrun_moo.inputs.scenario import load_across, load_scenario
    from throughrun_moo.inputs.tables.values import some_values
    from throughrun_moo.model.across import try_across
    from throughrun_moo.reports.across import Across
    from throughrun_moo.solvers.solve import assess

    given = GivenPlan(frequencies, through, cars, services)
    given.require_whole()
    if across:
        loaded, demands = load_across(scenario, period, across, model=model, extra=extra)
    elif values or across is not None:
        raise InputError("--across names no column. Give one, as in --across Date.")
    else:
        loaded = one_period(load_scenario(scenario, model=model, extra=extra), period)
    loaded = capped(loaded, max_fleet_cars, max_trains, max_load_factor)
    loaded, plan = given.read(loaded)
    with announced(loaded, weights) as loaded:
        tried = None
        if across:
            tried = Across(loaded, across, try_across(loaded, plan, some_values(demands, values)))
        output = Output("evaluate", loaded, as_json, report, no_report, trips=trips)
        _deliver(output, assess(loaded, plan), tried)


def _deliver(output: Output, result: "Result", across: "Across | None" = None) -> None:
    from throughrun_moo.reports.export.documents import plans_csv, result_document
    from throughrun_moo.reports.export.services import services_csv
    from throughrun_moo.reports.export.trips import trips_csv
    from throughrun_moo.reports.html.pages import result_page
    from throughrun_moo.reports.terminal.result import print_result

    output.deliver(
        lambda: result_document(result, across),
        lambda: print_result(result, across),
        csv=lambda: plans_csv(result),
        save_services=lambda: services_csv(result.scenario.network, result.subject.services),
        trips=lambda: trips_csv(result),
        report=lambda: result_page(result, across),
    )
