"""The improver where expresses are allowed: each search without them is followed by one with."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.improver import Fleet, RankedPlan
from throughrun_moo.models.network.candidates import Candidates, other_routes
from throughrun_moo.models.network.changes.improver import NetworkImprover
from throughrun_moo.models.network.changes.local_search import ChangeSearch, leaders
from throughrun_moo.models.network.changes.targets import ChangeSets
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.expresses import firsts_of_kinds
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.search.settings import SearchSettings
from throughrun_moo.search.stopping import StopRule

_STOPPING_SHARE = 0.4  # of the time, for the search without expresses
_MOST_ROUNDS = 20  # in each, the leading plans gain or lose one stop
_PATIENCE = 4  # rounds without a better plan
_LEADERS = 8  # on each of two lists
_WIDE = 2  # of those get the wide neighbours too
_STEPS = (0, -1, 1)  # in trains an hour, with each new set of stops
_ROUND_SHARE = 0.04  # of the plans that one rung may score, for the moves after each round


class ExpressImprover(NetworkImprover):
    """Its archive takes in all that the search without expresses has found."""

    def __init__(
        self, evaluator: NetworkEvaluator, changes: int, caps: Fleet, candidates: Candidates
    ) -> None:
        self._stopping = NetworkImprover(evaluator, changes, caps, candidates)
        expresses = evaluator.expresses
        starts, has_every_express = expresses.starts(self._stopping.targets.table.routes)
        today = [route for route in evaluator.given_baseline[0].routes if route.kind != "own"]
        all_stops = other_routes(map(expresses.stopping, today), candidates.routes)
        routes = [*candidates.routes, *starts, *all_stops]
        super().__init__(evaluator, changes, caps, candidates._replace(routes=routes))
        self.is_proven &= has_every_express

    def search(self, changes: int, settings: SearchSettings, rule: StopRule) -> bool:
        first_rule = rule.part(_STOPPING_SHARE)
        self._stopping.search(changes, settings, first_rule)
        self._archive.absorb(self._stopping._archive)
        rule.is_interrupted = first_rule.is_interrupted
        self.is_proven &= not first_rule.is_interrupted
        if super().search(changes, settings, rule):
            return True
        if self._archive.has_feasible:
            with rule.keeping_best():
                self._choose_stops(settings, rule)
        if first_rule.timed_out:
            rule.note_held_back()
        return False

    def without_expresses(self, changes: int) -> RankedPlan | None:
        return next(iter(self._stopping.leading(1, {"changes": changes})), None)

    def _choose_stops(self, settings: SearchSettings, rule: StopRule) -> None:
        """Change the stops of plans that have not had that, until a few rounds find no better."""
        random = np.random.default_rng(settings.seed)
        tried: set[int] = set()
        bests = []
        for _ in range(_MOST_ROUNDS):
            ranked = self._archive.ranked(self._archive.within({}))
            bests.append(ranked[:1].tolist())
            if rule.must_stop() or bests.count(bests[-1]) > _PATIENCE:
                break
            families, kinds = (
                [entry for entry in own.tolist() if entry not in tried][:_LEADERS]
                for own in self._express_leaders(ranked)
            )
            widely = {*families[:_WIDE], *kinds[:_WIDE]}
            self._change_stops(list(dict.fromkeys([*bests[-1], *families, *kinds])), widely)
            tried.update(families, kinds)
            self._move(round(_ROUND_SHARE * self._plans_allowed(settings)), random)
        self._settle_nearest(rule)

    def _express_leaders(self, entries: Ints) -> tuple[Ints, Ints]:
        """Of the plans that bring in expresses, the best of each family and of each kind.

        The kinds forgive a slight overload, which other stops may end.
        """
        archive = self._archive
        entries = entries[self.targets.table.runs_express(self._changed(entries)).any(axis=1)]
        lenient = archive.ranked_leniently(entries)
        firsts = firsts_of_kinds(self.targets.table, self._changed(lenient))
        return leaders(archive, entries), lenient[firsts]

    def _changed(self, entries: Ints) -> Plans:
        """Only the services that some plans change."""
        targets, frequencies, cars = ChangeSets.of(self._archive.rows[entries])
        return Plans(self.targets.routes[targets], frequencies, cars)

    def _change_stops(self, entries: list[int], widely: set[int]) -> None:
        """Score plans with each neighbour of a changed extra service, and a train more or fewer."""
        old = self.targets
        variants = [
            (entry, change, int(old.places[target]), neighbour)
            for entry in entries
            for change, target in enumerate(self._archive.rows[entry, : old.width].tolist())
            if target != old.none and not old.table.is_own[old.routes[target]]
            for neighbour in self._evaluator.expresses.neighbours(
                old.route_of(target), widely=entry in widely
            )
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
