"""The best frequencies and formations for each period, on a given set of routes."""

import math
from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.day.pool import PeriodScorer, Pool, RouteSet
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.moves import Moves
from throughrun_moo.search.day.assembly import Assembler, DayChoice, DayRules
from throughrun_moo.search.day.options import Options, joined

_PROMISING_SHARE = 0.3
_PEAK_PERIODS = 3


class Tuner:
    """Moves from the plan that the best day has in each period, and assembles the day again.

    Args:
        scorers: One for each period.
        rules: Of their day.
    """

    def __init__(self, scorers: Sequence[PeriodScorer], rules: DayRules) -> None:
        self.scorers = scorers
        self.pool = Pool(rules.same_formations)
        self.rules = rules
        self._assembler = Assembler(rules, most_splits=0)
        self._left: set[tuple[int, bytes, RouteSet, bool]] = set()  # the plans moved from
        # Moves take a moment to lay out, and differ only by what fixed lines keep.
        alike = {tuple(one.evaluator.fixed.items()): one.space for one in scorers}
        self.moves: list[Moves] = [
            alike[tuple(one.evaluator.fixed.items())].moves for one in scorers
        ]

    @property
    def assignments(self) -> int:
        """Of all periods."""
        return sum(scorer.assignments for scorer in self.scorers)

    def enter(self, rows: Sequence[Ints], promising_share: float = 1) -> None:
        """Score some patterns for each period, once they fit its track."""
        found = []
        for scorer, own in zip(self.scorers, rows, strict=True):
            found += scorer.explore(scorer.space.ranges.fit(own), promising_share)
        self.pool.add(found)

    def day(self, routes: RouteSet, spans: int | None = None) -> DayChoice | None:
        """The best that is known on some routes. Its plans may break limits."""
        options = self.pool.within(routes)
        return options and self._assembler.best(options, spans)

    def guide(self, routes: RouteSet) -> DayChoice:
        """The best if only the fleet tied the periods together. Own services always give one."""
        options = self.pool.within(routes)
        day = options and self._assembler.loosest(options)
        assert day is not None
        return day

    def cost(self, routes: RouteSet) -> float:
        """That of the best `day`, if there is one."""
        day = self.day(routes)
        return day.cost if day else math.inf

    def step(self, routes: RouteSet, spans: int | None = None, *, narrow: bool) -> bool:
        """One round of moves in every period. False if all of them had been tried.

        Args:
            routes: The only extra ones to run.
            spans: As for `day`.
            narrow: Whether to make only narrow moves, except in the periods that set the fleet.
        """
        guide = self.guide(routes)
        day = self.day(routes, spans) or guide
        parents = day.options
        if not narrow:
            parents = joined([parents, guide.options, self._at_other_caps(routes, guide)])
        before = self.assignments
        rows = []
        peaks = np.lexsort([day.options.costs, day.options.fleets])[-_PEAK_PERIODS:]
        for period, moves in enumerate(self.moves):
            is_narrow = narrow and period not in peaks
            own = self._not_left(period, parents.rows[parents.periods == period], routes, is_narrow)
            moved = moves.on_routes(own, routes, narrow=is_narrow) if len(own) else own
            rows.append(np.vstack([moved, day.options.rows]))  # another period's plan may suit
        self.enter(rows, _PROMISING_SHARE)
        return self.assignments > before

    def _not_left(self, period: int, rows: Ints, routes: RouteSet, narrow: bool) -> Ints:
        """The patterns that no such moves have been made from, which now count as left."""
        keys = [(period, key, routes, narrow) for key in self.scorers[period].space.keys(rows)]
        fresh = {key: n for n, key in enumerate(keys) if key not in self._left}
        self._left.update(fresh)
        return rows[list(fresh.values())]

    def _at_other_caps(self, routes: RouteSet, day: DayChoice) -> Options:
        """Each period's cheapest plan with fewer cars than the day has, and with any number."""
        options = self.pool.within(routes)
        assert options is not None
        options = options.take(np.argsort(options.costs, kind="stable"))
        fewer = options.take(options.fleets < day.options.fleets.max())
        return joined(
            one.take(np.unique(one.periods, return_index=True)[1]) for one in (options, fewer)
        )


def transplanted(donors: Ints, origin: Ints, row: Ints) -> Ints:
    """Patterns for one period, on the routes that some plans of another period have.

    Each donor gives two: itself at the period's scale, and the period's plan changed as it was.

    Args:
        donors: Rows of the other period.
        origin: The other period's row in a day, from which the donors were made.
        row: This period's row in that day.
    """
    scale = Plans.of(row[None]).frequencies.sum() / Plans.of(origin[None]).frequencies.sum()
    routes, frequencies, _ = Plans.of(donors)

    def trains_in(other: Ints) -> Ints:
        """(donor, service): on the donors' routes."""
        own = Plans.of(other[None])
        return np.asarray(((routes[..., None] == own.routes) * own.frequencies).sum(axis=2))

    scaled = donors.copy()
    Plans.of(scaled).frequencies[:] = np.rint(scale * frequencies)
    changed = donors.copy()
    change = np.rint(scale * (frequencies - trains_in(origin)))
    Plans.of(changed).frequencies[:] = trains_in(row) + change
    return np.vstack([scaled, changed])
