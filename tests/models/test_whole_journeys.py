"""`journey_h`, and the loads with who gets on and off."""

import csv
from pathlib import Path

import numpy as np
import pytest

from tests.cases import FIXTURES, SHAPES, generated, random_plan, with_operation
from tests.networks import SHAPES as NETWORK_SHAPES
from tests.networks import generated_network, random_services
from tests.plain_network import PlainPlan
from tests.plain_track import PlainTrack
from throughrun_moo import Plan, evaluate, load_scenario, solve_day
from throughrun_moo.models.model import evaluator_for


def baseline_of(scenario):
    return evaluator_for(scenario).baseline()


def test_the_trunks_journeys_are_as_a_separate_implementation_has_them():
    today = baseline_of(load_scenario(FIXTURES / "trunk"))
    assert today.to_record()["journey_h"] == pytest.approx(12_451.97, abs=0.005)


@pytest.mark.parametrize(
    ("path", "hours"), [("bart", 43_216.10), ("bengaluru-network/operator.toml", 37_765.09)]
)
def test_so_are_those_of_real_networks(real_data, path, hours):
    assert baseline_of(load_scenario(real_data / path)).journey_h == pytest.approx(hours, abs=0.005)


@pytest.mark.parametrize("model", ["paper", "network"])
def test_slower_running_shows_in_whole_journeys_alone(model):
    scenario = load_scenario(FIXTURES / "crossing", model=model)
    plan = Plan.independent(9, 9, 6, 6)
    usual = evaluate(scenario, plan)
    slow = evaluate(with_operation(scenario, speed_kmh=scenario.operation.speed_kmh / 2), plan)
    passenger_km = (scenario.demand.trips * scenario.network.distances_km).sum()
    riding_h = passenger_km / scenario.operation.speed_kmh
    assert slow.time_h == pytest.approx(usual.time_h)
    assert (usual.journey_h, slow.journey_h) == pytest.approx(
        usual.time_h + riding_h * np.array([1, 2])
    )


def test_a_days_mean_journey_counts_each_period_by_its_trips():
    day = solve_day(load_scenario("beijing-day"))
    peak, offpeak = day.best.plans
    assert day.best.journey_h == pytest.approx(2 * peak.journey_h + 13 * offpeak.journey_h)
    trips = 2 * peak.trips + 13 * offpeak.trips
    assert day.best.journey_min == pytest.approx(60 * day.best.journey_h / trips)


@pytest.mark.parametrize("round_numbers", [False, True])
@pytest.mark.parametrize("shape", NETWORK_SHAPES)
def test_a_networks_stop_counts_are_those_of_riders_followed_plainly(shape, round_numbers):
    scenario = generated_network(2, shape, round_numbers=round_numbers)
    services = random_services(scenario, np.random.default_rng(2), 3)
    plain = PlainPlan(PlainTrack(scenario), services)
    routes = {service.name: route for service, route in plain.routes.items()}
    given = evaluate(scenario, services)
    for service, counts in zip(
        given.services, evaluator_for(scenario).stop_counts(given), strict=True
    ):
        stations, sections = routes[service.name]
        assert tuple(stations) == service.stations
        ways = (
            zip(sections, stations, strict=False),
            zip(sections[::-1], stations[::-1], strict=False),
        )
        steps = list(map(list, ways))
        for kind, found in (("on", counts.boardings), ("off", counts.alightings)):
            expected = [[plain.calls[kind, service.name, *step] for step in way] for way in steps]
            assert found == pytest.approx(np.array(expected), abs=1e-6)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_papers_stop_counts_keep_every_passenger(shape):
    for seed in range(6):
        scenario = generated(seed, shape, stations=(6, 5))
        given = evaluate(scenario, random_plan(scenario, np.random.default_rng(seed)))
        evaluator = evaluator_for(scenario)
        trips = scenario.demand.trips
        left = dict(zip(scenario.network.names, trips.sum(axis=1) - trips.sum(axis=0), strict=True))
        boardings = 0
        for route, counts in zip(given.routes, evaluator.stop_counts(given), strict=True):
            assert counts.boardings[:, 0] == pytest.approx(counts.aboard[:, 0])
            assert counts.boardings.sum() == pytest.approx(counts.alightings.sum())
            boardings += counts.boardings.sum()
            for way, stations in enumerate((route.stations, route.stations[::-1])):
                for step in range(len(route.sections)):
                    left[stations[step]] -= counts.boardings[way, step]
                    left[stations[step + 1]] += counts.alightings[way, step]
        (journeys,) = evaluator.journeys([given])
        assert boardings == pytest.approx(trips.sum() + journeys.changes)
        assert list(left.values()) == pytest.approx([0] * len(left), abs=1e-6)


@pytest.mark.parametrize("model", ["paper", "network"])
def test_the_loads_file(run, example, model):
    example.rename("P00", "=1+1")
    plan = ("--frequencies", "4,4,9", "--through", "P02", "Q02", "--cars", "6,6,3")
    options = ("--model", model, "--loads", "loads.csv", "--json", "--no-report")
    (record,) = run("evaluate", example.toml, *plan, *options).json["plans"]
    text = Path("loads.csv").read_text(encoding="utf-8")
    assert text.startswith(
        "service,from,to,passengers,places,load_factor,boardings,alightings\nA,'=1+1,"
    )
    rows = list(csv.DictReader(text.splitlines()))
    assert max(float(row["load_factor"]) for row in rows) == pytest.approx(
        record["max_load_factor"]
    )
    through = [row for row in rows if row["service"] == "Through"]
    assert [row["from"] for row in through] == ["P02", "Hub", "Q01", "Q02", "Q01", "Hub"]
    assert {row["places"] for row in through} == {str(9 * 3 * 240.0)}
    aboard = 0
    for row in rows:  # every train ends empty, so the count carries on from one to the next
        aboard += float(row["boardings"])
        assert aboard == pytest.approx(float(row["passengers"]))
        aboard -= float(row["alightings"])
