"""The two commands that search for the plans of one demand."""

from typing import TYPE_CHECKING, Annotated

from throughrun_moo.cli import options
from throughrun_moo.cli.loading import (
    Caps,
    OtherDays,
    ScenarioChoice,
    one_period,
    with_weights,
)
from throughrun_moo.cli.options import option, output_file
from throughrun_moo.cli.output import Output, result_files
from throughrun_moo.cli.progress import SEARCHING, progress_bar
from throughrun_moo.cli.streams import announced, warned_of
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import OBJECTIVES, chosen_objectives
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution, Restriction

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import Scenario

_METHOD_HELP = "How to search. exact proves its answer, but takes only small networks."
WeightedMethod = Annotated[str, option(None, "ga|paper|exact", _METHOD_HELP)]
ParetoMethod = Annotated[str, option(None, "nsga2|exact", _METHOD_HELP)]
Timetabled = Annotated[
    bool,
    option(
        None,
        None,
        "Take only a plan whose timetable keeps the load limit on every train, and the fleet cap.",
        "--timetabled",
    ),
]
NoCheck = Annotated[
    bool,
    option(
        None, None, "Do not check the answer against exact search or its neighbours.", "--no-check"
    ),
]

_NAMES = ", ".join(objective.weight for objective in OBJECTIVES)
Objectives = Annotated[
    str | None, option(None, "A,B,...", f"Two or more of {_NAMES}. Default: the first four.")
]
MaxTimeH = Annotated[
    float | None, option("What if", "T", "Keep only plans with at most this passenger time.")
]
MaxCarKm = Annotated[
    float | None, option("What if", "S", "Keep only plans with at most these car-km.")
]

_PAPER_ONLY = "What if, in the paper's model"
Through = Annotated[
    tuple[str, str] | None, option(_PAPER_ONLY, "FROM TO", "Fix the through trains' turn-backs.")
]
FrequencyA = Annotated[int | None, option(_PAPER_ONLY, "N", "Fix line A's own trains an hour.")]
FrequencyB = Annotated[int | None, option(_PAPER_ONLY, "N", "Fix line B's own trains an hour.")]
FrequencyThrough = Annotated[
    int | None, option(_PAPER_ONLY, "N", "Fix the through trains an hour.")
]

Population = Annotated[int | None, option("Evolution", "N", "Individuals in a generation.")]
Generations = Annotated[int | None, option("Evolution", "N", "Generations to run.")]
Crossover = Annotated[float | None, option("Evolution", "P", "Probability of crossover.")]
Mutation = Annotated[float | None, option("Evolution", "P", "Probability of mutation.")]
Evaluations = Annotated[
    int | None, option("Evolution", "N", "The most plans to score; on a network, assignments.")
]
NoLocalSearch = Annotated[
    bool, option("Evolution", None, "Use the genetic operators alone.", "--no-local-search")
]

Csv = Annotated[str | None, output_file("Write the plans: CSV or .xlsx.")]


def weighted(
    scenario: options.ScenarioArgument = options.DEFAULT_SCENARIO,
    method: WeightedMethod = "ga",
    model: options.Model = None,
    extra: options.Extra = None,
    weights: options.Weights = None,
    least_cost: options.LeastCost = False,
    timetabled: Timetabled = False,
    period: options.Period = None,
    seed: options.Seed = DEFAULT_SEED,
    time_limit: options.TimeLimit = None,
    no_check: NoCheck = False,
    across: options.Across = None,
    values: options.Values = None,
    hold: options.Hold = None,
    growth: options.Growth = None,
    max_fleet_cars: options.MaxFleetCars = None,
    max_trains: options.MaxTrains = None,
    max_load_factor: options.MaxLoadFactor = None,
    cycle: options.Cycle = None,
    lock: options.Lock = None,
    formations: options.Formations = None,
    through: Through = None,
    frequency_a: FrequencyA = None,
    frequency_b: FrequencyB = None,
    frequency_through: FrequencyThrough = None,
    population: Population = None,
    generations: Generations = None,
    crossover: Crossover = None,
    mutation: Mutation = None,
    evaluations: Evaluations = None,
    no_local_search: NoLocalSearch = False,
    details: options.Details = False,
    as_json: options.Json = False,
    csv: Csv = None,
    save_services: options.SaveServices = None,
    trips: options.Trips = None,
    loads: options.Loads = None,
    xlsx: options.Xlsx = None,
    report: options.Report = None,
    no_report: options.NoReport = False,
) -> None:
    """Search for the one best plan for a set of weights."""
    from throughrun_moo.study.weighted import solve_weighted

    restriction = Restriction(
        formations=options.train_lengths(formations),
        through=through,
        frequency_a=frequency_a,
        frequency_b=frequency_b,
        frequency_through=frequency_through,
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
    days = OtherDays.typed(across, values, hold=hold, growth=growth)
    caps = Caps(max_fleet_cars, max_trains, max_load_factor, cycle, lock)
    loaded = _load(ScenarioChoice(scenario, model, extra), days, caps, period, weights)
    with announced(loaded):
        output = Output(
            "weighted",
            loaded,
            as_json,
            report,
            no_report,
            details=details,
            csv=csv,
            save_services=save_services,
            trips=trips,
            loads=loads,
            xlsx=xlsx,
        )
        with progress_bar(SEARCHING) as progress:
            answer = solve_weighted(
                loaded,
                method,
                seed,
                restriction=restriction,
                evolution=evolution,
                check=not no_check,
                progress=progress,
                time_limit=time_limit,
                least_cost=least_cost,
                timetabled=timetabled,
            )
    with warned_of(answer.warnings):
        output.deliver(answer, **result_files(answer))


def pareto(
    scenario: options.ScenarioArgument = options.DEFAULT_SCENARIO,
    method: ParetoMethod = "nsga2",
    objectives: Objectives = None,
    model: options.Model = None,
    extra: options.Extra = None,
    weights: options.Weights = None,
    period: options.Period = None,
    seed: options.Seed = DEFAULT_SEED,
    time_limit: options.TimeLimit = None,
    no_check: NoCheck = False,
    across: options.Across = None,
    values: options.Values = None,
    hold: options.Hold = None,
    growth: options.Growth = None,
    max_fleet_cars: options.MaxFleetCars = None,
    max_trains: options.MaxTrains = None,
    max_load_factor: options.MaxLoadFactor = None,
    cycle: options.Cycle = None,
    lock: options.Lock = None,
    max_time_h: MaxTimeH = None,
    max_car_km: MaxCarKm = None,
    formations: options.Formations = None,
    through: Through = None,
    frequency_a: FrequencyA = None,
    frequency_b: FrequencyB = None,
    frequency_through: FrequencyThrough = None,
    population: Population = None,
    generations: Generations = None,
    crossover: Crossover = None,
    mutation: Mutation = None,
    evaluations: Evaluations = None,
    no_local_search: NoLocalSearch = False,
    details: options.Details = False,
    as_json: options.Json = False,
    csv: Csv = None,
    trips: options.Trips = None,
    loads: options.Loads = None,
    xlsx: options.Xlsx = None,
    report: options.Report = None,
    no_report: options.NoReport = False,
) -> None:
    """Search for the whole trade-off between time, imbalance, car-km and fleet."""
    from throughrun_moo.study.pareto import solve_pareto

    chosen_objectives(objectives)  # so that a fault shows before any file is read
    restriction = Restriction(
        formations=options.train_lengths(formations),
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
    days = OtherDays.typed(across, values, hold=hold, growth=growth)
    caps = Caps(max_fleet_cars, max_trains, max_load_factor, cycle, lock)
    loaded = _load(ScenarioChoice(scenario, model, extra), days, caps, period, weights)
    with announced(loaded):
        output = Output(
            "pareto",
            loaded,
            as_json,
            report,
            no_report,
            details=details,
            csv=csv,
            trips=trips,
            loads=loads,
            xlsx=xlsx,
        )
        with progress_bar(SEARCHING) as progress:
            answer = solve_pareto(
                loaded,
                method,
                seed,
                objectives=objectives,
                restriction=restriction,
                evolution=evolution,
                check=not no_check,
                progress=progress,
                time_limit=time_limit,
            )
    with warned_of(answer.warnings):
        output.deliver(answer, **result_files(answer))


def _load(
    choice: ScenarioChoice, days: OtherDays, caps: Caps, period: str | None, weights: str | None
) -> "Scenario":
    """The one demand to search, under the run's caps and weights."""
    return with_weights(one_period(choice.load_under(caps, days), period), weights)
