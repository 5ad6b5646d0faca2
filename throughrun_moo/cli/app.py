"""The `throughrun-moo` program: its commands, and how each error ends it."""

import functools
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from throughrun_moo import __version__
from throughrun_moo.cli import (
    compare,
    day,
    evaluate,
    improve,
    init_check,
    reproduce,
    timetable,
    weighted_pareto,
)
from throughrun_moo.cli.progress import showing_progress
from throughrun_moo.cli.streams import (
    BAD_INPUT,
    INTERRUPTED,
    NO_FEASIBLE_PLAN,
    guard_streams,
    tell,
    telling_log,
    warned_of,
)
from throughrun_moo.domain.errors import (
    InputError,
    NoFeasiblePlanError,
    RefusalError,
    naming_options,
)

_MOST_PROBLEMS = 10
_REPEATS = "throughrun_moo.repeats"


class _Command(TyperCommand):
    """Shows no type beside an option that takes no value, and warns of one that is given twice."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_types(super().get_params(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, given = self.make_parser(ctx).parse_args(args=list(args))
        ctx.meta[_REPEATS] = [
            f"{option.opts[0]} is given {count} times, and only the last counts: "
            f"{values[option.name]!r}."
            for option, count in Counter(given).items()
            if count > 1 and not (option.multiple or getattr(option, "is_flag", False))
        ]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with warned_of(ctx.meta[_REPEATS]):
            return super().invoke(ctx)


class _PlainFlagsGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_types(super().get_params(ctx))


def _without_flag_types(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


app = typer.Typer(
    cls=_PlainFlagsGroup,
    add_completion=False,
    epilog="Start with throughrun-moo weighted. Each command's --help has an example.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"throughrun-moo {__version__}")
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan metro services, on two lines or a whole network."""


def _tell_problems(problems: Sequence[str]) -> None:
    for problem in problems[:_MOST_PROBLEMS]:
        tell(f"Error: {problem}")
    if len(problems) > _MOST_PROBLEMS:
        tell(f"... and {len(problems) - _MOST_PROBLEMS:,} more. Mend these, and run again.")


def _tell_refusal(error: NoFeasiblePlanError) -> None:
    """The verdict is told before the advice is worked out, and Ctrl-C skips only the advice."""
    if isinstance(error, RefusalError):
        tell(error.verdict)
        with suppress(KeyboardInterrupt):
            tell(error.advice)
    else:
        tell(str(error))


def _register(task: str, command: Callable[..., None], example: Sequence[str]) -> None:
    @functools.wraps(command)
    def guarded(**options: Any) -> None:
        try:
            with showing_progress(), telling_log(), naming_options():
                command(**options)
        except InputError as error:
            _tell_problems(error.problems)
            raise typer.Exit(BAD_INPUT) from None
        except NoFeasiblePlanError as error:
            with showing_progress(), naming_options():
                _tell_refusal(error)
            raise typer.Exit(NO_FEASIBLE_PLAN) from None
        except MemoryError:
            tell("Error: memory ran out. Close other programs, or try a smaller input or search.")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            tell("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None

    paragraphs = ["Example:", *(f"throughrun-moo {words}" for words in example)]
    app.command(cls=_Command, rich_help_panel=task, epilog="\n\n".join(paragraphs))(guarded)


_TASKS: dict[str, dict[Callable[..., None], list[str]]] = {  # each command, with its example
    "Plan from scratch": {
        weighted_pareto.weighted: ["weighted beijing-offpeak --method exact"],
        weighted_pareto.pareto: ["pareto --objectives time,trains --method exact"],
        day.day: ["day beijing-day --unbroken"],
    },
    "Improve today's service": {
        improve.improve: ["improve demo-network --changes 2 --lock Circle"],
        compare.compare: [
            "improve demo-network --changes 1 --save-services plan.csv",
            "compare demo-network plan.csv",
        ],
        improve.worth: ["worth demo-network --changes 1"],
    },
    "Try a plan": {
        evaluate.evaluate: ["evaluate --frequencies 19,22 --cars 6,6"],
        timetable.timetable: ["timetable --frequencies 19,22 --cars 6,6 --csv calls.csv"],
    },
    "Bring your own files": {
        init_check.init: ["init study --tutorial", "init study --gtfs study/feed"],
        init_check.check: ["check demo-network --details"],
    },
    "Reproduce the paper": {reproduce.reproduce: ["reproduce --seeds 1"]},
}
for _task, _commands in _TASKS.items():
    for _command, _example in _commands.items():
        _register(_task, _command, _example)


def main() -> None:
    """Run the program. Standard output that cannot be written fails it, but only at the end."""
    outlet = guard_streams()
    try:
        app(prog_name="throughrun-moo")
    except SystemExit as ending:
        sys.stdout.flush()
        if outlet.fault is None:
            raise
        tell(f"Error: standard output cannot be written ({outlet.fault.strerror}).")
        raise SystemExit(ending.code or BAD_INPUT) from None
