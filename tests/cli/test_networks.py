"""The commands on networks, from files to output."""

import csv
import json
import shutil
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest

from tests.cases import FIXTURES
from tests.conftest import Folder

TRUNK = FIXTURES / "trunk"
EXPECTED = json.loads((TRUNK / "expected.json").read_text())
QUIET = ("--json", "--no-report")
QUICK = ("--evaluations", 300)
TOML = "scenario.toml"
STATIONS = "stations.csv"
HEADER = "service,from,to,via,frequency,cars\n"
OWN_SERVICES = f"{HEADER}Red,,,,7,6\nBlue,,,,6,6\nCross,,,,5,6\n"


@pytest.fixture
def trunk(tmp_path):
    """A copy of the trunk example: Red and Blue share T0 to T2, and Cross is linked at N1."""
    return Folder(shutil.copytree(TRUNK, tmp_path / "trunk"))


def assert_refused(done, *phrases):
    assert (done.status, done.out) == (2, "")
    for phrase in phrases:
        assert phrase in done.err


def test_the_four_lines_of_spiess_and_florian(run):
    folder = FIXTURES / "four-lines"
    found = run("evaluate", folder, "--services", folder / "services.csv", *QUIET).json
    (plan,) = found["plans"]
    assert (found["format"], found["model"]) == (2, "network")
    assert found["routes"]["Two"] == ["A", "X", "Y"]
    assert plan["time_h"] == pytest.approx(60 * (27.75 - 15) / 60)
    riders = [one["max_load_factor"] * one["frequency"] * 240 for one in plan["services"]]
    assert riders == pytest.approx([30, 30, 5, 25])  # 1/2, 1/2, 1/12 and 5/12 of 60 trips


@pytest.mark.parametrize("table", EXPECTED["plans"])
def test_the_trunk_plans_score_as_in_a_separate_implementation(run, table):
    found = run("evaluate", TRUNK, "--services", TRUNK / table, *QUIET).json
    for record, wanted in (
        (found["plans"][0], EXPECTED["plans"][table]),
        (found["baseline"], EXPECTED["baseline"]),
    ):
        assert {key: record[key] for key in wanted} == pytest.approx(wanted)
    assert found["plans"][0]["feasible"] == (table == "optimum.csv")


def test_weighted_saves_a_plan_that_evaluate_scores_alike(run):
    found = run("weighted", "demo-network", *QUICK, "--save-services", "plan.csv", *QUIET).json
    assert found["proof"]["status"] == "not proven"
    assert found["plans"][0]["feasible"]
    again = run("evaluate", "demo-network", "--services", "plan.csv", *QUIET).json
    assert again["plans"] == found["plans"]
    for service in found["plans"][0]["services"]:
        assert again["routes"][service["name"]] == found["routes"][service["name"]]


def test_pareto_gives_the_same_front_as_json_and_csv(run):
    found = run("pareto", "demo-network", *QUICK, "--csv", "front.csv", *QUIET).json
    rows = list(csv.DictReader(Path("front.csv").read_text(encoding="utf-8").splitlines()))
    assert len(rows) > 1
    for row, plan in zip(rows, found["plans"], strict=True):
        assert float(row["score"]) == plan["score"]
        extras = {row[key]: key for key in ("extra_1", "extra_2") if row.get(key)}
        for service in plan["services"]:
            name = service["name"]
            column = f"{extras[name]}_frequency" if name in extras else f"frequency_{name}"
            assert int(row[column]) == service["frequency"]


@pytest.mark.parametrize("command", ["weighted", "pareto"])
def test_a_seed_repeats(run, command):
    first, again, other = (
        run(command, TRUNK, *QUICK, "--seed", seed, *QUIET).json for seed in (4, 4, 5)
    )
    assert first == again
    if command == "pareto":
        assert first["plans"] != other["plans"]


def test_extra_bounds_a_search_and_implies_the_network_model(run, example):
    found = run("pareto", example.toml, "--extra", 0, *QUICK, *QUIET).json
    assert found["model"] == "network"
    assert {one["name"] for plan in found["plans"] for one in plan["services"]} == {"A", "B"}
    assert run("check", example.toml, "--extra", 1, "--json").json["model"] == "network"


def test_a_plan_is_tried_across_the_values_of_a_column(run, trunk):
    rows = ["origin,destination,day,trips", "N0,E1,quiet,100", "W0,Z0,quiet,300"]
    rows += ["N0,E1,busy,5000", "W0,Z0,busy,15000"]
    trunk.write("od.csv", "\n".join(rows)).write("plan.csv", OWN_SERVICES)
    command = ("evaluate", trunk.toml, "--services", trunk.path / "plan.csv", "--across", "day")
    across = run(*command, *QUIET).json["across"]
    times = {one["value"]: one["plan"]["time_h"] for one in across["values"]}
    assert times["busy"] == pytest.approx(50 * times["quiet"])
    assert across["overloaded"] == ["busy"]
    assert "over the load limit of 120% on 1 of 2 values" in run(*command).words


@pytest.mark.parametrize(
    ("file", "old", "new", "phrases"),
    [
        (TOML, 'at = "N1"', 'at = "T1"', ["'T1'", "'Cross'"]),
        (STATIONS, "Blue,T1,7.178", "Blue,T1,6.5", ["'T0' to 'T1'", "separate_track = true"]),
        (TOML, '"network"', '"paper"', ["paper's model", '"network"']),
        (TOML, "most = 1", "most = 9", ["most is 9", "from 0 to 8"]),
    ],
)
def test_a_faulty_network_is_named_with_its_file(run, trunk, file, old, new, phrases):
    assert_refused(run("weighted", trunk.edit(file, old, new).toml), file, *phrases)


def test_trips_between_parts_that_no_track_joins(run, trunk):
    trunk.write(STATIONS, f"{trunk.read(STATIONS)}Isle,I0,0,yes\nIsle,I1,2,yes\n")
    trunk.write("od.csv", "origin,destination,trips\nN0,E1,100\nN0,I1,40\n")
    trunk.edit(TOML, "[7, 6, 5]", "[7, 6, 5, 4]").edit(TOML, "[6, 6, 6]", "[6, 6, 6, 6]")
    done = run("weighted", trunk.toml)
    assert_refused(done, "no track joins", "40 from 'N0' to 'I1'", "add the line that joins")


@pytest.mark.parametrize(
    ("lines", "stations", "phrases"),
    [(31, 1, ["31 lines", "the most is 30"]), (10, 60, ["601 stations", "the most is 600"])],
)
def test_sizes_past_the_limits(run, trunk, lines, stations, phrases):
    rows = ["line,station,km,turnback"]
    for line in range(lines):
        rows.append(f"L{line},Hub,0,yes")
        rows += [f"L{line},S{line}-{km},{km},yes" for km in range(1, stations + 1)]
    trunk.write(STATIONS, "\n".join(rows))
    trunk.write(TOML, 'stations = "stations.csv"\n[demand]\nfile = "od.csv"\n')
    assert_refused(run("check", trunk.toml), STATIONS, *phrases)


@pytest.mark.parametrize(
    ("row", "phrases"),
    [
        ("Idea,W0,Z0,,3,3", ["It breaks at 'T0'", "[[links]]"]),
        ("Idea,N0,T1,,3,3", ["'T1', where line 'Red' has no turn-back", "Set turnback to yes"]),
        ("Idea,N0,E11,,3,3", ["'E11' is no station"]),
    ],
)
def test_a_route_that_no_train_can_run(run, row, phrases):
    Path("plan.csv").write_text(f"{OWN_SERVICES}{row}\n")
    assert_refused(run("evaluate", TRUNK, "--services", "plan.csv"), "plan.csv", *phrases)


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["weighted", TRUNK, "--method", "exact", "--extra", 4], "exact search takes at most"),
        (["weighted", TRUNK, "--frequency-a", 5], "cannot fix 'frequency_a'"),
        (["weighted", TRUNK, "--model", "paper"], "paper's model"),
        (["weighted", "--model", "paper", "--extra", 1], "--extra"),
        (["weighted", "--extra", 9], "from 0 to 8"),
        (["weighted", "--model", "quickest"], "quickest"),
    ],
)
def test_options_that_do_not_fit_the_model(run, arguments, phrase):
    assert_refused(run(*arguments), phrase)


@pytest.mark.parametrize("command", ["weighted", "pareto"])
def test_demand_that_no_plan_can_carry_is_status_3(run, trunk, command):
    trunk.write("od.csv", "origin,destination,trips\nW0,W1,90000\nN0,E1,100\n")
    done = run(command, trunk.toml, *QUICK, "--json")
    assert (done.status, done.out) == (3, "")
    assert "from W0 to W1 must carry 90,000" in done.err
    assert "this is proven" in done.err


def test_a_search_that_finds_nothing_claims_a_proof_only_in_a_small_space(run, trunk):
    """27 cars run the least service, so only a search can tell that 40 overload the trains."""
    trunk.edit(TOML, "[operation]", "[operation]\nmax_fleet_cars = 40")
    assert "proven by exact search" in run("weighted", trunk.toml, *QUICK).err
    done = run("weighted", trunk.toml, *QUICK, "--extra", 3, "--json")
    assert (done.status, done.out) == (3, "")
    assert "It is not proven" in done.err
    assert "max_fleet_cars" in done.err


@pytest.mark.parametrize("command", ["weighted", "pareto"])
@pytest.mark.parametrize("when", [0, 0.3], ids=["among own services", "among all plans"])
def test_ctrl_c_keeps_the_best_so_far(run, monkeypatch, command, when):
    def interrupt(share):
        if share > when:
            raise KeyboardInterrupt

    monkeypatch.setattr(
        "throughrun_moo.cli.weighted_pareto.progress_bar", lambda _: nullcontext(interrupt)
    )
    found = run(command, TRUNK, "--evaluations", 2_000, *QUIET).json
    assert found["interrupted"]
    assert found["evaluations"] < 2_000
    assert found["proof"]["status"] == "not proven"
    assert all(plan["feasible"] for plan in found["plans"])


def test_either_model_is_pointed_to_day(run):
    for arguments in (["weighted"], ["evaluate", "--services", "plan.csv", "--across", "date"]):
        for model in ("paper", "network"):
            done = run(*arguments, "beijing-day", "--model", model)
            assert_refused(done, "Choose with --period", "`day`")


def test_day_refuses_a_network_without_periods(run):
    assert_refused(run("day", TRUNK), "has no periods")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    "arguments",
    [
        ["weighted", "--generations", "2", "--save-services", "plan.csv"],
        ["evaluate", "--services", "own.csv"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_command_on_the_papers_model_loads_no_numba(tmp_path, arguments):
    (tmp_path / "own.csv").write_text(f"{HEADER}A,,,,8,6\nB,,,,8,6\n")
    program = [sys.executable, "-X", "importtime", "-m", "throughrun_moo"]
    command = [*program, *arguments, FIXTURES / "end-to-end"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert "numba" not in loaded


def test_a_warning_on_a_services_table_goes_with_the_result(run):
    Path("plan.csv").write_text(f"{OWN_SERVICES}Out,T0,N1,,2,6\nBack,N1,T0,,2,6\n")
    twice, tracks = run("evaluate", TRUNK, "--services", "plan.csv", *QUIET).json["warnings"]
    assert "Each row runs both ways" in twice
    assert "at T0: 30 trains/h arrive" in tracks
