"""Shares a batch of plans among the cores.

Each plan is worked out by one thread alone, so the number of threads never changes a result.
They are Python's own threads, which are safe beside a caller's threads and forks. numba's are not.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numba
import numpy as np

_LEAST_WORK = 40_000  # for a thread, or starting it would cost more than it saves
_MOST_WORK = 2_000_000  # in one call of compiled code, which Ctrl-C cannot stop


def in_parts(do: Callable[[slice], None], plans: int, work: int) -> None:
    """Call `do` on slices that cover the plans, from as many threads as `NUMBA_NUM_THREADS` allows.

    Args:
        do: Must release the GIL for most of its time, and write only to its own slice.
        plans: How many there are.
        work: What each costs, as in `Assigner.work`.
    """
    cores: int = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    threads = max(min(cores, plans, plans * work // _LEAST_WORK), 1)
    parts_each = plans * work // (threads * _MOST_WORK) + 1
    edges = np.linspace(0, plans, threads * parts_each + 1, dtype=int).tolist()
    parts = [slice(*ends) for ends in pairwise(edges)]
    if threads == 1:
        for part in parts:
            do(part)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        list(pool.map(do, parts))
    finally:
        pool.shutdown(cancel_futures=True)
