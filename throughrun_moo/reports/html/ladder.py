"""The ladder of `improve` on a page: its plots, and each rung with its changes on the map."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

from throughrun_moo.domain.plans.changes import Change, Offer
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.blocks import Figure, View
from throughrun_moo.reports.html.figures import ORANGE, SLATE, curve, plain, plot
from throughrun_moo.reports.html.plan_data import PLAN_VIEW_SCRIPTS, plan_data, skip_numbers
from throughrun_moo.reports.words import ladder, wording
from throughrun_moo.reports.words.changes import change_sentence, min_unit
from throughrun_moo.study.answers.improvement import Improvement, Rung, net_gain


def ladder_figures(answer: Improvement) -> list[Figure]:
    """The gain against the number of changes; before it any stranded trips, and any overload."""
    today = answer.baseline
    costs = answer.scenario.costs
    rungs = [today, *answer.plans]

    def against_changes(name: str, title: str, unit: str, value: Callable[[Rung], float]) -> Figure:
        def points(label: str, some: list[Rung], colour: str, size: int) -> dict[str, Any]:
            numbers = [rung.most_changes for rung in some]
            style = {"mode": "lines+markers", "marker": {"color": colour, "size": size}}
            tip = {"hovertemplate": "%{x}: %{y:,.2f}<extra></extra>", "cliponaxis": False}
            return curve(label, numbers, list(map(value, some)), colour) | style | tip

        best = points("Best found", rungs, SLATE, 8)
        advised = points("Recommended", [answer.recommended], ORANGE, 15) | {"mode": "markers"}
        axes = {"xaxis": {"dtick": 1}, "yaxis": {"rangemode": "tozero"}}
        drawn = plot([best, advised], "Changes, at most", plain(unit), showlegend=True, **axes)
        return Figure({f"ladder-{name}": drawn}, title)

    figures = []
    if today.stranded_trips:
        stranded = attrgetter("stranded_trips")
        figures.append(against_changes("stranded", "Stranded", "Trips an hour", stranded))
    if any(rung.overload_h for rung in rungs):
        unit = "Passenger-hours an hour"
        figures.append(against_changes("overload", "Overload", unit, lambda one: one.overload_h))
    if costs and answer.scenario.least_cost:
        gain = partial(net_gain, other=today)
        return [*figures, against_changes("gain", "Gain", f"{costs.currency} an hour", gain)]
    unit = f"{min_unit(today).capitalize()} a trip"
    return [*figures, against_changes("gain", "Time saved", unit, answer.saved_min)]


def rung_view(answer: Improvement) -> View:
    """Any one rung in detail. It opens on the recommended one."""
    rungs = list(dict.fromkeys([*(rung for rung, _ in answer.steps), answer.recommended]))
    values = {
        "titles": [ladder.rung_title(answer, rung) for rung in rungs],
        "recommended": rungs.index(answer.recommended),
    }
    scripts = [*PLAN_VIEW_SCRIPTS, "track-maps.js", "ladder.js"]
    return View("rung.html", values, scripts, partial(_ladder_data, answer, rungs))


def _ladder_data(answer: Improvement, rungs: list[Rung]) -> dict[str, Any]:
    network = answer.scenario.network
    details = answer.details_of([*rungs, answer.baseline])
    return {
        "view": plan_data(details, {"plans": rungs, "others": [answer.baseline]}),
        "others": [{"kind": "baseline", "title": wording.baseline_title(answer.scenario)}],
        "rungs": [
            {
                "isRecommended": rung is answer.recommended,
                "lead": ladder.lead(answer, rung),
                "basis": ladder.basis(answer, rung),
                "marks": change_marks(network, rung.changes),
            }
            for rung in rungs
        ],
    }


def change_marks(network: Network, changes: Sequence[Change]) -> list[dict[str, Any]]:
    """What a map of some changes draws."""
    return [mark for change in changes for mark in _marks(network, change)]


def _marks(network: Network, change: Change) -> Iterator[dict[str, Any]]:
    """A lane for the route that a change runs, and one for any stretch that it gives up."""
    before, after = change

    def mark(kind: str, route: Route, first: int, last: int) -> dict[str, Any]:
        stops = [network.numbers[name] for name in route.stations[first : last + 2]]
        lane = {"stops": stops, "sections": route.sections[first : last + 1]}
        lane["skips"] = skip_numbers(network, route)
        text = change_sentence(network, change)
        return {"kind": kind, "name": route.name, "text": text, "route": lane}

    if before:
        kept = after.route.track if after else ()
        if left := [n for n, section in enumerate(before.route.sections) if section not in kept]:
            yield mark("gone", before.route, left[0], left[-1])
    if after:
        kind = "new"
        if before and not change.is_of_route:
            kind = "more" if _service_level(after) > _service_level(before) else "less"
        yield mark(kind, after.route, 0, len(after.route.sections) - 1)


def _service_level(offer: Offer) -> tuple[int, int]:
    """Cars an hour, and then trains."""
    return offer.frequency * offer.cars, offer.frequency
