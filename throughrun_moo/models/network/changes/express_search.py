"""The improver where expresses are allowed: each search without them is followed by one with."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.improver import Fleet, RankedPlan
from throughrun_moo.models.network.changes.improver import NetworkImprover
from throughrun_moo.models.network.changes.local_search import ChangeSearch, leaders
from throughrun_moo.models.network.changes.targets import ChangeSets
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.search.settings import SearchSettings
from throughrun_moo.search.stopping import StopRule

_STOPPING_SHARE = 0.4  # of the time, for the search without expresses
_MOST_ROUNDS = 30  # in each, the leaders gain or lose one stop
_LEADERS = 3
_STEPS = (0, -1, 1)  # in trains an hour, with each new set of stops
_ROUND_SHARE = 0.02  # of the plans that one rung may score, for the moves after each round


class ExpressImprover(NetworkImprover):
    """Its archive takes in all that the search without expresses has found."""

    def __init__(
        self, evaluator: NetworkEvaluator, changes: int, caps: Fleet, seconds_for_routes: float
    ) -> None:
        super().__init__(evaluator, changes, caps, seconds_for_routes)
        self._stopping = NetworkImprover(evaluator, changes, caps, seconds_for_routes)
        self._add_routes(self._stopping.targets.table.routes)  # it may have had time for others
        expresses = evaluator.expresses
        starts, has_every_express = expresses.starts(self.targets.table.routes)
        today = [route for route in evaluator.given_baseline[0].routes if route.kind != "own"]
        self._add_routes([*starts, *(expresses.stopping(one) for one in today if one.skips)])
        self.is_proven &= has_every_express

    def search(self, changes: int, settings: SearchSettings, rule: StopRule) -> bool:
        first_rule = rule.part(_STOPPING_SHARE)
        self._stopping.search(changes, settings, first_rule)
        self._archive.absorb(self._stopping._archive)
        rule.is_interrupted = first_rule.is_interrupted
        self.is_proven &= not first_rule.is_interrupted
        if not super().search(changes, settings, rule):
            with rule.keeping_best(lambda: self._archive.has_feasible):
                self._choose_stops(settings, rule)
            if first_rule.timed_out:
                rule.note_held_back()
        return self.is_proven

    def without_expresses(self, changes: int) -> RankedPlan | None:
        return next(iter(self._stopping.leading(1, {"changes": changes})), None)

    def _choose_stops(self, settings: SearchSettings, rule: StopRule) -> None:
        """Add and drop single stops, until the leading plans have all had theirs tried."""
        random = np.random.default_rng(settings.seed)
        tried: set[int] = set()
        for _ in range(_MOST_ROUNDS):
            entries = [entry for entry in self._express_leaders().tolist() if entry not in tried]
            if not entries or rule.must_stop():
                break
            tried.update(entries)
            self._change_stops(np.array(entries))
            self._move(round(_ROUND_SHARE * self._plans_allowed(settings)), random)
        self._settle_nearest(rule)

    def _express_leaders(self) -> Ints:
        """The best plan, and the best few that bring in an express."""
        archive = self._archive
        entries = archive.ranked(archive.within({}))
        targets, *sizes = ChangeSets.of(archive.rows[entries])
        changed = Plans(self.targets.routes[targets], *sizes)
        has_express = self.targets.table.runs_express(changed).any(axis=1)
        return np.union1d(entries[:1], leaders(archive, entries[has_express])[:_LEADERS])

    def _change_stops(self, entries: Ints) -> None:
        """Score plans with each neighbour of a changed extra service, and a train more or fewer."""
        old = self.targets
        variants = [
            (entry, change, int(old.places[target]), neighbour)
            for entry in entries.tolist()
            for change, target in enumerate(self._archive.rows[entry, : old.width].tolist())
            if target != old.none and not old.table.is_own[old.routes[target]]
            for neighbour in self._evaluator.expresses.neighbours(old.route_of(target))
        ]
        if not variants:
            return
        parents, changes, places, routes = map(list, zip(*variants, strict=True))
        self._add_routes(routes)
        rows = np.repeat(self._archive.rows[parents], len(_STEPS), axis=0)
        at = np.arange(len(rows)), np.repeat(changes, len(_STEPS))
        targets, frequencies, _ = ChangeSets.of(rows)
        targets[at] = np.repeat(self.targets.numbers_of(places, routes), len(_STEPS))
        steps = np.tile(_STEPS, len(variants))
        frequencies[at] = self.targets.stepped(targets[at], frequencies[at], steps)
        self._archive.enter(self.room.keeping(self.targets.clip(rows)), past_budget=True)

    def _move(self, count: int, random: Generator) -> None:
        """Score so many more plans by local search."""
        archive = self._archive
        archive.allowance = replace(archive.allowance, budget=archive.evaluations + count)
        ChangeSearch(archive).improve(archive.allowance.budget, random)
