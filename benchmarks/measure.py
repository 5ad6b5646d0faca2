"""Clocks, scales and tables for the benchmarks."""

import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from tests.cases import REAL_DATA
from throughrun_moo import Scenario, load_scenario

BENGALURU = REAL_DATA / "bengaluru"


@dataclass
class Bench:
    seeds: int
    targets: dict[str, tuple[str, str, bool]] = field(default_factory=dict)
    """By what is measured. A later part that knows more may judge the same thing again."""
    memo: dict[Any, Any] = field(default_factory=dict)
    """Runs that several parts need."""

    def target(self, what: str, goal: str, measured: str, met: bool) -> None:
        self.targets[what] = goal, measured, met
        print(f"  {what}: {measured}{'' if met else ' MISSED'}", file=sys.stderr, flush=True)


def main_cases() -> dict[str, Scenario]:
    cases = {
        "Beijing peak, reconstructed": load_scenario("beijing-peak"),
        "Beijing off-peak, reconstructed": load_scenario("beijing-offpeak"),
    }
    if has_real_data():
        cases["Bengaluru"] = load_scenario(BENGALURU)
    return cases


def real_networks() -> dict[str, Scenario]:
    if not has_real_data():
        return {}
    return {
        "BART": load_scenario(REAL_DATA / "bart"),
        "Bengaluru, three lines": load_scenario(REAL_DATA / "bengaluru-network"),
    }


def has_real_data() -> bool:
    if not BENGALURU.is_dir():
        print(f"Skipping the real cases: {BENGALURU} is absent.", file=sys.stderr)
    return BENGALURU.is_dir()


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


def median_seconds(work: Callable[..., Any], *arguments: Any, runs: int = 7) -> float:
    return median(timed(work, *arguments)[1] for _ in range(runs))


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
