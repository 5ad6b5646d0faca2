"""Scenarios for tests and benchmarks."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from throughrun_moo import Plan, Scenario
from throughrun_moo.domain.demand import Demand, Spread
from throughrun_moo.domain.operation import Operation
from throughrun_moo.domain.periods import Period
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.track.lines import Line, Station
from throughrun_moo.models.paper.assignment import Assignment

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
CASES = FIXTURES / "cases"
REAL_DATA = Path(os.environ.get("PUBLIC_DATA") or ROOT.parent / "shared" / "data").absolute()
SHAPES = ("end to end", "Y", "X")


def tiny(**operation):
    """W --6 km-- V --3 km-- J on line A, and J --6 km-- E on line B. A car holds 100."""
    a = Line("A", (Station("W", 0, True), Station("V", 6, True), Station("J", 9, True)))
    b = Line("B", (Station("J", 0, True), Station("E", 6, True)))
    trips = np.zeros((4, 4))  # W, V, J, E
    trips[0, 1], trips[0, 3], trips[1, 2], trips[1, 3], trips[3, 0] = 120, 600, 240, 300, 180
    settings = {"min_frequency": 2, "max_frequency": 12, "car_capacity": 100, "formations": (1, 2)}
    return Scenario("Tiny", LinePair(a, b), Demand(trips), Operation(**settings | operation))


def generated(seed, shape, load=0.4, stations=(5, 4), turnback_share=0.6, **operation):
    """Gravity demand whose busiest section fills `load` of all that its line could carry."""
    random = np.random.default_rng(seed)
    middle = {"end to end": [False, False], "X": [True, True]}.get(shape)
    lines = []
    for name, count, passes in zip(
        "AB", stations, middle or random.permutation([True, False]), strict=True
    ):
        junction = random.integers(1, count - 1) if passes else random.choice([0, count - 1])
        km = np.cumsum(random.uniform(0.7, 3, count)).round(3) * random.choice([1, -1])
        turns = random.random(count) < turnback_share
        turns[[0, -1]] = True
        listed = (
            Station("Hub" if n == junction else f"{name}{n}", float(km[n]), bool(turns[n]))
            for n in range(count)
        )
        lines.append(Line(name, tuple(listed)))
    network, size = LinePair(*lines), sum(stations) - 1
    rules = Operation(**{"min_frequency": 2, "max_frequency": 8} | operation)
    trips = np.outer(*random.lognormal(0, 0.7, (2, size))) * random.lognormal(0, 0.4, (size, size))
    trips *= np.exp(-network.distances_km / 15) * (1 - np.eye(size))
    room = rules.max_frequency * max(rules.formations) * rules.car_capacity * rules.max_load_factor
    trips *= load * room / Assignment(network, trips).total_loads.max()
    return Scenario(f"{shape} {seed}", network, Demand(trips), rules)


def random_plan(scenario, random):
    """Any plan with through trains, feasible or not."""
    f1, f2, f3 = random.integers(1, scenario.operation.max_frequency, 3).tolist()
    n0, n1 = (str(random.choice(names)) for names in scenario.network.turnbacks)
    return Plan(f1, f2, f3, n0, n1, *random.choice(scenario.operation.formations, 3).tolist())


def with_operation(scenario, **change):
    return replace(scenario, operation=replace(scenario.operation, **change))


def with_stations(scenario, side, **by_name):
    """Change stations of one line, as in `with_stations(s, 0, V={"max_turnbacks": 2})`."""
    lines = list(scenario.network.lines)
    stations = tuple(replace(s, **by_name.get(s.name, {})) for s in lines[side].stations)
    lines[side] = replace(lines[side], stations=stations)
    return replace(scenario, network=LinePair(*lines))


def write_raw_bengaluru(folder, keys, tables="", file=None, lines=2):
    """Two or three Bengaluru lines on the published ridership file, with more keys and tables."""
    data = REAL_DATA / "bengaluru"
    demand = f"'{file or data / 'stationpair-hourly.parquet'}'"
    if lines == 2:
        demand += f"\ngateways = '{data}/gateways.csv'"
    else:
        data = REAL_DATA / "bengaluru-network"
    text = (data / "scenario.toml").read_text(encoding="utf-8")
    text = text.replace('"stations.csv"', f"'{data}/stations.csv'")
    text = text.replace('"od-2025-08-13-h09.csv"', f"{demand}\n{keys}")
    path = Path(folder, "raw.toml")
    path.write_text(f"{text}\n{tables}\n", encoding="utf-8")
    return path


def with_dates(scenario, count, hold=1, seed=0, noise=0.4):
    """Each demand as the mean of so many disturbed ones, named d0, d1 and so on."""
    random = np.random.default_rng(seed)

    def spread(demand):
        factors = random.lognormal(0, noise, (count, *demand.trips.shape))
        demands = {f"d{n}": Demand(demand.trips * factor) for n, factor in enumerate(factors)}
        return replace(Demand.mean(list(demands.values())), spread=Spread("Date", demands, hold))

    return scenario.with_demands(spread)


def with_periods(scenario, scales, hours=(2, 1, 3), seed=0):
    """Periods from 06:00 on, each with the demand scaled and disturbed."""
    random, periods, start = np.random.default_rng(seed), [], 6 * 3600
    for n, (scale, length) in enumerate(zip(scales, hours, strict=False)):
        trips = scenario.demand.trips.T if n % 2 else scenario.demand.trips
        demand = Demand(scale * trips * random.lognormal(0, 0.5, trips.shape))
        periods.append(Period(f"p{n}", start, start := start + round(3600 * length), demand))
    return replace(scenario, periods=tuple(periods))
