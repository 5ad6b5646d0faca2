"""Results as JSON and CSV, for other programs."""

from typing import Any

from throughrun_moo import __version__
from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.day import DayPlan, DayResult
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.records import VIOLATION, picked
from throughrun_moo.domain.result import Result
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.inputs.results import FORMAT
from throughrun_moo.reports.across import Across
from throughrun_moo.reports.export.files import csv_text

Document = dict[str, Any]


def signature(command: str) -> Document:
    """The fields that open every JSON document."""
    return {"format": FORMAT, "command": command, "version": __version__}


def envelope(command: str, scenario: Scenario) -> Document:
    """The fields that open every document about one scenario."""
    return {
        **signature(command),
        "scenario": {
            "name": scenario.name,
            "source": scenario.source,
            "period": scenario.period and scenario.period.name,
        },
        "demand": {"basis": scenario.demand.basis, "note": scenario.demand.label},
        "notes": list(scenario.notes),
        "warnings": list(scenario.warnings),
        "weights": scenario.weights._asdict(),
    }


def record(evaluation: Evaluation | None) -> Document | None:
    """A plan's record. An infeasible plan's also lists what it breaks."""
    if evaluation is None:
        return None
    broken = [picked(violation, VIOLATION) for violation in evaluation.violations]
    return evaluation.to_record() | ({"violations": broken} if broken else {})


def result_document(result: Result, across: Across | None = None) -> Document:
    proof = result.proof
    references = zip(result.scenario.references, result.references, strict=True)
    return envelope(result.kind, result.scenario) | {
        "method": result.method,
        "seed": result.seed,
        "evaluations": result.evaluations,
        "search_space": result.search_space,
        "settings": dict(result.settings),
        "restriction": result.restriction.given(),
        "interrupted": result.interrupted,
        "proof": {
            "status": proof.status,
            "optimum": record(proof.optimum),
            "gap": proof.gap,
            "front_size": proof.front_size,
            "front_found": proof.front_found,
        },
        "baseline": record(result.baseline),
        "best_independent": record(result.best_independent),
        "references": [
            {"name": reference.name, "printed": dict(reference.printed), "plan": record(again)}
            for reference, again in references
        ],
        "plans": [record(plan) for plan in result.plans],
        **({"across": across_document(across)} if across else {}),
    }


def across_document(across: Across) -> Document:
    """What a result's document holds under `across`."""
    growths = [trial.growth for trial in across.trials if trial.growth is not None]
    return {
        "column": across.column,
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


def plans_csv(result: Result) -> str:
    records = [plan.to_record() for plan in result.plans]
    return csv_text([records[0].keys(), *(row.values() for row in records)])


def day_document(result: DayResult) -> Document:
    def figures(day: DayPlan) -> Document:
        return {key: getattr(day, key) for key in (*OBJECTIVE_KEYS, "score")}

    from_station, to_station = result.through or (None, None)
    periods = zip(result.scenario.periods, result.baseline.plans, result.best.plans, strict=True)
    return envelope("day", result.scenario) | {
        "method": "exact",
        "evaluations": result.evaluations,
        "same_formations": result.same_formations,
        "restriction": result.restriction.given(),
        "from_station": from_station,
        "to_station": to_station,
        **figures(result.best),
        "baseline": figures(result.baseline),
        "best_independent": result.best_independent and figures(result.best_independent),
        "free_routes": {
            **figures(result.free),
            "plans": [record(plan) for plan in result.free.plans],
        },
        "periods": [
            {
                "name": period.name,
                "start": clock(period.start_s),
                "end": clock(period.end_s),
                "baseline": record(baseline),
                "plan": record(plan),
            }
            for period, baseline, plan in periods
        ],
    }
