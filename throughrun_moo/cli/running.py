"""What every command does around its one call: choose a period, warn and show progress."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from throughrun_moo.cli.options import numbers
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.errors import Problems, located, option_for
from throughrun_moo.domain.operation import CAPS

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import Scenario

BAD_INPUT = 2
NO_FEASIBLE_PLAN = 3
INTERRUPTED = 130
_PROGRESS_AFTER_S = 0.7


def one_period(scenario: "Scenario", period: str | None) -> "Scenario":
    """The scenario of one demand. Where it has periods, --period must choose."""
    return scenario.for_period(period) if scenario.periods or period is not None else scenario


def capped(scenario: "Scenario", *values: float | None) -> "Scenario":
    """The scenario under the values of --max-fleet-cars, --max-trains and --max-load-factor."""
    problems = Problems()
    for key, value in zip(CAPS, values, strict=True):
        if value is not None:
            with problems.gather(f"{option_for(key)}: "):
                scenario = scenario.with_caps({key: value})
    problems.raise_any()
    return scenario


@contextmanager
def announced(scenario: "Scenario", weights: str | None = None) -> Iterator["Scenario"]:
    """Tell a scenario's notes before the block, and its warnings after it.

    Args:
        scenario: As it was loaded.
        weights: The value of --weights.

    Yields:
        The scenario with those weights, and with every warning about its input.
    """
    from throughrun_moo.study.warnings import input_warnings

    values = numbers("--weights", weights, float, "0.3,0.2,0.3,0.2")
    with located("--weights: "):
        scenario = scenario.with_weights(values)
    for note in scenario.notes:
        tell(f"Note: {note}")
    warnings = input_warnings(scenario)
    with warned_of(warnings):
        yield replace(scenario, warnings=warnings)


@contextmanager
def warned_of(warnings: Iterable[str]) -> Iterator[None]:
    """Tell warnings after the block, however it ends, so that no result scrolls them away."""
    try:
        yield
    finally:
        for warning in warnings:
            tell(f"Warning: {warning}")


@contextmanager
def progress_bar(
    label: str = "Searching (Ctrl-C keeps the best so far)",
) -> Iterator[Callable[[float], None]]:
    """A bar that appears on a terminal once a search has run for a moment."""
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label, total=1)
    started = time.monotonic()
    on_terminal = sys.stderr.isatty()

    def advance(share: float) -> None:
        if on_terminal and time.monotonic() - started > _PROGRESS_AFTER_S:
            bar.start()
            bar.update(task, completed=share)

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
