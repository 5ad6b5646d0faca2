"""`weighted` with expresses against the same search without, in time and in score."""

from dataclasses import replace
from statistics import median

from benchmarks.measure import Bench, real_networks, table, timed
from throughrun_moo import Evolution, Scenario, load_scenario, solve_weighted

_MOST_RATIO = 3
_METRO_STOP_MIN = 0.75
_MOST_SEEDS = 3


def _allowing(scenario: Scenario, stop_min: float | None) -> Scenario:
    """With expresses that save so much at a station, or without any."""
    operation = replace(scenario.operation, stop_min=stop_min)
    extra = replace(scenario.extra_allowed, express=stop_min is not None)
    return replace(scenario, operation=operation, extra=extra)


def targets(bench: Bench) -> None:
    cases = {"demo-express, invented": load_scenario("demo-express"), **real_networks()}
    rows = []
    for name, scenario in cases.items():
        fast = _allowing(scenario, scenario.operation.stop_min or _METRO_STOP_MIN)
        plain = _allowing(scenario, None)
        solve_weighted(fast, evolution=Evolution(evaluations=200))  # which loads the kernels
        ratios, seconds, scores, journeys = [], [], [], []
        for seed in range(1, min(bench.seeds, _MOST_SEEDS) + 1):
            without, plain_s = timed(solve_weighted, plain, seed=seed)
            found, fast_s = timed(solve_weighted, fast, seed=seed)
            ratios.append(fast_s / plain_s)
            seconds.append(fast_s)
            scores.append(found.best.score / without.best.score - 1)
            journeys.append(found.best.journey_h / without.best.journey_h - 1)
        ratio = median(ratios)
        times = f"{ratio:.1f}× ({median(seconds):.1f} s)"
        bench.target(
            f"`weighted` with expresses, {name}",
            f"{_MOST_RATIO}× that without; never a worse score",
            f"{times}; at worst {max(scores):+.1%}",
            ratio <= _MOST_RATIO and max(scores) <= 0,
        )
        rows.append([name, times, f"{median(scores):+.1%}", f"{median(journeys):+.1%}"])
    table(["With expresses", "Time", "Score", "Whole journeys"], rows)
