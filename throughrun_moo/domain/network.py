"""Two lines and the one station that they share."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.bounds import MAX_STATIONS_PER_LINE
from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.domain.names import name_key

DIRECTIONS = ("up", "down")


@dataclass(frozen=True)
class Station:
    """A station as one line sees it."""

    name: str
    km: float
    turnback: bool = False
    lat: float | None = None
    lon: float | None = None
    max_turnbacks: int | None = None
    """The most trains an hour that this line can turn back here."""
    aliases: tuple[str, ...] = ()
    """Its codes and other spellings."""


@dataclass(frozen=True)
class Line:
    """Stations in running order. Section n lies between stations n and n + 1."""

    name: str
    stations: tuple[Station, ...]
    run_min: tuple[float, ...] | None = None
    """Running minutes of each section, where they replace the mean speed."""

    def __post_init__(self) -> None:
        problems = Problems()
        if not 2 <= len(self.stations) <= MAX_STATIONS_PER_LINE:
            raise InputError(
                f"line {self.name!r} has {len(self.stations)} station(s). "
                f"List from 2 to {MAX_STATIONS_PER_LINE} for each line."
            )
        for name, count in Counter(self.names).items():
            if count > 1:
                problems.add(
                    f"line {self.name!r} lists {name!r} {count} times. "
                    "List each station once; loops are not supported."
                )
        steps = np.sign(np.diff([station.km for station in self.stations]))
        trend = 1 if steps.sum() >= 0 else -1
        for n in np.flatnonzero(steps != trend):
            here, there = self.stations[n], self.stations[n + 1]
            problems.add(
                f"line {self.name!r} goes from km {here.km:g} at {here.name!r} to km {there.km:g} "
                f"at {there.name!r}. List stations in running order, with km always rising or "
                "always falling."
            )
        problems.raise_any()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(station.name for station in self.stations)

    @cached_property
    def section_km(self) -> Floats:
        return np.abs(np.diff(np.array([station.km for station in self.stations], dtype=float)))

    @property
    def length_km(self) -> float:
        return float(self.section_km.sum())

    def section_hours(self, speed_kmh: float) -> Floats:
        """The running time of each section."""
        return self.section_km / speed_kmh if self.run_min is None else np.array(self.run_min) / 60

    def reversed(self) -> "Line":
        run_min = self.run_min and self.run_min[::-1]
        return replace(self, stations=self.stations[::-1], run_min=run_min)


@dataclass(frozen=True)
class Network:
    """Lines A and B, each held in its up direction.

    Up is the listed order, except that a line A which ends at the junction runs up toward it,
    and a line B which ends there runs up away from it.
    """

    a: Line
    b: Line

    def __post_init__(self) -> None:
        shared = [name for name in self.a.names if name in self.b.names]
        if len(shared) != 1:
            found = f"{len(shared)} stations ({listing(shared)})" if shared else "no station"
            raise InputError(
                f"lines {self.a.name!r} and {self.b.name!r} share {found}. They need exactly one "
                "junction: list it on both lines under the same name, and every other station "
                "on one line only."
            )
        if self.a.names[0] == shared[0]:
            object.__setattr__(self, "a", self.a.reversed())
        if self.b.names[-1] == shared[0]:
            object.__setattr__(self, "b", self.b.reversed())
        problems = Problems()
        for line, turnbacks in zip(self.lines, self.turnbacks, strict=True):
            if not turnbacks:
                problems.add(
                    f"line {line.name!r} has no turn-back station besides the junction "
                    f"{self.junction!r}. Set turnback to yes where a through train could reverse."
                )
        problems.raise_any()

    @property
    def lines(self) -> tuple[Line, Line]:
        return self.a, self.b

    @cached_property
    def junction(self) -> str:
        return next(name for name in self.a.names if name in self.b.names)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every station once, line A's first. This is the order of a demand matrix."""
        return tuple(dict.fromkeys(self.a.names + self.b.names))

    @cached_property
    def aliases(self) -> dict[str, str]:
        """The name of the station that each alias means."""
        stations = (station for line in self.lines for station in line.stations)
        return {alias: station.name for station in stations for alias in station.aliases}

    @cached_property
    def turnbacks(self) -> tuple[tuple[str, ...], ...]:
        """The choices for N0 and for N1."""
        return tuple(
            tuple(s.name for s in line.stations if s.turnback and s.name != self.junction)
            for line in self.lines
        )

    @cached_property
    def sections(self) -> tuple[tuple[str, str], ...]:
        """The two ends of each section, line A's first. This is the order of every load array."""
        return tuple(
            (line.names[n], line.names[n + 1])
            for line in self.lines
            for n in range(len(line.names) - 1)
        )

    @cached_property
    def section_km(self) -> Floats:
        return np.concatenate([self.a.section_km, self.b.section_km])

    @cached_property
    def distances_km(self) -> Floats:
        """(station, station): along the track."""
        offsets = {
            station.name: station.km - line.stations[line.names.index(self.junction)].km
            for line in self.lines
            for station in line.stations
        }
        km = np.array([offsets[name] for name in self.names])
        on_a = np.arange(len(km)) < len(self.a.names)
        along, via_junction = np.abs(km[:, None] - km), np.abs(km)[:, None] + np.abs(km)
        return np.asarray(np.where(on_a[:, None] == on_a, along, via_junction))

    @property
    def shape(self) -> Literal["end to end", "Y", "X"]:
        passing = sum(self.junction in line.names[1:-1] for line in self.lines)
        return ("end to end", "Y", "X")[passing]

    def through_route(self, first: str, second: str) -> tuple[str, str]:
        """N0 and N1 as the network spells them, from two names in either order."""
        if first in self.turnbacks[0] and second in self.turnbacks[1]:
            return first, second
        known = {name_key(alias): name for alias, name in self.aliases.items()}
        known |= {name_key(name): name for name in self.names}
        for name in (first, second):
            if name_key(name) not in known:
                raise InputError(
                    f"the through route ends at {name!r}, which is on neither line."
                    f"{suggestion(name, self.names)} {self._turnback_advice()}"
                )
        ends = known[name_key(first)], known[name_key(second)]
        for on_a, on_b in (ends, ends[::-1]):
            if on_a in self.turnbacks[0] and on_b in self.turnbacks[1]:
                return on_a, on_b
        raise InputError(
            f"through trains cannot turn back at {first!r} and {second!r}. "
            + self._turnback_advice()
        )

    def _turnback_advice(self) -> str:
        return (
            f"Give one turn-back station of line {self.a.name!r} ({listing(self.turnbacks[0])}) "
            f"and one of line {self.b.name!r} ({listing(self.turnbacks[1])})."
        )
