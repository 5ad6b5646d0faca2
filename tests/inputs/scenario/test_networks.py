"""Scenarios of the network model: what is read, and which model is chosen."""

import pytest

from throughrun_moo import load_scenario
from throughrun_moo.inputs.scenario.loading import load_across

CROSSING = {"A": "abc", "B": "dbe"}
PLAN = "service,from,to,frequency,cars\nA,,,8,6\nB,,,7,3\nShort,a,b,4,3\n"


@pytest.mark.parametrize(
    ("lines", "top", "model"),
    [
        (CROSSING, "", "paper"),
        (CROSSING, "format = 2", "paper"),
        (CROSSING, "[through]\nmin_frequency = 2", "paper"),
        (CROSSING, 'model = "network"', "network"),
        (CROSSING, "format = 1\n[extra]", "network"),
        (CROSSING, "links = []", "network"),
        (CROSSING, "[operation]\nchange_penalty_min = 0", "network"),
        (CROSSING, "[operation]\nmax_trains = 40", "paper"),
        (CROSSING, "[lines.A]\nmin_frequency = 0", "network"),
        (CROSSING, "[lines.A]\nfixed = true", "network"),
        ({"A": "abc"}, "", "network"),
        ({"A": "abc", "B": "dbc"}, "", "network"),
        ({"A": "abca", "B": "dbe"}, "", "network"),
        ({**CROSSING, "C": "cf"}, "", "network"),
    ],
)
def test_the_lines_and_the_keys_choose_the_model(small, lines, top, model):
    assert load_scenario(small(lines, top).toml).model == model


def test_arguments_come_before_the_file_and_are_kept_as_options(small):
    toml = small(CROSSING, 'model = "paper"').toml
    assert load_scenario(toml).load_options == ()
    by_model = load_scenario(toml, model="network")
    assert (by_model.model, by_model.load_options) == ("network", ("--model", "network"))
    by_extra = load_scenario(toml, extra=0)
    assert (by_extra.model, by_extra.load_options) == ("network", ("--extra", "0"))
    assert by_extra.extra.most == 0


def test_across_takes_the_same_arguments(small):
    demand = "origin,destination,day,trips\na,e,Mon,10\na,e,Tue,30\n"
    toml = small(CROSSING, demand=demand).toml
    scenario, (_, days, _) = load_across(str(toml), None, "day", extra=3)
    assert (scenario.model, scenario.extra.most) == ("network", 3)
    assert {day: one.trips.sum() for day, one in days.items()} == {"Mon": 10, "Tue": 30}


def test_extra_overrides_through_key_by_key(small):
    top = (
        "[through]\nmin_frequency = 2\nformations = [3]\n"
        "[extra]\nmin_frequency = 4\nmost = 5\nshort_turns = false"
    )
    scenario = load_scenario(small(CROSSING, top).toml, extra=1)
    own = scenario.operation.through
    assert (own.min_frequency, tuple(own.formations)) == (4, (3,))
    assert (scenario.extra.most, scenario.extra.short_turns) == (1, False)


def test_separate_track_parts_a_trunk_and_its_lengths(small):
    lines = {"A": "abc", "B": "dbc"}
    assert len(load_scenario(small(lines).toml).network.sections) == 3
    apart = small(lines, "[lines.b]\nseparate_track = true").edit("stations.csv", "B,c,4", "B,c,9")
    assert load_scenario(apart.toml).network.section_km.tolist() == [2, 2, 2, 7]


@pytest.mark.parametrize(
    ("top", "links"),
    [
        ("", []),
        ('links = "all"', [("b", ("A", "B"), None), ("c", ("A", "C"), None)]),
        (
            '[[links]]\nat = "B"\nlines = ["a", "b"]\ntoward = ["e", "a"]',
            [("b", ("A", "B"), ("a", "e"))],
        ),
    ],
)
def test_links_are_read_and_never_assumed(small, top, links):
    network = load_scenario(small({**CROSSING, "C": "cf"}, top).toml).network
    assert [(one.at, one.lines, one.toward) for one in network.links_in_force] == links


def test_sections_make_a_ring_and_a_branch(small):
    rows = "line,from,to,km\nO,a,b,1\nO,c,a,3\nO,b,c,2\nY,d,b,4\nY,b,c,2\nZ,d,e,1\n"
    network = load_scenario(small({}).write("stations.csv", rows).toml).network
    assert ["".join(line.names) for line in network.lines] == ["abca", "dbc", "de"]
    assert network.section_km.tolist() == [1, 2, 3, 4, 1]
    assert not network.lines[0].can_turn_at("a")


def test_a_ring_is_read_from_spacings(small):
    rows = "line,station,spacing_m,turnback\nO,a,900,no\nO,b,800,no\nO,c,700,no\nO,a,,no\n"
    (ring,) = load_scenario(small({}).write("stations.csv", rows).toml).network.lines
    assert (ring.is_ring, ring.length_km) == (True, pytest.approx(2.4))


def test_baselines_and_references_may_be_services_tables(small):
    top = '[baseline]\nservices = "plan.csv"\n[[references]]\nname = "R"\nservices = "plan.csv"'
    folder = small(CROSSING, top).write("plan.csv", PLAN)
    scenario = load_scenario(folder.toml)
    found = [(one.name, one.frequency, one.cars, one.stations) for one in scenario.baseline]
    assert found == [("A", 8, 6, ()), ("B", 7, 3, ()), ("Short", 4, 3, ("a", "b"))]
    assert scenario.references[0].plan == scenario.baseline
    assert folder.path / "plan.csv" in scenario.files


def test_a_period_replaces_a_services_table_with_its_own_lists(small):
    top = (
        '[baseline]\nservices = "plan.csv"\n'
        '[[periods]]\nname = "am"\nstart = "07:00"\nend = "08:00"\n'
        '[[periods]]\nname = "pm"\nstart = "17:00"\nend = "18:00"\n'
        "baseline = { frequencies = [9, 10], formations = [3, 3] }"
    )
    periods = load_scenario(small(CROSSING, top).write("plan.csv", PLAN).toml).periods
    assert [[one.frequency for one in p.baseline] for p in periods] == [[8, 7, 4], [9, 10]]


def test_lines_may_lie_apart_if_no_trip_goes_between_them(small):
    (note,) = load_scenario(small({"A": "ab", "B": "cd"}).toml).notes[-1:]
    assert "lines 'A' and 'B' share no station" in note


def test_a_slip_in_an_interchange_is_noted(small):
    lines = {"A": ["a", "b", "Market"], "B": ["d", "b", "Markett"], "C": "de"}
    notes = " ".join(load_scenario(small(lines).toml).notes)
    assert "'Market' on line 'A' and 'Markett' on line 'B' are read as two stations" in notes


def test_a_line_for_each_direction_is_warned_of(small):
    (warning,) = load_scenario(small({"North": "abc", "South": "cba"}).toml).warnings
    assert "line 'South' lists the stations of line 'North' in reverse" in warning


def test_namesakes_that_lie_far_apart_are_warned_of(demo):
    demo.edit("stations.csv", "Green,Central,8.5,no,30.0000", "Green,Central,8.5,no,30.0500")
    (warning,) = load_scenario(demo.toml).warnings
    assert "'Central' is read as one station, but lines 'Red' and 'Green' put it 5.6 km" in warning
