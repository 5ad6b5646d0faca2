"""The three evolutionary algorithms, as pymoo algorithms."""

from typing import Any, Protocol

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.algorithms.moo.nsga2 import NSGA2, binary_tournament
from pymoo.algorithms.soo.nonconvex.ga import FitnessSurvival
from pymoo.core.mating import Mating
from pymoo.core.population import Population
from pymoo.operators.selection.tournament import TournamentSelection

from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.search.evolution.archive import UNSCORED
from throughrun_moo.search.evolution.operators import (
    ChromosomeProblem,
    FeasibleSampling,
    OnePointCrossover,
    OnePositionMutation,
    RangeRepair,
    RouletteSelection,
    ScoredBefore,
)
from throughrun_moo.search.evolution.parameters import GeneticParameters


class LocalSearch(Protocol):
    """Spends part of each generation on the neighbours of the best plans in the archive."""

    def improve(self, until: int, random: np.random.Generator) -> None:
        """Go on until about `until` evaluations in all, or until nothing is left to try."""

    def elite(self, count: int, random: np.random.Generator) -> Ints:
        """Entries worth handing to the population."""


class PaperGA(GeneticAlgorithm):
    """Roulette, one-point crossover and one-position mutation; the children replace the parents.

    An infeasible child does not enter the next generation, and its parent takes its place.

    Generations are kept as arrays, because pymoo's object for each individual would take nine
    tenths of the time. So `pop` and `opt` are up to date only at the end; see `generation`.
    """

    pop: Population
    _BLIND_ROUNDS = 300

    def __init__(
        self, problem: ChromosomeProblem, parameters: GeneticParameters, _: LocalSearch
    ) -> None:
        super().__init__(
            pop_size=parameters.population,
            sampling=FeasibleSampling(self._BLIND_ROUNDS),
            selection=RouletteSelection(),
            crossover=OnePointCrossover(parameters.crossover),
            mutation=OnePositionMutation(parameters.mutation),
            eliminate_duplicates=False,
        )

    def generation(self) -> Population:
        """The present population."""
        no_excess = np.zeros((self.pop_size, 1))
        return Population.new(X=self._chromosomes, F=self._scores[:, None], G=no_excess)

    def _initialize_advance(self, infills: Population, **_: Any) -> None:
        self._chromosomes: Ints = infills.get("X")
        self._scores: Floats = infills.get("F")[:, 0]

    def _infill(self) -> None:
        """Nothing for pymoo to evaluate, because `_advance` does that."""

    def _advance(self, **_: Any) -> None:
        problem = self.problem
        mating = self.mating
        size = self.pop_size
        random = self.random_state
        pairs = mating.selection.spin(self._scores, ((size + 1) // 2, 2), random).T
        parents = pairs.ravel()[:size]  # in the order of the children
        children = mating.crossover.cross(problem, self._chromosomes[pairs], random)[:size]
        children = mating.mutation.mutate(problem, children, random)
        entries = problem.enter(children)
        self.evaluator.n_eval += size
        feasible = (entries != UNSCORED) & problem.archive.feasible[entries]
        self._chromosomes = np.where(feasible[:, None], children, self._chromosomes[parents])
        self._scores = np.where(feasible, problem.archive.scores[entries], self._scores[parents])

    def _set_optimum(self) -> None:
        """Left to `_finalize`."""

    def _finalize(self) -> None:
        self.pop = self.generation()
        super()._set_optimum()


class _Memetic(GeneticAlgorithm):
    """Elitist evolution that scores no plan twice, with local search and restarts."""

    pop: Population
    _MATING_ROUNDS = 2

    def _equip(
        self,
        problem: ChromosomeProblem,
        parameters: GeneticParameters,
        selection: Any,
        search: LocalSearch,
    ) -> None:
        self._parameters = parameters
        self._archive = problem.archive
        self._search = search if parameters.local_search else None
        self.mating = Mating(
            selection,
            OnePointCrossover(parameters.crossover),
            OnePositionMutation(parameters.mutation),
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
            share = self.n_iter / self._parameters.generations
            self._search.improve(round(share * self._archive.allowance.budget), self.random_state)
            entries = self._search.elite(self.pop_size // 5, self.random_state)
            present = {one.X.tobytes() for one in (*self.pop, *infills)}
            chromosomes = self.problem.encoding.encode(self._archive.rows[entries])
            if absent := [x for x in chromosomes if x.tobytes() not in present]:
                elite = self.evaluator.eval(self.problem, Population.new(X=np.array(absent)))
                infills = Population.merge(infills, elite)
        super()._advance(infills, **kwargs)


class ElitistGA(_Memetic):
    """The paper's operators, where the best of parents and children survive."""

    def __init__(
        self, problem: ChromosomeProblem, parameters: GeneticParameters, search: LocalSearch
    ) -> None:
        super().__init__(
            pop_size=parameters.population,
            sampling=FeasibleSampling(),
            survival=FitnessSurvival(),
            eliminate_duplicates=False,
        )
        self._equip(problem, parameters, RouletteSelection(), search)


class HybridNSGA2(_Memetic, NSGA2):
    """pymoo's NSGA-II, with its tournament and its survival, on the hybrid chromosome."""

    def __init__(
        self, problem: ChromosomeProblem, parameters: GeneticParameters, search: LocalSearch
    ) -> None:
        super().__init__(
            pop_size=parameters.population, sampling=FeasibleSampling(), eliminate_duplicates=False
        )
        tournament = TournamentSelection(func_comp=binary_tournament)
        self._equip(problem, parameters, tournament, search)
