"""How an assignment's cost grows with the network, and the largest network that is allowed."""

import numpy as np

from benchmarks.batches import drawn_batches
from benchmarks.measure import Bench, table, timed
from benchmarks.processes import GIB, in_own_process, on_one_thread
from tests.metros import generated_metro
from throughrun_moo import Demand, Line, Network, Operation, Scenario, Station
from throughrun_moo.domain.track.lines import every_link
from throughrun_moo.models.model import evaluator_for, solver_for

_TRIPLINGS = (((8, 150), (8, 450)), ((5, 117), (15, 351)))  # lines and stations
_BATCHES = 13
_GRID_SIDE = 15
_PLANS_TIMED = 20


def _assignment_seconds(sizes: tuple[tuple[int, int], ...]) -> list[float]:
    """The sizes take turns, batch by batch, so that a change in the machine's speed meets all."""
    scenarios = [generated_metro(1, *size) for size in sizes]
    evaluators = [evaluator_for(scenario) for scenario in scenarios]
    batches = [drawn_batches(scenario, _BATCHES, _PLANS_TIMED) for scenario in scenarios]
    seconds = [
        [timed(one.score, rows)[1] for one, rows in zip(evaluators, turn, strict=True)]
        for turn in zip(*batches, strict=True)
    ]
    return (np.median(seconds, axis=0) / _PLANS_TIMED).tolist()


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
    for sizes in _TRIPLINGS:
        small, large = on_one_thread(_assignment_seconds, sizes)
        fewer, more = (f"{stations} stations on {lines} lines" for lines, stations in sizes)
        bench.target(
            f"an assignment, {more} against {fewer}",
            "12× the time",
            f"{large / small:.1f}× ({1000 * large:.2f} ms against {1000 * small:.2f} ms)",
            large <= 12 * small,
        )

    rows = []
    for link_share in (0.05, 0.2, 1):
        row, memory = in_own_process(_largest, link_share)
        bench.target(row[0], "1 GiB", f"{memory / 2**20:.0f} MiB", memory < GIB)
        rows.append([*row, f"{memory / 2**20:.0f}"])
    table(["Network", "Candidates", "Seconds to find them", "ms a plan", "MiB"], rows)
