"""How good and how fast each search is, against the exact answer."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import inf
from statistics import mean, median

from benchmarks import contenders
from benchmarks.contenders import BUDGET, Run
from benchmarks.fronts import share_found, volume_shares
from benchmarks.measure import Bench, main_cases, median_seconds, table, timed
from benchmarks.processes import two_processes
from tests.cases import SHAPES, generated
from throughrun_moo import Scenario, solve_pareto

Contender = Callable[[Scenario, int], Run]
_ALONE = {"local_search": False, "generations": 10**6}  # so that the budget ends the run
_SEEDS_TIMED = 3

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


def series(
    pool: Executor, contender: Contender, scenario: Scenario, seeds: int, alone: int = 0
) -> Series:
    """With `alone`, so many seeds run before the pool takes the rest, and only they are timed."""
    run = partial(timed, contender, scenario)
    numbers = range(1, seeds + 1)
    first = [run(seed) for seed in numbers[:alone]]
    runs, seconds = zip(*first, *pool.map(run, numbers[alone:]), strict=True)
    return Series(list(runs), median(seconds[:alone] or seconds))


def stock_seconds(bench: Bench, scenario: Scenario) -> float:
    """Of one seed, since every seed scores the same number of plans."""
    key = "stock", scenario.name
    if key not in bench.memo:
        _, bench.memo[key] = timed(contenders.stock_nsga2, scenario, 1)
    return bench.memo[key]


def gaps(found: Series, scenario: Scenario) -> list[float]:
    """By what share each run's score exceeds the optimum."""
    optimum = contenders.weighted(scenario, 0, "exact").values.min()
    return [max(run.values.min(initial=inf) / optimum - 1, 0) for run in found.runs]


def _until_optimal(scenario: Scenario) -> Contender:
    optimum = contenders.weighted(scenario, 0, "exact").values.min()
    return partial(contenders.weighted_until, goal=optimum)


def hits(found: Series, scenario: Scenario) -> int:
    return sum(gap <= 1e-9 for gap in gaps(found, scenario))


def coverage(found: Series, scenario: Scenario) -> tuple[list[float], list[float]]:
    """Each run's share of the true front, and of its hypervolume."""
    true = contenders.pareto(scenario, 0, "exact").values
    fronts = [run.values for run in found.runs]
    return [share_found(front, true) for front in fronts], volume_shares(fronts, true)


def targets(bench: Bench) -> None:
    with two_processes() as pool:
        for name, scenario in main_cases().items():
            _main_case(bench, pool, name, scenario)


def _main_case(bench: Bench, pool: Executor, name: str, scenario: Scenario) -> None:
    stock = stock_seconds(bench, scenario)
    whole = series(pool, contenders.weighted, scenario, _SEEDS_TIMED, _SEEDS_TIMED)
    found = series(pool, _until_optimal(scenario), scenario, 10 * bench.seeds)
    optimal, seeds, ratio = hits(found, scenario), len(found.runs), stock / whole.seconds
    evaluations = max(whole.evaluations, found.evaluations)
    bench.target(
        f"`weighted`, {name}",
        "optimum in 95% of seeds within 25,000; 4× stock",
        f"{optimal} of {seeds} within {evaluations:,}; {ratio:.1f}×",
        optimal >= 0.95 * seeds and evaluations <= BUDGET and ratio >= 4,
    )
    found = series(pool, contenders.pareto, scenario, bench.seeds, _SEEDS_TIMED)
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


def _generated_case(shape: str, load: float) -> Scenario:
    seed = 1000 + round(100 * load) + list(SHAPES).index(shape)
    limits = {"min_frequency": 6, "max_frequency": 30, "formations": (4, 6, 8)}
    return generated(seed, shape, load, (14, 12), 0.35, **limits)


def generated_cases(bench: Bench) -> None:
    """Whether the defaults hold away from the main cases."""
    with two_processes() as pool:
        for shape, load in product(SHAPES, (0.15, 0.45, 0.8)):
            scenario = _generated_case(shape, load)
            optimal = hits(series(pool, _until_optimal(scenario), scenario, bench.seeds), scenario)
            shares, _ = coverage(series(pool, contenders.pareto, scenario, bench.seeds), scenario)
            bench.target(
                f"generated junction, {shape}, busiest section {load:.0%} full",
                "`ga` optimal, and `nsga2` 99% of the front, in every seed",
                f"{optimal} of {bench.seeds}; {min(shares):.2%}",
                optimal == bench.seeds and min(shares) >= 0.99,
            )


def rivals(bench: Bench) -> None:
    with two_processes() as pool:
        _rivals(bench, pool)


def _rivals(bench: Bench, pool: Executor) -> None:
    cases, best, fronts = main_cases(), [], []
    for name, scenario in cases.items():
        for title, contender in WEIGHTED.items():
            found = series(pool, contender, scenario, bench.seeds)
            quality = (
                f"{hits(found, scenario)} of {bench.seeds}",
                f"{mean(gaps(found, scenario)):.2%}",
            )
            best.append([name, title, f"{found.evaluations:,}", *quality, f"{found.seconds:.1f}"])
    table(["Case", "Search", "Plans scored", "Optimal", "Mean gap", "Seconds"], best)
    for name, scenario in cases.items():
        for title, contender in PARETO.items():
            found = series(pool, contender, scenario, bench.seeds)
            share, volume = map(mean, coverage(found, scenario))
            quality = f"{share:.1%}", f"{volume:.4f}"
            fronts.append([name, title, f"{found.evaluations:,}", *quality, f"{found.seconds:.1f}"])
    table(["Case", "Search", "Plans scored", "Front found", "Hypervolume", "Seconds"], fronts)
