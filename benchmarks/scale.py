"""Exact search on large spaces, and the start-up of the program."""

import subprocess
import sys

from benchmarks.measure import Bench, main_cases, timed
from benchmarks.processes import GIB, in_own_process
from benchmarks.searches import stock_seconds
from tests.cases import generated
from throughrun_moo import solve_pareto


def _exact_front(stations: tuple[int, int]) -> tuple[int, float]:
    limits = {"min_frequency": 6, "max_frequency": 30, "formations": (4, 6, 8)}
    scenario = generated(1, "end to end", 0.2, stations, turnback_share=1, **limits)
    result, seconds = timed(solve_pareto, scenario, "exact")
    return result.search_space, seconds


def targets(bench: Bench) -> None:
    stock = min(stock_seconds(bench, scenario) for scenario in main_cases().values())
    (plans, seconds), memory = in_own_process(_exact_front, (20, 21))
    bench.target(
        f"exact front, 40 stations, {plans:,} plans",
        "1.5× stock's time; 1 GiB",
        f"{seconds / stock:.2f}× ({seconds:.1f} s); {memory / 2**20:.0f} MiB",
        seconds <= 1.5 * stock and memory < GIB,
    )
    (plans, longer), memory = in_own_process(_exact_front, (62, 64))
    bench.target(
        f"exact front, 125 stations, {plans:,} plans",
        "10× that time; 1 GiB",
        f"{longer / seconds:.1f}× ({longer:.1f} s); {memory / 2**20:.0f} MiB",
        longer <= 10 * seconds and memory < GIB,
    )
    command = [sys.executable, "-X", "importtime", "-m", "throughrun_moo", "--help"]
    imports = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr
    heavy = [name for name in ("pymoo", "pandas", "plotly") if f" {name}\n" in imports]
    bench.target("`--help`", "no pymoo, pandas or plotly", ", ".join(heavy) or "none", not heavy)
