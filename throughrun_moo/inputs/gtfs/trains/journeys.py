"""A train's run from one reversal to the next, the runs of one hour, and where they turn."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.gtfs.feed.stops import Transfers
from throughrun_moo.inputs.gtfs.trains.legs import Leg
from throughrun_moo.inputs.gtfs.trains.paths import (
    StationPath,
    add_up,
    is_ring,
    is_simple,
    sections_of,
)

_QUARTER_S = 900
_MORNING_S = 7 * HOUR_S
_LONGEST_DWELL_S = 300
"""A train that stands longer between two trips of its block does not run through."""
RARE_SHARE = 0.005
"""With less than this share of a route's starts and ends, trains may only stand overnight."""


@dataclass(frozen=True, eq=False)
class Journey:
    """Legs that one train runs in succession. Most have just one."""

    legs: tuple[Leg, ...]

    @cached_property
    def path(self) -> StationPath:
        """Every station that it passes."""
        return self.legs[0].path[:1] + tuple(name for leg in self.legs for name in leg.path[1:])

    @cached_property
    def routes(self) -> tuple[str, ...]:
        """For each section, the route that it runs as there."""
        return tuple(leg.trip.route for leg in self.legs for _ in leg.path[1:])

    @property
    def runs(self) -> int:
        """How many trains it stands for."""
        return self.legs[0].trip.runs

    def seconds_at(self, position: int) -> Floats:
        """When each run leaves the station at this position in `path`."""
        for leg in self.legs:
            if position < len(leg.path) - 1:
                break
            position -= len(leg.path) - 1
        return leg.second_at(position) + leg.trip.shifts


def journeys_of(legs: Sequence[Leg], transfers: Transfers) -> list[Journey]:
    """The legs of one day, joined where a block or an in-seat transfer runs a train straight on."""
    following = dict(_successions(legs, transfers))
    journeys = []
    used: set[Leg] = set()
    for leg in sorted(legs, key=_departure):
        if leg in used:
            continue
        journey = Journey((leg,))
        while (onward := following.get(journey.legs[-1])) and onward not in used:
            longer = Journey((*journey.legs, onward))
            circles_two_routes = is_ring(longer.path) and len(set(longer.routes)) > 1
            if circles_two_routes or not is_simple(longer.path):
                break
            journey = longer
        used.update(journey.legs)
        journeys.append(journey)
    return journeys


class TrainHours:
    """Which hour each train counts in: that in which it enters the busiest section of its way.

    So where services share a trunk, their counts add up to what passes there in the hour.
    """

    def __init__(self, journeys: Sequence[Journey]) -> None:
        trains = add_up((sections_of(journey.path), journey.runs) for journey in journeys)
        paths = {journey.path for journey in journeys}
        busiest = {path: int(np.argmax([trains[s] for s in sections_of(path)])) for path in paths}
        self._seconds = {one: one.seconds_at(busiest[one.path]) % DAY_S for one in journeys}

    def busiest_start_s(self) -> int:
        """Of the hour, from any quarter, with the most trains over one section in one direction.

        Among equals, it has the most on all sections together, starts on the hour, and is the
        first from the morning on.
        """
        quarters = DAY_S // _QUARTER_S
        by_hop: dict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(quarters))
        for journey, seconds in self._seconds.items():
            counts = np.bincount((seconds // _QUARTER_S).astype(int), minlength=quarters)
            for hop in pairwise(journey.path):
                by_hop[hop] += counts
        trains = np.array(list(by_hop.values()))

        def merit(start_s: int) -> tuple[float, float, bool]:
            within = np.arange(start_s, start_s + HOUR_S, _QUARTER_S) // _QUARTER_S
            hourly = trains.take(within, axis=1, mode="wrap").sum(axis=1)
            return hourly.max(), hourly.sum(), start_s % HOUR_S == 0

        return max(range(_MORNING_S, _MORNING_S + DAY_S, _QUARTER_S), key=merit) % DAY_S

    def trains(self, start_s: int) -> Mapping[Journey, int]:
        """The journeys with runs in the hour from a time, and how many each has."""
        counts = {
            journey: int(((seconds - start_s) % DAY_S < HOUR_S).sum())
            for journey, seconds in self._seconds.items()
        }
        return {journey: count for journey, count in counts.items() if count}


class Turnbacks:
    """A day's first trains start, and its last end, at many stations where none can reverse."""

    def __init__(self, journeys: Iterable[Journey]) -> None:
        self._starts: dict[str, Counter[str]] = defaultdict(Counter)
        self._ends: dict[str, Counter[str]] = defaultdict(Counter)
        for journey in journeys:
            if is_ring(journey.path):
                continue
            for end, counts in ((0, self._starts), (-1, self._ends)):
                trip = journey.legs[end].trip
                if trip.turns[end]:
                    counts[trip.route][journey.path[end]] += trip.runs

    def used(self, route: str) -> set[str]:
        """The stations where a train of the route starts or ends."""
        return {*self._starts[route], *self._ends[route]}

    def sure(self, route: str) -> set[str]:
        """Those where some end and some start, and not rarely."""
        uses = self._starts[route] + self._ends[route]
        both = self._starts[route] & self._ends[route]
        return {station for station in both if uses[station] >= RARE_SHARE * uses.total()}


def _departure(leg: Leg) -> float:
    return float(leg.trip.departures[0] + leg.trip.shifts[0])


def _successions(legs: Sequence[Leg], transfers: Transfers) -> Iterator[tuple[Leg, Leg]]:
    """Each leg whose train goes on with another, from the station where it ends."""
    blocks = defaultdict(list)
    by_trip = defaultdict(list)
    for leg in sorted(legs, key=_departure):
        by_trip[leg.trip.id].append(leg)
        if leg.trip.block:
            blocks[leg.trip.block].append(leg)
    pairs = [
        (leg, onward)
        for block in blocks.values()
        for leg, onward in pairwise(block)
        if 0 <= _departure(onward) - leg.trip.arrivals[-1] - leg.trip.shifts[0] <= _LONGEST_DWELL_S
        and transfers.in_seat.get((leg.trip.id, onward.trip.id), True)
    ]
    for (one, other), stays_aboard in transfers.in_seat.items():
        if stays_aboard and one in by_trip and other in by_trip:
            pairs.append((by_trip[one][-1], by_trip[other][0]))
    for leg, onward in pairs:
        if leg.path[-1] == onward.path[0] and leg.trip.runs == onward.trip.runs:
            yield leg, onward
