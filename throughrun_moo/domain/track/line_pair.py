"""The network of the paper's model: two lines, and the one station that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from throughrun_moo.domain.checks import MAX_STATIONS_PER_LINE
from throughrun_moo.domain.errors import InputError, Problems, listing
from throughrun_moo.domain.track.lines import Line, Link
from throughrun_moo.domain.track.network import Hop, Network
from throughrun_moo.domain.types import Floats


def unlike_a_pair(lines: Sequence[Line]) -> str | None:
    """Why these are not two lines that meet once, or None if they are."""
    if len(lines) == 1:
        return f"there is one line, {lines[0].name!r}"
    if len(lines) != 2:
        return f"there are {len(lines)} lines: {listing(line.name for line in lines)}"
    if ring := next((line for line in lines if line.is_ring), None):
        return f"line {ring.name!r} is a ring"
    a, b = lines
    shared = [name for name in a.names if name in b.names]
    if len(shared) == 1:
        return None
    found = f"{len(shared)} stations ({listing(shared)})" if shared else "no station"
    return f"lines {a.name!r} and {b.name!r} share {found}"


@dataclass(frozen=True)
class LinePair(Network):
    """Lines A and B, each held in its up direction.

    Up is the listed order, except that a line A which ends at the junction runs up toward it,
    and a line B which ends there runs up away from it.
    """

    lines: tuple[Line, ...] = field(init=False, repr=False)
    links: Sequence[Link] | Literal["all"] | None = field(default=None, init=False, repr=False)
    a: Line
    b: Line

    def __post_init__(self) -> None:
        if reason := unlike_a_pair((self.a, self.b)):
            raise InputError(
                f"{reason}. The paper's model needs two lines with exactly one junction: list it "
                "on both lines under the same name, and every other station on one line only."
            )
        if self.a.names[0] == self.junction:
            object.__setattr__(self, "a", self.a.reversed())
        if self.b.names[-1] == self.junction:
            object.__setattr__(self, "b", self.b.reversed())
        object.__setattr__(self, "lines", (self.a, self.b))
        problems = Problems()
        for line, turnbacks in zip(self.lines, self.turnbacks, strict=True):
            if len(line.stations) > MAX_STATIONS_PER_LINE:
                problems.add(
                    f"line {line.name!r} has {len(line.stations)} stations, and the paper's model "
                    f'takes {MAX_STATIONS_PER_LINE}. List fewer, or set model = "network".'
                )
            if not turnbacks:
                problems.add(
                    f"line {line.name!r} has no turn-back station besides the junction "
                    f"{self.junction!r}. Set turnback to yes where a through train could reverse."
                )
        problems.raise_any()
        super().__post_init__()

    @cached_property
    def junction(self) -> str:
        """The station that the lines share."""
        return next(name for name in self.a.names if name in self.b.names)

    @cached_property
    def turnbacks(self) -> tuple[tuple[str, ...], ...]:
        """The choices for N0 and for N1."""
        return tuple(
            tuple(s.name for s in line.stations if s.turnback and s.name != self.junction)
            for line in self.lines
        )

    def least_sums(self, costs: Floats, hops: Sequence[Hop] = ()) -> Floats:
        """As for any network. Without hops each two stations have one way, and need no search."""
        if hops:
            return super().least_sums(costs, hops)
        offsets: dict[str, float] = {}
        for line, sections in zip(self.lines, self.line_sections, strict=True):
            along = np.cumsum([0, *costs[list(sections)]])
            along -= along[line.names.index(self.junction)]
            offsets.update(zip(line.names, along, strict=True))
        from_junction = np.array([offsets[name] for name in self.names])
        on_a = np.arange(len(self.names)) < len(self.a.names)
        on_one_line = np.abs(from_junction[:, None] - from_junction)
        via_junction = np.abs(from_junction)[:, None] + np.abs(from_junction)
        return np.asarray(np.where(on_a[:, None] == on_a, on_one_line, via_junction))

    @property
    def shape(self) -> Literal["end to end", "Y", "X"]:
        """Whether no line, one or both go on beyond the junction."""
        passing = sum(self.junction in line.names[1:-1] for line in self.lines)
        return ("end to end", "Y", "X")[passing]

    def through_route(self, first: str, second: str) -> tuple[str, str]:
        """N0 and N1 as the network spells them, from two names in either order."""
        if first in self.turnbacks[0] and second in self.turnbacks[1]:
            return first, second
        for name in (first, second):
            if not self.station_typed(name):
                raise InputError(
                    f"the through route ends at {name!r}, which is on neither line."
                    f"{self.suggested_station(name)} {self._turnback_advice()}"
                )
        ends = self.require_station(first), self.require_station(second)
        for on_a, on_b in (ends, ends[::-1]):
            if on_a in self.turnbacks[0] and on_b in self.turnbacks[1]:
                return on_a, on_b
        raise InputError(
            f"through trains cannot turn back at {first!r} and {second!r}. "
            + self._turnback_advice()
        )

    def through_sections(self, from_station: str, to_station: str) -> list[int]:
        """The sections that through trains run, from N0 on line A to N1 on line B."""
        legs = ((from_station, self.junction), (self.junction, to_station))
        found: list[int] = []
        for line, sections, ends in zip(self.lines, self.line_sections, legs, strict=True):
            first, last = map(line.names.index, ends)
            found += sections[first:last] if first < last else sections[last:first][::-1]
        return found

    def _turnback_advice(self) -> str:
        on_a, on_b = (listing(map(self.shown_in_full, names)) for names in self.turnbacks)
        return (
            f"Give one turn-back station of line {self.a.name!r} ({on_a}) and one of line "
            f"{self.b.name!r} ({on_b})."
        )
