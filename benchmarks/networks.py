"""The default searches on networks, and the time to prepare the largest that is allowed."""

from statistics import median

import numpy as np

from benchmarks.measure import GIB, Bench, has_real_data, in_own_process, table, timed
from tests.cases import REAL_DATA
from throughrun_moo import (
    Demand,
    Evolution,
    Line,
    Network,
    Operation,
    Scenario,
    Station,
    load_scenario,
    solve_pareto,
    solve_weighted,
)
from throughrun_moo.domain.links import every_link
from throughrun_moo.model.choice import evaluator_for
from throughrun_moo.solvers.choice import solver_for

_GRID_SIDE = 15
_PLANS_TIMED = 20


def _cases() -> dict[str, tuple[Scenario, float]]:
    """Each with the score to reach."""
    cases = {"Beijing peak": (load_scenario("beijing-peak", model="network"), 0.863)}
    if has_real_data():
        cases["BART"] = load_scenario(REAL_DATA / "bart"), 0.92
        cases["Bengaluru, three lines"] = load_scenario(REAL_DATA / "bengaluru-network"), 0.84
    return cases


def _grid(link_share: float) -> Scenario:
    """Thirty lines that cross, with nearly 600 stations, and links at a share of the crossings."""
    random = np.random.default_rng(0)
    lines = []
    for name in (f"{axis}{number}" for axis in "HV" for number in range(_GRID_SIDE)):
        stops = [f"{name} a", f"{name} b"]
        for step in range(_GRID_SIDE):
            stops.append(f"{name[1:]}/{step}" if name[0] == "H" else f"{step}/{name[1:]}")
            stops += [f"{name}+{step}"] * (random.random() < 0.55)
        stops += [f"{name} y", f"{name} z"]
        positions = np.cumsum(random.uniform(0.8, 2, len(stops))).tolist()
        turns = (random.random(len(stops)) < 0.15).tolist()
        lines.append(Line(name, list(map(Station, stops, positions, turns))))
    network = Network(lines, [link for link in every_link(lines) if random.random() < link_share])
    trips = random.random((len(network.names),) * 2)
    return Scenario("Grid", network, Demand(trips, "invented"), Operation())


def _largest(link_share: float) -> list[str]:
    scenario = _grid(link_share)
    evaluator = evaluator_for(scenario)
    solver, preparing = timed(solver_for, evaluator)
    rows = solver.space.draw(_PLANS_TIMED, np.random.default_rng(0))
    _, scoring = timed(evaluator.score, rows)
    return [
        f"{len(scenario.network.names)} stations, {len(scenario.network.links)} links",
        f"{len(solver.candidates):,}",
        f"{preparing:.1f}",
        f"{1000 * scoring / _PLANS_TIMED:.0f}",
    ]


def targets(bench: Bench) -> None:
    rows = []
    for name, (scenario, goal) in _cases().items():
        solve_weighted(scenario, evolution=Evolution(generations=1))  # compiles the kernel
        runs = [timed(solve_weighted, scenario, seed=seed + 1) for seed in range(bench.seeds)]
        scores = [result.best.score for result, _ in runs]
        front, seconds = timed(solve_pareto, scenario)
        worst = max(scores)
        bench.target(f"{name}, network model", f"{goal}", f"{worst:.4f}", worst < goal)
        rows.append(
            [
                name,
                goal,
                f"{min(scores):.4f} to {worst:.4f}",
                f"{median(seconds for _, seconds in runs):.1f}",
                f"{front.best.score:.4f}",
                f"{len(front.plans):,}",
                f"{seconds:.1f}",
            ]
        )
    table(["Case", "Target", "`weighted`", "Seconds", "`pareto`", "Plans", "Seconds"], rows)

    rows = []
    for link_share in (0.05, 0.2, 1):
        row, memory = in_own_process(_largest, link_share)
        bench.target(row[0], "1 GiB", f"{memory / 2**20:.0f} MiB", memory < GIB)
        rows.append([*row, f"{memory / 2**20:.0f}"])
    table(["Network", "Candidates", "Seconds to find them", "ms a plan", "MiB"], rows)
