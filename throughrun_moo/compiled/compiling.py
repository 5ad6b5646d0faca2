"""How the kernel's functions are compiled, and how a user hears of the wait or ends it."""

import logging
import os
import signal
import threading
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.core.event import Listener, register

from throughrun_moo.compiled.cache import SafeCache
from throughrun_moo.compiled.waiting import compiling_time
from throughrun_moo.domain.types import Ints

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Arrays = TypeVar("_Arrays")
_KEPT = "Later runs skip this."
_NOT_KEPT = "Every run does this, until NUMBA_CACHE_DIR names a folder that can be written."
# numba renews its cache when a function's own file changes, but knows nothing of these two.
_SHARED_CODE = zlib.crc32(
    b"".join(Path(__file__).with_name(name).read_bytes() for name in ("compiling.py", "lanes.py"))
)


class _Announcer(Listener):
    """Times compiling, and logs when the first of our functions starts. One on disk needs none."""

    def __init__(self) -> None:
        self.notices: dict[object, str] = {}
        """For each function, what it is a part of, and what to expect of later runs."""
        self.spoken: set[str] = set()

    def on_start(self, event: Any) -> None:
        compiling_time.start()
        notice = self.notices.get(event.data["dispatcher"])
        if notice and notice not in self.spoken:
            self.spoken.add(notice)
            logging.getLogger(__name__).info(notice)

    def on_end(self, event: Any) -> None:
        compiling_time.end()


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
if hasattr(os, "register_at_fork"):  # a fork waits for compiling, or its child would for ever
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )


def compiled(function: _Function, subject: str = "the network model") -> _Function:
    """Compile at the first call, and keep the result on disk if there is a place for it.

    Other threads may run while the function does. The user hears that `subject` is compiled.
    """
    function.__qualname__ += f"_{_SHARED_CODE:x}"  # names the files of its cache
    notice = f"Compiling {subject}, which takes about 10 seconds."
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy")(function)
    try:
        dispatcher._cache = SafeCache(function)
        _announcer.notices[dispatcher] = f"{notice} {_KEPT}"
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        _announcer.notices[dispatcher] = f"{notice} {_NOT_KEPT}"
    _holder.functions.add(dispatcher)
    return cast(_Function, dispatcher)


def compiled_as(subject: str, folder: Path) -> Callable[[_Function], _Function]:
    """`compiled`, for a function of another subject, whose parts are in the files of a folder."""
    parts = zlib.crc32(b"".join(path.read_bytes() for path in sorted(folder.glob("*.py"))))

    def decorate(function: _Function) -> _Function:
        function.__qualname__ += f"_{parts:x}"
        return compiled(function, subject)

    return decorate


def compiled_part(function: _Function) -> _Function:
    """For a function that only compiled code calls. It is cached as a part of its caller."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(error_model="numpy", **options)(function))


def whole(values: Ints) -> Ints:
    """Whole numbers, in the one layout for which the functions are compiled."""
    return np.require(values, np.int64, ["C", "W"])


def writable(value: _Arrays) -> _Arrays:
    """An array or a named tuple of them, with a copy of each that is read-only.

    numba takes those for another type. They arrive so in another process, as through joblib.
    """
    if isinstance(value, tuple):
        return cast(_Arrays, type(value)(*map(writable, value)))
    is_read_only = isinstance(value, np.ndarray) and not value.flags.writeable
    return cast(_Arrays, np.array(value)) if is_read_only else value
