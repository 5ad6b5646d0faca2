"""A day plan, in the terminal and on a page."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from throughrun_moo.domain.clock import HOUR_S, clock
from throughrun_moo.domain.day import DayPlan, DayResult
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS
from throughrun_moo.model.paper_rule.limits import service_names
from throughrun_moo.reports import wording
from throughrun_moo.reports.export.documents import Document
from throughrun_moo.reports.html import figures
from throughrun_moo.reports.html.figures import GREY, INK, SERVICE_COLOURS, Figure
from throughrun_moo.reports.html.pages import PLAN_VIEW_SCRIPTS, scenario_values, tiles
from throughrun_moo.reports.html.plan_data import packed, setting
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.terminal.result import key_sentence
from throughrun_moo.reports.wording import MEASURES, plural

_MEASURES = MEASURES | {
    "time_h": replace(MEASURES["time_h"], name="Passenger time a day", digits=0),
    "imbalance": replace(MEASURES["imbalance"], name="Mean load imbalance"),
    "car_km": replace(MEASURES["car_km"], name="Car-km a day", digits=0),
}


def print_day(result: DayResult) -> None:
    terminal, scenario = Terminal(), result.scenario
    terminal.heading(scenario.name, scenario.demand.label)
    terminal.say(_lead(result), "bold")
    terminal.say()
    _periods_sheet(result).print(terminal)
    _totals_sheet(result).print(terminal)
    terminal.say(wording.weights_sentence(scenario))
    terminal.say(_route_cost(result))
    if broken := _broken_baselines(result):
        terminal.say(broken, "red")
    terminal.say(_proof(result), "green")


def day_page(result: DayResult) -> str:
    scenario, views = result.scenario, []
    days = (result.best.plans, result.baseline.plans, result.free.plans)
    for period, plan, baseline, free in zip(scenario.periods, *days, strict=True):
        own = setting(scenario.for_period(period.name), baseline, [plan, free])
        views.append(
            {"name": period.title, "setting": own, "plans": packed([plan, baseline, free])}
        )
    plots = {"demand-map": figures.demand_map(scenario), **_figures(result)}
    run = [
        ("Search", f"exact, {result.evaluations:,} plans"),
        ("Demand map", "the day's average hour"),
    ]
    if result.restriction.given():
        run.append(("Narrowed to", wording.key_values(result.restriction.given())))
    rivals = {"baseline": result.baseline, "best without through trains": result.best_independent}
    return render(
        "day.html",
        [*PLAN_VIEW_SCRIPTS, "day.js"],
        {"periods": views, "figures": plots},
        plots=plots,
        sentence=_lead(result),
        proof=_proof(result),
        route_cost=_route_cost(result),
        broken=_broken_baselines(result),
        weights=wording.weights_sentence(scenario),
        tiles=tiles(result.best, rivals, _MEASURES),
        sheets=[_periods_sheet(result), _totals_sheet(result)],
        **scenario_values(scenario, run),
    )


def _lead(result: DayResult) -> str:
    cars, today = result.best.fleet_cars, result.baseline.fleet_cars
    fleet = f"a fleet of {plural(cars, 'car')} (baseline {today:,})"
    if not result.through:
        return f"Run no through trains all day, with {fleet}."
    periods = result.scenario.periods
    running = sum(one.paper_plan.through is not None for one in result.best.plans)
    when = "every period" if running == len(periods) else f"{running} of the {len(periods)} periods"
    return f"Run through trains between {' and '.join(result.through)} in {when}, with {fleet}."


def _proof(result: DayResult) -> str:
    scope = " that keeps each service's formation" * result.same_formations
    scope += ", within the options," * bool(result.restriction.given())
    return f"Proven optimal: no day on one through route{scope} scores better."


def _route_cost(result: DayResult) -> str:
    cost = result.best.score - result.free.score
    if cost < 1e-9:
        return "Keeping to one route costs nothing: choosing freely in each period does no better."
    return (
        f"Keeping to {'this' if result.restriction.through else 'one'} route costs {cost:.2g} of "
        f"the score. Choosing freely in each period would score {result.free.score:.4f}, on "
        f"{plural(len(result.free.routes), 'route')}."
    )


def _broken_baselines(result: DayResult) -> str:
    pairs = zip(result.scenario.periods, result.baseline.plans, strict=True)
    names = [period.name for period, baseline in pairs if baseline.violations]
    return f"The baseline breaks a limit in: {', '.join(names)}." if names else ""


def _periods_sheet(result: DayResult) -> Sheet:
    def slashed(values: Sequence[int]) -> str:
        return "/".join(str(value or "-") for value in values)

    rows = [
        [
            period.title,
            slashed(one.paper_plan.frequencies),
            slashed(one.paper_plan.cars),
            slashed(base.paper_plan.frequencies[:2]),
            f"{one.fleet_cars} ({base.fleet_cars})",
            f"{100 * one.max_load_factor:.0f} ({100 * base.max_load_factor:.0f})",
            wording.change(one.time_h, base.time_h),
        ]
        for period, one, base in zip(
            result.scenario.periods, result.best.plans, result.baseline.plans, strict=True
        )
    ]
    headings = ["Period", " Trains/h\nA/B/thr.", " Cars a\ntrain", " Baseline\ntrains/h"]
    headings += ["  Cars in\nservice", "  Highest\nload, %", " Passenger\ntime"]
    note = f"{key_sentence(result.scenario, [])} The baseline is in brackets."
    return Sheet("Period by period", note, headings, rows)


def _totals_sheet(result: DayResult) -> Sheet:
    days = {
        "Baseline": result.baseline,
        "This plan": result.best,
        "Any route\neach period": result.free,
        "Best, no\nthrough": result.best_independent,
    }
    shown = {title: day for title, day in days.items() if day}
    measures = [_MEASURES[key] for key in (*OBJECTIVE_KEYS, "score")]
    rows = [[m.label, *(m.show(getattr(day, m.key)) for day in shown.values())] for m in measures]
    return Sheet("The whole day", "", ["", *shown], rows)


def _figures(result: DayResult) -> dict[str, Figure]:
    periods, best, baseline = result.scenario.periods, result.best, result.baseline
    names = service_names(result.scenario)

    def steps(
        name: str, day: DayPlan, value: Callable[[Evaluation], float], colour: str, **line: object
    ) -> Document:
        """A level for each period, with a break wherever the day has one."""
        points: list[tuple[float | None, float | None, str]] = []
        for period, plan in zip(periods, day.plans, strict=True):
            if points and points[-1][0] != period.start_s / HOUR_S:
                points.append((None, None, ""))
            words = figures.plain(f"{period.title}, {name}: {value(plan):,.0f}")
            points += [(s / HOUR_S, value(plan), words) for s in (period.start_s, period.end_s)]
        x, y, text = zip(*points, strict=True)
        return figures.curve(name, x, y, colour, **line) | {"text": text, "hoverinfo": "text"}

    def by_service(field: str) -> list[Document]:
        def of(service: int) -> Callable[[Evaluation], float]:
            return lambda one: getattr(one.paper_plan, field)[service]

        # Each is narrower than the one before, so that equal values leave all three visible.
        return [
            *(steps(names[i], best, of(i), SERVICE_COLOURS[i], width=6 - 2 * i) for i in range(3)),
            *(
                steps(
                    f"{names[i]}, baseline",
                    baseline,
                    of(i),
                    SERVICE_COLOURS[i],
                    dash="dot",
                    width=1.5,
                )
                for i in (0, 1)
            ),
        ]

    def against_baseline(value: Callable[[Evaluation], float]) -> list[Document]:
        return [
            steps("This plan", best, value, INK, width=2.5),
            steps("Baseline", baseline, value, GREY, dash="dot"),
        ]

    limit = 100 * result.scenario.operation.max_load_factor
    loads = against_baseline(lambda one: 100 * one.max_load_factor)
    loads.append(steps("Limit", best, lambda _: limit, SERVICE_COLOURS[2], dash="dash", width=1))
    first, last = periods[0].start_s // HOUR_S, -(-periods[-1].end_s // HOUR_S)
    ticks = list(range(first, last + 1, 1 + (last - first) // 6))
    axes = {
        "xaxis": {"tickvals": ticks, "ticktext": [clock(hour * HOUR_S) for hour in ticks]},
        "yaxis": {"rangemode": "tozero"},
    }
    return {
        name: figures.figure(traces, "", title, showlegend=True, **axes)
        for name, title, traces in (
            ("day-frequencies", "Trains an hour each way", by_service("frequencies")),
            ("day-formations", "Cars a train", by_service("cars")),
            ("day-fleet", "Cars in service", against_baseline(lambda one: one.fleet_cars)),
            ("day-load", "Highest load, %", loads),
        )
    }
