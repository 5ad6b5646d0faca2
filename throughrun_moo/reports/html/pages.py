"""The front report and the plan report."""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS, OBJECTIVES
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.choice import evaluator_kind
from throughrun_moo.model.ranking import TOLERANCE, row_order
from throughrun_moo.reports import verdict, wording
from throughrun_moo.reports.across import Across
from throughrun_moo.reports.html import figures
from throughrun_moo.reports.html.across import across_figures
from throughrun_moo.reports.html.plan_data import PLAN_VIEW_SCRIPTS, plan_data
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.summary import inputs_summary
from throughrun_moo.reports.wording import MEASURES, Measure

_FRONT_SCRIPTS = (
    "front-data.js",
    "choice.js",
    "front-filters.js",
    "front-plots.js",
    "front-table.js",
    "front.js",
)


class _Other(NamedTuple):
    """A plan that stays marked, and that any other can be compared with."""

    kind: Literal["baseline", "independent", "optimum", "reference"]
    title: str
    plan: Evaluation


def result_page(result: Result, across: Across | None = None) -> str:
    """The page of a front, or of one plan.

    Args:
        result: Of a search or of an evaluation.
        across: The same plan on other demands, where that was asked for.
    """
    scenario = result.scenario
    is_front = result.kind == "pareto"
    plots = {"demand-map": figures.demand_map(scenario)}
    if result.history and result.kind == "weighted":
        plots["convergence"] = figures.convergence([result])
    if across:
        plots |= across_figures(across)
    rivals = {"baseline": result.baseline, _independent_name(result): result.best_independent}
    return render(
        "front.html" if is_front else "plan.html",
        [*PLAN_VIEW_SCRIPTS, *(_FRONT_SCRIPTS if is_front else ["plan.js"])],
        _result_data(result) | {"figures": plots},
        result=result,
        plots=plots,
        across=across,
        sentence=wording.plan_sentence(scenario, result.best.services),
        proof="" if result.kind == "evaluate" else verdict.proof_sentence(result),
        gain=verdict.gain_sentence(result),
        weights=wording.weights_sentence(scenario),
        has_detours=any(plan.detour_h for plan in (result.baseline, *result.plans)),
        objectives=wording.joined([objective.short_name for objective in OBJECTIVES]),
        tiles=tiles(result.best, rivals),
        **scenario_values(scenario, _run_summary(result)),
    )


def scenario_values(scenario: Scenario, run: list[tuple[str, str]]) -> dict[str, Any]:
    """What the heading, the record and the footer of every scenario's page show.

    Args:
        scenario: The page's.
        run: Rows of the record, to follow those of the inputs.
    """
    return {
        "subject": "Through-running" if wording.only_through(scenario) else "Service plan",
        "title": scenario.name,
        "caveat": scenario.demand.label,
        "warnings": scenario.warnings,
        "stations": scenario.network.names,
        "record": [*inputs_summary(scenario), *run],
        "credit": evaluator_kind(scenario).credit,
    }


def _result_data(result: Result) -> dict[str, Any]:
    evaluator = evaluator_kind(result.scenario)(result.scenario)
    plans = list(result.plans)
    if len(plans) > 1:
        # In the order in which Python breaks the last tie, so that the page can break it alike.
        plans = [plans[n] for n in row_order(evaluator.rows_of(plans))]
    others = _others(result)
    return {
        "view": plan_data(evaluator, {"plans": plans, "others": [one.plan for one in others]}),
        "others": [{"kind": one.kind, "title": one.title} for one in others],
        "scale": evaluator.weighted_score.scale.tolist(),
        "tieFactors": evaluator.weighted_score.tie_factors.tolist(),
        "isCost": [objective.is_cost for objective in OBJECTIVES],
        "tolerance": TOLERANCE,
    }


def _others(result: Result) -> list[_Other]:
    """The baseline is first."""
    others = [_Other("baseline", "Baseline", result.baseline)]
    if result.best_independent:
        title = _independent_name(result).capitalize()
        others.append(_Other("independent", title, result.best_independent))
    if result.proof.optimum and result.proof.gap:
        others.append(_Other("optimum", "Proven optimum", result.proof.optimum))
    for reference, again in zip(result.scenario.references, result.references, strict=True):
        if again.plan != result.baseline.plan:
            others.append(_Other("reference", f"Reference: {reference.name}", again))
    return others


def _independent_name(result: Result) -> str:
    return wording.independent_name(result.scenario, result.independent_proven)


def tiles(
    plan: object, rivals: Mapping[str, object], measures: Mapping[str, Measure] = MEASURES
) -> list[dict[str, Any]]:
    """The headline figures of a plan or a day, each with its change on the rivals that exist."""
    found = []
    for key in (*OBJECTIVE_KEYS, "score"):
        measure, value = measures[key], getattr(plan, key)
        changes = {
            name: measure.change(value, getattr(rival, key))
            for name, rival in rivals.items()
            if rival
        }
        found.append({"measure": measure, "value": measure.show(value), "changes": changes})
    return found


def _run_summary(result: Result) -> list[tuple[str, str]]:
    rows = [("Baseline", wording.plan_code(result.scenario, result.baseline.services))]
    rows += [("Baseline breaks", v.message) for v in result.baseline.violations[:3]]
    if result.kind != "evaluate":
        seed = "" if result.method == "exact" else f", seed {result.seed}"
        rows.append(("Search", f"method {result.method}{seed}, {verdict.effort(result)}"))
    for name, values in (
        ("Settings", result.settings),
        ("Narrowed to", result.restriction.given()),
    ):
        if values:
            rows.append((name, wording.key_values(values)))
    return rows
