"""The options that several commands share, and the reading of their values."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import typer

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.objectives import OBJECTIVES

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
_WEIGHED = ", ".join(objective.short_name for objective in OBJECTIVES)
Weights = Annotated[
    str | None, option(None, "T,U,S,W", f"Weights of {_WEIGHED}. Give at least the first four.")
]
Period = Annotated[str | None, option(None, "NAME", "One period of a scenario that has several.")]
Seed = Annotated[int, option(None, "N", "The same seed repeats a run exactly.")]
LeastCost = Annotated[
    bool,
    option(
        None,
        None,
        "Minimise operating cost plus passengers' time, at the scenario's prices.",
        "--least-cost",
    ),
]
TimeLimit = Annotated[
    float | None, option(None, "SECONDS", "Stop searching after this long, with the best so far.")
]

Json = Annotated[bool, option("Output", None, "Print one JSON document.", "--json")]
Report = Annotated[str | None, output_file("The HTML page. Default: under reports/.")]
Trips = Annotated[
    str | None, output_file("Write each trip's time, before and after: CSV or .xlsx.")
]
Loads = Annotated[
    str | None, output_file("Write each service's loads and boardings: CSV or .xlsx.")
]
SaveServices = Annotated[str | None, output_file("Write the plan as a table for --services.")]
Xlsx = Annotated[str | None, output_file("Write the result as one Excel workbook.")]
Details = Annotated[bool, option("Output", None, "Print all, and not a summary.", "--details")]
NoReport = Annotated[bool, option("Output", None, "Write no HTML page.", "--no-report")]

Formations = Annotated[str | None, option("What if", "M,...", "Allow only these train lengths.")]

_CAPS = "Caps, in place of the scenario's"
MaxFleetCars = Annotated[int | None, option(_CAPS, "N", "The most cars in service.")]
MaxTrains = Annotated[int | None, option(_CAPS, "N", "The most trains in service.")]
MaxLoadFactor = Annotated[float | None, option(_CAPS, "X", "The load limit, such as 1.2.")]

_RULES = "Rules of operation, in the network model"
Cycle = Annotated[
    int | None, option(_RULES, "MIN", "The service repeats after so many minutes, such as 10.")
]
Lock = Annotated[
    list[str] | None,
    option(_RULES, "NAME", "Keep a line or a service of the baseline as it is. May be repeated."),
]

OTHER_DAYS = "Other days"
Across = Annotated[
    str | None,
    option(
        OTHER_DAYS, "COLUMN", "Plan for the mean over its values, within the load limit on each."
    ),
]
Values = Annotated[
    str | None, option(OTHER_DAYS, "A,B|A..B", "Only these values, or this range of them.")
]
Hold = Annotated[
    str | None,
    option(OTHER_DAYS, "SHARE", "Keep the load limit on this share of them, such as 0.9."),
]
Growth = Annotated[str | None, option(OTHER_DAYS, "N%", "Scale all demand, such as by 10%.")]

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
PlanNumber = Annotated[
    int | None,
    option("Plan", "N", "Which of its plans: 1 is the best; or of improve, that of N changes."),
]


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


def train_lengths(formations: str | None) -> list[int] | None:
    """The value of --formations."""
    return numbers("--formations", formations, int, "3,6")


def share(flag: str, value: str | None, most_bare: float) -> float | None:
    """The share that an option gives as 10% or as 0.1.

    Args:
        flag: The option's name, for the error.
        value: As it was typed, or None.
        most_bare: A number above this and without % may be meant as either, and is refused.
    """
    if value is None:
        return None
    text = value.strip()
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise InputError(f"{flag} is {value!r}. Give a share, such as 90% or 0.9.") from None
    if text.endswith("%"):
        return number / 100
    if abs(number) > most_bare:
        raise InputError(f"{flag} is {value!r}. Give a percentage with %, or a share below 1.")
    return number
