"""Shares a batch of plans among the cores.

Each plan is worked out by one thread alone, so the number of threads never changes a result.
They are Python's own threads, which are safe beside a caller's threads and forks. numba's are not.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numba
import numpy as np

_LEAST_WORK = 40_000  # for a thread, or starting it would cost more than it saves
_PART_WORK = 100_000  # small, so that the threads end together and Ctrl-C is soon heard


def in_parts(do: Callable[[slice], None], plans: int, work: int) -> None:
    """Call `do` on slices that cover the plans, from as many threads as `NUMBA_NUM_THREADS` allows.

    Args:
        do: Must release the GIL for most of its time, and write only to its own slice.
        plans: How many there are.
        work: What each costs, as in `Assigner.work`.
    """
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
    with ThreadPoolExecutor(threads - 1) as pool:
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
