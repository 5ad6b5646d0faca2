"""The front report and the plan report."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from throughrun_moo.domain.errors import option_for
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation, gravest_first
from throughrun_moo.reports.html import figures
from throughrun_moo.reports.html.figures import across_figures
from throughrun_moo.reports.html.front import front_data, front_words, weighed_objectives
from throughrun_moo.reports.html.plan_data import PLAN_VIEW_SCRIPTS, plan_data
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.words import proof, verdict, wording
from throughrun_moo.reports.words.many_days import (
    across_ranges,
    across_sheets,
    across_verdict,
    holding_sentences,
)
from throughrun_moo.reports.words.measures import MAIN_KEYS, Measure, measures_of
from throughrun_moo.reports.words.proof import opinion_sentence, shown_opinion, timetabled_sentences
from throughrun_moo.reports.words.scenario import inputs_summary
from throughrun_moo.study.many_days import Across
from throughrun_moo.study.result import Result

_RESULT_SCRIPTS = (*PLAN_VIEW_SCRIPTS, "verdict.js", "link.js", "brief.js")
_FRONT_SCRIPTS = (
    *("front-data.js", "choice.js", "front-filters.js", "front-search.js"),
    *("front-plots.js", "front-table.js", "front-selection.js", "front.js"),
)
_Tone = Literal["good", "plain", "doubt", "bad"]
_TILE_KEYS = (*MAIN_KEYS, "operating_cost", "score")


class Banner(NamedTuple):
    """A sentence that stands under the verdict."""

    text: str
    tone: _Tone


class _Other(NamedTuple):
    """A plan that stays marked, and that any other can be compared with."""

    kind: Literal["baseline", "independent", "extras", "optimum", "reference"]
    title: str
    plan: Evaluation


def result_page(result: Result) -> str:
    """The page of a front, or of one plan."""
    across = result.across
    scenario = result.scenario
    is_front = result.kind == "pareto"
    plots = {"demand-map": figures.demand_map(scenario)}
    if result.history and result.kind == "weighted":
        plots["convergence"] = figures.convergence([result])
    if across:
        plots |= across_figures(across)
    rivals = {wording.baseline_name(scenario): result.baseline}
    if result.best_independent and result.best_independent.plan != result.subject.plan:
        rivals[wording.independent_word(scenario)] = result.best_independent
    measures = [one for one in measures_of(scenario, result.baseline) if one.key in _TILE_KEYS]
    data = _result_data(result) | {"figures": plots}
    if is_front:
        data["front"] = front_data(scenario, result.objectives)
    return render(
        "front.html" if is_front else "plan.html",
        [*_RESULT_SCRIPTS, *(_FRONT_SCRIPTS if is_front else ["plan.js"])],
        data,
        result=result,
        plots=plots,
        across=across,
        across_ranges=across_ranges(across) if across else "",
        across_sheets=across_sheets(across) if across else [],
        verdict=verdict.verdict(result),
        money=verdict.money_sentence(result),
        banners=_cautions(result, across),
        standing=_standing(result, across),
        weights=wording.weights_sentence(scenario),
        has_detours=any(plan.detour_h for plan in (result.baseline, *result.plans)),
        front=front_words(result.objectives, scenario.weights.objectives),
        tiles=tiles(result.subject, rivals, measures),
        **scenario_values(result, _run_summary(result)),
    )


def check_page(answer: Any) -> str:
    """How a scenario is understood."""
    return render("base.html", [], {"figures": {}}, plots={}, **scenario_values(answer, []))


def scenario_values(answer: Any, run: list[tuple[str, str]]) -> dict[str, Any]:
    """What the heading, the record and the footer of every scenario's page show.

    Args:
        answer: The page's.
        run: Rows of the record, to follow those of the inputs.
    """
    scenario = answer.scenario
    return {
        "subject": "Through-running" if wording.only_through(scenario) else "Service plan",
        "title": scenario.name,
        "caveat": scenario.demand.label,
        "baseline_caveat": wording.baseline_caveat(scenario),
        "warnings": answer.warnings,
        "stations": list(map(scenario.network.shown_in_full, scenario.network.names)),
        "record": [*inputs_summary(scenario), *run],
        "credit": answer.credit,
    }


def tiles(
    plan: object, rivals: Mapping[str, object], measures: Sequence[Measure]
) -> list[dict[str, Any]]:
    """The headline figures of a plan or a day, each with its change on the rivals that exist."""
    found = []
    for measure in measures:
        value = getattr(plan, measure.key)
        changes = {
            name: measure.change(value, getattr(rival, measure.key))
            for name, rival in rivals.items()
            if rival
        }
        found.append({"measure": measure, "value": measure.show(value), "changes": changes})
    return found


def _cautions(result: Result, across: Across | None) -> list[Banner]:
    """What else must be known of the plan that the verdict describes."""
    banners = [Banner(timetabled_sentences(result), "good")] if result.timetabled else []
    if result.holding:
        tone: _Tone = "doubt" if result.holding.grid.overloaded else "good"
        banners.append(Banner(holding_sentences(result), tone))
    elif across:
        banners.append(Banner(across_verdict(across), "bad" if across.overloaded else "good"))
    banners += [Banner(text, "doubt") for text in verdict.cautions(result)]
    if opinion := shown_opinion(result):
        banners.append(Banner(opinion_sentence(result), "bad" if opinion.overloaded else "plain"))
    return banners


def _standing(result: Result, across: Across | None) -> Banner:
    """Whether a given plan is feasible, or how good a search's answer is known to be."""
    if result.kind != "evaluate":
        return Banner(proof.proof_sentence(result), "good" if proof.is_proven(result) else "doubt")
    if not result.best.feasible:
        return Banner("Infeasible: the limits that it breaks are listed below.", "bad")
    text, is_sound = proof.feasibility_sentence(result, across)
    return Banner(text, "good" if is_sound else "doubt")


def _result_data(result: Result) -> dict[str, Any]:
    plans = result.choices
    others = _others(result)
    other_plans = [one.plan for one in others]
    details = result.details_of([*plans, *other_plans])
    weighed = weighed_objectives(result.scenario.weights.objectives, result.objectives)
    narrowed = result.restriction.given()
    return {
        "view": plan_data(details, {"plans": plans, "others": other_plans}),
        "others": [{"kind": one.kind, "title": one.title} for one in others],
        "subject": [plan.plan for plan in plans].index(result.subject.plan),
        "isProven": result.proof.proven,
        "ownIsProven": result.independent_proven,
        "hasSecondOpinion": result.best_route is not None,
        "searchesExtrasApart": all(plan.has_extras for plan in result.plans),
        "searchOptions": {option_for(key): _values(key, value) for key, value in narrowed.items()},
        "scale": result.weighted_score.scale.tolist(),
        "tieFactors": result.weighted_score.tie_factors.tolist(),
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


def _run_summary(result: Result) -> list[tuple[str, str]]:
    name = wording.baseline_name(result.scenario).capitalize()
    rows = [(name, wording.plan_code(result.scenario, result.baseline.services))]
    rows += [(f"{name} breaks", v.message) for v in gravest_first(result.baseline)[:3]]
    if result.kind != "evaluate":
        seed = "" if result.method == "exact" else f", seed {result.seed}"
        rows.append(("Search", f"method {result.method}{seed}, {proof.effort(result)}"))
    for label, values in (
        ("Settings", result.settings),
        ("Narrowed to", result.restriction.given() | result.scenario.caps),
    ):
        if values:
            rows.append((label, wording.key_values(values)))
    return rows
