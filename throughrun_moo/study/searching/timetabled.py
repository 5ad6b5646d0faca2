"""The best plan whose timetable keeps the load limit on every train, and the caps in real cars.

The model's best plans are tried in the order of their scores. If none passes, the search runs again
under tighter limits, which leave a timetable more room, and its best plans are tried.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from throughrun_moo.domain.errors import NoFeasiblePlanError, argument
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.model import evaluator_like, model_for, solver_for
from throughrun_moo.models.solver import Solver
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.settings import SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.result import Proof, Result, Timetabled
from throughrun_moo.study.searching.run import search_once
from throughrun_moo.timetable.patterns import Screen, ScreenedPlan
from throughrun_moo.timetable.spacing.spacer import Excess

_SEARCH_SHARE = 0.25  # of the time limit, for each search
_MOST_SEARCHES = 10
_LOAD_STEP = 0.95
_FLEET_STEP = 0.97
"""The next search's limits, times the best plan's load or fleet: a timetable is fuller than the
model's mean, and needs more trains."""
_HALF_DONE = 24  # the trials at which progress shows a half
_MARKS = {
    8: (math.inf, math.inf, 0.3, 0.12, 0.08, 0.05),
    60: (0.5, 0.2, 0.1, 0.06, 0.04, 0.04),
    math.inf: (0.15, 0.08, 0.05, 0.03, 0.02, 0.02),
}
"""For so many of a list's first plans. The further down one stands, the sooner it is given up."""


class Trials:
    """Making it runs the first search, and `run` does the rest.

    Args:
        evaluator: Of the scenario, with the limits that a timetable must keep.
        settings: Of each search, on that scenario and on tighter ones.
        rule: Once it stops, no plan is tried but for the model's best.
    """

    def __init__(self, evaluator: Evaluator, settings: SearchSettings, rule: StopRule) -> None:
        self.evaluator = evaluator
        self._settings = settings
        self._rule = rule
        self.first, self._solver = self._search(evaluator, check=settings.check)
        self.evaluations = self.first.evaluations
        self._screen = Screen(self.evaluator, model_for(evaluator.scenario).scheduler())
        self.excesses: dict[object, Excess | None] = {}
        """For each plan that was tried. It is None where no timetable was found."""
        self.passed: list[ScreenedPlan] = []

    @property
    def model_best(self) -> Evaluation:
        """The best plan that is known, whatever its timetable."""
        optimum = self.first.proof.optimum
        found = self.first.subject
        return optimum if optimum and optimum.beats(found) else found

    def run(self) -> None:
        """Try the model's best plan. Then seek the best without extra services, and with them."""
        self._try(self.model_best, marks=())
        self._seek(with_extras=False)
        self._seek(with_extras=True)

    def _search(self, evaluator: Evaluator, check: bool) -> tuple[Result, Solver]:
        """Ctrl-C passes through it, since none of its plans has been tried."""
        seconds = self._settings.part(0, _SEARCH_SHARE).time_limit
        rule = StopRule(seconds, keeps_best=False)
        return search_once(evaluator, replace(self._settings, check=check), rule)

    def _seek(self, with_extras: bool) -> None:
        scenario = self.first.scenario
        solver = self._solver
        found = self.first.plans if with_extras else ()
        for _ in range(_MOST_SEARCHES):
            plans = [*found, *solver.leading(with_extras)]
            if not plans or self._is_settled_by(plans, with_extras):
                return
            scenario = _tightened(scenario, plans[0], [self.excesses[one.plan] for one in plans])
            if not with_extras:
                solver = solver_for(
                    evaluator_like(self.evaluator, scenario), self.first.restriction
                )
                continue
            try:
                result, solver = self._search(evaluator_like(self.evaluator, scenario), check=False)
            except NoFeasiblePlanError:
                return
            self.evaluations += result.evaluations
            found = result.plans

    def _is_settled_by(self, plans: Sequence[Evaluation], with_extras: bool) -> bool:
        """Try plans in order, until one passes or can do no better than one that has."""
        rivals = [one.plan for one in self.passed if with_extras or not one.plan.has_extras]
        for place, plan in enumerate(plans):
            if not all(map(plan.beats, rivals)):
                return True
            marks = next(marks for count, marks in _MARKS.items() if place < count)
            if self._rule.must_stop() or self._try(plan, marks):
                return True
        return False

    def _try(self, plan: Evaluation, marks: Sequence[float]) -> bool:
        """Whether a plan that was not tried before passes."""
        if plan.plan in self.excesses:
            return False
        self._rule.report(len(self.excesses) / (len(self.excesses) + _HALF_DONE))
        trial = self._screen.trial(plan, marks)
        self.excesses[plan.plan] = trial.excess if trial else None
        if trial is None or any(trial.excess):
            return False
        self.passed.append(trial)
        return True


def _tightened(scenario: Scenario, best: Evaluation, excesses: Sequence[Excess | None]) -> Scenario:
    """With the limits that the nearest miss broke set below the figures of the best plan."""
    operation = scenario.operation
    nearest = min(filter(None, excesses), key=sum, default=Excess(load=1, fleet=0))
    caps: dict[str, float] = {}
    if nearest.load:
        load = best.held_load_factor or best.max_load_factor
        caps["max_load_factor"] = max(_LOAD_STEP * load, 0.01)
    if nearest.fleet and operation.max_fleet_cars:
        caps["max_fleet_cars"] = max(math.floor(_FLEET_STEP * best.fleet_cars), 1)
    if nearest.fleet and operation.max_trains:
        caps["max_trains"] = max(math.floor(_FLEET_STEP * best.fleet_trains), 1)
    return scenario.with_caps(caps)


def best_timetabled(evaluator: Evaluator, settings: SearchSettings) -> Result:
    """A result whose plan has passed, as has its best plan without extra services.

    The arguments are those of `Trials`. Ctrl-C returns the best that has passed so far.

    Raises:
        NoFeasiblePlanError: If no plan passes.
    """
    rule = settings.stop_rule()
    trials = Trials(evaluator, settings, rule)
    with rule.keeping_best(lambda: bool(trials.passed)):
        trials.run()
    if not trials.passed:
        raise NoFeasiblePlanError(_refusal(trials, rule.timed_out))
    first = trials.first
    passed = sorted(trials.passed, key=lambda one: (one.plan.score, one.plan.has_extras))
    best = passed[0].plan
    own = next((one.plan for one in passed if not one.plan.has_extras), None)
    own_before = first.best_independent
    is_own_unbeaten = own_before is None or (own is not None and not own_before.beats(own))
    is_proven = first.proof.optimum is not None and not trials.model_best.beats(best)
    timed_out = first.timed_out or rule.timed_out
    return replace(
        first,
        plans=(best,),
        best_independent=own,
        independent_proven=first.independent_proven and is_own_unbeaten,
        best_route=trials.evaluator.second_opinion(best),
        proof=Proof(proven=True, optimum=best, gap=0.0) if is_proven else Proof(),
        evaluations=trials.evaluations,
        history=(),
        last_improved=None,
        interrupted=rule.is_interrupted or timed_out,
        timed_out=timed_out,
        timetabled=_account(trials, passed[0]),
    )


def _account(trials: Trials, best: ScreenedPlan) -> Timetabled:
    pattern = best.builder.pattern(best.builder.courses, None)
    return Timetabled(
        model_best=trials.model_best,
        model_best_proven=trials.first.proof.optimum is not None,
        plans_tried=len(trials.excesses),
        max_train_load_factor=pattern.fullest.max_load_factor,
        fleet_cars=pattern.fleet_cars,
        fleet_trains=pattern.fleet_trains,
        wait_h=pattern.wait_h,
        standing_h=pattern.standing_h,
    )


def _refusal(trials: Trials, timed_out: bool) -> str:
    scenario = trials.evaluator.scenario
    limit = scenario.operation.train_load_limit
    when = " in time" if timed_out else ""
    sentences = [
        f"{scenario.place}: no plan whose timetable keeps the limits was found{when}, though one "
        f"may exist. Plans tried: {len(trials.excesses):,}."
    ]
    if timed_out:
        return f"{sentences[0]} Raise {argument('time_limit')}."
    nearest = min(filter(None, trials.excesses.values()), key=sum, default=None)
    if nearest is None:
        sentences.append("None had a timetable at all. Run timetable to see what stops the best.")
    if nearest and nearest.load:
        sentences.append(
            f"The nearest has a train {limit * (1 + nearest.load):.1%} full, where the limit is "
            f"{limit:.1%}. Raise operation.max_train_load_factor."
        )
    if nearest and nearest.fleet:
        sentences.append(
            f"The nearest needs a fleet {nearest.fleet:.1%} above its cap. Raise "
            "operation.max_fleet_cars or max_trains."
        )
    return " ".join(sentences)
