import re

import pytest

TOML, STATIONS, DEMAND = "scenario.toml", "stations.csv", "od.csv"


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        (TOML, "speed_kmh", "speed_khm", "operation.speed_khm. Did you mean 'speed_kmh'?"),
        (TOML, "[operation]", "[operations]", "Did you mean 'operation'?"),
        (TOML, "[operation]", "", "belongs under [operation]"),
        (TOML, "format = 1", "format = 3", "format is 3"),
        (TOML, "format = 1", "format = ", "line 1"),
        (TOML, 'stations = "stations.csv"', "", "stations is missing"),
        (TOML, "speed_kmh = 36", "speed_kmh = 0", "speed_kmh is 0"),
        (TOML, "speed_kmh = 36", "speed_kmh = nan", "speed_kmh is nan"),
        (TOML, "speed_kmh = 36", 'speed_kmh = "36"', "without quotes"),
        (TOML, "min_frequency = 4", "min_frequency = 17", "above max_frequency 16"),
        (TOML, "min_frequency = 4", "min_frequency = 4.5", "a whole number"),
        (TOML, "max_frequency = 16", "max_frequency = 9999", "from 1 to 120"),
        (TOML, "max_load_factor = 1.2", "max_load_factor = 120", "from 0.01 to 10"),
        (TOML, "[3, 6]", "[]", "formations is []"),
        (TOML, "[3, 6]", "[0, 6]", "formations is 0"),
        (TOML, "[operation]", "[weights]\ntime = 1\n[operation]", "no weight for 'imbalance'"),
        (TOML, "[operation]", "[baseline]\nfrequencies=[5]\nformations=[6]\n[operation]", "the 2 "),
        (TOML, "[operation]", "[baseline]\nfrequencies = [5, 5]\n[operation]", "formations is"),
        (STATIONS, "B,Hub", "B,Other", "share no station"),
        (STATIONS, "B,Q03", "C,Q03", "'C' has 1 station(s)"),
        (STATIONS, "A,P01", "A,P00", "lists 'P00' 2 times"),
        (STATIONS, "2.953", "9", "km 9 at 'P01'"),
        (STATIONS, "2.953", "far", "row 3, column 'km': 'far'"),
        (STATIONS, "2.953,no", "2.953,maybe", "'maybe' cannot be the turnback. Write yes or no"),
        (STATIONS, "0.0,yes\nA,P01,2.953,no\nA,P02,3.801,yes", "0,no", "'A' has no turn-back"),
        (STATIONS, ",km,", ",place,", "no column is headed 'km'"),
        (DEMAND, "P01", "P01x", "'P01x' is not a station of these lines. Did you mean 'P01'?"),
        (DEMAND, "541", "-541", "row 4 ('P02'), column 'P01': -541 trips is impossible"),
        (DEMAND, "541", "many", "'many' is not a number"),
        (DEMAND, "541", "nan", "'nan' is not a number"),
        (DEMAND, "541", "1e999", "'1e999' is not a number"),
        (DEMAND, "541", "1,541", "beyond the last heading"),
        (DEMAND, "541,", "", "has 7 cells"),
        (DEMAND, "\nQ03,", "\nQ02,", "'Q02' has a row already"),
        (DEMAND, "Q03,87,46,131,152,419,50,0", "", "a column but no row for 'Q03'"),
    ],
)
def test_a_fault_is_named_with_its_file(run, example, file, old, new, words):
    done = run("weighted", example.edit(file, old, new).toml)
    assert (done.status, done.out) == (2, "")
    assert words in done.err
    assert file in done.err


def test_a_missing_file_gets_its_neighbour_suggested(run, example):
    assert "Did you mean 'od.csv'?" in run("weighted", example.demand("odd.csv").toml).err


def test_a_station_missing_from_the_matrix(run, example):
    example.write(STATIONS, example.read(STATIONS) + "B,Q04,4,no\n")
    assert "the matrix lacks 'Q04'" in run("weighted", example.toml).err


def test_demand_without_trips_gives_no_scale(run, example):
    done = run("weighted", example.write(DEMAND, re.sub(r",\d+", ",0", example.read(DEMAND))).toml)
    assert done.status == 2
    assert "passenger time is 0" in done.err


def test_trips_to_the_same_station_are_dropped_with_a_note(run, example):
    plan = ("--frequencies", "6,6", "--cars", "6,6", "--json", "--no-report")
    done = run("evaluate", example.edit(DEMAND, "P00,0,", "P00,75,").toml, *plan)
    assert done.json["plans"][0]["wait_h"] == pytest.approx(2295.5)
    assert "75 trips" in done.err
