"""Small seeded scenarios of the network model, and random plans on them."""

from dataclasses import replace
from itertools import combinations, count, pairwise

import numpy as np

from throughrun_moo import (
    Crowding,
    Demand,
    Line,
    Link,
    Network,
    Operation,
    Overrides,
    Scenario,
    Service,
    Station,
)
from throughrun_moo.models.model import model_for

SHAPES = {  # the first line, and those that are laid against it
    "trunk": ("straight", "branch", "branch"),
    "ring": ("ring", "chord", "branch"),
    "cycle": ("straight", "chord", "crossing"),
    "parallel": ("straight", "parallel", "crossing"),
    "mixed": ("straight", "ring", "branch", "parallel"),
}


class _Sketch:
    """Lines laid one at a time. Each touches an earlier one, so track joins all stations."""

    def __init__(self, random, round_numbers, turnback_share):
        self.random = random
        self.round_numbers = round_numbers
        self.turnback_share = turnback_share
        self.lines = []
        self.shared_km = {}
        self.numbers = count()

    def lay(self, kind):
        names = getattr(self, kind)()
        if self.random.random() < 0.5:
            names.reverse()
        is_separate = kind == "parallel"
        lengths = [self.length(ends, is_separate) for ends in pairwise(names)]
        turns = {name: bool(self.random.random() < self.turnback_share) for name in names}
        positions = np.cumsum([0, *lengths]).tolist()
        stations = [Station(n, km, turns[n]) for n, km in zip(names, positions, strict=True)]
        # A separate track is longer than the one beside it, so that stations alone name a route.
        # In round numbers it takes just as long.
        run_min = None
        if is_separate:
            run_min = [2 * int(km) if self.round_numbers else 1.5 * km for km in lengths]
        self.lines.append(Line("ABCDEFGH"[len(self.lines)], stations, run_min, is_separate))

    def length(self, ends, is_separate):
        drawn = self.random.integers(1, 3) if self.round_numbers else self.random.uniform(0.7, 3)
        if is_separate:
            return self.shared_km.get(frozenset(ends), float(drawn)) + 0.25
        return self.shared_km.setdefault(frozenset(ends), float(drawn))

    def new(self, fewest, most):
        return [f"S{next(self.numbers)}" for _ in range(self.random.integers(fewest, most + 1))]

    def stretch(self, fewest, most):
        """Stations in succession on an earlier line."""
        hosts = [line for line in self.lines if not line.separate_track]
        names = list(dict.fromkeys(hosts[self.random.integers(len(hosts))].names))
        size = min(self.random.integers(fewest, most + 1), len(names))
        start = self.random.integers(len(names) - size + 1)
        return names[start : start + size]

    def straight(self):
        return self.new(4, 5)

    def ring(self):
        names = [*self.stretch(1, 2), *self.new(2, 3)] if self.lines else self.new(4, 5)
        return [*names, names[0]]

    def branch(self):
        return [*self.new(0, 1), *self.stretch(2, 3), *self.new(1, 2)]

    def crossing(self):
        return [*self.new(0, 2), *self.stretch(1, 1), *self.new(1, 2)]

    def chord(self):
        first, *_, last = self.stretch(3, 4)
        return [*self.new(0, 1), first, *self.new(1, 2), last, *self.new(0, 1)]

    def parallel(self):
        return [*self.new(0, 1), *self.stretch(2, 3), *self.new(0, 1)]


def _links(lines, random):
    """About half of those that could be built, and half of these between two sides only."""
    links = []
    for one, other in combinations(lines, 2):
        for at in dict.fromkeys(one.names):
            if at not in other.names or random.random() < 0.5:
                continue
            toward = [str(random.choice(_neighbours(line, at))) for line in (one, other)]
            is_narrow = toward[0] != toward[1] and random.random() < 0.5
            links.append(Link(at, (one.name, other.name), toward if is_narrow else None))
    return links


def _neighbours(line, station):
    steps = [ends for ends in pairwise(line.names) if station in ends]
    return [name for ends in steps for name in ends if name != station]


def _own_values(network, number, random):
    """What differs on one line. Lines that share track keep the common speed."""
    choices = {
        "min_frequency": [1, 3],
        "max_frequency": [10, 14],
        "formations": [(6,), (3, 4, 6)],
        "car_capacity": [200, 300],
        "turnback_min": [0, 3],
    }
    if all(len(network.section_lines[n]) == 1 for n in network.line_sections[number]):
        choices["speed_kmh"] = [20, 60]
    chosen = [key for key in choices if random.random() < 0.25]
    return Overrides(**{key: choices[key][random.integers(2)] for key in chosen})


def _trips(size, random, round_numbers):
    if round_numbers:
        return random.integers(0, 4, (size, size))
    return np.outer(*random.lognormal(0, 0.7, (2, size))) * random.lognormal(0, 0.4, (size, size))


def generated_network(
    seed,
    shape=None,
    load=0.4,
    *,
    round_numbers=False,
    own_values=True,
    turnback_share=0.4,
    extra=None,
    **operation,
):
    """Three or four lines, with about ten stations and a derived baseline.

    Args:
        seed: The same arguments give the same scenario.
        shape: One of `SHAPES`. By default the seed chooses, and takes them in turn.
        load: The share of all that it could carry, which the fullest section's demand fills.
        round_numbers: Whether sections take whole minutes, so that exact ties are common.
        own_values: Whether some lines have values of their own.
        turnback_share: Of the stations.
        extra: The scenario's `Extra`.
        operation: Replaces what is drawn or set here.
    """
    random = np.random.default_rng(seed)
    shape = shape or list(SHAPES)[seed % len(SHAPES)]
    sketch = _Sketch(random, round_numbers, turnback_share)
    for kind in SHAPES[shape]:
        sketch.lay(kind)
    network = Network(sketch.lines, _links(sketch.lines, random))
    lines = [_own_values(network, number, random) for number in range(len(network.lines))]
    settings = {
        "min_frequency": 2,
        "max_frequency": 12,
        "speed_kmh": 30,
        "transfer_min": int(random.choice([0, 1, 2])),
        "change_penalty_min": int(random.choice([0, 0, 1, 3])),
        "lines": lines if own_values else (),
    }
    demand = Demand(_trips(len(network.names), random, round_numbers))
    rules = Operation(**settings | operation)
    scenario = Scenario(f"{shape} {seed}", network, demand, rules, model="network", extra=extra)
    return replace(scenario, demand=Demand(demand.trips * load / _fullest_share(scenario)))


def _fullest_share(scenario):
    operation = scenario.operation
    passengers = model_for(scenario).evaluator.section_loads_of(scenario).max(axis=0)
    shares = []
    for riders, lines in zip(passengers, scenario.network.section_lines, strict=True):
        rules = [operation.line_rules(line) for line in lines]
        trains = min(one.max_frequency for one in rules)
        places = min(max(one.formations) * one.car_capacity for one in rules)
        shares.append(riders / (trains * places * operation.max_load_factor))
    return max(shares)


def random_stations(network, random):
    """Those of some route that a train can run and end, found by wandering from a turn-back."""
    starts = list(network.turning_lines)
    while True:
        section, first = starts[random.integers(len(starts))]
        stations = [first]
        while (station := network.far_end(section, stations[-1])) not in stations:
            stations.append(station)
            onward = network.onward[section, station]
            if (section, station) in network.turning_lines and random.random() < 0.5:
                return stations
            if not onward:
                break
            section = random.choice(onward)


def random_services(scenario, random, extras=None):
    """Any plan, feasible or not: every line's own service, and `extras` (or 0 to 3) more."""
    network = scenario.network
    services = []
    for number, line in enumerate(network.lines):
        cars = random.choice(scenario.operation.line_rules(number).formations)
        services.append(Service(line.name, random.integers(2, 7), cars))
    for number in range(random.integers(4) if extras is None else extras):
        cars = random.choice(scenario.operation.formations)
        stations = random_stations(network, random)
        services.append(Service(f"Extra {number + 1}", random.integers(1, 5), cars, stations))
    return services


def random_expresses(scenario, random):
    """`random_services` and a second service on one line. Each extra one skips about half."""
    network = scenario.network
    line = network.lines[random.integers(len(network.lines))]
    second = Service("Fast", random.integers(1, 4), 6, line=line.name)
    services = []
    for service in [*random_services(scenario, random, random.integers(3)), second]:
        route = service.route_on(network)
        between = route.stations[1:-1] if route.kind != "own" else ()
        services.append(replace(service, skips=[name for name in between if random.random() < 0.6]))
    return services


def with_lines(scenario, lines):
    """The same lines, changed or in another order. Their demand and values follow them."""
    before = scenario.network
    network = Network(lines, before.links)
    order = [before.numbers[name] for name in network.names]
    own = {line.name: scenario.operation.overrides(n) for n, line in enumerate(before.lines)}
    return replace(
        scenario,
        network=network,
        demand=Demand(scenario.demand.trips[np.ix_(order, order)]),
        operation=replace(scenario.operation, lines=[own[line.name] for line in network.lines]),
    )


def crowded(scenario, seats=60, **crowding):
    """With passengers who mind standing."""
    return replace(scenario, crowding=Crowding(seats=seats, **crowding))


def plain_line(name, stations):
    """Its stations are a km apart, and trains can turn at each."""
    return Line(name, [Station(one, km, True) for km, one in enumerate(stations)])


def scenario_of(*lines):
    """From 1 to 2 trips between each two stations, rising with the destination's number."""
    network = Network(lines)
    size = len(network.names)
    trips = (1 - np.eye(size)) * np.linspace(1, 2, size)
    return Scenario("Test", network, Demand(trips), Operation(min_frequency=1), model="network")
