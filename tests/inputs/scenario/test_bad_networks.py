"""Each fault of a network is named with its file, its place, its value and a remedy."""

import pytest

from throughrun_moo import InputError, load_scenario
from throughrun_moo.domain.errors import naming_options

TOML = "scenario.toml"
STATIONS = "stations.csv"
CROSSING = {"A": "abc", "B": "dbe"}


def refused(folder, **arguments):
    with pytest.raises(InputError) as raised:
        load_scenario(folder.toml, **arguments)
    return str(raised.value)


def missing(message, *phrases):
    return [phrase for phrase in phrases if phrase not in message]


def test_trips_between_parts_that_no_track_joins(small):
    lines = {"A": ["a", "Market"], "B": ["Market St", "c"], "C": "cd"}
    message = refused(small(lines, demand="origin,destination,trips\na,d,7\nc,d,50\n"))
    assert not missing(
        message,
        "od.csv: the demand has 7 trips an hour between parts that no track joins",
        "from 'a' to 'd'",
        "add the line that joins the parts",
        "stations.csv: the lines fall into 2 parts",
        "Is 'Market' on line 'A' the same as 'Market St' on line 'B'?",
    )


@pytest.mark.parametrize(
    ("old", "new", "phrases"),
    [
        (
            'at = "Central"',
            'at = "Museum"',
            ["links[1]: lines 'Green' and 'Red' do not share the station 'Museum'", "'Central'"],
        ),
        ('at = "Central"', 'at = "Centrl"', ["links[1]: 'Centrl'", "Did you mean 'Central'?"]),
        ('"Green", "Red"', '"Green", "Green"', ["links[1]", "Name two different lines"]),
        ('"Green", "Red"', '"Green"', ["links[1].lines is ['Green']", "at least 2"]),
        ('"Airport"', '"Docks"', ["toward names 'Docks'", "one of line 'Red'"]),
        ("[[links]]", "[links]", ["a table headed [[links]]"]),
        ("most = 2", "most = 9", ["[extra]: most is 9", "from 0 to 8"]),
        ("most = 2", "formations = [5]", ["[extra]", "are [5]", "a line allows: [4, 6]"]),
        ("most = 2", "min_frequency = 30", ["[extra]", "is 30, above max_frequency 24"]),
        ("[extra]", "[lines.Blu]\nfixed = true\n[extra]", ['"Blu"', "Did you mean 'Blue'?"]),
        (
            "[extra]",
            "[baseline]\nfrequencies = [9, 9]\nformations = [6, 6, 6, 6]\n[extra]",
            ["[baseline]: frequencies is [9, 9]", "order 'Red', 'Blue', 'Green', 'Circle'"],
        ),
        (
            "[extra]",
            '[baseline]\nservices = "a.csv"\nfrequencies = [9]\n[extra]',
            ["[baseline]: it has both services and frequencies", "Keep one"],
        ),
        ("most = 2", "most =\u00a02", ["column 7", "special space '\\xa0'", "Type a plain one"]),
        ("format = 2", "```toml\nformat = 2", ["line 3", "Remove the lines that start with ```"]),
    ],
)
def test_faulty_keys(demo, old, new, phrases):
    assert not missing(refused(demo.edit(TOML, old, new)), TOML, *phrases)


def test_shared_sections_that_disagree_in_length(demo):
    assert not missing(
        refused(demo.edit(STATIONS, "Blue,Market,8.7", "Blue,Market,8.2")),
        "stations.csv: the section from 'Westgate' to 'Market'",
        "1.6 km on line 'Red' and 1.1 km on line 'Blue'",
        'separate_track = true under [lines."Blue"]',
    )


def test_shared_sections_that_disagree_in_time(demo):
    assert not missing(
        refused(demo.append("[lines.Blue]\nspeed_kmh = 48")),
        "stations.csv, with the speeds in",
        "2.824 running minutes on line 'Red' and 2 running minutes on line 'Blue'",
        "within 10%",
    )


@pytest.mark.parametrize(
    ("top", "key"),
    [
        ('links = "all"', "links"),
        ("[extra]\nmost = 1", "[extra]"),
        ("[operation]\nchange_penalty_min = 3", "operation.change_penalty_min"),
        ("[lines.A]\nfixed = true", 'lines."A".fixed'),
        ("[lines.A]\nseparate_track = true", 'lines."A".separate_track'),
        ("[lines.A]\nmin_frequency = 0", 'lines."A".min_frequency = 0'),
        ('[baseline]\nservices = "plan.csv"', "baseline.services"),
    ],
)
def test_a_network_key_with_the_papers_model(small, top, key):
    opening = f"scenario.toml: {key} belongs to the network model"
    by_key = refused(small(CROSSING, f'model = "paper"\n{top}'))
    assert not missing(by_key, opening, 'set model = "network"')
    by_argument = refused(small(CROSSING, top), model="paper")
    assert not missing(by_argument, opening, "`model='paper'` asks", "use `model='network'`")
    with naming_options():
        by_option = refused(small(CROSSING, top), model="paper")
    assert not missing(by_option, opening, "--model paper asks", "use --model network")


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ({"A": "abc"}, "there is one line"),
        ({"A": "abc", "B": "dbc"}, "lines 'A' and 'B' share 2 stations"),
        ({"A": "abca", "B": "dbe"}, "line 'A' is a ring"),
    ],
)
def test_lines_that_the_papers_model_cannot_take(small, lines, reason):
    message = refused(small(lines, 'model = "paper"'))
    assert not missing(message, f"stations.csv: {reason}", 'set model = "network"')


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"model": "best"}, "--model is 'best'. Give paper or network."),
        ({"extra": 9}, "--extra is 9. Give a whole number from 0 to 8."),
        ({"model": "paper", "extra": 1}, "--extra 1 belongs to the network model, and --model is"),
        ({"model": "paper", "extra": 1}, "Leave one of them out."),
        ({"values": "8"}, "--across names no column. Give one, as in --across Date."),
        ({"across": "Date"}, "--across"),
    ],
)
def test_faulty_arguments(small, arguments, words):
    with naming_options():
        assert words in refused(small(CROSSING), **arguments)
    in_python = refused(small(CROSSING), **arguments)
    assert "`" in in_python
    assert " --" not in f" {in_python}"


def spokes(count):
    return {f"L{n}": ["a", f"s{n}" if n else "b"] for n in range(count)}


def one_line(stations):
    return {"A": ["a", "b", *(f"s{n}" for n in range(stations - 2))]}


def test_the_most_lines(small):
    assert len(load_scenario(small(spokes(30)).toml).network.lines) == 30
    message = refused(small(spokes(31)))
    assert not missing(message, "stations.csv lists 31 lines, and the most is 30", "gateways")


def test_the_most_stations(small):
    assert len(load_scenario(small(one_line(600)).toml).network.names) == 600
    message = refused(small(one_line(601)))
    assert not missing(message, "stations.csv: the network has 601 stations", "is 600", "gateways")


def test_a_branch_under_the_name_of_its_trunk(small):
    message = refused(small({"A": "abcbd"}))
    assert not missing(message, "stations.csv: line 'A' lists 'b' 2 times", "each branch as a line")


def test_a_ring_that_ends_at_km_0(demo):
    message = refused(demo.edit(STATIONS, "Circle,Westgate,19.2", "Circle,Westgate,0"))
    assert not missing(message, STATIONS, "to km 0 at 'Westgate'", "the km after one round")


def test_faults_of_several_files_come_together_with_status_2(run, demo):
    demo.edit(TOML, "most = 2", 'most = 9\n[baseline]\nservices = "today.csv"')
    demo.write("today.csv", "service,from,to,frequency,cars\nX,Orchard,Stadium,4,4\n")
    done = run("check", demo.edit("od.csv", "\nOrchard,", "\nOrchid,").toml)
    assert (done.status, done.out) == (2, "")
    assert not missing(done.err, "most is 9", "today.csv, row 2", "'Orchid'")
