"""The writer of format 1, in which a plan is the paper's eight variables."""

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.day import DayPlan, DayResult
from throughrun_moo.domain.evaluation import Evaluation, SecondOpinion
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.domain.plan import SERVICES
from throughrun_moo.domain.records import picked
from throughrun_moo.domain.result import Result
from throughrun_moo.reports.across import Across
from throughrun_moo.reports.checkup import Checkup
from throughrun_moo.reports.export.fields import (
    Document,
    check_fields,
    envelope,
    record,
    result_fields,
)
from throughrun_moo.reports.paper.check_tables import trips_of
from throughrun_moo.reports.verdict import day_verdict


def result_document(result: Result, across: Across | None) -> Document:
    """A plan or a front."""
    return {
        **envelope(result.kind, result.scenario),
        "best_route": result.best_route and _opinion_fields(result.best, result.best_route),
        **result_fields(result, across),
    }


def check_document(checkup: Checkup) -> Document:
    """How a scenario is understood."""
    pair = checkup.scenario.pair
    return envelope("check", checkup.scenario) | {
        "lines": [
            {"name": line.name, "stations": line.names, "km": line.length_km, "turnbacks": ends}
            for line, ends in zip(pair.lines, pair.turnbacks, strict=True)
        ],
        "junction": pair.junction,
        "shape": pair.shape,
        **check_fields(checkup, trips_of),
    }


def day_document(result: DayResult) -> Document:
    """A plan for each period of a day."""

    def figures(day: DayPlan) -> Document:
        return {key: getattr(day, key) for key in (*OBJECTIVE_KEYS, "fleet_trains", "score")}

    from_station, to_station = result.through or (None, None)
    days = (result.baseline.plans, result.best.plans, result.best_route)
    periods = zip(result.scenario.periods, *days, strict=True)
    return envelope("day", result.scenario) | {
        "verdict": " ".join(day_verdict(result)),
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
                "best_route": _opinion_fields(plan, opinion),
            }
            for period, baseline, plan, opinion in periods
        ],
    }


def _opinion_fields(plan: Evaluation, opinion: SecondOpinion) -> Document:
    service = SERVICES[[route.name for route in plan.routes].index(opinion.service)]
    figures = picked(opinion, ("time_h", "max_load_factor", "overloaded", "section"))
    return figures | {"service": service}
