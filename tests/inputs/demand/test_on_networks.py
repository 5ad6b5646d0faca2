"""Counts and gateways on networks of other than two lines."""

import numpy as np
import pytest

from throughrun_moo import InputError, load_scenario

THREE = {"A": "abc", "B": "cd", "C": "de"}


def counts(**sides):
    rows = [f"{station},{entries},{exits}" for station, (entries, exits) in sides.items()]
    return "\n".join(["station,entries,exits", *rows, ""])


def test_counts_fall_off_by_the_shorter_way_round_a_ring(small):
    demand = counts(**dict.fromkeys("abcd", (100, 100)))
    trips = load_scenario(small({"O": "abcda"}, demand=demand).toml).demand.trips
    pull = np.exp(-np.array([2, 4, 2]) / 10)
    np.testing.assert_allclose(trips[0, 1:], 100 * pull / pull.sum())


def test_parts_that_no_track_joins_are_balanced_each_on_its_own(small):
    demand = counts(a=(30, 10), b=(10, 30), c=(8, 1), d=(2, 4))
    folder = small({"A": "ab", "B": "cd"}, 'model = "network"', demand)
    scenario = load_scenario(folder.toml)
    expected = [[0, 30, 0, 0], [10, 0, 0, 0], [0, 0, 0, 8], [0, 0, 2, 0]]
    np.testing.assert_allclose(scenario.demand.trips, expected)
    assert "no trips between the parts" in scenario.warnings[0]


def test_counts_cannot_show_that_two_lines_are_meant_to_lie_apart(small):
    folder = small({"A": "ab", "B": "cd"}, demand=counts(**dict.fromkeys("abcd", (5, 5))))
    with pytest.raises(InputError, match='confirm it with model = "network"'):
        load_scenario(folder.toml)


def test_a_part_whose_counts_do_not_fit_is_named(small):
    demand = counts(a=(5, 5), b=(5, 5), c=(8, 0), d=(2, 0))
    with pytest.raises(InputError, match="reaches 'c', there are 10 entries and no exits"):
        load_scenario(small({"A": "ab", "B": "cd"}, 'model = "network"', demand).toml)


def test_a_gateway_may_be_on_any_line(small):
    demand = "origin,destination,trips\nFar,a,12\nFar,e,5\n"
    folder = small(THREE, demand=demand, keys='gateways = "g.csv"')
    scenario = load_scenario(folder.write("g.csv", "station,gateway\nFar,e\n").toml)
    assert (scenario.demand.trips[4, 0], scenario.demand.dropped) == (12, 5)
    assert any("They ride no line" in note for note in scenario.notes)
    with pytest.raises(InputError, match="the gateway 'z' is on none of the lines"):
        load_scenario(folder.write("g.csv", "station,gateway\nFar,z\n").toml)
