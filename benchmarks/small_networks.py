"""The evolutionary searches on small generated networks, against exact search."""

from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks import contenders
from benchmarks.fronts import share_found
from benchmarks.measure import Bench, table
from benchmarks.processes import two_processes
from tests.networks import generated_network
from throughrun_moo import solve_pareto
from throughrun_moo.domain.objectives import TOLERANCE

# By seed, so that 100,000 to 1,000,000 sets of routes and frequencies fit the track.
_MAX_FREQUENCIES = {0: 16, 1: 12, 2: 8, 3: 11, 4: 11, 5: 15, 6: 10, 8: 12, 14: 9, 17: 9}


class _Outcome(NamedTuple):
    name: str
    space: int
    """The assignments of exact search."""
    optimal: int
    """Runs of the GA."""
    ga_assignments: int
    front_size: int
    front_share: float
    """In the worst run of NSGA-II."""
    nsga2_assignments: int


def _outcome(network: int, seeds: int) -> _Outcome:
    scenario = generated_network(network, max_frequency=_MAX_FREQUENCIES[network])
    exact = solve_pareto(scenario, "exact")  # the best score is on the front
    true = np.array([plan.objectives for plan in exact.plans])
    bests = [contenders.weighted_until(scenario, n + 1, exact.best.score) for n in range(seeds)]
    fronts = [contenders.pareto(scenario, n + 1) for n in range(max(seeds // 10, 1))]
    return _Outcome(
        name=scenario.name,
        space=exact.evaluations,
        optimal=sum(run.values.min() <= exact.best.score * (1 + TOLERANCE) for run in bests),
        ga_assignments=max(run.evaluations for run in bests),
        front_size=len(true),
        front_share=min(share_found(run.values, true) for run in fronts),
        nsga2_assignments=max(run.evaluations for run in fronts),
    )


def targets(bench: Bench) -> None:
    with two_processes() as pool:
        found = list(pool.map(partial(_outcome, seeds=bench.seeds), _MAX_FREQUENCIES))
    rows = []
    for one in found:
        ga = f"{one.optimal} of {bench.seeds}", f"{one.ga_assignments / one.space:.1%}"
        nsga2 = f"{one.front_share:.2%}", f"{one.nsga2_assignments / one.space:.1%}"
        rows.append([one.name, f"{one.space:,}", *ga, f"{one.front_size:,}", *nsga2])
    searches = ["`ga` optimal", "Space assigned", "Front", "`nsga2` found", "Space assigned"]
    table(["Network", "Assignments of exact search", *searches], rows)

    optimal = sum(one.optimal for one in found)
    runs = len(found) * bench.seeds
    assigned = max(one.ga_assignments / one.space for one in found)
    bench.target(
        "`ga`, small generated networks",
        "optimum in 95% of runs",
        f"{optimal} of {runs}, assigning up to {assigned:.1%} of the space",
        100 * optimal >= 95 * runs,
    )
    worst = min(one.front_share for one in found)
    assigned = max(one.nsga2_assignments / one.space for one in found)
    bench.target(
        "`nsga2`, small generated networks, worst run",
        "99% of the exact front",
        f"{worst:.2%}, assigning up to {assigned:.1%} of the space",
        worst >= 0.99,
    )
