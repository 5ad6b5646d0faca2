"""What must hold on every network, tried on seeded ones."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import SHAPES, generated
from tests.networks import generated_network, random_services, with_lines
from throughrun_moo import Overrides, Plan, Service, evaluate
from throughrun_moo.models.model import evaluator_for


@pytest.fixture(params=range(20))
def random(request):
    return np.random.default_rng(request.param)


@pytest.fixture(params=[False, True], ids=["any", "round"])
def scenario(request, random):
    return generated_network(int(random.integers(10**6)), round_numbers=request.param)


def steps(evaluator, evaluation):
    """Each service's name, two stations in the order of travel, passengers and load factor."""
    for service, loads in zip(evaluation.services, evaluator.loads(evaluation), strict=True):
        for (way, n), passengers in np.ndenumerate(loads.passengers):
            start, end = service.stations[n + way], service.stations[n + 1 - way]
            yield service.name, start, end, passengers, loads.load_factors[way, n]


def outcome(scenario, services):
    """T, U and every load factor, under keys that no order of listing changes."""
    evaluator = evaluator_for(scenario)
    found = evaluator.evaluate(services)
    figures = {step[:3]: step[-1] for step in steps(evaluator, found)}
    figures["T"] = found.time_h
    # Where a section's directions tie in the baseline, its listed one is up, so U may change.
    if not np.isclose(*evaluator.section_loads, rtol=1e-9).any():
        figures["U"] = found.imbalance
    return figures


def assert_alike(one, other):
    assert one == pytest.approx(other, 1e-9, 1e-9)


def test_no_passenger_is_lost_or_made(scenario, random):
    evaluator = evaluator_for(scenario)
    found = evaluator.evaluate(random_services(scenario, random, 2))
    leaving = Counter()
    arriving = Counter()
    for _, start, end, passengers, _ in steps(evaluator, found):
        assert passengers >= 0
        leaving[start] += passengers
        arriving[end] += passengers
    trips = scenario.demand.trips
    for n, name in enumerate(scenario.network.names):
        passing = leaving[name] - trips[n].sum()
        assert passing > -1e-6
        assert arriving[name] - trips[:, n].sum() == pytest.approx(passing, abs=1e-6)


def test_the_order_of_lines_and_services_changes_nothing(scenario, random):
    services = random_services(scenario, random, 3)
    lines = scenario.network.lines
    shuffled = with_lines(scenario, [lines[n] for n in np.roll(range(len(lines)), 1)])
    assert_alike(outcome(shuffled, services[::-1]), outcome(scenario, services))


def test_the_direction_of_a_listing_changes_nothing(scenario, random):
    services = random_services(scenario, random, 2)
    lines = list(scenario.network.lines)
    for n in random.permutation(len(lines))[:2]:
        lines[n] = lines[n].reversed()
    backward = [replace(service, stations=service.stations[::-1]) for service in services]
    assert_alike(outcome(with_lines(scenario, lines), backward), outcome(scenario, services))


@pytest.mark.parametrize("round_numbers", [False, True], ids=["any", "round"])
def test_where_a_ring_starts_changes_nothing(random, round_numbers):
    scenario = generated_network(int(random.integers(10**6)), "ring", round_numbers=round_numbers)
    services = random_services(scenario, random, 2)
    ring, *others = scenario.network.lines
    start = random.integers(1, len(ring.stations) - 1)
    lap_km = ring.stations[-1].km - ring.stations[0].km
    second_lap = [replace(s, km=s.km + lap_km) for s in ring.stations[1 : start + 1]]
    rotated = replace(ring, stations=(*ring.stations[start:], *second_lap))
    assert_alike(
        outcome(with_lines(scenario, [rotated, *others]), services), outcome(scenario, services)
    )


@pytest.mark.parametrize("which", [0, -1], ids=["own", "extra"])
def test_splitting_a_service_in_two_changes_nothing(scenario, random, which):
    # The twin is an extra service, so it needs the cars of the line that it doubles.
    capacity = scenario.operation.line_rules(0).car_capacity
    operation = replace(scenario.operation, through=Overrides(car_capacity=capacity))
    scenario = replace(scenario, operation=operation)
    others = random_services(scenario, random, 1)
    whole = replace(others.pop(which), frequency=5)
    line = None if whole.stations else whole.name
    parts = [replace(whole, frequency=2), Service("Twin", 3, whole.cars, whole.stations, line)]
    expected = outcome(scenario, [*others, whole])
    expected |= {("Twin", *key[1:]): load for key, load in expected.items() if key[0] == whole.name}
    assert_alike(outcome(scenario, [*others, *parts]), expected)


def test_more_trains_never_raise_the_time(scenario, random):
    evaluator = evaluator_for(scenario)
    *services, another = random_services(scenario, random, 2)
    times = [evaluator.evaluate(services).time_h]
    services.append(another)
    for n, service in enumerate(services):
        services[n] = replace(service, frequency=service.frequency + random.integers(1, 4))
        times.append(evaluator.evaluate(services).time_h)
    assert np.diff(times).max() <= 1e-9 * times[0]
    assert times[-1] < times[0]


@pytest.mark.parametrize("shape", SHAPES)
def test_two_lines_run_apart_are_as_in_the_papers_model(random, shape):
    lines = (Overrides(speed_kmh=25, turnback_min=2), Overrides(car_capacity=200))
    paper = generated(int(random.integers(10**6)), shape, lines=lines)
    plan = Plan.independent(*random.integers(2, 9, 2).tolist(), 3, 6)
    expected = evaluate(paper, plan)
    found = evaluate(replace(paper, model="network"), plan)
    for key in ("wait_h", "transfer_h", "time_h", "car_km", "fleet_cars", "max_load_factor"):
        assert getattr(found, key) == pytest.approx(getattr(expected, key), 1e-9)
    assert found.detour_h == 0
