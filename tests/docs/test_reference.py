"""The reference is current: what is generated, and the columns, fields and names that are not."""

import re
from operator import attrgetter
from pathlib import Path

import pytest

import throughrun_moo as moo
from docs import generate
from tests.cases import ROOT
from tests.docs.pages import PAGES
from throughrun_moo.inputs import counts
from throughrun_moo.inputs.demand import aliases, station_index, vocabulary
from throughrun_moo.inputs.services import rows
from throughrun_moo.inputs.stations import sections, station_list
from throughrun_moo.inputs.tables.headers import heading_key


def table_rows(text):
    """The cells of each row of each table, with the headings."""
    return [line[2:-2].split(" | ") for line in text.splitlines() if line.startswith("| ")]


def section(page, heading):
    """Until the next heading of the second level."""
    return PAGES[f"docs/reference/{page}"].partition(f"# {heading}\n")[2].partition("\n## ")[0]


@pytest.mark.parametrize("page", generate.PAGES, ids=attrgetter("name"))
def test_the_generated_parts_are_current(page):
    assert page.read_text(encoding="utf-8") == generate.regenerated(page), "run `make docs`"


def test_every_table_of_a_scenario_has_its_keys():
    page = PAGES["docs/reference/scenario.md"]
    listed = set(re.findall(r"generated: keys (\w+)", page))
    tables = {key for key in generate.keys_at([]).model_fields if generate.keys_at([key])}
    assert tables - listed == {"through"}
    through = {row[0].strip("`") for row in table_rows(section("scenario.md", "`[through]`"))[1:]}
    assert through == set(generate.keys_at(["through"]).model_fields)


@pytest.mark.parametrize(
    ("page", "heading", "patterns"),
    [
        ("tables.md", "The station list", station_list._VOCABULARY),
        ("tables.md", "Sections", sections._VOCABULARY),
        ("tables.md", "Services tables", rows._VOCABULARY),
        ("tables.md", "Counts", counts._VOCABULARY),
        ("tables.md", "Aliases", aliases._VOCABULARY),
        ("tables.md", "Gateways", station_index._VOCABULARY),
        ("demand.md", "Columns", vocabulary.ROLES),
    ],
)
def test_the_columns_and_their_headings_are_those_that_are_read(page, heading, patterns):
    table = section(page, heading).partition("| Column |")[2].partition("\n\n")[0]
    listed = re.findall(r"^\| `(\w+)` \|(.*?)\|", table, re.M)
    assert {column for column, _ in listed} == set(patterns)
    for column, others in listed:
        for name in filter(str.strip, [column, *others.split(",")]):
            assert re.fullmatch(patterns[column], heading_key(name)), name


_PRICES = (
    '[costs]\ncurrency = "EUR"\ncar_km = 1\ntrain_hour = 1\nfleet_car_hour = 1\npassenger_hour = 9'
)
_KEYED_BY_DATA = {
    *("files", "seats", "routes", "route_lines", "trains", "model_trains"),
    *("load_factors", "for_mean_load_factors", "restriction"),
}


def fields_of(value):
    """At any depth, but not the names of stations, services, files or dates."""
    if isinstance(value, list):
        return set().union(*map(fields_of, value))
    if not isinstance(value, dict):
        return set()
    inner = (one for key, one in value.items() if key not in _KEYED_BY_DATA)
    return set(value).union(*map(fields_of, inner))


@pytest.mark.usefixtures("brief_spacing")
def test_the_json_fields_are_those_that_are_written(run, study, monkeypatch):
    monkeypatch.setattr("throughrun_moo.study.reproduce._FORMATIONS", ((6,),))
    study.write("counts.csv", "from,to,passengers\nP02,Hub,9000")
    study.append(f'{_PRICES}\n[counts]\nfile = "counts.csv"\nperiod = "08:00"').path.rename("pair")
    Path("felt.toml").write_text('extends = "demo-network"\ncrowding.seats = 50')
    Path("shut.toml").write_text('extends = "felt.toml"\nclosed = [["Central", "Courthouse"]]')
    hour = "pair --period 08:00"
    commands = [
        "check pair",
        "check demo-network",
        f"weighted {hour} --across Date --evaluations 200 --max-trains 500",
        f"weighted {hour} --method exact --timetabled",
        f"pareto {hour} --method exact --objectives time,trains",
        f"evaluate {hour} --frequencies 1,1 --cars 3,3 --across Date",
        "evaluate --frequencies 19,22 --cars 6,6 --model network",
        "day pair --across Date",
        "timetable pair",
        "improve demo-network --changes 1 --cycle 60 --lock Red",
        "compare felt.toml shut.toml",
        "worth demo-network --changes 1",
        "reproduce --seeds 1",
    ]
    documents = [
        run(*command.split(), "--json", *["--no-report"] * (command[:5] != "check")).json
        for command in commands
    ]
    written = fields_of(documents)
    page = section("output.md", "JSON")
    assert written - set(re.findall(r"`(\w+)`", page)) == set()
    leading = " ".join(row[0] for row in table_rows(page))
    assert set(re.findall(r"`(\w+)`", leading)) - written == set()


@pytest.mark.usefixtures("brief_spacing")
def test_the_answers_have_the_names_that_are_listed(study):
    study.write("counts.csv", "from,to,passengers\nP02,Hub,9000")
    day = moo.load_scenario(study.append('[counts]\nfile = "counts.csv"\nperiod = "08:00"').path)
    hour = day.for_period("08:00")
    city = moo.load_scenario("demo-network")
    result = moo.solve_weighted(hour, "exact", across="Date")
    evaluation = moo.evaluate(city, city.baseline)
    ladder = moo.improve(city, 1)
    comparison = moo.compare(city, [ladder.recommended])
    appraisal = moo.worth(city, 1)
    best_day = moo.solve_day(day)
    timetable = moo.make_timetable(hour, result.best)
    checked = moo.check(day)
    values = [
        *(evaluation, evaluation.services[0], result, result.holding),
        *(ladder, ladder.plans[0], ladder.plans[0].changes[0]),
        *(comparison, comparison.options[0], appraisal, appraisal.investments[0]),
        *(best_day, best_day.best, timetable, timetable.fullest_train),
        *(checked, checked.counts, city),
    ]
    _, *listed = table_rows(section("python.md", "What the functions return"))
    for value, (what, cell) in zip(values, listed, strict=True):
        names = re.findall(r"`(\w+)", cell)
        assert [name for name in names if not hasattr(value, name)] == [], what


def test_every_part_of_the_benchmarks_is_named():
    source = (ROOT / "benchmarks/__main__.py").read_text(encoding="utf-8")
    parts = set(re.findall(r'^    "([\w-]+)": ', source, re.M))
    assert "improve" in parts
    assert parts <= set(re.findall(r"`([\w-]+)`", PAGES["docs/internals/benchmarks.md"]))
