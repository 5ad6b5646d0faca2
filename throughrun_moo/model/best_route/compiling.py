"""How the kernel's functions are compiled, and how a user hears of the wait."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])
_KEPT = "Later runs start at once."
_NOT_KEPT = "Every run must, until NUMBA_CACHE_DIR names a folder that can be written."


class _Announcer(event.Listener):
    """Logs when the first of our functions is compiled. One that is found on disk is not."""

    def __init__(self) -> None:
        self.outlooks: dict[object, str] = {}
        """For each function, what to expect of later runs."""

    def on_start(self, event: Any) -> None:
        if outlook := self.outlooks.get(event.data["dispatcher"]):
            self.outlooks.clear()
            logging.getLogger(__name__).info(
                "Compiling the network model, which takes about 15 seconds. %s", outlook
            )

    def on_end(self, event: Any) -> None:
        """The end needs no word."""


_announcer = _Announcer()
event.register("numba:compile", _announcer)  # type: ignore[no-untyped-call]


def compiled(function: _Function) -> _Function:
    """Compile at the first call, and keep the result on disk if there is a place for it."""
    try:
        dispatcher = numba.njit(cache=True, error_model="numpy")(function)
        _announcer.outlooks[dispatcher] = _KEPT
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        dispatcher = numba.njit(error_model="numpy")(function)
        _announcer.outlooks[dispatcher] = _NOT_KEPT
    return cast(_Function, dispatcher)
