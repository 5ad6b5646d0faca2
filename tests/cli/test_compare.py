"""`compare` and `worth` as commands: their files, their refusals, their pages and real data."""

import shutil
from pathlib import Path

import pytest

from tests import browser
from tests.cases import FIXTURES
from tests.conftest import Folder
from tests.reports.test_workbooks import SHEETS, sheets_of

MARKUP = "<img src=x onerror=alert(1)>"
PLAN = "service,frequency,cars\nRed,{},6\nBlue,6,6\nCross,5,6\n"


@pytest.fixture
def trunk(run):
    """In the current folder, with a table and a closure."""
    folder = Folder(Path(shutil.copytree(FIXTURES / "trunk", "trunk")))
    Path("more.csv").write_text(PLAN.format(8))
    Path("works.toml").write_text('extends = "trunk"\nclosed = [["T2", "E0"]]\n')
    return folder


def compared(run, *arguments):
    document = run("compare", *arguments, "--json", "--no-report").json
    return document, {one["name"]: one for one in document["options"]}


def test_a_table_a_result_and_a_variant_stand_side_by_side(run, trunk):
    ladder = run("improve", "trunk", "--changes", 2, "--json", "--no-report")
    Path("ladder.json").write_text(ladder.out)
    document, options = compared(run, "trunk", "more.csv", "ladder.json", "works.toml")
    assert [one["kind"] for one in options.values()] == ["services", "result", "variant"]
    alone = run("evaluate", "trunk", "--services", "more.csv", "--json", "--no-report").json
    assert options["more"]["plan"] == alone["plans"][0]
    assert document["baseline"] == alone["baseline"]
    saved_h = alone["baseline"]["journey_h"] - alone["plans"][0]["journey_h"]
    assert options["more"]["saved_h"] == pytest.approx(saved_h)
    assert options["ladder"]["plan"]["services"] == ladder.json["recommended"]["services"]
    cut_back = run("evaluate", "works.toml", "--json", "--no-report").json["plans"][0]
    assert options["works"]["plan"] == cut_back
    assert options["works"]["stranded_trips"] == cut_back["stranded_trips"] > 0
    assert document["warnings"] == []


def test_a_result_of_a_variant_runs_on_that_variant(run, trunk):
    ladder = run("improve", "works.toml", "--changes", 1, "--json", "--no-report")
    Path("mended.json").write_text(ladder.out)
    document, options = compared(run, "trunk", "mended.json")
    assert options["mended"]["text"].startswith("Close Red between T2 and E0")
    assert options["mended"]["plan"]["journey_h"] == ladder.json["recommended"]["journey_h"]
    assert document["warnings"] == []


def test_a_result_of_the_base_is_not_said_to_be_of_a_changed_variant(run, trunk):
    saved = run("evaluate", "trunk", "--services", "more.csv", "--json", "--no-report")
    Path("more.json").write_text(saved.out)
    done = run("evaluate", "works.toml", "--result", "more.json", "--no-report")
    assert "more.json was saved for a scenario that works.toml extends." in done.err


def test_a_saved_search_gives_the_plan_that_it_recommends(run):
    """With these weights through trains do not pay, so that is not the first of its plans."""
    arguments = "--method", "exact", "--weights", "0,0,0,1", "--json", "--no-report"
    saved = run("weighted", "beijing-offpeak", *arguments)
    Path("best.json").write_text(saved.out)
    document, options = compared(run, "beijing-offpeak", "best.json")
    assert saved.json["recommended"]["frequency_through"] == 0
    assert document["format"] == 1
    assert options["best"]["plan"]["journey_h"] == saved.json["recommended"]["journey_h"]
    assert "reconstructed" in run("compare", "beijing-offpeak", "best.json", "--no-report").words


@pytest.mark.parametrize("number", [1, 2])
def test_results_of_released_formats_are_options(run, number):
    folder = FIXTURES / f"format-{number}"
    period = ["--period", "08:00"] * (number == 1)
    _, options = compared(run, folder, folder / "weighted.json", folder / "pareto.json", *period)
    assert all(one["saved_h"] is not None for one in options.values())


def test_a_replacement_bus_is_not_closed_with_the_track_beside_it(run, trunk):
    """It is shorter than the railway, and passes T1."""
    Path("with-bus.csv").write_text(trunk.read("stations.csv") + "Bus,T0,0,yes\nBus,T2,2,yes\n")
    Path("buses.csv").write_text(PLAN.format(7) + "Bus,12,3\n")
    Path("bus.toml").write_text(
        'extends = "trunk"\nstations = "with-bus.csv"\nclosed = [["T0", "T2"]]\n'
        '[baseline]\nservices = "buses.csv"\n'
    )
    _, options = compared(run, "trunk", "bus.toml")
    assert "Close Red between T0 and T2 (which cuts Blue too)" in options["bus"]["text"]
    assert options["bus"]["routes"]["Bus"] == ["T0", "T2"]
    Path("buses.csv").write_text(PLAN.format(7) + "Bus,3,3\n")
    Path("bus.toml").write_text(Path("bus.toml").read_text() + "[lines.Bus]\ncar_capacity = 5\n")
    assert "daily" not in run("check", "bus.toml").err


def test_the_runs_settings_reach_every_variant(run, study):
    Path("slow.toml").write_text('extends = "example"\n[operation]\nspeed_kmh = 30\n')
    arguments = "example", "slow.toml", "--period", "08:00", "--max-trains", 1
    _, plain = compared(run, *arguments)
    _, grown = compared(run, *arguments, "--growth", "50%")
    assert grown["slow"]["saved_h"] == pytest.approx(1.5 * plain["slow"]["saved_h"], rel=0.2)
    assert "max_trains" in [one["limit"] for one in plain["slow"]["plan"]["violations"]]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("notes.txt", "Try more trains.\nOr fewer.\n", "notes.txt is no services table, saved"),
        ("empty.csv", "", "empty.csv is no services table, saved"),
        ("photo.png", "\x89PNG\r\n\x1a\n\0\0\0", "photo.png is no services table, saved"),
        ("damaged.csv", PLAN.format("\0"), "damaged.csv is not a table"),
        ("tool.toml", "[tool]\nx = 1\n", "tool.toml is no services table, saved"),
        ("list.json", "[1]", "list.json has no format"),
        ("half.csv", "service,frequency\nRed,5\n", "half.csv"),
        ("more.toml", 'extends = "trunk"', "more.csv and more.toml are both named 'more'"),
        ("loop.toml", 'extends = "loop.toml"', "loop.toml: extends goes round in a cycle"),
        ("flat.toml", 'extends = "trunk"\nclosed = ["T0", "T1"]', "Give two stations for each"),
        ("off.toml", 'extends = "trunk"\nclosed = [["N0", "W0"]]', "is no stretch of a line"),
    ],
)
def test_a_bad_option_is_status_2_with_its_file(run, trunk, name, content, words):
    Path(name).write_text(content, encoding="latin-1")
    done = run("compare", "trunk", "more.csv", name)
    assert (done.status, done.out) == (2, "")
    assert words in done.err
    assert name in done.err
    assert not Path("reports").exists()


def test_no_output_overwrites_an_option(run, trunk):
    done = run("compare", "trunk", "more.csv", "--xlsx", "more.csv")
    assert done.status == 2
    assert Path("more.csv").read_text() == PLAN.format(8)


def test_twelve_options_fit_a_terminal(run, trunk):
    files = [Path(f"a-rather-long-name-{trains}.csv") for trains in range(3, 15)]
    for trains, file in enumerate(files, start=3):
        file.write_text(PLAN.format(trains))
    done = run("compare", "trunk", *files, "--no-report")
    assert max(map(len, done.out.splitlines())) <= 80
    assert "L, a-rather-long-name-14. Trains an hour: 14 on Red." in done.words


def test_the_page_shows_the_difference_between_any_two_and_a_brief(run, trunk, visit):
    trunk.rename("E1", MARKUP)
    Path("more.csv").rename("<b>more.csv")
    arguments = "trunk", "<b>more.csv", "works.toml", "--report", "page.html", "--xlsx", "a.xlsx"
    document = run("compare", *arguments, "--json").json
    page = visit(Path("page.html"))
    assert page.locator("#option-maps svg").count() == 3

    def rows(figure):
        return [row.split("\t") for row in page.locator(f"#{figure} tbody tr").all_inner_texts()]

    assert rows("by-section")[0] == ["N0 to N1", "7", "8", "+1"]
    assert len(rows("by-section")) == 6
    page.select_option("#option", "2")
    page.select_option("#against", "1")
    assert [f"E0 to {MARKUP}", "8", "0", "-8"] in rows("by-section")
    stranded = sum(float(row[4].replace(",", "")) for row in rows("by-station"))
    assert stranded == pytest.approx(document["options"][1]["stranded_trips"], abs=8)
    slower = {row[0]: row[2] for row in rows("by-station")}["N0"]
    page.select_option("#option", "1")
    page.select_option("#against", "2")
    assert (
        {row[0]: row[2] for row in rows("by-station")}["N0"] == slower.replace("+", "-") != slower
    )

    page.get_by_role("button", name="One-page brief").click()
    assert "<b>more against works" in page.locator(".brief-sheet").inner_text()
    assert page.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") == 1
    assert page.locator("img, main b").count() == 0
    visit(Path("page.html"), browser.PHONE)

    sheets = sheets_of("a.xlsx")
    assert list(sheets) == [*SHEETS, "options"]
    saved_h = [one["saved_h"] for one in document["options"]]
    assert sheets["options"].saved_h.tolist() == pytest.approx([0, *saved_h])
    works = sheets["stations"].query("option == 'works'")
    assert (works.compared_trips * works.saved_min).sum() / 60 == pytest.approx(saved_h[1])
    assert works.saved_min.isna().any()
    trains = sheets["services"].groupby("option", sort=False).trains.sum().tolist()
    assert trains[1:] == [one["plan"]["fleet_trains"] for one in document["options"]]


def test_worth_ranks_maps_and_saves_the_best(run, visit):
    folder = Folder(Path(shutil.copytree(FIXTURES / "four-lines", "four")))
    folder.edit("stations.csv", "Three", MARKUP).edit("services.csv", "Three", MARKUP)
    files = "--report", "page.html", "--xlsx", "a.xlsx", "--save-services", "best.csv"
    document = run("worth", "four", "--changes", 2, "--json", *files).json
    investments = document["investments"]
    helping = [one for one in investments if one["saved_h"] > 0]
    assert investments[: len(helping)] == sorted(helping, key=lambda one: -one["saved_h"])
    assert all(one["proven"] for one in investments)
    assert sheets_of("a.xlsx")["options"].kind.tolist() == [one["kind"] for one in investments]
    assert Path("best.csv").read_text().count("\n") == 1 + len(investments[0]["plan"]["services"])

    page = visit(Path("page.html"))
    built = [one for one in helping if one["kind"] != "trains"]
    assert page.locator("#investment-places circle.change").count() == len({o["at"] for o in built})
    assert (
        built[0]["plan"]["changes"][0]["text"] in page.locator("#investment-service").inner_text()
    )
    page.select_option("#investment", index=1)
    assert built[1]["at"] in page.locator("#investment-service h3").inner_text()
    page.get_by_role("button", name="One-page brief").click()
    assert "Every gain is proven." in page.locator(".brief-sheet").inner_text()
    assert page.locator("img").count() == 0
    visit(Path("page.html"), browser.PHONE)


def test_the_pages_of_a_closure_agree_with_its_figures(run, trunk, visit):
    arguments = "--changes", 2, "--json", "--report", "page.html", "--trips", "trips.csv"
    document = run("improve", "works.toml", *arguments).json
    assert "inf" not in Path("trips.csv").read_text()
    page = visit(Path("page.html"))
    assert "try --max-trains" in page.locator("#answer").inner_text()
    assert "Closed: Red between T2 and E0." in page.locator("header").inner_text()
    trips = sum(one["trips"] for one in document["impact"]["stations"])
    plan = document["baseline"]
    mean_min = 60 * plan["journey_h"] / (trips - plan["stranded_trips"])
    assert page.evaluate("ladder.others[0].journey_min") == pytest.approx(mean_min)
    checked = run("check", "works.toml", "--json")
    assert checked.json["baseline"]["stranded_trips"] == plan["stranded_trips"]
    assert "an hour with no way" in run("check", "works.toml", "--details").err


def test_washingtons_plans_and_its_bridge(run, real_data):
    city = real_data / "washington"
    Path("bridge.toml").write_text(
        f"extends = '{city}'\n" + 'closed = [["Pentagon", "L\'Enfant Plaza"]]'
    )
    document, options = compared(run, city, *sorted(city.glob("options/*.csv")), "bridge.toml")
    assert len(options) == 7
    assert options["red-short-9-9"]["beaten_by"] == ["red-all-15"]
    assert "two-shuttles: the plan may not fit at Stadium-Armory" in document["warnings"][0]
    assert round(options["bridge"]["stranded_trips"]) == 3_200  # Huntington and Eisenhower Av

    document, options = compared(run, city, "bridge.toml", "--changes", 3)
    assert options["bridge"]["stranded_trips"] == 0
    assert options["bridge"]["plan"]["fleet_trains"] <= document["baseline"]["fleet_trains"]
