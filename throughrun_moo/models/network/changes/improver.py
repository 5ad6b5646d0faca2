"""The improver of the network model: exact search where that is quick, and else the GA."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress

import numpy as np

from throughrun_moo.domain.errors import (
    NoFeasiblePlanError,
    argument,
    for_reader,
    listing,
    option_for,
    plural,
)
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.operation import FLEET_NOUNS
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.improver import GAINS, Fleet, Improver, RankedPlan
from throughrun_moo.models.network.candidates import Candidates, other_routes
from throughrun_moo.models.network.changes.archive import ChangeArchive
from throughrun_moo.models.network.changes.listing import Listing
from throughrun_moo.models.network.changes.local_search import ChangeSearch, leaders
from throughrun_moo.models.network.changes.room import Room
from throughrun_moo.models.network.changes.space import ChangeSpace
from throughrun_moo.models.network.changes.targets import ChangeSets, Targets
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.route_table import RouteTable
from throughrun_moo.search.evolution.archive import Allowance
from throughrun_moo.search.evolution.parameters import parameters_for
from throughrun_moo.search.settings import SearchSettings
from throughrun_moo.search.stopping import StopRule, plans_at_once

# In the units of `Assigner.work`. Size decides and not the clock, so that runs repeat.
_QUICK_WORK = 400_000_000  # to prove a rung: about ten seconds of one core
_WORK_OF_A_ROW = 500  # to score and keep a plan, besides its assignment
_MOST_LISTED = 1_200_000
_SEARCH_WORK = 1_500_000_000
_EVALUATIONS = (3_000, 25_000)  # the least and the most of one GA
_GENERATIONS = 25
_SETTLING_WORK = 40_000_000  # for the plans whose screens come nearest, on each of two lists
_SETTLED = (20, 200)  # the least and the most of those


class NetworkImprover(Improver):
    """All searches share one archive, so each starts from the plans of those before it."""

    def __init__(
        self,
        evaluator: NetworkEvaluator,
        changes: int,
        caps: Fleet,
        candidates: Candidates,
        before: Room | None = None,
    ) -> None:
        self._evaluator = evaluator
        self._assigner = evaluator.scorer.assigner
        self._caps = caps
        self._before = before
        self.has_every_route = candidates.is_whole
        self._use_routes(evaluator.given_baseline[0].routes, candidates.routes, changes)
        self._archive.enter_settled(self.room.keeping(self.targets.unchanged()))
        self.is_proven = self.has_every_route
        self._rival: Floats | None = None
        """The `GAINS` of a plan that it does not hold, and that its own must beat."""

    def _use_routes(self, known: Sequence[Route], more: Sequence[Route], changes: int) -> None:
        """Start an empty archive, on the known routes and on those of some more that may run."""
        evaluator = self._evaluator
        scenario = evaluator.scenario
        today, baseline = evaluator.given_baseline
        new = [route for route in other_routes(more, known) if not scenario.locks.bars(route)]
        table = RouteTable(scenario, [*known, *new])
        limits = evaluator.limits_on(table)
        section_max = np.maximum(table.section_max, limits.section_trains(baseline)[0])
        section_max[list(scenario.closures.sections)] = 0
        locked = np.array(list(map(scenario.locks.keeps, today.routes)))
        self.targets = Targets(table, baseline, locked, section_max, changes)
        self.room = Room(self.targets, limits, self._caps, self._before)
        self._archive = ChangeArchive(evaluator, ChangeSpace(self.room, changes))

    def _add_routes(self, routes: Sequence[Route]) -> None:
        """Go on with more routes. Rows change, and each plan keeps its entry."""
        old = self._archive
        known = self.targets.table.routes
        if other_routes(routes, known):
            self._use_routes(known, routes, self.targets.width)
            self._archive.space = ChangeSpace(self.room, old.space.most)
            self._archive.allowance = old.allowance
            self._archive.absorb(old)
            for listing_name in ("_listing", "_of_services"):
                vars(self).pop(listing_name, None)

    @property
    def evaluations(self) -> int:
        return int(self._archive.feasible.sum())

    @property
    def baseline_may_stay(self) -> bool:
        return len(self.room.keeping(self.targets.unchanged())) > 0

    @cached_property
    def baseline_overload_h(self) -> float:
        return self._archive.overload_of(self.targets.unchanged()[0])

    @cached_property
    def leaders(self) -> Ints:
        """Once it has searched: the rows of its best plans, from each rung in turn."""
        archive = self._archive
        by_rung = [archive.within({"changes": most}) for most in range(self.targets.width + 1)]
        lists = [leaders(archive, archive.ranked(entries)) for entries in by_rung[::-1]]
        places = np.concatenate([np.arange(len(one)) for one in lists])
        return np.asarray(archive.rows[np.concatenate(lists)[places.argsort(kind="stable")]])

    def best_gains(self) -> Floats | None:
        """The `GAINS` of the best plan that it knows, if it knows one."""
        archive = self._archive
        best = archive.ranked(archive.within({}))[:1]
        known = archive.objectives[best][:, archive.ranking.columns(GAINS)].tolist()
        known += [] if self._rival is None else [self._rival.tolist()]
        return np.array(min(known)) if known else None

    def search(self, changes: int, settings: SearchSettings, rule: StopRule) -> bool:
        archive = self._archive
        archive.space = ChangeSpace(self.room, changes)
        archive.allowance = Allowance(0, rule, at_once=plans_at_once(self._assigner.work))
        with rule.keeping_best(lambda: archive.has_feasible):
            was_proven, self.is_proven = self.is_proven, False
            self.is_proven = was_proven and self._enumerate(changes, settings, rule)
            if not self.is_proven and self.targets.none:
                self._evolve(changes, settings, rule)
        return self.is_proven

    def leading(self, count: int, most: Mapping[str, float]) -> list[RankedPlan]:
        archive = self._archive
        while True:
            entries = archive.ranked(archive.within(most))
            if archive.allowance.rule.is_cut_short and len(settled := self._settled(entries)):
                entries = settled
            if not len(archive.screened(entries[:count])):
                return list(map(self._ranked_plan, entries[:count].tolist()))
            archive.settle(entries[: count + _SETTLED[0]])

    def binding_caps(self, plan: RankedPlan) -> list[str]:
        rows = self._with_more(self._archive.rows[plan.number])
        misfits, *over_caps = self.room.excess(rows).T
        rows = rows[(misfits == 0) & (np.max(over_caps, axis=0) > 0)]
        better = self._archive.beating(plan.number, rows) if len(rows) else rows
        most = self.room.fleet(better).max(axis=0, initial=0)
        return list(compress(Fleet._fields, most > self.room.caps))

    def refusal(self) -> NoFeasiblePlanError:
        room = self.room
        scenario = self._evaluator.scenario
        changes = self.targets.width
        scope = f"{scenario.place}: no plan with at most {plural(changes, 'change')}"
        names = listing(self.targets.table.routes[place].name for place in room.must_change)
        if (needed := len(room.must_change)) > changes:
            return NoFeasiblePlanError(
                f"{scope} keeps the rules on frequencies, since {names} must all change. Give "
                f"{argument('changes', needed)} or more, or lock some of them."
            )
        nearest = self._of_services.nearest(changes)[None]
        if room.excess(nearest)[0, 0]:
            return NoFeasiblePlanError(
                f"{scope} was found in which {names} can keep the rules on frequencies, and the "
                f"limits on track and stations. Raise {argument('changes')}, or lock some of them."
            )
        columns = Fleet._fields, room.caps, room.fleet(nearest)[0]
        bounds = (self._listing or self._of_services).least_fleet(changes)
        over = [one for one in zip(*columns, bounds, strict=True) if one[2] > one[1]]
        is_least = self._listing is not None and all(need == bound for *_, need, bound in over)
        caps = " and ".join(plural(cap, FLEET_NOUNS[key]) for key, cap, *_ in over)
        least = " with ".join(_cap_words(key, int(need)) for key, _, need, _ in over)
        return NoFeasiblePlanError(
            f"{scope} {'runs' if is_least or self.is_proven else 'was found to run'} on {caps}. "
            f"The least {'that would' if is_least else 'that was found to'} do is {least}. "
            f"A higher {argument('changes')} may also allow a plan."
        )

    @cached_property
    def _listing(self) -> Listing | None:
        return Listing.of_all(self.room)

    @cached_property
    def _of_services(self) -> Listing:
        """Of the changes that leave every route as it is."""
        return Listing(self.room, np.flatnonzero(self.targets.keeps_route))

    def _enumerate(self, changes: int, settings: SearchSettings, rule: StopRule) -> bool:
        """Score every plan of exactly so many changes that may be the best, if that is quick."""
        rows = self._listing.with_exactly(changes, _MOST_LISTED) if self._listing else None
        if rows is None:
            return False
        targets, frequencies, _ = ChangeSets.of(rows)
        rows = rows[np.lexsort([*frequencies.T[::-1], *targets.T[::-1]])]
        scenario = self._evaluator.scenario
        has_bounds = not (scenario.feels_crowding or scenario.least_cost or settings.timetabled)
        rest: Ints | None = rows
        if has_bounds and len(rows) and (self._rival is not None or not self._is_quick(rows)):
            rest = self._not_ruled_out(rows, changes, rule)
        return rest is not None and self._is_quick(rest) and self._enter_all(rest, rule)

    def _not_ruled_out(self, rows: Ints, changes: int, rule: StopRule) -> Ints | None:
        """Those of some sorted rows that a bound leaves. None if the bounds take too long.

        More trains never strand a trip or lengthen a journey. So of the rows that differ only in
        their last change's trains, the last bounds them all. It is no bound on an overload.
        """
        archive = self._archive
        targets, frequencies, _ = ChangeSets.of(rows)
        is_last = _ends_a_run(np.hstack([targets, frequencies[:, : changes - 1]]))
        if not (self._is_quick(rows[is_last]) and self._enter_all(rows[is_last], rule)):
            return None
        best = self.best_gains()
        assert best is not None
        stranded, overload_h, aim = best * (1 + TOLERANCE)
        bounds = archive.enter(rows[is_last])
        may_win = archive.figure("stranded_trips", bounds) <= stranded
        if not overload_h:
            may_win &= archive.figure("aim", bounds) <= aim
        return np.asarray(rows[may_win[is_last.cumsum() - is_last]])

    def _is_quick(self, rows: Ints) -> bool:
        """Without crowding, sorted rows that differ only in their cars share an assignment."""
        width = (3 if self._archive.screens else 2) * self.targets.width
        assignments = _ends_a_run(rows[:, :width]).sum()
        return bool(assignments * self._assigner.work + len(rows) * _WORK_OF_A_ROW <= _QUICK_WORK)

    def _enter_all(self, rows: Ints, rule: StopRule) -> bool:
        """Whether there was time for them all."""
        at_once = self._archive.allowance.at_once
        for start in range(0, len(rows), at_once):
            if self._archive.has_feasible and rule.must_stop():
                return False
            self._archive.enter_settled(rows[start : start + at_once])
            rule.report(start / len(rows))
        return True

    def _evolve(self, changes: int, settings: SearchSettings, rule: StopRule) -> None:
        from throughrun_moo.search.evolution.run import evolve  # pymoo is slow to load

        archive = self._archive
        if not self.baseline_may_stay:
            archive.enter_settled(self.room.keeping(self._of_services.nearest(changes)[None]))
        if not archive.has_feasible or rule.must_stop():
            return
        work = self._assigner.screening_work
        budget = archive.evaluations + self._plans_allowed(settings)
        archive.allowance = Allowance(budget, rule, at_once=plans_at_once(work))
        generations = settings.evolution.generations or _GENERATIONS
        parameters = replace(parameters_for(settings), generations=generations)
        evolve(archive, settings, parameters, lambda _: archive.best(), ChangeSearch(archive))
        self._settle_nearest(rule)

    def _plans_allowed(self, settings: SearchSettings) -> int:
        """The most to score for one rung that is not proven."""
        affordable = np.clip(_SEARCH_WORK // self._assigner.screening_work, *_EVALUATIONS)
        return settings.evolution.evaluations or int(affordable)

    def _settle_nearest(self, rule: StopRule) -> None:
        """A screen is no bound, so the plans that it puts a little behind are settled too."""
        archive = self._archive
        count = int(np.clip(_SETTLING_WORK // self._assigner.work, *_SETTLED))
        entries = archive.within({})
        for rank in (archive.ranked, archive.ranked_leniently) if archive.screens else ():
            if not (rule.is_interrupted or rule.is_overdue):
                archive.settle(rank(entries)[:count])

    def _settled(self, entries: Ints) -> Ints:
        return entries[~np.isin(entries, self._archive.screened(entries))]

    def _ranked_plan(self, entry: int) -> RankedPlan:
        whole = self.targets.plans(self._archive.rows[[entry]])
        routes = self._evaluator.names.of_changes(self.targets.table.running(whole))
        frequencies, cars = (part[whole.frequencies > 0].tolist() for part in whole[1:])
        plan = list(map(Service.on, routes, frequencies, cars))
        (overload_h,) = self._archive.figure("overload_h", np.array([entry])).tolist()
        return RankedPlan(self._evaluator.evaluate(plan), overload_h, entry)

    def _with_more(self, row: Ints) -> Ints:
        """The plans with one step more on a changed service; for the baseline, on any service."""
        targets = self.targets
        changes = int(targets.counts(row[None])[0])
        rows = np.tile(row, (changes, 1))
        at = np.arange(changes), np.arange(changes)
        if not changes:
            own = np.flatnonzero(targets.keeps_route)
            rows = targets.unchanged(len(own))
            rows[:, :: targets.width] = np.c_[own, targets.today[own], targets.cars_today[own]]
            at = np.arange(len(own)), np.zeros_like(own)
        oftener, longer, undone = (ChangeSets.of(rows.copy()) for _ in range(3))
        oftener.frequencies[at] = targets.stepped(oftener.targets[at], oftener.frequencies[at], 1)
        longer.cars[at] = targets.table.formations[-1]
        undone.targets[at] = targets.none
        return targets.clip(np.vstack([np.hstack(one) for one in (oftener, longer, undone)]))


def _ends_a_run(rows: Ints) -> Bools:
    """Whether each row differs from the next, or is the last."""
    is_last = np.ones(len(rows), dtype=bool)
    is_last[:-1] = (rows[1:] != rows[:-1]).any(axis=1)
    return is_last


def _cap_words(key: str, value: int) -> str:
    return for_reader(command=f"{option_for(key)} {value}", python=f"operation.{key} = {value}")
