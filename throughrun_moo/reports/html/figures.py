"""Plotly figures that do not change once drawn, as plain data. The page adds the house layout."""

import html
import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.study.many_days import Across
from throughrun_moo.study.result import Result

Figure = dict[str, Any]

SLATE = "#44546f"
ORANGE = "#d55e00"
INK = "#1c2430"
GREY = "#7b8594"
_MOST_MAP_CELLS = 150  # along each side


def plain(text: str) -> str:
    """Plotly reads labels as markup. This keeps a user's text as it is."""
    return html.escape(text, quote=False)


def figure(traces: list[dict[str, Any]], x: str, y: str, **layout: Any) -> Figure:
    """Traces, the titles of the two axes, and any more of plotly's layout."""
    for axis, title in (("xaxis", x), ("yaxis", y)):
        layout[axis] = {"title": {"text": title}, **layout.get(axis, {})}
    return {"data": traces, "layout": layout}


def curve(
    name: str, x: Sequence[object], y: Sequence[object], colour: str, **line: object
) -> dict[str, Any]:
    """One line of a figure. `line` is more of its style, in plotly's words."""
    style = {"color": colour, "width": 2, **line}
    return {"name": plain(name), "x": list(x), "y": list(y), "mode": "lines", "line": style}


def demand_map(scenario: Scenario) -> Figure:
    """Colour follows the square root, so that a few large flows do not wash out the rest.

    `common.js` makes the colours and the labels from `trips` and `places`. With more stations than
    the plot has room for, those that are listed together are added up.
    """
    names = [plain(scenario.network.shown(name)) for name in scenario.network.names]
    size = math.ceil(len(names) / _MOST_MAP_CELLS)
    starts = list(range(0, len(names), size))
    groups = [names[start : start + size] for start in starts]
    trips = np.add.reduceat(np.add.reduceat(scenario.demand.trips, starts), starts, axis=1)
    ticks = [float(f"{share * trips.max():.1g}") for share in (0, 0.05, 0.25, 0.7)]
    numbers = [start + (size + 1) / 2 for start in starts]
    trace = {
        "type": "heatmap",
        "x": numbers,
        "y": numbers,
        "trips": trips.round(2).tolist(),
        "places": [" … ".join(dict.fromkeys([group[0], group[-1]])) for group in groups],
        "hoverinfo": "text",
        "colorscale": "Cividis",
        "colorbar": {
            "title": {"text": "Trips/h"},
            "thickness": 12,
            "outlinewidth": 0,
            "tickvals": np.sqrt(ticks).tolist(),
            "ticktext": [f"{tick:,.10g}" for tick in ticks],
        },
    }
    station = f"station, in groups of {size}" if size > 1 else "station"
    return figure([trace], f"To {station}", f"From {station}", yaxis={"autorange": "reversed"})


def convergence(results: Sequence[Result], *, by_generation: bool = False) -> Figure:
    """The best score so far in runs on one problem, with its proven optimum where known."""
    traces = []
    span = []
    for result, dash in zip(results, cycle(("solid", "dash", "dashdot")), strict=False):
        scored, scores = zip(*result.history, strict=True)
        x = range(1, len(scores) + 1) if by_generation else scored
        span += [x[0], x[-1]]
        name = f"Best so far, seed {result.seed}"
        traces.append(curve(name, x, scores, SLATE, shape="hv", dash=dash))
    if len(results[0].history) == 1:
        traces[0]["mode"] = "markers"
    if optimum := results[0].proof.optimum:
        name = f"Proven optimum, {optimum.score:.4f}"
        ends = [0, max(span)]
        traces.append(curve(name, ends, [optimum.score] * 2, ORANGE, dash="dot"))
    effort = "Plans scored" if results[0].counted == "plans" else "Assignments"
    return figure(traces, "Generation" if by_generation else effort, "Score (X)", showlegend=True)


def across_figures(across: Across) -> dict[str, Figure]:
    """The highest load and the passenger time of each trial, by the id of their place."""
    labels = [plain(trial.value) for trial in across.trials]

    def bars(values: list[float], title: str, *more: Figure) -> Figure:
        colours = [ORANGE if trial.overloaded else SLATE for trial in across.trials]
        trace: Figure = {"type": "bar", "x": labels, "y": values, "marker": {"color": colours}}
        trace |= {"showlegend": False, "hovertemplate": "%{x}: %{y:,.1f}<extra></extra>"}
        axis = {"type": "category"}
        return figure([trace, *more], plain(across.column), title, xaxis=axis, showlegend=True)

    limit = 100 * across.scenario.operation.max_load_factor
    line = curve("Limit", labels, [limit] * len(labels), INK, dash="dash")
    found = [trial.evaluation for trial in across.trials]
    return {
        "across-load": bars([100 * one.max_load_factor for one in found], "Highest load, %", line),
        "across-time": bars([one.time_h for one in found], "Passenger time, h"),
    }
