"""The constraints: as numbers for searches, and as named violations for people.

Equation numbers are those of Wei et al. (2023). The caps on cars, trains and turn-backs are ours.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.plans.evaluation import Evaluation, Violation
from throughrun_moo.domain.plans.plan import SERVICES
from throughrun_moo.domain.plans.services import through_name
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.paper.passengers import highest_loads, load_profile
from throughrun_moo.models.paper.scoring import (
    CARS,
    FREQUENCIES,
    TURNBACKS,
    PaperFlows,
    PaperScorer,
    PaperScores,
)
from throughrun_moo.scoring.spread import deciding_value, required_loads
from throughrun_moo.scoring.violations import (
    ServiceNames,
    crowded_turnback,
    of_fleet,
    overload,
    too_few,
    too_many,
    wrong_formation,
)


class _Turning(NamedTuple):
    """A place where trains turn, under a cap. The arrays have an entry for each route."""

    side: int
    """0 on line A, and 1 on line B."""
    own: Floats
    """1 if the line's own trains turn there."""
    through: Floats
    """1 if the through trains do."""
    capacity: Floats
    """Trains an hour, or NaN where none is stated."""


def _capped_places(network: LinePair) -> Iterator[_Turning]:
    """Trains turn at a line's two ends and its through turn-back. These are those with a cap."""
    count_a, count_b = map(len, network.turnbacks)
    choices = np.divmod(np.arange(count_a * count_b), count_b)
    for side, line in enumerate(network.lines):
        caps = [station.max_turnbacks for station in line.stations]
        capacity = np.array(caps, dtype=float)
        positions = np.array([line.names.index(name) for name in network.turnbacks[side]])
        through_at = np.append(positions[choices[side]], 0)  # the last route has no through trains
        last = len(line.names) - 1
        for at in (np.zeros_like(through_at), np.full_like(through_at, last), through_at):
            if not np.isnan(capacity[at]).all():
                own = np.isin(at, (0, last)).astype(float)
                through = (at == through_at).astype(float)
                yield _Turning(side, own, through, capacity[at])


class Overload(NamedTuple):
    """One service on one section, where it is too full."""

    service: int
    section: tuple[str, str]
    """In the direction of travel."""
    direction: str
    load: float
    value: str | None
    """Whose load it is, where the demand is a mean."""


class PaperLimits:
    """The constraints of one model."""

    def __init__(self, scorer: PaperScorer) -> None:
        self._scorer = scorer
        self._operation = scorer.scenario.operation
        self._turning = list(_capped_places(scorer.scenario.pair))

    @property
    def count(self) -> int:
        """The length of `excess`: three services' loads, two lines' trains, and any caps."""
        caps = (self._operation.max_fleet_cars, self._operation.max_trains)
        return 3 + 2 + len(self._turning) + sum(cap is not None for cap in caps)

    def excess(self, scores: PaperScores) -> list[Floats]:
        """How far a plain list of plans exceeds each limit, as a share. At most 0 means within.

        The ranges of single variables (equations 14, 16 to 18, and 20) are not here: a search
        never leaves them.
        """
        return self._excess(scores, list(self.required_loads(scores)))

    def required_loads(self, scores: PaperScores) -> Floats:
        """(service, plan): the η that the limit is on, for a plain list of plans."""
        return required_loads(
            scores.flows.by_value * np.array(scores.per_place), self._scorer.excused
        )

    def _excess(self, scores: PaperScores, load_factors: Sequence[Floats]) -> list[Floats]:
        operation = self._operation
        limit = operation.max_load_factor + TOLERANCE
        found = [(load - limit) / limit for load in load_factors]  # equation 19
        found += self.frequency_excess(scores.flows.route, scores.flows.frequencies)
        if operation.max_fleet_cars is not None:
            found.append(scores.fleet_cars / operation.max_fleet_cars - 1)
        return found

    def frequency_excess(self, route: Ints, frequencies: Ints) -> list[Floats]:
        """The part of `excess` that depends on neither passengers nor cars."""
        rules = self._operation.rules
        f3 = frequencies[2]
        # Equation 15: f1 + f3 and f2 + f3 stay within the maximum.
        found = [(frequencies[side] + f3) / rules[side].max_frequency - 1 for side in (0, 1)]
        for place in self._turning:
            trains = place.own[route] * frequencies[place.side] + place.through[route] * f3
            capacity = place.capacity[route]
            found.append(np.nan_to_num((trains - capacity) / np.maximum(capacity, 1), nan=-1))
        if (most := self._operation.max_trains) is not None:
            found.append(self._scorer.trains(route, frequencies).sum(axis=0) / most - 1)
        return found

    def carries(self, flows: PaperFlows, service: int, cars: Ints | int) -> Bools:
        """Whether trains of this length keep one service within the load limit (equation 19).

        Where values are excused, services that each pass may still miss too many between them.
        """
        per_place = 1 / self._scorer.places(service, flows.frequencies[service], cars)
        load: Floats = flows.busiest[service] * per_place
        return load <= self._operation.max_load_factor + TOLERANCE

    def feasible(self, scores: PaperScores) -> Bools:
        """Whether no `excess` is above 0. The smallest arrays are combined first, for speed."""
        within = [excess <= 0 for excess in self._excess(scores, scores.load_factors)]
        if excused := self._scorer.excused:
            within.append(self.missed(scores).sum(axis=0, dtype=np.int16) <= excused)
        return reduce(np.logical_and, sorted(within, key=np.size))

    def missed(self, scores: PaperScores) -> Bools:
        """(value, ...): whether plans are over the load limit on each of `PaperFlows.by_value`."""
        limit = self._operation.max_load_factor + TOLERANCE
        formation_axes = tuple(range(1, scores.imbalance.ndim))
        over = [
            np.expand_dims(scores.flows.by_value[:, service], formation_axes) * per_place > limit
            for service, per_place in enumerate(scores.per_place)
        ]
        return np.asarray(over[0] | over[1] | over[2])

    def violations(self, row: Ints, evaluation: Evaluation) -> tuple[Violation, ...]:
        """Every limit that one plan breaks, given as a row and with its figures."""
        is_within = (evaluation.held_load_factor or np.inf) <= self._operation.max_load_factor
        return (
            *self._service_violations(row),
            *self._turnback_violations(row),
            *of_fleet(evaluation, self._operation),
            *(() if is_within else self._load_violations(row, evaluation.routes)),
        )

    def _names_of(self, service: int) -> ServiceNames:
        pair = self._scorer.scenario.pair
        name = (pair.a.name, pair.b.name, through_name(pair))[service]
        return ServiceNames(SERVICES[service], name, pair.label(name))

    def _service_violations(self, row: Ints) -> Iterator[Violation]:
        """Of equations 14, 15 and 20."""
        frequencies = row[FREQUENCIES].tolist()
        formations = row[CARS].tolist()
        for service, rules in enumerate(self._operation.rules):
            own = frequencies[service]
            if not own:
                continue
            names = self._names_of(service)
            if own < rules.min_frequency:
                yield too_few(names, own, rules.min_frequency)
            is_line = service < 2
            total = own + frequencies[2] if is_line else own
            has_maximum = is_line or self._operation.through.max_frequency
            if has_maximum and total > rules.max_frequency:
                label = f"{names.label} with the through trains" if total > own else names.label
                yield too_many(names._replace(label=label), total, rules.max_frequency)
            if formations[service] not in rules.formations:
                yield wrong_formation(names, formations[service], rules.formations)

    def _turnback_violations(self, row: Ints) -> Iterator[Violation]:
        network = self._scorer.scenario.pair
        frequencies = row[FREQUENCIES].tolist()
        turnbacks = row[TURNBACKS].tolist()
        for side, line in enumerate(network.lines):
            termini = (line.names[0], line.names[-1])
            through_end = network.turnbacks[side][turnbacks[side]]
            for station in line.stations:
                own = frequencies[side] if station.name in termini else 0
                through = frequencies[2] if station.name == through_end else 0
                most = station.max_turnbacks
                if most is not None and own + through > most:
                    names = self._names_of(2 if through else side)
                    yield crowded_turnback(network, station.name, own + through, most, names)

    def overloads(self, row: Ints) -> Iterator[Overload]:
        """Each section on which a service of one plan is over the load limit.

        Where the demand is a mean, they are those of the fullest value that is not excused.
        """
        scenario = self._scorer.scenario
        number = value = None
        if spread := scenario.spread:
            number = deciding_value(highest_loads(self._scorer, row), spread.excused)
            value = spread.values[number]
        factors = load_profile(self._scorer, row, number).load_factors
        is_over = factors > self._operation.max_load_factor + TOLERANCE
        for service, direction, section in np.argwhere(is_over).tolist():
            ends = scenario.network.as_travelled(direction, section)
            load = float(factors[service, direction, section])
            yield Overload(service, ends, DIRECTIONS[direction], load, value)

    def _load_violations(self, row: Ints, routes: Sequence[Route]) -> Iterator[Violation]:
        network = self._scorer.scenario.network
        limit = self._operation.max_load_factor
        for service, ends, direction, load, value in self.overloads(row):
            names = self._names_of(service)
            yield overload(network, names, routes[service], ends, direction, load, limit, value)
