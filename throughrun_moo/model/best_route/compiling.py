"""How the kernel's functions are compiled, and how a user hears of the wait or ends it."""

import logging
import signal
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.event import Listener, register

_Function = TypeVar("_Function", bound=Callable[..., Any])
_KEPT = "Later runs skip this."
_NOT_KEPT = "Every run does this, until NUMBA_CACHE_DIR names a folder that can be written."


class _Announcer(Listener):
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


class _InterruptHolder(Listener):
    """Holds Ctrl-C while one of our functions is compiled, until any function starts or ends.

    Otherwise it tends to be raised in a callback from LLVM, which drops it and fails later.
    """

    def __init__(self) -> None:
        self.functions: set[object] = set()
        self._outermost: object = None
        self._is_held = False

    def on_start(self, event: Any) -> None:
        function = event.data["dispatcher"]
        is_main = threading.current_thread() is threading.main_thread()
        is_default = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if function in self.functions and is_main and is_default:
            self._outermost = function
            signal.signal(signal.SIGINT, self._hold)
        self._release()

    def on_end(self, event: Any) -> None:
        if event.data["dispatcher"] is self._outermost:
            self._outermost = None
            signal.signal(signal.SIGINT, signal.default_int_handler)
        self._release()

    def _hold(self, *_: object) -> None:
        self._is_held = True

    def _release(self) -> None:
        if self._is_held:
            self._is_held = False
            raise KeyboardInterrupt


_announcer = _Announcer()
_holder = _InterruptHolder()
for _listener in (_announcer, _holder):
    register("numba:compile", _listener)  # type: ignore[no-untyped-call]


def compiled(function: _Function) -> _Function:
    """Compile at the first call, and keep the result on disk if there is a place for it."""
    try:
        dispatcher = numba.njit(cache=True, error_model="numpy")(function)
        _announcer.outlooks[dispatcher] = _KEPT
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        dispatcher = numba.njit(error_model="numpy")(function)
        _announcer.outlooks[dispatcher] = _NOT_KEPT
    _holder.functions.add(dispatcher)
    return cast(_Function, dispatcher)
