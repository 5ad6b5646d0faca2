"""Runs an evolutionary method from its first generation to its last, or to Ctrl-C."""

from typing import Any

from pymoo.config import Config

from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.domain.search import Progress
from throughrun_moo.solvers.evolution.algorithms import ElitistGA, HybridNSGA2, PaperGA
from throughrun_moo.solvers.evolution.archive import Archive
from throughrun_moo.solvers.evolution.operators import ChromosomeProblem, Rescue
from throughrun_moo.solvers.evolution.settings import Settings
from throughrun_moo.solvers.found import Found

_ALGORITHMS = {"paper": PaperGA, "ga": ElitistGA, "nsga2": HybridNSGA2}


def evolve(
    archive: Archive,
    method: str,
    settings: Settings,
    seed: int,
    rescue: Rescue,
    progress: Progress | None = None,
) -> Found:
    """The best plan seen; or for `nsga2`, the non-dominated set of all plans seen.

    Args:
        archive: Has the space, the evaluator and the budget, and may hold plans to start from.
        method: `paper`, `ga` or `nsga2`.
        settings: Of the method.
        seed: The same one repeats the run.
        rescue: Finds a feasible plan where chance finds none.
        progress: Hears how far the search is, after each generation.
    """
    Config.warnings["not_compiled"] = False  # pymoo would print it to standard output
    problem = ChromosomeProblem(archive, len(OBJECTIVES) if method == "nsga2" else 1, rescue)
    algorithm: Any = _ALGORITHMS[method](problem, settings)
    algorithm.setup(problem, seed=seed, termination=("n_gen", settings.generations))
    history: list[tuple[int, float]] = []
    interrupted = False
    try:
        while algorithm.has_next() and not (archive.exhausted and archive.feasible.any()):
            algorithm.next()
            history.append((archive.evaluations, float(archive.best_score)))
            if progress:
                share = max(len(history) / settings.generations, archive.count / archive.budget)
                progress(min(share, 1))
    except KeyboardInterrupt:
        if not archive.feasible.any():
            raise
        interrupted = True
    return outcome(archive, method, interrupted, history)


def outcome(
    archive: Archive, method: str, interrupted: bool, history: list[tuple[int, float]]
) -> Found:
    """What a method makes of all the plans that were scored."""
    entries = archive.front() if method == "nsga2" else archive.best()
    return Found(archive.rows[entries], archive.evaluations, interrupted, tuple(history))
