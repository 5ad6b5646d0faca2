"""The `throughrun-moo` program: its commands and its exit statuses."""

import functools
import io
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from throughrun_moo import __version__
from throughrun_moo.cli import day, paper, plans, setup, timetable
from throughrun_moo.cli.running import tell
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError

BAD_INPUT, NO_FEASIBLE_PLAN, INTERRUPTED = 2, 3, 130

app = typer.Typer(
    add_completion=False,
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
    """Plan through-running between two metro lines. Try: throughrun-moo weighted"""


def _register(name: str, command: Callable[..., None]) -> None:
    @functools.wraps(command)
    def guarded(**options: Any) -> None:
        try:
            command(**options)
        except InputError as error:
            for problem in error.problems:
                tell(f"Error: {problem}")
            raise typer.Exit(BAD_INPUT) from None
        except NoFeasiblePlanError as error:
            tell(str(error))
            raise typer.Exit(NO_FEASIBLE_PLAN) from None
        except KeyboardInterrupt:
            tell("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None

    app.command(name)(guarded)


_register("weighted", plans.weighted)
_register("pareto", plans.pareto)
_register("evaluate", plans.evaluate)
_register("day", day.day)
_register("timetable", timetable.timetable)
_register("init", setup.init)
_register("check", setup.check)
_register("reproduce", paper.reproduce)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack a station's characters
            stream.reconfigure(errors="replace")
    app(prog_name="throughrun-moo")
