"""The figures of one plan across the values of a column."""

from throughrun_moo.reports.html.figures import INK, ORANGE, SLATE, Figure, curve, figure, plain
from throughrun_moo.study.many_days import Across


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
