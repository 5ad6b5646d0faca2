"""The best plan for each period on a set of routes, from a pool of all that was scored."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, combinations

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.chooser import MOST_TRIED, FormationChooser, aim_of
from throughrun_moo.models.network.space.moves import Moves
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.models.network.space.space import NetworkSpace
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.search.day.assembly import Assembler, DayChoice, DayRules
from throughrun_moo.search.day.options import Options, joined
from throughrun_moo.search.stopping import StopRule, plans_at_once

RouteSet = tuple[int, ...]
"""The numbers of some extra routes, in order."""

INFEASIBLE = 1e6
"""An option that breaks a limit costs this much more, and as much again for an excess of 100%."""
_TIGHTENING_ROUNDS = 2
_PROMISING_SHARE = 0.3
_PEAK_PERIODS = 3


class PeriodScorer:
    """Turns the outlines of one period into options.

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
        self._summed = evaluator.ranking.columns(day.summed_keys)
        self._peaks = evaluator.ranking.columns(day.peak_keys)
        self._excused = evaluator.scenario.demand.excused
        aims = np.array([aim_of(factors), aim_of({"fleet_cars": 1})], dtype=float)
        if same_formations or self._excused:
            aims = aims[:0]
        self._chooser = FormationChooser(evaluator, ranges, aims, most_tried)
        self._seen: set[bytes] = set()
        self._settled: set[bytes] = set()

    @property
    def assignments(self) -> int:
        """How many `explore` has made."""
        return len(self._seen)

    def explore(self, rows: Ints, promising_share: float, rule: StopRule) -> list[Options]:
        """The options of the outlines that are new, and of those that `tightened` makes of them.

        Args:
            rows: Outlines that fit the track.
            promising_share: Only so many of the cheapest are tightened.
            rule: Once it stops, the rest are left. The first few never are.
        """
        found = []
        for _ in range(1 + _TIGHTENING_ROUNDS):
            fresh = {key: n for n, key in enumerate(self.space.keys(rows)) if key not in self._seen}
            if not fresh:
                break
            options, owners, excess = self._score_in_time(rows[list(fresh.values())], rule)
            self._seen.update(list(fresh)[: owners[-1] + 1])
            found.append(options)
            costs = options.costs - _penalties(excess)
            order = np.argsort(costs, kind="stable")
            _, firsts = np.unique(owners[order], return_index=True)
            cheapest_of_each = order[np.sort(firsts)]
            promising = cheapest_of_each[: 1 + int(promising_share * len(firsts))]
            rows = self.space.tightened(options.rows[promising], excess[promising])
        return found

    def _score_in_time(self, outlines: Ints, rule: StopRule) -> tuple[Options, Ints, Floats]:
        """As `score`, for as many of the first as there is time for."""
        parts = []
        done = 0
        while done < len(outlines) and not (done and rule.must_stop()):
            most = plans_at_once(self.evaluator.scorer.assigner.screening_work, rule.seconds_left)
            options, owners, excess = self.score(outlines[done : done + most], screened=True)
            parts.append((options, done + owners, excess))
            done += most
        all_options, all_owners, all_excess = zip(*parts, strict=True)
        return joined(all_options), np.concatenate(all_owners), np.concatenate(all_excess)

    def settle(self, row: Ints) -> Options | None:
        """The true option of a plan that `explore` gave, if that was only screened till now."""
        if not self.space.ranges.outlines_have_cars or row.tobytes() in self._settled:
            return None
        self._settled.add(row.tobytes())
        return self.score(row[None])[0]

    def score(self, outlines: Ints, *, screened: bool = False) -> tuple[Options, Ints, Floats]:
        """The options of some outlines, the position of each one's outline, and its excesses."""
        chosen = self._chooser.plans(outlines, screened=screened)
        rows, owners, (objectives, excess), by_value = chosen
        plans = Plans.of(rows)
        penalties = _penalties(excess)
        limit = self.evaluator.scenario.operation.max_load_factor + TOLERANCE
        missed = (by_value.max(axis=1) > limit) & (penalties == 0)
        options = Options(
            periods=np.full(len(rows), self._number),
            rows=rows,
            costs=objectives.take(self._summed, axis=1) @ self._factors + penalties,
            peaks=objectives[:, self._peaks].astype(np.int64),
            routes=plans.routes[:, self.space.ranges.permanent :],
            cars=plans.cars,
            missed=missed[: len(missed) if self._excused else 0].T,
        )
        return options, owners, excess


class Pool:
    """Options of all periods, by the extra routes that they run.

    Args:
        same_formations: As for `Options.reduced`.
        may_revise: Whether to keep even the options that others beat, for `revise`.
    """

    def __init__(self, same_formations: bool, *, may_revise: bool = False) -> None:
        self._same_formations = same_formations
        self._may_revise = may_revise
        self._unreduced: dict[RouteSet, list[Options]] = defaultdict(list)
        self._by_routes: dict[RouteSet, list[Options]] = defaultdict(list)

    def add(self, parts: Sequence[Options]) -> None:
        """Keep those that a best day may need."""
        if not parts:
            return
        options = joined(parts)
        for routes, own in _by_routes(options.reduced(self._same_formations)):
            self._by_routes[routes].append(own)
        for routes, own in _by_routes(options) if self._may_revise else ():
            self._unreduced[routes].append(own)

    def revise(self, options: Options) -> None:
        """Put some options in the place of those that have their periods and their rows."""
        for routes, own in _by_routes(options):
            known = joined(self._unreduced[routes])
            is_outdated = np.zeros(len(known.rows), dtype=bool)
            for period, row in zip(own.periods, own.rows, strict=True):
                is_outdated |= (known.periods == period) & (known.rows == row).all(axis=1)
            revised = joined([known.take(~is_outdated), own])
            self._unreduced[routes] = [revised]
            self._by_routes[routes] = [revised.reduced(self._same_formations)]

    def within(self, routes: RouteSet) -> Options | None:
        """All that run no other extra routes than these, if there are any."""
        sizes = range(len(routes) + 1)
        subsets = chain.from_iterable(combinations(routes, size) for size in sizes)
        piles = [self._by_routes[one] for one in subsets if one in self._by_routes]
        for pile in piles:
            if len(pile) > 1:
                pile[:] = [joined(pile).reduced(self._same_formations)]
        return joined(pile[0] for pile in piles) if piles else None


def route_set(routes: Iterable[int]) -> RouteSet:
    """The different ones of some routes that run."""
    return tuple(sorted(set(routes) - {NO_ROUTE}))


def _by_routes(options: Options) -> Iterator[tuple[RouteSet, Options]]:
    positions = defaultdict(list)
    for position, routes in enumerate(options.routes.tolist()):
        positions[route_set(routes)].append(position)
    return ((routes, options.take(np.array(own))) for routes, own in positions.items())


def _penalties(excess: Floats) -> Floats:
    total = np.maximum(excess, 0).sum(axis=1)
    return np.where(total > 0, INFEASIBLE * (1 + total), 0)


class Tuner:
    """Moves from the plan that the best day has in each period, and assembles the day again.

    Args:
        scorers: One for each period.
        rules: Of their day.
        rule: Where its time is short, the periods share what is left.
    """

    def __init__(self, scorers: Sequence[PeriodScorer], rules: DayRules, rule: StopRule) -> None:
        self.scorers = scorers
        self.pool = Pool(
            rules.same_formations, may_revise=scorers[0].space.ranges.outlines_have_cars
        )
        self.rules = rules
        self._rule = rule
        self.is_held_back = False
        """Whether some period has had no time for all its outlines."""
        self._assembler = Assembler(rules, most_splits=0)
        self._left: set[tuple[int, bytes, RouteSet, bool]] = set()  # the plans moved from
        # Moves take a moment to lay out, and differ only by what fixed lines keep.
        fixed = [tuple(scorer.evaluator.fixed.items()) for scorer in scorers]
        spaces = {key: scorer.space for key, scorer in zip(fixed, scorers, strict=True)}
        self.moves: list[Moves] = [spaces[key].moves for key in fixed]

    @property
    def assignments(self) -> int:
        """Of all periods."""
        return sum(scorer.assignments for scorer in self.scorers)

    def enter(self, rows: Sequence[Ints], promising_share: float = 1) -> None:
        """Score some outlines for each period, once they fit its track."""
        found = []
        for number, (scorer, own) in enumerate(zip(self.scorers, rows, strict=True)):
            rule = self._rule.share(1 / (len(self.scorers) - number))
            found += scorer.explore(scorer.space.ranges.fit(own), promising_share, rule)
            self.is_held_back |= rule.timed_out
        self.pool.add(found)

    def day(self, routes: RouteSet, spans: int | None = None) -> DayChoice | None:
        """The best that is known on some routes. Its plans may break limits."""
        options = self.pool.within(routes)
        return self._assembler.best(options, spans) if options else None

    def settled(self, best_day: Callable[[], DayChoice | None]) -> DayChoice | None:
        """What a function makes of the pool, once no plan of that is merely screened."""
        while day := best_day():
            plans = zip(day.options.periods, day.options.rows, strict=True)
            found = (self.scorers[period].settle(row) for period, row in plans)
            if not (revised := [options for options in found if options is not None]):
                break
            self.pool.revise(joined(revised))
        return day

    def guide(self, routes: RouteSet) -> DayChoice:
        """The best if only the fleet tied the periods together. Own services always give one."""
        options = self.pool.within(routes)
        day = self._assembler.loosest(options) if options else None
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
        """The outlines that no such moves have been made from, which now count as left."""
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
    """Outlines for one period, on the routes that some plans of another period have.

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
