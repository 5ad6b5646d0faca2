"""Runs an evolutionary method from its first generation to its last, or until it is stopped."""

from collections.abc import Callable
from typing import Any

from pymoo.config import Config

from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.domain.types import Progress
from throughrun_moo.search.evolution.algorithms import ElitistGA, HybridNSGA2, LocalSearch, PaperGA
from throughrun_moo.search.evolution.archive import Archive
from throughrun_moo.search.evolution.operators import ChromosomeProblem, Rescue
from throughrun_moo.search.evolution.settings import Settings
from throughrun_moo.search.stopping import Found, Stop

_ALGORITHMS = {"paper": PaperGA, "ga": ElitistGA, "nsga2": HybridNSGA2}


def evolve(
    archive: Archive,
    method: str,
    settings: Settings,
    seed: int,
    rescue: Rescue,
    search: LocalSearch,
    progress: Progress | None = None,
    start: Callable[[], None] | None = None,
) -> Found:
    """The best plan seen; or for `nsga2`, the non-dominated set of all plans seen.

    Args:
        archive: Has the space, the evaluator and the budget, and may hold plans to start from.
        method: `paper`, `ga` or `nsga2`.
        settings: Of the method.
        seed: The same one repeats the run.
        rescue: Finds a feasible plan where chance finds none.
        search: Takes part of each generation, unless the settings turn it off.
        progress: Hears how far the search is, after each generation.
        start: Enters the plans that the search is to know from the outset.
    """
    Config.warnings["not_compiled"] = False  # pymoo would print it to standard output
    history: list[tuple[int, float]] = []
    stop: Stop | None = None
    try:
        if start:
            start()
        problem = ChromosomeProblem(archive, len(OBJECTIVES) if method == "nsga2" else 1, rescue)
        algorithm: Any = _ALGORITHMS[method](problem, settings, search)
        algorithm.setup(problem, seed=seed, termination=("n_gen", settings.generations))
        while algorithm.has_next() and not (archive.exhausted and archive.has_feasible):
            algorithm.next()
            history.append((archive.evaluations, float(archive.best_score)))
            if progress:
                spent = archive.evaluations / max(archive.allowance.budget, 1)
                progress(min(max(len(history) / settings.generations, spent), 1))
    except KeyboardInterrupt:
        if not archive.has_feasible:
            raise
        stop = "interrupt"
    return outcome(archive, method, stop, history)


def outcome(
    archive: Archive, method: str, stop: Stop | None, history: list[tuple[int, float]]
) -> Found:
    """What a method makes of all the plans that were scored."""
    entries = archive.front() if method == "nsga2" else archive.best()
    if stop is None and archive.ran_out_of_time:
        stop = "time limit"
    if not history or history[-1][0] < archive.evaluations:  # a generation was cut short
        history = [*history, (archive.evaluations, float(archive.best_score))]
    rows = archive.rows[entries]
    return Found(rows, archive.evaluations, stop, tuple(history), archive.last_improved)
