"""The parts of pages that have templates and scripts of their own, with the data for each."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

from throughrun_moo.domain.errors import option_for
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Block, Fact, Facts, Fold, Section, View, on_page
from throughrun_moo.reports.html.figures import demand_map
from throughrun_moo.reports.html.front import front_data, front_words, weighed_objectives
from throughrun_moo.reports.html.plan_data import PLAN_VIEW_SCRIPTS, plan_data
from throughrun_moo.reports.tables.front import shown_plans
from throughrun_moo.reports.words import proof, verdict, wording
from throughrun_moo.reports.words.scenario import inputs_summary
from throughrun_moo.study.answers.day_result import DayResult
from throughrun_moo.study.answers.result import Result

ACTIONS = View("actions.html")
"""Where the scripts put the brief, the download and the link of the page's own plan."""
_FRONT_SCRIPTS = (
    "front-data.js",
    "choice.js",
    "verdict.js",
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


def record_section(
    scenario: Scenario,
    run: Sequence[Fact] = (),
    *,
    has_map: bool = True,
    more: Sequence[Block] = (),
) -> Section:
    """What a page ends with, all of it folded: the inputs, and a map of the demand.

    Args:
        scenario: The page's.
        run: Facts to follow those of the inputs.
        has_map: Whether to draw the demand.
        more: Further folds.
    """
    network = scenario.network
    folds: list[Block] = [Fold([Facts([*inputs_summary(scenario), *run])], "Inputs", "inputs")]
    if has_map:
        stations = list(map(network.shown_in_full, network.names))
        values = {"caveat": scenario.demand.label, "stations": stations}
        demand = View("demand.html", values, plots={"demand-map": demand_map(scenario)})
        folds.append(Fold([demand], "Demand", "demand"))
    return on_page(Section([*folds, *more], "For the record", "record"))


def narrowing(settings: Mapping[str, object]) -> list[Fact]:
    """What a run's options have set, if anything, for `record_section`."""
    return [("Narrowed to", wording.key_values(settings))] if settings else []


def front_view(result: Result) -> View:
    """Where a planner chooses among the plans of a front. `plan_view` brings its scripts."""
    values = front_words(result.objectives, result.scenario.weights.objectives)
    values["has_second_opinion"] = result.best_route is not None
    return View("front.html", values, data=partial(_front_data, result))


def plan_view(result: Result) -> View:
    """The plan, or whichever is chosen from a front, with its map, loads and impact."""
    is_front = result.kind == "pareto"
    scripts = [*PLAN_VIEW_SCRIPTS, *(_FRONT_SCRIPTS if is_front else ["plan.js"])]
    values = {"is_front": is_front, "own": result.across.own if result.across else ""}
    return View("plan.html", values, scripts, partial(_result_data, result))


def period_view(result: DayResult, free: DayPlan | None) -> View:
    """Any one period of a day.

    Args:
        result: Its best day is shown, and can be compared with its baseline.
        free: One more day to compare with, on any route in each period.
    """
    days = [day for day in (result.best, result.baseline, free) if day]
    values = {
        "baseline_title": wording.baseline_title(result.scenario),
        "has_free": free is not None,
    }
    scripts = [*PLAN_VIEW_SCRIPTS, "day.js"]
    return View("period.html", values, scripts, partial(_day_data, result, days))


def _front_data(result: Result) -> dict[str, Any]:
    return {"front": front_data(result.objectives) | {"named": _named(result)}}


def _named(result: Result) -> list[tuple[str, int]]:
    """The title of each plan that the page lists, and its place among the `choices`."""
    numbers = {plan.plan: number for number, plan in enumerate(result.choices)}
    return [(title, numbers[plan.plan]) for title, plan in shown_plans(result)]


def _day_data(result: DayResult, days: Sequence[DayPlan]) -> dict[str, Any]:
    periods = []
    for period, details in zip(result.scenario.periods, result.details_of(days), strict=True):
        periods.append({"name": period.title, "view": plan_data(details, {"plans": details.plans})})
    return {"periods": periods, "standing": "proven" if result.proven else "unproven"}


def _result_data(result: Result) -> dict[str, Any]:
    plans = result.choices
    others = _others(result)
    other_plans = [one.plan for one in others]
    details = result.details_of([*plans, *other_plans])
    weighed = weighed_objectives(result.scenario.weights.objectives, result.objectives)
    ranking = result.ranking
    columns = ranking.columns(objective.key for objective in weighed)
    narrowed = result.restriction.given()
    noun = wording.extras_noun(result.scenario)
    return {
        "view": plan_data(
            details, {"plans": plans, "others": other_plans}, _most_wanted(result, len(others))
        ),
        "others": [{"kind": one.kind, "title": one.title} for one in others],
        "subject": [plan.plan for plan in plans].index(result.subject.plan),
        "isProven": result.proof.proven,
        "standing": _standing(result),
        "isCutShort": result.interrupted,
        "outcomes": verdict.outcomes(result.scenario, noun)
        | {"no own plan": verdict.no_own_plan(result, noun).text},
        "slightGain": verdict.SLIGHT_GAIN,
        "hasSecondOpinion": result.best_route is not None,
        "searchOptions": {option_for(key): _values(key, value) for key, value in narrowed.items()},
        "scale": ranking.scale[columns].tolist(),
        "tieFactors": ranking.tie_factors[columns].tolist(),
        "isCost": [objective.is_cost for objective in weighed],
        "tolerance": TOLERANCE,
    }


def _most_wanted(result: Result, others: int) -> list[int]:
    """Of a front: those that the page names, and then those that its sliders come nearest to."""
    if result.kind != "pareto":
        return []
    count = len(result.choices)
    regrets = result.ranking.regrets(result.ranking.objectives_of(result.choices))
    named = [number for _, number in _named(result)]
    return [*range(count, count + others), *named, *regrets.argsort(kind="stable").tolist()]


def _standing(result: Result) -> str:
    """Which of its sentences a brief has on how good the page's own plan is known to be."""
    optimum = result.proof.optimum
    if result.kind == "evaluate":
        return "given"
    if result.weighed_off_front:
        return "unproven"
    if result.proof.better_move or (
        optimum and not result.timetabled and optimum.beats(result.subject)
    ):
        return "beaten"
    return "proven" if proof.is_proven(result) else "unproven"


def _values(key: str, value: Any) -> list[object]:
    """A restriction, as the arguments of its option."""
    if key == "formations":
        return [",".join(map(str, value))]
    return list(value) if key == "through" else [value]


def _others(result: Result) -> list[_Other]:
    """The baseline is first."""
    scenario = result.scenario
    others = [_Other("baseline", wording.baseline_title(scenario), result.baseline)]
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
