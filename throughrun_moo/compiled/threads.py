"""Shares work among the cores. The number of threads never changes a result.

They are Python's own, and each ends with its work. So a caller may search from any of its threads,
and may fork between searches, neither of which numba's threads allow.
"""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from contextvars import copy_context
from itertools import pairwise
from threading import Semaphore, Thread
from typing import Any, TypeVar

import numpy as np

_LEAST_WORK = 40_000  # for a thread, or starting it would cost more than it saves
_PART_WORK = 100_000  # small, so that the threads end together and Ctrl-C is soon heard
_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")


class Threads(Executor):
    """As `ThreadPoolExecutor`, which refuses all work once the main thread has ended.

    Args:
        count: How many may work at once.
    """

    def __init__(self, count: int) -> None:
        self._places = Semaphore(count)
        self._started: list[Thread] = []

    def submit(self, fn: Callable[..., _Outcome], /, *args: Any, **kwargs: Any) -> Future[_Outcome]:
        future: Future[_Outcome] = Future()

        def work() -> None:
            with self._places:
                try:
                    future.set_result(fn(*args, **kwargs))
                except BaseException as error:
                    future.set_exception(error)

        thread = Thread(target=copy_context().run, args=[work])
        try:
            thread.start()
        except RuntimeError:  # no thread is to be had, so this one does it
            work()
        self._started = [one for one in (*self._started, thread) if one.is_alive()]
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for thread in self._started if wait else ():
            thread.join()


def on_each(do: Callable[[_Item], _Outcome], items: Sequence[_Item], work: int) -> list[_Outcome]:
    """What `do` gives for each item, or else the error of the first that fails.

    The first item is done alone, so that any compiling is in the caller's thread and hears Ctrl-C.

    Args:
        do: Must release the GIL for most of its time.
        items: At least one.
        work: What each costs, as in `Assigner.work`.
    """
    first, *others = items
    done = do(first)
    outcomes: list[Future[_Outcome]] = [Future() for _ in others]

    def do_part(part: slice) -> None:
        for item, outcome in zip(others[part], outcomes[part], strict=True):
            try:
                outcome.set_result(do(item))
            except Exception as error:
                outcome.set_exception(error)

    in_parts(do_part, len(others), work)
    return [done, *(outcome.result() for outcome in outcomes)]


def in_parts(do: Callable[[slice], None], plans: int, work: int) -> None:
    """Call `do` on slices that cover the plans, from as many threads as `NUMBA_NUM_THREADS` allows.

    Args:
        do: Must release the GIL for most of its time, and write only to its own slice.
        plans: How many there are.
        work: What each costs, as in `Assigner.work`.
    """
    import numba  # slow to load, and the paper's model does without

    cores: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    threads = max(min(cores, plans, plans * work // _LEAST_WORK), 1)
    parts_each = plans * work // (threads * _PART_WORK) + 1
    edges = np.unique(np.linspace(0, plans, threads * parts_each + 1, dtype=int)).tolist()
    waiting = deque(slice(*ends) for ends in pairwise(edges))

    def take_parts() -> None:
        while part := _next_of(waiting):
            do(part)

    if threads == 1:
        take_parts()
        return
    with Threads(threads - 1) as pool:
        try:
            others = [pool.submit(take_parts) for _ in range(threads - 1)]
            take_parts()
        finally:
            waiting.clear()  # so that Ctrl-C stops the others too
    for other in others:
        other.result()


def _next_of(waiting: deque[slice]) -> slice | None:
    """Another thread may take the last one at any moment."""
    try:
        return waiting.popleft()
    except IndexError:
        return None
