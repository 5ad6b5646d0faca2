"""The search for expresses and their stops. It follows a search without them, and so adds to it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np
from numpy.random import Generator

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.plans.evaluation import Evaluation, pooled
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.models.network.evaluator import NetworkEvaluator
from throughrun_moo.models.network.expresses import firsts_of_kinds
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.archive import Mover, OutlineArchive
from throughrun_moo.models.network.search.family_search import FamilySearch
from throughrun_moo.models.network.search.screening import archive_for
from throughrun_moo.models.network.search.solver import NetworkSolver
from throughrun_moo.models.network.space.ranges import Ranges
from throughrun_moo.models.network.space.space import NetworkSpace
from throughrun_moo.search.evolution.archive import UNSCORED, Allowance
from throughrun_moo.search.settings import Kind, Restriction, SearchSettings
from throughrun_moo.search.space import Outcome
from throughrun_moo.search.stopping import StopRule, to_the_end

_STOPPING_SHARE = 0.6  # of the time, for the search without expresses
_EXPRESS_BUDGET = 0.7  # times its budget
_STARTING_SHARE = 0.3  # of that budget, for trying the first expresses beside known plans
_HOSTS = 3  # so many plans of a front get those too, beside the best
_ROUNDS = 8  # of moves, between which the stops change
_FRONT_ROUNDS = 5  # the last of those, which a front spends on its other plans
_LEADERS = 8  # of each of two lists, whose stops are changed in each round
_FAMILIES = 2_000  # among which those are sought
_MOST_STEPS = 40  # of one stop each, from the best plan in the end
_FRONT_AT_ONCE = 96


class ExpressSolver(NetworkSolver):
    """Runs the very search that it would without `extra.express`, and goes on from its plans."""

    def __init__(self, evaluator: NetworkEvaluator, restriction: Restriction) -> None:
        super().__init__(evaluator, restriction)
        self._formations = restriction.formations
        self._stopping = NetworkSolver(evaluator.without_expresses(), restriction)
        self._own = self._stopping._own
        self._rivals: list[Ints] = []

    def exact(self, kind: Kind, rule: StopRule) -> Outcome:
        found = super().exact(kind, rule)
        if not (self._rivals or rule.is_cut_short):
            self._rivals = [self._stopping._exact.run("weighted", to_the_end()).rows]
        return found

    def evolve(self, settings: SearchSettings, rule: StopRule, share_of_work: float = 1) -> Outcome:
        kind = settings.kind
        first_rule = rule.part(_STOPPING_SHARE)
        before = Outcome(self.space.ranges.least()[None][:0], 0)
        with suppress(NoFeasiblePlanError):  # an express needs fewer trains, so it may yet fit
            before = self._stopping.evolve(settings, first_rule, share_of_work)
        rule.is_interrupted = first_rule.is_interrupted
        known = self._stopping.archive
        assert known is not None

        more = round(_EXPRESS_BUDGET * known.allowance.budget)
        allowance = Allowance(known.evaluations + more, rule)
        self.archive = archive = archive_for(self._evaluator, self.space, allowance, kind)
        archive.adopt(known)
        search = ExpressSearch(archive, self._formations, kind)
        random = np.random.default_rng(settings.seed)
        with rule.keeping_best(lambda: archive.has_feasible):
            rule.pass_on_interrupt()
            search.run(random, share_of_work)
            if not archive.has_feasible:
                self._rescue(archive, kind, random)
        self._space = archive.space
        has_express = search.has_express(np.arange(archive.count))
        kinds = (~has_express, has_express)
        self._rivals = [archive.rows[archive.answer("weighted", among)] for among in kinds]
        rows = archive.rows[archive.answer(kind)]
        if first_rule.timed_out:
            rule.note_held_back()
        history = (*before.history, (archive.evaluations, float(archive.best_score)))
        return Outcome(rows, archive.evaluations, history, archive.last_improved, before.parameters)

    def leading(self, with_extras: bool) -> Sequence[Evaluation]:
        """Those without expresses too, which a timetable may find easier."""
        plans = pooled(super().leading(with_extras), self._stopping.leading(with_extras))
        return sorted(plans, key=lambda plan: plan.score)

    def leading_expresses(self, count: int) -> list[Route]:
        """After `evolve`, those of the best feasible plans that have any."""
        assert self.archive is not None
        table = self._evaluator.table
        plans = Plans.of(self.archive.leading(self.archive.count))
        numbers = list(dict.fromkeys(plans.routes[table.runs_express(plans)].tolist()))
        return [table.routes[number] for number in numbers[:count]]

    def express_rivals(self) -> Sequence[Evaluation]:
        return [plan for rows in self._rivals for plan in self._evaluator.best_first(rows)]


class ExpressSearch:
    """Tries each first express beside the best plans, and then takes turns at two kinds of move.

    One kind changes frequencies and routes. The other adds or drops one stop, for which the
    evaluator's table grows.

    Args:
        archive: Holds the plans without expresses, and has budget left.
        formations: The only train lengths to use, as in `Ranges`.
        kind: Whether the best plan or the front is wanted.
    """

    def __init__(
        self, archive: OutlineArchive, formations: Sequence[int] | None, kind: Kind
    ) -> None:
        self._archive = archive
        self._formations = formations
        self._is_for_front = kind == "pareto"
        self._for_score = FamilySearch(archive, self.has_express)
        self._for_front = Mover(archive, tightening_rounds=1, refining=True)
        self._tried: set[int] = set()  # the entries whose stops have been changed

    def has_express(self, entries: Ints) -> Bools:
        """For each of some entries."""
        archive = self._archive
        runs = archive.evaluator.table.runs_express(Plans.of(archive.rows[entries]))
        return np.asarray(runs[:, archive.space.ranges.permanent :].any(axis=1))

    def run(self, random: Generator, share_of_work: float) -> None:
        """Spend the budget, and then descend. `share_of_work` is as for `evolve`."""
        archive = self._archive
        rule = archive.allowance.rule
        start = archive.evaluations
        budget = archive.allowance.budget - start
        self._try_starts(round(_STARTING_SHARE * budget), random)
        for rounds_left in range(_ROUNDS, 0, -1):
            if rule.must_stop():
                return
            share = (archive.allowance.budget - archive.evaluations) // rounds_left
            until = archive.evaluations + share
            if not self._is_for_front or rounds_left > _FRONT_ROUNDS:
                self._for_score.sample(until, random)
            self._change_stops(self._untried_leaders())
            if self._is_for_front and rounds_left <= _FRONT_ROUNDS:
                self._change_stops(self._on_front(_LEADERS, random))
                self._for_front.move(partial(self._on_front, _FRONT_AT_ONCE, random), until, random)
            rule.report(share_of_work * archive.evaluations / archive.allowance.budget)
        self._descend()

    def _try_starts(self, count: int, random: Generator) -> None:
        """Each express in each place of the best plan, and of the best without extra services."""
        archive = self._archive
        ranges = archive.space.ranges
        is_own = Plans.of(archive.rows).frequencies[:, ranges.permanent :].sum(axis=1) == 0
        hosts = [archive.best(), archive.best(is_own)]
        if not archive.has_feasible:
            hosts = [archive.total_excess(np.arange(archive.count)).argsort()[:1]]
        elif self._is_for_front:
            hosts.append(random.permutation(archive.front())[:_HOSTS])
        expresses = ranges.candidates[ranges.table.skip_counts[ranges.candidates] > 0]
        if len(expresses):
            parents = archive.rows[np.unique(np.concatenate(hosts))]
            rows = archive.space.moves.replacing(parents, expresses)
            archive.enter(random.permutation(rows[archive.is_new(rows)])[:count])

    def _untried_leaders(self) -> Ints:
        """The best of each kind and of each set of routes, unless its stops have been changed."""
        leaders = self._for_score.leaders(_FAMILIES)
        plans = Plans.of(self._archive.rows[leaders])
        _, by_routes = np.unique(plans.routes, axis=0, return_index=True)
        chosen = []
        for firsts in (firsts_of_kinds(self._archive.evaluator.table, plans), np.sort(by_routes)):
            untried = [entry for entry in leaders[firsts].tolist() if entry not in self._tried]
            chosen += untried[:_LEADERS]
            self._tried.update(chosen)
        return np.array(chosen, dtype=np.int64)

    def _on_front(self, count: int, random: Generator) -> Ints:
        """So many of its plans with an express, at random and perhaps more than once."""
        front = self._archive.front()
        front = front[self.has_express(front)]
        return random.choice(front, count) if len(front) else front

    def _descend(self) -> None:
        """Try every other stop and every move, until the best express plan stays."""
        archive = self._archive
        last = UNSCORED
        for _ in range(_MOST_STEPS):
            best = archive.best(self.has_express(np.arange(archive.count)))
            if not len(best) or best[0] == last or archive.allowance.rule.must_stop():
                return
            last = best[0]
            self._change_stops(best, past_budget=True)
            moved = archive.enter(archive.space.moves.every(archive.rows[last]), past_budget=True)
            archive.enter_tightened(moved, past_budget=True)

    def _change_stops(self, entries: Ints, *, past_budget: bool = False) -> None:
        """Score some plans with each of the `neighbours` of each of their extra services.

        Only the first plan gets the wide ones.
        """
        archive = self._archive
        evaluator = archive.evaluator
        permanent = archive.space.ranges.permanent
        rows = archive.rows[entries]
        routes, frequencies, _ = Plans.of(rows)
        changes = [
            (plan, permanent + extra, neighbour)
            for plan, extra in np.argwhere(frequencies[:, permanent:]).tolist()
            for neighbour in evaluator.expresses.neighbours(
                evaluator.table.routes[routes[plan, permanent + extra]], widely=plan == 0
            )
        ]
        if not changes:
            return
        plans, places, neighbours = zip(*changes, strict=True)
        numbers = evaluator.numbers_of(neighbours)
        if evaluator.table is not archive.space.ranges.table:
            archive.widen(NetworkSpace(Ranges(evaluator, self._formations, with_extras=True)))
        rows = rows[list(plans)]
        Plans.of(rows).routes[np.arange(len(rows)), list(places)] = numbers
        changed = archive.enter(archive.space.ranges.fit(rows), past_budget=past_budget)
        archive.enter_tightened(changed, past_budget=past_budget)
