"""The plans without extra services. A search starts from them, and is compared with them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.types import Ints, Progress
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.search.archive import PatternArchive
from throughrun_moo.models.network.search.exact import ExactSearch
from throughrun_moo.models.network.search.family_search import FamilySearch, seek_feasible
from throughrun_moo.models.network.search.ranges import Ranges
from throughrun_moo.models.network.search.refusals import proven_refusal
from throughrun_moo.models.network.search.space import NetworkSpace
from throughrun_moo.models.solver import Independent, Kind
from throughrun_moo.scoring.ranking import non_dominated
from throughrun_moo.search.evolution.archive import Allowance
from throughrun_moo.search.evolution.settings import settings_for
from throughrun_moo.search.settings import DEFAULT_SEED, Evolution
from throughrun_moo.search.stopping import NEVER, Deadline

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

    def archive(self, budget: int, kind: Kind, deadline: Deadline) -> PatternArchive:
        """An empty one, for `search`."""
        allowance = Allowance(budget, deadline, persistence=1, different=self._exact.patterns)
        return PatternArchive(self._evaluator, self._space, allowance, kind)

    def search(
        self, archive: PatternArchive, seed: int, local_search: bool, progress: Progress | None
    ) -> bool:
        """Fill an archive by a small GA. False if Ctrl-C cut that short."""
        from throughrun_moo.search.evolution.run import evolve  # pymoo is slow to load

        def rescue(random: Generator) -> Ints:
            seek_feasible(archive, random)
            if not archive.has_feasible:
                raise NoFeasiblePlanError
            return archive.best()

        if archive.exhausted:  # not even the least trains fit the track
            return True
        settings = settings_for("ga", replace(_SMALL_GA, local_search=local_search))
        search = FamilySearch(archive)
        with suppress(NoFeasiblePlanError):  # extra services may yet make a plan feasible
            start = archive.enter_baseline
            found = evolve(archive, "ga", settings, seed, rescue, search, progress, start)
            return found.stop != "interrupt"
        return True

    def note(self, rows: Ints, *, is_proven: bool) -> None:
        """Take the best or the front that a search met. Without a proof, it replaces no other."""
        if is_proven or self._best is None:
            self._best = rows
            self._is_proven = is_proven

    def note_best_in(self, archive: PatternArchive, kind: Kind) -> None:
        """As `note`, for an archive that may hold other plans too."""
        is_own = self._space.contains(archive.rows)
        if kind == "weighted":
            entries = archive.best(is_own)
        else:
            entries = np.flatnonzero(is_own & archive.feasible)
            entries = entries[non_dominated(archive.objectives[entries])]
        self.note(archive.rows[entries], is_proven=False)

    def best(self, kind: Kind, deadline: Deadline) -> Independent:
        """Proven where that is quick. Otherwise what was noted, or the best of a brief search."""
        if not self._is_proven and self._exact.reach == "quick" and not deadline.has_passed:
            self.note(self._exact.run(kind).rows, is_proven=True)
        if self._best is None:
            self._search_briefly()
        assert self._best is not None
        if len(self._best):
            return Independent(self._best, self._is_proven)
        refusal = proven_refusal(self._evaluator, self._space.ranges)
        return Independent(self._best, self._is_proven or refusal is not None)

    def _search_briefly(self) -> None:
        affordable = _BRIEF_WORK // self._evaluator.scorer.assigner.work
        archive = self.archive(int(np.clip(affordable, *_BRIEF_EVALUATIONS)), "weighted", NEVER)
        if not self.search(archive, DEFAULT_SEED, True, None):
            raise KeyboardInterrupt
        self.note_best_in(archive, "weighted")
