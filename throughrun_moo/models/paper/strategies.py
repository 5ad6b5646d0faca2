"""The paper's rule for passengers, as the moves that a timetable can follow."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from throughrun_moo.domain.clock import at_least_s
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.scoring.strategies import ARRIVED, Move, Strategies

_THROUGH = 2
_NO_WAIT = -1


def strategies_of(scenario: Scenario, routes: Sequence[Route]) -> Strategies:
    """Those of every plan on some routes. The rule does not look at frequencies.

    Args:
        scenario: Of the paper's model, with one demand.
        routes: Of line A, of line B, and of the through service if there is one.
    """
    rule = _Rule(scenario, routes)
    trips = scenario.demand.trips.ravel()
    pairs = product(scenario.network.names, repeat=2)
    firsts = {
        rule.first_wait(origin, destination): count
        for (origin, destination), count in zip(pairs, trips.tolist(), strict=True)
        if count and origin != destination
    }
    starting = np.zeros(rule.waits)
    starting[list(firsts)] = list(firsts.values())
    moves = pd.DataFrame(rule.moves, columns=Move._fields).astype(Move.__annotations__)
    return Strategies(starting, moves)


class _Rule:
    """Lists the moves of each trip. A service has the number of its line, or `_THROUGH`."""

    def __init__(self, scenario: Scenario, routes: Sequence[Route]) -> None:
        self._junction = scenario.pair.junction
        self._walk_s = at_least_s(scenario.operation.transfer_min)
        self._routes = routes
        self._stops = [{name: n for n, name in enumerate(route.stations)} for route in routes]
        self._shared = self._stops[_THROUGH] if len(routes) > _THROUGH else {}
        self.moves: list[Move] = []
        self.waits = 0

    def first_wait(self, origin: str, destination: str) -> int:
        """The wait with which a trip begins."""
        for line in (0, 1):
            if origin in self._stops[line] and destination in self._stops[line]:
                return self._last_leg(line, origin, destination)
        if origin in self._shared and destination in self._shared:
            return self._wait(self._move(_THROUGH, origin, destination))
        first = int(origin in self._stops[1])
        if origin in self._shared:
            return self._from_shared_track(first, origin, destination)
        onward = self._at_junction(first, origin, destination)
        return self._wait(self._move(first, origin, self._junction, onward, self._walk_s))

    def _last_leg(self, line: int, start: str, end: str) -> int:
        is_in = start in self._shared and end in self._shared
        services = (line, _THROUGH) if is_in else (line,)
        return self._wait(*(self._move(service, start, end) for service in services))

    def _from_shared_track(self, first: int, origin: str, destination: str) -> int:
        """Whoever gets a through train stays on it for as long as it goes their way."""
        second = 1 - first
        onward = self._last_leg(second, self._junction, destination)
        by_own = self._move(first, origin, self._junction, onward, self._walk_s)
        if turnback := self._turnback_before(second, destination):
            beyond = self._last_leg(second, turnback, destination)
            return self._wait(by_own, self._move(_THROUGH, origin, turnback, beyond))
        by_through = self._move(_THROUGH, origin, self._junction, onward, self._walk_s)
        return self._wait(by_own, by_through)

    def _at_junction(self, first: int, origin: str, destination: str) -> int:
        """The second wait of a trip that starts off the shared track.

        Who passes the turn-back changes there, if a through train will leave the junction first.
        """
        second = 1 - first
        turnback = self._turnback_before(first, origin)
        if turnback is None or destination not in self._shared:
            return self._last_leg(second, self._junction, destination)
        by_through = self._move(_THROUGH, self._junction, destination)
        early = abs(self._shared[turnback] - self._shared[self._junction])
        by_own = self._move(second, self._junction, destination)
        return self._wait(by_own, by_through._replace(early=early))

    def _turnback_before(self, line: int, station: str) -> str | None:
        """The through trains' end on a line, if it lies between the junction and a station."""
        if not self._shared:
            return None
        stops = self._stops[line]
        turnback = self._routes[_THROUGH].ends[line]
        low, high = sorted((stops[self._junction], stops[station]))
        return turnback if low < stops[turnback] < high else None

    def _move(
        self, service: int, start: str, end: str, onward: int = ARRIVED, walk_s: int = 0
    ) -> Move:
        stops = self._stops[service]
        board = stops[start]
        alight = stops[end]
        if board < alight:
            return Move(_NO_WAIT, 2 * service, board, alight, onward, walk_s)
        last = len(stops) - 1
        return Move(_NO_WAIT, 2 * service + 1, last - board, last - alight, onward, walk_s)

    def _wait(self, *moves: Move) -> int:
        """The number of a new wait, for the first train of some moves."""
        self.moves += [move._replace(wait=self.waits) for move in moves]
        self.waits += 1
        return self.waits - 1
