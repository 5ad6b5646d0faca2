"""The parts of pages that have templates and scripts of their own, with the data for each."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

from throughrun_moo.domain.errors import option_for
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Fact, Facts, View
from throughrun_moo.reports.html.figures import demand_map
from throughrun_moo.reports.html.front import front_data, front_words, weighed_objectives
from throughrun_moo.reports.html.plan_data import PLAN_VIEW_SCRIPTS, plan_data
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.scenario import inputs_summary
from throughrun_moo.reports.words.verdict import why_no_own_plan
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.answers.result import Result

_RESULT_SCRIPTS = (*PLAN_VIEW_SCRIPTS, "verdict.js", "link.js", "brief.js")
_FRONT_SCRIPTS = (
    "front-data.js",
    "choice.js",
    "front-filters.js",
    "front-search.js",
    "front-plots.js",
    "front-table.js",
    "front-selection.js",
    "front.js",
)


class _Other(NamedTuple):
    """A plan that stays marked, and that any other can be compared with."""

    kind: Literal["baseline", "independent", "extras", "optimum", "reference"]
    title: str
    plan: Evaluation


def record_view(scenario: Scenario, run: Sequence[Fact] = (), *, has_map: bool = True) -> View:
    """What a page ends with: the inputs, and a map of the demand.

    Args:
        scenario: The page's.
        run: Facts to follow those of the inputs.
        has_map: Whether to draw the demand.
    """
    network = scenario.network
    values = {
        "inputs": Facts([*inputs_summary(scenario), *run], "Inputs"),
        "has_map": has_map,
        "caveat": scenario.demand.label,
        "stations": list(map(network.shown_in_full, network.names)),
    }
    plots = {"demand-map": demand_map(scenario)} if has_map else {}
    return View("record.html", values, plots=plots)


def front_view(result: Result) -> View:
    """Where a planner chooses among the plans of a front. `plan_view` brings its scripts."""
    values = front_words(result.objectives, result.scenario.weights.objectives)
    values["has_second_opinion"] = result.best_route is not None
    data = {"front": front_data(result.scenario, result.objectives)}
    return View("front.html", values, data=lambda: data)


def plan_view(result: Result) -> View:
    """The plan, or whichever is chosen from a front, with its map, loads and impact."""
    is_front = result.kind == "pareto"
    scripts = [*_RESULT_SCRIPTS, *(_FRONT_SCRIPTS if is_front else ["plan.js"])]
    values = {"is_front": is_front, "own": result.across.own if result.across else ""}
    return View("plan.html", values, scripts, partial(_result_data, result))


def period_view(result: DayResult, free: DayPlan | None) -> View:
    """Any one period of a day.

    Args:
        result: Its best day is shown, and can be compared with its baseline.
        free: One more day to compare with, on any route in each period.
    """
    days = [day for day in (result.best, result.baseline, free) if day]
    values = {"baseline_name": wording.baseline_name(result.scenario), "has_free": free is not None}
    scripts = [*PLAN_VIEW_SCRIPTS, "day.js"]
    return View("period.html", values, scripts, partial(_day_data, result, days))


def _day_data(result: DayResult, days: Sequence[DayPlan]) -> dict[str, Any]:
    periods = []
    for period, details in zip(result.scenario.periods, result.details_of(days), strict=True):
        periods.append({"name": period.title, "view": plan_data(details, {"plans": details.plans})})
    return {"periods": periods}


def _result_data(result: Result) -> dict[str, Any]:
    plans = result.choices
    others = _others(result)
    other_plans = [one.plan for one in others]
    details = result.details_of([*plans, *other_plans])
    weighed = weighed_objectives(result.scenario.weights.objectives, result.objectives)
    ranking = result.ranking
    columns = ranking.columns(objective.key for objective in weighed)
    narrowed = result.restriction.given()
    return {
        "view": plan_data(details, {"plans": plans, "others": other_plans}),
        "others": [{"kind": one.kind, "title": one.title} for one in others],
        "subject": [plan.plan for plan in plans].index(result.subject.plan),
        "isProven": result.proof.proven,
        "ownIsProven": result.independent_proven,
        "isCutShort": result.interrupted,
        "whyNoOwnPlan": why_no_own_plan(result),
        "hasSecondOpinion": result.best_route is not None,
        "searchesExtrasApart": all(plan.has_extras for plan in result.plans),
        "searchOptions": {option_for(key): _values(key, value) for key, value in narrowed.items()},
        "scale": ranking.scale[columns].tolist(),
        "tieFactors": ranking.tie_factors[columns].tolist(),
        "isCost": [objective.is_cost for objective in weighed],
        "tolerance": TOLERANCE,
    }


def _values(key: str, value: Any) -> list[object]:
    """A restriction, as the arguments of its option."""
    if key == "formations":
        return [",".join(map(str, value))]
    return list(value) if key == "through" else [value]


def _others(result: Result) -> list[_Other]:
    """The baseline is first."""
    scenario = result.scenario
    others = [_Other("baseline", wording.baseline_name(scenario).capitalize(), result.baseline)]
    if result.best_independent:
        title = wording.independent_name(scenario, result.independent_proven).capitalize()
        others.append(_Other("independent", title, result.best_independent))
    if result.subject is not result.best and result.best.has_extras:
        others.append(_Other("extras", f"Best with {wording.extras_noun(scenario)}", result.best))
    if result.proof.optimum and result.proof.optimum.beats(result.subject):
        others.append(_Other("optimum", "Proven optimum", result.proof.optimum))
    if result.timetabled and result.timetabled.model_best.beats(result.subject):
        others.append(_Other("optimum", "Best without a timetable", result.timetabled.model_best))
    if result.holding and (rival := result.holding.for_mean) and rival.beats(result.subject):
        others.append(_Other("reference", "Best for the mean alone", rival))
    for reference, again in zip(scenario.references, result.references, strict=True):
        if again.plan != result.baseline.plan:
            others.append(_Other("reference", f"Reference: {reference.name}", again))
    return others
