"""What each model offers, and the one place where a scenario finds its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from throughrun_moo.domain.objectives import USUAL_OBJECTIVES, Objective
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.models.improver import Fleet, FurtherSearch, Improver
from throughrun_moo.models.solver import Counted, Solver
from throughrun_moo.scoring.day import DayEvaluator
from throughrun_moo.scoring.evaluator import Evaluator
from throughrun_moo.search.day.assembly import DayOutcome
from throughrun_moo.search.settings import Restriction, SearchSettings
from throughrun_moo.search.stopping import StopRule
from throughrun_moo.timetable.scheduler import Scheduler


@dataclass(frozen=True, kw_only=True)
class Model:
    """All that differs between the models. Each folder of `models` fills it in its `model.py`."""

    evaluator: type[Evaluator]
    """Scores the plans of one demand."""
    solver: Callable[[Any, Restriction], Solver]
    """Makes the searches for one of its own evaluators."""
    search_day: Callable[
        [Scenario, SearchSettings, StopRule], tuple[DayEvaluator[Evaluator], DayOutcome]
    ]
    """Gives the best days of a scenario with periods, and the evaluator of their rows."""
    scheduler: Callable[[], Scheduler]
    """Gives its part in a timetable. Only this call loads the solvers for it."""
    improver: Callable[[Any, int, Fleet, float], Improver] | None = None
    """Makes the search for a few changes, if the model has one. See `improver_for`."""
    further_search: Callable[[Any, Any, Fleet, float], FurtherSearch] | None = None
    """Makes that search anew after an investment. See `further_search_for`."""
    best_method: Callable[[Scenario], str] = lambda _: "ga"
    """The method that finds a scenario's best plan where a user chooses none."""
    searches_extras_apart: bool = False
    """Whether each plan of its space has an extra service, so that the rest are searched apart."""
    day_scope: str = ""
    """Which days its search covers, where `Scenario.search_scope` does not say it."""
    counts: Counted = "assignments"
    """What its searches call an evaluation."""


def model_for(scenario: Scenario) -> Model:
    """The model that a scenario has settled on. It is loaded only now, since numba is slow to."""
    model: Model = import_module(f"throughrun_moo.models.{scenario.model}.model").MODEL
    return model


def evaluator_for(scenario: Scenario, front: Sequence[Objective] = USUAL_OBJECTIVES) -> Evaluator:
    """The evaluator of a scenario whose baseline gives every weighted objective a scale.

    Args:
        scenario: Of one demand.
        front: The objectives on which one plan dominates another.
    """
    return model_for(scenario).evaluator.of(scenario, front)


def evaluator_like(other: Evaluator, scenario: Scenario) -> Evaluator:
    """As `evaluator_for`, with the routes and the front of another on the same track."""
    evaluator = evaluator_for(scenario, other.ranking.front)
    evaluator.share_routes_of(other)
    return evaluator


def open_baseline(scenario: Scenario) -> Evaluation:
    """That of a scenario of one demand, as it runs without the scenario's closures."""
    reopened = replace(scenario, closed=())
    return model_for(reopened).evaluator(reopened).baseline()


def period_evaluators(scenario: Scenario) -> list[Evaluator]:
    """The evaluator of each period, or of the one demand. A period may be without passengers."""
    return model_for(scenario).evaluator.of_each(scenario.single_demands())


def solver_for(evaluator: Evaluator, restriction: Restriction | None = None) -> Solver:
    """The solver of an evaluator's scenario, within a `restriction` if there is one."""
    evaluator.scenario.require_open()
    return model_for(evaluator.scenario).solver(evaluator, restriction or Restriction())


def improver_for(
    evaluator: Evaluator, changes: int, caps: Fleet, seconds_for_routes: float
) -> Improver:
    """The search for a few changes to the baseline of a network.

    Args:
        evaluator: Of its scenario.
        changes: The most in a plan.
        caps: On the fleet.
        seconds_for_routes: How long the candidates may take to list.
    """
    improver = model_for(evaluator.scenario).improver
    assert improver is not None
    return improver(evaluator, changes, caps, seconds_for_routes)


def further_search_for(
    before: Improver, evaluator: Evaluator, caps: Fleet, seconds_for_routes: float
) -> FurtherSearch:
    """The search among the plans that an investment allows.

    Args:
        before: Has searched without it.
        evaluator: Of the scenario with it: with more links or turn-backs, and the same baseline.
        caps: On the fleet, with it.
        seconds_for_routes: How long the candidates may take to list.
    """
    further = model_for(evaluator.scenario).further_search
    assert further is not None
    return further(before, evaluator, caps, seconds_for_routes)
