"""The solver of the paper's model."""

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.errors import RefusalError
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.plans.records import FORMAT_1_PLAN
from throughrun_moo.domain.track.routes import Route, extra_route
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.models.paper.search.exact import (
    MAX_PLANS,
    exact_leading,
    exact_search,
    is_cheap,
    require_tractable,
)
from throughrun_moo.models.paper.search.feasibility import find_feasible
from throughrun_moo.models.paper.search.local_search import BestFirstSearch, ParetoLocalSearch
from throughrun_moo.models.paper.search.refusals import no_feasible_plan, runs_apart
from throughrun_moo.models.paper.search.space import PaperSpace
from throughrun_moo.models.solver import ExactReach, Independent, Neighbours, Solver, Variables
from throughrun_moo.search.evolution.archive import Allowance, Archive
from throughrun_moo.search.evolution.parameters import parameters_for
from throughrun_moo.search.settings import DEFAULT_SEED, Kind, Restriction, SearchSettings
from throughrun_moo.search.space import Outcome
from throughrun_moo.search.stopping import StopRule, WorkBudget, to_the_end

_LEADING = 2_000  # to try timetables of. So many are affordable, since ordering trains is quick.
_FAR_JUMPS = 100  # of each kind, in the check of an answer


class PaperSolver(Solver):
    """Searches the plans with through trains. Whether any is feasible is always proven."""

    def __init__(self, evaluator: PaperEvaluator, restriction: Restriction) -> None:
        self._evaluator = evaluator
        self._scorer = evaluator.scorer
        self._space = PaperSpace(evaluator.scenario, restriction)
        self._archive: Archive | None = None

    @property
    def space(self) -> PaperSpace:
        """The plans with through trains that the restriction allows."""
        return self._space

    @property
    def candidates(self) -> dict[Route, bool]:
        """One for each pair of turn-backs. A scenario of this model allows trains on them all."""
        pair = self._evaluator.scenario.pair
        return {
            extra_route(pair, " to ".join(ends), ends[0], pair.through_sections(*ends)): True
            for ends in product(*pair.turnbacks)
        }

    @property
    def exact_reach(self) -> ExactReach:
        """How exact search would fare, by the size of the space."""
        if self.space.size > MAX_PLANS:
            return "out of reach"
        return "quick" if is_cheap(self.space) else "slow"

    def refusal(self, budget: WorkBudget | None = None) -> RefusalError | None:
        """The error for a space in which branch and bound finds no feasible plan."""
        return no_feasible_plan(self._scorer, self.space, budget) if self._is_hopeless else None

    def nothing_can_run(self) -> bool:
        """Whether no plan is feasible, with through trains or without."""
        return self._is_hopeless and not runs_apart(self._scorer, self.space.restriction)

    def exact(self, kind: Kind, rule: StopRule) -> Outcome:
        """The proven best plan or complete front, from a pass over every plan."""
        other = "ga" if kind == "weighted" else "nsga2"
        require_tractable(self.space, f"Use the method {other}.")
        return exact_search(self._scorer, self.space, self._evaluator.ranking, kind, rule)

    def evolve(self, settings: SearchSettings, rule: StopRule) -> Outcome:
        """Run an evolutionary method. If it draws no feasible plan, `rescue` gives it one."""
        from throughrun_moo.search.evolution.run import evolve  # pymoo is slow to load

        parameters = parameters_for(settings)
        allowance = Allowance(parameters.evaluations, rule, 1, self.space.size)
        self._archive = archive = Archive(self._evaluator, self.space, allowance)
        local_search = ParetoLocalSearch if settings.kind == "pareto" else BestFirstSearch
        rescue = partial(self.rescue, archive)
        return evolve(archive, settings, parameters, rescue, local_search(archive, self.space))

    def rescue(self, archive: Archive, random: Generator) -> Ints:
        """The entry of a feasible plan, by branch and bound."""
        row, scored = find_feasible(self._scorer, self.space)
        if row is None:
            raise no_feasible_plan(self._scorer, self.space)
        archive.scored_elsewhere += scored - 1
        return archive.enter(row[None], past_budget=True)

    def neighbours(self, row: Ints, rule: StopRule) -> Neighbours:
        """A plan's steps, and its jumps with and without repair. The far jumps are a sample."""
        space = self.space
        jumps = space.jumps(np.tile(row, (_FAR_JUMPS, 1)), np.random.default_rng(DEFAULT_SEED))
        repaired = space.repaired(jumps, self._evaluator.score(jumps).excess, lengthen=False)
        rows = np.unique(np.vstack([space.steps(row[None], wide=True), jumps, repaired]), axis=0)
        rows = rows[(rows != row).any(axis=1)]
        return Neighbours(rows, self._evaluator.score(rows))

    def independent(self, kind: Kind, rule: StopRule) -> Independent:
        """The proven best plan or front without through trains, of the same formations."""
        ranking = self._evaluator.ranking
        found = exact_search(self._scorer, self._apart, ranking, kind, to_the_end())
        return Independent(found.rows, is_proven=True)

    def leading(self, with_extras: bool) -> Sequence[Evaluation]:
        """From a pass over every plan, unless that is slow and `evolve` has run."""
        evaluator = self._evaluator
        if with_extras and self._archive and self.exact_reach != "quick":
            return evaluator.best_first(self._archive.leading(_LEADING))
        space = self.space if with_extras else self._apart
        return evaluator.best_first(exact_leading(self._scorer, space, evaluator.ranking, _LEADING))

    def variables(self) -> Variables:
        """The paper's eight, under their names in a `Plan`."""
        space = self.space
        if not space.size:
            raise no_feasible_plan(self._scorer, space)
        ranges = [range(low, high + 1) for low, high in zip(space.low, space.high, strict=True)]
        ends = [list(names) for names in self._evaluator.scenario.pair.turnbacks]
        cars = [formations.tolist() for formations in space.formations]
        return dict(zip(FORMAT_1_PLAN, [*ranges, *ends, *cars], strict=True))

    def row_of(self, values: Mapping[str, Any]) -> Ints:
        """The row that some values of `variables` stand for."""
        return self._scorer.row(self.plan_of(values))

    def plan_of(self, values: Mapping[str, Any]) -> Plan:
        """The plan that some values of `variables` stand for."""
        f1, f2, f3, n0, n1, m1, m2, m3 = (values[name] for name in FORMAT_1_PLAN)
        return Plan(int(f1), int(f2), int(f3), str(n0), str(n1), int(m1), int(m2), int(m3))

    @cached_property
    def _apart(self) -> PaperSpace:
        same_trains = Restriction(formations=self.space.restriction.formations)
        return PaperSpace(self._evaluator.scenario, same_trains, through=False)

    @cached_property
    def _is_hopeless(self) -> bool:
        return find_feasible(self._scorer, self.space)[0] is None
