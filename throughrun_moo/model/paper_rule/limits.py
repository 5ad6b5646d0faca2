"""The constraints: as numbers for searches, and as named violations for people."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.domain.network import DIRECTIONS
from throughrun_moo.domain.plan import SERVICES, Violation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.loads import as_travelled, load_profile
from throughrun_moo.model.paper_rule.scoring import (
    CARS,
    FREQUENCIES,
    TOLERANCE,
    Flows,
    Model,
    Scores,
)


def service_names(scenario: Scenario) -> tuple[str, str, str]:
    """What people call services A, B and through."""
    a, b = (line.name for line in scenario.network.lines)
    return (a, b, "Through") if len(a) > 1 and len(b) > 1 else (f"Line {a}", f"Line {b}", "Through")


class Limits:
    """The constraints of one model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._operation = model.scenario.operation
        network = model.scenario.network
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

    def violations(self, row: Ints) -> tuple[Violation, ...]:
        """Every limit that one plan breaks."""
        return (
            *self._service_violations(row),
            *self._turnback_violations(row),
            *self._fleet_violations(row),
            *self._load_violations(row),
        )

    def _service_violations(self, row: Ints) -> Iterator[Violation]:
        frequencies, formations = row[FREQUENCIES].tolist(), row[CARS].tolist()
        names = service_names(self._model.scenario)
        for i, rules in enumerate(self._operation.rules):
            own, cars = frequencies[i], formations[i]
            if not own:
                continue
            if own < (least := rules.min_frequency):
                text = f"{names[i]}: {own} trains/h is {least - own} below the minimum of {least}"
                yield Violation("min_frequency", own, least, text, SERVICES[i])
            total = own + frequencies[2] if i < 2 else own
            stated = i < 2 or self._operation.through.max_frequency
            if stated and total > (most := rules.max_frequency):
                who = f"{names[i]} with the through trains" if total > own else names[i]
                text = f"{who}: {total} trains/h is {total - most} above the maximum of {most}"
                yield Violation("max_frequency", total, most, text, SERVICES[i])
            if cars not in rules.formations:
                nearest = min(rules.formations, key=lambda allowed: abs(allowed - cars))
                allowed = ", ".join(map(str, rules.formations))
                text = f"{names[i]}: {cars} cars is not an allowed formation ({allowed})"
                yield Violation("formations", cars, nearest, text, SERVICES[i])

    def _turnback_violations(self, row: Ints) -> Iterator[Violation]:
        network = self._model.scenario.network
        for side, line in enumerate(network.lines):
            through_end = network.turnbacks[side][row[3 + side]]
            for station in line.stations:
                own = int(row[side]) * (station.name in (line.names[0], line.names[-1]))
                through = int(row[2]) * (station.name == through_end)
                trains, most = own + through, station.max_turnbacks
                if most is not None and trains > most:
                    text = (
                        f"{station.name}: {trains} trains/h turn back, {trains - most} more than "
                        f"the {most} that it can take"
                    )
                    service = SERVICES[2 if through else side]
                    yield Violation(
                        "max_turnbacks", trains, most, text, service, station=station.name
                    )

    def _fleet_violations(self, row: Ints) -> Iterator[Violation]:
        cars, most = int(self._model.score(row[None]).fleet_cars[0]), self._operation.max_fleet_cars
        if most is not None and cars > most:
            text = f"Fleet: {cars} cars is {cars - most} above the cap of {most}"
            yield Violation("max_fleet_cars", cars, most, text)

    def _load_violations(self, row: Ints) -> Iterator[Violation]:
        scenario, limit = self._model.scenario, self._operation.max_load_factor
        factors = load_profile(self._model, row).load_factors
        for service, direction, section in np.argwhere(factors > limit + TOLERANCE):
            load = float(factors[service, direction, section])
            ends = as_travelled(scenario.network, direction, section)
            text = (
                f"{service_names(scenario)[service]}, {DIRECTIONS[direction]}, {ends[0]} to "
                f"{ends[1]}: load {load:.1%} is {100 * (load - limit):.3g} points above the "
                f"limit of {100 * limit:g}%"
            )
            yield Violation(
                "max_load_factor", load, limit, text, SERVICES[service], ends, DIRECTIONS[direction]
            )
