"""The solver of the network model."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.errors import InputError, NoFeasiblePlanError, listing
from throughrun_moo.domain.result import ExactReach
from throughrun_moo.domain.routes import Route
from throughrun_moo.domain.scenario import AnyPlan
from throughrun_moo.domain.search import DEFAULT_SEED, Evolution, Progress, Restriction
from throughrun_moo.model.best_route.evaluator import NetworkEvaluator
from throughrun_moo.solvers.budget import Budget
from throughrun_moo.solvers.evolution.archive import Archive
from throughrun_moo.solvers.evolution.local_search import seek_feasible
from throughrun_moo.solvers.evolution.settings import Settings, settings_for
from throughrun_moo.solvers.found import Found
from throughrun_moo.solvers.network_plans.ranges import Ranges
from throughrun_moo.solvers.network_plans.refusals import proven_refusal, search_refusal
from throughrun_moo.solvers.network_plans.space import NetworkSpace
from throughrun_moo.solvers.network_plans.variables import NamedVariables
from throughrun_moo.solvers.refusal import RefusalError
from throughrun_moo.solvers.solver import Independent, Kind, Solver, Variables

_EVALUATIONS_PER_CHILD = 10
_OWN_SHARE = 0.1  # of the budget, for the plans without extra services
_OWN_GA = Evolution(population=20, generations=10)
_COMPARISON_EVALUATIONS = (200, 2_500)  # the least and the most, beside a given plan
_COMPARISON_PAIRS = 20_000_000  # of stations, in all those evaluations together
_RESCUE_EVALUATIONS = 3_000  # a search goes on to this many, while it has no feasible plan


class NetworkSolver(Solver):
    """Searches the plans without extra services first, then all plans from the best of those."""

    def __init__(self, evaluator: NetworkEvaluator, restriction: Restriction) -> None:
        if others := sorted(restriction.given().keys() - {"formations"}):
            raise InputError(
                f"{evaluator.scenario.source}: a search of the network model cannot fix "
                f"{listing(others)}. To fix a line's service, set fixed = true under "
                '[lines."NAME"]. To fix the routes, name a table of them in extra.candidates.'
            )
        self._evaluator = evaluator
        self._space = NetworkSpace(Ranges(evaluator, restriction.formations, with_extras=True))
        self._own_space = NetworkSpace(Ranges(evaluator, restriction.formations, with_extras=False))
        self._archive: Archive | None = None

    @property
    def space(self) -> NetworkSpace:
        return self._space

    @property
    def candidates(self) -> dict[Route, bool]:
        ranges = self.space.ranges
        usable = set(ranges.candidates.tolist())
        extras = enumerate(ranges.table.routes[ranges.lines :], start=ranges.lines)
        return {route: number in usable for number, route in extras}

    @property
    def exact_reach(self) -> ExactReach:
        return "out of reach"

    def refusal(self, budget: Budget | None = None) -> RefusalError | None:
        return proven_refusal(self._evaluator, self.space.ranges)

    def nothing_can_run(self) -> bool:
        return self.refusal() is not None and not self._evaluator.baseline().feasible

    def exact(self, kind: Kind, progress: Progress | None = None) -> Found:
        raise InputError(
            f"{self._evaluator.scenario.source}: exact search takes only the paper's model, and "
            f"this is a network. Use the method {'ga' if kind == 'weighted' else 'nsga2'}."
        )

    def settings(self, method: str, asked: Evolution) -> Settings:
        return settings_for(method, asked, _EVALUATIONS_PER_CHILD)

    def evolve(
        self, method: str, settings: Settings, seed: int, progress: Progress | None
    ) -> Found:
        from throughrun_moo.solvers.evolution.run import evolve, outcome  # pymoo is slow to load

        own_budget = min(int(_OWN_SHARE * settings.evaluations), 10 * _COMPARISON_EVALUATIONS[1])
        own_progress = progress and (lambda share: progress(_OWN_SHARE * share))
        own, interrupted = self._search_own(own_budget, seed, settings.local_search, own_progress)
        self._archive = archive = Archive(self._evaluator, self.space, settings.evaluations)
        archive.adopt(own)
        if interrupted:
            return outcome(archive, method, True, [(archive.count, float(archive.best_score))])
        self._enter_baseline(archive)
        rest = progress and (lambda share: progress(max(share, _OWN_SHARE)))
        found = evolve(archive, method, settings, seed, self._rescue, rest)
        return replace(found, is_proven=archive.is_complete and not found.interrupted)

    def independent(self) -> Independent:
        archive = self._archive
        if archive is None:
            pairs = self._evaluator.scenario.demand.trips.size
            budget = int(np.clip(_COMPARISON_PAIRS // pairs, *_COMPARISON_EVALUATIONS))
            archive, interrupted = self._search_own(budget, DEFAULT_SEED, True, None)
            if interrupted:
                raise KeyboardInterrupt
        is_own = self._own_space.contains(archive.rows)
        rows = archive.rows[archive.best(is_own)]
        is_proven = is_own.sum() == self._own_space.size
        if len(rows):
            return Independent(self._evaluator.evaluate_row(rows[0]), bool(is_proven))
        refusal = proven_refusal(self._evaluator, self._own_space.ranges)
        return Independent(None, bool(is_proven or refusal))

    def variables(self) -> Variables:
        return self._variables.choices()

    def row_of(self, values: Mapping[str, Any]) -> Ints:
        return self._variables.row(values)

    def plan_of(self, values: Mapping[str, Any]) -> AnyPlan:
        return self._evaluator.evaluate_row(self.row_of(values)).plan

    @cached_property
    def _variables(self) -> NamedVariables:
        return NamedVariables(self.space.ranges)

    def _search_own(
        self, budget: int, seed: int, local_search: bool, progress: Progress | None
    ) -> tuple[Archive, bool]:
        """An archive of plans without extra services, and whether Ctrl-C cut it short."""
        archive = Archive(self._evaluator, self._own_space, max(budget, 1))
        if self._own_space.size <= budget:
            archive.enter(self._own_space.own_plans())
            return archive, False
        from throughrun_moo.solvers.evolution.run import evolve  # pymoo is slow to load

        self._enter_baseline(archive)
        asked = replace(_OWN_GA, evaluations=archive.budget, local_search=local_search)
        with suppress(NoFeasiblePlanError):  # extra services may yet make a plan feasible
            found = evolve(archive, "ga", settings_for("ga", asked), seed, _feasible, progress)
            return archive, found.interrupted
        return archive, False

    def _enter_baseline(self, archive: Archive) -> None:
        """Start from the baseline, or from the nearest plan to it that the space holds."""
        assert isinstance(archive.space, NetworkSpace)
        archive.enter(archive.space.ranges.clip(self._evaluator.baseline_row[None]))

    def _rescue(self, archive: Archive, random: Generator) -> Ints:
        budget = archive.budget
        archive.budget = max(budget, _RESCUE_EVALUATIONS)
        try:
            return _feasible(archive, random)
        finally:
            archive.budget = budget


def _feasible(archive: Archive, random: Generator) -> Ints:
    """The entry of a feasible plan, if one is found within the budget."""
    seek_feasible(archive, random)
    if not archive.feasible.any():
        assert isinstance(archive.space, NetworkSpace)
        raise search_refusal(archive, archive.space.ranges)
    return archive.best()
