"""What every command does around its one call: load, show progress, and hand over the output."""

import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from throughrun_moo.cli.options import numbers
from throughrun_moo.domain.errors import InputError, Problems, located
from throughrun_moo.reports.console import printable
from throughrun_moo.reports.files import write_atomically

if TYPE_CHECKING:
    from throughrun_moo.domain.plan import Plan
    from throughrun_moo.domain.scenario import Scenario

_PROGRESS_AFTER_S = 0.7


def tell(text: str) -> None:
    """A note or an error, on standard error and unwrapped."""
    print(printable(text), file=sys.stderr)


def load(source: str, weights: str | None, period: str | None) -> "Scenario":
    """The scenario of one demand."""
    from throughrun_moo.inputs.scenario import load_scenario

    scenario = load_scenario(source)
    if scenario.periods or period is not None:
        scenario = scenario.for_period(period)
    return announce(scenario, weights)


def announce(scenario: "Scenario", weights: str | None = None, *, warn: bool = True) -> "Scenario":
    """Tell what was left out, assumed or doubtful in reading, and apply --weights."""
    from throughrun_moo.model.doubts import distance_doubts

    values = numbers("--weights", weights, float, "0.3,0.2,0.3,0.2")
    with located("--weights: "):
        scenario = scenario.with_weights(values)
    for note in scenario.notes:
        tell(f"Note: {note}")
    for doubt in distance_doubts(scenario.network) if warn else ():
        tell(f"Warning: {doubt}")
    return scenario


def given_plan(
    frequencies: str | None, through: tuple[str, str] | None, cars: str | None
) -> "Plan":
    from throughrun_moo.domain.plan import Plan

    trains = numbers("--frequencies", frequencies, int, "10,18,11")
    lengths = numbers("--cars", cars, int, "6,6,6")
    if trains is None or lengths is None:
        raise InputError(
            f"{'--frequencies' if trains is None else '--cars'} is missing. Give a plan as "
            "--frequencies 10,18,11 --through FROM TO --cars 6,6,6, or without through trains as "
            "--frequencies 19,22 --cars 6,6."
        )
    with located("--frequencies, --through and --cars: "):
        return Plan.of(trains, through, lengths)


@contextmanager
def progress_bar(
    label: str = "Searching (Ctrl-C keeps the best so far)",
) -> Iterator[Callable[[float], None]]:
    """A bar that appears on a terminal once a search has run for a moment."""
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label, total=1)
    started, on_terminal = time.monotonic(), sys.stderr.isatty()

    def advance(share: float) -> None:
        if on_terminal and time.monotonic() - started > _PROGRESS_AFTER_S:
            bar.start()
            bar.update(task, completed=share)

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()


class Output:
    """A command's output. Its files are checked before the work, and written after it."""

    def __init__(
        self,
        command: str,
        scenario: "Scenario | None",
        as_json: bool,
        report: Path | None,
        no_report: bool,
        *,
        reads: Path | None = None,
        **files: Path | None,
    ) -> None:
        if report and no_report:
            raise InputError("--report and --no-report contradict each other. Give one.")
        self._as_json = as_json
        if not no_report:
            files["report"] = report or Path("reports", f"{_stem(scenario)}{command}.html")
        self._files = {flag: path for flag, path in files.items() if path}
        inputs = [*(scenario.files if scenario else ()), *([reads] if reads else [])]
        taken = {os.path.realpath(path): "an input of this run" for path in inputs}
        for flag, path in self._files.items():
            clash = "a folder" if os.path.isdir(path) else taken.get(os.path.realpath(path))  # noqa: PTH112
            if clash:
                raise InputError(f"--{flag} {path} is {clash}. Give another file name.")
            taken[os.path.realpath(path)] = f"also the --{flag} file"

    def deliver(
        self,
        document: Callable[[], dict[str, Any]],
        show: Callable[[], None],
        **contents: Callable[[], str | bytes],
    ) -> None:
        """Print the result first, so that a file that cannot be written does not lose it."""
        if self._as_json:
            escape = (sys.stdout.encoding or "").lower() != "utf-8"
            print(json.dumps(document(), indent=2, ensure_ascii=escape, allow_nan=False))
        else:
            show()
        sys.stdout.flush()
        problems = Problems()
        for flag, path in self._files.items():
            with problems.gather():
                write_atomically(path, contents[flag]())
                tell(f"Wrote {path}")
        problems.raise_any()


def _stem(scenario: "Scenario | None") -> str:
    if scenario is None:
        return ""
    path = scenario.files[0].resolve()
    name = path.parent.name if path.stem == "scenario" else path.stem
    return re.sub(r"\W+", "-", f"{name}-{scenario.period.name[:40] if scenario.period else ''}-")
