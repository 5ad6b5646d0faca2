"""Each search under comparison, as a function of a scenario and a seed.

A rival is credited with everything feasible that it scored, not just its last population.
"""

from dataclasses import dataclass

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core import mixed
from pymoo.core.variable import Integer
from pymoo.optimize import minimize

from throughrun_moo import Evolution, Scenario, ThroughRunProblem, solve_pareto, solve_weighted
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Floats

BUDGET = 25_000
_START = 0.2  # of a search


@dataclass(frozen=True)
class Run:
    values: Floats
    """(plan, objective), or (plan, 1) for the score."""
    evaluations: int


def weighted(scenario: Scenario, seed: int, method: str = "ga", **settings: int) -> Run:
    result = solve_weighted(scenario, method, seed, evolution=Evolution(**settings), check=False)
    return Run(np.array([[result.best.score]]), result.evaluations)


def weighted_until(scenario: Scenario, seed: int, goal: float) -> Run:
    """The default search, which need not go on once its start has reached the goal.

    Its best score never rises, so the whole run would reach the goal too.
    """

    def stop_early(share: float) -> None:
        if share >= _START:
            raise KeyboardInterrupt

    start = solve_weighted(scenario, seed=seed, check=False, progress=stop_early)
    if start.best.score > goal * (1 + TOLERANCE):
        return weighted(scenario, seed)
    return Run(np.array([[start.best.score]]), start.evaluations)


def pareto(scenario: Scenario, seed: int, method: str = "nsga2", **settings: int) -> Run:
    result = solve_pareto(scenario, method, seed, evolution=Evolution(**settings), check=False)
    return Run(np.array([plan.objectives for plan in result.plans]), result.evaluations)


def stock_nsga2(scenario: Scenario, seed: int, seconds: float | None = None) -> Run:
    """It runs for the `seconds`, or without them, until it has scored `BUDGET` plans."""
    algorithm = NSGA2(
        pop_size=100,
        sampling=mixed.MixedVariableSampling(),
        mating=mixed.MixedVariableMating(
            eliminate_duplicates=mixed.MixedVariableDuplicateElimination()
        ),
        eliminate_duplicates=mixed.MixedVariableDuplicateElimination(),
    )
    return _stock(ThroughRunProblem(scenario), algorithm, seed, seconds)


def stock_ga(scenario: Scenario, seed: int) -> Run:
    return _stock(ThroughRunProblem(scenario, scenario.weights), mixed.MixedVariableGA(50), seed)


def _stock(
    problem: ThroughRunProblem, algorithm: NSGA2, seed: int, seconds: float | None = None
) -> Run:
    scored = []
    problem.callback = lambda _, out: scored.append(out["F"][out["G"].max(axis=1) <= 0])
    end = ("n_eval", BUDGET) if seconds is None else ("time", seconds)
    found = minimize(problem, algorithm, end, seed=seed)
    return Run(np.vstack(scored), found.algorithm.evaluator.n_eval)


def optuna_nsga2(scenario: Scenario, seed: int) -> Run:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    problem, feasible = ThroughRunProblem(scenario), []

    def objective(trial: optuna.Trial) -> list[float]:
        x = {
            name: trial.suggest_int(name, *variable.bounds)
            if isinstance(variable, Integer)
            else trial.suggest_categorical(name, variable.options)
            for name, variable in problem.vars.items()
        }
        values, excess = (array[0] for array in problem.evaluate([x]))
        trial.set_constraint("excess", float(np.maximum(excess, 0).sum()))
        if excess.max() <= 0:
            feasible.append(values)
        return values.tolist()

    sampler = optuna.samplers.NSGAIISampler(population_size=100, seed=seed)
    optuna.create_study(directions=["minimize"] * 4, sampler=sampler).optimize(objective, BUDGET)
    return Run(np.array(feasible), BUDGET)
