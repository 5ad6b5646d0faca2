"""The default `pareto` search on the real networks, against all that any run found."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from benchmarks import contenders
from benchmarks.contenders import Run
from benchmarks.fronts import merged, volume_shares
from benchmarks.measure import Bench, real_networks, table, timed
from benchmarks.processes import two_processes
from benchmarks.unit import timed_seeds
from throughrun_moo import Scenario, solve_pareto

_MOST_UNITS = 8_000
_STOCK_UNITS = 10 * _MOST_UNITS
_LONGER = 3  # times the default budget, for the run that strengthens the reference
_LONG = "one long run"
_STOCK = "stock NSGA-II"

Timed = tuple[Run, float]


@dataclass
class _Case:
    """The runs on one network, each with its seconds."""

    scenario: Scenario
    unit: float
    judged: list[Timed]
    others: dict[str, Timed] = field(default_factory=dict)
    """They only add to the reference."""


def _searched(scenario: Scenario, seeds: int) -> _Case:
    runs, unit = timed_seeds(solve_pareto, scenario, seeds)
    case = _Case(scenario, unit, [])
    for result, seconds in runs:
        front = np.array([plan.objectives for plan in result.plans])
        case.judged.append((Run(front, result.evaluations), seconds))
    longer = {key: _LONGER * result.settings[key] for key in ("evaluations", "generations")}
    case.others[_LONG] = timed(contenders.pareto, scenario, seeds + 1, **longer)
    return case


def _cases(bench: Bench) -> dict[str, _Case]:
    if __name__ not in bench.memo:
        seeds = max(3 * bench.seeds // 10, 1)
        bench.memo[__name__] = {
            name: _searched(scenario, seeds) for name, scenario in real_networks().items()
        }
    return bench.memo[__name__]


def _judge(bench: Bench, name: str, case: _Case) -> None:
    seeds = {f"seed {seed}": run for seed, run in enumerate(case.judged, start=1)}
    runs = seeds | case.others
    fronts = [run.values for run, _ in runs.values()]
    volumes = dict(zip(runs, volume_shares(fronts, merged(fronts)), strict=True))
    worst = min(volumes[title] for title in seeds)
    slowest = max(seconds for _, seconds in case.judged)
    bench.target(
        f"network `pareto`, {name}, worst seed",
        f"0.99 of the volume of all runs merged; {_MOST_UNITS:,} units",
        f"{worst:.4f}, merged with {' and '.join(case.others)}; "
        f"{slowest / case.unit:,.0f} units ({slowest:.1f} s)",
        worst >= 0.99 and slowest <= _MOST_UNITS * case.unit,
    )
    if _STOCK in runs:
        bench.target(
            f"network `pareto` beside stock, {name}, worst seed",
            f"more volume than stock reaches in {_STOCK_UNITS:,} units",
            f"{worst:.4f} against {volumes[_STOCK]:.4f}",
            worst > volumes[_STOCK],
        )
    rows = []
    for title, (run, seconds) in runs.items():
        cost = f"{run.evaluations:,}", f"{seconds:.1f}", f"{seconds / case.unit:,.0f}"
        rows.append([title, f"{len(run.values):,}", f"{volumes[title]:.4f}", *cost])
    table([name, "Plans", "Hypervolume", "Assignments", "Seconds", "Units"], rows)


def targets(bench: Bench) -> None:
    for name, case in _cases(bench).items():
        _judge(bench, name, case)


def _stock_front(scenario: Scenario, seconds: float) -> Run:
    run = contenders.stock_nsga2(scenario, 1, seconds)
    return Run(merged([run.values]) if len(run.values) else run.values, run.evaluations)


def rivals(bench: Bench) -> None:
    """Adds stock's front to each reference, and judges the default search again."""
    cases = _cases(bench)
    scenarios = [case.scenario for case in cases.values()]
    seconds = [_STOCK_UNITS * case.unit for case in cases.values()]
    with two_processes() as pool:
        runs = list(pool.map(partial(timed, _stock_front), scenarios, seconds))
    for (name, case), run in zip(cases.items(), runs, strict=True):
        case.others[_STOCK] = run
        _judge(bench, name, case)
