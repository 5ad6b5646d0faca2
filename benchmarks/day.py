"""A day of hourly periods, against one hour's exact front."""

import tempfile
from pathlib import Path

from benchmarks.measure import Bench, has_real_data, median_seconds
from benchmarks.processes import GIB, in_own_process
from benchmarks.reading import HOUR
from tests.cases import write_raw_bengaluru
from throughrun_moo import load_scenario, solve_day, solve_pareto


def _front_seconds(path: Path) -> tuple[float, float]:
    whole = median_seconds(lambda: solve_pareto(load_scenario(path), "exact"))
    return whole, median_seconds(solve_pareto, load_scenario(path), "exact")


def _day_seconds(path: Path) -> tuple[float, float]:
    whole = median_seconds(lambda: solve_day(load_scenario(path)), runs=3)
    return whole, median_seconds(solve_day, load_scenario(path), runs=3)


def targets(bench: Bench) -> None:
    if not has_real_data():
        return
    hours = '[hourly]\nstart = "05:00"\nend = "23:00"'
    with tempfile.TemporaryDirectory() as folder:
        front, _ = in_own_process(_front_seconds, write_raw_bengaluru(folder, HOUR))
        path = write_raw_bengaluru(folder, 'where = { Date = "2025-08-13" }', hours)
        day, memory = in_own_process(_day_seconds, path)
    for what, whole, one in zip(("read and solved", "solved"), day, front, strict=True):
        bench.target(
            f"18 hourly periods, {what}",
            "18× one exact front; 1 GiB",
            f"{whole / one:.1f}× ({whole:.2f} s against {one:.2f} s); {memory / 2**20:.0f} MiB",
            whole <= 18 * one and memory < GIB,
        )
