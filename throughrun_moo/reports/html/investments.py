"""The investments of `worth` on a page: where they are, and the service that would use each."""

from functools import partial
from typing import Any

from throughrun_moo.reports.blocks import View
from throughrun_moo.reports.html.ladder import change_marks
from throughrun_moo.reports.html.plan_data import MAP_SCRIPTS, route_lane, track_data
from throughrun_moo.reports.words import investments
from throughrun_moo.study.answers.appraisal import Appraisal, Investment

_MOST_NAMED = 8


def investments_view(answer: Appraisal) -> View:
    """It opens on the best thing to build, and more trains come last in its list."""
    listed = sorted(answer.helping, key=lambda one: one.kind == "trains")
    values = {"titles": [investments.title(answer, one) for one in listed]}
    scripts = [*MAP_SCRIPTS, "track-maps.js", "brief.js", "investments.js"]
    return View("investments.html", values, scripts, partial(_appraisal_data, answer, listed))


def _appraisal_data(answer: Appraisal, listed: list[Investment]) -> dict[str, Any]:
    network = answer.scenario.network
    built = [one for one in listed if one.kind != "trains"]
    places = [
        {
            "station": network.numbers[str(one.at)],
            "kind": one.kind,
            "share": share,
            "note": investments.gain_sentence(answer, one),
            "isNamed": number < _MOST_NAMED,
        }
        for number, (one, share) in enumerate(zip(built, _shares(answer, built), strict=True))
    ]
    plans = [
        {
            "title": investments.title(answer, one),
            "gain": investments.gain_sentence(answer, one),
            "service": investments.service_words(answer, one.plan),
            "routes": [route_lane(network, route) for route in one.plan.routes],
            "marks": change_marks(network, one.plan.changes),
        }
        for one in listed
    ]
    return {"appraisal": {"track": track_data(network), "places": places, "plans": plans}}


def _shares(answer: Appraisal, built: list[Investment]) -> list[float]:
    """Of the best gain: in overload if the best removes any, or else in hours or money."""
    gains = [answer.without.overload_h - one.plan.overload_h for one in built]
    if max(gains, default=0) <= 0:
        is_by_cost = answer.scenario.least_cost
        gains = [(one.net_gain or 0) if is_by_cost else one.saved_h for one in built]
    return [max(gain, 0) / (max(gains) or 1) for gain in gains]
