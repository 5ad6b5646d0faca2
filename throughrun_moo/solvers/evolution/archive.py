"""Every plan that an evolutionary search has scored. No plan is scored twice."""

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.model.paper_rule.evaluator import PaperEvaluator
from throughrun_moo.model.ranking import non_dominated
from throughrun_moo.solvers.paper_plans.space import PaperSpace

UNSCORED = -1
_KEY_PLACES = 1 << np.array([50, 42, 34, 26, 18, 12, 6, 0])


class Archive:
    """Plans are known by their *entry*, the order in which they were scored."""

    def __init__(self, evaluator: PaperEvaluator, space: PaperSpace, budget: int) -> None:
        self.evaluator, self.space, self.budget = evaluator, space, budget
        self.count = 0
        self.scored_elsewhere = 0
        """Plans scored on the search's behalf but not kept."""
        self.best_score = np.inf
        self._entries: dict[int, int] = {}
        self._rows = np.empty((0, 8), dtype=np.int64)
        self._values = np.empty((0, 5 + evaluator.limits.count))  # T, U, S, W, X, then each excess
        self._feasible = np.empty(0, dtype=bool)
        self._front = (np.empty(0, dtype=np.int64), 0)  # its entries, as of this count

    @property
    def rows(self) -> Ints:
        return self._rows[: self.count]

    @property
    def objectives(self) -> Floats:
        return self._values[: self.count, :4]

    @property
    def scores(self) -> Floats:
        return self._values[: self.count, 4]

    @property
    def excess(self) -> Floats:
        return self._values[: self.count, 5:]

    @property
    def feasible(self) -> Bools:
        return self._feasible[: self.count]

    @property
    def evaluations(self) -> int:
        return self.count + self.scored_elsewhere

    @property
    def exhausted(self) -> bool:
        return self.evaluations >= self.budget or self.count >= self.space.size

    def is_new(self, rows: Ints) -> Bools:
        """True for the first of each plan that has not been scored."""
        keys = rows @ _KEY_PLACES
        first = np.zeros(len(rows), dtype=bool)
        first[np.unique(keys, return_index=True)[1]] = True
        first &= self._look_up(keys) == UNSCORED
        return first

    def enter(self, rows: Ints, *, past_budget: bool = False) -> Ints:
        """The entries of plans of the space, scoring the new ones for as long as budget lasts."""
        fresh = rows[self.is_new(rows)]
        if not past_budget:
            fresh = fresh[: max(self.budget - self.evaluations, 0)]
        if len(fresh):
            self._score(fresh)
        return self._look_up(rows @ _KEY_PLACES)

    def best(self) -> Ints:
        """The entry of the best feasible plan, if there is one."""
        entries = np.flatnonzero(self.feasible)
        if not len(entries):
            return entries
        return entries[
            [self.evaluator.weighted_score.best(self.rows[entries], self.objectives[entries])]
        ]

    def front(self) -> Ints:
        """The entries of the non-dominated set of all feasible plans scored."""
        front, seen = self._front
        if seen < self.count:
            entries = np.append(front, seen + np.flatnonzero(self.feasible[seen:]))
            self._front = entries[non_dominated(self.objectives[entries])], self.count
        return self._front[0]

    def _look_up(self, keys: Ints) -> Ints:
        find = self._entries.get
        return np.array([find(key, UNSCORED) for key in keys.tolist()], dtype=np.int64)

    def _score(self, rows: Ints) -> None:
        evaluator, start, end = self.evaluator, self.count, self.count + len(rows)
        if end > len(self._rows):
            self._rows = np.resize(self._rows, (2 * end, 8))
            self._values = np.resize(self._values, (2 * end, self._values.shape[1]))
            self._feasible = np.resize(self._feasible, 2 * end)
        scores = evaluator.model.score(rows)
        score, excess = (
            evaluator.weighted_score.score(scores.objectives),
            evaluator.limits.excess(scores),
        )
        feasible = np.max(excess, axis=0) <= 0
        self._rows[start:end] = rows
        self._values[start:end] = np.column_stack([*scores.objectives, score, *excess])
        self._feasible[start:end] = feasible
        self.count = end  # only now, so that Ctrl-C never leaves half an entry in view
        self.best_score = min(self.best_score, score.min(where=feasible, initial=np.inf))
        self._entries.update(zip((rows @ _KEY_PLACES).tolist(), range(start, end), strict=True))
