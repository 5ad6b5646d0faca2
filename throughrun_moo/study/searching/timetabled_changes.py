"""The best few changes whose timetable keeps the caps, and is no fuller than it may be.

The model's best plans are tried in their order. If none passes, the next come from those that leave
a timetable more room: with a train fewer, or a lower load.
"""

from collections.abc import Sequence

from throughrun_moo.domain.errors import NoFeasiblePlanError, argument
from throughrun_moo.models.improver import Fleet, Improver, RankedPlan
from throughrun_moo.models.model import model_for
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.study.answers.effect import RealFigures
from throughrun_moo.study.timetable import make_timetable
from throughrun_moo.timetable.patterns import Screen, ScreenedPlan
from throughrun_moo.timetable.spacing.spacer import Excess

# Each plan that is tried needs a timetable, so a rung gets only a few rounds of a few.
_TRIED_AT_ONCE = 4
_MOST_ROUNDS = 6
_LOAD_STEP = 0.97  # times the load of the nearest miss
_MARKS = (0.5, 0.3, 0.15, 0.08, 0.05, 0.03)
"""After each round of spacing, a plan that is further than this from passing is given up."""


def real_figures_today(evaluator: Evaluator) -> RealFigures:
    """Those of the baseline's timetable, which aims at no cap."""
    scenario = evaluator.scenario
    if any(getattr(scenario.operation, key) for key in Fleet._fields):
        scenario = scenario.with_caps(dict.fromkeys(Fleet._fields))
    try:
        today = make_timetable(scenario, evaluator.baseline().plan)
    except NoFeasiblePlanError as error:
        raise NoFeasiblePlanError(
            f"{argument('timetabled')} starts from the baseline's timetable, and there is none. "
            f"Mend the baseline, or leave that out.\n{error}"
        ) from None
    return RealFigures(today.fleet_trains, today.fleet_cars, today.fullest_train.max_load_factor)


class ChangeTrials:
    """No plan is tried twice.

    Args:
        evaluator: Of the scenario, with the caps that a timetable must keep.
        today: The figures of the baseline's timetable.
    """

    def __init__(self, evaluator: Evaluator, today: RealFigures) -> None:
        self.today = today
        self._scenario = scenario = evaluator.scenario
        self._screen = Screen(evaluator, model_for(scenario).scheduler())
        self._baseline = evaluator.baseline()
        operation = scenario.operation
        self._caps = Fleet(*(getattr(operation, key) for key in Fleet._fields))
        self._excused = max(today.max_load_factor / operation.train_load_limit - 1, 0)
        self._excesses: dict[int, Excess | None] = {}
        self._passed: dict[int, RealFigures] = {}
        self._is_late = False

    def figures_of(self, plan: RankedPlan) -> RealFigures:
        """Of a plan that has passed."""
        return self._passed[plan.number]

    def best(
        self, improver: Improver, changes: int, below: RankedPlan | None, rule: StopRule
    ) -> RankedPlan | None:
        """The best that passes, of an improver's plans with at most so many changes.

        Args:
            improver: It has searched them.
            changes: The most.
            below: The best with fewer. It is the answer unless a better one passes.
            rule: May end the trials.
        """
        most: dict[str, float] = {"changes": changes}
        least_cost = self._scenario.least_cost
        with rule.keeping_best(lambda: below is not None):
            for done in range(_MOST_ROUNDS):
                rule.report(done / _MOST_ROUNDS)
                plans = improver.leading(_TRIED_AT_ONCE, most)
                for plan in plans:
                    if below and (not plan.ranks_before(below, least_cost) or rule.must_stop()):
                        return below
                    if self._passes(plan):
                        return plan
                if not plans or rule.must_stop():
                    break
                most |= self._tighter(plans)
        self._is_late = rule.timed_out
        return below

    def refusal(self) -> NoFeasiblePlanError:
        """The error where the model has plans, and none has passed."""
        trains, cars = self._caps
        remedy = f"a cap or {argument('changes')}"
        return NoFeasiblePlanError(
            f"{self._scenario.place}: no plan was found whose timetable runs on {trains} trains "
            f"and {cars} cars and keeps its load, though one may exist. Plans tried: "
            f"{len(self._excesses):,}. The baseline's timetable needs {self.today.fleet_trains} "
            f"trains and {self.today.fleet_cars} cars. Raise "
            f"{argument('time_limit') if self._is_late else remedy}."
        )

    def _passes(self, plan: RankedPlan) -> bool:
        if plan.number not in self._excesses:
            self._try(plan)
        return plan.number in self._passed

    def _try(self, plan: RankedPlan) -> None:
        today = self.today
        trains, cars = self._caps
        fits_today = today.fleet_trains <= trains and today.fleet_cars <= cars
        if fits_today and plan.plan.plan == self._baseline.plan:
            self._excesses[plan.number] = Excess(0, 0)
            self._passed[plan.number] = today
            return
        trial = self._screen.trial(plan.plan, [self._excused + mark for mark in _MARKS])
        excess = trial and Excess(max(trial.excess.load - self._excused, 0), trial.excess.fleet)
        if trial and excess and not any(excess):
            self._passed[plan.number] = _real_figures(trial)
        self._excesses[plan.number] = excess

    def _tighter(self, plans: Sequence[RankedPlan]) -> dict[str, float]:
        """Bounds below the figures of the nearest miss, for what that broke."""
        missed = [(one.plan, self._excesses[one.number] or Excess(1, 1)) for one in plans]
        plan, excess = min(missed, key=lambda pair: sum(pair[1]))
        most: dict[str, float] = {}
        if excess.load:
            most["max_load_factor"] = _LOAD_STEP * (plan.held_load_factor or plan.max_load_factor)
        if excess.fleet:
            most |= {"fleet_trains": plan.fleet_trains - 1, "fleet_cars": plan.fleet_cars - 1}
        return most


def _real_figures(trial: ScreenedPlan) -> RealFigures:
    pattern = trial.builder.pattern(trial.builder.courses, None)
    return RealFigures(pattern.fleet_trains, pattern.fleet_cars, pattern.fullest.max_load_factor)
