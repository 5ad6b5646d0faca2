"""Where the map puts stations."""

from dataclasses import replace

import numpy as np
import pytest

from tests.networks import SHAPES, generated_network
from throughrun_moo import Line, Network, Station, load_scenario
from throughrun_moo.reports.html.layout import layout_of


def line(name, stations):
    return Line(name, [Station(one, km) for km, one in enumerate(stations)])


def steps_of(network, places):
    place = dict(zip(network.names, places, strict=True))
    return np.array([place[end] - place[start] for start, end in network.sections])


def least_gap(places):
    return (np.abs(places[:, None] - places) + 9 * np.eye(len(places))).min()


def test_crossing_lines_are_straight_and_square():
    network = Network([line("Long", "ABCDXEFGH"), line("Short", "KLMXNOP")])
    layout = layout_of(network)
    assert layout.is_schematic
    steps = steps_of(network, layout.places)
    assert steps[:8] == pytest.approx([1] * 8, abs=1e-3)
    assert steps[8:] ** 2 == pytest.approx([-1] * 6, abs=1e-3)


@pytest.mark.parametrize("shape", SHAPES)
def test_no_two_stations_of_a_schematic_coincide(shape):
    for seed in range(5):
        assert least_gap(layout_of(generated_network(seed, shape).network).places) > 0.15


def test_a_lone_ring_and_parts_that_nothing_joins():
    network = Network([line("Ring", "ABCDEFA"), line("Apart", "XY")])
    assert least_gap(layout_of(network).places) > 0.5


def test_coordinates_give_the_bearings_and_gaps_are_filled_along_the_line():
    places = {"A": (50, 179.99), "C": (50, -179.99), "D": (50.001, -179.99)}
    stations = [Station(name, km, False, *places.get(name, ())) for km, name in enumerate("ABCD")]
    network = Network([Line("Only", stations)])
    layout = layout_of(network)
    steps = steps_of(network, layout.places)
    assert not layout.is_schematic
    assert np.degrees(np.angle(steps)) == pytest.approx([0, 0, 90], abs=0.1)
    assert 0.4 < abs(steps[2] / steps[1]) < 1  # it is a sixth as long, and is stretched


def test_a_line_without_coordinates_makes_it_a_schematic():
    first, *others = load_scenario("demo-network").network.lines
    bare = [replace(station, lat=None, lon=None) for station in first.stations]
    assert not layout_of(Network([replace(first, stations=bare), *others])).is_schematic
    assert layout_of(Network([*others, line("New", ["Central", "Far"])])).is_schematic
