import runpy

import numpy as np
import pytest

from throughrun_moo import Service, evaluate, load_scenario
from throughrun_moo.inputs.scenario.file import bundled_folder

both_demos = pytest.mark.parametrize("name", ["demo-network", "demo-express"])


def test_it_has_a_trunk_a_ring_a_link_and_coordinates():
    scenario = load_scenario("demo-network")
    network = scenario.network
    assert (scenario.model, scenario.notes, scenario.warnings) == ("network", (), ())
    assert network.section_lines.count((0, 1)) == 4
    assert [line.name for line in network.lines if line.is_ring] == ["Circle"]
    assert [link.at for link in network.links_in_force] == ["Central"]
    assert all(stop.lat and stop.lon for line in network.lines for stop in line.stations)


@both_demos
def test_it_is_labelled_as_invented(name):
    scenario = load_scenario(name)
    assert "invented" in scenario.name
    assert scenario.demand.label.startswith("Demand is invented, not observed.")


@both_demos
def test_its_script_gives_its_demand(name):
    scenario = load_scenario(name)
    script = runpy.run_path(str(bundled_folder() / "invent.py"))
    trips = script["invented_trips"](scenario.network, script["CITIES"][name])
    np.testing.assert_array_equal(trips, scenario.demand.trips)


def test_its_script_gives_the_tutorials_fares():
    script = runpy.run_path(str(bundled_folder() / "invent.py"))
    tutorial = bundled_folder() / "tutorial"
    fares = (tutorial / "fares.csv").read_text(encoding="utf-8")
    assert script["invented_fares"](tutorial / "feed").splitlines() == fares.splitlines()


def test_a_short_turn_and_a_service_over_the_link_pay():
    scenario = load_scenario("demo-network")
    own = [("Red", 12, 4), ("Blue", 10, 4), ("Green", 18, 4), ("Circle", 10, 4)]
    mixed = [
        *[("Red", 4, 6), ("Blue", 7, 4), ("Green", 7, 4), ("Circle", 7, 4)],
        ("Short", 6, 4, ["Mill Lane", "Stadium"]),
        ("Through", 7, 6, ["University", "Eastgate"]),
    ]
    without, with_extras = (
        evaluate(scenario, [Service(*row) for row in plan]) for plan in (own, mixed)
    )
    assert without.feasible
    assert with_extras.feasible
    assert with_extras.score < without.score - 0.05 < 0.9
