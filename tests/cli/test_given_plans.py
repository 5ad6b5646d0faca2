"""The ways to give a plan and to save one, in either model."""

from pathlib import Path

import pytest

from tests.cases import FIXTURES

EXAMPLE = FIXTURES / "end-to-end"
TRUNK = FIXTURES / "trunk"
QUIET = ("--json", "--no-report")
SHORT_FORM = ("--frequencies", "5,4,6", "--through", "P02", "Q03", "--cars", "6,6,3")
HEADER = "service,from,to,via,frequency,cars\n"
TABLE = f"{HEADER}A,,,,5,6\nB,,,,4,6\nThrough,P02,Q03,,6,3\n"


@pytest.fixture
def table(tmp_path):
    """The plan of `SHORT_FORM`."""
    path = tmp_path / "plan.csv"
    path.write_text(TABLE)
    return path


@pytest.mark.parametrize(("model", "format"), [("paper", 1), ("network", 2)])
def test_both_forms_give_one_plan_in_either_model(run, table, model, format):
    command = ("evaluate", EXAMPLE, "--model", model, *QUIET)
    found = run(*command, *SHORT_FORM).json
    assert found["format"] == format
    assert found["plans"] == run(*command, "--services", table).json["plans"]


def test_both_forms_give_one_timetable(run, table):
    command = ("timetable", EXAMPLE, "--no-report", "--csv", "-")
    assert run(*command, "--services", table).words == run(*command, *SHORT_FORM).words


def test_the_short_form_has_a_number_for_each_line(run):
    short = ("--frequencies", "5,9,6,6", "--through", "T0", "X0", "--cars", "6,3,3,3")
    (plan,) = run("evaluate", TRUNK, *short, *QUIET).json["plans"]
    assert [one["name"] for one in plan["services"]] == ["Red", "Blue", "Cross", "Through"]
    assert plan["score"] == pytest.approx(0.8688014947961087)  # the example's optimum
    done = run("evaluate", TRUNK, "--frequencies", "5,9", "--cars", "6,3")
    assert done.status == 2
    assert "or 3 of each without one" in done.err


@pytest.mark.parametrize(
    ("frequencies", "ends", "phrase", "running"),
    [
        ("5,4,0", ("P02", "Q03"), "frequency_through is 0", ["A", "B"]),
        ("5,4,6", ("P02", "Hub"), "cannot turn back at 'P02' and 'Hub'", ["A", "B", "Through"]),
    ],
)
def test_a_plan_that_only_the_network_model_holds(run, frequencies, ends, phrase, running):
    command = ("evaluate", EXAMPLE, "--frequencies", frequencies, "--through", *ends)
    done = run(*command, "--cars", "6,6,6")
    assert done.status == 2
    assert phrase in done.err
    (plan,) = run(*command, "--cars", "6,6,6", "--model", "network", *QUIET).json["plans"]
    assert [one["name"] for one in plan["services"]] == running


@pytest.mark.parametrize(
    ("text", "model", "phrase"),
    [
        (f"{TABLE}Second,P00,Q02,,4,3\n", "paper", "use --model network"),
        (f"{HEADER}A,,,,5,6\n", "network", "Run trains over the whole of 'B'"),
    ],
)
def test_a_table_that_the_model_refuses_is_named(run, table, text, model, phrase):
    table.write_text(text)
    done = run("evaluate", EXAMPLE, "--services", table, "--model", model)
    assert (done.status, done.out) == (2, "")
    assert f"Error: {table}" in done.err
    assert phrase in done.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["evaluate", "--frequencies", "5,4"],
        ["evaluate", "--through", "P02", "Q03"],
        ["timetable", "--cars", "6,6"],
        ["timetable", "--result", FIXTURES / "format-1" / "weighted.json"],
    ],
)
def test_a_table_conflicts_with_every_other_way(run, table, arguments):
    done = run(*arguments, EXAMPLE, "--services", table)
    assert done.status == 2
    assert "--services" in done.err
    assert "each give a plan. Use one." in done.err


@pytest.mark.parametrize(("command", "flag"), [("evaluate", "--report"), ("timetable", "--csv")])
def test_no_output_replaces_the_table(run, table, command, flag):
    done = run(command, EXAMPLE, "--services", table, flag, "plan.csv")
    assert (done.status, table.read_text()) == (2, TABLE)
    assert "an input of this run" in done.err


def test_the_papers_optimum_is_saved_and_read_back(run, example):
    example.rename("P02", '=1, "up"; 北').rename("Q02", "-007")
    search = ("weighted", example.toml, "--method", "exact", "--no-report")
    found = run(*search, "--save-services", "plan.csv", "--json").json
    assert found["plans"][0]["from_station"] == '=1, "up"; 北'
    again = run("evaluate", example.toml, "--services", "plan.csv", *QUIET).json
    assert again["plans"] == found["plans"]
    printed = run(*search, "--save-services", "-")
    assert printed.out == Path("plan.csv").read_text(encoding="utf-8")
    assert printed.out.startswith(HEADER)


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["weighted", "--save-services", "-", "--json"], "--json and --save-services - would be"),
        (["weighted", "--csv", "a", "--save-services", "a"], "--save-services a is also the --csv"),
        (["pareto", "--save-services", "a"], "No such option"),
    ],
)
def test_a_table_that_cannot_be_saved(run, arguments, phrase):
    done = run(*arguments)
    assert (done.status, done.out) == (2, "")
    assert phrase in done.err


def test_a_saved_result_is_timetabled_in_its_own_model(run, example):
    example.edit("scenario.toml", "format = 1", 'format = 2\nmodel = "network"')
    for model in ("paper", "network"):
        done = run("evaluate", example.toml, *SHORT_FORM, "--model", model, *QUIET)
        Path(f"{model}.json").write_text(done.out, encoding="utf-8")
    wanted = run("timetable", "--result", "paper.json", *QUIET).json["patterns"]
    assert run("timetable", "--result", "network.json", *QUIET).json["model"] == "network"
    found = run("timetable", "--result", "network.json", "--model", "paper", *QUIET).json
    assert found["patterns"] == wanted
