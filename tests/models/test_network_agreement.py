"""The network model against its plain second implementation, on seeded networks."""

from dataclasses import replace
from itertools import permutations

import numba
import numpy as np
import pytest

from tests.networks import generated_network, random_services, with_lines
from tests.plain_network import PlainPlan, plain_baseline
from tests.plain_track import PlainTrack, whole_line
from throughrun_moo import Extra, InputError, Overrides
from throughrun_moo.compiled import threads
from throughrun_moo.domain.track.route_finding import directions_for, find_route
from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.models.network.candidates import candidate_routes
from throughrun_moo.models.network.route_table import Plans

seeds = pytest.mark.parametrize("seed", range(15))
both_kinds = pytest.mark.parametrize("round_numbers", [False, True], ids=["any", "round"])
LIMITS = {
    "min_frequency",
    "max_frequency",
    "formations",
    "fixed",
    "max_load_factor",
    "max_turnbacks",
    "max_fleet_cars",
    "max_trains",
}


def plain_sections(network):
    """The plain name of each section, by its number."""
    return {
        number: section
        for line, numbers in zip(network.lines, network.line_sections, strict=True)
        for number, section in zip(numbers, whole_line(line).sections, strict=True)
    }


def plain_track_of(network, route):
    return frozenset(map(plain_sections(network).get, route.sections))


def with_tight_limits(scenario, random):
    """Every kind of limit, each near enough to the baseline that some plans break it."""
    baseline = evaluator_for(scenario).baseline()

    def capped(line):
        most = {s.name: 9 for s in line.stations if line.can_turn_at(s.name)}
        stations = [replace(s, max_turnbacks=most.get(s.name)) for s in line.stations]
        return replace(line, stations=stations)

    own = list(scenario.operation.lines)
    optional, fixed = random.permutation(len(own))[:2]
    own[optional] = replace(own[optional], min_frequency=0)
    own[fixed] = replace(own[fixed], fixed=True)
    stated = Overrides(1, 3, formations=(6,), car_capacity=260, turnback_min=7)
    operation = replace(
        scenario.operation,
        lines=own,
        through=stated if random.random() < 0.5 else Overrides(),
        max_fleet_cars=baseline.fleet_cars + 18,
        max_trains=baseline.fleet_trains + 3,
    )
    return replace(with_lines(scenario, map(capped, scenario.network.lines)), operation=operation)


def near_the_baseline(scenario, baseline, random):
    own = [
        replace(service, frequency=max(1, service.frequency + random.choice([-1, 0, 0, 0, 0, 2])))
        for service in baseline.plan
    ]
    return own + random_services(scenario, random, random.integers(3))[len(own) :]


@seeds
@both_kinds
def test_figures_and_every_load_agree(seed, round_numbers):
    scenario = generated_network(seed, round_numbers=round_numbers)
    random = np.random.default_rng(seed)
    evaluator = evaluator_for(scenario)
    baseline = plain_baseline(scenario)
    assert evaluator.baseline().plan == tuple(baseline.routes)
    for extras in (0, 1, 3):
        services = random_services(scenario, random, extras)
        found = evaluator.evaluate(services)
        plain = PlainPlan(baseline.track, services)
        expected = plain.figures(baseline)
        assert {key: getattr(found, key) for key in expected} == pytest.approx(expected, 1e-9, 1e-7)
        for service, loads in zip(services, evaluator.loads(found), strict=True):
            assert loads.passengers == pytest.approx(np.array(plain.loads(service)), 1e-9, 1e-7)
            assert loads.places == plain.places(service)


def test_the_same_limits_are_broken():
    outcomes = []
    for seed in range(20):
        random = np.random.default_rng(seed)
        scenario = with_tight_limits(generated_network(seed, load=0.25), random)
        evaluator = evaluator_for(scenario)
        baseline = plain_baseline(scenario)
        for _ in range(4):
            services = near_the_baseline(scenario, evaluator.baseline(), random)
            broken = {violation.limit for violation in evaluator.evaluate(services).violations}
            assert broken == PlainPlan(baseline.track, services).broken_limits(baseline), seed
            outcomes.append(broken)
    assert set().union(*outcomes) == LIMITS
    assert set() in outcomes


def random_row(evaluator, random):
    """A plan near the baseline, within the range of each of its services."""
    table = evaluator.table
    lines = len(evaluator.scenario.network.lines)
    usable = [n for n in range(lines, len(table.routes)) if table.formations_of(n)]
    extras = random.permutation(usable)[: random.integers(3)].tolist()
    frequencies = [service.frequency for service in evaluator.baseline().plan] + [2] * len(extras)
    services = []
    for route, frequency in zip([*range(lines), *extras], frequencies, strict=True):
        moved = frequency + random.choice([-1, 0, 0, 1, 4])
        moved = np.clip(moved, max(table.min_frequency[route], 1), table.max_frequency[route])
        size = (moved, random.choice([*table.formations_of(route), *[6] * 3 * (route < lines)]))
        services.append((route, *evaluator.fixed.get(route, size)))
    services += [(NO_ROUTE, 0, 0)] * (2 - len(extras))
    return np.transpose(services).ravel()


def test_a_batch_scores_as_its_plans_do_alone():
    exceeded = []
    for seed in range(15):
        random = np.random.default_rng(seed)
        scenario = with_tight_limits(generated_network(seed, load=0.25), random)
        evaluator = evaluator_for(scenario)
        rows = np.array([random_row(evaluator, random) for _ in range(12)])
        # The last two differ from the first two in nothing but a formation.
        rows = np.vstack([rows, rows[:2]])
        free = min(set(range(len(scenario.network.lines))) - set(evaluator.fixed))
        Plans.of(rows).cars[-2:, free] = evaluator.table.formations_of(free)[0]
        scored = evaluator.score(rows)
        assert scored.excess.shape == (len(rows), evaluator.limit_count)
        for row, objectives, excess in zip(rows, *scored, strict=True):
            alone = evaluator.evaluate(evaluator.evaluate_row(row).plan)
            assert objectives == pytest.approx(alone.objectives, 1e-9)
            assert (excess.max() <= 0) == alone.feasible, (seed, alone.violations)
            exceeded.append((excess > 0).sum())
    assert {0, 1} <= set(exceeded)


@pytest.mark.parametrize("count", [1, 2, 5])
def test_a_batch_scores_alike_on_any_number_of_threads(monkeypatch, count):
    evaluator = evaluator_for(generated_network(0))
    random = np.random.default_rng(0)
    rows = np.array([random_row(evaluator, random) for _ in range(23)])
    one_by_one = np.vstack([evaluator.score(row[None]).objectives for row in rows])
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", count)
    monkeypatch.setattr(threads, "_LEAST_WORK", 1)
    monkeypatch.setattr(threads, "_PART_WORK", 3 * evaluator.scorer.assigner.work)
    assert np.array_equal(evaluator.score(rows).objectives, one_by_one)


@seeds
@both_kinds
def test_the_candidates_are_those_of_trying_every_path(seed, round_numbers):
    scenario = generated_network(seed, round_numbers=round_numbers)
    network = scenario.network
    track = PlainTrack(scenario)

    def candidates(**kinds):
        routes = candidate_routes(network, Extra(**kinds)).routes
        tracks = {plain_track_of(network, route) for route in routes}
        assert len(tracks) == len({route.name for route in routes}) == len(routes)
        return tracks

    through = candidates(short_turns=False)
    assert candidates(through=False) == track.short_turns()
    assert candidates() == track.short_turns() | through
    on_one_line = track.short_turns() | track.whole_lines()
    by_pair = track.shortest_between_pairs()
    assert through <= set().union(*by_pair) - on_one_line
    for tied in by_pair:  # any one of equally short routes will do
        assert len(tied & through) == 1 or (tied & on_one_line and not tied & through)


@seeds
@both_kinds
def test_a_route_is_the_shortest_of_every_path(seed, round_numbers):
    scenario = generated_network(seed, round_numbers=round_numbers, turnback_share=0.7)
    network = scenario.network
    track = PlainTrack(scenario)
    random = np.random.default_rng(seed)
    with_via = [random.permutation(network.names)[:3].tolist() for _ in range(40)]
    for stops in (*permutations(network.names, 2), *with_via):
        expected = [frozenset(path.sections) for path in track.routes_through(stops)]
        if not expected:
            with pytest.raises(InputError, match=r"no train can run|no turn-back"):
                find_route(network, "Extra", stops)
            continue
        route = find_route(network, "Extra", stops)
        assert plain_track_of(network, route) in expected
        assert find_route(network, "Extra", stops[::-1]) == route.reversed()


@seeds
@both_kinds
def test_every_candidate_is_found_again_from_its_directions(seed, round_numbers):
    network = generated_network(seed, round_numbers=round_numbers).network
    for route in candidate_routes(network, Extra()).routes:
        assert find_route(network, route.name, *directions_for(network, route)) == route
        assert find_route(network, route.name, route.stations, route.line) == route
