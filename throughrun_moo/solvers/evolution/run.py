"""Runs an evolutionary method from its first generation to its last, or to Ctrl-C."""

from collections.abc import Callable
from typing import Any, NamedTuple

from pymoo.config import Config

from throughrun_moo.domain.search import Evolution, Progress
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.solvers.evolution.algorithms import ElitistGA, HybridNSGA2, PaperGA, Settings
from throughrun_moo.solvers.evolution.archive import Archive
from throughrun_moo.solvers.evolution.operators import ChromosomeProblem
from throughrun_moo.solvers.paper_plans.exact import Found
from throughrun_moo.solvers.paper_plans.space import PaperSpace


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
    evaluator: PaperEvaluator,
    space: PaperSpace,
    method: str,
    settings: Settings,
    seed: int,
    progress: Progress | None = None,
) -> Found:
    """The best plan seen; or for `nsga2`, the non-dominated set of all plans seen."""
    Config.warnings["not_compiled"] = False  # pymoo would print it to standard output
    archive = Archive(evaluator, space, settings.evaluations)
    problem = ChromosomeProblem(archive, objectives=4 if method == "nsga2" else 1)
    algorithm = _METHODS[method].algorithm(problem, settings)
    algorithm.setup(problem, seed=seed, termination=("n_gen", settings.generations))
    history: list[tuple[int, float]] = []
    interrupted = False
    try:
        while algorithm.has_next() and not archive.exhausted:
            algorithm.next()
            history.append((archive.evaluations, float(archive.best_score)))
            if progress:
                progress(max(len(history) / settings.generations, archive.count / archive.budget))
    except KeyboardInterrupt:
        if not archive.feasible.any():
            raise
        interrupted = True
    entries = archive.front() if method == "nsga2" else archive.best()
    return Found(archive.rows[entries], archive.evaluations, interrupted, tuple(history))
