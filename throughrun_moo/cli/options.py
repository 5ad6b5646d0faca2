"""The options that several commands share, and the reading of their values."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer

from throughrun_moo.domain.errors import InputError

DEFAULT_SCENARIO = "beijing-peak"
_N = TypeVar("_N", int, float)


def option(panel: str | None, metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)


def output_file(text: str) -> Any:
    """An option that names a file to write. It is text, because a path reads `./-` as `-`."""
    return option("Output", "FILE", f"{text} Give - for standard output.")


ScenarioArgument = Annotated[
    str,
    typer.Argument(metavar="SCENARIO", help="A scenario file, or the name of a bundled one."),
]
Weights = Annotated[
    str | None, option(None, "T,U,S,W", "Weights of time, imbalance, car-km and fleet.")
]
Period = Annotated[str | None, option(None, "NAME", "One period of a scenario that has several.")]
Seed = Annotated[int, option(None, "N", "The same seed repeats a run exactly.")]
NoCheck = Annotated[
    bool, option(None, None, "Do not check the answer against exact search.", "--no-check")
]

Json = Annotated[bool, option("Output", None, "Print one JSON document.", "--json")]
Report = Annotated[str | None, output_file("The HTML page. Default: under reports/.")]
NoReport = Annotated[bool, option("Output", None, "Write no HTML page.", "--no-report")]

Formations = Annotated[str | None, option("What if", "M,...", "Allow only these train lengths.")]
FixedThrough = Annotated[
    tuple[str, str] | None, option("What if", "FROM TO", "Fix the through trains' turn-backs.")
]
FrequencyA = Annotated[int | None, option("What if", "N", "Fix line A's own trains an hour.")]
FrequencyB = Annotated[int | None, option("What if", "N", "Fix line B's own trains an hour.")]
FrequencyThrough = Annotated[int | None, option("What if", "N", "Fix the through trains an hour.")]

Population = Annotated[int | None, option("Evolution", "N", "Individuals in a generation.")]
Generations = Annotated[int | None, option("Evolution", "N", "Generations to run.")]
Crossover = Annotated[float | None, option("Evolution", "P", "Probability of crossover.")]
Mutation = Annotated[float | None, option("Evolution", "P", "Probability of mutation.")]
Evaluations = Annotated[int | None, option("Evolution", "N", "The most plans to score.")]
NoLocalSearch = Annotated[
    bool, option("Evolution", None, "Use the genetic operators alone.", "--no-local-search")
]

Frequencies = Annotated[
    str | None, option("Plan", "F1,F2,F3", "Trains an hour on line A, on line B and through.")
]
Through = Annotated[
    tuple[str, str] | None, option("Plan", "FROM TO", "The through trains' turn-back stations.")
]
Cars = Annotated[str | None, option("Plan", "M1,M2,M3", "Cars per train, in the same order.")]


def numbers(
    flag: str, value: str | None, kind: Callable[[str], _N], example: str
) -> list[_N] | None:
    """The numbers of an option that lists them between commas."""
    if value is None:
        return None
    try:
        return [kind(part) for part in value.replace("，", ",").split(",")]
    except ValueError:
        noun = "whole numbers" if kind is int else "numbers"
        raise InputError(
            f"{flag} is {value!r}. Give {noun} between commas, such as {example}."
        ) from None
