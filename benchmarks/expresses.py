"""`weighted` with expresses against the same search without, and what their timetables keep."""

from dataclasses import replace
from statistics import median

from benchmarks.measure import Bench, has_real_data, real_networks, table, timed
from tests.cases import REAL_DATA
from throughrun_moo import (
    Evolution,
    Scenario,
    improve,
    load_scenario,
    make_timetable,
    solve_weighted,
)
from throughrun_moo.domain.plans.evaluation import Evaluation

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


def _real_journey_min(scenario: Scenario, plan: Evaluation) -> float:
    """The mean journey, with the waits and holds of the plan's timetable."""
    timetable = make_timetable(scenario, plan.plan).timetable
    longer_h = timetable.wait_h + timetable.standing_h - plan.wait_h
    return plan.journey_min + 60 * longer_h / plan.trips


def timetabled_gains(bench: Bench) -> None:
    """It has no target: it says how much of the model's gain is left with real departures."""
    cases = {"demo-express, invented": load_scenario("demo-express")}
    if has_real_data():
        cases["BART"] = load_scenario(REAL_DATA / "bart")
        cases["Bengaluru"] = load_scenario(REAL_DATA / "bengaluru-network" / "operator.toml")
        cases["Washington"] = load_scenario(REAL_DATA / "washington")
    rows = []
    for name, given in cases.items():
        scenario = _allowing(given, given.operation.stop_min or _METRO_STOP_MIN)
        answer = improve(scenario)
        plan = answer.recommended
        gains = ["no express", ""]
        for rival in answer.express_rivals:
            real_min = _real_journey_min(scenario, rival) - _real_journey_min(scenario, plan)
            gains = [f"{rival.journey_min - plan.journey_min:.2f}", f"{real_min:.2f}"]
        rows.append([name, *gains])
    table(["`improve`: min a trip that expresses save", "In the model", "Timetabled"], rows)
