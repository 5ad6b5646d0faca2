"""The paper's genetic operators, as pymoo operators on the hybrid chromosome.

pymoo's base classes toss the coin for crossover and mutation, so `_do` always acts. Every draw
comes from the `random_state` that pymoo passes in, which is what makes a seed repeat.

pymoo's `do` takes a `Population`, which has an object for each individual. `spin`, `cross` and
`mutate` do the same to plain arrays, with the same draws, in a fraction of the time.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.core.selection import Selection

from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.search.evolution.archive import UNSCORED, Archive
from throughrun_moo.search.settings import Kind

Rescue = Callable[[Generator], Ints]
"""Gives the entry of a feasible plan where chance finds none, or raises `NoFeasiblePlanError`."""


class ChromosomeProblem(Problem):
    """`ThroughRunProblem` as the operators see it: whole populations of chromosomes.

    Args:
        archive: Scores and keeps the plans.
        kind: Whether pymoo is to see the score, or the objectives of the front.
        rescue: For the first population.
    """

    def __init__(self, archive: Archive, kind: Kind, rescue: Rescue) -> None:
        self.archive = archive
        self.rescue = rescue
        self.encoding = archive.space.encoding
        self._ranking = archive.ranking
        count = len(self._ranking.front) if kind == "pareto" else 1
        super().__init__(n_var=self.encoding.length, n_obj=count, n_ieq_constr=1, vtype=int)

    def enter(self, x: Ints) -> Ints:
        """The entry of each chromosome; `UNSCORED` if it is outside the space or the budget."""
        rows = self.encoding.decode(x)
        valid = self.archive.space.contains(rows)
        entries = np.full(len(rows), UNSCORED)
        entries[valid] = self.archive.enter(rows[valid])
        return entries

    def _evaluate(self, x: Ints, out: dict[str, Any], *_: Any, **__: Any) -> None:
        archive = self.archive
        entries = self.enter(x)
        if self.n_obj > 1:
            values = self._ranking.on_front(archive.objectives[entries])
        else:
            values = archive.scores[entries, None]
        out["F"] = np.where((entries == UNSCORED)[:, None], np.inf, values)
        out["G"] = np.where(entries == UNSCORED, np.inf, archive.total_excess(entries))


class FeasibleSampling(Sampling):
    """Random feasible plans, however rare they are.

    It first tries `blind_rounds` batches of plain draws, as the paper does. Then it repairs
    what it draws. If that finds nothing either, it turns to the problem's `rescue`. Where it has
    too few plans, it repeats them.
    """

    _REPAIRED_ROUNDS = 8

    def __init__(self, blind_rounds: int = 0) -> None:
        super().__init__()
        self._blind_rounds = blind_rounds

    def _do(
        self, problem: ChromosomeProblem, n_samples: int, *, random_state: Generator, **_: Any
    ) -> Ints:
        archive = problem.archive
        found = np.empty(0, dtype=np.int64)
        for attempt in range(self._blind_rounds + self._REPAIRED_ROUNDS):
            repairs = 0 if attempt < self._blind_rounds else 3
            rows = archive.space.draw(n_samples, random_state)
            entries = archive.enter_and_repair(rows, repairs, lengthen=True)
            found = np.union1d(found, entries[archive.feasible[entries]])
            if len(found) >= n_samples or archive.exhausted:
                break
        if not len(found):
            found = archive.best()
        if not len(found):
            found = problem.rescue(random_state)
        chosen = np.resize(random_state.permutation(found), n_samples)
        return problem.encoding.encode(archive.rows[chosen])


class RouletteSelection(Selection):
    """Each feasible individual is drawn in proportion to its fitness 1/X."""

    def spin(self, scores: Floats, shape: tuple[int, int], random: Generator) -> Ints:
        """(mating, parent): positions in `scores`. An infinite score is never drawn."""
        fitness = 1 / np.maximum(scores, 1e-12)
        wheel = (fitness / fitness.sum()).cumsum()
        # This equals `random.choice` with those chances, without its slow checks.
        return np.asarray((wheel / wheel[-1]).searchsorted(random.random(shape), side="right"))

    def _do(
        self,
        problem: Problem,
        pop: Population,
        n_select: int,
        n_parents: int,
        *,
        random_state: Generator,
        **_: Any,
    ) -> Ints:
        score, feasible = pop.get("F", "FEAS")
        scores = np.where(feasible, score, np.inf)[:, 0]
        return self.spin(scores, (n_select, n_parents), random_state)


class OnePointCrossover(Crossover):
    """Two parents swap everything after one cut, which may fall inside a binary gene."""

    def __init__(self, probability: float) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=probability)

    def cross(self, problem: Problem, x: Ints, random: Generator) -> Ints:
        """The children of (parent, mating, position): each mating's first, then each second."""
        is_crossed = random.random(x.shape[1]) < self.prob.value
        if is_crossed.any():
            x = np.where(is_crossed[:, None], self._do(problem, x, random_state=random), x)
        return x.reshape(-1, problem.n_var)

    def _do(self, problem: Problem, x: Ints, *, random_state: Generator, **_: Any) -> Ints:
        cut = random_state.integers(1, problem.n_var, size=(x.shape[1], 1))
        return np.where(np.arange(problem.n_var) < cut, x, x[::-1])


class OnePositionMutation(Mutation):
    """One position changes: a bit flips, or a formation becomes another allowed value."""

    def __init__(self, probability: float) -> None:
        super().__init__(prob=probability)

    def mutate(self, problem: ChromosomeProblem, x: Ints, random: Generator) -> Ints:
        """The chromosomes, each mutated with the operator's probability."""
        mutated = self._do(problem, x, random_state=random)
        is_mutated = random.random(len(x)) <= self.prob.value
        return np.where(is_mutated[:, None], mutated, x)

    def _do(
        self, problem: ChromosomeProblem, x: Ints, *, random_state: Generator, **_: Any
    ) -> Ints:
        encoding = problem.encoding
        mutated = x.copy()
        position = random_state.integers(encoding.length, size=len(x))
        flips = np.flatnonzero(position < encoding.bits)
        mutated[flips, position[flips]] ^= 1
        for column, formations in enumerate(encoding.formations, start=encoding.bits):
            if len(formations) > 1 and (chosen := position == column).any():
                now = np.searchsorted(formations, x[chosen, column])
                onward = random_state.integers(1, len(formations), size=len(now))
                mutated[chosen, column] = formations[(now + onward) % len(formations)]
        return mutated


class RangeRepair(Repair):
    """Move each gene to its nearest allowed value."""

    def _do(self, problem: ChromosomeProblem, x: Ints, **_: Any) -> Ints:
        return problem.encoding.encode(problem.encoding.decode(x, repair=True))


class ScoredBefore(DuplicateElimination):
    """Drops children that were scored at any time in the run, or that repeat each other."""

    def __init__(self, problem: ChromosomeProblem) -> None:
        super().__init__()
        self._problem = problem

    def _do(self, pop: Population, other: Population | None, is_duplicate: Bools) -> Bools:
        if other is not None:  # whatever another population holds is in the archive already
            return is_duplicate
        return ~self._problem.archive.is_new(self._problem.encoding.decode(pop.get("X")))
