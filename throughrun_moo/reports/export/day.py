"""A day as JSON, in either format. They differ in their plans' records, and in their routes."""

from itertools import compress

from throughrun_moo.domain.clock import clock
from throughrun_moo.domain.periods import Period
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.domain.plans.records import picked
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.export import format1
from throughrun_moo.reports.export.documents import opening
from throughrun_moo.reports.export.fields import Document, holding_fields, record
from throughrun_moo.reports.tables.rivals import renamer
from throughrun_moo.reports.words.day import DAY_KEYS, span_times
from throughrun_moo.reports.words.many_days import grid_sentence
from throughrun_moo.reports.words.verdict import day_verdict
from throughrun_moo.study.day_result import DayResult
from throughrun_moo.study.many_days import LoadGrid, TriedDay


def day_document(result: DayResult) -> Document:
    """A plan for each period of a day, and the figures of the days that it is compared with."""
    scenario = result.scenario
    plans = result.best.plans
    # Periods may use one name for different routes in their baselines.
    renamed = renamer([route for one in (*plans, *result.baseline.plans) for route in one.routes])
    baselines = list(map(renamed, result.baseline.plans))
    periods = [
        _period_fields(period, plan) | {"baseline": record(baseline)}
        for period, plan, baseline in zip(scenario.periods, plans, baselines, strict=True)
    ]
    for fields, plan, opinion in zip(periods, plans, result.best_route, strict=False):
        fields["best_route"] = format1.opinion_fields(plan, opinion)
    free = result.free
    return {
        **opening(
            "day",
            scenario,
            [route for one in (*plans, *baselines) for route in one.routes],
            result.warnings,
        ),
        "verdict": " ".join(day_verdict(result)),
        "method": "exact" if result.seed is None else "local search",
        "proof": {"status": "proven optimal" if result.proven else "not proven"},
        **picked(result, ("seed", "evaluations", "interrupted", "timed_out")),
        **picked(result, ("same_formations", "spans")),
        "restriction": result.restriction.given(),
        **_route_fields(result),
        **picked(result.best, DAY_KEYS),
        "baseline": _figures(result.baseline),
        "best_independent": _figures(result.best_independent),
        "steady": _figures(result.steady),
        "unsteady": _figures(result.unsteady),
        "free_routes": free and picked(free, DAY_KEYS) | {"plans": list(map(record, free.plans))},
        "periods": periods,
        **_across_fields(result),
    }


def tried_day_document(tried: TriedDay) -> Document:
    """A day's plans, and their highest loads on each value."""
    scenario = tried.scenario
    return {
        **opening(
            "evaluate",
            scenario,
            [route for one in tried.plans for route in one.routes],
            tried.warnings,
        ),
        "verdict": grid_sentence(scenario, tried.grid, "day"),
        "periods": list(map(_period_fields, scenario.periods, tried.plans)),
        "across": _grid_fields(scenario, tried.grid),
    }


def _figures(day: DayPlan | None) -> Document | None:
    return picked(day, DAY_KEYS) if day else None


def _period_fields(period: Period, plan: Evaluation) -> Document:
    times = {"start": clock(period.start_s), "end": clock(period.end_s)}
    return {"name": period.name, **times, "plan": record(plan)}


def _route_fields(result: DayResult) -> Document:
    services = [
        {
            "name": route.name,
            "from_station": route.ends[0],
            "to_station": route.ends[1],
            "spans": [{"start": start, "end": end} for start, end in span_times(result, route)],
        }
        for route in result.best.extra_routes
    ]
    ends = dict(zip(("from_station", "to_station"), result.through or (None, None), strict=True))
    return (ends if result.format == 1 else {}) | {"extra_services": services}


def _across_fields(result: DayResult) -> Document:
    if (holding := result.holding) is None:
        return {}
    return {
        "across": _grid_fields(result.scenario, holding.grid),
        "holding": holding_fields(holding, _figures(holding.for_mean)),
    }


def _grid_fields(scenario: Scenario, grid: LoadGrid) -> Document:
    names = [period.name for period in scenario.periods]
    rows = zip(grid.values, grid.loads.tolist(), grid.is_over.tolist(), strict=True)
    return {
        "column": scenario.spread and scenario.spread.column,
        "overloaded": grid.overloaded,
        "values": [
            {
                "value": value,
                "max_load_factor": max(loads),
                "overloaded": list(compress(names, is_over)),
                "load_factors": dict(zip(names, loads, strict=True)),
            }
            for value, loads, is_over in rows
        ],
    }
