"""What is worth building, or buying?"""

from dataclasses import replace

import numpy as np

from throughrun_moo.domain.demand import Values
from throughrun_moo.domain.progress import Progress
from throughrun_moo.domain.scenario import Scenario, require_scenario
from throughrun_moo.domain.track.investments import Idea, ideas_for
from throughrun_moo.models.improver import Fleet, RankedPlan
from throughrun_moo.models.model import further_search_for, model_for
from throughrun_moo.scoring.ranking import levels, row_order
from throughrun_moo.search.settings import DEFAULT_SEED, SearchSettings
from throughrun_moo.search.stopping import StopRule, was_interrupted
from throughrun_moo.study.answers.appraisal import Appraisal, Effort, Investment
from throughrun_moo.study.answers.effect import RealFigures
from throughrun_moo.study.answers.improvement import Improvement, Rung
from throughrun_moo.study.many_days import varied
from throughrun_moo.study.searching.climb import Climb, climb_settings

_MOST_SEARCHED = 12  # of the investments that a screen leaves unproven: those that it ranks best
_SHARE_WITHOUT = 0.2  # of the time and of the progress, for the best plan without an investment
_SCREENING_SHARE = 0.6  # of the rest of the progress


def worth(
    scenario: Scenario,
    changes: int = 3,
    *,
    seed: int = DEFAULT_SEED,
    evaluations: int | None = None,
    least_cost: bool = False,
    timetabled: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
    across: str | None = None,
    values: Values = None,
    hold: float | None = None,
    growth: float | None = None,
) -> Appraisal:
    """What one link, one turn-back or a few more trains would each gain. Ctrl-C keeps those so far.

    A gain is that of the best plan with the investment, on the best plan without it. Each has at
    most so many changes to the baseline. Building costs are not known, and not counted.

    Args:
        scenario: Of one demand, and without a closure.
        changes: As for `improve`, like all that follow.
        seed: The same one repeats a run exactly.
        evaluations: The most plans to score for each number of changes without an investment. Each
            investment gets a share of as many.
        least_cost: Whether to minimise money in place of `journey_h`.
        timetabled: Whether to count the trains and cars of real timetables.
        time_limit: In seconds, for all the searches together.
        progress: Hears the share of them that is done.
        across: A column of the demand table, over whose values to plan.
        values: Narrows those of the column.
        hold: The share of the values on which an overload counts.
        growth: The share by which all demand grows.

    Raises:
        InputError: If the scenario or an argument cannot be used.
        NoFeasiblePlanError: If so few changes cannot keep the caps or the rules.
    """
    require_scenario(scenario)
    scenario.require_open()
    settings = climb_settings(changes, seed, evaluations, timetabled, time_limit, progress)
    scenario = varied(scenario.scored_by_cost(least_cost), across, values, hold, growth)
    clock = StopRule(time_limit)
    climb = Climb(scenario, changes, settings.part(0, _SHARE_WITHOUT))
    ladder = climb.answer()
    rule = settings.part(_SHARE_WITHOUT, 1).until(clock).stop_rule()
    rule.is_interrupted = was_interrupted(ladder)

    trials = [_Trial(idea, climb, ladder, settings) for idea in ideas_for(ladder.scenario.network)]
    with rule.keeping_best():
        _search(trials, rule)
    for trial in trials:
        trial.close(rule)
    return Appraisal(
        scenario=ladder.scenario,
        ladder=ladder,
        investments=tuple(trial.investment() for trial in _ranked(trials)),
        evaluations=ladder.evaluations + sum(trial.evaluations for trial in trials),
        interrupted=ladder.interrupted or rule.is_cut_short,
        timed_out=(ladder.timed_out or rule.timed_out) and not rule.is_interrupted,
    )


def _search(trials: list["_Trial"], rule: StopRule) -> None:
    """Screen them all, and then search on where the screen promises most."""
    promising: list[_Trial] = []
    for done, trial in enumerate(trials):
        rule.report(_SCREENING_SHARE * done / len(trials))
        if rule.must_stop():
            return
        trial.screen(rule)
        promising = sorted([*promising, trial], key=_Trial.promise)
        while promising and (promising[_MOST_SEARCHED:] or not promising[-1].may_gain_more):
            promising.pop().close(rule)  # which frees its memory
    for done, trial in enumerate(promising):
        rule.report(_SCREENING_SHARE + (1 - _SCREENING_SHARE) * done / len(promising))
        if rule.must_stop():
            return
        trial.search_on(rule)
        trial.close(rule)


def _ranked(trials: list["_Trial"]) -> list["_Trial"]:
    """As `improve` ranks their plans. Ties keep their order."""
    figures = np.array([trial.ranked_by for trial in trials], dtype=float)
    return [trials[number] for number in row_order(levels(figures).astype(np.int64))]


class _Trial:
    """The search for one investment's plan, from the best plans without it."""

    def __init__(
        self, idea: Idea, climb: Climb, ladder: Improvement, settings: SearchSettings
    ) -> None:
        self._idea = idea
        self._climb = climb
        self._ladder = ladder
        self._settings = settings
        self._scenario = ladder.scenario
        self._effort: Effort = "untried"
        self._is_open = False
        self._best = climb.best
        self._real: RealFigures | None = None
        self._leader: RankedPlan | None = None
        self.evaluations = 0

    @property
    def may_gain_more(self) -> bool:
        """Whether its screen has found a plan that needs it, and proven nothing."""
        return self._effort == "screened" and self._leader is not None

    @property
    def ranked_by(self) -> list[float]:
        """The `RANKED_BY` of its plan."""
        plan = self._best.plan
        gains = self._best.gains(self._scenario.least_cost)
        return [*gains, len(self._rung().changes), plan.fleet_trains, plan.fleet_cars]

    def promise(self) -> tuple[float, ...]:
        """The less, the more a search may find."""
        if self._leader is None or not self.may_gain_more:
            return (np.inf,)
        return self._leader.gains(self._scenario.least_cost)

    def screen(self, rule: StopRule) -> None:
        """Build it, and search briefly."""
        climb = self._climb
        self._scenario, caps = self._invested()
        self._evaluator = model_for(self._scenario).evaluator(self._scenario)
        seconds = rule.seconds_for_routes
        self._search = further_search_for(climb.improver, self._evaluator, caps, seconds)
        self._is_open = True
        self._effort = "screened"
        if self._search.screen(self._settings, rule):
            self._effort = "proven"
        self._leader = next(iter(self._search.leading(1, {})), None)

    def search_on(self, rule: StopRule) -> None:
        """Search in earnest."""
        self._search.search_on(self._settings, rule)
        if not rule.is_cut_short:
            self._effort = "searched"

    def close(self, rule: StopRule) -> None:
        """Settle on a plan, and let the search go."""
        if not self._is_open:
            return
        self._is_open = False
        leader = next(iter(self._search.leading(1, {})), None)
        helps = leader and leader.ranks_before(self._best, self._scenario.least_cost)
        if self._climb.trials:
            self._try_timetables(rule, leader if helps else None)
        elif leader and helps:
            self._best = leader
        self.evaluations = self._search.evaluations
        del self._search, self._evaluator

    def investment(self) -> Investment:
        """What was found."""
        return Investment(
            idea=self._idea,
            scenario=self._scenario,
            plan=self._rung(),
            without=self._ladder.plans[-1],
            effort=self._effort,
        )

    def _rung(self) -> Rung:
        today = self._ladder.baseline
        without = self._ladder.plans[-1]
        if self._best is self._climb.best:
            return without
        return Rung.of(
            self._best.plan,
            today,
            most_changes=without.most_changes,
            proven=self._effort == "proven",
            overload_h=self._best.overload_h,
            saved_h=today.journey_h - self._best.plan.journey_h,
            timetabled=self._real,
        )

    def _invested(self) -> tuple[Scenario, Fleet]:
        """The baseline is stated with all its stations, or a new link could reroute it."""
        scenario = self._ladder.scenario
        operation = scenario.operation
        lines = range(len(scenario.network.lines))
        longest = max(operation.line_rules(line).formations[-1] for line in lines)
        trains, cars = self._climb.caps
        caps = Fleet(trains + self._idea.trains, cars + self._idea.trains * longest)
        stated = {key: cap for key, cap in caps._asdict().items() if getattr(operation, key)}
        network = self._idea.built_on(scenario.network)
        invested = replace(scenario, network=network, baseline=self._ladder.baseline.plan)
        return invested.with_caps(stated) if stated else invested, caps

    def _try_timetables(self, rule: StopRule, leader: RankedPlan | None) -> None:
        """More trains may also let an earlier plan pass, whose timetable needed them.

        Args:
            rule: May end the trials.
            leader: The model's best plan, if it would help.
        """
        from throughrun_moo.study.searching.timetabled_changes import ChangeTrials  # it loads numba

        assert self._climb.trials is not None
        without = self._ladder.plans[-1]
        improvers = [self._climb.improver] * bool(self._idea.trains) + [self._search] * bool(leader)
        for improver in improvers:
            trials = ChangeTrials(self._evaluator, self._climb.trials.today)
            found = trials.best(improver, without.most_changes, self._best, rule)
            if found and found is not self._best:
                self._best = found._replace(plan=self._evaluator.evaluate(found.plan.plan))
                self._real = trials.figures_of(found)
        is_models_best = leader is None or leader.plan.plan == self._best.plan.plan
        if self._effort == "proven" and not (without.proven and is_models_best):
            self._effort = "searched"
