"""The plans without extra services. A search starts from them, and is compared with them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.archive import OutlineArchive
from throughrun_moo.models.network.search.exact import ExactSearch
from throughrun_moo.models.network.search.family_search import FamilySearch, seek_feasible
from throughrun_moo.models.network.search.refusals import proven_refusal
from throughrun_moo.models.network.search.screening import archive_for
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.models.network.space.space import NetworkSpace
from throughrun_moo.models.solver import Independent
from throughrun_moo.search.evolution.archive import Allowance
from throughrun_moo.search.evolution.parameters import parameters_for
from throughrun_moo.search.settings import Evolution, Kind, SearchSettings
from throughrun_moo.search.stopping import StopRule, to_the_end

_SMALL_GA = Evolution(population=20, generations=10)
_BRIEF_EVALUATIONS = (200, 2_500)  # the least and the most, beside a given plan
_BRIEF_WORK = 80_000_000  # of all those together


class OwnPlans:
    """Searches them, and remembers the best that any search has met.

    Args:
        evaluator: Scores them.
        formations: The only train lengths to use, as in `Ranges`.
    """

    def __init__(self, evaluator: NetworkEvaluator, formations: Sequence[int] | None) -> None:
        self._evaluator = evaluator
        self._space = NetworkSpace(Ranges(evaluator, formations, with_extras=False))
        self._exact = ExactSearch(evaluator, self._space.ranges)
        self._best: Ints | None = None  # the best row or the front; None before any search
        self._is_proven = False

    def search(
        self, settings: SearchSettings, budget: int, rule: StopRule, share_of_work: float = 1
    ) -> OutlineArchive:
        """The plans that a small GA meets. None of them need be feasible.

        Args:
            settings: Of the search that this one is a part of. It takes their kind and their seed,
                and has a local search if that one does.
            budget: The most assignments.
            rule: May end it early.
            share_of_work: As for `evolve`.
        """
        from throughrun_moo.search.evolution.run import evolve  # pymoo is slow to load

        allowance = Allowance(budget, rule, persistence=1, different=self._exact.outlines)
        archive = archive_for(self._evaluator, self._space, allowance, settings.kind)
        if archive.exhausted:  # not even the least trains fit the track
            return archive

        def rescue(random: Generator) -> Ints:
            seek_feasible(archive, random)
            if not archive.has_feasible:
                raise NoFeasiblePlanError
            return archive.best()

        evolution = replace(_SMALL_GA, local_search=parameters_for(settings).local_search)
        small = SearchSettings(seed=settings.seed, evolution=evolution)
        with suppress(NoFeasiblePlanError):  # extra services may yet make a plan feasible
            evolve(
                archive,
                small,
                parameters_for(small),
                rescue,
                FamilySearch(archive),
                archive.enter_baseline,
                share_of_work,
            )
        return archive

    def note(self, rows: Ints, *, is_proven: bool) -> None:
        """Take the best or the front that a search met. Without a proof, it replaces no other."""
        if is_proven or self._best is None:
            self._best = rows
            self._is_proven = is_proven

    def note_best_in(self, archive: OutlineArchive, kind: Kind) -> None:
        """As `note`, for an archive that may hold other plans too."""
        extra_trains = Plans.of(archive.rows).frequencies[:, self._space.ranges.permanent :]
        entries = archive.answer(kind, among=extra_trains.sum(axis=1) == 0)
        self.note(archive.rows[entries], is_proven=False)

    def best(self, kind: Kind, rule: StopRule) -> Independent:
        """Proven where that is quick. Otherwise what was noted, or the best of a brief search."""
        if not self._is_proven and self._exact.reach == "quick" and not rule.is_late:
            self.note(self._exact.run(kind, to_the_end()).rows, is_proven=True)
        if self._best is None:
            self._search_briefly()
        assert self._best is not None
        if len(self._best):
            return Independent(self._best, self._is_proven)
        refusal = proven_refusal(self._evaluator, self._space.ranges)
        return Independent(self._best, self._is_proven or refusal is not None)

    def _search_briefly(self) -> None:
        affordable = _BRIEF_WORK // self._evaluator.scorer.assigner.screening_work
        budget = int(np.clip(affordable, *_BRIEF_EVALUATIONS))
        archive = self.search(SearchSettings(), budget, to_the_end())
        self.note_best_in(archive, "weighted")
