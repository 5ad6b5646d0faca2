"""The bar that shows on a terminal whenever a command has been silent for a moment."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from throughrun_moo.domain.progress import Progress

SEARCHING = "Searching (Ctrl-C keeps the best so far)"
_SILENCE_S = 1.0
_ANY_WORK = "Working"


class _Bar:
    """A timer shows it, so that work which cannot tell its share done has one too."""

    def __init__(self) -> None:
        from rich import progress
        from rich.console import Console

        *columns, _ = progress.Progress.get_default_columns()
        self._display = progress.Progress(
            *columns,
            progress.TimeElapsedColumn(),
            console=Console(file=sys.stderr),
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self._stage = _ANY_WORK
        self._task = self._display.add_task(_ANY_WORK, total=None)
        self._lock = threading.RLock()
        self._timer: threading.Timer | None = None

    def set(self, stage: str, share: float | None) -> None:
        """Say what is being done, and how much of it if that is known."""
        if stage != self._stage:
            self._stage = stage
            self._display.remove_task(self._task)
            self._task = self._display.add_task(stage, total=None)
        if share is not None:
            self._display.update(self._task, total=1, completed=share)

    def show_later(self) -> None:
        """Unless it is hidden again before then."""
        with self._lock:
            self._timer = threading.Timer(_SILENCE_S, self._show)
            self._timer.daemon = True
            self._timer.start()

    def hide(self) -> bool:
        """Returns whether it was shown, or about to be."""
        with self._lock:
            timer, self._timer = self._timer, None
            if timer:
                timer.cancel()
            if self._display.live.is_started:
                self._display.stop()
        return timer is not None

    def _show(self) -> None:
        with self._lock:
            if self._timer is threading.current_thread():
                self._display.start()


_bars: list[_Bar] = []
"""That of the command which is running, if standard error is a terminal."""


@contextmanager
def showing_progress() -> Iterator[None]:
    """The whole of a command. Whatever it prints must be within `progress_hidden`."""
    if not sys.stderr.isatty():
        yield
        return
    _bars.append(bar := _Bar())
    try:
        bar.show_later()
        yield
    finally:
        _bars.pop().hide()


@contextmanager
def progress_hidden() -> Iterator[None]:
    """For printing."""
    hidden = [bar for bar in _bars if bar.hide()]
    try:
        yield
    finally:
        for bar in hidden:
            bar.show_later()


@contextmanager
def progress_bar(*stages: str) -> Iterator[Progress]:
    """Name the work of a block, which may tell the share that is done.

    Args:
        stages: What each is called. They have equal parts of that share.
    """

    def advance(share: float) -> None:
        done = share * len(stages)
        stage = min(int(done), len(stages) - 1)
        _set(stages[stage], done - stage)

    _set(stages[0], None)
    try:
        yield advance
    finally:
        _set(_ANY_WORK, None)


def _set(stage: str, share: float | None) -> None:
    for bar in _bars:
        bar.set(stage, share)
