"""`timetable`: where its plan comes from, and what it writes."""

import csv
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import partridge
import pytest

from tests.browser import PHONE
from tests.cases import FIXTURES
from tests.conftest import Folder
from tests.inputs.gtfs.feeds import Feed
from throughrun_moo import load_scenario

PLAN = ("--frequencies", "5,4,6", "--through", "P02", "Q03", "--cars", "6,6,6")
QUIET = ("--json", "--no-report")
AGENCY = (
    '[gtfs]\nagency_name = "Metro"\nagency_url = "https://example.org"\ntimezone = "Asia/Tokyo"'
)


def plans_of(done):
    return [pattern["plan"] for pattern in done.json["patterns"]]


def save(run, *arguments, encoding="utf-8"):
    done = run(*arguments, *QUIET)
    Path("saved.json").write_text(done.out, encoding=encoding)
    return done.json


def test_without_a_plan_it_takes_the_optimum(run):
    done = run("timetable", "--csv", "calls.csv", *QUIET)
    assert plans_of(done) == run("weighted", "--method", "exact", *QUIET).json["plans"]
    rows = list(csv.reader(Path("calls.csv").read_text(encoding="utf-8").splitlines()))
    assert rows[0] == ["trip", "service", "direction", "station", "time"]
    first_calls = {row[0]: row[4] for row in rows[:0:-1]}
    assert len(first_calls) == 2 * 2 * sum(list(plans_of(done)[0].values())[:3])
    assert "07:00:00" <= min(first_calls.values()) < max(first_calls.values()) < "09:00:00"
    assert "reconstructed" in run("timetable", "--no-report").words


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_plans_come_from_saved_results(run, encoding):
    front = save(
        run, "pareto", "beijing-day", "--period", "peak", "--method", "exact", encoding=encoding
    )
    saved = ("timetable", "--result", "saved.json", *QUIET)
    assert plans_of(run(*saved)) == front["plans"][:1]
    assert plans_of(run(*saved, "--plan", 7)) == front["plans"][6:7]
    assert run(*saved, "--plan", 0).status == 2
    assert "not the one that it was found for" in run(*saved, "beijing-offpeak").err

    day = [
        period["plan"] for period in save(run, "day", "beijing-day", encoding=encoding)["periods"]
    ]
    assert plans_of(run(*saved)) == plans_of(run("timetable", "beijing-day", *QUIET)) == day
    assert plans_of(run(*saved, "--period", "offpeak")) == day[1:]
    assert "plans the periods" in run(*saved, "beijing-peak").err


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda found: "Wrote it", "is not JSON"),
        (lambda found: json.dumps(found["plans"]), "has no format"),
        (lambda found: json.dumps(found | {"format": 3}), "Upgrade"),
        (lambda found: json.dumps(found | {"plans": []}), "holds no plans"),
        (lambda found: json.dumps(found | {"plans": [{}]}), "plan 1: frequency_a is missing"),
        (lambda found: json.dumps(found).replace('"cars_a": 6', '"cars_a": "six"'), "'six'"),
        (lambda found: json.dumps(found).replace('"Q03"', '"Q99"'), "'Q99'"),
        (lambda found: json.dumps(found).replace("scenario.toml", "gone"), "give SCENARIO"),
    ],
)
def test_a_faulty_saved_result(run, example, spoil, words):
    Path("saved.json").write_text(spoil(save(run, "evaluate", example.toml, *PLAN)))
    done = run("timetable", "--result", "saved.json")
    assert done.status == 2
    assert "saved.json" in done.err
    assert words in done.err


def test_a_plan_that_cannot_run_writes_nothing(run, example):
    done = run(
        "timetable", example.toml, "--frequencies", "11,4,6", *PLAN[2:], "--csv", "calls.csv"
    )
    assert (done.status, done.out) == (3, "")
    assert "17 trains/h is 1 above the maximum of 16" in done.err
    assert sorted(path.name for path in Path().iterdir()) == ["example"]


def test_the_small_hours_belong_to_the_days_end(run, example):
    example.append('[[periods]]\nname = "late"\nstart = "22:00"\nend = "01:00"')
    found = run("timetable", example.toml, "--start", "00:15", "--end", "00:45", *QUIET).json
    assert (found["start"], found["end"]) == ("24:15", "24:45")


def test_a_fleet_over_the_cap_is_warned_of(run, example):
    example.edit("scenario.toml", "[operation]", "[operation]\nmax_fleet_cars = 9")
    found = run("timetable", example.toml, *PLAN, *QUIET).json
    assert f"needs {found['fleet_cars']} cars" in found["warnings"][-1]


def test_a_feed_needs_details_and_never_invents_them(run, example):
    done = run("timetable", example.toml, *PLAN, "--gtfs", "feed.zip")
    assert done.status == 2
    assert all(key in done.err for key in ("lat and lon", "agency_name", "agency_url", "timezone"))
    done = run(
        "timetable", example.append(AGENCY.replace("Tokyo", "Tokio")).toml, "--gtfs", "feed.zip"
    )
    assert "Did you mean 'Asia/Tokyo'?" in done.err
    assert not Path("feed.zip").exists()


def trains_an_hour(path, hours):
    """By route and direction, as an independent library reads the feed on its busiest day."""
    _, services = partridge.read_busiest_date(path)
    feed = partridge.load_feed(path, {"trips.txt": {"service_id": services}})
    calls = feed.stop_times.merge(feed.trips).merge(feed.stops)
    for _, block in calls.groupby("block_id"):
        spans = block.groupby("trip_id").departure_time.agg(["min", "max"]).sort_values("min")
        assert (spans["min"].to_numpy()[1:] - spans["max"].to_numpy()[:-1] >= 300).all()
    counts = calls.groupby(["route_id", "direction_id", "stop_name"]).size() / hours
    return {route: set(own) for route, own in counts.groupby("route_id")}, calls


@pytest.mark.filterwarnings("ignore")  # partridge's own
def test_an_independent_library_finds_the_plan_in_the_feed(run, example):
    rows = example.rename("P00", "=Söder, 北").append(AGENCY).read("stations.csv").splitlines()
    places = ["lat,lon", *(f"35.{n},139.{n}" for n in range(8))]
    example.write("stations.csv", "\n".join(map(",".join, zip(rows, places, strict=True))))
    late = ("timetable", example.toml, *PLAN, "--start", "23:00", "--end", "01:00", *QUIET)
    assert run(*late, "--gtfs", "feed.zip").status == run(*late, "--gtfs", "again.zip").status == 0
    assert Path("feed.zip").read_bytes() == Path("again.zip").read_bytes()
    counts, calls = trains_an_hour("feed.zip", hours=2)
    assert counts == {"a": {5}, "b": {4}, "through": {6}}
    assert calls.departure_time.max() > 24.5 * 3600
    assert set(calls.stop_lat[calls.stop_name == "=Söder, 北"]) == {35.0}
    assert len(zipfile.ZipFile("feed.zip").namelist()) == 7


@pytest.fixture
def publishable(example, brief_spacing):
    rows = example.append(AGENCY).read("stations.csv").splitlines()
    places = ["lat,lon", *(f"35.{n},139.{n}" for n in range(8))]
    return example.write("stations.csv", "\n".join(map(",".join, zip(rows, places, strict=True))))


def rows_of_feed(name):
    return list(csv.DictReader(zipfile.ZipFile("feed.zip").read(name).decode().splitlines()))


@pytest.mark.parametrize(
    ("stated", "written"),
    [
        ("example.org/a b/北?q=1 2&r=<#x y", "example.org/a%20b/%E5%8C%97?q=1%202&r=%3C#x%20y"),
        ("münchen.example/50%/%20", "xn--mnchen-3ya.example/50%25/%20"),
    ],
)
def test_a_feeds_address_is_escaped(run, publishable, stated, written):
    publishable.edit("scenario.toml", "example.org", stated)
    assert run("timetable", publishable.toml, *PLAN, "--gtfs", "feed.zip", *QUIET).status == 0
    assert rows_of_feed("agency.txt")[0]["agency_url"] == f"https://{written}"
    assert rows_of_feed("feed_info.txt")[0]["feed_publisher_url"] == f"https://{written}"


@pytest.mark.parametrize(
    ("sound", "faulty", "key"),
    [
        ("Asia/Tokyo", "localtime", "timezone"),
        ("Asia/Tokyo", "Factory", "timezone"),
        ("example.org", "my metro.org", "agency_url"),
    ],
)
def test_what_no_feed_may_hold_is_refused(run, publishable, monkeypatch, sound, faulty, key):
    zones = {"Asia/Tokyo", "localtime", "Factory"}
    monkeypatch.setattr("throughrun_moo.reports.export.gtfs.available_timezones", lambda: zones)
    publishable.edit("scenario.toml", sound, faulty)
    done = run("timetable", publishable.toml, *PLAN, "--gtfs", "feed.zip")
    assert (done.status, f"gtfs.{key}, which is" in done.err) == (2, True)


def test_a_name_of_over_twelve_characters_is_a_routes_long_name(run, publishable):
    rows = ["A,,,5,6", "B,,,4,6", "Twelve chars,P02,Q03,2,6", "Thirteen char,P00,Q03,2,6"]
    Path("plan.csv").write_text("\n".join(["service,from,to,frequency,cars", *rows]))
    plan = ("--services", "plan.csv", "--model", "network")
    assert run("timetable", publishable.toml, *plan, "--gtfs", "feed.zip", *QUIET).status == 0
    *_, short, long = rows_of_feed("routes.txt")
    assert short["route_short_name"] == "Twelve chars"
    assert (long["route_short_name"], long["route_long_name"]) == ("", "Thirteen char")


def test_a_feed_has_the_lines_colours_and_says_who_published_it(run):
    def exported(name):
        assert run("timetable", "new", "--gtfs", "out.zip", *QUIET).status == 0
        text = zipfile.ZipFile("out.zip").read(name).decode()
        return list(csv.DictReader(text.splitlines()))

    feed = Feed().line("X", "ABC").line("Green", "CFG").route("X", route_color="FFFF33")
    feed.tables["agency"][0] |= {"agency_timezone": "Etc/UTC", "agency_lang": "fi"}
    run("init", "new", "--gtfs", feed.write(), "--routes", "X", "Green")
    Path("new/od.csv").write_text("origin,destination,trips\nA,G,500\nG,B,300")
    colours = [(row["route_color"], row["route_text_color"]) for row in exported("routes.txt")]
    assert colours[:2] == [("FFFF33", "000000"), ("2E9E49", "FFFFFF")]
    assert len(set(colours)) == 3
    (info,) = exported("feed_info.txt")
    version = info.pop("feed_version")
    assert list(info.values()) == ["Metro", "https://example.org", "fi", "20260101", "20260130"]

    toml = Path("new/scenario.toml")
    toml.write_text(toml.read_text().replace("2026-01-30", "2999-01-01").replace('"fi"', '""'))
    (info,) = exported("feed_info.txt")
    assert (info["feed_lang"], info["feed_version"] == version) == ("und", False)
    assert "are past" not in run("timetable", "new", "--gtfs", "out.zip", *QUIET).err
    toml.write_text(toml.read_text().replace('language = ""', 'language = "Finnish"'))
    assert "gtfs.language is 'Finnish'" in run("timetable", "new", "--gtfs", "out.zip").err


@pytest.mark.filterwarnings("ignore")  # partridge's own
def test_from_the_hyderabad_feed_to_a_new_feed(run, real_data):
    run("init", "hyd", "--gtfs", real_data / "hyderabad" / "gtfs.zip", "--routes", "RED", "BLUE")
    names, random = load_scenario("hyd").network.names, np.random.default_rng(1)
    trips = [f"{o},{d},{random.integers(30)}" for o in names for d in names]
    Path("hyd/od.csv").write_text("\n".join(["origin,destination,trips", *trips]))
    (best,) = save(run, "weighted", "hyd")["plans"]
    assert run("timetable", "--result", "saved.json", "--gtfs", "feed.zip", *QUIET).status == 0
    wanted = {service: {best[f"frequency_{service}"]} for service in ("a", "b", "through")}
    assert trains_an_hour("feed.zip", hours=2)[0] == wanted


def test_the_page_shows_the_csvs_departures(run, visit, example):
    name = "</script><b>x</b>"
    run(
        "timetable", example.rename("Q01", name).toml, *PLAN, "--csv", "a.csv", "--report", "a.html"
    )
    page = visit(Path("a.html"), PHONE)
    page.select_option("#station", label=name)
    rows = csv.DictReader(Path("a.csv").read_text().splitlines())
    calls = sorted(
        (r["direction"] == "down", r["time"], r["service"]) for r in rows if r["station"] == name
    )
    names = {"b": "Line B", "through": "Through"}
    shown = page.locator(".board > div > div").all_inner_texts()
    assert shown == [f"{time[3:]}\n{names[service]}" for _, time, service in calls]
    assert name.replace(" ", "") in page.text_content("#line-1").replace(" ", "")


def test_each_line_of_a_crossing_has_its_diagram(run, visit):
    run("timetable", FIXTURES / "crossing", "--report", "a.html")
    page = visit(Path("a.html"))
    page.select_option("#colour", "service")
    for line in ("#line-0", "#line-1"):
        both = page.locator(f"{line} .scatterlayer .js-line").count()
        page.select_option("#direction", index=1)
        assert page.inner_text("#direction :checked") == "toward P05, Q04"
        assert 0 < page.locator(f"{line} .scatterlayer .js-line").count() < both
        assert page.locator(f"{line} .scatterlayer .trace").count() in (2, 3)  # and the fullest
        page.select_option("#direction", label="both")


@pytest.mark.filterwarnings("ignore")  # partridge's own
def test_a_networks_day_goes_from_its_search_to_a_feed(run, tmp_path, brief_spacing):
    city = Folder(shutil.copytree(FIXTURES / "format-2", tmp_path / "city"))
    heading, *rows = city.read("stations.csv").splitlines()
    names = [row.split(",")[1] for row in rows]
    places = [f"{row},35.{names.index(name)},139" for row, name in zip(rows, names, strict=True)]
    city.write("stations.csv", "\n".join([f"{heading},lat,lon", *places]))
    city.write("scenario.toml", city.read("day.toml")).append(AGENCY)
    day = save(run, "day", city.toml)
    found = run("timetable", "--result", "saved.json", "--gtfs", "feed.zip", *QUIET)
    assert plans_of(found) == [period["plan"] for period in day["periods"]]

    feed = partridge.load_feed("feed.zip")
    assert len(feed.trips) == found.json["trips"]
    starts = feed.stop_times.groupby("trip_id").departure_time.min()
    late = feed.trips[feed.trips.trip_id.map(starts).between(8.5 * 3600, 9.5 * 3600, "left")]
    planned = {one["name"]: 2 * one["frequency"] for one in day["periods"][1]["plan"]["services"]}
    assert late.route_id.value_counts().to_dict() == planned


def test_a_plan_number_beside_weights_is_not_sent_to_a_saved_result(run):
    assert "Leave it out" in run("timetable", "--plan", 2, "--weights", "1,1,1,1").err
    assert "Add --result FILE" in run("timetable", "--plan", 2).err
