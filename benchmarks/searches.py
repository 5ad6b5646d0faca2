"""How good and how fast each search is, against the exact answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import mean, median

import moocore
import numpy as np

from benchmarks import contenders
from benchmarks.contenders import BUDGET, Run
from benchmarks.measure import Bench, main_cases, median_seconds, table, timed
from tests.cases import SHAPES, generated
from throughrun_moo import Scenario, solve_pareto
from throughrun_moo.solvers.paper_plans.proof import count_found

Contender = Callable[[Scenario, int], Run]
_ALONE = {"local_search": False, "generations": 10**6}  # so that the budget ends the run

WEIGHTED: dict[str, Contender] = {
    "`ga`": contenders.weighted,
    "`ga`, no local search": partial(contenders.weighted, evaluations=BUDGET, **_ALONE),
    "`paper`": partial(contenders.weighted, method="paper", evaluations=BUDGET),
    "stock `MixedVariableGA`": contenders.stock_ga,
}
PARETO: dict[str, Contender] = {
    "`nsga2`": contenders.pareto,
    "`nsga2`, no local search": partial(contenders.pareto, evaluations=100_000, **_ALONE),
    "`nsga2`, small budget": partial(contenders.pareto, evaluations=BUDGET),
    "`nsga2`, small budget, no local search": partial(
        contenders.pareto, evaluations=BUDGET, **_ALONE
    ),
    "stock NSGA-II": contenders.stock_nsga2,
    "Optuna's NSGA-II": contenders.optuna_nsga2,
}


@dataclass(frozen=True)
class Series:
    """One search on one case, over the seeds."""

    runs: list[Run]
    seconds: float
    """The median."""

    @property
    def evaluations(self) -> int:
        return max(run.evaluations for run in self.runs)


def series(bench: Bench, contender: Contender, scenario: Scenario, seeds: int) -> Series:
    key = contender, scenario.name, seeds
    if key not in bench.memo:
        runs, seconds = zip(*(timed(contender, scenario, s + 1) for s in range(seeds)), strict=True)
        bench.memo[key] = Series(list(runs), median(seconds))
    return bench.memo[key]


def stock_seconds(bench: Bench, scenario: Scenario) -> float:
    return series(bench, contenders.stock_nsga2, scenario, bench.seeds).seconds


def gaps(found: Series, scenario: Scenario) -> list[float]:
    """By what share each run's score exceeds the optimum."""
    optimum = contenders.weighted(scenario, 0, "exact").values.min()
    return [max(run.values.min() / optimum - 1, 0) for run in found.runs]


def hits(found: Series, scenario: Scenario) -> int:
    return sum(gap <= 1e-9 for gap in gaps(found, scenario))


def coverage(found: Series, scenario: Scenario) -> tuple[list[float], list[float]]:
    """Each run's share of the true front, and of its hypervolume."""
    true = contenders.pareto(scenario, 0, "exact").values

    def volume(points: np.ndarray) -> float:
        scaled = (moocore.filter_dominated(points) - true.min(axis=0)) / np.ptp(true, axis=0)
        return moocore.hypervolume(scaled, ref=[1.1] * 4)

    whole = volume(true)
    shares = [count_found(run.values, true) / len(true) for run in found.runs]
    return shares, [volume(run.values) / whole for run in found.runs]


def targets(bench: Bench) -> None:
    for name, scenario in main_cases().items():
        stock = stock_seconds(bench, scenario)
        found = series(bench, contenders.weighted, scenario, 10 * bench.seeds)
        optimal, seeds, ratio = hits(found, scenario), len(found.runs), stock / found.seconds
        bench.target(
            f"`weighted`, {name}",
            "optimum in 95% of seeds within 25,000; 4× stock",
            f"{optimal} of {seeds} within {found.evaluations:,}; {ratio:.1f}×",
            optimal >= 0.95 * seeds and found.evaluations <= BUDGET and ratio >= 4,
        )
        found = series(bench, contenders.pareto, scenario, bench.seeds)
        (share, volume), ratio = map(min, coverage(found, scenario)), stock / found.seconds
        bench.target(
            f"`pareto`, {name}, worst seed",
            "99% of the front, 0.999 of its volume within 100,000; 2× stock",
            f"{share:.2%}, {volume:.5f} within {found.evaluations:,}; {ratio:.1f}×",
            share >= 0.99 and volume >= 0.999 and found.evaluations <= 100_000 and ratio >= 2,
        )
        exact = median_seconds(solve_pareto, scenario, "exact")
        measured = f"{stock / exact:.0f}× ({exact:.3f} s against {stock:.1f} s)"
        bench.target(f"exact front, {name}", "30× stock", measured, stock / exact >= 30)


def generated_cases(bench: Bench) -> None:
    """Whether the defaults hold away from the main cases."""
    rows = []
    for number, shape in enumerate(SHAPES):
        for load in (0.15, 0.45, 0.8):
            limits = {"min_frequency": 6, "max_frequency": 30, "formations": (4, 6, 8)}
            scenario = generated(
                1000 + round(100 * load) + number, shape, load, (14, 12), 0.35, **limits
            )
            optimal = hits(series(bench, contenders.weighted, scenario, bench.seeds), scenario)
            shares, _ = coverage(series(bench, contenders.pareto, scenario, bench.seeds), scenario)
            rows.append([shape, f"{load:.0%}", f"{optimal} of {bench.seeds}", f"{min(shares):.1%}"])
    table(["Junction", "Busiest section", "`ga` optimal", "`nsga2` front, worst seed"], rows)


def rivals(bench: Bench) -> None:
    cases, best, fronts = main_cases(), [], []
    for name, scenario in cases.items():
        for title, contender in WEIGHTED.items():
            found = series(bench, contender, scenario, bench.seeds)
            quality = (
                f"{hits(found, scenario)} of {bench.seeds}",
                f"{mean(gaps(found, scenario)):.2%}",
            )
            best.append([name, title, f"{found.evaluations:,}", *quality, f"{found.seconds:.1f}"])
    table(["Case", "Search", "Plans scored", "Optimal", "Mean gap", "Seconds"], best)
    for name, scenario in cases.items():
        for title, contender in PARETO.items():
            found = series(bench, contender, scenario, bench.seeds)
            share, volume = map(mean, coverage(found, scenario))
            quality = f"{share:.1%}", f"{volume:.4f}"
            fronts.append([name, title, f"{found.evaluations:,}", *quality, f"{found.seconds:.1f}"])
    table(["Case", "Search", "Plans scored", "Front found", "Hypervolume", "Seconds"], fronts)
