"""Clocks, scales and tables for the benchmarks."""

import multiprocessing
import re
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any

from tests.cases import REAL_DATA
from throughrun_moo import Scenario, load_scenario

BENGALURU = REAL_DATA / "bengaluru"
GIB = 2**30


@dataclass
class Bench:
    seeds: int
    targets: list[tuple[str, str, str, bool]] = field(default_factory=list)
    memo: dict[Any, Any] = field(default_factory=dict)
    """Runs that several parts need."""

    def target(self, what: str, goal: str, measured: str, met: bool) -> None:
        self.targets.append((what, goal, measured, met))
        print(f"  {what}: {measured}", file=sys.stderr)


def main_cases() -> dict[str, Scenario]:
    cases = {
        "Beijing peak": load_scenario("beijing-peak"),
        "Beijing off-peak": load_scenario("beijing-offpeak"),
    }
    if has_real_data():
        cases["Bengaluru"] = load_scenario(BENGALURU)
    return cases


def has_real_data() -> bool:
    if not BENGALURU.is_dir():
        print(f"Skipping Bengaluru: {BENGALURU} is absent.", file=sys.stderr)
    return BENGALURU.is_dir()


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def median_seconds(work: Callable[..., Any], *arguments: Any, runs: int = 7) -> float:
    return median(timed(work, *arguments)[1] for _ in range(runs))


def in_own_process(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """What `work` returns, and the peak memory in bytes of a fresh process that ran it (Linux)."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, work, *arguments).result()


def _with_peak_memory(work: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    outcome = work(*arguments)
    return outcome, 1024 * int(
        re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    )


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
