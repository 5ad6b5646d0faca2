"""The load on every train: by hand, against the model, and against riders followed one by one."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import SHAPES, generated, tiny
from tests.networks import generated_network
from tests.timetable.cases import HOUR, builder_of, random_timetable, timetable_of
from throughrun_moo import Demand, Line, Network, Operation, Plan, Scenario, Service, Station
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.scoring.strategies import ARRIVED
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.spacing.spacer import pattern_of


def on_two_lines(seed):
    scenario = generated(seed, list(SHAPES)[seed % len(SHAPES)], max_frequency=14)
    random = np.random.default_rng(seed)
    ends = [str(random.choice(names)) for names in scenario.network.turnbacks]
    plan = Plan(*random.integers(2, 8, 3).tolist(), *ends, 6, 3, 6)
    return timetable_of(scenario, [plan], 0, HOUR)


def modelled(timetable):
    """For each course, the model's passengers an hour on its sections."""
    loads = evaluator_for(timetable.scenario).loads(timetable.patterns[0].evaluation)
    ways = [way for one in loads for way in (one.passengers[0], one.passengers[1][::-1])]
    return dict(zip(timetable.courses, ways, strict=True))


@pytest.mark.parametrize("model", ["paper", "network"])
def test_a_case_by_hand(model):
    # W to V takes 10 minutes, V to J 5 and J to E 10. The walk at J takes 2.
    evaluator = evaluator_for(replace(tiny(), model=model))
    plan = evaluator.evaluate([Service("A", 2, 1), Service("B", 2, 1)])
    minutes = np.array([[0, 20], [12, 50], [16, 45], [0, 30]])  # from W, from J, from J, from E
    builder = builder_of(evaluator, plan)
    pattern = pattern_of(builder.spacer, Hour.unheld(builder.courses, list(60 * minutes)))

    # Gaps of 40 and 20 minutes share out 720 from W, of whom 120 leave at V, and 540 from V. The
    # 900 for E are ready at :17 and :37, so all miss the :16. The 180 from E come by halves.
    loads = [(480, 760), (240, 380), (90, 90), (90, 90), (0,), (900,), (90,), (90,)]
    assert [trip.passengers for trip in pattern.trips] == list(map(pytest.approx, loads))
    assert pattern.fullest.max_load_factor == pytest.approx(9)
    assert pattern.fullest.fullest_section == ("J", "E")
    from_street = 1260 * (40**2 + 20**2) / 120 + 180 * 15
    at_changes = 600 * 28 + 300 * 8 + 90 * 0 + 90 * 8
    assert 60 * pattern.wait_h == pytest.approx(from_street + at_changes)
    assert 60 * pattern.hours_over(1.2) == pytest.approx((360 + 120 + 780) * 10 + (640 + 260) * 5)


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("build", [on_two_lines, lambda seed: random_timetable(seed, "trunk")])
def test_train_loads_add_up_to_the_section_loads(build, seed):
    timetable = build(seed)
    wanted, found = Counter(), Counter()
    for course, passengers in modelled(timetable).items():
        wanted.update(dict(zip(course.route.steps, passengers, strict=True)))
    for trip in timetable.patterns[0].trips:
        found.update(dict(zip(trip.course.route.steps, trip.passengers, strict=True)))
    assert found == pytest.approx(wanted)


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shape", ["ring", "cycle"])
def test_where_riders_have_two_ways_every_trip_still_arrives(shape, seed):
    timetable = random_timetable(seed, shape)
    numbers = timetable.scenario.network.numbers
    gain = np.zeros(len(numbers))
    for trip in timetable.patterns[0].trips:
        stops = [numbers[name] for name in trip.course.stations]
        np.add.at(gain, stops, -np.diff([0, *trip.passengers, 0]))
    trips = timetable.scenario.demand.trips
    assert gain == pytest.approx(trips.sum(axis=0) - trips.sum(axis=1), abs=1e-6)


def test_on_evenly_spaced_lines_every_train_has_the_models_load():
    def line(name, stations):
        return Line(name, [Station(one, 2.0 * n, True) for n, one in enumerate(stations)])

    network = Network([line("A", "PQRS"), line("B", "TRUV"), line("C", "WUX")])
    demand = Demand(np.random.default_rng(1).uniform(0, 90, (9, 9)))
    scenario = Scenario("Even", network, demand, Operation())
    timetable = timetable_of(scenario, [[Service(name, 6, 6) for name in "ABC"]], 0, HOUR)
    (pattern,) = timetable.patterns
    for times in pattern.times.values():
        assert set(np.diff(times)) == {600}
    wanted = modelled(timetable)
    for trip in pattern.trips:
        assert trip.passengers == pytest.approx(wanted[trip.course] / 6)
    assert pattern.fullest.max_load_factor == pytest.approx(pattern.evaluation.max_load_factor)
    assert pattern.wait_h < pattern.evaluation.wait_h  # the trains are timed to meet


class Follower:
    """Sends riders along a pattern second by second, with none of the builder's short cuts."""

    def __init__(self, timetable):
        (pattern,) = timetable.patterns
        strategies = evaluator_for(timetable.scenario).strategies(pattern.evaluation)
        self.runs = [[t for t in pattern.trips if t.course is one] for one in timetable.courses]
        self.loads = {trip: np.zeros(len(trip.passengers)) for trip in pattern.trips}
        self.calls = {trip: trip.calls for trip in pattern.trips}
        self.wait_s = 0
        self.moves = defaultdict(list)
        for move in strategies.moves.sort_values("run").itertuples():
            self.moves[move.wait].append(move)
        for wait in np.flatnonzero(strategies.starting):
            self.from_street(wait, strategies.starting[wait])

    def trains(self, wait):
        options = {move.run: move for move in self.moves[wait]}.values()
        return [(move, trip) for move in options for trip in self.runs[move.run]]

    def from_street(self, wait, riders):
        trains = self.trains(wait)
        leave_s = np.array([[self.calls[trip][move.board].departure_s] for move, trip in trains])
        waits_s = (leave_s - np.arange(HOUR) - 0.5) % HOUR
        self.wait_s += riders * waits_s.min(axis=0).mean()
        for first, seconds in Counter(waits_s.argmin(axis=0).tolist()).items():
            self.ride(*trains[first], riders * seconds / HOUR)

    def ride(self, boarding, trip, riders):
        for move in self.moves[boarding.wait]:
            if move.run == boarding.run:
                self.loads[trip][move.board - move.early : move.alight] += riders * move.share
                if move.onward != ARRIVED:
                    self.change(move, trip, riders * move.share)

    def change(self, came, feeder, riders):
        trains = self.trains(came.onward)
        if trains[0][0].stays:
            self.ride(trains[0][0], self.after_ring(came.run, feeder), riders)
            return
        arrival_s = self.calls[feeder][came.alight].arrival_s
        walks_s = np.array([0 if move.early else came.walk_s for move, _ in trains])
        leave_s = np.array([self.calls[trip][move.board].departure_s for move, trip in trains])
        waits_s = (leave_s - arrival_s - walks_s) % HOUR
        first = (waits_s + walks_s).argmin()
        move, trip = trains[first]
        self.wait_s += riders * waits_s[first]
        self.loads[feeder][came.alight - move.early : came.alight] -= riders
        self.ride(move, trip, riders)

    def after_ring(self, run, trip):
        """Trains leave in the order in which they came, as soon as all can."""
        own = self.runs[run]
        later = [one.departure_s + HOUR * hour for hour in range(9) for one in own]
        skip = next(
            n for n in range(99) if all(one.arrival_s <= later[k + n] for k, one in enumerate(own))
        )
        return own[(own.index(trip) + skip) % len(own)]


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("build", [on_two_lines, random_timetable])
def test_loads_and_waiting_are_those_of_riders_followed_one_by_one(build, seed):
    assert_as_followed(build(seed))


def assert_as_followed(timetable):
    followed = Follower(timetable)
    for trip, passengers in followed.loads.items():
        assert trip.passengers == pytest.approx(passengers, abs=1e-6)
    assert timetable.patterns[0].wait_h == pytest.approx(followed.wait_s / HOUR)


def test_spacing_lightens_the_fullest_train():
    scenario = generated_network(0, "trunk", own_values=False)
    evaluator = evaluator_for(scenario)
    plan = evaluator.evaluate([Service("A", 5, 3), Service("B", 3, 3), Service("C", 3, 3)])
    spacer = builder_of(evaluator, plan).spacer
    excesses = [spacer.excess.load]
    while spacer.go_on():
        excesses.append(spacer.excess.load)
    assert excesses[-1] < excesses[0]
    fullest = pattern_of(spacer, spacer.finish()).fullest
    assert fullest.max_load_factor == pytest.approx(1.2 * (1 + excesses[-1]))
