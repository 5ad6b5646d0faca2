"""The default `weighted` search on a generated metro of a large city's size."""

import math
from dataclasses import replace

from benchmarks import contenders
from benchmarks.measure import Bench, timed
from benchmarks.processes import GIB, in_own_process
from benchmarks.unit import unit_seconds
from tests.metros import generated_metro
from throughrun_moo import Extra, Scenario, solve_weighted
from throughrun_moo.domain.objectives import TOLERANCE

_LINES = 15
_STATIONS = 350
_MOST_UNITS = 3_000
_OWN_EVALUATIONS = 2_000


def _search(scenario: Scenario) -> tuple[float, float, int, float]:
    """The best score, that of own services only, the assignments and the seconds."""
    result, seconds = timed(solve_weighted, scenario)
    independent = result.best_independent.score if result.best_independent else math.inf
    return result.best.score, independent, result.evaluations, seconds


def targets(bench: Bench) -> None:
    scenario = generated_metro(1, _LINES, _STATIONS, extra=4)
    own_only = replace(scenario, extra=Extra(most=0))
    separate = contenders.weighted(own_only, 2, evaluations=_OWN_EVALUATIONS).values.min()
    unit = unit_seconds(scenario, runs=7)
    (score, independent, assignments, seconds), memory = in_own_process(_search, scenario)
    name = f"`weighted`, {_LINES} lines and {_STATIONS} stations"
    bench.target(
        name,
        f"{_MOST_UNITS:,} units; 1 GiB",
        f"{seconds / unit:,.0f} units of {1000 * unit:.0f} ms "
        f"({seconds:.0f} s, {assignments:,} assignments); {memory / 2**20:.0f} MiB",
        seconds <= _MOST_UNITS * unit and memory < GIB,
    )
    bench.target(
        f"{name}, score",
        "no worse than own services only, in this search or a separate one",
        f"{score:.4f} against {independent:.4f} and {separate:.4f}",
        score <= min(independent, separate) * (1 + TOLERANCE),
    )
