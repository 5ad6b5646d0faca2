"""A saved result finds its own scenario, brings its settings, and says what has changed."""

import json
import shutil
from pathlib import Path

import pytest

from tests.cases import CASES
from tests.cli.test_other_days import ACROSS, save
from tests.conftest import Folder
from throughrun_moo.inputs.tables.files import MAX_LOADED_BYTES

QUIET = ("--json", "--no-report")
A_KM, B_KM = 1880, 3080
CAPPED = ("--weights", "1,0,0,0", "--max-load-factor", 1.5, "--max-fleet-cars", 70)
PLAN = ("--frequencies", "5,4", "--cars", "6,6")

pytestmark = pytest.mark.usefixtures("brief_spacing")


@pytest.fixture
def two_folders(run, tmp_path, monkeypatch):
    """A and B each hold a scenario.toml. A's result lies in B, and A is the current folder."""
    shutil.copytree(CASES / "other-scenario", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path / "A")
    plan = ("--frequencies", "5,9,6,6", "--through", "T0", "X0", "--cars", "6,3,3,3")
    saved = tmp_path / "B" / "a.json"
    saved.write_text(run("evaluate", "scenario.toml", *plan, *QUIET).out)
    return saved


def as_released(path):
    """Without the fields that no release has written."""
    document = json.loads(path.read_text())
    del document["scenario"]["path"], document["scenario"]["files"]
    path.write_text(json.dumps(document))


def car_km_and_warnings(run, command, *arguments):
    found = run(command, *arguments, *QUIET).json
    plan = found["plans"][0] if command == "evaluate" else found["patterns"][0]["plan"]
    return round(plan["car_km"]), [one for one in found["warnings"] if "saved" in one]


@pytest.mark.parametrize("folder", ["A", "B", "."])
@pytest.mark.parametrize("command", ["evaluate", "timetable"])
def test_a_result_finds_its_own_scenario(run, two_folders, monkeypatch, command, folder):
    monkeypatch.chdir(Path("..", folder))
    assert car_km_and_warnings(run, command, "--result", two_folders) == (A_KM, [])


def test_an_older_result_knows_it_by_its_figures_or_else_warns(run, two_folders, monkeypatch):
    as_released(two_folders)
    assert car_km_and_warnings(run, "evaluate", "--result", two_folders) == (A_KM, [])
    monkeypatch.chdir("..")
    car_km, (warning,) = car_km_and_warnings(run, "evaluate", "--result", two_folders)
    assert car_km == B_KM
    assert "not the one that it was found for" in warning


def test_a_result_and_its_scenario_may_move_together(run, two_folders, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    two_folders.rename("A/a.json")
    Path("A").rename("moved")
    Path("B").rename("A")  # another now stands where it was
    assert car_km_and_warnings(run, "evaluate", "--result", "moved/a.json") == (A_KM, [])


@pytest.mark.parametrize("command", ["evaluate", "timetable"])
def test_a_changed_scenario_is_still_its_own_and_is_warned_of(run, two_folders, command):
    Folder(Path()).edit("scenario.toml", "car_capacity = 240", "car_capacity = 250")
    car_km, (of_file, of_figure) = car_km_and_warnings(run, command, "--result", two_folders)
    assert car_km == A_KM
    assert "'scenario.toml' differs" in of_file
    assert "max_load_factor" in of_figure


def test_a_change_is_told_also_where_the_plan_no_longer_fits(run, two_folders):
    Folder(Path()).rename("X0", "Elsewhere")
    done = run("evaluate", "--result", two_folders)
    assert done.status == 2
    assert "'stations.csv', 'od.csv' differ" in done.err


@pytest.mark.parametrize("period", [[], ["--period", 9]], ids=["a day", "an hour"])
@pytest.mark.parametrize("is_old", [False, True])
def test_a_change_is_warned_of_on_other_dates_too(run, study, period, is_old):
    save(run, "day", study.toml)
    if is_old:
        as_released(Path("saved.json"))
    trial = ("evaluate", "--result", "saved.json", *period, *ACROSS, *QUIET)
    assert run(*trial).json["warnings"] == []
    study.edit("scenario.toml", "speed_kmh = 36", "speed_kmh = 20")
    *of_file, of_figure = run(*trial).json["warnings"]
    assert (len(of_file), "fleet_cars" in of_figure) == (not is_old, True)


def test_the_saved_weights_and_caps_apply_unless_others_are_given(run):
    saved = save(run, "weighted", CASES / "saved-caps", "--method", "exact", *CAPPED)
    again = run("evaluate", "--result", "saved.json", *QUIET)
    assert again.json["plans"] == saved["plans"]
    assert again.json["plans"][0]["score"] == pytest.approx(0.735, abs=5e-4)
    assert "--max-fleet-cars 70 --max-load-factor 1.5 --weights 1,0,0,0" in again.err

    others = ("--weights", "0,0,1,0", "--max-fleet-cars", 60)
    (plan,) = run("evaluate", "--result", "saved.json", *others, *QUIET).json["plans"]
    assert plan["score"] == pytest.approx(plan["car_km"] / saved["baseline"]["car_km"])
    assert [(one["limit"], one["allowed"]) for one in plan["violations"]] == [
        ("max_fleet_cars", 60)
    ]

    timetable = run("timetable", "--result", "saved.json", *QUIET).json
    assert timetable["patterns"][0]["plan"] == saved["plans"][0]
    over = f"needs {timetable['fleet_cars']} cars, and operation.max_fleet_cars is 70"
    assert over in timetable["warnings"][-1]


def test_least_cost_and_extra_are_saved_too(run, example):
    prices = "car_km = 1\ntrain_hour = 50\nfleet_car_hour = 5\npassenger_hour = 4"
    example.append(f'[costs]\ncurrency = "EUR"\n{prices}')
    saved = save(run, "weighted", example.toml, "--least-cost", "--extra", 0, "--method", "exact")
    again = run("evaluate", "--result", "saved.json", *QUIET).json
    assert (again["plans"], again["least_cost"]) == (saved["plans"], True)
    assert again["scenario"]["options"][-2:] == ["--extra", "0"]


def test_a_result_of_any_size_is_read(run, example):
    saved = save(run, "evaluate", example.toml, *PLAN)
    with Path("saved.json").open("a") as stream:
        stream.write(" " * MAX_LOADED_BYTES)
    assert run("evaluate", "--result", "saved.json", *QUIET).json["plans"] == saved["plans"]


@pytest.mark.parametrize("source", [["beijing-day"], ["beijing-day", "--period", "peak"]])
def test_a_timetables_json_gives_its_plans_again(run, source):
    saved = save(run, "timetable", *source)
    again = run("timetable", "--result", "saved.json", *QUIET).json
    assert again["patterns"] == saved["patterns"]


@pytest.mark.parametrize("number", ["1e999", "9" * 400, "9" * 5000, "NaN"], ids=len)
@pytest.mark.parametrize(
    ("parent", "key", "place"),
    [
        (lambda found: found["plans"][0], "car_km", "plans[0].car_km"),
        (lambda found: found["plans"][0], "frequency_a", "plans[0].frequency_a"),
        (lambda found: found["weights"], "time", "weights.time"),
    ],
)
def test_a_number_beyond_floats_is_bad_input(run, example, number, parent, key, place):
    saved = save(run, "evaluate", example.toml, *PLAN)
    parent(saved)[key] = "?"
    Path("saved.json").write_text(json.dumps(saved).replace('"?"', number))
    done = run("timetable", "--result", "saved.json")
    assert done.status == 2
    assert f"saved.json: {place} is '{number[:3]}" in done.err


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"weights": {"speed": 1}}, "saved.json: weights is {'speed': 1}"),
        ({"weights": [1, 2]}, "saved.json: weights is [1, 2]"),
        ({"caps": {"max_trains": "few"}}, "saved.json, caps: max_trains is 'few'"),
    ],
)
def test_faulty_settings_are_named(run, example, change, words):
    saved = save(run, "evaluate", example.toml, *PLAN)
    Path("saved.json").write_text(json.dumps(saved | change))
    done = run("evaluate", "--result", "saved.json")
    assert (done.status, words in done.err) == (2, True)
