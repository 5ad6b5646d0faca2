"""How a variant differs from its base. Stations, lines and track are matched by name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.operation import PRICES
from throughrun_moo.domain.plans.changes import Change, changes_between
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.network import Network, SectionKey
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Bools, Floats

_Item = TypeVar("_Item")
_SAME_TRIPS = 1e-6  # as a share


class Exchange(NamedTuple, Generic[_Item]):
    """What only the variant has, and what only the base has."""

    added: list[_Item]
    removed: list[_Item]


@dataclass(frozen=True)
class Differences:
    """All but the services and the closures. Each list leaves out what an earlier one implies."""

    lines: Exchange[str]
    stations: Exchange[str]
    sections: Exchange[tuple[str, str]]
    links: Exchange[str]
    """The stations at which trains can pass between more sections, or fewer."""
    turnbacks: Exchange[str]
    longer_min: Mapping[str, float]
    """By line: how much longer its trains run over the sections that both have."""
    settings: Mapping[str, object]
    """The variant's value of each key that differs."""
    has_other_demand: bool

    @classmethod
    def between(cls, base: Scenario, variant: Scenario) -> "Differences":
        """Those of two scenarios of one demand."""
        old, new = base.network, variant.network
        lines = _exchange(*([line.name for line in one.lines] for one in (old, new)))
        shared_track = set(old.section_keys) & set(new.section_keys)
        shared_stations = set(old.names) & set(new.names)
        shared_lines = {line.name for line in old.lines} - set(lines.removed)

        def sections(network: Network) -> list[tuple[str, str]]:
            return [
                (min(ends), max(ends))
                for ends, listing in zip(network.sections, network.section_lines, strict=True)
                if shared_stations.issuperset(ends)
                and any(network.lines[n].name in shared_lines for n in listing)
            ]

        def stations_of(exchange: Exchange[tuple[Any, ...]]) -> Exchange[str]:
            return Exchange(*(list(dict.fromkeys(item[0] for item in own)) for own in exchange))

        return cls(
            lines=lines,
            stations=_exchange(old.names, new.names),
            sections=_exchange(sections(old), sections(new)),
            links=stations_of(_exchange(_joins(old, shared_track), _joins(new, shared_track))),
            turnbacks=stations_of(_exchange(_ends(old, shared_track), _ends(new, shared_track))),
            longer_min=_longer_min(base, variant),
            settings=_changed_settings(base, variant),
            has_other_demand=not _is_same_demand(base, variant),
        )


def in_order_of(network: Network, own: Network, matrix: Floats, missing: float) -> Floats:
    """A matrix of (origin, destination) on its `own` network, for the stations of another."""
    padded = np.pad(matrix, (0, 1), constant_values=missing)
    numbers = [own.numbers.get(name, -1) for name in network.names]
    return padded[np.ix_(numbers, numbers)]


def shared_pairs(network: Network, other: Network) -> Bools:
    """(origin, destination) on one network: whether another has both stations too."""
    is_shared = np.array([name in other.numbers for name in network.names])
    return np.asarray(is_shared[:, None] & is_shared)


def changes_across(
    old: Network, before: Evaluation, new: Network, after: Evaluation
) -> list[Change]:
    """As `changes_between`, for plans on two networks.

    A service stays the same one on other track, if it is a line's own or keeps its name and ends.
    """
    if old.section_keys == new.section_keys:
        return changes_between(before, after)
    numbers = {key: n for n, key in enumerate(dict.fromkeys(old.section_keys + new.section_keys))}
    namesakes = {route.name: route for route in before.routes}

    def as_before(route: Route) -> Route:
        known = namesakes.get(route.name)
        if known and (route.kind == "own" or set(route.ends) == set(known.ends)):
            return replace(known, skips=route.skips)
        return replace(route, sections=tuple(numbers[new.section_keys[n]] for n in route.sections))

    return changes_between(before, replace(after, routes=tuple(map(as_before, after.routes))))


def _exchange(old: Iterable[_Item], new: Iterable[_Item]) -> Exchange[_Item]:
    had, has = dict.fromkeys(old), dict.fromkeys(new)
    return Exchange([one for one in has if one not in had], [one for one in had if one not in has])


def _joins(network: Network, shared: set[SectionKey]) -> list[tuple[Any, ...]]:
    """A station and two of some sections, wherever a train can pass from one to the other."""
    keys = network.section_keys
    return [
        (station, keys[section], keys[other])
        for (section, station), others in network.onward.items()
        for other in others
        if shared >= {keys[section], keys[other]}
    ]


def _ends(network: Network, shared: set[SectionKey]) -> list[tuple[Any, ...]]:
    """A station and one of some sections, wherever a train may end."""
    keys = network.section_keys
    return [(station, keys[n]) for n, station in network.turning_lines if keys[n] in shared]


def _longer_min(base: Scenario, variant: Scenario) -> dict[str, float]:
    network = variant.network
    before = dict(zip(base.network.section_keys, base.section_hours.tolist(), strict=True))
    pairs = zip(network.section_keys, variant.section_hours.tolist(), strict=True)
    longer_min = 60 * np.array([hours - before.get(key, hours) for key, hours in pairs])
    return {
        line.name: float(longer_min[list(sections)].sum())
        for line, sections in zip(network.lines, network.line_sections, strict=True)
        if np.abs(longer_min[list(sections)]).max() > TOLERANCE
    }


def _changed_settings(base: Scenario, variant: Scenario) -> dict[str, object]:
    before, after = _settings(base), _settings(variant)
    return {key: value for key, value in after.items() if before.get(key, value) != value}


def _settings(scenario: Scenario) -> dict[str, object]:
    """Those that bear on a plan's figures or limits, as a scenario's files name them."""
    operation = scenario.uncapped or scenario.operation
    lines = enumerate(scenario.network.lines)
    tables: dict[str, Any] = {"operation": operation, "extra": operation.through}
    tables |= {f"lines.{line.name}": operation.overrides(n) for n, line in lines}
    found = {
        f"{table}.{field.name}": getattr(values, field.name)
        for table, values in tables.items()
        for field in fields(values)
        if field.name not in ("lines", "through", "speed_kmh")
    }
    for key in ("seats", "penalty"):
        found[f"crowding.{key}"] = getattr(scenario.crowding, key, None)
    for key in ("currency", *PRICES):
        found[f"costs.{key}"] = getattr(scenario.costs, key, None)
    for station in (station for line in scenario.network.lines for station in line.stations):
        for key in ("max_turnbacks", "platform_tracks"):
            name = f"{key} at {station.name}"
            found[name] = found.get(name) or getattr(station, key)
    return found


def _is_same_demand(base: Scenario, variant: Scenario) -> bool:
    """Trips at a station that only one has are the same demand, if the other drops as many."""
    old, new = base.network, variant.network
    theirs = in_order_of(old, new, variant.demand.trips, 0)
    is_shared = shared_pairs(old, new)
    if not np.allclose(theirs[is_shared], base.demand.trips[is_shared], _SAME_TRIPS, 0):
        return False
    kept = [one.demand.trips.sum() for one in (base, variant)]
    whole = [one.demand.trips.sum() + one.demand.dropped for one in (base, variant)]
    is_all_shared = np.allclose(kept, theirs[is_shared].sum(), _SAME_TRIPS, 0)
    return bool(is_all_shared or np.allclose(whole, whole[0], _SAME_TRIPS, 0))
