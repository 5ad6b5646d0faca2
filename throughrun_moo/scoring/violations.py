"""Broken limits in words, alike for both models."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from throughrun_moo.domain.checks import MAX_FREQUENCY
from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.operation import FrequencyRule, Operation
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.capacities import StationLimit, assumed_platforms, station_use
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.track.routes import Route


class ServiceNames(NamedTuple):
    """Those of a service that breaks a limit."""

    key: str
    """As its record has it."""
    name: str
    label: str
    """As people call it."""

    def breaks(
        self, limit: str, value: float, allowed: float, message: str, **place: Any
    ) -> Violation:
        """A violation by this service. The arguments are fields of `Violation`."""
        return Violation(limit, value, allowed, message, self.key, service_name=self.name, **place)


def too_few(names: ServiceNames, frequency: int, least: int) -> Violation:
    """A service runs too seldom."""
    text = (
        f"{names.label}: {frequency} trains/h is {least - frequency} below the minimum of {least}"
    )
    return names.breaks("min_frequency", frequency, least, text)


def too_many(names: ServiceNames, frequency: int, most: int) -> Violation:
    """A service runs too often."""
    text = f"{names.label}: {frequency} trains/h is {frequency - most} above the maximum of {most}"
    return names.breaks("max_frequency", frequency, most, text)


def off_rule(names: ServiceNames, frequency: int, rule: FrequencyRule) -> Violation:
    """A service has a frequency that the cycle or the list of frequencies does not allow."""
    allowed = filter(rule.allows, range(1, MAX_FREQUENCY + 1))
    nearest = min(allowed, key=lambda trains: abs(trains - frequency), default=0)
    key = "cycle_min" if frequency % rule.cycles else "allowed_frequencies"
    text = f"{names.label}: {frequency} trains/h is not {rule.words}"
    return names.breaks(key, frequency, nearest, text)


def wrong_formation(names: ServiceNames, cars: int, allowed: Sequence[int]) -> Violation:
    """A service's trains have a length that is not `allowed` on all its track."""
    nearest = min(allowed, key=lambda length: abs(length - cars), default=0)
    choices = ", ".join(map(str, allowed)) or "none is allowed on all its sections"
    text = f"{names.label}: {cars} cars is not an allowed formation ({choices})"
    return names.breaks("formations", cars, nearest, text)


def crowded_turnback(
    network: Network, station: str, trains: int, most: int, names: ServiceNames | None = None
) -> Violation:
    """More trains an hour turn at a station than it can take."""
    text = (
        f"{network.shown(station)}: {trains} trains/h turn back, {trains - most} more than the "
        f"{most} that it can take"
    )
    if names:
        return names.breaks("max_turnbacks", trains, most, text, station=station)
    return Violation("max_turnbacks", trains, most, text, station=station)


def crowded_platform(network: Network, limit: StationLimit, trains: int) -> Violation:
    """More trains an hour arrive at a station than its platform tracks can take."""
    text = (
        f"{network.shown(limit.station)}: {trains} trains/h arrive, {trains - limit.most} more "
        f"than the {limit.most} that {plural(limit.tracks, 'platform track')} can take"
    )
    return Violation(limit.key, trains, limit.most, text, station=limit.station)


class AssumedPlatforms:
    """The platform tracks that a scenario does not state. A plan that needs more is warned of."""

    def __init__(self, scenario: Scenario) -> None:
        self._network = scenario.network
        self._limits = limits = assumed_platforms(scenario)
        self._most = np.array([limit.most for limit in limits])
        self._use = cache(lambda route: station_use(limits, [route])[0].astype(np.int64))

    def exceeded_by(self, plan: Evaluation) -> list[Violation]:
        """What a plan would break, if they were a limit."""
        services = zip(plan.routes, plan.sizes, strict=True) if self._limits else ()
        trains = np.sum([frequency * self._use(route) for route, (frequency, _) in services], 0)
        return [
            crowded_platform(self._network, self._limits[number], int(trains[number]))
            for number in np.flatnonzero(trains > self._most)
        ]

    def worst_of(self, plans: Iterable[Evaluation]) -> list[Violation]:
        """The same for many plans: at each station, that of the one with the most trains."""
        found = chain.from_iterable(map(self.exceeded_by, plans))
        by_trains = sorted(found, key=lambda fault: fault.value)
        return list({fault.station: fault for fault in by_trains}.values())


def of_fleet(evaluation: Evaluation, operation: Operation) -> Iterator[Violation]:
    """The caps on cars and on trains that a plan exceeds."""
    for limit, count, noun in (
        ("max_fleet_cars", evaluation.fleet_cars, "cars"),
        ("max_trains", evaluation.fleet_trains, "trains"),
    ):
        most = getattr(operation, limit)
        if most is not None and count > most:
            text = f"Fleet: {count} {noun} is {count - most} above the cap of {most}"
            yield Violation(limit, count, most, text)


def overload(
    network: Network,
    names: ServiceNames,
    route: Route,
    section: tuple[str, str],
    direction: str,
    load: float,
    limit: float,
    value: str | None,
) -> Violation:
    """A service is too full on a section, whose ends are given in the direction of travel.

    Where the demand is a mean, that is on one `value` of those behind it.
    """
    travelled = route if section in pairwise(route.stations) else route.reversed()
    when = "" if value is None else f" on {value}"
    start, end = map(network.shown, section)
    points = 100 * (load - limit)
    excess = f"{points:.3g}" if points < 100 else f"{points:,.0f}"
    text = (
        f"{travelled.heading(network)}, {start} to {end}: load {load:.1%}{when} is "
        f"{excess} points above the limit of {100 * limit:g}%"
    )
    place = {"section": section, "direction": direction, "toward": travelled.toward}
    return names.breaks("max_load_factor", load, limit, text, **place)
