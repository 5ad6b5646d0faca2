"""What a plan's expresses save, which stations lose trains, and the track that they take."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.services import RunningService
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.rules import section_max_frequencies
from throughrun_moo.domain.track.stops import gains_s, track_seconds
from throughrun_moo.domain.types import Floats

_CLEARLY_UNEVEN = 1.2  # times the even gap


class Express(NamedTuple):
    """One service that skips stations."""

    saved_min: float
    """From end to end, on a train that stops everywhere."""
    trains_worth: float
    """The headways that each of its trains takes, where that is most."""


class Bunching(NamedTuple):
    """A section on which the other trains must leave an express more than their usual gap."""

    station: str
    """At which the section starts."""
    needed_min: float
    even_min: float


class ExpressEffect(NamedTuple):
    """Of a plan that has expresses."""

    expresses: list[Express]
    thinned: dict[str, tuple[int, int]]
    """The stations that fewer trains stop at, each with the baseline's an hour and the plan's."""
    tightest: tuple[str, str]
    """Of the sections that they run, the one with the least room left."""
    tightest_share: float
    """How much of an hour its trains take."""
    bunching: Bunching | None
    """The worst, unless the other trains can everywhere run about evenly."""


def express_effect(scenario: Scenario, baseline: Evaluation, plan: Evaluation) -> ExpressEffect:
    """That of a plan with an express.

    Args:
        scenario: Of the plan.
        baseline: It may be of another scenario, whose stations are matched by name.
        plan: It has at least one express.
    """
    headways_s = HOUR_S / np.array(section_max_frequencies(scenario))
    gains = {one: gains_s(scenario, one.route, plan.routes) for one in plan.services if one.skips}
    expresses = [
        Express(
            saved_min=len(express.route.skips) * (scenario.operation.stop_min or 0),
            trains_worth=1 + float((gained_s / headways_s).max()),
        )
        for express, gained_s in gains.items()
    ]
    before, after = _stopping_trains(baseline), _stopping_trains(plan)
    names = scenario.network.names
    thinned = {name: (before[name], after[name]) for name in names if after[name] < before[name]}
    seconds = track_seconds(scenario, plan.services)
    sections = (section for express in gains for section in express.route.sections)
    tightest = max(sections, key=lambda section: round(float(seconds[section]), 6))
    ends = scenario.network.sections[tightest]
    bunching = _bunching(scenario, plan, gains, headways_s)
    return ExpressEffect(expresses, thinned, ends, float(seconds[tightest]) / HOUR_S, bunching)


def _bunching(
    scenario: Scenario, plan: Evaluation, gains: Mapping[RunningService, Floats], headways_s: Floats
) -> Bunching | None:
    trains = np.zeros(len(headways_s))
    for service in plan.services:
        trains[list(service.route.sections)] += service.frequency
    found = []
    for express, gained_s in gains.items():
        for section in np.flatnonzero(gained_s).tolist():
            needed_min = (gained_s[section] + 2 * headways_s[section]) / 60
            even_min = 60 / (trains[section] - express.frequency)
            if needed_min > _CLEARLY_UNEVEN * even_min:
                station, _ = scenario.network.sections[section]
                found.append(Bunching(station, needed_min, even_min))
    return max(found, key=lambda one: one.needed_min / one.even_min, default=None)


def _stopping_trains(plan: Evaluation) -> Counter[str]:
    """At each station, in an hour and each way."""
    trains: Counter[str] = Counter()
    for route, (frequency, _) in zip(plan.routes, plan.sizes, strict=True):
        trains.update(dict.fromkeys(set(route.stations) - route.skips, frequency))
    return trains
