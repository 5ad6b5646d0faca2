"""The front report and the plan report."""

from collections.abc import Mapping
from typing import Any

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.ranking import TOLERANCE, WeightedScore
from throughrun_moo.reports import wording
from throughrun_moo.reports.across import Across
from throughrun_moo.reports.html import figures
from throughrun_moo.reports.html.across import across_figures
from throughrun_moo.reports.html.plan_data import packed, setting
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.summary import inputs_summary
from throughrun_moo.reports.wording import MEASURES, Measure


def result_page(result: Result, across: Across | None = None) -> str:
    scenario, others = result.scenario, _comparable(result)
    # In the order in which Python breaks the last tie, so that the page can break it alike.
    on_a, on_b = ((None, *names) for names in scenario.pair.turnbacks)
    plans = sorted(
        result.plans,
        key=lambda one: (
            one.paper_plan.frequencies,
            on_a.index(one.paper_plan.from_station),
            on_b.index(one.paper_plan.to_station),
            one.paper_plan.cars,
        ),
    )
    weighted_score = WeightedScore(scenario.weights, result.baseline.objectives)
    plots = {"demand-map": figures.demand_map(scenario)}
    if result.history and result.kind == "weighted":
        plots["convergence"] = figures.convergence([result])
    if across:
        plots |= across_figures(across)
    data = {
        "setting": setting(scenario, result.baseline, [*plans, *others.values()]),
        "plans": packed(plans),
        "others": packed(list(others.values())),
        "otherNames": list(others),
        "scale": weighted_score.scale.tolist(),
        "tieFactors": weighted_score.tie_factors.tolist(),
        "tolerance": TOLERANCE,
        "figures": plots,
    }
    front = result.kind == "pareto"
    scripts = (
        ["choice.js", "front-plots.js", "front-table.js", "front.js"] if front else ["plan.js"]
    )
    return render(
        "front.html" if front else "plan.html",
        [*PLAN_VIEW_SCRIPTS, *scripts],
        data,
        result=result,
        plots=plots,
        across=across,
        sentence=wording.plan_sentence(scenario, result.best.services),
        proof="" if result.kind == "evaluate" else wording.proof_sentence(result),
        through_gain=wording.gain_sentence(result),
        weights=wording.weights_sentence(scenario),
        tiles=tiles(
            result.best,
            {"baseline": result.baseline, "best without through trains": result.best_independent},
        ),
        **scenario_values(scenario, _run_summary(result)),
    )


PLAN_VIEW_SCRIPTS = ("diagram.js", "loads.js", "plan-view.js")


def scenario_values(scenario: Scenario, run: list[tuple[str, str]]) -> dict[str, Any]:
    """What the heading and the record of every scenario's page show."""
    return {
        "title": scenario.name,
        "caveat": scenario.demand.label,
        "warnings": scenario.warnings,
        "stations": scenario.pair.names,
        "record": [*inputs_summary(scenario), *run],
    }


def _comparable(result: Result) -> dict[str, Evaluation]:
    """The plans that stay marked, by name. The baseline is first."""
    others = {"Baseline": result.baseline}
    if result.best_independent:
        others["Best without through trains"] = result.best_independent
    if result.proof.optimum and result.proof.gap:
        others["Proven optimum"] = result.proof.optimum
    for reference, again in zip(result.scenario.references, result.references, strict=True):
        if again.paper_plan != result.baseline.paper_plan:
            others[f"Reference: {reference.name}"] = again
    return others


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
        scored = f"{result.evaluations:,} plans scored"
        rows.append(("Search", f"method {result.method}, seed {result.seed}, {scored}"))
    for name, values in (
        ("Settings", result.settings),
        ("Narrowed to", result.restriction.given()),
    ):
        if values:
            rows.append((name, wording.key_values(values)))
    return rows
