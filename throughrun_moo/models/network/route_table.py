"""Routes as arrays: all that scoring and the limits need to know of each."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.domain.track.rules import (
    frequency_rule,
    section_max_frequencies,
    turnback_minutes,
)
from throughrun_moo.domain.track.stops import half_stop_h
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.network.frequencies import FrequencySteps
from throughrun_moo.models.network.passengers.kernel import Paths

_Value = TypeVar("_Value")


class Plans(NamedTuple):
    """A batch of plans. Each array is (plan, service), and the lines' own services come first."""

    routes: Ints
    """Numbers in a `RouteTable`."""
    frequencies: Ints
    cars: Ints

    @classmethod
    def of(cls, rows: Ints) -> "Plans":
        """Views of the three parts of rows, so that changing one changes the rows."""
        services = rows.shape[1] // 3
        return cls(rows[:, :services], rows[:, services:-services], rows[:, -services:])

    @property
    def rows(self) -> Ints:
        """The plans as the searches hold them."""
        return np.hstack(self)

    def take(self, chosen: Ints | slice) -> "Plans":
        """Some of the plans."""
        return Plans._make(part[chosen] for part in self)


class RouteTable:
    """The rules and measures of some routes. The route is the first axis of every array.

    Args:
        scenario: The track and the operator's values.
        routes: They are numbered in this order.
    """

    def __init__(self, scenario: Scenario, routes: Sequence[Route]) -> None:
        self.routes = tuple(routes)
        self._scenario = scenario
        network = scenario.network
        self._lines = [scenario.operation.line_rules(n) for n in range(len(network.lines))]
        self._owners = {line.name: number for number, line in enumerate(network.lines)}

        self.paths = self._paths()
        self.uses: Bools = np.zeros((len(routes), len(network.sections)), dtype=bool)
        """(route, section)."""
        self.uses[self._route_of_steps, self.paths.arcs // 2] = True
        self.is_own: Bools = np.array([route.kind == "own" for route in routes])
        self.skip_counts: Ints = np.array([len(route.skips) for route in routes])
        self.has_express = bool(self.skip_counts.any())
        self.length_km = self._sums(network.section_km)
        """L."""
        self.step_hours: Floats = scenario.section_hours[self.paths.arcs // 2]
        """The running time over each of `paths.arcs`."""
        if self.has_express:
            self.step_hours -= half_stop_h(scenario) * self._passes.sum(axis=1)
        self.run_h: Floats = np.add.reduceat(self.step_hours, self.paths.first_arc[:-1])
        """From end to end."""
        turning_min = self._by_track(lambda route: sum(turnback_minutes(scenario, route)))
        self.turning_h: Floats = np.array(turning_min) / 60
        """At both ends together."""
        circles = self.paths.circles
        self.train_sets: Ints = 1 + circles
        """A ring's trains never turn, so each direction needs its own whole ones."""
        self.round_trip_h: Floats = np.where(circles, self.run_h, 2 * self.run_h + self.turning_h)
        """Of a train of one set."""
        through_capacity = scenario.operation.through.car_capacity
        self.car_capacity = self._of_car(
            [one.car_capacity for one in self._lines], through_capacity
        )

        self.section_max: Ints = np.array(section_max_frequencies(scenario))
        """(section): the most trains an hour, of all services together."""
        self.min_frequency: Ints = np.array([self._min_frequency(route) for route in routes])
        self.max_frequency = self.most_within(self.section_max)
        self.formations: Ints = np.unique([m for rules in self._lines for m in rules.formations])
        """Every train length that some line allows, from the shortest."""
        self.allows = self._allows()
        """(route, formation)."""

    @cached_property
    def seats(self) -> Floats:
        """In a car. Only a scenario with crowding has them."""
        return self._of_car(self._scenario.line_seats)

    @cached_property
    def steps(self) -> FrequencySteps:
        """The frequencies that the rules of operation leave each."""
        return FrequencySteps([frequency_rule(self._scenario, route) for route in self.routes])

    @cached_property
    def skips(self) -> Bools:
        """(route, station): whether its trains pass without stopping."""
        numbers = self._scenario.network.numbers
        skips = np.zeros((len(self.routes), len(numbers)), dtype=bool)
        for own, route in zip(skips, self.routes, strict=True):
            own[[numbers[station] for station in route.skips]] = True
        return skips

    @cached_property
    def calls(self) -> Bools:
        """(route, station): whether its trains stop."""
        reaches = np.zeros(self.skips.shape, dtype=bool)
        reaches[self._route_of_steps[:, None], self._step_ends] = True
        return reaches & ~self.skips

    @cached_property
    def ridden_paths(self) -> Paths:
        """`paths`, with an arc of its own for each way to pass a section's ends. See `Track`."""
        if not self.has_express:
            return self.paths
        arc_count = 2 * self.uses.shape[1]
        return self.paths._replace(arcs=self.paths.arcs + arc_count * (self._passes @ [1, 2]))

    @cached_property
    def ends_passed(self) -> NDArray[np.int8]:
        """(route, section): as in `Route`, or -1 off the route."""
        ends = np.full(self.uses.shape, -1, dtype=np.int8)
        ends[self._route_of_steps, self.paths.arcs // 2] = self._passes.sum(axis=1)
        return ends

    def most_within(self, section_max: Ints) -> Ints:
        """The most trains an hour of each, where the sections take so many."""
        most = self._least(section_max).astype(np.int64)
        if stated := self._scenario.operation.through.max_frequency:
            return np.where(self.is_own, most, np.minimum(most, stated))
        return most

    def formations_of(self, route: int) -> list[int]:
        """The train lengths that one route allows."""
        return list(self.formations[self.allows[route]].tolist())

    def legs(self, plans: Plans) -> Ints:
        """(plan, service): its sections out and back, if it runs."""
        return np.asarray(2 * np.diff(self.paths.first_arc)[plans.routes] * (plans.frequencies > 0))

    def running(self, plan: Plans) -> list[Route]:
        """The routes on which a batch of one has trains."""
        return [self.routes[number] for number in plan.routes[plan.frequencies > 0]]

    def runs_express(self, plans: Plans) -> Bools:
        """(plan, service): whether it runs, and skips stations."""
        return np.asarray((self.skip_counts[plans.routes] > 0) & (plans.frequencies > 0))

    def served(self, plans: Plans) -> Bools:
        """(plan, section): whether a train runs there."""
        runs = plans.frequencies[..., None] > 0
        return np.asarray((self.uses[plans.routes] & runs).any(axis=1))

    @property
    def _route_of_steps(self) -> Ints:
        """For each of `paths.arcs`, like `_step_ends`."""
        return np.repeat(np.arange(len(self.routes)), np.diff(self.paths.first_arc))

    @cached_property
    def _step_ends(self) -> Ints:
        """The two stations of its section, as the network lists them."""
        network = self._scenario.network
        ends = np.array([[network.numbers[name] for name in pair] for pair in network.sections])
        return np.asarray(ends[self.paths.arcs // 2])

    @cached_property
    def _passes(self) -> Bools:
        """Whether the route skips each of `_step_ends`."""
        return np.asarray(self.skips[self._route_of_steps[:, None], self._step_ends])

    def _by_track(self, work_out: Callable[[Route], _Value]) -> list[_Value]:
        """For each route, a value that is the same whatever it skips, worked out once."""
        keys = [(one.kind == "own" and one.name, one.ends, one.sections) for one in self.routes]
        one_of_each = dict(zip(keys, self.routes, strict=True))
        values = {key: work_out(route) for key, route in one_of_each.items()}
        return [values[key] for key in keys]

    def _paths(self) -> Paths:
        network = self._scenario.network
        arcs = self._by_track(lambda route: 2 * np.array(route.sections) + route.ways(network))
        first_arc = np.cumsum([0, *map(len, arcs)])
        circles = np.array([route.is_ring for route in self.routes])
        return Paths(np.concatenate(arcs).astype(np.int64), first_arc.astype(np.int64), circles)

    def _sums(self, by_section: Floats) -> Floats:
        return np.add.reduceat(by_section[self.paths.arcs // 2], self.paths.first_arc[:-1])

    def _least(self, by_section: Floats | Ints | Bools) -> Floats:
        along = by_section[self.paths.arcs // 2]
        return np.asarray(np.minimum.reduceat(along, self.paths.first_arc[:-1]), dtype=float)

    def _of_car(self, by_line: Sequence[float], of_extras: float | None = None) -> Floats:
        """An own service has its line's value. Any other has `of_extras`, or its lines' least."""
        section_lines = self._scenario.network.section_lines
        values = self._least(np.array([min(by_line[n] for n in lines) for lines in section_lines]))
        if of_extras:
            values[:] = of_extras
        for number in np.flatnonzero(self.is_own):
            values[number] = by_line[self._owners[self.routes[number].name]]
        return values

    def _min_frequency(self, route: Route) -> int:
        operation = self._scenario.operation
        if route.kind == "own":
            return self._lines[self._owners[route.name]].min_frequency
        least = operation.through.min_frequency or operation.min_frequency
        return min(least, self._scenario.allowed_as_today.get(route.identity, least))

    def _allows(self) -> Bools:
        """A section allows what any of its lines does, and a route what all its sections do."""
        by_line = np.array([np.isin(self.formations, rules.formations) for rules in self._lines])
        section_lines = self._scenario.network.section_lines
        by_section = np.array([by_line[list(lines)].any(axis=0) for lines in section_lines])
        allows = self._least(by_section) > 0
        if stated := self._scenario.operation.through.formations:
            allows[~self.is_own] &= np.isin(self.formations, stated)
        return allows
