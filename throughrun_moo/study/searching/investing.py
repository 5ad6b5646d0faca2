"""The searches of `worth`: a screen for every investment, and then more for the most promising."""

from dataclasses import replace

import numpy as np

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.investments import Idea, ideas_for
from throughrun_moo.models.improver import Fleet, FurtherSearch, Improver, RankedPlan
from throughrun_moo.models.model import further_search_for, model_for
from throughrun_moo.scoring.ranking import levels, row_order
from throughrun_moo.search.settings import SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.appraisal import Effort, Investment
from throughrun_moo.study.answers.effect import RealFigures
from throughrun_moo.study.answers.improvement import Improvement, Rung
from throughrun_moo.study.searching.climb import Climb

_MOST_SEARCHED = 12  # of the investments that a screen leaves unproven: those that it ranks best
_SCREENING_SHARE = 0.6  # of the progress


def search_investments(
    climb: Climb, ladder: Improvement, settings: SearchSettings, rule: StopRule
) -> list[Investment]:
    """All of a network's, best first as `improve` ranks their plans. Ties keep their order.

    Args:
        climb: The run without any investment.
        ladder: Its answer.
        settings: Its settings.
        rule: May end the searches, and leave some investments untried.
    """
    network = ladder.scenario.network
    trials = [_Trial(idea, climb, ladder, settings) for idea in ideas_for(network)]
    with rule.keeping_best():
        promising = _screen(trials, rule)
        for done, trial in enumerate(promising):
            rule.report(_SCREENING_SHARE + (1 - _SCREENING_SHARE) * done / len(promising))
            trial.search_on(rule)
    for trial in trials:
        trial.close(rule)
    figures = levels(np.array([trial.ranked_by for trial in trials]))
    return [trials[number].investment() for number in row_order(figures.astype(np.int64))]


def _screen(trials: list["_Trial"], rule: StopRule) -> list["_Trial"]:
    """The most promising, which stay open. The others are closed at once, to free their memory."""
    promising: list[_Trial] = []
    for done, trial in enumerate(trials):
        rule.report(_SCREENING_SHARE * done / len(trials))
        if rule.must_stop():
            break
        trial.screen(rule)
        if trial.promise is None:
            trial.close(rule)
            continue
        promising = sorted([*promising, trial], key=lambda one: one.promise or ())
        if len(promising) > _MOST_SEARCHED:
            promising.pop().close(rule)
    return promising


class _Trial:
    """The search for one investment's plan, from the best plans without it."""

    def __init__(
        self, idea: Idea, climb: Climb, ladder: Improvement, settings: SearchSettings
    ) -> None:
        self._idea = idea
        self._climb = climb
        self._today = ladder.baseline
        self._without = ladder.plans[-1]
        self._settings = settings
        self._scenario = ladder.scenario
        self._search: FurtherSearch | None = None
        self._effort: Effort = "untried"
        self._best = climb.best
        self._real: RealFigures | None = None
        self._evaluations = 0
        self.promise: tuple[float, ...] | None = None
        """The `GAINS` of the best plan that needs it, if a screen found one and no proof."""

    @property
    def ranked_by(self) -> list[float]:
        """The `RANKED_BY` of its plan."""
        plan = self._rung()
        gains = self._best.gains(self._scenario.least_cost)
        return [*gains, len(plan.changes), plan.fleet_trains, plan.fleet_cars]

    def screen(self, rule: StopRule) -> None:
        """Build it, and search briefly."""
        self._scenario, caps = self._invested()
        evaluator = model_for(self._scenario).evaluator(self._scenario)
        search = further_search_for(self._climb.improver, evaluator, caps, rule.seconds_for_routes)
        self._search = search
        self._effort = "screened"
        if search.screen(self._settings, rule):
            self._effort = "proven"
        elif leader := _leader_of(search):
            self.promise = leader.gains(self._scenario.least_cost)

    def search_on(self, rule: StopRule) -> None:
        """Search in earnest, if there is time."""
        if self._search and not rule.must_stop():
            self._search.search_on(self._settings, rule)
            self._effort = "screened" if rule.is_cut_short else "searched"

    def close(self, rule: StopRule) -> None:
        """Settle on a plan, and let the search go."""
        if self._search is None:
            return
        leader = _leader_of(self._search)
        if leader and not leader.ranks_before(self._climb.best, self._scenario.least_cost):
            leader = None
        if self._climb.trials:
            self._try_timetables(self._search, leader, self._climb.trials.today, rule)
        elif leader:
            self._best = leader
        self._evaluations = self._search.evaluations
        self._search = None

    def investment(self) -> Investment:
        """What was found."""
        return Investment(
            idea=self._idea,
            scenario=self._scenario,
            plan=self._rung(),
            without=self._without,
            effort=self._effort,
            evaluations=self._evaluations,
        )

    def _rung(self) -> Rung:
        if self._best is self._climb.best:
            return self._without
        return Rung.of(
            self._best.plan,
            self._today,
            most_changes=self._without.most_changes,
            proven=self._effort == "proven",
            overload_h=self._best.overload_h,
            saved_h=self._today.journey_h - self._best.plan.journey_h,
            timetabled=self._real,
        )

    def _invested(self) -> tuple[Scenario, Fleet]:
        """The baseline is stated with all its stations, or a new link could reroute it."""
        scenario = self._scenario
        operation = scenario.operation
        lines = range(len(scenario.network.lines))
        longest = max(operation.line_rules(line).formations[-1] for line in lines)
        trains, cars = self._climb.caps
        caps = Fleet(trains + self._idea.trains, cars + self._idea.trains * longest)
        stated = {key: cap for key, cap in caps._asdict().items() if getattr(operation, key)}
        network = self._idea.built_on(scenario.network)
        invested = replace(scenario, network=network, baseline=self._today.plan)
        return invested.with_caps(stated) if stated else invested, caps

    def _try_timetables(
        self, search: FurtherSearch, leader: RankedPlan | None, today: RealFigures, rule: StopRule
    ) -> None:
        """More trains may also let an earlier plan pass, whose timetable needed them.

        Args:
            search: This investment's.
            leader: The model's best plan, if it would help.
            today: The figures of the baseline's timetable.
            rule: May end the trials.
        """
        from throughrun_moo.study.searching.timetabled_changes import ChangeTrials  # it loads numba

        improvers: list[Improver] = [self._climb.improver] if self._idea.trains else []
        for improver in [*improvers, search] if leader else improvers:
            evaluator = model_for(self._scenario).evaluator(self._scenario)
            trials = ChangeTrials(evaluator, today)
            found = trials.best(improver, self._without.most_changes, self._best, rule)
            if found and found is not self._best:
                self._best = found._replace(plan=evaluator.evaluate(found.plan.plan))
                self._real = trials.figures_of(found)
        is_models_best = leader is None or leader.plan.plan == self._best.plan.plan
        if self._effort == "proven" and not (self._without.proven and is_models_best):
            self._effort = "searched"


def _leader_of(search: Improver) -> RankedPlan | None:
    return next(iter(search.leading(1, {})), None)
