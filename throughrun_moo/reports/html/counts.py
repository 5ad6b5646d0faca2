"""The pictures of the fit to the counts: model against count, each penalty, and the map."""

from collections import defaultdict
from functools import partial
from typing import Any, NamedTuple

from throughrun_moo.domain.track.network import Network
from throughrun_moo.reports.blocks import Figure, View
from throughrun_moo.reports.html.figures import GREY, INK, ORANGE, SLATE, Trace, curve, plain, plot
from throughrun_moo.reports.html.plan_data import MAP_SCRIPTS, track_data
from throughrun_moo.reports.words.counts import figures, section_words
from throughrun_moo.study.answers.count_fit import CountedSection, CountFit

_NAMED_ON_MAP = 3  # of the worst sections


class _Band(NamedTuple):
    """Errors that are drawn alike."""

    words: str
    colour: str


_BANDS = (
    _Band("Over 25% too low", "#1f5fa8"),
    _Band("15 to 25% too low", "#7fb6e0"),
    _Band("Within 15%", "#5f6b7a"),
    _Band("15 to 25% too high", "#f0b060"),
    _Band("Over 25% too high", "#c2410c"),
)


def fit_figure(network: Network, fit: CountFit) -> Figure:
    """A point for each count, about the line on which the model would equal it."""
    top = 1.05 * max(max(one.modelled, one.count.passengers) for one in fit.compared)
    equal = curve("Equal", [0, top], [0, top], GREY, dash="dash", width=1)
    traces = [equal | {"showlegend": False, "hoverinfo": "skip"}]
    for band in _BANDS:
        own = [one for one in fit.compared if _band_of(one) == band]
        points: Trace = {
            "name": band.words,
            "x": [one.count.passengers for one in own],
            "y": [one.modelled for one in own],
            "text": [plain(_words(network, one)).replace(": ", ":<br>") for one in own],
            "hoverinfo": "text",
            "mode": "markers",
            "marker": {"color": band.colour, "size": 7, "opacity": 0.85},
        }
        traces.append(points)
    axis = {"range": [0, top]}
    drawn = plot(traces, "Counted, an hour", "Model, an hour", xaxis=axis, yaxis=axis)
    return Figure({"count-fit": drawn}, "Model against count")


def penalty_figure(fit: CountFit) -> Figure:
    """The weighted error under each change penalty."""
    errors = [100 * error for error in fit.errors_by_penalty.values()]
    own = curve("This scenario's", [fit.change_penalty_min], [100 * fit.weighted_error], INK)
    traces = [
        curve("Tried", list(fit.errors_by_penalty), errors, SLATE) | {"mode": "lines+markers"},
        own | {"mode": "markers", "marker": {"color": ORANGE, "size": 11}},
    ]
    for trace in traces:
        trace["hovertemplate"] = "%{x} min: %{y:.1f}% off<extra></extra>"
    drawn = plot(traces, "Change penalty, min", "Loads off by, %", yaxis={"rangemode": "tozero"})
    return Figure({"count-penalties": drawn}, "The fit under each change penalty")


def errors_view(network: Network, fit: CountFit) -> View:
    """The map. A section has the colour of its direction with the larger error in passengers."""
    scripts = [*MAP_SCRIPTS, "track-maps.js", "counts.js"]
    return View("counts.html", scripts=scripts, data=partial(_map_data, network, fit))


def _map_data(network: Network, fit: CountFit) -> dict[str, Any]:
    on_section = defaultdict(list)
    for one in fit.compared:
        on_section[one.section].append(one)
    counted = {
        section: {
            "colour": _band_of(own[0]).colour,
            "title": "\n".join(_words(network, one) for one in own),
        }
        for section, own in on_section.items()
    }
    worst = (one.count for one in fit.compared[:_NAMED_ON_MAP])
    return {
        "counts": {
            "track": track_data(network),
            "sections": [counted.get(section) for section in range(len(network.sections))],
            "bands": [band._asdict() for band in _BANDS],
            "named": [network.numbers[name] for one in worst for name in (one.start, one.end)],
        }
    }


def _band_of(counted: CountedSection) -> _Band:
    steps_off = sum(not counted.is_within(share) for share in (0.15, 0.25))
    return _BANDS[len(_BANDS) // 2 + (steps_off if counted.error > 0 else -steps_off)]


def _words(network: Network, counted: CountedSection) -> str:
    count, modelled, error = figures(counted)
    return f"{section_words(network, counted)}: counted {count}, model {modelled} ({error})"
