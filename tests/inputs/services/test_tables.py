"""Services tables on demo-network, as planners write them and get them wrong."""

import openpyxl
import pytest

from throughrun_moo import InputError, Service, load_scenario
from throughrun_moo.domain.track.lines import Line, Station
from throughrun_moo.domain.track.network import Network
from throughrun_moo.inputs.services import read_services
from throughrun_moo.inputs.services.via import via_names, via_text

HEADER = "service,from,to,via,frequency,cars\n"
OWN = HEADER + "Red,,,,8,6\nBlue,,,,7,4\nGreen,,,,9,6\nCircle,,,,6,4\n"
EXTRA = Service("X", 5, 4, ["University", "Central", "Museum", "Airport"])


@pytest.fixture(scope="module")
def network():
    return load_scenario("demo-network").network


@pytest.fixture
def table(tmp_path, network):
    def read(text, encoding="utf-8", network=network):
        (tmp_path / "plan.csv").write_bytes(text.encode(encoding))
        services, log = read_services(tmp_path / "plan.csv", network)
        return services, [*log.warnings, *log.notes]

    return read


def line_of(name, stations):
    return Line(name, [Station(station, km) for km, station in enumerate(stations)])


def test_own_and_extra_services(table):
    services, notes = table(f"{OWN}X,University,Airport,Central;Museum,5,4\n")
    assert (services[0], services[4:], notes) == (Service("Red", 8, 6), [EXTRA], [])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (HEADER + "X, university ,AIRPORT,central ; Museum;,5.0,4\r\n", "utf-8-sig"),
        (HEADER.replace(",", ";") + 'X;University;Airport;"Central;Museum";5,0;4\n', "cp1252"),
        (
            "Plan for 2030\n\nCars per train\tTrains per hour\tName\tTo\tFrom\tVia\n"
            "4\t5\tX\tAirport\tUniversity\tCentral;Museum\n\nSource: a guess\n",
            "utf-16",
        ),
        ("交路,起点,终点,途经,对数,编组\nX,University,Airport,Central；Museum,5,4\n", "gbk"),
        (HEADER + "X,University,Airport,Central;Museum,5,4\nTotal,,,,5,\n", "utf-8"),
    ],
)
def test_ways_to_save_one_service(table, text, encoding):
    assert table(text, encoding)[0] == [EXTRA]


def test_the_plan_is_found_among_the_sheets_of_a_workbook(tmp_path, network):
    book = openpyxl.Workbook()
    book.active.append(["from", "to"])
    book.active.append(["Westgate", "Eastgate"])
    sheet = book.create_sheet("Plan")
    sheet.append(["service", "frequency", "cars"])
    sheet.append(["Red", 8, 6])
    book.save(tmp_path / "plan.xlsx")
    assert read_services(tmp_path / "plan.xlsx", network)[0] == [Service("Red", 8, 6)]


def test_rows_without_names_are_named_by_their_line_or_their_ends(table):
    rows = "Red,Airport,Hillcrest,8,6\nBlue,,,7,4\nRed,Mill Lane,Stadium,5,4\n"
    assert table(f"line,from,to,frequency,cars\n{rows}")[0] == [
        Service("Red", 8, 6),
        Service("Blue", 7, 4),
        Service("Mill Lane to Stadium", 5, 4, ["Mill Lane", "Stadium"], "Red"),
    ]


def test_a_line_may_be_named_as_results_name_it(table):
    numbered = Network([line_of("1", "ab"), line_of("2", "bc")])
    services, _ = table("service,frequency,cars\nLine 1,8,6\n2,7,6\n", network=numbered)
    assert services == [Service("1", 8, 6), Service("2", 7, 6)]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            "X,Lakeside,University,Central,4,4",
            "service 'X': no train can run from 'Lakeside' to 'University' by way of 'Central'. It "
            "breaks at 'Central', where no track leads from 'Market' on line 'Red' to 'Theatre' on "
            "line 'Green'. If one does, list it under [[links]].",
        ),
        ("X,Mill Lane,Stadium,Museum;Market,4,4", "breaks at 'Museum', where the train would have"),
        (
            "X,Orchard,Stadium,,4,4",
            "it ends at 'Orchard', where line 'Red' has no turn-back. Set turnback to yes there, "
            "or end it where that line can turn: 'Hillcrest', 'Mill Lane'",
        ),
        ("X,Park,Hospital,,4,4", "'Circle' has no turn-back. Set turnback to yes there."),
        ("X,Stadium,Stadium,,4,4", "starts and ends at 'Stadium'. Only a ring may."),
        ("X,Mill Lane,Stadum,,4,4", "column 'to': 'Stadum' is no station of these lines. Did you"),
        ("X,Mill Lane,,,4,4", "column 'to': the station is missing. Give both ends"),
        ('X,Mill Lane,Stadium,"Market, Museum",4,4', "semicolons between the names, as in 'Mar"),
        ("X,Mill Lane,Stadium,Market - Museum,4,4", "as in 'Market;Museum'"),
        ("X,Mill Lane,Stadium,,7.5,4", "'7.5' cannot be the frequency. Give a whole number of tr"),
        ("X,Mill Lane,Stadium,,-1,4", "'-1' cannot be the frequency"),
        ("X,Mill Lane,Stadium,,,4", "column 'frequency': the cell is empty"),
        ("X,Mill Lane,Stadium,,4,3+3", "'3+3' cannot be the cars. Give a whole number of cars per"),
        ("X,Mill Lane,Stadium,,4,0", "'0' cannot be the cars"),
        ("Blue,Westgate,Eastgate,,4,4", "Leave out its route, or rename it."),
        ("red,,,,4,4", "row 2 has a service named 'red' too"),
        ("Blue Line,,,,4,4", "no line has this name, and it has no route. Did you mean 'Blue'?"),
        (",,,,5,4", "the service has no name and no route"),
    ],
)
def test_a_faulty_row_is_named(table, row, words):
    with pytest.raises(InputError) as raised:
        table(f"{HEADER}Red,,,,8,6\n{row}\n")
    assert "plan.csv, row 3" in str(raised.value)
    assert words in str(raised.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("service,headway,cars\nRed,5,6\n", "Divide 60 by the minutes between trains"),
        ("service,frequency (min),cars\nRed,5,6\n", "Divide 60 by the minutes between trains"),
        ("service,from,frequency,cars\nRed,,5,6\n", "no column is headed 'to'"),
        (HEADER, "has no service below its header"),
        (f"{HEADER}Red,,,,0,\n", "no service runs"),
    ],
)
def test_a_faulty_table(table, text, words):
    with pytest.raises(InputError, match=r"plan\.csv") as raised:
        table(text)
    assert words in str(raised.value)


def test_all_faulty_rows_are_reported_together(table):
    with pytest.raises(InputError) as raised:
        table(f"{HEADER}Red,,,,x,6\nBlue,,,,7,\nX,Nowhere,Docks,,4,4\n")
    assert len(raised.value.problems) == 3


def test_a_line_without_a_row_is_noted_until_a_0_confirms_it(table):
    (note,) = table(OWN.replace("Circle,,,,6,4\n", ""))[1]
    assert "no row for the line(s) 'Circle'" in note
    assert table(OWN.replace("Circle,,,,6,4", "Circle,,,,0,"))[1] == []


def test_a_whole_line_under_another_name_is_noted(table):
    _, note = table(OWN.replace("Red,,", "Main,Hillcrest,Airport"))[1]
    assert "row 2: 'Main' runs the whole of line 'Red', as an extra service" in note


def test_a_row_for_each_direction_is_warned_of(table):
    (warning,) = table(f"{OWN}Up,Mill Lane,Stadium,,4,4\nDown,Stadium,Mill Lane,,4,4\n")[1]
    assert "row 7: 'Down' has the route of 'Up' in row 6" in warning
    assert "8 trains an hour each way" in warning
    assert table(f"{OWN}Long,Mill Lane,Stadium,,4,6\nShort,Mill Lane,Stadium,,4,4\n")[1] == []


@pytest.mark.parametrize("stations", [["a", "b"], ["a;b"], ["c;d", "a"], ['"e"', "a;b"]])
def test_via_keeps_names_that_hold_semicolons_or_quotes(stations):
    network = Network([line_of("A", ["a", "b", "a;b", "c;d", '"e"'])])
    cell = via_text(network, stations)
    assert via_names(network, cell, network.require_station) == stations


def test_candidates_are_read_once_each_and_need_no_names(demo):
    rows = "Mill Lane,Stadium\nStadium,Mill Lane\nHillcrest,Airport\nUniversity,Airport\n"
    demo.edit("scenario.toml", "most = 2", 'candidates = "ideas.csv"')
    scenario = load_scenario(demo.write("ideas.csv", f"from,to\n{rows}").toml)
    names = [one.name for one in scenario.extra.candidates]
    assert names == ["Mill Lane to Stadium", "University to Airport"]
    repeated, whole = scenario.notes
    assert "row 3: 'Stadium to Mill Lane' has the route of" in repeated
    assert "row 4: 'Hillcrest to Airport' is the whole of line 'Red'" in whole


def test_a_candidate_that_no_train_can_run(demo):
    demo.edit("scenario.toml", "most = 2", 'candidates = "ideas.csv"')
    with pytest.raises(InputError, match=r"ideas\.csv, row 2.*It breaks at 'Northgate'"):
        load_scenario(demo.write("ideas.csv", "from,to\nUniversity,Hillcrest\n").toml)


def test_the_choice_between_parallel_tracks_is_told(table):
    slow = Line("Slow", [Station(name, km, True) for km, name in enumerate("ABC")])
    network = Network([slow, Line("Fast", slow.stations, separate_track=True)])
    own = "service,from,to,line,frequency,cars\nSlow,,,,6,6\nFast,,,,6,6\n"
    _, (note,) = table(f"{own}Short,A,B,,4,6\n", network=network)
    assert "several tracks join 'A' and 'B', and 'Short' takes that of line 'Fast'" in note
    assert table(f"{own}Short,A,B,Slow,4,6\n", network=network)[1] == []
