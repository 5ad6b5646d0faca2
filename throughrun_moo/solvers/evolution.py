"""Runs an evolutionary method from its first generation to its last, or to Ctrl-C."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pymoo.config import Config

from throughrun_moo.domain.search import Evolution, Progress
from throughrun_moo.model.evaluation import Judge
from throughrun_moo.solvers.algorithms import ElitistGA, HybridNSGA2, PaperGA, Settings
from throughrun_moo.solvers.exact import Found
from throughrun_moo.solvers.ledger import Ledger
from throughrun_moo.solvers.operators import ChromosomeProblem
from throughrun_moo.solvers.space import Space


class _Method(NamedTuple):
    algorithm: Callable[[ChromosomeProblem, Settings], Any]
    population: int
    generations: int
    crossover: float
    mutation: float
    evaluations_per_child: int
    """The default budget is this, times the population, times the generations."""


_METHODS = {
    "paper": _Method(PaperGA, 50, 500, 0.3, 0.2, 1_000),  # a budget that it never reaches
    "ga": _Method(ElitistGA, 50, 50, 0.9, 0.9, 10),
    "nsga2": _Method(HybridNSGA2, 100, 50, 0.9, 0.9, 20),
}


def settings_for(method: str, asked: Evolution) -> Settings:
    _, population, generations, crossover, mutation, per_child = _METHODS[method]
    population, generations = asked.population or population, asked.generations or generations
    return Settings(
        population=population,
        generations=generations,
        crossover=crossover if asked.crossover is None else asked.crossover,
        mutation=mutation if asked.mutation is None else asked.mutation,
        evaluations=asked.evaluations or per_child * population * generations,
        local_search=asked.local_search and method != "paper",
    )


def evolve(
    judge: Judge,
    space: Space,
    method: str,
    settings: Settings,
    seed: int,
    progress: Progress | None = None,
) -> Found:
    """The best plan seen; or for `nsga2`, the non-dominated set of all plans seen."""
    Config.warnings["not_compiled"] = False  # pymoo would print it to standard output
    ledger = Ledger(judge, space, settings.evaluations)
    problem = ChromosomeProblem(ledger, objectives=4 if method == "nsga2" else 1)
    algorithm = _METHODS[method].algorithm(problem, settings)
    algorithm.setup(problem, seed=seed, termination=("n_gen", settings.generations))
    history: list[tuple[int, float]] = []
    interrupted = False
    try:
        while algorithm.has_next() and not ledger.exhausted:
            algorithm.next()
            history.append((ledger.evaluations, float(ledger.best_score)))
            if progress:
                progress(max(len(history) / settings.generations, ledger.count / ledger.budget))
    except KeyboardInterrupt:
        if not ledger.feasible.any():
            raise
        interrupted = True
    entries = ledger.front() if method == "nsga2" else ledger.best()
    return Found(ledger.rows[entries], ledger.evaluations, interrupted, tuple(history))
