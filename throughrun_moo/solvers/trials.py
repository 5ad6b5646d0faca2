"""Which plans are tried for a timetable that keeps the limits, and in what order.

The model's best plans are tried in the order of their scores. If none passes, the search runs again
under tighter limits, which leave a timetable more room, and its best plans are tried.
"""

import math
from collections.abc import Callable, Sequence

from throughrun_moo.domain.errors import NoFeasiblePlanError
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Progress
from throughrun_moo.model.choice import evaluator_for
from throughrun_moo.solvers.choice import solver_for
from throughrun_moo.solvers.deadline import Deadline
from throughrun_moo.solvers.solver import Solver
from throughrun_moo.timetable.polish.polisher import Excess
from throughrun_moo.timetable.screening import Screen, Trial

Search = Callable[[Scenario], tuple[Result, Solver]]
"""One weighted search, with the solver that ran it."""

_MOST_SEARCHES = 10
_LOAD_STEP = 0.95
_FLEET_STEP = 0.97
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
        scenario: With the limits that a timetable must keep.
        search: It is run on that scenario, and on tighter ones.
        progress: Hears how the work goes.
        deadline: No plan is tried after it, but for the model's best.
    """

    def __init__(
        self, scenario: Scenario, search: Search, progress: Progress | None, deadline: Deadline
    ) -> None:
        self._search = search
        self._progress = progress
        self._deadline = deadline
        self.first, self._solver = search(scenario)
        self.evaluations = self.first.evaluations
        self.evaluator = evaluator_for(scenario)
        self._screen = Screen(self.evaluator)
        self.excesses: dict[object, Excess | None] = {}
        """For each plan that was tried. It is None where no timetable was found."""
        self.passed: list[Trial] = []
        self.ran_out_of_time = False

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
                solver = solver_for(evaluator_for(scenario), self.first.restriction)
                continue
            try:
                result, solver = self._search(scenario)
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
            self.ran_out_of_time = self._deadline.has_passed
            marks = next(marks for count, marks in _MARKS.items() if place < count)
            if self.ran_out_of_time or self._try(plan, marks):
                return True
        return False

    def _try(self, plan: Evaluation, marks: Sequence[float]) -> bool:
        """Whether a plan that was not tried before passes."""
        if plan.plan in self.excesses:
            return False
        if self._progress:
            self._progress(len(self.excesses) / (len(self.excesses) + _HALF_DONE))
        trial = self._screen.trial(plan, marks)
        self.excesses[plan.plan] = trial and trial.excess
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
