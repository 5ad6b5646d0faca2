"""`improve` and the rules of operation, as a planner meets them."""

import json
import shutil
from pathlib import Path

import pytest

from tests.browser import PHONE
from tests.cases import FIXTURES
from tests.conftest import Folder
from tests.reports.test_page_advice import pages_of
from tests.search.test_improve import two_lines
from tests.search.test_rules import assert_repeats
from throughrun_moo import Service, improve, load_scenario, make_timetable
from throughrun_moo.domain.plans.changes import Change, Offer
from throughrun_moo.domain.track.route_finding import find_route
from throughrun_moo.reports.words.changes import change_sentence

DEMO = ("demo-network", "--changes", 2)
QUIET = ("--json", "--no-report")


def save(run, *arguments):
    done = run("improve", *arguments, *QUIET)
    Path("saved.json").write_text(done.out, encoding="utf-8")
    return done.json


def test_the_terminal_has_the_ladder(run):
    done = run("improve", *DEMO, "--no-report")
    document = save(run, *DEMO)
    assert document["verdict"].split(". ")[0] in done.words
    rows = [line.split() for line in done.out.splitlines()]
    today = document["baseline"]
    assert ["Today", str(today["fleet_trains"]), str(today["fleet_cars"])] in [r[:3] for r in rows]
    for number, rung in enumerate(document["plans"], start=1):
        assert (rung["most_changes"], len(rung["changes"]), rung["proven"]) == (
            number,
            number,
            True,
        )
        assert all(change["text"] in done.words for change in rung["changes"])
        assert [str(rung["fleet_trains"]), str(rung["fleet_cars"])] in [row[2:4] for row in rows]
    assert "Proven best for 1 or 2 changes." in done.words
    assert len([row for row in rows if row]) <= 20


def test_its_results_go_to_evaluate_and_timetable(run, brief_spacing):
    document = save(run, *DEMO, "--cycle", 30, "--lock", "Circle", "--save-services", "plan.csv")
    assert document["caps"] == {"cycle_min": 30, "lock": ["Circle"]}
    advised = document["recommended"]
    for given in (["--result", "saved.json"], ["demo-network", "--services", "plan.csv"]):
        (again,) = run("evaluate", *given, *QUIET).json["plans"]
        assert (again["services"], again["journey_h"]) == (
            advised["services"],
            advised["journey_h"],
        )
    (first,) = run("evaluate", "--result", "saved.json", "--plan", 1, *QUIET).json["plans"]
    assert first["services"] == document["plans"][0]["services"] != advised["services"]
    done = run("timetable", "--result", "saved.json", "--no-report")
    assert "the cycle of 30 min (but for Circle)" in done.words
    assert "--cycle 30 --lock Circle" in done.err
    beyond = run("evaluate", "--result", "saved.json", "--plan", 3)
    assert (beyond.status, "Give one of 1, 2" in beyond.err) == (2, True)


def test_no_change_is_an_answer(run):
    locks = [word for name in ("Red", "Blue", "Green", "Circle") for word in ("--lock", name)]
    assert "No change helps: keep today's service." in run("improve", *DEMO, *locks).words
    document = save(run, *DEMO, *locks)
    assert document["recommended"] == document["baseline"]
    assert [rung["changes"] for rung in document["plans"]] == [[], []]
    (again,) = run("evaluate", "--result", "saved.json", *QUIET).json["plans"]
    assert again["services"] == document["baseline"]["services"]


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--lock", "Rde"], 2, "Choose from 'Red', 'Blue', 'Green', 'Circle'."),
        (["--cycle", 7], 2, "--cycle: cycle_min is 7, which does not divide 60."),
        (["--cycle", 2], 2, "line 'Red' is left no frequency"),
        (["--changes", 0], 2, "--changes is 0."),
        (["--cycle", 10], 3, "must all change. Give --changes 3 or more"),
    ],
)
def test_what_cannot_be_done_says_why(run, options, status, words):
    done = run("improve", *DEMO, *options)
    assert done.status == status
    assert words in done.err


@pytest.mark.parametrize("cap", ["--max-trains", "--max-fleet-cars"])
def test_the_least_cap_that_is_named_does(run, cap):
    done = run("improve", *DEMO, cap, 10)
    assert done.status == 3
    least = int(done.err.split(f"The least that would do is {cap} ")[1].split(".")[0])
    assert run("improve", *DEMO, cap, least - 1).status == 3
    assert run("improve", *DEMO, cap, least, "--no-report").status == 0


def test_it_takes_a_period_dates_and_growth(run, study):
    options = ("--period", "08:00", "--across", "Date", "--growth", "5%", "--changes", 1)
    document = save(run, study.toml, *options, "--cycle", 60)
    assert (document["model"], len(document["across"]["values"])) == ("network", 3)
    timetable = run("timetable", "--result", "saved.json", *QUIET).json
    (pattern,) = timetable["patterns"]
    assert pattern["plan"]["journey_h"] == document["recommended"]["journey_h"]


def test_the_rules_are_read_from_the_files(run, tmp_path):
    trunk = Folder(shutil.copytree(FIXTURES / "trunk", tmp_path / "trunk"))
    keys = 'cycle_min = 30\nlock = ["Cross"]\nmax_turnbacks = 4\nallowed_frequencies = [6, 4]'
    trunk.edit("scenario.toml", "[operation]", f"[operation]\n{keys}")
    heading, *rows = trunk.read("stations.csv").splitlines()
    rows = [f"{row},{'2' * (',T0,' in row)}" for row in rows]
    trunk.write("stations.csv", "\n".join([f"{heading},Platform tracks", *rows]))
    scenario = load_scenario(trunk.toml)
    operation = scenario.operation
    assert (operation.cycle_min, operation.lock, operation.max_turnbacks) == (30, ("Cross",), 4)
    assert operation.allowed_frequencies == (4, 6)
    assert "platform tracks: T0 2" in run("check", trunk.toml, "--details").words
    assert save(run, trunk.toml, "--lock", "Red", "--changes", 1)["caps"] == {
        "lock": ["Cross", "Red"]
    }
    trunk.edit("stations.csv", ",2\n", ",1.5\n")
    assert (
        "'1.5' cannot be the platform_tracks. Give a whole number" in run("check", trunk.toml).err
    )


def test_weighted_points_to_improve_where_it_needs_more_trains(run):
    short = ("weighted", "demo-network", "--evaluations", 300, "--no-check", "--no-report")
    hint = "For a few changes within today's 43 trains, run improve."
    assert hint in run(*short, "--weights", "1,0,0,0").words
    assert hint not in run(*short, "--weights", "1,0,0,0", "--max-trains", 43).words


def test_each_kind_of_change_in_words():
    network = two_lines().network

    def offer(name, ends, frequency, cars):
        return Offer(find_route(network, name, ends), frequency, cars)

    whole = offer("Other", ["A", "C"], 4, 2)
    short, other_half = offer("Short", ["A", "B"], 4, 2), offer("B to C", ["B", "C"], 6, 1)
    sentences = {
        (short, None): "Withdraw Short (4 an hour).",
        (None, short): "Add short-turn trains between A and B, 4 an hour, 2 cars.",
        (short, short._replace(cars=1)): "Run Short with 1 car, not 2.",
        (short, whole): "Extend Short from B to C.",
        (whole, short._replace(frequency=5)): "Cut back Other from C to B, at 5 an hour, not 4.",
        (other_half, short): (
            "Divert the B to C trains to A instead of C, at 4 an hour, not 6, and with 2 cars, "
            "not 1."
        ),
    }
    assert {pair: change_sentence(network, Change(*pair)) for pair in sentences} == sentences


def test_the_page_shows_each_rung_and_prints_a_brief(visit):
    scenario = load_scenario("demo-network")
    answer = improve(scenario, 2)
    document = json.loads(answer.to_json())
    page = visit(answer.to_html(), as_it_opens=True)
    saved = [scenario_min(document, rung) for rung in document["plans"]]
    assert page.evaluate("byId('ladder-gain').data[0].y") == pytest.approx([0, *saved])
    for number, rung in enumerate(document["plans"]):
        page.select_option("#rung", str(number))
        marked = set(page.locator("#rung-changes .service-lanes title").all_text_contents())
        assert marked == {"Unchanged", *(change["text"] for change in rung["changes"])}
    page.click("#take-away button.primary")
    brief = page.inner_text(".brief-sheet")
    assert document["verdict"].split(". ")[0] in brief
    assert "It is proven that no plan of at most two changes" in brief
    assert "--" not in brief
    assert len(pages_of(page.pdf(prefer_css_page_size=True))) == 1


def scenario_min(document, rung):
    trips = sum(station["trips"] for station in document["impact"]["stations"])
    return 60 * (document["baseline"]["journey_h"] - rung["journey_h"]) / trips


def test_the_page_of_no_change_fits_a_phone_and_keeps_names_as_text(visit):
    name = "<img src=x onerror=alert(1)>"
    today = [Service("Busy", 6, 2), Service("Quiet", 2, 2), Service(name, 2, 2, ["A", "B"])]
    scenario = two_lines(baseline=today)
    assert f"Withdraw {name}" in visit(improve(scenario).to_html(), PHONE).inner_text("#ladder")
    page = visit(improve(scenario, 1).to_html(), PHONE)
    assert "No change helps" in page.inner_text("#answer")


def test_bengalurus_advice_repeats_every_ten_minutes(run, real_data, tmp_path, brief_spacing):
    folder = Folder(tmp_path)
    for file in (real_data / "bengaluru-network").iterdir():
        shutil.copyfile(file, tmp_path / file.name)
    folder.write("scenario.toml", folder.read("operator.toml")).append("[crowding]\nseats = 54")
    document = save(run, folder.toml, "--cycle", 10, "--lock", "Yellow", "--evaluations", 1_000)
    assert document["recommended"]["changes"]
    assert document["recommended"]["fleet_trains"] <= 69
    scenario = load_scenario(folder.toml).with_caps(document["caps"])
    plan = [
        Service(one["name"], one["frequency"], one["cars"], document["routes"][one["name"]])
        for one in document["recommended"]["services"]
    ]
    others = [service.name for service in plan if service.name != "Yellow"]
    assert_repeats(make_timetable(scenario, plan).timetable, others, 600)


def test_washingtons_two_shuttles_are_flagged(run, real_data):
    plan = real_data / "washington" / "options" / "two-shuttles.csv"
    document = run("evaluate", real_data / "washington", "--services", plan, *QUIET).json
    assert "Stadium-Armory: 78 trains/h arrive, 26 more than the 52" in document["warnings"][-1]
