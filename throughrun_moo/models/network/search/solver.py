"""The solver of the network model."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.errors import InputError, RefusalError, listing
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import AnyPlan
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.archive import OutlineArchive
from throughrun_moo.models.network.search.exact import ExactSearch
from throughrun_moo.models.network.search.family_search import FamilySearch, seek_feasible
from throughrun_moo.models.network.search.front_search import FrontSearch
from throughrun_moo.models.network.search.own_plans import OwnPlans
from throughrun_moo.models.network.search.refusals import (
    exact_refusal,
    proven_refusal,
    search_refusal,
)
from throughrun_moo.models.network.search.screening import archive_for
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.models.network.space.space import NamedVariables, NetworkSpace
from throughrun_moo.models.solver import ExactReach, Independent, Neighbours, Solver, Variables
from throughrun_moo.scoring.evaluator import Scored
from throughrun_moo.search.evolution.archive import UNSCORED, Allowance
from throughrun_moo.search.evolution.parameters import parameters_for
from throughrun_moo.search.settings import Kind, Restriction, SearchSettings
from throughrun_moo.search.space import Outcome
from throughrun_moo.search.stopping import StopRule, WorkBudget, to_the_end

_EVALUATIONS_PER_CHILD = {"paper": 10, "ga": 10, "nsga2": 16}
_OWN_SHARE = 0.1
"""Of the budget, at most, for the plans without extra services.

They have far fewer variables, and the main search starts from the best of them.
"""
_OWN_EVALUATIONS_PER_LINE = 500
_PERSISTENCE = 3_000  # a search goes on to this many assignments, while it has no feasible plan
_LEADING = 8  # to try timetables of. They are few, since each needs the solver.
_LEAST_AT_ONCE_WHEN_LATE = 200  # a network so large has more moves, which are slow even to list


class NetworkSolver(Solver):
    """Searches the plans without extra services first, then all plans from the best of those."""

    def __init__(self, evaluator: NetworkEvaluator, restriction: Restriction) -> None:
        if others := sorted(
            restriction.given().keys() - {"formations", "max_time_h", "max_car_km"}
        ):
            raise InputError(
                f"{evaluator.scenario.source}: a search of the network model cannot fix "
                f"{listing(others)}. To fix a line's service, set fixed = true under "
                '[lines."NAME"]. To fix the routes, name a table of them in extra.candidates.'
            )
        self._evaluator = evaluator
        self._space = NetworkSpace(Ranges(evaluator, restriction.formations, with_extras=True))
        self._exact = ExactSearch(evaluator, self._space.ranges)
        self._own = OwnPlans(evaluator, restriction.formations)
        self.archive: OutlineArchive | None = None
        """Of the last run of `evolve`."""

    @property
    def space(self) -> NetworkSpace:
        return self._space

    @property
    def candidates(self) -> dict[Route, bool]:
        ranges = self.space.ranges
        usable = set(ranges.candidates.tolist())
        extras = enumerate(ranges.table.routes[ranges.permanent :], start=ranges.permanent)
        return {route: number in usable for number, route in extras if route.name}

    @property
    def exact_reach(self) -> ExactReach:
        return self._exact.reach

    def refusal(self, budget: WorkBudget | None = None) -> RefusalError | None:
        return proven_refusal(self._evaluator, self.space.ranges)

    def nothing_can_run(self) -> bool:
        return self.refusal() is not None and not self._evaluator.baseline().feasible

    def exact(self, kind: Kind, rule: StopRule) -> Outcome:
        self._exact.require_reach("ga" if kind == "weighted" else "nsga2")
        found = self._exact.run(kind, rule)
        if not len(found.rows):
            raise exact_refusal(self._evaluator, self.space.ranges, self._exact.nearest)
        self._own.note(self._exact.best_own, is_proven=not rule.is_cut_short)
        return found

    def evolve(self, settings: SearchSettings, rule: StopRule, share_of_work: float = 1) -> Outcome:
        from throughrun_moo.search.evolution.run import evolve  # pymoo is slow to load

        kind = settings.kind
        parameters = parameters_for(settings, _EVALUATIONS_PER_CHILD[settings.method])
        budget = parameters.evaluations
        most_for_own = _OWN_EVALUATIONS_PER_LINE * self.space.ranges.permanent
        own_budget = min(int(_OWN_SHARE * budget), most_for_own)
        own = self._own.search(settings, own_budget, rule, share_of_work * own_budget / budget)

        allowance = Allowance(budget, rule, _PERSISTENCE, self._exact.outlines)
        self.archive = archive = archive_for(self._evaluator, self.space, allowance, kind)
        archive.adopt(own)
        found = evolve(
            archive,
            settings,
            parameters,
            partial(self._rescue, archive, kind),
            FrontSearch(archive) if kind == "pareto" else FamilySearch(archive),
            archive.enter_baseline,
            share_of_work,
        )
        self._own.note_best_in(archive, kind)
        return found

    def neighbours(self, row: Ints, rule: StopRule) -> Neighbours | None:
        archive = self.archive
        assert archive is not None
        at_once = archive.allowance.at_once
        if rule.is_late and at_once < _LEAST_AT_ONCE_WHEN_LATE:
            return None
        rows = self.space.moves.every(row)
        if rule.is_late and archive.is_new(rows).sum() > at_once:
            return None
        itself = archive.enter(row[None], past_budget=True)
        moved = archive.enter(rows, past_budget=True)
        if UNSCORED in moved:
            return None
        tightened = archive.enter_tightened(moved, past_budget=True)
        entries = np.setdiff1d(np.append(moved, tightened), itself)
        entries = entries[entries != UNSCORED]
        seem_better = archive.feasible[entries] & (archive.scores[entries] < archive.scores[itself])
        archive.settle(entries[seem_better])
        scored = Scored(archive.objectives[entries], archive.excess[entries])
        return Neighbours(archive.rows[entries], scored)

    def independent(self, kind: Kind, rule: StopRule) -> Independent:
        return self._own.best(kind, rule)

    def leading(self, with_extras: bool) -> Sequence[Evaluation]:
        if not with_extras:
            return self._evaluator.best_first(self.independent("weighted", to_the_end()).rows)
        if self.archive is None:
            return ()
        rows = self.archive.leading(_LEADING)
        if len(rows):  # which a screen may have taken for feasible
            rows = rows[self._evaluator.score(rows).excess.max(axis=1) <= 0]
        return self._evaluator.best_first(rows)

    def variables(self) -> Variables:
        return self._variables.choices()

    def row_of(self, values: Mapping[str, Any]) -> Ints:
        return self._variables.row(values)

    def plan_of(self, values: Mapping[str, Any]) -> AnyPlan:
        return self._evaluator.evaluate_row(self.row_of(values)).plan

    @cached_property
    def _variables(self) -> NamedVariables:
        ranges = self.space.ranges
        return NamedVariables(ranges, list(map(self._evaluator.names.named, ranges.table.routes)))

    def _rescue(self, archive: OutlineArchive, kind: Kind, random: Generator) -> Ints:
        """The entry of a feasible plan. Where exact search is quick, it has the last word."""
        seek_feasible(archive, random)
        if archive.has_feasible:
            return archive.best()
        if self.exact_reach != "quick" or not self._evaluator.has_every_route:
            raise search_refusal(archive)
        found = self.exact(kind, to_the_end())
        archive.scored_elsewhere += found.evaluations
        entries = archive.enter(found.rows, past_budget=True)
        archive.settle(entries[entries != UNSCORED])
        return archive.best()
