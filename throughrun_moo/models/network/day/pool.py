"""Every pattern that the search of a day has scored, as options that are found by their routes."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.chooser import MOST_TRIED, FormationChooser, aim_of
from throughrun_moo.models.network.search.ranges import Ranges
from throughrun_moo.models.network.search.space import NetworkSpace
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.search.day.options import Options, joined

RouteSet = tuple[int, ...]
"""The numbers of some extra routes, in order."""

INFEASIBLE = 1e6
"""An option that breaks a limit costs this much more, and as much again for an excess of 100%."""
_TIGHTENING_ROUNDS = 2


class PeriodScorer:
    """Turns the patterns of one period into options.

    Args:
        day: The evaluator of the day.
        number: Of the period.
        ranges: Of its plans.
        same_formations: Whether the day may need formations that are not the best for this period.
        most_tried: As for `FormationChooser`.
    """

    def __init__(
        self,
        day: DayEvaluator[NetworkEvaluator],
        number: int,
        ranges: Ranges,
        same_formations: bool,
        most_tried: int = MOST_TRIED,
    ) -> None:
        self.evaluator = evaluator = day.evaluators[number]
        self.space = NetworkSpace(ranges)
        self._number = number
        factors = day.factors(number)
        self._factors = np.array(list(factors.values()))
        self._summed = evaluator.weighted_score.columns(day.summed_keys)
        self._peaks = evaluator.weighted_score.columns(day.peak_keys)
        self._excused = evaluator.scenario.demand.excused
        aims = np.array([aim_of(factors), aim_of({"fleet_cars": 1})], dtype=float)
        if same_formations or self._excused:
            aims = aims[:0]
        self._chooser = FormationChooser(evaluator, ranges, aims, most_tried)
        self._seen: set[bytes] = set()

    @property
    def assignments(self) -> int:
        """How many `explore` has made."""
        return len(self._seen)

    def explore(self, rows: Ints, promising_share: float = 1) -> list[Options]:
        """The options of the patterns that are new, and of those that `tightened` makes of them.

        Args:
            rows: Patterns that fit the track.
            promising_share: Only so many of the cheapest are tightened.
        """
        found = []
        for _ in range(1 + _TIGHTENING_ROUNDS):
            fresh = {key: n for n, key in enumerate(self.space.keys(rows)) if key not in self._seen}
            if not fresh:
                break
            options, owners, excess = self.score(rows[list(fresh.values())])
            self._seen.update(fresh)
            found.append(options)
            costs = options.costs - _penalties(excess)
            order = np.argsort(costs, kind="stable")
            cheapest = np.sort(np.unique(owners[order], return_index=True)[1])
            promising = order[cheapest[: 1 + int(promising_share * len(cheapest))]]
            rows = self.space.tightened(options.rows[promising], excess[promising])
        return found

    def score(self, patterns: Ints) -> tuple[Options, Ints, Floats]:
        """The options of some patterns, the position of each one's pattern, and its excesses."""
        rows, owners, (objectives, excess), by_value = self._chooser.plans(patterns)
        plans = Plans.of(rows)
        penalties = _penalties(excess)
        limit = self.evaluator.scenario.operation.max_load_factor + TOLERANCE
        missed = (by_value.max(axis=1) > limit) & (penalties == 0)
        options = Options(
            periods=np.full(len(rows), self._number),
            rows=rows,
            costs=objectives.take(self._summed, axis=1) @ self._factors + penalties,
            peaks=objectives[:, self._peaks].astype(np.int64),
            routes=plans.routes[:, self.space.ranges.lines :],
            cars=plans.cars,
            missed=missed[: len(missed) if self._excused else 0].T,
        )
        return options, owners, excess


class Pool:
    """Options of all periods, by the extra routes that they run.

    Args:
        same_formations: As for `Options.reduced`.
    """

    def __init__(self, same_formations: bool) -> None:
        self._same_formations = same_formations
        self._by_routes: dict[RouteSet, list[Options]] = defaultdict(list)

    def add(self, parts: Sequence[Options]) -> None:
        """Keep those that a best day may need."""
        if not parts:
            return
        options = joined(parts).reduced(self._same_formations)
        positions = defaultdict(list)
        for position, routes in enumerate(options.routes.tolist()):
            positions[route_set(routes)].append(position)
        for key, own in positions.items():
            self._by_routes[key].append(options.take(np.array(own)))

    def within(self, routes: RouteSet) -> Options | None:
        """All that run no other extra routes than these, if there are any."""
        subsets = (one for size in range(len(routes) + 1) for one in combinations(routes, size))
        piles = [self._by_routes[one] for one in subsets if one in self._by_routes]
        for pile in piles:
            if len(pile) > 1:
                pile[:] = [joined(pile).reduced(self._same_formations)]
        return joined(pile[0] for pile in piles) if piles else None


def route_set(routes: Iterable[int]) -> RouteSet:
    """The different ones of some routes that run."""
    return tuple(sorted(set(routes) - {NO_ROUTE}))


def _penalties(excess: Floats) -> Floats:
    total = np.maximum(excess, 0).sum(axis=1)
    return np.where(total > 0, INFEASIBLE * (1 + total), 0)
