"""The page of a day plan."""

from collections.abc import Callable

from throughrun_moo.domain.clock import HOUR_S, clock
from throughrun_moo.domain.plans.evaluation import DayPlan, Evaluation
from throughrun_moo.reports.colours import service_colours
from throughrun_moo.reports.html import figures
from throughrun_moo.reports.html.figures import GREY, INK, ORANGE, SLATE, Figure
from throughrun_moo.reports.html.pages import Banner, scenario_values, tiles
from throughrun_moo.reports.html.plan_data import PLAN_VIEW_SCRIPTS, plan_data
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.service_columns import ServiceColumns
from throughrun_moo.reports.words import day as day_words
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.many_days import grid_sentence, grid_sheet, other_faults
from throughrun_moo.reports.words.proof import day_opinion_sentence, overloads_in_day
from throughrun_moo.reports.words.verdict import day_verdict
from throughrun_moo.study.day_result import DayResult
from throughrun_moo.study.many_days import TriedDay


def day_page(result: DayResult) -> str:
    """The whole page."""
    scenario = result.scenario
    views = []
    free = day_words.free_day(result)
    days = [day for day in (result.best, result.baseline, free) if day]
    for period, details in zip(scenario.periods, result.details_of(days), strict=True):
        views.append({"name": period.title, "view": plan_data(details, {"plans": details.plans})})
    plots = {"demand-map": figures.demand_map(scenario), **_figures(result)}
    run = [
        ("Search", day_words.effort(result)),
        ("Demand map", "the day's average hour"),
    ]
    if result.restriction.given():
        run.append(("Narrowed to", wording.key_values(result.restriction.given())))
    baseline_name = wording.baseline_name(scenario)
    rivals = {
        baseline_name: result.baseline,
        wording.independent_word(scenario): result.best_independent,
    }
    return render(
        "day.html",
        [*PLAN_VIEW_SCRIPTS, "day.js"],
        {"periods": views, "figures": plots},
        plots=plots,
        verdict=day_verdict(result),
        banners=_banners(result),
        is_proven=result.proven,
        columns=ServiceColumns(scenario, result.best.extra_routes),
        has_free=free is not None,
        grid=result.holding and grid_sheet(scenario, result.holding.grid),
        baseline_name=baseline_name,
        proof=day_words.proof_sentence(result),
        route_cost=day_words.route_cost_sentence(result),
        broken=day_words.broken_baselines_sentence(result),
        weights=wording.weights_sentence(scenario),
        tiles=tiles(
            result.best, rivals, [day_words.DAY_MEASURES[key] for key in day_words.DAY_KEYS]
        ),
        sheets=day_words.sheets(result),
        **scenario_values(result, run),
    )


def tried_day_page(tried: TriedDay) -> str:
    """The page of a day that was tried across a column."""
    scenario = tried.scenario
    return render(
        "tried-day.html",
        [],
        {"figures": {}},
        plots={},
        sentence=grid_sentence(scenario, tried.grid, "day"),
        is_overloaded=bool(tried.grid.overloaded),
        faults=other_faults(tried),
        grid=grid_sheet(scenario, tried.grid),
        **scenario_values(tried, []) | {"baseline_caveat": ""},
    )


def _banners(result: DayResult) -> list[Banner]:
    misses = result.holding is not None and result.holding.grid.overloaded
    is_broken = day_words.stops_and_starts(result)
    banners = [
        Banner(day_words.day_holding_sentences(result), "doubt" if misses else "good"),
        Banner(day_words.steadiness_sentences(result), "doubt" if is_broken else "plain"),
        Banner(day_words.recoupling_sentence(result), "plain"),
        Banner(day_opinion_sentence(result), "bad" if overloads_in_day(result) else "plain"),
    ]
    return [banner for banner in banners if banner.text]


def _figures(result: DayResult) -> dict[str, Figure]:
    periods = result.scenario.periods
    best = result.best
    baseline = result.baseline
    baseline_name = wording.baseline_name(result.scenario)
    network = result.scenario.network
    columns = ServiceColumns(result.scenario, best.extra_routes)

    def steps(
        name: str, day: DayPlan, value: Callable[[Evaluation], float], colour: str, **line: object
    ) -> Figure:
        """A level for each period, with a break wherever the day has one."""
        points: list[tuple[float | None, float | None, str]] = []
        for period, plan in zip(periods, day.plans, strict=True):
            if points and points[-1][0] != period.start_s / HOUR_S:
                points.append((None, None, ""))
            words = figures.plain(f"{period.title}, {name}: {value(plan):,.0f}")
            points += [(s / HOUR_S, value(plan), words) for s in (period.start_s, period.end_s)]
        x, y, text = zip(*points, strict=True)
        return figures.curve(name, x, y, colour, **line) | {"text": text, "hoverinfo": "text"}

    def by_service(field: str) -> list[Figure]:
        def of(name: str) -> Callable[[Evaluation], float]:
            return lambda one: sum(getattr(s, field) for s in one.services if s.name == name)

        names = [one.name for plan in (*best.plans, *baseline.plans) for one in plan.services]
        colours = service_colours(network, names)
        running = dict.fromkeys(route for plan in best.plans for route in plan.routes)
        traces = []
        for n, route in enumerate(running):
            # Each is narrower than the one before, so that equal values leave all visible.
            width = 6 - 4.5 * n / max(len(running) - 1, 2)
            name = route.name
            traces.append(steps(columns.label(route), best, of(name), colours[name], width=width))
        dotted: Figure = {"dash": "dot", "width": 1.5}
        before = dict.fromkeys(one.name for plan in baseline.plans for one in plan.services)
        for n, name in enumerate(before):
            label = f"{network.label(name)}, {baseline_name}"
            trace = steps(label, baseline, of(name), colours[name], **dotted)
            legend = {"name": baseline_name.capitalize(), "legendgroup": "baseline"}
            traces.append(trace | legend | {"showlegend": n == 0})
        return traces

    def against_baseline(value: Callable[[Evaluation], float]) -> list[Figure]:
        return [
            steps("This plan", best, value, INK, width=2.5),
            steps(baseline_name.capitalize(), baseline, value, GREY, dash="dot"),
        ]

    limit = 100 * result.scenario.operation.max_load_factor
    loads = against_baseline(lambda one: 100 * one.max_load_factor)
    if result.scenario.spread:
        held = "Fullest value held"
        loads.append(steps(held, best, lambda one: 100 * (one.held_load_factor or 0), SLATE))
    loads.append(steps("Limit", best, lambda _: limit, ORANGE, dash="dash", width=1))
    first, last = periods[0].start_s // HOUR_S, -(-periods[-1].end_s // HOUR_S)
    ticks = list(range(first, last + 1, 1 + (last - first) // 6))
    axes = {
        "xaxis": {"tickvals": ticks, "ticktext": [clock(hour * HOUR_S) for hour in ticks]},
        "yaxis": {"rangemode": "tozero"},
    }
    return {
        name: figures.figure(traces, "", title, showlegend=True, **axes)
        for name, title, traces in (
            ("day-frequencies", "Trains an hour each way", by_service("frequency")),
            ("day-formations", "Cars a train", by_service("cars")),
            ("day-fleet", "Cars in service", against_baseline(lambda one: one.fleet_cars)),
            ("day-load", "Highest load, %", loads),
        )
    }
