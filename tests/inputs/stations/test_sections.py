"""Stations as sections, and under other names."""

from itertools import pairwise

import pytest

from tests.inputs.samples import CLEAN, LONG, MATRIX, multiple, suggested, text, told
from throughrun_moo import InputError, load_scenario

HEADER = ("from", "to", "length", "line")
SECTIONS = [
    (a.name, b.name, round(abs(b.km - a.km), 3), line.name)
    for line in CLEAN.network.lines
    for a, b in pairwise(line.stations)
]
METRES = [(a, b, round(1000 * km), line) for a, b, km, line in SECTIONS]


@pytest.fixture
def load(example):
    return lambda rows: load_scenario(example.write("stations.csv", text(rows)).toml)


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER, *SECTIONS],
        [HEADER, *(SECTIONS[n] for n in (1, 5, 3, 2, 0, 4))],
        [HEADER, *SECTIONS, *((b, a, km, line) for a, b, km, line in SECTIONS)],
        [("From Station", "To Station", "Distance (m)", "Route"), *METRES, ("Total", "", 1, "")],
    ],
    ids=["in order", "shuffled", "both ways", "metres"],
)
def test_sections_give_the_lines_and_only_their_ends_turn_back(load, rows):
    scenario = load(rows)
    assert scenario.network.names == CLEAN.network.names
    assert scenario.network.section_km == pytest.approx(CLEAN.network.section_km)
    assert scenario.network.turnbacks == (("P00",), ("Q03",))
    assert "turn back only at the ends" in told(scenario)


def test_lengths_that_can_only_be_metres_are_asked_about(load, paste):
    with pytest.raises(InputError) as raised:
        load([HEADER, *METRES])
    scenario = paste(suggested(str(raised.value))[0])
    assert scenario.network.section_km == pytest.approx(CLEAN.network.section_km)


def test_sections_may_give_running_times(load):
    scenario = load([(*HEADER, "run_min"), *((*row, n) for n, row in enumerate(SECTIONS, 1))])
    assert [line.run_min for line in scenario.network.lines] == [(1, 2, 3), (4, 5, 6)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([*SECTIONS, ("P01", "Spur", 1, "A")], "branches at 'P01'"),
        ([*SECTIONS, ("Hub", "Hub", 1, "A")], "from 'Hub' to itself"),
        ([SECTIONS[0], *SECTIONS[2:]], "is in pieces"),
        ([*SECTIONS, ("Q03", "Q04", "far", "B")], "row 8, column 'length': 'far'"),
        ([*SECTIONS, ("Q03", "", 1, "B")], "row 8, column 'to'"),
        ([], "no rows below its header"),
    ],
)
def test_sections_that_make_no_lines(load, rows, words):
    with pytest.raises(InputError) as raised:
        load([HEADER, *rows])
    assert words in str(raised.value)


@pytest.fixture
def alias(example):
    def add(**aliases):
        header, *rows = example.read("stations.csv").splitlines()
        rows = [f"{row},{aliases.get(row.split(',')[1], '')}" for row in rows]
        example.write("stations.csv", "\n".join([f"{header},aliases", *rows]))

    return add


@pytest.mark.parametrize("rows", [LONG, MATRIX], ids=["long", "matrix"])
@pytest.mark.parametrize("spelling", ["centre", "42", "RA4", "RA4-ZC7", "ZC7/RA4/PTC", "KB9"])
def test_an_alias_or_a_part_of_a_code_finds_its_station(read, alias, rows, spelling):
    alias(Hub="Centre; 042;RA4;KB9-XY1")
    assert multiple(read(text(rows).replace("Hub", spelling))) == 1


def test_an_interchange_under_two_codes_adds_up(read, alias):
    alias(Hub="RA4")
    rows = [[*MATRIX[0], "RA4"], *([*row, 0] for row in MATRIX[1:]), ["RA4", 7, *[0] * 7]]
    assert read(rows).demand.trips[3, 0] == CLEAN.demand.trips[3, 0] + 7


def test_a_name_or_a_code_of_two_stations_is_not_guessed(read, refusal):
    for name in ("Hub-North", "P00-P01"):
        assert "is not a station" in refusal([*LONG, (name, "Q01", 1)])
    scenario = read([*LONG, ("P00-P01", "Q01", 1)], "drop_unknown = true")
    assert "could be any of 'P00', 'P01'" in scenario.warnings[0]


def test_a_shared_ending_is_no_code(read, alias):
    alias(Hub="A1-IN")
    assert multiple(read([*LONG, ("C9-IN", "Q01", 5)], "drop_unknown = true")) == 1


def test_an_alias_means_one_station(alias, example):
    alias(P00="West", P01="west", Q01="Hub")
    scenario = load_scenario(example.toml)
    assert (scenario.network.aliases, multiple(scenario)) == ({}, 1)
    assert "'west' could mean any of 'P00', 'P01'" in told(scenario)


def test_a_through_route_may_be_named_by_aliases(alias, example):
    alias(P00="West", Q03="East")
    assert load_scenario(example.toml).network.through_route("east", "West") == ("P00", "Q03")
