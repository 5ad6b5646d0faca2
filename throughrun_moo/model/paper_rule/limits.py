"""The constraints: as numbers for searches, and as named violations for people."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.domain.evaluation import Evaluation, Violation
from throughrun_moo.domain.network import DIRECTIONS
from throughrun_moo.domain.plan import SERVICES
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.services import through_name
from throughrun_moo.model import breaches
from throughrun_moo.model.paper_rule.loads import load_profile
from throughrun_moo.model.paper_rule.scoring import (
    CARS,
    FREQUENCIES,
    Flows,
    Model,
    Scores,
)
from throughrun_moo.model.ranking import TOLERANCE


def service_names(scenario: Scenario) -> tuple[str, str, str]:
    """What people call services A, B and through."""
    pair = scenario.pair
    return pair.label(pair.a.name), pair.label(pair.b.name), through_name(pair)


class Limits:
    """The constraints of one model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._operation = model.scenario.operation
        network = model.scenario.pair
        # Each line has three places where trains turn: its two ends and the through turn-back.
        # Those without a stated capacity are left out.
        self._turning: list[tuple[int, Floats, Floats, Floats]] = []
        count_a, count_b = map(len, network.turnbacks)
        choices = np.divmod(np.arange(count_a * count_b), count_b)
        for side, line in enumerate(network.lines):
            capacity = np.array(
                [np.nan if s.max_turnbacks is None else s.max_turnbacks for s in line.stations]
            )
            positions = np.array([line.names.index(name) for name in network.turnbacks[side]])
            through_at = np.append(positions[choices[side]], 0)
            last = len(line.names) - 1
            for at in (np.zeros_like(through_at), np.full_like(through_at, last), through_at):
                if not np.isnan(capacity[at]).all():
                    own = np.isin(at, (0, last)).astype(float)
                    self._turning.append((side, own, (at == through_at) * 1.0, capacity[at]))

    @property
    def count(self) -> int:
        """The length of `excess`."""
        return 5 + len(self._turning) + (self._operation.max_fleet_cars is not None)

    def excess(self, scores: Scores) -> list[Floats]:
        """How far plans exceed each limit, as a share of it. At most 0 means within.

        The ranges of single variables are not here: a search never leaves them.
        """
        operation = self._operation
        limit = operation.max_load_factor + TOLERANCE
        found = [(load - limit) / limit for load in scores.load_factors]
        found += self.frequency_excess(scores.flows.route, scores.flows.frequencies)
        if operation.max_fleet_cars is not None:
            found.append(scores.fleet_cars / operation.max_fleet_cars - 1)
        return found

    def frequency_excess(self, route: Ints, frequencies: Ints) -> list[Floats]:
        """The part of `excess` that depends on neither passengers nor cars."""
        rules, f3 = self._operation.rules, frequencies[2]
        found = [(frequencies[side] + f3) / rules[side].max_frequency - 1 for side in (0, 1)]
        for side, own, through, capacity in self._turning:
            over = own[route] * frequencies[side] + through[route] * f3 - capacity[route]
            found.append(np.nan_to_num(over / np.maximum(capacity[route], 1), nan=-1))
        return found

    def carries(self, flows: Flows, service: int, cars: Ints | int) -> Bools:
        """Whether trains of this length keep one service within the load limit."""
        per_place = 1 / self._model.places(service, flows.frequencies[service], cars)
        load: Floats = flows.busiest[service] * per_place
        return load <= self._operation.max_load_factor + TOLERANCE

    def feasible(self, scores: Scores) -> Bools:
        within = sorted((excess <= 0 for excess in self.excess(scores)), key=np.size)
        return reduce(np.logical_and, within)

    def violations(self, row: Ints, evaluation: Evaluation) -> tuple[Violation, ...]:
        """Every limit that one plan breaks, given as a row and with its figures."""
        return (
            *self._service_violations(row),
            *self._turnback_violations(row),
            *breaches.of_fleet(evaluation, self._operation),
            *self.overloads(row),
        )

    def _culprit(self, service: int) -> breaches.Culprit:
        pair = self._model.scenario.pair
        name = (pair.a.name, pair.b.name, through_name(pair))[service]
        return breaches.Culprit(SERVICES[service], name, pair.label(name))

    def _service_violations(self, row: Ints) -> Iterator[Violation]:
        frequencies = row[FREQUENCIES].tolist()
        formations = row[CARS].tolist()
        for service, rules in enumerate(self._operation.rules):
            own = frequencies[service]
            if not own:
                continue
            who = self._culprit(service)
            if own < rules.min_frequency:
                yield breaches.too_few(who, own, rules.min_frequency)
            is_line = service < 2
            total = own + frequencies[2] if is_line else own
            if (is_line or self._operation.through.max_frequency) and total > rules.max_frequency:
                label = f"{who.label} with the through trains" if total > own else who.label
                yield breaches.too_many(who._replace(label=label), total, rules.max_frequency)
            if formations[service] not in rules.formations:
                yield breaches.wrong_formation(who, formations[service], rules.formations)

    def _turnback_violations(self, row: Ints) -> Iterator[Violation]:
        network = self._model.scenario.pair
        for side, line in enumerate(network.lines):
            through_end = network.turnbacks[side][row[3 + side]]
            for station in line.stations:
                own = int(row[side]) * (station.name in (line.names[0], line.names[-1]))
                through = int(row[2]) * (station.name == through_end)
                most = station.max_turnbacks
                if most is not None and own + through > most:
                    who = self._culprit(2 if through else side)
                    yield breaches.crowded_turnback(station.name, own + through, most, who)

    def overloads(self, row: Ints) -> Iterator[Violation]:
        """Each section on which a service of one plan is over the load limit."""
        limit = self._operation.max_load_factor
        factors = load_profile(self._model, row).load_factors
        for service, direction, section in np.argwhere(factors > limit + TOLERANCE):
            load = float(factors[service, direction, section])
            ends = self._model.scenario.network.as_travelled(direction, section)
            who = self._culprit(service)
            yield breaches.overload(who, ends, DIRECTIONS[direction], load, limit)
