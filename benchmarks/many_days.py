"""Searches across eight dates against one date's, and a network's day against one hour."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measure import Bench, has_real_data, median_seconds, table, timed
from benchmarks.processes import GIB, in_own_process
from benchmarks.reading import HOUR
from tests.cases import write_raw_bengaluru
from throughrun_moo import Evolution, load_scenario, solve_day, solve_pareto, solve_weighted

_DATES = "2025-08-11..2025-08-18"
_DATE = 'where = { Date = "2025-08-13" }'
_HOURS = '[hourly]\nstart = "05:00"\nend = "23:00"'
_DAY_SEEDS = 5


def targets(bench: Bench) -> None:
    if not has_real_data():
        return
    searches = {
        "`weighted`": solve_weighted,
        "`weighted --method exact`": partial(solve_weighted, method="exact"),
        "`pareto --method exact`": partial(solve_pareto, method="exact"),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, solve in searches.items():
            _eight_dates(bench, f"{name}, two lines", solve, write_raw_bengaluru(folder, HOUR), 5)
        day = write_raw_bengaluru(folder, _DATE, _HOURS)
        _eight_dates(bench, "`day`, two lines", solve_day, day, 3)
        path = write_raw_bengaluru(folder, HOUR, lines=3)
        _compile(path)
        _eight_dates(bench, "`weighted`, three lines", solve_weighted, path, 1)
        (hour, whole), memory = in_own_process(_hour_and_day_seconds, folder)
    bench.target(
        "18 hourly periods of three lines, read and solved",
        "10× one `weighted`; 1 GiB",
        f"{whole / hour:.1f}× ({whole:.1f} s against {hour:.1f} s); {memory / 2**20:.0f} MiB",
        whole <= 10 * hour and memory < GIB,
    )


def network_days(bench: Bench) -> None:
    """The slower searches of the three lines, and how far the day's seeds differ."""
    if not has_real_data():
        return
    with tempfile.TemporaryDirectory() as folder:
        path = write_raw_bengaluru(folder, HOUR, lines=3)
        _compile(path)
        _eight_dates(bench, "`pareto`, three lines", solve_pareto, path, 1)
        path = write_raw_bengaluru(folder, _DATE, _HOURS, lines=3)
        _eight_dates(bench, "`day`, three lines", solve_day, path, 1)
        scenario = load_scenario(path)
    results = [
        solve_day(scenario, seed=seed) for seed in range(1, min(bench.seeds, _DAY_SEEDS) + 1)
    ]
    results.append(solve_day(scenario, evaluations=4 * results[0].evaluations))
    days = ((one, one.best, one.steady, one.best_independent) for one in results)
    table(
        ["Seed", "Assignments", "Score", "Unbroken", "Own services only"],
        [
            [one.seed, f"{one.evaluations:,}", *(f"{d.score:.4f}" for d in own)]
            for one, *own in days
        ],
    )


def _eight_dates(bench: Bench, what: str, solve: Callable[..., Any], path: Path, runs: int) -> None:
    """The time for eight dates includes the second search, for their mean alone."""
    one = median_seconds(solve, load_scenario(path), runs=runs)
    eight = median_seconds(solve, load_scenario(path, across="Date", values=_DATES), runs=runs)
    measured = f"{eight / one:.1f}× ({eight:.2f} s against {one:.2f} s)"
    bench.target(f"Eight dates, {what}", "4× one date", measured, eight <= 4 * one)


def _hour_and_day_seconds(folder: str) -> tuple[float, float]:
    """Each from the raw file."""
    path = write_raw_bengaluru(folder, HOUR, lines=3)
    _compile(path)
    hour = median_seconds(lambda: solve_weighted(load_scenario(path)), runs=3)
    path = write_raw_bengaluru(folder, _DATE, _HOURS, lines=3)
    return hour, timed(lambda: solve_day(load_scenario(path)))[1]


def _compile(path: Path) -> None:
    solve_weighted(load_scenario(path), evolution=Evolution(evaluations=300))
