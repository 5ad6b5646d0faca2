"""The parts of JSON documents that every format has."""

from typing import Any

from throughrun_moo import __version__
from throughrun_moo.domain.objectives import USUAL_OBJECTIVES
from throughrun_moo.domain.operation import PRICES
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.records import VIOLATION, picked
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.words.counts import MOST_LISTED
from throughrun_moo.reports.words.many_days import across_verdict
from throughrun_moo.reports.words.verdict import verdict
from throughrun_moo.study.answers.count_fit import CountFit
from throughrun_moo.study.answers.details import ScenarioAnswer
from throughrun_moo.study.answers.result import Result, Timetabled
from throughrun_moo.study.check import Check
from throughrun_moo.study.many_days import Across, Holding

Document = dict[str, Any]


def signature(command: str, format_number: int = 1) -> Document:
    """The fields that open every JSON document."""
    return {"format": format_number, "command": command, "version": __version__}


def envelope(command: str, answer: ScenarioAnswer) -> Document:
    """The fields that open every document about one scenario."""
    scenario = answer.scenario
    spread = scenario.spread
    costs = scenario.costs
    crowding = {"crowding": _crowding_fields(scenario)} if scenario.crowding else {}
    path, digests = scenario.fingerprint or (None, {})
    return {
        **signature(command, answer.format),
        "scenario": {
            "name": scenario.name,
            "source": scenario.source,
            "period": scenario.period.name if scenario.period else None,
            "path": path,
            "files": dict(digests),
        },
        "demand": {
            "basis": scenario.demand.basis,
            "note": scenario.demand.label,
            "across": picked(spread, ("column", "values", "hold")) if spread else None,
            "growth": scenario.growth,
        },
        "notes": list(scenario.notes),
        "warnings": list(answer.warnings),
        "weights": scenario.weights._asdict(),
        "baseline_derived": scenario.baseline_is_derived,
        "caps": scenario.caps,
        "costs": picked(costs, ("currency", *PRICES)) if costs else None,
        **crowding,
    }


def _crowding_fields(scenario: Scenario) -> Document:
    names = (line.name for line in scenario.network.lines)
    seats = dict(zip(names, scenario.line_seats, strict=True))
    return picked(scenario.crowding, ("penalty",)) | {"seats": seats}


def record(evaluation: Evaluation | None) -> Document | None:
    """A plan's record. An infeasible plan's also lists what it breaks."""
    if evaluation is None:
        return None
    broken = [picked(violation, VIOLATION) for violation in evaluation.violations]
    return evaluation.to_record() | ({"violations": broken} if broken else {})


def result_fields(result: Result) -> Document:
    """What follows the envelope of a result."""
    proof = result.proof
    references = zip(result.scenario.references, result.references, strict=True)
    fields: Document = {
        "verdict": verdict(result),
        "recommended": record(result.recommended),
        "method": result.method,
        "least_cost": result.scenario.least_cost,
        "seed": result.seed,
        "evaluations": result.evaluations,
        "last_improved": result.last_improved,
        "search_space": result.search_space,
        "settings": dict(result.settings),
        "restriction": result.restriction.given(),
        "interrupted": result.interrupted,
        "timed_out": result.timed_out,
        "proof": {
            "status": proof.status,
            "optimum": record(proof.optimum),
            "gap": proof.gap,
            "front_size": proof.front_size,
            "front_found": proof.front_found,
            "moves_tried": proof.moves_tried,
            "better_move": record(proof.better_move),
        },
    }
    if result.timetabled:
        fields["timetabled"] = _timetabled_fields(result, result.timetabled)
    fields |= {
        "baseline": record(result.baseline),
        "best_independent": record(result.best_independent),
        "references": [
            {"name": reference.name, "printed": dict(reference.printed), "plan": record(again)}
            for reference, again in references
        ],
        "impact": impact_fields(result),
        "plans": [record(plan) for plan in result.plans],
    }
    if result.kind == "pareto":
        fields["independent_plans"] = list(map(record, result.independent_plans))
    if result.objectives != USUAL_OBJECTIVES:
        fields["objectives"] = [objective.weight for objective in result.objectives]
    if result.across:
        fields["across"] = across_fields(result.across)
    if result.holding:
        fields["holding"] = holding_fields(result.holding, record(result.holding.for_mean))
    return fields


def holding_fields(holding: Holding[Any], for_mean: Document | None) -> Document:
    """What binds a plan or a day, and what that costs against the one `for_mean`."""
    on_mean = holding.grid_for_mean
    return {
        "binding": holding.binding,
        "cost": holding.cost,
        "proven": holding.is_proven,
        "for_mean": for_mean,
        "for_mean_load_factors": on_mean.highest if on_mean else None,
    }


def check_fields(check: Check) -> Document:
    """What `check` says of demand, baselines and the search.

    Args:
        check: Its figures are those of the busiest demand, where there are periods.
    """
    busiest = check.busiest
    return {
        "readings": check.scenario.readings,
        "trips": busiest.trips,
        "busiest_sections": [
            {
                "line": one.line,
                "direction": one.direction,
                "from": one.ends[0],
                "to": one.ends[1],
                "passengers": one.passengers,
            }
            for one in busiest.busiest_sections
        ],
        "baseline": record(busiest.baseline),
        "periods": [
            {"name": period.name, "trips": demand.trips, "baseline": record(demand.baseline)}
            for period, demand in zip(check.scenario.periods, check.periods, strict=True)
        ],
        "search_space": busiest.search_space,
    }


def count_fields(check: Check) -> Document:
    """The field `counts`, if the scenario has any."""
    return {"counts": _fit_fields(check.counts)} if check.counts else {}


def _fit_fields(fit: CountFit) -> Document:
    worst = [
        {
            "from": one.count.start,
            "to": one.count.end,
            "line": one.count.line,
            "passengers": one.count.passengers,
            "modelled": one.modelled,
        }
        for one in fit.compared[:MOST_LISTED]
    ]
    shares = picked(fit, ("sections", "within_15", "within_25", "weighted_error"))
    return shares | {"best_change_penalty_min": fit.best_change_penalty_min, "worst": worst}


def _timetabled_fields(result: Result, found: Timetabled) -> Document:
    return {
        **picked(found, ("max_train_load_factor", "fleet_cars", "fleet_trains")),
        **picked(found, ("wait_h", "standing_h")),
        "train_load_limit": result.scenario.operation.train_load_limit,
        "model_best": record(found.model_best),
        "model_best_proven": found.model_best_proven,
        "cost": max(result.best.score - found.model_best.score, 0),
        "plans_tried": found.plans_tried,
    }


def impact_fields(result: Result) -> Document:
    """Who gains by the plan that a result describes, and who loses."""
    scenario = result.scenario
    impact = result.impact
    starting = scenario.demand.trips.sum(axis=1).tolist()
    stations = zip(scenario.network.names, starting, impact.station_saved_min.tolist(), strict=True)
    loss = impact.worst_loss
    return {
        **picked(impact, ("faster_trips", "slower_trips", "changes_saved")),
        "worst_loss": picked(loss, ("origin", "destination", "minutes", "trips")) if loss else None,
        "stations": [
            {"station": name, "trips": trips, "saved_min": saved} for name, trips, saved in stations
        ],
    }


def across_fields(across: Across) -> Document:
    """A plan on each value of a column."""
    growths = [trial.growth for trial in across.trials if trial.growth is not None]
    return {
        "column": across.column,
        "verdict": across_verdict(across),
        **across.ranges,
        "overloaded": [trial.value for trial in across.overloaded],
        "growth": min(growths, default=None),
        "values": [
            {
                "value": trial.value,
                "trips": trial.trips,
                "growth": trial.growth,
                "plan": record(trial.evaluation),
            }
            for trial in across.trials
        ],
    }
