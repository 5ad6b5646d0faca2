"""Invented files in the shapes that operators publish, each with its right result."""

import shutil

import numpy as np
import pytest

from tests.cases import FIXTURES
from tests.conftest import Folder
from tests.inputs.samples import suggested
from throughrun_moo import InputError, load_scenario

CASES = FIXTURES / "demand"


@pytest.fixture
def case(tmp_path):
    return lambda name: Folder(shutil.copytree(CASES / name, tmp_path / name))


def refused(folder):
    with pytest.raises(InputError) as raised:
        load_scenario(folder.toml)
    return str(raised.value)


def assert_as_clean(scenario, name):
    clean = load_scenario(CASES / name / "clean.toml")
    assert scenario.network == clean.network
    assert scenario.demand.trips == pytest.approx(clean.demand.trips)
    assert scenario.demand.basis == clean.demand.basis


@pytest.mark.parametrize(
    "name", ["merged-period", "drifted-times", "zstd", "parquet-list-column", "parquet-far-date"]
)
def test_the_whole_demand_is_read(name):
    scenario = load_scenario(CASES / name)
    assert (scenario.demand.trips.sum(), scenario.warnings) == (32_851, ())


@pytest.mark.parametrize(
    ("name", "trips"),
    [
        ("compound-codes", 6107),
        ("period-columns", 6107),
        ("counts-two-files", 6107),
        ("counts-two-sheets", 6107),
        ("counts-two-row-header", 6107),
        ("edge-list-stations", 6107),
        ("raw-taps", 133),
    ],
)
def test_an_odd_shape_gives_the_clean_demand(name, trips):
    scenario = load_scenario(CASES / name)
    assert_as_clean(scenario, name)
    assert scenario.demand.trips.sum() == pytest.approx(trips)
    assert scenario.warnings == ()


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("summed-seasons", "'season' has 'Fall 2031', 'Fall 2032', 'Fall 2033'"),
        ("summed-months", "'month_number' has '01', '02', '03'"),
        ("no-header", "columns = { origin = 1, destination = 2, trips = 3 }"),
    ],
)
def test_a_refusal_suggests_what_gives_the_clean_demand(case, name, words):
    folder = case(name)
    message = refused(folder)
    assert words in message
    assert "\n" not in message
    assert_as_clean(load_scenario(folder.append(suggested(message)[0]).toml), name)


def test_a_code_and_its_name_get_one_suggestion(case):
    folder = case("contradictory-hint")
    scenario = load_scenario(folder.append(suggested(refused(folder))[0]).toml)
    rows = [line.split(",") for line in folder.read("odd.csv").splitlines()]
    early = sum(int(row[4]) for row in rows if row[1] == "VERY_EARLY")
    assert scenario.demand.trips.sum() == early > 0


def test_overlapping_bands_are_both_named(case):
    folder = case("overlapping-time-bands")
    message = refused(folder)
    assert "16:00-19:00 and 17:00-18:00 overlap" in message
    assert load_scenario(folder.append(suggested(message)[0]).toml).demand.trips.sum() == 900 / 3


def test_a_hidden_sheet_is_read_only_by_name(case):
    folder = case("hidden-sheet")
    assert "hidden sheet(s) 'old2019'" in refused(folder)
    assert load_scenario(folder.append('sheet = "old2019"').toml).demand.trips.sum() > 0


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("most-trips-dropped", "67.4% of all the trips"),
        ("one-direction", "half the matrix is empty"),
    ],
)
def test_a_warning_travels_with_the_result(run, name, words):
    checked = run("check", CASES / name)
    assert words in checked.out + checked.err
    assert "No problem found" not in checked.words
    (warning,) = run("weighted", CASES / name, "--json").json["warnings"]
    assert words in warning


def test_half_a_matrix_is_read_as_it_is():
    scenario = load_scenario(CASES / "one-direction")
    assert_as_clean(scenario, "one-direction")
    assert not np.tril(scenario.demand.trips).any()


def test_gateways_end_the_warning_about_dropped_trips(case):
    scenario = load_scenario(case("most-trips-dropped").append('gateways = "gateways.csv"').toml)
    assert_as_clean(scenario, "most-trips-dropped")
    assert scenario.warnings == ()
