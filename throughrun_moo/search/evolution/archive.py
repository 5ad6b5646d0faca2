"""Every plan that an evolutionary search has scored. No plan is scored twice."""

import sys
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.scoring.evaluator import Evaluator, Scored
from throughrun_moo.scoring.ranking import Ranking, near_least
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.space import PlanSpace
from throughrun_moo.search.stopping import StopRule

UNSCORED = -1
_Kind = TypeVar("_Kind", bound=np.generic)


@dataclass(frozen=True)
class Allowance:
    """How long a search may go on."""

    budget: int
    """The most evaluations."""
    rule: StopRule = field(default_factory=StopRule)
    persistence: int = 0
    """While no plan is feasible, it goes on to this many evaluations in spite of both.

    It ends even so once the rule is overdue.
    """
    different: int | None = None
    """How many different evaluations there are, if that is known."""
    at_once: int = sys.maxsize
    """The most evaluations between two looks at the rule."""


class Archive:
    """Plans are known by their *entry*, the order in which they were scored.

    Args:
        evaluator: Scores the plans.
        space: Holds them.
        allowance: Bounds the evaluations.
        ranking: In place of the evaluator's, for an archive that scores plans in its own way.
        limit_count: Likewise.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        space: PlanSpace,
        allowance: Allowance,
        ranking: Ranking | None = None,
        limit_count: int | None = None,
    ) -> None:
        self.evaluator = evaluator
        self.ranking = ranking or evaluator.ranking
        self.space = space
        self.allowance = allowance
        self.count = 0
        self.scored_elsewhere = 0
        """Plans scored on the search's behalf but not kept."""
        self.best_score = np.inf
        self.last_improved = 0
        """The evaluation that gave `best_score`, or a score that ties with it."""
        self._entries: dict[Hashable, int] = {}
        self._rows = np.empty((0, 0), dtype=np.int64)
        self._objectives = np.empty((0, len(self.ranking.keys)))
        self._scores = np.empty(0)
        self._excess = np.empty((0, limit_count or evaluator.limit_count))
        self._feasible = np.empty(0, dtype=bool)
        self._evaluation_of = np.empty(0, dtype=np.int64)
        self._front = np.empty(0, dtype=np.int64)
        self._front_count = 0  # the entries that `_front` takes account of

    @property
    def rows(self) -> Ints:
        """(entry, column)."""
        return self._rows[: self.count]

    @property
    def objectives(self) -> Floats:
        """(entry, objective)."""
        return self._objectives[: self.count]

    @property
    def scores(self) -> Floats:
        """X, for each entry."""
        return self._scores[: self.count]

    @property
    def excess(self) -> Floats:
        """(entry, limit)."""
        return self._excess[: self.count]

    @property
    def feasible(self) -> Bools:
        """For each entry."""
        return self._feasible[: self.count]

    @property
    def evaluation_of(self) -> Ints:
        """For each entry, the number of the evaluation that gave it, from 0."""
        return self._evaluation_of[: self.count]

    @property
    def has_feasible(self) -> bool:
        """Whether any entry is feasible."""
        return bool(self.best_score < np.inf)

    @property
    def evaluations(self) -> int:
        """All that were made, which the budget bounds."""
        return len(self._entries) + self.scored_elsewhere

    @property
    def is_complete(self) -> bool:
        """Whether the space has nothing more to evaluate."""
        return len(self._entries) == self.allowance.different

    @property
    def exhausted(self) -> bool:
        """Whether it can take no more."""
        return self.is_complete or self._room() == 0

    def total_excess(self, entries: Ints) -> Floats:
        """How far plans are from feasible: their excesses above 0, added up."""
        return np.asarray(np.maximum(self.excess[entries], 0).sum(axis=1))

    def is_new(self, rows: Ints) -> Bools:
        """True for the first of each plan that has not been scored."""
        is_new = np.zeros(len(rows), dtype=bool)
        is_new[self._new_positions(self.space.keys(rows))] = True
        return is_new

    def enter(self, rows: Ints, *, past_budget: bool = False) -> Ints:
        """The entries of plans of the space, scoring the new ones for as long as budget lasts.

        Args:
            rows: The plans. Those that are left over get `UNSCORED`.
            past_budget: Whether to go on in spite of the allowance, until the rule is overdue.
        """
        keys = self.space.keys(rows)
        fresh = self._new_positions(keys)
        while fresh and (room := len(fresh) if past_budget else self._room()):
            count = min(room, self.allowance.at_once)
            self._score(rows[fresh[:count]])
            del fresh[:count]
            if past_budget and self.allowance.rule.is_overdue:
                break
        find = self._entries.get
        return np.array([find(key, UNSCORED) for key in keys], dtype=np.int64)

    def enter_and_repair(self, rows: Ints, rounds: int, *, lengthen: bool = False) -> Ints:
        """Score plans, and give each overloaded service the trains that its load asks for.

        Args:
            rows: Plans of the space.
            rounds: How often to repair. Passengers shift when frequencies do, so one may not do.
            lengthen: As for `PlanSpace.repaired`.

        Returns:
            Every entry met.
        """
        met = [self._scored_entries(rows)]
        while len(met) <= rounds and len(met[-1]):
            last = met[-1]
            rows = self.space.repaired(self.rows[last], self.excess[last], lengthen=lengthen)
            met.append(self._scored_entries(rows))
        return np.concatenate(met)

    def adopt(self, other: "Archive") -> None:
        """Start with the plans of an archive whose space lies within this one's."""
        if other.count:
            self._keep(other.rows, Scored(other.objectives, other.excess))

    def best(self, among: Bools | bool = True) -> Ints:
        """The entry of the best feasible plan, if there is one; or of those `among` some."""
        entries = np.flatnonzero(self.feasible & among)
        if not len(entries):
            return entries
        best = self.ranking.best(self.rows[entries], self.objectives[entries])
        return entries[[best]]

    def answer(self, kind: Kind, among: Bools | bool = True) -> Ints:
        """The entry of the `best` plan, or those of the `front`; or of the plans `among` some."""
        if kind == "weighted":
            return self.best(among)
        if among is True:
            return self.front()
        return self.front_of(np.flatnonzero(self.feasible & among))

    def leading(self, count: int) -> Ints:
        """The rows of so many of the best feasible plans."""
        entries = np.flatnonzero(self.feasible)
        return self.rows[entries[np.argsort(self.scores[entries], kind="stable")[:count]]]

    def front(self) -> Ints:
        """The entries of the non-dominated set of all feasible plans scored."""
        seen = self._front_count
        if seen < self.count:
            entries = np.append(self._front, seen + np.flatnonzero(self.feasible[seen:]))
            self._front = np.unique(self.front_of(entries))
            self._front_count = self.count
        return self._front

    def front_of(self, entries: Ints) -> Ints:
        """Those of some entries that no other of them dominates."""
        return np.asarray(entries[self.ranking.non_dominated(self.objectives[entries])])

    def _room(self) -> int:
        """How many more evaluations it may make now."""
        allowance = self.allowance
        most = allowance.budget
        if self.evaluations < most and allowance.rule.must_stop():
            most = 0
        if not self.has_feasible:
            most = max(most, 1 if allowance.rule.is_overdue else allowance.persistence)
        return max(most - self.evaluations, 0)

    def _scored_entries(self, rows: Ints) -> Ints:
        entries = self.enter(rows)
        return entries.compress(entries != UNSCORED)

    def _new_positions(self, keys: Sequence[Hashable]) -> list[int]:
        first: dict[Hashable, int] = {}
        for position, key in enumerate(keys):
            if key not in self._entries:
                first.setdefault(key, position)
        return list(first.values())

    def _score(self, rows: Ints) -> None:
        self._keep(rows, self.evaluator.score(rows))

    def _keep(self, rows: Ints, scored: Scored) -> None:
        """Rows that share a key must stand together. The key then finds the first."""
        new = slice(self.count, self.count + len(rows))
        if new.stop > len(self._feasible):
            self._make_room(2 * new.stop, rows.shape[1])
        self._rows[new] = rows
        self._write(new, scored)
        keys = self.space.keys(rows)
        firsts = dict(zip(reversed(keys), reversed(range(new.start, new.stop)), strict=True))
        is_first = np.zeros(len(rows), dtype=bool)
        is_first[np.fromiter(firsts.values(), np.int64) - new.start] = True
        self._evaluation_of[new] = len(self._entries) + is_first.cumsum() - 1
        self.count = new.stop  # only now, so that Ctrl-C never leaves half an entry in view
        self._entries.update(firsts)
        self._note_best(np.arange(new.start, new.stop))

    def _revise(self, entries: Ints, scored: Scored) -> None:
        """Give other figures to some entries, of which none has the best score."""
        self._write(entries, scored)
        self._front = self._front[:0]
        self._front_count = 0
        self._note_best(entries)

    def _write(self, entries: Ints | slice, scored: Scored) -> None:
        self._objectives[entries] = scored.objectives
        self._scores[entries] = self.ranking.score(scored.objectives.T)
        self._excess[entries] = scored.excess
        self._feasible[entries] = scored.excess.max(axis=1) <= 0

    def _note_best(self, entries: Ints) -> None:
        scores = np.where(self._feasible[entries], self._scores[entries], np.inf)
        least = scores.min()
        if least < self.best_score * (1 - TOLERANCE):
            entry = entries[near_least(scores).argmax()]
            self.last_improved = self.scored_elsewhere + int(self._evaluation_of[entry]) + 1
        self.best_score = min(self.best_score, least)

    def _make_room(self, size: int, width: int) -> None:
        self._rows = _longer(self._rows.reshape(len(self._rows), width), size)
        self._objectives = _longer(self._objectives, size)
        self._scores = _longer(self._scores, size)
        self._excess = _longer(self._excess, size)
        self._feasible = _longer(self._feasible, size)
        self._evaluation_of = _longer(self._evaluation_of, size)


def _longer(array: NDArray[_Kind], size: int) -> NDArray[_Kind]:
    """The new part is left unwritten, so that it takes no memory until it is used."""
    longer = np.empty((size, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer
