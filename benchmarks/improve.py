"""`improve` on the real networks, against the best gains known."""

from benchmarks.measure import Bench, has_real_data, table, timed
from benchmarks.processes import GIB, in_own_process
from benchmarks.unit import unit_seconds
from tests.cases import REAL_DATA
from tests.networks import crowded
from throughrun_moo import Scenario, improve, load_scenario
from throughrun_moo.study.answers.improvement import Improvement

_CASES = {  # the scenario, the seats in a car, and the best gains known without and with crowding
    "BART": ("bart", 56, 634.0, 1_396.5),
    "Bengaluru, the operator's service": ("bengaluru-network/operator.toml", 54, 709.9, 1_266.8),
    "Washington": ("washington", 64, 270.1, 1_732.1),
}
_BART_JOURNEY_H = [42_988.7, 42_690.6]
_NEAR = 0.99
_MOST_UNITS = {"proof": 2_000, "plain": 5_000, "crowded": 20_000, "london": 3_000}


def _gain_h(answer: Improvement) -> float:
    """Of three changes. No best plan known has an overload, so a plan with one gains nothing."""
    best = answer.plans[-1]
    return 0 if best.overload_h else answer.baseline.journey_h - best.journey_h


def _load_kernels(scenario: Scenario) -> None:
    improve(scenario, 3, evaluations=200, time_limit=1)


def _seeds(bench: Bench, seeds: int, name: str, scenario: Scenario, known_h: float) -> list[str]:
    """Judges three changes, and gives a row for the table."""
    _load_kernels(scenario)
    before = unit_seconds(scenario)
    runs = [timed(improve, scenario, seed=seed) for seed in range(1, seeds + 1)]
    unit = (before + unit_seconds(scenario)) / 2
    gains = [_gain_h(answer) for answer, _ in runs]
    near = sum(gain >= _NEAR * known_h for gain in gains)
    slowest = max(seconds for _, seconds in runs)
    most = _MOST_UNITS["crowded" if scenario.crowding else "plain"]
    bench.target(
        f"`improve`, three changes, {name}",
        f"99% of {known_h:,.1f} h in 90% of seeds; the slowest in {most:,} units",
        f"{near} of {seeds}; {slowest / unit:,.0f} units ({slowest:.1f} s)",
        10 * near >= 9 * seeds and slowest <= most * unit,
    )
    proven = str(sum(rung.proven for rung in runs[0][0].plans))
    found = f"{min(gains):,.1f} to {max(gains):,.1f}"
    cost = f"{slowest:.1f}", f"{1000 * unit:.2f}", f"{slowest / unit:,.0f}"
    return [name, f"{known_h:,.1f}", found, f"{near} of {seeds}", proven, *cost]


def _print(rows: list[list[str]]) -> None:
    quality = ["Best gain known, h", "Gains, h", "Within 1%", "Rungs proven"]
    table(["Case", *quality, "Seconds, slowest", "Unit, ms", "Units"], rows)


def _proof(bench: Bench) -> None:
    scenario = load_scenario(REAL_DATA / "bart")
    _load_kernels(scenario)
    unit = unit_seconds(scenario)
    answer, seconds = timed(improve, scenario, 2)
    hours = [round(rung.journey_h, 1) for rung in answer.plans if rung.proven]
    most = _MOST_UNITS["proof"]
    bench.target(
        "`improve`, one and two changes, BART",
        f"{_BART_JOURNEY_H} h, proven in {most:,} units",
        f"{hours} h; {seconds / unit:,.0f} units ({seconds:.1f} s)",
        hours == _BART_JOURNEY_H and seconds <= most * unit,
    )


def _london(scenario: Scenario) -> tuple[float, float]:
    """The gain and the seconds."""
    answer, seconds = timed(improve, scenario)
    return _gain_h(answer), seconds


def targets(bench: Bench) -> None:
    if not has_real_data():
        return
    _proof(bench)
    rows = []
    for name, (place, _, known_h, _) in _CASES.items():
        rows.append(_seeds(bench, bench.seeds, name, load_scenario(REAL_DATA / place), known_h))
    _print(rows + _crowded_rows(bench, seeds=1))


def london_targets(bench: Bench) -> None:
    if not has_real_data():
        return
    scenario = load_scenario(REAL_DATA / "london")
    unit = unit_seconds(scenario, runs=7)
    (gain_h, seconds), memory = in_own_process(_london, scenario)
    most = _MOST_UNITS["london"]
    bench.target(
        "`improve`, three changes, London",
        f"{most:,} units; 1 GiB",
        f"{seconds / unit:,.0f} units of {1000 * unit:.0f} ms ({seconds:.0f} s); "
        f"{memory / 2**20:.0f} MiB; it gains {gain_h:,.0f} h",
        seconds <= most * unit and memory < GIB,
    )


def crowded_targets(bench: Bench) -> None:
    if has_real_data():
        _print(_crowded_rows(bench, bench.seeds))


def _crowded_rows(bench: Bench, seeds: int) -> list[list[str]]:
    rows = []
    for name, (place, seats, _, known_h) in _CASES.items():
        scenario = crowded(load_scenario(REAL_DATA / place), seats)
        rows.append(_seeds(bench, seeds, f"{name}, with crowding", scenario, known_h))
    return rows
