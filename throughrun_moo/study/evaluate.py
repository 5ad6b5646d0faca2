"""How good is this plan, on this demand or on other dates?"""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from throughrun_moo.domain.demand import OtherDemands
from throughrun_moo.domain.errors import located
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import checked_plan
from throughrun_moo.domain.scenario import AnyPlan, Scenario, require_scenario
from throughrun_moo.inputs.results import SavedResult
from throughrun_moo.models.model import model_for, solver_for
from throughrun_moo.scoring.evaluator import Evaluator, require_scale
from throughrun_moo.search.stopping import to_the_end
from throughrun_moo.study.answers.comparisons import comparisons
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.effect import Effect, effect_of
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.answers.warnings import (
    input_warnings,
    platform_warnings,
    unsettled_warnings,
)
from throughrun_moo.study.many_days import Across, TriedDay, fullest_opinion, try_across, try_day
from throughrun_moo.study.saved import changed_figure_warnings, plans_by_period


class GivenEvaluation(Evaluation, ScenarioAnswer):
    """The evaluation of a given plan, as an answer.

    It equals, hashes and prints as the plain `Evaluation` does. What `pickle`, `copy` and
    `dataclasses.replace` make of it is a plain one, which holds no scenario.
    """

    __slots__ = ("_plain", "_result", "scenario")
    _plain: Evaluation
    _result: Result | None

    def __new__(cls, *values: Any, **named: Any) -> Any:
        """`dataclasses.replace` calls the class. Only `of` makes an instance of it."""
        return Evaluation(*values, **named)

    @classmethod
    def of(cls, evaluator: Evaluator, plan: AnyPlan) -> "GivenEvaluation":
        """What an evaluator makes of a plan."""
        plain = evaluator.evaluate(plan)
        given = object.__new__(cls)
        vars(given).update(vars(plain))
        given.scenario = evaluator.scenario
        given._plain = plain
        given._result = None
        return given

    @property
    def baseline(self) -> Evaluation:
        """That of its scenario, against which it is scored."""
        return shared_evaluator(self.scenario).baseline()

    @property
    def effect(self) -> Effect:
        """What it changes on the baseline."""
        return effect_of(self.scenario, [shared_evaluator(self.scenario)], [self._plain])

    @property
    def warnings(self) -> tuple[str, ...]:
        """Signs that the input does not mean what its author thinks."""
        of_input = input_warnings(self.scenario, [shared_evaluator(self.scenario)])
        platforms = platform_warnings(self.scenario, [self], "the plan")
        return (*of_input, *unsettled_warnings([self]), *platforms)

    def to_json(self) -> str:
        """The document that the command prints with --json. Its comparisons take a search."""
        return self._compared().to_json()

    def to_html(self) -> str:
        """The page that the command writes. Its comparisons take a search."""
        return self._compared().to_html()

    def __eq__(self, other: object) -> bool:
        return self._plain == other

    def __hash__(self) -> int:
        return hash(self._plain)

    def __repr__(self) -> str:
        return repr(self._plain)

    def __reduce__(self) -> tuple[type[Evaluation], tuple[Any, ...]]:
        return Evaluation, tuple(getattr(self, field.name) for field in fields(self))

    def _compared(self) -> Result:
        """Beside everything that a found plan is compared with. It is worked out once."""
        if self._result is None:
            evaluator = shared_evaluator(self.scenario)
            own_plans: Sequence[Evaluation] = ()
            is_proven = False
            if not self.scenario.closed:  # or else some line cannot run its own service
                evaluator.list_routes(seconds=0)  # the lines' own services need none
                own = solver_for(evaluator).independent("weighted", to_the_end())
                own_plans, is_proven = evaluator.best_first(own.rows), own.is_proven
            if not own_plans and self.feasible and not self.has_extras:
                own_plans = (self._plain,)  # a brief search can miss what was given
            self._result = Result(
                kind="evaluate",
                method="evaluate",
                plans=(self._plain,),
                evaluations=1,
                **comparisons(evaluator, self._plain, own_plans, is_proven),
            )
        return self._result


def evaluate(scenario: Scenario, plan: AnyPlan) -> GivenEvaluation:
    """Score one plan. If it is infeasible, the evaluation names each limit that it breaks.

    Args:
        scenario: Of one demand, in either model.
        plan: A `Plan`, or a list of `Service`. Either works in either model that can hold it.
    """
    require_scenario(scenario)
    plan = checked_plan(plan)
    if scenario.periods:
        scenario = scenario.for_period(None)  # its error lists them
    evaluator = shared_evaluator(scenario)
    require_scale(scenario, evaluator.ranking.baseline)
    return GivenEvaluation.of(evaluator, plan)


def baseline_plan(scenario: Scenario) -> AnyPlan:
    """That of a scenario of one demand, as it is stated or derived, and cut back at any closure."""
    return shared_evaluator(scenario).baseline().plan


def evaluate_table(scenario: Scenario, path: Path) -> GivenEvaluation:
    """Score the plan of a services table. An error about the plan names the file.

    Args:
        scenario: Of one demand. The evaluation's own also has the table's file, notes and warnings.
        path: The table.
    """
    from throughrun_moo.inputs.services import read_services  # it loads pandas

    services, log = read_services(path, scenario.network)
    with_table = replace(
        scenario,
        files=(*scenario.files, path),
        notes=(*scenario.notes, *log.notes),
        warnings=(*scenario.warnings, *log.warnings),
    )
    evaluator = shared_evaluator(with_table)
    with located(f"{path}: "):
        return GivenEvaluation.of(evaluator, services)


def assess(
    scenario: Scenario, plan: AnyPlan | Evaluation, others: OtherDemands | None = None
) -> Result:
    """What `evaluate` gives, beside everything that a found plan is compared with.

    Args:
        scenario: Of one demand, in either model.
        plan: As for `evaluate`, or an evaluation of it.
        others: Demands on which to try the plan too.
    """
    given = evaluate(scenario, plan.plan if isinstance(plan, Evaluation) else plan)
    result = given._compared()
    if others is None:
        return result
    trials = try_across(scenario, given.plan, others.by_value, result.baseline.plan)
    opinion = fullest_opinion(scenario, result.best, others) if result.best_route else None
    across = Across(scenario, others.column, trials, others.own, opinion)
    return replace(result, tried_across=across)


def try_saved_day(scenario: Scenario, saved: SavedResult) -> TriedDay:
    """A saved day's plans on each value of a column.

    Args:
        scenario: Loaded across the column, with the periods of that day.
        saved: A result of `day`.
    """
    plans = list(plans_by_period(saved, scenario).values())
    with located(f"{saved.path}: "):
        tried = try_day(scenario, [one.plan for one in plans])
    changes = changed_figure_warnings(saved, plans, scenario, tried.plans, is_same_demand=False)
    return replace(tried, warnings=(*tried.warnings, *changes))


def shared_evaluator(scenario: Scenario) -> Evaluator:
    """The evaluator of a scenario of one demand. That of the last scenario serves again.

    No evaluation keeps one, so a sweep over many scenarios does not pile them up.
    """
    demand = scenario.demand
    if any(trips.flags.writeable for trips in (demand.trips, *demand.spread_trips)):
        return model_for(scenario).evaluator(scenario)  # a copy's trips may have been changed
    return _last_evaluator(scenario)


@lru_cache(maxsize=1)
def _last_evaluator(scenario: Scenario) -> Evaluator:
    return model_for(scenario).evaluator(scenario)
