"""A plan that is written as a services table reads back as the same plan."""

import numpy as np
import pytest

from tests.networks import generated_network, random_services
from throughrun_moo import Demand, Line, Network, Operation, Scenario, Service, Station, evaluate
from throughrun_moo.inputs.services import read_services
from throughrun_moo.models.network.candidates import candidate_routes
from throughrun_moo.reports.export.files import csv_text
from throughrun_moo.reports.export.tables import service_rows

HEADER = "service,from,to,via,frequency,cars"


def line(name, stations, **options):
    return Line(name, [Station(one, km, True) for km, one in enumerate(stations)], **options)


def scenario_of(*lines):
    network = Network(lines)
    size = len(network.names)
    trips = np.arange(size * size).reshape(size, size) * (1 - np.eye(size))
    return Scenario("Test", network, Demand(trips), Operation(min_frequency=1), model="network")


@pytest.fixture
def round_trip(tmp_path):
    """Write a plan, require that it reads back whole, and give the table's rows."""

    def check(scenario, services):
        before = evaluate(scenario, services)
        text = csv_text(service_rows(scenario.network, before.services))
        (tmp_path / "plan.csv").write_text(text, encoding="utf-8")
        read, _ = read_services(tmp_path / "plan.csv", scenario.network)
        assert evaluate(scenario, read) == before
        return text.splitlines()

    return check


@pytest.mark.parametrize("seed", range(10))
def test_random_routes_and_every_candidate(round_trip, seed):
    scenario = generated_network(seed)
    services = random_services(scenario, np.random.default_rng(seed), extras=3)
    for route in candidate_routes(scenario.network, scenario.extra_allowed).routes:
        services.append(Service(route.name, 1, 3, route.stations, route.line))
    round_trip(scenario, services)


def test_a_ring_needs_via_for_the_long_way_and_its_line_for_a_lap(round_trip):
    scenario = scenario_of(line("Ring", "ABCDEA"))
    services = [Service("Ring", 4, 6), Service("Short", 2, 3, ["C", "A"])]
    services.append(Service("Long", 3, 3, ["A", "E", "C"]))
    assert round_trip(scenario, services) == [
        HEADER,
        "Ring,,,,4,6",
        "Short,C,A,,2,3",
        "Long,A,C,D,3,3",
    ]
    rows = round_trip(scenario, [*services, Service("Lap", 1, 6, line="Ring")])
    assert (rows[0], rows[-1]) == (f"{HEADER},line", "Lap,,,,1,6,Ring")


def test_tracks_side_by_side_need_the_line(round_trip):
    scenario = scenario_of(line("East", "ABCD"), line("West", "ABCE", separate_track=True))
    services = [Service("East", 4, 6), Service("West", 4, 6)]
    services += [Service(f"On {name}", 2, 3, ["A", "C"], name) for name in ("East", "West")]
    assert round_trip(scenario, services)[-2:] == ["On East,A,C,,2,3,East", "On West,A,C,,2,3,West"]


def test_a_line_that_lost_its_own_service_stays_without(round_trip):
    scenario = scenario_of(line("Long", "ABCD"), line("Inner", "BC"))
    assert round_trip(scenario, [Service("Long", 4, 6)]) == [HEADER, "Long,,,,4,6"]


@pytest.mark.parametrize(
    "name",
    ["=1+1", "-5", "007", "1.50", 'a, "b"', "up; down", "北京西站", "Total", "NA", "#1", "-"],
)
def test_awkward_names(round_trip, name):
    for stations in ([name, "B", "C", "D", "E", name], ["A", "B", "C", name, "E", "A"]):
        scenario = scenario_of(line("Ring", stations))
        long_way = Service(name, 3, 3, [stations[0], "E", "C"])
        round_trip(scenario, [Service("Ring", 4, 6), long_way])
    scenario = scenario_of(line(name, "ABCA"))
    round_trip(scenario, [Service(name, 4, 6), Service("Lap", 1, 6, line=name)])
