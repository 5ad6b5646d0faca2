"""One run of one method, with its checks and comparisons."""

from dataclasses import asdict, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.plans.evaluation import Evaluation, pooled
from throughrun_moo.domain.types import Progress
from throughrun_moo.models.model import solver_for
from throughrun_moo.models.solver import Kind, Solver
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.scoring.ranking import non_dominated
from throughrun_moo.search.settings import Evolution, Restriction, part_of
from throughrun_moo.search.stopping import PASSED, Deadline, Found
from throughrun_moo.study.comparisons import comparisons
from throughrun_moo.study.result import Proof, Result
from throughrun_moo.study.searching.front_caps import FrontCaps
from throughrun_moo.study.searching.proof import against_front, against_neighbours, against_optimum

Plans = tuple[Evaluation, ...]
"""Best score first."""


class Request(NamedTuple):
    """The arguments of a search, other than its scenario."""

    kind: Kind
    method: str
    seed: int
    restriction: Restriction
    evolution: Evolution | None
    check: bool
    progress: Progress | None
    time_limit: float | None

    def part(self, start: float, end: float) -> "Request":
        """With that part of the time and of the progress, from 0 to 1."""
        seconds = self.time_limit and (end - start) * self.time_limit
        return self._replace(progress=part_of(self.progress, start, end), time_limit=seconds)


def search_once(evaluator: Evaluator, request: Request) -> tuple[Result, Solver]:
    """The result of a request on an evaluator's scenario, and the solver that found it."""
    kind, method, seed, restriction, evolution, check, progress, time_limit = request
    if kind == "weighted" and restriction.objective_caps:
        raise InputError("max_time_h and max_car_km cut a front. Give them to solve_pareto.")
    deadline = Deadline(time_limit)
    listener = progress and (lambda share: progress(max(share, deadline.share_gone)))
    solver = solver_for(evaluator, restriction)
    # Each refusal comes before those whose advice it would make useless.
    if refusal := solver.refusal():
        raise refusal
    found, settings = _search(solver, kind, method, seed, evolution, listener, deadline)

    # Ctrl-C during what follows must not cost the search its answer.
    try:
        own = solver.independent(kind, PASSED if found.stop else deadline)
    except KeyboardInterrupt:
        found = replace(found, stop="interrupt")
        own = solver.independent(kind, PASSED)
    caps = FrontCaps(evaluator, restriction)
    own_plans = evaluator.best_first(caps.cut(own.rows))
    plans = evaluator.best_first(caps.require_some(found.rows, bool(own_plans)))
    proof = Proof()
    if method == "exact" and not found.stop:
        size = len(plans) if kind == "pareto" else None
        proof = Proof(proven=True, optimum=plans[0], gap=0.0, front_size=size, front_found=size)
    elif own_plans and solver.space.contains(own.rows[:1]).all():
        plans = with_own_plans(kind, plans, own_plans)
    try:
        if method != "exact" and check and found.stop != "interrupt":
            proof = _checked(evaluator, solver, kind, plans, caps, deadline)
    except KeyboardInterrupt:
        found = replace(found, stop="interrupt")
    result = Result(
        kind=kind,
        method=method,
        plans=plans,
        evaluations=found.evaluations,
        seed=seed,
        restriction=restriction,
        settings=settings,
        history=found.history,
        interrupted=found.stop is not None,
        timed_out=found.stop == "time limit",
        last_improved=found.last_improved,
        counted=solver.counts,
        proof=proof,
        search_space=solver.space.size,
        exact_reach=solver.exact_reach,
        independent_plans=own_plans if kind == "pareto" else (),
        **comparisons(evaluator, plans[0], own_plans, own.is_proven),
    )
    return result, solver


def _search(
    solver: Solver,
    kind: Kind,
    method: str,
    seed: int,
    evolution: Evolution | None,
    progress: Progress | None,
    deadline: Deadline,
) -> tuple[Found, dict[str, float]]:
    """What the method finds, and the settings that it ran with."""
    if method == "exact":
        if solver.exact_reach != "out of reach":
            _require_no_settings(evolution)
        return solver.exact(kind, progress, deadline), {}
    settings = solver.settings(method, evolution or Evolution())
    return solver.evolve(method, settings, seed, progress, deadline), asdict(settings)


def _checked(
    evaluator: Evaluator,
    solver: Solver,
    kind: Kind,
    plans: tuple[Evaluation, ...],
    caps: FrontCaps,
    deadline: Deadline,
) -> Proof:
    """How an evolutionary answer stands: against exact search, or else against its neighbours."""
    if solver.exact_reach == "quick" and not deadline.has_passed:
        exact = solver.exact(kind)
        if exact.stop:
            raise KeyboardInterrupt
        if kind == "weighted":
            return against_optimum(evaluator, plans[0], exact.rows)
        return against_front(evaluator, plans, caps.cut(exact.rows))
    neighbours = solver.neighbours(evaluator.rows_of(plans[:1])[0], deadline)
    return against_neighbours(evaluator, plans[0], neighbours, caps) if neighbours else Proof()


def _require_no_settings(evolution: Evolution | None) -> None:
    if evolution not in (None, Evolution()):
        raise InputError(
            "exact search has no population, generations, probabilities, budget or local search. "
            "Leave those settings out, or choose an evolutionary method."
        )


def with_own_plans(kind: Kind, found: Plans, own: Plans) -> Plans:
    """The best plan or the front of two answers together.

    Args:
        kind: Which of the two.
        found: The answer of the search of all plans.
        own: That for the plans without extra services.
    """
    if kind == "weighted":
        return own[:1] if own and own[0].beats(found[0]) else found
    pool = pooled(found, own)
    is_kept = non_dominated(np.array([plan.objectives for plan in pool], dtype=float))
    front = sorted(compress(pool, is_kept), key=lambda plan: plan.score)
    if is_kept[0] and not front[0].beats(found[0]):  # it has won every tie already
        front.sort(key=lambda plan: plan is not found[0])
    return tuple(front)
