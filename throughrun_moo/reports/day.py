"""A day plan, in words and tables."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_letters

from throughrun_moo.domain.day import DayResult
from throughrun_moo.domain.network import Network
from throughrun_moo.domain.objectives import OBJECTIVE_KEYS, TOLERANCE
from throughrun_moo.domain.services import RunningService
from throughrun_moo.reports import wording
from throughrun_moo.reports.measures import MEASURES, change
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.wording import plural

DAY_MEASURES = MEASURES | {
    "time_h": replace(MEASURES["time_h"], name="Passenger time a day", digits=0),
    "imbalance": replace(MEASURES["imbalance"], name="Mean load imbalance"),
    "car_km": replace(MEASURES["car_km"], name="Car-km a day", digits=0),
    "fleet_trains": replace(MEASURES["fleet_trains"], name="Most trains in service"),
}
DAY_KEYS = (*OBJECTIVE_KEYS, "fleet_trains", "score")


def proof_sentence(result: DayResult) -> str:
    """Among which days this one is the best."""
    scope = " that keeps each service's formation" * result.same_formations
    scope += ", within the options," * bool(result.restriction.given())
    return f"Proven optimal: no day on one through route{scope} scores better."


def route_cost_sentence(result: DayResult) -> str:
    """What it costs to keep one route all day."""
    cost = result.best.score - result.free.score
    if cost < TOLERANCE:
        return "Keeping to one route costs nothing: choosing freely in each period does no better."
    return (
        f"Keeping to {'this' if result.restriction.through else 'one'} route costs {cost:.2g} of "
        f"the score. Choosing freely in each period would score {result.free.score:.4f}, on "
        f"{plural(len(result.free.routes), 'route')}."
    )


def broken_baselines_sentence(result: DayResult) -> str:
    """The periods whose baseline is infeasible; or nothing, if there are none."""
    pairs = zip(result.scenario.periods, result.baseline.plans, strict=True)
    names = [period.name for period, baseline in pairs if baseline.violations]
    name = wording.baseline_name(result.scenario)
    return f"The {name} breaks a limit in: {', '.join(names)}." if names else ""


def sheets(result: DayResult) -> list[Sheet]:
    """Each period's plan, and the day's figures beside its rivals'."""
    return [_periods_sheet(result), _totals_sheet(result)]


def _periods_sheet(result: DayResult) -> Sheet:
    scenario = result.scenario
    network = scenario.network
    most = scenario.extra_allowed.most
    days = zip(scenario.periods, result.best.plans, result.baseline.plans, strict=True)
    rows = [
        [
            period.title,
            _sizes(network, one.services, "frequency", most),
            _sizes(network, one.services, "cars", most),
            _sizes(network, base.services, "frequency", 0),
            f"{one.fleet_cars} ({base.fleet_cars})",
            f"{100 * one.max_load_factor:.0f} ({100 * base.max_load_factor:.0f})",
            change(one.time_h, base.time_h),
        ]
        for period, one, base in days
    ]
    lettered = dict(zip(ascii_letters.swapcase(), network.lines, strict=False))
    extra = "thr." if wording.only_through(scenario) else "extra"
    headings = ["Period", f" Trains/h\n{'/'.join([*lettered, extra])}", " Cars a\ntrain"]
    headings += [f" {wording.baseline_heading(scenario)}\ntrains/h"]
    headings += ["  Cars in\nservice", "  Highest\nload, %"]
    key = ", and line ".join(f"{letter} is {line.name}" for letter, line in lettered.items())
    note = f"Line {key}. The {wording.baseline_name(scenario)} is in brackets."
    return Sheet("Period by period", note, [*headings, " Passenger\ntime"], rows)


def _sizes(network: Network, services: Sequence[RunningService], field: str, extras: int) -> str:
    """One field of each line's own service, and of at least this many extra ones."""
    values = [getattr(service, field, 0) for service in wording.in_line_order(network, services)]
    unused = len(network.lines) + extras - len(values)
    return wording.slashed(values + [0] * unused)


def _totals_sheet(result: DayResult) -> Sheet:
    extra = wording.extras_word(result.scenario)
    days = {
        wording.baseline_heading(result.scenario): result.baseline,
        "This plan": result.best,
        "Any route\neach period": result.free,
        f"Best, no\n{extra}": result.best_independent,
    }
    shown = {title: day for title, day in days.items() if day}
    measures = [DAY_MEASURES[key] for key in DAY_KEYS]
    rows = [[m.label, *(m.show(getattr(day, m.key)) for day in shown.values())] for m in measures]
    return Sheet("The whole day", "", ["", *shown], rows)
