"""`weighted` under a cap of the baseline's trains, against the best scores known."""

from statistics import median

from benchmarks.measure import Bench, has_real_data, table, timed
from tests.cases import REAL_DATA
from tests.metros import generated_metro
from throughrun_moo import Evolution, Scenario, load_scenario, solve_weighted
from throughrun_moo.models.model import evaluator_for

_REAL = {
    "bart": 0.9263,
    "bengaluru-network": 0.9087,
    "bengaluru-network/operator.toml": 0.9114,
    "washington": 0.8666,
}
_LONDON = 0.9466
_GENERATED = {  # by seed, lines and stations
    (1, 3, 45): 0.9453,
    (6, 3, 40): 0.9996,
    (2, 4, 60): 0.9292,
    (4, 4, 50): 0.9727,
    (3, 5, 80): 0.8789,
    (7, 5, 70): 0.9626,
    (5, 6, 90): 0.8590,
}
_NEAR = 0.002


def _judged(bench: Bench, name: str, free: Scenario, known: float) -> list[object]:
    """Judges the seeds, and gives a row for the table."""
    trains = evaluator_for(free).baseline().fleet_trains
    capped = free.with_caps({"max_trains": trains})
    solve_weighted(capped, evolution=Evolution(evaluations=500))  # to load the kernels
    _, free_seconds = timed(solve_weighted, free)
    runs = [timed(solve_weighted, capped, seed=seed) for seed in range(1, bench.seeds + 1)]
    scores = [result.best.score for result, _ in runs]
    seconds = median(took for _, took in runs)
    near = sum(score <= known + _NEAR for score in scores)
    bench.target(
        f"`weighted` within the baseline's trains, {name}",
        f"within {_NEAR} of {known} in 90% of seeds",
        f"{near} of {bench.seeds}",
        10 * near >= 9 * bench.seeds,
    )
    quality = f"{known:.4f}", f"{min(scores):.4f} to {max(scores):.4f}", f"{near} of {bench.seeds}"
    return [name, trains, *quality, f"{seconds:.1f}", f"{seconds / free_seconds:.2f}"]


def _print(rows: list[list[object]]) -> None:
    quality = ["Best known", "Scores", f"Within {_NEAR}"]
    table(["Case", "Trains", *quality, "Median seconds", "Times those without a cap"], rows)


def targets(bench: Bench) -> None:
    rows = []
    for place, known in _REAL.items() if has_real_data() else ():
        rows.append(_judged(bench, place, load_scenario(REAL_DATA / place), known))
    for (seed, lines, stations), known in _GENERATED.items():
        metro = generated_metro(seed, lines, stations, extra=3)
        rows.append(_judged(bench, f"{lines} lines and {stations} stations", metro, known))
    _print(rows)


def london_targets(bench: Bench) -> None:
    if has_real_data():
        _print([_judged(bench, "london", load_scenario(REAL_DATA / "london"), _LONDON)])
