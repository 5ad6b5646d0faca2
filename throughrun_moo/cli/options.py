"""The options that several commands share, and the reading of their values."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer

from throughrun_moo.domain.errors import InputError

DEFAULT_SCENARIO = "beijing-peak"
_N = TypeVar("_N", int, float)


def option(panel: str | None, metavar: str | None, text: str, *names: str) -> Any:
    """An option, as `--help` shows it.

    Args:
        panel: The heading that it stands under, or None for the general one.
        metavar: What stands for its value, or None for a flag.
        text: What it does.
        names: Its spellings, where the parameter's name does not give them.
    """
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def output_file(text: str) -> Any:
    """An option that names a file to write. It is text, because a path reads `./-` as `-`."""
    return option("Output", "FILE", f"{text} Give - for standard output.")


ScenarioArgument = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help="A scenario file, or the name of a bundled one."),
]
SavedScenarioArgument = Annotated[
    str | None,
    typer.Argument(metavar="SCENARIO", help=f"Default: that of --result, or {DEFAULT_SCENARIO}."),
]
Model = Annotated[
    Literal["paper", "network"] | None,
    option(
        None,
        "paper|network",
        "The paper's fixed rule for passengers on two lines, or their quickest way over any "
        "network. Default: the scenario's.",
    ),
]
Extra = Annotated[
    int | None,
    option(None, "N", "The most extra services that a search may add. Implies --model network."),
]
Weights = Annotated[
    str | None, option(None, "T,U,S,W", "Weights of time, imbalance, car-km and fleet.")
]
Period = Annotated[str | None, option(None, "NAME", "One period of a scenario that has several.")]
Seed = Annotated[int, option(None, "N", "The same seed repeats a run exactly.")]
TimeLimit = Annotated[
    float | None, option(None, "SECONDS", "Stop searching after this long, with the best so far.")
]
NoCheck = Annotated[
    bool,
    option(
        None, None, "Do not check the answer against exact search or its neighbours.", "--no-check"
    ),
]

Json = Annotated[bool, option("Output", None, "Print one JSON document.", "--json")]
Report = Annotated[str | None, output_file("The HTML page. Default: under reports/.")]
Trips = Annotated[str | None, output_file("Write each trip's time, before and after, as CSV.")]
NoReport = Annotated[bool, option("Output", None, "Write no HTML page.", "--no-report")]

Formations = Annotated[str | None, option("What if", "M,...", "Allow only these train lengths.")]

_CAPS = "Caps, in place of the scenario's"
MaxFleetCars = Annotated[int | None, option(_CAPS, "N", "The most cars in service.")]
MaxTrains = Annotated[int | None, option(_CAPS, "N", "The most trains in service.")]
MaxLoadFactor = Annotated[float | None, option(_CAPS, "X", "The load limit, such as 1.2.")]

_PAPER_ONLY = "What if, in the paper's model"
FixedThrough = Annotated[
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

Frequencies = Annotated[
    str | None,
    option("Plan", "F1,F2,...", "Trains an hour on each line in order, and last for --through."),
]
Through = Annotated[
    tuple[str, str] | None, option("Plan", "FROM TO", "The two ends of one extra service.")
]
Cars = Annotated[str | None, option("Plan", "M1,M2,...", "Cars per train, in the same order.")]
Services = Annotated[
    Path | None,
    option("Plan", "FILE", "A table of services instead: service,from,to,via,frequency,cars."),
]
SavedResult = Annotated[Path | None, option("Plan", "FILE", "A result saved with --json.")]
PlanNumber = Annotated[int | None, option("Plan", "N", "Which of its plans; 1 is the best.")]


def numbers(
    flag: str, value: str | None, kind: Callable[[str], _N], example: str
) -> list[_N] | None:
    """The numbers of an option that lists them between commas.

    Args:
        flag: The option's name, for the error.
        value: As it was typed, or None.
        kind: `int` or `float`.
        example: A good value, for the error.
    """
    if value is None:
        return None
    try:
        return [kind(part) for part in value.replace("，", ",").split(",")]
    except ValueError:
        noun = "whole numbers" if kind is int else "numbers"
        raise InputError(
            f"{flag} is {value!r}. Give {noun} between commas, such as {example}."
        ) from None
