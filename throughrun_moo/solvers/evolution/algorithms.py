"""The three evolutionary algorithms, as pymoo algorithms."""

from typing import Any

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.algorithms.moo.nsga2 import NSGA2, binary_tournament
from pymoo.algorithms.soo.nonconvex.ga import FitnessSurvival
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.operators.selection.tournament import TournamentSelection

from throughrun_moo.solvers.evolution.local_search import (
    BestFirstSearch,
    LocalSearch,
    ParetoLocalSearch,
)
from throughrun_moo.solvers.evolution.operators import (
    ChromosomeProblem,
    FeasibleSampling,
    OnePointCrossover,
    OnePositionMutation,
    RangeRepair,
    RouletteSelection,
    ScoredBefore,
)
from throughrun_moo.solvers.evolution.settings import Settings


class PaperGA(GeneticAlgorithm):
    """Roulette, one-point crossover and one-position mutation; the children replace the parents.

    An infeasible child does not enter the next generation, and its parent takes its place.
    """

    pop: Population
    _BLIND_ROUNDS = 300

    def __init__(self, problem: ChromosomeProblem, settings: Settings) -> None:
        super().__init__(
            pop_size=settings.population,
            sampling=FeasibleSampling(self._BLIND_ROUNDS),
            selection=RouletteSelection(),
            crossover=OnePointCrossover(settings.crossover),
            mutation=OnePositionMutation(settings.mutation),
            eliminate_duplicates=False,
        )

    def _infill(self) -> Population:
        mating = self.mating
        size = self.pop_size
        random = self.random_state
        pairs = mating.selection.do(self.problem, self.pop, (size + 1) // 2, 2, random_state=random)
        self._parents = pairs.T.ravel()[:size]  # in the order of pymoo's children
        children = mating.crossover.do(self.problem, pairs, random_state=random)[:size]
        return mating.mutation.do(self.problem, children, random_state=random)

    def _advance(self, infills: Population, **_: Any) -> None:
        feasible = infills.get("FEAS")[:, 0]
        self.pop = np.where(feasible, infills, self._parents).view(Population)


class _Memetic(GeneticAlgorithm):
    """Elitist evolution that scores no plan twice, with local search and restarts."""

    pop: Population
    _MATING_ROUNDS = 2

    def _equip(
        self, problem: ChromosomeProblem, settings: Settings, selection: Any, search: LocalSearch
    ) -> None:
        self._settings = settings
        self._archive = problem.archive
        self._search = search if settings.local_search else None
        self.mating = Mating(
            selection,
            OnePointCrossover(settings.crossover),
            OnePositionMutation(settings.mutation),
            repair=RangeRepair(),
            eliminate_duplicates=ScoredBefore(problem),
            n_max_iterations=self._MATING_ROUNDS,
        )

    def _infill(self) -> Population:
        random = self.random_state
        children = self.mating.do(
            self.problem, self.pop, self.pop_size, algorithm=self, random_state=random
        )
        if len(children) > self.pop_size // 10:
            return children
        # The population breeds almost nothing new, so start afresh. The archive forgets nothing.
        self.pop = Population.empty()
        return self._initialize_infill()

    def _advance(self, infills: Population, **kwargs: Any) -> None:
        if self._search:
            share = self.n_iter / self._settings.generations
            self._search.improve(round(share * self._archive.budget), self.random_state)
            entries = self._search.elite(self.pop_size // 5, self.random_state)
            present = {one.X.tobytes() for one in (*self.pop, *infills)}
            chromosomes = self.problem.encoding.encode(self._archive.rows[entries])
            if absent := [x for x in chromosomes if x.tobytes() not in present]:
                elite = self.evaluator.eval(self.problem, Population.new(X=np.array(absent)))
                infills = Population.merge(infills, elite)
        super()._advance(infills, **kwargs)


class ElitistGA(_Memetic):
    """The paper's operators, where the best of parents and children survive."""

    def __init__(self, problem: ChromosomeProblem, settings: Settings) -> None:
        super().__init__(
            pop_size=settings.population,
            sampling=FeasibleSampling(),
            survival=FitnessSurvival(),
            eliminate_duplicates=False,
        )
        self._equip(problem, settings, RouletteSelection(), BestFirstSearch(problem.archive))


class HybridNSGA2(_Memetic, NSGA2):
    """pymoo's NSGA-II, with its tournament and its survival, on the hybrid chromosome."""

    def __init__(self, problem: ChromosomeProblem, settings: Settings) -> None:
        super().__init__(
            pop_size=settings.population, sampling=FeasibleSampling(), eliminate_duplicates=False
        )
        tournament = TournamentSelection(func_comp=binary_tournament)
        self._equip(problem, settings, tournament, ParetoLocalSearch(problem.archive))
