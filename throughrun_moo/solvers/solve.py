"""The two searches, and the evaluation of a given plan, each as one `Result`."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any, Literal

import numpy as np

from throughrun_moo.domain.bounds import UNBOUNDED, check_number
from throughrun_moo.domain.errors import InputError, Problems, listing
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.result import Proof, Result
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import DEFAULT_SEED, Evolution, Progress, Restriction
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.model.ranking import row_order
from throughrun_moo.solvers.paper_plans import exact, proof
from throughrun_moo.solvers.paper_plans.diagnosis import require_feasible
from throughrun_moo.solvers.paper_plans.space import PaperSpace

_METHODS = {"weighted": ("ga", "paper", "exact"), "pareto": ("nsga2", "exact")}


def solve_weighted(
    scenario: Scenario,
    method: str = "ga",
    seed: int = DEFAULT_SEED,
    weights: Iterable[float] | None = None,
    *,
    restriction: Restriction | None = None,
    evolution: Evolution | None = None,
    check: bool = True,
    progress: Progress | None = None,
) -> Result:
    """The plan with the lowest weighted score, by `ga`, `paper` or `exact`.

    With `check`, an evolutionary answer is afterwards compared with exact search where that is
    cheap, and `Result.proof` says how it did. Ctrl-C returns the best plan so far.
    """
    scenario = scenario.with_weights(weights)
    return _solve("weighted", scenario, method, seed, restriction, evolution, check, progress)


def solve_pareto(
    scenario: Scenario,
    method: str = "nsga2",
    seed: int = DEFAULT_SEED,
    weights: Iterable[float] | None = None,
    *,
    restriction: Restriction | None = None,
    evolution: Evolution | None = None,
    check: bool = True,
    progress: Progress | None = None,
) -> Result:
    """The plans that no other beats in all of T, U, S and W, by `nsga2` or `exact`.

    The weights only score and order the front. The rest is as for `solve_weighted`.
    """
    scenario = scenario.with_weights(weights)
    return _solve("pareto", scenario, method, seed, restriction, evolution, check, progress)


def assess(scenario: Scenario, plan: Plan) -> Result:
    """A given plan, beside everything that a found plan is compared with."""
    evaluator = PaperEvaluator.of(scenario)
    return Result(
        kind="evaluate",
        method="evaluate",
        plans=(evaluator.evaluate(plan),),
        evaluations=1,
        **_comparisons(evaluator, Restriction()),
    )


def _solve(
    kind: Literal["weighted", "pareto"],
    scenario: Scenario,
    method: str,
    seed: int,
    restriction: Restriction | None,
    evolution: Evolution | None,
    check: bool,
    progress: Progress | None,
) -> Result:
    _check_request(kind, method, seed)
    evaluator, space = PaperEvaluator.of(scenario), PaperSpace(scenario, restriction)
    # Each refusal comes before those whose advice it would make useless.
    require_feasible(evaluator.model, space)
    settings = {}
    if method == "exact":
        exact.require_tractable(space, f"Use the method {_METHODS[kind][0]}, which has no limit.")
        _require_no_settings(evolution)
        listener = progress or (lambda _: None)
        if kind == "weighted":
            found = exact.exact_best(evaluator.model, space, evaluator.weighted_score, listener)
        else:
            found = exact.exact_front(evaluator.model, space, listener)
    else:
        from throughrun_moo.solvers.evolution.run import (  # pymoo is slow to load
            evolve,
            settings_for,
        )

        chosen = settings_for(method, evolution or Evolution())
        found, settings = evolve(evaluator, space, method, chosen, seed, progress), asdict(chosen)

    plans = _best_first(evaluator, found)
    verdict = Proof()
    if method == "exact" and not found.interrupted:
        size = len(plans) if kind == "pareto" else None
        verdict = Proof(True, plans[0], 0.0, size, size)
    elif check and not found.interrupted and exact.is_cheap(space):
        checker = proof.check_best if kind == "weighted" else proof.check_front
        verdict = checker(evaluator, space, found.rows)
    return Result(
        kind=kind,
        method=method,
        plans=plans,
        evaluations=found.evaluations,
        seed=seed,
        settings=settings,
        history=found.history,
        interrupted=found.interrupted,
        proof=verdict,
        search_space=space.size,
        **_comparisons(evaluator, space.restriction),
    )


def _check_request(kind: str, method: str, seed: int) -> None:
    problems = Problems()
    if method not in _METHODS[kind]:
        problems.add(f"the method is {method!r}. Choose one of {listing(_METHODS[kind])}.")
    check_number(problems, "the seed", seed, 0, UNBOUNDED, whole=True)
    problems.raise_any()


def _require_no_settings(evolution: Evolution | None) -> None:
    if evolution not in (None, Evolution()):
        raise InputError(
            "exact search has no population, generations, probabilities, budget or local search. "
            "Leave those settings out, or choose an evolutionary method."
        )


def _best_first(evaluator: PaperEvaluator, found: exact.Found) -> tuple[Evaluation, ...]:
    rows = found.rows[row_order(found.rows)]
    objectives = evaluator.model.score(rows).matrix
    score = evaluator.weighted_score.score(objectives.T)
    score[evaluator.weighted_score.best(rows, objectives)] = -np.inf
    return tuple(evaluator.evaluate_feasible(rows[np.argsort(score, kind="stable")]))


def _comparisons(evaluator: PaperEvaluator, restriction: Restriction) -> dict[str, Any]:
    """The fields of a `Result` that do not depend on the search."""
    scenario = evaluator.scenario
    apart = PaperSpace(scenario, Restriction(formations=restriction.formations), through=False)
    rows = exact.exact_best(evaluator.model, apart, evaluator.weighted_score).rows
    return {
        "scenario": scenario,
        "restriction": restriction,
        "baseline": evaluator.baseline(),
        "best_independent": evaluator.evaluate_row(rows[0]) if len(rows) else None,
        "references": tuple(
            evaluator.evaluate(reference.plan) for reference in scenario.references
        ),
    }
