"""Work in fresh processes. This file imports no numba, which reads its thread count on import."""

import multiprocessing
import os
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

GIB = 2**30
_SPAWN = multiprocessing.get_context("spawn")


def in_own_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """What `work` returns, and the peak memory in bytes of a fresh process that ran it (Linux)."""
    with ProcessPoolExecutor(1, _SPAWN) as pool:
        return pool.submit(_with_peak_memory, work, *arguments).result()


def command_memory(arguments: Sequence[object], output: Path) -> int:
    """The peak memory in bytes of a whole command, which runs in the folder of its output file."""
    _, memory = in_own_process(_run_command, list(map(str, arguments)), output)
    return memory


def on_one_thread(work: Callable[..., Any], *arguments: Any) -> Any:
    """What `work` returns in a fresh process that scores plans on one thread."""
    with ProcessPoolExecutor(1, _SPAWN, _keep_to_one_thread) as pool:
        return pool.submit(work, *arguments).result()


def two_processes() -> ProcessPoolExecutor:
    """A pool whose workers each score plans on one thread."""
    return ProcessPoolExecutor(2, _SPAWN, _keep_to_one_thread)


def _run_command(arguments: list[str], output: Path) -> None:
    from throughrun_moo.cli.app import app

    os.chdir(output.parent)
    with output.open("w", encoding="utf-8") as stream, redirect_stdout(stream):
        if status := app(arguments, standalone_mode=False):
            raise RuntimeError(f"{arguments[0]} ended with status {status}")


def _keep_to_one_thread() -> None:
    os.environ.update(NUMBA_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")


def _with_peak_memory(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    outcome = work(*arguments)
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return outcome, 1024 * int(kibibytes)
