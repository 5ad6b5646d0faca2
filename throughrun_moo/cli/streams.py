"""What a command tells beside its answer: notes, warnings and its exit status.

Standard output and error can close or fill up without stopping the work.
"""

import io
import logging
import select
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

from throughrun_moo.cli.progress import progress_hidden
from throughrun_moo.domain.errors import ThroughRunError
from throughrun_moo.reports.terminal import printable

if TYPE_CHECKING:
    from throughrun_moo.domain.scenario import Scenario

BAD_INPUT = 2
NO_FEASIBLE_PLAN = 3
INTERRUPTED = 130


def tell(text: str) -> None:
    """A note or an error, on standard error and unwrapped."""
    with progress_hidden():
        print(printable(text), file=sys.stderr, flush=True)


@contextmanager
def announced(scenario: "Scenario") -> Iterator[None]:
    """Tell a scenario's notes before the block, in which a study answers a question about it.

    The answer carries the warnings. Where the block fails, they are told here, since they may say
    why.
    """
    from throughrun_moo.study.answers.warnings import input_warnings

    for note in scenario.notes:
        tell(f"Note: {note}")
    try:
        yield
    except ThroughRunError:
        _tell_warnings(input_warnings(scenario))
        raise
    except BaseException:
        # Only those at hand. The rest could start anew the compiling that Ctrl-C has stopped.
        _tell_warnings(dict.fromkeys(scenario.warnings))
        raise


@contextmanager
def warned_of(warnings: Sequence[str], first: Sequence[str] = ()) -> Iterator[None]:
    """Tell warnings after the block, however it ends, so that no result scrolls them away.

    Args:
        warnings: Those of an answer.
        first: Some of them, to be told before the rest.
    """
    rest = [warning for warning in warnings if warning not in first]
    try:
        yield
    finally:
        _tell_warnings([*first, *rest])


def _tell_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}")


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


@contextmanager
def telling_log() -> Iterator[None]:
    """Tell what the package logs during the block, such as the reason for a long wait."""
    logger = logging.getLogger("throughrun_moo")
    level = logger.level
    teller = _Teller()
    logger.setLevel(logging.INFO)
    logger.addHandler(teller)
    try:
        yield
    finally:
        logger.removeHandler(teller)
        logger.setLevel(level)


class Outlet(io.RawIOBase):
    """Passes bytes on until that fails. Then it keeps the failure, and drops the rest."""

    def __init__(self, raw: Any) -> None:
        self._raw = raw
        self._failure: OSError | None = None

    @property
    def fault(self) -> OSError | None:
        """The failure, unless it was only that the reader had enough, as `head` does."""
        return None if isinstance(self._failure, BrokenPipeError) else self._failure

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return bool(self._raw.isatty())

    def fileno(self) -> int:
        return int(self._raw.fileno())

    def write(self, data: Any) -> int:
        if self._failure is None:
            try:
                while (written := self._raw.write(data)) is None:
                    select.select([], [self._raw], [])  # a non-blocking pipe is full for now
                return int(written)
            except OSError as error:
                self._failure = error
        return len(data)


def guard_streams() -> Outlet:
    """Put an outlet behind standard output and error, and return that of standard output."""
    sys.stdout, outlet = _guarded(sys.stdout)
    sys.stderr, _ = _guarded(sys.stderr)
    return outlet


def _guarded(stream: TextIO | None) -> tuple[TextIO, Outlet]:
    if not isinstance(stream, io.TextIOWrapper):  # closed from the start, or not a file at all
        outlet = Outlet(io.BytesIO())
        if stream is None:
            stream = io.TextIOWrapper(io.BufferedWriter(outlet), "utf-8", "replace")
        return stream, outlet
    stream.flush()
    outlet = Outlet(getattr(stream.buffer, "raw", stream.buffer))
    guarded = io.TextIOWrapper(
        io.BufferedWriter(outlet),
        encoding=stream.encoding,
        errors="replace",  # a console may lack a station's characters
        line_buffering=stream.line_buffering or stream.write_through,
    )
    return guarded, outlet
