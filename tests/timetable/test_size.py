"""The room that a timetable's riders take, where services are many and thin."""

import numpy as np
import pytest

from tests.cases import CASES
from tests.timetable.cases import HOUR, builder_of, random_plan, timetable_of
from tests.timetable.test_loads import assert_as_followed
from throughrun_moo import InputError, load_scenario, make_timetable
from throughrun_moo.inputs.services import read_services
from throughrun_moo.models.model import evaluator_for
from throughrun_moo.timetable import patterns
from throughrun_moo.timetable.spacing import rides, spacer

THIN = CASES / "many-thin-services"


@pytest.fixture
def thin():
    scenario = load_scenario(THIN)
    services, _ = read_services(THIN / "today.csv", scenario.network)
    return scenario, services


def test_the_rides_grow_only_with_the_stops_and_the_stations(thin):
    scenario, services = thin
    evaluator = evaluator_for(scenario)
    plan = evaluator.evaluate(services)
    gathered = builder_of(evaluator, plan).spacer.layout.rides
    ways_to_board = 2 * sum(len(one.sections) for one in plan.routes) * len(scenario.network.names)
    assert len(gathered.runs) <= 2 * ways_to_board
    assert (gathered.stage_weights != 1).any()


def test_many_thin_services_get_a_timetable_that_carries_every_trip(thin, monkeypatch):
    monkeypatch.setattr(spacer, "_ROUNDS", (1,))
    monkeypatch.setattr(spacer, "_FRESH_ROUNDS", ())
    scenario, services = thin
    heard = []
    answer = make_timetable(scenario, services, progress=heard.append)
    numbers = scenario.network.numbers
    gain = np.zeros(len(numbers))
    for trip in answer.timetable.patterns[0].trips:
        stops = [numbers[name] for name in trip.course.stations]
        np.add.at(gain, stops, -np.diff([0, *trip.passengers, 0]))
    trips = scenario.demand.trips
    assert gain == pytest.approx(trips.sum(axis=0) - trips.sum(axis=1), abs=1e-6)
    assert (heard == sorted(heard), 0 < heard[0] < heard[-1] == 1) == (True, True)


@pytest.mark.usefixtures("brief_spacing")
@pytest.mark.parametrize("rounds_before", [1, 2])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", ["trunk", "ring", "mixed"])
def test_pooled_riders_are_those_followed_one_by_one(monkeypatch, shape, seed, rounds_before):
    rounds = iter(range(99))
    monkeypatch.setattr(rides, "_is_too_many", lambda *_: next(rounds) + 1 >= rounds_before)
    scenario, plan = random_plan(seed, shape, max_frequency=20)
    assert_as_followed(timetable_of(scenario, [plan], 0, HOUR))


def test_a_plan_past_the_size_limit_is_refused(thin, monkeypatch):
    monkeypatch.setattr(patterns, "MAX_TIMETABLE_SIZE", 20_000)
    with pytest.raises(InputError, match=r"57 services have \d+ stops in all, .* limit is 3\d\d\."):
        make_timetable(*thin)
