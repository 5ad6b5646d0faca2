"""The archive of a search under crowding: it screens all plans, and settles those that matter.

A screen is an equilibrium that stops early. It is no bound, so it only guides the search. The best
plan so far is always a settled one, and so is every plan of an answer.
"""

from collections.abc import Iterator

import numpy as np

from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.archive import OutlineArchive
from throughrun_moo.models.network.space.space import NetworkSpace
from throughrun_moo.scoring.evaluator import Scored
from throughrun_moo.search.evolution.archive import Allowance, Archive
from throughrun_moo.search.settings import Kind
from throughrun_moo.search.stopping import plans_at_once

# What a screen may overstate, as shares. About 99 of 100 good plans on real networks keep to these.
_SCORE_ERROR = 0.01
_LOAD_ERROR = 0.07
_ERRORS = {"time_h": 0.015, "imbalance": 0.04}
_DOUBTS = (0, 0.25, 1, 4)  # times those: a front settles the plans that this much could put on it

_FRONT_SHARE = 1 / 16  # of the budget: so many plans are settled for a front
_FRONT_WORK = 200_000_000  # or as many as this allows, as in `Assigner.work`
_PART_SHARE = 0.25  # of those, for the front of only some plans
_LEADING = 50  # the best by their screens, which are settled in the end whatever their distance


def archive_for(
    evaluator: NetworkEvaluator, space: NetworkSpace, allowance: Allowance, kind: Kind
) -> OutlineArchive:
    """The one that suits a space. The arguments are those of `OutlineArchive`."""
    archive = ScreeningArchive if space.ranges.outlines_have_cars else OutlineArchive
    return archive(evaluator, space, allowance, kind)


class ScreeningArchive(OutlineArchive):
    """An evaluation is the screen of one plan, and settling it counts for no more."""

    def __init__(
        self, evaluator: NetworkEvaluator, space: NetworkSpace, allowance: Allowance, kind: Kind
    ) -> None:
        super().__init__(evaluator, space, allowance, kind)
        self._work = evaluator.scorer.assigner.work
        self._settled: set[bytes] = set()  # the keys of the plans

    def adopt(self, other: Archive) -> None:
        assert isinstance(other, ScreeningArchive)
        self._settled |= other._settled
        super().adopt(other)

    def settle(self, entries: Ints) -> None:
        entries = entries[~self._is_settled(entries)]
        if len(entries):
            self._revise(entries, self.evaluator.score(self.rows[entries]))
            self._settled.update(self.space.keys(self.rows[entries]))

    def answer(self, kind: Kind, among: Bools | bool = True) -> Ints:
        """Of the settled plans. A large front is thinned evenly, to bound the work."""
        entries = np.flatnonzero(np.broadcast_to(among, self.count))
        rule = self.allowance.rule
        with rule.keeping_best():
            for batch in self._to_settle(kind, entries, is_part=among is not True):
                self.settle(batch)
                if rule.is_interrupted or rule.is_overdue:
                    rule.note_held_back()
                    break
                rule.report(0)
        return super().answer(kind, among & self._is_settled(np.arange(self.count)))

    def _score(self, rows: Ints) -> None:
        objectives, excess = self._chooser.plans(rows, screened=True).scored
        is_settled = np.zeros(len(rows), dtype=bool)
        while (may_win := self._may_win(objectives, excess, is_settled)).any():
            objectives[may_win], excess[may_win] = self.evaluator.score(rows[may_win])
            is_settled |= may_win
        self._settled.update(self.space.keys(rows[is_settled]))
        self._keep(rows, Scored(objectives, excess))

    def _may_win(self, objectives: Floats, excess: Floats, is_settled: Bools) -> Bools:
        """The best of some new plans that are only screened, if they may beat all settled ones."""
        scores = self.ranking.score(objectives.T)
        best = scores[is_settled & (excess.max(axis=1) <= 0)].min(initial=self.best_score)
        is_open = ~is_settled & self._may_run(excess, doubt=1)
        best = scores[is_open].min(initial=best)
        return np.asarray(is_open & (scores <= best + abs(best) * _SCORE_ERROR))

    def _to_settle(self, kind: Kind, entries: Ints, is_part: bool) -> Iterator[Ints]:
        """Batches of the entries that may be the answer. Each is settled before the next comes."""
        at_once = plans_at_once(self._work)
        if kind == "weighted":
            entries = entries[self._may_run(self.excess[entries], doubt=1)]
            order = np.argsort(self.scores[entries], kind="stable")
            yield from _in_batches(entries[order[:_LEADING]], at_once)
            return
        most = max(_FRONT_SHARE * self.allowance.budget, _FRONT_WORK / self._work)
        room = round(most * (_PART_SHARE if is_part else 1))
        for doubt in _DOUBTS:
            while room and len(waiting := self._screened_on_front(entries, doubt)):
                points = self.ranking.on_front(self.objectives[waiting])
                chosen = waiting[_spread_out(points, room)]
                room -= len(chosen)
                yield from _in_batches(chosen, at_once)

    def _screened_on_front(self, entries: Ints, doubt: float) -> Ints:
        """Those that would be on their front, if their screens overstated by so many errors."""
        is_screened = ~self._is_settled(entries)
        errors = doubt * np.array([_ERRORS.get(key, 0) for key in self.ranking.keys])
        objectives = self.objectives[entries] * (1 - is_screened[:, None] * errors)
        counts = self.feasible[entries] | (is_screened & self._may_run(self.excess[entries], doubt))
        counts[counts] = self.ranking.non_dominated(objectives[counts])
        return np.asarray(entries[counts & is_screened])

    def _may_run(self, excess: Floats, doubt: float) -> Bools:
        """Which plans are feasible, if their loads are overstated by so many errors."""
        loads, others = np.hsplit(excess, [self.space.ranges.services])
        return np.asarray((loads.max(axis=1) <= doubt * _LOAD_ERROR) & (others.max(axis=1) <= 0))

    def _is_settled(self, entries: Ints) -> Bools:
        keys = self.space.keys(self.rows[entries]) if len(entries) else []
        return np.array([key in self._settled for key in keys], dtype=bool)


def _in_batches(entries: Ints, size: int) -> Iterator[Ints]:
    return (entries[start : start + size] for start in range(0, len(entries), size))


def _spread_out(points: Floats, count: int) -> Ints:
    """Some of (point, axis): the least on each axis, then always the furthest from all before."""
    spans = np.ptp(points, axis=0)
    scaled = np.ascontiguousarray((points / np.where(spans > 0, spans, 1)).T)
    corners = list(dict.fromkeys(scaled.argmin(axis=1).tolist()))
    distances = np.full(len(points), np.inf)
    chosen: list[int] = []
    while len(chosen) < min(count, len(points)):
        point = corners[len(chosen)] if len(chosen) < len(corners) else int(distances.argmax())
        chosen.append(point)
        np.minimum(distances, ((scaled - scaled[:, point, None]) ** 2).sum(axis=0), out=distances)
        distances[point] = -1
    return np.array(chosen, dtype=np.int64)
