"""The plans of a few changes that were scored, and their rank."""

from collections.abc import Mapping

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.improver import GAINS, RANKED_BY
from throughrun_moo.models.network.changes.room import LIMITS
from throughrun_moo.models.network.changes.space import ChangeSpace
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.scoring import overload_hours
from throughrun_moo.scoring.evaluator import Scored
from throughrun_moo.scoring.ranking import Ranking, levels
from throughrun_moo.scoring.spread import required_loads
from throughrun_moo.search.evolution.archive import UNSCORED, Allowance, Archive

_OVERLOAD_WEIGHT = 1_000  # in the one score that the GA needs, against an hour of journeys
_STRANDED_WEIGHT = 1_000_000  # the same, for a share of the trips against one of their hours
_LENIENT_WEIGHT = 3  # the same, for finding plans that a small move may relieve


class ChangeArchive(Archive):
    """A plan is feasible if it keeps the limits of its `Room`. Only such a plan is assigned.

    Under crowding a new plan is only screened, and `settle` gives it its true figures.

    Args:
        evaluator: Scores the plans.
        space: Holds them. A wider one may take its place, as may another allowance.
    """

    evaluator: NetworkEvaluator
    space: ChangeSpace

    def __init__(self, evaluator: NetworkEvaluator, space: ChangeSpace) -> None:
        journey_h = evaluator.baseline_journey_h
        scales = {
            "stranded_trips": evaluator.trip_counts["kept"],
            "overload_h": journey_h,
            "aim": 1 if evaluator.scenario.least_cost else journey_h,
        }
        weights = dict.fromkeys([*RANKED_BY, "max_load_factor"], 0.0)
        weights |= {"stranded_trips": _STRANDED_WEIGHT, "overload_h": _OVERLOAD_WEIGHT, "aim": 1}
        ranking = Ranking(weights, lambda key: scales.get(key, 0))
        super().__init__(evaluator, space, Allowance(0), ranking, LIMITS)
        self.screens = evaluator.scenario.feels_crowding
        """Whether new plans are screened."""
        self._settled: set[int] = set()

    def figure(self, key: str, entries: Ints) -> Floats:
        """One of `RANKED_BY`, or the highest load."""
        return self.objectives[:, self.ranking.keys.index(key)].take(entries)

    def within(self, most: Mapping[str, float]) -> Ints:
        """The feasible entries that have at most so much of some figures."""
        columns = self.objectives[:, self.ranking.columns(most)]
        is_within = (columns <= np.array(list(most.values())) + TOLERANCE).all(axis=1)
        return np.flatnonzero(self.feasible & is_within)

    def ranked(self, entries: Ints) -> Ints:
        """Some entries, best first."""
        ranks = levels(self.objectives[entries][:, self.ranking.columns(RANKED_BY)])
        return entries[np.lexsort([*self.rows[entries].T[::-1], *ranks.T[::-1]])]

    def ranked_leniently(self, entries: Ints) -> Ints:
        """The same, where a slight overload counts for little."""
        factors = self.ranking.factors.copy()
        factors[self.ranking.columns(["overload_h"])] *= _LENIENT_WEIGHT / _OVERLOAD_WEIGHT
        return entries[np.argsort(self.objectives[entries] @ factors, kind="stable")]

    def beating(self, entry: int, rows: Ints) -> Ints:
        """Those of some plans that would rank before an entry, whatever limits they break."""
        objectives = np.vstack(
            [self.objectives[[entry]], self._objectives_of(rows, screened=False)]
        )
        own, *others = levels(objectives[:, self.ranking.columns(GAINS)]).tolist()
        return rows.compress([other < own for other in others], axis=0)

    def overload_of(self, row: Ints) -> float:
        """That of one plan, whatever limits it breaks."""
        (objectives,) = self._objectives_of(row[None], screened=False)
        return float(objectives[self.ranking.keys.index("overload_h")])

    def screened(self, entries: Ints) -> Ints:
        """Those of some entries whose figures are not yet the ones that would be reported."""
        is_open = [self.screens and entry not in self._settled for entry in entries.tolist()]
        return entries.compress(is_open)

    def settle(self, entries: Ints) -> None:
        """Give some feasible entries their true figures."""
        if len(entries := self.screened(entries)):
            objectives = self._objectives_of(self.rows[entries], screened=False)
            self._revise(entries, Scored(objectives, self.excess[entries]))
            self._settled.update(entries.tolist())

    def enter_settled(self, rows: Ints) -> Ints:
        """As `enter` past the budget, with no screen. The plans must be feasible."""
        first_new = self.count
        screens, self.screens = self.screens, False
        try:
            entries = self.enter(rows, past_budget=True)
        finally:
            self.screens = screens
            self._settled.update(range(first_new, self.count) if screens else ())
        self.settle(entries[entries != UNSCORED])
        return entries

    def absorb(self, other: "ChangeArchive") -> None:
        """Take over, in their order, the plans that it lacks of an archive with fewer targets."""
        if not other.count:
            return
        rows = self.space.room.targets.adopted(other.space.room.targets, other.rows)
        new = np.flatnonzero(self.is_new(rows))
        if len(new):
            is_settled = np.isin(new, list(other._settled))
            self._settled.update((self.count + np.flatnonzero(is_settled)).tolist())
            self._keep(rows[new], Scored(other.objectives[new], other.excess[new]))

    def _score(self, rows: Ints) -> None:
        excess = self.space.room.excess(rows)
        fits = excess.max(axis=1) <= 0
        objectives = np.ones((len(rows), len(self.ranking.keys)))
        if fits.any():
            objectives[fits] = self._objectives_of(rows[fits], screened=self.screens)
        self._keep(rows, Scored(objectives, excess))

    def _objectives_of(self, rows: Ints, *, screened: bool) -> Floats:
        evaluator = self.evaluator
        scenario = evaluator.scenario
        targets = self.space.room.targets
        plans = targets.plans(rows)
        assigner = evaluator.scorer.assigner
        flows, leg_loads = assigner.flows_and_loads(targets.table, plans, screened=screened)
        scores = evaluator.scorer.figures(targets.table, plans, flows)
        aim = scores.journey_h
        if scenario.least_cost:
            aim = evaluator.ranking.score(evaluator.ranking.figures(scores))
        own = {
            "overload_h": overload_hours(scenario, targets.table, plans, scores, leg_loads),
            "aim": aim,
            "changes": targets.counts(rows),
            "max_load_factor": required_loads(scores.by_value, scenario.demand.excused).max(axis=0),
        }
        keys = self.ranking.keys
        return np.column_stack([own[key] if key in own else getattr(scores, key) for key in keys])
