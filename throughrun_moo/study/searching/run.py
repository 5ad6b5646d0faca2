"""One run of one method, with its checks and comparisons."""

from itertools import compress

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.plans.evaluation import Evaluation, pooled
from throughrun_moo.models.model import model_for, solver_for
from throughrun_moo.models.solver import Independent, Solver
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.scoring.ranking import Ranking
from throughrun_moo.search.settings import Evolution, Kind, SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.comparisons import comparisons
from throughrun_moo.study.answers.result import Proof, Result
from throughrun_moo.study.searching.front_caps import FrontCaps
from throughrun_moo.study.searching.proof import checked


def search_once(
    evaluator: Evaluator, settings: SearchSettings, rule: StopRule
) -> tuple[Result, Solver]:
    """The result of a search on an evaluator's scenario, and the solver that found it."""
    kind = settings.kind
    is_exact = settings.method == "exact"
    caps = FrontCaps(evaluator, settings)
    solver = solver_for(evaluator, settings.restriction)
    # Each refusal comes before those whose advice it would make useless.
    if refusal := solver.refusal():
        raise refusal
    if is_exact and solver.exact_reach != "out of reach":
        _require_no_parameters(settings.evolution)
    found = solver.exact(kind, rule) if is_exact else solver.evolve(settings, rule)
    if not evaluator.has_every_route:
        rule.note_held_back()

    own = _independent(solver, kind, rule)
    own_plans = evaluator.best_first(caps.cut(own.rows))
    plans = evaluator.best_first(caps.require_some(found.rows, bool(own_plans)))
    proof = Proof()
    if is_exact and not rule.is_cut_short:
        size = len(plans) if kind == "pareto" else None
        proof = Proof(proven=True, optimum=plans[0], gap=0.0, front_size=size, front_found=size)
    elif own_plans and solver.space.contains(own.rows[:1]).all():
        plans = best_of_both(evaluator.ranking, kind, plans, own_plans)
    if settings.check and not is_exact and not rule.is_interrupted:
        with rule.keeping_best():
            proof = checked(evaluator, solver, kind, plans, caps, rule)

    result = Result(
        kind=kind,
        method=settings.method,
        plans=plans,
        evaluations=found.evaluations,
        seed=settings.seed,
        restriction=settings.restriction,
        objectives=settings.objectives,
        settings=found.parameters,
        history=found.history,
        interrupted=rule.is_cut_short,
        timed_out=rule.timed_out,
        last_improved=found.last_improved,
        counted=model_for(evaluator.scenario).counts,
        proof=proof,
        search_space=solver.space.size,
        exact_reach=solver.exact_reach,
        independent_plans=own_plans if kind == "pareto" else (),
        express_rivals=() if settings.restriction.objective_caps else solver.express_rivals(),
        independent_excluded=len(own.rows) > 0 and not own_plans,
        **comparisons(evaluator, plans[0], own_plans, own.is_proven),
    )
    return result, solver


def best_of_both(
    ranking: Ranking, kind: Kind, found: tuple[Evaluation, ...], own: tuple[Evaluation, ...]
) -> tuple[Evaluation, ...]:
    """The best plan or the front of two answers together. All have their best score first.

    Args:
        ranking: Says which plans dominate.
        kind: Which of the two is wanted.
        found: The answer of the search of all plans.
        own: That for the plans without extra services.
    """
    if kind == "weighted":
        return own[:1] if own and own[0].beats(found[0]) else found
    pool = pooled(found, own)
    is_kept = ranking.non_dominated(ranking.objectives_of(pool))
    front = sorted(compress(pool, is_kept), key=lambda plan: plan.score)
    if is_kept[0] and not front[0].beats(found[0]):  # it has won every tie already
        front.sort(key=lambda plan: plan is not found[0])
    return tuple(front)


def _independent(solver: Solver, kind: Kind, rule: StopRule) -> Independent:
    """The plans without extra services. Ctrl-C must not cost the search its answer here."""
    with rule.keeping_best():
        return solver.independent(kind, rule)
    return solver.independent(kind, rule)  # which is late now, and so takes what it has


def _require_no_parameters(evolution: Evolution) -> None:
    if evolution != Evolution():
        raise InputError(
            "exact search has no population, generations, probabilities, budget or local search. "
            "Leave those settings out, or choose an evolutionary method."
        )
