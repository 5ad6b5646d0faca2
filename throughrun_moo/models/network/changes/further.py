"""The search for a few changes after an investment, among the plans that need it."""

import numpy as np

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.improver import Fleet, FurtherSearch
from throughrun_moo.models.network.candidates import other_routes
from throughrun_moo.models.network.changes.improver import NetworkImprover
from throughrun_moo.models.network.changes.local_search import ChangeSearch, drawn_by_place
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.search.evolution.archive import Allowance
from throughrun_moo.search.settings import SearchSettings
from throughrun_moo.search.stopping import StopRule, plans_at_once

# Shares of the plans that `improve` may score for one rung. With about a hundred investments, of
# which a few are searched, they keep the whole within ten runs of that.
_SCREEN_SHARE = 0.04
_SEARCH_SHARE = 0.4
_LEAST_PLANS = 200
_STARTING_SHARE = 0.4  # of a screen: the best plans without the investment, made to use it
_TRIES_PER_START = 4  # few have the trains for a new route


class FurtherImprover(NetworkImprover, FurtherSearch):
    """It holds no plan that the earlier search could run, so its best may rank behind that one's.

    Args:
        before: Has searched the scenario without the investment.
        evaluator: Of that with it. Its sections and its baseline are the same.
        caps: At least those of `before`.
        seconds_for_routes: How long the candidates may take to list.
    """

    def __init__(
        self,
        before: NetworkImprover,
        evaluator: NetworkEvaluator,
        caps: Fleet,
        seconds_for_routes: float,
    ) -> None:
        candidates = evaluator.candidates(seconds_for_routes)
        super().__init__(evaluator, before.targets.width, caps, candidates, before.room)
        if evaluator.scenario.extra_allowed.express:
            known = before.targets.table.routes
            novel = other_routes(self.targets.table.routes, known)
            starts, has_every_express = evaluator.expresses.starts(novel)
            self._add_routes([*known, *starts])
            self.is_proven &= has_every_express
        self._may_prove = before.is_proven and self.is_proven
        self._rival = before.best_gains()
        self._leaders = self.targets.adopted(before.targets, before.leaders)

    def screen(self, settings: SearchSettings, rule: StopRule) -> bool:
        if not self.room.has_novelty:
            return self.has_every_route
        archive = self._archive
        widths = range(1, self.targets.width + 1)
        archive.allowance = Allowance(0, rule, at_once=plans_at_once(self._assigner.work))
        if self._may_prove and all(self._enumerate(most, settings, rule) for most in widths):
            return True
        self._explore(_SCREEN_SHARE, settings, rule)
        return False

    def search_on(self, settings: SearchSettings, rule: StopRule) -> None:
        self._explore(_SEARCH_SHARE, settings, rule)
        self._settle_nearest(rule)

    def _explore(self, share: float, settings: SearchSettings, rule: StopRule) -> None:
        archive = self._archive
        count = max(int(share * self._plans_allowed(settings)), _LEAST_PLANS)
        budget = archive.evaluations + count
        archive.allowance = Allowance(
            budget, rule, at_once=plans_at_once(self._assigner.screening_work)
        )
        random = np.random.default_rng([settings.seed, count])
        archive.enter(self._starts(int(_STARTING_SHARE * count), random))
        if archive.has_feasible:
            ChangeSearch(archive).improve(budget, random)

    def _starts(self, count: int, random: np.random.Generator) -> Ints:
        """At most so many different plans, each a move from one of the earlier leaders."""
        parents = drawn_by_place(self._leaders, _TRIES_PER_START * count, random)
        rows = self._archive.space.with_novelty(parents, random)
        return np.asarray(rows[self._archive.is_new(rows)][:count])
